import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import make_dataclass

import numpy as np
import pytest
from flask import Flask

from btw_app.callbacks.cache.store import Store, key_of
from btw_core import Control
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network
from btw_core.system import System


@pytest.fixture
def store():
    return Store(Flask(__name__), megabytes=0.021)


def test_simultaneous_requests_compute_once(store):
    calls = []

    def slow_square(value):
        calls.append(value)
        time.sleep(0.05)
        return value**2

    with ThreadPoolExecutor(30) as pool:
        assert set(pool.map(lambda _: store.call(slow_square, 7), range(30))) == {49}
    assert store.call(slow_square, 7) == 49
    assert calls == [7]


def test_a_failure_is_not_remembered(store):
    answers = iter([0, 2])

    def invert():
        return 1 / next(answers)

    with pytest.raises(ZeroDivisionError):
        store.call(invert)
    assert store.call(invert) == 0.5


def test_the_cache_is_bounded_and_keeps_recent_entries(store):
    for index in range(200):
        store.set(str(index), bytes(1000))
    kept = [index for index in range(200) if store.get(str(index)) is not None]
    assert kept == list(range(180, 200))
    assert not store.set("huge", bytes(30_000))
    assert store.has("180")


def test_equal_settings_have_one_key():
    assert key_of(Control(mu=1)) == key_of(Control(mu=1.0)) != key_of(Control(force=1))


def test_a_key_sees_the_whole_content():
    long, changed = np.zeros(5000), np.zeros(5000)
    changed[2500] = 1  # `repr` would leave the middle out.
    assert key_of(long) == key_of(long.copy()) != key_of(changed)
    assert len({key_of(value) for value in (None, math.inf, math.nan, "", 0)}) == 5
    with pytest.raises(TypeError, match="cannot be part of a key"):
        key_of(object())


def test_systems_are_equal_when_their_links_and_names_are():
    path, star = [(0, 1), (1, 2), (2, 3)], [(0, 1), (0, 2), (0, 3)]
    first, again, other = (System.of(Graph.from_edges(links)) for links in (path, path, star))
    named = System.of(Network(Graph.from_edges(path), names=list("abcd")))
    assert len({first, again, other, named}) == 3
    assert len({key_of(system) for system in (first, again, other, named)}) == 3


def test_values_of_different_kinds_with_equal_fields_have_different_keys():
    first, second = (make_dataclass(name, ["size"], frozen=True) for name in ("First", "Second"))
    assert key_of(first(1)) == key_of(first(1)) != key_of(second(1))
