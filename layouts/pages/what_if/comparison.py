"""The tables of actions and of scenarios. A cell's second line is its interval and source."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from btw_app.layouts.settings.rules import numbers_in_words
from btw_core.advice.account import Account
from btw_core.advice.option import (
    Objection,
    Option,
    counted_horizon_chance,
    measurement_of,
    proposal_of,
)
from btw_core.advice.question import Question
from btw_core.advice.recommendation import Recommendation, contenders
from btw_core.changes import summary_of
from btw_core.control import AIM, is_aimed, is_uncontrolled
from btw_core.measures import wording
from btw_core.measures.catastrophe import LEVELS, Catastrophe
from btw_core.measures.cost import Cost, PowerCost
from btw_core.measures.formatting import Cell, count, noun, number, percent, rounded
from btw_core.measures.sourced import (
    Source,
    Sourced,
    certain,
    difference,
    factor,
    mapped,
    provenance,
)
from btw_core.rules.rule import Rule
from btw_core.system import Intervention

from .change_review import ChangeReview, Loss
from .framings import Framing

Table = tuple[list[list[str]], list[list[Cell]]]  # As shown, and unrounded.
_Figure = Callable[[Option, Option | None], Sourced | None]  # Given an option and its baseline.
_LOSS_LEFT_OUT = "not counting the nodes lost"
_OBJECTIONS = {
    Objection.BUDGET: "over the force budget",
    Objection.CAPITAL: "over the capital",
    Objection.CEILING: "not shown to meet the ceiling",
    Objection.NOT_HELD: "μ not held",
    Objection.UNSETTLED: "not settled",
}


@dataclass(frozen=True)
class Column:
    """A named option, if it has figures yet, and the same pile left alone."""

    name: str
    role: str  # Its colour.
    question: Question
    intervention: Intervention
    option: Option | None
    alone: Option | None
    review: ChangeReview | None = None  # Of its changes, once they have been checked.

    @property
    def pile(self) -> tuple[float, Cost]:
        """Its ε and costs. Only columns that agree in these share a baseline."""
        return self.question.epsilon, self.question.cost

    @property
    def protected(self) -> int:
        """How many nodes it protects."""
        return len(self.intervention.protection.nodes)

    @property
    def outage(self) -> str:
        """What must be said beside its figures, if its changes lose any node."""
        return self.review.caveat if self.review else ""


@dataclass(frozen=True)
class Measure:
    """One figure of every column, with the way to print it."""

    label: str
    figure: _Figure
    show: Callable[[Sourced], str] = wording.amount
    span: Callable[[Sourced], str] = wording.amount_range
    hides_loss: bool = False  # Whether losing nodes could pass for a gain in it.
    converted: Callable[[Sourced], Sourced] = lambda figure: figure  # As `show` converts it.

    def of(self, column: Column) -> Sourced | None:
        """The figure, if the column has it."""
        return self.figure(column.option, column.alone) if column.option else None

    def text(self, column: Column) -> str:
        """The cell as shown."""
        if column.option is None or (figure := self.of(column)) is None:
            return "–"
        has_range = figure.source is not Source.BOUND and figure.low < figure.high
        # In a simulation, only what was set by hand is exact.
        if figure.source is Source.EXACT and (column.option.drops or not figure.value):
            return self.show(figure)
        detail = f"{self.span(figure)}, {figure.source}" if has_range else provenance(figure)
        warning = f"\n{_LOSS_LEFT_OUT}" * bool(self.hides_loss and column.outage)
        return f"{self.show(figure)}\n{detail}{warning}"

    def cells(self, column: Column) -> list[Cell]:
        """Unrounded, in the order of `headings`."""
        figure = self.of(column)
        if figure is None:
            return [None] * 4
        figure = self.converted(figure)
        value = None if figure.source is Source.BOUND else figure.value
        return [value, figure.low, figure.high, figure.source]

    @property
    def headings(self) -> list[str]:
        """Of the value, the ends of its interval and its source."""
        return [self.label, *(f"{self.label}: {part}" for part in ("low", "high", "source"))]


def actions(framing: Framing, advice: Recommendation, columns: list[Column]) -> Table:
    """A row for each of the advice's options."""
    measures = [
        _cost(framing, f"Total cost a {framing.period}", lambda option, _: option.total_cost),
        _cost(framing, "Saving", _saving),
        *_risks(framing, advice.catastrophe),
    ]
    shown = [["Action", *(measure.label for measure in measures)]]
    headings = (heading for measure in measures for heading in measure.headings)
    sheet: list[list[Cell]] = [
        ["Action", "Control", "Protected nodes", "Verdict", "Drops simulated", *headings]
    ]
    for column in columns:
        assert column.option is not None
        verdict, control = _verdict(column, advice), describe_control(column)
        details = [control] * (not is_uncontrolled(column.intervention.control))
        details += [f"{column.protected:,} protected"] * bool(column.protected)
        details += [summary_of(column.option.changes)] * bool(column.option.changes)
        lines = [column.name, ", ".join(details), verdict]
        shown.append(["\n".join(filter(None, lines)), *(m.text(column) for m in measures)])
        given: list[Cell] = [column.name, control, column.protected, verdict, column.option.drops]
        sheet.append(given + [cell for measure in measures for cell in measure.cells(column)])
    return shown, sheet


def heading_of(column: Column) -> str:
    """For a table that has no row to show what the column's changes lose."""
    return column.name + f"\n{_LOSS_LEFT_OUT}" * bool(column.outage)


def side_by_side(
    framing: Framing, catastrophe: Catastrophe | None, columns: list[Column], value: str = ""
) -> Table:
    """A column for each scenario. In the table as shown, a row of one cell is a heading.

    `value` is what the nodes' value is called, if they have one.
    """
    shown = [["Measure", *(column.name for column in columns)]]
    given: dict[str, Callable[[Column], str]] = {
        "Dissipation ε": lambda column: number(column.question.epsilon, 6),
        f"Cost of a {framing.cascade}": lambda column: _describe_cost(
            framing, column.question.cost
        ),
        "Control": describe_control,
        "Protected nodes": lambda column: f"{column.protected:,}",
    }
    if has_changes := any(column.intervention.changes for column in columns):
        given["Changes"] = _describe_changes
    given["Warnings"] = _warnings
    shown += [[label, *map(describe, columns)] for label, describe in given.items()]
    sheet: list[list[Cell]] = [list(row) for row in shown]
    sheet.append(["Drops simulated", *(c.option.drops if c.option else 0 for c in columns)])
    if has_changes:
        losses, unrounded = _losses(columns, value)
        shown, sheet = shown + losses, sheet + unrounded
    for row in _rows(framing, catastrophe, columns, value) if catastrophe else ():
        if isinstance(row, str):
            shown.append([row])
            continue
        shown.append([row.label, *map(row.text, columns)])
        sheet += map(list, zip(row.headings, *map(row.cells, columns), strict=True))
    return shown, sheet


def _losses(columns: list[Column], value: str) -> Table:
    """What the changes lose before any cascade, which no other row counts."""
    shown, sheet = [], list[list[Cell]]()
    reviews = [c.review if c.intervention.changes else ChangeReview() for c in columns]
    for label, losses in (
        ("Lost outright", [review.removed if review else None for review in reviews]),
        ("Cut off", [review.cut_off if review else None for review in reviews]),
    ):
        shown.append([label, *(_describe_loss(loss, value) for loss in losses)])
        sheet.append([f"{label}: nodes", *(loss.nodes if loss else None for loss in losses)])
        if value:
            sheet.append([f"{label}: {value}", *(loss.value if loss else None for loss in losses)])
    sheet.append(["Changes by name", *("; ".join(own.words) if own else None for own in reviews)])
    return shown, sheet


def _describe_loss(loss: Loss | None, value: str) -> str:
    if loss is None or not loss.nodes:
        return "nothing" if loss else "–"
    worth = f"\n{number(loss.value, 6)} of {value}" * bool(value)
    return f"{loss.nodes:,} {noun('node', loss.nodes)}{worth}"


def _warnings(column: Column) -> str:
    warnings = filter(None, ["loses nodes" * bool(column.outage), _objections(column)])
    return ", ".join(warnings) or ("none" if column.option else "–")


def _verdict(column: Column, advice: Recommendation) -> str:
    option = column.option
    if option is advice.best:
        return ("advised" if advice.too_close else "cheapest") + " so far" * (not advice.confirmed)
    if option in advice.too_close:
        return "too close to call" + ", and no more risk" * (option is advice.safer)
    if option is advice.safer:
        return "cheapest without more risk"
    return _objections(column) or "next to no difference" * (option not in contenders(advice))


def _objections(column: Column) -> str:
    if (option := column.option) is None:
        return ""
    is_clear = counted_horizon_chance(option).low > (column.question.constraints.ceiling or 1)
    words = _OBJECTIONS | ({Objection.CEILING: "over the ceiling"} if is_clear else {})
    return ", ".join(words[objection] for objection in option.objections)


def _saving(option: Option, alone: Option | None) -> Sourced | None:
    return (
        difference(alone.total_cost, option.total_cost) if alone and alone is not option else None
    )


def _factor(option: Option, alone: Option | None) -> Sourced | None:
    return factor(option.exceedance, alone.exceedance) if alone and alone is not option else None


def _cost(framing: Framing, label: str, figure: _Figure) -> Measure:
    return Measure(label, figure, framing.cost, framing.cost_range, converted=framing.converted)


def risk(framing: Framing, label: str, figure: _Figure) -> Measure:
    """A chance at each drop, which the units turn into events a year."""
    return Measure(label, figure, framing.risk, framing.risk_range, converted=framing.converted)


def _risks(framing: Framing, catastrophe: Catastrophe) -> list[Measure]:
    within = f"At least one in {framing.horizon(catastrophe.horizon)}"
    each = (
        "Catastrophes a year" if framing.drops_per_year else f"Catastrophe at each {framing.drop}"
    )
    return [
        risk(framing, each, lambda option, _: option.exceedance),
        Measure(
            "Against leaving it alone", _factor, wording.times, wording.times_range, hides_loss=True
        ),
        Measure(
            within,
            lambda option, _: option.horizon_chance,
            wording.likelihood,
            wording.likelihood_range,
        ),
    ]


def _rows(
    framing: Framing, catastrophe: Catastrophe, columns: list[Column], value: str
) -> Iterator[Measure | str]:
    """Measures, under headings. Unless all have one ε and cost, each shows its own baseline."""
    are_alike = len({column.pile for column in columns}) == 1
    drops, cascade = framing.drops, framing.cascade
    yield _share(f"{drops.capitalize()} that start a {cascade}", lambda option: option.mu)
    yield Measure("Force needed", lambda option, _: None if option.control.rule else option.force)
    yield _share(f"{drops.capitalize()} redirected", lambda option: option.redirected)
    if value:
        label = f"Mean damage of a {framing.period}, in {framing.unit if framing.value else value}"
        yield Measure(label, lambda option, _: _mean_damage(framing, option))
    yield f"Catastrophes: more than {framing.sized(catastrophe.threshold)}"
    chance, *others = _risks(framing, catastrophe)
    yield chance
    if not are_alike:
        yield replace(
            chance,
            label="… left alone, at the same ε",
            figure=lambda _, alone: alone.exceedance if alone else None,
        )
    yield from others
    yield f"Worst cases, in {framing.unit}"
    for level in LEVELS:
        yield from _worst_cases(framing, level)
    yield from _costs(framing, columns, are_alike)


def _costs(framing: Framing, columns: list[Column], are_alike: bool) -> Iterator[Measure | str]:
    cost, question = partial(_cost, framing), columns[0].question  # All share their prices.
    yield f"Expected cost of a {framing.period}"
    if not framing.is_money:
        yield cost(f"Benefit of quiet {framing.drops}", lambda option, _: option.benefit)
    yield cost(f"Small {framing.cascade}s", lambda option, _: option.small_cost)
    large = cost("Catastrophes", lambda option, _: option.large_cost)
    yield large if framing.is_money else replace(large, show=lambda own: _small_cost(framing, own))
    control = "steering" if framing.is_money or question.aim_price else "force"
    yield cost(f"Price of {control}", lambda option, _: option.force_bill)
    yield cost("Price of protection", lambda option, _: option.protection_bill)
    if any(change.b is not None for c in columns for change in c.intervention.changes):
        yield cost("Price of links", lambda option, _: certain(question.price_of(option.changes)))

    def other_price(option: Option) -> float:
        return proposal_of(option).price - question.price_of(option.changes)

    if any(column.option and other_price(column.option) for column in columns):
        yield cost("Other prices", lambda option, _: certain(other_price(option)))
    yield cost("Total", lambda option, _: option.total_cost)  # total-row.js knows this label.
    if not are_alike:
        label = "… left alone, at the same ε and costs"
        yield cost(label, lambda _, alone: alone.total_cost if alone else None)
    if any(question.purchase_of(column.intervention) for column in columns):

        def payback(option: Option, alone: Option | None) -> Sourced | None:
            account = Account.of(question, option, alone) if alone else None
            return account.payback if account and account.purchase else None

        yield Measure(
            "To buy",
            lambda option, _: certain(question.purchase_of(proposal_of(option).intervention)),
            lambda price: framing.money(price.value),
        )
        yield Measure("Payback", payback, wording.payback, wording.payback_range, hides_loss=True)
    yield replace(cost("Saving against leaving it alone", _saving), hides_loss=True)


def _mean_damage(framing: Framing, option: Option) -> Sourced | None:
    run = measurement_of(option)
    return framing.converted(run.mean_damage) if run else None


def _share(label: str, figure: Callable[[Option], Sourced]) -> Measure:
    return Measure(
        label,
        lambda option, _: figure(option),
        lambda share: wording.amount(mapped(share, lambda value: 100 * value)) + "%",
        lambda share: wording.amount_range(mapped(share, lambda value: 100 * value)) + "%",
    )


def _worst_cases(framing: Framing, level: float) -> Iterator[Measure]:
    label = f"{number(100 * level, 6)}% of {framing.drops} stay within"
    label = f"Exceeded {framing.risk(certain(1 - level))}" if framing.drops_per_year else label
    yield Measure(label, lambda option, _: option.quantiles.get(level))
    label = f"… mean of the worst {percent(1 - level)} (expected shortfall)"
    yield Measure(label, lambda option, _: option.shortfalls.get(level))


def describe_control(column: Column) -> str:
    """Its μ, force and aim."""
    if is_uncontrolled(control := column.intervention.control):
        return "none"
    if isinstance(rule := control.rule, Rule):
        return f"{rule.kind.label.lower()} ({numbers_in_words(rule)})"
    parts = [f"force {number(control.force or 0)}"] * (control.mu is None)
    if mu := control.mu or (rounded(column.option.mu.value, 2) if column.option else None):
        parts.insert(0, f"μ = {number(mu)}")
    if is_aimed(control):
        parts.append(
            f"aimed ({AIM.options[AIM.parse(control.aim)].lower()}, K = {control.inspect})"
        )
    return ", ".join(parts)


def _describe_changes(column: Column) -> str:
    return summary_of(column.intervention.changes).replace(" and ", ", ") or "none"


def _describe_cost(framing: Framing, cost: Cost) -> str:
    if unit_cost := framing.units.unit_cost:
        return f"{framing.money(unit_cost)} for {framing.sized(1)}"
    if isinstance(cost, PowerCost):
        size = "damage" if framing.value else "size"
        return f"{number(cost.c, 6)} × {size}^{number(cost.alpha, 6)}"
    return f"{number(cost.m_ok, 6)}, then {number(cost.m_bad, 6)} past {count(cost.s_tip)}"


def _small_cost(framing: Framing, each: Sourced) -> str:
    cost = framing.converted(each)
    if abs(cost.value) < 1e-15:
        return "under 10⁻¹⁵"
    is_rough = cost.source is Source.MODEL and cost.value < 0.01
    return f"about {number(cost.value, 1)}" if is_rough else wording.amount(cost)
