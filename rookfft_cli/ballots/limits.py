"""How large an input may be. Each limit is far above any real election's needs."""

from rookfft_cli.errors import TooLargeError

MIB = 2**20

CANDIDATES = 5_000
POSITIONS = 10_000
COLUMNS = 20_000
NAME_LENGTH = 1_000
CELL_LENGTH = 131_072
LINE_LENGTH = 8 * MIB
# Distinct ballots times candidates: the size of the profile's own array.
PROFILE_CELLS = 500_000_000
# Tables are read as a stream. Every other format is held whole.
WHOLE_FILE = 256 * MIB
# A gzip file may unpack to the larger of a size and a multiple of its own size.
UNPACKED = 256 * MIB
UNPACKED_RATIO = 200
WORKBOOK_UNPACKED = 1024 * MIB
SHEET_CELLS = 50_000_000
BALLOT_ORDERINGS = 362_880
ALL_ORDERINGS = 5_000_000


def check_candidates(n: int, place: str) -> None:
    """Refuse more candidates than the limit."""
    if n > CANDIDATES:
        raise TooLargeError(
            f"{place}: {n:,} candidates are more than the limit of {CANDIDATES:,}. "
            "Check that the file holds ballots, and pool the rare names."
        )


def check_cells(ballots: int, width: int, place: str) -> None:
    """Refuse ballots that would not fit in one array."""
    if ballots * width > PROFILE_CELLS:
        raise TooLargeError(
            f"{place}: {ballots:,} ballots by {width:,} places pass the limit of "
            f"{PROFILE_CELLS:,} cells. Keep fewer with --top or --where."
        )
