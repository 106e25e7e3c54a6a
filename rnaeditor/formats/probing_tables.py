"""Tables of reactivities: .shape with two or three columns, ShapeMapper's .map and profile, and CSV."""

import csv
import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from rnaeditor.formats import pair_tables
from rnaeditor.formats.assembly import add_sequences, check_shape
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.names import one_word
from rnaeditor.formats.reactivity_profile import MISSING_BELOW, ReactivityProfile
from rnaeditor.formats.records import record_of
from rnaeditor.model.alphabet import IUPAC
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.probing import Reagent

EXTENSIONS = (".shape", ".map", ".dms")

_SAMPLED_LINES = 500
_LONGEST_LINE = 5000
_MISSING = {"", "na", "nan", "n/a", "#n/a", "nd", "null", "none", "-", ".", "?"}
# NumPy writes positions as 1.2000e+01.
_POSITION = re.compile(r"-?[0-9]{1,12}(?:[.,]0+)?|[0-9][.,]?[0-9]*[eE]\+?0?[0-9]")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_POSITION_TITLE = re.compile(r"(.*[ _.])?pos(ition)?|nucleotide|nt|residue|number|index", re.IGNORECASE)
# Best first. Norm_profile is ShapeMapper's normalised reactivity.
_VALUE_TITLES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (r"norm(?!.*err).*", r"(?!.*(err|std|sd\b)).*(reactivit|shape|dms).*", r"value|score|signal|mean")
]
_DMS = re.compile(r"(?<![a-z])dms(?!o)", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class _Layout(NamedTuple):
    """Which column holds what, counted from 0."""

    position: int
    value: int
    letter: int | None


def detect(head: str) -> bool:
    """Position, base and a whole number on every line are BPSEQ, unless the file's extension says otherwise."""
    entries = [line for line in _sampled_table(head) if _is_entry(line.cells)]
    has_partners = all(re.fullmatch(r"[0-9]*|-1", line.cell(2)) for line in entries)
    return bool(entries) and not (has_partners and pair_tables.detect_bpseq(head))


def is_table(head: str) -> bool:
    """Whether the text is a table of numbered lines, which may be one of pairs too."""
    return bool(_sampled_table(head))


def read(text: str, contents: Contents) -> None:
    delimiter = _delimiter(text[:200_000])
    above, lines = _parted(_lines(text, delimiter))
    if not lines:
        raise RnaEditorError("There are no lines with a position and a reactivity.")
    check_shape(1, len(lines))
    titles = _titles(above, lines, delimiter)
    while not any(map(_POSITION.fullmatch, lines[-1].cells[:2])):
        contents.notice_once("The text below the table was left out.", lines.pop().number)
    layout = _layout(lines, titles, contents)
    entries = sorted(_entry(line, layout) for line in lines if line.cells != titles)
    for (position, *_), (following, number, *_) in pairwise(entries):
        if position == following:
            raise RnaEditorError(f"Position {position} appears twice. A file can hold one RNA's data.", line=number)
    positions, _, values, letters = zip(*entries, strict=True)
    if all(map(math.isnan, values)):
        raise RnaEditorError("Every reactivity in this file is missing.")
    said = " ".join([contents.stem, contents.extension, _Line(0, titles).cell(layout.value)])
    reagent = contents.options.reagent or (Reagent.DMS if _DMS.search(said) else None)
    profile = ReactivityProfile(positions, values, "".join(letters) or None, reagent, contents.stem)
    contents.attachment = Attachment(profile=profile, length=len(positions))
    if profile.letters and profile.is_unbroken:
        add_sequences([record_of(one_word(contents.stem or "sequence_1"), profile.letters)], contents)
        contents.alignments[0] = profile.attached(contents.alignments[0], 0, contents.notice_once)
        contents.attachment = replace(contents.attachment, sequence=profile.letters)


def _sampled_table(head: str) -> list[_Line]:
    """The first lines of the table; none if too few of them look like its entries."""
    if head.startswith(">"):
        return []
    above, lines = _parted(_lines("\n".join(head.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES]), _delimiter(head)))
    entries = sum(_is_entry(line.cells) for line in lines)
    measured = sum(_is_measured(line.cells) for line in lines)
    return lines if measured >= 2 and entries >= max(0.8 * len(lines) - 2, len(above)) else []


def _delimiter(head: str) -> str | None:
    """The one that parts most lines into a position and more; None for any white space."""
    sample = "\n".join(head.split("\n", 60)[:60])

    def entries(delimiter: str | None) -> int:
        return sum(len(line.cells) > 1 and _is_entry(line.cells) for line in _lines(sample, delimiter))

    return max(("\t", ";", None, ","), key=entries)


def _lines(text: str, delimiter: str | None) -> list[_Line]:
    lines = []
    for number, line in enumerate(lines_of(text), 1):
        if len(line) > _LONGEST_LINE:
            lines.append(_Line(number, [line]))
            continue
        line = line.replace("\N{MINUS SIGN}", "-")
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if delimiter else line.split()
        cells = [cell.strip(" \t\"'") for cell in cells]
        if any(cells):
            lines.append(_Line(number, cells))
    return lines


def _parted(lines: list[_Line]) -> tuple[list[_Line], list[_Line]]:
    """The lines above the first entry, and those from it on that are no comments."""
    first = next((place for place, line in enumerate(lines) if _is_entry(line.cells)), len(lines))
    # An entry with a fault is no title, and must get its error.
    while 0 < first < len(lines) and _is_faulty_entry(lines[first - 1].cells, lines[first].cells):
        first -= 1
    return lines[:first], [line for line in lines[first:] if not _is_comment(line.cells)]


def _titles(above: list[_Line], lines: list[_Line], delimiter: str | None) -> list[str]:
    """The title of each column, if the line above the entries has them."""
    titles = [cell.lstrip("# ") for cell in above[-1].cells] if above else []
    titles = list(filter(None, titles)) if delimiter is None else titles
    return titles if len(titles) == max(len(line.cells) for line in lines) else []


def _is_entry(cells: list[str]) -> bool:
    """A position, then only numbers, missing values and bases. One cell of other text, such as a name, may be there."""
    others = sum(not (_NUMBER.fullmatch(cell) or _is_letter(cell) or cell.lower() in _MISSING) for cell in cells)
    has_sequence = any(len(cell) > 3 and not cell.strip("ACGUTNacgutn-.") for cell in cells)
    has_name = others == 1 and _is_measured(cells) and not has_sequence
    return any(map(_POSITION.fullmatch, cells[:2])) and (not others or has_name)


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's errors, such as #REF!, are none."""
    return cells[0].startswith(("#", ";")) and not re.fullmatch(r"#[A-Z/0]+[!?]", cells[0])


def _is_faulty_entry(cells: list[str], following: list[str]) -> bool:
    if len(cells) < 2 or _is_comment(cells):
        return False
    has_number = len(cells) == len(following) and any(map(_NUMBER.fullmatch, cells))
    return _POSITION.fullmatch(cells[0]) is not None or (has_number and following[0] not in ("0", "1"))


def _is_measured(cells: list[str]) -> bool:
    """Whether there is a value beside the position, if only a missing one. A dash or a dot may be a row of gaps."""
    return sum(_NUMBER.fullmatch(cell) is not None or cell.lower() in _MISSING - {"-", "."} for cell in cells) > 1


def _is_letter(cell: str) -> bool:
    return cell.upper() in IUPAC


def _titled_value(titles: list[str]) -> int | None:
    found = (column for pattern in _VALUE_TITLES for column, title in enumerate(titles) if pattern.fullmatch(title))
    return next(found, None)


def _layout(lines: list[_Line], titles: list[str], contents: Contents) -> _Layout:
    sample = lines[:_SAMPLED_LINES]
    columns = [[cell for line in sample if (cell := line.cell(at))] for at in range(max(len(n.cells) for n in sample))]

    def mostly(cells: list[str], pattern: re.Pattern[str]) -> bool:
        known = [cell for cell in cells if cell.lower() not in _MISSING]
        return bool(cells) and 2 * sum(pattern.fullmatch(cell) is not None for cell in known) >= len(known)

    letter = next((at for at, cells in enumerate(columns) if 2 * sum(map(_is_letter, cells)) > len(sample)), None)
    whole = [at for at, cells in enumerate(columns) if mostly(cells, _POSITION)]
    # A first column without a title is the row index of pandas or R.
    untitled = [0] if titles and not titles[0] else []
    titled = [at for at in whole if titles and _POSITION_TITLE.fullmatch(titles[at])]
    titled.sort(key=lambda at: "pos" not in titles[at].lower())
    position = (titled or whole or [0])[0]
    numeric = [at for at, cells in enumerate(columns) if mostly(cells, _NUMBER) and at not in (position, *untitled)]
    if not numeric:
        raise RnaEditorError("No column of this table holds reactivities.", line=lines[0].number)
    value = _titled_value([title if at in numeric else "" for at, title in enumerate(titles)])
    # ShapeMapper's .map has the reactivity, then its standard error, then the base.
    if value is None and len(numeric) > 1 and (titles or letter != 3):
        cause = f"Several columns hold numbers, and column {numeric[0] + 1} was read."
        contents.notice(f"{cause} To read another, give it the title 'reactivity'.", lines[0].number)
    return _Layout(position, numeric[0] if value is None else value, letter)


def _entry(line: _Line, layout: _Layout) -> tuple[int, int, float, str]:
    """The position, the line's number, the value or NaN, and the base if the table has them."""
    position, value, letter = (line.cell(column) for column in layout)
    if not _POSITION.fullmatch(position) or not _number(position).is_integer():
        raise RnaEditorError(f"A position is expected here, not {position!r}.", line=line.number)
    if letter and not _is_letter(letter):
        raise RnaEditorError(f"A base is expected here, not {letter!r}.", line=line.number)
    reactivity = _number(value) if _NUMBER.fullmatch(value) else math.nan
    if not math.isfinite(reactivity) and value.lower() not in _MISSING:
        cause = f"A reactivity is expected here, not {value!r}. For a missing one, write -999 or NA."
        raise RnaEditorError(cause, line=line.number)
    letter = "" if layout.letter is None else letter or "N"
    return int(_number(position)), line.number, reactivity if reactivity > MISSING_BELOW else math.nan, letter


def _number(cell: str) -> float:
    return float(cell.replace(",", "."))
