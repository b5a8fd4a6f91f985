"""Finding a table's header: below any title, and in two or three rows for some survey tools."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from rookfft_cli.ballots.literal import read_name
from rookfft_cli.ballots.names import fold, listed, matches, quoted, tidy
from rookfft_cli.ballots.options import Options
from rookfft_cli.ballots.tables import words
from rookfft_cli.ballots.tables.table import Row, Table
from rookfft_cli.errors import RookError

_TITLE_ROWS = 20
_PROSE = re.compile(
    r"\b(rank|vote|voting|ballot|choice|prefer|elect|order|question|poll|survey|favou?rite|export)"
    r"|\?|:( |$)|^#|(\S+ ){4}"
)


@dataclass(frozen=True)
class Heading:
    """A column's heading. In a survey, `question` groups columns and `label` tells them apart.

    A `literal` heading was marked as a name, whatever else it may look like.
    """

    text: str
    question: str | None = None
    label: str = ""
    wording: str = ""
    literal: bool = False

    def says(self, *vocabularies: re.Pattern[str]) -> bool:
        """Whether the heading is one of some words."""
        return not self.literal and any(words.says(one, self.text) for one in vocabularies)


@dataclass(frozen=True)
class Header:
    """A heading for each column, and the first rows under them. `tool` names a survey tool."""

    headings: tuple[Heading, ...]
    body: list[Row]
    named: bool = True
    tool: str | None = None

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.headings)

    @cached_property
    def cells(self) -> list[list[str]]:
        """The first cells of each column, stripped."""
        rows = [cells + [""] * (self.width - len(cells)) for _, cells in self.body]
        return [[cells[index].strip() for cells in rows] for index in range(self.width)]

    @cached_property
    def filled(self) -> list[Counter[str]]:
        """How often each column holds each value that does not mean "nothing"."""
        counts = map(Counter, self.cells)
        return [
            Counter({v: n for v, n in one.items() if fold(v) not in words.SKIPS}) for one in counts
        ]

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds numbers and nothing else."""
        values = [value for value in self.filled[column] if words.read_rank(value) != 0]
        return bool(values) and all(map(words.is_number, values))

    def title(self, column: int) -> str:
        """A column's heading, or its number if it has none."""
        return self.headings[column].text or f"column {column + 1}"

    def find(self, wanted: str, flag: str, place: str) -> int:
        """The column that a flag names by heading or by number."""
        titles = [self.title(index) for index in range(self.width)]
        found = (
            matches(wanted, titles)
            or matches(wanted, [heading.wording or "\0" for heading in self.headings])
            or matches(wanted, [str(number) for number in range(1, self.width + 1)])
        )
        if len(found) != 1:
            cause = "several columns are called" if found else "there is no column"
            raise RookError(
                f"{place}: {cause} {quoted(wanted)}. "
                f"Give {flag} a column's number, or one of these: {listed(titles, 20)}."
            )
        return found[0]


def find_header(table: Table, options: Options) -> Header:
    """The header, or numbered columns if the first row is already a ballot."""
    rows = table.first
    start = 0 if table.headed is not None else _header_index(rows)
    if table.headed is False:
        start = None
    elif start is None and _is_unknown_header(table, options):
        start = 0
    if start is None:
        titles = 0
        while titles < len(rows) - 1 and _is_title(rows[titles][1], rows[titles + 1 :]):
            titles += 1
        _note_titles(table, rows[:titles])
        width = max(len(cells) for _, cells in rows[titles:])
        return Header((Heading(""),) * width, rows[titles:], named=False)
    if survey := _qualtrics(rows) or _survey_monkey(rows):
        return survey
    _note_titles(table, rows[:start])
    cells = rows[start][1]
    body = [row for row in rows[start + 1 :] if row[1] != cells]
    return Header(tuple(map(_heading, cells)), body)


def _heading(cell: str) -> Heading:
    text = read_name(cell)
    if text != tidy(cell):
        return Heading(text, label=text, literal=True)
    question, label = words.bracketed(text) or (None, text)
    return Heading(text, question, label)


def _note_titles(table: Table, rows: Sequence[Row]) -> None:
    if rows:
        where = f"rows {rows[0][0]} to {rows[-1][0]} are" if rows[1:] else f"row {rows[0][0]} is"
        table.notes.append(f"{where} skipped as a title: {quoted(' '.join(rows[0][1]))}")


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def _header_index(rows: list[Row]) -> int | None:
    """The first row that is a convincing header, unless it is the title of a better one."""
    best, widest = None, 0
    for index, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        size = 1 if re.match(r"#+\s+\w|//", cells[0]) else len(_filled(cells))
        is_wider = widest < size and (widest <= 2 or widest * 2 <= size)
        is_plainer = widest == size <= 2 and _PROSE.search(fold(" ".join(rows[index - 1][1])))
        if (is_wider or (is_plainer and not _has_ranks(rows[:index]))) and _is_header(
            cells, rows[index + 1 : index + 200]
        ):
            best = index
        elif best is not None and _holds_ballot(cells, rows[best][1]):
            break
        widest = max(widest, size)
    if best is None or (len(rows[best][1]) > 1 and len(_filled(rows[best][1])) > 1):
        return best
    # One cell over rows of several names is the title of a table that has no header.
    below = [_filled(cells) for _, cells in rows[best + 1 :]]
    return None if rows[best][1][0].strip() and any(len(cells) > 1 for cells in below) else best


def _has_ranks(rows: Sequence[Row]) -> bool:
    """Whether some row numbers two or more ranks, which no title does."""
    return any(sum(map(bool, map(words.rank_heading, cells))) > 1 for _, cells in rows)


def _holds_ballot(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Whether a row under a header of several cells shows the header to be the real one."""
    small = [cell for cell in cells if 0 < (words.read_rank(cell) or 0) <= len(header)]
    return len(_filled(header)) > 1 and (bool(small) or _has_ranks([(0, list(header))]))


def _is_header(cells: list[str], below: Sequence[Row]) -> bool:
    below = [row for row in below if row[1] != cells]
    names = {i: cell for i, cell in enumerate(cells) if _is_text(cell)}
    numbers = {i: cell for i, cell in enumerate(cells) if words.is_number(cell)}
    over_numbers = sum(_mostly_numbers(below[:40], index) for index in names)
    if over_numbers > len(numbers):
        return True
    if numbers and _numbers_positions(list(numbers.values())):
        over_names = [any(_is_text(cell) for cell in _column(below, i)) for i in numbers]
        if sum(over_names) > len(numbers) / 2 or (len(numbers) > 1 and _spells_out(numbers)):
            return True
    seen = {fold(cell) for _, row in below for cell in row}
    recurring = sum(fold(name) in seen for name in names.values())
    keywords = [name for name in names.values() if ">" not in name and words.is_keyword(name)]
    labels = [name for name in names.values() if words.bracketed(tidy(name))]
    if (keywords or len(labels) > 1) and recurring * 2 <= len(names) - len(keywords[:1]):
        return any(fold(name) not in seen for name in keywords + labels)
    # Over a column of whole ballots, a heading is a cell that holds none.
    lists = [i for i in names if _holds_lists(_column(below, i)) and not _holds_lists([names[i]])]
    return bool(lists) and (len(names) > 1 or bool(_PROSE.search(fold(names[lists[0]]))))


def _is_text(cell: str) -> bool:
    return words.read_rank(cell) is None and not words.is_number(cell)


def _column(rows: Sequence[Row], index: int) -> list[str]:
    return [cells[index] for _, cells in rows if index < len(cells) and cells[index].strip()]


def _mostly_numbers(rows: Sequence[Row], index: int) -> bool:
    cells = [cell for cell in _column(rows, index) if words.read_rank(cell) != 0]
    return sum(map(words.is_number, cells)) * 2 >= len(cells) > 0


def _numbers_positions(cells: Sequence[str]) -> bool:
    ranks = [words.read_rank(cell) for cell in cells]
    return ranks == list(range(1, len(ranks) + 1))


def _spells_out(cells: dict[int, str]) -> bool:
    """ "Choice 1" can be a rank in a cell, but a whole row of them in order is a header."""
    return all(re.search("choice|rank|pref", fold(cell)) for cell in cells.values())


def _holds_lists(cells: Sequence[str]) -> bool:
    return sum(">" in cell or ";" in cell for cell in cells) * 3 >= len(cells) > 0


def _is_title(cells: Sequence[str], below: Sequence[Row]) -> bool:
    """Whether a first row with no header under it is a title rather than a ballot."""
    label, *others = _filled(cells)
    if label.startswith("# "):
        return True
    if others or _holds_lists([label]) or any(label in cell for _, row in below for cell in row):
        return False
    return (
        bool(_PROSE.search(fold(label)))
        or words.is_keyword(label)
        or (_is_text(label) and not any(_is_text(cell) for _, row in below for cell in row))
    )


def _is_unknown_header(table: Table, options: Options) -> bool:
    """Whether the first row is a header in words that we do not know, as "Gold,Silver" is."""
    (number, cells), *below = table.first
    names = {fold(cell) for cell in cells if _is_text(cell)}
    if len(names) < 2 or _holds_lists(_filled(cells)):
        return False
    if options.candidates:
        return not names & set(map(fold, options.candidates)) or options.layout == "grid"
    seen = Counter(fold(cell) for _, row in below for cell in set(row) if _is_text(cell))
    if names & seen.keys():
        return False
    if options.layout is None and below and seen:
        raise RookError(
            f"{table.name}, row {number}: cannot tell whether {listed(_filled(cells), 4)} are "
            "headings or a ballot. If each column is a rank, give --layout ranks."
        )
    return options.layout != "ranks" or max(seen.values(), default=0) > 1


def _qualtrics(rows: list[Row]) -> Header | None:
    """Tags, then wording, then JSON ids, which some people delete."""
    if len(rows) < 2:
        return None
    tags, wordings = ([tidy(cell) for cell in cells] for _, cells in rows[:2])
    has_ids = any(cell.lstrip().startswith('{"ImportId') for _, row in rows[2:3] for cell in row)
    both = {(fold(tag), fold(wording)) for tag, wording in zip(tags, wordings, strict=False)}
    if not has_ids and not both & {("responseid", "response id"), ("startdate", "start date")}:
        return None
    headings = []
    for tag, wording in zip(tags, wordings + [""] * len(tags), strict=False):
        if option := re.fullmatch(r"(.+)_[0-9]+(?:_RANK)?", tag):
            question = re.sub(r"_[0-9]+$", "", option[1]) if "_RANK" in tag else option[1]
            headings.append(Heading(tag, question, wording, wording))
        else:
            headings.append(Heading(tag, label=tag, wording=wording))
    return Header(_without_shared_wording(headings), rows[2 + has_ids :], tool="Qualtrics")


def _without_shared_wording(headings: list[Heading]) -> tuple[Heading, ...]:
    """Cut "Rank them - " from the labels of a question, even where a name has a dash of its own."""
    trimmed = []
    for heading in headings:
        siblings = [one.label.split(" - ") for one in headings if one.question == heading.question]
        parts = heading.label.split(" - ")
        while len(parts) > 1 and all(one[:1] == parts[:1] and one[1:] for one in siblings):
            parts, siblings = parts[1:], [one[1:] for one in siblings]
        trimmed.append(Heading(heading.text, heading.question, " - ".join(parts), heading.wording))
    return tuple(trimmed)


def _survey_monkey(rows: list[Row]) -> Header | None:
    """Each question once, over its first column; then a row of options."""
    if len(rows) < 2:
        return None
    width = max(len(cells) for _, cells in rows[:2])
    top, labels = ([*map(tidy, cells), *[""] * (width - len(cells))] for _, cells in rows[:2])
    spans = any(label and not question for question, label in zip(top, labels, strict=True))
    if not spans or labels[0] or not words.says(words.RECORD, top[0]):
        return None
    headings, question = [], ""
    for text, label in zip(top, labels, strict=True):
        question = text or question
        if label in ("", "Response", "Open-Ended Response"):
            headings.append(Heading(text, label=text))
        else:
            headings.append(Heading(f"{question} [{label}]", question, label, label))
    return Header(tuple(headings), rows[2:], tool="SurveyMonkey")
