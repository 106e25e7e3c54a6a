"""The lines below a FASTA header: residues, and the structures, constraints and anchors that folding programs add.

This covers ViennaRNA's programs, RNAstructure's .dot, 4SALE and LocARNA.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from rnaeditor.formats import brackets
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.records import Pieces, Record
from rnaeditor.model.alignment import CONSTRAINT_TAG, ROW_STRUCTURE_TAG, Track
from rnaeditor.model.alphabet import is_clean

QUADRUPLEX_TAG = "quadruplex"
# What ViennaRNA's programs say beside their results.
REMARK = re.compile(
    r"frequency of mfe structure|(minimum )?free energy (of ensemble )?=|ensemble diversity|delta G binding"
    r"|length = \d|\d+ sequences?; length of alignment"
    r"|Free Energies:|AB\s+AA\s+BB\s|(-?\d+\.\d+\s+){4}-?\d+\.\d+$"
)

_NUMBER = r"[-+]?\d+(?:\.\d+)?"
# What follows a structure: RNAfold's ( -1.20), [ -1.50] or { -1.20 d=3.4}; RNAalifold's (-1.2 = -1.0 + -0.2);
# RNAsubopt's -1.20; RNAstructure's ENERGY = -1.2.
_SCORED = re.compile(rf"(\S+)\s+([(\[{{]|ENERGY\s*=)?\s*({_NUMBER})(.*)")
# RNAsubopt follows the sequence with the lowest energy and the range, in kcal/mol or in hundredths of it.
_SUBOPT_RANGE = re.compile(r"\s+(?:-?\d+\.\d+\s+\d+\.\d+|-\d+\s+\d+)$")
_STRUCTURE = re.compile(r"[()\[\]{}<>.,:_~|+&A-Za-z-]+")
_WITHOUT_LETTERS = re.compile(r"[()\[\]{}<>.,:_~|+&x-]+")
_MARK = re.compile(r"[()\[\]{}<>|+]")
# The space before '#' can be missing only after dots, since '#' and digits are modified bases too.
_LOCARNA_LINE = re.compile(r"(\S+(?=\s)|(?=\S*\.\.)[^\s#]+)\s*#(S|FS|A?\d+)")
_DOTS_AND_X = ".x&"
_X_BESIDE_DOT = (".x", "x.", ".X", "X.")


class _Line(NamedTuple):
    symbols: str
    number: int
    energy: float | None = None
    # Set for dots and x alone, which could be gaps and residues too.
    is_ambiguous: bool = False
    # Set if the energy has no brackets, as in RNAsubopt's list. RNAfold's lines have energies of different kinds.
    is_listed: bool = False


@dataclass
class Body:
    """A record, and the lines that it is to be filled from, each with its number."""

    record: Record
    lines: list[tuple[int, str]] = field(default_factory=list)
    # Whether RNAalifold wrote it, so that the sequence is a consensus and the structure one of columns.
    is_consensus: bool = False


def is_structure(line: str) -> bool:
    """Whether a line is a structure or a constraint, or may be one."""
    return _as_structure(line, 0) is not None or ("#" in line and _LOCARNA_LINE.fullmatch(line) is not None)


def fill_records(bodies: list[Body], contents: Contents) -> None:
    """Gives each record its residues and annotation.

    Lines of dots and x are a structure if they are as long as the sequence above them, unless that would make the
    rows of an alignment unequal.
    """
    may_be_structures = contents.options.format not in ("fasta", "a2m", "a3m", "modomics")
    undecided = [(body, split) for body in bodies if (split := _fill(body, contents))]
    if not undecided:
        return
    has_structures = any(body.record.tracks for body in bodies)
    lengths = {body.record.length for body in bodies} - {0} | {sum(map(_length, split)) for _, split in undecided}
    is_alignment = len(lengths) == 1 and len(undecided) < len(bodies) and not has_structures
    for body, (residues, rest) in undecided:
        fits = _has_constraint("".join(line.symbols for line in rest)) and _length(rest) == _length(residues)
        if not may_be_structures or (is_alignment and not fits and contents.options.format != "dot-bracket"):
            _add_gaps_and_residues(body.record, sorted([*residues, *rest], key=lambda line: line.number), contents)
            continue
        _add_residues(body.record, residues)
        _add_structures(body.record, [line._replace(symbols=line.symbols.lower()) for line in rest], contents)
        has_marks = CONSTRAINT_TAG in body.record.tracks
        if has_marks or not has_structures:
            what = "a folding constraint, in which x marks an unpaired base" if has_marks else "an unpaired structure"
            advice = contents.other_reading("fasta")
            cause = f"This line of {body.record.label} was read as {what}. If it is gaps and residues, {advice}."
            contents.notice_once(cause, rest[0].number, kind="dots")


def locarna_tag(kind: str) -> str:
    """Our tag for LocARNA's line `#kind`: a structure, a fixed structure, or a line of anchor names."""
    return {"S": ROW_STRUCTURE_TAG, "FS": ROW_STRUCTURE_TAG}.get(kind) or f"A{kind.removeprefix('A')}"


def add_structure(record: Record, symbols: str, line: int, contents: Contents) -> None:
    """Gives the record a structure in any tool's dot-bracket, with its other marks on lines of their own."""
    if "+" in symbols:
        record.annotate(QUADRUPLEX_TAG, re.sub("[^+~&]", ".", symbols), line)
        symbols = re.sub("[+~]", ".", symbols)
        cause = f"G-quadruplexes are no base pairs; they are kept in the annotation line {QUADRUPLEX_TAG!r}."
        contents.notice_once(cause, line)
    if symbols.lstrip(".").startswith(">") and not brackets.match(swapped := swap_angle_brackets(symbols))[1]:
        symbols = swapped
        contents.notice_once("In this structure '>' was read as opening a pair, as tRNAscan-SE writes it.", line)
    if is_constraint(symbols):
        if len(symbols) < record.length:
            cause = f"The constraint of {record.label} is shorter than its sequence, whose last bases were left free."
            contents.notice(cause, line)
        symbols, constraint = split_constraint(symbols.ljust(record.length, "."))
        if CONSTRAINT_TAG not in record.tracks:
            record.annotate(CONSTRAINT_TAG, constraint, line)
        if not symbols.strip(".&-"):
            return
    if ROW_STRUCTURE_TAG not in record.tracks:
        record.annotate(ROW_STRUCTURE_TAG, symbols, line)


def is_constraint(symbols: str) -> bool:
    """Whether a line of brackets has marks that only a constraint has. Beside X, an x closes a pseudoknot."""
    return ("x" in symbols and "X" not in symbols) or "|" in symbols


def split_constraint(symbols: str) -> tuple[str, str]:
    """A constraint's pairs, and its marks on single bases, each as a line of its own."""
    # An angle bracket without a partner says on which side the base pairs.
    sides = {place for place in brackets.match(symbols)[1] if symbols[place] in "<>"}
    both = [(symbol, symbol in "x|" or place in sides) for place, symbol in enumerate(symbols)]
    pairs = "".join("." if is_mark else symbol for symbol, is_mark in both)
    return pairs, "".join(symbol if is_mark or symbol == "&" else "." for symbol, is_mark in both)


def with_marks(symbols: str, constraint: Track | None) -> str:
    """A structure with the constraint's marks on its unpaired bases."""
    if constraint is None:
        return symbols
    return "".join(mark if own == "." else own for own, mark in zip(symbols, constraint.symbols, strict=True))


def swap_angle_brackets(symbols: str) -> str:
    return symbols.translate(str.maketrans("<>", "><"))


def columns_structure(text: str) -> str | None:
    """The brackets of a line that is a structure, with or without an energy after it."""
    line = _as_structure(text, 0)
    return line.symbols if line and re.search(r"[()<>]", line.symbols) else None


def _fill(body: Body, contents: Contents) -> tuple[list[_Line], list[_Line]] | None:
    """Fills the record. If only the other records can tell, returns its residues and its lines of dots instead."""
    record, texts = body.record, [text for _, text in body.lines]
    joined = "".join(texts)
    if not texts or (texts[-1].strip(_DOTS_AND_X) and is_clean(joined) and not _has_constraint(joined)):
        record.texts, record.lines, record.length = texts, [number for number, _ in body.lines], len(joined)
        return None
    residues, structures, tagged = _sorted_lines(body)
    # Of the lines that could be either, the first few are gaps: as few as leave whole structures.
    either = [line for line in structures if line.is_ambiguous]
    has_brackets = len(either) < len(structures)
    trial = Record("")
    _add_residues(trial, residues)
    marks = "".join(line.symbols for line in either)
    # Where the residues have neither a dot nor an x, such lines are a constraint whatever their length and place.
    if residues and not has_brackets and not tagged and _has_constraint(marks) and not re.search("[.xX]", trial.text):
        return residues, either
    length, total, count = trial.length, _length(structures), 0
    first = residues[0].number if residues else 0
    while residues and count < len(either):
        if either[count].number > first and length and (total % length == 0 if has_brackets else total == length):
            break
        length, total, count = length + len(either[count].symbols), total - len(either[count].symbols), count + 1
    if has_brackets and (not length or total % length):
        count = 0
    if not residues and not has_brackets:
        count = len(either)
    gaps = set(either[:count])
    residues = sorted([*residues, *gaps], key=lambda line: line.number)
    structures = [line for line in structures if line not in gaps]
    if structures and not has_brackets and not tagged:
        if structures[0].number > residues[-1].number:
            return residues, structures
        residues, structures = sorted([*residues, *structures], key=lambda line: line.number), []
    _add_gaps_and_residues(record, residues, contents)
    if residues and structures and residues[-1].number > structures[0].number:
        cause = f"Residues and structure alternate in {record.label}, and were read as one wrapped sequence."
        contents.notice_once(f"{cause} If they are several, give each a header.", residues[-1].number, kind="wrapped")
    for kind in sorted(tagged, key=lambda kind: kind != "FS"):
        if locarna_tag(kind) == ROW_STRUCTURE_TAG:
            add_structure(record, tagged[kind].text, tagged[kind].line, contents)
        else:
            record.annotate(locarna_tag(kind), tagged[kind].text, tagged[kind].line)
    _add_structures(record, structures, contents)
    return None


def _has_constraint(text: str) -> bool:
    return ("x" in text or "X" in text) and any(marks in text for marks in _X_BESIDE_DOT)


def _sorted_lines(body: Body) -> tuple[list[_Line], list[_Line], dict[str, Pieces]]:
    """The lines of residues, those of structures, and LocARNA's by their kind."""
    residues: list[_Line] = []
    structures: list[_Line] = []
    tagged: dict[str, Pieces] = {}
    length = known = 0
    for number, text in body.lines:
        if "#" in text and (locarna := _LOCARNA_LINE.fullmatch(text)):
            tagged.setdefault(locarna[2], Pieces(locarna[2], number)).add(locarna[1], number)
        elif line := _as_structure(text, number):
            structures.append(line)
            known += len(line.symbols)
            body.is_consensus |= line.energy is not None and re.search(r"\d\s*=.*\+", text) is not None
        elif known < length and _continues(structures, text):
            structures.append(_Line(text, number))
            known += len(text)
        else:
            residues.append(_Line(_SUBOPT_RANGE.sub("", text) if text[-1].isdigit() else text, number))
            length += len(residues[-1].symbols)
    return residues, structures, tagged


def _continues(structures: list[_Line], text: str) -> bool:
    """A wrapped structure can have a line with only the letters of a pseudoknot."""
    has_begun = bool(structures) and not all(line.is_ambiguous for line in structures[-50:])
    return has_begun and _STRUCTURE.fullmatch(text) is not None and not re.search("[GTUgtu]", text)


def _as_structure(text: str, number: int) -> _Line | None:
    if not text.strip(_DOTS_AND_X) or (not text.strip(".xX&-") and _has_constraint(text)):
        return _Line(text, number, is_ambiguous=True)
    scored = _SCORED.fullmatch(text)
    symbols = scored[1] if scored else text
    if not scored and " " in text and _WITHOUT_LETTERS.fullmatch(closed := "".join(text.split())):
        symbols = closed
    if not _STRUCTURE.fullmatch(symbols):
        return None
    # A bracket among residues is a fault in a sequence, and no structure.
    is_marked = _MARK.search(symbols) is not None and 3 * sum(map(symbols.count, "CGUTcgut")) < len(symbols)
    is_scored = scored is not None and (scored[2] or "." in scored[3]) and not symbols.strip(_DOTS_AND_X)
    if not (is_marked or is_scored):
        return None
    return _Line(symbols, number, float(scored[3]), is_listed=not scored[2]) if scored else _Line(symbols, number)


def _length(lines: list[_Line]) -> int:
    return sum(len(line.symbols) for line in lines)


def _add_residues(record: Record, lines: list[_Line]) -> None:
    for line in lines:
        record.add_typed(line.symbols, line.number)


def _add_gaps_and_residues(record: Record, lines: list[_Line], contents: Contents) -> None:
    """As `_add_residues`, with a notice if one of the lines looks like a constraint."""
    _add_residues(record, lines)
    doubtful = next((line for line in lines if line.is_ambiguous and _has_constraint(line.symbols)), None)
    if doubtful and contents.options.format is None:
        cause = f"This line was read as gaps and residues of {record.label}. As a folding constraint, it would have to"
        contents.notice_once(f"{cause} follow the sequence and be as long.", doubtful.number, kind="x as residues")


def _add_structures(record: Record, lines: list[_Line], contents: Contents) -> None:
    """Of several structures the first counts, or the best if they are a list of RNAsubopt's, which is not sorted."""
    whole: list[_Line] = []
    start = length = 0
    for stop, line in enumerate(lines, 1):
        length += len(line.symbols)
        if stop == len(lines) or line.energy is not None or 0 < record.length <= length:
            symbols = "".join(own.symbols for own in lines[start:stop])
            whole.append(line._replace(symbols=symbols, number=lines[start].number))
            start, length = stop, 0
    if len(whole) > 1 and not _MARK.search(whole[0].symbols.replace("|", "")) and whole[0].symbols.strip(".&"):
        add_structure(record, whole[0].symbols, whole[0].number, contents)
        del whole[0]
    if not whole:
        return
    energies = [line.energy for line in whole if line.energy is not None and line.is_listed]
    best = whole[energies.index(min(energies))] if len(energies) == len(whole) else whole[0]
    add_structure(record, best.symbols, best.number, contents)
    if len(whole) > 1:
        which = "first" if best is whole[0] else "best"
        cause = f"Only the {which} structure of each sequence was read. To use another, remove the rest."
        contents.notice_once(cause, whole[1].number, kind="structures")
