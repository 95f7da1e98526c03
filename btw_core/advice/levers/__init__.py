"""The levers that advice compares."""

from btw_core.advice.lever import Lever

from .combined import control_and_protect
from .control import aim, best_mu, leave_alone
from .fewer import protect_fewer, rewire_fewer
from .local_rules import LOCAL_RULES
from .protection import protect
from .rewiring import rewire

# From the simplest to the most elaborate. Of two that cost the same, the earlier is advised.
LEVERS: list[Lever] = [leave_alone, best_mu, protect, aim, control_and_protect, rewire]
LEVERS += [protect_fewer, rewire_fewer, *LOCAL_RULES]  # They give their own rank.
