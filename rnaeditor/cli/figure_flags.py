"""The flags of `rnaeditor draw`, and the arguments that they become."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from typing import Any

from rnaeditor.cli import inputs
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.collapsing import USUAL_GAP_SHARE
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures import COLLAPSES, COLOURS, LOWER_TRIANGLES, NUMBERS, STRUCTURE_COLOURS, STYLES, page

# Those that `draw` takes as they are.
_PLAIN = (
    "colours", "dark", "dpi", "width", "height", "font_size", "page", "title", "legend", "numbers", "names", "style",
    "ranges", "flips", "turns", "reset_stems", "collapse", "gap_share", "arcs", "lower", "side_by_side",
)  # fmt: skip


def add_figure_flags(parser: ArgumentParser) -> None:
    help = f"for the alignment: {', '.join(COLOURS)}; for the structure: {', '.join(STRUCTURE_COLOURS)}"
    help += " (default: the first of each)"
    parser.add_argument(
        "--colours", choices=list(dict.fromkeys(COLOURS + STRUCTURE_COLOURS)), metavar="SCHEME", help=help
    )
    parser.add_argument("--columns", metavar="FROM-TO", help="only these columns of the alignment or the dot plot")
    help = "which columns to collapse: those that RF leaves out (reference), gappy ones (gaps), empty ones, or none"
    help += " (default: auto, which collapses insert columns if there are many)"
    parser.add_argument("--collapse", choices=COLLAPSES, help=help)
    help = f"the least share of gaps for --collapse gaps (default: {USUAL_GAP_SHARE})"
    parser.add_argument("--gap-share", type=float, metavar="SHARE", help=help)
    help = "number by consensus position (the structure's default), by column (the alignment's), by a row, or not"
    parser.add_argument("--numbers", choices=NUMBERS, help=help)
    parser.add_argument("--reference", metavar="ROW", help="number by the residues of this row")
    parser.add_argument("--title", default="", metavar="TEXT", help="a heading above the figure")
    parser.add_argument("--no-names", dest="names", action="store_false", help="leave out helix and motif names")
    parser.add_argument("--no-legend", dest="legend", action="store_false", help="leave out the legend")
    parser.add_argument("--dark", action="store_true", help="draw on a dark background")

    add = parser.add_argument_group("size").add_argument
    help = f"such as 85mm, 12cm or 7in; column is {page.COLUMN_WIDTH:g} cm and page {page.PAGE_WIDTH:g} cm"
    help += " (default: up to a page)"
    add("--width", type=partial(_length, column=page.COLUMN_WIDTH, page=page.PAGE_WIDTH), metavar="LENGTH", help=help)
    help = f"the greatest height of a page (default: {page.PAGE_HEIGHT:g} cm)"
    add("--height", type=partial(_length, page=page.PAGE_HEIGHT), default=page.PAGE_HEIGHT, metavar="LENGTH", help=help)
    help = f"in points (default: {page.FONT_SIZE:g})"
    add("--font-size", type=float, default=page.FONT_SIZE, metavar="PT", help=help)
    add("--page", type=int, metavar="N", help="only this page of a long alignment or tree")

    add = parser.add_argument_group("the structure").add_argument
    add("--style", choices=STYLES, help="R2R's conservation symbols (the default), or the commonest bases")
    add(
        "--no-ranges",
        dest="ranges",
        action="store_false",
        help="draw every position, and no line for a variable length",
    )
    help = "turn a helix, given by its name or a column, clockwise by a multiple of 45 degrees; may be repeated"
    add("--turn", dest="turns", type=_turn, action="append", default=[], metavar="HELIX=DEGREES", help=help)
    help = "flip a helix below the baseline, or into its loop; may be repeated"
    add("--flip", dest="flips", action="append", default=[], metavar="HELIX", help=help)
    add("--reset-stems", action="store_true", help="ignore the turns that the file holds")

    add = parser.add_argument_group("the alignment").add_argument
    add("--tracks", metavar="A,B", help="the tracks below the rows, by their labels, or all, or none")
    add("--no-arcs", dest="arcs", action="store_false", help="leave out the arcs above the rows")

    group = parser.add_argument_group("the dot plot")
    lower = group.add_mutually_exclusive_group()
    lower.add_argument("--lower", choices=LOWER_TRIANGLES, help="what lies below the diagonal")
    lower.add_argument("--lower-row", metavar="ROW", help="this row's pairs below the diagonal")
    group.add_argument("--side-by-side", action="store_true", help="a plot for each of --rows, and not one overlay")


def figure_arguments(alignment: Alignment, options: Namespace) -> dict[str, Any]:
    arguments = {name: getattr(options, name) for name in _PLAIN}
    arguments["rows"] = inputs.row_names(alignment, options.rows)
    if options.columns is not None:
        arguments["columns"] = inputs.span(options.columns, alignment.width, "columns")
    for name in ("reference", "lower_row"):
        if (word := getattr(options, name)) is not None:
            names = inputs.row_names(alignment, [word])
            if len(names) != 1:
                raise RnaEditorError(f"--{name.replace('_', '-')} takes one row.")
            arguments[name] = names[0]
    if options.tracks is not None:
        arguments["tracks"] = [word.strip() for word in options.tracks.split(",")]
    return arguments


def _length(text: str, **named: float) -> float:
    try:
        return page.centimetres(text, **named)
    except RnaEditorError as error:
        raise ArgumentTypeError(str(error)) from None


def _turn(text: str) -> tuple[str, int]:
    helix, _, degrees = text.rpartition("=")
    if not helix or not degrees.removeprefix("-").isdecimal():
        raise ArgumentTypeError(f"a helix and an angle are needed, as in P2=45 or 120=-90, not {text!r}")
    return helix, int(degrees)
