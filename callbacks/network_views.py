"""From a network and its simulations to what the panels of `/networks` show."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from btw_core.control import Control
from btw_core.decision.cost import Cost
from btw_core.decision.optimum import cost_curve
from btw_core.networks.families import Recipe
from btw_core.networks.network import Network
from btw_core.networks.node_risk import NodeRisk, node_risk
from btw_core.networks.portrait import Portrait
from btw_core.simulation.optimum import is_usable, simulated_optimum
from btw_core.simulation.result import SimulationResult
from btw_core.theory.models import solve
from btw_core.theory.state import State

from . import layouts
from .cache import Store
from .live import Reply
from .runs import RunSettings
from .steering import Steered

Look = layouts.figures.style.Look
_figures, _text = layouts.figures.networks, layouts.network_text

_MUS = (0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.75, 0.95)
_RANKS_SHOWN = 14


@dataclass(frozen=True)
class Study:
    """A named network with the page's settings."""

    name: str
    portrait: Portrait
    values: layouts.fields.Values

    @cached_property
    def control(self) -> Control:
        """The chosen control; no force is no control."""
        control = layouts.fields.control_of(self.values)
        return Control() if control.force == 0 else control

    @property
    def controlled(self) -> bool:
        """Whether the risk map has to be simulated."""
        return self.control.mode != "none"

    @property
    def cost(self) -> Cost:
        """The chosen cost function."""
        return layouts.fields.cost_of(self.values, self.values["cost"])

    @cached_property
    def recipe(self) -> Recipe | None:
        """How the network was made, unless it was uploaded."""
        return None if layouts.network_names.is_upload(self.name) else Recipe.parse(self.name)

    @cached_property
    def exact(self) -> State | None:
        """The exact solution needs a tree-like regular graph, which a lattice is not."""
        if self.controlled or not self.recipe or self.recipe.family != "regular":
            return None
        return solve(self.values["epsilon"], model="exact", degree=int(self.recipe.values[0]))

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
        settings = self.values["epsilon"], self.control, self.portrait.nodes, self.values["seed"]
        return RunSettings(
            *settings, network=self.name, by_node=self.controlled, links=self.portrait.edges
        )

    @property
    def regular_runs(self) -> list[RunSettings]:
        """The 3-regular graph of the same size, if it is wanted."""
        nodes = min(max(4, self.portrait.nodes // 2 * 2), 1_000_000)
        run = replace(self.run, nodes=nodes, network=None, by_node=False, links=0)
        return [run] if self.values["compare"] == "on" else []

    @property
    def curve_runs(self) -> list[RunSettings]:
        """The simulations of the cost curve."""
        return [replace(self.run, control=Control(mu=mu), by_node=False) for mu in _MUS]


@dataclass(frozen=True, eq=False)
class RiskMap:
    """Each measure of the nodes in the picture, the ranking, and the mean size that they imply."""

    measures: dict[str, np.ndarray]
    ranking: layouts.network_text.Ranking
    mean_size: float


def risk_map(
    network: Network, study: Study, risk: NodeRisk | None, ranks: int = _RANKS_SHOWN
) -> RiskMap:
    """From a simulated `risk`, or else from the balance of sand."""
    risk = risk or node_risk(network.graph, study.values["epsilon"])
    measures = {
        "topplings": risk.topplings,
        "caused": risk.caused,
        "degree": network.graph.degrees.astype(float),
    }
    # Rounding lets nodes that are alike keep their order.
    top = np.argsort(-measures[study.values["colour"]].astype(np.float32), kind="stable")[:ranks]
    ranking = _text.Ranking(
        [network.name(node) for node in top.tolist()], {k: v[top] for k, v in measures.items()}
    )
    shown = {key: values[study.portrait.shown] for key, values in measures.items()}
    return RiskMap(shown, ranking, float(risk.topplings.sum()))


def show_map(reply: Reply, look: Look, study: Study, found: RiskMap | None) -> None:
    """The picture and the ranking."""
    portrait, colour = study.portrait, study.values["colour"]
    values = found.measures[colour] if found else None
    reply.figures["picture"] = _figures.picture(look, portrait, _text.MEASURES[colour], values)
    reply.figures["degrees"] = _figures.degrees(look, portrait)
    reply.tables["ranking"], _ = _text.ranking_tables(found.ranking if found else None)
    reply.texts |= {
        "reading": _text.reading(portrait),
        "note-picture": _text.picture_caption(portrait, colour, study.controlled),
        "note-ranking": _text.ranking_caption(portrait, study.controlled),
        "note-degrees": f"The mean is {2 * portrait.edges / portrait.nodes:.3g} and the largest "
        f"{portrait.degrees[-1]:,}. A node's capacity is one less than its degree.",
        "note-capacity": "A node with one link holds nothing, so it is always at capacity.",
    }


def show_simulated(
    reply: Reply, look: Look, store: Store, study: Study, steered: Steered, exact_mean: float | None
) -> None:
    """The sentence, the laws and the cost curve."""
    results, cost = steered.results, study.cost
    result, regular = results[study.run], next((results[run] for run in study.regular_runs), None)
    reply.children["summary"] = layouts.headline.emphasised(
        _text.summary(layouts.network_names.kind_of(study.name), study.portrait, result, exact_mean)
    )
    reply.figures["laws"] = _figures.laws(look, result, study.exact, study.slope, regular)
    reply.figures["capacity"] = _figures.capacity(look, study.portrait, result, study.exact)
    guide = "The dashed slope is that of large random networks: a guide, not a prediction."
    reply.texts["note-laws"] = guide if study.slope else "A lattice has no simple theory."

    runs: list[SimulationResult] = [r for run in study.curve_runs if (r := results[run])]
    checks = [
        layouts.figures.what_if.Check(r.control.mu_at(0), r.cost(cost), is_usable(r, cost))
        for r in runs
    ]
    finished = len(runs) == len(_MUS)
    optimum = simulated_optimum(runs, cost) if finished else None
    model = store.call(cost_curve, study.values["epsilon"], cost) if study.regular_runs else None
    reply.figures["curve"] = _figures.cost_curve(look, checks, optimum, model)
    reply.texts["note-curve"] = _text.optimum_caption(
        optimum, [c.mu for c in checks if not c.trusted], finished
    )
