"""The settings of `/paper`. Each section has its own, which start at the paper's values."""

from dataclasses import dataclass, replace
from typing import Any

from btw_app.layouts.settings.declaration import (
    Group,
    Settings,
    Toggle,
    box,
    choice,
    nested,
    slider,
    toggle,
)
from btw_app.layouts.settings.pile import (
    ALPHA_STOPS,
    ANSATZ_COSTS,
    C_STOPS,
    EPSILON_STOPS,
    MU_STOPS,
    NODES_STOPS,
    CostSettings,
    SimulationSettings,
)
from btw_core import parameters as core
from btw_core.measures.cost import PowerCost
from btw_core.parameters import Choice, Whole

CASES = ("ε = 0.05", "ε = 0.01", "ε = 0.001", "ε → 0", "ε = 0.05, μ = 0.05", "ε = 0.05, μ = 0.99")
_CASE = Choice("case", "Case", "", "1", {str(i): case for i, case in enumerate(CASES, 1)})
_RADIUS = Whole("radius", "The radius", "Largest radius n", "Up to 12.", 8, 2, 12)


def _epsilon(**changes: Any) -> Any:
    return slider(replace(core.EPSILON.within(0.001, 0.3), **changes), EPSILON_STOPS, Group.PILE)


def _mu(**changes: Any) -> Any:
    return slider(replace(core.MU.within(0.001, 1), **changes), MU_STOPS, Group.PILE)


@dataclass(frozen=True)
class Simulated(Settings):
    """A section that can add our own simulation."""

    run: Toggle = toggle("run", "Simulate")


@dataclass(frozen=True)
class SizeSettings(Simulated):
    """Fig. 1."""

    epsilon: float = _epsilon()
    low_mu: float = _mu(name="low-mu", label="Suppressed", default=0.05)
    high_mu: float = _mu(name="high-mu", label="Triggered", default=0.99)


@dataclass(frozen=True)
class PhaseSettings(Settings):
    """Fig. 2."""

    epsilon: float = _epsilon()
    mu: float = _mu(default=0.05)


@dataclass(frozen=True)
class CostCurveSettings(Settings):
    """Figs. 3 and SM1."""

    epsilon: float = _epsilon()
    costs: CostSettings = nested(CostSettings())


@dataclass(frozen=True)
class DissipationSettings(Simulated):
    """A section whose runs need only ε."""

    epsilon: float = _epsilon()


@dataclass(frozen=True)
class CostFamilySettings(Settings):
    """Fig. SM2(a)."""

    epsilon: float = _epsilon()
    c: float = slider(core.C, C_STOPS, Group.COST)


@dataclass(frozen=True)
class OptimaSettings(Settings):
    """Fig. SM2(b), which has an ε for each shape of marker."""

    triangles: float = _epsilon(name="triangles-epsilon", label="Triangles", default=0.02)
    circles: float = _epsilon(name="circles-epsilon", label="Circles", default=0.05)
    squares: float = _epsilon(name="squares-epsilon", label="Squares", default=0.1)
    c: float = slider(core.C, C_STOPS, Group.COST)


@dataclass(frozen=True)
class TableSettings(Simulated):
    """Table SM1. `case` counts its rows from 1."""

    case: str = choice(_CASE, Group.PILE)


@dataclass(frozen=True)
class BallSettings(Settings):
    """Sec. SM7."""

    radius: int = box(_RADIUS, Group.PILE)


@dataclass(frozen=True)
class ConvexCostSettings(Simulated):
    """A section that prices its runs. Below α = 1 there would be no limit to their cost."""

    epsilon: float = _epsilon()
    c: float = slider(core.C, C_STOPS, Group.COST)
    alpha: float = slider(core.ALPHA.within(1, core.ALPHA.high), ALPHA_STOPS, Group.COST)

    @property
    def cost(self) -> PowerCost:
        """The cost function."""
        return PowerCost(self.c, self.alpha)


@dataclass(frozen=True)
class PaperSettings(SimulationSettings):
    """The size and seed of all simulations, then a field named after each of `SECTIONS`."""

    nodes: int = slider(
        replace(core.NODES.within(1000, 1e7), default=1_000_000), NODES_STOPS, Group.METHOD
    )
    fig1: SizeSettings = nested(SizeSettings(), "fig1-")
    fig2: PhaseSettings = nested(PhaseSettings(), "fig2-")
    fig3: CostCurveSettings = nested(CostCurveSettings(), "fig3-")
    fig4: DissipationSettings = nested(DissipationSettings(epsilon=0.001), "fig4-")
    sm1: CostCurveSettings = nested(CostCurveSettings(costs=ANSATZ_COSTS), "sm1-")
    sm2a: CostFamilySettings = nested(CostFamilySettings(), "sm2a-")
    sm2b: OptimaSettings = nested(OptimaSettings(), "sm2b-")
    table: TableSettings = nested(TableSettings(), "table-")
    exact: Settings = nested(Settings(), "exact-")
    sm12: DissipationSettings = nested(DissipationSettings(), "sm12-")
    sm7: BallSettings = nested(BallSettings(), "sm7-")
    aimed: ConvexCostSettings = nested(ConvexCostSettings(), "aimed-")
    sight: ConvexCostSettings = nested(ConvexCostSettings(), "sight-")
    patches: DissipationSettings = nested(DissipationSettings(), "patches-")
    moves: ConvexCostSettings = nested(ConvexCostSettings(), "moves-")

    def of_section(self, name: str) -> Settings:
        """One section's own settings."""
        own: Settings = getattr(self, name)
        return own

    def is_papers(self, name: str) -> bool:
        """Whether a section's own settings are the paper's, with or without its simulation."""
        own = self.of_section(name)
        unsimulated = replace(own, run=Toggle.OFF) if isinstance(own, Simulated) else own
        return unsimulated == PaperSettings().of_section(name)


def run_key(section: str) -> str:
    """The key of the toggle that turns a section's simulation on."""
    return f"{section}-run"
