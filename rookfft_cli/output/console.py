"""The terminal: consoles that never interpret text, notes on stderr, and the table style."""

import sys
from typing import TYPE_CHECKING, TextIO

from rookfft_cli.output.text import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table


def console(stream: TextIO | None = None) -> "Console":
    """A console on stdout with markup off. Pass names through `printable` all the same."""
    from rich.console import Console

    stream = stream or sys.stdout
    width = None if stream.isatty() else 80
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def new_table() -> "Table":
    """An empty table in the house style."""
    from rich import box
    from rich.table import Table

    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)


def note(message: str) -> None:
    """Tell the user something on stderr, in one line."""
    print(printable(message), file=sys.stderr)
