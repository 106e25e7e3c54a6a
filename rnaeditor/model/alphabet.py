"""Letters as small numbers. Case and T/U make no difference here."""

import numpy as np
from numpy.typing import NDArray

GAPS = "-._~"
BASES = "ACGU"
UNKNOWN = 4
GAP = 5
IUPAC = {
    "A": "A", "C": "C", "G": "G", "U": "U", "T": "U",
    "R": "AG", "Y": "CU", "S": "CG", "W": "AU", "K": "GU", "M": "AC",
    "B": "CGU", "D": "AGU", "H": "ACU", "V": "ACG", "N": "ACGU",
}  # fmt: skip
# Easel also reads X as N, and inosine as A.
_LETTERS = "".join(IUPAC) + "XI"
ROW_CHARACTERS = _LETTERS + _LETTERS.lower() + GAPS
_GAP_BYTES = GAPS.encode()
_ROW_BYTES = ROW_CHARACTERS.encode()
CANONICAL_PAIRS = ("AU", "UA", "GC", "CG", "GU", "UG")

# Byte -> 0 to 3 for A, C, G, U; UNKNOWN for any other residue; GAP.
CODE_OF_BYTE = np.full(256, UNKNOWN, np.uint8)
CODE_OF_BYTE[list(GAPS.encode())] = GAP
# Byte -> the share of each base that the letter stands for.
SHARES_OF_BYTE = np.full((256, 4), 0.25, np.float32)
SHARES_OF_BYTE[list(GAPS.encode())] = 0
for _letter, _bases in IUPAC.items():
    _bytes = [ord(_letter), ord(_letter.lower())]
    SHARES_OF_BYTE[_bytes] = [(base in _bases) / len(_bases) for base in BASES]
    if len(_bases) == 1:
        CODE_OF_BYTE[_bytes] = BASES.index(_bases)

# CAN_PAIR[code, code]
CAN_PAIR = np.zeros((GAP + 1, GAP + 1), np.bool_)
for _pair in CANONICAL_PAIRS:
    CAN_PAIR[BASES.index(_pair[0]), BASES.index(_pair[1])] = True


def as_bytes(text: str) -> NDArray[np.uint8]:
    """One byte a letter, read-only."""
    return np.frombuffer(text.encode("ascii", "replace"), np.uint8)


def encode(text: str) -> NDArray[np.uint8]:
    """The code of each character: 0 to 3 for A, C, G and U or T, then UNKNOWN and GAP."""
    return np.frombuffer(bytearray(text, "ascii", "replace").translate(CODE_OF_BYTE.data), np.uint8)


def is_clean(text: str) -> bool:
    """Whether the text has only residues and gaps."""
    return not text.encode(errors="replace").translate(None, _ROW_BYTES)


def without_gaps(text: str) -> str:
    return text.encode().translate(None, _GAP_BYTES).decode()


def as_rna(text: str) -> str:
    """The text in upper case, with U for T."""
    return text.upper().replace("T", "U")
