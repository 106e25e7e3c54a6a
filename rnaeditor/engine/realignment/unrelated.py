"""Tells a row's flanks and long insertions from its core, by how likely each residue is to have a homologue."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import AnchorPlaces
from rnaeditor.model.edits.locks import spans_of

Mask = NDArray[np.bool_]

# A residue is worth keeping from this probability that it has a homologue.
_LEAST_RELATED = 0.25
_BOUNDARY_COST = 0.5
_SHORTEST_INSERTION = 25
# Shorter flanks go with longer ones, but are no reason for a second pass.
_SHORTEST_FLANK = 12
# So many residues on the far side of each boundary stay, for the second pass to place.
_MARGIN = 0
# Of a row's residues: less than this hardly disturbs its fold or its alignment.
_LEAST_SHARE = 0.15
# A row with a shorter core is foreign, remote or on the other strand, and is aligned whole.
_SHORTEST_CORE = 15
_LEAST_SHARE_OF_USUAL_CORE = 0.3


def unrelated_residues(related: Sequence[NDArray[np.floating]], usual_length: float | None = None) -> dict[int, Mask]:
    """By place in `related`, the residues to set aside. There are none if a second pass is not worth its time.

    With `usual_length`, that of a family to which each row is fitted alone, each is judged alone. Otherwise all rows
    are aligned again if any of them needs it.
    """
    masks = {place: _stretches(own) for place, own in enumerate(related) if own.min() < _LEAST_RELATED}
    if not any(map(_is_worth_a_second_pass, masks.values())):
        return {}
    cores = [len(own) - np.count_nonzero(masks.get(place, False)) for place, own in enumerate(related)]
    shortest = max(_SHORTEST_CORE, _LEAST_SHARE_OF_USUAL_CORE * (usual_length or float(np.median(cores))))
    masks = {place: mask for place, mask in masks.items() if mask.any() and cores[place] >= shortest}
    worth = {place: mask for place, mask in masks.items() if _is_worth_a_second_pass(mask)}
    return masks if worth and usual_length is None else worth


def anchored_as_related(related: NDArray[np.floating], anchors: AnchorPlaces | None) -> NDArray[np.floating]:
    """With so high a value at each anchored residue that no stretch of unrelated ones can take it in."""
    if anchors is None:
        return related
    raised = related.copy()
    raised[anchors[anchors >= 0]] = 1 + 2 * _BOUNDARY_COST
    return raised


def _stretches(related: NDArray[np.floating]) -> Mask:
    """One row's flanks and long insertions."""
    unrelated = np.zeros(len(related), np.bool_)
    for run in spans_of(_best_labels((_LEAST_RELATED - related).tolist())):
        is_first, is_last = run.start == 0, run.stop == len(related)
        if is_first or is_last or len(run) >= _SHORTEST_INSERTION:
            unrelated[run.start + _MARGIN * (not is_first) : max(run.stop - _MARGIN * (not is_last), 0)] = True
    return unrelated


def _is_worth_a_second_pass(unrelated: Mask) -> bool:
    is_much = np.count_nonzero(unrelated) >= _LEAST_SHARE * len(unrelated)
    return bool(is_much) and max(map(len, spans_of(unrelated))) >= _SHORTEST_FLANK


def _best_labels(gains: list[float]) -> Mask:
    """Viterbi for two states: the places to take so that their gains less the cost of their boundaries are largest."""
    # How much better it is to have taken each place than to have left it, given all before it.
    leads, lead = [], 0.0
    for gain in gains:
        lead = min(max(lead, -_BOUNDARY_COST), _BOUNDARY_COST) + gain
        leads.append(lead)
    labels, taken = [], lead > 0
    for lead in reversed(leads):
        taken = lead > _BOUNDARY_COST or (taken and lead > -_BOUNDARY_COST)
        labels.append(taken)
    return np.array(labels[::-1])
