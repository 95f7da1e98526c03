import pytest
from hypothesis import given
from hypothesis import strategies as st

from btw_core import InputError
from btw_core.parameters import EPSILON, FORCE, NODES, S_TIP, plain


@pytest.mark.parametrize(
    ("parameter", "text", "value"),
    [
        (EPSILON, "1e-3", 0.001),
        (EPSILON, "1E−3", 0.001),
        (EPSILON, "0,05", 0.05),
        (EPSILON, "0,005", 0.005),
        (EPSILON, " 5 % ", 0.05),
        (EPSILON, "0,7%", 0.007),
        (EPSILON, ".5", 0.5),
        (FORCE, "−1,5", -1.5),
        (NODES, "1e5", 100_000),
        (NODES, "100,000", 100_000),
        (NODES, "100.000", 100_000),
        (NODES, "1 000 000", 1_000_000),
        (S_TIP, "2,5e3", 2500),
    ],
)
def test_typed_forms(parameter, text, value):
    assert parameter.parse(text) == value


@pytest.mark.parametrize(
    "value",
    ["", "abc", "nan", "inf", "1e999", "0.1.2", "5%%", "2", "-0.1", None, True, [1], 10**400],
)
def test_bad_values_name_the_parameter(value):
    with pytest.raises(InputError, match=r"^ε must be"):
        EPSILON.parse(value)


@pytest.mark.parametrize(("text", "cause"), [("10.5", "whole"), ("2", "between")])
def test_bad_network_sizes(text, cause):
    with pytest.raises(InputError, match=cause):
        NODES.parse(text)


def test_a_comma_that_could_mean_thousands_is_not_guessed():
    with pytest.raises(InputError, match=r"write -1500 or -1\.5"):
        FORCE.parse("-1,500")


@given(st.floats(FORCE.low, FORCE.high))
def test_plain_text_reads_back_exactly(value):
    assert FORCE.parse(plain(value)) == value
