"""What a host can set through the environment. docs/hosting.md lists it all."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

from btw_core.errors import InputError
from btw_core.networks.reading.limits import MOST_BYTES
from btw_core.parameters import Whole

# Each field of `Config` with its variable, default, and least and greatest value.
_NUMBERS = {
    "most_nodes": ("BTW_MAX_NODES", 2_000_000, 100, 1e7),
    "most_drops": ("BTW_MAX_DROPS", 2_000_000_000, 100, 1e15),
    "most_visitors": ("BTW_MAX_SIMULATING", 120, 1, 1e6),
    "simulation_mb": ("BTW_SIMULATION_MB", 350, 1, 1e7),
    "upload_mb": ("BTW_MAX_UPLOAD_MB", MOST_BYTES // 10**6, 0, MOST_BYTES // 10**6),
    "request_kb": ("BTW_MAX_REQUEST_KB", 300, 20, 1e5),
}


@dataclass(frozen=True)
class Config:
    """The server's limits, and the Redis that its processes share, if any."""

    most_nodes: int
    most_drops: int
    most_visitors: int
    simulation_mb: int
    upload_mb: int
    request_kb: int
    redis_url: str | None

    @classmethod
    def read(cls, environment: Mapping[str, str] = os.environ) -> "Config":
        """Refuses a bad value by its variable's name."""
        numbers = {
            field: Whole(name, name, "", "", usual, low, high).parse(environment.get(name, usual))
            for field, (name, usual, low, high) in _NUMBERS.items()
        }
        return cls(**numbers, redis_url=environment.get("BTW_REDIS_URL") or None)

    def check_nodes(self, nodes: int) -> None:
        """Refuse a network that is too large for this server."""
        if nodes > self.most_nodes:
            raise InputError(
                f"This server simulates at most {self.most_nodes:,} nodes; its host can raise "
                "BTW_MAX_NODES."
            )
