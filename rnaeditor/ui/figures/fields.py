"""The fields of the dialog that exports a figure, and the subject that they describe."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from rnaeditor.model.match_columns import reference_columns
from rnaeditor.ui.document.analysis_table import COVARIATION, PREDICTION
from rnaeditor.ui.figures import COLOURS, SUFFIXES, VIEWS, page
from rnaeditor.ui.figures.alignment import collapse_rule
from rnaeditor.ui.figures.drawing import LOWEST_DPI
from rnaeditor.ui.figures.subject import Subject
from rnaeditor.ui.grid.commands.declaring import GridWindow
from rnaeditor.ui.grid.drawing.schemes import SCHEMES
from rnaeditor.ui.grid.tracks import figure_tracks
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.structure import colouring
from rnaeditor.ui.panels.structure.content import Look
from rnaeditor.ui.panels.structure.options import NUMBER_LABELS, STYLE_LABELS
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import choice, pick

_VIEW_LABELS = dict(zip(VIEWS, ("Alignment", "Dot plot", "Structure", "Guide tree"), strict=True))
_FORMAT_LABELS = dict(zip(SUFFIXES, ("SVG, to edit", "PDF, to print", "PNG, for slides"), strict=True))
_WIDTH_LABELS = {"auto": "Up to a page", "column": "One column", "page": "A full page", "other": "Other"}
_WIDTHS = {"column": page.COLUMN_WIDTH, "page": page.PAGE_WIDTH}
_COLLAPSE_LABELS = {
    "none": "All shown",
    "reference": "Collapsed by RF",
    "gaps": "Collapsed if mostly gaps",
    "empty": "Collapsed if only gaps",
}
_ROW_LABELS = {"consensus": "The consensus", "row": "The current row"}


class Fields(QWidget):
    """They start as the window is set. Only those that concern the chosen view are shown."""

    def __init__(self, window: GridWindow, view: str | None) -> None:
        super().__init__()
        self._window, self._document = window, window.current
        self.on_change: Callable[[], object] = lambda: None
        self.view = self._choice(_VIEW_LABELS, "What to draw")
        self.drawing_style = self._choice(STYLE_LABELS, "What stands at each position")
        self.letters = self._choice(_ROW_LABELS, "Whose bases are drawn on the structure")
        self.shading = self._choice(
            {key: each.label for key, each in colouring.SCHEMES.items()}, "What the shading means"
        )
        self.colours = self._choice({key: SCHEMES[key].label for key in COLOURS}, "What the colours mean")
        self.structure_numbers = self._choice(NUMBER_LABELS, "What the structure's numbers count")
        self.ruler_numbers = self._choice(NUMBER_LABELS, "What the ruler's numbers count")
        self.collapse = self._choice(_COLLAPSE_LABELS, "Which columns become markers")
        self.page_width = self._choice(_WIDTH_LABELS, "The width of the figure")
        self.format = choice(_FORMAT_LABELS, "SVG and PDF hold shapes and text, which scale freely", self._show_fields)
        self.selection = self._check("Only the selected rows and columns", False)
        self.names, self.ranges = self._check("Names", True), self._check("Length ranges", True)
        self.arcs, self.legend = self._check("Arcs", True), self._check("Legend", True)
        self.dark = self._check("Dark background", False)
        self.centimetres = self._number(page.PAGE_WIDTH, page.SMALLEST_SIDE, page.LARGEST_SIDE, " cm")
        self.page_height = self._number(page.PAGE_HEIGHT, page.SMALLEST_SIDE, page.LARGEST_SIDE, " cm")
        self.font_size = self._number(page.FONT_SIZE, page.SMALLEST_FONT, page.LARGEST_FONT, " pt")
        self.dpi = QSpinBox(minimum=LOWEST_DPI, maximum=1200, value=300, singleStep=50, suffix=" dpi")
        self.page_number = QSpinBox(minimum=0, maximum=0)
        self.page_number.setSpecialValueText("All")
        self.page_number.setKeyboardTracking(False)
        self.page_number.valueChanged.connect(self._changed)
        self.title = QLineEdit(placeholderText="None")
        self.title.textChanged.connect(self._changed)
        self.tracks = QListWidget()
        self.tracks.setMaximumHeight(96)
        for track in figure_tracks(self._document.shown):
            item = QListWidgetItem(track.label, self.tracks)
            item.setData(Qt.ItemDataRole.UserRole, track.id)
            item.setCheckState(Qt.CheckState.Checked)
        self.tracks.itemChanged.connect(self._changed)
        self._lay_out()
        self._restore(view)
        self._show_fields()

    def subject(self) -> Subject:
        document, view = self._document, self.view.currentData()
        width = None if self.page_width.currentData() == "auto" else self.centimetres.value()
        subject = Subject(
            view,
            theme.DARK if self.dark.isChecked() else theme.LIGHT,
            document.settings,
            page.Page(width, self.page_height.value(), self.font_size.value()),
            self.title.text().strip(),
            self.legend.isChecked(),
            reference=document.cursor.row,
            names=self.names.isChecked(),
            prediction=document.analyses.result(PREDICTION),
            covariation=document.analyses.result(COVARIATION),
            helix_colours=document.display.helix_colours,
        )
        makers = {"alignment": self._alignment, "structure": self._structure, "dotplot": self._dot_plot}
        return makers[view](subject) if view in makers else subject

    def set_page_count(self, count: int) -> None:
        self.page_number.setMaximum(count if count > 1 else 0)
        self._show_fields()

    def remember(self) -> None:
        settings = self._window.settings
        for key, box in self._remembered().items():
            settings.set(key, box.currentData())
        for key, number in self._remembered_numbers().items():
            settings.set(key, number.value())

    def _alignment(self, subject: Subject) -> Subject:
        document, items = self._document, [self.tracks.item(line) for line in range(self.tracks.count())]
        if self.selection.isChecked():
            subject = replace(subject, rows=document.selection.rows, columns=document.selection.extent)
        rule, chosen = document.display.rule, self.collapse.currentData()
        return replace(
            subject,
            colours=self.colours.currentData(),
            numbers=self.ruler_numbers.currentData(),
            collapse=rule if rule is not None and rule.by == chosen else collapse_rule(document.shown, chosen),
            tracks=tuple(
                item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked
            ),
            arcs=self.arcs.isChecked(),
        )

    def _structure(self, subject: Subject) -> Subject:
        return replace(
            subject,
            rows=(self._document.cursor.row,) if self.letters.currentData() == "row" else (),
            colours=self.shading.currentData(),
            numbers=self.structure_numbers.currentData(),
            style=self.drawing_style.currentData(),
            ranges=self.ranges.isChecked(),
        )

    def _dot_plot(self, subject: Subject) -> Subject:
        document, panel = self._document, self._window.widget.findChild(DotPlotPanel)
        if panel is None:
            return subject
        zoomed = panel.view.region if panel.view is not None and not panel.view.shows_all else None
        request = panel.request(document)
        if request.lower == "consensus" and document.analyses.state(PREDICTION) == "held":
            # The panel has no consensus either, and it would take minutes.
            request = request._replace(lower="information")
        return replace(subject, dots=request, region=zoomed, dots_collapsed=document.display.collapsed)

    def _choice(self, labels: Mapping[str, str], tip: str) -> QComboBox:
        box = choice(labels, tip, self._changed)
        box.setFont(self.font())
        return box

    def _check(self, label: str, checked: bool) -> QCheckBox:
        box = QCheckBox(label)
        box.setChecked(checked)
        box.toggled.connect(self._changed)
        return box

    def _number(self, value: float, lowest: float, highest: float, suffix: str) -> QDoubleSpinBox:
        box = QDoubleSpinBox(decimals=1, minimum=lowest, maximum=highest, value=value, singleStep=0.5, suffix=suffix)
        box.setKeyboardTracking(False)
        box.valueChanged.connect(self._changed)
        return box

    def _lay_out(self) -> None:
        switches, width = QGridLayout(), QHBoxLayout()
        for box, place in ((self.names, (0, 0)), (self.ranges, (0, 1)), (self.arcs, (0, 1)), (self.legend, (1, 0))):
            switches.addWidget(box, *place)
        switches.addWidget(self.dark, 1, 1)
        width.addWidget(self.page_width, 1)
        width.addWidget(self.centimetres)
        self._form = form = QFormLayout(self, verticalSpacing=8)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Figure", self.view)
        self._of_view: dict[str, dict[QWidget, str]] = {
            "structure": {
                self.drawing_style: "Symbols",
                self.letters: "Bases of",
                self.shading: "Colour by",
                self.structure_numbers: "Numbers",
            },
            "alignment": {
                self.selection: "",
                self.colours: "Colour by",
                self.collapse: "Insertions",
                self.ruler_numbers: "Numbers",
                self.tracks: "Tracks",
            },
        }
        for fields in self._of_view.values():
            for field, label in fields.items():
                form.addRow(label, field)
        form.addRow("Show", switches)
        form.addRow("Title", self.title)
        form.addRow("Width", width)
        form.addRow("Page height", self.page_height)
        form.addRow("Font size", self.font_size)
        form.addRow("Page", self.page_number)
        form.addRow("Format", self.format)
        form.addRow("Resolution", self.dpi)

    def _remembered(self) -> dict[str, QComboBox]:
        return {"figure_view": self.view, "figure_format": self.format, "figure_width": self.page_width}

    def _remembered_numbers(self) -> dict[str, QDoubleSpinBox]:
        return {
            "figure_width_cm": self.centimetres,
            "figure_height_cm": self.page_height,
            "figure_font_pt": self.font_size,
        }

    def _restore(self, view: str | None) -> None:
        window, document, panel = self._window, self._document, self._window.widget.findChild(StructurePanel)
        look, rule = panel.look if panel else Look(), document.display.rule
        for key, number in self._remembered_numbers().items():
            number.setValue(window.settings.get(key, number.value()))
        for box, key in (
            *((box, window.settings.get(key, "")) for key, box in self._remembered().items()),
            (self.view, view or ""),
            (self.colours, window.view.state.options.scheme if window.view else ""),
            (self.ruler_numbers, "column"),
            (self.collapse, rule.by if rule else ""),
            (self.drawing_style, look.style),
            (self.shading, look.colours),
            (self.structure_numbers, look.numbers),
            (self.letters, panel.letters.currentData() if panel else ""),
        ):
            if box.findData(key) >= 0:
                pick(box, key)
        if reference_columns(document.shown) is None:
            self.collapse.removeItem(self.collapse.findData("reference"))
        self.names.setChecked(look.names)
        self.ranges.setChecked(look.ranges)
        self.selection.setEnabled(bool(document.selection))

    def _changed(self) -> None:
        self._show_fields()
        self.on_change()

    def _show_fields(self) -> None:
        view, width = self.view.currentData(), self.page_width.currentData()
        for owner, fields in self._of_view.items():
            for field in fields:
                self._form.setRowVisible(field, view == owner)
        self.names.setVisible(view in self._of_view)
        self.ranges.setVisible(view == "structure")
        self.ranges.setEnabled(self.drawing_style.currentData() == "r2r" and self.letters.currentData() != "row")
        self.arcs.setVisible(view == "alignment")
        self.legend.setEnabled(view != "tree")
        self.centimetres.setEnabled(width == "other")
        if width != "other":
            self.centimetres.setValue(_WIDTHS.get(width, page.PAGE_WIDTH))
        self._form.setRowVisible(self.page_number, self.page_number.maximum() > 0)
        self._form.setRowVisible(self.dpi, self.format.currentData() == ".png")
