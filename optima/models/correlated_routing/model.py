"""The network's inputs and outputs, and the two ways from one to the other."""

from concurrent.futures import Executor
from fractions import Fraction
from numbers import Integral
from typing import Any

import sympy as sp

from optima import InputError, Model, NoOptimumError, NotSolvedError, Output, Result
from optima.inputs import Choice, Input, Number
from optima.models.correlated_routing.exact import Queue
from optima.models.correlated_routing.runs import Plan, Simulation, Totals, customers_needed, intervals, replicate

MEASURES = (
    ("delay", "W", "time", "Mean wait before service in queue {}"),
    ("queue_length", "L", "packets", "Mean number waiting in queue {}"),
    ("utilisation", "rho", "share", "Share of time that server {} is busy"),
)
# The packets in a run: by default, at most by default (some seconds in all), and at most.
USUAL, PATIENCE, LONGEST = 100_000, 5_000_000, 10**12
_OPTIONS: dict[str, Input[Any]] = {
    "customers": Number(0, "", "", "", at_least=1, at_most=LONGEST, whole=True),
    "replications": Number(0, "", "", "", at_least=2, at_most=1e6, whole=True),
    "warm_up": Number(0, "", "", "", at_least=0, at_most=100),
    "confidence": Number(0, "", "", "", above=0, below=1),
    "allow_overload": Choice((False, True), ""),
    "short_run": Choice((False, True), ""),
}


def _checked(**options: Any) -> list[Any]:
    return [_OPTIONS[name].called(name).validate(value) for name, value in options.items()]


class CorrelatedRouting(Model):
    """A router (queue 1) sends each packet on to queue 2 or 3, with chances that depend on its last choice.

    Arrivals are Poisson and services exponential. A router that never switches sends everything to
    queue 2, and a queue that gets nothing has a delay of 0.

    >>> round(CorrelatedRouting().solve().delay_2, 5)
    3.48242
    >>> estimate = CorrelatedRouting().simulate(customers=20_000, replications=10, seed=1)
    >>> estimate.low.delay_2 < 3.48242 < estimate.high.delay_2
    True
    """

    mean_interarrival = Number(2.5, r"\lambda^{-1}", "time", "Mean time between arrivals at the router", above=0)
    mean_service_1 = Number(1.3, r"\mu_1^{-1}", "time", "Mean service time at the router", at_least=0)
    mean_service_2 = Number(2.5, r"\mu_2^{-1}", "time", "Mean service time in queue 2", at_least=0)
    mean_service_3 = Number(2.6, r"\mu_3^{-1}", "time", "Mean service time in queue 3", at_least=0)
    stay_2 = Number(0.7, "p_1", "probability", "Chance of queue 2 after queue 2", at_least=0, at_most=1)
    stay_3 = Number(0.7, "p_2", "probability", "Chance of queue 3 after queue 3", at_least=0, at_most=1)

    outputs = tuple(
        Output(f"{name}_{queue}", sp.Symbol(f"{symbol}_{queue}"), unit, meaning.format(queue))
        for queue in (1, 2, 3)
        for name, symbol, unit, meaning in MEASURES
    )

    def solve(self, *, allow_overload: bool = False) -> Result:
        """The exact steady state.

        A queue with a load of 1 or more has none, which raises ``NoOptimumError``. With ``allow_overload``
        its delay and length are infinite, and the other queues are solved.
        """
        queues = self.queues(allow_overload=allow_overload)
        values = [value for queue in queues for value in queue.steady_state()]
        return self._result(**{output.name: value for output, value in zip(self.outputs, values, strict=True)})

    def simulate(
        self,
        customers: int | None = None,
        replications: int = 20,
        seed: int = 0,
        executor: Executor | None = None,
        *,
        warm_up: float = 0.1,
        confidence: float = 0.95,
        allow_overload: bool = False,
        short_run: bool = False,
    ) -> Simulation:
        """Estimate the steady state from independent runs, with Student's t intervals in ``low`` and ``high``.

        Each run starts empty and is watched for the time in which ``customers`` packets arrive on average,
        after a warm-up of ``warm_up`` times that. Memory does not grow with ``customers``. ``executor``
        spreads the runs without changing any result. Overload is treated as in ``solve()``.

        A load near 0 or 1, or a router that seldom switches, needs long runs. So ``customers`` is by default
        100,000, or as many as are needed, up to 5,000,000. Runs that would be too short raise ``NotSolvedError``,
        which gives the length needed. ``short_run`` makes them all the same, to study short runs: their estimates
        and intervals may be far from the steady state.
        """
        length, replications, warm_up, confidence, short_run = _checked(
            customers=USUAL if customers is None else customers,
            replications=replications,
            warm_up=warm_up,
            confidence=confidence,
            short_run=short_run,
        )
        queues = self.queues(allow_overload=allow_overload)
        needs = [customers_needed(queue, float(queues[0].flow), length, replications, warm_up) for queue in queues]
        if length < max(needs) and not short_run:
            enough, place = float(f"{1.1 * max(needs):.2g}"), needs.index(max(needs))
            if customers is not None or enough > PATIENCE:
                advice = f"or customers={enough:_.0f}" if enough <= LONGEST else "since no run can be long enough"
                raise NotSolvedError(
                    f"runs of {length:,} packets are too short for queue {place + 1}, whose load is "
                    f"{float(queues[place].load):.6g}: use solve() for exact values, {advice} "
                    "(short_run=True allows short runs, whose estimates may be far out)"
                )
            length = int(enough)
        totals = self.runs(length, replications, seed, executor, warm_up=warm_up)
        title = f"{replications:,} runs of {length:,} packets, with {100 * confidence:g}% confidence intervals"
        return Simulation(title, self.outputs, *intervals(totals, queues, confidence))

    def runs(
        self, customers: int, replications: int, seed: int = 0, executor: Executor | None = None, *, warm_up: float = 0
    ) -> Totals:
        """What each run of ``simulate()`` saw, at any load. By default a run is watched from its empty start."""
        customers, replications, warm_up = _checked(customers=customers, replications=replications, warm_up=warm_up)
        if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
            raise InputError(f"seed must be a whole number at least 0, got {seed!r}")
        if executor is not None and not hasattr(executor, "shutdown"):
            raise InputError(f"executor must be a concurrent.futures executor, got {type(executor).__name__}")
        queues = self.queues(allow_overload=True)
        services = tuple(float(queue.service) / self.mean_interarrival for queue in queues)
        watched = warm_up * customers, (1 + warm_up) * customers
        plan = Plan(services, self.stay_2, self.stay_3, float(queues[1].share), *watched, int(seed))
        return replicate(plan, replications, self.mean_interarrival, executor)

    def queues(self, *, allow_overload: bool = False) -> tuple[Queue, ...]:
        """The three queues, each with its exact ``load`` and ``share``. Overload is treated as in ``solve()``."""
        (allow_overload,) = _checked(allow_overload=allow_overload)
        # The inputs as they were written: 1.3 is 13/10.
        gap, first, second, third, stay_2, stay_3 = (Fraction(repr(value)) for value in self.inputs.values())
        flow = 1 / max(gap, first)  # An overloaded router is never idle, so it sends at its own rate.
        queues = (
            Queue(1 / gap, first, Fraction(1), Fraction(0)),
            Queue(flow, second, stay_2, stay_3),
            Queue(flow, third, Fraction(0) if stay_2 == 1 else stay_3, stay_2),
        )
        faults = [
            f"queue {number} has a load of {float(min(queue.load, Fraction(1e300))):.6g}, "
            f"so mean_service_{number} must be below {float(queue.service / queue.load):.6g}"
            for number, queue in enumerate(queues, 1)
            if queue.overloaded
        ]
        if faults and not allow_overload:
            raise NoOptimumError(f"no steady state: {'; '.join(faults)} (allow_overload=True solves the other queues)")
        return queues
