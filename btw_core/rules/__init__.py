"""Controllers that are functions: the built-in rules, and a user's own. See docs/controllers.md."""

from . import choices, detour, moves, patch, sensors
from .kind import RuleKind

RULES: dict[str, RuleKind] = {
    kind.name: kind for kind in (choices.KIND, detour.KIND, sensors.KIND, patch.KIND, moves.KIND)
}
