"""How printed values are compared with random runs: cell by cell, and within a row."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.special import boxcox, stdtr

from optima.checking.kit import Floats, Random
from optima.models.correlated_routing import CorrelatedRouting
from optima.papers.kumar2009.published import RUNS, runs, steady_state

HALF_DIGIT = 0.0005
Values = Mapping[str, Any]  # By column: a number, or an array with one for each run.


@dataclass(frozen=True, eq=False)
class Spread:
    """One cell's values in independent runs, compared on a scale where they are nearly normal.

    That takes a hundred runs, where counting tails at a level of 0.05/450 would take tens of thousands.
    """

    sample: Floats
    load: float
    is_utilisation: bool

    def scaled(self, values: Any) -> Any:
        """The scale depends on the load, never on a printed value."""
        if self.is_utilisation and self.load >= 1:
            return np.cbrt(np.maximum(1 - values, 0))  # Idle time is like a gamma variable.
        if self.is_utilisation or not 0 < self.load <= 1:
            return values  # An overloaded queue's wait is a drift plus normal noise.
        # Waits lean to the right. Below a load of 1 they do so more than a log undoes.
        return boxcox(np.maximum(values, 0), -1 / 3 if self.load < 1 else 0)

    @cached_property
    def _moments(self) -> tuple[float, float]:
        sample = self.scaled(self.sample)
        # A queue that gets nothing has no spread.
        return float(sample.mean()), max(float(sample.std(ddof=1)) * (1 + 1 / sample.size) ** 0.5, 1e-12)

    def score(self, printed: float) -> float:
        """Standard deviations from the mean to the nearest value that rounds to the printed one."""
        mean, deviation = self._moments
        low, high = sorted(self.scaled(printed + np.array([-HALF_DIGIT, HALF_DIGIT])))
        return float(min(max(mean, low), high) - mean) / deviation

    def p_value(self, printed: float) -> float:
        """Two-sided, from Student's t, which allows for the error in the two moments."""
        return float(2 * stdtr(self.sample.size - 1, -abs(self.score(printed))))


def spreads(model: CorrelatedRouting, sample: Values) -> dict[str, Spread]:
    loads = [float(queue.load) for queue in model.queues(allow_overload=True)]
    return {column: Spread(values, loads[int(column[1]) - 1], column[0] == "U") for column, values in sample.items()}


def shown(value: float) -> float | str:
    return value if np.isfinite(value) else "∞"


@cache
def random_row(model: CorrelatedRouting, time: float, *, over_all_packets: bool = False) -> dict[str, Random]:
    """What one run of this length gives for each column: its steady state, and the test of a printed value."""
    exact = steady_state(model, over_all_packets=over_all_packets)
    found = spreads(model, runs(model, time, over_all_packets=over_all_packets))
    return {
        column: Random(shown(exact[column]), spread.p_value, f"{RUNS} runs of {time:,.0f} time units")
        for column, spread in found.items()
    }


def flow_gap(model: CorrelatedRouting, values: Values) -> Any:
    """The flow through queues 2 and 3, less the router's. A server's flow is utilisation over service time."""
    onward = values["U2"] / model.mean_service_2 + values["U3"] / model.mean_service_3
    return onward - values["U1"] / model.mean_service_1


def little_gap(values: Values, queue: str) -> Any:
    """How far a queue's delay over length lies outside those of the other two, as a share, beyond rounding.

    If delay is averaged over all packets, each is the run's time over their number, by Little's law.
    Only the packets still waiting at the end set the three apart.
    """

    def ratio(number: str, way: int) -> Any:
        return (values[f"W{number}"] + way * HALF_DIGIT) / (values[f"L{number}"] - way * HALF_DIGIT)

    others = "123".replace(queue, "")
    above = ratio(queue, -1) / np.maximum(*(ratio(other, 1) for other in others)) - 1
    below = ratio(queue, 1) / np.minimum(*(ratio(other, -1) for other in others)) - 1
    return np.maximum(above, 0) + np.minimum(below, 0)
