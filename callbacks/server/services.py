"""What the pages' callbacks share."""

import gc
import threading

from flask import Flask

from btw_app.callbacks.background.simulations import Simulations
from btw_app.callbacks.background.tasks import Tasks
from btw_app.callbacks.cache.networks import Networks
from btw_app.callbacks.cache.shared import SharedCache
from btw_app.callbacks.cache.store import LIFETIME, Store
from btw_core import random_regular_graph, simulate, solve
from btw_core.networks.layout import spring_layout

from .config import Config


class Services:
    """The caches, the networks, the background work, and the kernels' warm-up."""

    def __init__(self, server: Flask, config: Config) -> None:
        self.config = config
        shared = SharedCache(server, config.redis_url, LIFETIME) if config.redis_url else None
        # Apart, so that a drag's many small results cannot push out uploads or simulations.
        self.theory = Store(server, 20, shared)
        self.networks = Networks(Store(server, 200, shared))
        self.simulations = Simulations(Store(server, 60, shared), self.networks, config)
        self.tasks = Tasks(Store(server, 40, shared))
        self._started = threading.Lock()
        self._ready = threading.Event()

    def ready(self, patience: float = 0) -> bool:
        """Whether the kernels are compiled. The first call starts that in the background."""
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._warm_up, daemon=True).start()
        return self._ready.wait(patience)

    def _warm_up(self) -> None:
        try:
            solve(0.05).law("size").quantile(0.9999)
            simulate(0.5, nodes=4, cascades=100)
            spring_layout(random_regular_graph(4))
            # Collecting over all that numba and Dash have loaded would stall a reply by 40 ms.
            gc.freeze()
        finally:
            self._ready.set()
