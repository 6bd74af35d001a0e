"""Families: sets of items that are much cheaper to move within than to enter."""

import numpy as np

from preprocessing.triangle import Array

CONTRAST = 1.5


def find_families(cost: Array) -> list[Array]:
    """Masks of the single-linkage clusters whose nearest outsider is well beyond their longest link."""
    return [members for _, members in _clusters(cost)]


def family_numbers(cost: Array) -> Array:
    """One family for each item, or -1. Of those that overlap, the one that stands out most is taken."""
    numbers = np.full(len(cost), -1)
    for _, members in sorted(_clusters(cost), key=lambda cluster: -cluster[0]):
        if (numbers[members] < 0).all():
            numbers[members] = numbers.max() + 1
    return numbers


def nested_sets(cost: Array) -> Array:
    """Masks of all single-linkage clusters of several items, but for the whole."""
    return np.array([members for _, members in _clusters(cost, 0.0)], dtype=bool).reshape(-1, len(cost))


def _clusters(cost: Array, contrast: float = CONTRAST) -> list[tuple[float, Array]]:
    """Each with how much further its nearest outsider is than its longest link."""
    label, height, found = np.arange(len(cost)), np.zeros(len(cost)), []
    for link, first, second in sorted(_spanning_tree(np.minimum(cost, cost.T))):
        if not np.isfinite(link):
            break
        one, other = label[first], label[second]
        for side in (one, other):
            if link > contrast * height[side] and (members := label == side).sum() > 1:
                found.append((link - height[side], members))
        label[label == other], height[one] = one, link
    return found


def _spanning_tree(distance: Array) -> list[tuple[float, int, int]]:
    """Prim's."""
    outside, edges = np.arange(1, len(distance)), []
    nearest, source = distance[0, 1:], np.zeros(len(outside), dtype=int)
    while len(outside):
        k = int(nearest.argmin())
        edges.append((float(nearest[k]), int(source[k]), item := int(outside[k])))
        outside, nearest, source = (np.delete(part, k) for part in (outside, nearest, source))
        own = distance[item, outside]
        nearest, source = np.minimum(nearest, own), np.where(own < nearest, item, source)
    return edges
