"""A command's answer, as a table for people or as JSON for programs."""

import io
import json
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from btw_core.measures.estimate import Estimate, is_measured, upper_bound
from btw_core.measures.rounding import round_up

Rows = Iterable[Sequence[object]]
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Report:
    """`data` is the JSON object; `tables` and `notes` say the same to a reader."""

    data: dict[str, Any]
    tables: list[Rows]
    notes: list[str] = field(default_factory=list)
    unfinished: str = ""  # If Ctrl+C stopped the work, the sentences that say so.
    # Slower work, done once this has been printed. Its data replace these, and its text follows.
    sequel: "Callable[[], Report] | None" = None

    def stopped(self, what_is_known: str) -> "Report":
        """This report, marked as all that was known at Ctrl+C."""
        return replace(self, unfinished=f"Unfinished: stopped by Ctrl+C. {what_is_known}")

    def followed_by(self, sequel: "Report") -> "Report":
        """Both as one."""
        data, notes = self.data | sequel.data, [*self.notes, *sequel.notes]
        return Report(data, [*self.tables, *sequel.tables], notes, sequel.unfinished)

    def as_json(self) -> str:
        """Strict JSON: what is infinite or was never measured becomes null."""
        data = self.data | {"notes": self.notes}
        if self.unfinished:
            data |= {"unfinished": True, "notes": [self.unfinished, *self.notes]}
        return json.dumps(_jsonable(data), allow_nan=False)

    def as_text(self) -> str:
        """Aligned columns, then the notes."""
        heading = [self.unfinished] if self.unfinished else []
        return "\n\n".join([*heading, *map(_aligned, self.tables), *self.notes])


def allow_greek() -> None:
    """Switch the output to UTF-8, since Windows pipes default to a code page without ε or μ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def state_table(psi: Sequence[object], phi: Rows) -> Rows:
    """ψ and φ side by side, a row for each amount of sand."""
    header = ["sand i", "ψᵢ", *(f"φᵢ{j}".translate(_SUBSCRIPTS) for j in range(len(psi)))]
    return [header, *([i, psi[i], *row] for i, row in enumerate(phi))]


def cell(value: object) -> str:
    """One table cell."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "∞" if value == math.inf else f"{value:.7g}"
    return " to ".join(map(cell, value)) if isinstance(value, tuple) else str(value)


def chance_cell(chance: Estimate[float]) -> str:
    """A simulated chance, or a bound if too few events stand behind it."""
    if is_measured(chance):
        return estimate_cell(chance)
    return f"below {round_up(upper_bound(chance)):.1e}"


def estimate_cell(estimate: Estimate[float]) -> str:
    """To the place of the error's first digit."""
    if not estimate.error:
        return f"{estimate.value:.3g}"
    digits = math.floor(math.log10(abs(estimate.value) or estimate.error)) - math.floor(
        math.log10(estimate.error)
    )
    return f"{estimate.value:.{max(digits, 0)}e} ± {estimate.error:.0e}"


def _aligned(rows: Rows) -> str:
    cells = [[cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _jsonable(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
