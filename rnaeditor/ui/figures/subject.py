"""What a figure shows, and how."""

from dataclasses import dataclass, field

from PySide6.QtCore import QRectF

from rnaeditor.api.predicting import Prediction
from rnaeditor.engine.covariation.results import CovariationReport
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.collapsing import Collapsed, CollapseRule
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.helix_colours import HelixColours
from rnaeditor.ui.document.analysis_table import COVARIATION, PREDICTION
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.figures.page import Page
from rnaeditor.ui.panels.dotplot.content import Request
from rnaeditor.ui.widgets.theme import LIGHT, Theme


@dataclass(frozen=True)
class Subject:
    """Each view reads the fields that concern it."""

    view: str
    theme: Theme = LIGHT
    settings: EngineSettings = field(default_factory=EngineSettings)
    page: Page = field(default_factory=Page)
    title: str = ""
    legend: bool = True
    colours: str = "helix"
    # The alignment: these rows and columns alone. The structure: the first of these rows instead of the consensus.
    rows: tuple[int, ...] = ()
    columns: range | None = None
    # One of NUMBERS, and the row that "row" counts by.
    numbers: str = "column"
    reference: int = 0
    # Of helices and motifs.
    names: bool = True

    # The structure.
    style: str = "r2r"
    ranges: bool = True

    # The alignment. Tracks are given by their ids; None stands for the usual ones.
    collapse: CollapseRule | None = None
    tracks: tuple[str, ...] | None = None
    arcs: bool = True

    # The dot plot.
    dots: Request = field(default_factory=Request)
    # The cells to which the panel is zoomed, and the columns that the axes leave out.
    region: QRectF | None = None
    dots_collapsed: Collapsed | None = None

    # What the window has already.
    prediction: Prediction | None = None
    covariation: CovariationReport | None = None
    helix_colours: HelixColours | None = None

    def predicted(self, alignment: Alignment, task: Task) -> Prediction:
        return self.prediction or PREDICTION.compute(alignment, self.settings, task)

    def tested(self, alignment: Alignment, task: Task) -> CovariationReport:
        require_aligned(alignment, "covariation")
        return self.covariation or COVARIATION.compute(alignment, self.settings, task)


def require_aligned(alignment: Alignment, what: str) -> None:
    if not alignment.aligned:
        raise RnaEditorError(f"These sequences are not aligned, so they have no {what}. Align them first.")
