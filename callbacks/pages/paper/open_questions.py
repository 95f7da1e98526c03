"""The runs behind each of the open questions. Every list starts with its baseline."""

from dataclasses import replace
from functools import lru_cache

from btw_app.callbacks.background.runs import MOST_NODES_OF_SHORT_RUNS, LiveRun, papers_run
from btw_app.callbacks.cache.networks import generated_system
from btw_app.callbacks.cache.store import Store
from btw_app.layouts.pages.paper.settings import PaperSettings
from btw_core.control import Control
from btw_core.measures.formatting import rounded
from btw_core.networks.families import Recipe
from btw_core.rules.rule import Rule
from btw_core.system import System

from .aimed import cost_curves

_SENSED_SHARES = (0.001, 0.01, 0.1)
# Whole rings around a node of a 3-regular tree, up to 190.
_SMALL_PATCHES, _PATCHES = (4, 10, 22, 46), (1, 4, 10, 46, 190, 1000)
_MOVES = ((1, 8), (3, 8), (10, 16))  # Moves a drop, and K.
_EFFORT, _EFFORT_OF_MOVES = 1, 0.25
_DROPS_FOR_A_TAIL = 200_000
# Moves are slow, and burn-in takes drops in proportion to εN. A larger ε needs fewer nodes, but
# at a quarter of this product moves let rare cascades sweep the whole network.
_NODES_TIMES_EPSILON = 1000


def sight_runs(store: Store, page: PaperSettings) -> list[LiveRun]:
    """No control, the paper's at its model's best μ, and then the rules."""
    paper, _ = cost_curves(store, page.sight)
    mu = rounded(paper.mu_star, 2)
    rules = [
        *(Rule("choices", k=k) for k in (2, 3)),
        Rule("detour"),
        *(Rule("sensors", share=share, mu=mu) for share in _SENSED_SHARES),
        *(Rule("patch", nodes=nodes) for nodes in _SMALL_PATCHES),
    ]
    controls = [Control(), Control(mu), *(Control(rule=rule) for rule in rules)]
    return [_run(page, page.sight.epsilon, control) for control in controls]


def patch_runs(page: PaperSettings) -> list[LiveRun]:
    """Each patch on the honeycomb, and then each on the random graph."""
    controls = (Control(rule=Rule("patch", nodes=nodes)) for nodes in _PATCHES)
    runs = [_run(page, page.patches.epsilon, control) for control in controls]
    return [*(replace(run, system=_honeycomb(run.system.nodes)) for run in runs), *runs]


def move_runs(page: PaperSettings) -> list[LiveRun]:
    """No control, and then ever more moves."""
    epsilon = page.moves.epsilon
    enough = int(rounded(_NODES_TIMES_EPSILON / epsilon, 1))
    small = replace(page, nodes=min(page.nodes, enough))
    moving = (Control(rule=Rule("moves", count=count, inspect=k)) for count, k in _MOVES)
    return [
        replace(_run(small, epsilon, own), effort=_EFFORT_OF_MOVES, least_drops=_DROPS_FOR_A_TAIL)
        for own in (Control(), *moving)
    ]


def _run(page: PaperSettings, epsilon: float, control: Control) -> LiveRun:
    nodes = min(page.nodes, MOST_NODES_OF_SHORT_RUNS)
    return papers_run(epsilon, control, nodes, page.seed, _EFFORT)


@lru_cache(maxsize=16)
def _honeycomb(about: int) -> System:
    recipe = Recipe.of("honeycomb", about, 1)
    nodes = recipe.build().graph.nodes
    return generated_system(recipe, nodes, 3 * nodes // 2)
