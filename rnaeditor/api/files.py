"""Reading and writing files."""

import io
import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Integral
from typing import IO, Any

from rnaeditor import formats
from rnaeditor.formats.decoding import MOST_BYTES
from rnaeditor.formats.reactivity_profile import ReactivityProfile
from rnaeditor.model.alignment import Alignment, require_alignment
from rnaeditor.model.errors import RnaEditorError, wrong_type
from rnaeditor.model.probing import Reagent

File = str | os.PathLike[str] | IO[Any]
Notify = Callable[[str], object]


def read(
    path: File, *, index: int = 0, format: str | None = None, encoding: str | None = None, notify: Notify | None = None
) -> Alignment:
    r"""Reads an alignment or unaligned sequences. The format is known by the file's content.

    Parameters
    ----------
    path
        The path of the file, or an open file. It may be gzipped.
    index
        Which of the file's alignments to read, from 0.
    format
        The name of a format or of a reading, such as "a2m" or "lines", for a file whose content leaves a doubt.
    encoding
        The text's encoding, such as "cp1251", if it is not Unicode.
    notify
        Called with a sentence for each repair. By default each is a warning.

    Returns
    -------
    Alignment
        The rows, with their annotation.

    Examples
    --------
    >>> import io, rnaeditor
    >>> rnaeditor.read(io.StringIO(">a\nGGGAAACCC\n>b\nGGGAA-CCC\n"))
    <Alignment of 2 rows and 9 columns>
    """
    if not isinstance(index, Integral):
        raise wrong_type("index", "a whole number", index)
    alignments = _alignments(path, format, encoding, notify)
    if not -len(alignments) <= index < len(alignments):
        raise RnaEditorError(f"There is no alignment at index {index} of {len(alignments)}.", source=_name(path))
    return alignments[index]


def read_all(
    path: File, *, format: str | None = None, encoding: str | None = None, notify: Notify | None = None
) -> list[Alignment]:
    r"""Reads every alignment in a file. The format is known by the file's content.

    Parameters
    ----------
    path
        The path of the file, or an open file. It may be gzipped.
    format
        The name of a format or of a reading, such as "a2m" or "lines", for a file whose content leaves a doubt.
    encoding
        The text's encoding, such as "cp1251", if it is not Unicode.
    notify
        Called with a sentence for each repair. By default each is a warning.

    Returns
    -------
    list of Alignment
        In the order of the file.

    Examples
    --------
    >>> import io, rnaeditor
    >>> text = "# STOCKHOLM 1.0\na ACGU\n//\n# STOCKHOLM 1.0\nb GGC\n//\n"
    >>> [alignment.names for alignment in rnaeditor.read_all(io.StringIO(text))]
    [('a',), ('b',)]
    """
    return _alignments(path, format, encoding, notify)


def write(
    alignments: Alignment | Iterable[Alignment],
    path: File,
    format: str | None = None,
    *,
    rfam: bool = False,
    notify: Notify | None = None,
) -> None:
    """Writes one alignment or several as UTF-8. A file is replaced whole or not at all.

    Parameters
    ----------
    alignments
        One alignment, or several for a format that can hold them.
    path
        The path of the file, or an open file. A name that ends in .gz is gzipped.
    format
        The name of a format, such as "fasta". By default the extension chooses, or else it is Stockholm,
        with a notice if the extension is of no format that can be written.
    rfam
        Whether to apply Rfam's conventions.
    notify
        Called with a sentence for each change that the format calls for, and for what it cannot hold. By default each
        is a warning.

    Examples
    --------
    >>> import rnaeditor
    >>> rnaeditor.write(rnaeditor.Alignment.from_sequences({"a": "GGGAAACCC", "b": "GGGAA-CCC"}), "two.sto")
    >>> rnaeditor.read("two.sto").names
    ('a', 'b')
    """
    alignments = list(alignments) if isinstance(alignments, Iterable) else [alignments]
    for alignment in alignments:
        require_alignment(alignment)
    _require_file(path, "write", notify)
    if not isinstance(format, str | None):
        raise wrong_type("format", "the name of a format", format)
    warning = None if format else formats.extension_warning(_name(path))
    format = format.lower() if format else formats.format_to_write(_name(path))
    text, notices = formats.render(alignments, format, rfam=rfam)
    notices += [warning] if warning else []
    lost = dict.fromkeys(loss for alignment in alignments for loss in formats.losses(alignment, format))
    if lost:
        notices.append(f"{formats.FORMATS[format].label} has no place for {'; '.join(lost)}.")
    for notice in notices:
        _tell(notice, notify, stacklevel=3)
    if isinstance(path, str | os.PathLike):
        formats.write_text(path, text)
    else:
        is_text = isinstance(path, io.TextIOBase) or hasattr(path, "encoding")
        path.write(text if is_text else text.encode(errors="replace"))


def attached(
    alignment: Alignment,
    data: File | ReactivityProfile,
    row: int | None,
    reagent: Reagent | None,
    notify: Notify | None,
) -> Alignment:
    """The part of the public `attach` that reads the file and passes on its notices."""
    require_notify(notify)
    if isinstance(data, ReactivityProfile):
        source, contents = None, formats.Contents("probing", attachment=formats.Attachment(profile=data))
    else:
        _require_file(data, "read", notify)
        source, contents = _name(data), _contents(data, formats.ReadOptions(reagent=reagent))
    try:
        result = formats.attach(alignment, contents.require_attachment(), row, contents.notice_once)
    except RnaEditorError as error:
        error.source = source
        raise
    for notice in contents.notices:
        _tell(f"{source}: {notice}" if source else notice, notify, stacklevel=4)
    return result


def _contents(path: File, options: formats.ReadOptions) -> formats.Contents:
    if isinstance(path, str | os.PathLike):
        return formats.load_path(path, options)
    # Below a text file lie the bytes, whose encoding we can tell better than its default does.
    is_unread = hasattr(path, "buffer") and path.seekable() and path.buffer.tell() == 0
    data = (path.buffer if is_unread else path).read(MOST_BYTES + 1)  # type: ignore[attr-defined]
    if isinstance(data, str):
        data, options = data.encode(errors="replace"), replace(options, encoding=None)
    return formats.load(data, _name(path), options)


def _alignments(path: File, format: str | None, encoding: str | None, notify: Notify | None) -> list[Alignment]:
    _require_file(path, "read", notify)
    for argument, value in (("format", format), ("encoding", encoding)):
        if not isinstance(value, str | None):
            raise wrong_type(argument, "a name", value)
    contents = _contents(path, formats.ReadOptions(format.lower() if format else None, encoding))
    for notice in contents.notices:
        _tell(f"{_name(path)}: {notice}", notify, stacklevel=4)
    return contents.require_alignments(_name(path))


def _require_file(path: File, method: str, notify: Notify | None) -> None:
    if not isinstance(path, str | os.PathLike) and not hasattr(path, method):
        raise wrong_type("path", "a path or an open file", path)
    require_notify(notify)


def require_notify(notify: Notify | None) -> None:
    if notify is not None and not callable(notify):
        raise wrong_type("notify", "a function of one sentence", notify)


def _name(path: File) -> str:
    return os.fspath(path) if isinstance(path, str | os.PathLike) else str(getattr(path, "name", "input"))


def _tell(notice: str, notify: Notify | None, stacklevel: int) -> None:
    if notify is None:
        warnings.warn(notice, stacklevel=stacklevel)
    else:
        notify(notice)
