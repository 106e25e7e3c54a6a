"""From arguments to alignments, rows and columns. The command line counts from 1, with both ends included."""

import glob
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from rnaeditor import formats
from rnaeditor.cli import console
from rnaeditor.formats.decoding import MOST_BYTES
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import note_text

STANDARD_STREAM = "-"

_SPAN = re.compile(r"([0-9]{1,12})(?:-([0-9]{1,12}))?")
_MOST_IDS_LISTED = 8
_ENCODING_ADVICE = "name the encoding, as in --encoding cp1251"


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def expanded(paths: Sequence[str]) -> list[str]:
    """With `*` and `?` matched against files, which the shells of Windows leave to the program.

    A path that exists stands for itself, and so does a pattern without a match, so that it is reported as missing.
    """
    found: list[str] = []
    for path in paths:
        is_pattern = ("*" in path or "?" in path) and not os.path.lexists(path)
        # Brackets are ordinary characters on Windows.
        matches = sorted(glob.glob(path.replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207
        found += matches or [path]
    return found


@contextmanager
def about(path: str) -> Iterator[None]:
    """Errors that name no file get this one's name."""
    try:
        yield
    except RnaEditorError as error:
        error.source = error.source or name_of(path)
        raise


def reading(options: Namespace | None, format_flag: str | None = None) -> formats.ReadOptions:
    """How to read a file: in --encoding, and in the format of this flag, if the command has one for the file."""
    given = vars(options) if options else {}
    format_key = (format_flag or "").removeprefix("--").replace("-", "_")
    how = f"use {format_flag}" if format_key in given else "first convert it with --input-format"
    has_several = len(given.get("files", ())) > 1 or any(map(given.get, ("new", "reference", "attach", "guide_tree")))
    advice = formats.Advice(f"{how} {{name}}", _ENCODING_ADVICE)
    return formats.ReadOptions(given.get(format_key), given.get("encoding"), advice, keeps_utf8=has_several)


def read_plain(path: str, how: formats.ReadOptions, *, as_sequences: bool = False) -> list[Alignment]:
    """The alignments of a file to which --select and --attach do not apply."""
    return _load(path, how, may_be_ragged=as_sequences).require_alignments(name_of(path))


def read_every(path: str, options: Namespace | None = None, *, as_sequences: bool = False) -> list[Alignment]:
    """The file's alignments, after --select and --attach. `as_sequences`: gaps do not matter, so it may be ragged."""
    alignments = read_plain(path, reading(options, "--input-format"), as_sequences=as_sequences)
    if options is None:
        return alignments
    with about(path):
        if options.select is not None:
            alignments = [selected(alignments, options.select)]
        for argument in options.attach:
            alignments = [_attached(only(alignments), argument, reading(options))]
    return alignments


def read_one(path: str, options: Namespace | None = None, *, as_sequences: bool = False) -> Alignment:
    with about(path):
        return only(read_every(path, options, as_sequences=as_sequences))


def read_tree(path: str, options: Namespace) -> str:
    attachment = _load(path, reading(options)).attachment
    if attachment is None or attachment.newick is None:
        raise RnaEditorError("This is not a tree in Newick format.", source=name_of(path))
    return attachment.newick


def only(alignments: list[Alignment]) -> Alignment:
    if len(alignments) > 1:
        raise RnaEditorError(f"There are {len(alignments)} alignments. Choose with --select: {_choices(alignments)}.")
    return alignments[0]


def selected(alignments: list[Alignment], choice: str) -> Alignment:
    for alignment in alignments:
        if choice in (note_text(alignment.notes, "ID"), note_text(alignment.notes, "AC")):
            return alignment
    if choice.isdecimal() and 1 <= int(choice) <= len(alignments):
        return alignments[int(choice) - 1]
    raise RnaEditorError(f"There is no alignment {choice!r}. The choices are {_choices(alignments)}.")


def aligned(alignment: Alignment) -> Alignment:
    """For commands that need columns. Sequences of one length will do even if they have no gaps."""
    if alignment.aligned:
        return alignment
    if any(row.residues != row.text for row in alignment.rows):
        raise RnaEditorError("These sequences are not aligned. Run 'rnaeditor align' on them first.")
    return replace(alignment, aligned=True)


def row_names(alignment: Alignment, arguments: Sequence[str]) -> list[str]:
    """Each argument lists names, numbers and ranges of numbers, with commas between. A name beats a number."""
    names = alignment.names
    found: list[str] = []
    for argument in arguments:
        for word in [argument] if argument in names else map(str.strip, argument.split(",")):
            if word not in names and _SPAN.fullmatch(word):
                found += [names[number] for number in span(word, len(names), "rows")]
            else:
                found.append(names[alignment.index(word)])
    return list(dict.fromkeys(found))


def span(text: str, count: int, unit: str) -> range:
    """`10-40` or `10`, as a range from 0."""
    numbers = _SPAN.fullmatch(text.strip())
    if numbers:
        first, last = int(numbers.group(1)), int(numbers.group(2) or numbers.group(1))
        if 1 <= first <= last <= count:
            return range(first - 1, last)
    raise RnaEditorError(f"{text!r} is not a range of {unit} within 1-{count}.")


def _load(path: str, how: formats.ReadOptions, *, may_be_ragged: bool = False) -> formats.Contents:
    if path == STANDARD_STREAM:
        contents = formats.load(sys.stdin.buffer.read(MOST_BYTES + 1), name_of(path), how)
    else:
        contents = formats.load_path(path, how)
    if contents.ragged and not may_be_ragged:
        raise contents.ragged
    for notice in contents.notices:
        console.warn(f"{name_of(path)}: {notice}")
    return contents


def _choices(alignments: list[Alignment]) -> str:
    labels = [note_text(item.notes, "ID") or str(number) for number, item in enumerate(alignments, 1)]
    listed = ", ".join(dict.fromkeys(labels[:_MOST_IDS_LISTED])) + ", ..." * (len(labels) > _MOST_IDS_LISTED)
    return f"{listed} (or a number from 1 to {len(labels)})"


def _attached(alignment: Alignment, argument: str, how: formats.ReadOptions) -> Alignment:
    """`argument` is FILE or ROW=FILE; both a name and a path may contain '='."""
    row, path = None, argument
    cuts = [found.start() for found in re.finditer("=", argument)]
    if cuts and not Path(argument).exists():
        cut = next((cut for cut in cuts if argument[:cut] in alignment.names), cuts[0])
        rows = row_names(alignment, [argument[:cut]])
        if len(rows) > 1:
            raise RnaEditorError(f"--attach takes one row, not {argument[:cut]!r}.")
        row, path = alignment.index(rows[0]), argument[cut + 1 :]
    with about(path):
        contents = _load(path, how)
        told = len(contents.notices)
        result = formats.attach(alignment, contents.require_attachment(), row, contents.notice_once)
    for notice in contents.notices[told:]:
        console.warn(f"{name_of(path)}: {notice}")
    return result
