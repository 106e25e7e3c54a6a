"""NEXUS. Biopython's parser names no line in its errors and is slower, and AlignIO keeps nothing but the matrix."""

import re
import zlib
from collections.abc import Sequence
from dataclasses import replace

from rnaeditor.formats import names
from rnaeditor.formats.assembly import assemble_aligned, check_shape, with_dashes
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.records import Record
from rnaeditor.model.alignment import Alignment, Note
from rnaeditor.model.alphabet import IUPAC
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import NEXUS_COMMAND_TAG, NEXUS_SHAPE_TAG, NEXUS_TAG, note_text

_MATRIX_BLOCKS = ("data", "characters", "taxa")
# Of the commands beside the matrix, those that sets may depend on.
_KEPT_COMMANDS = ("charlabels", "charstatelabels", "options")
_QUOTED = r"'[^'\n]*(?:''[^'\n]*)*'"
_QUOTE_OR_BRACKET = re.compile(rf"{_QUOTED}|[\[\]]")
_BRACKET = re.compile(r"[\[\]]")
_COMMAND = re.compile(rf"(?:[^;']+|{_QUOTED}|')*+")
_ROW = re.compile(rf"\s*({_QUOTED}|\S+)(.*)")
_SETTING = re.compile(r"(\w++)(?:\s*=\s*(\"[^\"]*\"|\S+))?")
_CHOICE = re.compile(r"[{(]([A-Za-z,\s]+)[})]")
_CODE_FOR = {frozenset(bases): letter for letter, bases in IUPAC.items() if letter != "T"}


def detect(head: str) -> bool:
    return head[:6].upper() == "#NEXUS"


def read(text: str, contents: Contents) -> None:
    text = re.sub("#NEXUS", "", text, count=1, flags=re.IGNORECASE)
    settings: dict[str, str] = {}
    block, line = "", 1
    # The stretches of the text outside the blocks that the writer makes anew, and where the latest one starts.
    others, resumed = [], 0
    commands: list[Note] = []
    for found in _COMMAND.finditer(_with_blank_comments(text)):
        command = found.group()
        verb, *rest = command.split(None, 1) or [""]
        verb, start = verb.lower(), len(command) - len(command.lstrip())
        first_line = line + command.count("\n", 0, start)
        line += command.count("\n")
        if verb == "begin":
            was_ours, block = block in _MATRIX_BLOCKS, "".join(rest).strip().lower()
            resumed = found.start() if was_ours else resumed
            others += [text[resumed : found.start() + start]] if block in _MATRIX_BLOCKS else []
        elif block not in _MATRIX_BLOCKS:
            continue
        elif verb in ("end", "endblock"):
            block, resumed = "", found.end() + 1
        elif block != "taxa" and verb in ("dimensions", "format"):
            settings |= {key.lower(): value.strip("\"'") for key, value in _SETTING.findall("".join(rest))}
        elif verb == "matrix":
            lines = enumerate(command[start + len(verb) :].split("\n"), first_line)
            contents.alignments.append(_matrix(list(lines), settings, contents))
            settings = {}
        elif verb in _KEPT_COMMANDS:
            commands.append(Note(NEXUS_COMMAND_TAG, " ".join(command.split()) + ";"))
        elif verb not in ("", "dimensions", "taxlabels"):
            contents.notice(f"The command {verb} was left out.", first_line)
    if not contents.alignments:
        raise RnaEditorError("This NEXUS file has no matrix of sequences.")
    others += [] if block in _MATRIX_BLOCKS else [text[resumed:]]
    contents.alignments[0] = _with_rest(contents.alignments[0], "\n".join(others), commands)


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    alignment = alignments[0]
    labels = [_quoted(name) for name in names.writable(alignment.names, notices)]
    letters = "\n".join(with_dashes(alignment, notices))
    is_dna = "U" not in letters and "u" not in letters and ("T" in letters or "t" in letters)
    allowed = letters.translate(str.maketrans("XxIiTt", "NnNnTt" if is_dna else "NnNnUu"))
    if allowed != letters:
        notices.append("NEXUS has one alphabet, RNA or DNA: X and I are written as N, and T beside U as U.")
    margin = max(map(len, labels)) + 1
    commands, rest = _rest(alignment, notices)
    lines = [
        "#NEXUS",
        "begin data;",
        f"dimensions ntax={len(labels)} nchar={alignment.width};",
        f"format datatype={'dna' if is_dna else 'rna'} missing=? gap=-;",
        *commands,
        "matrix",
        *(label.ljust(margin) + text for label, text in zip(labels, allowed.split("\n"), strict=True)),
        ";",
        "end;",
    ]
    return "\n".join([*lines, *rest]) + "\n"


def _with_rest(alignment: Alignment, text: str, commands: list[Note]) -> Alignment:
    """The text outside the matrix, kept as notes. Names with spaces become one word there, as they do in the rows."""
    for quoted in set(re.findall(_QUOTED, text)):
        if names.one_word(_unquoted(quoted)) in alignment.names:
            text = text.replace(quoted, names.one_word(quoted))
    notes = commands + [Note(NEXUS_TAG, line.strip()) for line in text.split("\n") if line.strip()]
    if commands or _with_blank_comments(text).strip():
        notes.append(Note(NEXUS_SHAPE_TAG, _shape(alignment)))
    return replace(alignment, notes=tuple(notes))


def _rest(alignment: Alignment, notices: list[str]) -> tuple[list[str], list[str]]:
    """The kept lines that go into the matrix's block, and those that follow it."""
    commands, lines = (
        [note.text for note in alignment.notes if note.tag == tag] for tag in (NEXUS_COMMAND_TAG, NEXUS_TAG)
    )
    if note_text(alignment.notes, NEXUS_SHAPE_TAG) in (None, _shape(alignment)):
        return commands, lines
    notices.append("The rows or columns have changed, so the file's trees, sets and other blocks are now a comment.")
    # A bracket in a quoted name could end the comment.
    return [], ["[", *(line.replace("[", "(").replace("]", ")") for line in commands + lines), "]"]


def _shape(alignment: Alignment) -> str:
    """What trees and sets depend on: the width, and a checksum of the names in their order."""
    return f"{alignment.width} {zlib.crc32(' '.join(alignment.names).encode(errors='replace')):08x}"


def _unquoted(name: str) -> str:
    return name[1:-1].replace("''", "'") if len(name) > 1 and name[0] == name[-1] == "'" else name


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else "'" + name.replace("'", "''") + "'"


def _with_blank_comments(text: str) -> str:
    """Comments nest, and a bracket in a quoted name opens none. All else keeps its line and its offset."""
    kept, depth, start, position = [], 0, 0, 0
    while found := (_BRACKET if depth else _QUOTE_OR_BRACKET).search(text, position):
        position = found.end()
        if found.group() == "[":
            if not depth:
                kept.append(text[start : found.start()])
                start = found.start()
            depth += 1
        elif found.group() == "]" and depth:
            depth -= 1
            if not depth:
                kept.append(re.sub(".", " ", text[start:position]))
                start = position
    if depth:
        raise RnaEditorError("This comment is never closed.", line=text.count("\n", 0, start) + 1)
    return "".join([*kept, text[start:]])


def _matrix(lines: list[tuple[int, str]], settings: dict[str, str], contents: Contents) -> Alignment:
    kind, first = settings.get("datatype", "dna").lower(), lines[0][0]
    if kind not in ("dna", "rna", "nucleotide"):
        raise RnaEditorError(f"The matrix holds {kind} data. Only RNA and DNA can be opened.", line=first)
    if "transpose" in settings or not re.fullmatch("[0-9]{1,12}", settings.get("nchar", "")):
        raise RnaEditorError("The matrix must have a row for each sequence, and state its width (nchar).", line=first)
    width = int(settings["nchar"])
    check_shape(0, width)
    records = _records(lines, width, settings)
    alignment = assemble_aligned(records, [], [], contents)
    stated = (settings.get("ntax", str(len(records))), width)
    if stated != (str(len(records)), alignment.width):
        found = f"{len(records)} rows and {alignment.width} columns"
        raise RnaEditorError(f"The matrix has {found}, and should have {stated[0]} and {width}.", line=first)
    return _with_matches_spelt(alignment) if settings.get("matchchar") else alignment


def _records(lines: list[tuple[int, str]], width: int, settings: dict[str, str]) -> list[Record]:
    is_interleaved = settings.get("interleave", "no").lower() != "no"
    meanings = {"gap": "-", "missing": "?", "matchchar": "."}
    symbols = {ord(settings[key]): ours for key, ours in meanings.items() if len(settings.get(key, "")) == 1}
    symbols = {symbol: ours for symbol, ours in symbols.items() if chr(symbol) not in (ours, "N", "n", "-")}
    records: list[Record] = []
    by_name: dict[str, Record] = {}
    for number, line in lines:
        row = _ROW.match(line)
        if not row:
            continue
        if records and not is_interleaved and records[-1].length < width:
            record, text = records[-1], line
        else:
            name, text = row.groups()
            name = _unquoted(name)
            # NEXUS makes no difference between a space and an underscore.
            record = by_name.get(names.one_word(name), Record(name, number)) if is_interleaved else Record(name, number)
            if not record.lines:
                records.append(record)
                by_name[names.one_word(name)] = record
        text = _CHOICE.sub(_ambiguity_code, text)
        record.add_typed(text.translate(symbols) if symbols else text, number)
    return records


def _ambiguity_code(choice: re.Match[str]) -> str:
    """The IUPAC code for a choice such as {AG}. One with other letters is '?', which is read as N with a notice."""
    letters = choice.group(1).upper().replace(",", "").split()
    return _CODE_FOR.get(frozenset("".join(IUPAC.get(letter, "?") for letter in "".join(letters))), "?")


def _with_matches_spelt(alignment: Alignment) -> Alignment:
    """A dot stands for the first row's letter."""
    first = alignment.rows[0].text
    rows = (
        replace(row, text="".join(top if own == "." else own for top, own in zip(first, row.text, strict=True)))
        for row in alignment.rows
    )
    return replace(alignment, rows=tuple(rows))
