"""Cost functions of a cascade's size. A quiet drop costs −1, which sets the unit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.parameters import ALPHA, M_BAD, M_OK, S_TIP, C, Number, quoted


class Law(Protocol):
    """What a cost needs of a `CascadeLaw`."""

    @property
    def cutoff(self) -> float:
        """The size past which its tail falls exponentially."""

    def expectation(self, function: Callable[[Floats], Floats], start: int = 0, /) -> float:
        """The mean of a function of size, over the sizes from `start` up."""


@dataclass(frozen=True)
class PowerCost:
    """Eq. (SM4): a cascade of size s costs c·sᵅ.

    A quiet drop costs −1, so a negative mean cost is a gain.

    Parameters
    ----------
    c : float, optional
        The cost of a cascade of one toppling, from 0 to 10⁶.
    alpha : float, optional
        The exponent α, from 0 to 4. Above 1, one large cascade costs more than several small ones
        of the same total size.

    Attributes
    ----------
    name : str
        `"power"`, its name in flags, links and files.
    parameters : tuple
        The name, range and default of each parameter.

    Raises
    ------
    InputError
        If a parameter is not a number in its range.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Eq. (SM4) and Fig. 3.

    Examples
    --------
    >>> from btw_core import PowerCost, solve
    >>> cost = PowerCost(c=0.005, alpha=1.5)
    >>> cost([0, 1, 100]).tolist()
    [-1.0, 0.005, 5.0]
    >>> round(cost.expected(solve(0.05, mu=0.2).law("size")), 3)
    -0.326
    """

    c: float = C.default
    alpha: float = ALPHA.default

    name: ClassVar[str] = "power"
    parameters: ClassVar[tuple[Number, ...]] = (C, ALPHA)

    def __post_init__(self) -> None:
        _check(self)

    def __call__(self, sizes: ArrayLike) -> Floats:
        """Return the cost of cascades of the given sizes.

        Parameters
        ----------
        sizes : array_like
            Numbers of topplings, where 0 is a quiet drop.

        Returns
        -------
        ndarray
            The costs, in the shape of `sizes`.
        """
        s = np.asarray(sizes, dtype=float)
        return np.where(s == 0, -1.0, self.c * s**self.alpha)

    def expected(self, law: Law, start: int = 0) -> float:
        """Return the mean cost per drop.

        Parameters
        ----------
        law : CascadeLaw
            The distribution of cascade size.
        start : int, optional
            Count only the cost of sizes from this one up. With 1, quiet drops earn nothing.

        Returns
        -------
        float
            The mean cost, over all drops.

        Raises
        ------
        InputError
            If `start` is negative or fractional.
        SolverError
            If the distribution is exactly critical.
        """
        return law.expectation(self, start)


@dataclass(frozen=True)
class TippingCost:
    """Eq. (SM3): each toppling costs `m_ok` up to size `s_tip`, and `m_bad` beyond it.

    A quiet drop costs −1, so a negative mean cost is a gain.

    Parameters
    ----------
    m_ok : float, optional
        The cost of each toppling up to the tipping point, from 0 to 10⁶.
    m_bad : float, optional
        The cost of each further toppling, from 0 to 10⁶.
    s_tip : int, optional
        The size at the tipping point, from 1 to 10¹².

    Attributes
    ----------
    name : str
        `"tipping"`, its name in flags, links and files.
    parameters : tuple
        The name, range and default of each parameter.

    Raises
    ------
    InputError
        If a parameter is not a number in its range, or `s_tip` is not whole.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Eq. (SM3) and Fig. 3.

    Examples
    --------
    >>> from btw_core import TippingCost
    >>> TippingCost(m_ok=1, m_bad=10, s_tip=5)([0, 4, 5, 6]).tolist()
    [-1.0, 4.0, 5.0, 15.0]
    """

    m_ok: float = M_OK.default
    m_bad: float = M_BAD.default
    s_tip: float = S_TIP.default

    name: ClassVar[str] = "tipping"
    parameters: ClassVar[tuple[Number, ...]] = (M_OK, M_BAD, S_TIP)

    def __post_init__(self) -> None:
        _check(self)

    def __call__(self, sizes: ArrayLike) -> Floats:
        """Return the cost of cascades of the given sizes.

        Parameters
        ----------
        sizes : array_like
            Numbers of topplings, where 0 is a quiet drop.

        Returns
        -------
        ndarray
            The costs, in the shape of `sizes`.
        """
        s = np.asarray(sizes, dtype=float)
        return self._before_tip(s) + self._surcharge(np.maximum(s, self.s_tip))

    def expected(self, law: Law, start: int = 0) -> float:
        """Return the mean cost per drop.

        Parameters
        ----------
        law : CascadeLaw
            The distribution of cascade size.
        start : int, optional
            Count only the cost of sizes from this one up. With 1, quiet drops earn nothing.

        Returns
        -------
        float
            The mean cost, over all drops.

        Raises
        ------
        InputError
            If `start` is negative or fractional.
        SolverError
            If the distribution is exactly critical.
        """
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


@dataclass(frozen=True)
class Loss(PowerCost):
    """A cost in money: `c` for each unit of a cascade, and no gain from a quiet drop."""

    alpha: float = 1

    def __post_init__(self) -> None:
        """`Units` has checked `c`, against limits of its own."""

    def __call__(self, sizes: ArrayLike) -> Floats:
        """Return what cascades of the given sizes lose."""
        return np.asarray(self.c * np.asarray(sizes, dtype=float))


Cost = PowerCost | TippingCost
COSTS: dict[str, type[Cost]] = {"power": PowerCost, "tipping": TippingCost}


def quiet_gain(cost: Cost) -> float:
    """What a quiet drop earns. Any fixed margin of cost is a share of this, so money has none."""
    return 0 if isinstance(cost, Loss) else 1


def cost_of_cascades(mean_cost: ArrayLike, mu: ArrayLike, gain: float = 1) -> Floats:
    """The mean cost without the gain from quiet drops. It is almost a power of μ, and positive."""
    return np.asarray(np.maximum(np.add(mean_cost, gain) - np.multiply(gain, mu), 1e-12))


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
