"""What is predicted of an alignment as it stands: its structure, and how sure each residue's column is."""

import threading
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.api.arguments import (
    AlignmentLike,
    as_aligned,
    as_task,
)
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, THRESHOLD, Settings
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.structure import Pairs


@dataclass(frozen=True)
class Consensus:
    """A predicted consensus structure, from `consensus`.

    Attributes
    ----------
    pairs
        Pairs of columns `(i, j)`, with i < j, sorted.
    probabilities
        The probability of each pair.
    pseudoknots
        Those of the pairs that are such, if they were asked for. The others are nested.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> found = rnaeditor.consensus(rows)
    >>> dict(zip(found.pairs, found.probabilities))[2, 13] > 0.5
    True
    """

    pairs: Pairs
    probabilities: tuple[float, ...]
    pseudoknots: Pairs


@dataclass(frozen=True, eq=False)
class Prediction(Consensus):
    """Private, for the dot plot: with the probabilities of the pairs that were not chosen too."""

    candidates: PairProbabilities


def predict(alignment: Alignment, settings: Settings, threshold: float, pseudoknots: bool, task: Task) -> Prediction:
    from rnaeditor.engine.pseudoknots.prediction import predicted_structure

    pairs, crossing, candidates = predicted_structure(alignment, settings, threshold, task, pseudoknots=pseudoknots)
    return Prediction(pairs, tuple(candidates.lookup(*np.reshape(pairs, (-1, 2)).T).tolist()), crossing, candidates)


def consensus(
    alignment: AlignmentLike,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    pseudoknots: bool = False,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Consensus:
    """Predicts the structure of the alignment as it stands, whatever its SS_cons and its locks say.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    threshold
        The probability that a pair needs to enter the structure. Lower gives more pairs.
    pseudoknots
        Whether to predict pseudoknots too. Without this the structure is nested.
    temperature
        The temperature at which the rows fold, in °C.
    max_span
        The greatest distance between paired bases. 0 means no limit, or 150 for a row of over 500 nt.
    max_memory
        A job that would need more gigabytes than this is refused before it starts.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    Consensus
        The pairs of columns, and their probabilities.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> rnaeditor.consensus(rows).pairs[:3]
    ((0, 15), (1, 14), (2, 13))
    """
    THRESHOLD.check("threshold", threshold)
    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    found = predict(as_aligned(alignment), settings, threshold, pseudoknots, task)
    return Consensus(found.pairs, found.probabilities, found.pseudoknots)


def fold(
    alignment: AlignmentLike,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    pseudoknots: bool = False,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Alignment:
    """Gives the alignment its predicted structure. Locked columns keep their pairs, and get no new ones.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    threshold
        The probability that a pair needs to enter the structure. Lower gives more pairs.
    pseudoknots
        Whether to predict pseudoknots too. Without this the structure is nested.
    temperature
        The temperature at which the rows fold, in °C.
    max_span
        The greatest distance between paired bases. 0 means no limit, or 150 for a row of over 500 nt.
    max_memory
        A job that would need more gigabytes than this is refused before it starts.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    Alignment
        The same rows, with the pairs of `consensus` as SS_cons.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> rnaeditor.fold(rows).structure[:3]
    ((0, 15), (1, 14), (2, 13))
    """
    from rnaeditor.engine.pseudoknots.prediction import with_predicted_pseudoknots
    from rnaeditor.engine.structure.consensus import refolded

    THRESHOLD.check("threshold", threshold)
    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    folded = refolded(as_aligned(alignment), threshold, settings, task.part(0, 0.7 if pseudoknots else 1))
    if pseudoknots:
        folded = with_predicted_pseudoknots(folded, settings, threshold, task.part(0.7, 1))
    return replace(folded, aligned=True)


def confidence(
    alignment: AlignmentLike,
    *,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> NDArray[np.float32]:
    """Estimates how surely each residue is in its right column.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    temperature
        The temperature at which the rows fold, in °C.
    max_span
        The greatest distance between paired bases. 0 means no limit, or 150 for a row of over 500 nt.
    max_memory
        A job that would need more gigabytes than this is refused before it starts.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    numpy.ndarray
        [row, column]: the expected share of the other residues in the column that truly belong with this one, from 0 to
        1. It is NaN at gaps.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> values = rnaeditor.confidence(rows)
    >>> values.shape
    (2, 17)
    >>> print(values[0, 7] > 0.5, values[0, 16])
    True nan
    """
    from rnaeditor.engine.review.confidence import residue_confidence

    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    return residue_confidence(as_aligned(alignment), settings, task)
