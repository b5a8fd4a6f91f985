"""The options for reading ballots. The command line imports this, so it imports nothing heavy."""

import codecs
import csv
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, TypedDict, get_args

from rookfft_cli.errors import RookError

Gaps = Literal["keep", "close"]
Ties = Literal["truncate", "skip", "split", "drop", "error"]
Repeats = Literal["best", "drop", "error"]
Blanks = Literal["keep", "drop"]
Layout = Literal["grid", "ranks", "list", "long"]
DecimalMark = Literal["point", "comma"]

CHOICES: dict[str, tuple[str, ...]] = {
    "gaps": get_args(Gaps),
    "ties": get_args(Ties),
    "repeats": get_args(Repeats),
    "blanks": get_args(Blanks),
    "layout": get_args(Layout),
    "decimal": get_args(DecimalMark),
}


class ReadOptions(TypedDict, total=False):
    """The keywords of `read_ballots`, named as the flags are. None means the default."""

    gaps: Gaps | None
    ties: Ties | None
    repeats: Repeats | None
    blanks: Blanks | None
    complete_last: bool | None
    exclude: str | Iterable[str] | None
    candidates: str | Iterable[str] | None
    top: int | None
    layout: Layout | None
    contest: str | None
    count_column: str | int | None
    decimal: DecimalMark | None
    sheet: str | int | None
    encoding: str | None
    where: str | Iterable[str] | Mapping[str, object] | None


@dataclass(frozen=True)
class Options:
    """`ReadOptions`, checked and with the defaults filled in. `by` is the column of groups."""

    gaps: Gaps = "keep"
    ties: Ties = "truncate"
    repeats: Repeats = "best"
    blanks: Blanks = "keep"
    complete_last: bool = False
    exclude: tuple[str, ...] = ()
    candidates: tuple[str, ...] = ()
    top: int | None = None
    layout: Layout | None = None
    contest: str | None = None
    count_column: str | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None
    encoding: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    by: str | None = None


def check_options(given: ReadOptions, by: str | None = None) -> Options:
    """The options in one form, whether they came from flags or from Python."""
    known = [field.name for field in fields(Options) if field.name != "by"]
    values: dict[str, Any] = {}
    for name, value in given.items():
        if name not in known:
            raise TypeError(f"unknown option '{name}'; the options are {', '.join(known)}")
        if value is not None:
            values[name] = _checked(name, value)
    return Options(**values, by=by)


def split_names(text: str) -> list[str]:
    """The names in `Ann,"Lee, Bo"`."""
    try:
        return [name for row in csv.reader([text], skipinitialspace=True) for name in row if name]
    except csv.Error:
        return [text]


def _checked(name: str, value: Any) -> object:
    if name in CHOICES and value not in CHOICES[name]:
        raise RookError(f"--{name} cannot be {value!r}. Choose from {', '.join(CHOICES[name])}.")
    match name:
        case "complete_last":
            return bool(value)
        case "exclude":
            return (value,) if isinstance(value, str) else tuple(map(str, value))
        case "candidates":
            return tuple(split_names(value) if isinstance(value, str) else map(str, value))
        case "top":
            if not hasattr(value, "__index__") or value < 1:
                raise RookError(f"--top cannot be {value!r}. Give a whole number from 1 up.")
            return operator.index(value)
        case "encoding":
            return _encoding(value)
        case "where":
            return _conditions(value)
    return str(value)


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise RookError(
            f"--encoding {name} is not a text encoding. Try utf-8, utf-16, cp1252 or shift_jis."
        ) from None
    return codecs.lookup(name).name


def _conditions(given: str | Iterable[str] | Mapping[str, object]) -> tuple[tuple[str, str], ...]:
    if isinstance(given, Mapping):
        return tuple(
            (str(column), str(value))
            for column, values in given.items()
            for value in (values if isinstance(values, list | tuple | set) else [values])
        )
    conditions = []
    for text in [given] if isinstance(given, str) else given:
        column, equals, value = text.partition("=")
        if not equals or not column.strip():
            raise RookError(f"--where {text}: write COLUMN=VALUE, as in --where Precinct=P1.")
        conditions.append((column, value))
    return tuple(conditions)
