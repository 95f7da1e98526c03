"""What cascades cost. A quiet drop earns 1, which sets the unit."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.parameters import ALPHA, M_BAD, M_OK, S_TIP, C, Number, quoted
from btw_core.theory.law import CascadeLaw


@dataclass(frozen=True)
class PowerCost:
    """Eq. (SM4): a cascade of size s costs c·sᵅ."""

    c: float = C.default
    alpha: float = ALPHA.default

    name: ClassVar[str] = "power"
    parameters: ClassVar[tuple[Number, ...]] = (C, ALPHA)

    def __post_init__(self) -> None:
        _check(self)

    def __call__(self, sizes: ArrayLike) -> Floats:
        """The cost of cascades of these sizes."""
        s = np.asarray(sizes, dtype=float)
        return np.where(s == 0, -1.0, self.c * s**self.alpha)

    def expected(self, law: CascadeLaw, start: int = 0) -> float:
        """The mean cost per drop, counting only sizes from `start` up."""
        return law.expectation(self, start)


@dataclass(frozen=True)
class TippingCost:
    """Eq. (SM3): each toppling costs `m_ok` up to size `s_tip`, and `m_bad` beyond it."""

    m_ok: float = M_OK.default
    m_bad: float = M_BAD.default
    s_tip: float = S_TIP.default

    name: ClassVar[str] = "tipping"
    parameters: ClassVar[tuple[Number, ...]] = (M_OK, M_BAD, S_TIP)

    def __post_init__(self) -> None:
        _check(self)

    def __call__(self, sizes: ArrayLike) -> Floats:
        """The cost of cascades of these sizes."""
        s = np.asarray(sizes, dtype=float)
        return self._before_tip(s) + self._surcharge(np.maximum(s, self.s_tip))

    def expected(self, law: CascadeLaw, start: int = 0) -> float:
        """The mean cost per drop, counting only sizes from `start` up."""
        expected = law.expectation(self._before_tip, start)
        tip = max(start, int(self.s_tip))
        # Past a hundred cutoffs the surcharge is lost in rounding, and costly to tabulate.
        if tip - start < 100 * (law.cutoff + 1):
            expected += law.expectation(self._surcharge, tip)
        return expected

    def _before_tip(self, sizes: Floats) -> Floats:
        return np.where(sizes == 0, -1.0, self.m_ok * sizes)

    def _surcharge(self, sizes: Floats) -> Floats:
        return (self.m_bad - self.m_ok) * (sizes - self.s_tip)


Cost = PowerCost | TippingCost
COSTS: dict[str, type[Cost]] = {"power": PowerCost, "tipping": TippingCost}


def split_cost(name: str, text: str) -> dict[str, str]:
    """A cost function's parameters, by name, as flags and links give them: `0.005,1.5`."""
    names, parts = [parameter.name for parameter in COSTS[name].parameters], text.split(",")
    if len(parts) != len(names):
        form = ",".join(names).upper()
        raise InputError(f"{name} must be {form} with decimal points, not {quoted(text)}.")
    return dict(zip(names, parts, strict=True))


def parse_cost(name: str, text: str) -> Cost:
    """The cost function that such text describes."""
    kind, parts = COSTS[name], split_cost(name, text)
    return kind(*(parameter.parse(parts[parameter.name]) for parameter in kind.parameters))


def _check(cost: Cost) -> None:
    for parameter in cost.parameters:
        object.__setattr__(cost, parameter.name, parameter.check(getattr(cost, parameter.name)))
