"""The map: where the risk is now, marked with the chosen card's action and with the plan."""

from dataclasses import dataclass

from btw_app.callbacks.background.risk_runs import countable, counting_by_node
from btw_app.callbacks.background.runs import LiveRun
from btw_app.callbacks.protocol.chosen_network import request_portrait
from btw_app.callbacks.protocol.reply import Reply
from btw_app.layouts.components.network_map import MapState, Mark, map_state, marks_only
from btw_app.layouts.pages.networks.text import excerpt_words
from btw_app.layouts.pages.what_if import cards
from btw_app.layouts.pages.what_if.change_review import ChangeReview
from btw_app.layouts.pages.what_if.marks import count_off_map, marks_of
from btw_app.layouts.pages.what_if.page import MAP
from btw_app.layouts.pages.what_if.recommendation import capitalised
from btw_core._arrays import Floats
from btw_core.advice.option import Option
from btw_core.advice.recommendation import Recommendation
from btw_core.measures.catastrophe import Catastrophe
from btw_core.networks.network import arcs_of
from btw_core.networks.portrait import Portrait
from btw_core.simulation.catastrophe_counts import part_in_catastrophes
from btw_core.simulation.result import SimulationResult
from btw_core.system import LEFT_ALONE

from .analysis import Analysis
from .network import node_names
from .views import network_title


@dataclass(frozen=True, eq=False)
class RiskMap:
    """`values` are the shown nodes' parts in cascades above `threshold`, once those are known."""

    portrait: Portrait
    values: Floats | None = None
    threshold: float | None = None


def request(reply: Reply, analysis: Analysis) -> RiskMap | None:
    """As much of the map as is ready. The rest is asked for."""
    services, network, visitor = analysis.services, analysis.network, analysis.request.visitor
    portrait = network and request_portrait(services, visitor, network.name)
    if network is None or not isinstance(portrait, Portrait):
        if network and portrait is None:
            _ask_again(reply, analysis)
        return None
    if not (feared := analysis.study and analysis.study.catastrophe):
        return RiskMap(portrait)
    epsilon, seed = analysis.asked.epsilon, analysis.asked.seed
    own = Catastrophe(feared.threshold, of=feared.of)
    run = counting_by_node(LiveRun(network.system, epsilon, LEFT_ALONE, seed, own))
    result = _result(reply, analysis, run)
    if (smaller := countable(run, result)) != run:
        run, result = smaller, _result(reply, analysis, smaller)
    if result is None:
        return RiskMap(portrait)

    def colours() -> RiskMap:
        parts = part_in_catastrophes(arcs_of(network.system.network), result)
        return RiskMap(portrait, parts[portrait.shown], run.catastrophe.threshold)

    found = services.tasks.request(f"{visitor} colours", colours, "colours", run, result.drops)
    if found is None:
        _ask_again(reply, analysis)
    return found if isinstance(found, RiskMap) else RiskMap(portrait)


def show(reply: Reply, analysis: Analysis, found: RiskMap | None) -> None:
    """Send whichever of the drawing, the colours and the marks the browser lacks."""
    own = analysis.request
    _show_names(reply, analysis, analysis.chosen)
    reply.flags["map"] = "none" if found is None else "grey" if found.values is None else "risk"
    if found is None:
        return
    marks, feared = _marks(analysis, analysis.chosen), analysis.study and analysis.study.catastrophe
    analysis.services.parts.draw_network(own, reply, MAP, analysis.network, lambda: found.portrait)
    pile = analysis.asked.epsilon, analysis.asked.seed, feared, analysis.framing
    has_new_marks = reply.needs_drawing(own, "marks", marks)
    if reply.needs_drawing(own, "colours", analysis.network, found.threshold, pile):
        reply.maps[MAP] = _state(analysis, found, marks)
    elif has_new_marks:
        reply.maps[MAP] = marks_only(found.portrait, marks)
    reply.texts[f"note-{MAP}"] = _caption(analysis, found, marks)


def for_print(reply: Reply, analysis: Analysis, found: RiskMap | None) -> dict[str, MapState]:
    """With the action advised, whichever card is chosen."""
    best = analysis.advice.best if analysis.advice else None
    _show_names(reply, analysis, best)
    if found is None:
        return {}
    marks = _marks(analysis, best, "Recommended")
    reply.texts[f"note-{MAP}"] = _caption(analysis, found, marks)
    return {MAP: _state(analysis, found, marks)}


def _ask_again(reply: Reply, analysis: Analysis) -> None:
    if reply.poll is None:
        reply.ask_again(150, analysis.services.tasks.waiting)


def _result(reply: Reply, analysis: Analysis, run: LiveRun) -> SimulationResult | None:
    """The run has a lease of its own, so that it shares the workers with the advice."""
    simulations, own = analysis.services.simulations, analysis.request
    drops = min(run.drops_at(0), analysis.services.config.most_drops)
    progress = simulations.peek(run, drops)
    if not (progress.is_done or analysis.run_state.stopped):
        (progress,) = simulations.request(f"{own.visitor} map", {run: drops}, start=own.resting)
        if progress.active:
            _ask_again(reply, analysis)
        reply.awaits_rest |= not own.resting
    return progress.result if progress.is_done else None


def _state(analysis: Analysis, found: RiskMap, marks: list[Mark]) -> MapState:
    title, about = (
        "Part in catastrophes" * (found.values is not None),
        capitalised(network_title(analysis)),
    )
    return map_state(found.portrait, found.values, title, marks, is_share=True, about=about)


def _marks(analysis: Analysis, option: Option | None, owner: str = "") -> list[Mark]:
    marks, plan, advice = [], analysis.plan, analysis.advice
    if advice and option and not (plan and plan.option is option):
        owner, review = owner or cards.short_title(advice, option), analysis.review(option.changes)
        marks += marks_of(owner, "gain", option.protection.nodes, review)
    if plan:
        nodes = plan.intervention.protection.nodes
        marks += marks_of(plan.name, plan.role, nodes, plan.review, is_own=True)
    return marks


def _caption(analysis: Analysis, found: RiskMap, marks: list[Mark]) -> str:
    framing, parts = analysis.framing, []
    if found.threshold is not None:
        feared = analysis.study and analysis.study.catastrophe
        is_smaller = feared and found.threshold != feared.threshold
        parts.append(
            f"The map's colour is each node's part in {framing.cascade}s over "
            f"{framing.sized(found.threshold)}, as things are"
            + (", since catastrophes themselves are too rare to map." if is_smaller else ".")
        )
    if found.portrait.is_excerpt:
        hidden = count_off_map(found.portrait, marks)
        left_out = f", which leaves out {hidden:,} of the marks" * bool(hidden)
        parts.append(f"{excerpt_words(found.portrait)}{left_out}.")
    return " ".join(parts)


def _show_names(reply: Reply, analysis: Analysis, option: Option | None) -> None:
    """Of the option's nodes and links, or else of those that the advice has tried."""
    nodes, links = analysis.nodes_of(option), analysis.links_of(option) or ChangeReview()
    names = node_names(analysis.services, analysis.network, nodes) if analysis.network else []
    advice = analysis.simulated
    advised = (advice.best, advice.safer) if advice and advice.confirmed else ()
    standing = "advised" if any(option and option.changes for option in advised) else "tried"
    reply.sheets["nodes"] = [["Order", "Node"], *([i, name] for i, name in enumerate(names, 1))]
    reply.tables["nodes"] = [list(map(str, row)) for row in reply.sheets["nodes"]]
    reply.sheets["links"] = [["action", "a", "b"], *map(list, links.rows)]
    reply.tables["links"] = [[f"Links {standing}"], *([words] for words in links.words)]
    reply.texts["title-nodes"] = _nodes_title(advice)


def _nodes_title(advice: Recommendation | None) -> str:
    """Protection is advised against only once it has been measured, and another action chosen."""
    if advice is None or not any(option.protection.nodes for option in advice.options):
        return "Protection has not been tried"
    if not advice.confirmed:
        return "The nodes being tried"
    if any(option and option.protection.nodes for option in (advice.best, advice.safer)):
        return "The nodes to protect"
    return "Protection is not advised" if advice.best else "The nodes that were tried"
