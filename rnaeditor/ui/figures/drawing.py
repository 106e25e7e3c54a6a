"""Writes a figure to a file, with or without a window."""

import os
import sys
import threading
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from PySide6.QtGui import QFontDatabase, QGuiApplication

from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.formats import write_atomically
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures import COLOURS, SUFFIXES, VIEWS
from rnaeditor.ui.figures.rendering import render
from rnaeditor.ui.figures.subjects import Subject, make_pages
from rnaeditor.ui.panels.dotplot.content import Request
from rnaeditor.ui.widgets.theme import DARK, LIGHT

LOWEST_DPI = 30


def draw(
    alignment: Alignment,
    view: str,
    path: str | os.PathLike[str],
    *,
    rows: Sequence[str] = (),
    colours: str | None = None,
    dark: bool = False,
    dpi: int = 300,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> None:
    """The path's suffix chooses the format. By default an alignment is coloured by helix, a structure by covariation.

    With `rows`, an alignment has those rows alone, a dot plot overlays them above the consensus, and a structure has
    that one row's bases.
    """
    colours = colours or ("covariation" if view == "structure" else "helix")
    if view not in VIEWS:
        raise RnaEditorError(f"There is no view named {view!r}. Choose from: {', '.join(VIEWS)}.")
    if colours not in (known := COLOURS[:2] if view == "structure" else COLOURS):
        raise RnaEditorError(f"The {view} cannot be coloured by {colours}. Choose from: {', '.join(known)}.")
    if dpi < LOWEST_DPI:
        raise RnaEditorError(f"The resolution must be at least {LOWEST_DPI} dpi.")
    if view == "structure" and len(rows) > 1:
        raise RnaEditorError("A structure is drawn with the bases of one row only.")
    if view == "tree" and rows:
        raise RnaEditorError("The tree is drawn for all rows.")
    numbers = tuple(alignment.index(name) for name in dict.fromkeys(rows))
    dots = Request(numbers, "consensus", by_residue=not alignment.aligned) if numbers else Request()
    if colours == "covariation":
        dots = dots._replace(lower="covariation")
    _start_qt()
    subject = Subject(view, DARK if dark else LIGHT, colours=colours, rows=numbers, dots=dots)
    save_figure(alignment, subject, Path(path), dpi, Task(progress, cancel))


def save_figure(alignment: Alignment, subject: Subject, path: Path, dpi: int, task: Task) -> None:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise RnaEditorError(
            f"A figure's name must end in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}.", source=str(path)
        )
    if not (alignment.rows and alignment.width):
        raise RnaEditorError("The alignment is empty, so there is nothing to draw.")
    pages = make_pages(alignment, subject, task, paged=suffix == ".pdf")
    write_atomically(path, render(pages, suffix, subject.theme, dpi, task))


@cache
def _start_qt() -> object:
    """Fonts need an application, which the cache keeps alive. It must not look for a display."""
    # Only on Linux and its kin is there ever no display; elsewhere the offscreen platform finds no fonts.
    platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
    application = QGuiApplication.instance() or QGuiApplication(["rnaeditor", *platform])
    if not QFontDatabase.families():
        raise RnaEditorError("No font is installed, so a figure would have no letters. Install one, such as DejaVu.")
    return application
