import pickle
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from helpers import MODELS, array_of, assert_expected, function_of, profile_of
from rookfft_cli import Irrep, Profile, RookError, elements, fft, ifft, inner_product, read_ballots
from rookfft_cli.algebra.indexing import rook_size

BASES = ("orthogonal", "seminormal", "halverson")
SMALL = [
    "apa_1980.csv",
    "minneapolis_2013_ward9.csv",
    "debian_2002.soi",
    "apa_1998.soi",
    "burlington_2009.toi",
    "agh_courses_2004.soc",
    "dublin_west_2002.soi",
]
both_models = pytest.mark.parametrize("model", MODELS)


def test_the_convention_check():
    spectrum = fft(Profile.from_ballots("abc", [[2, 3, 1]]))
    half = 3**0.5 / 2
    assert np.allclose(spectrum[(2, 1)], [[-0.5, -half], [half, -0.5]])
    assert not spectrum[(1,)].any()


@both_models
@pytest.mark.parametrize("algorithm", ["blocks", "naive", "chain", "marginals"])
@pytest.mark.parametrize("n", range(6))
def test_coefficients_equal_the_definition(n, algorithm, model):
    dense = reference.random_function(n, n)
    sparse = reference.random_function(n, n, count=12, kind="complex")
    for function, given_as in ((dense, array_of(dense, n)), (sparse, profile_of(sparse, n))):
        spectrum = fft(given_as, model=model, algorithm=algorithm)
        for shape in reference.all_shapes(n):
            assert np.allclose(spectrum[shape], reference.component(function, n, shape, model))


@both_models
@pytest.mark.parametrize("basis", BASES)
def test_a_component_is_the_sum_of_matrices_in_its_basis(basis, model):
    function = reference.random_function(4, 1, count=30)
    spectrum = fft(profile_of(function, 4), model, basis=basis)
    assert spectrum.basis == basis
    for shape in reference.all_shapes(4):
        terms = (
            w * Irrep(4, shape).matrix(s, model=model, basis=basis) for s, w in function.items()
        )
        assert np.allclose(spectrum[shape], sum(terms))
        assert spectrum.energies().get(shape, 0) == pytest.approx(
            reference.energy(function, 4, shape, model)
        )


@both_models
@pytest.mark.parametrize("n", [*range(8), 9])
def test_dense_arrays_come_back_and_are_not_touched(n, model):
    generator = np.random.default_rng(n)
    values = generator.normal(size=rook_size(n))
    if n % 2 == 0:
        values = values + 1j * generator.normal(size=len(values))
    values.flags.writeable = False
    back = ifft(fft(values, model))
    assert back.dtype == values.dtype
    assert abs(back - values).max() < (1e-13 if model == "groupoid" else 1e-10)


@both_models
@given(
    n=st.integers(0, 8),
    seed=st.integers(0, 999),
    kind=st.sampled_from(["counts", "real", "complex"]),
)
def test_profiles_come_back_without_dust(model, n, seed, kind):
    profile = profile_of(reference.random_function(n, seed, 1 + seed % 20, kind), n)
    back = ifft(fft(profile, model))
    assert np.array_equal(back.ballots, profile.ballots)
    assert np.allclose(back.weights, profile.weights, rtol=0, atol=0 if kind == "counts" else 1e-10)


@both_models
@pytest.mark.parametrize("algorithm", ["blocks", "chain", "naive"])
@pytest.mark.parametrize(
    "weights", [(3, 0.1, -2.5), (1.0000001, 2.9999999, 1e-7), (10**12, 1, 7), (1e-30, 3e-31, 2e-30)]
)
def test_weights_keep_their_own_values(model, algorithm, weights):
    profile = Profile.from_ballots(
        "abcde", [[1, 2, 3, 4, 5], [2, 1, 3, 5, 4], [0, 1, 3, 0, 2]], weights
    )
    back = ifft(fft(profile, model, algorithm=algorithm))
    assert np.array_equal(back.ballots, profile.ballots)
    assert np.allclose(back.weights, profile.weights, rtol=1e-12 * (weights[0] < 1), atol=0)


@both_models
def test_projections_are_idempotent_orthogonal_and_add_up(model):
    values = array_of(reference.random_function(4, 2), 4)
    spectrum = fft(values, model)
    parts = {shape: ifft(spectrum.only(shape)) for shape in spectrum}
    assert np.allclose(sum(parts.values()), values)
    for shape, part in parts.items():
        assert np.allclose(ifft(fft(part, model).only(shape)), part)
        for other in parts:
            wanted = spectrum.energies()[shape] if other == shape else 0
            assert inner_product(part, parts[other], model) == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("basis", BASES)
def test_inversion_formula(basis):
    function = reference.random_function(3, 3, kind="complex")
    spectrum = fft(array_of(function, 3), basis=basis)
    for x, value in function.items():
        k, total = len(reference.domain(x)), 0
        for shape in reference.shapes(k):
            rho = Irrep(3, shape).matrix(reference.inverse(x), model="groupoid", basis=basis)
            total += len(reference.standard_tableaux(shape)) * np.trace(spectrum[shape] @ rho)
        assert total / factorial(k) == pytest.approx(value)


@both_models
@pytest.mark.parametrize("algorithm", ["auto", "blocks", "marginals", "chain", "naive"])
def test_ranks_and_orders_give_just_those_components(model, algorithm):
    profile = profile_of(reference.random_function(6, 4, count=25), 6)
    whole, part = (
        fft(profile, model),
        fft(profile, model, ranks=[2, 6], order=2, algorithm=algorithm),
    )
    assert list(part) == [(2,), (1, 1), (6,), (5, 1), (4, 2), (4, 1, 1)]
    assert all(np.allclose(part[shape], whole[shape]) for shape in part)
    for absent in [(3,), (3, 3), (7,)]:
        with pytest.raises(KeyError):
            part[absent]


def test_low_orders_of_a_rank_far_too_large_to_transform():
    ballots = np.random.default_rng(5).permuted(np.tile(np.arange(1, 21), (3, 1)), axis=1)
    spectrum = fft(Profile.from_ballots(map(str, range(20)), ballots), order=2)
    for shape in [(20,), (19, 1), (18, 2), (18, 1, 1)]:
        assert np.allclose(
            spectrum[shape], sum(Irrep(20, shape).matrix(s) for s in ballots.tolist())
        )


@both_models
def test_short_ballots_among_a_thousand_candidates(model):
    ballots = np.zeros((40, 1000), int)
    for row, chosen in zip(
        ballots, np.random.default_rng(6).choice(1000, (40, 3), replace=False), strict=True
    ):
        row[chosen] = [1, 2, 3]
    profile = Profile.from_ballots(map(str, range(1000)), ballots)
    assert ifft(fft(profile, model)) == profile


def test_zero_blocks_are_not_stored():
    values = array_of({(1, 2, 0, 0): 1.0, (0, 0, 4, 3): 2.0, (2, 1, 0, 0): 1.0}, 4)
    spectrum = fft(values)
    assert [len(chunk) for chunk in spectrum.chunks()] == [2]
    assert function_of(ifft(spectrum), 4) == pytest.approx(function_of(values, 4))
    assert not ifft(fft(np.zeros(34), "semigroup")).any()


def test_threads_change_nothing_and_a_spectrum_pickles():
    values = np.random.default_rng(7).normal(size=rook_size(8))
    one, three = (fft(values, "semigroup", threads=threads) for threads in (1, 3))
    assert np.array_equal(one[(4, 2, 1)], pickle.loads(pickle.dumps(three))[(4, 2, 1)])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fft(np.ones(8)), "not a function on any R_n"),
        (lambda: fft(elements(2)), "1-D array"),
        (lambda: fft([1, np.nan]), "finite"),
        (lambda: fft([1, 1e200]), "small enough"),
        (lambda: fft([1, 2], "group"), "no model"),
        (lambda: fft([1, 2], ranks=[2]), "no rank 2"),
        (lambda: fft([1, 2], algorithm="pairs"), "no coefficients"),
        (lambda: fft([1, 2], threads=0), "1 or more"),
        (lambda: fft(np.ones(1546), max_memory="1kB"), "limit is 1 kB"),
        (
            lambda: fft(Profile.from_ballots("abcdefgh", [[1] + [0] * 7]), algorithm="naive"),
            "at most 7",
        ),
        (
            lambda: fft(Profile.from_ballots("abcdefghij", [[1] + [0] * 9]), algorithm="chain"),
            "at most 9",
        ),
        (lambda: ifft(np.ones(2)), "takes a spectrum"),
    ],
)
def test_bad_calls_name_their_cause(call, cause):
    with pytest.raises(RookError, match=cause):
        call()


@both_models
@pytest.mark.parametrize("name", SMALL)
def test_real_elections_have_the_expected_energies_and_come_back(name, model, elections, expected):
    profile = read_ballots(elections / name)
    spectrum = fft(profile, model, algorithm="blocks")
    assert profile.ballots_by_rank.tolist() == expected[name]["ballots_by_rank"]
    assert_expected(spectrum.energies(), expected[name][model])
    assert ifft(spectrum) == profile


def test_diaconis_energies(elections):
    energies = fft(read_ballots(elections / "apa_1980.csv"), ranks=[5]).energies()
    assert [round(x / 120, 1) for x in energies.values()] == [
        2286.4,
        298.3,
        459.2,
        78.2,
        27.2,
        6.8,
        0.2,
    ]


@both_models
def test_the_three_algorithms_agree_on_apa(elections, model):
    profile = read_ballots(elections / "apa_1980.csv")
    blocks, *others = (fft(profile, model, algorithm=name) for name in ("blocks", "chain", "naive"))
    for other in others:
        assert list(other) == list(blocks)
        assert all(np.allclose(other[shape], blocks[shape]) for shape in blocks)
        assert ifft(other) == profile
