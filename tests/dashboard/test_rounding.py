"""A printed figure lies within its printed interval, which holds the true interval."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btw_core import Sourced
from btw_core.cli.advice_report import _cell, _interval
from btw_core.measures import wording
from btw_core.measures.sourced import Source, mapped

NAMES = {"million": 1e6, "billion": 1e9, "trillion": 1e12}
PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")


def numbers(text):
    text = text.translate(PLAIN).replace("\xa0×\xa010", "e").replace("1 in ", "")
    found = re.findall(r"(-?[\d.]+(?:e[-+]?\d+)?)(?: (\w+ion))?", text)
    return [float(digits) * NAMES.get(name, 1) for digits, name in found]


def figures(least, most):
    reach = st.floats(-7, -0.4).map(lambda power: 10**power)
    return st.builds(
        lambda power, below, above, source: Sourced(
            10**power, 10**power * (1 - below), 10**power * (1 + above), source
        ),
        st.floats(least, most),
        reach,
        reach,
        st.sampled_from([Source.SIMULATED, Source.EXTRAPOLATED]),
    )


def check(value_text, interval_text, truth):
    (value,), (low, high) = numbers(value_text), numbers(interval_text)
    assert low <= value <= high
    assert low - 1e-9 * abs(low) <= truth.low
    assert truth.high <= high + 1e-9 * abs(high)


@given(figures(-8, 10), st.sampled_from([1, -1]))
def test_amounts(figure, sign):
    figure = mapped(figure, lambda value: sign * value)
    check(wording.amount(figure), wording.amount_range(figure), figure)
    check(_cell(figure), _interval(figure), figure)


@given(figures(-13, -0.2))
def test_odds(chance):
    check(wording.odds(chance), wording.odds_range(chance), mapped(chance, lambda p: 1 / p))


@given(figures(-4.9, -0.2))
def test_percentages(chance):
    percentage = mapped(chance, lambda p: 100 * p)
    check(wording.likelihood(chance), wording.likelihood_range(chance), percentage)


@given(figures(0.25, 11))
def test_factors_either_way_round(factor):
    for shown in (factor, mapped(factor, lambda value: 1 / value)):
        check(wording.times(shown), wording.times_range(shown), factor)


@pytest.mark.parametrize("show", [wording.amount, _cell])
def test_a_rough_figure_takes_the_digits_that_keep_it_within_its_interval(show):
    assert numbers(show(Sourced(-0.349, -0.366, -0.346, Source.EXTRAPOLATED))) == [-0.35]


def test_a_bound_is_never_rounded_to_a_stronger_one():
    bound = Sourced(1.84e-7, 0, 1.84e-7, Source.BOUND)
    assert (_cell(bound), wording.odds(bound)) == ("below 1.9e-07", "fewer than 1 in 5.4 million")
