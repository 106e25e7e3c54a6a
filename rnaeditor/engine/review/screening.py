"""A quick look at every row of a deep alignment, to spare most of them the trained model's fit.

A plain profile realigns each row in a tenth of the time. A row that it would leave alone very rarely gets a fix.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.learned.crf import CLOSE, EXTEND, GAP_WEIGHTS, MATCH, OPEN, forward_backward
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.similarity import spread_evenly
from rnaeditor.model.alignment import Row, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, UNKNOWN, encode
from rnaeditor.model.structure import Pairs, partners

# A row is fitted from this doubt on. Chosen by training/tune_screening.py.
LEAST_DOUBT = 0.75
# It is also fitted if its letters score less than this share of the median row's, as a foreign row's do.
_LOW_SHARE = 0.6
_MOST_EVIDENCE = 300
# In columns, to either side of a residue.
_REACH = 80
# Below 1, the profile is less sure of itself than its counts would make it.
_SHARPNESS = 0.6
# Log weights: between a base that can pair with the residue in the partner column and one that cannot; of opening and
# extending a stretch of residues without a column; and of a long stretch of columns without a residue.
_PAIRING = 4.0
_INSERTION = -7.0, -1.0
_LONG_DELETION = -6.0, -0.2


def rows_worth_fitting(rows: Sequence[Row], structure: Pairs, task: Task) -> NDArray[np.bool_]:
    """By row. Each has residues."""
    doubts, scores = screened(rows, structure, task).T
    return np.asarray((doubts >= LEAST_DOUBT) | (scores < _LOW_SHARE * np.median(scores)))


def screened(rows: Sequence[Row], structure: Pairs, task: Task) -> NDArray[np.float64]:
    """[row, 2]: its doubt, and the mean log odds of its residues where they stand.

    The doubt is the sum over its residues of how much likelier each is in its best column than in its own.
    """
    width = len(rows[0].text)
    counts = Profile(code_matrix(spread_evenly(rows, _MOST_EVIDENCE)), PairProbabilities.certain(width, ())).counts
    stay, open_gap, close_gap, extend_gap = 2 * counts.log_steps
    # [code, column], with a column in front for the nodes that match none.
    log_odds = np.pad(counts.log_odds(3), ((0, 1), (1, 0)))
    plain, occupancy = log_odds + np.append(0, stay), np.append(0, counts.occupancy)
    skipping = np.zeros((GAP_WEIGHTS, width + 1), np.float32)
    skipping[OPEN, 1:], skipping[EXTEND, 1:] = open_gap, extend_gap
    skipping[CLOSE, 1:-1] = np.minimum(close_gap - stay, 0)[1:]
    skipping[OPEN + 1], skipping[EXTEND + 1] = _LONG_DELETION
    skipping *= _SHARPNESS
    partner = partners(structure, width)
    # [code, the partner's code]
    pairing = np.zeros((UNKNOWN + 1, len(CAN_PAIR)))
    pairing[:UNKNOWN, :UNKNOWN] = _PAIRING * (CAN_PAIR[:UNKNOWN, :UNKNOWN] - 0.5)

    def screen(row: Row) -> tuple[float, float]:
        codes, own = encode(row.text), row.columns + 1
        scores = _SHARPNESS * (plain + pairing[:, np.append(UNKNOWN, np.where(partner < 0, UNKNOWN, codes[partner]))])
        band = Band.around(np.append(0, own) - _REACH, np.append(own, width) + _REACH, width)
        residues, columns = band.nodes()
        letters = np.append(UNKNOWN, codes[own - 1])
        inserting = np.zeros((GAP_WEIGHTS, len(letters)), np.float32)
        inserting[OPEN : OPEN + 2], inserting[EXTEND : EXTEND + 2] = _SHARPNESS * np.array(_INSERTION)
        found = forward_backward(band, scores.astype(np.float32)[letters[residues], columns], inserting, skipping)
        right = found.planes[MATCH] * occupancy[columns]
        best = np.maximum.reduceat(right, band.origin + band.low)[1:]
        return float((best - right[band.origin[1:] + own]).sum()), float(log_odds[letters[1:], own].mean())

    return np.array(task.map(screen, rows, "Checking rows"))
