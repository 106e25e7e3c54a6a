"""The View menu: colours, zoom, and which parts of the grid are shown."""

from functools import partial

from rnaeditor.ui.document.analysis_table import CONFIDENCE
from rnaeditor.ui.grid.commands.declaring import Section, option_is
from rnaeditor.ui.grid.drawing.schemes import SCHEMES
from rnaeditor.ui.grid.options import CELL_SIZES, NORMAL_ZOOM
from rnaeditor.ui.grid.view import AlignmentView


def _colour(view: AlignmentView, scheme: str) -> None:
    view.state.configure(scheme=scheme)
    if scheme == "confidence" and view.document.analyses.state(CONFIDENCE) == "held":
        view.document.message.emit("Confidence takes a while for so many residues. Click the legend to compute it.")


def _zoom(view: AlignmentView, steps: int) -> None:
    view.zoom(view.state.options.zoom + steps)


def _fit(view: AlignmentView) -> None:
    room = view.pane.canvas.width() / view.document.display.collapsed.slot_count
    view.zoom(max((level for level, (width, _) in enumerate(CELL_SIZES) if width <= room), default=1))


_colours = Section("View/Colour by", 10, edits=False)
_zooming, _parts = Section("View", 20, edits=False, anywhere=True), Section("View", 30, edits=False, anywhere=True)

ACTIONS = (
    *(
        _colours(
            f"colour_{name}",
            scheme.label,
            partial(_colour, scheme=name),
            str(number),
            tip=scheme.tip,
            checked=option_is("scheme", name),
        )
        for number, (name, scheme) in enumerate(SCHEMES.items(), 1)
    ),
    _zooming("zoom_in", "Zoom in", partial(_zoom, steps=1), "Ctrl++", "Ctrl+="),
    _zooming("zoom_out", "Zoom out", partial(_zoom, steps=-1), "Ctrl+-"),
    _zooming("zoom_normal", "Normal size", lambda view: view.zoom(NORMAL_ZOOM), "Ctrl+0"),
    _zooming("zoom_fit", "Fit the width", _fit, "Ctrl+9"),
    _parts.switch("split_view", "Split view", "split", "Ctrl+\\", "F6", tip="Shows both sides of the cursor's helix"),
    _parts.switch("show_tree", "Guide tree", "tree"),
    _parts.switch("show_arcs", "Arcs", "arcs"),
    _parts.switch("show_prediction", "Prediction track", "prediction", tip="The predicted pairs below SS_cons"),
    _parts.switch("show_statistics", "Column statistics", "statistics", tip="Consensus, conservation and pairing"),
    _parts.switch("show_row_annotation", "Rows' annotation", "row_annotation", tip="#=GR lines, such as SS and PP"),
    _parts.switch("show_overview", "Overview", "overview"),
)
