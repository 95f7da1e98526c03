"""ψ and φ by theory and by simulation, to five decimals."""

import math

import numpy as np

from btw_core._arrays import Floats
from btw_core.simulation.result import SimulationResult
from btw_core.theory.state import State

_DIGITS = "₀₁₂"
NAMES = [f"ψ{i}" for i in _DIGITS] + [f"φ{i}{j}" for i in _DIGITS for j in _DIGITS]


def table(
    mechanistic: State | None, exact: State | None, result: SimulationResult | None
) -> list[list[str]]:
    """Rows of cells, headings first. The exact columns appear only where that solution applies."""
    model = _flat(mechanistic.psi, mechanistic.phi) if mechanistic else _flat(None, None)
    simulated = errors = _flat(None, None)
    if result and (psi := result.psi) and (phi := result.phi):
        simulated, errors = _flat(psi.value, phi.value), _flat(psi.error, phi.error)
    columns = {
        "Share": NAMES,
        "Mechanistic": list(map(_decimals, model)),
        "Simulated": list(map(_with_error, simulated, errors)),
        "Sim. − mech.": list(map(_signed, simulated - model)),
    }
    if exact:
        truth = _flat(exact.psi, exact.phi)
        columns["Exact"] = list(map(_decimals, truth))
        columns["Sim. − exact"] = list(map(_signed, simulated - truth))
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _flat(psi: Floats | None, phi: Floats | None) -> Floats:
    return np.full(len(NAMES), np.nan) if psi is None or phi is None else np.append(psi, phi)


def _decimals(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:.5f}"


def _signed(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:+z.5f}".replace("-", "−")


def _with_error(value: float, error: float) -> str:
    return "–" if math.isnan(value) else f"{value:.5f} ± {error:.5f}"
