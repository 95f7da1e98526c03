"""The options that a study compared, and the verdict on them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from btw_core.control import is_uncontrolled
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.sourced import Sourced, difference, factor

from .option import Option, measurement_of, proposal_of
from .search import Policy


@dataclass(frozen=True, eq=False)
class Recommendation:
    """The result of `recommend`.

    Attributes
    ----------
    catastrophe : Catastrophe
        What was counted as a catastrophe.
    options : tuple of Option
        Leaving it alone, and then the best that was found for each other kind of action. One that
        breaks a constraint is the safest of its kind, and has `objections`.
    best : Option or None
        The cheapest option without objections, or the simplest that is as cheap within the errors,
        in which case `too_close` has the others. It is `None` if every option has an objection.
    safer : Option or None
        If `best` makes catastrophes measurably more frequent, the cheapest option found that does
        not. It is also in `options`.
    nodes : tuple of int
        The nodes that the options protect, in the order chosen.
    confirmed : bool
        Whether every simulation has ended. It is always true of what `recommend` returns.

    Examples
    --------
    The paper's control saves money by making catastrophes more frequent:

    >>> from btw_core import generate_network, recommend
    >>> network = generate_network("regular", 2000)
    >>> advice = recommend(network, 0.05, threshold=200, count=0, aiming=False, drops=200_000)
    >>> advice.best.action.value, advice.risk_factor(advice.best).low > 5
    ('control', True)
    >>> advice.saving(advice.best).low > 0.05, advice.safer.action.value
    (True, 'alone')
    """

    catastrophe: Catastrophe
    options: tuple[Option, ...]
    best: Option | None
    safer: Option | None
    nodes: tuple[int, ...] = ()
    confirmed: bool = False
    _policies: dict[Option, Policy] = field(default_factory=dict, repr=False)
    _notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def alone(self) -> Option:
        """The `Option` of doing nothing, which the others are compared with."""
        return self.options[0]

    @property
    def too_close(self) -> tuple[Option, ...]:
        """The other options without objections that cannot be told from `best` in cost."""
        if (best := self.best) is None:
            return ()
        others = (option for option in self.options if option is not best and not option.objections)
        return tuple(o for o in others if difference(o.total_cost, best.total_cost).low <= 0)

    def saving(self, option: Option) -> Sourced:
        """Return how much less an option costs than doing nothing, with every price paid.

        Parameters
        ----------
        option : Option
            One of `options`.

        Returns
        -------
        Sourced
            The saving per drop, which is negative if the option costs more.
        """
        return difference(self.alone.total_cost, option.total_cost)

    def risk_factor(self, option: Option) -> Sourced:
        """Return how many times as frequent an option makes catastrophes as doing nothing.

        Parameters
        ----------
        option : Option
            One of `options`.

        Returns
        -------
        Sourced
            The factor. If its source is `"bound"`, only `low` and `high` mean anything.
        """
        return factor(option.exceedance, self.alone.exceedance)


def policy_behind(recommendation: Recommendation, option: Option) -> Policy | None:
    """How an option's control was chosen, if it has one."""
    return recommendation._policies.get(option)


def notes_of_levers(recommendation: Recommendation) -> tuple[str, ...]:
    """Why some were left out or held back."""
    return recommendation._notes


def cheapest(options: Iterable[Option]) -> Option | None:
    """The simplest option without objections that no other is measurably cheaper than."""
    allowed = [option for option in options if not option.objections]
    if not allowed:
        return None
    # The lowest upper end, so that a vague cost cannot win by its luck.
    least = min(allowed, key=lambda option: option.total_cost.high).total_cost
    ties = [
        option
        for option in allowed
        if difference(option.total_cost, least).low <= 0
        and option.total_cost.high - least.high <= 4 * (least.high - least.low)
    ]
    return min(ties, key=lambda o: (proposal_of(o).rank, o.total_cost.value))


def raises_risk(option: Option, alone: Option) -> bool:
    """Whether it makes catastrophes measurably more frequent."""
    return option is not alone and factor(option.exceedance, alone.exceedance).low > 1


def keeps_risk_down(option: Option, alone: Option) -> bool:
    """Whether it is shown not to raise the risk, as far as a simulation can show that."""
    if option is alone or factor(option.exceedance, alone.exceedance).high <= 1:
        return True
    # Protection alone only takes load away.
    if is_uncontrolled(option.control) and option.protection.nodes and not option.changes:
        return not raises_risk(option, alone)
    own, other = measurement_of(option), measurement_of(alone)
    if own is None or other is None or own.catastrophes or own.largest > other.largest:
        return False
    # It met no catastrophe, so the two are compared at the largest size that can be counted.
    size = other.countable_threshold
    return own.count_above(size) / own.sizes.drops <= other.count_above(size) / other.sizes.drops
