"""Run two tasks on two threads, balanced for cores that may differ in speed."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

# A task: it takes a budget of work and returns the unused part, positive only if it has finished.
Step = Callable[[int], int]

_PIECES = 16


class ThreadPair:
    """The caller's thread and one worker thread, which draw on a shared budget of work."""

    def __init__(self) -> None:
        self._helper, self._helper_is_faster = ThreadPoolExecutor(1), False

    def run(self, behind: Step, ahead: Step, work: int) -> int:
        """Spend about twice `work` on the two tasks together, and return half of what is unused.

        The task that is `behind` gets the thread that did more last time, so both end together.
        """
        spent, piece = [0, 0], work // _PIECES + 1

        def spend(thread: int, step: Step) -> None:
            spare = 0
            while spare <= 0 and sum(spent) < 2 * work:
                spare = step(piece)
                spent[thread] += piece - spare

        own, other = (ahead, behind) if self._helper_is_faster else (behind, ahead)
        helped = self._helper.submit(spend, 1, other)
        try:
            spend(0, own)
        finally:  # Even on Ctrl-C, so that the worker has stopped when this returns.
            helped.result()
        self._helper_is_faster = spent[1] > spent[0]
        return work - (sum(spent) + 1) // 2
