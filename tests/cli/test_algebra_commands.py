import json

import numpy as np
import pytest

import reference
from helpers import parse, profile_of, save
from rookfft_cli import Profile, fft


def test_an_element_in_every_notation(run):
    shown = run("element", "[1,3,2](4)").stdout
    assert "3,0,2,4" in shown and "0 0 1 0" in shown and "{1,3,4}" in shown
    assert run("element", "3,-,2,4").stdout == shown == run("element", "0000;0010;1000;0001").stdout
    assert "0,1,0,4" in run("element", "-,1,-,4").stdout


def test_products_and_matrices(run):
    result = json.loads(
        run(
            "element", "(1,2)", "(2,3)", "--partition", "2,1", "--partition", 1, "--format", "json"
        ).stdout
    )
    assert result["one_line"] == [2, 3, 1]
    half = 3**0.5 / 2
    assert np.allclose(result["representations"][0]["matrix"], [[-0.5, -half], [half, -0.5]])
    assert result["representations"][1]["matrix"] == result["rook_matrix"]
    assert "-0.866" in run("element", "2,3,1", "--partition", "2,1").stdout
    floor = run("element", "2,3,1", "--partition", 1, "--model", "groupoid", "--format", "json")
    assert not np.any(json.loads(floor.stdout)["representations"][0]["matrix"])


def test_irreps(run):
    result = json.loads(run("irreps", 2, "--characters", "--tableaux", "--format", "json").stdout)
    assert (result["size"], result["classes"]) == (7, [[], [1], [2], [1, 1]])
    assert [irrep["characters"] for irrep in result["irreps"]] == [
        [1, 1, 1, 1],
        [0, 1, 0, 2],
        [0, 0, 1, 1],
        [0, 0, -1, 1],
    ]
    assert result["irreps"][1]["tableaux"] == [[[1]], [[2]]]
    table = run("irreps", 6, "--characters", "--tableaux").stdout
    assert "13,327" in table and "(2,1,1) + (1,1,1) + (2,1)" in table
    assert max(map(len, table.splitlines())) <= 80
    assert (
        run("irreps", 1, "--characters", "--format", "csv").stdout.splitlines()[-1]
        == "1,(1),1,(),0,1"
    )


def test_a_fourier_basis_vector_transforms_to_one_entry(run):
    flags = ["--model", "semigroup", "--basis", "halverson"]
    vector = parse(run("irreps", 4, "--partition", "2,1", "--entry", "2,7", *flags).stdout)
    wanted = np.zeros((8, 8))
    wanted[1, 6] = 1
    assert np.allclose(fft(vector, "semigroup", basis="halverson")[(2, 1)], wanted)


def test_convolve(run):
    first = save(Profile.from_ballots("abcd", [[4, 3, 0, 0]], [2]), "a.csv")
    second = save(Profile.from_ballots("abcd", [[2, 0, 1, 0], [1, 2, 3, 0]], [3, 5]), "b.csv")
    assert parse(run("convolve", first, second).stdout).to_dict() == {(3, 0, 4, 0): 6}
    assert parse(run("convolve", first, second, "--model", "semigroup").stdout).to_dict() == {
        (3, 0, 4, 0): 6,
        (4, 3, 0, 0): 10,
    }
    other = save(Profile.from_ballots("abce", [[1, 2, 3, 4]]), "c.csv")
    assert (
        "a.csv and c.csv have different candidates"
        in run("convolve", first, other, status=2).stderr
    )


def test_rebase_there_and_back(run):
    function = reference.random_function(5, 1, 10, "counts")
    fragments = run("rebase", save(profile_of(function, 5), "f.csv"), "--to", "groupoid").stdout
    assert parse(fragments).to_dict() == reference.zeta(function)
    assert parse(run("rebase", "--to", "semigroup", stdin=fragments).stdout).to_dict() == function


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("element 1,1", "not injective"),
        ("element [1,2", "character 1"),
        ("element 1,2 1,2,3", "not R_3"),
        ("element 1,2 --partition 3", "no representation (3)"),
        ("element 1,2 --basic", "No such option"),
        ("irreps 500", "from 0 to 30"),
        ("irreps 20 --characters", "up to n = 14"),
        ("irreps 25 --tableaux", "a million tableaux"),
        ("irreps 3 --entry 1,1", "one --partition"),
        ("irreps 3 --partition 2,1 --entry 3,1", "2 × 2"),
        ("irreps 16 --partition 16 --entry 1,1", "of memory"),
    ],
)
def test_clear_errors(run, words, cause):
    assert cause in run(*words.split(), status=2).stderr
