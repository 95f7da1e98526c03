"""Guided steps. tests/browser/test_lessons.py checks each "notice" against the screen."""

import json
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode

from dash import html
from dash.development.base_component import Component

from .controls import Children, attributes

_LOOKS = "panel", "speed", "colour"
Edits = list[tuple[str, object]]


@dataclass(frozen=True)
class Lesson:
    """A page with its starting settings, and buttons that make edits to the real controls."""

    title: str
    route: str
    query: str
    predict: str
    instruction: str
    steps: dict[str, Edits]
    notice: str
    plays_out: bool = False  # A step takes time, so its page says when to show the notice.

    @property
    def chart(self) -> str:
        """The selector of what to look at."""
        panel = dict(parse_qsl(self.query)).get("panel")
        return {"watch": ".stage-0", "networks": ".panel-coupling"}.get(
            self.route, f".panel-{panel}"
        )

    @property
    def premise(self) -> str:
        """The query of the settings that its question takes for granted."""
        return urlencode([own for own in parse_qsl(self.query) if own[0] not in _LOOKS])


LESSONS = {
    "self-organisation": Lesson(
        "The pile organises itself",
        "watch",
        "start=empty&small-nodes=200&speed=400",
        "Grains drop at random. A node holds two; a third topples it onto its neighbours, and a "
        "few grains are lost on the way. How full will the pile get?",
        "Play from an empty pile until it pauses, then from a full one. Compare the mean loads.",
        {
            "From empty": [("start", "empty"), ("demonstrate", "")],
            "From full": [("start", "full"), ("demonstrate", "")],
        },
        "Both settle near 1.4 grains a node, though nobody set that number. More sand means larger "
        "cascades, which lose more sand.",
        plays_out=True,
    ),
    "cutoff": Lesson(
        "Power laws and the cutoff",
        "",
        "epsilon=0.05&panel=distribution",
        "Cascades thin out steadily with size, and far faster beyond the cutoff, though some pass "
        "it. If grains are lost ten times less often, how far does the cutoff move?",
        "Lower ε from 0.05 to 0.005.",
        {"Set ε = 0.005": [("epsilon", 0.005)]},
        "About seventy times further out. Below it the curve follows a slope of −3/2, a power "
        "law: a cascade 4 times as large is 8 times as rare, so there is no typical size.",
    ),
    "mean-size": Lesson(
        "Control and the mean",
        "",
        "mu=0.9&panel=distribution",
        "Nine drops in ten now start a cascade. If only one in ten did, what would happen to the "
        "mean number of topplings a drop?",
        "Lower μ to 0.1 and read the mean at the top right.",
        {"Set μ = 0.1": [("mu", 0.1)]},
        "It stays at 1/(3ε), in theory and simulation: every grain that enters must be lost again. "
        "The same topplings now come in rarer, far larger cascades.",
    ),
    "criticality": Lesson(
        "Suppression and criticality",
        "",
        "mu=0.75&panel=phase",
        "On the red line each toppling causes one more, so cascades have no limit. Does preventing "
        "cascades take the pile away from it?",
        "Drag μ towards 0 and follow the model's blue dot.",
        {"Set μ = 0.2": [("mu", 0.2)], "Set μ = 0.01": [("mu", 0.01)]},
        "The dot climbs almost onto the line. Each cascade prevented leaves full nodes beside full "
        "nodes, until one drop can set off thousands.",
    ),
    "optimum": Lesson(
        "The best μ",
        "",
        "mu=0.05&panel=cost",
        "A quiet drop earns 1, and cascades cost more than in proportion to their size. Is it best "
        "to have as few as possible? Which μ would you choose?",
        "Move to the best μ, then make big cascades hurt more.",
        {"Go to μ*": [("mu", "best")], "Set α = 1.6": [("alpha", 1.6)]},
        "The best μ lies between the extremes, and it rises with α: the more you fear big "
        "cascades, the more small ones you should allow.",
    ),
    "model-and-reality": Lesson(
        "How good is the model?",
        "",
        "epsilon=0.05&panel=table",
        "The mechanistic model assumes that a node's neighbours are independent. Will it match the "
        "simulation to within the ± errors?",
        "Compare the two difference columns, then move nearer to criticality.",
        {"Set ε = 0.01": [("epsilon", 0.01)]},
        "The model misses by over 0.03, many times the errors, while the exact solution is within "
        "0.002. More data cannot mend a wrong assumption.",
    ),
    "coupling": Lesson(
        "Two networks, joined",
        "networks",
        "family=coupled&nodes=4000&p=0&epsilon=0.01&of=size&threshold=1000&colour=region",
        "Two networks stand side by side, and over 1,000 topplings is a catastrophe. If links "
        "join them, does one side get safer or riskier? And both together?",
        "Link a share p of each side’s nodes to the other side. Follow the dotted line.",
        {"Set p = 0.075": [("p", 0.075)], "Set p = 0.5": [("p", 0.5)]},
        "A few links make a side about three times safer, as its neighbour takes some of the load. "
        "Many undo most of that, by letting cascades in. Both together only get riskier.",
    ),
    "game": Lesson(
        "Beat the controller",
        "watch",
        "mode=game",
        "You choose where each grain lands. Quiet drops earn points and large cascades cost many. "
        "Would you ever start a cascade on purpose?",
        "Play a round avoiding every cascade you can. Then take a new pile and try to do better.",
        {"Take a new pile": [("again", "")]},
        "Avoiding every cascade loses: the sand stays, and comes down all at once. Starting one on "
        "about a third of the drops does far better, and aiming at large clusters better still.",
        plays_out=True,
    ),
}


def link(name: str) -> str:
    """A lesson's own address, relative to the app's root."""
    return f"{LESSONS[name].route or '.'}?lesson={name}"


def first_link() -> str:
    """Where the lessons begin."""
    return link(next(iter(LESSONS)))


def card(name: str) -> Component:
    """Predict, try, notice. Trying waits for a prediction, and the answer for every step."""
    lesson, names = LESSONS[name], list(LESSONS)
    position = names.index(name)
    moves = [
        html.A(text, href=link(names[to]), className="button")
        for text, to in (("Previous", position - 1), ("Next", position + 1))
        if 0 <= to < len(names)
    ]
    close = html.Button("Close", className="button", **attributes(data_close_lesson="true"))
    steps = [
        html.Button(text, className="button primary", **attributes(data_edits=json.dumps(edits)))
        for text, edits in lesson.steps.items()
    ]
    predicted = html.Button(
        "We have predicted", className="button primary", **attributes(data_predicted="true")
    )
    head = [
        html.P(f"Lesson {position + 1} of {len(names)}", className="hint"),
        html.H2(lesson.title),
        html.Div([*moves, close], className="actions"),
    ]
    again: Children = ["Asked of the first settings. ", html.A("Start again", href=link(name))]
    question = [
        html.H3(["Predict", html.Span(again, className="hint")]),
        html.P(lesson.predict, className="question"),
        html.Div(predicted, className="actions"),
    ]
    parts = [
        html.Div(head),
        html.Div(question),
        html.Div(
            [html.H3("Try"), html.P(lesson.instruction), html.Div(steps, className="actions")],
            className="try",
        ),
        html.Details([html.Summary("Notice"), html.P(lesson.notice)]),
    ]
    return html.Section(
        parts,
        className="lesson",
        **attributes(
            data_lesson=name,
            data_chart=lesson.chart,
            data_premise=lesson.premise,
            data_plays_out=str(lesson.plays_out).lower(),
            aria_label="Lesson",
        ),
    )
