"""Files that people will try and that hold no ballots we can read: say what to do instead."""

import re
from collections.abc import Sequence
from typing import NoReturn

from rookfft_cli.ballots.tables.words import ROUND, says
from rookfft_cli.errors import RookError

_VIA_RCTAB = "Load it in RCTab, export the cast vote records as CSV, and give that file."
_SPECTRUM = "this is a spectrum, not ballots. Turn it back into ballots with `rookfft invert`."
_DOMINION = f"this is a Dominion export, which rookfft does not read. {_VIA_RCTAB}"
_NIST = f"this is a NIST cast vote record report, which rookfft does not read. {_VIA_RCTAB}"
_CLEAR_BALLOT = f"this is a Clear Ballot export, which rookfft does not read. {_VIA_RCTAB}"
_RESULTS = (
    "these are round-by-round results, which hold no ballots. Ask the election office for the "
    "cast vote records, or export the ballots from the tool that counted them."
)
_SAVE = "Give the ballots as CSV, XLSX, ODS, PrefLib, BLT or ABIF."

_MAGIC = (
    (b"\xd0\xcf\x11\xe0", "this is an old .xls file or a locked workbook. Save it as XLSX or CSV."),
    (rb"%PDF-[0-9]\.[0-9]\s", f"this is a PDF. {_SAVE}"),
    (b"\x93NUMPY", "this is a NumPy array. In Python, give it to `Profile.from_ballots` or `fft`."),
    (b"PAR1\x15", "this is a Parquet file. Save it as CSV, or in Python pass it as a DataFrame."),
    (rb"BZh[1-9]1AY&SY", "this is packed with bzip2. Unpack it with bzcat, and pipe that in."),
    (b"\xfd7zXZ", "this is packed with xz. Unpack it with xzcat, and pipe that in."),
    (rb"\x28\xb5\x2f\xfd", "this is packed with zstd. Unpack it with zstdcat, and pipe that in."),
    (b"\x1f\x8b", "this is packed with gzip twice. Unpack it with zcat, and pipe that in."),
)
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{]|\[\s*\]\s*$)')
_MARKUP = re.compile(r"\s*<(\?xml|!|html|table|(\w+:)?CastVoteRecord|\w+ xmlns)", re.IGNORECASE)
_DOCUMENTS = (
    (r'"format"\s*:\s*"rookfft-spectrum"', _SPECTRUM),
    (r"CastVoteRecordReport|NIST_V0_cast_vote_records|CVRSnapshot", _NIST),
    (r'"(Sessions|TabulatorId|ElectionId)"\s*:|"Version"[^\[]{0,80}"List"\s*:', _DOMINION),
    (r'"(rounds?|tally|tallyResults|n_seats)"\s*:|Rcv(Short|Detailed|Static)', _RESULTS),
)


def refuse_binary(name: str, head: bytes) -> None:
    """Refuse the binary formats that are known by their first bytes."""
    for magic, message in _MAGIC:
        if re.match(magic, head):
            raise RookError(f"{name}: {message}")


def refuse_document(name: str, head: str) -> None:
    """Refuse JSON, XML and HTML, naming the kind where it is known."""
    if _JSON.match(head) or _MARKUP.match(head):
        known = (message for sign, message in _DOCUMENTS if re.search(sign, head))
        kind = "JSON" if _JSON.match(head) else "XML or HTML"
        raise RookError(f"{name}: {next(known, f'this is {kind}, not a ballot file. {_SAVE}')}")


def refuse_archive(name: str, members: Sequence[str]) -> NoReturn:
    """Refuse a zip that is no workbook."""
    if "header.npy" in members:
        raise RookError(f"{name}: {_SPECTRUM}")
    if any(re.search(r"CvrExport|Manifest\.json", member) for member in members):
        raise RookError(f"{name}: {_DOMINION}")
    raise RookError(f"{name}: this zip is not a workbook. Unpack it, and give the ballot files.")


def refuse_folder(name: str, members: Sequence[str]) -> NoReturn:
    """Refuse a folder, which is how Dominion exports come."""
    if any(member.startswith("CvrExport") for member in members):
        raise RookError(f"{name}: {_DOMINION}")
    raise RookError(f"{name}: this is a folder. Name the ballot files in it.")


def refuse_table(name: str, rows: Sequence[Sequence[str]]) -> None:
    """Refuse the vendors' tables that would otherwise be misread, from their first rows."""
    cells = {cell.strip() for row in rows[:8] for cell in row}
    if "CvrNumber" in cells and cells & {"TabulatorNum", "ImprintedId"}:
        raise RookError(f"{name}: {_DOMINION}")
    if any(re.match(r"Choice_[0-9]+_[0-9]+:.*:", cell) for cell in cells):
        raise RookError(f"{name}: {_CLEAR_BALLOT}")


def refuse_results(name: str, rows: Sequence[Sequence[str]]) -> None:
    """Refuse a table whose rows or columns are the rounds of a count."""
    for row in rows[:60]:
        if any(says(ROUND, cell) for cell in row[:100]) or row[0].strip().lower() == "round":
            raise RookError(f"{name}: {_RESULTS}")
