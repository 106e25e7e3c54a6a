"""Sorting mixed sequences into families."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from rnaeditor.api.aligning import align
from rnaeditor.api.arguments import AlignmentLike, as_alignment, as_task
from rnaeditor.engine.clustering.calibration import fitted_calibration
from rnaeditor.engine.clustering.linkage import Clusters, link
from rnaeditor.engine.clustering.motifs import conserved_columns, locate_motifs
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.average_linkage import upgma
from rnaeditor.model.alignment import Alignment, Note, Row
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.coordinates import with_renamed_rows, without_coordinates
from rnaeditor.model.edits.residues import overwritten
from rnaeditor.model.edits.trimming import trim
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import GROUP_TAG, HIDDEN_TAG, LOCK_TAG


@dataclass(frozen=True, eq=False)
class Clustering:
    """Sequences in clusters of two or more, from `cluster`. The clusters are numbered from 1 by falling size.

    Attributes
    ----------
    names
        The names of the rows.
    labels
        Each row's cluster, or None.
    similarity
        [row, row], from 0 (no better than unrelated sequences of these lengths) to 1.
    cutoff
        The similarity above which two rows are linked.

    Examples
    --------
    >>> import rnaeditor
    >>> sequences = {
    ...     "tRNA-1": "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCA",
    ...     "tRNA-2": "GCCGAUAUAGCUCAGUUGGGAGAGCGUUAGACUGAAGAUCUAAAGGUCCCUGGUUCGAUCCCGGGUAUCGGCA",
    ...     "other": "AAUAACAAAUCAUAAACUAAACAAUACAAAUAACCAAAUAAACAUAAACAAUCAAAUAACAAAUACAAACUAA",
    ... }
    >>> found = rnaeditor.cluster(sequences)
    >>> found.alignment(1).names
    ('tRNA-1', 'tRNA-2')
    >>> found.recut(1.0).labels
    (None, None, None)
    """

    names: tuple[str, ...]
    similarity: NDArray[np.float64] = field(repr=False)
    cutoff: float
    local: bool
    _rows: tuple[Row, ...] = field(repr=False)
    _hits: NDArray[np.int32] = field(repr=False)
    _max_memory: float = field(default=Settings.max_memory, repr=False)

    @cached_property
    def clusters(self) -> Clusters:
        """The row numbers of cluster 1, of cluster 2, and so on."""
        return link(self.similarity, self.cutoff, self.cutoff * fitted_calibration(self.local).merging)

    @cached_property
    def labels(self) -> tuple[int | None, ...]:
        """Each row's cluster, or None."""
        found = {row: label for label, rows in enumerate(self.clusters, 1) for row in rows}
        return tuple(found.get(row) for row in range(len(self.names)))

    @cached_property
    def order(self) -> tuple[int, ...]:
        """All row numbers, cluster by cluster and then the rest, with similar rows side by side."""
        order = []
        for rows in (*self.clusters, [row for row, label in enumerate(self.labels) if label is None]):
            if rows:
                tree = upgma(1 - self.similarity[np.ix_(rows, rows)])
                order += [rows[leaf] for leaf in tree.leaves(tree.root)]
        return tuple(order)

    def recut(self, cutoff: float) -> "Clustering":
        """Cuts the clusters anew, without comparing anything again.

        Parameters
        ----------
        cutoff
            From 0 to 1. Higher gives smaller clusters.

        Returns
        -------
        Clustering
            The clusters at that cutoff.
        """
        return replace(self, cutoff=_checked(cutoff))

    def alignment(
        self, label: int, *, progress: Progress | None = None, cancel: threading.Event | None = None
    ) -> Alignment:
        """Aligns one cluster by the default method.

        Parameters
        ----------
        label
            The number of the cluster, from 1.
        progress
            Called on your thread with the share done, from 0 to 1, and a word on what is happening.
        cancel
            Once this event is set, the call raises `Cancelled`.

        Returns
        -------
        Alignment
            Its rows. After local clustering each is cut to its motif, and its name ends in the motif's `/start-end`.
        """
        if not (isinstance(label, Integral) and 1 <= label <= len(self.clusters)):
            raise RnaEditorError(f"There is no cluster {label!r}; there are {len(self.clusters)}, numbered from 1.")
        members = self.clusters[label - 1]
        rows = tuple(_without_marks(self._rows[member]) for member in members)
        family = Alignment(rows, notes=(Note("ID", f"cluster_{label}"),), aligned=False)
        if self.local:
            motifs = locate_motifs(members, self.similarity, self._hits, self.cutoff)
            family = with_renamed_rows(family, dict(enumerate(map(_cut_to, rows, motifs))))
        family = align(
            keep_columns(family, filled_columns(family.rows)),
            max_memory=self._max_memory,
            progress=progress,
            cancel=cancel,
        )
        if self.local:
            kept = conserved_columns(family)
            family = trim(family, [range(kept.start), range(kept.stop, family.width)])
        return family


def cluster(
    alignment: AlignmentLike,
    *,
    local: bool = False,
    cutoff: float | None = None,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Clustering:
    """Sorts sequences into families, by structural alignments of all against all.

    Parameters
    ----------
    alignment
        The sequences: an alignment, the path of a file, or a dict of names and sequences. Gaps are ignored.
    local
        Whether rows need only share a motif.
    cutoff
        The similarity above which two rows are linked, from 0 to 1. The default is fitted to Rfam's families.
    max_memory
        A job that would need more gigabytes than this is refused before it starts.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    Clustering
        Each row's cluster, and the similarities.

    Examples
    --------
    >>> import rnaeditor
    >>> sequences = {
    ...     "tRNA-1": "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCA",
    ...     "tRNA-2": "GCCGAUAUAGCUCAGUUGGGAGAGCGUUAGACUGAAGAUCUAAAGGUCCCUGGUUCGAUCCCGGGUAUCGGCA",
    ...     "other": "AAUAACAAAUCAUAAACUAAACAAUACAAAUAACCAAAUAAACAUAAACAAUCAAAUAACAAAUACAAACUAA",
    ... }
    >>> rnaeditor.cluster(sequences).labels
    (1, 1, None)
    """
    from rnaeditor.engine.clustering.scoring import compare_rows

    alignment = as_alignment(alignment)
    calibration = fitted_calibration(bool(local))
    cutoff = calibration.cutoff if cutoff is None else _checked(cutoff)
    if not alignment.rows:
        raise RnaEditorError("There are no sequences to cluster.")
    similarity, hits = compare_rows(alignment.rows, calibration, bool(local), max_memory, as_task(progress, cancel))
    similarity.flags.writeable = False
    return Clustering(alignment.names, similarity, cutoff, bool(local), alignment.rows, hits, max_memory)


def _checked(cutoff: float) -> float:
    if not (isinstance(cutoff, Real) and 0 <= float(cutoff) <= 1):
        raise RnaEditorError(f"The cutoff must be a number from 0 to 1, not {cutoff!r}.")
    return float(cutoff)


def _without_marks(row: Row) -> Row:
    """Locks, groups and hiding belong to the alignment that the row leaves."""
    return replace(row, notes=tuple(note for note in row.notes if note.tag not in (GROUP_TAG, HIDDEN_TAG, LOCK_TAG)))


def _cut_to(row: Row, motif: range) -> Row:
    if without_coordinates(row.name) == row.name:
        row = replace(row, name=f"{row.name}/1-{len(row.residues)}")
    start, stop = row.columns[motif.start], row.columns[motif.stop - 1] + 1
    return overwritten(row, ("-" * start + row.text[start:stop]).ljust(len(row.text), "-"))
