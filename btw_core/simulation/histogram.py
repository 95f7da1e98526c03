"""The simulated counterpart of a cascade law."""

from dataclasses import dataclass

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.measures.estimate import Estimate, ratio
from btw_core.measures.tabular import Columns, Tabular

from ._kernel.memory import EDGES


@dataclass(frozen=True, eq=False)
class Histogram(Tabular):
    """A simulated distribution, as returned by `SimulationResult.histogram`.

    There is a bin for each value from 0 to 100, and then 40 bins for each power of ten. A chance
    estimated as 0 is given the error of one drop.

    Attributes
    ----------
    edges : ndarray
        Bin i holds the values from `edges[i]` up to, but not including, `edges[i + 1]`.
    step : float
        The unit of `edges`, which is 1 for all but damage. There it is a power of ten near a usual
        node's value, and each cascade's damage is rounded up to whole steps, 1 at least.

    Examples
    --------
    >>> from btw_core import simulate
    >>> sizes = simulate(0.05, mu=0.2, nodes=1000, cascades=100_000).histogram("size")
    >>> int(sizes.counts.sum()), round(float(sizes.pmf.value[0]), 1)
    (100000, 0.8)
    >>> sizes.log_binned(per_decade=2).edges[8:13].tolist()
    [8, 9, 10, 32, 100]
    """

    edges: Counts
    _by_pile: Counts
    step: float = 1

    @property
    def counts(self) -> Counts:
        """The number of drops in each bin."""
        return np.asarray(self._by_pile.sum(axis=0))

    @property
    def pmf(self) -> Estimate[Floats]:
        """An `Estimate` of P(X = x) for each bin, averaged over the values in the bin."""
        share, widths = self._share(self._by_pile), np.diff(self.edges)
        return Estimate(share.value / widths, share.error / widths)

    @property
    def tail(self) -> Estimate[Floats]:
        """An `Estimate` of P(X ≥ x) at each bin's lower edge."""
        return self._share(np.cumsum(self._by_pile[:, ::-1], axis=1)[:, ::-1])

    def log_binned(self, per_decade: int = 8) -> "Histogram":
        """Merge the bins into logarithmic ones, for plotting. Values below 10 keep their own.

        Parameters
        ----------
        per_decade : int, optional
            About how many bins to make for each power of ten. It must be at least 1.

        Returns
        -------
        Histogram
            A new histogram of the same drops.

        Raises
        ------
        InputError
            If `per_decade` is below 1.
        """
        if per_decade < 1:
            raise InputError(f"There must be at least 1 bin a decade, not {per_decade}.")
        steps = np.arange(per_decade, 13 * per_decade + 1) / per_decade
        wanted = np.unique(np.searchsorted(EDGES, np.rint(np.append(range(10), 10**steps))))
        starts = wanted[wanted < self._by_pile.shape[1]]
        merged = np.add.reduceat(self._by_pile, starts, axis=1)
        return Histogram(EDGES[wanted[: len(starts) + 1]], merged, self.step)

    def share_beside(self, other: "Histogram") -> tuple[Floats, Estimate[Floats]]:
        """Return this histogram's share of the counts that it and `other` have in each bin.

        Parameters
        ----------
        other : Histogram
            A histogram with the same `edges`. Both are merged by `log_binned` first.

        Returns
        -------
        centres : ndarray
            The geometric centre of each bin in which either has a count.
        share : Estimate
            This histogram's count in each of those bins, divided by the sum of the two counts.

        Raises
        ------
        InputError
            If the two have different bins.
        """
        ours, theirs = self.log_binned(), other.log_binned()
        if not np.array_equal(ours.edges, theirs.edges):
            raise InputError("The two histograms must have the same bins.")
        both = ours._by_pile + theirs._by_pile
        seen = both.any(axis=0)
        centres = np.sqrt(ours.edges[:-1] * (ours.edges[1:] - 1.0))
        return centres[seen], ratio(ours._by_pile[:, seen], both[:, seen])

    def _columns(self) -> Columns:
        """A row for each bin up to the last in use: `start`, `stop`, `count`, `pmf` and `tail`."""
        counts = np.trim_zeros(self.counts, "b")
        edges = self.edges[: len(counts) + 1] * self.step
        return {"start": edges[:-1], "stop": edges[1:], "count": counts} | {
            name: list(map(Estimate, own.value[: len(counts)], own.error))
            for name, own in (("pmf", self.pmf), ("tail", self.tail))
        }

    def _share(self, hits: Counts) -> Estimate[Floats]:
        drops = self._by_pile.sum(axis=1, keepdims=True)
        share = ratio(hits, drops)
        # Never having seen a value does not make its chance exactly 0.
        return Estimate(share.value, np.where(share.value == 0, 1 / drops.sum(), share.error))
