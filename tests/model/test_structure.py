from itertools import combinations

from hypothesis import given

from rnaeditor.formats.brackets import parse
from rnaeditor.model.structure import helices, layers, nested, partners, stacks
from tests.model.samples import structures


@given(structures(16))
def test_layers_divide_the_pairs_and_hold_no_crossing(pairs):
    found = layers(pairs)
    assert sorted(pair for layer in found for pair in layer) == list(pairs)
    assert not any(i < k < j < m for layer in found for (i, j), (k, m) in combinations(layer, 2))


@given(structures(16))
def test_stacks_helices_and_partners_hold_every_pair_once(pairs):
    for parts in (stacks(pairs), helices(pairs)):
        assert tuple(pair for part in parts for pair in part) == pairs
    assert tuple((i, j) for i, j in enumerate(partners(pairs, 16).tolist()) if i < j) == pairs


def test_a_short_bulge_does_not_end_a_helix_but_a_branch_does():
    assert len(helices(parse("((..((...))))"))) == 1
    assert len(helices(parse("((.....((...))))"))) == 2
    assert len(helices(parse("(((...)(...)))"))) == 3


def test_the_shorter_helix_is_the_pseudoknot():
    assert nested(parse("AA.(((aa.)))")) == parse("...(((...)))")
