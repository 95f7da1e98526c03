"""How many drops make a year."""

from dataclasses import dataclass

from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.formatting import number, rounded
from btw_core.measures.units import DROPS_PER_YEAR
from btw_core.parameters import Quantity
from btw_core.system import LEFT_ALONE

from .question import Question
from .run_cache import LONG, PILOT, RunCache

# Events in a run. The first gives the rate to 4%, and fewer than the second not even to 20%.
_PLENTY, _FEWEST = 2500, 100


@dataclass(frozen=True)
class Clock:
    """It is not set while it waits for a run, nor if it has a `problem`."""

    drops_per_year: float | None = None
    is_set: bool = True
    problem: str = ""
    notes: tuple[str, ...] = ()


def clock_of(question: Question, runs: RunCache) -> Clock:
    """As given, or else the pace at which the system, left alone, has the user's rate of events."""
    units = question.units
    if units.events_per_year is None or units.event_size is None:
        return Clock(units.drops_per_year)
    size = units.event_size if question.of == Quantity.DAMAGE else int(units.event_size)
    event = Catastrophe(size, of=question.of)
    for length in (PILOT, LONG):
        if (run := runs.measurement(runs.run_for(question, event, LEFT_ALONE, length))) is None:
            return Clock(is_set=False)
        if run.catastrophes >= _PLENTY:
            break
    assert run is not None
    events = f"events larger than {number(size, 10)}"
    if run.catastrophes < _FEWEST:
        problem = (
            f"At ε = {number(question.epsilon)} the model has too few {events} to set the length "
            f"of a year: {run.catastrophes} in {run.sizes.drops:,} drops. Give the rate of smaller "
            "events, and check that their size is in the unit that is counted."
        )
        return Clock(is_set=False, problem=problem)
    rate = rounded(units.events_per_year / run.exceedance.value)
    if rate < DROPS_PER_YEAR.low:
        problem = (
            f"So few {events} would leave less than one drop a year at ε = "
            f"{number(question.epsilon)}. Check the rate, and the unit of their size."
        )
        return Clock(is_set=False, problem=problem)
    error = run.exceedance.high / run.exceedance.value - 1
    note = (
        f"The model has few {events}, so every yearly figure may be off by a further {error:.0%}."
    )
    return Clock(rate, notes=(note,) * (run.catastrophes < _PLENTY))
