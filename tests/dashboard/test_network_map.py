"""What the server sends to a map."""

import numpy as np

from btw_app.callbacks.protocol.reply import as_json
from btw_app.layouts.components.network_map import Mark, MarkKind, drawing, map_state, marks_only
from btw_core import generate_network
from btw_core.networks.portrait import portrait_of


def test_a_drawing_has_every_link_in_few_bytes():
    portrait = portrait_of(generate_network("scale-free", 1000))
    drawn = drawing(portrait)
    steps, seconds = np.reshape(drawn["links"], (-1, 2)).T
    assert {*zip(steps.cumsum(), seconds, strict=True)} == {*map(tuple, portrait.links)}
    assert len(as_json(drawn)) < 20 * portrait.nodes + 8 * portrait.edges


def test_marks_off_an_excerpt_are_left_out_and_need_no_colours_with_them():
    portrait = portrait_of(generate_network("square", 80_000))
    on, off = int(portrait.shown[0]), int(np.setdiff1d(np.arange(80_000), portrait.shown)[0])
    marks = [
        Mark(MarkKind.REMOVED, "ink", "Out", (on, off)),
        Mark(MarkKind.ADDED, "ink", "Added", links=[(on, off)]),
    ]
    state = marks_only(portrait, marks)
    assert [(mark["label"], mark["nodes"]) for mark in state["marks"]] == [("Out", [on])]
    assert len(as_json(state)) < 200


def test_values_that_are_all_alike_or_unknown_still_make_a_state():
    portrait = portrait_of(generate_network("regular", 50))
    assert map_state(portrait, np.full(50, 2.0))["colouring"]["span"] == (1, 3)
    assert map_state(portrait, np.full(50, np.nan))["colouring"]["span"] is None
