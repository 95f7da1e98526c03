"""Table SM1 as published. These numbers are only ever shown as the paper's."""

import json
from dataclasses import dataclass
from importlib.resources import files

import numpy as np

from btw_core._arrays import Floats
from btw_core.parameters import EPSILON


@dataclass(frozen=True, eq=False)
class Row:
    """One row of the table. Each array holds ψ and then φ, flattened.

    `simulated` maps N to the paper's Monte Carlo values, and is empty for the limit ε → 0.
    """

    epsilon: float
    mu: float | None
    model: Floats
    simulated: dict[int, Floats]


def _rows() -> list[Row]:
    content = json.loads((files("btw_core.paper") / "table-sm1.json").read_text(encoding="utf-8"))
    return [
        Row(
            row["epsilon"] or EPSILON.low,
            row["mu"],
            np.append(row["model"]["psi"], row["model"]["phi"]),
            {int(n): np.append(run["psi"], run["phi"]) for n, run in row["simulated"].items()},
        )
        for row in content["rows"]
    ]


ROWS = _rows()
