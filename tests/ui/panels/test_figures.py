import os
import re
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from rnaeditor.api.files import write
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.figures import COLOURS, VIEWS
from rnaeditor.ui.figures.dialog import FigureDialog
from rnaeditor.ui.figures.drawing import draw
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.widgets.controls import pick
from tests.ui.panels import mouse
from tests.ui.panels.mouse import FIRST_HELIX, HAIRPINS, SECOND_HELIX, family
from tests.ui.panels.svg import words

FAMILY = family(FIRST_HELIX, SECOND_HELIX)
MARKUP = "<b>three</b>&co"


def darkness(image):
    """In 12 by 12 patches."""
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    small = grey.scaled(12, 12, mode=Qt.TransformationMode.SmoothTransformation)
    return np.array([[255 - small.pixelColor(x, y).red() for x in range(12)] for y in range(12)])


@pytest.mark.parametrize("view", VIEWS)
def test_the_three_formats_show_the_same_picture_and_two_are_vectors(view, tmp_path):
    for suffix in ("svg", "pdf", "png"):
        draw(FAMILY, view, tmp_path / f"figure.{suffix}", dpi=192)
    png, renderer = QImage(tmp_path / "figure.png"), QSvgRenderer(str(tmp_path / "figure.svg"))
    assert png.size() == renderer.viewBox().size() * 2
    svg = QImage(png.size(), QImage.Format.Format_RGB32)
    with QPainter(svg) as painter:
        renderer.render(painter)
    assert darkness(png).max() > 10
    assert np.abs(darkness(png) - darkness(svg)).max() < 0.35 * darkness(png).max()
    assert b"<image" not in (tmp_path / "figure.svg").read_bytes()
    pdf = (tmp_path / "figure.pdf").read_bytes()
    assert b"/Subtype /Image" not in pdf
    assert b"/FontFile" in pdf
    width, height = map(float, re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups())
    assert (width, height) == pytest.approx((png.width() * 72 / 192, png.height() * 72 / 192), abs=1)


@pytest.mark.parametrize("view", VIEWS)
def test_names_stay_text_in_svg(view, tmp_path):
    draw(FAMILY, view, tmp_path / "figure.svg", rows=[] if view == "tree" else [MARKUP])
    assert MARKUP in words(tmp_path / "figure.svg")


def test_a_control_character_in_a_name_does_not_spoil_the_svg(tmp_path):
    draw(Alignment.from_sequences({"a\x07b": "AC-G", "c": "ACUG"}), "alignment", tmp_path / "figure.svg")
    assert "a?b" in words(tmp_path / "figure.svg")


def test_each_colour_scheme_gives_its_own_picture(tmp_path):
    for colours in COLOURS:
        draw(FAMILY, "alignment", tmp_path / f"{colours}.png", colours=colours, dpi=48)
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == len(COLOURS)


def test_without_a_structure_the_prediction_is_drawn_and_named(tmp_path):
    draw(family(), "structure", tmp_path / "figure.svg", dark=True)
    assert {"Prediction", "Probability"} <= set(words(tmp_path / "figure.svg"))


def test_a_long_alignment_gets_pages(tmp_path):
    draw(Alignment.from_sequences({"a": "AC-G" * 700, "b": "ACUG" * 700}), "alignment", tmp_path / "figure.pdf")
    assert b"/Count 3" in (tmp_path / "figure.pdf").read_bytes()


UNALIGNED = Alignment.from_sequences({"a": "GGGAAACCC", "b": "GGAAACC"})
HUGE = Alignment.from_sequences({f"row{number}": "AC" * 600 for number in range(900)})


@pytest.mark.parametrize(
    ("alignment", "view", "name", "options", "message"),
    [
        (FAMILY, "arcs", "figure.svg", {}, "no view named 'arcs'"),
        (FAMILY, "tree", "figure.jpg", {}, "must end in .svg, .pdf or .png"),
        (FAMILY, "tree", "missing/figure.svg", {}, "figure.svg"),
        (FAMILY, "dotplot", "figure.svg", {"rows": ["five"]}, "No row is named 'five'"),
        (FAMILY, "structure", "figure.svg", {"rows": ["one", "two"]}, "one row only"),
        (FAMILY, "structure", "figure.svg", {"colours": "base"}, "Choose from: covariation, changes"),
        (FAMILY, "tree", "figure.png", {"dpi": 0}, "at least 30 dpi"),
        (FAMILY, "tree", "figure.png", {"dpi": 90_000}, r"choose \d+ dpi or less"),
        (UNALIGNED, "structure", "figure.svg", {}, "not aligned"),
        (UNALIGNED, "dotplot", "figure.svg", {}, "not aligned"),
        (HUGE, "alignment", "figure.svg", {}, "Choose some rows or columns"),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_leaves_no_file(alignment, view, name, options, message, tmp_path):
    with pytest.raises(RnaEditorError, match=message):
        draw(alignment, view, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_the_command_needs_no_display(tmp_path):
    write(FAMILY, tmp_path / "family.sto")
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    command = [sys.executable, "-m", "rnaeditor", "draw", "family.sto", "--view", "structure", "-o", "figure.svg"]
    done = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert {"5′", "Identity"} <= set(words(tmp_path / "figure.svg"))


@pytest.fixture
def export(window, qtbot, tmp_path, monkeypatch):
    """Goes through the dialog, and gives the words of the figure."""
    window.open_alignment(FAMILY, "family")
    monkeypatch.setattr(window, "ask_save_path", lambda *_: tmp_path / "figure")

    def run(view):
        window.trigger("export_figure")
        dialog = window.findChild(FigureDialog)
        pick(dialog.fields.view, view)
        dialog.fields.selection.setChecked(True)
        qtbot.waitUntil(lambda: dialog.preview.image is not None)
        mouse.click(dialog.export)
        qtbot.waitUntil((tmp_path / "figure.svg").exists)
        return set(words(tmp_path / "figure.svg"))

    return run


def test_the_window_exports_the_selection(window, export):
    window.document.set_selection(Selection((1, 3), (range(2, 16),)))
    assert export("alignment") & set(HAIRPINS) == {"two", "four"}


def test_the_window_exports_the_dot_plot_as_the_panel_is_set(window, export):
    window.document.set_selection(Selection((0, 1)))
    pick(window.panel(DotPlotPanel).below, "information")
    assert export("dotplot") >= {"one", "two", "Mutual info."}


def test_the_window_exports_the_page_that_it_previews(window, qtbot, tmp_path, monkeypatch):
    window.open_alignment(Alignment.from_sequences({f"row{number}": "AC-GU" for number in range(100)}), "deep")
    monkeypatch.setattr(window, "ask_save_path", lambda *_: tmp_path / "figure")
    window.trigger("export_figure")
    dialog = window.findChild(FigureDialog)
    qtbot.waitUntil(dialog.fields.page_number.isVisible)
    dialog.fields.page_number.setValue(2)
    mouse.click(dialog.export)
    qtbot.waitUntil((tmp_path / "figure.svg").exists)
    assert [word for word in words(tmp_path / "figure.svg") if word[3:].isdigit()] == [
        f"row{n}" for n in range(50, 100)
    ]
