"""The format of recovery files: JSON, a line for the header, one for the annotation and one for each row.

It holds any alignment exactly, also one that no export format would accept. Every later version must read it.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rnaeditor.model.alignment import Alignment, Note, Row, Track
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import normalised
from rnaeditor.ui.storage.disk_file import Stamp

_VERSION = 1
_DAMAGE = (ValueError, KeyError, TypeError, IndexError)


@dataclass(frozen=True)
class Origin:
    """Where unsaved work belongs."""

    title: str
    path: Path | None = None
    # Which of the file's alignments it replaces, and the file's stamp when that was read.
    index: int = 0
    stamp: Stamp | None = None


def encode(origin: Origin, alignment: Alignment) -> bytes:
    header = {
        "rnaeditor_recovery": _VERSION,
        "title": origin.title,
        "path": origin.path and str(origin.path),
        "index": origin.index,
        "stamp": origin.stamp,
    }
    whole = {"rows": len(alignment.rows), "aligned": alignment.aligned} | _annotation(alignment)
    rows = ({"name": row.name, "text": row.text, "order": row.key} | _annotation(row) for row in alignment.rows)
    return "".join(json.dumps(line) + "\n" for line in (header, whole, *rows)).encode()


def read_origin(path: Path) -> Origin:
    try:
        with path.open("rb") as file:
            header = json.loads(file.readline())
        if header["rnaeditor_recovery"] > _VERSION:
            raise RnaEditorError("A newer version of rnaeditor wrote this recovery file.", source=str(path))
        file_name, stamp = header["path"], header["stamp"]
        return Origin(str(header["title"]), file_name and Path(file_name), int(header["index"]), stamp and tuple(stamp))
    except (OSError, *_DAMAGE) as error:
        raise _unreadable(path) from error


def read_alignment(path: Path) -> Alignment:
    try:
        with path.open("rb") as file:
            _, whole, *lines = (json.loads(line) for line in file)
        # Keys rise in the order that rows are made, and "original order" sorts by them.
        made = {
            line["order"]: Row(line["name"], line["text"], _notes(line), _tracks(line))
            for line in sorted(lines, key=lambda line: line["order"])
        }
        rows = tuple(made[line["order"]] for line in lines)
        if len(rows) != whole["rows"] or len({len(row.text) for row in rows}) != 1:
            raise _unreadable(path)
        return Alignment(rows, _tracks(whole), _notes(whole), whole["aligned"])
    except (OSError, *_DAMAGE) as error:
        raise _unreadable(path) from error


def _unreadable(path: Path) -> RnaEditorError:
    return RnaEditorError("This recovery file is damaged or cannot be read.", source=str(path))


def _annotation(owner: Alignment | Row) -> dict[str, Any]:
    return {
        "notes": [(note.tag, note.text, note.line) for note in owner.notes],
        "tracks": [(track.tag, track.symbols, track.pairs) for track in owner.tracks],
    }


def _notes(line: dict[str, Any]) -> tuple[Note, ...]:
    return tuple(Note(*note) for note in line["notes"])


def _tracks(line: dict[str, Any]) -> tuple[Track, ...]:
    return tuple(
        Track(tag, symbols, None if pairs is None else normalised(pairs)) for tag, symbols, pairs in line["tracks"]
    )
