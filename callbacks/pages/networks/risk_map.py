"""Each node's measures of risk, and the ranking by one of them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from btw_app.layouts.components.protected_nodes import NAMES_SHOWN
from btw_app.layouts.pages.networks.settings import Measure
from btw_app.layouts.pages.networks.text import Ranking
from btw_app.layouts.settings.declaration import Toggle
from btw_core._arrays import Counts, Floats
from btw_core.balance import NodeRisk, node_risk
from btw_core.networks.layout import largest_piece
from btw_core.networks.network import Network, arcs_of, data_of
from btw_core.protection import Protection
from btw_core.simulation.catastrophe_counts import part_in_catastrophes
from btw_core.simulation.result import SimulationResult
from btw_core.system import System

from .analysis import Analysis

RANKS_SHOWN = 14


@dataclass(frozen=True, eq=False)
class RiskMap:
    """`measures` are those of the nodes in the picture, and NaN where they are not known yet."""

    measures: dict[Measure, Floats]
    ranking: Ranking
    exact_mean: float | None  # The mean size, if there is no control.
    protected_names: list[str]  # The first few.


def risk_map(
    analysis: Analysis, threshold: float, result: SimulationResult | None, ranks: int
) -> RiskMap:
    """From a finished run that counted catastrophes above `threshold` by node, or without one."""
    network, settings = analysis.system.network, analysis.settings
    graph, arcs, protection = network.graph, arcs_of(network), settings.protection
    unknown, exact = np.full(graph.nodes, np.nan), None
    if not settings.is_controlled:
        exact = _exact_risk(analysis.system, settings.epsilon, protection)
    risk = exact or (result and result.node_risk)
    measures = {
        Measure.CATASTROPHES: part_in_catastrophes(arcs, result) if result else unknown,
        Measure.TOPPLINGS: risk.topplings if risk else unknown,
        Measure.CAUSED: risk.caused if risk else unknown,
        Measure.DEGREE: arcs.degrees.astype(float),
    }
    is_ranked = np.isfinite(measures[settings.measure])
    if settings.largest_piece is Toggle.ON:
        is_ranked &= largest_piece(graph)
    # Rounding lets nodes that are alike keep their order.
    order = np.argsort(-measures[settings.measure].astype(np.float32), kind="stable")
    top = order[is_ranked[order]][:ranks]
    ranking = Ranking(
        [network.name(node) for node in top.tolist()],
        {key: values[top] for key, values in measures.items()},
        np.isin(top, protection.nodes).tolist(),
        _data_columns(network, top),
        threshold,
        result.catastrophes if result else None,
    )
    return RiskMap(
        {key: values[analysis.picture.shown] for key, values in measures.items()},
        ranking,
        float(exact.topplings.sum()) if exact else None,
        [network.name(node) for node in protection.nodes[:NAMES_SHOWN]],
    )


def _data_columns(network: Network, nodes: Counts) -> dict[str, list[Any]]:
    data = data_of(network)
    amounts = {"Load": data.load, "Value": data.value}
    columns = {role: own[nodes].tolist() for role, own in amounts.items() if own is not None}
    if data.regions:
        columns["Region"] = [data.regions.labels[i] for i in data.regions.of_node[nodes].tolist()]
    return columns


@lru_cache(maxsize=2)  # Each takes 16 bytes a node.
def _exact_risk(system: System, epsilon: float, protection: Protection) -> NodeRisk:
    """Kept, so that another colour or a longer ranking does not solve the network again."""
    return node_risk(system, epsilon, protection=protection)
