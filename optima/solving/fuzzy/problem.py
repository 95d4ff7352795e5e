"""A statement with fuzzy inputs: the cuts and the defuzzified value of any formula, and what is feasible.

The extension principle takes the range of a formula over each α-cut, and integrates those ranges over α.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial import legendre

from optima.errors import NotSolvedError
from optima.fuzzy import WEIGHTS, Fuzzy, defuzzified
from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.fuzzy.intervals import grouped, interval
from optima.solving.reduction import attainable, conjuncts, slack
from optima.solving.search.candidates import Floats, Mask, Rows, highest
from optima.solving.solver import Solver

ORDER, SPLIT, MOST_PANELS = 9, 4, 16
GENERATIONS, HOPELESS = 400, 1e-3
TOLERANCES = 1e-3, 1e-8, 1e-10, 1e-11  # By effort.
# Gauss-Lobatto nodes include both ends of a panel, so that no kink can hide outside them.
_NODES = np.array([-1, *legendre.Legendre.basis(ORDER - 1).deriv().roots().real, 1])
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, ORDER - 1))

EXTENSION, VERTICES, FUNCTION_PRINCIPLE = METHODS = "extension", "vertices", "function-principle"
GRID, LINE = 100, 17  # The points of a cut's grid, and the most along one input. Each further effort multiplies them.
AGREED, INFEASIBLE = 1e-7, -1e150  # A gain below the second only says how far a policy is from being feasible.
Symbols = tuple[sp.Symbol, ...]


def evolve(
    gain: Callable[..., Floats], points: Floats, gains: Floats, spread: Floats, owners: Rows, tolerance: float, box: Any
) -> Mask:
    """An elitist evolution strategy that adapts its covariance, and so can follow a kink, a jump or a constraint.

    It moves ``points`` and their ``gains`` in place. ``gain`` takes trial points and the start that each belongs to.
    A start is given up once it cannot catch the best with the same owner.
    The result says which have settled, to within the share ``tolerance``.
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
        better = values[:, 0] - 1e-14 * np.abs(values[:, 0]) > gains[live]
        points[live[better]], gains[live[better]] = trials[better, 0], values[better, 0]
        roots = np.linalg.qr(np.hstack([steps * np.sqrt((1 - memory) / elite), roots * memory]), mode="r")
        lag = highest(owners, gains, int(owners.max()) + 1)[owners[live]] - gains[live]
        going = gains[live] - values[:, -1] > np.maximum(tolerance * np.abs(gains[live]), HOPELESS * lag)
        going &= (np.abs(roots) > 1e-13 * spread[live, None]).any(axis=(1, 2))
        # Noise in the gain would otherwise keep the steps from shrinking.
        live, roots = live[going], (roots * np.where(better, 1, 0.6)[:, None, None])[going]
    return ~np.isin(np.arange(len(points)), live)


def extremes(function: Callable[..., Floats], count: int, sizes: Sequence[int], effort: int) -> Any:
    """The least and the most of ``function(rows, *point)`` over the unit box, for each of ``count`` rows.

    They are those of a grid with ``sizes`` points, and with any ``effort`` of a climb from each of the grid's peaks.
    """
    axes = [(1 - np.cos(np.linspace(0, np.pi, size))) / 2 for size in sizes]
    grid = [axis[..., None] for axis in np.ix_(*axes)]
    blocks = np.array_split(np.arange(count), 1 + count * int(np.prod(sizes)) // 2**20)
    values = np.concatenate([function(rows, *grid) for rows in blocks], axis=-1)
    values = np.concatenate([-values, values], axis=-1)
    best, peaks = values.reshape(-1, 2 * count).max(axis=0), np.isfinite(values)
    if effort:
        for axis in range(len(sizes)):
            peaks &= (np.diff(values, 1, axis, prepend=-np.inf) > 0) & (np.diff(values, 1, axis, append=-np.inf) <= 0)

        def gain(trials: Floats, starts: Any) -> Any:
            sides, rows = np.divmod(owners[starts], count)
            return (2 * sides - 1) * function(rows, *np.moveaxis(trials, -1, 0))

        *places, owners = np.nonzero(peaks)
        points, gains = np.column_stack([x[at] for x, at in zip(axes, places, strict=True)]), values[*places, owners]
        # Most peaks are corners from which every way leads down.
        nearby = np.clip(points[:, None] + 1e-6 * np.vstack([np.eye(len(sizes)), -np.eye(len(sizes))]), 0, 1)
        rising = gain(nearby, np.arange(owners.size)[:, None]).max(axis=1) > gains + 1e-14 * np.abs(gains)
        settled = evolve(
            gain,
            points,
            gains,
            np.outer(rising, (np.array(sizes) > 1) / sizes),
            owners,
            TOLERANCES[effort] / 30,
            (0, 1),
        )
        pole = np.abs(gains) > 1e8 * np.abs(best).reshape(2, -1).max(axis=0)[owners % count]
        np.maximum.at(best, owners, np.where(settled & ~pole, gains, np.nan))
    return best.reshape(2, count) * np.array([[-1], [1]])


def weighted_midpoint(
    cuts: Callable[..., Floats], policies: Floats, weight: Callable[..., Floats], effort: int
) -> Floats:
    """For each policy, the mean over α of the midpoints of ``cuts(policies, levels, effort)``, by ``weight``.

    Cuts have a kink or a jump wherever an extreme moves, so each policy's panels are split until they are smooth.
    """
    rows, width = np.arange(len(policies)), 1.0
    starts, sums, size = np.zeros(rows.size), np.zeros((rows.size, 2)), np.zeros(rows.size)
    while rows.size:
        levels = starts[:, None] + width * (_NODES + 1) / 2
        low, high = ends = cuts(policies[rows.repeat(ORDER)], levels.ravel(), effort).reshape(2, -1, ORDER)
        np.fmax.at(size, rows, np.abs(ends).max(axis=(0, 2)))
        rough = width * np.abs(ends @ _TO_SERIES[-2:].T).max(axis=(0, 2)) > TOLERANCES[effort] * size[rows]
        rough &= np.bincount(rows, rough)[rows] <= MOST_PANELS * 4**effort
        shares = width * _TO_SERIES[0] * weight(levels, high - low)
        np.add.at(sums, rows[~rough], np.sum([shares * (low + high) / 2, shares], axis=2).T[~rough])
        width /= SPLIT
        rows, starts = rows[rough].repeat(SPLIT), (starts[rough, None] + width * np.arange(SPLIT)).ravel()
    return sums[:, 0] / sums[:, 1]


def _excess(condition: Any) -> sp.Expr:
    """A formula that is above zero where a condition fails. As for a crisp policy, the last bits are forgiven."""
    if isinstance(condition, sp.And | sp.Or):
        return (sp.Max if isinstance(condition, sp.And) else sp.Min)(*map(_excess, condition.args), evaluate=False)
    if not hasattr(condition, "lts"):
        return sp.Piecewise((-1, condition), (1, True))
    forgiven = slack(condition) / 1000 if "=" in condition.rel_op else -slack(condition) / 1000 - 1e-300
    return condition.lts - condition.gts - forgiven


@cache
def _conditions(solver: Solver) -> tuple[list[Any], list[Any]]:
    """The excess of each condition that is the same in every regime, and for each regime its other conditions.

    An equation has an excess for each side, so that both are smooth.
    """
    regimes = solver.statement.regimes
    stated = [{(x, regime.expand(x)): x for x in conjuncts(solver.statement.conditions(regime))} for regime in regimes]
    shared = {key: x for key, x in stated[0].items() if all(key in other for other in stated)}
    sides = [way * (x.lhs - x.rhs) - slack(x) for x in shared.values() if x.is_Equality for way in (1, -1)]
    others = [attainable(sp.And(*(x for key, x in own.items() if key not in shared))) for own in stated]
    return sides + [_excess(attainable(x)) for x in shared.values() if not x.is_Equality], others


@cache
def _compiled(solver: Solver, index: int, formulas: Any, fuzzy: Symbols, grouping: Symbols | None) -> Compiled:
    """Formulas in one regime, as a function of the inputs, the fuzzy ones' high ends and the decisions.

    With a ``grouping`` it gives the two ends of each by the function principle.
    """
    statement, regime = solver.statement, solver.statement.regimes[index]
    ends = {x: (x, sp.Dummy(**x.assumptions0)) for x in fuzzy}
    symbols = [*solver.inputs, *(high for _, high in ends.values()), *(x.symbol for x in statement.decisions)]
    terms = (grouped(x, regime, grouping) if grouping and x == statement.objective else x for x in formulas)
    wanted = formulas if grouping is None else [end for x in terms for end in interval(x, regime, ends)]
    return compile_formulas(symbols, wanted, regime.formulas)


@cache
def _degrees(solver: Solver, formula: Any, fuzzy: Symbols, plain: bool) -> list[int]:
    """For each fuzzy input, 0 if a formula does not use it, 1 if it is linear in it, and otherwise 2."""
    statement, written = solver.statement, solver.statement.regimes[0].expand(formula)
    regimes = () if plain or len(statement.regimes) == 1 else statement.regimes
    others = [regime.uses(formula, statement.objective, *statement.conditions(regime)) for regime in regimes]
    curved = set().union(*others, (x for x in fuzzy if not written.is_polynomial(x) or written.diff(x).has(x)))
    return [2 if x in curved else int(written.has(x)) for x in fuzzy]


class Problem:
    """``values`` are those of the solver's inputs. The ``fuzzy`` ones have a row of four ``vertices`` each.

    ``policies`` have a row each and a column for each decision. An ``effort`` of 0 gives a rough value quickly,
    1 is for a search, and more is for its check. ``targets`` pair some outputs with the means that they must have.
    """

    def __init__(
        self, solver: Solver, values: Mapping[sp.Symbol, Any], method: str, defuzzify: str, grouping: Symbols
    ) -> None:
        self.solver, self.values = solver, values
        self.method, self.defuzzify, self.grouping = method, defuzzify, grouping
        self.fuzzy = tuple(x for x, value in values.items() if isinstance(value, Fuzzy))
        self.vertices = np.array([values[x].trapezoid for x in self.fuzzy])
        self.budget = 1e9  # Values of a formula that may still be worked out.

    def columns(self, point: Any) -> list[Any]:
        """The value of each input, given those of the fuzzy ones."""
        return [np.asarray(x, float) for x in (dict(self.values) | dict(zip(self.fuzzy, point, strict=True))).values()]

    def _at(self, formula: Any, point: Any, policy: Any, plain: bool = False, high: Any = None) -> Any:
        """A formula at a point of the fuzzy inputs, or by the function principle its ends from there to ``high``.

        It is that of the best regime that holds, unless it is ``plain``, and so the same in all.
        """
        solver, grouping = self.solver, None if high is None else self.grouping
        values = [*self.columns(point), *(point if high is None else high), *policy]
        self.budget -= np.broadcast(*point, *policy).size
        if self.budget < 0:
            raise NotSolvedError(
                "could not solve: the cuts take too long; use fewer fuzzy inputs, or method='vertices'"
            )
        if plain or len(solver.regimes) == 1:
            return _compiled(solver, 0, (formula,), self.fuzzy, grouping)(*values)
        best, found = np.array(-np.inf), np.array(np.nan)
        for index, condition in enumerate(_conditions(solver)[1]):
            run = _compiled(solver, index, (formula, condition, solver.statement.objective), self.fuzzy, grouping)
            own, holds, objective = np.split(np.array(run(*values)), 3)
            better = (holds[0] > 0) & ((gain := solver.statement.sign * objective.sum(axis=0)) > best)
            best, found = np.where(better, gain, best), np.where(better, own, found)
        return found

    def _range(self, formula: Any, policies: Floats, levels: Floats, effort: int, plain: bool = False) -> Any:
        """The two ends of a formula's exact cut, for each policy at its own level."""
        a, b, c, d = self.vertices.T[..., None]
        low, high = np.minimum(a * (1 - levels) + b * levels, b), np.maximum(d * (1 - levels) + c * levels, c)

        def function(rows: Any, *shares: Floats) -> Any:
            sides = zip(low[:, rows], high[:, rows], shares, strict=True)
            point = [np.where(share < 1, first + share * (last - first), last) for first, last, share in sides]
            return self._at(formula, point, policies.T[:, rows], plain)[0]

        degrees = _degrees(self.solver, formula, self.fuzzy, plain)
        more, curved = 4 ** max(effort - 1, 0), degrees.count(2)
        size = int(np.clip(round((GRID * more**2 / 2 ** degrees.count(1)) ** (1 / max(curved, 1))), 2, LINE * more))
        return extremes(function, levels.size, [(1, 2, size)[x] for x in degrees], effort if curved else 0)

    def _trapezoid(self, formula: Any, policies: Floats, ordered: bool, plain: bool = False) -> Any:
        """A formula's four vertices by either of the papers' methods."""
        vertices = self.vertices[..., None]
        if self.method == FUNCTION_PRINCIPLE:
            low, high = self._at(formula, vertices[:, :2], policies.T, plain, vertices[:, :1:-1])
            return np.concatenate([low, high[::-1]])
        values = self._at(formula, vertices, policies.T, plain)[0]
        places = [0, 1, 3] if np.array_equal(*self.vertices.T[1:3]) else [0, 1, 2, 3]
        return np.sort(values[places], axis=0)[[0, 1, -2, -1]] if ordered else values

    @np.errstate(all="ignore")
    def cut(self, formula: Any, policy: Floats, level: float) -> tuple[float, float]:
        """The α-cut of a formula under one policy."""
        if self.method == EXTENSION:
            return tuple(self._range(formula, policy[None], np.array([level]), 3)[:, 0].tolist())
        return Fuzzy(*np.sort(self._trapezoid(formula, policy[None], ordered=True)[:, 0])).cut(level)

    @np.errstate(all="ignore")
    def value(self, formula: Any, policies: Floats, effort: int, plain: bool = False) -> Floats:
        """A formula's defuzzified value under each policy, or NaN if it lacks one anywhere."""
        found = (
            weighted_midpoint(partial(self._range, formula, plain=plain), policies, WEIGHTS[self.defuzzify], effort)
            if self.method == EXTENSION
            else defuzzified(self._trapezoid(formula, policies, self.defuzzify == "centroid", plain), self.defuzzify)
        )
        return np.where(np.isfinite(found), found, np.nan)

    def excesses(self, policies: Floats, effort: int, targets: Any, leeway: float = AGREED) -> list[Any]:
        """By how much each policy breaks each shared condition at worst, and is above and below each target."""
        worst = [
            self._range(x, policies, np.zeros(len(policies)), effort, plain=True)[1]
            if any(_degrees(self.solver, x, self.fuzzy, True))
            else self._at(x, self.vertices[:, 0], policies.T, plain=True)[0]
            for x in _conditions(self.solver)[0]
        ]
        misses = [(self.value(x, policies, effort) - to) / (abs(to) or 1) for x, to in targets]
        return worst + [way * miss - leeway for miss in misses for way in (1, -1)]

    @np.errstate(all="ignore")
    def gain(self, policies: Floats, effort: int, targets: Any = ()) -> Floats:
        """The objective to maximise, for policies of any shape. For one that is not feasible it is below INFEASIBLE."""
        statement, flat = self.solver.statement, policies.reshape(-1, policies.shape[-1])
        excess = np.maximum([np.zeros(len(flat)), *self.excesses(flat, effort, targets)], 0).sum(axis=0)
        if self.method == VERTICES:  # The objective must have a value between the vertices too.
            excess += 0 * self._range(statement.objective, flat, np.zeros(len(flat)), max(effort - 1, 0)).sum(axis=0)
        gains = INFEASIBLE * (1 + 1e50 * excess)
        gains[excess == 0] = statement.sign * self.value(statement.objective, flat[excess == 0], effort)
        return np.reshape(np.fmax(gains, -np.inf), policies.shape[:-1])

    def check_rounding(self, policy: Floats) -> None:
        """Refuse an objective that floats get wrong under a policy, at either end of the support."""
        statement, policies = self.solver.statement, self.solver.policies
        chosen = {item.symbol: value for item, value in zip(statement.decisions, policy, strict=True)}
        for point in self.vertices.T[::3]:
            ours, regimes = self._at(statement.objective, point, policy)[0], range(len(statement.regimes))
            exact = (policies.precise(at, self.columns(point), chosen, [statement.objective])[0] for at in regimes)
            if np.isfinite(ours) and not any(abs(x - ours) <= AGREED * abs(x) + 1e-12 for x in exact):
                raise NotSolvedError(
                    "could not solve: fuzzy inputs are worked in floats, which lose the objective's digits"
                )
