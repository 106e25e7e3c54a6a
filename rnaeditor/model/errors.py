"""The one family of errors that a user or a file can cause. Any other exception is a bug."""

import reprlib


class RnaEditorError(Exception):
    """A problem that the user can act on; `str()` of it is the whole message.

    Examples
    --------
    >>> import rnaeditor
    >>> try:
    ...     rnaeditor.fold({"a": "GGGAAACCC", "b": "GGAACC"})
    ... except rnaeditor.RnaEditorError as error:
    ...     print(error)
    These sequences are not aligned yet. Align them first.
    """

    def __init__(self, cause: str, *, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.source, self.line and f"line {self.line}") if part)
        return f"{place}: {self.cause}" if place else self.cause


class WrongType(RnaEditorError, TypeError):
    """An argument of a public function is of a kind that it cannot take."""


def wrong_type(name: str, expected: str, value: object) -> WrongType:
    return WrongType(f"The argument {name} must be {expected}, not {reprlib.repr(value)}.")


class Cancelled(RnaEditorError):
    """The caller's `cancel` event was set before the work was done.

    Examples
    --------
    >>> import threading, rnaeditor
    >>> stop = threading.Event()
    >>> stop.set()
    >>> try:
    ...     rnaeditor.align({"a": "GGGAAACCC", "b": "GGAAACC"}, cancel=stop)
    ... except rnaeditor.Cancelled:
    ...     print("stopped")
    stopped
    """

    def __init__(self, cause: str = "Cancelled.") -> None:
        super().__init__(cause)
