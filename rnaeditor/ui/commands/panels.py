"""The panels' entries in the table of actions. Dialogs are imported when they open: the window starts without them."""

from functools import partial
from typing import Protocol

from rnaeditor.ui.actions import Action, is_aligned, is_idle
from rnaeditor.ui.document.analysis_table import REPORT
from rnaeditor.ui.grid.commands.declaring import GridWindow
from rnaeditor.ui.panels.base import PanelWindow
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.reactivity.panel import ReactivityPanel
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel
from rnaeditor.ui.widgets.controls import pick


class _Window(PanelWindow, GridWindow, Protocol):
    """A figure takes its colours from the grid, and the rest from the panels."""


def _export_figure(window: GridWindow) -> None:
    from rnaeditor.ui.figures.dialog import FigureDialog

    FigureDialog(window).open()


def _cluster(window: PanelWindow) -> None:
    from rnaeditor.ui.panels.clusters.dialog import ClusterDialog

    ClusterDialog(window).show()


def _compare_prediction(window: PanelWindow) -> None:
    panel = window.panel(StructurePanel)
    panel.compare.setChecked(True)
    panel.refresh()


def _plot(upper: str, window: PanelWindow) -> None:
    pick(window.panel(DotPlotPanel).above, upper)


def _check(window: PanelWindow) -> None:
    window.panel(SuggestionsPanel).list.setFocus()
    window.current.analyses.force(REPORT)


def _can_cluster(window: PanelWindow) -> bool:
    return is_idle(window) and len(window.current.alignment.rows) > 1


ACTIONS: tuple[Action[_Window], ...] = (
    Action(
        "export_figure",
        "Export figure…",
        "File",
        _export_figure,
        keys=("Ctrl+Shift+E",),
        tip="The alignment, the dot plot, the structure or the tree as SVG, PDF or PNG",
        section=35,
    ),
    Action(
        "compare_prediction",
        "Show the prediction beside SS_cons",
        "Structure",
        _compare_prediction,
        tip="With each pair's probability, to accept whole or helix by helix",
        enabled=is_aligned,
        section=10,
    ),
    Action(
        "show_reactivity",
        "Show the reactivity profile",
        "Structure",
        lambda window: window.panel(ReactivityPanel),
        tip="The probing data of the cursor's row, beside its helices",
        section=55,
    ),
    Action(
        "check",
        "Look for misaligned and suspect rows",
        "Align",
        _check,
        tip="Fit each row to the rest, and list the changes that would gain most",
        enabled=is_aligned,
        section=60,
    ),
    Action(
        "cluster",
        "Cluster sequences…",
        "Align",
        _cluster,
        tip="Sort a mixture into families, by sequence and structure",
        enabled=_can_cluster,
        section=60,
    ),
    *(
        Action(f"dotplot_{upper}", label, "View/Dot plot", partial(_plot, upper), section=70)
        for upper, label in (
            ("row", "Plot the current row"),
            ("overlay", "Overlay the selected rows"),
            ("apart", "Plot the selected rows side by side"),
            ("consensus", "Plot the consensus with mutual information"),
        )
    ),
)
