"""GenBank, EMBL and MSF, read by Biopython."""

import io
import re
import warnings
from typing import Any

from rnaeditor.formats.assembly import add_sequences, assemble_aligned
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.records import Record, record_of
from rnaeditor.model.alignment import DESCRIPTION_TAG, Note
from rnaeditor.model.errors import RnaEditorError

_GENBANK = re.compile(r"^LOCUS {2,}\S", re.MULTILINE)
_EMBL = re.compile(r"ID {3}\S")
_MSF = re.compile(r"^[^>#\n]*\bMSF: *\d+ .*Type: *([NP])", re.MULTILINE)
# Biopython's other warnings are about features and headers, which we do not use.
_ABOUT_RESIDUES = re.compile("sequence length|truncated|Premature end|sequence line|sequence data", re.IGNORECASE)


def detect_genbank(head: str) -> bool:
    return _GENBANK.search(head) is not None and not head.startswith(("#", ">"))


def detect_embl(head: str) -> bool:
    return _EMBL.match(head) is not None


def detect_msf(head: str) -> bool:
    return _MSF.search(head) is not None


def read_genbank(text: str, contents: Contents) -> None:
    add_sequences(_records(text, "genbank", "GenBank", contents), contents)


def read_embl(text: str, contents: Contents) -> None:
    add_sequences(_records(text.lstrip(), "embl", "EMBL", contents), contents)


def read_msf(text: str, contents: Contents) -> None:
    header = _MSF.search(text)
    assert header
    if header.group(1) == "P":
        line = text.count("\n", 0, header.start()) + 1
        raise RnaEditorError("This is a protein alignment. Only RNA and DNA can be opened.", line=line)
    # Biopython insists on a first line that many programs leave out.
    records = _records(f"!!NA_MULTIPLE_ALIGNMENT\n\n{text[header.start() :]}", "msf", "MSF", contents)
    contents.alignments.append(assemble_aligned(records, [], [], contents))


def _records(text: str, format: str, label: str, contents: Contents) -> list[Record]:
    from Bio import BiopythonWarning, SeqIO

    try:
        with warnings.catch_warnings(record=True, action="always", category=BiopythonWarning) as caught:
            records = [_record(entry) for entry in SeqIO.parse(io.StringIO(text), format)]
    except Exception as failure:  # Biopython reports bad input with exceptions of many kinds
        detail = str(failure).partition("\n")[0][:200] or "a line is not as the format requires"
        raise RnaEditorError(f"This {label} file cannot be read: {detail.rstrip('.')}.") from failure
    for warning in caught:
        if _ABOUT_RESIDUES.search(detail := str(warning.message).partition("\n")[0][:200]):
            contents.notice_once(f"The sequence may be incomplete: {detail.rstrip('.')}.")
    return records


def _record(entry: Any) -> Record:
    record = record_of(entry.id, str(entry.seq) if entry.seq.defined else "")
    if entry.description not in ("", ".", entry.id, "<unknown description>"):
        record.notes.append(Note(DESCRIPTION_TAG, entry.description))
    return record
