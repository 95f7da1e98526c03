"""ψ and φ by theory and by simulation, to five decimals."""

import math

import numpy as np

from btw_core._arrays import Floats
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

from .formatting import Cell, rows_of

_DIGITS = "₀₁₂"
NAMES = [f"ψ{i}" for i in _DIGITS] + [f"φ{i}{j}" for i in _DIGITS for j in _DIGITS]


def table(
    mechanistic: State | None, exact: State | None, result: SimulationResult | None
) -> tuple[list[list[str]], list[list[Cell]]]:
    """The table as shown, and unrounded. The exact columns appear only where they apply."""
    model = flat(mechanistic.psi, mechanistic.phi) if mechanistic else flat(None, None)
    simulated, errors = measured(result)
    numbers = {"Mechanistic": model, "Simulated": simulated, "Sim. − mech.": simulated - model}
    if exact:
        truth = flat(exact.psi, exact.phi)
        numbers |= {"Exact": truth, "Sim. − exact": simulated - truth}
    shown = {
        name: list(map(_signed if "−" in name else decimals, v)) for name, v in numbers.items()
    }
    shown["Simulated"] = list(map(with_error, simulated, errors))
    sheet = {name: v.tolist() for name, v in (numbers | {"Standard error": errors}).items()}
    return rows_of({"Of": NAMES} | shown), rows_of({"Of": NAMES} | sheet)


def aimed_table(
    mechanistic: State | None, result: SimulationResult | None
) -> tuple[list[list[str]], list[list[Cell]]]:
    """Like `table`, but the model is of another controller, so no difference is its error."""
    model = flat(mechanistic.psi, mechanistic.phi) if mechanistic else flat(None, None)
    simulated, errors = measured(result)
    paper, aimed = "Paper's control (mechanistic)", "Aimed (simulated)"
    shown = {paper: list(map(decimals, model)), aimed: list(map(with_error, simulated, errors))}
    sheet = {paper: model.tolist(), aimed: simulated.tolist(), "Standard error": errors.tolist()}
    return rows_of({"Of": NAMES} | shown), rows_of({"Of": NAMES} | sheet)


def measured(result: SimulationResult | None) -> tuple[Floats, Floats]:
    """A simulation's values and errors, like `flat`."""
    if result and (psi := result.psi) and (phi := result.phi):
        return flat(psi.value, phi.value), flat(psi.error, phi.error)
    return flat(None, None), flat(None, None)


def flat(psi: Floats | None, phi: Floats | None) -> Floats:
    """ψ and φ in the order of `NAMES`; NaN where there are none."""
    return np.full(len(NAMES), np.nan) if psi is None or phi is None else np.append(psi, phi)


def decimals(value: float) -> str:
    """To five places."""
    return "–" if math.isnan(value) else f"{value:.5f}"


def _signed(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:+z.5f}".replace("-", "−")


def with_error(value: float, error: float) -> str:
    """To five places, with the standard error."""
    return "–" if math.isnan(value) else f"{value:.5f} ± {error:.5f}"
