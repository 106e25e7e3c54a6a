"""Private: the window, and the figures that it draws."""

import os

# Otherwise PySide builds each class on first use: within a frame, and against the worker that imports pyqtgraph.
os.environ.setdefault("PYSIDE6_OPTION_LAZY", "0")
