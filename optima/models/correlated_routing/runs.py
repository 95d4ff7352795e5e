"""Independent runs of the network from empty, and the estimates and confidence intervals that they give.

A run takes a block of packets at a time, with no loop over packets.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from optima.inputs import Floats
from optima.models.correlated_routing.exact import Queue
from optima.results import Output, Result, readable

BLOCK = 8192  # Packets held at once. It bounds the memory, and keeps the arrays in the processor's cache.
TASK = 250_000  # Packets in one task of an executor: enough to outweigh the cost of sending it.
_PLACES = np.arange(1, BLOCK + 1, dtype=np.int32)
_TWICE, _ODD = 2 * _PLACES, _PLACES % 2 == 1

MEMORIES = 150  # How many times a run must outlast a queue's memory for its averages to be nearly normal.
FEWEST_WAITS = 200  # Over all runs. Fewer are too skewed for an interval.


class Totals(NamedTuple):
    """What was seen while a run was watched, with a row for each run and a column for each queue."""

    served: Floats  # Packets whose service began.
    waited: Floats  # The sum of their waits.
    queue_length: Floats  # Time averages, these two.
    utilisation: Floats


class Plan(NamedTuple):
    """All that a worker needs. Time is in mean interarrival times, and a run is watched from ``start`` to ``end``."""

    services: tuple[float, ...]
    stay_2: float
    stay_3: float
    share_2: float
    start: float
    end: float
    seed: int


def route(draws: Floats, last_to_2: bool, stay_2: float, stay_3: float) -> np.ndarray:
    """Whether each packet goes to queue 2: it does if its draw is below the chance given by the packet before.

    A draw below both chances, or above both, settles the choice whatever came before. Any other repeats
    the last choice or, if the router tends to alternate, reverses it. So each choice follows from the
    latest settled one, which a running maximum finds.
    """
    low, high = sorted((stay_2, 1 - stay_3))
    reversed_ = _ODD[: draws.size] & (stay_2 < 1 - stay_3)
    to_2 = draws < low
    marks = (_TWICE[: draws.size] + (to_2 ^ reversed_)) * (to_2 | (draws >= high))
    marks[0] = max(marks[0], int(last_to_2))
    return np.asarray((np.maximum.accumulate(marks) & 1).astype(bool) ^ reversed_)


class Server:
    """A first-come, first-served queue that keeps its totals from one block to the next."""

    def __init__(self, start: float, end: float) -> None:
        self.start, self.end = start, end
        self.free = 0.0
        self.totals = np.zeros(len(Totals._fields))

    def serve(self, arrive: Floats, service: Floats) -> Floats:
        """The times at which these packets leave."""
        if not arrive.size:
            return arrive
        # Lindley's recursion, unrolled: a wait is how far arrival time less earlier work lies below its record.
        slack = arrive.copy()
        slack[1:] -= service[:-1].cumsum()
        first, slack[0] = slack[0], max(slack[0], self.free)
        wait = np.fmax.accumulate(slack)
        slack[0] = first
        wait -= slack
        begin = arrive + wait
        leave = begin + service
        self.free = leave[-1]

        if self.start <= arrive[0] and leave[-1] <= self.end:
            waited = wait.sum()
            self.totals += arrive.size, waited, waited, service.sum()
        else:
            watched = wait[slice(*begin.searchsorted((self.start, self.end)))]
            arrived, begun, left = (times.clip(self.start, self.end) for times in (arrive, begin, leave))
            self.totals += watched.size, watched.sum(), (begun - arrived).sum(), (left - begun).sum()
        return leave


def _run(plan: Plan, number: int) -> Floats:
    # A stream for each run, so that no result depends on how the runs are shared out.
    random = np.random.default_rng(np.random.SeedSequence(plan.seed, spawn_key=(number,)))
    router, second, third = servers = [Server(plan.start, plan.end) for _ in plan.services]
    clock, last_to_2 = 0.0, random.random() < plan.share_2
    while (left := plan.end - clock) > 0:
        size = int(min(BLOCK, left + 3 * left**0.5 + 1))
        gaps, at_router, onward = random.standard_exponential((3, size))
        gaps[0] += clock
        arrive = gaps.cumsum()
        routed = router.serve(arrive, at_router * plan.services[0])
        to_2 = route(random.random(size), last_to_2, plan.stay_2, plan.stay_3)
        count = np.count_nonzero(to_2)
        second.serve(routed.compress(to_2), onward[:count] * plan.services[1])
        third.serve(routed.compress(~to_2), onward[count:] * plan.services[2])
        clock, last_to_2 = arrive[-1], to_2[-1]
    return np.array([server.totals for server in servers])


def _several(plan: Plan, numbers: range) -> Floats:
    return np.array([_run(plan, number) for number in numbers])


def replicate(plan: Plan, replications: int, time_unit: float, executor: Executor | None = None) -> Totals:
    """The totals of independent runs. ``time_unit`` is the mean interarrival time."""
    from optima.batch import in_order

    size = max(1, int(TASK / max(plan.end, BLOCK)))
    tasks = (range(at, min(at + size, replications)) for at in range(0, replications, size))
    parts = in_order(partial(_several, plan), tasks, executor)
    served, waited, queued, busy = np.concatenate(list(parts)).transpose(2, 0, 1)
    span = plan.end - plan.start
    return Totals(served, waited * time_unit, queued / span, busy / span)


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
