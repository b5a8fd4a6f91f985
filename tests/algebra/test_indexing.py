from math import comb, factorial

import numpy as np
import pytest

import reference
from rookfft_cli import RookError, elements
from rookfft_cli.algebra.indexing import element_index, elements_at, rook_size, subset_at, subsets
from rookfft_cli.algebra.partitions import parse_partition, partition_count, partitions


@pytest.mark.parametrize("n", range(6))
def test_elements_are_the_monoid_and_their_index_is_their_place(n):
    table = elements(n)
    assert sorted(map(tuple, table.tolist())) == reference.monoid(n)
    assert np.array_equal(element_index(table), np.arange(len(table)))
    assert np.array_equal(elements_at(np.arange(len(table)), n), table)


def test_the_order_of_elements_never_changes():
    assert elements(2).tolist() == [[0, 0], [1, 0], [0, 1], [2, 0], [0, 2], [2, 1], [1, 2]]
    assert elements(3)[-6:].tolist() == [
        [3, 2, 1],
        [3, 1, 2],
        [2, 3, 1],
        [1, 3, 2],
        [2, 1, 3],
        [1, 2, 3],
    ]


def test_size_formula_and_its_recursion():
    sizes = [rook_size(n) for n in range(15)]
    assert sizes[:7] == [1, 2, 7, 34, 209, 1546, 13327]
    for n in range(3, 15):
        assert sizes[n] == sum(comb(n, k) ** 2 * factorial(k) for k in range(n + 1))
        assert sizes[n] == 2 * n * sizes[n - 1] - (n - 1) ** 2 * sizes[n - 2]


def test_a_subset_is_found_from_its_index():
    assert [subset_at(i, 6, 3).tolist() for i in range(20)] == subsets(6, 3).tolist()


@pytest.mark.parametrize("n", [-1, 2.5, 14, 10**6])
def test_impossible_listings_are_refused(n):
    with pytest.raises(RookError):
        elements(n)


@pytest.mark.parametrize("k", range(7))
def test_partitions_are_in_reverse_lexicographic_order(k):
    assert list(partitions(k)) == reference.shapes(k)
    assert partition_count(k) == len(reference.shapes(k))
    assert list(partitions(k, 2)) == [p for p in reference.shapes(k) if sum(p[1:]) <= 2]


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("3,2", (3, 2)),
        ("(3, 2)", (3, 2)),
        ("2,1^3", (2, 1, 1, 1)),
        ("0", ()),
        ("()", ()),
        ("2,0", (2,)),
    ],
)
def test_partitions_are_read(text, parts):
    assert parse_partition(text) == parts
