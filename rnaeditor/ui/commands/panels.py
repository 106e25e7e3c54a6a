"""The panels' entries in the table of actions. Dialogs are imported when they open: the window starts without them."""

from functools import partial
from typing import TYPE_CHECKING

from rnaeditor.ui.actions import Action, is_idle
from rnaeditor.ui.widgets.controls import pick

if TYPE_CHECKING:
    from rnaeditor.ui.window.main_window import MainWindow


def _export_figure(window: "MainWindow") -> None:
    from rnaeditor.ui.figures.dialog import FigureDialog

    FigureDialog(window).open()


def _cluster(window: "MainWindow") -> None:
    from rnaeditor.ui.panels.clusters.dialog import ClusterDialog

    ClusterDialog(window).show()


def _compare_prediction(window: "MainWindow") -> None:
    panel = window.panel("structure")
    panel.compare.setChecked(True)
    panel.refresh()


def _plot(upper: str, window: "MainWindow") -> None:
    pick(window.panel("dotplot").above, upper)


def _check(window: "MainWindow") -> None:
    window.panel("suggestions").list.setFocus()
    window.current.analysis.insist("report")


def _can_cluster(window: "MainWindow") -> bool:
    return is_idle(window) and len(window.current.alignment.rows) > 1


def _is_aligned(window: "MainWindow") -> bool:
    return window.document is not None and window.document.alignment.aligned


ACTIONS = (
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
        enabled=_is_aligned,
        section=10,
    ),
    Action(
        "check",
        "Look for misaligned and suspect rows",
        "Align",
        _check,
        tip="Fit each row to the rest, and list the changes that would gain most",
        enabled=_is_aligned,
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
