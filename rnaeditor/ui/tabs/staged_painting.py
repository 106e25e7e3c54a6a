"""Spreads a costly frame over several turns of the event loop, so that input gets in between."""

from collections.abc import Iterator

import shiboken6
from PySide6.QtWidgets import QWidget

from rnaeditor.ui.runtime import jobs


def put_off_painting(parts: list[QWidget], owner: QWidget) -> None:
    """They are painted in this order, one a turn; a part comes after those that contain it.

    Never of a whole window: one that misses an update while they are off may not ask for another.
    """
    for part in reversed(parts):
        part.setUpdatesEnabled(False)
    jobs.run_in_turns(_resume(parts), owner)


def _resume(parts: list[QWidget]) -> Iterator[None]:
    for part in parts:
        yield
        if shiboken6.isValid(part):
            part.setUpdatesEnabled(True)
