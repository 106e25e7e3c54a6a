"""Modified bases: the one-letter codes of MODOMICS, old and new, the PDB's names, and short names such as m6A."""

import re
from typing import NamedTuple

from rnaeditor.model.alphabet import ROW_CHARACTERS

_CODES_BY_PARENT = {
    "A": "\"/+*=6E[:IO^`He" "œξѢʩʍШ≤±£ɿÿ≠≈∞â«χηζỼ⇓Ϩ≡Ϫ√ЧЖ",
    "C": "<%BM?'}>" "¡ʤЩνλΛτƢ∅°Çℵμ¿βѴ",
    "G": ";KL#R|7(Q89YW" "εℑ†¥Ω⇑∇∉φς⊄⊆⊇∑γæ∨∠∴šʆϓ€",
    "U": "{2J4&1S3V5!$X,)DP]ZTF\\fl" "ΨψωαĦϿΓ∏σÐÞƑδɮЮƝ¾Δπ∫∪≥℘⊥◊Ѷ∝∩≅ρƕʭυ",
    "N": "ѮѨ",
}  # fmt: skip
PARENTS = {code: parent for parent, codes in _CODES_BY_PARENT.items() for code in codes}

# These codes are more often a slip or another tool's mark, so alone they do not show that a sequence is modified.
_AMBIGUOUS = set("/+*[:^`<%?}>;|({&!$,)]\\efl") | set(ROW_CHARACTERS)
# A name in brackets, as (PSU) or [m6A]; or a short name among capitals, where its small letters set it off.
_NAME = re.compile(
    r"\([0-9A-Z]{1,3}\)|[(\[](?:(?:[a-z][a-z0-9,]{0,11})?[ACGUDIQWYΨψ]m?|psi)[)\]]"
    r"|(?<![a-z])(?:[a-z]{1,5}[1-8](?:,?[1-8]){0,2}){1,3}[ACGUDIΨψ]"
)
# Makers of oligonucleotides write the sugar before each base: ribose, 2'-O-methyl or deoxyribose.
_PREFIXED = re.compile(r"[rmd][ACGUT]")
_PREFIXED_RUN = re.compile(r"(?:[rmd][ACGUT]){4}")
_EVIDENCE = re.compile(f"[{re.escape(''.join(sorted(set(PARENTS) - _AMBIGUOUS)))}]")
_CANDIDATE = re.compile(f"{_NAME.pattern}|[^ACGUNacgutn._~-]")
_CANDIDATE_OR_PREFIXED = re.compile(f"{_PREFIXED.pattern}|{_CANDIDATE.pattern}")


class Modification(NamedTuple):
    column: int
    code: str


def has_modomics_codes(text: str) -> bool:
    """Whether the text has a code that can hardly be anything else."""
    return _EVIDENCE.search(_NAME.sub("", text.upper() if text.islower() else text)) is not None


def has_sugar_prefixes(text: str) -> bool:
    """Whether the text is written as in rGrGrAmU."""
    return _PREFIXED_RUN.search(text) is not None


def with_parent_bases(text: str, *, modomics: bool, iupac: bool) -> tuple[str, list[Modification]]:
    """The text with each modified base as its parent, and the codes that were there.

    Names are always read, and MODOMICS codes if `modomics` is set. With `iupac`, a letter that is an ambiguity code
    too, such as R or Y, stays as it is. T is ribothymidine only beside U.
    """
    modifications: list[Modification] = []
    shortened, is_rna, is_lower = 0, "U" in text, text.islower()

    def parent(found: re.Match[str]) -> str:
        nonlocal shortened
        code = found.group()
        if len(code) > 1:
            code = code.strip("()[]")
            if not (base := _named_parent(code)):
                return found.group()
        elif not modomics or (iupac and code in ROW_CHARACTERS) or (code == "T" and not is_rna):
            return code
        elif is_lower and code.isascii() and code.upper() in PARENTS:
            base = PARENTS[code.upper()].lower()
        elif code in PARENTS:
            base = PARENTS[code]
        else:
            return code
        modifications.append(Modification(found.start() - shortened, code))
        shortened += len(found.group()) - 1
        return base

    return (_CANDIDATE_OR_PREFIXED if has_sugar_prefixes(text) else _CANDIDATE).sub(parent, text), modifications


def _named_parent(name: str) -> str:
    """Empty if the brackets hold no name, but a number or plain residues, such as an anticodon."""
    from Bio.Data.PDBData import nucleic_letters_3to1_extended

    if not re.fullmatch("[0-9A-Z]{2,3}", name):
        # The short names call pseudouridine Y, which is wybutosine among the one-letter codes.
        letter = "U" if name == "psi" else name.removesuffix("m")[-1].replace("Y", "U")
        return letter if letter in "ACGUT" else PARENTS.get(letter, "N")
    parent = nucleic_letters_3to1_extended.get(name.ljust(3))
    if parent is None and (name.isdecimal() or not name.strip("ACGTUN")):
        return ""
    return parent if parent in ("A", "C", "G", "U", "T") else "N"
