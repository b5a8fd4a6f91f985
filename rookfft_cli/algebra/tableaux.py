"""n-standard tableaux in generalised last-letter order, and how transpositions move them."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from rookfft_cli.algebra.partitions import Partition, removals
from rookfft_cli.arrays import Array, find_rows


def branching(partition: Partition, n: int) -> tuple[Partition, ...]:
    """The summands of the restriction from R_n to R_{n−1}, in the branching theorem's order."""
    return (*([partition] if sum(partition) < n else []), *removals(partition))


@cache
def row_words(partition: Partition, n: int) -> Array:
    """(tableaux, n): the row, from 1, that holds each letter, or 0 where the letter is absent.

    With n = k these are the standard tableaux of S_k in last-letter order.
    """
    if len(partition) == 0 or partition == (n,):
        return np.full((1, n), len(partition), np.int16)
    pieces = []
    for smaller in branching(partition, n):
        head = row_words(smaller, n - 1)
        last = np.full((len(head), 1), removals(partition).get(smaller, -1) + 1, np.int16)
        pieces.append(np.hstack([head, last]))
    return np.vstack(pieces)


def tableaux(partition: Partition, n: int) -> list[tuple[tuple[int, ...], ...]]:
    """The n-standard tableaux, each as its rows."""
    return [
        tuple(
            tuple((np.flatnonzero(word == row + 1) + 1).tolist()) for row in range(len(partition))
        )
        for word in row_words(partition, n)
    ]


def contents(words: Array, letter: int) -> Array:
    """(tableaux,): column minus row of the box that holds a letter, where one does."""
    row = words[:, letter - 1]
    return np.asarray((words[:, :letter] == row[:, None]).sum(axis=1) - row)


@dataclass(frozen=True)
class Swap:
    """What t_j = (j−1, j) does to each tableau L of one shape. Arrays are (tableaux,)."""

    partner: Array  # the index of t_j L, or of L itself where t_j L is not standard
    present: Array  # how many of j−1 and j are in L
    distance: Array  # ct(L(j)) − ct(L(j−1)), where both are


@cache
def swap(partition: Partition, n: int, j: int) -> Swap:
    """The action of t_j on the n-standard tableaux of a shape."""
    words = row_words(partition, n)
    before, after = words[:, j - 2], words[:, j - 1]
    present = (before > 0).astype(int) + (after > 0)
    distance = np.where(present == 2, contents(words, j) - contents(words, j - 1), 0)
    moves = (present == 1) | (abs(distance) > 1)
    swapped = words.copy()
    swapped[moves, j - 2], swapped[moves, j - 1] = after[moves], before[moves]
    # Last-letter order is the lexicographic order of the words read backwards.
    return Swap(find_rows(words[:, ::-1], swapped[:, ::-1]), present, distance)
