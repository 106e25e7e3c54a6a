from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities


@pytest.mark.parametrize("length", [4, 400])
@given(st.lists(st.tuples(st.integers(0, 1), st.integers(2, 3), st.sampled_from([0, 0.25, 0.5]))))
def test_entries_add_up_and_come_sorted_in_dense_matrices_and_sparse_ones(length, entries):
    expected = Counter()
    for left, right, probability in entries:
        expected[left, right] += probability
    found = PairProbabilities.summed(length, *([entry[field] for entry in entries] for field in range(3)))
    assert list(zip(*found[1:], strict=True)) == [(*pair, total) for pair, total in sorted(expected.items())]
