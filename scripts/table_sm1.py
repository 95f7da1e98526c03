"""Recompute the N = 10⁶ Monte Carlo column of Table SM1: `python -m scripts.table_sm1`."""

import time

import numpy as np

from btw_core import simulate
from btw_core.paper.table import ROWS

NODES = 10**6
TOPPLINGS = 3.5e9
PAPER_ERROR = 2e-5

if __name__ == "__main__":
    print("ε      μ     median error  largest error  largest gap  in errors  seconds")
    for row in (row for row in ROWS if row.simulated):
        start, drops = time.perf_counter(), round(3 * row.epsilon * TOPPLINGS)
        result = simulate(row.epsilon, mu=row.mu, nodes=NODES, cascades=drops, threads=2)
        errors = np.append(result.psi.error, result.phi.error)
        gaps = np.abs(np.append(result.psi.value, result.phi.value) - row.simulated[NODES])
        print(
            f"{row.epsilon:<7}{row.mu or 'none':<6}{np.median(errors):<14.1e}{errors.max():<15.1e}"
            f"{gaps.max():<13.1e}{(gaps / np.hypot(errors, PAPER_ERROR)).max():<11.1f}"
            f"{time.perf_counter() - start:.0f}",
            flush=True,
        )
