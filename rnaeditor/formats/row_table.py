"""A table of rows as TSV, in which a spreadsheet takes names and other text for neither formulas, numbers nor dates."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_MONTH = r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
# What a spreadsheet would not keep as it is written. It drops a leading apostrophe, so that needs one too.
_NOT_KEPT = re.compile(
    rf"""[=+\-@'＝＋－＠].*
    | [($€£]* [.,]? \d [\d.,:/\- ]* (e[+-]?\d+)? \s* ([%)]|[ap]m)?
    | (\d+ [-/. ]?)? {_MONTH} [-/. ]? \d+ ([-/,. ]+ \d+)? | \d+ [-/. ]? {_MONTH}
    | true | false | \#(n/a|null!|div/0!|value!|ref!|name\?|num!)""",
    re.IGNORECASE | re.VERBOSE,
)


class TableColumn(NamedTuple):
    title: str
    cells: Sequence[str]
    # Whether the cells are numbers, which are written as they are.
    numeric: bool = False


def write(columns: Iterable[TableColumn]) -> str:
    """With a line of titles."""
    cells = ([as_text(title), *(own if numeric else map(as_text, own))] for title, own, numeric in columns)
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(zip(*cells, strict=True))
    return out.getvalue()


def as_text(cell: str) -> str:
    """On one line, and behind an apostrophe if a spreadsheet would otherwise evaluate or convert it."""
    cell = " ".join(cell.split())
    return f"'{cell}" if _NOT_KEPT.fullmatch(cell) else cell
