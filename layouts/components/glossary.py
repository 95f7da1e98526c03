"""What each symbol means. assets/core/teaching.js shows an entry when its symbol is pointed at."""

from dash import html
from dash.development.base_component import Component

from btw_core import parameters as core

from .controls import attributes, typeset

_DECLARED = (
    core.EPSILON,
    core.MU,
    core.FORCE,
    core.INSPECT,
    core.C,
    core.ALPHA,
    core.M_OK,
    core.M_BAD,
    core.S_TIP,
    core.NODES,
)

SYMBOLS = {parameter.symbol: f"{parameter.label}. {parameter.help}" for parameter in _DECLARED} | {
    "μ*": "The best μ: the one with the lowest expected cost.",
    "ψ": "ψᵢ is the share of nodes that hold i grains, so ψ₂ is the share that are full.",
    "φ": "φᵢⱼ is the chance that a neighbour of a node holding i grains holds j. The higher φ₂₂, "
    "the further cascades spread.",
    "τ": "The slope of the power law: the chance of size s falls as s to the power −τ.",
    "γ": "How fast the share of nodes falls with their number of links. Lower means larger hubs.",
    "±": "One standard error: the truth is within twice this about 19 times in 20.",
}
WORDS = {
    "sandpile": "A model of a network under load. Grains are added one at a time, and a node that "
    "gets too many passes them on.",
    "node": "One part of a network, such as a substation. Links join it to its neighbours.",
    "degree": "A node's number of links. A hub is a node of high degree.",
    "regular": "Every node has the same degree. The paper's network is a random 3-regular one.",
    "full": "Holding one grain fewer than its degree, so that one more topples it.",
    "load": "The number of grains on a node.",
    "cascade": "All the topplings that follow one drop. A quiet drop starts none.",
    "wave": "The nodes that topple together, in one step of a cascade.",
    "duration": "The number of waves in a cascade.",
    "controller": "Whatever chooses where grains land. It suppresses cascades by avoiding full "
    "nodes, and triggers them by choosing full ones.",
    "cost": "What a drop loses on average. A quiet drop earns 1, so a cost below 0 is a gain.",
    "tipping point": "The size beyond which each toppling costs more.",
    "1-in-10,000 cascade": "The size that one drop in 10,000 exceeds.",
    "tail": "The chance of a cascade of at least a given size.",
    "power law": "A straight line on logarithmic axes. With slope −3/2, a cascade 4 times as large "
    "is 8 times as rare, at any size. A cost is a power law if it grows as a power of the size.",
    "stationary": "Settled: sand is lost as fast as it is dropped, and the averages stay put.",
    "attractor": "The stationary state that the pile moves to, wherever it starts.",
    "burn-in": "The first part of a simulation, left out because the pile has yet to settle.",
    "seed": "The number that fixes a simulation's random choices, so that it can be repeated.",
    "exact": "Solved without approximation, for no control. On an infinite random regular network "
    "that covers everything; on any other, the mean size and how often each node topples.",
    "mechanistic model": "The paper's main theory. It follows the sand on pairs of neighbours and "
    "ignores correlations further away, so it is a little off.",
    "intermediate model": "A simpler theory, in which a cascade branches like a family tree and "
    "no node topples twice.",
    "empirical model": "The intermediate model, with μ and φ₂₂ measured in a simulation.",
    "ansatz": "The simplest theory: it assumes a power law with a cutoff, and derives no more.",
    "simulated": "Measured by dropping grains on a finite network, and so given with an error.",
    "extrapolated": "Too rare to have been seen, and estimated from the trend of smaller cascades.",
    "scenario": "One named set of settings, to compare with others.",
    "ceiling": "The highest chance of a catastrophe that you will accept.",
    "horizon": "The number of drops over which the chance of a catastrophe is counted.",
    "drop": "One grain of sand, or load, added to one node.",
    "toppling": "A failure: a node over capacity sends one grain along each of its links.",
    "size": "The number of topplings that one drop sets off.",
    "area": "The number of different nodes that topple.",
    "cutoff": "The size beyond which cascades become exponentially rare. They do not stop there.",
    "critical": "Each toppling causes one more on average, so cascades have no typical size.",
    "aim": "How a controller picks the node that starts a cascade, from the K full nodes that it "
    "inspects. The paper's controller picks at random.",
    "rule": "A way of placing grains that replaces the paper's controller, such as trying two "
    "nodes and taking one with room. It can only be simulated.",
    "cluster": "Full nodes that are linked to one another, so that one toppling can spread to all.",
    "limit": "The lowest cost that any choice of where grains land can give. On a regular network "
    "no choice changes the mean size, so for a convex cost the best is to make all cascades equal.",
    "protected node": "A node that disposes of load: the grains that leave it are lost, all or a "
    "set share of them.",
    "the paper": "Noël, Brummitt and D'Souza, Controlling Self-Organizing Dynamics on Networks "
    "Using Models that Self-Organize (2013). SM marks a part of its supplement.",
    "capacity": "The most grains that a node can hold: one fewer than its degree.",
    "shed": "Sent away by a toppling node. A shed grain reaches a neighbour or is lost.",
    "convex": "Of a cost: each further toppling costs at least as much as the one before.",
    "correlated": "Not independent: one node's load says something about another's.",
    "tree-like": "Having almost no short loops, as a large random network does.",
    "phase diagram": "The chart of φ₂₂ against ε, which shows how near the pile is to critical.",
    "realised μ": "The share of drops that did start a cascade, which may miss the μ asked for.",
    "small-world": "A ring of near neighbours, with some links rewired to distant nodes.",
    "scale-free": "Having a few very large hubs, with degrees that follow a power law.",
    "honeycomb": "A flat lattice of hexagons, with three links at every node.",
    "risk map": "A network coloured by each node's part in catastrophes, how often it topples, or "
    "the mean size of the cascade that a drop on it causes.",
    "interval": "A range that holds the true value about 19 times in 20. A bound is one end of it.",
    "MATPOWER, pandapower": "Programs for power systems, whose grid files can be read here.",
    "Pin": "Copies Explore's settings to What if, as a scenario.",
    "Freeze": "Keeps Explore's curves as pale copies on fixed axes, to compare before and after.",
    "catastrophe": "A cascade larger than a threshold that you choose.",
}


def _alphabetical(entry: tuple[str, str]) -> str:
    return entry[0].casefold().removeprefix("the ")


def entries() -> Component:
    """The whole glossary as a list."""
    items = [
        html.Div([html.Dt(typeset(term)), html.Dd(meaning)], **attributes(data_term=term))
        for term, meaning in [*SYMBOLS.items(), *sorted(WORDS.items(), key=_alphabetical)]
    ]
    return html.Dl(items, className="glossary")
