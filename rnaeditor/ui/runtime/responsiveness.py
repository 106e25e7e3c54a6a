"""Settings of the process that keep the GUI thread moving while other threads compute."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer
from threadpoolctl import threadpool_limits

from rnaeditor.engine.runtime import processes
from rnaeditor.ui.runtime import jobs

# Each call from Qt into Python waits this long for a busy worker to hand over the GIL, and a frame makes many.
_SWITCH_SECONDS = 0.0002
_COLLECT_MILLISECONDS = 500
_YOUNG_OBJECTS = 2000
_TICKS_BETWEEN_FULL_COLLECTIONS = 120


class Responsiveness(QObject):
    """Also collects garbage, on the GUI thread alone: on a worker, the collector would destroy widgets there."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        sys.setswitchinterval(_SWITCH_SECONDS)
        processes.lower_priority()
        # The threads of BLAS go on spinning after each product, on the core that a frame needs.
        threadpool_limits(1, "blas")
        gc.disable()
        self._ticks = 0
        self._modules = 0
        self._thaw = False
        timer = QTimer(self, interval=_COLLECT_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def collect_everything_soon(self) -> None:
        """For a tab that has closed: if it was open during an import, it was frozen with the modules."""
        self._thaw = True

    def _collect(self) -> None:
        self._ticks += 1
        if len(sys.modules) > self._modules + 20:
            # A large import makes some hundred thousand lasting objects, and each pass over them would be a stall.
            self._modules = len(sys.modules)
            gc.freeze()
        elif self._thaw and not jobs.board().visible:
            self._thaw = False
            gc.unfreeze()
            gc.collect()
            gc.freeze()
        elif self._ticks >= _TICKS_BETWEEN_FULL_COLLECTIONS and not jobs.board().jobs:
            self._ticks = 0
            gc.collect()
        elif gc.get_count()[0] > _YOUNG_OBJECTS:
            gc.collect(0)
