"""When a finite network is too small to follow the theory of an infinite one."""

from .branching import decay_rate
from .intermediate import balanced_gap
from .state import draining_mu

# Table SM1 shows the first finite-size shifts, near 2·10⁻⁴, with the cutoff at N/12.
_CUTOFF_SHARE = 1 / 20


def cutoff_caveat(epsilon: float, mu: float, nodes: int, shown: float | None = None) -> str | None:
    """A warning if a 3-regular graph of this size is too small to match an infinite one.

    Models differ on the cutoff, so the only number quoted is one that the caller has `shown`.
    """
    if not 0 < mu < draining_mu(epsilon):
        return None
    cutoff = 1 / decay_rate("size", balanced_gap(epsilon, mu))
    if cutoff < _CUTOFF_SHARE * nodes:
        return None
    size = f" ({float(f'{shown:.2g}'):,.0f})" if shown else ""
    if (shown or cutoff) > nodes:
        return f"The cutoff{size} passes N = {nodes:,}: expect a gap from theory."
    return f"Cascades past the cutoff{size} come near N = {nodes:,}: expect a gap from theory."
