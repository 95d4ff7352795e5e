"""Estimates and confidence intervals from independent runs."""

import math
from collections.abc import Sequence

import numpy as np

from optima.inputs import Floats
from optima.models.correlated_routing.exact import Queue
from optima.models.correlated_routing.runs import Totals
from optima.results import Output, Result, readable

MEMORIES = 150  # How many times a run must outlast a queue's memory for its averages to be nearly normal.
FEWEST_WAITS = 200  # Over all runs. Fewer are too skewed for an interval.


class Simulation(Result):
    """An estimate of each output. ``low`` and ``high`` hold the ends of its confidence interval, by the same names."""

    low: Result
    high: Result

    def __init__(self, title: str, outputs: Sequence[Output], low: Floats, middle: Floats, high: Floats) -> None:
        def named(values: Floats) -> dict[str, float]:
            return {output.name: value for output, value in zip(outputs, values.flat, strict=True)}

        super().__init__(title, outputs, named(middle))
        vars(self).update(
            low=Result("Lower ends", outputs, named(low)), high=Result("Upper ends", outputs, named(high))
        )

    def _rows(self) -> list[tuple[str, str, str]]:
        def shown(name: str) -> str:
            middle, low, high = (readable(getattr(result, name), 5) for result in (self, self.low, self.high))
            return middle if low == high else f"{middle} ({low} to {high})"

        return [(output.name, shown(output.name), output.unit) for output in self._outputs]


def intervals(totals: Totals, queues: Sequence[Queue], confidence: float) -> tuple[Floats, Floats, Floats]:
    """Lower ends, estimates and upper ends, with a row for each queue and a column for each measure."""
    from scipy.special import stdtrit

    runs = len(totals.served)
    with np.errstate(invalid="ignore"):  # A queue that no packet reached has no estimate of its delay.
        # The delay is a ratio of sums: a mean of each run's ratio would be biased, since busy runs serve more.
        delay = totals.waited.sum(0) / totals.served.sum(0)
        linearised = delay + (totals.waited - delay * totals.served) / totals.served.mean(0)
    values = np.stack([linearised, totals.queue_length, totals.utilisation], axis=-1)
    middle = values.mean(0)
    # Unlike a sum of squares, hypot neither overflows nor underflows in an extreme unit of time.
    margin = -stdtrit(runs - 1, (1 - confidence) / 2) * np.hypot.reduce(values - middle) / np.sqrt(runs * (runs - 1))
    for place, queue in enumerate(queues):
        # The averages of an overloaded queue grow with the run, and estimate nothing.
        if queue.overloaded or queue.load == 0:
            middle[place], margin[place] = queue.steady_state(), 0
    return np.maximum(middle - margin, 0), middle, np.minimum(middle + margin, [np.inf, np.inf, 1])


def customers_needed(queue: Queue, arrivals: float, customers: int, replications: int, warm_up: float) -> float:
    """Roughly how long a run must be for one queue. ``arrivals`` is the rate at which packets enter the network."""
    if queue.overloaded or queue.load == 0:
        return 0
    wait, service = queue.steady_state()[0], float(queue.service)
    # The relaxation time of reflected Brownian motion, which the work in a busy queue resembles.
    memory = 2 * (wait + service) / float(1 - queue.load) * arrivals
    if queue.share < 1:
        longest_burst = 1 / (1 - max(queue.stay, queue.stay_other)) / queue.flow
        memory = max(memory, float(longest_burst) * arrivals)
    # More runs narrow the interval, but leave whatever bias the warm-up has not removed.
    unbiased = 5 * replications * math.exp(-warm_up * customers / memory)
    waiting = float(queue.flow * queue.share) / arrivals * wait / (wait + service)
    needed = max(memory * max(MEMORIES, unbiased), FEWEST_WAITS / replications / max(waiting, 1e-300))
    # Late in so long a run, a very short service would be lost in the rounding of the clock.
    return needed if needed < 1e15 * service * arrivals else math.inf
