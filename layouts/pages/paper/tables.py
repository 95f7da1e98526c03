"""The tables of `/paper`, each as shown and unrounded."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from btw_app.layouts.components import state_table
from btw_app.layouts.components.state_table import NAMES, Table, decimals
from btw_core._arrays import Floats
from btw_core.measures.formatting import rows_of
from btw_core.paper.confined import Ball
from btw_core.paper.table import Row
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

from .settings import CASES

BALL_NAMES = {
    "tree_formula": "Tree, formula",
    "tree": "Tree, toppled",
    "honeycomb_formula": "Honeycomb, formula",
    "honeycomb": "Honeycomb, toppled",
    "eased": "Eased honeycomb, toppled",
}
_COMPARED = {
    "Our model − paper's model": ("Our model", "Paper's model"),
    "Our sim. − paper's sim.": ("Our simulation", "Paper's simulation"),
    "Paper's model − its sim.": ("Paper's model", "Paper's simulation"),
    "Exact − paper's sim.": ("Exact", "Paper's simulation"),
}


@dataclass(frozen=True)
class Case:
    """One row of Table SM1 with our own values."""

    published: Row
    model: State
    exact: State | None
    result: SimulationResult | None = None

    def columns(self, nodes: int) -> dict[str, Floats]:
        """With the paper's simulation whose N is nearest to `nodes`."""
        runs = self.published.simulated
        nearest = min(runs, key=lambda n: abs(math.log(n / nodes)), default=0)
        simulated, errors = state_table.measured(self.result)
        return {
            "Paper's model": self.published.model,
            "Our model": state_table.modelled(self.model),
            "Paper's simulation": runs.get(nearest, state_table.MISSING),
            "Our simulation": simulated,
            "Exact": state_table.modelled(self.exact),
            "Our standard error": errors,
        }

    def largest_difference(self, nodes: int, first: str, second: str) -> float:
        """Between two columns; NaN if either is empty."""
        columns = self.columns(nodes)
        return float(np.abs(columns[first] - columns[second]).max())


def table_sm1(cases: list[Case], chosen: int, nodes: int) -> Table:
    """The chosen case is shown, and the sheet holds them all."""
    columns = cases[chosen].columns(nodes)
    errors = columns.pop("Our standard error")
    sheet: list[list[Any]] = []
    for name, case in zip(CASES, cases, strict=True):
        numbers = {key: values.tolist() for key, values in case.columns(nodes).items()}
        rows = rows_of({"Case": [name] * len(NAMES), "Of": NAMES} | numbers)
        sheet += rows[bool(sheet) :]
    return state_table.shown_rows(CASES[chosen], columns, "Our simulation", errors), sheet


def differences(cases: list[Case], nodes: int) -> Table:
    """The largest difference in each case, for each pair of columns worth comparing."""
    numbers = {
        name: [case.largest_difference(nodes, *pair) for case in cases]
        for name, pair in _COMPARED.items()
    }
    shown = {name: list(map(decimals, values)) for name, values in numbers.items()}
    first: dict[str, Any] = {"Largest difference": CASES}
    return rows_of(first | shown), rows_of(first | numbers)


def confined(balls: list[Ball]) -> Table:
    """Area and size by formula and by toppling."""
    radii = list(range(1, len(balls) + 1))
    shown: dict[str, Any] = {"Area / size at n": list(map(str, radii))}
    sheet: dict[str, Any] = {"n": radii}
    for field, name in BALL_NAMES.items():
        pairs = [getattr(ball, field) for ball in balls]
        shown[name] = [f"{area:,} / {size:,}" for area, size in pairs]
        sheet[f"{name}: area"], sheet[f"{name}: size"] = zip(*pairs, strict=True)
    return rows_of(shown), rows_of(sheet)
