"""The mathematics again, slowly and from the definitions, sharing no code with the package."""

from collections import defaultdict
from functools import cache
from itertools import combinations, permutations, product
from math import factorial

import numpy as np


@cache
def monoid(n):
    return [s for s in product(range(n + 1), repeat=n) if len(set(s) - {0}) == n - s.count(0)]


def times(s, t):
    return tuple(s[x - 1] if x else 0 for x in t)


def inverse(s):
    return tuple(s.index(x) + 1 if x in s else 0 for x in range(1, len(s) + 1))


def domain(s):
    return tuple(c for c, p in enumerate(s, 1) if p)


def image(s):
    return tuple(sorted(p for p in s if p))


def below(s):
    return list(product(*({0, x} for x in s)))


def zeta(function):
    sums = defaultdict(float)
    for s, weight in function.items():
        for t in below(s):
            sums[t] += weight
    return dict(sums)


@cache
def shapes(k):
    found = {
        tuple(sorted(filter(None, p), reverse=True))
        for p in product(range(k + 1), repeat=k)
        if sum(p) == k
    }
    return sorted(found, reverse=True)


def all_shapes(n):
    return [shape for k in range(n + 1) for shape in shapes(k)]


@cache
def standard_tableaux(shape):
    """Each as the box (row, column) of every letter, in last-letter order."""
    boxes = [(i, j) for i, part in enumerate(shape) for j in range(part)]

    def standard(order):
        return all(not (b[0] <= a[0] and b[1] <= a[1]) for a, b in combinations(order, 2))

    return sorted(filter(standard, permutations(boxes)), key=lambda order: order[::-1])


@cache
def young(shape, y):
    """Young's orthogonal form at a permutation in one-line form."""
    basis = standard_tableaux(shape)
    j = next((j for j in range(len(y) - 1) if y[j] > y[j + 1]), None)
    if j is None:
        return np.eye(len(basis))

    def swapped(row):
        return (*row[:j], row[j + 1], row[j], *row[j + 2 :])

    swap = np.zeros((len(basis), len(basis)))
    for index, boxes in enumerate(basis):
        distance = (boxes[j + 1][1] - boxes[j + 1][0]) - (boxes[j][1] - boxes[j][0])
        swap[index, index] = 1 / distance
        if abs(distance) > 1:
            swap[basis.index(swapped(boxes)), index] = (1 - distance**-2) ** 0.5
    return young(shape, swapped(y)) @ swap


def reduced(s):
    """The permutation y of the decomposition theorem."""
    return tuple(image(s).index(p) + 1 for p in s if p)


def component(function, n, shape, model):
    """The sum of f(s)ρ(⌊s⌋) or f(s)ρ(s), as DESIGN lays it out."""
    k, d = sum(shape), len(standard_tableaux(shape))
    sets = list(combinations(range(1, n + 1), k))
    matrix = np.zeros((len(sets), d, len(sets), d), complex)
    for s, weight in (function if model == "groupoid" else zeta(function)).items():
        if len(domain(s)) == k:
            matrix[sets.index(image(s)), :, sets.index(domain(s))] += weight * young(
                shape, reduced(s)
            )
    return matrix.reshape(len(sets) * d, -1)


def energy(function, n, shape, model):
    scale = len(standard_tableaux(shape)) / factorial(sum(shape))
    return scale * np.linalg.norm(component(function, n, shape, model)) ** 2


def random_function(n, seed, count=None, kind="real"):
    """A weight for `count` random elements, gaps included, or for all of them."""
    generator = np.random.default_rng(seed)
    if count is None:
        ballots = monoid(n)
    else:
        rows = generator.permuted(np.tile(np.arange(1, n + 1), (count, 1)), axis=1)
        rows *= generator.random((count, n)) < 0.3 + generator.random((count, 1))
        ballots = sorted(set(map(tuple, rows.tolist())))
    real, imaginary = generator.normal(size=(2, len(ballots)))
    counts = generator.integers(1, 50, len(ballots))
    weights = {"real": real, "complex": real + 1j * imaginary, "counts": counts}[kind]
    return dict(zip(ballots, weights.tolist(), strict=True))
