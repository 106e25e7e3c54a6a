"""The list of findings, grouped by row. A finding's words wrap, and its buttons are painted in."""

from typing import NamedTuple

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QRectF,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.panels.suggestions.findings import Finding
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import as_tooltip

_LINE = 24
_TAG_WIDTH, _DISMISS_WIDTH, _WIDEST_NAME, _GAP = 68, 22, 210, 6
# In a narrower list, a group's name stands above its findings, and their words below their buttons.
_WIDE = 520
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter

_Index = QModelIndex | QPersistentModelIndex


class Places(NamedTuple):
    """The parts of a finding's line."""

    name: QRect
    tag: QRect
    words: QRect
    # From the right.
    remedies: list[QRect]
    dismiss: QRect


class FindingList(QListWidget):
    # The user has selected other findings.
    chosen = Signal()
    # Each carries a list of findings, and `accepted` a list with a Remedy for each.
    accepted = Signal(object, object)
    dismissed = Signal(object)
    # A Finding, or None.
    pointed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []
        self.notice = ""
        self.stale = False
        self._name_width = 0
        self.setFont(theme.label_font(12))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMouseTracking(True)
        self.setAccessibleName("Suggestions")
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Always there, or it would come and go as it makes the words wrap.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setWordWrap(True)
        self.setItemDelegate(_Painter(self))
        self.itemSelectionChanged.connect(self.chosen)

    def minimumSizeHint(self) -> QSize:
        return QSize(280, 2 * _LINE)

    @property
    def selected(self) -> list[Finding]:
        return [self.findings[number] for number in sorted(index.row() for index in self.selectedIndexes())]

    @property
    def current(self) -> Finding | None:
        """Of the selected findings, the one that was pointed at last."""
        item = self.currentItem()
        return self.findings[self.currentRow()] if item and item.isSelected() else next(iter(self.selected), None)

    def show_findings(self, findings: list[Finding], notice: str, stale: bool) -> None:
        """The notice stands in for an empty list."""
        if (findings, notice, stale) == (self.findings, self.notice, self.stale):
            return
        if [(each.identity, each.text) for each in findings] != [(each.identity, each.text) for each in self.findings]:
            with QSignalBlocker(self):
                self._refill(findings)
        self.findings, self.notice, self.stale = findings, notice, stale
        self.viewport().update()

    def select(self, numbers: list[int], *, quietly: bool = False) -> None:
        selection, model = QItemSelection(), self.model()
        for number in numbers:
            selection.select(model.index(number, 0), model.index(number, 0))
        blocked = self.blockSignals(quietly or self.signalsBlocked())
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.blockSignals(blocked)

    def accept_selected(self) -> None:
        if findings := [finding for finding in self.selected if finding.remedies]:
            self.accepted.emit(findings, [finding.remedies[0] for finding in findings])

    def starts_group(self, number: int) -> bool:
        return number == 0 or self.findings[number].group != self.findings[number - 1].group

    def places(self, number: int, top: int | None = None) -> Places:
        """For a line at this height in the viewport, or else where it is."""
        finding, width, small = self.findings[number], self.viewport().width(), QFontMetrics(theme.label_font(11))
        top = self.visualItemRect(self.item(number)).top() if top is None else top
        if width >= _WIDE:
            name = QRect(_GAP, top, min(self._name_width, width * 28 // 100), _LINE)
            left = name.right() + _GAP
        else:
            name, left = QRect(_GAP, top, width - 2 * _GAP, (_LINE - 4) * self.starts_group(number)), _GAP
            top += name.height()
        tag = QRect(left, top + 3, _TAG_WIDTH, _LINE - 6)
        buttons = [QRect(width - _DISMISS_WIDTH, top + 2, _DISMISS_WIDTH, _LINE - 4)]
        for remedy in finding.remedies:
            size = small.horizontalAdvance(remedy.verb) + 2 * _GAP
            buttons.append(QRect(buttons[-1].left() - size - 3, top + 2, size, _LINE - 4))
        words = QRect(QPoint(tag.right() + _GAP + 2, top), QPoint(buttons[-1].left() - _GAP, top))
        if width < _WIDE:
            words = QRect(_GAP, top + _LINE - 2, width - 2 * _GAP, 1)
        needed = self.fontMetrics().boundingRect(words, Qt.TextFlag.TextWordWrap, finding.text).height()
        words.setHeight(max(needed + 6, _LINE))
        return Places(name, tag, words, buttons[1:], buttons[0])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        number = self.indexAt(position).row()
        if number < 0 or event.button() != Qt.MouseButton.LeftButton:
            return
        finding, places = self.findings[number], self.places(number)
        pressed = [
            each for each, place in zip(finding.remedies, places.remedies, strict=True) if place.contains(position)
        ]
        if places.dismiss.contains(position):
            self.dismissed.emit([finding])
        elif pressed:
            self.accepted.emit([finding], pressed)
        elif places.name.contains(position) and self.starts_group(number):
            self._select_group(number, adding=bool(event.modifiers()))
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Nothing: the second click would accept the finding that has just moved under the mouse."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        self.pointed.emit(self.findings[index.row()] if index.isValid() else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept_selected()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.dismissed.emit(self.selected)
        elif event.key() == Qt.Key.Key_Down and self.currentRow() >= 0 and not self.selectedIndexes():
            self.select([self.currentRow()])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.findings:
            with QPainter(self.viewport()) as painter:
                paint_notice(painter, QRectF(self.viewport().rect()), self.notice, theme.current())

    def _select_group(self, first: int, *, adding: bool) -> None:
        own = [number for number, finding in enumerate(self.findings) if finding.group == self.findings[first].group]
        self.setCurrentRow(first, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.select(sorted({*own, *(index.row() for index in self.selectedIndexes() if adding)}))

    def _refill(self, findings: list[Finding]) -> None:
        """The arrow keys go on from where they were, or from the first finding after that which is still there."""
        following = self.findings[self.currentRow() :] if self.currentRow() >= 0 else []
        chosen, scrolled = {finding.identity for finding in self.selected}, self.verticalScrollBar().value()
        # The old items are measured by the old findings until they are gone.
        self.clear()
        self.findings = findings
        widths = (self.fontMetrics().horizontalAdvance(finding.group[0]) for finding in findings)
        self._name_width = min(max(widths, default=0) + 2, _WIDEST_NAME)
        for finding in self.findings:
            words = f"{finding.group[0]}: {finding.text}"
            tips = (f"{remedy.verb}: {remedy.tip}" for remedy in finding.remedies if remedy.tip)
            QListWidgetItem(f"{finding.tag}: {words}", self).setToolTip(as_tooltip("\n".join((words, *tips))))
        numbers = {finding.identity: number for number, finding in enumerate(self.findings)}
        if following:
            place = next((numbers[each.identity] for each in following if each.identity in numbers), len(numbers) - 1)
            self.setCurrentRow(place, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.select([numbers[identity] for identity in chosen if identity in numbers])
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)


class _Painter(QStyledItemDelegate):
    def __init__(self, view: FindingList) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, self._view.places(index.row(), 0).words.bottom() + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        view, colours, line, number = self._view, theme.current(), option.rect, index.row()
        finding, places = view.findings[number], view.places(number, line.top())
        chosen = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        if chosen or option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(line, theme.translucent(colours.accent, 0.16 if chosen else 0.06))
        if view.starts_group(number):
            painter.fillRect(QRect(line.left(), line.top(), line.width(), 1), colours.border)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(0.6 if view.stale else 1)
        tints = {"fix": colours.accent, "row": colours.warning, "helix": colours.good, "note": colours.muted}
        tint = theme.translucent(tints[finding.kind], 0.14)
        _paint_pill(painter, places.tag, finding.tag, tint, colours.text, finding.strength)
        for remedy, place in zip(finding.remedies, places.remedies, strict=True):
            filled = chosen and place is places.remedies[0]
            background = colours.accent if filled else theme.translucent(colours.accent, 0.12)
            _paint_pill(painter, place, remedy.verb, background, colours.base if filled else colours.accent)
        painter.setFont(view.font())
        painter.setPen(colours.text)
        painter.drawText(places.words, _WRAPPED, finding.text)
        if view.starts_group(number):
            name = view.fontMetrics().elidedText(finding.group[0], Qt.TextElideMode.ElideMiddle, places.name.width())
            painter.drawText(places.name, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, name)
        painter.setPen(colours.muted)
        painter.drawText(places.dismiss, Qt.AlignmentFlag.AlignCenter, "×")
        painter.restore()


def _paint_pill(painter: QPainter, place: QRect, text: str, background: QColor, ink: QColor, filled: float = 0) -> None:
    """`filled` is the share of its width that is drawn darker, as a bar."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(background)
    painter.drawRoundedRect(place, 4, 4)
    for _ in range(2 if filled > 0 else 0):
        painter.drawRoundedRect(QRectF(place.x(), place.y(), place.width() * filled, place.height()), 4, 4)
    painter.setPen(ink)
    painter.setFont(theme.label_font(11))
    painter.drawText(place, Qt.AlignmentFlag.AlignCenter, text)
