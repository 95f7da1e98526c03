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
    "drop": "One grain of sand, or load, added to one node.",
    "toppling": "A failure: a node over capacity sends one grain along each of its links.",
    "size": "The number of topplings that one drop sets off.",
    "area": "The number of different nodes that topple.",
    "cutoff": "The size beyond which cascades become exponentially rare.",
    "critical": "Each toppling causes one more on average, so cascades have no typical size.",
    "aim": "How a controller picks the node that starts a cascade, from the K full nodes that it "
    "inspects. The paper's controller picks at random.",
    "cluster": "Full nodes that are linked to one another, so that one toppling can spread to all.",
    "limit": "The lowest cost that any choice of where grains land can give. On a regular network "
    "no choice changes the mean size, so for a convex cost the best is to make all cascades equal.",
    "protected node": "A node that sheds load: the grains that leave it are lost, all or a set "
    "share of them, and not passed on.",
    "catastrophe": "A cascade larger than a threshold that you choose.",
}


def entries() -> Component:
    """The whole glossary as a list."""
    items = [
        html.Div([html.Dt(typeset(term)), html.Dd(meaning)], **attributes(data_term=term))
        for term, meaning in (WORDS | SYMBOLS).items()
    ]
    return html.Dl(items, className="glossary")
