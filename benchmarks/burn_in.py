"""Whether burn-in suffices: `python -m benchmarks.burn_in`.

Over many seeds at N = 10⁴, compares the first 4 topplings a node after burn-in with the 16 from
12 to 28. Any memory of the starting state would show as a difference.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from btw_core import Simulation, random_regular_graph
from btw_core.simulation.simulator import PILES

_NODES, _SEEDS = 10**4, 600


def difference(graph, epsilon, mu, seed):
    simulation, shares = Simulation(graph, epsilon, mu=mu, seed=seed), []
    for topplings in (4, 12, 28):
        while not simulation.advance(round(3 * epsilon * topplings * _NODES * PILES)):
            pass
        result = simulation.result()
        shares.append(np.array([result.psi.value[2], result.phi.value[2, 2]]))
    return shares[0] - (28 * shares[2] - 12 * shares[1]) / 16


if __name__ == "__main__":
    graph = random_regular_graph(_NODES)
    for epsilon, mu in [(0.05, None), (0.05, 0.01), (0.001, None), (0.001, 0.01), (0.3, 0.01)]:
        with ThreadPoolExecutor(2) as pool:
            gaps = np.array(list(pool.map(partial(difference, graph, epsilon, mu), range(_SEEDS))))
        errors = gaps.std(axis=0, ddof=1) / np.sqrt(_SEEDS)
        psi, phi = (f"{g:+.5f} ± {e:.5f}" for g, e in zip(gaps.mean(axis=0), errors, strict=True))
        share = np.abs(gaps.mean(axis=0) / gaps.std(axis=0)).max()
        label = f"ε = {epsilon:<6} μ = {mu or 'none':<5}"
        print(f"{label} ψ₂ {psi}   φ₂₂ {phi}   {share:.2f} of one run's scatter", flush=True)
