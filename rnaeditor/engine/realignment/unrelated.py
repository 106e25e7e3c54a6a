"""Tells a row's flanks and long insertions from its core, by how likely each residue is to have a homologue."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import AnchorPlaces
from rnaeditor.model.edits.locks import spans_of

Mask = NDArray[np.bool_]

# A stretch is looked at where the probability of a homologue is under the first, and is unrelated if its mean is under
# the second. A flank ends where the probability rises by the third over its own.
_DOUBTFUL, _MOST_MEAN_RELATED, _RISE = 0.35, 0.15, 0.12
# Flanks of about one length look more related than they are.
_MOST_MEAN_RELATED_IN_FLANK = 0.25
_SURELY_RELATED = 0.8
_BOUNDARY_COST = 0.5
_SHORTEST_INSERTION = 25
_MARGIN = 4
# Shorter flanks go with longer ones, but are no reason for a second pass.
_SHORTEST_FLANK = 12
# A core that lacks more of the family's columns than this is a fragment.
_MOST_LEVELLED = 25
# Of a row's residues: less than this hardly disturbs its fold or its alignment.
_LEAST_SHARE = 0.15
# A row with a shorter core is foreign, remote or on the other strand, and is aligned whole.
_SHORTEST_CORE = 15
_LEAST_SHARE_OF_USUAL_CORE = 0.3
# Among pairs of rows a core must also be clear. Otherwise a profile of the other cores finds it better.
_LEAST_MEAN_RELATED_IN_CORE, _LEAST_SHARE_BETWEEN_FLANKS = 0.7, 0.7
_MEANS_OF_KEPT, _MOST_MEANS_OF_TAKEN = (0.85, 0.95), (0.055, 0.255)


def unrelated_residues(related: Sequence[NDArray[np.floating]], usual_length: float | None = None) -> dict[int, Mask]:
    """By place in `related`, the residues to set aside. There are none if a second pass is not worth its time.

    With `usual_length`, that of a family to which each row is fitted alone, each is judged alone. Otherwise all rows
    are aligned again if any of them needs it.
    """
    masks = {place: _stretches(own) for place, own in enumerate(related) if own.min() < _DOUBTFUL}
    if not any(map(_is_worth_a_second_pass, masks.values())):
        return {}
    cores = [len(own) - np.count_nonzero(masks.get(place, False)) for place, own in enumerate(related)]
    shortest = max(_SHORTEST_CORE, _LEAST_SHARE_OF_USUAL_CORE * (usual_length or float(np.median(cores))))
    masks = {place: mask for place, mask in masks.items() if mask.any() and cores[place] >= shortest}
    if usual_length is None:
        usual = np.quantile(cores, 0.7)
        # Flanks at both ends of many rows are the mark of search hits.
        are_hits = 3 * sum(mask[0] and mask[-1] for mask in masks.values()) > len(related)
        masks = {place: mask for place, mask in masks.items() if _is_clear(mask, related[place], usual)}
        if not masks or not (are_hits or _stand_out(masks, related)):
            return {}
    worth = {place: mask for place, mask in masks.items() if _is_worth_a_second_pass(mask)}
    return masks if worth and usual_length is None else worth


def anchored_as_related(related: NDArray[np.floating], anchors: AnchorPlaces | None) -> NDArray[np.floating]:
    """With so high a value at each anchored residue that no stretch of unrelated ones can take it in."""
    if anchors is None:
        return related
    raised = related.copy()
    raised[anchors[anchors >= 0]] = 1 + 2 * _BOUNDARY_COST
    return raised


def levelled(unrelated: Mask, related: NDArray[np.floating], columns: NDArray[np.integer], family: Mask) -> Mask:
    """With each flank's boundary moved to the end of the `family` columns. `columns` has each residue's, or -1.

    The second pass expects whole rows to end together, and would pull ragged ends towards each other.
    """
    placed = np.flatnonzero(~unrelated & (columns >= 0) & family[columns])
    if not len(placed):
        return unrelated
    kept = np.flatnonzero(~unrelated)
    sure = kept[related[kept] > _SURELY_RELATED]
    before, after = np.count_nonzero(family[: columns[placed[0]]]), np.count_nonzero(family[columns[placed[-1]] + 1 :])
    result = unrelated.copy()
    if unrelated[0] and before <= _MOST_LEVELLED:
        start = max(min([placed[0] - before, *sure[:1]]), 0)
        result[:start], result[start : kept[0]] = True, False
    if unrelated[-1] and after <= _MOST_LEVELLED:
        stop = max([placed[-1] + after, *sure[-1:]]) + 1
        result[stop:], result[kept[-1] : stop] = True, False
    return result


def with_margins(unrelated: Mask) -> Mask:
    """Without the ends of each insertion, so that the second pass decides where exactly it lies."""
    result = unrelated.copy()
    for run in spans_of(unrelated):
        if run.start > 0 and run.stop < len(unrelated):
            result[run.start : run.start + _MARGIN] = result[run.stop - _MARGIN : run.stop] = False
    return result


def _stretches(related: NDArray[np.floating]) -> Mask:
    """One row's flanks and long insertions."""
    unrelated = np.zeros(len(related), np.bool_)
    for run in spans_of(_best_labels((_DOUBTFUL - related).tolist())):
        own, found = related[run.start : run.stop], unrelated[run.start : run.stop]
        if run.start > 0 and run.stop < len(related):
            found[:] = len(run) >= _SHORTEST_INSERTION and own.mean() <= _MOST_MEAN_RELATED
        elif own.mean() <= _MOST_MEAN_RELATED_IN_FLANK:
            inwards = slice(None, None, -1 if run.start else 1)
            found[inwards][: np.cumsum(np.median(own) + _RISE - own[inwards]).argmax() + 1] = True
    return unrelated


def _stand_out(masks: Mapping[int, Mask], related: Sequence[NDArray[np.floating]]) -> bool:
    """In a remote family, a low probability may mean only that the alignment is unsure, so it must be lower still."""
    taken = np.concatenate([related[place][mask] for place, mask in masks.items()])
    kept = np.concatenate([own[~masks[place]] if place in masks else own for place, own in enumerate(related)])
    return bool(taken.mean() <= np.interp(kept.mean(), _MEANS_OF_KEPT, _MOST_MEANS_OF_TAKEN))


def _is_clear(unrelated: Mask, related: NDArray[np.floating], usual_length: float) -> bool:
    """Whether the core is well related, and is more than a part of one if it lies between two flanks."""
    is_part = (
        unrelated[0] and unrelated[-1] and np.count_nonzero(~unrelated) < _LEAST_SHARE_BETWEEN_FLANKS * usual_length
    )
    return bool(related[~unrelated].mean() >= _LEAST_MEAN_RELATED_IN_CORE and not is_part)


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
