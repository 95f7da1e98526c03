"""The title, caption, plots and tables of each section of `/paper`."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Section:
    """A plot's element id is the section's name, and `tables` maps ids to descriptions."""

    title: str
    caption: str
    tables: dict[str, str] = field(default_factory=dict)
    has_plot: bool = True
    plot_description: str = ""  # If the title is not one.


RESULTS = {
    "fig1": Section(
        "Fig. 1: control reshapes the sizes",
        "Suppressing cascades lengthens the tail and triggering them shortens it. Solid lines are "
        "the mechanistic model, dashed lines the intermediate one.",
    ),
    "fig2": Section(
        "Fig. 2: the phase diagram",
        "Each μ has its attractor. All of them meet the critical line as ε → 0, and at any ε the "
        "pile nears that line as μ → 0. The dot is the intermediate model at these settings.",
    ),
    "fig3": Section(
        "Fig. 3: the best μ",
        "When cost grows faster than size, neither extreme is best. The curves are the "
        "mechanistic model's.",
    ),
    "fig4": Section(
        "Fig. 4: size minus area",
        "Topplings beyond each node's first, without control. On a finite network loops add a "
        "long tail that no tree-like theory has.",
    ),
    "sm1": Section(
        "Fig. SM1: the same with an ansatz",
        "Any power law with a cutoff that balances sand has such optima.",
    ),
    "sm2a": Section(
        "Fig. SM2(a): cost curves as α grows",
        "The ansatz's cost for α from 1 (bottom) to 2 (top) in steps of 0.05. Discs mark μ*, with "
        "an area that grows with the cost there: blue for a gain, orange for a loss.",
    ),
    "sm2b": Section(
        "Fig. SM2(b): μ* as α grows",
        "The less sand is lost, the sooner μ* reaches 1, where control has nothing more to give. "
        "Markers are sized and coloured as in (a).",
    ),
    "table": Section(
        "Table SM1: ψ and φ",
        "The published values beside ours. Our ε → 0 is ε = 10⁻⁹. The paper's simulation is its "
        "column nearest to the N chosen here; its φ₁₂ = 0.44389 is a misprint for 0.55489.",
        {
            "table-sm1": "One case of Table SM1",
            "differences": "The largest differences in each case",
        },
        has_plot=False,
    ),
    "exact": Section(
        "Beyond the paper: the exact solution",
        "The largest miss over all twelve ψ and φ, against the paper's own simulations at N = 10⁷. "
        "The exact solution holds only without control.",
    ),
    "sm12": Section(
        "Eq. (SM12): are neighbours independent?",
        "Each point is one way to fill a node's three neighbours. If they were independent, as the "
        "mechanistic model assumes, every point would lie on the zero line.",
    ),
    "sm7": Section(
        "Sec. SM7: how small can area be?",
        "Fill every node fewer than n hops from the root, lose no grain, and drop one. On a tree, "
        "area stays above half the size; on the honeycomb its share falls to 0. The "
        "paper's honeycomb size, Eq. (SM17), is too low from n = 4: nodes with two neighbours "
        "nearer the root topple more often than it counts. The eased honeycomb starts those nodes "
        "one grain short.",
        {"confined": "Area and size by formula and by toppling"},
        plot_description="Area over size against the radius",
    ),
    "aimed": Section(
        "Beyond the paper: aimed control",
        "Before each cascade the controller inspects K full nodes and picks one; K = 1 is the "
        "paper's control. Each point is the best of up to three μ, on at most 20,000 nodes. A "
        "hollow one is unreliable, or has cascades that span the network.",
    ),
}
OPEN_QUESTIONS = {
    "sight": Section(
        "How much must a controller see?",
        "The paper's controller sees every node. With a few choices, a drop looks at two or three "
        "random nodes and takes the first with room. A detour passes 60% of drops on a full node "
        "to a neighbour with room. Few sensors run the paper's rule on some nodes only. A patch "
        "takes all the load, and is filled and then set off by a drop on its centre.",
        plot_description="Cost against the number of nodes that a controller must see",
    ),
    "patches": Section(
        "Can area be confined?",
        "Every drop lands in one patch, which is filled and then set off by a drop on its "
        "centre. The mean "
        "size of a drop cannot change, so a lower area ÷ size means that the same topplings fall "
        "on fewer nodes. A patch of one node is the same as no control.",
        plot_description="Area over size against the size of the patch",
    ),
    "moves": Section(
        "What does moving grains buy?",
        "More control between cascades: drops land at random, but grains are moved first. In each "
        "move, of K random nodes the one in the largest cluster of full nodes gives a grain to the "
        "emptiest of K others. Bars are 95% intervals.",
        {"move-costs": "The tail and the cost as moves are added"},
        plot_description="The size of rare cascades against the grains moved before each drop",
    ),
}
SECTIONS = RESULTS | OPEN_QUESTIONS
