"""A network under the page's settings: its theory and its simulations."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from btw_app.callbacks.background.risk_runs import counting_by_node
from btw_app.callbacks.background.runs import LiveRun, papers_run
from btw_app.callbacks.cache.networks import generated_system
from btw_app.callbacks.protocol.chosen_network import available_name, request_portrait, title_of
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.networks.settings import NetworksSettings
from btw_app.layouts.pages.networks.text import damage_column
from btw_app.layouts.settings.declaration import Toggle
from btw_core.advice.run_cache import Effort, RunCache
from btw_core.control import Control, is_aimed
from btw_core.errors import SandpileError
from btw_core.jobs import Task
from btw_core.networks.portrait import Portrait
from btw_core.parameters import Model, whole_if_possible
from btw_core.system import LEFT_ALONE, Intervention, System
from btw_core.theory.models import solve
from btw_core.theory.state import State

_MUS = (0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.75, 0.95)
_COUPLINGS = (0.0, 0.025, 0.075, 0.2, 0.5)


@dataclass(frozen=True)
class Analysis:
    """A named network with the page's settings."""

    name: str
    title: str
    system: System
    portrait: Portrait
    settings: NetworksSettings

    @cached_property
    def control(self) -> Control:
        """The chosen control; no force is no control."""
        return self.settings.control.chosen if self.settings.is_controlled else Control()

    @cached_property
    def exact(self) -> State | None:
        """The exact solution needs a tree-like regular graph, which a lattice is not."""
        recipe = self.settings.recipe
        if not (self.run.intervention == LEFT_ALONE and recipe and recipe.family == "regular"):
            return None
        return solve(self.settings.epsilon, model=Model.EXACT, degree=int(recipe.values[0]))

    @property
    def slope(self) -> float | None:
        """The exponent of random networks (Goh and others, 2003). Lattices and aiming differ."""
        recipe = self.settings.recipe
        if (
            is_aimed(self.control)
            or (recipe and not recipe.values)
            or not self.portrait.data.is_plain
        ):
            return None
        gamma = recipe.settings.get("gamma", 3) if recipe else 3
        return gamma / (gamma - 1) if gamma < 3 else 1.5

    @cached_property
    def picture(self) -> Portrait:
        """The portrait with only the nodes that are to be drawn."""
        is_cut = self.settings.largest_piece is Toggle.ON
        return self.portrait.of_largest_piece() if is_cut else self.portrait

    @cached_property
    def run(self) -> LiveRun:
        """The simulation under the chosen control and protection."""
        own = self.settings
        intervention = own.intervention.with_control(self.control)
        return LiveRun(self.system, own.epsilon, intervention, own.seed, own.catastrophe)

    @property
    def map_run(self) -> LiveRun:
        """`run` with counts by node."""
        return counting_by_node(self.run)

    @property
    def regular_runs(self) -> list[LiveRun]:
        """The unprotected 3-regular graph of the same size, if it is wanted."""
        nodes = min(max(4, self.portrait.nodes // 2 * 2), 1_000_000)
        run = papers_run(self.settings.epsilon, self.control, nodes, self.settings.seed)
        is_comparable = not damage_column(self.settings, self.portrait)
        return [run] if self.settings.compare is Toggle.ON and is_comparable else []

    @cached_property
    def coupling_runs(self) -> dict[float, LiveRun]:
        """For two coupled networks, the same two sides by their coupling, with none protected."""
        recipe, nodes, runs = self.settings.recipe, self.system.nodes, {}
        for p in _COUPLINGS if recipe and recipe.family == "coupled" else ():
            assert recipe is not None
            links = 3 * nodes // 2 + round(p * nodes / 2)
            system = generated_system(replace(recipe, values=(p,)), nodes, links)
            runs[p] = replace(self.run, system=system, intervention=Intervention(self.control))
        return runs

    @property
    def curve_runs(self) -> list[LiveRun]:
        """The simulations of the cost curve, with the chosen aim."""
        run, aim = self.run, self.control
        controls = (Control(mu, aim=aim.aim, inspect=aim.inspect) for mu in _MUS)
        return [replace(run, intervention=run.intervention.with_control(c)) for c in controls]


def with_catastrophe(services: Services, analysis: Analysis) -> tuple[Analysis, list[Task[Any]]]:
    """With an automatic size filled in as What if finds it, or else the run that this needs."""
    own, effort = analysis.settings, Effort(most_drops=services.config.most_drops)
    if own.threshold is not None:
        return analysis, []
    runs = RunCache(analysis.system, effort, lambda task: services.simulations.peek(task).result)
    size = runs.suited_size(own.epsilon, own.seed, own.of.value)
    threshold = size and whole_if_possible(float(size))
    return replace(analysis, settings=replace(own, threshold=threshold)), runs.pending


def analysis_if_ready(
    services: Services, visitor: str, settings: NetworksSettings
) -> Analysis | SandpileError | None:
    """`None` while the network is being built."""
    try:
        name = available_name(services, settings)
    except SandpileError as error:
        return error
    portrait = request_portrait(services, visitor, name)
    if not isinstance(portrait, Portrait):
        return portrait
    system = services.networks.system(name, portrait.nodes, portrait.data.arcs // 2)
    return Analysis(name, title_of(services, settings, system.nodes), system, portrait, settings)
