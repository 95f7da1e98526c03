"""Which cascades are feared."""

import math
from dataclasses import dataclass

from btw_core.errors import InputError
from btw_core.parameters import ANY_THRESHOLD, COUNTED, HORIZON, THRESHOLD, Quantity

# The shares of drops for which a size is quoted that they stay within.
LEVELS = (0.99, 0.999, 0.9999)
RARE_LEVEL = LEVELS[-1]


@dataclass(frozen=True)
class Catastrophe:
    """Which cascades count as catastrophes, and how many drops to look ahead for one.

    Parameters
    ----------
    threshold : int, optional
        A cascade of more topplings than this is a catastrophe. From 0 to 10¹².
    horizon : int, optional
        The number of drops to look ahead, from 1 to 10¹⁵.
    of : {"size", "area", "damage"}, optional
        With `"area"` the threshold counts the nodes that topple instead. With `"damage"` it is
        their value, and may have a fraction. Only simulations take these two.

    Raises
    ------
    InputError
        If a parameter is not a whole number in its range, or `of` is none of those.

    Examples
    --------
    >>> from btw_core import Catastrophe
    >>> round(Catastrophe(threshold=1000, horizon=100).within_horizon(0.01), 3)
    0.634
    """

    threshold: float = THRESHOLD.default
    horizon: float = HORIZON.default
    of: str = Quantity.SIZE.value

    def __post_init__(self) -> None:
        object.__setattr__(self, "of", COUNTED.parse(self.of).value)
        allowed = ANY_THRESHOLD if self.of == Quantity.DAMAGE else THRESHOLD
        object.__setattr__(self, "threshold", allowed.check(self.threshold))
        object.__setattr__(self, "horizon", HORIZON.check(self.horizon))

    def within_horizon(self, chance: float) -> float:
        """Return the chance of at least one catastrophe within the horizon.

        Parameters
        ----------
        chance : float
            The chance of a catastrophe at each drop, from 0 to 1.

        Returns
        -------
        float
            1 − (1 − chance)^horizon, which treats the drops as independent.

        Raises
        ------
        InputError
            If `chance` is negative or NaN.
        """
        if not chance >= 0:
            raise InputError(f"A chance must be at least 0, not {chance}.")
        return 1.0 if chance >= 1 else -math.expm1(self.horizon * math.log1p(-chance))
