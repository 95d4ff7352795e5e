"""The best whole period, by branch and bound."""

from collections.abc import Callable, Iterable
from functools import cache
from heapq import heappop, heappush

Outcome = Callable[[int], tuple[float, float]]
Score = Callable[[float, float], float]


def best_period(stretches: Iterable[tuple[int, int]], outcome: Outcome, score: Score) -> int:
    """The period with the lowest ``score(cost, reliability)``. Ties go to the cheaper, then to the earlier.

    Within each stretch, given by its first and last period, neither cost nor reliability may fall. No
    period there can then beat the cost of the first with the reliability of the last, which is the bound.
    """
    outcome = cache(outcome)

    def bound(first: int, last: int) -> tuple[float, float, int, int]:
        cost, reliability = outcome(first)[0], outcome(last)[1]
        return score(cost, reliability), cost, first, last

    waiting = sorted(bound(first, last) for first, last in stretches if first <= last)  # A sorted list is a heap.
    while True:
        *_, first, last = heappop(waiting)
        if first == last:
            return first
        # The last stretch is very long, and its best period is usually near its start.
        middle = min((first + last) // 2, 2 * first)
        heappush(waiting, bound(first, middle))
        heappush(waiting, bound(middle + 1, last))
