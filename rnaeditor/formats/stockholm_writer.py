"""Writing Stockholm: one block an alignment, in the form that Easel reads."""

import math
from collections.abc import Sequence

from rnaeditor.formats.easel_rules import conform
from rnaeditor.model.alignment import COMMENT_TAG, Alignment, Note, Row


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    return "".join(_entry(alignment) for alignment in conform(alignments, notices))


def _entry(alignment: Alignment) -> str:
    about_file = [
        f"#{note.text}" if note.tag == COMMENT_TAG else f"#=GF {note.tag:<4} {note.text}" for note in alignment.notes
    ]
    row_notes = _row_notes_in_order(alignment.rows)
    longest = max(len(row.name) for row in alignment.rows)
    about_rows = [f"#=GS {row.name:<{longest}} {note.tag} {note.text}" for row, note in row_notes]
    # Easel numbers rows as it first meets their names, so notes that would change the order stand below the rows.
    mentioned = tuple(dict.fromkeys(row.name for row, _ in row_notes))
    parts = [about_file, about_rows, _block(alignment)]
    if mentioned != alignment.names[: len(mentioned)]:
        parts = [about_file, parts[2], about_rows]
    body = "\n\n".join("\n".join(line.rstrip() for line in part) for part in parts if part)
    return f"# STOCKHOLM 1.0\n\n{body}\n//\n"


def _row_notes_in_order(rows: tuple[Row, ...]) -> list[tuple[Row, Note]]:
    """In the order of the file that they came from, new ones last, and never out of order within a row."""
    placed = []
    for row in rows:
        place = 0.0
        for note in row.notes:
            place = max(place, note.line or math.inf)
            placed.append((place, row, note))
    return [(row, note) for _, row, note in sorted(placed, key=lambda item: item[0])]


def _block(alignment: Alignment) -> list[str]:
    longest = max((len(row.name) for row in alignment.rows if row.tracks), default=0)
    lines = []
    for row in alignment.rows:
        lines.append((row.name, row.text))
        lines += [(f"#=GR {row.name:<{longest}} {track.tag}", track.symbols) for track in row.tracks]
    lines += [(f"#=GC {track.tag}", track.symbols) for track in alignment.tracks]
    margin = max(len(label) for label, _ in lines)
    return [f"{label:<{margin}} {text}" for label, text in lines]
