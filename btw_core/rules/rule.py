"""A built-in rule with its settings, as a frozen value."""

from dataclasses import dataclass
from typing import Self

from btw_core.errors import InputError
from btw_core.parameters import plain, quoted

from . import RULES
from .kind import RuleKind


@dataclass(frozen=True, init=False, repr=False)
class Rule:
    """As in `Rule("choices", k=2)`. A setting that is left out has its default."""

    name: str
    values: tuple[float, ...]  # In the order of its kind's parameters.

    def __init__(self, name: str, /, **settings: object) -> None:
        if name not in RULES:
            raise InputError(f"The rule must be one of {', '.join(RULES)}, not {quoted(name)}.")
        known = {own.name: own for own in RULES[name].parameters}
        if unknown := sorted(settings.keys() - known.keys()):
            raise InputError(
                f"The rule {name} takes {' and '.join(known)}, not {quoted(unknown[0])}."
            )
        values = tuple(own.parse(settings.get(key, own.default)) for key, own in known.items())
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "values", values)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `sensors:share=0.1:mu=0.3`, as `str` writes it. No text ever loads code."""
        name, *parts = (part.strip() for part in text.split(":"))
        settings = {key.strip(): value for key, _, value in (own.partition("=") for own in parts)}
        if len(settings) < len(parts):
            raise InputError(f"The rule {quoted(text)} gives a setting twice.")
        return cls(name, **settings)

    def __str__(self) -> str:
        return ":".join([self.name, *(f"{key}={plain(own)}" for key, own in self.settings.items())])

    def __repr__(self) -> str:
        return repr(str(self))

    @property
    def kind(self) -> RuleKind:
        """Its entry in `RULES`."""
        return RULES[self.name]

    @property
    def settings(self) -> dict[str, float]:
        """Each value by its parameter's name."""
        return dict(zip((own.name for own in self.kind.parameters), self.values, strict=True))

    @property
    def sees(self) -> str:
        """What it must see, in words."""
        return self.kind.sees.format(**self.settings)

    @property
    def words(self) -> str:
        """What to do, to follow "to"."""
        return self.kind.advice.format(**self.settings) or f"follow the rule {self}"

    def nodes_seen(self, nodes: int, degree: float = 3) -> int:
        """The most nodes that it reads for one drop, on a network of that size and mean degree."""
        return min(nodes, round(self.kind.seen(nodes, degree, *self.values)))

    @property
    def is_local(self) -> bool:
        """Whether it only passes a drop on from where it arrives."""
        return self.kind.is_local

    @property
    def is_idle(self) -> bool:
        """Whether these settings leave every grain where it would land."""
        return self.kind.is_idle(*self.values)

    @property
    def work(self) -> float:
        """Roughly what it adds to each drop, in topplings that would take as long."""
        return self.kind.work(*self.values)
