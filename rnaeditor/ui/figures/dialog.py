"""The dialog that exports a figure, with a preview."""

from functools import partial

from PySide6.QtCore import QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures import SUFFIXES
from rnaeditor.ui.figures.drawing import save_figure
from rnaeditor.ui.figures.fields import Fields
from rnaeditor.ui.figures.page import UNITS_PER_CM
from rnaeditor.ui.figures.pages import make_pages
from rnaeditor.ui.figures.rendering import as_image, page_size
from rnaeditor.ui.figures.subject import Subject
from rnaeditor.ui.grid.commands.declaring import GridWindow
from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import plain_label

_PREVIEW_PIXELS = 1600
# So that typing a title does not draw the figure for every letter.
_WAIT_MILLISECONDS = 120


class FigureDialog(QDialog):
    def __init__(self, window: GridWindow, view: str | None = None) -> None:
        super().__init__(window.widget)
        self.setWindowTitle("Export figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, self._document = window, window.current
        self._job: jobs.Job | None = None
        self.fields = Fields(window, view)
        self.fields.setFixedWidth(370)
        self.hint = plain_label(muted=True, wrap=True)
        self.preview = _Preview()
        buttons = button_row(self, "Export…")
        self.export = next(each for each in buttons.buttons() if each.property("primary"))
        side, whole = QVBoxLayout(), QHBoxLayout(self)
        side.addWidget(self.fields)
        side.addWidget(self.hint)
        side.addStretch()
        side.addWidget(buttons)
        whole.addLayout(side)
        whole.addWidget(self.preview, 1)
        whole.setSpacing(12)
        self.resize(1020, 660)
        self._pause = QTimer(self, singleShot=True, interval=_WAIT_MILLISECONDS)
        self._pause.timeout.connect(self._draw)
        self.fields.on_change = self._changed
        self.finished.connect(self._stop)
        self._changed()

    def _changed(self) -> None:
        self._stop()
        self.hint.setText("")
        self.preview.show_notice("Drawing…")
        self.export.setEnabled(True)
        self._pause.start()

    def _draw(self) -> None:
        work = partial(_page, self._document.shown, self.fields.subject(), self.fields.page_number.value() or 1)
        self._job = jobs.run_in_background(work, self._drawn, self, self._failed)

    def _stop(self) -> None:
        self._pause.stop()
        if self._job is not None:
            self._job.cancel()

    def _drawn(self, outcome: tuple[QImage, QSizeF, int]) -> None:
        image, size, pages = outcome
        self.preview.show_image(image)
        said = f"{size.width() / UNITS_PER_CM:.1f} × {size.height() / UNITS_PER_CM:.1f} cm."
        if pages > 1 and not self.fields.page_number.value():
            said = f"The first of {pages} pages, {said} SVG and PNG have them all on one sheet."
        if self.fields.view.currentData() == "dotplot":
            said += " As the dot plot panel is set and zoomed."
        self.hint.setText(said)
        self.fields.set_page_count(pages)

    def _failed(self, error: RnaEditorError) -> None:
        self.preview.show_notice(str(error))
        self.export.setEnabled(False)

    def accept(self) -> None:
        window, suffix, subject = self._window, self.fields.format.currentData(), self.fields.subject()
        name = f"{window.file_stem}-{subject.view}{suffix}"
        path = window.ask_save_path("Export figure", name, f"{suffix[1:].upper()} (*{suffix})")
        if path is None:
            return
        if path.suffix.lower() not in SUFFIXES:
            path = path.with_name(path.name + suffix)
        self.fields.remember()
        dpi, page = self.fields.dpi.value(), self.fields.page_number.value() or None
        work = partial(save_figure, self._document.shown, subject, path, dpi, page=page)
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


def _page(alignment: Alignment, subject: Subject, number: int, task: Task) -> tuple[QImage, QSizeF, int]:
    """The picture and the size of this page or of the last, and the number of pages."""
    pages = make_pages(alignment, subject, task)
    page = pages[min(number, len(pages)) - 1]
    size = page_size(page)
    return as_image(page, subject.theme, min(4, _PREVIEW_PIXELS / max(size.width(), size.height()))), size, len(pages)
