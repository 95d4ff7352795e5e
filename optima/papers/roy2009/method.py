"""The paper's contractive genetic algorithm (its sections 4.2 and 4.3), for many seeded runs at once."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import newton

from optima.checking.kit import Floats, Random
from optima.models.random_horizon import T
from optima.papers.roy2009.published import CAP_TIME, on_arrays, optimum, profit

POPULATION, CROSSOVER, MUTATION, PATIENCE = 50, 0.3, 0.2, 50  # N', p_c, p_m and M_0.
RUNS = 200  # With fewer than 180, Holm's method could reject none of nine cells.
# Given populations, one to a row, and the number of the run that each belongs to: the fitness of every member.
Fitness = Callable[[Floats, np.ndarray], Floats]


def roulette(members: Floats, fitness: Floats, generator: np.random.Generator) -> Floats:
    """A mating pool for each row, drawn in proportion to fitness."""
    # The paper assumes that fitness is positive. A member that makes a loss gets next to no share of the wheel.
    wheel = np.cumsum(np.maximum(fitness, 1e-300), axis=1)
    row = np.arange(len(members))[:, None]
    drawn = np.searchsorted((wheel / wheel[:, -1:] + row).ravel(), generator.random(members.shape) + row)
    return np.take(members, drawn)


def crossed(pool: Floats, generator: np.random.Generator) -> Floats:
    """Arithmetic crossover. The pool is in random order, so those chosen can be taken from its front."""
    first, second = pool[:, 0::2], pool[:, 1::2]
    pairs = generator.binomial(POPULATION, CROSSOVER, (len(pool), 1)) // 2
    step = generator.random(first.shape) * (second - first) * (np.arange(POPULATION // 2) < pairs)
    return np.hstack([first + step, second - step])


def evolve(fitness: Fitness, lower: Floats | float, upper: Floats | float, generator: np.random.Generator) -> Floats:
    """The best member of each run. There is one run for each element of ``lower`` and ``upper``."""
    low, high = (end[:, None] for end in np.broadcast_arrays(np.atleast_1d(lower), upper))
    runs = np.arange(len(low))

    def at_random(live: np.ndarray) -> Floats:
        return np.asarray(low[live] + (high - low)[live] * generator.random((live.size, POPULATION)))

    members = at_random(runs)
    scores = np.array(fitness(members, runs))
    stalled = np.zeros(runs.size, int)
    while (live := np.flatnonzero(stalled < PATIENCE)).size:
        children = crossed(roulette(members[live], scores[live], generator), generator)
        children = np.where(generator.random(children.shape) < MUTATION, at_random(live), children)
        theirs = fitness(children, live)
        # This makes the algorithm contractive: a generation counts only if its mean fitness is higher.
        better = theirs.mean(axis=1) > scores[live].mean(axis=1)
        members[live[better]], scores[live[better]] = children[better], theirs[better]
        stalled[live] = np.where(better, 0, stalled[live] + 1)
    return np.asarray(members[runs, scores.argmax(axis=1)])


def widest_range(**inputs: Any) -> tuple[Floats, Floats]:
    """The paper gives no range to search. It needs t1 > 0, and its roulette wheel needs a profit above 0."""
    shortest, best = on_arrays(T - CAP_TIME)(1.0, **inputs), optimum(**inputs)[0]
    return shortest, newton(lambda cycle: profit(cycle, **inputs), 4 * best)


@cache
def errors(settings: tuple[tuple[float, float], ...], longest: float | None = None, seed: int = 0) -> Floats:
    """How far each run ends from the optimum of eq. (25). The runs take the (β, θ) of ``settings`` in turn."""
    beta, theta = np.resize(settings, (RUNS, 2)).T
    lower, upper = widest_range(stock_sensitivity=beta, deterioration=theta)

    def fitness(cycles: Floats, live: np.ndarray) -> Any:
        return profit(cycles, stock_sensitivity=beta[live, None], deterioration=theta[live, None])

    found = evolve(fitness, lower, longest or upper, np.random.default_rng(seed))
    return found - optimum(stock_sensitivity=beta, deterioration=theta)[0]


def trial(best: float, spread: Floats) -> Random:
    """A Monte Carlo test that a printed cycle time is no further from the ``best`` than the algorithm's runs end."""

    def p_value(printed: float) -> float:
        return float(np.count_nonzero(np.abs(spread) >= abs(printed - best)) + 1) / (spread.size + 1)

    return Random(best, p_value, f"{spread.size} runs of the genetic algorithm")
