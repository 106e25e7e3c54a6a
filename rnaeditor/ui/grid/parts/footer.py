"""Below the cells: the tracks, on which pairs are drawn by dragging, and their labels."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent

from rnaeditor.model.edits.pairing import add_pairs
from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.document.pair_edits import helix_through
from rnaeditor.ui.document.selection import Cell, Hover, Selection, single
from rnaeditor.ui.grid.drawing.atlas import atlas_for
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.markers import draw_slots, paint_hidden_symbols, paint_stripes
from rnaeditor.ui.grid.input.scrolling import ColumnScroll, EdgeScroll, Wheel
from rnaeditor.ui.grid.parts.surface import ColumnSurface, Surface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.grid.tracks import (
    PREDICTION_TRACK,
    STRUCTURE_TRACK,
    TRACK_HEIGHT,
    TRACKS,
    Bars,
    TrackInputs,
    TrackType,
    paint_bars,
)
from rnaeditor.ui.widgets.theme import label_font, translucent

# The rule between the cells and the tracks, and the space below it.
FOOTER_MARGIN = 3

_OUTDATED_OPACITY = 0.3


class _TrackList(Surface):
    """If there is no room for all the tracks, the wheel scrolls them."""

    _wheel: Wheel | None = None

    def room(self) -> int:
        return (self.height() - FOOTER_MARGIN) // TRACK_HEIGHT

    def first_track(self) -> int:
        return max(min(self.state.first_track, len(self.state.tracks) - self.room()), 0)

    def placed_tracks(self) -> list[tuple[int, TrackType]]:
        """Those in view, each with its top."""
        shown = self.state.tracks[self.first_track() :][: self.room()]
        return [(FOOTER_MARGIN + place * TRACK_HEIGHT, track) for place, track in enumerate(shown)]

    def tip_at(self, point: QPointF) -> str:
        track = self.track_at(point)
        return "" if track is None else track.tooltip

    def wheelEvent(self, event: QWheelEvent) -> None:
        if len(self.state.tracks) <= self.room() or event.modifiers() or not event.angleDelta().y():
            event.ignore()
            return
        self._wheel = self._wheel or Wheel()
        self.state.scroll_to(self.state.top, self.first_track() + self._wheel.notches(event))

    def choose_line(self, point: QPointF) -> bool:
        """Makes the #=GC line here the one that is edited next. False if the track shows none."""
        track = self.track_at(point)
        self.state.column_line = track.tag if track else ""
        return bool(self.state.column_line)

    def track_at(self, point: QPointF) -> TrackType | None:
        return next((track for top, track in self.placed_tracks() if point.y() < top + TRACK_HEIGHT), None)


class TrackLabels(_TrackList):
    def __init__(self, state: GridState) -> None:
        super().__init__(state, "Track names")
        state.scrolled.connect(self.update)

    def draw(self, painter: QPainter) -> None:
        theme = self.state.colouring.theme
        painter.fillRect(self.rect(), theme.panel)
        painter.fillRect(QRectF(0, 0, self.width(), 1), theme.border)
        painter.setFont(label_font(11))
        for top, track in self.placed_tracks():
            painter.setPen(theme.text if track is STRUCTURE_TRACK else theme.muted)
            label = painter.fontMetrics().elidedText(track.label, Qt.TextElideMode.ElideMiddle, self.width() - 20)
            place = QRectF(0, top, self.width() - 8, TRACK_HEIGHT)
            painter.drawText(place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, label)
        if (count := len(self.state.tracks)) > self.room():
            step = (self.height() - 2 * FOOTER_MARGIN) / count
            painter.fillRect(QRectF(4, FOOTER_MARGIN + self.first_track() * step, 4, self.room() * step), theme.faint)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """For a mouse without a wheel: a click turns to the next tracks, and from the last to the first."""
        following = self.first_track() + self.room()
        self.choose_line(event.position())
        self.state.scroll_to(self.state.top, following if following < len(self.state.tracks) else 0)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has chosen the line."""
        if self.state.column_line:
            self.state.action_requested.emit("edit_column_line")


class Tracks(_TrackList, ColumnSurface):
    MENU = "structure"

    def __init__(self, state: GridState, across: ColumnScroll) -> None:
        super().__init__(state, "Tracks", across)
        self._dragged_from: int | None = None
        self._edge = EdgeScroll(self, across, None, self._drag_to)
        state.scrolled.connect(self.update)
        self.document.analyses.state_changed.connect(self.update)
        for analysis in filter(None, (track.analysis for track in TRACKS)):
            self.document.analyses.changed(analysis).connect(self.update)

    def draw(self, painter: QPainter) -> None:
        theme, axis, placed = self.state.colouring.theme, self.column_axis(), self.placed_tracks()
        painter.fillRect(QRectF(0, 0, self.width(), 1), theme.border)
        paint_stripes(painter, axis, 1, FOOTER_MARGIN + len(placed) * TRACK_HEIGHT, theme)
        for top, track in placed:
            self._draw_track(painter, track, axis, top)
        for spans, colour in (
            (self.document.selection.spans, translucent(theme.accent, 0.14)),
            (single([*self.document.hover.columns, self.state.pair_start]), translucent(theme.hover, 0.16)),
            (single([self.document.cursor.column, self.state.partner]), translucent(theme.text, 0.1)),
        ):
            self.highlight(painter, spans, colour, 1, FOOTER_MARGIN + len(placed) * TRACK_HEIGHT)

    def select_for_menu(self, point: QPointF) -> None:
        self.choose_line(point)
        if not any(self.column_at(point) in span for span in self.document.selection.spans):
            self.document.set_selection(Selection())
        self._point_at(point)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self.choose_line(event.position())
        if run := self.marker_at(event.position()):
            self.document.display.set_opened(run)
        else:
            self._point_at(event.position())
            if self.track_at(event.position()) is STRUCTURE_TRACK:
                self._dragged_from = self.column_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._dragged_from is not None:
            self._edge.follow(point)
        else:
            inside = point.x() < self.column_axis().length
            self.document.set_hover(Hover(None, self.hovered_columns(point)) if inside else Hover())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        start, end, self._dragged_from = self._dragged_from, self.column_at(event.position()), None
        self._edge.stop()
        if start is not None and start == self.state.pair_start:
            self.state.set_pair_start(None)
            # A slip of the mouse within a click must not break a helix.
            if abs(end - start) > 1:
                self.document.edit_as_shown("Pair columns", lambda alignment: add_pairs(alignment, [(start, end)]))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        analyses, column = self.document.analyses, self.column_at(event.position())
        track = self.track_at(event.position())
        if track is not STRUCTURE_TRACK and self.choose_line(event.position()):
            self.state.action_requested.emit("edit_column_line")
        elif track is not PREDICTION_TRACK:
            if self.state.partner is not None:
                self.state.action_requested.emit("select_helix")
        elif (prediction := analyses.result(PREDICTION)) is None:
            analyses.force(PREDICTION)
        elif helix := helix_through(prediction.pairs, column):
            self.document.edit_as_shown("Accept helix", lambda alignment: add_pairs(alignment, helix))

    def _draw_track(self, painter: QPainter, track: TrackType, axis: Axis, top: int) -> None:
        colouring, analyses = self.state.colouring, self.document.analyses
        content = track.content(TrackInputs(colouring, analyses), axis.shown)
        if isinstance(content, str):
            painter.setFont(label_font(11))
            painter.setPen(colouring.theme.muted)
            painter.drawText(QRectF(4, top, self.width(), TRACK_HEIGHT), Qt.AlignmentFlag.AlignVCenter, content)
            return
        painter.setOpacity(_OUTDATED_OPACITY if track.analysis and analyses.is_outdated(track.analysis) else 1)
        if isinstance(content, Bars):
            paint_bars(painter, content, axis, top)
        else:
            atlas = atlas_for(colouring.theme, axis.step, TRACK_HEIGHT, self.devicePixelRatioF())
            slots = axis.slots - axis.shown.start
            draw_slots(painter, axis, atlas.image(content.letters[None, slots], content.styles[None, slots]), top)
            paint_hidden_symbols(painter, axis, content.letters, top + TRACK_HEIGHT // 2, colouring.theme)
        painter.setOpacity(1)

    def _point_at(self, point: QPointF) -> None:
        self.document.set_cursor(Cell(self.document.cursor.row, self.column_at(point)))

    def _drag_to(self, point: QPointF) -> None:
        if self.column_at(point) != self._dragged_from:
            self.state.set_pair_start(self._dragged_from)
        self.document.set_hover(Hover())
        self._point_at(point)
