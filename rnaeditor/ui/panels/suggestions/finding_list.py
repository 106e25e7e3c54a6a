"""The list of findings: a line each, with its buttons painted in."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.panels.suggestions.findings import Finding
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import as_tooltip

_LINE = 26
_TAG_WIDTH, _VERB_WIDTH, _DISMISS_WIDTH = 72, 84, 26
# In a narrower list, a finding takes two lines.
_WIDE = 620

_Index = QModelIndex | QPersistentModelIndex


class FindingList(QListWidget):
    # Each carries a Finding, and `accepted` its Remedy too.
    chosen = Signal(object)
    accepted = Signal(object, object)
    dismissed = Signal(object)
    pointed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setUniformItemSizes(True)
        self.findings: list[Finding] = []
        self.notice = ""
        self.stale = False
        self.name_width = 0
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMouseTracking(True)
        self.setAccessibleName("Suggestions")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setItemDelegate(_Painter(self))

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 2 * _LINE)

    @property
    def current(self) -> Finding | None:
        return self.findings[self.currentRow()] if self.selectedItems() else None

    def show_findings(self, findings: list[Finding], notice: str, stale: bool) -> None:
        """The notice stands in for an empty list."""
        if (findings, notice, stale) == (self.findings, self.notice, self.stale):
            return
        if [finding.identity for finding in findings] != [finding.identity for finding in self.findings]:
            current, place, scrolled = self.current, self.currentRow(), self.verticalScrollBar().value()
            self.clear()
            for finding in findings:
                item = QListWidgetItem(f"{finding.tag}: {finding.row or ''} {finding.text}", self)
                tips = (f"{remedy.verb}: {remedy.tip}" for remedy in finding.remedies if remedy.tip)
                words = f"{finding.row}: {finding.text}" if finding.row else finding.text
                item.setToolTip(as_tooltip("\n".join((words, *tips))))
                if current is not None and finding.identity == current.identity:
                    self.setCurrentItem(item)
            if current is not None and not self.selectedItems():
                # The arrow keys go on from where the finding was.
                self.setCurrentRow(min(place, len(findings) - 1))
                self.clearSelection()
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
        self.findings, self.notice, self.stale = findings, notice, stale
        widths = (self.fontMetrics().horizontalAdvance(finding.row or "") for finding in findings)
        self.name_width = min(max(widths, default=0) + 14, 220)
        self.viewport().update()

    def buttons(self, line: QRect, finding: Finding) -> tuple[list[QRect], QRect]:
        """The places of the remedies, from the right, and of the cross that dismisses."""
        dismiss = QRect(line.right() - _DISMISS_WIDTH - 2, line.top() + 3, _DISMISS_WIDTH, _LINE - 6)
        first = QRect(dismiss.left() - _VERB_WIDTH - 2, dismiss.top(), _VERB_WIDTH, dismiss.height())
        return [first.translated(-number * (_VERB_WIDTH + 4), 0) for number in range(len(finding.remedies))], dismiss

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        finding = self._finding_at(position)
        if finding is None or event.button() != Qt.MouseButton.LeftButton:
            return
        places, dismiss = self.buttons(self.visualRect(self.indexAt(position)), finding)
        pressed = [remedy for remedy, place in zip(finding.remedies, places, strict=True) if place.contains(position)]
        if dismiss.contains(position):
            self.dismissed.emit(finding)
        elif pressed:
            self.accepted.emit(finding, pressed[0])
        else:
            super().mousePressEvent(event)
            self.chosen.emit(finding)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Nothing: the second click would accept the finding that has just moved under the mouse."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointed.emit(self._finding_at(event.position().toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.current
        if before is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if before.remedies:
                self.accepted.emit(before, before.remedies[0])
        elif before is not None and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.dismissed.emit(before)
        else:
            if before is None and self.currentRow() >= 0 and event.key() == Qt.Key.Key_Down:
                self.currentItem().setSelected(True)
            else:
                super().keyPressEvent(event)
            if self.current is not None and self.current is not before:
                self.chosen.emit(self.current)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.findings:
            with QPainter(self.viewport()) as painter:
                paint_notice(painter, QRectF(self.viewport().rect()), self.notice, theme.current())

    def _finding_at(self, position: QPoint) -> Finding | None:
        index = self.indexAt(position)
        return self.findings[index.row()] if index.isValid() else None


class _Painter(QStyledItemDelegate):
    def __init__(self, view: FindingList) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, _LINE if self._view.width() >= _WIDE else 2 * _LINE - 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        view, colours, line = self._view, theme.current(), option.rect
        finding, chosen = view.findings[index.row()], bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        if chosen or option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(line, theme.translucent(colours.accent, 0.16 if chosen else 0.06))
        painter.fillRect(QRect(line.left(), line.bottom(), line.width(), 1), theme.translucent(colours.border, 0.5))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(0.6 if view.stale else 1)
        places, dismiss = view.buttons(line, finding)
        tag = QRect(line.left() + 8, dismiss.top() + 1, _TAG_WIDTH, dismiss.height() - 2)
        tint = {"fix": colours.accent, "row": colours.warning, "helix": colours.good, "note": colours.muted}[
            finding.kind
        ]
        _paint_pill(painter, tag, finding.tag, theme.translucent(tint, 0.14), colours.text, finding.strength)
        for remedy, place in zip(finding.remedies, places, strict=True):
            filled = chosen and place is places[0]
            background = colours.accent if filled else theme.translucent(colours.accent, 0.12)
            _paint_pill(painter, place, remedy.verb, background, colours.base if filled else colours.accent)
        right = min(place.left() for place in (dismiss, *places))
        words = QRect(QPoint(tag.right() + 10, line.top()), QPoint(right - 6, line.top() + _LINE - 1))
        painter.setFont(view.font())
        if line.height() > _LINE:
            self._paint_text(painter, words, finding.row or "", colours.text)
            words = QRect(tag.left(), line.top() + _LINE - 5, line.width() - 16, _LINE - 6)
        elif finding.row:
            self._paint_text(
                painter, words & QRect(words.topLeft(), QSize(view.name_width - 8, _LINE)), finding.row, colours.muted
            )
            words.setLeft(words.left() + view.name_width)
        self._paint_text(painter, words, finding.text, colours.text)
        painter.setPen(colours.muted)
        painter.drawText(dismiss, Qt.AlignmentFlag.AlignCenter, "×")
        painter.restore()

    def _paint_text(self, painter: QPainter, place: QRect, text: str, colour: QColor) -> None:
        painter.setPen(colour)
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, place.width())
        painter.drawText(place, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, text)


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
