"""Lattices, wrapped into a torus so that every node has the same degree."""

import math

import numpy as np

from .graph import Graph
from .network import Network


def honeycomb(nodes: int) -> Network:
    """A roughly square honeycomb of about that many nodes."""
    rows = max(4, 2 * round(math.sqrt(nodes / math.sqrt(3)) / 2))
    columns = max(4, 2 * round(nodes / rows / 2))
    index = np.arange(rows * columns)
    row, column = np.divmod(index, columns)
    rises = (row + column) % 2 == 0
    along = np.column_stack([index, row * columns + (column + 1) % columns])
    across = np.column_stack([index, (index + columns) % index.size])[rises]
    step = math.sqrt(3) / 2
    positions = np.column_stack([step * column, 1.5 * row + np.where(rises, 0.25, -0.25)])
    return Network(
        Graph.from_edges(np.vstack([along, across])), positions, (step * columns, 1.5 * rows)
    )


def square(nodes: int) -> Network:
    """A square lattice of about that many nodes."""
    side = max(3, round(math.sqrt(nodes)))
    index = np.arange(side * side)
    row, column = np.divmod(index, side)
    along = np.column_stack([index, row * side + (column + 1) % side])
    across = np.column_stack([index, (index + side) % index.size])
    positions = np.column_stack([column, row]).astype(float)
    return Network(Graph.from_edges(np.vstack([along, across])), positions, (side, side))
