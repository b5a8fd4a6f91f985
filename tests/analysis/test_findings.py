import json

import numpy as np
import pytest

import reference
from helpers import profile_of, save
from rookfft_cli import Profile, fft, ifft
from rookfft_cli.analysis import peaks
from rookfft_cli.analysis.blocs import find_blocs


def findings(run, path):
    return " ".join(json.loads(run("effects", path, "--format", "json").stdout)["findings"])


def electorate(strengths, voters, seed):
    generator = np.random.default_rng(seed)
    chosen = np.array(strengths)[generator.integers(len(strengths), size=voters)]
    times = generator.exponential(size=chosen.shape) / chosen
    return Profile.from_ballots(
        "abcdefg"[: chosen.shape[1]], times.argsort(axis=1).argsort(axis=1) + 1
    )


def test_what_diaconis_found(run, elections):
    text = findings(run, elections / "apa_1980.csv")
    assert "splits into A with C against D with E." in text
    assert "C is both loved and disliked" in text
    assert "the same split shows among voters who ranked 2, 3 and 5" in text


def test_the_samples_planted_blocs(run, sample):
    assert "splits into Alder with Birch against Elm with Hazel." in findings(run, sample)


def test_blocs_of_three():
    blocs = find_blocs(electorate([[6, 1, 6, 1, 6, 1, 2], [1, 6, 1, 6, 1, 6, 2]], 3000, 0))
    assert sorted(bloc.members for bloc in blocs) == [(0, 2, 4), (1, 3, 5)]


@pytest.mark.parametrize(
    "strengths", [[1, 1, 1, 1, 1], [8, 6, 2, 1, 1], [16, 8, 4, 2, 1, 1], [9, 9, 1, 1]]
)
def test_one_like_minded_electorate_is_not_split(strengths):
    assert all(len(find_blocs(electorate([strengths], 5000, seed))) < 2 for seed in range(10))


def test_noise_is_called_noise(run):
    assert "stands out from chance" in findings(
        run, save(electorate([[1] * 5], 2000, 1), "noise.csv")
    )


@pytest.mark.parametrize("among_cast", [False, True])
def test_peaks_are_the_largest_values_of_each_projection(run, monkeypatch, among_cast):
    profile = profile_of(reference.random_function(5, 7, 60), 5)
    if among_cast:
        monkeypatch.setattr(peaks, "_SEARCH_LIMIT", 0)
    result = json.loads(
        run("project", save(profile, "f.csv"), "--peaks", 2, "--format", "json").stdout
    )
    for component in result["components"]:
        values = ifft(fft(profile).only(tuple(component["partition"]))).to_dict()
        searched = [v for s, v in values.items() if s in profile.to_dict() or not among_cast]
        assert component["largest"][0]["value"] == pytest.approx(max(searched))
        assert all(
            values[tuple(p["ballot"])] == pytest.approx(p["value"]) for p in component["largest"]
        )
