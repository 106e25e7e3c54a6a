"""Results go to standard output and all else to standard error, as UTF-8 whatever the locale."""

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rnaeditor.engine.runtime.task import Progress
from rnaeditor.model.errors import RnaEditorError

# A name from a file must not be able to steer the terminal.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_BAR_DELAY_SECONDS = 0.5

_bars: list[Any] = []


def use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def output(text: str) -> None:
    rest = memoryview(text.encode(errors="replace"))
    try:
        # With PYTHONUNBUFFERED, a write can stop short, and the text layer would drop the rest unnoticed.
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except OSError as failure:
        # Python flushes standard output once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(failure, BrokenPipeError):
            raise
        raise RnaEditorError(f"The result cannot be written: {failure.strerror}.") from failure


def tell(text: str) -> None:
    _say(text)


def warn(text: str) -> None:
    _say(f"warning: {text}")


def show_warnings_plainly() -> None:
    """Python's own form has a line of source code, which means nothing to a user."""
    warnings.showwarning = lambda message, *_, **__: warn(str(message))


def error(text: str) -> None:
    _say(f"error: {text}")


def printable(text: str) -> str:
    return _CONTROL.sub("?", text)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A callback for a long job, if a person is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{desc:24.24} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, bar_format=layout, leave=False, delay=_BAR_DELAY_SECONDS, miniters=0, **_room()) as bar:

        def advance(done: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(max(0.0, min(done, 1.0) - bar.n))

        _bars.append(bar)
        try:
            yield advance
        finally:
            _bars.remove(bar)


def _room() -> dict[str, Any]:
    """A terminal may give its size as 0, and tqdm would then show nothing."""
    try:
        has_size = all(os.get_terminal_size(sys.stderr.fileno()))
    except OSError:
        has_size = False
    return {} if has_size else {"ncols": 79, "nrows": 24}


def _say(text: str) -> None:
    for bar in _bars:
        bar.clear()
    sys.stderr.write(f"rnaeditor: {printable(text)}\n")
