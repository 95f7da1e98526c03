"""The three ways to run the pile: no control, a fixed μ, or a fixed force."""

import math
from dataclasses import dataclass

from .errors import InputError
from .parameters import FORCE, MU


@dataclass(frozen=True)
class Control:
    """At most one of `mu` and `force`; with neither, grains land at random."""

    mu: float | None = None
    force: float | None = None

    def __post_init__(self) -> None:
        if self.mu is not None and self.force is not None:
            raise InputError("Give μ or a force, not both: each fixes the other.")
        if self.mu is not None:
            object.__setattr__(self, "mu", MU.check(self.mu))
        if self.force is not None:
            object.__setattr__(self, "force", FORCE.check(self.force))

    @property
    def mode(self) -> str:
        """`none`, `mu` or `force`."""
        return "mu" if self.mu is not None else "none" if self.force is None else "force"

    def mu_at(self, psi2: float) -> float:
        """The μ that this control asks for when a share `psi2` of the nodes is at capacity."""
        if self.mu is not None:
            return self.mu
        if not self.force:
            return psi2
        # arctan(f − cot πψ₂)/π + 1/2, in a form that is finite at ψ₂ = 0 and exact for tiny μ.
        sine, cosine = math.sin(math.pi * psi2), math.cos(math.pi * psi2)
        return math.atan2(sine, cosine - self.force * sine) / math.pi

    def force_at(self, psi2: float) -> float:
        """The force that this control takes at `psi2`; infinite where none is enough."""
        if self.mu is None:
            return self.force or 0.0
        if self.mu == 1 or psi2 == 0:
            return math.inf
        if psi2 == 1:
            return -math.inf
        return 1 / math.tan(math.pi * psi2) - 1 / math.tan(math.pi * self.mu)
