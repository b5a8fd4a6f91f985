"""A function on R_n comes as a dense array or as a profile. This converts between the two."""

from typing import Any

import numpy as np

from rookfft_cli.algebra.indexing import degree_of, element_index, elements_at, rook_size
from rookfft_cli.arrays import Array
from rookfft_cli.ballots.profile import Profile
from rookfft_cli.errors import RookError


def as_function(values: Any) -> Array | Profile:
    """A profile as it is; anything else as a float64 or complex128 array of length |R_n|."""
    if isinstance(values, Profile):
        return values
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "biufc":
        raise RookError(
            "expected a profile, as read_ballots gives, or a 1-D array of numbers with one value "
            "for each row of elements(n)."
        )
    degree_of(len(array))
    return np.ascontiguousarray(array, complex if array.dtype.kind == "c" else float)


def degree(function: Array | Profile) -> int:
    """The n of the R_n that a function is on."""
    return function.n if isinstance(function, Profile) else degree_of(len(function))


def numbered(n: int) -> tuple[str, ...]:
    """Names for candidates that have none."""
    return tuple(str(candidate) for candidate in range(1, n + 1))


def to_dense(function: Array | Profile) -> Array:
    """(|R_n|,): every value. An array is passed through, not copied."""
    if not isinstance(function, Profile):
        return function
    values = np.zeros(rook_size(function.n), function.weights.dtype)
    values[element_index(function.ballots)] = function.weights
    return values


def to_profile(function: Array | Profile, candidates: tuple[str, ...] | None = None) -> Profile:
    """The values that are not zero. A profile is passed through."""
    if isinstance(function, Profile):
        return function
    n, index = degree_of(len(function)), np.flatnonzero(function)
    return Profile.from_ballots(candidates or numbered(n), elements_at(index, n), function[index])


def align(candidates: tuple[str, ...], profile: Profile, names: tuple[str, str]) -> Profile:
    """A profile with its candidates in another file's order. They must be the same people."""
    sides = (set(candidates), set(profile.candidates))
    for name, own, other in zip(names, sides, sides[::-1], strict=True):
        if extra := sorted(own - other):
            listed = ", ".join(extra[:5]) + (", …" if len(extra) > 5 else "")
            raise RookError(
                f"{names[0]} and {names[1]} have different candidates: only {name} has {listed}. "
                "Give both the same ones, with --candidates or --exclude."
            )
    if candidates == profile.candidates:
        return profile
    columns = [profile.candidates.index(name) for name in candidates]
    return Profile.from_ballots(candidates, profile.ballots[:, columns], profile.weights)
