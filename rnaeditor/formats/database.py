"""FASTA files of genomes or contigs, gzipped or not, read as a stream. No size limit applies to them."""

import gzip
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from io import BufferedIOBase
from itertools import chain, count, islice
from pathlib import Path

from rnaeditor.formats.decoding import GZIP, refuse_foreign
from rnaeditor.formats.disk import PathLike, unreadable
from rnaeditor.model.alphabet import GAPS, IUPAC
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.genomes import Piece, Source

_BLOCK_BYTES = 1 << 18
_LONGEST_HEADER = 2000
SHORTEST_GENOME = 50_000
_CONTIGS_LOOKED_AT = 1000
_BASES = "".join(IUPAC).replace("U", "").encode()
_AS_DNA = bytes.maketrans(_BASES.lower() + b"UuXx", _BASES + b"TTNN")
# Gaps, and the numbers and spaces of GenBank's layout, are no part of the sequence.
_IGNORED = f"{GAPS} \t\n\v\f\x1a0123456789".encode()
_HEADER_OR_COMMENT = re.compile(rb"[>;]")
_NOT_FASTA = "This is not FASTA, which begins with '>' and a name. Convert it with 'rnaeditor convert'."


def check_files(paths: Sequence[PathLike]) -> None:
    """Refuses, before any long work, whatever cannot be read more than once."""
    if not paths:
        raise RnaEditorError("Name at least one FASTA file of genomes or contigs.")
    for path in paths:
        if Path(path).is_dir():
            raise RnaEditorError("This is a folder. Name the FASTA files in it.", source=os.fspath(path))
        if not Path(path).is_file():
            cause = "A database must be a file, not a pipe." if Path(path).exists() else "There is no such file."
            raise RnaEditorError(cause, source=os.fspath(path))


def holds_genome(path: Path) -> bool:
    """Whether it is FASTA with a sequence far too long to be aligned. Only its beginning is read."""
    try:
        check_files([path])
        return any(not piece.is_last for piece in islice(pieces([path], SHORTEST_GENOME, 0), _CONTIGS_LOOKED_AT))
    except RnaEditorError:
        return False


def pieces(paths: Sequence[PathLike], length: int, overlap: int) -> Iterator[Piece]:
    """Every sequence, in pieces of at most `length`, each of which repeats the last `overlap` bases of the one before.

    `overlap` must be less than `length`.
    """
    source, start, held = None, 0, bytearray()
    numbers = count()
    for item in chain.from_iterable(_contents(path, numbers) for path in paths):
        if isinstance(item, Source):
            if source and held:
                yield Piece(source, start, bytes(held), is_last=True)
            source, start, held = item, 0, bytearray()
            continue
        held += item
        while source and len(held) > length:
            yield Piece(source, start, bytes(held[:length]), is_last=False)
            del held[: length - overlap]
            start += length - overlap
    if source and held:
        yield Piece(source, start, bytes(held), is_last=True)


def _contents(path: PathLike, numbers: Iterator[int]) -> Iterator[Source | bytes]:
    """Each sequence's header, followed by its bases in parts of any size."""
    source, has_bases = None, False
    with _opened(path) as stream:
        for line, text in _runs(stream):
            if text.startswith(b">"):
                words = _decoded(text[1:]).split(maxsplit=1)
                if not words:
                    raise RnaEditorError("This sequence has no name, so its hits could not be named.", line=line)
                source = Source(next(numbers), words[0], " ".join("".join(words[1:]).split()), os.fspath(path))
                yield source
            elif not text.startswith(b";") and (letters := text.translate(_AS_DNA, _IGNORED)):
                if source is None:
                    refuse_foreign(text)
                    raise RnaEditorError(_NOT_FASTA)
                if foreign := letters.translate(None, _BASES)[:1]:
                    cause = f"{source.name} has the character {foreign.decode('latin-1')!r}, which is not a nucleotide."
                    raise RnaEditorError(cause, line=line + text.count(b"\n", 0, text.index(foreign)))
                has_bases = True
                yield letters
        if not has_bases:
            raise RnaEditorError("There are no sequences in this file.")


def _runs(stream: BufferedIOBase) -> Iterator[tuple[int, bytes]]:
    """Headers and comments, and the text between them, each with its first line's number.

    It reads blocks and not lines, since a whole chromosome may stand on one line.
    """
    line, header = 1, b""
    for block in _blocks(stream):
        at = 0
        while at < len(block):
            if header or block[at] in b">;":
                end = block.find(b"\n", at)
                stop = len(block) if end < 0 else end
                header = (header + block[at:stop])[:_LONGEST_HEADER]
                if end >= 0:
                    yield line, header
                    header = b""
            else:
                found = _HEADER_OR_COMMENT.search(block, at)
                stop = found.start() if found else len(block)
                yield line, block[at:stop]
                line += block.count(b"\n", at, stop)
            at = stop


def _blocks(stream: BufferedIOBase) -> Iterator[bytes]:
    """With `\\n` for every kind of line end, and without a byte-order mark."""
    last = b""
    for block in iter(partial(stream.read, _BLOCK_BYTES), b""):
        rest = block.removeprefix({b"": b"\xef\xbb\xbf", b"\r": b"\n"}.get(last, b""))
        last = block[-1:]
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _decoded(header: bytes) -> str:
    try:
        text = header.decode()
    except UnicodeDecodeError:
        text = header.decode("cp1252", "replace")
    # NCBI joins the headers of identical sequences with a control character.
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


@contextmanager
def _opened(path: PathLike) -> Iterator[BufferedIOBase]:
    """Every failure within it names the file."""
    try:
        try:
            with Path(path).open("rb") as file:
                yield gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP) else file
        except (EOFError, zlib.error, gzip.BadGzipFile) as failure:
            raise RnaEditorError("This gzip file is damaged or cut short. Download or copy it again.") from failure
        except OSError as failure:
            raise unreadable(failure) from failure
    except RnaEditorError as error:
        error.source = os.fspath(path)
        raise
