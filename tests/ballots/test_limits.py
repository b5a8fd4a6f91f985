import gzip
import io

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

from rookfft_cli.ballots import limits
from rookfft_cli.errors import TooLargeError
from tests.ballots.helpers import orders, read


def names(n):
    return [f"C{i}" for i in range(n)]


def test_the_most_candidates_are_read_in_every_layout():
    n = limits.CANDIDATES
    grid = read(",".join(names(n)) + "⏎" + ",".join(str(n - i) for i in range(n)))
    ranks = read("r1,r2⏎" + "".join(f"{name},C0⏎" for name in names(n)[1:]))
    abif = read("1:" + ">".join(reversed(names(n))))
    assert grid.to_dict() == abif.to_dict() == {tuple(range(n, 0, -1)): 1}
    assert (ranks.n, ranks.ballots_by_rank[2]) == (n, n - 1)


def test_nine_tied_candidates_are_split():
    profile = read("362880:" + "=".join(names(9)), ties="split")
    assert (len(profile.weights), set(profile.weights)) == (362_880, {1})


def far_cell_xlsx():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(data)
    return data.getvalue()


def repeated_cell_ods():
    book, data = OpenDocumentSpreadsheet(), io.BytesIO()
    table, row = Table(name="s"), TableRow(numberrowsrepeated=10**6)
    row.addElement(TableCell(valuetype="float", value=1, numbercolumnsrepeated=10**4))
    table.addElement(row)
    book.spreadsheet.addElement(table)
    book.write(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: "r1⏎" + "⏎".join(names(5001)), "5,001 candidates"),
        (lambda: "999999999 1⏎0⏎", "999,999,999 candidates"),
        (lambda: "999999999⏎1,Ann", "999,999,999 candidates"),
        (lambda: "r1⏎" + "x" * 1001, "limit of 1,000 characters"),
        (lambda: "r1⏎" + "x" * 140_000, "row 2: a cell passes the limit"),
        (lambda: "x" * 12 * limits.MIB, "line 1: longer than the limit"),
        (lambda: "A" + ",1" * 20_000, "20,001 columns"),
        (lambda: "1:A" + ">A" * 10_000, "10,000 positions"),
        (lambda: "1:" + "=".join(names(10)), "line 1: the ballot's ties"),
        (lambda: "1:" + "=".join(names(1000)), "line 1: the ballot's ties"),
        (lambda: ("1:" + "=".join(names(9)) + "⏎") * 14, "5,080,320 orderings"),
        (lambda: gzip.compress(b"\n" * limits.MIB) * 2000, "unpacks to more than the limit"),
        (far_cell_xlsx, "a sheet spans"),
        (repeated_cell_ods, "a sheet spans"),
    ],
)
def test_past_a_limit(make, said):
    with pytest.raises(TooLargeError, match=said):
        read(make(), ties="split")


def test_a_small_file_may_pack_as_well_as_it_likes():
    assert orders(read(gzip.compress(b"r1,r2\n" + b"Ann,Bo\n" * 400_000))) == {"Ann>Bo": 400_000}
