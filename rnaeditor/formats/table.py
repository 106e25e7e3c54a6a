"""The table of formats, and reading and writing through it."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rnaeditor.formats import (
    clustal,
    database_records,
    dot_plots,
    fasta,
    newick,
    nexus,
    pair_tables,
    phylip,
    stockholm_reader,
    stockholm_writer,
)
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import decode
from rnaeditor.formats.disk import PathLike, read_bytes
from rnaeditor.formats.dropped import Holds, dropped
from rnaeditor.formats.rfam import in_rfam_conventions
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError

DEFAULT_FORMAT = "stockholm"

_HEAD = 100_000
_FOLDED = Holds.DESCRIPTIONS | Holds.ROW_STRUCTURES


@dataclass(frozen=True)
class Format:
    name: str
    label: str
    # With their dots; the first is the usual one.
    extensions: tuple[str, ...]
    detect: Callable[[str], bool]
    read: Callable[[str, Contents], None]
    # Takes the alignments, and a list to add notices to.
    write: Callable[[Sequence[Alignment], list[str]], str] | None = None
    holds: Holds = Holds.ALIGNMENT

    @property
    def writable(self) -> bool:
        return self.write is not None


FORMATS = {
    format.name: format
    for format in (
        Format(
            "stockholm",
            "Stockholm",
            (".sto", ".stk", ".sth", ".stockholm"),
            stockholm_reader.detect,
            stockholm_reader.read,
            stockholm_writer.write,
            Holds.EVERYTHING,
        ),
        Format(
            "fasta",
            "FASTA",
            (".fa", ".fasta", ".fna", ".afa", ".fas"),
            fasta.detect,
            fasta.read,
            fasta.write,
            Holds.ALIGNMENT | Holds.DESCRIPTIONS,
        ),
        Format(
            "dot-bracket",
            "Dot-bracket",
            (".dbn", ".db", ".xfasta"),
            fasta.detect_bare,
            fasta.read,
            fasta.write_dot_bracket,
            Holds.ALIGNMENT | _FOLDED,
        ),
        Format("clustal", "Clustal", (".aln", ".clustal", ".clw"), clustal.detect, clustal.read, clustal.write),
        Format(
            "locarna",
            "Clustal for LocARNA",
            (".aln",),
            clustal.detect,
            clustal.read,
            clustal.write_for_locarna,
            Holds.ALIGNMENT | Holds.CONSENSUS,
        ),
        Format("phylip", "PHYLIP", (".phy", ".phylip"), phylip.detect, phylip.read, phylip.write),
        Format(
            "nexus",
            "NEXUS",
            (".nex", ".nexus", ".nxs"),
            nexus.detect,
            nexus.read,
            nexus.write,
            Holds.ALIGNMENT | Holds.NEXUS_BLOCKS,
        ),
        Format("ct", "CT", (".ct",), pair_tables.detect_ct, pair_tables.read_ct, pair_tables.write_ct, _FOLDED),
        Format(
            "bpseq",
            "BPSEQ",
            (".bpseq",),
            pair_tables.detect_bpseq,
            pair_tables.read_bpseq,
            pair_tables.write_bpseq,
            _FOLDED,
        ),
        Format("msf", "MSF", (".msf",), database_records.detect_msf, database_records.read_msf),
        Format(
            "genbank",
            "GenBank",
            (".gb", ".gbk", ".genbank"),
            database_records.detect_genbank,
            database_records.read_genbank,
        ),
        Format("embl", "EMBL", (".embl",), database_records.detect_embl, database_records.read_embl),
        Format("dot-plot", "ViennaRNA dot plot", (".ps",), dot_plots.detect_postscript, dot_plots.read_postscript),
        Format("pp", "LocARNA pair probabilities", (".pp",), dot_plots.detect_pp, dot_plots.read_pp),
        Format("newick", "Newick tree", (".nwk", ".newick", ".tree", ".dnd"), newick.detect, newick.read_file),
    )
}
# Formats with a signature of their own come before those that are known by their shape.
_DETECTION_ORDER = (
    "dot-plot", "pp", "nexus", "embl", "stockholm", "clustal", "genbank", "msf",
    "ct", "phylip", "fasta", "bpseq", "newick", "dot-bracket",
)  # fmt: skip


def load(data: bytes, source: str) -> Contents:
    """What the bytes hold, whatever their format. `source` names them in error messages."""
    contents = Contents("")
    try:
        text = decode(data, contents.notice)
        head = text.lstrip(" \t\n")[:_HEAD]
        format = _detected(head)
        contents.format = format.name
        format.read(text, contents)
    except RnaEditorError as error:
        error.source = source
        raise
    if contents.ragged:
        contents.ragged.source = source
    return contents


def load_path(path: PathLike) -> Contents:
    try:
        return load(read_bytes(path), os.fspath(path))
    except RnaEditorError as error:
        error.source = os.fspath(path)
        raise


def render(alignments: Alignment | Sequence[Alignment], format: str, *, rfam: bool = False) -> tuple[str, list[str]]:
    """The text of a file, and a notice for each change that the format called for. See also `losses`."""
    chosen = _writable(format)
    alignments = [alignments] if isinstance(alignments, Alignment) else alignments
    if not alignments or not all(alignment.width for alignment in alignments):
        raise RnaEditorError("There are no sequences to write.")
    check_count(len(alignments), format)
    notices: list[str] = []
    if rfam:
        alignments = [in_rfam_conventions(alignment) for alignment in alignments]
    assert chosen.write
    return chosen.write(alignments, notices), notices


def losses(alignment: Alignment, format: str) -> list[str]:
    """What the format has no place for, each as a phrase such as "the consensus structure"."""
    return dropped(alignment, _writable(format).holds)


def format_for_path(path: PathLike) -> str | None:
    """The writable format that the file's extension stands for."""
    name = os.fspath(path).lower().removesuffix(".gz")
    return next((format.name for format in FORMATS.values() if format.write and name.endswith(format.extensions)), None)


def format_to_write(path: PathLike) -> str:
    """That of the file's extension, or else Stockholm. Stockholm under the name of another format would mislead."""
    name = os.fspath(path).lower().removesuffix(".gz")
    for format in FORMATS.values():
        if not format.writable and name.endswith(format.extensions):
            cause = f"An alignment cannot be written as {format.label}. Choose another extension, or name a format."
            raise RnaEditorError(cause, source=os.fspath(path))
    return format_for_path(path) or DEFAULT_FORMAT


def check_count(count: int, format: str) -> None:
    chosen = _writable(format)
    if count > 1 and Holds.SEVERAL not in chosen.holds:
        raise RnaEditorError(f"{chosen.label} holds one alignment, and there are {count}. Choose one.")


def _detected(head: str) -> Format:
    if re.match(r"@.*\n.+\n\+", head):
        raise RnaEditorError("This is a FASTQ file of sequencing reads. Convert it to FASTA first.")
    for name in _DETECTION_ORDER:
        if FORMATS[name].detect(head):
            return FORMATS[name]
    raise RnaEditorError("This is not FASTA, Stockholm or any other format that rnaeditor reads.")


def _writable(name: str) -> Format:
    if name not in FORMATS or not FORMATS[name].writable:
        choices = ", ".join(format.name for format in FORMATS.values() if format.writable)
        raise RnaEditorError(f"The format {name!r} cannot be written; choose one of {choices}.")
    return FORMATS[name]
