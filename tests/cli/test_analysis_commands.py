import json
from pathlib import Path

import pytest

from helpers import save
from rookfft_cli import Profile, read_ballots


def test_effects_from_ballots_and_from_spectra(run, sample):
    def effects(*words, stdin=None):
        result = run(
            "effects", *words, "--rank", 6, "--kind", "pair", "--format", "json", stdin=stdin
        )
        return json.loads(result.stdout)["effects"]

    direct = effects(sample)
    assert len(direct) == 15 * 15
    assert (direct[0]["candidates"], direct[0]["positions"]) == (["Alder", "Birch"], [1, 2])
    assert direct[0]["low"] > 0
    assert effects(stdin=run("transform", sample).stdout) == direct
    banded = effects(stdin=run("transform", sample, "--order", 2).stdout)
    assert [row["effect"] for row in banded] == pytest.approx([row["effect"] for row in direct])
    assert banded[0]["standard_error"] is None


def test_a_test_of_a_spectrum_is_the_test_of_its_ballots(run, sample):
    flags = ["--rank", 4, "--test", "--resamples", 39]
    table = run("project", sample, *flags).stdout
    assert "p adj." in table
    assert run("project", *flags, stdin=run("transform", sample).stdout).stdout == table
    partial = run("transform", sample, "--rank", 4).stdout
    assert "needs the ballots" in run("project", *flags, stdin=partial, status=2).stderr


@pytest.mark.parametrize("words", ["project f.csv --test", "effects f.csv", "compare f.csv f.csv"])
def test_other_weights_are_told_that_no_test_applies(run, words):
    save(Profile.from_ballots("abc", [[1, 2, 3], [2, 1, 0]], [1.5, 2]), "f.csv")
    assert "no test" in run(*words.split()).stderr


@pytest.mark.parametrize("command", ["project", "effects"])
@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots(run, command, kind, start):
    names = ["$a_1$", "$\\bad{$", "<b>x</b>"]
    path = save(Profile.from_ballots(names, [[1, 2, 3], [2, 1, 3]], [5, 2]), "f.csv")
    run(command, path, "--plot", f"figure.{kind}")
    figure = Path(f"figure.{kind}").read_bytes()
    assert figure.startswith(start)
    if (command, kind) == ("effects", "svg"):
        assert b">$a_1$</text>" in figure and b">&lt;b&gt;x&lt;/b&gt;</text>" in figure


def test_two_files_compare_as_two_groups_of_one(run, root):
    votes, flags = root / "sample_data" / "cast_votes.csv", ["--resamples", 99, "--format", "json"]
    for district in ("North", "South"):
        save(read_ballots(votes, where=[f"District={district}"]), district)
    by_column = run("compare", votes, "--by", "District", *flags).stdout
    assert run("compare", "North", "South", *flags).stdout == by_column
    (result,) = json.loads(by_column)["comparisons"]
    assert (result["groups"], result["ballots"]) == (["North", "South"], [1100, 900])
    assert [c["p_adjusted"] for c in result["components"] if c["partition"] == [5, 1]] == [0.01]
    table = run("compare", "North", "South", "--resamples", 99).stdout
    assert "Alder 1st" in table and max(map(len, table.splitlines())) <= 80
    assert (
        "Choose from North, South"
        in run("compare", votes, "--by", "District", "--group", "East", status=2).stderr
    )
    assert "two files" in run("compare", votes, status=2).stderr


def test_each_precinct_is_compared_with_the_rest(run, elections):
    result = run(
        "compare", elections / "minneapolis_2013_ward9.csv", "--by", "Precinct", "--format", "json"
    )
    comparisons = json.loads(result.stdout)["comparisons"]
    assert [sum(comparison["ballots"]) for comparison in comparisons] == [4310] * 8
    assert min(c["p_adjusted"] for c in comparisons[2]["components"]) == pytest.approx(8 / 1000)


@pytest.mark.parametrize("model", ["groupoid", "semigroup"])
@pytest.mark.parametrize(
    ("names", "ballots", "weights"),
    [
        ("a", [[1]], [1]),
        ("ab", [[1, 0], [0, 0]], [3, 1]),
        ("abc", [[1, 2, 3]], [4]),
        ("abcd", [[1, 2, 0, 0], [0, 0, 4, 2]], [1, 1]),
        ("abcd", [[1, 2, 3, 4], [2, 1, 0, 0]], [0.25, -0.125]),
    ],
)
def test_degenerate_elections_give_finite_results(run, model, names, ballots, weights):
    path = save(Profile.from_ballots(names, ballots, weights), "f.csv")
    for words in (
        ["project", "--test", "--resamples", 19],
        ["effects"],
        ["compare", path, "--resamples", 19],
    ):
        assert "nan" not in run(*words, path, "--model", model).stdout
        assert (
            json.loads(run(*words, path, "--model", model, "--format", "json").stdout)["model"]
            == model
        )
    assert ": passed" in run("report", path, "--model", model, "-o", "-").stdout
