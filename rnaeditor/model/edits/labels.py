"""What rows and the file are called and noted as: names, groups, hidden rows and free text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rnaeditor.model.alignment import DESCRIPTION_TAG, Alignment, Note, with_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import GROUP_TAG, HIDDEN_TAG, is_hidden, note_text, with_note


def rename_row(alignment: Alignment, row: int, name: str) -> Alignment:
    name = name.strip()
    if name == alignment.rows[row].name:
        return alignment
    if len(name.split()) != 1 or not name.isprintable() or name.startswith(("#", "//")):
        raise RnaEditorError("A name is one word that does not begin with # or //.")
    if name in alignment.names:
        raise RnaEditorError(f"Another row is named {name} already.")
    return with_rows(alignment, {row: replace(alignment.rows[row], name=name)})


def describe_row(alignment: Alignment, row: int, description: str) -> Alignment:
    return with_row_notes(alignment, DESCRIPTION_TAG, {row: _one_line(description) or None})


def set_group(alignment: Alignment, rows: Iterable[int], name: str | None) -> Alignment:
    """Put the rows in the group of this name; in none if the name is None or empty."""
    return set_groups(alignment, dict.fromkeys(rows, name))


def set_groups(alignment: Alignment, names: Mapping[int, str | None]) -> Alignment:
    return with_row_notes(alignment, GROUP_TAG, {row: _one_line(name or "") or None for row, name in names.items()})


def hide_rows(alignment: Alignment, rows: Iterable[int], hidden: bool = True) -> Alignment:
    result = with_row_notes(alignment, HIDDEN_TAG, dict.fromkeys(rows, "yes" if hidden else None))
    if all(map(is_hidden, result.rows)):
        raise RnaEditorError("At least one row must stay in view.")
    return result


def with_row_notes(alignment: Alignment, tag: str, texts: Mapping[int, str | None]) -> Alignment:
    """Give each of these rows one note of this tag, or none for None."""
    rows = alignment.rows
    changed = {
        number: replace(rows[number], notes=with_note(rows[number].notes, tag, text))
        for number, text in texts.items()
        if note_text(rows[number].notes, tag) != text
    }
    return with_rows(alignment, changed) if changed else alignment


def set_file_notes(alignment: Alignment, notes: Sequence[Note]) -> Alignment:
    checked = _checked(notes, alignment.notes)
    if any(note.tag == "ID" and len(note.text.split()) != 1 for note in checked if note not in alignment.notes):
        raise RnaEditorError("The ID must be one word.")
    return alignment if checked == alignment.notes else replace(alignment, notes=checked)


def _checked(notes: Sequence[Note], old: tuple[Note, ...]) -> tuple[Note, ...]:
    for note in notes:
        if note.tag.split() != [note.tag]:
            raise RnaEditorError(f"The annotation “{note.text}” needs a tag of one word, such as DE or CC.")
    return tuple(note if note in old else replace(note, text=_one_line(note.text)) for note in notes)


def _one_line(text: str) -> str:
    return " ".join(text.split())
