"""The base of an optimisation whose inputs may be fuzzy numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from itertools import product
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from optima.errors import InputError, NotSolvedError, OptimaError, unknown
from optima.fuzzy import Fuzzy
from optima.inputs import Floats, Range, as_float
from optima.results import Result
from optima.solving.arrays import Compiled, compile_formulas
from optima.solving.crisp import CrispOptimisation
from optima.solving.fuzzy.cuts import Cuts, Ends, Extension, FunctionPrinciple, interval
from optima.solving.fuzzy.levels import SMOOTH, TRAPEZOID, Rule, adapted
from optima.solving.fuzzy.search import FuzzySearch
from optima.solving.pricing import Pricing
from optima.solving.search.candidates import STUCK, Candidates

FUNCTION_PRINCIPLE, EXTENSION = METHODS = "function-principle", "extension"
BLOCK = 4096  # Policies times levels at once: each takes an array over the corners.
WINDOW = (1e-6, 1e6)
FAR_POLICY, FAR_OBJECTIVE = 0.2, 0.05  # By these shares, the two methods have parted.
DEPTH, SHARED_DEPTH, ROUNDS = 20, 4, 4


class Optimisation(CrispOptimisation):
    """A model that gives ``state()``, and gets its conditions, solver, proof and batch form from it."""


class FuzzyOptimisation(Optimisation):
    """An optimisation that, given fuzzy inputs, optimises the graded mean of its fuzzy objective.

    With ``method="function-principle"``, that objective comes from the arithmetic of ``Fuzzy`` on the terms
    as the paper groups them. With ``method="extension"``, each of its α-cuts is the exact range of the crisp
    objective over the inputs' α-cuts. Outputs other than decisions are graded means by the same method.
    The statement must have one regime, no ``limit``, and one or two continuous decisions.
    """

    # The paper collects the objective's terms by their powers of these symbols. With none, they stay as stated.
    grouping: ClassVar[tuple[sp.Symbol, ...]] = ()

    @classmethod
    def _continuous(cls) -> list[sp.Symbol]:
        return [decision.symbol for decision in cls.statement().continuous]

    @classmethod
    @cache
    def grouped_objective(cls) -> sp.Expr:
        """The objective with its terms grouped as the function principle takes them."""
        objective, regime = cls.statement().objective, cls.statement().regime()
        if not cls.grouping:
            return objective
        groups = defaultdict(list)
        for term in sp.Add.make_args(sp.expand(regime.expand(objective, cls.grouping))):
            coefficient, power = term.as_independent(*cls.grouping, as_Add=False)
            groups[power].append(coefficient)
        return sp.Add(*(power * sp.Add(*coefficients) for power, coefficients in groups.items()))

    @classmethod
    def function_principle(cls, formula: sp.Expr, ends: Mapping[sp.Symbol, Ends]) -> Ends:
        """A formula's two ends by the function principle, given those of the fuzzy inputs."""
        grouped = cls.grouped_objective() if formula == cls.statement().objective else formula
        return interval(grouped, cls.statement().regime(), ends)

    @classmethod
    @cache
    def _cuts(cls, formula: sp.Expr, method: str, fuzzy: tuple[sp.Symbol, ...]) -> Cuts:
        statement, inputs = cls.statement(), cls.solver().inputs
        simple = cls.solver().regimes[0].is_plain and not statement.wholes and len(statement.decisions) <= 2
        if len(statement.regimes) > 1 or not simple or statement.constraints or statement.limit is not None:
            raise InputError("fuzzy inputs need a statement with one regime, no limit, and one or two real decisions")
        if method == EXTENSION:
            grouped = cls.grouped_objective() if formula == statement.objective else formula
            return Extension(cls.statement().regime().expand(grouped), inputs, fuzzy, cls._continuous())
        ends = {x: (x, sp.Dummy(**x.assumptions0)) for x in inputs}
        formulas = cls.function_principle(formula, {x: ends[x] for x in fuzzy})
        return FunctionPrinciple(formulas, list(ends.values()), cls._continuous())

    @classmethod
    @cache
    def _crisp_limits(cls, place: int) -> Compiled:
        """A decision's bounds and its window, which for the second is its crisp best value."""
        reduced, decision = cls.solver().regimes[0], cls.statement().decisions[place]
        formulas = [decision.lower, decision.upper, *([decision.symbol] * 2 if place else decision.window or WINDOW)]
        return compile_formulas([*reduced.inputs, *cls._continuous()[:place]], formulas, reduced.definitions)

    @cached_property
    def _corners(self) -> Floats:
        """Each numeric input, at each corner of the support."""
        ends = [value.cut(0)[::-1] if isinstance(value, Fuzzy) else [value] for value in self.substitutions.values()]
        return np.array(list(product(*ends)), dtype=float).T

    def _limits(self, *earlier: Floats) -> list[Any]:
        """The bounds that hold over the whole support, and a window that covers it."""
        lower, upper, first, last = self._crisp_limits(len(earlier))(*self._corners, *(x[..., None] for x in earlier))
        return [lower.max(axis=-1), upper.min(axis=-1), first.min(axis=-1), last.max(axis=-1)]

    def _ends(self, formula: sp.Expr, method: str, levels: Floats) -> Callable[..., Floats]:
        """A function from arrays of the decisions to ``Cuts.ends`` at these levels."""
        values = self.substitutions
        cuts = self._cuts(formula, method, tuple(x for x, value in values.items() if isinstance(value, Fuzzy)))
        low, high = zip(*(_sides(value, levels) for value in values.values()), strict=True)

        def ends(*policy: Any) -> Floats:
            columns = np.array(np.broadcast_arrays(*policy), dtype=float).reshape(len(policy), -1, 1)
            size = max(1, BLOCK // levels.size)
            blocks = [list(columns[:, at : at + size]) for at in range(0, columns.shape[1] or 1, size)]
            with np.errstate(all="ignore"):
                found = np.concatenate([cuts.ends(low, high, block) for block in blocks], axis=2)
            return np.where(np.isfinite(found), found, np.nan)  # Unlike infinities, these add up without a warning.

        return ends

    def _rule(self, formula: sp.Expr, method: str, near: Sequence[Floats] = ()) -> Rule:
        """The quadrature of a formula's graded mean, fitted to the policies ``near`` if there are any."""
        if method == FUNCTION_PRINCIPLE:
            return TRAPEZOID
        if not (count := np.broadcast(*near).size if near else 0):
            return SMOOTH
        # Each policy has its kinks at its own levels, so that many policies must share a coarser rule.
        depth = DEPTH if count == 1 else SHARED_DEPTH
        return adapted(lambda levels: self._ends(formula, method, levels)(*near)[:, 0].mean(axis=0), depth)

    def _graded_mean(self, formula: sp.Expr, method: str, rule: Rule, sign: int = 1) -> Callable[..., Floats]:
        """A function from arrays of the decisions to a formula's graded mean and its slopes."""
        ends, weights = self._ends(formula, method, rule.levels), sign * rule.weights / 2
        return lambda *at: (ends(*at).sum(axis=0) @ weights).reshape(1 + len(at), *np.broadcast(*at).shape)

    def _value(self, formula: sp.Expr, method: str, decisions: Sequence[Floats]) -> Floats:
        mean: Floats = self._graded_mean(formula, method, self._rule(formula, method, decisions))(*decisions)[0]
        return mean

    def _filled(self, policy: Mapping[sp.Symbol, Any], method: str) -> list[Floats]:
        """Each decision's values. Those that the policy leaves out are at their best."""
        statement, symbols = self.statement(), self._continuous()
        given = [np.asarray(policy[x], dtype=float) for x in symbols if x in policy]
        found, rule = given, self._rule(statement.objective, method)
        # Where the cuts have kinks, the quadrature is fitted to the answer, and the search is run again.
        for _ in range(ROUNDS if len(given) < len(symbols) else 0):
            gain = self._graded_mean(statement.objective, method, rule, statement.sign)
            search = FuzzySearch(gain, [self._limits] * len(symbols))
            outer = given[0] if given else self._attained(search.outer())
            found, before = [outer, *([search.inner(outer)] if len(symbols) > 1 else [])], rule
            if np.array_equal((rule := self._rule(statement.objective, method, found)).levels, before.levels):
                break
        return found

    def _attained(self, best: Candidates) -> Floats:
        if best.away[0] == STUCK:
            raise NotSolvedError(f"could not solve: {self.objective_name()} cannot be computed for these inputs")
        if best.away[0]:
            raise self.solver().endless(self._continuous()[0], best.away[0], best.points[0])
        return best.points.reshape(())

    def _checked(self, policy: Mapping[str, Any], method: str) -> list[Floats]:
        """``_filled``, for a policy that must be feasible over the whole support."""
        for corner in self._corners.T:
            self._feasible(policy, list(corner))
        return self._filled(self._policy(policy), method)

    def _graded(self, decisions: list[Floats], method: str, warnings: Any = ()) -> Result:
        names, values = self.solver().names, dict(zip(self._continuous(), decisions, strict=True))
        values |= {x: self._value(x, method, decisions) for x in names if x not in values}
        return self._outcome({names[x]: float(self._finite(value)) for x, value in values.items()}, warnings)

    def _finite(self, values: Floats) -> Floats:
        if not np.isfinite(values).all():
            raise InputError(f"{self.objective_name()} has no value under this policy")
        return values

    def _is_crisp(self, method: str) -> bool:
        _check(method)
        return not self.fuzzy_inputs

    def solve(self, method: str = FUNCTION_PRINCIPLE) -> Result:
        """The global optimum. With fuzzy inputs, ``method`` is "function-principle" or "extension"."""
        if self._is_crisp(method):
            return super().solve()
        self._require(for_optimum=True)
        decisions = self._filled({}, method)
        return self._graded(decisions, method)

    def _parting(self, decisions: list[Floats]) -> list[str]:
        """A warning if the function principle's answer is far from the extension principle's."""
        statement, first = self.statement(), self.solver().names[self._continuous()[0]]
        value = float(self._value(statement.objective, FUNCTION_PRINCIPLE, decisions))
        # Scaled together, the decisions stay near their ridge. A peak between the two ends spares the full search.
        scaled = [x * np.array([1 / (1 + FAR_POLICY), 1, 1 + FAR_POLICY]) for x in decisions]
        gain, *slopes = self._graded_mean(statement.objective, EXTENSION, SMOOTH, statement.sign)(*scaled)
        along = np.multiply(slopes, scaled).sum(axis=0)
        if along[0] > 0 > along[2] and abs(statement.sign * gain[1] - value) < FAR_OBJECTIVE / 2 * abs(value):
            return []
        advice = "interval arithmetic counts each appearance of a fuzzy input apart; consider method='extension'"
        try:
            exact = self.solve(EXTENSION).as_dict()
        except OptimaError as error:
            return [f"the extension principle does not confirm this answer ({error}): {advice}"]
        pairs = (first, float(decisions[0]), FAR_POLICY), (self.objective_name(), value, FAR_OBJECTIVE)
        if not any(abs(ours - exact[name]) > share * abs(exact[name]) for name, ours, share in pairs):
            return []
        theirs = " and ".join(f"{name} = {exact[name]:,.6g}" for name, _, _ in pairs)
        return [f"this answer is far from the extension principle's, {theirs}: {advice}"]

    def price_policy(self, method: Any = FUNCTION_PRINCIPLE, **given: float) -> Pricing:
        """A policy beside the optimum, with its loss. With fuzzy inputs it has no terms, as these do not add up.

        It must then give the first decision, or alone an output that rises with that decision, such as a lot size.
        """
        if self._is_crisp(method):
            return super().price_policy(**given)
        best, (first, *_) = self.solve(method), self.decision_symbols()
        if len(given) == 1 and given.keys() <= best.as_dict().keys() - {
            *self.decision_symbols(),
            self.objective_name(),
        }:
            from scipy.optimize import root_scalar

            ((name, wanted),) = given.items()

            def miss(log: float) -> float:
                return float(getattr(self.evaluate(method, **{first: np.exp(log)}), name) - wanted)

            start = (
                np.log(getattr(best, first) * as_float(wanted) / getattr(best, name))
                if as_float(wanted) > 0
                else np.nan
            )
            if np.isnan(start) or not (found := root_scalar(miss, x0=start, x1=start + 0.01, xtol=1e-12)).converged:
                raise InputError(f"no policy was found with {name} = {wanted!r}")
            given = {first: np.exp(found.root)}
        return self._priced(self.evaluate(method, **given), best, ())

    def evaluate(self, method: Any = FUNCTION_PRINCIPLE, **policy: float) -> Result:
        """Every output under a given policy. The second decision may be left out: it is then at its best."""
        if self._is_crisp(method):
            return super().evaluate(**policy)
        return self._graded(self._checked(policy, method), method)

    def objective_at(self, method: Any = FUNCTION_PRINCIPLE, **policy: float) -> float:
        """The objective under a given policy: with fuzzy inputs, its graded mean."""
        return float(getattr(self.evaluate(method, **policy), self.objective_name()))

    def profile(self, formula: Any = None, /, method: str = FUNCTION_PRINCIPLE, **policy: Any) -> Floats:
        """The objective, or another ``formula``, over arrays of decisions: with fuzzy inputs, its graded mean."""
        if self._is_crisp(method):
            return super().profile(formula, **policy)
        wanted = self.statement().objective if formula is None else formula
        return self._value(wanted, method, self._filled(self._policy(policy), method))

    def cut_at(self, level: float, method: str = FUNCTION_PRINCIPLE, **policy: float) -> tuple[float, float]:
        """The α-cut of the fuzzy objective under a given policy: its support at level 0, and its core at 1."""
        if not (levels := Range(at_least=0, at_most=1)).admits(as_float(level)):
            raise InputError(f"level must be a {levels.describe()}, got {level!r}")
        if self._is_crisp(method):
            value = self.objective_at(**policy)
            return value, value
        share = float(level)
        rule = Rule(np.array([share]), np.ones(1))
        if method == FUNCTION_PRINCIPLE:
            rule = Rule(TRAPEZOID.levels, np.array([1 - share, share]))
        ends = self._ends(self.statement().objective, method, rule.levels)(*self._checked(policy, method))
        low, high = self._finite(ends[:, 0, 0]) @ rule.weights
        return float(low), float(high)


def _sides(value: Fuzzy | float, levels: Floats) -> tuple[Any, Any]:
    """The low and high ends of an input's cuts."""
    if not isinstance(value, Fuzzy):
        return np.float64(value), np.float64(value)
    return np.interp(levels, [0, 1], value.trapezoid[:2]), np.interp(levels, [0, 1], value.trapezoid[:1:-1])


def _check(method: Any) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
