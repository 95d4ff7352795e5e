"""The best policy of a fuzzy problem. Crisp problems propose starts, and climbs and scans of its own gain decide."""

from collections.abc import Mapping
from functools import cache, partial
from itertools import combinations, product
from typing import Any

import numpy as np
import sympy as sp

from optima.errors import NoOptimumError, NotSolvedError, OptimaError
from optima.fuzzy import defuzzified
from optima.inputs import Floats
from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.fuzzy.climbing import INFEASIBLE, evolve, newton, slsqp
from optima.solving.fuzzy.problem import EXTENSION, Problem, Symbols, conditions
from optima.solving.search.candidates import Mask, Rows, creeps, shortened, winners
from optima.solving.solver import Solver
from optima.solving.statement import Decision, Regime, Statement

ROUNDS, PEAKS, TIE, RUNAWAY = 40, 6, 1e-10, 1e30
# A scan multiplies a decision by these: closely near its value, and then over all sizes and both signs.
_RATIOS = np.exp(np.r_[np.arange(1, 20) / 80, np.arange(5, 50) / 20, np.geomspace(2.5, 35, 32)])
_LADDER = np.r_[-_RATIOS[::-1], -1 / _RATIOS, 0, 1 / _RATIOS[::-1], 1, _RATIOS]
_ZERO, _HERE = 2 * _RATIOS.size, 3 * _RATIOS.size + 1


def _fixed_bounds(solver: Solver, fuzzy: Symbols) -> list[list[Any]]:
    """The lower and the upper bound of each decision, where that is a formula in the crisp inputs alone."""
    ends = [[sp.sympify(x.lower), sp.sympify(x.upper)] for x in solver.statement.decisions]
    crisp = set(solver.inputs) - set(fuzzy)
    return [
        [x if x.free_symbols <= crisp else way * sp.oo for x, way in zip(pair, (-1, 1), strict=True)] for pair in ends
    ]


@cache
def _box(solver: Solver, fuzzy: Symbols) -> Compiled:
    return compile_formulas(solver.inputs, [x for pair in _fixed_bounds(solver, fuzzy) for x in pair])


@cache
def _at_vertices(solver: Solver, fuzzy: Symbols) -> Solver:
    """The crisp problem of a weighted sum of the objective at four vertices, feasible at each corner of the support.

    The vertices and then the weights follow the inputs.
    """
    statement, (shared, own) = solver.statement, conditions(solver)
    vertices, weights = {x: [sp.Dummy(real=True) for _ in range(4)] for x in fuzzy}, sp.symbols("w:4", cls=sp.Dummy)
    pieces = [(x.expand(statement.objective), x.expand(holds)) for x, holds in zip(statement.regimes, own, strict=True)]
    copies = [sp.Piecewise(*pieces).xreplace({x: vertices[x][at] for x in fuzzy}) for at in range(4)]
    # As pieces, the terms are spared a search for closed forms, which is slow for such a sum.
    total = sp.Add(*(sp.Piecewise((w * copy, w > 0)) for w, copy in zip(weights, copies, strict=True)))
    constraints = [
        condition.xreplace(dict(corner))
        for condition in map(statement.regimes[0].expand, shared)
        for corner in product(*([(x, end) for end in vertices[x][::3]] for x in fuzzy if condition.has(x)))
    ]
    bounds = zip(statement.decisions, _fixed_bounds(solver, fuzzy), strict=True)
    averaged = Statement(
        decisions=[Decision(x.symbol, lower=lower, upper=upper, whole=x.whole) for x, (lower, upper) in bounds],
        regimes=[Regime({statement.objective: total})],
        constraints=constraints,
        maximise=statement.maximise,
        minimise=statement.minimise,
    )
    names = {x: solver.names[x] for x in (statement.objective, *(item.symbol for item in statement.decisions))}
    return Solver(averaged, [*solver.inputs, *(x for part in vertices.values() for x in part), *weights], names, ())


class Search:
    """Finds the best of the decisions that are not ``held``, for each of ``count`` rows of those that are."""

    def __init__(self, problem: Problem, held: Mapping[sp.Symbol, Floats], count: int, effort: int) -> None:
        self._problem, self._held, self._count, self._effort = problem, held, count, effort
        self._gain, self._decisions = partial(problem.gain, effort=effort), problem.solver.statement.decisions
        self._free, self._whole = np.array([(x.symbol not in held, x.whole) for x in self._decisions]).T
        box = np.reshape(_box(problem.solver, problem.fuzzy)(*problem.columns(problem.vertices[:, 0])), (-1, 2)).T
        self._box = np.where(
            self._free, np.where(self._whole, [np.ceil(box[0]), np.floor(box[1])], box), [[-np.inf], [np.inf]]
        )

    def _starts(self) -> Floats:
        """By start and row: the optima of the crisp problems at the vertices, and that of their weighted sum."""
        problem, solver, found = self._problem, self._problem.solver, []
        # A trusted statement has few peaks, which the scans will find.
        easy = solver.statement.searched.trusted is not False and not solver.statement.constraints
        points = problem.vertices.mean(axis=1)[None] if easy else problem.vertices.T[::3]
        tasks = [(solver, problem.columns(point), {**self._held, **problem.targets}) for point in points]
        if not easy:
            extra = [
                *problem.vertices.ravel(),
                *defuzzified(np.eye(4), problem.defuzzify.replace("centroid", "signed-distance")),
            ]
            tasks.append((_at_vertices(solver, problem.fuzzy), [*tasks[0][1], *extra], dict(self._held)))
        for crisp, columns, given in tasks:
            values = [np.asarray(x) for x in (*columns, *given.values())]
            outputs = (crisp.given(tuple(given)) if given else crisp).solve(values, self._count, proving=False).outputs
            found.append([self._held.get(x.symbol, outputs[solver.names[x.symbol]]) for x in self._decisions])
        # A crisp problem may have no optimum where the fuzzy one has.
        return np.asarray(np.clip(np.nan_to_num(np.transpose(found, (0, 2, 1)), nan=1), *self._box))

    def _parts(self, policies: Floats) -> Floats:
        problem, statement, effort = self._problem, self._problem.solver.statement, self._effort
        gain = statement.sign * problem.value(statement.objective, policies, effort)
        return np.array([gain, *problem.gaps(policies, effort), *problem.excesses(policies, effort, equations=False)])

    def _climb(self, points: Floats, rows: Rows) -> tuple[Floats, Mask]:
        """Move each point to the peak above it. The result is its gain, and whether it has settled."""
        axes, gains = np.eye(self._free.size)[self._free & ~self._whole], np.full(rows.size, -np.inf)
        if not axes.size:
            return self._gain(points), np.ones(rows.size, bool)
        problem, gain = self._problem, self._gain
        # Newton's method is far the quickest, so it gets a second try from near the top.
        for spread, tolerance in ((0.01, 1e-4), (0.003, 1e-10 if problem.method == EXTENSION else 1e-12)):
            if (met := newton(gain, points, gains, axes)).all():
                return gains, met
            spreads = spread * _sizes(points) * axes.sum(axis=0) * ~met[:, None] * (not problem.targets)
            equations = len(problem.gaps(points[:1], 0))
            for at in np.flatnonzero(~met & (equations > 0 or len(axes) > 1) & (tolerance < 1e-4)):
                top, met[at] = slsqp(self._parts, points[at], axes * _sizes(points[at]), self._box, equations)
                met[at] &= (height := gain(top)) > INFEASIBLE
                if height > gains[at]:
                    points[at], gains[at] = top, height
            settled = evolve(lambda trials, _: gain(trials), points, gains, spreads, self._box, rows, tolerance)
        newton(gain, points, gains, axes)
        # Only SLSQP can move along an equation.
        return gains, settled & (met | (not equations))

    def _tidied(self, best: Floats, record: Floats) -> Floats:
        """Each decision at the zero or the short decimal that it has crept up to, if the policy is as good there."""
        short = np.where(np.abs(best) < 1e-9, 0, shortened(best, 9))
        near = self._free & ((short == 0) | np.isclose(short, best, 1e-11, 0)) & (short != best)
        for at in np.flatnonzero(near.any(axis=0)):
            moved = np.where(near & (np.arange(self._free.size) == at), short, best)
            best = np.where((self._gain(moved) >= record - TIE * np.abs(record))[:, None], moved, best)
        return best

    def _scan(self, best: Floats) -> tuple[Floats, Floats]:
        """By row, free decision and rung: the policies along each axis through the best, and their rough gains."""
        along = np.eye(self._free.size, dtype=bool)[self._free, None]
        lines = np.where(along, np.where(best, best, 1)[:, None, None] * _LADDER[:, None], best[:, None, None])
        lines = np.clip(np.where(self._whole, lines.round(), lines), *self._box)
        fresh = np.diff(lines, axis=2, prepend=np.nan).any(axis=3)
        return lines, self._problem.gain(lines[fresh], 0)[np.cumsum(fresh) - 1].reshape(fresh.shape)

    def _rivals(self, best: Floats, record: Floats, lines: Floats, gains: Floats) -> tuple[Floats, Rows]:
        """The other peaks of the scans, and the neighbours in the whole decisions, with their rows."""
        # A peak is a rise and then a fall, with nothing but rounding between them.
        steps = np.diff(np.fmax(gains, INFEASIBLE), prepend=INFEASIBLE, append=INFEASIBLE)
        steps *= np.abs(steps) > 1e-13 * np.abs(np.where(record > INFEASIBLE, record, 0))[:, None, None]
        before = np.take_along_axis(steps, np.maximum.accumulate((steps != 0) * np.arange(steps.shape[2]), 2), 2)
        peaks = (before[..., :-1] > 0) & (steps[..., 1:] < 0) & (lines != best[:, None, None]).any(axis=3)
        heights = np.where(peaks, gains, -np.inf)
        chosen = np.nonzero(peaks & (np.argsort(np.argsort(-heights)) < PEAKS))
        axes = np.eye(self._free.size)[self._free & self._whole]
        moves = [
            *(x * step for x in axes for step in (1, 2, 4)),
            *(x + way * y for x, y in combinations(axes, 2) for way in (1, -1)),
        ]
        beside = np.clip(best + np.reshape([*moves, *np.negative(moves)], (-1, 1, self._free.size)), *self._box)
        return np.vstack([lines[chosen], *beside]), np.r_[chosen[0], np.tile(np.arange(self._count), len(beside))]

    @np.errstate(all="ignore")
    def run(self) -> tuple[Floats, list[OptimaError | None]]:
        """The best policy of each row, and for each the reason, if any, why that is no optimum."""
        starts, every = self._starts(), np.arange(self._count)
        if self._problem.method == EXTENSION:  # Noise would make its cuts all but endless.
            self._problem.check_rounding(starts[0, 0])
        points, rows, record = np.vstack(list(starts)), np.tile(every, len(starts)), np.full(self._count, -np.inf)
        for turn in range(ROUNDS):
            gains, settled = self._climb(points, rows)
            won = winners(rows, np.fmax(gains + TIE * np.abs(gains) * settled, -1e308), ~settled, self._count)
            record, improved = gains[won], gains[won] - 2 * TIE * np.abs(gains[won]) > record
            best = self._tidied(points[won], record)
            lines, heights = self._scan(best)
            rivals, owners = self._rivals(best, record, lines, heights)
            if (turn and not improved.any()) or np.abs(best).max() > RUNAWAY or not owners.size:
                break
            points, rows = np.vstack([best, rivals]), np.r_[every, owners]
        done = settled[won] & ~(improved & (turn == ROUNDS - 1))
        return best, [self._fault(*parts) for parts in zip(best, record, done, lines, heights, strict=True)]

    def _fault(self, policy: Floats, gain: float, settled: bool, lines: Floats, scans: Floats) -> OptimaError | None:
        problem, statement = self._problem, self._problem.solver.statement
        name = problem.solver.names[statement.objective]
        if gain == -np.inf:
            return NotSolvedError(
                f"could not solve: no policy was found whose {name} has a value over the whole support"
            )
        if gain <= INFEASIBLE:
            return NoOptimumError(
                "no optimum: no policy was found that is feasible over the whole support of the inputs"
            )
        if statement.limit is not None and not (self._held or problem.targets):
            floor = statement.sign * problem.value(sp.sympify(statement.limit), policy[None], 1, plain=True)[0]
            if gain <= floor + 1e-12 * abs(floor):
                return NoOptimumError(f"no optimum: {statement.limit_reason}")
        for (at, line, scan), (end, way) in product(
            zip(np.flatnonzero(self._free), lines, scans, strict=True), ((-1, 1), (_ZERO + 1, -1))
        ):
            x, here = policy[at], scan[_HERE]
            unbounded = np.isclose(line[end, at], x * _LADDER[end], atol=0) and (way > 0 or scan[_ZERO] < INFEASIBLE)
            extreme = way * np.log10(abs(x)) > 15 or creeps(scan[_ZERO + 1 :], scan[end], here)
            if x and ((unbounded and extreme and scan[end] >= here - 1e-12 * abs(here)) or abs(x) ** way > RUNAWAY):
                return problem.solver.endless(self._decisions[at].symbol, way * int(np.sign(x)), line[end, at])
        return None if settled else NotSolvedError(f"could not solve: the search for the best {name} did not settle")


def _sizes(points: Floats) -> Floats:
    return np.where(points, np.abs(points), 1)
