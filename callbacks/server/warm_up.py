"""Compiling every kernel in the background, in the order that pages need them."""

import gc
import logging
import math
import threading
import time
from collections.abc import Callable
from functools import partial

from btw_app.layouts.settings.pile import PileSettings
from btw_core import (
    Graph,
    PowerCost,
    Simulation,
    TippingCost,
    cost_curve,
    random_regular_graph,
    solve,
)
from btw_core.measures.catastrophe import RARE_LEVEL
from btw_core.networks.layout import spring_layout
from btw_core.parameters import EPSILON
from btw_core.rules import RULES

# Loading a kernel from the disk cache takes less than this, and is not worth a mention.
_QUIET_SECONDS = 1.5
_OBJECTS_A_COLLECTION = 20_000  # A reply makes thousands, and next to no cycles.
_FIRST_PAGE_SECONDS = 2  # That page should have the processor to itself.


def _simulate(graph: Graph) -> None:
    Simulation(graph, 0.5).advance(100, work=100)


def _hook(rule: str) -> None:
    Simulation(random_regular_graph(4), 0.5, controller=rule)


def _star(leaves: int) -> Graph:
    return Graph.from_edges([(0, leaf) for leaf in range(1, leaves + 1)])


_STAGES: dict[str, Callable[[], object]] = {
    "the solver": lambda: solve(0.05).law("size").quantile(0.9999),
    "the simulator": lambda: _simulate(random_regular_graph(4)),
    "the layout of networks": lambda: spring_layout(random_regular_graph(4)),
    "the simulator for other networks": lambda: _simulate(_star(3)),
    # Its hub needs wider cells, and so a kernel of its own.
    "the simulator for networks with large hubs": lambda: _simulate(_star(2**14)),
    **{f"the rule “{kind.label}”": partial(_hook, name) for name, kind in RULES.items()},
}


def compile_all() -> None:
    """Fill the disk cache, so that servers started later need not."""
    for compile_it in _STAGES.values():
        compile_it()


def _tabulate_laws() -> None:
    """A new ε needs dozens of laws for its cost curve, so those of the slider's stops are ready."""
    stops = PileSettings.declared()[EPSILON.name].stops
    time.sleep(_FIRST_PAGE_SECONDS)
    for epsilon in sorted(stops, key=lambda stop: abs(math.log(stop / EPSILON.default))):
        cost_curve(epsilon, PowerCost())
        cost_curve(epsilon, TippingCost())
        solve(epsilon).law().quantile(RARE_LEVEL)
        time.sleep(0.005)  # Lets replies have the interpreter.


class WarmUp:
    """The first question put to it starts it, so that importing the app starts no thread."""

    def __init__(self) -> None:
        self._started, self._has_solver = threading.Lock(), threading.Event()
        self._stage: tuple[str, float] | None = next(iter(_STAGES)), time.monotonic()

    def has_solver(self, patience: float = 0) -> bool:
        """Whether pages can be answered."""
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._run, daemon=True).start()
        return self._has_solver.wait(patience)

    @property
    def is_done(self) -> bool:
        """Whether no visitor will have to wait for a compiler."""
        return self.has_solver() and self._stage is None

    @property
    def compiling(self) -> str | None:
        """What is being compiled, if that is taking a while."""
        stage = self._stage
        return stage[0] if stage and time.monotonic() - stage[1] > _QUIET_SECONDS else None

    def _run(self) -> None:
        since = time.monotonic()
        for name, compile_it in _STAGES.items():
            # Once one stage has been slow, the cache is cold and so will the next be.
            since = since if self.compiling else time.monotonic()
            self._stage = name, since
            try:
                compile_it()
            except Exception:
                logging.getLogger(__name__).exception("Could not compile %s.", name)
            self._has_solver.set()
        # Collecting over all that numba and Dash have loaded would stall a reply by 40 ms.
        gc.freeze()
        self._stage = None
        _tabulate_laws()
        gc.freeze()
        gc.set_threshold(_OBJECTS_A_COLLECTION)
