from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
from rookfft_cli import PartialPermutation, RookError

R3 = [PartialPermutation(s) for s in reference.monoid(3)]


def test_cycle_link_example():
    s = PartialPermutation.parse("[1,3,2](4)")
    assert s.one_line == (3, 0, 2, 4)
    assert s.cycle_link() == "[1,3,2](4)"
    assert (s.domain, s.range, s.rank, s(1), s(2)) == ((1, 3, 4), (2, 3, 4), 3, 3, None)


def test_rook_matrix_example():
    s = PartialPermutation.parse("-,1,-,4")
    assert s.matrix().tolist() == [[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1]]


def test_composition_example():
    assert PartialPermutation([4, 3, 0, 0]) * PartialPermutation(
        [2, 0, 1, 0]
    ) == PartialPermutation([3, 0, 4, 0])


def test_unnamed_points_are_fixed_as_in_the_link_of_n():
    assert PartialPermutation.parse("[4]").one_line == (1, 2, 3, 0)
    assert PartialPermutation.parse("(1 2)", 3).one_line == (2, 1, 3)


@given(st.sampled_from(reference.monoid(5)))
def test_every_notation_reads_back(one_line):
    s = PartialPermutation(one_line)
    rows = s.matrix().tolist()
    matrices = [str(rows), ";".join(" ".join(map(str, row)) for row in rows)]
    matrices.append("\n".join("".join(map(str, row)) for row in rows))
    for text in [str(s), s.cycle_link(), *matrices]:
        assert PartialPermutation.parse(text) == s


def test_composition_is_the_product_of_rook_matrices():
    for s, t in product(R3, R3):
        assert np.array_equal((s * t).matrix(), s.matrix() @ t.matrix())


def test_each_element_has_exactly_one_inverse():
    for s in R3:
        assert [t for t in R3 if s * t * s == s and t * s * t == t] == [s.inverse()]


def test_natural_order_and_its_mobius_function():
    idempotents = [e for e in R3 if e * e == e]
    order = np.array([[s <= t for t in R3] for s in R3])
    assert order.tolist() == [[any(e * t == s for e in idempotents) for t in R3] for s in R3]
    assert np.allclose([[s.mobius(t) for t in R3] for s in R3], np.linalg.inv(order))
    assert R3[1] > R3[0] and not R3[0] < R3[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,1", "not injective"),
        ("(1,2)(2,3)", "not injective"),
        ("[1,3,2)", "character 1"),
        ("(1,2)x", "character 6"),
        ("1,x", "'x' is not a point"),
        ("5,1", "outside 1 to 2"),
        ("[3,0,2]", "without brackets"),
        ("(1,999999999)", "1 to 1000"),
        ("1 0; 1 0", "two ones"),
        ("1 1; 0 0", "not injective"),
        ("1 0; 0", "row 2"),
    ],
)
def test_malformed_notation_names_its_cause(text, cause):
    with pytest.raises(RookError, match=cause):
        PartialPermutation.parse(text)


@given(st.text("0123[](),; -\nx", max_size=12))
def test_any_text_is_an_element_or_a_clear_error(text):
    try:
        s = PartialPermutation.parse(text)
    except RookError as error:
        assert str(error).endswith(".")
    else:
        assert len(set(s.range)) == s.rank
