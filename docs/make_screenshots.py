"""Makes docs/images/ by using the real window on the bundled examples.

xvfb-run -s "-screen 0 1920x1080x24" python docs/make_screenshots.py [FOLDER]
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QKeySequence, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from rnaeditor.ui.app.application import Application
from rnaeditor.ui.document.analysis_table import ANALYSES
from rnaeditor.ui.document.selection import Hover, Selection
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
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

    def begin(self, example: str, width: int, height: int) -> None:
        for tab in self.window.tabs:
            self.window.remove_tab(tab)
        self.window.showNormal()
        self.window.resize(width, height)
        self.window.activateWindow()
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
    director.begin("trna", 1600, 780)
    window.workspace.resizeDocks([window.workspace.docks["dotplot"]], [376], Qt.Orientation.Horizontal)
    director.press("T")
    director.click_group(4)
    pick(window.panel(StructurePanel).colours, "helix")
    director.save("window", director.picture(window))


def aligned(director: Director) -> None:
    director.begin("vault", 1366, 720)
    director.save("aligned", director.picture(director.window))


def repair(director: Director) -> None:
    window = director.window
    director.begin("plant-srp", 1366, 720)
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


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "images"
    with tempfile.TemporaryDirectory() as home:
        # Neither the user's layout nor their recent files may show, and none of this is theirs to keep.
        os.environ["RNAEDITOR_HOME"] = home
        application = Application()
        application.window.set_theme("light")
        application.start([])
        try:
            for scene in (whole_window, aligned, repair):
                scene(Director(application, folder))
        finally:
            application.stop()


if __name__ == "__main__":
    main()
