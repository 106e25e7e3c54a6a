import threading
from itertools import combinations

import numpy as np
import pytest

from rnaeditor.engine.dp import sankoff as module
from rnaeditor.engine.dp.sankoff import dense_sankoff, sankoff
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.errors import Cancelled
from tests.engine.toy_molecules import all_matchings


def compatible(one, other):
    (i, j), (k, m) = sorted([tuple(one[:2]), tuple(other[:2])])
    return j < k or (i < k and m < j)


def best_nested(arcs):
    if not arcs:
        return 0
    (arc, bonus), rest = arcs[0], arcs[1:]
    return max(best_nested(rest), bonus + best_nested([other for other in rest if compatible(arc, other[0])]))


def spanned(matches):
    return sum(matches[-1]) - sum(matches[0]) + 2 if matches else 0


def exhaustive(cells, rows, columns, arcs, bonuses, gap):
    best = 0
    for matches in all_matchings(rows, columns):
        if all(match in cells for match in matches):
            usable = [(a, s) for a, s in zip(arcs, bonuses, strict=True) if {(a[0], a[2]), (a[1], a[3])} <= {*matches}]
            best = max(best, sum(cells[match] for match in matches) + best_nested(usable) - gap * spanned(matches))
    return best


@pytest.mark.parametrize("gap", [0, 0.4])
@pytest.mark.parametrize("band", ["banded", "full"])
def test_agrees_with_exhaustive_enumeration(gap, band, monkeypatch):
    monkeypatch.setattr(module, "_ARCS_PER_CALL", 7)
    for seed in range(120):
        random = np.random.default_rng(seed)
        rows, columns = random.integers(2, 8, 2)
        low, high = np.sort(np.sort(random.integers(0, columns + 1, (2, rows)), axis=1), axis=0)
        if band == "full":
            low, high = np.zeros(rows, int), np.full(rows, columns)
        places = [(i, k) for i in range(rows) for k in range(low[i], high[i])]
        # Whole numbers make ties.
        scores = random.normal(0.2, 1, len(places)).round(seed % 2 * 3)
        arcs = [[*sorted(random.choice(rows, 2, False)), *sorted(random.choice(columns, 2, False))] for _ in range(25)]
        bonuses = random.normal(1, 1, len(arcs)).round(seed % 2 * 3)
        cells = dict(zip(places, scores, strict=True))

        score, found, chosen = sankoff(low, high, scores, np.array(arcs), bonuses, local_gap=gap)

        matches = [tuple(match) for match in found.tolist()]
        assert score == pytest.approx(exhaustive(cells, rows, columns, arcs, bonuses, gap), abs=1e-4)
        assert (np.diff(found, axis=0) > 0).all()
        assert all({(arcs[a][0], arcs[a][2]), (arcs[a][1], arcs[a][3])} <= {*matches} for a in chosen)
        assert all(compatible(arcs[a], arcs[b]) for a, b in combinations(chosen, 2))
        rescored = sum(cells[match] for match in matches) + bonuses[chosen].sum() - gap * spanned(matches)
        assert rescored == pytest.approx(score, abs=1e-4)


def test_an_arc_bridges_empty_rows_and_disjoint_bands():
    low, high = np.array([0, 1, 1, 500, 900]), np.array([1, 1, 1, 501, 901])
    score, matches, chosen = sankoff(low, high, np.array([-1, 2, -1]), np.array([[0, 4, 0, 900]]), np.array([5]))
    assert (score, matches.tolist(), chosen.tolist()) == (5, [[0, 0], [3, 500], [4, 900]], [0])


def test_an_empty_band_matches_nothing():
    assert dense_sankoff(np.zeros((3, 0))).matches.shape == dense_sankoff(np.zeros((0, 3))).matches.shape == (0, 2)


def test_a_falling_band_is_a_bug():
    with pytest.raises(ValueError, match="must not fall"):
        sankoff(np.array([1, 0]), np.array([2, 2]), np.zeros(3))


def test_cancel_is_noticed_between_stretches_of_work(monkeypatch):
    size = 400
    arcs = np.array([(i, size - 1 - i, k, size - 1 - k) for i in range(40) for k in range(40)])
    cancel, solve, progress = threading.Event(), module._solve_arcs, []

    def solve_then_cancel(*arguments):
        cancel.set()
        progress.append(solve(*arguments))
        return progress[-1]

    monkeypatch.setattr(module, "_solve_arcs", solve_then_cancel)
    with pytest.raises(Cancelled):
        dense_sankoff(np.ones((size, size)), arcs, np.ones(len(arcs)), task=Task(cancel=cancel))
    assert len(progress) == 1
    assert 0 < progress[0] < len(arcs) / 2
