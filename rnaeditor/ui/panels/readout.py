"""The text that says what the mouse is over in a plot."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtWidgets import QLabel, QWidget

from rnaeditor.ui.widgets import theme

# The text goes to the top when the mouse comes this near to it.
_MOUSE_CLEARANCE = 24


class Readout(QLabel):
    """Lies over a corner of a plot, clear of the mouse and of the legend, whose place `legend_area` gives."""

    def __init__(self, plot: QWidget, legend_area: Callable[[], QRectF] = QRectF) -> None:
        super().__init__(plot, textFormat=Qt.TextFormat.PlainText, margin=4)
        self.setAutoFillBackground(True)
        self.setFrameShape(QLabel.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFont(theme.label_font(11))
        self._plot, self._legend_area = plot, legend_area
        self.hide()

    def say(self, text: str, mouse: QPointF | None = None) -> None:
        """An empty text hides it. Without a mouse position it goes to the bottom, where a plot has no numbers."""
        room = self._room()
        self.setText(text)
        self.setVisible(bool(text))
        self.setWordWrap(False)
        width = min(self.sizeHint().width(), room.width())
        self.setWordWrap(width < self.sizeHint().width())
        height = self.heightForWidth(width) if self.wordWrap() else self.sizeHint().height()
        bottom = room.height() - height
        self.setGeometry(0, 0 if mouse is not None and mouse.y() > bottom - _MOUSE_CLEARANCE else bottom, width, height)

    def _room(self) -> QRect:
        """The part of the plot's widget that is left of the legend, or above it."""
        whole, legend = self._plot.rect(), self._legend_area().toAlignedRect()
        if legend.isEmpty():
            return whole
        if legend.left() > whole.width() / 4:
            return QRect(0, 0, legend.left(), whole.height())
        return QRect(0, 0, whole.width(), legend.top())
