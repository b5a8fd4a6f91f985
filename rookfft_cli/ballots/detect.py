"""Telling a file's format from its content, and handing it to that format's reader."""

import csv
import io

import numpy as np

from rookfft_cli.ballots.decoding import Text
from rookfft_cli.ballots.formats import preflib
from rookfft_cli.ballots.literal import read_name
from rookfft_cli.ballots.marks import BallotFile, Marks
from rookfft_cli.ballots.options import Options
from rookfft_cli.ballots.reading import SourceReading
from rookfft_cli.ballots.sources import FileSource, open_source
from rookfft_cli.errors import RookError


def read_file(source: FileSource, options: Options) -> BallotFile:
    """The marks of one file."""
    with open_source(source) as stream:
        text = Text(stream, options.encoding)
        lines = [line for line in map(str.strip, text.head.split("\n", 200)[:200]) if line]
        if not lines:
            raise RookError(f"{text.name}: the file is empty. Give a file of ballots.")
        if preflib.recognises(lines):
            return preflib.read(text, options)
        header, *rows = csv.reader(io.StringIO("".join(text.blocks())))
    counts = [row.pop() if header[-1] == "count" else "1" for row in rows]
    weights = np.array([complex(count) if "j" in count else float(count) for count in counts])
    names = tuple(map(read_name, header[: len(header) - (header[-1] == "count")]))
    positions = np.array([[int(cell or 0) for cell in row] for row in rows], int)
    positions = positions.reshape(len(rows), len(names))
    choices = np.arange(1, len(names) + 1) * (positions > 0)
    marks = Marks.of(choices, positions, weights, np.arange(len(rows)) + 2)
    return BallotFile(SourceReading(text.name, "CSV", "grid"), names, marks)
