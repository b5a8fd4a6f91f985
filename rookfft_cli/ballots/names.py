"""Names as people type them: when two are the same, how they sort, and how messages list them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from rookfft_cli.errors import RookError

WRITE_IN = "Write-in"

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_TYPOGRAPHY = str.maketrans("‘’ʼ“”‐‑–—", "'''\"\"----")
_WRITE_IN = re.compile(
    r"uwi|\$?((un(declared|certified|resolved|qualified)|other)[ _-])?write[ _-]?ins?"
)


def tidy(text: str) -> str:
    """The text without stray spaces, line breaks or invisible marks, its accents composed."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """What two spellings share when they differ only in spaces, case or typography."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    return tidy(text).casefold()


def name_key(name: str) -> str:
    """As `fold`, with every write-in marker one name."""
    folded = fold(name)
    return "write-in" if _WRITE_IN.fullmatch(folded) else folded


def look_alikes(names: Iterable[str]) -> list[list[str]]:
    """The groups of names that differ only in accents and punctuation, as a slip would make."""
    groups = defaultdict(list)
    for name in names:
        groups["".join(filter(str.isalnum, unicodedata.normalize("NFKD", fold(name))))].append(name)
    return [group for letters, group in groups.items() if letters and len(group) > 1]


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that ignores case and accents, and puts 10 after 9."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    parts = re.split("([0-9]+)", "".join(c for c in letters if not unicodedata.combining(c)))
    numbers = [part.lstrip("0") if index % 2 else part for index, part in enumerate(parts)]
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(numbers)], name


def quoted(text: str) -> str:
    """A piece of the input, short enough for a message."""
    text = text.strip()
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few of some names, for a message."""
    every = list(names)
    shown = ", ".join(map(quoted, every[:most])) or "none"
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"


def matches(wanted: str, names: Sequence[str]) -> list[int]:
    """Which names the user means: the one spelled so, or else those spelled nearly so."""
    for key in (str, fold, name_key):
        target = key(wanted)
        if found := [index for index, name in enumerate(names) if key(name) == target]:
            return found
    return []


def pick(wanted: str, names: Sequence[str], flag: str, kind: str, place: str) -> int:
    """The one of a file's contests or sheets that a flag names, in whole or in part."""
    found = matches(wanted, names)
    for pattern in (rf"(?<!\w){re.escape(fold(wanted))}(?!\w)", re.escape(fold(wanted))):
        found = found or [i for i, name in enumerate(names) if re.search(pattern, fold(name))]
    if len(found) != 1:
        cause = "several match" if found else "there is no such"
        options = listed([names[index] for index in found] or names, 20)
        raise RookError(
            f"{place}: {cause} {kind} {quoted(wanted)}. Give {flag} one of these: {options}."
        )
    return found[0]
