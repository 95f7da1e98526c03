import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from btw_core import InputError, solve
from btw_core.theory.branching import branching_law

mpmath.mp.dps = 50


def area_pmf(epsilon, mu, area):
    load = 3 * mpmath.mpf(epsilon) * mpmath.mpf(mu)
    p = (1 - load) / (2 + load)
    trees = mpmath.mpf(3) / (2 * area + 1) * mpmath.binomial(2 * area + 1, area - 1)
    return float(mu * trees * p ** (area - 1) * (1 - p) ** (area + 2))


@pytest.mark.parametrize(
    ("epsilon", "mu", "areas"),
    [
        (0.05, 0.5, [1, 2, 255, 256, 257, 5000, 40_000]),
        (0.3, 0.9, [1, 7, 255, 256, 400]),
        (1e-5, 1e-4, [1, 10**6, 10**12, 10**17, 10**18]),
    ],
)
def test_area_law_against_high_precision(epsilon, mu, areas):
    law = solve(epsilon, mu=mu, model="intermediate").law("area")
    assert_allclose(law.pmf(areas), [area_pmf(epsilon, mu, area) for area in areas], rtol=1e-9)


@pytest.mark.parametrize(("epsilon", "mu"), [(0.05, 0.3), (0.001, 0.01), (0.3, 0.9)])
def test_ansatz_against_the_polylogarithm(epsilon, mu):
    law = solve(epsilon, mu=mu, model="ansatz").law()
    z = mpmath.exp(-1 / mpmath.mpf(law.cutoff))
    norm = mpmath.polylog(1.5, z).real
    assert float(3 * epsilon * mu * mpmath.polylog(0.5, z).real / norm) == pytest.approx(1, 1e-8)
    moment = float(mu * mpmath.polylog(-0.2, z).real / norm)
    assert law.expectation(lambda s: s**1.7) == pytest.approx(moment, rel=1e-8)


@pytest.mark.parametrize(
    ("epsilon", "mu", "model"),
    [
        (0.001, 0.01, "mechanistic"),
        (0.05, 0.99, "mechanistic"),
        (0.12, 0.9, "mechanistic"),
        (0.001, None, "exact"),
        (0.2, None, "exact"),
    ],
)
def test_continued_tail_matches_the_full_series(epsilon, mu, model):
    law = solve(epsilon, mu=mu, model=model).law()
    assert_allclose(law.pmf(np.arange(3000)), law._tabulate(3000), rtol=1e-6, atol=1e-290)


def uncached_law(epsilon, mu, of):
    branching_law.cache_clear()
    return solve(epsilon, mu=mu).law(of)


LAWS = [
    (0.05, 0.2, "size"),
    (0.05, 0.2, "area"),
    (0.05, 0.2, "excess"),
    (0.12, 0.9, "size"),
    (0.19, 1.0, "size"),
    (0.5, 0.66, "size"),
]


@pytest.mark.parametrize(("epsilon", "mu", "of"), LAWS)
def test_tail_quantile_and_expectation_against_plain_sums(epsilon, mu, of):
    # Laws are cached and their tables grow, so each of these must start from nothing.
    law, fresh = (uncached_law(epsilon, mu, of) for _ in range(2))
    assert law is not fresh
    values = np.arange(100_000)
    pmf = fresh.pmf(values)
    tail = np.cumsum(pmf[::-1])[::-1]
    for at in (0, 1, 17, 250, 255, 256, 257, 1000, 30_000):
        assert law.tail(at) == pytest.approx(tail[at], rel=1e-7, abs=1e-280)
        moment = pmf[at:] @ values[at:] ** 1.5
        assert law.expectation(lambda s: s**1.5, at) == pytest.approx(moment, rel=1e-7, abs=1e-280)
    for level in (0, 0.5, 0.9, 0.999, 1 - 1e-6, 1 - 1e-12):
        assert law.quantile(level) == np.argmax(tail[1:] <= 1 - level)


@pytest.mark.parametrize("of", ["size", "area"])
@pytest.mark.parametrize("epsilon", [0.001, 0.05, 0.3])
def test_a_quantile_that_the_quiet_drops_just_fill_is_zero(epsilon, of):
    for mu, level in [(1e-4, 0.9999), (0.001, 0.999), (0.01, 0.99), (0.3, 0.7), (0.9, 0.1)]:
        law = solve(epsilon, mu=mu).law(of)
        assert (law.quantile(level), law.quantile(level + 1e-9)) == (0, 1)


def test_quantile_far_beyond_any_table():
    law = solve(1e-5, mu=1e-4).law()
    size = law.quantile(1 - 1e-9)
    assert size > 1e10
    assert law.tail(size + 1) <= 1 - (1 - 1e-9) < law.tail(size)


@pytest.mark.parametrize("model", ["mechanistic", "exact"])
def test_mean_excess_is_mean_size_less_mean_area(model):
    state = solve(0.05, model=model)
    difference = state.law("size").mean - state.law("area").mean
    assert state.law("excess").mean == pytest.approx(difference, rel=1e-8)
    assert state.law("excess").expectation(np.ones_like) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("at", [-1, 1.5, np.nan, np.inf])
def test_laws_take_whole_numbers_only(at):
    with pytest.raises(InputError, match="whole numbers"):
        solve(0.05).law().pmf(at)
