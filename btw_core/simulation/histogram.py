"""The simulated counterpart of a cascade law."""

from dataclasses import dataclass

import numpy as np

from btw_core._arrays import Counts, Floats

from ._kernel.memory import EDGES
from .estimate import Estimate, ratio


@dataclass(frozen=True, eq=False)
class Histogram:
    """Bin i holds the values from `edges[i]` up to, but not including, `edges[i + 1]`."""

    edges: Counts
    _by_pile: Counts

    @property
    def counts(self) -> Counts:
        """The drops that fell in each bin."""
        return np.asarray(self._by_pile.sum(axis=0))

    @property
    def pmf(self) -> Estimate[Floats]:
        """P(X = x), averaged over each bin's values."""
        share, widths = self._share(self._by_pile), np.diff(self.edges)
        return Estimate(share.value / widths, share.error / widths)

    @property
    def tail(self) -> Estimate[Floats]:
        """P(X ≥ x) at each bin's lower edge."""
        return self._share(np.cumsum(self._by_pile[:, ::-1], axis=1)[:, ::-1])

    def log_binned(self, per_decade: int = 8) -> "Histogram":
        """Merge bins until there are about `per_decade` for each power of ten from 10 up."""
        steps = np.arange(per_decade, 13 * per_decade + 1) / per_decade
        wanted = np.unique(np.searchsorted(EDGES, np.rint(np.append(range(10), 10**steps))))
        starts = wanted[wanted < self._by_pile.shape[1]]
        merged = np.add.reduceat(self._by_pile, starts, axis=1)
        return Histogram(EDGES[wanted[: len(starts) + 1]], merged)

    def share_beside(self, other: "Histogram") -> tuple[Floats, Estimate[Floats]]:
        """The centres of the log bins that either reaches, and this one's share of each."""
        ours, theirs = self.log_binned(), other.log_binned()
        both = ours._by_pile + theirs._by_pile
        seen = both.any(axis=0)
        centres = np.sqrt(ours.edges[:-1] * (ours.edges[1:] - 1.0))
        return centres[seen], ratio(ours._by_pile[:, seen], both[:, seen])

    def _share(self, hits: Counts) -> Estimate[Floats]:
        drops = self._by_pile.sum(axis=1, keepdims=True)
        share = ratio(hits, drops)
        # Never having seen a value does not make its chance exactly 0.
        return Estimate(share.value, np.where(share.value == 0, 1 / drops.sum(), share.error))
