"""How sure each residue's place is: the expected share of its column mates that truly belong with it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.constraints import molecules_of
from rnaeditor.engine.learned.crf import BYTES_PER_NODE
from rnaeditor.engine.learned.features import Features, log_scaled
from rnaeditor.engine.learned.lattice import Adjustments
from rnaeditor.engine.learned.network import Network, shipped_weights, sigmoid
from rnaeditor.engine.methods.posterior.aligner import PosteriorAligner
from rnaeditor.engine.methods.posterior.pairwise import PairwisePosteriors, pairwise_posteriors
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import typical_rows
from rnaeditor.model.alignment import Alignment, Row, Track, with_track
from rnaeditor.model.placement import COLUMN_CONFIDENCE_TAG, CONFIDENCE_TAG

# In a deep alignment each row is compared with this many typical ones, a batch of rows at a time.
_REFERENCES = 5
_BATCH = 30
_ADVICE = "Leave out the confidence, cut the sequences to the region of interest"


def require_memory_for_confidence(rows: Sequence[Row], settings: Settings) -> None:
    """So that a job can be refused before it aligns, and not afterwards."""
    settings.require_memory(_bytes_per_worker(rows), _ADVICE)


def _bytes_per_worker(rows: Sequence[Row]) -> int:
    return BYTES_PER_NODE * max((len(row.residues) for row in rows), default=0) ** 2


def residue_confidence(alignment: Alignment, settings: Settings, task: Task) -> NDArray[np.float32]:
    """[row, column], NaN at gaps. A residue alone in its column gets the probability that it belongs alone."""
    values = np.full((len(alignment.rows), alignment.width), np.nan, np.float32)
    numbers = [number for number, row in enumerate(alignment.rows) if row.residues]
    rows = [alignment.rows[number] for number in numbers]
    if len(rows) == 1:
        values[numbers[0], rows[0].columns] = 1
    elif rows:
        calibration = Network.named(shipped_weights(), "confidence")
        for place, features in _features_by_row(rows, settings, task):
            values[numbers[place], rows[place].columns] = sigmoid(calibration(features)[0])
    return values


def _features_by_row(rows: Sequence[Row], settings: Settings, task: Task) -> Iterator[tuple[int, Features]]:
    """Each row's place in `rows`, and the features of its residues."""
    lengths = [len(row.residues) for row in rows]
    task = settings.within_memory(task, _bytes_per_worker(rows), _ADVICE)
    molecules = molecules_of(rows, (), settings, task.part(0, 0.4))
    references = (
        typical_rows(rows, _REFERENCES) if len(rows) > PosteriorAligner.most_rows(lengths) else list(range(len(rows)))
    )
    others = sorted(set(range(len(rows))) - set(references))
    for start in range(0, max(len(others), 1), _BATCH):
        batch = references + others[start : start + _BATCH]
        part = task.part(0.4, 1).part(start / max(len(others), 1), min((start + _BATCH) / max(len(others), 1), 1))
        posteriors = pairwise_posteriors(
            [molecules[place] for place in batch], Adjustments(), part, len(references) if others else None
        )
        positions = np.array([rows[place].positions for place in batch])
        for member in range(len(references) if start else 0, len(batch)):
            yield batch[member], residue_features(posteriors, positions, member)


def with_confidence(alignment: Alignment, values: NDArray[np.float32]) -> Alignment:
    """With PP and PP_cons lines as Infernal writes them: tenths, rounded, and `*` from 0.95 up."""
    rows = tuple(
        replace(row, tracks=with_track(row.tracks, Track(CONFIDENCE_TAG, _symbols(own))))
        for row, own in zip(alignment.rows, values, strict=True)
    )
    counts = np.count_nonzero(~np.isnan(values), axis=0)
    means = np.where(counts, np.nansum(values, axis=0) / np.maximum(counts, 1), np.nan)
    return replace(
        alignment, rows=rows, tracks=with_track(alignment.tracks, Track(COLUMN_CONFIDENCE_TAG, _symbols(means)))
    )


def _symbols(values: NDArray[np.floating]) -> str:
    levels = np.where(np.isnan(values), 11, np.floor(values * 10 + 0.5)).astype(int)
    return np.frombuffer(b"0123456789*.", np.uint8)[levels].tobytes().decode()


def residue_features(posteriors: PairwisePosteriors, positions: NDArray[np.int32], member: int) -> Features:
    """What the calibration network sees of one member's residues; `positions` is [member, column]."""
    others = np.flatnonzero(posteriors.number[member] >= 0)
    mates = positions[others][:, positions[member] >= 0]
    agreement, matched = np.zeros((2, *mates.shape))
    for place, other in enumerate(others):
        matrix = posteriors.matches.matrix(posteriors.number[member, other])
        residues = matrix.rows
        agreement[place] = np.bincount(
            residues, matrix.values * (matrix.columns == mates[place, residues]), mates.shape[1]
        )
        matched[place] = np.bincount(residues, matrix.values, mates.shape[1])
    aligned_count = np.count_nonzero(mates >= 0, axis=0)
    unmatched = np.clip(1 - matched.mean(axis=0), 0, 1)
    mean = np.clip(np.where(aligned_count, agreement.sum(axis=0) / np.maximum(aligned_count, 1), unmatched), 0, 1)
    nearby = np.convolve(np.pad(mean, 3, mode="edge"), np.ones(7) / 7, mode="valid")
    return Features.of(
        {
            "agreement": mean,
            "log_agreement": log_scaled(mean),
            "log_disagreement": log_scaled(1 - mean),
            "nearby_agreement": nearby,
            "unmatched": unmatched,
            "occupancy": aligned_count / len(others),
            "alone": aligned_count == 0,
        }
    )
