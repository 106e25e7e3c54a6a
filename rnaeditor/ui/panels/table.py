"""The table of panels. The docks, their first layout and their entries in the View menu are made from it."""

from typing import Literal, NamedTuple

from PySide6.QtWidgets import QWidget

from rnaeditor.ui.panels.covariation.panel import CovariationPanel
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.hits.panel import HitsPanel
from rnaeditor.ui.panels.parameters import ParameterPanel
from rnaeditor.ui.panels.reactivity.panel import ReactivityPanel
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel


class PanelEntry(NamedTuple):
    # Saved layouts know the dock by it, so it never changes.
    id: str
    title: str
    # Made without arguments. A `Panel` is given the document in front.
    widget: type[QWidget]
    # The panels on the right share its height. Those at the bottom share its width.
    area: Literal["right", "bottom"]
    key: str
    # The id of an earlier panel, if this one is to be a tab behind it.
    behind: str | None = None


PANELS = [
    PanelEntry("dotplot", "Dot plot", DotPlotPanel, "right", "Alt+1"),
    PanelEntry("structure", "Consensus structure", StructurePanel, "right", "Alt+2"),
    PanelEntry("parameters", "Parameters", ParameterPanel, "bottom", "Alt+4"),
    PanelEntry("suggestions", "Suggestions", SuggestionsPanel, "bottom", "Alt+3", behind="parameters"),
    PanelEntry("covariation", "Covariation", CovariationPanel, "bottom", "Alt+5", behind="parameters"),
    PanelEntry("reactivity", "Reactivity", ReactivityPanel, "bottom", "Alt+6", behind="parameters"),
    PanelEntry("hits", "Hits", HitsPanel, "bottom", "Alt+7", behind="parameters"),
]
