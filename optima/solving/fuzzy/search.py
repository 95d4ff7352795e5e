"""The best policy of a fuzzy problem. Crisp problems propose starts, and climbs and scans of its own gain decide."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import permutations, product
from typing import Any

import numpy as np
import sympy as sp

from optima.errors import NoOptimumError, NotSolvedError
from optima.fuzzy import defuzzified
from optima.solving.fuzzy.problem import AGREED, EXTENSION, INFEASIBLE, Problem, Symbols, evolve
from optima.solving.reduction import shortened
from optima.solving.search.candidates import Floats, creeps
from optima.solving.solver import Solver
from optima.solving.statement import within

ROUNDS, PEAKS, TIE, RUNAWAY, STEP = 40, 6, 1e-10, 1e30, 1e-5
# A scan multiplies a decision by these: closely near its value, and then over all sizes and both signs.
_RATIOS = np.exp(np.r_[np.arange(1, 20) / 80, np.arange(5, 50) / 20, np.geomspace(2.5, 35, 32)])
_FACTORS = np.r_[-_RATIOS[::-1], -1 / _RATIOS, 0, 1 / _RATIOS[::-1], 1, _RATIOS]
_ZERO, _HERE = 2 * _RATIOS.size, 3 * _RATIOS.size + 1


@cache
def _robust_counterpart(solver: Solver, fuzzy: Symbols) -> Solver:
    """The crisp problem whose bounds and constraints hold at each corner of the support, whose ends are more inputs."""
    statement, ends = solver.statement, {x: sp.symbols("low high", cls=sp.Dummy, real=True) for x in fuzzy}
    bounds = [end for x in statement.decisions for end in within(x.symbol, x.lower, x.upper) if end.has(*fuzzy)]
    constraints = [
        condition.xreplace(dict(corner))
        for condition in map(statement.regimes[0].expand, [*statement.constraints, *bounds])
        for corner in product(*([(x, end) for end in ends[x]] for x in fuzzy if condition.has(x)))
    ]
    inputs = [*solver.inputs, *(end for x in fuzzy for end in ends[x])]
    return Solver(replace(statement, constraints=constraints), inputs, solver.names, solver.inputs)


def _slsqp(parts: Callable[[Floats], Floats], point: Floats, axes: Floats, box: Any) -> tuple[Floats, bool]:
    """Where SLSQP ends, moving along ``axes``, and whether it has converged.

    ``parts`` gives a row for the gain, and then those that may not exceed zero.
    """
    from scipy.optimize import minimize  # It is slow to load.

    @cache
    def linearised(*z: float) -> Floats:
        """Each row's value, followed by its slopes by central differences."""
        values = parts(np.clip(point + (z + STEP * np.vstack([start, np.eye(len(z)), -np.eye(len(z))])) @ axes, *box))
        return np.column_stack([values[:, 0], np.subtract(*np.hsplit(values[:, 1:], 2)) / (2 * STEP)])

    def scaled(rows: Any, columns: Any, weight: float = 1, margin: float = 0) -> Callable[[Floats], Any]:
        return lambda z: -weight * ((linearised(*z) / norms[:, None])[rows, columns] + margin)

    start, rest = np.zeros(len(axes)), slice(1, None)
    norms = np.linalg.norm(linearised(*start)[:, rest], axis=1) + 1e-3 * np.abs(linearised(*start)[:, 0]) + 1e-300
    # SLSQP has one tolerance. The constraints must meet a finer one than the noise in the gain allows.
    limits = {"type": "ineq", "fun": scaled(rest, 0, 1e3, 3e-13), "jac": scaled(rest, rest, 1e3)}
    bounds = (np.transpose(box) - point[:, None])[axes.any(axis=0)] / axes.sum(axis=1)[:, None]
    end = minimize(scaled(0, 0), start, (), "SLSQP", scaled(0, rest), bounds=bounds, constraints=limits, tol=1e-10)
    # Noise in the slopes can end the line search, or use up the steps, at the optimum.
    return np.clip(point + end.x @ axes, *box), end.status in (0, 8, 9)


class Search:
    """An iterated local search for the best policy, with the values of some decisions or outputs ``given``."""

    def __init__(self, problem: Problem, given: Mapping[sp.Symbol, Any], effort: int = 1) -> None:
        self._problem, self._given, self._effort = problem, given, effort
        self._statement = statement = problem.solver.statement
        self._targets = [(x, value) for x, value in given.items() if x in statement.regimes[0].formulas]
        self._free, self._whole = np.array([(x.symbol not in given, x.whole) for x in statement.decisions]).T
        ends = np.transpose(
            [[sp.S(given.get(x.symbol, end)) for end in (x.lower, x.upper)] for x in statement.decisions]
        )
        # Bounds that are not plain numbers are left to the constraints.
        self._box = np.where([[x.is_number for x in side] for side in ends], ends, [[-np.inf], [np.inf]]).astype(float)
        self._gain = partial(problem.gain, effort=effort, targets=self._targets)

    def _parts(self, policies: Floats) -> Floats:
        gain = self._statement.sign * self._problem.value(self._statement.objective, policies, self._effort)
        return np.array([gain, *self._problem.excesses(policies, self._effort, self._targets, 1e-12)])

    def _clipped(self, policies: Floats) -> Floats:
        return np.asarray(np.clip(np.where(self._whole, policies.round(), policies), *self._box))

    def _starts(self) -> Floats:
        """The crisp optima with the inputs at their means, and at each end of their supports."""
        problem, given = self._problem, self._given
        solver = _robust_counterpart(problem.solver, problem.fuzzy)
        points = np.column_stack([defuzzified(problem.vertices.T, problem.defuzzify), problem.vertices[:, ::3]])
        # A trusted statement has few peaks, which the scans will find.
        count = 3 if self._statement.searched.trusted is False else 1
        columns = [*problem.columns(points[:, :count]), *problem.vertices[:, ::3].flat]
        crisp = solver.given(tuple(given)) if given else solver
        outputs = crisp.solve([*columns, *given.values()], count, proving=not given).outputs
        # A crisp problem may have no optimum where the fuzzy one has.
        optima = np.nan_to_num([outputs[solver.names[x.symbol]] for x in self._statement.decisions], nan=1)
        return self._clipped(optima.T)

    def _climb(self, points: Floats) -> tuple[Floats, float, bool]:
        """The highest of the peaks above some points, its gain, and whether the climb to it has settled."""
        gains, converged, regimes = self._gain(points), np.ones(len(points), bool), self._problem.solver.regimes
        sizes = np.where(points, np.abs(points), 1) * self._free * ~self._whole
        spreads, owners = sizes * (not self._targets), np.zeros(len(points), int)
        # Small random steps go first and last, as SLSQP can leap over a jump, or stall at a kink or a constraint.
        wander = partial(evolve, lambda trials, _: self._gain(trials), points, gains, box=self._box)
        wander(0.01 * spreads * (not (len(regimes) == points.shape[1] == 1 and regimes[0].is_plain)), owners, 1e-4)
        for at in np.flatnonzero(sizes.any(axis=1)):
            top, converged[at] = _slsqp(self._parts, points[at], np.diag(sizes[at])[sizes[at] > 0], self._box)
            if (height := self._gain(top)) > gains[at] + 1e-14 * abs(height):
                points[at], gains[at] = top, height
        settled = converged & wander(1e-6 * spreads, owners, 1e-10 if self._problem.method == EXTENSION else 1e-12)
        won = np.argmax(np.fmax(gains + TIE * np.abs(gains) * settled, -np.inf))
        return points[won], gains[won], settled[won]

    def _scan(self, best: Floats) -> tuple[Floats, Floats]:
        """By free decision and factor: the policies along each axis through the best, and their rough gains."""
        along = np.eye(best.size, dtype=bool)[self._free, None]
        lines = self._clipped(np.where(along, np.where(best, best, 1) * _FACTORS[:, None], best))
        fresh = np.diff(lines, axis=1, prepend=np.nan).any(axis=2)
        return lines, self._gain(lines[fresh], effort=0)[np.cumsum(fresh) - 1].reshape(fresh.shape)

    def _rivals(self, best: Floats, lines: Floats, gains: Floats) -> Floats:
        """The highest other peaks of the scans, and the neighbours in the whole decisions."""
        steps = np.diff(np.fmax(shortened(gains, 13), INFEASIBLE), prepend=INFEASIBLE, append=INFEASIBLE)
        # A peak is a rise and then a fall, with nothing but rounding between them.
        before = np.take_along_axis(steps, np.maximum.accumulate((steps != 0) * np.arange(steps.shape[1]), 1), 1)
        peaks = (before[:, :-1] > 0) & (steps[:, 1:] < 0) & (lines != best).any(axis=2)
        chosen = peaks & (np.argsort(np.argsort(np.where(peaks, -gains, np.inf))) < PEAKS)
        axes = np.eye(best.size)[self._free & self._whole]
        # One whole decision moves by one or two, or two move by one each.
        moves = {tuple(x - y) for x, y in permutations([0 * best, *axes, *-axes], 2)}
        return np.vstack([lines[chosen], *(self._clipped(best + move) for move in sorted(moves))])

    @np.errstate(all="ignore")
    def run(self) -> Floats:
        """The best policy. Raises ``NoOptimumError`` or ``NotSolvedError`` if there is none to trust."""
        if not self._free.any():
            return np.array(self._box[0])
        points, record = self._starts(), -np.inf
        if self._problem.method == EXTENSION:  # Noise would make its cuts all but endless.
            self._problem.check_rounding(points[0])
        for turn in range(ROUNDS):
            best, gain, settled = self._climb(points)
            lines, heights = self._scan(best)
            points = np.vstack([best, self._rivals(best, lines, heights)])
            finished = len(points) == 1 or (turn and not gain - 2 * TIE * abs(gain) > record)
            if finished or np.abs(best).max() > RUNAWAY:
                break
            record = gain
        finer = self._gain(best, effort=self._effort + 1, targets=())
        if not (-np.inf < gain <= INFEASIBLE or abs(gain - finer) <= AGREED * abs(gain) < np.inf):
            if self._effort == 1:
                return Search(self._problem, self._given, effort=2).run()
            raise NotSolvedError(
                "could not solve: no policy was found whose objective has a value over the whole support "
                "that a finer grid confirms; it may have a pole, or vary too finely"
            )
        self._check_optimum(best, gain, lines, heights)
        if not (settled and finished):
            raise NotSolvedError("could not solve: the search for the best policy did not settle")
        return best

    def _check_optimum(self, policy: Floats, gain: float, lines: Floats, scans: Floats) -> None:
        """Refuse a policy that is infeasible, no better than the limit, or on an endless slope."""
        problem, statement = self._problem, self._statement
        if gain <= INFEASIBLE:
            raise NoOptimumError(
                "no optimum: no policy was found that is feasible over the whole support of the inputs"
            )
        if statement.limit is not None and not self._given:
            floor = statement.sign * problem.value(sp.sympify(statement.limit), policy[None], 1, plain=True)[0]
            if gain <= floor + 1e-12 * abs(floor):
                raise NoOptimumError(f"no optimum: {statement.limit_reason}")
        for (at, line, scan), (end, way) in product(
            zip(np.flatnonzero(self._free), lines, scans, strict=True), ((-1, 1), (_ZERO + 1, -1))
        ):
            x, here = policy[at], scan[_HERE]
            unbounded = np.isclose(line[end, at], x * _FACTORS[end], atol=0) and (way > 0 or scan[_ZERO] < INFEASIBLE)
            extreme = way * np.log10(abs(x)) > 15 or creeps(scan[_ZERO + 1 :], scan[end], here)
            if x and ((unbounded and extreme and scan[end] >= here - 1e-12 * abs(here)) or abs(x) ** way > RUNAWAY):
                raise problem.solver.endless(statement.decisions[at].symbol, way * int(np.sign(x)), line[end, at])
