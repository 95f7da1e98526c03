import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from callbacks.turnstile import Turnstile


def test_turns_do_not_overlap_and_keep_their_order():
    turnstile, log = Turnstile(60), []

    def take(number):
        with turnstile.turn():
            log.append(number)
            threading.Event().wait(0.005)
            log.append(number)

    with ThreadPoolExecutor(6) as pool, turnstile.turn():
        for number in range(6):
            before = turnstile._last
            pool.submit(take, number)
            while turnstile._last is before:  # Until it has joined the queue.
                pass
        assert log == []
    assert log == sorted(2 * list(range(6)))


def test_a_slow_turn_does_not_hold_up_the_next():
    turnstile = Turnstile(0.01)

    def take():
        with turnstile.turn():
            return "served"

    with turnstile.turn(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(take).result(30) == "served"


def test_a_failure_ends_its_turn():
    turnstile = Turnstile(60)
    with pytest.raises(ZeroDivisionError), turnstile.turn():
        raise ZeroDivisionError
    assert all(event.is_set() for event in turnstile._last)
