"""Writes a figure to a file, with or without a window."""

import os
import sys
import threading
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import cast

from PySide6.QtGui import QFontDatabase, QGuiApplication

from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.formats import write_atomically
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.collapsing import USUAL_GAP_SHARE, Collapsed, insert_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.stem_turns import without_turns
from rnaeditor.ui.figures import (
    COLLAPSES,
    COLOURS,
    LOWER_TRIANGLES,
    NUMBERS,
    STRUCTURE_COLOURS,
    STYLES,
    SUFFIXES,
    VIEWS,
)
from rnaeditor.ui.figures.alignment import collapse_rule, track_ids
from rnaeditor.ui.figures.page import FONT_SIZE, PAGE_HEIGHT, Page
from rnaeditor.ui.figures.pages import make_pages, make_sheet
from rnaeditor.ui.figures.rendering import render
from rnaeditor.ui.figures.subject import Subject
from rnaeditor.ui.figures.turns import with_turns
from rnaeditor.ui.panels.dotplot.content import Lower, Request
from rnaeditor.ui.widgets.theme import DARK, LIGHT

LOWEST_DPI = 30


def draw(
    alignment: Alignment,
    view: str,
    path: str | os.PathLike[str],
    *,
    rows: Sequence[str] = (),
    columns: range | None = None,
    colours: str | None = None,
    numbers: str | None = None,
    reference: str | None = None,
    title: str = "",
    names: bool = True,
    legend: bool = True,
    dark: bool = False,
    width: float | None = None,
    height: float = PAGE_HEIGHT,
    font_size: float = FONT_SIZE,
    page: int | None = None,
    dpi: int = 300,
    style: str | None = None,
    ranges: bool = True,
    turns: Sequence[tuple[str, int]] = (),
    flips: Sequence[str] = (),
    reset_stems: bool = False,
    collapse: str | None = None,
    gap_share: float | None = None,
    tracks: Sequence[str] | None = None,
    arcs: bool = True,
    lower: str | None = None,
    lower_row: str | None = None,
    side_by_side: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> None:
    """The path's suffix chooses the format. The arguments are the flags of `rnaeditor draw`, with lengths in cm.

    With `rows`, an alignment has those rows alone, a dot plot overlays them above the consensus, and a structure has
    that one row's bases.
    """
    if view not in VIEWS:
        raise RnaEditorError(f"There is no view named {view!r}. Choose from: {', '.join(VIEWS)}.")
    schemes = STRUCTURE_COLOURS if view == "structure" else COLOURS
    colours = colours or schemes[0]
    if colours not in schemes:
        raise RnaEditorError(f"The {view} cannot be coloured by {colours}. Choose from: {', '.join(schemes)}.")
    _require_view(view, ("alignment", "dotplot", "structure"), {"a choice of rows": rows})
    _require_view(view, ("alignment", "dotplot", "structure"), {"a choice of numbers": numbers})
    _require_view(view, ("alignment", "dotplot"), {"a choice of columns": columns, "columns to collapse": collapse})
    _require_view(view, ("alignment", "structure"), {"a reference row": reference})
    _require_view(view, ("structure",), {"a style": style, "stems to turn": turns or flips})
    _require_view(view, ("alignment",), {"tracks": tracks})
    _require_view(view, ("dotplot",), {"a lower triangle": lower or lower_row, "plots side by side": side_by_side})
    for choice, known in ((numbers, NUMBERS), (style, STYLES), (collapse, COLLAPSES), (lower, LOWER_TRIANGLES)):
        if choice is not None and choice not in known:
            raise RnaEditorError(f"There is no choice named {choice!r}. Choose from: {', '.join(known)}.")
    if dpi < LOWEST_DPI:
        raise RnaEditorError(f"The resolution must be at least {LOWEST_DPI} dpi.")
    if view == "structure" and len(rows) > 1:
        raise RnaEditorError("A structure is drawn with the bases of one row only.")
    if reference is not None and numbers not in (None, "row"):
        raise RnaEditorError(f"A reference row gives the numbers, so they cannot be by {numbers} too.")
    if numbers == "row" and reference is None and not rows:
        raise RnaEditorError("Numbers by a row need a reference row.")
    if view == "dotplot" and numbers not in (None, "column", "row"):
        raise RnaEditorError("A dot plot is numbered by column or by row.")
    if gap_share is not None and (collapse != "gaps" or not 0 < gap_share <= 1):
        raise RnaEditorError("A share of gaps is above 0 and at most 1, and is for collapsing by gaps.")
    rule = collapse_rule(alignment, collapse or "auto", gap_share or USUAL_GAP_SHARE)
    below = alignment.index(lower_row) if lower_row else lower or ("covariation" if colours == "covariation" else None)
    chosen = tuple(alignment.index(name) for name in dict.fromkeys(rows))
    task = Task(progress, cancel)
    _start_qt()
    subject = Subject(
        view,
        DARK if dark else LIGHT,
        page=Page(width, height, font_size),
        title=title,
        legend=legend,
        colours=colours,
        rows=chosen,
        columns=columns,
        numbers=numbers or ("row" if reference is not None else "position" if view == "structure" else "column"),
        reference=alignment.index(reference) if reference is not None else next(iter(chosen), 0),
        names=names,
        style=style or STYLES[0],
        ranges=ranges,
        collapse=rule,
        tracks=None if tracks is None else track_ids(alignment, tracks),
        arcs=arcs,
        dots=_dots(chosen, below, side_by_side, by_residue=numbers == "row" or not alignment.aligned),
        dots_collapsed=Collapsed(insert_columns(alignment, rule)) if rule and view == "dotplot" else None,
    )
    has_ranges = ranges and subject.style == "r2r" and not rows
    alignment = with_turns(
        without_turns(alignment) if reset_stems else alignment, turns, flips, task, ranges=has_ranges
    )
    save_figure(alignment, subject, Path(path), dpi, task, page)


def save_figure(
    alignment: Alignment, subject: Subject, path: Path, dpi: int, task: Task, page: int | None = None
) -> None:
    """All pages, or the one of this number, counted from 1."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise RnaEditorError(
            f"A figure's name must end in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}.", source=str(path)
        )
    if page is None and suffix != ".pdf":
        pages = [make_sheet(alignment, subject, task)]
    else:
        pages = make_pages(alignment, subject, task)
    if page is not None:
        if not 1 <= page <= len(pages):
            raise RnaEditorError(f"There is no page {page}: the figure has {len(pages)}.")
        pages = [pages[page - 1]]
    write_atomically(path, render(pages, suffix, subject.theme, dpi, task))


def _require_view(view: str, views: Sequence[str], asked: Mapping[str, object]) -> None:
    for what, value in asked.items():
        if value and view not in views:
            raise RnaEditorError(f"The {view} view does not have {what}. That is for: {', '.join(views)}.")


def _dots(rows: tuple[int, ...], lower: str | int | None, side_by_side: bool, *, by_residue: bool) -> Request:
    if lower is None:
        lower = "consensus" if rows else "information"
    return Request(rows, cast(Lower, lower), side_by_side and bool(rows), by_residue and bool(rows))


@cache
def _start_qt() -> object:
    """Fonts need an application, which the cache keeps alive. It must not look for a display."""
    # Only on Linux and its kin is there ever no display; elsewhere the offscreen platform finds no fonts.
    platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
    application = QGuiApplication.instance() or QGuiApplication(["rnaeditor", *platform])
    if not QFontDatabase.families():
        raise RnaEditorError("No font is installed, so a figure would have no letters. Install one, such as DejaVu.")
    return application
