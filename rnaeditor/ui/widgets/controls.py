"""The small controls of panels and bars. A click on one leaves the focus in the grid."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QToolButton

from rnaeditor.ui.widgets import theme


def choice(options: Mapping[str, str], tip: str, on_change: Callable[[], object]) -> QComboBox:
    """A drop-down list of labels by key, which may shrink. `currentData()` is the key."""
    box = QComboBox()
    box.setToolTip(tip)
    box.setAccessibleName(tip)
    box.setMinimumWidth(60)
    box.setFont(theme.label_font(11))
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    for key, label in options.items():
        box.addItem(label, key)
    box.currentIndexChanged.connect(lambda _: on_change())
    return box


def pick(box: QComboBox, key: str) -> None:
    box.setCurrentIndex(box.findData(key))


def button(label: str, tip: str, on_click: Callable[[], object], *, checkable: bool = False) -> QToolButton:
    made = QToolButton()
    made.setText(label)
    made.setToolTip(tip)
    made.setFont(theme.label_font(11))
    made.setCheckable(checkable)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.clicked.connect(lambda: on_click())
    return made
