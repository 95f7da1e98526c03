"""Each region's own risk, and how much of it is imported."""

import math
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels
from btw_core.measures.estimate import Estimate, is_measured, upper_bound
from btw_core.measures.formatting import number
from btw_core.simulation.result import RegionRisk

from .settings import NetworksSettings
from .text import odds_with_interval

_SHOWN = 8


def panel() -> Component:
    """It is shown only for a system with regions."""
    body = [
        panels.table("regions", "Each region's risk"),
        html.P(id="note-regions", className="hint"),
    ]
    return panels.panel("regions", "Risk by region", [panels.export("regions", plot=False)], body)


def table(risks: Mapping[str, RegionRisk]) -> list[list[str]]:
    """The riskiest regions first."""
    order = sorted(risks.items(), key=lambda item: -item[1].exceedance.value)[:_SHOWN]
    rows = [[label, _own(risk.exceedance), _imported(risk)] for label, risk in order]
    return [["Region", "Own risk", "Imported"], *rows]


def sheet(risks: Mapping[str, RegionRisk]) -> list[list[Any]]:
    """Every region, unrounded. A chance that is too rare to measure has only a bound."""
    rows: list[list[Any]] = [["Region"]]
    for name in ("Own risk", "Imported risk"):
        rows[0] += [name, f"{name}'s standard error", f"{name} is below"]
    for label, risk in risks.items():
        rows.append([label])
        for own in risk:
            measured = [own.value, own.error, None]
            rows[-1] += measured if is_measured(own) else [None, None, upper_bound(own)]
    return rows


def caption(settings: NetworksSettings, regions: int) -> str:
    """What the two columns mean."""
    return (
        f"How often a cascade's {settings.of} inside one region is above {settings.amount()}, "
        "and the share of those that began elsewhere. A catastrophe that is spread over several "
        "regions may count in none. Intervals are 95%, and “under” is a bound."
        + f" The download lists all {regions:,}."
        * (regions > _SHOWN)
    )


def _own(chance: Estimate[float]) -> str:
    """Two digits could lie outside a narrow interval, so such a chance gets three."""
    if is_measured(chance) and (interval := 196 * chance.error / chance.value) < 10:
        return f"1 in {number(1 / chance.value)} (± {math.ceil(interval)}%)"
    return odds_with_interval(chance)


def _imported(risk: RegionRisk) -> str:
    own, imported = risk
    if not is_measured(own):
        return "–"
    if not is_measured(imported):
        most = upper_bound(imported) / (own.value - 1.96 * own.error)
        return f"under {math.ceil(100 * most)}%" if most < 0.5 else "–"
    # The two chances move together, so the part's error alone errs on the safe side.
    share, error = imported.value / own.value, 1.96 * imported.error / own.value
    if share + error < 0.01:
        return "under 1%"
    return f"{share:.0%} ± {math.ceil(100 * error)}%"
