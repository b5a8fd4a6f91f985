"""A column of cells, held as its values and a code for each row."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

import numpy as np

from rookfft_cli.arrays import Array, run_starts

_PLAIN = b"\0" + bytes(range(ord(" "), 127)).replace(b'"', b"")
# A longer id is replaced by its digest, so that one stray cell cannot widen every row.
_ID = 64
# An odd number with well-mixed bits: the golden ratio's, as in Fibonacci hashing.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class PackedCells(Sequence[str]):
    """CSV cells still in an array of bytes, quotes and all. They become text only on demand."""

    cells: Array

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, index: Any) -> Any:
        picked = self.cells[index]
        return _unquoted(picked.decode()) if isinstance(picked, bytes) else PackedCells(picked)

    def __iter__(self) -> Iterator[str]:
        joined = b"\0".join(self.cells.tolist()).decode()
        texts = joined.split("\0") if len(self) else []
        is_bare = '"' not in joined and "\0 " not in "\0" + joined
        return iter(texts) if is_bare else map(_unquoted, texts)

    def is_plain(self) -> bool:
        """Whether the cells are printable ASCII with no quote and no space at either end."""
        text = self.cells.tobytes()
        if text.translate(None, _PLAIN):
            return False
        return b" " not in text or np.array_equal(np.strings.strip(self.cells), self.cells)

    def lines(self) -> bytes:
        """The cells, each padded with zero bytes and followed by a line break."""
        size = self.cells.itemsize
        table = np.full((len(self), size + 1), ord("\n"), np.uint8)
        table[:, :size] = np.ascontiguousarray(self.cells).view(np.uint8).reshape(-1, size)
        return table.tobytes()


@dataclass(frozen=True)
class Column:
    """Row i holds `values[codes[i]]`, and every value is held by some row."""

    values: Sequence[str]
    codes: Array

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Column":
        """The column of some cells, with each value once."""
        index = dict(zip(dict.fromkeys(cells), itertools.count()))
        return cls(list(index), np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))

    @classmethod
    def of_bytes(cls, cells: Array) -> "Column":
        """The column of some CSV cells in an array of byte strings."""
        if cells.itemsize == 2:
            keys = cells.view(np.uint16).astype(np.intp)
            distinct = np.flatnonzero(np.bincount(keys))
            values = distinct.astype(np.uint16).view("S2")
            return cls(PackedCells(values), _numbering(distinct).take(keys))
        words = -(-cells.itemsize // 8)
        cells = cells.astype(f"S{8 * words}", copy=False)
        equals = _equal_rows(cells.view(np.uint64).reshape(len(cells), words))
        distinct = np.flatnonzero(equals == np.arange(len(equals)))
        return cls(PackedCells(cells.take(distinct)), _numbering(distinct).take(equals))

    @classmethod
    def of_runs(cls, cells: Array) -> "Column":
        """As `of_bytes`, but quicker where equal cells stand together, as a ballot's rows do."""
        starts = run_starts(cells.view(np.uint64) if cells.itemsize == 8 else cells)
        firsts = cls.of_bytes(cells.take(starts))
        return cls(firsts.values, np.repeat(firsts.codes, np.diff(starts, append=len(cells))))

    def as_bytes(self) -> Array:
        """(rows,): byte strings that are equal where the cells are, spaces aside."""
        values = self.values
        if isinstance(values, PackedCells) and values.is_plain() and values.cells.itemsize <= _ID:
            return values.cells.take(self.codes)
        texts = [value.strip().encode(errors="replace") for value in values]
        short = [text if len(text) <= _ID else sha256(text).hexdigest().encode() for text in texts]
        return np.array(short, "S").take(self.codes)

    def where(self, test: Callable[[str], object]) -> Array:
        """(rows,): whether each cell passes a test."""
        return np.fromiter(map(bool, map(test, self.values)), bool).take(self.codes)

    def blanks(self) -> Array:
        """(rows,): whether each cell holds nothing but spaces."""
        if isinstance(self.values, PackedCells) and self.values.is_plain():
            return np.asarray(self.values.cells == b"").take(self.codes)
        return ~self.where(str.strip)

    def select(self, kept: Array | slice) -> "Column":
        """Some of the rows, and only the values that they hold."""
        codes = self.codes[kept]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        if used.all():
            return Column(self.values, codes)
        codes = (np.cumsum(used) - 1)[codes]
        if isinstance(self.values, PackedCells):
            return Column(self.values[used], codes)
        return Column(list(itertools.compress(self.values, used)), codes)


def _unquoted(cell: str) -> str:
    """A cell as the `csv` module gives it."""
    cell = cell.lstrip(" ")
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell


def _numbering(distinct: Array) -> Array:
    numbers = np.empty(distinct.max(initial=0) + 1, np.int32)
    numbers[distinct] = np.arange(len(distinct))
    return numbers


def _equal_rows(words: Array, salt: int = 0) -> Array:
    """(m,): for each row, the one that stands for all rows equal to it.

    Rows are hashed into slots, and one row takes each slot. Those that differ from it try again.
    """
    m = len(words)
    hashes = np.full(m, salt, np.uint64)
    for column in words.T:
        hashes ^= column
        hashes *= _MIXER
        hashes ^= hashes >> np.uint64(29)
    bits = m.bit_length() + 1
    slots = (hashes * _MIXER >> np.uint64(64 - bits)).view(np.int64)
    owners = np.empty(2**bits, np.intp)
    owners[slots] = np.arange(m)
    equals: Array = owners[slots]
    differs = words != words.take(equals, axis=0)
    if differs.any():
        lost = np.flatnonzero(differs.any(axis=1))
        equals[lost] = lost[_equal_rows(words[lost], salt + 1)]
    return equals
