import pytest

from btw_core import Control, InputError, Simulation, random_regular_graph, simulate, solve
from btw_core.control import CONTROL, CONTROL_PARAMETERS, ControlMode, make_control
from btw_core.simulation._kernel.controllers import kernel_mode, wanted_mu
from tests.core.simulating import compiled

EXAMPLES = [Control(), *(make_control(m, p.default) for m, p in CONTROL_PARAMETERS.items())]


@pytest.mark.parametrize("shorthand", [{}, {"mu": 0.2}, {"force": -1}], ids=str)
def test_a_control_and_its_shorthand_are_the_same(shorthand):
    control, run = Control(**shorthand), {"nodes": 100, "cascades": 2000}
    assert solve(0.05, control=control).mu == solve(0.05, **shorthand).mu
    result = simulate(0.05, control=control, **run)
    assert result.control == control
    assert result.mean().value == simulate(0.05, **shorthand, **run).mean().value


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: make_control("aimed", 0.2), "control must be one of none, mu, force"),
        (lambda: make_control(None), "control must be one of"),
        (lambda: make_control("mu"), "μ must be a number"),
        (lambda: Control(mu=0.2, force=1), "Give μ or a force, not both"),
        (lambda: solve(0.05, control="mu"), "must be a Control"),
        (lambda: simulate(0.05, control=0.2), "must be a Control"),
        (lambda: solve(0.05, control=Control(), mu=0.2), "not both"),
    ],
)
def test_a_doubtful_control_is_an_error(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_every_kind_is_declared_throughout():
    assert [control.mode for control in EXAMPLES] == list(CONTROL.options)
    assert [*CONTROL.options, Control(rule="choices").mode] == list(ControlMode)
    assert len(set(map(kernel_mode, EXAMPLES))) == len(CONTROL.options)


@pytest.mark.parametrize("control", EXAMPLES[1:], ids=lambda control: control.mode)
def test_the_kernel_asks_for_the_same_mu_as_the_control(control):
    rules = Simulation(random_regular_graph(4), 0.1, control=control)._rules()
    asked = compiled(wanted_mu)
    for full in (0, 1, 37, 99, 100):
        assert asked(rules, full, 100) == pytest.approx(control.mu_at(full / 100))
