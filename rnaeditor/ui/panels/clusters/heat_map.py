"""The similarity of every two rows, ordered so that each cluster is a block on the diagonal."""

from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QLinearGradient, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from rnaeditor.ui.panels.readout import Readout
from rnaeditor.ui.panels.shapes import paint_centred, paint_notice
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.paint_cache import Memo, Same

if TYPE_CHECKING:
    from rnaeditor.api.clustering import Clustering

_NAMES_FROM = 9
_NAMES_WIDTH, _STRIP, _SCALE_HEIGHT = 150, 9, 36
_MOST_PIXELS_A_SIDE = 1000


class HeatMap(QWidget):
    # A row's number, or -1.
    pointed = Signal(int)
    clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__(mouseTracking=True, minimumWidth=300, minimumHeight=260)
        self.clustering: Clustering | None = None
        self.notice = ""
        self.readout = Readout(self, lambda: self.scale_area)
        self._image: Memo[QImage] = Memo()

    def show_clustering(self, clustering: "Clustering | None", notice: str = "") -> None:
        self.clustering, self.notice = clustering, notice
        self.update()

    @property
    def frame(self) -> QRectF:
        count = 1 if self.clustering is None else len(self.clustering.order)
        height, width = self.height() - _SCALE_HEIGHT - 8, self.width() - _STRIP - 20
        names = _NAMES_WIDTH if min(height, width - _NAMES_WIDTH) >= _NAMES_FROM * count else 0
        side = min(height, width - names)
        return QRectF((self.width() - side + names + _STRIP) // 2, 8 + (height - side) // 2, side, side)

    @property
    def scale_area(self) -> QRectF:
        """The strip below the map, which holds the colour scale."""
        return QRectF(0, self.frame.bottom(), self.width(), _SCALE_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours.base)
            if self.clustering is None:
                paint_notice(painter, QRectF(self.rect()), self.notice, colours)
                return
            image = self._image.get((Same(self.clustering), colours), partial(_similarity_image, self.clustering))
            painter.drawImage(self.frame, image)
            painter.setPen(colours.border)
            painter.drawRect(self.frame)
            self._paint_clusters(painter, self.clustering)
            self._paint_names(painter, self.clustering)
            self._paint_scale(painter, self.clustering.cutoff)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        rows = self._rows_at(event.position())
        self.pointed.emit(rows[0] if rows else -1)
        text = ""
        if rows and self.clustering is not None:
            first, second = (self.clustering.names[row] for row in rows)
            text = f"{first} and {second}: similarity {self.clustering.similarity[rows]:.2f}"
        self.readout.say(text, event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if rows := self._rows_at(event.position()):
            self.clicked.emit(rows[0])

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.say("")
        self.pointed.emit(-1)

    def _rows_at(self, position: QPointF) -> tuple[int, int] | None:
        if self.clustering is None:
            return None
        share, order = (position - self.frame.topLeft()) / self.frame.width(), self.clustering.order
        if not (0 <= share.x() < 1 and 0 <= share.y() < 1):
            return None
        return order[int(share.y() * len(order))], order[int(share.x() * len(order))]

    def _paint_clusters(self, painter: QPainter, clustering: "Clustering") -> None:
        frame, start = self.frame, 0.0
        for label, members in groupby(clustering.labels[row] for row in clustering.order):
            side = len(list(members)) * frame.width() / len(clustering.order)
            if label is not None:
                colour = cluster_colour(label)
                painter.fillRect(QRectF(frame.left() - _STRIP - 3, frame.top() + start, _STRIP, side - 1), colour)
                painter.setPen(QPen(colour, 2))
                painter.drawRect(QRectF(frame.left() + start, frame.top() + start, side, side))
            start += side

    def _paint_names(self, painter: QPainter, clustering: "Clustering") -> None:
        frame = self.frame
        cell = frame.height() / len(clustering.order)
        if cell < _NAMES_FROM or frame.left() < _NAMES_WIDTH:
            return
        painter.setFont(theme.label_font(int(min(12, cell))))
        for line, row in enumerate(clustering.order):
            place = QRectF(4, frame.top() + line * cell, frame.left() - _STRIP - 12, cell)
            name = painter.fontMetrics().elidedText(
                clustering.names[row], Qt.TextElideMode.ElideMiddle, int(place.width())
            )
            painter.setPen(theme.current().muted if clustering.labels[row] is None else theme.current().text)
            painter.drawText(
                place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, name
            )

    def _paint_scale(self, painter: QPainter, cutoff: float) -> None:
        bar = QRectF(self.frame.center().x() - 100, self.frame.bottom() + 10, 200, 8)
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        for stop in (0, 0.5, 1):
            gradient.setColorAt(stop, _shade(stop))
        painter.setPen(theme.current().border)
        painter.setBrush(gradient)
        painter.drawRect(bar)
        x = bar.left() + cutoff * bar.width()
        painter.fillRect(QRectF(x - 1, bar.top() - 3, 2, 14), theme.current().warning)
        painter.setFont(theme.label_font(11))
        painter.setPen(theme.current().muted)
        paint_centred(painter, bar.left() - 9, bar.center().y(), "0")
        paint_centred(painter, bar.right() + 9, bar.center().y(), "1")
        paint_centred(painter, bar.center().x(), bar.bottom() + 10, "similarity, and the cutoff")


def cluster_colour(label: int) -> QColor:
    return theme.current().helix(label - 1)


def _similarity_image(clustering: "Clustering") -> QImage:
    order = np.array(clustering.order[:: -(-len(clustering.order) // _MOST_PIXELS_A_SIDE)])
    levels = (255 * clustering.similarity[np.ix_(order, order)].clip(0, 1)).astype(np.uint8, order="C")
    image = QImage(levels.data, len(order), len(order), len(order), QImage.Format.Format_Indexed8).copy()
    image.setColorTable([_shade(level / 255).rgb() for level in range(256)])
    return image


def _shade(similarity: float) -> QColor:
    colours = theme.current()
    middle = theme.mixed(colours.accent, colours.muted, 0.45)
    if similarity < 0.5:
        return theme.mixed(colours.base, middle, 2 * similarity)
    return theme.mixed(middle, colours.text, 2 * similarity - 1)
