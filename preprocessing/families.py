"""Families: sets of items that are much cheaper to move within than to enter."""

import numpy as np

from preprocessing.triangle import Array

CONTRAST = 1.5


def find_families(cost: Array) -> list[Array]:
    """Masks of the single-linkage clusters whose nearest outsider is well beyond their longest link."""
    size = len(cost)
    distance = np.minimum(cost, cost.T)
    label, height, families = np.arange(size), np.zeros(size), []
    first, second = np.triu_indices(size, 1)
    for pair in np.argsort(distance[first, second], kind="stable").tolist():
        one, other, link = label[first[pair]], label[second[pair]], distance[first[pair], second[pair]]
        if not np.isfinite(link):
            break
        if one != other:
            clusters = (label == side for side in (one, other) if link > CONTRAST * height[side])
            families += [members for members in clusters if members.sum() > 1]
            label[label == other], height[one] = one, link
    return families
