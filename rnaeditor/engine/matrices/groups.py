"""What the methods work on: molecules, and groups of them that are aligned with each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.model.alphabet import BASES, GAP, encode

# [match, 2]: a column of the first group and one of the second, both rising.
Matches = NDArray[np.int32]
# [anchor]: the position or column that has each of a job's anchors, or -1.
AnchorPlaces = NDArray[np.int32]


class Molecule(NamedTuple):
    """One sequence with its base-pair probabilities."""

    residues: str  # upper case, U for T, IUPAC codes kept; never empty
    pairs: PairProbabilities
    # `pairs.vectors()`; for a segment of a molecule, they still count partners outside the segment.
    vectors: NDArray[np.float32]
    # [2, residue]: how sure the user's own structure makes it that a residue pairs downstream, and upstream.
    known: NDArray[np.float32]
    # Where only a part is realigned: each residue's zone. It matches only within its zone; odd zones are one column.
    zones: NDArray[np.int32] | None = None
    anchors: AnchorPlaces | None = None

    @classmethod
    def of(cls, residues: str, pairs: PairProbabilities, known: PairProbabilities | None = None) -> "Molecule":
        known_paired = np.zeros((2, pairs.length), np.float32) if known is None else known.vectors()[:2]
        return cls(residues, pairs, pairs.vectors(), known_paired)

    def segment(self, start: int, stop: int) -> "Molecule":
        """The residues from `start` to `stop`, with the pairs that lie wholly among them."""
        targets = np.full(len(self.residues), -1)
        targets[start:stop] = np.arange(stop - start)
        pairs = self.pairs.moved(targets, stop - start)
        vectors, known = self.vectors[:, start:stop].copy(), self.known[:, start:stop].copy()
        return Molecule(self.residues[start:stop], pairs, vectors, known, anchors=_moved(self.anchors, targets))


class Group(NamedTuple):
    """Molecules that are aligned with each other."""

    members: tuple[int, ...]  # numbers of molecules
    positions: NDArray[np.int32]  # [member, column]: the residue there, or -1

    @classmethod
    def single(cls, member: int, length: int) -> "Group":
        return cls((member,), np.arange(length, dtype=np.int32)[None])

    @property
    def width(self) -> int:
        return self.positions.shape[1]

    def columns(self, place: int) -> NDArray[np.int32]:
        """The column of each residue of `members[place]`."""
        return np.flatnonzero(self.positions[place] >= 0).astype(np.int32)

    def only(self, members: Sequence[int]) -> "Group":
        """These members in this order, without the columns that they leave empty."""
        place = {member: number for number, member in enumerate(self.members)}
        positions = self.positions[[place[member] for member in members]]
        return Group(tuple(members), np.ascontiguousarray(positions[:, (positions >= 0).any(axis=0)]))

    def codes(self, molecules: Sequence[Molecule]) -> NDArray[np.uint8]:
        """The members' code matrix; `molecules` holds all molecules."""
        rows = zip(self.members, self.positions, strict=True)
        return np.array([encode(molecules[member].residues + "-")[positions] for member, positions in rows])

    def anchors(self, molecules: Sequence[Molecule]) -> AnchorPlaces | None:
        """The column of each anchor that a member has; `molecules` holds all molecules."""
        own = ((place, molecules[member].anchors) for place, member in enumerate(self.members))
        found = [np.append(self.columns(place), -1)[anchors] for place, anchors in own if anchors is not None]
        return np.max(found, axis=0) if found else None

    def mean_pairs(self, pairs: Sequence[PairProbabilities]) -> PairProbabilities:
        """The members' mean probabilities by column; `pairs` holds those of all molecules."""
        own = [pairs[member] for member in self.members]
        # All members' residues in one run, so that a deep group takes no more calls than a shallow one.
        columns, counts = np.nonzero(self.positions >= 0)[1], [len(each.left) for each in own]
        offsets = np.repeat(np.cumsum([0, *(each.length for each in own[:-1])]), counts)
        left, right, probability = (np.concatenate([each[field] for each in own]) for field in (1, 2, 3))
        return PairProbabilities.summed(
            self.width, columns[left + offsets], columns[right + offsets], probability * (1 / len(own))
        )


class FixedRows(NamedTuple):
    """Rows that stay as they are, for others to be attached to. Each has a residue."""

    codes: NDArray[np.uint8]  # [row, column]
    pairs: PairProbabilities  # by column
    zones: NDArray[np.int32] | None = None  # by column; see Molecule
    anchors: AnchorPlaces | None = None

    def only(self, rows: NDArray[np.integer], columns: NDArray[np.integer]) -> "FixedRows":
        """These rows and these columns, with the pairs that keep both ends."""
        targets = np.full(self.pairs.length, -1)
        targets[columns] = np.arange(len(columns))
        zones = None if self.zones is None else self.zones[columns]
        pairs = self.pairs.moved(targets, len(columns))
        return FixedRows(self.codes[np.ix_(rows, columns)], pairs, zones, _moved(self.anchors, targets))

    def as_group(self, first_member: int) -> tuple[list[Molecule], Group]:
        """The rows as molecules that pair as the columns do."""
        filled = self.codes != GAP
        positions = np.where(filled, np.cumsum(filled, axis=1) - 1, -1).astype(np.int32)
        molecules = []
        for codes, places in zip(self.codes, positions, strict=True):
            residues = "".join((BASES + "N")[code] for code in codes[places >= 0])
            molecule = Molecule.of(residues, self.pairs.moved(places, len(residues)))
            molecules.append(molecule._replace(anchors=_moved(self.anchors, places)))
        return molecules, Group(tuple(range(first_member, first_member + len(molecules))), positions)


def _moved(anchors: AnchorPlaces | None, targets: NDArray[np.integer]) -> AnchorPlaces | None:
    return None if anchors is None else np.append(targets, -1).astype(np.int32)[anchors]


def interleave(matches: Matches, width_a: int, width_b: int) -> tuple[NDArray[np.int32], NDArray[np.int32], int]:
    """The joint column of each column of either side, and the joint width. Between matches, `a` goes first."""
    matched_a, matched_b = matches[:, 0], matches[:, 1]
    alone_a = np.concatenate([[0], matched_a - np.arange(len(matches)), [width_a - len(matches)]])
    alone_b = np.concatenate([[0], matched_b - np.arange(len(matches))])
    own_a, own_b = np.arange(width_a), np.arange(width_b)
    joint_a = own_a + alone_b[np.searchsorted(matched_a, own_a, side="right")]
    joint_b = own_b + alone_a[np.searchsorted(matched_b, own_b) + 1]
    return joint_a.astype(np.int32), joint_b.astype(np.int32), width_a + width_b - len(matches)


def joined(a: Group, b: Group, matches: Matches) -> Group:
    """The two groups as one, with these columns matched."""
    joint_a, joint_b, width = interleave(matches, a.width, b.width)
    positions = np.full((len(a.members) + len(b.members), width), -1, np.int32)
    positions[: len(a.members), joint_a] = a.positions
    positions[len(a.members) :, joint_b] = b.positions
    return Group(a.members + b.members, positions)
