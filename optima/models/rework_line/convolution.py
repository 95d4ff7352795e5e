"""The convolution equations, solved for any continuous processing times.

Each time is moved onto a grid in the way that keeps its mean, and the line with those times is solved exactly.
So no probability is lost and no density is needed: one that jumps, or is infinite at zero, does no harm.
"""

import math

import numpy as np

from optima.errors import InputError
from optima.inputs import Floats
from optima.models.rework_line.line import Line, Time

FEWEST_PANELS, MOST_PANELS = 32, 2**19
MOST_PARTS = 10_000  # Leaves room for four grids, the coarsest with four panels to a part.
ROUNDOFF = 1e-11  # As a share of the horizon, from the division of series.
_TAIL = 2.0 ** -np.arange(5, 45)
_LANDMARKS = np.concatenate([[0], _TAIL, np.linspace(1 / 16, 15 / 16, 29), 1 - _TAIL, [1]])


def landmarks(time: Time, horizon: float) -> Floats:
    """Points within the horizon that crowd where the distribution changes fast, however narrow it is."""
    points = np.concatenate([time.quantile(_LANDMARKS), horizon * _TAIL])
    return np.asarray(points[(points > 0) & (points < horizon)])


def mean_survival(time: Time, marks: Floats, horizon: float, panels: int) -> Floats:
    """The mean of the survivor function on each panel, which is the survivor function of the time on the grid."""
    grid = np.linspace(0, horizon, panels + 1)
    edges = np.union1d(grid, marks)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    halves = np.diff(edges) / 2
    areas = time.survival(edges[:-1, None] + halves[:, None] * (1 + nodes)) @ weights * halves
    return np.asarray(np.add.reduceat(areas, np.searchsorted(edges, grid[:-1])) / np.diff(grid))


def parts_within(time: Time, horizon: float) -> float:
    """Roughly how many parts Machine I can finish. Too many for a grid or a simulation raise ``InputError``."""
    share = mean_survival(time, landmarks(time, horizon), horizon, 1)[0]
    if not share * MOST_PARTS >= 1:
        raise InputError(f"horizon must span at most {MOST_PARTS:,} mean processing times here, got {horizon:g}")
    return float(1 / share)


def _renew(forcing: Floats, kernel: Floats) -> Floats:
    """The x for which x = forcing + kernel * x, by dividing power series with the fast Fourier transform."""
    count = len(forcing)
    # Damping keeps late terms from wrapping round onto early ones.
    damping = 1e-13 ** (np.arange(count) / (4 * count))
    top, bottom = (np.fft.rfft(series * damping, 4 * count) for series in (forcing, kernel))
    return np.asarray(np.fft.irfft(top / (1 - bottom))[:count] / damping)


def _masses(cdf: Floats) -> Floats:
    return np.diff(cdf, prepend=0)


def on_grid(line: Line, survivals: list[Floats]) -> Floats:
    """Each measure as a share of the horizon, from the survivor functions on the grid, Machine I's first."""
    made, reworking, p = 1 - survivals[0], np.array(survivals[1:]), line.p_rework
    if not line.any_part:
        # Other parts pass freely, so the same equations hold for the time to the next part that needs rework.
        made, p = _renew(p * made, (1 - p) * _masses(made)), 1
    by_type = p * line.shares[:, None] * reworking
    busy = by_type.sum(axis=0)
    # A cycle runs from one release of a part to the next, and ends when both machines have finished.
    releases = _renew(made, _masses(made * (1 - busy)))
    first_cycle = np.array([1, 0, 0, 1] + [0] * len(by_type)) * np.mean(1 - made)
    later_cycle = np.array([1 - made, made * busy, busy, (1 - made) * (1 - busy), *by_type])
    return np.asarray(first_cycle + later_cycle @ releases[::-1] / len(made))


def durations(line: Line, horizon: float, tolerance: float) -> tuple[Floats, float]:
    """The measures and their estimated error. The step is halved until that is within ``tolerance * horizon``."""
    times = [(time, landmarks(time, horizon)) for time in (line.machine, *line.reworks)]
    panels = max(FEWEST_PANELS, 2 ** math.ceil(math.log2(4 * parts_within(line.machine, horizon))))
    shares, error = [], math.inf
    while panels <= MOST_PANELS and error > tolerance:
        shares.append(on_grid(line, [mean_survival(*time, horizon, panels) for time in times]))
        panels *= 2
        if len(shares) >= 4:
            # Richardson's rule removes the error in the square of the step. Two changes are
            # heeded, since with a kink between grid points one of them can be small by chance.
            improved = shares[-3:] + np.diff(shares[-4:], axis=0) / 3
            earlier, last = np.abs(np.diff(improved, axis=0)).max(axis=1)
            error = max(earlier / 2, 2 * last, ROUNDOFF)
    return horizon * improved[-1].clip(0, 1), horizon * error
