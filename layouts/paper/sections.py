"""The sections of `/paper`, each with its parameters preset to the paper's."""

from dataclasses import dataclass, replace

from btw_core import parameters as core
from btw_core.parameters import Choice, Parameter, Whole

from ..fields import Field, Values, by_name

_EPSILON, _MU = core.EPSILON.within(0.001, 0.3), core.MU.within(0.001, 1)
_COSTS = (core.C, core.ALPHA, core.M_OK, core.M_BAD, core.S_TIP)
CASES = ("ε = 0.05", "ε = 0.01", "ε = 0.001", "ε → 0", "ε = 0.05, μ = 0.05", "ε = 0.05, μ = 0.99")


@dataclass(frozen=True)
class Section:
    """`plots` and `tables` map element ids to descriptions."""

    title: str
    caption: str
    parameters: tuple[Parameter, ...]
    plots: dict[str, str]
    tables: dict[str, str]
    simulates: bool = False


def _section(
    name: str, title: str, caption: str, *parameters: Parameter, simulates: bool = False
) -> Section:
    return Section(title, caption, parameters, {name: title}, {}, simulates)


def _preset(*values: float) -> list[Parameter]:
    return [replace(p, default=value) for p, value in zip(_COSTS, values, strict=True)]


SECTIONS = {
    "fig1": _section(
        "fig1",
        "Fig. 1: control reshapes the sizes",
        "Suppressing cascades lengthens the tail and triggering them shortens it. Solid lines are "
        "the mechanistic model, dashed lines the intermediate one.",
        _EPSILON,
        replace(_MU, name="low-mu", label="Suppressed", default=0.05),
        replace(_MU, name="high-mu", label="Triggered", default=0.99),
        simulates=True,
    ),
    "fig2": _section(
        "fig2",
        "Fig. 2: the phase diagram",
        "Each μ has its attractor. All of them meet the critical line as ε → 0, and at any ε the "
        "pile nears that line as μ → 0. The dot is the intermediate model at these settings.",
        _EPSILON,
        replace(_MU, default=0.05),
    ),
    "fig3": _section(
        "fig3",
        "Fig. 3: the best μ",
        "When cost grows faster than size, neither extreme is best. The curves are the "
        "mechanistic model's.",
        _EPSILON,
        *_COSTS,
    ),
    "fig4": _section(
        "fig4",
        "Fig. 4: size minus area",
        "Topplings beyond each node's first, without control. On a finite network loops add a "
        "long tail that no tree-like theory has.",
        replace(_EPSILON, default=0.001),
        simulates=True,
    ),
    "sm1": _section(
        "sm1",
        "Fig. SM1: the same with an ansatz",
        "Any power law with a cutoff that balances sand has such optima. The paper gives "
        "μ* = 0.375 for the tipping cost and 0.241 for the power law.",
        _EPSILON,
        *_preset(0.01, 1.3, 0.03, 0.5, 1000),
    ),
    "sm2a": _section(
        "sm2a",
        "Fig. SM2(a): cost curves as α grows",
        "The ansatz's cost for α from 1 (bottom) to 2 (top) in steps of 0.05. Discs mark μ*, with "
        "an area that grows with the cost there: blue for a gain, orange for a loss.",
        _EPSILON,
        core.C,
    ),
    "sm2b": _section(
        "sm2b",
        "Fig. SM2(b): μ* as α grows",
        "The less sand is lost, the sooner μ* reaches 1, where control has nothing more to give. "
        "Markers are sized and coloured as in (a).",
        *(
            replace(_EPSILON, name=f"{n}-epsilon", label=n.capitalize(), default=e)
            for n, e in (("triangles", 0.02), ("circles", 0.05), ("squares", 0.1))
        ),
        core.C,
    ),
    "table": Section(
        "Table SM1: ψ and φ",
        "The published values beside ours. Our ε → 0 is ε = 10⁻⁹. The paper's simulation is its "
        "column nearest to the N chosen here; its φ₁₂ = 0.44389 is a misprint for 0.55489.",
        (Choice("case", "Case", "", "1", {str(i): case for i, case in enumerate(CASES, 1)}),),
        {},
        {
            "table-sm1": "One case of Table SM1",
            "differences": "The largest differences in each case",
        },
        simulates=True,
    ),
    "exact": _section(
        "exact",
        "Beyond the paper: the exact solution",
        "The largest miss over all twelve ψ and φ, against the paper's own simulations at N = 10⁷. "
        "The exact solution holds only without control.",
    ),
    "sm12": _section(
        "sm12",
        "Eq. (SM12): are neighbours independent?",
        "Each point is one way to fill a node's three neighbours. If they were independent, as the "
        "mechanistic model assumes, every point would lie on the zero line.",
        _EPSILON,
        simulates=True,
    ),
    "sm7": Section(
        "Sec. SM7: how small can area be?",
        "Fill every node fewer than n hops from the root, lose no grain, and drop one. On a tree, "
        "area stays above half the size; on the honeycomb its share falls to 0. The "
        "paper's honeycomb size, Eq. (SM17), is too low from n = 4: nodes with two neighbours "
        "nearer the root topple more often than it counts. The eased honeycomb starts those nodes "
        "one grain short.",
        (Whole("radius", "The radius", "Largest radius n", "Up to 12.", 8, 2, 12),),
        {"sm7": "Area over size against the radius"},
        {"confined": "Area and size by formula and by toppling"},
    ),
}


def fields_of(name: str) -> list[Field]:
    """A section's parameters under names that no other section has."""
    return [replace(p, name=f"{name}-{p.name}") for p in SECTIONS[name].parameters]


def own_values(name: str, values: Values) -> Values:
    """A section's values under their plain names, with the settings that all share."""
    own = {
        key.removeprefix(f"{name}-"): v for key, v in values.items() if key.startswith(f"{name}-")
    }
    return own | {key: values[key] for key in SHARED}


SHARED = by_name(replace(core.NODES.within(1000, 1e7), default=1_000_000), core.SEED)
SWITCHES = by_name(
    *(
        Choice(f"{name}-run", "Simulate", "", "off", {"off": "Off", "on": "On"})
        for name, s in SECTIONS.items()
        if s.simulates
    )
)
FIELDS = SHARED | by_name(*(field for name in SECTIONS for field in fields_of(name))) | SWITCHES
