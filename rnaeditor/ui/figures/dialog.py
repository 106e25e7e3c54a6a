"""The dialog that exports a figure, with a preview."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.figures import COLOURS, SUFFIXES, VIEWS
from rnaeditor.ui.figures.drawing import LOWEST_DPI, save_figure
from rnaeditor.ui.figures.rendering import UNITS_PER_INCH, as_image, page_size
from rnaeditor.ui.figures.subjects import Subject, make_pages
from rnaeditor.ui.grid.commands.declaring import GridWindow
from rnaeditor.ui.grid.drawing.schemes import SCHEMES
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import choice, pick
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import plain_label

_VIEW_LABELS = dict(zip(VIEWS, ("Alignment", "Dot plot", "Structure", "Guide tree"), strict=True))
_FORMAT_LABELS = dict(zip(SUFFIXES, ("SVG, to edit", "PDF, to print", "PNG, for slides"), strict=True))
_HINTS = {"dotplot": "As the dot plot panel is set and zoomed.", "structure": "As the structure panel is set."}
_PREVIEW_PIXELS = 1400
_PREVIEW_ROWS = 60


class FigureDialog(QDialog):
    def __init__(self, window: GridWindow, view: str | None = None) -> None:
        super().__init__(window.widget)
        self.setWindowTitle("Export figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, self._document = window, window.current
        self._job: jobs.Job | None = None
        self._ready = False
        self.view = choice(_VIEW_LABELS, "What to draw", self._update)
        self.colours = choice({key: SCHEMES[key].label for key in COLOURS}, "What the colours mean", self._update)
        self.format = choice(_FORMAT_LABELS, "SVG and PDF hold shapes and text, which scale freely", self._show_fields)
        self.selection = QCheckBox("Only the selection")
        self.selection.setEnabled(bool(self._document.selection))
        self.dark = QCheckBox("Dark background")
        self.dpi = QSpinBox(minimum=LOWEST_DPI, maximum=1200, value=300, singleStep=50, suffix=" dpi")
        self.hint = plain_label(muted=True, wrap=True)
        self.preview = _Preview()
        self._form = QFormLayout(verticalSpacing=10)
        for label, field in (
            ("Figure", self.view),
            ("Colour by", self.colours),
            ("", self.selection),
            ("", self.dark),
            ("Format", self.format),
            ("Resolution", self.dpi),
        ):
            self._form.addRow(label, field)
        self._form.addRow(self.hint)
        buttons = button_row(self, "Export…")
        self.export = next(each for each in buttons.buttons() if each.property("primary"))
        upper = QHBoxLayout()
        upper.addLayout(self._form)
        upper.addWidget(self.preview, 1)
        whole = QVBoxLayout(self)
        whole.addLayout(upper)
        whole.addWidget(buttons)
        self.resize(860, 540)
        self._restore(view)
        self.selection.toggled.connect(self._update)
        self.dark.toggled.connect(self._update)
        self.finished.connect(self._stop)
        self._ready = True
        self._update()

    def subject(self) -> Subject:
        document, view = self._document, self.view.currentData()
        subject = Subject(view, theme.DARK if self.dark.isChecked() else theme.LIGHT, document.settings)
        subject = replace(subject, prediction=document.analyses.result(PREDICTION))
        dots, structure = self._window.widget.findChild(DotPlotPanel), self._window.widget.findChild(StructurePanel)
        if view == "dotplot" and dots is not None:
            zoomed = dots.view.region if dots.view is not None and not dots.view.shows_all else None
            request = dots.request(document)
            if request.lower == "consensus" and document.analyses.state(PREDICTION) == "held":
                # The panel has no consensus either, and it would take minutes.
                request = request._replace(lower="information")
            return replace(subject, dots=request, region=zoomed)
        if view == "structure":
            rows = (document.cursor.row,) if structure and structure.letters.currentData() == "row" else ()
            return replace(subject, rows=rows, colours=structure.colours.currentData() if structure else "covariation")
        if view == "alignment" and self.selection.isChecked():
            subject = replace(subject, rows=document.selection.rows, columns=document.selection.extent)
        return replace(subject, colours=self.colours.currentData())

    def _restore(self, view: str | None) -> None:
        settings = self._window.settings
        for box, key in (
            (self.view, view or settings.get("figure_view", VIEWS[0])),
            (self.format, settings.get("figure_format", SUFFIXES[0])),
            (self.colours, self._window.view.state.options.scheme if self._window.view else COLOURS[0]),
        ):
            if box.findData(key) >= 0:
                pick(box, key)

    def _show_fields(self) -> None:
        for field in (self.colours, self.selection):
            self._form.setRowVisible(field, self.view.currentData() == "alignment")
        self._form.setRowVisible(self.dpi, self.format.currentData() == ".png")

    def _update(self) -> None:
        if not self._ready:
            return
        self._stop()
        self._show_fields()
        self.hint.setText(_HINTS.get(self.view.currentData(), ""))
        self.preview.show_notice("Drawing…")
        self.export.setEnabled(True)
        work = partial(_first_page, self._document.shown, self.subject())
        self._job = jobs.run_in_background(work, self._drawn, self, self._failed)

    def _stop(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def _drawn(self, outcome: tuple[QImage, QSizeF | None]) -> None:
        image, size = outcome
        self.preview.show_image(image)
        if size is None:
            self.hint.setText("The preview shows only the beginning.")
        else:
            centimetres = size / UNITS_PER_INCH * 2.54
            self.hint.setText(f"{centimetres.width():.0f} × {centimetres.height():.0f} cm. {self.hint.text()}")

    def _failed(self, error: RnaEditorError) -> None:
        self.preview.show_notice(str(error))
        self.export.setEnabled(False)

    def accept(self) -> None:
        window, suffix, subject = self._window, self.format.currentData(), self.subject()
        name = f"{window.file_stem}-{subject.view}{suffix}"
        path = window.ask_save_path("Export figure", name, f"{suffix[1:].upper()} (*{suffix})")
        if path is None:
            return
        if path.suffix.lower() not in SUFFIXES:
            path = path.with_name(path.name + suffix)
        window.settings.set("figure_view", subject.view)
        window.settings.set("figure_format", suffix)
        work = partial(save_figure, self._document.shown, subject, path, self.dpi.value())
        jobs.start_job("Export figure", work, lambda _: window.tell(f"Wrote {path.name}."), window.widget)
        super().accept()


class _Preview(QWidget):
    def __init__(self) -> None:
        super().__init__(minimumWidth=320, minimumHeight=240)
        self.image: QImage | None = None
        self.notice = ""

    def show_image(self, image: QImage) -> None:
        self.image, self.notice = image, ""
        self.update()

    def show_notice(self, notice: str) -> None:
        self.image, self.notice = None, notice
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, ratio = theme.current(), self.devicePixelRatioF()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.mixed(colours.window, colours.text, 0.08))
            if self.image is None:
                paint_notice(painter, QRectF(self.rect()), self.notice, colours)
                return
            room = self.rect().adjusted(10, 10, -10, -10).size() * ratio
            scaled = self.image.scaled(
                room, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            place = QRectF(0, 0, scaled.width() / ratio, scaled.height() / ratio)
            place.moveCenter(QRectF(self.rect()).center())
            painter.drawImage(place.toRect(), scaled)


def _first_page(alignment: Alignment, subject: Subject, task: Task) -> tuple[QImage, QSizeF | None]:
    """A picture, and the figure's size if the picture shows all of it."""
    rows = subject.rows or tuple(range(len(alignment.rows)))
    cut = subject.view == "alignment" and len(rows) > 2 * _PREVIEW_ROWS
    pages = make_pages(alignment, replace(subject, rows=rows[:_PREVIEW_ROWS]) if cut else subject, task, paged=True)
    size = page_size(pages[0])
    image = as_image(pages[0], subject.theme, min(3, _PREVIEW_PIXELS / max(size.width(), size.height())))
    return image, None if cut or len(pages) > 1 else size
