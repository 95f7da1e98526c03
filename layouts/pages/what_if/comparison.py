"""The table that sets the scenarios side by side."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from btw_app.layouts.components.formatting import Cell, chance, count, number, percent
from btw_core.decision.cost import Cost, PowerCost
from btw_core.decision.risk import LEVELS, Catastrophe
from btw_core.decision.scenario import Appraisal, Scenario
from btw_core.simulation.optimum import has_held_mu
from btw_core.simulation.result import SimulationResult

from .framings import Framing


@dataclass(frozen=True)
class Column:
    """A scenario with its numbers, or with the reason that it has none."""

    name: str
    role: str
    scenario: Scenario
    appraisal: Appraisal | Exception
    result: SimulationResult | None = None


@dataclass(frozen=True)
class _Row:
    label: str
    value: Callable[[Appraisal], float]
    show: Callable[[float], str]


def table(
    columns: list[Column], framing: Framing, catastrophe: Catastrophe
) -> tuple[list[list[str]], list[list[Cell]]]:
    """The table as shown, where a row of one cell is a heading, and its unrounded numbers."""
    shown = [["Measure", *(column.name for column in columns)]]
    sheet: list[list[Cell]] = [list(shown[0])]

    def add(label: str, texts: list[str], values: list[Cell]) -> None:
        shown.append([label, *texts])
        sheet.append([label, *values])

    epsilons = [column.scenario.epsilon for column in columns]
    add("Dissipation ε", [number(epsilon, 6) for epsilon in epsilons], list(epsilons))
    costs = [_describe(column.scenario.cost) for column in columns]
    add(f"Cost of a {framing.cascade}", costs, list(costs))
    for row in _rows(framing, catastrophe):
        if isinstance(row, str):
            shown.append([row])
        elif row is None:
            chances = [c.result.horizon_chance if c.result else None for c in columns]
            texts = [_simulated(column.result) for column in columns]
            add("… the same, simulated", texts, [c.value if c else None for c in chances])
            sheet.append(["… its standard error", *(c.error if c else None for c in chances)])
            sheet.append(
                ["… drops simulated", *(c.result.drops if c.result else 0 for c in columns)]
            )
        else:
            values = [
                row.value(c.appraisal) if isinstance(c.appraisal, Appraisal) else None
                for c in columns
            ]
            add(row.label, ["no state" if v is None else row.show(v) for v in values], list(values))
    return shown, sheet


def footnote(columns: list[Column], framing: Framing) -> str:
    """The table's assumption, and why any column is empty."""
    refusals = [f"{c.name}: {c.appraisal}" for c in columns if isinstance(c.appraisal, Exception)]
    assumption = (
        f"The chance of at least one treats {framing.drops} as independent; the simulated figure "
        "counts whole horizons and does not. “No control” has the selected scenario's ε and "
        "costs, and each saving is against that scenario's own. A negative cost is a gain."
    )
    return "\n".join([*refusals, assumption])


def _rows(framing: Framing, catastrophe: Catastrophe) -> Iterator[_Row | str | None]:
    """Rows, headings, and `None` where the simulated figure goes."""
    drop, drops, cascade = framing.drop, framing.drops, framing.cascade
    yield _Row(f"{drops.capitalize()} that start a {cascade}", lambda a: a.state.mu, percent)
    yield _Row("Force needed", lambda a: a.force, number)
    yield f"Catastrophes: more than {count(catastrophe.threshold)} {framing.topplings}"
    yield _Row(f"Chance at each {drop}", lambda a: a.risk.exceedance, chance)
    yield _Row(f"Return period, in {drops}", lambda a: a.risk.return_period, _period)
    within = f"Chance of at least one in {count(catastrophe.horizon)} {drops}"
    yield _Row(within, lambda a: a.risk.horizon_chance, chance)
    yield None
    yield f"Worst cases, in {framing.topplings}"
    for level in LEVELS:
        yield from _worst_cases(level, drops)
    yield f"Expected cost of a {drop}"
    yield _Row(f"Benefit of quiet {drops}", lambda a: a.risk.benefit, number)
    yield _Row(f"Small {cascade}s", lambda a: a.risk.small_cost, number)
    yield _Row("Catastrophes", lambda a: a.risk.large_cost, _small_cost)
    yield _Row("Total", lambda a: a.risk.expected_cost, number)
    yield _Row("… with no control instead", lambda a: a.risk.expected_cost + a.saving, number)
    yield _Row("Saving against no control", lambda a: a.saving, number)


def _worst_cases(level: float, drops: str) -> Iterator[_Row]:
    label = f"{number(100 * level, 6)}% of {drops} stay within"
    yield _Row(label, lambda a: a.risk.quantiles[level], count)
    label = f"… mean of the worst {percent(1 - level)} (expected shortfall)"
    yield _Row(label, lambda a: a.risk.shortfalls[level], number)


def _describe(cost: Cost) -> str:
    if isinstance(cost, PowerCost):
        return f"{number(cost.c, 6)} × size^{number(cost.alpha, 6)}"
    return f"{number(cost.m_ok, 6)}, then {number(cost.m_bad, 6)} past {count(cost.s_tip)}"


def _period(drops: float) -> str:
    return "over 10¹⁵" if drops > 1e15 else number(drops)


def _small_cost(cost: float) -> str:
    return "under 10⁻¹⁵" if abs(cost) < 1e-15 else number(cost)


def _simulated(result: SimulationResult | None) -> str:
    if result is None:
        return "–"
    if not has_held_mu(result):
        return "μ not held"
    estimate, horizons = result.horizon_chance, result.horizons
    if estimate is None:
        return f"too few horizons ({horizons})"
    if estimate.value in (0, 1):
        return f"{'all' if estimate.value else 'none'} of {horizons:,} horizons"
    return f"{percent(estimate.value)} ± {number(100 * estimate.error, 2)}%"
