import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from btw_app.callbacks.server.request_queue import RequestQueue


def test_turns_do_not_overlap_and_keep_their_order():
    queue, log = RequestQueue(60), []

    def take(number):
        with queue.turn():
            log.append(number)
            threading.Event().wait(0.005)
            log.append(number)

    with ThreadPoolExecutor(6) as pool, queue.turn():
        for number in range(6):
            before = queue._last
            pool.submit(take, number)
            while queue._last is before:  # Until it has joined the queue.
                pass
        assert log == []
    assert log == sorted(2 * list(range(6)))


def test_a_slow_turn_does_not_hold_up_the_next():
    queue = RequestQueue(0.01)

    def take():
        with queue.turn():
            return "served"

    with queue.turn(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(take).result(30) == "served"


def test_a_failure_ends_its_turn():
    queue = RequestQueue(60)
    with pytest.raises(ZeroDivisionError), queue.turn():
        raise ZeroDivisionError
    assert all(event.is_set() for event in queue._last)


@pytest.mark.parametrize(("visitors", "is_swamped"), [("aaaaa", False), ("abcde", True)])
def test_only_a_crowd_can_swamp_the_server(visitors, is_swamped, monkeypatch):
    queue = RequestQueue()
    for visitor in visitors:
        with queue.turn(visitor):
            pass
    assert not queue.is_swamped
    monkeypatch.setattr(RequestQueue, "load", 0.95)
    assert queue.is_swamped == is_swamped
