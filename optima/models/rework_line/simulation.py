"""The line simulated part by part from its rules, with all replications side by side."""

import numpy as np

from optima.inputs import Floats
from optima.models.rework_line.line import Line

FEWEST_RUNS = 20  # If a duration comes mostly from fewer runs than this, its mean is too skewed for a standard error.


def replicate(line: Line, horizon: float, count: int, generator: np.random.Generator) -> Floats:
    """The measures of ``count`` independent runs, a column for each."""
    clock, rework_free, busy, blocked, idle = np.zeros((5, count))
    by_type = np.zeros((len(line.reworks), count))
    limits = line.p_rework * np.cumsum(line.shares)

    def within(start: Floats, end: Floats) -> Floats:
        return np.asarray(np.minimum(end, horizon) - np.minimum(start, horizon))

    while (clock < horizon).any():
        finished = clock + line.machine.draw(count, generator)
        kinds = np.searchsorted(limits, generator.random(count), side="right")
        waits = line.any_part | (kinds < len(limits))
        released = np.where(waits, np.maximum(finished, rework_free), finished)
        busy += within(clock, finished)
        blocked += within(finished, released)
        for kind, time in enumerate(line.reworks):
            runs = np.flatnonzero(kinds == kind)
            idle[runs] += within(rework_free[runs], released[runs])
            rework_free[runs] = released[runs] + time.draw(len(runs), generator)
            by_type[kind, runs] += within(released[runs], rework_free[runs])
        clock = released
    idle += np.maximum(horizon - rework_free, 0)
    return np.array([busy, blocked, by_type.sum(axis=0), idle, *by_type])


def runs_needed(line: Line, horizon: float, occurs: np.ndarray, most: int) -> int:
    """The runs needed to see the rarest of the measures that occur, from pilot runs of up to ``most``.

    The pilots have a stream of their own. To judge the runs by themselves would keep those that saw too much.
    """
    for count in np.unique(np.minimum(200 * 5 ** np.arange(7), most)):
        shares = replicate(line, horizon, count, np.random.default_rng(2**53))[occurs] / horizon
        # How many runs of equal duration, with none in the rest, would be as skewed. A long tail makes them few.
        seen = max(1, np.min((shares**2).sum(axis=1) ** 3 / ((shares**3).sum(axis=1) ** 2).clip(1e-300)))
        if seen >= 4 * FEWEST_RUNS:
            break
    return int(np.ceil(FEWEST_RUNS * count / seen))
