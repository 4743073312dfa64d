"""Shapes as trees of balls, and whether a moving one touches a still one."""

import math
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry.arrays import Flags, Floats, Ints, norms
from beadpath_core.kernels.decorators import kernel


class Tree(NamedTuple):
    """Node k holds nodes 2k and 2k + 1. Node 1 holds all, and the second half are the leaves."""

    centres: Floats
    radii: Floats
    since: Floats
    """The time from which any ball of a node is there."""


def tree_of(centres: Floats, radii: Floats | float, since: Floats | float = -np.inf) -> Tree:
    """A tree of at least one ball."""
    count, size = len(centres), 1 << max(len(centres) - 1, 1).bit_length()
    order = np.append(np.arange(count), np.full(size - count, count - 1))
    groups = 1
    while groups < size // 2:  # halve every group across its longest side
        grouped = centres[order].reshape(groups, -1, 3)
        sides = np.ptp(grouped[:, :: max(size // groups // 64, 1)], axis=1).argmax(axis=1)
        keys = grouped[np.arange(groups), :, sides]
        halves = np.argpartition(keys, size // groups // 2, axis=1)
        order = np.take_along_axis(order.reshape(groups, -1), halves, axis=1).ravel()
        groups *= 2
    tree = Tree(np.zeros((2 * size, 3)), np.zeros(2 * size), np.zeros(2 * size))
    tree.centres[size:], tree.radii[size:] = centres[order], np.broadcast_to(radii, count)[order]
    tree.since[size:] = np.broadcast_to(since, count)[order]
    low = high = leaves = tree.centres[size:]
    while groups:
        low, high = np.minimum(low[::2], low[1::2]), np.maximum(high[::2], high[1::2])
        nodes = slice(groups, 2 * groups)
        tree.centres[nodes] = (low + high) / 2
        away = norms(leaves.reshape(groups, -1, 3) - tree.centres[nodes, None])
        tree.radii[nodes] = (away + tree.radii[size:].reshape(groups, -1)).max(axis=1)
        tree.since[nodes] = tree.since[2 * groups : 4 * groups].reshape(-1, 2).min(axis=1)
        groups //= 2
    return tree


def touching(
    moving: Tree, still: Tree, origins: Floats, turns: Floats, times: Floats, gaps: Floats
) -> Flags:
    """For each pose of the moving tree, whether it is within that pose's gap of the other."""
    found = np.zeros(len(origins), bool)
    arrays = (np.require(a, float, ["C", "W"]) for a in (origins, turns, times, gaps))
    origins, turns, times, gaps = arrays
    _descend(moving, still, origins, turns, times, gaps, np.empty((256, 2), np.int64), found)
    return found


@kernel
def _descend(
    moving: Tree,
    still: Tree,
    origins: Floats,
    turns: Floats,
    times: Floats,
    gaps: Floats,
    stack: Ints,
    found: Flags,
) -> None:
    moving_leaves, still_leaves = len(moving.radii) // 2, len(still.radii) // 2
    for k in range(len(origins)):
        stack[0, 0], stack[0, 1], depth = 1, 1, 1
        while depth and not found[k]:
            depth -= 1
            a, b = stack[depth, 0], stack[depth, 1]
            if still.since[b] >= times[k]:
                continue
            squared = 0.0
            for row in range(3):
                step = origins[k, row] - still.centres[b, row]
                for column in range(3):
                    step += turns[k, row, column] * moving.centres[a, column]
                squared += step * step
            if math.sqrt(squared) >= moving.radii[a] + still.radii[b] + gaps[k]:
                continue
            found[k] = a >= moving_leaves and b >= still_leaves
            split_a = b >= still_leaves or (a < moving_leaves and moving.radii[a] > still.radii[b])
            for child in range(2):
                stack[depth, 0] = 2 * a + child if split_a else a
                stack[depth, 1] = b if split_a else 2 * b + child
                depth += 1
