"""Local maxima of a function that is known only by its values, from many starting points at once.

A point lies along the last axis of an array. Each method moves ``points`` and their ``gains`` in place.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from optima.inputs import Floats
from optima.solving.search.candidates import Mask, Rows, highest

INFEASIBLE = -1e150  # A gain below this only says how far a point is from being feasible.
HOPELESS = 1e-3
GENERATIONS, NEWTON_STEPS, STEP = 400, 12, 1e-3


def evolve(
    gain: Callable[..., Floats], points: Floats, gains: Floats, spread: Floats, box: Any, owners: Rows, tolerance: float
) -> Mask:
    """An elitist evolution strategy that adapts its covariance, and so can follow a kink, a jump or a constraint.

    ``gain`` takes trial points and the start that each belongs to. A start is given up once it cannot catch the best
    with the same owner. The result says which have settled, to within the share ``tolerance``.
    """
    random, free = np.random.default_rng(0), np.count_nonzero(spread.any(axis=0))
    live, elite, memory = np.flatnonzero(spread.any(axis=1)), 1 + 2 * free, 1 - 1 / (0.8 + 0.25 * free)
    roots: Any = spread[live, None] * np.eye(points.shape[1])  # Of each covariance.
    for _ in range(GENERATIONS):
        if not live.size:
            break
        draws = random.normal(size=(3 * elite, points.shape[1])) * random.lognormal(0.3, 0.5, (3 * elite, 1))
        trials = np.clip(points[live, None] + np.vstack([draws, -draws]) @ roots, *box)
        # A trial that was clipped back to its start says nothing of what lies close by.
        values = np.where(
            (trials != points[live, None]).any(axis=2), np.fmax(gain(trials, live[:, None]), -np.inf), -np.inf
        )
        chosen = np.arange(live.size)[:, None], np.argsort(-values, axis=1)[:, :elite]
        trials, values, steps = trials[chosen], values[chosen], trials[chosen] - points[live, None]
        better = values[:, 0] > gains[live]
        points[live[better]], gains[live[better]] = trials[better, 0], values[better, 0]
        roots = np.linalg.qr(np.hstack([steps * np.sqrt((1 - memory) / elite), roots * memory]), mode="r")
        lag = highest(owners, gains, owners.max() + 1)[owners[live]] - gains[live]
        going = gains[live] - values[:, -1] > np.maximum(tolerance * np.abs(gains[live]), HOPELESS * lag)
        going &= (np.abs(roots) > 1e-13 * spread[live, None]).any(axis=(1, 2))
        # Noise in the gain would otherwise keep the steps from shrinking.
        live, roots = live[going], (roots * np.where(better, 1, 0.6)[:, None, None])[going]
    return ~np.isin(np.arange(len(points)), live)


def newton(gain: Callable[[Floats], Floats], points: Floats, gains: Floats, axes: Floats) -> Mask:
    """Newton's method in the logarithms, on finite differences along ``axes``. The result marks the smooth peaks."""
    stencil = np.exp(STEP * np.multiply.outer(np.arange(-2, 3), (axes + axes[:, None]) / 2))
    live, ahead, (peaks, promised) = np.arange(len(points)), points, np.zeros((2, len(points)))
    for _ in range(NEWTON_STEPS):
        if not live.size:
            break
        values = gain(ahead[:, None, None, None] * stencil)
        here, first, second, third, fourth = values[:, 2, 0, 0], *np.tensordot(_DIFFERENCES, values, (1, 1))
        # A step that gains much less than it promised may have passed a better point, at the edge of a jump.
        kept = here >= gains[live] + 0.8 * promised[live] - 1e-10 * np.abs(here)
        points[live[kept]], gains[live[kept]] = ahead[kept], here[kept]
        slope, bends = first.diagonal(0, 1, 2), second.diagonal(0, 1, 2)
        hessian = np.nan_to_num(2 * second - (bends[:, None] + bends[..., None]) / 2, posinf=0, neginf=0)
        # A kink or a jump within the stencil shows in the higher differences.
        kept &= (np.abs(third) + np.abs(fourth) < -0.05 * second).all(axis=(1, 2)) & (here > INFEASIBLE)
        kept &= np.linalg.eigvalsh(hessian)[:, -1] < -1e-14 * np.abs(here)
        step = STEP * np.linalg.solve(-hessian[kept], slope[kept, :, None])[..., 0]
        live, ahead, done = live[kept], ahead[kept] * np.exp(step.clip(-1, 1) @ axes), np.abs(step).max(axis=1) < 1e-5
        points[live[done]], peaks[live[done]] = ahead[done], 1
        promised[live] = (slope[kept] * step.clip(-1, 1)).sum(axis=1) / (2 * STEP)
        live, ahead = live[~done], ahead[~done]
    gains += peaks * promised
    return peaks > 0


# The first four central differences on five points.
_DIFFERENCES = np.array([[1, -8, 0, 8, -1], [0, 12, -24, 12, 0], [-6, 12, 0, -12, 6], [12, -48, 72, -48, 12]]) / 12


def slsqp(parts: Callable[[Floats], Floats], point: Floats, axes: Floats, box: Any, equations: int) -> tuple[Any, bool]:
    """Where SLSQP ends, moving along ``axes``, and whether it has converged or met no equation.

    ``parts`` gives a row for the gain, one for each equation's gap, and then those that may not exceed zero.
    """
    from scipy.optimize import minimize  # It is slow to load.

    @cache
    def measured(*z: float) -> Floats:
        return parts(np.clip(point + z @ axes, *box)[None])[:, 0]

    def scaled(rows: Any, margin: float = 0) -> Callable[[Floats], Floats]:
        return lambda z: -measured(*z)[rows] / norms[rows] - margin

    start, sizes = np.zeros(len(axes)), axes.sum(axis=1)
    slopes = [np.abs(measured(*step) - measured(*-step)) / 2e-5 for step in 1e-5 * np.eye(len(axes))]
    norms = np.linalg.norm(slopes, axis=0) + np.eye(len(slopes[0]))[0] * (1e-3 * abs(measured(*start)[0]) + 1e-300)
    moving = np.flatnonzero(norms[1:] > 0) + 1
    if (equal := moving[moving <= equations]).size > start.size:  # SLSQP would write past its workspace.
        return point, False
    limits = [{"type": "eq", "fun": scaled(equal)}, {"type": "ineq", "fun": scaled(moving[equal.size :], 1e-12)}]
    bounds = (np.transpose(box) - point[:, None])[axes.any(axis=0)] / sizes[:, None]
    end = minimize(scaled(0), start, method="SLSQP", jac="3-point", bounds=bounds, constraints=limits, tol=1e-13)
    # Noise in the slopes can end the line search, or use up the steps, at the optimum.
    return np.clip(point + end.x @ axes, *box), bool(end.status in (0, 8, 9) or not equal.size)
