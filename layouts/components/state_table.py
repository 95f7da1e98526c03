"""ψ and φ by theory and by simulation, to five decimals."""

import math

import numpy as np

from btw_core._arrays import Floats
from btw_core.measures.formatting import Cell, rows_of
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

_DIGITS = "₀₁₂"
NAMES = [f"ψ{i}" for i in _DIGITS] + [f"φ{i}{j}" for i in _DIGITS for j in _DIGITS]
MISSING = np.full(len(NAMES), np.nan)

Table = tuple[list[list[str]], list[list[Cell]]]  # As shown, and unrounded.


def table(mechanistic: State | None, exact: State | None, result: SimulationResult | None) -> Table:
    """The exact columns appear only where they apply."""
    model, (simulated, errors) = modelled(mechanistic), measured(result)
    columns = {"Mechanistic": model, "Simulated": simulated, "Sim. − mech.": simulated - model}
    if exact:
        columns |= {"Exact": modelled(exact), "Sim. − exact": simulated - modelled(exact)}
    return _table(columns, "Simulated", errors)


def aimed_table(mechanistic: State | None, result: SimulationResult | None, name: str) -> Table:
    """Like `table`, but the model is of another controller, so no difference is its error."""
    simulated, errors = measured(result)
    paper, aimed = "Paper's control (mechanistic)", f"{name} (simulated)"
    return _table({paper: modelled(mechanistic), aimed: simulated}, aimed, errors)


def _table(columns: dict[str, Floats], simulated: str, errors: Floats) -> Table:
    sheet = {name: v.tolist() for name, v in (columns | {"Standard error": errors}).items()}
    return shown_rows("Of", columns, simulated, errors), rows_of({"Of": NAMES} | sheet)


def shown_rows(
    corner: str, columns: dict[str, Floats], simulated: str, errors: Floats
) -> list[list[str]]:
    """A row for each of `NAMES`. Differences get a sign, and the column `simulated` its errors."""
    shown = {
        name: list(map(_signed if "−" in name else decimals, v)) for name, v in columns.items()
    }
    shown[simulated] = list(map(_with_error, columns[simulated], errors))
    return rows_of({corner: NAMES} | shown)


def modelled(state: State | None) -> Floats:
    """A model's ψ and φ in the order of `NAMES`, or NaN if it has none."""
    if state and state.psi is not None and state.phi is not None:
        return np.append(state.psi, state.phi)
    return MISSING


def measured(result: SimulationResult | None) -> tuple[Floats, Floats]:
    """A simulation's values and errors, like `modelled`."""
    if result and (psi := result.psi) and (phi := result.phi):
        return np.append(psi.value, phi.value), np.append(psi.error, phi.error)
    return MISSING, MISSING


def decimals(value: float) -> str:
    """To five places."""
    return "–" if math.isnan(value) else f"{value:.5f}"


def _signed(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:+z.5f}".replace("-", "−")


def _with_error(value: float, error: float) -> str:
    """To five places, with the standard error."""
    return "–" if math.isnan(value) else f"{value:.5f} ± {error:.5f}"
