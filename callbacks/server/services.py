"""What the pages' callbacks share."""

import threading

from flask import Flask

from btw_app.callbacks.background.simulations import Simulations
from btw_app.callbacks.background.tasks import Tasks
from btw_app.callbacks.cache.links import Links
from btw_app.callbacks.cache.networks import Networks
from btw_app.callbacks.cache.records import Records
from btw_app.callbacks.cache.shared import SharedCache
from btw_app.callbacks.cache.store import LIFETIME, Store
from btw_app.callbacks.protocol.shared_parts import SharedParts

from .config import Config
from .request_queue import RequestQueue
from .warm_up import WarmUp


class Services:
    """The caches, the uploads and links, the background work, and the kernels' warm-up."""

    def __init__(self, server: Flask, config: Config) -> None:
        self.config = config
        shared = SharedCache(server, config.redis_url, LIFETIME) if config.redis_url else None
        # Apart, so that a drag's many small results cannot push out uploads or simulations.
        self.theory = Store(server, 20, shared)
        self.steps = Store(server, 20, shared)
        self.parts = SharedParts()
        uploads = Store(server, 200, shared)
        self.networks, self.records = Networks(uploads), Records(uploads)
        self.links = Links(Store(server, 20, shared))
        self.replies = RequestQueue()
        self.simulations = Simulations(Store(server, 60, shared), config, self.replies)
        self.tasks = Tasks(Store(server, 40, shared))
        self.reading = threading.Lock()  # A large file takes much memory, so they are read in turn.
        self.warm_up = WarmUp()

    @property
    def is_crowded(self) -> bool:
        """Whether visitors are noticeably slowing one another's replies or simulations."""
        return self.replies.is_swamped or self.simulations.is_crowded
