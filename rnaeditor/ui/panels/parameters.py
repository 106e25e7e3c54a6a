"""The method and its parameters, made from the table of methods. In a low dock, only its first line shows."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.settings import Description, describe
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button
from rnaeditor.ui.widgets.text import DOT, ElidedLabel, as_tooltip, plain_label

ROW_MODES = {
    "group": ("Among themselves first", "The rows are aligned with each other, then fitted to the rest"),
    "rigid": ("As a rigid group", "The rows keep their mutual alignment, and are fitted to the rest together"),
    "each": ("Each alone", "Each row is fitted to the rest by itself"),
}

_EDITOR_WIDTH = 66
_GAP = 12
_MARGIN = 10
_ONE_BAR_FROM = 800
_LOWEST_FORM = 24


class _Field(QWidget):
    """One parameter. Its label takes the accent while its value is not the default."""

    changed = Signal()

    def __init__(self, description: Description) -> None:
        super().__init__()
        self.default, self.rare = description.default, description.rare
        self.label: QLabel = plain_label(description.label)
        self.editor = self._make_editor(description)
        self.editor.setAccessibleName(description.label)
        self.editor.setMinimumWidth(max(_EDITOR_WIDTH, self.editor.sizeHint().width() * bool(description.choices)))
        self.editor.setMaximumWidth(self.editor.minimumWidth())
        self.editor.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.editor.installEventFilter(self)
        self.value = self.default
        self.setToolTip(as_tooltip(f"{description.help}\n({description.limits})"))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        self.label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        row.addWidget(self.label, 1)
        row.addWidget(self.editor)
        self.changed.connect(self._restyle)
        theme.changed.connect(self._restyle)

    @property
    def value(self) -> Any:
        if isinstance(self.editor, QComboBox):
            return self.editor.currentText()
        if isinstance(self.editor, QCheckBox):
            return self.editor.isChecked()
        return type(self.default)(self.editor.value())

    @value.setter
    def value(self, value: Any) -> None:
        if isinstance(self.editor, QComboBox):
            self.editor.setCurrentText(value)
        elif isinstance(self.editor, QCheckBox):
            self.editor.setChecked(value)
        else:
            self.editor.setValue(value)

    @property
    def in_words(self) -> str:
        value = ("off", "on")[self.value] if isinstance(self.value, bool) else self.value
        return f"{self.label.text()}: {value}"

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Scrolling the panel must not change the values that pass under the pointer.
        if event.type() == QEvent.Type.Wheel and not self.editor.hasFocus():
            event.ignore()
            return True
        return False

    def _make_editor(self, description: Description) -> QComboBox | QCheckBox | QDoubleSpinBox:
        if description.choices:
            choice = QComboBox()
            choice.addItems(description.choices)
            choice.currentIndexChanged.connect(self.changed)
            return choice
        if isinstance(description.default, bool):
            switch = QCheckBox()
            switch.toggled.connect(self.changed)
            return switch
        number = QDoubleSpinBox(singleStep=description.step)
        number.setKeyboardTracking(False)
        figures = (description.default, description.step, description.low)
        decimals = max(2, *(len(f"{figure:.8f}".rstrip("0").partition(".")[2]) for figure in figures))
        number.setDecimals(0 if isinstance(description.default, int) else decimals)
        number.setRange(description.low, min(description.high, 1e9))
        number.valueChanged.connect(self.changed)
        return number

    def _restyle(self) -> None:
        self.label.setStyleSheet("" if self.value == self.default else f"color: {theme.current().accent.name()};")


class _Form(QScrollArea):
    """Fields in as many columns as there is room for."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(1)
        self._fields: list[QWidget] = []
        self._grid = QGridLayout()

    def show_fields(self, fields: list[QWidget]) -> None:
        """It takes them over, and deletes those that it had before."""
        self._fields = fields
        page = QWidget()
        self._grid = QGridLayout(page)
        self._grid.setHorizontalSpacing(_GAP)
        self._grid.setVerticalSpacing(3)
        self._grid.setContentsMargins(_MARGIN, 1, _MARGIN, 1)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        for each in fields:
            each.setParent(page)
            each.show()
        self.setWidget(page)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.flow()
        super().resizeEvent(event)

    def needed_height(self, width: int) -> int:
        self.resize(width, self.height())
        self.flow()
        return self._grid.sizeHint().height()

    def flow(self) -> None:
        """Lays out the fields that are not hidden."""
        fields = [each for each in self._fields if not each.isHidden()]
        widths = [each.sizeHint().width() + _GAP for each in fields]
        room = self.width() - 2 * _MARGIN
        fitting = (n for n in range(len(widths), 1, -1) if sum(max(widths[at::n]) for at in range(n)) <= room)
        columns = next(fitting, 1)
        for column in range(len(self._fields)):
            self._grid.setColumnStretch(column, int(column < columns))
        for number, each in enumerate(fields):
            self._grid.removeWidget(each)
            self._grid.addWidget(each, *divmod(number, columns), Qt.AlignmentFlag.AlignRight)


class ParameterPanel(QWidget):
    # The method, a parameter or the mode has changed.
    changed = Signal()
    # It asks its dock for this height, to fold or to unfold.
    height_wanted = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, _Field] = {}
        self._remembered: dict[str, dict[str, Any]] = {}
        self._method = ""
        self.method_box, self.preset_box, self.mode_box = QComboBox(), QComboBox(), QComboBox()
        self._fill(self.method_box, "Method", {name: (name, method.summary) for name, method in METHODS.items()})
        self._fill(self.mode_box, "How selected rows are realigned", ROW_MODES)
        self.method_box.setCurrentText(DEFAULT_METHOD)
        self.preset_box.setPlaceholderText("Preset")
        self.preset_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.preview_box = QCheckBox("Live preview")
        self.preview_box.setToolTip("On each change, realign the selection (or else everything) and show the result.")
        self.pseudoknots_box = QCheckBox("Pseudoknots")
        self.pseudoknots_box.setToolTip("Predict pseudoknots too, wherever a consensus structure is predicted.")
        self.pseudoknots_box.setChecked(EngineSettings.pseudoknots)
        self.reset_button = QPushButton("Reset")
        self.reset_button.setToolTip("Go back to this method's defaults.")
        self.fold_button = button("", "Show or hide the method's parameters", self._toggle_fold)
        self.summary = ElidedLabel()
        self.summary.setProperty("muted", True)
        self._form = _Form()
        self._lay_out()
        self._show_method()
        self.method_box.currentIndexChanged.connect(self._show_method)
        self.mode_box.currentIndexChanged.connect(self.changed)
        self.pseudoknots_box.toggled.connect(self.changed)
        self.preset_box.textActivated.connect(lambda name: self.set_values(METHODS[self._method].presets[name]))
        self.reset_button.clicked.connect(lambda: self.set_values({}))

    @property
    def settings(self) -> EngineSettings:
        values = {name: each.value for name, each in self.fields.items() if each.value != each.default}
        return EngineSettings(self._method, values, self.mode_box.currentData(), self.pseudoknots_box.isChecked())

    @property
    def folded(self) -> bool:
        return self.height() < self.folded_height + _LOWEST_FORM

    @property
    def folded_height(self) -> int:
        return self._bars.sizeHint().height()

    def set_values(self, values: Any) -> None:
        """These values, and the defaults for the rest."""
        self.blockSignals(True)
        for name, each in self.fields.items():
            each.value = values.get(name, each.default)
        self.blockSignals(False)
        self._note_change()

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= _ONE_BAR_FROM
        direction = QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom
        if direction != self._bars.direction():
            was_folded = self.folded
            self._bars.setDirection(direction)
            if was_folded:
                self.height_wanted.emit(self.folded_height)
        self._form.setVisible(not self.folded)
        self.fold_button.setText("Show all ▴" if self.folded else "Show less ▾")
        self._summarise()

    def minimumSizeHint(self) -> QSize:
        """As narrow as it is with its bars one above the other, so that it can get there."""
        return QSize(max(bar.minimumSize().width() for bar in self._halves) + 2 * _MARGIN, self.folded_height)

    def _toggle_fold(self) -> None:
        form = self._form.needed_height(self.width())
        self.height_wanted.emit(self.folded_height + (max(form, _LOWEST_FORM) + 8 if self.folded else 0))

    def _lay_out(self) -> None:
        method, realigning = self._halves = QHBoxLayout(), QHBoxLayout()
        for widget in (plain_label("Method"), self.method_box, self.preset_box):
            method.addWidget(widget)
        method.addWidget(self.summary, 1)
        method.addWidget(self.pseudoknots_box)
        method.addWidget(self.reset_button)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.mode_box.setMinimumWidth(90)
        self.preview_box.setMinimumWidth(self.preview_box.sizeHint().width() + 4)
        realigning.addWidget(plain_label("Realign rows"))
        realigning.addWidget(self.mode_box, 1)
        realigning.addWidget(self.preview_box)
        realigning.addWidget(self.fold_button)
        self._bars = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        self._bars.setContentsMargins(_MARGIN, 0, _MARGIN, 3)
        self._bars.setSpacing(8)
        self._bars.addLayout(method, 1)
        self._bars.addLayout(realigning)
        column = QVBoxLayout(self)
        column.setSpacing(0)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self._bars)
        column.addWidget(self._form, 1)
        column.addStretch()

    def _fill(self, box: QComboBox, name: str, items: dict[str, tuple[str, str]]) -> None:
        box.setAccessibleName(name)
        for number, (key, (label, tip)) in enumerate(items.items()):
            box.addItem(label, key)
            box.setItemData(number, as_tooltip(tip), Qt.ItemDataRole.ToolTipRole)

    def _show_method(self) -> None:
        method = METHODS[self.method_box.currentData()]
        self._method = method.name
        self.preset_box.clear()
        self.preset_box.addItems(list(method.presets))
        self.preset_box.setVisible(bool(method.presets))
        self.fields = {name: _Field(description) for name, description in describe(method.parameters).items()}
        usual, rare = ([each for each in self.fields.values() if each.rare == kind] for kind in (False, True))
        names = ", ".join(each.label.text() for each in rare)
        self.rare_button = button("Rare settings…", names, self._show_rare)
        self._form.show_fields([*usual, *rare, self.rare_button])
        for each in rare:
            each.hide()
        self._form.flow()
        self.set_values(self._remembered.get(method.name, {}))
        for each in self.fields.values():
            each.changed.connect(self._note_change)

    def _note_change(self) -> None:
        values = self._remembered[self._method] = dict(self.settings.values)
        now = {name: each.value for name, each in self.fields.items()}
        defaults = {name: each.default for name, each in self.fields.items()}
        presets = enumerate(METHODS[self._method].presets.values())
        self.preset_box.setCurrentIndex(next((at for at, preset in presets if {**defaults, **preset} == now), -1))
        self.reset_button.setEnabled(bool(values))
        if any(self.fields[name].rare for name in values):
            self._show_rare()
        self._summarise()
        self.changed.emit()

    def _show_rare(self) -> None:
        self.rare_button.hide()
        for each in self.fields.values():
            each.show()
        self._form.flow()

    def _summarise(self) -> None:
        """Values that are not the defaults are named while their fields are folded away."""
        changed = [each.in_words for each in self.fields.values() if each.value != each.default]
        text = DOT.join(changed) if changed and self.folded else METHODS[self._method].summary
        self.summary.setText(text)
        self.summary.setToolTip(as_tooltip(text.replace(DOT, "\n")))
