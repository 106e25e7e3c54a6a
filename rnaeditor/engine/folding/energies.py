"""Turner's 2004 energies from the installed ViennaRNA, as the logarithms of Boltzmann factors at any temperature.

They follow ViennaRNA's defaults for a partition function: both neighbours of a helix always dangle, and dangles are
smoothed so that they never destabilise. Bases are our codes; as a neighbour, GAP means that the sequence ends there.
"""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.folding.roles import (
    ASYMMETRY,
    BULGE,
    CLOSES_HAIRPIN,
    CLOSES_INTERIOR,
    CLOSES_MULTILOOP,
    GENERAL,
    IN_EXTERIOR,
    IN_INTERIOR,
    IN_MULTILOOP,
    LARGEST_INTERIOR_LOOP,
    ONE_BY_N,
    ROLES,
    SHORTEST_HAIRPIN,
    TWO_BY_THREE,
)
from rnaeditor.engine.runtime.simd import VECTOR_BYTES
from rnaeditor.model.alphabet import GAP, encode

CODES = GAP + 1
LANES = VECTOR_BYTES // 4
# The lanes of a table of contexts are the roles from CLOSES_HAIRPIN on, and then this one: three bases are too few to
# stack on the pair that closes them.
CLOSES_TRILOOP = ROLES
# PAIR_TYPE[code, code], in ViennaRNA's order. The last type is any other two letters.
PAIR_TYPE = np.full((CODES, CODES), 6, np.uint8)
for _type, _pair in enumerate(("CG", "GC", "GU", "UG", "AU", "UA")):
    PAIR_TYPE[tuple(encode(_pair))] = _type

_GAS_CONSTANT = 1.98717e-3  # kcal / (mol K)
_ZERO_CELSIUS = 273.15
# ViennaRNA's tables have N first.
_BASE = np.array([1, 2, 3, 4, 0, 0])
_SPECIAL_HAIRPINS = ("Triloops", "Tetraloops", "Hexaloops")


class Terms(NamedTuple):
    """Logarithms of factors. A pair (i,j) has a type; the pair (p,q) within it has that of (q,p)."""

    inner: NDArray[np.float32]  # [i, i+1, j-1, j, lane]
    outer: NDArray[np.float32]  # [i-1, i, j, j+1, lane]
    stack: NDArray[np.float32]  # [type, type]
    single_bulge: NDArray[np.float32]  # [type, type]
    one_by_one: NDArray[np.float32]  # [type, type, i+1, j-1]
    one_by_two: NDArray[np.float32]  # [type, type, i+1, q+1, j-1]
    two_by_two: NDArray[np.float32]  # [type, type, i+1, p-1, q+1, j-1]
    special_hairpins: NDArray[np.int64]  # with the closing pair, as the digits after a 1 in base CODES
    special_bonus: NDArray[np.float32]  # over the terms of any other hairpin
    hairpin_sizes: NDArray[np.float64]  # up to 30
    hairpin_growth: float  # for the logarithm of a larger size over 30
    loop_sizes: NDArray[np.float64]  # as in roles.py

    def hairpins(self, most: int) -> NDArray[np.float64]:
        """The term of each size up to this one."""
        listed = len(self.hairpin_sizes) - 1
        larger = self.hairpin_growth * np.log(np.arange(listed + 1, most + 1) / listed)
        return np.concatenate([self.hairpin_sizes, self.hairpin_sizes[listed] + larger])


def thermal_energy(temperature: float) -> float:
    """RT in kcal/mol, at so many °C."""
    return _GAS_CONSTANT * (temperature + _ZERO_CELSIUS)


@lru_cache(maxsize=4)
def turner_terms(temperature: float) -> Terms:
    sections, rt = _sections(), 100 * thermal_energy(temperature)
    warmth = (temperature + _ZERO_CELSIUS) / (37 + _ZERO_CELSIUS)

    def term(energy: NDArray[np.float64], enthalpy: NDArray[np.float64]) -> NDArray[np.float64]:
        return -(enthalpy - (enthalpy - energy) * warmth) / rt

    def table(name: str, types: int = 0, bases: int = 0) -> NDArray[np.float64]:
        found = term(*(_shaped(_numbers(sections[each]), types, bases) for each in (name, f"{name}_enthalpies")))
        by_code: tuple[Any, ...] = ..., *np.ix_(*[_BASE] * bases)
        return found[by_code]

    def dangle(name: str, bases: int) -> NDArray[np.float64]:
        gain = table(name, 1, bases) * rt / 10
        smooth = 0.38490018 * (np.sin(gain - 0.34242663) + 1) ** 2
        return np.select([gain < -1.2283697, gain > 0.8660254], [0, gain], smooth) * 10 / rt

    # The term for an unpaired base in a multiloop is 0 in this model.
    _, multiloop, branch = term(*_numbers(sections["ML_params"]).reshape(3, 2).T)
    ninio, misc = _numbers(sections["NINIO"]), _numbers(sections["Misc"])
    weak_end = term(misc[2], misc[3]) * (np.arange(7) > 1)[:, None, None]
    in_multiloop = dangle("mismatch_multi", 2) + weak_end + branch
    exterior = dangle("mismatch_exterior", 2)
    exterior[:, :, GAP], exterior[:, GAP, :] = dangle("dangle5", 1), dangle("dangle3", 1)
    exterior[:, GAP, GAP] = 0
    mismatches = {
        BULGE: np.broadcast_to(weak_end, exterior.shape),
        ONE_BY_N: table("mismatch_internal_1n", 1, 2),
        GENERAL: table("mismatch_internal", 1, 2),
        TWO_BY_THREE: table("mismatch_internal_23", 1, 2),
    }

    a, b, c, d = np.indices((CODES,) * 4)
    inner, outer = np.zeros((2, *a.shape, CLOSES_HAIRPIN + LANES), np.float32)
    inner[..., CLOSES_HAIRPIN] = table("mismatch_hairpin", 1, 2)[PAIR_TYPE[a, d], b, c]
    inner[..., CLOSES_TRILOOP] = weak_end[PAIR_TYPE[a, d], 0, 0]
    inner[..., CLOSES_MULTILOOP] = in_multiloop[PAIR_TYPE[d, a], c, b] + multiloop
    outer[..., IN_MULTILOOP] = in_multiloop[PAIR_TYPE[b, c], a, d]
    outer[..., IN_EXTERIOR] = (exterior + weak_end)[PAIR_TYPE[b, c], a, d]
    for kind, mismatch in mismatches.items():
        inner[..., CLOSES_INTERIOR + kind] = mismatch[PAIR_TYPE[a, d], b, c]
        outer[..., IN_INTERIOR + kind] = mismatch[PAIR_TYPE[c, b], d, a]

    hairpin_sizes, words, bonuses = table("hairpin"), [], []
    for name in _SPECIAL_HAIRPINS:
        for letters, energy, enthalpy in np.reshape(sections[name], (-1, 3)).tolist():
            codes, size = encode(letters), len(letters) - 2
            usual = inner[(*codes[[0, 1, -2, -1]], CLOSES_TRILOOP if size == SHORTEST_HAIRPIN else CLOSES_HAIRPIN)]
            words.append(int("1" + "".join(map(str, codes)), CODES))
            bonuses.append(term(np.array(float(energy)), np.array(float(enthalpy))) - usual - hairpin_sizes[size])

    stack, bulge = table("stack", 2), table("bulge")
    small = stack, stack + bulge[1], table("int11", 2, 2), table("int21", 2, 3), table("int22", 2, 4)
    asymmetry = np.maximum(np.arange(LARGEST_INTERIOR_LOOP) * term(ninio[0], ninio[1]), -ninio[2] / rt)
    by_letters = (inner[..., CLOSES_HAIRPIN:], outer[..., CLOSES_HAIRPIN:], *small)
    return Terms._make(
        [
            *(np.ascontiguousarray(each, np.float32) for each in by_letters),
            np.array(words, np.int64),
            np.array(bonuses, np.float32),
            hairpin_sizes,
            -misc[4] * warmth / rt,
            _loop_sizes(bulge, table("internal"), asymmetry),
        ]
    )


def _loop_sizes(
    bulge: NDArray[np.float64], interior: NDArray[np.float64], asymmetry: NDArray[np.float64]
) -> NDArray[np.float64]:
    sizes = np.full((ASYMMETRY + 1, LARGEST_INTERIOR_LOOP + 1), -np.inf)
    sizes[BULGE, 2:] = bulge[2:]
    sizes[ONE_BY_N, 3:-1] = interior[4:] + asymmetry[2:-1]
    sizes[TWO_BY_THREE, 3] = interior[5] + asymmetry[1]
    sizes[GENERAL, 4:-2] = interior[6:]
    sizes[ASYMMETRY, 2:] = asymmetry[:-1]
    return sizes


@cache
def _sections() -> dict[str, list[str]]:
    """The words under each heading of ViennaRNA's parameter file."""
    text = re.sub(r"/\*.*?\*/", "", vienna.energy_tables()).replace("DEF", "-50").replace("INF", "1e7")
    return {words[0]: words[1:] for words in map(str.split, text.split("\n# ")[1:])}


def _numbers(words: list[str]) -> NDArray[np.float64]:
    return np.array(words, np.float64)


def _shaped(values: NDArray[np.float64], types: int, bases: int) -> NDArray[np.float64]:
    if bases < 4:
        return values.reshape((7,) * types + (5,) * bases or -1)
    # The file leaves N and odd pairs out of its largest table. They count as the worst of the others.
    values = values.reshape((6,) * types + (4,) * bases)
    for axis in range(values.ndim):
        worst = values.max(axis, keepdims=True)
        values = np.concatenate([values, worst] if axis < types else [worst, values], axis)
    return values
