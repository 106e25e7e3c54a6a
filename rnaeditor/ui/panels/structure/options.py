"""The menu in which the structure panel's rarer choices are made."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

STYLE_LABELS = {"r2r": "Conservation symbols, as in R2R", "letters": "The commonest bases"}
NUMBER_LABELS = {
    "position": "Consensus positions",
    "column": "Alignment columns",
    "row": "Residues of the current row",
    "none": "No numbers",
}


class OptionsMenu(QMenu):
    def __init__(self, parent: QWidget, on_change: Callable[[], object]) -> None:
        super().__init__(parent)
        self._styles = self._add_choices(STYLE_LABELS)
        self._numbers = self._add_choices(NUMBER_LABELS)
        self.names = self._add_switch("Names of helices and motifs")
        self.ranges = self._add_switch("Lines for variable lengths")
        self.legend = self._add_switch("Legend")
        self.addSeparator()
        self.reset = self.addAction("Reset all turned stems")
        self.triggered.connect(lambda _: on_change())

    @property
    def drawing_style(self) -> str:
        return str(self._styles.checkedAction().data())

    @property
    def numbers(self) -> str:
        return str(self._numbers.checkedAction().data())

    def _add_choices(self, labels: Mapping[str, str]) -> QActionGroup:
        group = QActionGroup(self)
        for key, label in labels.items():
            action = self.addAction(label)
            action.setCheckable(True)
            action.setChecked(not group.actions())
            action.setData(key)
            group.addAction(action)
        self.addSeparator()
        return group

    def _add_switch(self, label: str) -> QAction:
        action = self.addAction(label)
        action.setCheckable(True)
        action.setChecked(True)
        return action
