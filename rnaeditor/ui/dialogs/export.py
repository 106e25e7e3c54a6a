"""The options of Export."""

from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QLayout, QVBoxLayout, QWidget

from rnaeditor import formats
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.storage.settings import Settings
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import counted, plain_label


class Options(NamedTuple):
    format: formats.Format
    rfam: bool
    confidence: bool
    selected_only: bool


def name_filter(format: formats.Format) -> str:
    return f"{format.label} ({' '.join(f'*{extension}' for extension in format.extensions)})"


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, alignment: Alignment, selected_rows: int, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._alignment, self._settings = alignment, settings
        self.format_box = QComboBox()
        for format in formats.FORMATS.values():
            if format.writable:
                self.format_box.addItem(format.label, format.name)
        self.format_box.setCurrentIndex(max(0, self.format_box.findData(settings.get("export_format", ""))))
        self.rfam_box = QCheckBox("Rfam's conventions")
        self.rfam_box.setChecked(settings.get("export_rfam", False))
        self.rfam_box.setToolTip(
            "An RF line, full WUSS, no all-gap columns, capitals in consensus columns and small letters in inserts."
        )
        self.confidence_box = QCheckBox("Confidence, as PP and PP_cons lines")
        self.selected_box = QCheckBox(
            f"Only the {counted(selected_rows, 'selected row')}" if selected_rows else "Only the selected rows"
        )
        self.selected_box.setEnabled(selected_rows > 0)
        self.verdict = plain_label(wrap=True)
        self.verdict.setFixedWidth(400)
        form = QFormLayout()
        form.addRow("Format", self.format_box)
        for box in (self.rfam_box, self.confidence_box, self.selected_box):
            form.addRow("", box)
        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        column.addLayout(form)
        column.addWidget(self.verdict)
        column.addWidget(button_row(self, "Export…"))
        self.format_box.currentIndexChanged.connect(self._follow_format)
        self.accepted.connect(self._remember)
        self._follow_format()

    @property
    def options(self) -> Options:
        boxes = self.rfam_box, self.confidence_box, self.selected_box
        return Options(
            formats.FORMATS[self.format_box.currentData()], *(b.isEnabled() and b.isChecked() for b in boxes)
        )

    def _follow_format(self) -> None:
        format, alignment = self.options.format, self._alignment
        stockholm = format.name == formats.DEFAULT_FORMAT
        for box in (self.rfam_box, self.confidence_box):
            box.setEnabled(stockholm and alignment.aligned)
        losses = formats.losses(alignment, format.name)
        unfolded = stockholm and alignment.structure is None
        if losses:
            self.verdict.setText(f"{format.label} has no place for:" + "".join(f"\n  •  {loss}" for loss in losses))
        elif unfolded:
            self.verdict.setText("There is no consensus structure, which cmbuild needs. Structure > Fold predicts one.")
        else:
            self.verdict.setText("Nothing is lost in this format.")
        self.verdict.setProperty("warning", bool(losses) or unfolded)
        self.verdict.setProperty("muted", not losses and not unfolded)
        self.style().polish(self.verdict)

    def _remember(self) -> None:
        self._settings.set("export_format", self.options.format.name)
        self._settings.set("export_rfam", self.rfam_box.isChecked())
