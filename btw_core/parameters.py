"""Each setting's name, range, default and help, declared once for sliders, links and flags."""

import math
import numbers
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Generic, Self, TypeVar

from .errors import InputError

_Option = TypeVar("_Option", bound=str)

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.'_])\d{3}(\1\d{3})*", re.ASCII)
# As the pages print them: "1 in 22,400", "about 1 in 3 billion" and "4.5 × 10⁻⁶".
_ODDS = re.compile(r"(?:about|under|fewerthan)?1in(.+?)(million|billion|trillion)?")
_POWER_OF_TEN = re.compile(r"(?:(.+)[×x*])?10(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_SCALED = re.compile(r"(.*\d)(thousand|million|billion|trillion)")
_MONEY = re.compile(r"[^\w+−.,-]?(.*?)(k|m|bn|tn)?[^\w%]?")
_FROM_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
NAMED_POWERS = {"million": 1e6, "billion": 1e9, "trillion": 1e12}
_SHORT_POWERS = {"k": "thousand", "m": "million", "bn": "billion", "tn": "trillion"}


def quoted(value: object) -> str:
    """A user's value as it appears in a message: on one line, and not too long."""
    text = " ".join(str(value).split())
    return f"“{text if len(text) <= 30 else text[:29] + '…'}”"


def whole_if_possible(number: float) -> float:
    """An `int` if the number is whole, so that it is printed without a point."""
    return int(number) if number.is_integer() else number


def plain(number: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return str(int(number)) if float(number).is_integer() else repr(float(number))


@dataclass(frozen=True)
class Number:
    """A real-valued setting, with inclusive limits."""

    name: str
    symbol: str
    label: str
    help: str
    default: float
    low: float
    high: float

    def check(self, value: object) -> float:
        """Return `value` as a float, or say what is wrong with it."""
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InputError(f"{self.symbol} must be a number, not {quoted(value)}.")
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if not self.low <= number <= self.high:
            limits = f"{self._show(self.low)} and {self._show(self.high)}"
            raise InputError(f"{self.symbol} must be between {limits}, not {self._show(number)}.")
        return number

    def parse(self, value: object) -> float:
        """Like `check`, but also read text such as `1e-3`, `0,05`, `5%`, `1 in 20`, `2 million`."""
        return self.check(self._read(value) if isinstance(value, str) else value)

    def within(self, low: float, high: float) -> Self:
        """The same setting with other limits."""
        return replace(self, low=low, high=high)

    def _read(self, text: str) -> float:
        packed = "".join(text.split()).lower().replace("−", "-")
        if power := _POWER_OF_TEN.fullmatch(packed):
            packed = f"{power[1] or 1}e{power[2].translate(_FROM_SUPERSCRIPTS)}"
        if odds := _ODDS.fullmatch("".join(text.split()).lower()):
            return self._read_odds(text, odds[1], NAMED_POWERS.get(odds[2], 1))
        if scaled := _SCALED.fullmatch(packed):
            scale = NAMED_POWERS.get(scaled[2], 1000)
            return float(f"{Number._read(self, scaled[1]) * scale:.15g}")
        if _AMBIGUOUS.fullmatch(packed):
            either = f"{packed.replace(',', '')} or {float(packed.replace(',', '.')):g}"
            raise InputError(f"{self.symbol} is ambiguous as {quoted(text)}; write {either}.")
        cleaned = packed.replace(",", ".")
        digits = cleaned.removesuffix("%")
        if not _DECIMAL.fullmatch(digits):
            example = plain(self.default)
            raise InputError(f"{self.symbol} must be a number like {example}, not {quoted(text)}.")
        if digits == cleaned:
            return float(digits)
        # Shifting the exponent keeps 7% at exactly 0.07, which dividing by 100 does not always do.
        mantissa, _, exponent = digits.partition("e")
        return float(f"{mantissa}e{int(exponent or 0) - 2}")

    def _read_odds(self, text: str, against: str, scale: float) -> float:
        grouped = _THOUSANDS.fullmatch(against) if scale == 1 else None
        digits = against.replace(grouped[1], "") if grouped else against
        if "in" in digits or "%" in digits or (times := scale * Number._read(self, digits)) < 1:
            raise InputError(f"{self.symbol} must be odds like 1 in 100, not {quoted(text)}.")
        return 1 / times

    def _show(self, number: float) -> str:
        return f"{number:,.10g}"


@dataclass(frozen=True)
class Whole(Number):
    """A whole-number setting, in which `10,000` and `10.000` both mean ten thousand."""

    def check(self, value: object) -> int:
        number = super().check(value)
        if not number.is_integer():
            raise InputError(f"{self.symbol} must be a whole number, not {plain(number)}.")
        return int(number)

    def parse(self, value: object) -> int:
        return int(super().parse(value))

    def _read(self, text: str) -> float:
        packed = "".join(text.split())
        grouped = _THOUSANDS.fullmatch(packed)
        return super()._read(packed.replace(grouped[1], "") if grouped else text)

    def _show(self, number: float) -> str:
        return f"{number:,.16g}"


@dataclass(frozen=True)
class Amount(Whole):
    """It is typed as a whole number is, but may have a fraction."""

    def check(self, value: object) -> Any:
        return whole_if_possible(Number.check(self, value))

    def parse(self, value: object) -> Any:
        return Number.parse(self, value)

    def parse_counting(self, value: object, of: str) -> float:
        """Once it is known what is counted. For damage, which has fractions, 1.125 is unclear."""
        amount: float = self.parse(value)
        if of != Quantity.DAMAGE:
            return Whole.check(self, amount)
        if _POINT_OR_THOUSANDS.fullmatch(text := value.strip() if isinstance(value, str) else ""):
            raise InputError(f"{self.symbol} is ambiguous as “{text}”; write {amount} or {text}0.")
        return amount

    def text(self, amount: float) -> str:
        """Text that reads back as this amount."""
        text = plain(amount)
        return text + "0" * bool(_POINT_OR_THOUSANDS.fullmatch(text))


@dataclass(frozen=True)
class Money(Amount):
    """A sum, which may be typed as the pages print it: `€4.1M`."""

    def _read(self, text: str) -> float:
        typed = _MONEY.fullmatch("".join(text.split()).lower())
        assert typed is not None
        if not re.fullmatch(r"[+−-]?[\d.,].*", typed[1]):
            return super()._read(text)
        if _POINT_OR_THOUSANDS.fullmatch(typed[1]) and not typed[2]:
            either = f"{typed[1].replace('.', '')} or {typed[1]}0"
            raise InputError(f"{self.symbol} is ambiguous as {quoted(text)}; write {either}.")
        return super()._read(typed[1] + _SHORT_POWERS.get(typed[2], ""))

    def text(self, amount: float) -> str:
        """In thousands, millions or billions where that is shorter, and exact."""
        shorter = (f"{amount / 1000**i:g}{end}" for i, end in enumerate(("k", "M", "bn"), 1))
        exact = (own for own in shorter if amount >= 1e4 and self._read(own) == amount)
        return min((super().text(amount), *exact), key=lambda own: (own[0] == "0", len(own)))


@dataclass(frozen=True)
class Text:
    """A setting that is a few words on one line."""

    name: str
    symbol: str
    label: str
    help: str
    longest: int
    default: str = ""

    def parse(self, value: object) -> str:
        """The text with its spaces tidied."""
        if not isinstance(value, str):
            raise InputError(f"{self.symbol} must be text, not {quoted(value)}.")
        visible = (" " if unicodedata.category(own) in ("Cc", "Cs") else own for own in value)
        if len(text := " ".join("".join(visible).split())) > self.longest:
            raise InputError(f"{self.symbol} may have at most {self.longest} characters.")
        if value.strip() and not text:
            raise InputError(f"{self.symbol} has no character that can be shown.")
        return text


@dataclass(frozen=True)
class Choice(Generic[_Option]):
    """A setting with a few named values, often an enum's. `options` maps each to its label."""

    name: str
    label: str
    help: str
    default: _Option
    options: Mapping[_Option, str]

    def parse(self, value: object) -> _Option:
        """Return the option of that name, or list the ones there are."""
        for option in self.options:
            if isinstance(value, str) and value.strip() == option:
                return option
        options = ", ".join(self.options)
        raise InputError(f"{self.name} must be one of {options}, not {quoted(value)}.")

    def among(self, *names: str) -> Self:
        """The same setting with fewer options."""
        return replace(self, options={o: label for o, label in self.options.items() if o in names})


Parameter = Number | Choice[Any] | Text


class Model(StrEnum):
    """The theories that `solve` offers."""

    MECHANISTIC = "mechanistic"
    INTERMEDIATE = "intermediate"
    ANSATZ = "ansatz"
    EMPIRICAL = "empirical"
    EXACT = "exact"


class Quantity(StrEnum):
    """The measures of a cascade. Theory has a law for all but damage."""

    SIZE = "size"
    AREA = "area"
    EXCESS = "excess"
    DAMAGE = "damage"


EPSILON = Number(
    "epsilon", "ε", "Dissipation", "The chance that a shed grain is lost.", 0.05, 1e-9, 0.999
)
MU = Number("mu", "μ", "Cascade chance", "The chance that a drop starts a cascade.", 0.25, 1e-9, 1)
FORCE = Number(
    "force", "f", "Force", "Effort: below 0 suppresses, above 0 triggers.", -1, -1e6, 1e6
)
PHI22 = Number(
    "phi22", "φ₂₂", "Full neighbours", "The chance that a full node's neighbour is full.", 0.5, 0, 1
)
C = Number("c", "c", "Cost scale", "The cost of a single toppling.", 0.005, 0, 1e6)
ALPHA = Number("alpha", "α", "Cost exponent", "Above 1, big cascades hurt extra.", 1.5, 0, 4)
M_OK = Number("m_ok", "m_OK", "Small-event cost", "Per toppling, up to the tip.", 0.07, 0, 1e6)
M_BAD = Number("m_bad", "m_bad", "Large-event cost", "Per toppling, past the tip.", 0.5, 0, 1e6)
S_TIP = Whole("s_tip", "s_tip", "Tipping point", "The size where costs steepen.", 10_000, 1, 1e12)
NODES = Whole("nodes", "N", "Network size", "Nodes in the simulated network.", 100_000, 4, 1e8)
DEGREE = Whole("degree", "The degree", "Degree", "Links at every node.", 3, 3, 20)
SEED = Whole("seed", "The seed", "Seed", "The same seed repeats the same run.", 1, 0, 2**32 - 1)
# The released flag and argument are called `cascades`, as in the paper, though they count drops.
DROPS = Whole(
    "cascades", "cascades", "Drops", "Drops to measure, quiet ones included.", 1_000_000, 100, 1e15
)
INSPECT = Whole(
    "inspect", "K", "Nodes inspected", "Full nodes compared before each cascade.", 16, 1, 4096
)
SHED = Number(
    "shed",
    "The share shed",
    "Share lost",
    "Of a protected node's grains, in place of ε.",
    1,
    1e-6,
    1,
)
COUNT = Whole("count", "The count", "Nodes to protect", "How many to choose.", 10, 1, 100_000)
ADD = Whole("add", "The links to add", "Links to add", "How many new links to choose.", 0, 0, 1000)
CUT = Whole(
    "cut", "The links to cut", "Links to open", "How many links to open, at most.", 0, 0, 1000
)
THREADS = Whole("threads", "The threads", "Threads", "One run can keep two busy.", 1, 1, 1024)
AT = Whole("at", "at", "Values", "The values at which to evaluate the law.", 10, 0, 1e30)
THRESHOLD = Whole(
    "threshold", "The size", "Catastrophe size", "Anything larger is a catastrophe.", 1000, 0, 1e12
)
# Only a threshold of damage may have a fraction, which `Catastrophe` sees to.
ANY_THRESHOLD = Amount(**vars(THRESHOLD))
HORIZON = Whole(
    "horizon", "The horizon", "Horizon", "How many drops to look ahead.", 10_000, 1, 1e15
)
BUDGET = Number("budget", "The budget", "Force budget", "The most force you can apply.", 1, 0, 1e6)
PRICE = Number("price", "The price", "Price of force", "Per unit of force and drop.", 0.05, 0, 1e6)
NODE_PRICE = Number(
    "node-price", "The price", "Price of protection", "Per protected node and drop.", 0.001, 0, 1e6
)
LINK_PRICE = Number(
    "link-price",
    "The price",
    "Price of a link",
    "Per link added or opened, and drop.",
    0.001,
    0,
    1e6,
)
AIM_PRICE = Number(
    "aim-price", "The price", "Price of aiming", "Per drop, besides the force.", 0.05, 0, 1e6
)
CEILING = Number(
    "ceiling", "The ceiling", "Risk ceiling", "The highest chance of a catastrophe.", 0.05, 1e-15, 1
)

MODEL = Choice(
    "model",
    "Model",
    "The theory behind the numbers.",
    Model.MECHANISTIC,
    {model: model.capitalize() for model in Model},
)
OF = Choice(
    "of",
    "Quantity",
    "Size counts topplings, area counts nodes that topple, excess is size − area.",
    Quantity.SIZE,
    {Quantity.SIZE: "Size", Quantity.AREA: "Area", Quantity.EXCESS: "Size − area"},
)
# What a simulation's costs and catastrophes count.
COUNTED = replace(
    OF,
    label="Count",
    help="Size counts topplings, area the nodes that topple, and damage their value.",
    options={Quantity.SIZE: "Size", Quantity.AREA: "Area", Quantity.DAMAGE: "Damage"},
)
