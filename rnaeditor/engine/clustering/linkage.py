"""From similarities to clusters (section 2.2 of Torarinsson et al. 2007)."""

import numpy as np
from numpy.typing import NDArray

Clusters = tuple[tuple[int, ...], ...]


def link(similarity: NDArray[np.floating], cutoff: float, merging_cutoff: float) -> Clusters:
    """Clusters of at least two items, the largest first.

    The paper walks down the pairs above the cutoff: an item that has no cluster yet joins its partner's, or founds one
    with it. So only each item's best pair places it. Clusters with a pair above the cutoff between them then merge,
    best first, while their mean similarity is above `merging_cutoff`.
    """
    others = np.array(similarity, np.float32)
    np.fill_diagonal(others, -1)
    nearest, best = others.argmax(axis=1), others.max(axis=1)
    cluster_of: dict[int, list[int]] = {}
    clusters: list[list[int]] = []
    for item in np.argsort(-best, kind="stable")[: np.count_nonzero(best > cutoff)].tolist():
        partner = int(nearest[item])
        if item in cluster_of:
            continue
        if partner not in cluster_of:
            clusters.append(cluster_of.setdefault(partner, [partner]))
        cluster_of.setdefault(item, cluster_of[partner]).append(item)
    merged = _merged(clusters, others, cutoff, merging_cutoff) if clusters else []
    return tuple(sorted((tuple(sorted(items)) for items in merged), key=lambda items: (-len(items), items)))


def _merged(clusters: list[list[int]], others: NDArray[np.float32], cutoff: float, least: float) -> list[list[int]]:
    sizes = np.array([len(items) for items in clusters])
    order, starts = np.concatenate(clusters), np.cumsum(sizes) - sizes
    blocks = others[np.ix_(order, order)]
    linked = np.maximum.reduceat(np.maximum.reduceat(blocks, starts), starts, axis=1) > cutoff
    means = np.add.reduceat(np.add.reduceat(blocks, starts), starts, axis=1) / np.outer(sizes, sizes)
    np.fill_diagonal(linked, False)
    merits = np.where(linked, means, -1)
    while True:
        a, b = divmod(int(merits.argmax()), len(merits))
        if merits[a, b] <= least:
            return [items for items in clusters if items]
        means[a] = means[:, a] = np.average(means[[a, b]], axis=0, weights=[len(clusters[a]), len(clusters[b])])
        linked[a] = linked[:, a] = linked[a] | linked[b]
        linked[a, a] = linked[b] = linked[:, b] = False
        merits[a] = merits[:, a] = np.where(linked[a], means[a], -1)
        merits[b] = merits[:, b] = -1
        clusters[a], clusters[b] = clusters[a] + clusters[b], []
