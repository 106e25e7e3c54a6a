"""Choose clustering's scores, fit what unrelated sequences reach under them, and choose the cutoffs.

python -m training.tune_clustering rfam-train.sto global|local
"""

import argparse
import json
import random
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.clustering import FLANK, by_family, draw, flanked, shuffled
from benchmarks.reference import Case, load_cases
from rnaeditor.engine.clustering.calibration import CALIBRATION_FILE, Calibration, chance_terms, comparable
from rnaeditor.engine.clustering.linkage import link
from rnaeditor.engine.clustering.scoring import compare_rows, profiles_of, traits_of
from rnaeditor.engine.methods.pmmulti.parameters import PmcompParameters
from rnaeditor.engine.methods.pmmulti.pmcomp import pmcomp
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Row

# Sparser than for aligning, because there are so many pairs to compare.
SPARSITY = {"min_probability": 0.1, "delta": 15}
WEIGHTS = [(6.0, 3.0, 3.0), (8.0, 4.0, 4.0), (12.0, 4.0, 3.0), (12.0, 5.0, 5.0)]
DRAWS = 6
# The reference sets have no long sequences, and a global score grows with length: random ones anchor the fit there.
LONG_LENGTHS = (300, 320, 450, 480, 600, 700, 720, 900, 1000, 1400, 1500)
CUTOFFS, MERGING = np.arange(0.2, 0.7, 0.01).round(2).tolist(), (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
# The MCC that is worth giving up to keep one decoy of a draw outside.
DECOY_COST = 0.03
# The draws hold too few decoys to show the tail of their global scores, so this much more goes for a higher cutoff.
GLOBAL_MARGIN = 0.01


def fit_chance(texts: Sequence[str], scoring: dict[str, Any], local: bool) -> tuple[float, Calibration]:
    """A calibration without cutoffs, and the share of related pairs that it ranks above 99.5% of unrelated ones.

    The texts come in threes, by rising length: two of a family, then a shuffled one.
    """
    task, settings = Task(), PmcompParameters(**scoring)
    firsts, chance = np.arange(0, len(texts), 3), np.random.default_rng(0)
    # Each first text meets its relative, its shuffled relative, the family next in length, and any other family.
    anywhere = firsts + 3 * chance.integers(1, len(firsts), len(firsts))
    a, b = np.tile(firsts, 4), np.concatenate([firsts + 1, firsts + 2, firsts + 4, anywhere + 1]) % len(texts)
    if not local:
        long_a, long_b = len(texts) + np.array(np.triu_indices(len(LONG_LENGTHS), 1))
        a, b = np.append(a, long_a), np.append(b, long_b)
        texts = [*texts, *(flanked("", length // 2, random.Random(length)) for length in LONG_LENGTHS)]
    kept = np.array([comparable(len(texts[x]), len(texts[y]), local) for x, y in zip(a, b, strict=True)])
    a, b, unrelated = a[kept], b[kept], np.flatnonzero(kept) >= len(firsts)
    profiles = profiles_of([Row("", text) for text in texts], settings, task)

    def score(pair: int) -> float:
        return pmcomp(profiles[a[pair]], profiles[b[pair]], settings, task, local=local).score

    scores, terms = np.array(task.map(score, range(len(a)), "")), chance_terms(traits_of(profiles), a, b)
    known, seen = terms[unrelated], scores[unrelated]
    deviation = np.ones(len(seen))
    for _ in range(4):
        mean = np.linalg.lstsq(known / deviation[:, None], seen / deviation)[0]
        misses = seen - known @ mean
        spread = np.linalg.lstsq(known[:, :2], np.log(np.abs(misses)))[0]
        spread[0] += np.log(np.std(misses / np.exp(known[:, :2] @ spread)))
        deviation = np.exp(known[:, :2] @ spread)
    calibration = Calibration(scoring, mean.round(4).tolist(), spread.round(4).tolist(), 0, 0)
    similarity = calibration.similarity(scores, terms)
    return float(np.mean(similarity[~unrelated] > np.quantile(similarity[unrelated], 0.995))), calibration


def choose_cutoffs(cases: Sequence[Case], calibration: Calibration, local: bool) -> Calibration:
    merits = dict.fromkeys(product(CUTOFFS, MERGING), 0.0)
    for seed in range(DRAWS):
        mixture = draw(cases, seed, local)
        similarity = compare_rows(mixture.sequences.rows, calibration, local, 4.0, Task()).similarity
        for cutoff, merging in merits:
            label_of = {row: n for n, rows in enumerate(link(similarity, cutoff, cutoff * merging), 1) for row in rows}
            labels = [label_of.get(row) for row in range(len(similarity))]
            merits[cutoff, merging] += (mixture.mcc(labels) - DECOY_COST * mixture.clustered_decoys(labels)) / DRAWS
    enough = max(merits.values()) - (0 if local else GLOBAL_MARGIN)
    cutoff, _, merging = max((cutoff, merit, merging) for (cutoff, merging), merit in merits.items() if merit >= enough)
    print(f"cutoff {cutoff}, merging {merging}: merit {merits[cutoff, merging]:.3f}", flush=True)
    return calibration._replace(cutoff=cutoff, merging=merging)


def tune(cases: Sequence[Case], local: bool) -> Calibration:
    chance, texts = random.Random(0), []
    for case in sorted((family[0] for family in by_family(cases)), key=lambda case: case.reference.width):
        first, second = (row.residues for row in case.reference.rows[:2])
        # Some long flanks, so that the fit holds for long sequences too.
        flank = local * chance.choices([0, FLANK, 5 * FLANK], [4, 15, 1])[0]
        texts += [flanked(text, flank, chance) for text in (first, second, shuffled(second, chance))]
    fits = []
    for gap, base_weight, pair_weight in WEIGHTS:
        scoring = {"gap": gap, "base_weight": base_weight, "pair_weight": pair_weight} | SPARSITY
        fits.append(fit_chance(texts, scoring, local))
        print(f"{scoring}: sensitivity {fits[-1][0]:.3f}", flush=True)
    return choose_cutoffs(cases, max(fits, key=lambda fit: fit[0])[1], local)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("training_set", type=Path)
    parser.add_argument("mode", choices=("global", "local"))
    options = parser.parse_args()
    found = json.loads(CALIBRATION_FILE.read_text("utf-8"))
    found[options.mode] = tune(load_cases(options.training_set), options.mode == "local")._asdict()
    CALIBRATION_FILE.write_text(json.dumps(found, indent=2) + "\n", "utf-8")


if __name__ == "__main__":
    main()
