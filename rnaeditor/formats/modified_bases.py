"""Modified bases: the one-letter codes of MODOMICS, old and new, and the PDB's residue names in round brackets."""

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
_PDB_NAME = r"\([0-9A-Z]{1,3}\)"
_EVIDENCE = re.compile(f"[{re.escape(''.join(sorted(set(PARENTS) - _AMBIGUOUS)))}]")
_CANDIDATE = re.compile(f"{_PDB_NAME}|[^ACGUNacgutn._~-]")
_HAS_PDB_NAME = re.compile(_PDB_NAME)


class Modification(NamedTuple):
    column: int
    code: str


def has_modomics_codes(text: str) -> bool:
    """Whether the text has a code that can hardly be anything else."""
    return _EVIDENCE.search(_HAS_PDB_NAME.sub("", text.upper() if text.islower() else text)) is not None


def with_parent_bases(text: str, *, modomics: bool, iupac: bool) -> tuple[str, list[Modification]]:
    """The text with each modified base as its parent, and the codes that were there.

    PDB names are always read, and MODOMICS codes if `modomics` is set. With `iupac`, a letter that is an ambiguity code
    too, such as R or Y, stays as it is. T is ribothymidine only beside U.
    """
    modifications: list[Modification] = []
    shortened, is_rna, is_lower = 0, "U" in text, text.islower()

    def parent(found: re.Match[str]) -> str:
        nonlocal shortened
        code = found.group()
        if len(code) > 1:
            code, base = code[1:-1], _pdb_parent(code[1:-1])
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

    return _CANDIDATE.sub(parent, text), modifications


def _pdb_parent(name: str) -> str:
    from Bio.Data.PDBData import nucleic_letters_3to1_extended

    parent = nucleic_letters_3to1_extended.get(name.ljust(3), "N")
    return parent if parent in ("A", "C", "G", "U", "T") else "N"
