"""From what a caller may naturally pass to what the engine needs. Anything else is refused with its cause."""

import os
import reprlib
import sys
import threading
import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, TypeGuard

from rnaeditor import formats
from rnaeditor.api.files import Notify, read, require_notify
from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.formats import database
from rnaeditor.model.alignment import Alignment, require_alignment
from rnaeditor.model.errors import RnaEditorError, wrong_type

# An alignment, the path of a file, or sequences by name.
AlignmentLike = Alignment | str | os.PathLike[str] | Mapping[str, str]
# Names or numbers, or one of either.
RowsLike = Iterable[str | int] | str | int | slice
# A range, or its start and its stop.
ColumnsLike = range | tuple[int, int] | slice
# One path, or several.
PathsLike = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def as_alignment(value: AlignmentLike) -> Alignment:
    if isinstance(value, str | os.PathLike):
        return read(value)
    if isinstance(value, Mapping):
        return Alignment.from_sequences(value)
    require_alignment(value)
    return value


def as_aligned(value: AlignmentLike) -> Alignment:
    alignment = as_alignment(value)
    if not alignment.rows:
        raise RnaEditorError("The alignment has no rows.")
    # Rows of one length without gaps may well be an alignment.
    if not alignment.aligned and len({len(row.text.rstrip("-")) for row in alignment.rows}) > 1:
        raise RnaEditorError("These sequences are not aligned yet. Align them first.")
    return alignment


def as_row_numbers(rows: RowsLike, alignment: Alignment) -> list[int]:
    if isinstance(rows, slice):
        rows = _sliced(rows, len(alignment.rows), "rows")
    chosen = rows if isinstance(rows, Iterable) and not isinstance(rows, str | bytes) else [rows]
    return [_row_number(row, alignment) for row in chosen]


def as_column_range(columns: ColumnsLike, alignment: Alignment) -> range:
    if isinstance(columns, slice):
        columns = _sliced(columns, alignment.width, "columns")
    elif isinstance(columns, tuple | list) and len(columns) == 2 and all(map(is_whole, columns)):
        columns = range(*columns)
    if not isinstance(columns, range):
        raise wrong_type("columns", "a range, or its start and its stop", columns)
    if not (columns.step == 1 and 0 <= columns.start < columns.stop <= alignment.width):
        raise RnaEditorError(f"The columns must be one unbroken stretch of the alignment's {alignment.width}.")
    return columns


def as_newick(tree: str | os.PathLike[str]) -> str:
    if isinstance(tree, str):
        return tree
    if not isinstance(tree, os.PathLike):
        raise wrong_type("guide_tree", "Newick text, or the Path of a file of it", tree)
    attachment = formats.load_path(tree).attachment
    if attachment is None or attachment.newick is None:
        raise RnaEditorError("This is not a tree in Newick format.", source=os.fspath(tree))
    return attachment.newick


def as_databases(databases: PathsLike) -> list[str]:
    """The paths of files that exist, each file once."""
    paths = list(databases) if isinstance(databases, Iterable) and not isinstance(databases, str) else [databases]
    if isinstance(databases, Mapping) or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise wrong_type("databases", "the path of a FASTA file, or several", databases)
    database.check_files(paths)
    return list({os.path.realpath(path): os.fspath(path) for path in paths}.values())


def as_task(progress: Progress | None, cancel: threading.Event | None) -> Task:
    if progress is not None and not callable(progress):
        raise wrong_type("progress", "a function of the share done and the activity", progress)
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise wrong_type("cancel", "a threading.Event", cancel)
    return Task(progress, cancel)


def as_notify(notify: Notify | None) -> Notify:
    """Without a function of the caller's, each sentence is a warning at the caller's line."""
    require_notify(notify)
    return notify or _warn


def _warn(notice: str) -> None:
    frame, level = sys._getframe(1), 2
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rnaeditor."):
        frame, level = frame.f_back, level + 1
    warnings.warn(notice, stacklevel=level)


def is_whole(value: Any) -> TypeGuard[int]:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _sliced(part: slice, count: int, name: str) -> range:
    if part.step == 0 or not all(end is None or is_whole(end) for end in (part.start, part.stop, part.step)):
        raise wrong_type(name, "a slice of whole numbers", part)
    return range(count)[part]


def _row_number(row: Any, alignment: Alignment) -> int:
    if isinstance(row, str):
        return alignment.index(row)
    if not is_whole(row) or not 0 <= row < len(alignment.rows):
        count = len(alignment.rows)
        raise RnaEditorError(f"There is no row {reprlib.repr(row)}: the alignment has {count}, numbered from 0.")
    return int(row)
