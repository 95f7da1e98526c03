"""Fruchterman and Reingold's forces, with distant nodes pushing as groups (Barnes and Hut, 1986).

The groups form a binary tree over a list of the nodes in which near ones are close together. Group
1 is the whole list, and the halves of group g are 2g and 2g + 1.
"""

import math

import numpy as np
import scipy

from btw_core._arrays import Counts, Floats, Nodes
from btw_core._numba.jit import kernel

from .graph import Graph

_MOST_ROUNDS, _FEWEST_ROUNDS = 200, 100
_STEPS_TO_SPEND = 4_000_000
_LARGEST_LEAF = 24
_FAR = 1.5  # A group pushes as one from this many times its radius.


def relax(graph: Graph, x: Floats, y: Floats) -> None:
    """Move the nodes, in place, until linked ones are near and none are crowded."""
    leaves = 2 ** max(0, math.ceil(math.log2(graph.nodes / _LARGEST_LEAF)))
    rounds = min(_MOST_ROUNDS, max(_FEWEST_ROUNDS, _STEPS_TO_SPEND // graph.nodes))
    for done in range(rounds):
        order = scipy.spatial.KDTree(np.column_stack([x, y]), _LARGEST_LEAF // 2).indices
        longest_step = 0.05 * math.sqrt(graph.nodes) * (1 - done / rounds)
        pushes = _repulsion(x[order], y[order], leaves)
        _move(x, y, order, pushes, graph.offsets, graph.neighbours, longest_step)


@kernel
def _groups(x: Floats, y: Floats, leaves: int) -> Floats:
    """Each group's centre, radius and number of nodes."""
    groups, level = np.zeros((2 * leaves, 4)), 1
    for group in range(1, 2 * leaves):
        if group == 2 * level:
            level = group
        start, end = (group - level) * len(x) // level, (group - level + 1) * len(x) // level
        sum_x = sum_y = squares = 0.0
        for node in range(start, end):
            sum_x += x[node]
            sum_y += y[node]
        at_x, at_y = sum_x / (end - start), sum_y / (end - start)
        for node in range(start, end):
            squares = max(squares, (x[node] - at_x) ** 2 + (y[node] - at_y) ** 2)
        groups[group, 0], groups[group, 1] = at_x, at_y
        groups[group, 2], groups[group, 3] = math.sqrt(squares), end - start
    return groups


@kernel
def _repulsion(x: Floats, y: Floats, leaves: int) -> Floats:
    """The push on each node from all the others. A leaf's nodes share one walk of the tree."""
    nodes, groups = len(x), _groups(x, y, leaves)
    pushes, stack = np.empty((nodes, 2)), np.empty(64, np.int64)
    from_x, from_y, weights = np.empty(nodes), np.empty(nodes), np.empty(nodes)
    for leaf in range(leaves):
        own, sources, waiting = groups[leaves + leaf], 0, 1
        stack[0] = 1
        while waiting:
            waiting -= 1
            group = stack[waiting]
            at_x, at_y = groups[group, 0], groups[group, 1]
            reach = own[2] + _FAR * groups[group, 2]
            if (at_x - own[0]) ** 2 + (at_y - own[1]) ** 2 > reach**2:
                from_x[sources], from_y[sources], weights[sources] = at_x, at_y, groups[group, 3]
                sources += 1
            elif group < leaves:
                stack[waiting], stack[waiting + 1] = 2 * group, 2 * group + 1
                waiting += 2
            else:
                near = group - leaves
                for node in range(near * nodes // leaves, (near + 1) * nodes // leaves):
                    from_x[sources], from_y[sources], weights[sources] = x[node], y[node], 1
                    sources += 1
        for node in range(leaf * nodes // leaves, (leaf + 1) * nodes // leaves):
            push_x = push_y = 0.0
            for source in range(sources):
                dx, dy = x[node] - from_x[source], y[node] - from_y[source]
                weight = weights[source] / (dx * dx + dy * dy + 0.01)
                push_x += dx * weight
                push_y += dy * weight
            pushes[node, 0], pushes[node, 1] = push_x, push_y
    return pushes


@kernel
def _move(
    x: Floats,
    y: Floats,
    order: Counts,
    pushes: Floats,
    offsets: Nodes,
    neighbours: Nodes,
    longest_step: float,
) -> None:
    """Add the springs, and a pull to the centre that keeps pieces together, and take a step."""
    for place in range(len(order)):
        node = order[place]
        push_x, push_y = 0.3 * (pushes[place, 0] - x[node]), 0.3 * (pushes[place, 1] - y[node])
        # Well-linked nodes get softer springs, or they would pull the graph into a knot.
        # The floor keeps a hub from being pushed out of the crowd of its own neighbours.
        degree = offsets[node + 1] - offsets[node]
        softness = min(1.0, max((2.5 / degree) ** 2, 0.5 / degree))
        for link in range(offsets[node], offsets[node + 1]):
            dx, dy = x[node] - x[neighbours[link]], y[node] - y[neighbours[link]]
            length = math.sqrt(dx * dx + dy * dy) * softness
            push_x -= dx * length
            push_y -= dy * length
        scale = min(0.2, longest_step / (math.sqrt(push_x**2 + push_y**2) + 1e-9))
        x[node] += push_x * scale
        y[node] += push_y * scale
