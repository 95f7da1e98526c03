"""Positions for drawing a graph that has none."""

import math

import numpy as np
import scipy
from numpy.typing import NDArray

from btw_core._arrays import Floats, Nodes

from .graph import Graph
from .springs import relax

_PIVOTS = 40
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def spring_layout(graph: Graph) -> Floats:
    """Place nodes by pivot MDS (Brandes and Pich, 2007), then untangle them with springs."""
    random = np.random.default_rng(0)
    pivots = random.choice(graph.nodes, min(_PIVOTS, graph.nodes), replace=False)
    hops = scipy.sparse.csgraph.shortest_path(graph.adjacency(), unweighted=True, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 2
    squares = hops**2 - (hops**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    shape = squares.T @ np.linalg.eigh(squares @ squares.T)[1][:, [-1, -2]]  # Widest across.
    # The noise separates nodes that are equally far from every pivot.
    noise = random.normal(size=shape.T.shape)
    # Round a hub, the pivots themselves land further out than the springs could fetch them from.
    x, y = 0.5 * math.sqrt(graph.nodes) * (shape.T / (shape.std() or 1)).clip(-4, 4) + noise
    relax(graph, x, y)
    return _gathered(np.column_stack([x, y]), *strays(graph))


def strays(graph: Graph) -> tuple[Nodes, NDArray[np.bool_]]:
    """Each node's connected component, and whether that is under 5% of the largest in size."""
    pieces = scipy.sparse.csgraph.connected_components(graph.adjacency())[1]
    sizes = np.bincount(pieces)
    return pieces, sizes[pieces] < 0.05 * sizes.max()


def largest_piece(graph: Graph) -> NDArray[np.bool_]:
    """Whether each node is in the largest of the graph's separate pieces."""
    pieces, _ = strays(graph)
    return np.asarray(pieces == np.bincount(pieces).argmax())


def disc_layout(graph: Graph) -> Floats:
    """Spread up to about 2,000 nodes evenly over a disc, each near its spring position."""
    springs = spring_layout(graph)
    springs -= springs.mean(axis=0)
    rank = np.arange(graph.nodes) + 0.5
    angle = rank * _GOLDEN_ANGLE
    seats = np.sqrt(rank)[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    springs *= seats.std() / springs.std()
    distances = scipy.spatial.distance.cdist(springs, seats, "sqeuclidean")
    return np.asarray(seats[scipy.optimize.linear_sum_assignment(distances)[1]])


def _gathered(positions: Floats, pieces: Nodes, is_stray: NDArray[np.bool_]) -> Floats:
    """Draw in the outermost nodes, and seat tiny components on the rim, so the rest has room."""
    positions = positions - positions[~is_stray].mean(axis=0)
    radii = np.linalg.norm(positions[~is_stray], axis=1, keepdims=True)
    beyond = (radii - np.quantile(radii, 0.98)).clip(0)
    positions[~is_stray] *= 1 - 0.7 * beyond / radii.clip(1e-9)
    rim = 1.05 * np.linalg.norm(positions[~is_stray], axis=1).max()
    _, piece, sizes = np.unique(pieces[is_stray], return_inverse=True, return_counts=True)
    radius = rim * np.sqrt(1 + 2 * np.cumsum(sizes) / np.count_nonzero(~is_stray))
    angle = np.arange(len(sizes)) * _GOLDEN_ANGLE
    for axis, seats in enumerate((radius * np.cos(angle), radius * np.sin(angle))):
        centres = np.bincount(piece, positions[is_stray, axis]) / sizes
        positions[is_stray, axis] += (seats - centres)[piece]
    return np.asarray(positions)
