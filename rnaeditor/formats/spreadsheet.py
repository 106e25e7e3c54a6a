"""Tables of names and sequences: CSV with commas or semicolons, TSV, and cells pasted from a spreadsheet."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rnaeditor.formats.assembly import MOST_COLUMNS, add_sequences, check_shape
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.position_numbers import first_miscount
from rnaeditor.formats.records import Record, record_of
from rnaeditor.formats.sequence_text import looks_like_words, nucleotide_share
from rnaeditor.formats.structure_lines import add_structure, is_structure
from rnaeditor.model.alignment import DESCRIPTION_TAG, Note
from rnaeditor.model.errors import RnaEditorError

_Rows = list[tuple[int, list[str]]]

_DELIMITERS = "|\t;, "
_SAMPLED_ROWS = 50
_SHORTEST_SEQUENCE = 4
# A column of shorter sequences beside the chosen one, such as anticodons, leaves no doubt.
_SHORTEST_RIVAL = 10
_SEQUENCE_TITLE = re.compile(r"((rna|dna|nt|nucleotide)[ _-]?)?(seq|sequence)s?|rna|dna", re.IGNORECASE)
_NAME_TITLES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (r"(.*[ _-]|seq)?name", r"(.*[ _-]|seq)?(id|identifier)|accession|header|label")
]
# What spreadsheets, R and pandas put in an empty cell, and a total.
_NO_VALUE = re.compile(r"#?N/?A|n/?a|NaN|nan|None|null|NULL|#[A-Z/0]+[!?]|[-–?]?|[0-9][0-9.,]+|[0-9]")
_END_LABEL = re.compile("-?[35]['′’]-?")
_DESCRIPTION_TITLE = re.compile(r"desc(ription)?", re.IGNORECASE)


class _Layout(NamedTuple):
    """Which column holds what, counted from 0."""

    sequence: int
    name: int | None
    structure: int | None
    titles: list[str]
    # The usual number of cells.
    width: int


def detect(head: str) -> bool:
    lines = [line.strip() for line in head.split("\n", _SAMPLED_ROWS)[:_SAMPLED_ROWS] if line.strip()]
    # A spreadsheet that was made from FASTA may have kept the '>' of each name.
    if 0 < sum(line[0] == ">" for line in lines) < len(lines):
        return False
    return _delimiter(head) is not None


def read(text: str, contents: Contents) -> None:
    delimiter = _delimiter(text[:200_000]) or next((mark for mark in _DELIMITERS[1:] if mark in text), ",")
    rows = []
    for row in _rows(text, delimiter):
        rows.append(row)
        check_shape(len(rows), 0)
    scores = _sequence_letters(rows[:_SAMPLED_ROWS])
    if not scores:
        raise RnaEditorError("No column of this table holds sequences.")
    likeliest = scores.most_common(1)[0][0]
    first = next(place for place, (_, cells) in enumerate(rows) if _is_sequence(_cell(cells, likeliest)))
    # The line above the first sequence has the columns' titles, unless it is a row whose sequence is faulty.
    while first and _may_be_row(_cell(rows[first - 1][1], likeliest)):
        first -= 1
    titles = rows[first - 1][1] if first and _cell(rows[first - 1][1], likeliest) else []
    if first > bool(titles):
        contents.notice("The text above the table was left out.", rows[0][0])
    if titles and not any(map(_is_known_title, titles)):
        cause = "This line was read as the titles of the columns. If it is a row, check its sequence."
        contents.notice(cause, rows[first - 1][0])
    layout = _layout(rows[first : first + _SAMPLED_ROWS], titles, contents)
    records: list[Record] = []
    for number, cells in rows[first:]:
        if cells == titles:
            continue
        _check_columns(cells, number, layout)
        if not _NO_VALUE.fullmatch(_cell(cells, layout.sequence)):
            records.append(_record(cells, number, len(records), layout, contents))
        else:
            contents.notice("This line has no sequence, and was left out.", number)
    if delimiter in " \t" and not titles and all(_is_plain(record.label) for record in records):
        cause = f"{records[0].label!r} was read as a name, and so were the others in its column."
        contents.notice(f"{cause} If they are residues, {contents.other_reading('lines')}.", records[0].line)
    add_sequences(records, contents)


def _may_be_row(cell: str) -> bool:
    """Whether a cell above the sequences is a short or faulty one, and no title."""
    if not cell or " " in cell or _SEQUENCE_TITLE.fullmatch(cell):
        return False
    return len(cell) > 30 or _is_plain(cell) or (cell.isupper() and len(cell) > 4 and nucleotide_share(cell) >= 0.5)


def _is_known_title(cell: str) -> bool:
    return "seq" in cell.lower() or any(pattern.fullmatch(cell) for pattern in (_SEQUENCE_TITLE, *_NAME_TITLES))


def _check_columns(cells: list[str], number: int, layout: _Layout) -> None:
    """Refuses a line whose sequence has slipped into another column, as it does after a comma in a name."""
    if len(cells) == layout.width or _is_sequence(_cell(cells, layout.sequence)):
        return
    if any(len(cell) >= 2 * _SHORTEST_RIVAL and _is_sequence(cell) for cell in cells):
        cause = "This line has its sequence in another column than the others."
        raise RnaEditorError(f"{cause} Put a name that holds the delimiter in quotation marks.", line=number)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that has any, with its number."""
    if delimiter == " ":
        yield from _words(text)
        return
    # The module's limit is one for the whole process, and is far below the length of a long RNA.
    csv.field_size_limit(max(csv.field_size_limit(), 2 * MOST_COLUMNS))
    reader = csv.reader((f"{line}\n" for line in lines_of(text)), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            cells = [" ".join(cell.split()) for cell in cells]
            # Excel can begin with a line that names the delimiter.
            is_setting = number == 1 and bool(cells) and cells[0].startswith("sep=")
            is_rule = delimiter == "|" and not "".join(cells).strip("-:")
            if any(cells) and not is_setting and not is_rule:
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as failure:
        raise RnaEditorError("A cell is too long, or its quotation marks are never closed.", line=number) from failure


def _words(text: str) -> Iterator[tuple[int, list[str]]]:
    """Cells that only spaces part. Unless a line of titles says otherwise, the words before a sequence are one name."""
    has_titles = False
    for number, line in enumerate(lines_of(text), 1):
        if not (words := line.split()):
            continue
        *name, last = words
        if len(name) > 1 and not has_titles and _is_sequence(last) and not any(map(_is_sequence, name)):
            is_name = not (_is_plain(name[0]) or name[0].isdecimal() or _END_LABEL.fullmatch(name[0]))
            words = [" ".join(name), last] if is_name else words
        has_titles |= bool(name) and not any(map(_is_sequence, words)) and any(map(_is_known_title, words))
        yield number, words


def _delimiter(head: str) -> str | None:
    """The first delimiter that gives most lines a cell with a sequence, and other cells beside it."""
    for delimiter in _DELIMITERS:
        if delimiter not in head and not (delimiter == "," and head.startswith('"')):
            continue
        # Only a table in Markdown is parted by bars, which are common in names.
        if delimiter == "|" and not head.lstrip().startswith("|"):
            continue
        rows = list(islice(_rows(head, delimiter), _SAMPLED_ROWS))
        scores = _sequence_letters(rows)
        if not scores:
            continue
        column = scores.most_common(1)[0][0]
        filled = [(number, cells) for number, cells in rows if _is_sequence(_cell(cells, column))]
        if 2 * len(filled) + 2 < len(rows):
            continue
        if _is_titled(rows, filled, column) or _is_table(filled, column, delimiter, head.startswith('"')):
            return delimiter
    return None


def _is_titled(rows: _Rows, filled: _Rows, column: int) -> bool:
    """Whether a line of titles, with a cell for each column, calls this one the sequences."""
    first, cells = filled[0]
    above = (own for number, own in rows if number < first and len(own) == len(cells) > 1)
    return any(_SEQUENCE_TITLE.fullmatch(own[column]) for own in above)


def _is_table(rows: _Rows, column: int, delimiter: str, is_quoted: bool) -> bool:
    """Spaces and tabs also part the groups of a wrapped sequence, and its position numbers."""
    if delimiter not in " \t":
        # Both are MODOMICS codes too.
        is_split = all(len(cells) > 1 and all(map(_is_sequence, cells)) for _, cells in rows)
        return (is_quoted or all(len(cells) > 1 for _, cells in rows)) and not (is_split and len(rows) == 1)
    others = [cell for _, cells in rows for place, cell in enumerate(cells) if cell and place != column]
    names = [cell for cell in others if not _is_sequence(cell) and not _END_LABEL.fullmatch(cell)]
    if delimiter == " ":
        is_grouped = any(sum(map(_is_sequence, cells)) > 1 for _, cells in rows)
        is_trailing = column == 0 and (len(rows) == 1 or all(map(_is_number, names)))
        if is_grouped or is_trailing or (len(others) > len(rows) and any(map(_is_plain, names))):
            return False
    if len(names) < len(rows):
        return False
    if not all(name.isdecimal() for name in names):
        return True
    joined = Record("")
    for number, cells in rows:
        joined.add_typed(" ".join(cells), number)
    return bool(joined.numbers) and first_miscount(joined.numbers, joined.text) is not None


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+]?[0-9.]+", cell) is not None


def _is_plain(cell: str) -> bool:
    return not cell.strip("ACGUTNacgutn-._~") and not looks_like_words(cell)


def _is_sequence(cell: str) -> bool:
    if len(cell) < _SHORTEST_SEQUENCE or looks_like_words(cell) or not any(map(str.isalpha, cell)):
        return False
    return nucleotide_share(cell) >= (0.7 if len(cell) >= 20 else 0.9) and not is_structure(cell)


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _sequence_letters(rows: _Rows) -> Counter[int]:
    """By column, how many characters its sequences have."""
    letters: Counter[int] = Counter()
    for _, cells in rows:
        letters.update({column: len(cell) for column, cell in enumerate(cells) if _is_sequence(cell)})
    return letters


def _layout(rows: _Rows, titles: list[str], contents: Contents) -> _Layout:
    letters = _sequence_letters(rows)
    titled = [column for column in letters if _SEQUENCE_TITLE.fullmatch(_cell(titles, column))]
    sequence = max(titled or letters, key=letters.__getitem__)
    rivals = [column for column in letters if column != sequence and letters[column] >= _SHORTEST_RIVAL * len(rows)]
    if rivals and len(titled) != 1:
        contents.notice(
            f"Several columns hold sequences. Column {sequence + 1} was read, and the others are kept as descriptions. "
            "To read another, give it alone the title 'sequence'.",
            rows[0][0],
        )
    filled = {
        column: [cell for _, cells in rows if (cell := _cell(cells, column))]
        for column in range(max(len(cells) for _, cells in rows))
        if column != sequence
    }
    structure = next((column for column, cells in filled.items() if cells and all(map(_is_structure, cells))), None)
    free = [column for column, cells in filled.items() if cells and column != structure and column not in rivals]
    by_title = (column for pattern in _NAME_TITLES for column in free if pattern.fullmatch(_cell(titles, column)))
    # Numbers are names only before the sequences. After them they are lengths or scores.
    named = [column for column in free if column < sequence or not all(map(_is_number, filled[column]))]
    # A first column without a title is the row index of pandas or R.
    by_place = sorted(named, key=lambda column: bool(titles) and not _cell(titles, column))
    width = Counter(len(cells) for _, cells in rows if _is_sequence(_cell(cells, sequence))).most_common(1)[0][0]
    return _Layout(sequence, next(by_title, next(iter(by_place), None)), structure, titles, width)


def _is_structure(cell: str) -> bool:
    return (
        len(cell) >= _SHORTEST_SEQUENCE
        and " " not in cell
        and not re.search("[E-WYZe-wyz]", cell)
        and is_structure(cell)
    )


def _record(cells: list[str], number: int, place: int, layout: _Layout, contents: Contents) -> Record:
    name = _cell(cells, layout.name).removeprefix(">").strip()
    record = record_of(name if layout.name is not None else f"sequence_{place + 1}", cells[layout.sequence], number)
    if symbols := _cell(cells, layout.structure):
        add_structure(record, symbols, number, contents)
    remarks = [
        cell
        if not (title := _cell(layout.titles, column)) or _DESCRIPTION_TITLE.fullmatch(title)
        else f"{title}={cell}"
        for column, cell in enumerate(cells)
        if cell and column not in layout[:3]
    ]
    if remarks:
        record.notes.append(Note(DESCRIPTION_TAG, "; ".join(remarks), number))
    return record
