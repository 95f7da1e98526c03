"""A network under the page's settings: its theory, its simulations and its risk map."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from btw_app.callbacks.background.runs import RunSettings
from btw_app.layouts.pages.networks.settings import Measure, NetworksSettings
from btw_app.layouts.pages.networks.text import Ranking
from btw_app.layouts.settings.declaration import Toggle
from btw_app.layouts.settings.network_names import is_upload
from btw_core._arrays import Floats
from btw_core.control import Control, is_uncontrolled
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network
from btw_core.networks.node_risk import NodeRisk, node_risk
from btw_core.networks.portrait import Portrait
from btw_core.parameters import Model
from btw_core.theory.models import solve
from btw_core.theory.state import State

_MUS = (0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.75, 0.95)
_RANKS_SHOWN = 14


@dataclass(frozen=True)
class Analysis:
    """A named network with the page's settings."""

    name: str
    portrait: Portrait
    settings: NetworksSettings

    @cached_property
    def control(self) -> Control:
        """The chosen control; no force is no control."""
        return self.settings.control.chosen if self.controlled else Control()

    @property
    def controlled(self) -> bool:
        """Whether the risk map has to be simulated."""
        return not is_uncontrolled(self.settings.control.chosen)

    @cached_property
    def recipe(self) -> Recipe | None:
        """How the network was made, unless it was uploaded."""
        return None if is_upload(self.name) else Recipe.parse(self.name)

    @cached_property
    def exact(self) -> State | None:
        """The exact solution needs a tree-like regular graph, which a lattice is not."""
        if self.controlled or not self.recipe or self.recipe.family != "regular":
            return None
        return solve(self.settings.epsilon, model=Model.EXACT, degree=int(self.recipe.values[0]))

    @property
    def slope(self) -> float | None:
        """The exponent of random networks (Goh and others, 2003). Lattices have their own."""
        if self.recipe and not self.recipe.values:
            return None
        gamma = self.recipe.settings.get("gamma", 3) if self.recipe else 3
        return gamma / (gamma - 1) if gamma < 3 else 1.5

    @property
    def run(self) -> RunSettings:
        """The simulation under the chosen control."""
        settings = self.settings.epsilon, self.control, self.portrait.nodes, self.settings.seed
        return RunSettings(
            *settings, network=self.name, by_node=self.controlled, links=self.portrait.edges
        )

    @property
    def regular_runs(self) -> list[RunSettings]:
        """The 3-regular graph of the same size, if it is wanted."""
        nodes = min(max(4, self.portrait.nodes // 2 * 2), 1_000_000)
        run = replace(self.run, nodes=nodes, network=None, by_node=False, links=0)
        return [run] if self.settings.compare is Toggle.ON else []

    @property
    def curve_runs(self) -> list[RunSettings]:
        """The simulations of the cost curve."""
        return [replace(self.run, control=Control(mu=mu), by_node=False) for mu in _MUS]


@dataclass(frozen=True, eq=False)
class RiskMap:
    """Each measure of the nodes in the picture, the ranking, and the mean size that they imply."""

    measures: dict[Measure, Floats]
    ranking: Ranking
    mean_size: float


def risk_map(
    network: Network, analysis: Analysis, risk: NodeRisk | None, ranks: int = _RANKS_SHOWN
) -> RiskMap:
    """From a simulated `risk`, or else from the balance of sand."""
    risk = risk or node_risk(network.graph, analysis.settings.epsilon)
    measures = {
        Measure.TOPPLINGS: risk.topplings,
        Measure.CAUSED: risk.caused,
        Measure.DEGREE: network.graph.degrees.astype(float),
    }
    # Rounding lets nodes that are alike keep their order.
    top = np.argsort(-measures[analysis.settings.colour].astype(np.float32), kind="stable")[:ranks]
    ranking = Ranking(
        [network.name(node) for node in top.tolist()], {k: v[top] for k, v in measures.items()}
    )
    shown = {key: values[analysis.portrait.shown] for key, values in measures.items()}
    return RiskMap(shown, ranking, float(risk.topplings.sum()))
