"""CSV and its kin as a table. A large file streams through pandas; a small one never loads it."""

import collections
import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rookfft_cli.ballots import limits
from rookfft_cli.ballots.decoding import Text
from rookfft_cli.ballots.tables.table import (
    Chunk,
    Column,
    Row,
    Table,
    chunk_of_rows,
    filled_rows,
    sample_size,
    table_of_rows,
    without_footer,
)
from rookfft_cli.ballots.tables.words import is_keyword
from rookfft_cli.errors import RookError, TooLargeError

# Below this size, importing pandas costs more than it saves.
SMALL_FILE = limits.MIB
# No text holds this character, so as a delimiter it leaves each line whole.
_WHOLE_LINES = "\x1f"
_FORMATS = {"\t": "TSV", " ": "text", _WHOLE_LINES: "text"}
_END = "\x1e"


def open_delimited(text: Text, delimiter: str | None = None) -> Table:
    """Find the delimiter, unless it is given, and read the first rows."""
    blocks = text.blocks()
    held = ""
    while len(held) < SMALL_FILE and (block := next(blocks, "")):
        held += block
    is_small = len(held) < SMALL_FILE
    # Excel takes a first line such as `sep=;` as the delimiter, and does not show it.
    stated = re.match(r'"?sep=([^\w"\n])"?[,;\t]*\n', held, re.IGNORECASE)
    held = held[stated.end() :] if stated else held
    parser = _Parser(text.name, stated[1] if stated else delimiter or find_delimiter(held), held)
    kind = _FORMATS.get(parser.delimiter, "CSV")
    if is_small:
        rows = parser.last_rows()
        return replace(table_of_rows(text.name, kind, rows, text.notes), delimiter=parser.delimiter)
    first = parser.rows(30)
    first += parser.rows(sample_size(text.name, first) - 30)
    while len(first) < 30 and (block := next(blocks, "")):
        parser.held += block
        first += parser.rows(30)

    def rest(width: int, columns: Sequence[int]) -> Iterator[Chunk]:
        widest = max(width, *(len(cells) for _, cells in first))
        for block in itertools.chain([""], blocks):
            # The last lines always wait: if the file ends there, they may be a footer.
            lines = parser.held + block
            waiting = "\n".join(lines.rsplit("\n", 12)[-12:])
            parser.held = lines.removesuffix(waiting)
            chunk = parser.chunk(width, widest, columns)
            yield chunk or chunk_of_rows(text.name, parser.rows(), width, columns)
            parser.held += waiting
        last = without_footer(parser.last_rows(), first, text.notes)
        yield chunk_of_rows(text.name, last, width, columns)

    return Table(text.name, kind, first, rest, text.notes, parser.delimiter)


def find_delimiter(text: str) -> str:
    """The delimiter that cuts the first lines most evenly."""
    lines = list(itertools.islice(filter(str.strip, io.StringIO(text[: 2**19], "\n")), 60))
    sample = "".join(lines)
    marks = [mark for mark in "\t,;|" if mark in sample]
    if "," in marks and set(sample) & set(";>\t") and _commas_are_in_names(lines):
        marks[marks.index(",")] = _WHOLE_LINES
    elif not re.search(r",[^\s0-9]", sample):
        # Where the commas may all be decimal, another mark that does as well wins.
        marks.sort(key=",".__eq__)
    if marks:
        return max(marks, key=lambda mark: _evenness(lines, mark))
    body = [line.split() for line in lines[1:] or lines]
    is_spaced = any(words[1:] for words in body) and all("".join(w).isdigit() for w in body)
    return " " if is_spaced else ","


def _commas_are_in_names(lines: list[str]) -> bool:
    """As in "Lee, Ann > Kim, Bo": a space follows each, and none sets off a number or a keyword."""
    if any(re.search(r',\S|", ', line) for line in lines):
        return False
    rows = [line.split(",") for line in lines if "," in line]
    apart = [any(re.fullmatch(r"\s*\w?[0-9.]+\s*", cell) for cell in cells) for cells in rows]
    return sum(apart) * 2 < len(lines) and not any(map(is_keyword, rows[0]))


def _evenness(lines: list[str], delimiter: str) -> float:
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return 0
    widths = collections.Counter(len(cells) for cells in rows if len(cells) > 1)
    has_header = any(len(cells) > 1 and any(map(is_keyword, cells[:50])) for cells in rows[:5])
    cuts_quotes = any(cell.count('"') % 2 for cells in rows for cell in cells[:50])
    even = max(widths.values(), default=0) + widths.total()
    return even / len(rows) + has_header / 2 - cuts_quotes / 2


@dataclass
class _Parser:
    """Takes whole rows from the front of `held`, and numbers them."""

    name: str
    delimiter: str
    held: str
    row: int = 1

    def rows(self, most: int | None = None) -> list[Row]:
        """The next rows that are not empty. One whose quote is still open stays held."""
        lines = io.StringIO(self.held + _END, "\n")
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        rows: list[Row] = []
        start = line = 0
        try:
            for cells in reader:
                end = lines.tell()
                if end > len(self.held) or len(rows) == most:
                    break
                if reader.line_num > line + 1 and not self._quotes_close(self.held[start:end]):
                    raise self._open_quote()
                if cells:
                    rows += filled_rows([cells], self.row)
                start, line = end, reader.line_num
                self.row += 1
        except csv.Error as error:
            raise TooLargeError(
                f"{self.name}, row {self.row}: a cell passes the limit of {limits.CELL_LENGTH:,} "
                "characters. Shorten it, or close a quote that was left open."
            ) from error
        self.held = self.held[start:]
        return rows

    def last_rows(self) -> list[Row]:
        """All that is held, at the end of the file."""
        rows = self.rows()
        if self.held:
            raise self._open_quote()
        return rows

    def chunk(self, width: int, widest: int, columns: Sequence[int]) -> Chunk | None:
        """All that is held, by pandas; or None if anything is amiss, for `rows` to look into."""
        import pandas as pd

        if not self.held.strip(f"\n {self.delimiter}"):
            self.row, self.held = self.row + self.held.count("\n"), ""
            return None
        # One byte of an unwanted cell shows whether its row is empty.
        kinds: Any = dict.fromkeys(range(widest), "S1") | dict.fromkeys(columns, "category")
        # pandas checks the length of every row but the first two, so those two are spare.
        spare = (self.delimiter.join(['""'] * widest) + "\n") * 2
        try:
            frame = pd.read_csv(
                io.BytesIO((spare + self.held).encode()),
                sep=self.delimiter,
                header=None,
                dtype=kinds,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except ValueError:
            return None
        size = len(frame) - 2
        if '"' in self.held and size != self.held.count("\n") and not self._quotes_close(self.held):
            return None
        found = {i: frame[i].cat for i in columns}
        chunk = Chunk(
            np.arange(self.row, self.row + size),
            {
                i: Column(cells.categories.tolist(), cells.codes.to_numpy()).select(np.s_[2:])
                for i, cells in found.items()
            },
        )
        filled = np.zeros(size, bool)
        for index in range(widest):
            if index in found:
                if max(map(len, chunk.columns[index].values), default=0) > limits.CELL_LENGTH:
                    return None
                if not filled.all():
                    filled |= chunk.columns[index].where(str.strip)
            elif index >= width or not filled.all():
                used = np.asarray(frame[index], "S1")[2:].view(np.uint8) > ord(" ")
                if index >= width and used.any():
                    return None
                filled |= used
        self.row, self.held = self.row + size, ""
        return chunk.select(filled)

    def _quotes_close(self, text: str) -> bool:
        """Whether each quoted cell ends at a delimiter, as one that swallowed rows would not."""
        lines = io.StringIO(re.sub(r'" +(?=[,;\t|\n])', '"', text), "\n")
        try:
            reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)
            collections.deque(reader, maxlen=0)
        except csv.Error:
            return False
        return True

    def _open_quote(self) -> RookError:
        return RookError(
            f"{self.name}, row {self.row}: a quote opens and does not close. "
            "Close it; if the file was cut short, copy it again."
        )
