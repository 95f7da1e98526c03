"""The control's settings on pages that also offer the built-in rules. All follow from `RULES`."""

from collections.abc import Mapping
from dataclasses import dataclass, make_dataclass, replace
from typing import Any, Self

from btw_core.control import AIM, CONTROL, CONTROL_PARAMETERS, Aim, Control, ControlMode
from btw_core.measures.formatting import number
from btw_core.parameters import MU, Choice, Number, Whole
from btw_core.rules import RULES
from btw_core.rules.rule import Rule
from btw_core.theory.models import LOWEST_MU

from .declaration import Group, Settings, choice, nested, slider
from .pile import AimedControlSettings
from .stops import decades, evenly

# It keeps the key `aim`, so that a page without rules sees one in a link and can say so.
PLACEMENT: Choice[str] = Choice(
    AIM.name,
    "Placement",
    "Aim the cascades, or follow a rule instead.",
    Aim.RANDOM,
    {
        **{aim: AIM.options[aim] for aim in Aim},
        **{name: f"Rule: {kind.label.lower()}" for name, kind in RULES.items()},
    },
)
# Each rule's parameters by their keys, such as `choices-k`.
_PARAMETERS = {
    name: {f"{name}-{own.name}": own for own in kind.parameters} for name, kind in RULES.items()
}
_WHOLE_STOPS = (*range(10), *decades(1, 7))
_REAL_STOPS = (0, *decades(-3, -1), *evenly(0.1, 1, 0.01), *decades(0, 7))


def _slider(key: str, parameter: Number) -> Any:
    low = LOWEST_MU if parameter.name == MU.name else parameter.low
    stops = (*(_WHOLE_STOPS if isinstance(parameter, Whole) else _REAL_STOPS), parameter.high)
    return slider(replace(parameter, name=key, low=low), stops, Group.PILE, on_demand=True)


RuleNumbers = make_dataclass(
    "RuleNumbers",
    [
        (key.replace("-", "_"), float, _slider(key, parameter))
        for own in _PARAMETERS.values()
        for key, parameter in own.items()
    ],
    bases=(Settings,),
    frozen=True,
)
RuleNumbers.__module__ = __name__


@dataclass(frozen=True)
class RuleControlSettings(AimedControlSettings):
    """`aim` may also name a rule, which takes the place of the kind of control, μ, f and K."""

    aim: str = choice(PLACEMENT, Group.PILE, as_menu=True)
    numbers: Settings = nested(RuleNumbers())  # noqa: RUF009

    @property
    def rule(self) -> Rule | None:
        """The chosen rule with its numbers, if any."""
        if self.aim not in RULES:
            return None
        values, own = self.numbers.as_dict(), _PARAMETERS[self.aim]
        return Rule(self.aim, **{parameter.name: values[key] for key, parameter in own.items()})

    @property
    def rule_keys(self) -> tuple[str, ...]:
        """The keys of the chosen rule's numbers, for the page's flag `fields`."""
        return tuple(_PARAMETERS.get(self.aim, ()))

    def _control(self) -> Control:
        return Control(rule=rule) if (rule := self.rule) else super()._control()

    @property
    def help(self) -> str:
        """The line under the menu."""
        rule = self.rule
        return f"{rule.kind.summary} It must see {rule.sees}." if rule else PLACEMENT.help

    def _with_edit(self, key: str, valid: Any) -> Self:
        """A rule and the paper's control each end the other."""
        if key == AIM.name and valid in RULES:
            return replace(self, mode=ControlMode.NONE, aim=valid)
        if key == AIM.name or not self.rule:
            return super()._with_edit(key, valid)
        if key in (CONTROL.name, *CONTROL_PARAMETERS):
            return replace(self, aim=Aim.RANDOM)._with_edit(key, valid)
        return self.with_values({key: valid})


def unused_rule_keys(values: Mapping[str, Any]) -> set[str]:
    """The keys of the numbers of rules that are not chosen, behind any prefix. No link has them."""
    return {
        menu.removesuffix(AIM.name) + key
        for menu, chosen in values.items()
        if menu.endswith(AIM.name)
        for name, own in _PARAMETERS.items()
        if name != chosen
        for key in own
    }


def numbers_in_words(rule: Rule) -> str:
    """Each by its symbol, or by its label if it has none."""
    return ", ".join(
        f"{own.label.lower() if ' ' in own.symbol else own.symbol} = {number(value, 5)}"
        for own, value in zip(rule.kind.parameters, rule.values, strict=True)
    )
