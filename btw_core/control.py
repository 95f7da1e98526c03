"""How grains are placed: at random, to hold a fixed μ, or under a fixed force."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import assert_never

from .errors import InputError
from .parameters import FORCE, MU, Choice, Number, quoted


class ControlMode(StrEnum):
    """The kinds of control. Each but `NONE` is named after its field of `Control`."""

    NONE = "none"
    MU = "mu"
    FORCE = "force"


CONTROL = Choice(
    "control",
    "Control",
    "How the controller chooses where grains land.",
    ControlMode.NONE,
    {ControlMode.NONE: "None", ControlMode.MU: "Set μ", ControlMode.FORCE: "Set force"},
)
# The numeric setting of each kind of control. Flags and link keys are made from these.
CONTROL_PARAMETERS: dict[ControlMode, Number] = {ControlMode.MU: MU, ControlMode.FORCE: FORCE}


@dataclass(frozen=True)
class Control:
    """The rule that decides where grains land. `Control()` drops them at random.

    A controller drops a grain on a random full node with chance μ, and otherwise on a random node
    that is not full. Give at most one parameter; each is also an attribute.

    Parameters
    ----------
    mu : float, optional
        A fixed μ, the chance that a drop starts a cascade, from 10⁻⁹ to 1.
    force : float, optional
        A fixed effort f, from −10⁶ to 10⁶. Then μ = arctan(f − cot πψ₂)/π + 1/2, where ψ₂ is the
        share of nodes that are full. A negative force suppresses cascades, a positive one triggers
        them, and 0 is no control.

    Raises
    ------
    InputError
        If both are given, or one is not a number in its range.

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
    """

    mu: float | None = None
    force: float | None = None

    def __post_init__(self) -> None:
        given = [p for p in CONTROL_PARAMETERS.values() if getattr(self, p.name) is not None]
        if len(given) > 1:
            first, second = ("μ" if p is MU else f"a {p.name}" for p in given[:2])
            raise InputError(f"Give {first} or {second}, not both: each fixes the other.")
        for parameter in given:
            object.__setattr__(self, parameter.name, parameter.check(getattr(self, parameter.name)))

    @property
    def mode(self) -> ControlMode:
        """The kind of control, as a string enum equal to `"none"`, `"mu"` or `"force"`."""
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
            The chance that a drop starts a cascade. Without control it equals `psi2`.
        """
        match mode := self.mode:
            case ControlMode.NONE:
                return psi2
            case ControlMode.MU:
                return value_of(self)
            case ControlMode.FORCE:
                return _mu_under_force(value_of(self), psi2)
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
        """
        if self.mode in (ControlMode.NONE, ControlMode.FORCE):
            return value_of(self)
        mu = self.mu_at(psi2)
        if mu == 1 or psi2 == 0:
            return math.inf
        if psi2 == 1:
            return -math.inf
        return 1 / math.tan(math.pi * psi2) - 1 / math.tan(math.pi * mu)


def make_control(mode: object, value: float | None = None) -> Control:
    """The control of a named kind. An unknown name is an error, and never "no control"."""
    known = CONTROL.parse(mode)
    if known is ControlMode.NONE:
        return Control()
    return Control(**{known.value: CONTROL_PARAMETERS[known].check(value)})


def given_control(control: Control | None, mu: float | None, force: float | None) -> Control:
    """Resolve a public function's `control` argument and its shorthands `mu` and `force`."""
    if control is None:
        return Control(mu, force)
    if not isinstance(control, Control):
        raise InputError(
            f"control must be a Control, as in Control(mu=0.2), not {quoted(control)}."
        )
    if mu is not None or force is not None:
        raise InputError("Give a control, or else μ or a force, not both.")
    return control


def value_of(control: Control) -> float:
    """The control's μ or force, whichever is set, or 0 without control."""
    return 0.0 if control.mode is ControlMode.NONE else float(getattr(control, control.mode))


def is_uncontrolled(control: Control) -> bool:
    """Whether grains land at random, as they also do under a force of 0."""
    return control.mode is ControlMode.NONE or control.force == 0


def _mu_under_force(force: float, psi2: float) -> float:
    if not force:
        return psi2
    # arctan(f − cot πψ₂)/π + 1/2, in a form that is finite at ψ₂ = 0 and exact for tiny μ.
    sine, cosine = math.sin(math.pi * psi2), math.cos(math.pi * psi2)
    return math.atan2(sine, cosine - force * sine) / math.pi
