"""Makes docs/images/ by using the real window on the inputs of the walk-through.

xvfb-run -s "-screen 0 1920x1080x24" python docs/make_screenshots.py TRNAS GENOME SEEDS

TRNAS and GENOME are tRNA5.sto and mrum-genome.fa, from the tutorial folder of Infernal's source. SEEDS is a folder with
Rfam's seed alignments RF00162.sto and RF00010.sto.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QKeySequence, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QWidget

from rnaeditor.ui.app.application import Application
from rnaeditor.ui.commands.opening import open_paths
from rnaeditor.ui.dialogs.genomes import SearchDialog
from rnaeditor.ui.document.analysis_table import ANALYSES
from rnaeditor.ui.document.selection import Hover, Selection
from rnaeditor.ui.figures.dialog import FigureDialog
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.hits.panel import HitsPanel
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.controls import pick

# Enough for a first start, which compiles the kernels.
PATIENCE_SECONDS = 600
QUIET_SECONDS = 1.0


class Director:
    def __init__(self, application: Application, folder: Path) -> None:
        self.application, self.window, self.folder = application, application.window, folder

    def settle(self) -> None:
        """Until nothing has been computed for a while."""
        start = busy_at = time.monotonic()
        while time.monotonic() - busy_at < QUIET_SECONDS:
            self.application.processEvents()
            self.application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.01)
            document = self.window.document
            if jobs.board().jobs or (document and "pending" in map(document.analyses.state, ANALYSES)):
                busy_at = time.monotonic()
            if busy_at - start > PATIENCE_SECONDS:
                sys.exit("The window never came to rest.")
        if self.window.banners.texts:
            sys.exit("\n".join(self.window.banners.texts.values()))

    def begin(self, example: str | Path, width: int = 1366, height: int = 740) -> None:
        """With a bundled example, or with a file."""
        for tab in self.window.tabs:
            self.window.remove_tab(tab)
        self.window.showNormal()
        self.window.resize(width, height)
        self.window.activateWindow()
        if isinstance(example, Path):
            open_paths(self.window, [example])
        else:
            self.window.trigger(f"example_{example}")
        self.settle()
        self.window.trigger("reset_layout")
        self.settle()

    def press(self, keys: str) -> None:
        self.window.view.setFocus()
        QTest.keySequence(self.window.view.pane.canvas, QKeySequence(keys))
        self.settle()

    def click(self, widget: QWidget, point: QPoint) -> None:
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point)
        self.settle()

    def click_offer(self, text: str) -> None:
        buttons = self.window.current_tab.banners.findChildren(QPushButton)
        next(button for button in buttons if button.text() == text).click()
        self.settle()

    def click_group(self, rows: int) -> None:
        """The fork of the tree that has most nearly this many rows."""
        strip = self.window.view.margin.tree
        layout = strip.tree_layout()
        self.click(strip, strip.node_point(layout, int(abs(layout.sizes - rows).argmin())).toPoint())

    def click_best_fix(self) -> None:
        listing = self.window.panel(SuggestionsPanel).list
        self.settle()
        best = listing.item([finding.kind for finding in listing.findings].index("fix"))
        self.click(listing.viewport(), listing.visualItemRect(best).center())

    def picture(self, widget: QWidget) -> QImage:
        self.window.document.set_hover(Hover())
        self.window.status.clear_message()
        self.settle()
        return widget.grab().toImage()

    def save(self, name: str, *pictures: QImage) -> None:
        """Side by side."""
        whole = QImage(sum(each.width() for each in pictures), pictures[0].height(), QImage.Format.Format_RGB32)
        with QPainter(whole) as painter:
            left = 0
            for picture in pictures:
                painter.drawImage(QRect(QPoint(left, 0), picture.size()), picture)
                left += picture.width()
        if not whole.save(str(self.folder / f"{name}.png"), quality=0):
            sys.exit(f"{name}.png could not be written.")


def whole_window(director: Director) -> None:
    window = director.window
    director.begin("trna", 1600, 740)
    window.workspace.resizeDocks([window.workspace.docks["dotplot"]], [376], Qt.Orientation.Horizontal)
    director.press("T")
    director.click_group(4)
    pick(window.panel(StructurePanel).colours, "helix")
    director.save("window", director.picture(window))
    pick(window.panel(StructurePanel).colours, "covariation")


def grown_family(director: Director, trnas: Path, genome: Path) -> None:
    window = director.window
    director.begin(trnas)

    def search() -> None:
        dialog = window.findChild(SearchDialog)
        assert dialog is not None
        dialog.files.add([genome])
        pick(dialog.engine, "hmmer")
        dialog.rounds.setValue(3)
        dialog.accept()

    QTimer.singleShot(0, search)
    window.trigger("search")
    director.settle()
    director.save("search", director.picture(window))

    window.panel(HitsPanel).add_button.click()
    director.settle()
    for keys in ("Esc", "T", "2", "Alt+5", "Ctrl+Home"):
        director.press(keys)
    director.save("covariation", director.picture(window))

    dialog = FigureDialog(window, "structure")
    dialog.show()
    director.save("drawing", director.picture(dialog))
    dialog.reject()
    director.press("1")


def pile_of_hits(director: Director) -> None:
    director.begin("sam-hits")
    director.click_offer("Turn them")
    director.save("flanks", director.picture(director.window))
    director.click_offer("Trim flanks")
    director.press("Ctrl+Return")
    director.window.current_tab.banners.dismiss("strands")
    director.save("trimmed", director.picture(director.window))


def collapsed_seed(director: Director, seed: Path) -> None:
    director.begin(seed)
    director.save("collapsed", director.picture(director.window))


def repair(director: Director) -> None:
    window = director.window
    director.begin("plant-srp")
    director.click_best_fix()
    director.save("suggestion", director.picture(window))

    document, plot = window.document, window.panel(DotPlotPanel).view
    span = window.panel(SuggestionsPanel).list.current.spans[0]
    top = min(left for left, right in document.shown.structure if right in span)
    document.set_selection(Selection())
    window.workspace.resizeDocks([window.workspace.docks["dotplot"]], [420], Qt.Orientation.Horizontal)
    plot.show_region(QRectF(span.start - 8, top - 3, len(span) + 8, len(span) + 8))
    after = director.picture(plot)
    director.press("Esc")
    director.save("dot-plot", director.picture(plot), after)


def draw(seed: Path, dpi: int, picture: Path) -> None:
    flags = ["--view", "structure", "--dpi", str(dpi), "-o", str(picture)]
    subprocess.run([sys.executable, "-m", "rnaeditor", "draw", str(seed), *flags], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("trnas", "genome", "seeds"):
        parser.add_argument(name, type=Path, metavar=name.upper())
    parser.add_argument("-o", "--folder", type=Path, default=Path(__file__).parent / "images")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        # Neither the user's layout nor their recent files may show, and none of this is theirs to keep.
        os.environ["RNAEDITOR_HOME"] = home
        application = Application()
        application.window.set_theme("light")
        application.start([])
        director = Director(application, options.folder)
        try:
            whole_window(director)
            repair(director)
            pile_of_hits(director)
            collapsed_seed(director, options.seeds / "RF00162.sto")
            grown_family(director, options.trnas, options.genome)
        finally:
            application.stop()
    draw(options.seeds / "RF00162.sto", 150, options.folder / "sam.png")
    draw(options.seeds / "RF00010.sto", 130, options.folder / "rnase-p.png")


if __name__ == "__main__":
    main()
