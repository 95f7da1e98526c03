"""Positions from coordinates in a file."""

import numpy as np

from btw_core._arrays import Counts, Floats

from .graph import Graph
from .network import Network, offered_by

AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
FARTHEST = 1e12


def completed(graph: Graph, places: Floats) -> Floats | None:
    """The coordinates, if most nodes have them. The rest, NaN here, go among their neighbours."""
    missing = np.isnan(places).any(axis=1)
    if missing.mean() > 0.5 or not np.ptp(places[~missing], axis=0).all():
        return None
    places[missing], links = places[~missing].mean(axis=0), graph.adjacency()[missing]
    for _ in range(20):
        places[missing] = links @ places / graph.degrees[missing, None]
    return places


def is_geographic(network: Network) -> bool:
    """Whether the positions are longitude and latitude, so that a map should narrow its x.

    Grids often head them x and y. Those count if they are fractions of degrees in a band away from
    the equator, where a drawing's own units seldom lie. Near it, the answer hardly changes a map.
    """
    places = network.positions
    if places is None or network.period or (np.abs(places) > (360, 90)).any():
        return False
    latitudes = places[:, 1]
    is_band = (latitudes.min() > 10 or latitudes.max() < -10) and np.ptp(latitudes) < 45
    return offered_by(network).in_degrees or bool(is_band and (places % 1).any())


def narrowing_of(network: Network) -> float:
    """The length of a unit of x in units of y, at the middle of a map."""
    if network.positions is None or not is_geographic(network):
        return 1.0
    latitudes = network.positions[:, 1]
    return max(0.05, float(np.cos(np.radians(latitudes.min() + latitudes.max()) / 2)))


def distances(network: Network, pairs: Counts) -> Floats:
    """Between each pair of nodes, in the unit of y. All are 0 unless the positions are a map."""
    if network.positions is None or network.period:
        return np.zeros(len(pairs))
    first, second = network.positions[pairs[:, 0]], network.positions[pairs[:, 1]]
    narrowing = np.cos(np.radians(first[:, 1] + second[:, 1]) / 2) if is_geographic(network) else 1
    return np.asarray(np.hypot((first - second)[:, 0] * narrowing, (first - second)[:, 1]))
