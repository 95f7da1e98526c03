"""The lines and notes that explain the Cascades plot and the phase diagram."""

import numpy as np
import plotly.graph_objects as go
import pytest

from btw_app.layouts.figures import distribution, phase
from btw_app.layouts.figures.distribution import Curve, LawView
from btw_app.layouts.figures.style import Viewport
from btw_core import solve
from btw_core.measures.estimate import Estimate
from btw_core.parameters import Quantity
from btw_core.theory.finite_size import cutoff_caveat


def traces(figure):
    go.Figure(figure)
    return {trace["name"]: trace for trace in figure["data"]}


def plotted(epsilon, view=LawView.PMF, of=Quantity.SIZE):
    state = solve(epsilon, model="exact")
    curves = [Curve("Exact", "exact", state.law(of))]
    return traces(distribution.figure(Viewport(), curves, None, of, view, "", state.law()))


def test_the_line_the_note_and_the_caveat_give_one_cutoff():
    state = solve(0.005, model="exact")
    law = state.law()
    # By its definition: past it, each further cutoff costs a factor of e beyond the power law.
    fall = law.pmf(50_000) / law.pmf(100_000) / 2**1.5
    assert plotted(0.005)["Cutoff"]["x"] == pytest.approx([50_000 / np.log(fall)] * 2, rel=1e-4)
    note = distribution.facts(law, None, None, state.model).split("<br>")
    assert (note[0], note[-1]) == ("<b>Exact solution</b>", "Cutoff: 4,700")
    assert "cutoff (4,700) come near N" in cutoff_caveat(0.005, state.mu, 5000, law.cutoff)
    assert cutoff_caveat(0.005, state.mu, 1000).startswith("The cutoff passes N = 1,000")


@pytest.mark.parametrize(
    ("epsilon", "view", "slope"),
    [(0.05, LawView.PMF, -1.5), (0.001, LawView.PMF, -1.5), (0.001, LawView.TAIL, -0.5)],
)
def test_the_power_law_guide_runs_beside_the_law(epsilon, view, slope):
    guide, law = plotted(epsilon, view)["Power law"], solve(epsilon, model="exact").law()
    x, y = np.array(guide["x"]), np.array(guide["y"])
    own = getattr(law, view)(x)
    assert np.diff(np.log(y)) / np.diff(np.log(x)) == pytest.approx(slope)
    assert np.diff(np.log(own)) / np.diff(np.log(x)) == pytest.approx(slope, rel=0.1)
    assert all(y < own)


def test_there_is_no_guide_without_a_power_law():
    assert "Power law" not in plotted(0.2)
    assert "Power law" not in plotted(0.05, LawView.TAIL)
    assert list(plotted(0.001, of=Quantity.EXCESS)) == list(plotted(0.5)) == ["Exact"]


@pytest.mark.parametrize(("epsilon", "phi22"), [(0.01, 0.523), (0.001, 0.535), (0.01, 0.3)])
def test_the_simulated_point_is_in_view(epsilon, phi22):
    figure = phase.figure(Viewport(), epsilon, solve(epsilon), Estimate(phi22, 1e-4), whole=False)
    (low, high), points = figure["layout"]["yaxis"]["range"], traces(figure)
    assert points["Simulated"]["y"] == [phi22]
    assert 0.1 < (phi22 - low) / (high - low) < 0.8  # Clear of the notes.
    assert low < points["Mechanistic"]["y"][0] < high
    assert "correlated" in figure["layout"]["annotations"][0]["text"]
