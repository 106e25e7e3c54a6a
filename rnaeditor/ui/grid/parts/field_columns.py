"""The fields beside the names, and their titles. A click on a title sorts the rows."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QFontMetrics, QMouseEvent, QPainter
from PySide6.QtWidgets import QScrollBar

from rnaeditor.model.alignment import Row
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT
from rnaeditor.ui.grid.fields import Field, Values
from rnaeditor.ui.grid.lines import RESIDUES
from rnaeditor.ui.grid.parts.names import Names
from rnaeditor.ui.grid.parts.surface import Surface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.paint_cache import Memo, Same
from rnaeditor.ui.widgets.theme import label_font

_PADDING = 5
_ARROW_WIDTH = 9
_WIDEST_TEXT, _NARROWEST_TEXT = 240, 90
_MEASURED_ROWS = 1000
_CHOOSER_WIDTH, _WORDY_CHOOSER_WIDTH = 20, 68
# The room that the links above the names need.
_LINKS_WIDTH = 190
_CENTRED = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine


class Place(NamedTuple):
    field: Field
    numeric: bool
    left: int
    width: int

    def area(self, top: float, height: float) -> QRectF:
        return QRectF(self.left + _PADDING, top, self.width - 2 * _PADDING, height)

    @property
    def side(self) -> int:
        return _CENTRED | (Qt.AlignmentFlag.AlignRight if self.numeric else Qt.AlignmentFlag.AlignLeft)


class FieldColumns(Names):
    """Rows are selected and moved here as they are by their names."""

    MARKS_WIDTH = 0

    def __init__(self, state: GridState, down: QScrollBar) -> None:
        super().__init__(state, down)
        self.setAccessibleName("Numbers beside the names")
        self._measured: Memo[list[Place]] = Memo()
        state.table.changed.connect(self.update)

    def natural_width(self) -> int:
        return sum(place.width for place in self._natural_places()) if self.are_legible else 0

    def fitting_width(self, room: int) -> int:
        """As near to `room` as it can be, between its natural width and that with all text cut short."""
        spare = sum(max(place.width - _NARROWEST_TEXT, 0) for place in self._natural_places() if not place.numeric)
        return min(max(room, self.natural_width() - spare), self.natural_width())

    def places(self) -> list[Place]:
        """Where room is short, text gives way, and numbers do not."""
        places, left, short = [], 0, self.natural_width() - self.width()
        for place in self._natural_places() if self.width() else ():
            cut = 0 if place.numeric else max(min(short, place.width - _NARROWEST_TEXT), 0)
            places.append(place._replace(left=left, width=place.width - cut))
            left, short = left + place.width - cut, short - cut
        return places

    def place_at(self, x: float) -> Place | None:
        return next((place for place in self.places() if place.left <= x < place.left + place.width), None)

    def tip_at(self, point: QPointF) -> str:
        place = self.place_at(point.x())
        if place is None or point.y() >= self.line_axis().length:
            return ""
        row = self.document.shown.rows[self._row_at(point)]
        return f"{row.name}\n{place.field.label}: {self.state.table.texts(place.field, [row])[0] or 'none'}"

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        place = self.place_at(event.position().x())
        if place is not None and place.field.id == "description" and not event.modifiers():
            self.mouseReleaseEvent(event)
            self.state.action_requested.emit("describe_row")

    def draw_lines(self, painter: QPainter, rows: list[Row], tracks: list[int], step: float) -> None:
        table, theme, metrics = self.state.table, self.state.colouring.theme, painter.fontMetrics()
        for place in self.places():
            painter.fillRect(QRectF(place.left, 0, 1, self.height()), theme.border)
            painter.setPen(theme.text)
            painter.setOpacity(0.85 if table.is_current(place.field) else 0.4)
            for line, text in enumerate(table.texts(place.field, rows)):
                if text and tracks[line] == RESIDUES:
                    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, place.width - _PADDING)
                    painter.drawText(place.area(line * step, step), place.side | Qt.TextFlag.TextDontClip, text)
            painter.setOpacity(1)

    def _natural_places(self) -> list[Place]:
        table, rows, font = self.state.table, self.document.shown.rows, self.label_font()
        fields = table.fields

        def measure(field: Field) -> Place:
            texts = table.texts(field, rows[:: 1 + len(rows) // _MEASURED_ROWS])
            if not field.analysis and not any(texts):
                texts = table.texts(field, [row for row in rows if row.notes][:_MEASURED_ROWS])
            numeric = field.analysis is not None or Values(texts).numbers is not None
            text = max(map(QFontMetrics(font).horizontalAdvance, sorted(texts, key=len)[-5:]), default=0)
            if numeric and len(rows) >= _MEASURED_ROWS:
                text += QFontMetrics(font).horizontalAdvance("0")
            title = QFontMetrics(label_font(11)).horizontalAdvance(field.label) + _ARROW_WIDTH
            return Place(field, numeric, 0, min(max(text, title), _WIDEST_TEXT) + 2 * _PADDING)

        results = [Same(field.analysis and self.document.analyses.latest(field.analysis)) for field in fields]
        return self._measured.get((Same(fields), results, font.pixelSize()), lambda: list(map(measure, fields)))


class FieldTitles(Surface):
    """It reaches further left than the columns, for the button that chooses them."""

    def __init__(self, state: GridState, columns: FieldColumns) -> None:
        super().__init__(state, "Titles of the numbers")
        self._columns = columns
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        for signal in (state.table.changed, self.document.analyses.state_changed):
            signal.connect(self.update)

    def fit(self, columns_width: int, names_width: int) -> None:
        """Until there are columns, the button says what it is for, if there is room."""
        wordy = not columns_width and names_width >= _LINKS_WIDTH + _WORDY_CHOOSER_WIDTH
        self.setFixedWidth(_WORDY_CHOOSER_WIDTH if wordy else _CHOOSER_WIDTH + columns_width)

    def title_area(self, place: Place) -> QRectF:
        return place.area(self.height() - RULER_HEIGHT, RULER_HEIGHT - 1).translated(_CHOOSER_WIDTH, 0)

    def draw(self, painter: QPainter) -> None:
        theme, top = self.state.colouring.theme, self.height() - RULER_HEIGHT
        painter.fillRect(self.rect(), theme.panel)
        painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), theme.border)
        chooser = QRectF(0, top, self.width() - self._columns.width(), RULER_HEIGHT - 1)
        wordy = chooser.width() > _CHOOSER_WIDTH
        painter.setFont(label_font(11 if wordy else 15))
        painter.setPen(theme.accent)
        painter.drawText(chooser, Qt.AlignmentFlag.AlignCenter, "+ Numbers" if wordy else "+")
        painter.setFont(label_font(11))
        for place in self._columns.places():
            descending, area = self.state.table.sorted_descending(place.field), self.title_area(place)
            painter.fillRect(QRectF(_CHOOSER_WIDTH + place.left, top, 1, RULER_HEIGHT), theme.border)
            painter.setPen(theme.muted if descending is None else theme.accent)
            arrow = {None: "", True: " ▾", False: " ▴"}[descending]
            text = painter.fontMetrics().elidedText(
                place.field.label + arrow, Qt.TextElideMode.ElideMiddle, place.width - _PADDING
            )
            painter.drawText(area, place.side | Qt.TextFlag.TextDontClip, text)

    def tip_at(self, point: QPointF) -> str:
        field = self._field_at(point)
        if field is None:
            return "Choose the numbers and notes to show beside the names"
        error = field.analysis and self.document.analyses.error(field.analysis)
        state = "" if self.state.table.is_current(field) else f"\n{error or 'The values are not up to date.'}"
        return f"{field.tip}.{state}\nClick to sort, or use the right button to filter."

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self.document.drafting:
            return
        if (field := self._field_at(event.position())) is None:
            self.state.action_requested.emit("choose_fields")
        elif self.document.previewing:
            self.document.message.emit(PREVIEW_IN_THE_WAY)
        elif self.state.table.is_current(field) or not self.document.busy:
            self.state.table.sort(field)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.state.table.pointed = self._field_at(QPointF(event.pos()))
        self.state.action_requested.emit("choose_fields")

    def _field_at(self, point: QPointF) -> Field | None:
        place = self._columns.place_at(point.x() - _CHOOSER_WIDTH)
        return place.field if place else None
