"""Two lines of work on two cores that may differ in speed, as shared and hybrid ones do."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

# Takes an amount of work and returns what is left of it, which is above 0 only once it is finished.
Step = Callable[[int], int]

_PIECES = 16


class ThreadPair:
    """The caller's thread and a helper. Neither waits for the other while there is work left."""

    def __init__(self) -> None:
        self._helper, self._helper_is_faster = ThreadPoolExecutor(1), False

    def run(self, behind: Step, ahead: Step, work: int) -> int:
        """Spend about twice `work`, and return half of what is left.

        The line that is `behind` gets the thread that did more last time, so both end together.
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
        finally:  # Even on Ctrl-C, so that nothing changes behind the caller's back.
            helped.result()
        self._helper_is_faster = spent[1] > spent[0]
        return work - (sum(spent) + 1) // 2
