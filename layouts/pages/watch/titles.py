"""What each pile's controller is called on `/watch`."""

from typing import assert_never

from btw_app.layouts.settings.rules import PLACEMENT, numbers_in_words
from btw_core.control import (
    AIM,
    CONTROL_PARAMETERS,
    Aim,
    Control,
    ControlMode,
    is_aimed,
    is_uncontrolled,
    value_of,
)
from btw_core.measures.formatting import number
from btw_core.rules.rule import Rule

# Without control, the built-in networks' μ is within this of the infinite graph's.
_MU_MARGIN = 0.05
# Suppression is called hard if it leaves less than this share of the cascades.
_HARD = 0.25


def title_of(control: Control, uncontrolled_mu: float | None) -> str:
    """Says "Suppress" or "Trigger" only if cascades are surely rarer or commoner than by chance."""
    if control.mode is ControlMode.NONE:
        return "No control"
    if control.mode is ControlMode.RULE:
        assert control.rule is not None
        return PLACEMENT.options[control.rule.name]
    value = value_of(control)
    setting = f"{CONTROL_PARAMETERS[control.mode].symbol} = {number(value, 4)}"
    if is_aimed(control):
        return f"Aimed: {setting}"
    if is_uncontrolled(control):
        return f"No control: {setting}"
    if control.mode is ControlMode.FORCE:
        return f"{_verb(value)}: {setting}"
    if control.mode is not ControlMode.MU:
        assert_never(control.mode)
    if uncontrolled_mu is not None and abs(value - uncontrolled_mu) > _MU_MARGIN:
        manner = " hard" if value < _HARD * uncontrolled_mu else " gently"
        return f"{_verb(value - uncontrolled_mu)}{manner * (value < uncontrolled_mu)}: {setting}"
    return f"Hold {setting}"


def aim_line(control: Control) -> str:
    """The line under a pile's title, which is empty unless it aims or follows a rule."""
    if isinstance(control.rule, Rule):
        return numbers_in_words(control.rule)
    return f"{AIM.options[Aim(control.aim)]}, K = {control.inspect}" if is_aimed(control) else ""


def rival_line(control: Control) -> str:
    """The line under the title of a rival in the game."""
    where = "in large clusters" if is_aimed(control) else "anywhere"
    return f"Starts a cascade on {value_of(control):.0%} of drops, {where}"


def _verb(push: float) -> str:
    return "Suppress" if push < 0 else "Trigger"
