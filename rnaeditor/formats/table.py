"""The table of formats, and reading and writing through it."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

from rnaeditor.formats import (
    clustal,
    database_records,
    dot_plots,
    fasta,
    maf,
    newick,
    nexus,
    pair_tables,
    phylip,
    predictions,
    probing_tables,
    spreadsheet,
    stockholm_reader,
    stockholm_writer,
    unnamed,
)
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import check_encoding, decode
from rnaeditor.formats.disk import PathLike, read_bytes
from rnaeditor.formats.dropped import Holds, dropped
from rnaeditor.formats.options import READINGS, ReadOptions
from rnaeditor.formats.rfam import in_rfam_conventions
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError

DEFAULT_FORMAT = "stockholm"

_HEAD = 100_000
_CASED = Holds.ALIGNMENT | Holds.DESCRIPTIONS | Holds.MATCH_COLUMNS
_FOLDED = Holds.DESCRIPTIONS | Holds.ROW_STRUCTURES


@dataclass(frozen=True)
class Format:
    name: str
    label: str
    # With their dots; the first is the usual one.
    extensions: tuple[str, ...]
    # Whether the start of a text is in this format; None for a way of reading that the content cannot call for.
    detect: Callable[[str], bool] | None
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
        Format("a2m", "A2M", (".a2m",), fasta.detect, fasta.read, fasta.write_a2m, _CASED),
        Format("a3m", "A3M", (".a3m",), fasta.detect, fasta.read, partial(fasta.write_a2m, dots=False), _CASED),
        Format(
            "dot-bracket",
            "Dot-bracket",
            (".dbn", ".db", ".xfasta", ".dot"),
            unnamed.detect,
            unnamed.read_any,
            fasta.write_dot_bracket,
            Holds.ALIGNMENT | Holds.CONSTRAINTS | _FOLDED,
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
        Format("maf", "MAF", (".maf",), maf.detect, maf.read),
        Format("table", READINGS["table"], (".csv", ".tsv"), spreadsheet.detect, spreadsheet.read),
        Format("seq", "RNAstructure sequence", (".seq",), predictions.detect_seq, predictions.read_seq),
        Format("trnascan", "tRNAscan-SE structures", (".ss",), predictions.detect_trnascan, predictions.read_trnascan),
        Format("bprna", "bpRNA", (".st",), predictions.detect_bprna, predictions.read_bprna),
        Format("alifold", "RNAalifold's list of pairs", (), predictions.detect_alifold, predictions.read_alifold),
        Format("probing", "Probing data", probing_tables.EXTENSIONS, probing_tables.detect, probing_tables.read),
        Format("lines", READINGS["lines"], (), None, unnamed.read),
        Format("sequence", READINGS["sequence"], (), None, unnamed.read),
        Format("modomics", READINGS["modomics"], (), None, unnamed.read_any),
    )
}
# Formats with a signature of their own come before those that are known by their shape.
_DETECTION_ORDER = (
    "dot-plot", "pp", "nexus", "embl", "maf", "stockholm", "clustal", "genbank", "msf", "trnascan", "alifold",
    "ct", "probing", "phylip", "seq", "bprna", "table", "fasta", "bpseq", "newick", "dot-bracket",
)  # fmt: skip
# These readers make what they can of any text, if the user names them.
_LENIENT = ("stockholm", "fasta", "dot-bracket", "table", "seq", "probing")
# Writing to a file with the extension of one of these is an error, and not only a warning.
_NEVER_STOCKHOLM = ("msf", "genbank", "embl", "dot-plot", "pp", "newick")


def load(data: bytes, source: str, options: ReadOptions | None = None) -> Contents:
    """What the bytes hold, whatever their format. `source` names them in error messages."""
    options = options or ReadOptions()
    check_options(options)
    contents = Contents("", options=options, extension=extension_of(source), stem=_stem_of(source))
    try:
        text = decode(data, contents)
        head = text.lstrip(" \t\n")[:_HEAD]
        format = _named(options.format, head) if options.format else _detected(head, contents.extension)
        contents.format = format.name
        format.read(text, contents)
    except RnaEditorError as error:
        error.source = source
        raise
    if contents.ragged:
        contents.ragged.source = source
    return contents


def load_path(path: PathLike, options: ReadOptions | None = None) -> Contents:
    check_options(options or ReadOptions())
    try:
        return load(read_bytes(path), os.fspath(path), options)
    except RnaEditorError as error:
        error.source = os.fspath(path)
        raise


def check_options(options: ReadOptions) -> None:
    """Refuses a format or an encoding that does not exist."""
    if options.format is not None and options.format not in FORMATS:
        raise RnaEditorError(f"There is no format {options.format!r}; choose one of {', '.join(FORMATS)}.")
    if options.encoding is not None:
        check_encoding(options.encoding)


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
        if format.name in _NEVER_STOCKHOLM and name.endswith(format.extensions):
            cause = f"An alignment cannot be written as {format.label}. Choose another extension, or name a format."
            raise RnaEditorError(cause, source=os.fspath(path))
    return format_for_path(path) or DEFAULT_FORMAT


def extension_of(path: PathLike) -> str:
    """The extension in lower case and with its dot, before any .gz."""
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix


def extension_warning(path: PathLike) -> str | None:
    """What to tell the user if the file gets Stockholm only because its extension is of no format that we write."""
    extension = extension_of(path)
    if not extension or format_for_path(path):
        return None
    known = ", ".join(dict.fromkeys(format.extensions[0] for format in FORMATS.values() if format.writable))
    return f"{extension} is not a format that can be written, so the file gets Stockholm. Those that can are {known}."


def check_count(count: int, format: str) -> None:
    chosen = _writable(format)
    if count > 1 and Holds.SEVERAL not in chosen.holds:
        raise RnaEditorError(f"{chosen.label} holds one alignment, and there are {count}. Choose one.")


def _stem_of(path: str) -> str:
    return PurePath(path.removesuffix(".gz")).stem


def _detected(head: str, extension: str) -> Format:
    if extension in probing_tables.EXTENSIONS and probing_tables.is_table(head):
        return FORMATS["probing"]
    if re.match(r"@.*\n.+\n\+", head):
        raise RnaEditorError("This is a FASTQ file of sequencing reads. Convert it to FASTA first.")
    if head[:5].lower() == "#mega":
        raise RnaEditorError("This is a MEGA file. Export it from MEGA as FASTA first.")
    for format in map(FORMATS.__getitem__, _DETECTION_ORDER):
        if format.detect and format.detect(head):
            return format
    raise RnaEditorError("This is not FASTA, Stockholm or any other format that rnaeditor reads.")


def _named(name: str, head: str) -> Format:
    format = FORMATS[name]
    if name not in _LENIENT and format.detect and not format.detect(head):
        raise RnaEditorError(f"This is not in the format {format.label}.")
    return format


def _writable(name: str) -> Format:
    if name not in FORMATS or not FORMATS[name].writable:
        choices = ", ".join(format.name for format in FORMATS.values() if format.writable)
        raise RnaEditorError(f"The format {name!r} cannot be written; choose one of {choices}.")
    return FORMATS[name]
