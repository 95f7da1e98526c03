"""How grains are placed: at random, to hold a fixed μ, under a fixed force, or by a rule."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, assert_never

from .errors import InputError
from .parameters import FORCE, INSPECT, MU, Choice, Number, quoted
from .rules.own import OwnRule
from .rules.rule import Rule

# A built-in rule or its text, such as "choices:k=2", or a function `choose(pile, rng) -> int`.
Controller = Rule | OwnRule | str | Callable[..., int]


class ControlMode(StrEnum):
    """The kinds of control. Each but `NONE` is named after its field of `Control`."""

    NONE = "none"
    MU = "mu"
    FORCE = "force"
    RULE = "rule"


CONTROL = Choice(
    "control",
    "Control",
    "How the controller chooses where grains land.",
    ControlMode.NONE,
    {ControlMode.NONE: "None", ControlMode.MU: "Set μ", ControlMode.FORCE: "Set force"},
)
# The numeric setting of each kind of control. Flags and link keys are made from these.
CONTROL_PARAMETERS: dict[ControlMode, Number] = {ControlMode.MU: MU, ControlMode.FORCE: FORCE}


class Aim(StrEnum):
    """How a controller chooses a node, from the full ones that it inspects."""

    RANDOM = "random"
    NEIGHBOURS = "neighbours"
    CLUSTER = "cluster"
    CENTRE = "centre"


AIM = Choice(
    "aim",
    "Aim",
    "Where a cascade is started.",
    Aim.RANDOM,
    {
        Aim.RANDOM: "At random (the paper's)",
        Aim.NEIGHBOURS: "Most full neighbours",
        Aim.CLUSTER: "Largest cluster",
        Aim.CENTRE: "Centre of largest cluster",
    },
)
# A cluster's nodes are counted up to this many, which bounds the cost of inspecting one.
CLUSTER_LIMIT = 256


@dataclass(frozen=True)
class Control:
    """The rule that decides where grains land. `Control()` drops them at random.

    A controller drops a grain on a random full node with chance μ, and otherwise on a random node
    that is not full. Give at most one of `mu` and `force`. An aimed controller, which is not in the
    paper, draws `inspect` full nodes with replacement and takes the first with the highest score.
    A `rule` takes the place of all that. Each parameter is also an attribute.

    Parameters
    ----------
    mu : float, optional
        A fixed μ, the chance that a drop starts a cascade, from 10⁻⁹ to 1.
    force : float, optional
        A fixed effort f, from −10⁶ to 10⁶. Then μ = arctan(f − cot πψ₂)/π + 1/2, where ψ₂ is the
        share of nodes that are full. A negative force suppresses cascades, a positive one triggers
        them, and 0 leaves μ as it is without control.
    aim : {"random", "neighbours", "cluster", "centre"}, optional
        The score: none, the node's number of full neighbours, or the number of nodes in its
        connected cluster of full nodes, counted up to 256. `"centre"` finds a cluster as
        `"cluster"` does, and then drops the grain in its middle. Aiming can only be simulated.
    inspect : int, optional
        K, the number of full nodes that an aimed controller draws, from 1 to 4,096. The default is
        16, and 1 is the paper's controller. Without aim the attribute is `None`.
    rule : str or callable, optional
        A built-in rule, such as `"choices:k=2"`, or a function `choose(pile, rng)` that returns the
        node for the next grain; docs/controllers.md describes both. A rule can only be simulated.
        The attribute is an object whose `str` names it.

    Raises
    ------
    InputError
        If both `mu` and `force` are given, a value is out of range, there is an aim with neither of
        them, `inspect` is above 1 without an aim, or a rule is unknown or is not given alone.

    References
    ----------
    Noël, Brummitt and D'Souza (2013), Fig. 1. The formula for the force is in the main text.

    Examples
    --------
    >>> from btw_core import Control, solve
    >>> gentle = Control(force=-1)
    >>> round(gentle.mu_at(0.5), 3)
    0.25
    >>> round(solve(0.05, control=gentle).mu, 3)
    0.268
    >>> Control(mu=0.16, aim="cluster").inspect
    16
    """

    mu: float | None = None
    force: float | None = None
    aim: str = Aim.RANDOM.value
    inspect: int | None = None
    rule: Rule | OwnRule | None = None

    def __post_init__(self) -> None:
        given = [mode for mode in CONTROL_PARAMETERS if getattr(self, mode) is not None]
        if self.rule is not None:
            if given or self.aim != Aim.RANDOM:
                raise InputError("A rule places every grain itself, so give no μ, force or aim.")
            object.__setattr__(self, "rule", _rule_of(self.rule))
        if len(given) > 1:
            first, second = map(spoken, given[:2])
            raise InputError(f"Give {first} or {second}, not both: each fixes the other.")
        for mode in given:
            object.__setattr__(
                self, mode.value, CONTROL_PARAMETERS[mode].check(getattr(self, mode))
            )
        aim = AIM.parse(self.aim)
        inspect = None if self.inspect is None else INSPECT.check(self.inspect)
        if aim is Aim.RANDOM and inspect not in (None, 1):
            raise InputError(f"Inspecting {inspect:,} nodes needs an aim, such as cluster.")
        if aim is not Aim.RANDOM and not given:
            raise InputError(
                "Aiming needs a control to say when a cascade starts: give μ or a force."
            )
        object.__setattr__(self, "aim", aim.value)
        object.__setattr__(
            self, "inspect", None if aim is Aim.RANDOM else int(inspect or INSPECT.default)
        )

    @property
    def mode(self) -> ControlMode:
        """The kind of control, as a string enum: `"none"`, `"mu"`, `"force"` or `"rule"`."""
        if self.rule:
            return ControlMode.RULE
        given = (mode for mode in CONTROL_PARAMETERS if getattr(self, mode) is not None)
        return next(given, ControlMode.NONE)

    def mu_at(self, psi2: float) -> float:
        """Return the μ that this control gives when a share `psi2` of the nodes is full.

        Parameters
        ----------
        psi2 : float
            The share of nodes that are full, from 0 to 1. It is not checked.

        Returns
        -------
        float
            The chance that a drop starts a cascade. Without control it equals `psi2`. Under a rule
            it is NaN, since only a simulation can tell.
        """
        match mode := self.mode:
            case ControlMode.NONE:
                return psi2
            case ControlMode.MU:
                return value_of(self)
            case ControlMode.FORCE:
                return _mu_under_force(value_of(self), psi2)
            case ControlMode.RULE:
                return psi2 if is_uncontrolled(self) else math.nan
        assert_never(mode)

    def force_at(self, psi2: float) -> float:
        """Return the force that this control needs when a share `psi2` of the nodes is full.

        Parameters
        ----------
        psi2 : float
            The share of nodes that are full, from 0 to 1. It is not checked.

        Returns
        -------
        float
            0 without control. For a fixed μ it is infinite if μ is 1, or if `psi2` is 0 or 1.
            Under a rule it is NaN: no force has the same effect.
        """
        if self.rule:
            return 0.0 if is_uncontrolled(self) else math.nan
        if self.mode in (ControlMode.NONE, ControlMode.FORCE):
            return value_of(self)
        mu = self.mu_at(psi2)
        if mu == 1 or psi2 == 0:
            return math.inf
        if psi2 == 1:
            return -math.inf
        return force_for(mu, psi2)


def force_for(mu: float, psi2: float) -> float:
    """The force that holds μ while a share `psi2` of the nodes is full, both between 0 and 1."""
    return 1 / math.tan(math.pi * psi2) - 1 / math.tan(math.pi * mu)


def make_control(mode: object, value: float | None = None) -> Control:
    """The control of a named kind. An unknown name is an error, and never "no control"."""
    known = CONTROL.parse(mode)
    if known is ControlMode.NONE:
        return Control()
    given: dict[str, Any] = {known.value: CONTROL_PARAMETERS[known].check(value)}
    return Control(**given)


def given_control(
    control: Control | None,
    mu: float | None,
    force: float | None,
    controller: Controller | None = None,
) -> Control:
    """Resolve a public function's `control` argument and its shorthands."""
    if control is None:
        return Control(mu, force, rule=None if controller is None else _rule_of(controller))
    if controller is not None:
        raise InputError("Give a control or a controller, not both.")
    if not isinstance(control, Control):
        raise InputError(
            f"control must be a Control, as in Control(mu=0.2), not {quoted(control)}."
        )
    if mu is not None or force is not None:
        raise InputError("Give a control, or else μ or a force, not both.")
    return control


def refuse_own_rule(control: Control) -> None:
    """For code that reads only a control's fields, and would never call a subclass's methods."""
    kind = type(control)
    own = {name for base in kind.__mro__ if base not in Control.__mro__ for name in vars(base)}
    rule = f"Only mu, force, aim and inspect of {kind.__name__} count here"
    if overridden := sorted(own & {"mode", "mu_at", "force_at"}):
        raise InputError(
            f"{rule}, so its own {' and '.join(overridden)} would be ignored. Pass a plain Control."
        )
    if added := sorted(name for name in own - set(vars(Control)) if not name.startswith("_")):
        warnings.warn(f"{rule}, and not {', '.join(added)}.", stacklevel=3)


def spoken(mode: ControlMode) -> str:
    """A kind's number as a sentence names it."""
    return "μ" if mode is ControlMode.MU else f"a {mode}"


def value_of(control: Control) -> float:
    """The control's μ or force, whichever is set, or else 0."""
    return float(getattr(control, control.mode)) if control.mode in CONTROL_PARAMETERS else 0.0


def rough_mu(control: Control) -> float:
    """A guess at μ before anything has been simulated."""
    return 0.5 if control.rule else control.mu_at(0.5)


def is_uncontrolled(control: Control) -> bool:
    """Whether grains land at random, as they also do under a force of 0 without aim."""
    if control.rule:
        return control.rule.is_idle
    return control.mode is ControlMode.NONE or (control.force == 0 and not is_aimed(control))


def is_aimed(control: Control) -> bool:
    """Whether the control chooses between full nodes. With just one it is the paper's."""
    return (control.inspect or 1) > 1


def inspection_work(control: Control) -> float:
    """Roughly what an aim or a rule adds to each drop, in topplings that would take as long."""
    if control.rule:
        return control.rule.work
    each = {Aim.RANDOM: 0, Aim.NEIGHBOURS: 2}.get(Aim(control.aim), 15)
    return control.mu_at(0.5) * ((control.inspect or 1) - 1) * each


def without_aim(control: Control) -> Control:
    """The paper's control with the same μ or force."""
    return replace(control, aim=Aim.RANDOM, inspect=None)


def _rule_of(given: object) -> Rule | OwnRule:
    if isinstance(given, Rule | OwnRule):
        return given
    if isinstance(given, str):
        return Rule.parse(given)
    if callable(given):
        return OwnRule.of(given)
    raise InputError(
        f"A controller must be a function, or a rule such as choices:k=2, not {quoted(given)}."
    )


def _mu_under_force(force: float, psi2: float) -> float:
    if not force:
        return psi2
    # arctan(f − cot πψ₂)/π + 1/2, in a form that is finite at ψ₂ = 0 and exact for tiny μ.
    sine, cosine = math.sin(math.pi * psi2), math.cos(math.pi * psi2)
    return math.atan2(sine, cosine - force * sine) / math.pi
