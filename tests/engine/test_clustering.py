import random
import threading
from collections import Counter
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from benchmarks.clustering import flanked, shuffled
from rnaeditor.api.clustering import cluster
from rnaeditor.engine.clustering.linkage import link
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.locks import lock_rows
from rnaeditor.model.errors import Cancelled, RnaEditorError


def papers_procedure(similarity, cutoff, merging_cutoff):
    clusters = []
    for a, b in sorted(combinations(range(len(similarity)), 2), key=lambda pair: -similarity[pair]):
        homes = [items for items in clusters for item in (a, b) if item in items]
        if similarity[a, b] > cutoff and len(homes) < 2:
            homes[0].update((a, b)) if homes else clusters.append({a, b})
    while True:
        between = [([similarity[pair] for pair in product(x, y)], x, y) for x, y in combinations(clusters, 2)]
        linked = [(np.mean(values), x, y) for values, x, y in between if max(values) > cutoff]
        mean, x, y = max(linked, default=(0, None, None))
        if mean <= merging_cutoff:
            return {frozenset(items) for items in clusters}
        clusters = [x | y, *(items for items in clusters if items not in (x, y))]


@pytest.mark.parametrize(("cutoff", "merging_cutoff"), [(0.5, 0.4), (0.9, 0.5), (0.95, 0.2), (1.0, 0.5)])
def test_linkage_agrees_with_the_papers_procedure(cutoff, merging_cutoff):
    for seed in range(25):
        similarity = np.triu(np.random.default_rng(seed).random((20, 20)), 1)
        similarity += similarity.T + np.eye(20)
        found = link(similarity, cutoff, merging_cutoff)
        assert set(map(frozenset, found)) == papers_procedure(similarity, cutoff, merging_cutoff)
        assert all(len(first) >= len(second) for first, second in pairwise(found))


def test_equally_similar_items_form_one_cluster():
    assert link(np.ones((5, 5)), 0.5, 0.3) == ((0, 1, 2, 3, 4),)


def test_a_shuffle_keeps_the_dinucleotides():
    text = flanked("", 40, random.Random(0))
    mixed = shuffled(text, random.Random(0))
    assert mixed != text
    assert Counter(pairwise(mixed)) == Counter(pairwise(text))


def mixture(flank, seed=3):
    """Four relatives of a 50-nt hairpin, three of a 90-nt one, and a shuffled copy of each ancestor."""
    chance, rows = random.Random(seed), {}
    for family, size, length in (("short", 4, 50), ("long", 3, 90)):
        arm = "".join(chance.choices("ACGU", k=length // 2 - 2))
        ancestor = arm + "GAAA" + arm[::-1].translate(str.maketrans("ACGU", "UGCA"))
        for number in range(size):
            rows[f"{family}{number}"] = "".join(
                chance.choice("ACGU") if chance.random() < 0.12 else x for x in ancestor
            )
        rows[f"{family}_decoy"] = shuffled(ancestor, chance)
    return Alignment.from_sequences({name: flanked(text, flank, chance) for name, text in rows.items()})


LABELS = (1, 1, 1, 1, None, 2, 2, 2, None)


def test_families_of_different_lengths_are_found_and_decoys_left_out():
    sequences = lock_rows(mixture(0), [5])
    found = cluster(sequences)
    assert found.labels == LABELS
    assert [found.labels[row] for row in found.order] == [1, 1, 1, 1, 2, 2, 2, None, None]
    assert 0 <= found.similarity.min() < found.cutoff < found.similarity.max() == 1
    assert found.recut(1).labels == (None,) * 9
    assert found.recut(1).recut(found.cutoff).labels == LABELS
    family = found.alignment(2)
    assert [(row.name, row.residues) for row in family.rows] == [
        (row.name, row.residues) for row in sequences.rows[5:8]
    ]
    assert family.aligned
    assert not family.rows[0].notes


def test_local_clustering_locates_the_motifs():
    # Several draws, because in any one the flanks may happen to continue the hairpin.
    overhangs = []
    for seed in (3, 4, 5, 6):
        sequences = mixture(40, seed)
        found = cluster(sequences, local=True)
        assert found.labels == LABELS
        for row, whole in zip(found.alignment(1).rows, sequences.rows, strict=False):
            name, coordinates = row.name.split("/")
            first, last = map(int, coordinates.split("-"))
            assert (name, row.residues) == (whole.name, whole.residues[first - 1 : last])
            overhangs += [41 - first, last - 90]
    # The motif is kept, and the 40 bases on either side are gone.
    assert min(overhangs) > -5
    assert np.mean(overhangs) < 5


@pytest.mark.parametrize("local", [False, True])
def test_unrelated_sequences_stay_apart_at_any_length(local):
    chance = random.Random(5)
    rows = {f"s{number}": flanked("", half, chance) for number, half in enumerate([12, 12, 30, 30, 350, 350, 400])}
    found = cluster(Alignment.from_sequences(rows), local=local)
    assert np.triu(found.similarity, 1).max() < found.cutoff - 0.1


@pytest.mark.parametrize("local", [False, True])
def test_empty_tiny_and_identical_rows(local):
    rows = {"a": "GGGAAACCC", "empty": "-", "b": "GGG-AAAccc", "tiny": "U", "void": "-", "unknown": "NNNNNN"}
    found = cluster(Alignment.from_sequences(rows), local=local)
    assert found.labels == (1, None, 1, None, None, None)
    assert found.alignment(1).width == 9
    assert cluster(Alignment.from_sequences({"a": "ACGU"}), local=local).labels == (None,)


def test_bad_requests_get_a_message():
    with pytest.raises(RnaEditorError, match="no sequences"):
        cluster(Alignment(()))
    with pytest.raises(RnaEditorError, match="from 0 to 1, not nan"):
        cluster(mixture(0), cutoff=float("nan"))
    with pytest.raises(RnaEditorError, match="no cluster 3; there are 2"):
        cluster(mixture(0)).alignment(3)
    with pytest.raises(RnaEditorError, match="Cluster fewer or shorter sequences"):
        cluster(mixture(2000), max_memory=0.1)


def test_cancel():
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        cluster(mixture(0), progress=lambda _, text: text.startswith("Comparing") and cancel.set(), cancel=cancel)
