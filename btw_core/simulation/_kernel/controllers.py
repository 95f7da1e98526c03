"""Each kind of `Control` as the kernel runs it. It must agree with `Control.mu_at`."""

import math
from typing import assert_never

from btw_core._numba.jit import inlined
from btw_core.control import Control, ControlMode

from .memory import Rules

UNCONTROLLED, FIXED_MU, FIXED_FORCE = range(3)


def kernel_mode(control: Control) -> int:
    """The value of `Rules.mode` for a control."""
    match mode := control.mode:
        case ControlMode.NONE:
            return UNCONTROLLED
        case ControlMode.MU:
            return FIXED_MU
        case ControlMode.FORCE:
            return FIXED_FORCE if control.force else UNCONTROLLED
    assert_never(mode)


@inlined
def needs_full_count(rules: Rules) -> bool:
    """Whether μ depends on how many nodes are full. Keeping that count slows a run."""
    return rules.mode != UNCONTROLLED and rules.mode != FIXED_MU


@inlined
def wanted_mu(rules: Rules, full: int, nodes: int) -> float:
    """The chance that the next drop is to start a cascade, when `full` of the nodes are full."""
    if rules.mode == FIXED_FORCE:
        angle = math.pi * full / nodes
        sine, cosine = math.sin(angle), math.cos(angle)
        return math.atan2(sine, cosine - rules.setting * sine) / math.pi
    return rules.setting
