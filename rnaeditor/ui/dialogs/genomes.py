"""The dialogs that ask for genomes: searching for more members, and extending rows."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.api.extending import LONGEST_FLANK
from rnaeditor.api.searching import MOST_ROUNDS
from rnaeditor.engine.search import engines
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.settings import Settings
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import as_tooltip, plain_label

# The setting with the paths that either dialog starts with.
GENOMES_KEY = "genomes"

_PATH = Qt.ItemDataRole.UserRole
_USUAL_FLANK = 30
_CALIBRATING = (
    "Infernal first calibrates its model, which takes minutes for a small RNA and far longer for a large one. "
    "The model is kept until the alignment changes, and you can go on working meanwhile."
)


class _FileList(QListWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Genomes")
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setMinimumHeight(84)

    @property
    def paths(self) -> list[str]:
        return [self.item(number).data(_PATH) for number in range(self.count())]

    def add(self, paths: Iterable[Path]) -> None:
        known = set(self.paths)
        for path in dict.fromkeys(path.absolute() for path in paths):
            if path.is_file() and str(path) not in known:
                item = QListWidgetItem(path.name, self)
                item.setData(_PATH, str(path))
                item.setToolTip(as_tooltip(str(path)))
        self.changed.emit()

    def remove_selected(self) -> None:
        for item in self.selectedItems():
            self.takeItem(self.row(item))
        self.changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.current().muted)
                text = "Drop FASTA files of genomes or contigs here.\nThey may be gzipped."
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)


class _GenomeDialog(QDialog):
    """A list of files above a form. It starts with the files that were used last, in either dialog."""

    def __init__(self, parent: QWidget, settings: Settings, title: str, introduction: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAcceptDrops(True)
        self._settings = settings
        self.files = _FileList()
        self.form = QFormLayout()
        self.note = plain_label(muted=True, wrap=True)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.note.setFixedHeight(4 * self.note.fontMetrics().lineSpacing())
        add, self._remove = QPushButton("Add files…", autoDefault=False), QPushButton("Remove", autoDefault=False)
        add.clicked.connect(self._ask_for_files)
        self._remove.clicked.connect(self.files.remove_selected)
        side = QVBoxLayout()
        side.addWidget(add)
        side.addWidget(self._remove)
        side.addStretch()
        listing = QHBoxLayout()
        listing.addWidget(self.files, 1)
        listing.addLayout(side)
        column = self._column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addWidget(plain_label(introduction, wrap=True))
        column.addLayout(listing, 1)
        column.addLayout(self.form)
        column.addWidget(self.note)
        self.resize(600, 400)
        last: list[Any] = settings.get(GENOMES_KEY, [])
        self.files.add(Path(name) for name in last if isinstance(name, str))

    def accept(self) -> None:
        self._settings.set(GENOMES_KEY, self.files.paths)
        self._remember()
        super().accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            # Never a move, which would tell the file manager to delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.add(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def _add_buttons(self, accept: str) -> None:
        """Once the form is filled, so that Tab reaches them last."""
        buttons = button_row(self, accept)
        self._column.addWidget(buttons)
        [self._accept] = (button for button in buttons.findChildren(QPushButton) if button.text() == accept)
        self._accept.setDefault(True)
        self.files.changed.connect(self._check)
        self.files.itemSelectionChanged.connect(self._check)
        self._check()

    def _advice(self) -> tuple[str, bool]:
        """What to say of the form as it stands, and whether it is complete."""
        raise NotImplementedError

    def _remember(self) -> None:
        raise NotImplementedError

    def _check(self) -> None:
        text, is_complete = self._advice()
        self.note.setText(text)
        self._accept.setEnabled(is_complete and bool(self.files.count()))
        self._remove.setEnabled(bool(self.files.selectedItems()))

    def _ask_for_files(self) -> None:
        folder = str(Path(self.files.paths[-1]).parent) if self.files.count() else self._settings.get("folder", "")
        with jobs.board().asking():
            names, _ = QFileDialog.getOpenFileNames(self, "Add genomes", folder)
        self.files.add(map(Path, names))


class SearchDialog(_GenomeDialog):
    def __init__(self, parent: QWidget, settings: Settings, has_pairs: bool) -> None:
        introduction = "Both strands of these files are searched. You judge the hits before any is added."
        super().__init__(parent, settings, "Search for more members", introduction)
        self._has_pairs = has_pairs
        self._has_infernal = engines.default_engine() == engines.INFERNAL
        self.engine, self.calibration = QComboBox(), QComboBox()
        if self._has_infernal:
            self.engine.addItem("Infernal: sequence and structure", engines.INFERNAL)
        self.engine.addItem("HMMER: sequence alone, and quick", engines.HMMER)
        self.engine.setCurrentIndex(max(0, self.engine.findData(settings.get("search_engine", ""))))
        self.calibration.addItem("Quick", engines.QUICK_CALIBRATION)
        self.calibration.addItem("Full: eight times as long, for more exact E-values", engines.FULL_CALIBRATION)
        self.evalue = QLineEdit(f"{settings.get('search_evalue', engines.DEFAULT_EVALUE):g}")
        self.evalue.setToolTip("Hits up to this E-value are ticked. Weaker ones are listed too, up to 10.")
        self.rounds = QSpinBox(minimum=1, maximum=MOST_ROUNDS)
        self.rounds.setToolTip("Each further round searches with the hits so far, without asking you in between.")
        self.form.addRow("Engine", self.engine)
        self.form.addRow("Calibration", self.calibration)
        for label, field in (("E-value up to", self.evalue), ("Rounds", self.rounds)):
            field.setFixedWidth(110)
            self.form.addRow(label, field)
        self.engine.currentIndexChanged.connect(self._check)
        self.evalue.textChanged.connect(self._check)
        self._add_buttons("Search")

    @property
    def choices(self) -> dict[str, Any]:
        """As `search` takes them."""
        boxes = {"engine": self.engine.currentData(), "calibration": self.calibration.currentData()}
        return boxes | {"evalue": self._typed_evalue(), "rounds": self.rounds.value()}

    def _typed_evalue(self) -> float | None:
        try:
            value = float(self.evalue.text().replace(",", "."))
        except ValueError:
            return None
        return value if 0 < value < math.inf else None

    def _advice(self) -> tuple[str, bool]:
        engine = self.engine.currentData()
        self.calibration.setEnabled(engine == engines.INFERNAL and self._has_pairs)
        if self._typed_evalue() is None:
            return "The E-value must be a number above 0, such as 0.01 or 1e-5.", False
        return engines.advice(engine, self._has_pairs) or _CALIBRATING, True

    def _remember(self) -> None:
        self._settings.set("search_evalue", self._typed_evalue())
        # HMMER is no choice of the user's while it is the only engine.
        if self._has_infernal:
            self._settings.set("search_engine", self.engine.currentData())


class ExtendDialog(_GenomeDialog):
    def __init__(self, parent: QWidget, settings: Settings, which_rows: str) -> None:
        introduction = f"Lengthen {which_rows} with the flanking bases in these files, and align the new ends."
        super().__init__(parent, settings, "Extend rows from their genomes", introduction)
        self.five_prime, self.three_prime = (QSpinBox(maximum=LONGEST_FLANK, suffix=" bases") for _ in range(2))
        for label, key, box in self._boxes():
            box.setValue(min(max(settings.get(key, _USUAL_FLANK), 0), LONGEST_FLANK))
            box.setFixedWidth(130)
            box.valueChanged.connect(self._check)
            self.form.addRow(label, box)
        self._add_buttons("Extend")

    def _boxes(self) -> list[tuple[str, str, QSpinBox]]:
        return [("At the 5′ end", "extend_5", self.five_prime), ("At the 3′ end", "extend_3", self.three_prime)]

    def _advice(self) -> tuple[str, bool]:
        text = (
            "Each row is first compared with the place that its name gives, as sequence/start-end. Rows that do not "
            "match are listed and left as they are. You see the result before you accept it."
        )
        return text, bool(self.five_prime.value() or self.three_prime.value())

    def _remember(self) -> None:
        for _, key, box in self._boxes():
            self._settings.set(key, box.value())
