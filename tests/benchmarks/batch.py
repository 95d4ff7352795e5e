"""solve_many against a loop of scipy.optimize on the same objective."""

import math
import operator

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import hyp1f1

from optima.models import find_model
from optima.solving.search.wholes import EFFORTS, Box
from tests.benchmarks.timing import Measurement, seconds
from tests.lot_sizes import NAMES, objective_name, scenarios

ROWS, LOOPED = 100_000, 300
METHOD = (
    f"`solve_many` on {ROWS:,} seeded scenarios, with every input within 40% of the example, "
    f"against a Python loop over the first {LOOPED} of them. Scenarios without an optimum are left out of both. "
    "The loop gets the same objective compiled to plain floats, the closed forms, and our ranges widened threefold. "
    "It calls SciPy's bounded `minimize_scalar` once for each regime and whole value, "
    "and must reach our objective within 10⁻⁸. Each side's best of three runs, on one core."
)
SCALING = "Time per row of `solve_many` on `unreliable-production`, for 100,000 rows divided by that for 1,000,000."


def growth(order, rate, time):
    x = rate * time
    if abs(x) < 1e-4:
        return time**order * (1 + x / (order + 1) * (1 + x / (order + 2))) / math.factorial(int(order))
    return math.expm1(x) / rate if order == 1 else (math.expm1(x) - x) / rate**2


def weibull_k(scale, shape, x):
    z, term, total, n = scale * x**shape, 1.0, 0.0, 0
    while term > 1e-16 * total:
        total += term / (n * shape + 2)
        n += 1
        term *= z / (n + 1 / shape)
    return x * x * total


SCALARS = {
    "less": operator.lt,
    "at_most": operator.le,
    "both": operator.and_,
    "either": operator.or_,
    "where": lambda test, a, b: a if test else b,
    "minimum": min,
    "maximum": max,
    "power": operator.pow,
    "sqrt": lambda x: math.sqrt(x) if x >= 0 else math.nan,
    "exp": math.exp,
    "log": math.log,
    "Growth": growth,
    "GrowthTime": lambda rate, y: math.log1p(rate * y) / rate,
    "WeibullG": lambda a, b, x: x * float(hyp1f1(1 / b, 1 + 1 / b, a * x**b)),
    "WeibullH": lambda a, b, x: x * float(hyp1f1(1 / b, 1 + 1 / b, -a * x**b)),
    "WeibullK": weibull_k,
}


def scalar_loss(reduced):
    return reduced.listing([-reduced.statement.sign * reduced.statement.objective]).python(SCALARS, float)


def whole_values(solver, row):
    if not solver.statement.wholes:
        return [[]]
    box = Box.of(solver.regimes[0], row, 1, EFFORTS[1])
    return [whole for _, values in box.scenarios(np.ones(1, bool)) for whole in values.T]


def searches(model, frame):
    """Each row's one-dimensional searches. Working these out is not counted against the loop."""
    solver, plans = model.solver(), []
    losses = [scalar_loss(reduced) for reduced in solver.regimes]
    for row in frame.to_numpy():
        plans.append([])
        for whole in whole_values(solver, row):
            parameters = np.r_[row, whole]
            for reduced, loss in zip(solver.regimes, losses, strict=True):
                lower, upper, low, high, *_ = (part.item() for part in reduced.ranges(parameters, 1)[0])
                low, high = max(lower, low / 3), min(upper, max(low, high) * 3)
                if all(reduced.applies(*parameters)) and low < high:
                    plans[-1].append((loss, parameters.tolist(), (low, high)))
    return plans


def least(loss, parameters, bounds):
    evaluate = loss(*parameters)
    options = {"xatol": 1e-8 * bounds[1]}
    return minimize_scalar(lambda x: evaluate(float(x))[0], bounds=bounds, method="bounded", options=options).fun


def ratio(name):
    model, frame = find_model(name), scenarios(name, ROWS)
    solved = model.solve_many(frame)
    frame, solved = (part[solved.status == "ok"] for part in (frame, solved))
    plans = searches(model, frame.head(LOOPED))

    def loop():
        return [-model.statement().sign * min(least(*search) for search in plan) for plan in plans]

    np.testing.assert_allclose(loop(), solved[objective_name(model)].head(LOOPED), rtol=1e-8)
    return (seconds(loop) / LOOPED) / (seconds(lambda: model.solve_many(frame)) / len(frame))


def measure():
    for name in NAMES:
        target = 100 if name == "two-stage-interest" else 200
        yield Measurement(f"`solve_many` against SciPy: {name}", ratio(name), "×", target, METHOD)
    model = find_model("unreliable-production")
    frames = [scenarios("unreliable-production", rows, 0.2) for rows in (ROWS, 10 * ROWS)]
    small, large = (seconds(lambda frame=frame: model.solve_many(frame)) / len(frame) for frame in frames)
    yield Measurement("Speed per row at a million rows, against 100,000", small / large, "×", 0.8, SCALING)
