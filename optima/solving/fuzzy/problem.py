"""A statement with fuzzy inputs: the cuts and the defuzzified value of any formula, and what is feasible."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from optima.errors import NotSolvedError
from optima.fuzzy import WEIGHTS, Fuzzy, defuzzified
from optima.inputs import Floats
from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.fuzzy.cuts import extremes, weighted_midpoint
from optima.solving.fuzzy.intervals import grouped, interval
from optima.solving.reduction import attainable, conjuncts, slack
from optima.solving.solver import Solver

EXTENSION, VERTICES, FUNCTION_PRINCIPLE = METHODS = "extension", "vertices", "function-principle"
GRID, LINE = 100, 17  # The points of a cut's grid, and the most along one input. Each further effort multiplies them.
AGREED, INFEASIBLE = 1e-7, -1e150  # A gain below the second only says how far a policy is from being feasible.
Symbols = tuple[sp.Symbol, ...]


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
        if self.method == EXTENSION:
            found = weighted_midpoint(
                partial(self._range, formula, plain=plain), policies, WEIGHTS[self.defuzzify], effort
            )
        else:
            found = defuzzified(self._trapezoid(formula, policies, self.defuzzify == "centroid", plain), self.defuzzify)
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
