import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from btw_core import InputError, NoStationaryStateError, SolverError, solve
from btw_core.theory import mechanistic
from tests.core import literal_model
from tests.published import REFERENCE, TABLE_SM1, label


@pytest.mark.parametrize("row", TABLE_SM1, ids=label)
def test_model_column_of_table_sm1(row):
    state = solve(row["epsilon"] or 1e-9, mu=row["mu"])
    assert_allclose(state.psi, row["model"]["psi"], rtol=0, atol=2e-5)
    assert_allclose(state.phi, row["model"]["phi"], rtol=0, atol=2e-5)


@pytest.mark.parametrize("case", REFERENCE["states"], ids=label)
def test_reference_states(case):
    state = solve(case["epsilon"], mu=case["mu"], force=case["force"], model=case["model"])
    assert_allclose(state.mu, case["realised_mu"], rtol=1e-5)
    assert_allclose(state.psi, case["psi"], rtol=1e-5)
    assert_allclose(state.phi, case["phi"], rtol=1e-5)
    assert_allclose(state.law().pmf(case["at"]), case["size_pmf"], rtol=1e-5)
    assert_allclose(state.law().tail(case["at"]), case["size_tail"], rtol=1e-5)


def test_reference_size_minus_area():
    case = REFERENCE["size_minus_area"]
    pmf = solve(case["epsilon"]).law("excess").pmf(range(len(case["pmf_from_0"])))
    assert_allclose(pmf, case["pmf_from_0"], rtol=1e-5)


@pytest.mark.parametrize(("epsilon", "mu"), [(0.1, None), (0.3, 0.9), (0.45, 0.1), (0.7, 0.2)])
def test_solution_zeroes_the_drifts_of_the_literal_equations(epsilon, mu):
    assert_allclose(literal_model.drifts(solve(epsilon, mu=mu)), 0, atol=1e-10)


@pytest.mark.parametrize(
    ("of", "w", "x"), [("size", 0.8, 1), ("area", 1, 0.8), ("excess", 0.8, 1.25)]
)
def test_laws_are_those_of_the_literal_generating_function(of, w, x):
    state = solve(0.1, mu=0.6)
    expected = literal_model.generating_function(state, w=w, x=x)
    assert state.law(of).expectation(lambda values: 0.8**values) == pytest.approx(expected, 1e-12)


def test_solver_converges_over_the_promised_range():
    for epsilon in [*np.geomspace(1e-5, 0.33, 40), 1 / 3 - 1e-12]:
        for mu in [*np.geomspace(1e-4, 1, 25), None]:
            state = solve(epsilon, mu=mu)
            assert min(state.psi.min(), state.phi.min()) >= 0
            assert_allclose(state.phi.sum(axis=1), 1, atol=1e-12)
            links = state.psi[:, None] * state.phi
            assert_allclose(links, links.T, atol=1e-12)


@given(st.floats(1e-9, 0.999), st.floats(1e-9, 1))
def test_anywhere_else_sand_balances_or_the_reason_is_given(epsilon, mu):
    if 3 * epsilon * mu >= 1 or mu <= mechanistic.filling_mu(epsilon):
        with pytest.raises(NoStationaryStateError, match=r"drains|fills"):
            solve(epsilon, mu=mu)
    else:
        assert 3 * epsilon * solve(epsilon, mu=mu).law().mean == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("model", ["intermediate", "ansatz", "exact"])
@pytest.mark.parametrize("epsilon", [1e-7, 0.001, 0.05, 0.3, 0.49])
def test_the_other_models_balance_sand_too(model, epsilon):
    for mu in [None] if model == "exact" else [1e-4, 0.1, 0.67]:
        law = solve(epsilon, mu=mu, model=model).law()
        assert 3 * epsilon * law.mean == pytest.approx(1, rel=1e-6)
        assert law.expectation(np.ones_like) == pytest.approx(1, abs=1e-8)


@given(st.floats(1e-6, 0.99), st.floats(-1e4, 1e4))
def test_force_and_mu_give_each_other(epsilon, force):
    state = solve(epsilon, force=force)
    asked = math.atan(force - 1 / math.tan(math.pi * state.psi[2])) / math.pi + 0.5
    assert state.mu == pytest.approx(asked, rel=1e-5)
    assert solve(epsilon, mu=state.mu).force == pytest.approx(force, rel=1e-5, abs=1e-7)


def test_ends_of_the_force_scale():
    assert solve(0.05, mu=1).force == math.inf
    assert solve(0.05).force == 0
    assert solve(0.05).mu == pytest.approx(solve(0.05).psi[2], rel=1e-12)


def test_pile_fills_exactly_where_phi22_reaches_one():
    for model in ("mechanistic", "intermediate"):
        with pytest.raises(NoStationaryStateError, match="fills") as refusal:
            solve(0.7, mu=0.01, model=model)
        limit = float(str(refusal.value).split("above ")[1].split(",")[0])
        assert solve(0.7, mu=limit * 1.00001, model=model).phi22 == pytest.approx(1, abs=1e-4)


def test_a_bad_root_is_withheld(monkeypatch):
    monkeypatch.setattr(
        "scipy.optimize.root", lambda _f, start, **_: type("Root", (), {"x": start})
    )
    with pytest.raises(SolverError, match="no valid root"):
        solve(0.05, mu=0.3)


def test_exact_solution_tends_to_the_bethe_lattice():
    assert_allclose(solve(1e-9, model="exact").psi, np.array([1, 4, 7]) / 12, atol=1e-8)


@pytest.mark.parametrize("row", TABLE_SM1[:3], ids=label)
def test_exact_solution_matches_the_published_simulations(row):
    state, simulated = solve(row["epsilon"], model="exact"), row["simulated"]["10000000"]
    assert_allclose(state.psi, simulated["psi"], rtol=0, atol=1e-4)
    assert_allclose(state.phi, simulated["phi"], rtol=0, atol=1e-4)


def test_intermediate_attractor():
    expected = (1 - 3 * 0.05 * 0.2) / (0.95 * (3 * 0.05 * 0.2 + 2))
    state = solve(0.05, mu=0.2, model="intermediate")
    assert state.phi22 == pytest.approx(expected, rel=1e-14)
    assert (state.psi, state.phi, state.force) == (None, None, None)


def test_empirical_model_keeps_its_mass_at_infinity():
    law = solve(0.001, mu=0.58, phi22=0.534, model="empirical").law("area")
    p, extinction = 0.999 * 0.534, 0.0
    for _ in range(2000):
        extinction = 1 - p + p * extinction**2
    assert law.mass_at_infinity == pytest.approx(0.58 * (1 - extinction**3))
    assert law.pmf(np.arange(20_000)).sum() + law.mass_at_infinity == pytest.approx(1)
    assert law.tail(10**9) == pytest.approx(law.mass_at_infinity)
    assert law.mean == law.quantile(0.99) == math.inf


def test_empirical_model_at_its_extremes():
    critical = solve(0.5, mu=0.5, phi22=1, model="empirical").law("area")
    assert critical.mean == math.inf
    assert critical.tail(10**8) / critical.tail(10**10) == pytest.approx(10, rel=1e-6)
    assert solve(0.5, mu=0.4, phi22=0, model="empirical").law("area").mean == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"mu": 0.2, "force": 1}, "not both"),
        ({"mu": 0}, "μ must be between"),
        ({"mu": math.nan}, "μ must be between"),
        ({"mu": "0.2"}, "must be a number"),
        ({"model": "ansatz"}, "μ must be given"),
        ({"model": "intermediate", "force": 1}, "μ must be given"),
        ({"model": "exact", "mu": 0.2}, "only without control"),
        ({"model": "empirical", "mu": 0.2}, "needs both"),
        ({"model": "magic"}, "must be one of"),
        ({"phi22": 0.4}, "Only the empirical"),
    ],
)
def test_refusals_name_the_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(0.05, **arguments)


def test_a_model_refuses_a_law_that_it_lacks():
    with pytest.raises(InputError, match="law of size, not of area"):
        solve(0.05, mu=0.2, model="ansatz").law("area")
