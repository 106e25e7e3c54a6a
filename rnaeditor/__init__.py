"""Structural RNA alignment. The names in `__all__` are the public API; every submodule is private."""

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.errors import Cancelled, RnaEditorError

__version__ = "1.0.0"
__all__ = ["Alignment", "Cancelled", "RnaEditorError", "Row"]
