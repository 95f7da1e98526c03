"""The options that a study compared, and the verdict on them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from btw_core.control import is_uncontrolled
from btw_core.errors import InputError
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.sourced import Sourced, difference, factor
from btw_core.measures.tabular import Columns, Tabular, by_column

from .account import Account
from .option import Option, measurement_of, proposal_of
from .question import Question
from .search import Policy

# A share of what cascades cost, and a factor on the chance of a catastrophe.
_NEGLIGIBLE_SAVING, _NEGLIGIBLE_FACTOR = 0.05, 1.25


@dataclass(frozen=True, eq=False)
class Recommendation(Tabular):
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
    epsilon_range : tuple of float or None
        The lowest and highest ε at which the advice was checked, if it was.
    at_ends : tuple
        A `Recommendation` at each of the two, from shorter runs with the same nodes and links. One
        is `None` if the rate of events in the `Units` is out of reach at that ε.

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
    _question: Question | None = field(default=None, repr=False)
    _negligible: frozenset[Option] = field(default=frozenset(), repr=False)
    epsilon_range: tuple[float, float] | None = None
    at_ends: tuple["Recommendation | None", ...] = field(default=(), repr=False)
    _elsewhere: dict[Option, list[Account]] = field(default_factory=dict, repr=False)

    @property
    def drops_per_year(self) -> float | None:
        """As the `Units` gave it, or as it follows from their rate of events."""
        return self._question.drops_per_year if self._question else None

    @property
    def holds(self) -> bool | None:
        """Whether the kind of action in `best` is as good as any at both ends of `epsilon_range`.

        It is `None` if there is no such action, or if an end was not checked and neither says no.
        """
        best = self.best
        answers = [end and best and is_as_good(end, best.action) for end in self.at_ends]
        return False if False in answers else True if answers and all(answers) else None

    @property
    def alone(self) -> Option:
        """The `Option` of doing nothing, which the others are compared with."""
        return self.options[0]

    @property
    def too_close(self) -> tuple[Option, ...]:
        """The other options without objections that cannot be told from `best` in cost."""
        if (best := self.best) is None:
            return ()
        others = (option for option in contenders(self) if option is not best)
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

    def exceedance_range(self, option: Option) -> Sourced:
        """Return an option's chance of a catastrophe, with the doubt in ε in its interval.

        Parameters
        ----------
        option : Option
            One of `options`.

        Returns
        -------
        Sourced
            The chance at each drop. Without an `epsilon_range` it is the option's `exceedance`.
        """
        return account_of(self, option).exceedance

    def yearly(self, option: Option) -> dict[str, Sourced]:
        """Return an option's figures in years and money, with any doubt in ε in their intervals.

        Parameters
        ----------
        option : Option
            One of `options`.

        Returns
        -------
        dict of Sourced
            `catastrophes_per_year`, `years_between`, `expected_cost_per_year`,
            `total_cost_per_year` and `saving_per_year`. With a cost of damage also `purchase`,
            `running_cost_per_year` and `payback_years`, which is infinite for never.

        Raises
        ------
        InputError
            If the `Units` do not say how many drops make a year.
        """
        if not self.drops_per_year:
            raise InputError("Yearly figures need Units with drops_per_year or events_per_year.")
        return account_of(self, option).yearly()

    def _columns(self) -> Columns:
        """A row for each option: what it does, its risk and cost a drop, and which is `best`."""
        rows = (
            {
                "action": str(option.action),
                "name": action_name(option, self),
                "mu": option.mu,
                "exceedance": option.exceedance,
                "total_cost": option.total_cost,
                "objections": ", ".join(option.objections),
                "best": option is self.best,
            }
            for option in self.options
        )
        return by_column(*rows)

    def _footnotes(self) -> list[str]:
        own = self.catastrophe
        notes = [f"A catastrophe is a cascade with {own.of} above {own.threshold:,}."]
        if self.best and raises_risk(self.best, self.alone):
            notes.append("The best option saves money by making catastrophes more frequent.")
        return notes


def action_name(option: Option, advice: Recommendation) -> str:
    """Its kind, told apart from any cheaper option of the same kind."""
    first = next(other for other in advice.options if other.action == option.action)
    return proposal_of(option).name + ", safer" * (first is not option)


def question_behind(advice: Recommendation) -> Question:
    """What it answers, with the units worked in."""
    assert advice._question is not None
    return advice._question


def account_of(advice: Recommendation, option: Option) -> Account:
    """An option's figures against leaving it alone, with any doubt in ε."""
    own = Account.of(question_behind(advice), option, advice.alone)
    return own.widened(advice._elsewhere.get(option, []))


def is_as_good(advice: Recommendation, action: str) -> bool:
    """Whether an action of that kind is allowed, and costs no more than the best, within errors."""
    best, own = advice.best, (o for o in advice.options if o.action == action and not o.objections)
    return any(best and difference(o.total_cost, best.total_cost).low <= 0 for o in own)


def contenders(advice: Recommendation) -> list[Option]:
    """The options that could be advised."""
    return [o for o in advice.options if not (o.objections or o in advice._negligible)]


def safest(advice: Recommendation) -> Option | None:
    """The contender with the least risk. Of those that cannot be told apart, the cheapest."""
    if (best := advice.best) is None:
        return None
    safer = [o for o in contenders(advice) if raises_risk(best, o)]
    least = min(safer, key=lambda option: option.exceedance.high, default=best)
    as_safe = (option for option in safer if not raises_risk(option, least))
    return min(as_safe, key=lambda option: option.total_cost.value, default=best)


def negligible(options: list[Option]) -> frozenset[Option]:
    """Those that add nodes or links to another at no price, and for next to no gain."""

    def adds_nothing(option: Option, plain: Option) -> bool:
        is_free = not (option.protection_bill.value or proposal_of(option).price)
        has_plan = [bool(own.protection.nodes or own.changes) for own in (option, plain)]
        kinds = {(is_uncontrolled(c), c.aim, c.rule) for c in (option.control, plain.control)}
        at_stake = plain.expected_cost.value - plain.benefit.value
        return (
            is_free
            and has_plan == [True, False]
            and len(kinds) == 1
            and plain.total_cost.value - option.total_cost.value <= _NEGLIGIBLE_SAVING * at_stake
            and factor(plain.exceedance, option.exceedance).low <= _NEGLIGIBLE_FACTOR
        )

    allowed = [option for option in options if not option.objections]
    return frozenset(o for o in allowed if any(adds_nothing(o, plain) for plain in allowed))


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
