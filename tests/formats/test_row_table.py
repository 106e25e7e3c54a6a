import csv
import io

import pytest

from rnaeditor.formats.row_table import TableColumn, as_text, write


@pytest.mark.parametrize(
    "name",
    ["=1+1", "+A1", "-2+3", "@SUM(A1)", "'x", "007", "1E5", "1/2-3", "12:30", "5%", "SEPT2", "march1", "1-Dec", "TRUE"],
)
def test_what_a_spreadsheet_would_change_gets_an_apostrophe(name):
    assert as_text(name) == as_text(f"\t{name}\r") == f"'{name}"


@pytest.mark.parametrize("name", ["AB001721.1/2707-2869", "5S_rRNA", "16S", "marchantia1", "E5", "a=b", ""])
def test_other_text_is_written_as_it_is(name):
    assert as_text(name) == name


def test_cells_stay_in_their_columns_and_numbers_stay_numbers():
    text = write([TableColumn("=tag", ['"=a', "b\tc\nd"]), TableColumn("Fit", ["-2.5", ""], numeric=True)])
    assert list(csv.reader(io.StringIO(text), delimiter="\t")) == [["'=tag", "Fit"], ['"=a', "-2.5"], ["b c d", ""]]
