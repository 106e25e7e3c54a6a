"""Trained models find their inputs by the names in the weights file."""

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.learned.network import Network, read_weights, shipped_weights
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.engine.structure.trained_terms import shipped_network
from tests.engine.families import family
from training.train import write_weights

NETWORK = Network(np.zeros((1, 3), np.float32), np.array([[1, 10, 0, 0]], np.float32), ("x", "y"))


def test_order_makes_no_difference_and_a_new_feature_is_ignored_until_it_is_trained():
    assert NETWORK(Features.of({"new": 7.0, "y": 2.0, "x": np.array([1, 3])})).tolist() == [[21, 23]]


def test_a_missing_feature_is_named():
    with pytest.raises(AssertionError, match="not computed: y"):
        NETWORK(Features.of({"x": np.ones(2), "z": np.ones(2)}))


def test_the_shipped_models_are_trained_on_every_feature_that_is_computed(monkeypatch):
    trained = {tuple(names.tolist()) for key, names in shipped_weights().items() if ".inputs" in key}
    trained.add(shipped_network().inputs)
    computed, select = set(), Features.select
    monkeypatch.setattr(Features, "select", lambda self, names: computed.add(self.names) or select(self, names))
    clear_caches()
    rnaeditor.fold(rnaeditor.realign(family(0), [0, 1], confidence=True))
    assert {frozenset(names) for names in computed} == {frozenset(names) for names in trained}
    assert all(len(set(names)) == len(names) for names in computed)


def test_weights_are_read_as_they_were_written(tmp_path):
    write_weights(shipped_weights(), tmp_path / "weights.json")
    np.testing.assert_equal(read_weights(tmp_path / "weights.json"), shipped_weights())
