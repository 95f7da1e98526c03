"""A fit in words, for the command and the page. It is plain text, which may quote a user's."""

from btw_core.measures.rounding import rounded_figure
from btw_core.measures.sourced import Source, Sourced
from btw_core.parameters import plain, quoted

from .fitting import RecordFit, amount
from .goodness import CLEAR_P, CLOSE, LEAST_P, Goodness
from .record import FLOOR, Record

_FEW_EVENTS = 50


def sentences(fit: RecordFit) -> list[str]:
    """All that there is to say, with the answer first."""
    parts = headline(fit), events_sentence(fit), cutoff_sentence(fit), epsilon_sentence(fit)
    return [*parts, *caveats(fit)]


def headline(fit: RecordFit) -> str:
    """Whether a sandpile describes the record. A system's own law is the better judge."""
    if fit.system_distance is None or fit.system_p_value is None:
        return _judged("A sandpile", Goodness(fit.distance, fit.p_value))
    return _judged("A sandpile on this system", Goodness(fit.system_distance, fit.system_p_value))


def headline_parts(fit: RecordFit) -> tuple[str, str]:
    """The answer, and the evidence for it."""
    answer, _, evidence = headline(fit).partition(". ")
    return f"{answer}.", evidence


def source_sentence(fit: RecordFit, name: str) -> str:
    """Where a fitted ε comes from, for a report that has just given it."""
    assert fit.epsilon is not None
    assert fit.epsilon_interval is not None
    _, low, high = map(plain, rounded(fit.epsilon, fit.epsilon_interval))
    years = f" ({_years(fit.years)})" if fit.years else ""
    events = f"{fit.events:,} events in “{name[:80]}”{years}"
    return f"It is fitted, within {low} to {high}, to {events}. {headline_parts(fit)[0]}"


def events_sentence(fit: RecordFit) -> str:
    """What was fitted."""
    floor = f"{'the suggested' if fit.floor_suggested else 'the'} floor"
    text = f"{fit.events:,} events are at or above {floor} of {amount(fit.floor, fit.unit)}"
    if fit.years is None or fit.events_per_year is None:
        return f"{text}."
    return f"{text}: {_short(fit.events_per_year):,.12g} a year over {_years(fit.years)}."


def cutoff_sentence(fit: RecordFit) -> str:
    """The cutoff, or why there is none."""
    if fit.cutoff is None or fit.cutoff_interval is None:
        return (
            "The record shows no cutoff: it is about as likely with none, so any cutoff lies near "
            "or beyond its largest events."
        )
    cutoff = with_interval(fit.cutoff, fit.cutoff_interval, fit.unit)
    if not fit.cutoff_fits:
        return f"The best cutoff is {cutoff}, which means little: the cutoff law misses the record."
    return f"The cutoff, past which events quickly become rarer, is {cutoff}."


def epsilon_sentence(fit: RecordFit) -> str:
    """ε and the drops in a year, or what they would take."""
    if fit.epsilon is None or fit.epsilon_interval is None:
        return (
            "The record fixes the cutoff and not ε. To fit ε, give the system in which the events "
            "happened, with values in the record's unit."
        )
    text = f"ε is {with_interval(fit.epsilon, fit.epsilon_interval)}"
    if not fit.fits:
        return f"The best {text}, but even it misses the record, so do not rely on it."
    if fit.drops_per_year is None or fit.drops_per_year_interval is None:
        return f"{text}. Give the years that the record covers to find the drops in a year."
    drops = with_interval(fit.drops_per_year, fit.drops_per_year_interval, "drops")
    return f"{text}, and a year is {drops}."


def caveats(fit: RecordFit) -> list[str]:
    """Reasons not to make too much of the answer."""
    if not fit.fits:
        small = "The cutoff law is for a large network. A small one can depart from it."
        floor = "If small events went unreported, a higher floor may fit better."
        return [floor] if fit.epsilon else [small, floor]
    found = []
    if fit.events < _FEW_EVENTS:
        found.append("With so few events, many other laws would fit as well.")
    if fit.epsilon is None and fit.cutoff and fit.cutoff < fit.floor:
        found.append("The cutoff is below the floor, so the record shows none of the power law.")
    return [*found, "A fit does not show that the mechanism is right."]


def reading_notes(record: Record) -> list[str]:
    """What was understood of the file."""
    column = f", from the column {quoted(record.column)}" * bool(record.column)
    return [f"{record.name}: {len(record.sizes):,} events{column}.", *record.remarks]


def rounded(value: float, interval: tuple[float, float]) -> tuple[float, float, float]:
    """The value and its ends to two digits, with the ends rounded outwards."""
    figure = rounded_figure(Sourced(value, *interval, Source.SIMULATED), 2)
    return figure.value, figure.low, figure.high


def with_interval(value: float, interval: tuple[float, float], unit: str = "") -> str:
    """As in `1,200 MW (900 to 1,600)`."""
    value, low, high = rounded(value, interval)
    return f"{amount(value, unit)} ({amount(low, '')} to {amount(high, '')})"


def rounded_rate(fit: RecordFit) -> float | None:
    """The events a year, as the sentences give them."""
    return fit.events_per_year and _short(fit.events_per_year)


def risk_flags(fit: RecordFit) -> str:
    """The fit as flags of `btw risk`. It is empty without ε."""
    if fit.epsilon is None or fit.epsilon_interval is None:
        return ""
    epsilon, low, high = map(plain, rounded(fit.epsilon, fit.epsilon_interval))
    flags = f"--epsilon {epsilon} --epsilon-range {low},{high}"
    if (rate := rounded_rate(fit)) is None:
        return flags
    return f"{flags} --events-per-year {plain(rate)} --event-size {FLOOR.text(fit.floor)}"


def _judged(law: str, goodness: Goodness) -> str:
    distance, p = goodness
    gap = f"At worst, their shares of events above a size differ by {100 * distance:.2g} in 100"
    chance = f"p is below {LEAST_P}" if p < LEAST_P else f"p = {int(100 * p) / 100:.2f}"
    if p >= CLEAR_P:
        return f"{law} describes this record. {gap}, which chance explains ({chance})."
    if not goodness.fits:
        return f"{law} does not describe this record. {gap}, too much for chance ({chance})."
    if distance <= CLOSE:
        why = f"which is little, though a record this long can tell it from chance ({chance})"
    else:
        why = f"a little more than chance usually gives ({chance})"
    return f"{law} describes this record roughly. {gap}, {why}."


def _years(years: float) -> str:
    return f"{_short(years):,.12g} year{'s' * (_short(years) != 1)}"


def _short(number: float) -> float:
    return float(f"{number:.3g}")
