"""The command line. numba and Qt are loaded only by the commands that need them."""

import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rnaeditor.cli import console
from rnaeditor.model.errors import Cancelled, RnaEditorError

# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    console.use_utf8()
    try:
        from rnaeditor.cli.parser import parse

        options = parse(sys.argv[1:] if arguments is None else arguments)
        with _cancelled_by_interrupt() as options.cancel, warnings.catch_warnings():
            console.show_warnings_plainly()
            return options.run(options) or 0
    except (KeyboardInterrupt, Cancelled):
        return _INTERRUPTED
    except RnaEditorError as error:
        console.error(str(error))
        return 1
    except MemoryError:
        console.error("There is not enough memory for this job.")
        return 1
    except BrokenPipeError:
        return _PIPE_CLOSED


@contextmanager
def _cancelled_by_interrupt() -> Iterator[threading.Event]:
    """Python interrupts only the main thread; the event stops the workers too."""
    cancel = threading.Event()
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        yield cancel
        return

    def interrupt(*_: object) -> None:
        cancel.set()
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, previous)
