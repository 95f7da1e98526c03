"""Fitting a record: the cutoff from the record alone, and then ε with a system."""

from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.jobs import Job, Pace
from btw_core.measures.tabular import Columns, Tabular, by_column
from btw_core.parameters import SEED, THREADS, quoted
from btw_core.system import NetworkLike, System

from . import cutoff_law
from .damage_laws import DamageLaws, SimulatedLaws, values_of
from .epsilon import EpsilonFit, fit_epsilon
from .floor import LEAST_EVENTS, at_or_above, suggested_floor
from .record import FLOOR, YEARS, Record, checked_sizes
from .units import are_different, symbol_of

_LEAST_SPREAD = 1.01  # Of the mean size over the smallest.
_DRAWN = 150


@dataclass(frozen=True, eq=False)
class RecordFit(Tabular):
    """What a record says of its system, as returned by `fit_record`. Intervals are of 95%.

    Attributes
    ----------
    floor : float
        The size from which events count.
    floor_suggested : bool
        Whether the floor was found from the record, and not given.
    unit : str
        The unit of the floor and the cutoff, if the record has one.
    events : int
        The number of events at or above the floor.
    years : float or None
        The years that the record covers, if they are known.
    events_per_year : float or None
        `events` ÷ `years`.
    cutoff : float or None
        The cutoff of the density x^(−3/2)·exp(−x/cutoff). It is `None` if the record is as likely
        with no cutoff at all.
    cutoff_interval : tuple of float or None
        Its interval.
    distance : float
        The largest gap between the record's share of events above a size and that law's.
    p_value : float
        The share of records drawn from that law, and refitted, whose distance is as large.
    cutoff_fits : bool
        Whether that law describes the record: p is at least 0.01, or the distance at most 0.03.
    fits : bool
        Whether a sandpile describes the record. With a system, its own law is judged by that rule,
        and if it fails, do not rely on ε. Without one, this is `cutoff_fits`.
    epsilon : float or None
        With a system, the likeliest ε.
    epsilon_interval : tuple of float or None
        Its interval.
    drops_per_year : float or None
        With a system and the years, the drops in a year.
    drops_per_year_interval : tuple of float or None
        Its interval.
    system_distance : float or None
        With a system, the distance of its own law at that ε.
    system_p_value : float or None
        That distance's p.

    Examples
    --------
    >>> from btw_core import fit_record
    >>> fit = fit_record([10 * 1.1**k for k in range(40)], floor=20, years=8)
    >>> fit.events, fit.events_per_year, fit.epsilon
    (32, 4.0, None)
    """

    floor: float
    floor_suggested: bool
    unit: str
    events: int
    years: float | None
    events_per_year: float | None
    cutoff: float | None
    cutoff_interval: tuple[float, float] | None
    distance: float
    p_value: float
    cutoff_fits: bool
    fits: bool
    _sizes: Floats = field(repr=False)  # At or above the floor, in rising order.
    _rate: float = field(repr=False)
    _seed: int = field(repr=False)
    epsilon: float | None = None
    epsilon_interval: tuple[float, float] | None = None
    drops_per_year: float | None = None
    drops_per_year_interval: tuple[float, float] | None = None
    system_distance: float | None = None
    system_p_value: float | None = None
    _system: EpsilonFit | None = field(default=None, repr=False)

    def _columns(self) -> Columns:
        """One row of the attributes, with `x_low` and `x_high` for each `x_interval`."""
        row: dict[str, object] = {}
        for name in (own.name for own in fields(self) if own.repr):
            if (of := name.removesuffix("_interval")) == name:
                row[name] = getattr(self, name)
            else:
                row[f"{of}_low"], row[f"{of}_high"] = getattr(self, name) or (None, None)
        return by_column(row)


class Curves(NamedTuple):
    """The share of events at or above each size: in the record, and by each fitted law."""

    sizes: Floats
    record: Floats
    cutoff_law: Floats
    system_law: Floats | None


def fit_record(
    record: Record | ArrayLike,
    system: "NetworkLike | None" = None,
    *,
    floor: float | None = None,
    years: float | None = None,
    seed: int = 1,
    threads: int = 2,
) -> RecordFit:
    """Fit a sandpile to a record of past events.

    Alone, a record fixes only the cutoff of its sizes, and not ε. With a system whose values are in
    the record's unit, the system is simulated at ε from 0.002 to 0.5, which takes some seconds, and
    ε is fitted too. docs/records.md gives the method.

    Parameters
    ----------
    record : Record or array_like
        A record from `read_record`, or the sizes of the events.
    system : System, optional
        The system in which they happened. It must have values, which `System.of` chooses.
    floor : float, optional
        The size from which the record is complete. By default one is suggested.
    years : float, optional
        The years that the record covers, in place of its own.
    seed : int, optional
        The seed of the random numbers, from 0 to 2³² − 1.
    threads : int, optional
        From 1 to 1,024, though at most two are used. It does not change the result.

    Returns
    -------
    RecordFit
        The fitted figures, and whether they describe the record.

    Raises
    ------
    InputError
        If fewer than 20 events reach the floor, the system has no values, the record seems to be in
        another unit, or the interval of ε reaches the edge of its range.

    Examples
    --------
    Evenly spread sizes are not a sandpile's:

    >>> from btw_core import fit_record
    >>> fit_record(range(100, 1000), floor=100).fits
    False
    """
    fit, pace = fit_cutoff(record, floor, years, seed), Pace(THREADS.check(threads))
    if system is None:
        return fit
    check_system(fit, system := System.of(system))
    return with_epsilon(fit, Job(DamageLaws(system, fit._seed), pace).finish())


def fit_cutoff(
    record: Record | ArrayLike,
    floor: float | None = None,
    years: float | None = None,
    seed: int = 1,
) -> RecordFit:
    """All that needs no system."""
    unit = record.unit if isinstance(record, Record) else ""
    if isinstance(record, Record):
        years, record = record.years if years is None else years, record.sizes
    sizes, seed = checked_sizes(record), SEED.check(seed)
    years = None if years is None else YEARS.check(years)
    if len(sizes) < LEAST_EVENTS:
        raise InputError(
            f"The record has too few events: {len(sizes)}, where a fit needs {LEAST_EVENTS}."
        )
    least = FLOOR.check(suggested_floor(sizes) if floor is None else floor)
    if (events := len(sizes := at_or_above(sizes, least))) < LEAST_EVENTS:
        raise InputError(
            f"Too few events reach the floor of {amount(least, unit)}: {events}, where a fit needs "
            f"{LEAST_EVENTS}. Lower the floor."
        )
    if sizes.mean() < _LEAST_SPREAD * sizes[0]:
        raise InputError("The events at or above the floor are all of about one size.")
    rate = cutoff_law.fitted_rate(sizes / least)
    cutoff = interval = None
    if cutoff_law.shows_cutoff(rate, events):
        cutoff, factor = least / rate, cutoff_law.interval_factor(rate, events)
        interval = cutoff / factor, cutoff * factor
    goodness = cutoff_law.goodness(sizes / least, rate, seed)
    return RecordFit(
        least,
        floor is None,
        unit,
        events,
        years,
        events / years if years else None,
        cutoff,
        interval,
        *goodness,
        goodness.fits,
        goodness.fits,
        sizes,
        rate,
        seed,
    )


def check_system(fit: RecordFit, system: System) -> None:
    """Refuse what can be told without simulating: no values, or values in another unit."""
    _check_unit(fit, *values_of(system))


def with_epsilon(fit: RecordFit, laws: SimulatedLaws) -> RecordFit:
    """Add what the system says. It takes some milliseconds."""
    _check_unit(fit, laws.total_value, laws.unit)
    found = fit_epsilon(fit._sizes, fit.floor, laws, fit._seed)
    fewest, most = found.drops_interval
    return replace(
        fit,
        epsilon=found.epsilon,
        epsilon_interval=found.interval,
        drops_per_year=found.drops / fit.years if fit.years else None,
        drops_per_year_interval=(fewest / fit.years, most / fit.years) if fit.years else None,
        system_distance=found.goodness.distance,
        system_p_value=found.goodness.p_value,
        fits=found.goodness.fits,
        _system=found,
    )


def curves_of(fit: RecordFit, at: Floats | None = None) -> Curves:
    """By default at the floor and at some of the events, among them all the largest."""
    if at is None:
        ranks = np.rint(np.geomspace(1, fit.events, _DRAWN)).astype(int)
        at = np.unique(np.append(fit.floor, fit._sizes[-ranks]))
    record = np.array([len(at_or_above(fit._sizes, size)) for size in at]) / fit.events
    system = None
    if law := fit._system:
        sizes, shares = np.append(fit.floor, law.sizes), np.append(1, law.shares)
        between = np.interp(at * (1 - 1e-12), sizes, np.log(shares))
        system = np.exp(between)
    return Curves(at, record, cutoff_law.survival(at / fit.floor, fit._rate), system)


def amount(size: float, unit: str) -> str:
    """A size for a sentence."""
    return f"{size:,.12g} {unit}".strip()


def _check_unit(fit: RecordFit, total_value: float, unit: str) -> None:
    if are_different(symbol_of(fit.unit), unit):
        raise InputError(
            f"The record is in {quoted(fit.unit)} and the system's values are in {quoted(unit)}; "
            "give both in the same unit."
        )
    if (largest := fit._sizes[-1]) > total_value * (1 + 1e-9):
        raise InputError(
            f"The record's largest event, {amount(largest, fit.unit)}, is more than the whole "
            f"system's value of {amount(float(f'{total_value:.6g}'), unit)}, so the two are in "
            "different units or are not about the same system."
        )
