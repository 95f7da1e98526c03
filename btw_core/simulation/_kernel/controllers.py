"""Each kind of `Control` as the kernel runs it. It must agree with `Control.mu_at`."""

import math
from typing import assert_never

from btw_core._numba.jit import inlined
from btw_core.control import Aim, Control, ControlMode, is_uncontrolled

from .memory import Rules

UNCONTROLLED, FIXED_MU, FIXED_FORCE = range(3)
AT_RANDOM, AT_NEIGHBOURS, AT_CLUSTER, AT_CENTRE = range(4)
KERNEL_AIMS = {
    Aim.RANDOM: AT_RANDOM,
    Aim.NEIGHBOURS: AT_NEIGHBOURS,
    Aim.CLUSTER: AT_CLUSTER,
    Aim.CENTRE: AT_CENTRE,
}


def kernel_mode(control: Control) -> int:
    """The value of `Rules.mode` for a control."""
    match mode := control.mode:
        case ControlMode.NONE | ControlMode.RULE:  # A rule has `Team.hooks` instead.
            return UNCONTROLLED
        case ControlMode.MU:
            return FIXED_MU
        case ControlMode.FORCE:
            return UNCONTROLLED if is_uncontrolled(control) else FIXED_FORCE
    assert_never(mode)


@inlined
def needs_full_count(rules: Rules) -> bool:
    """Whether μ depends on how many nodes are full. Keeping that count slows a run."""
    return rules.mode != UNCONTROLLED and rules.mode != FIXED_MU


@inlined
def wanted_mu(rules: Rules, full: int, total: int) -> float:
    """The chance that the next drop is to start a cascade, when `full` of the load is full."""
    if rules.mode == FIXED_FORCE:
        angle = math.pi * full / total
        sine, cosine = math.sin(angle), math.cos(angle)
        return math.atan2(sine, cosine - rules.setting * sine) / math.pi
    return rules.setting
