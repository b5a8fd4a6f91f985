"""Showing what was understood of the ballots: as notes, as a table and as JSON."""

from collections.abc import Sequence
from dataclasses import replace

from rookfft_cli.ballots.reading import Reading, Repair
from rookfft_cli.output.text import counted


def reading_notes(readings: Sequence[Reading]) -> list[str]:
    """A line for each note and each kind of repair, added up over the groups of one contest."""
    repairs: dict[str, Repair] = {}
    for repair in (repair for reading in readings for repair in reading.repairs):
        earlier = repairs.get(repair.kind, replace(repair, ballots=0))
        first = min(earlier, repair, key=lambda one: one.row)
        repairs[repair.kind] = replace(first, ballots=earlier.ballots + repair.ballots)
    notes = [
        f"Note: {reading.name}: {note}." if len(reading.sources) == 1 else f"Note: {note}."
        for reading in readings[:1]
        for note in reading.notes
    ]
    return notes + [f"Repaired {_in_words(repair)}." for repair in repairs.values()]


def _in_words(repair: Repair) -> str:
    return f"{counted(repair.ballots, 'ballot')} {repair.description} (first: {repair.example})"
