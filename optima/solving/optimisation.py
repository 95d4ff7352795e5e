"""The base of an optimisation, whose inputs may be fuzzy numbers."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from optima.errors import InputError, NoOptimumError, NotSolvedError, unknown
from optima.fuzzy import GRADED_MEAN, WEIGHTS
from optima.inputs import Floats, Range, as_float
from optima.results import Result
from optima.solving.algebra import Algebra
from optima.solving.fuzzy.problem import EXTENSION, INFEASIBLE, METHODS, Problem
from optima.solving.fuzzy.search import Search
from optima.solving.pricing import Pricing

MOST_FUZZY = 10  # Each further one doubles the corners of a cut.


class Optimisation(Algebra):
    """A model that gives ``state()``, and gets its conditions, solver, proof and batch form from it.

    Each real input may be a fuzzy number. ``method`` then says how the fuzzy objective is found: "extension",
    "vertices" or "function-principle". ``defuzzify`` says which of its means is optimised: "graded-mean",
    "signed-distance" or "centroid". Outputs other than decisions are means of the same kind.
    """

    takes_fuzzy: ClassVar[bool] = True
    # The function principle collects the objective's terms by their powers of these. With none, they stay as stated.
    grouping: ClassVar[tuple[sp.Symbol, ...]] = ()

    @classmethod
    def solve_options(cls) -> dict[str, Any]:
        """The keyword options of ``solve()``, with their defaults. An input of the same name goes first."""
        return {name: default for name, default in super().solve_options().items() if name not in cls.declared}

    def _problem(self, method: Any, defuzzify: Any) -> Problem | None:
        """The fuzzy problem, unless every input is crisp."""
        defuzzify = GRADED_MEAN if defuzzify is None else defuzzify
        for option, word, known in (("method", method, METHODS), ("defuzzify", defuzzify, WEIGHTS)):
            if not isinstance(word, str) or word not in known:
                raise unknown(option, word, known)
        if (count := len(self.fuzzy_inputs)) > MOST_FUZZY:
            raise InputError(f"at most {MOST_FUZZY} inputs may be fuzzy at once, got {count}")
        return Problem(self.solver(), self.substitutions, method, defuzzify, self.grouping) if count else None

    def _completed_policy(self, problem: Problem, given: Mapping[str, Any]) -> Floats:
        """The best policy with some decisions or outputs given. It must be feasible over the whole support."""
        values, decisions = self._given(given), self.decision_symbols()
        try:
            policy = Search(problem, values).run()
        except NoOptimumError as error:
            if given.keys() <= decisions.keys() and next(iter(decisions)) in given:
                self._feasible(given, problem.columns(problem.vertices[:, 0]))  # This may name the cause.
            raise InputError(f"the policy cannot be completed: {error}") from None
        for corner in product(*problem.vertices[:, ::3]):
            self._feasible(dict(zip(decisions, policy, strict=True)), problem.columns(corner))
        if (gain := problem.gain(policy, 2)) <= INFEASIBLE:
            cause = f"{self.objective_name()} has no value" if gain == -np.inf else "a constraint is broken"
            raise InputError(f"{cause} under this policy, within the support of the fuzzy inputs")
        return policy

    def _defuzzified(self, problem: Problem, policy: Floats, proved: bool | None = None) -> Result:
        chosen = dict(zip(self.decision_symbols().values(), policy, strict=True))
        values = {
            x.name: chosen[x.symbol] if x.symbol in chosen else problem.value(x.symbol, policy[None], 2)[0]
            for x in self.outputs
        }
        for name in (name for name, value in values.items() if np.isnan(value)):
            raise InputError(f"{name} has no value under this policy, within the support of the fuzzy inputs")
        problem.check_rounding(policy)
        return self._outcome(values, proved=proved)

    def solve(self, method: str = EXTENSION, defuzzify: str | None = GRADED_MEAN) -> Result:
        """The global optimum over every regime and boundary. The options matter only if an input is fuzzy.

        The result's ``proved`` says whether a short proof has confirmed it.
        Raises ``NoOptimumError`` if there is none, and ``NotSolvedError`` if none is found that can be trusted.
        """
        if not (problem := self._problem(method, defuzzify)):
            return self._single(self._solved())
        self._require(for_optimum=True)
        return self._defuzzified(problem, Search(problem, {}).run(), proved=False)

    def evaluate(self, method: Any = EXTENSION, defuzzify: Any = None, **policy: float) -> Result:
        """Every output under a given policy. A continuous decision after the first, if left out, is at its best."""
        if not (problem := self._problem(method, defuzzify)):
            return super().evaluate(**policy)
        self._policy(policy)
        return self._defuzzified(problem, self._completed_policy(problem, policy))

    def objective_at(self, method: Any = EXTENSION, defuzzify: Any = None, **policy: float) -> float:
        """The objective's value under a given policy."""
        return float(getattr(self.evaluate(method, defuzzify, **policy), self.objective_name()))

    def best_given(self, method: Any = EXTENSION, defuzzify: Any = None, **given: float) -> Result:
        """Every output when some decisions or outputs are held at ``given`` values, and the rest are at their best."""
        if not (problem := self._problem(method, defuzzify)):
            return self._best_given(given)
        return self._defuzzified(problem, self._completed_policy(problem, given))

    def price_policy(self, method: Any = EXTENSION, defuzzify: Any = None, **given: float) -> Pricing:
        """A policy beside the optimum, with its loss, and with crisp inputs term by term.

        ``given`` are any decisions or outputs, such as a lot size. Decisions that they leave open are at their best.
        """
        policy, name = self.best_given(method, defuzzify, **given), self.objective_name()
        optimum = self.solve(method=method, defuzzify=defuzzify or GRADED_MEAN) if self.fuzzy_inputs else self.solve()
        loss = self.statement().sign * (getattr(optimum, name) - getattr(policy, name))
        terms = () if self.fuzzy_inputs else self._terms(policy, optimum)
        return Pricing(name, policy, optimum, terms, 0.0 if abs(loss) < 1e-12 * abs(getattr(optimum, name)) else loss)

    def profile(self, formula: Any = None, /, method: Any = EXTENSION, defuzzify: Any = None, **policy: Any) -> Floats:
        """The objective over arrays of decisions, or the output or the ``formula`` given. Bounds are not enforced."""
        symbols = {None: self.statement().objective} | {x.name: x.symbol for x in self.outputs}
        if isinstance(formula, str) and formula not in symbols:
            raise unknown("output", formula, filter(None, symbols))
        if not (problem := self._problem(method, defuzzify)):
            return self.profile_many(symbols.get(formula, formula), self.inputs, **policy)
        rows = np.broadcast(*(np.asarray(x, float) for x in self._policy(policy).values()))
        policies = np.full((rows.size, len(self.decision_symbols())), np.nan)
        problem.budget *= rows.size
        for at, row in enumerate(rows):
            held = dict(zip(self._policy(policy), row, strict=True))
            with suppress(NoOptimumError, NotSolvedError):
                policies[at] = row if len(row) == policies.shape[1] else Search(problem, held).run()
        return problem.value(sp.sympify(symbols.get(formula, formula)), policies, 2).reshape(rows.shape)

    def cut_at(
        self, level: float, method: Any = EXTENSION, defuzzify: Any = GRADED_MEAN, **policy: float
    ) -> tuple[float, float]:
        """The α-cut of the fuzzy objective under a given policy: its support at level 0, and its core at 1."""
        if not (levels := Range(at_least=0, at_most=1)).admits(as_float(level)):
            raise InputError(f"level must be a {levels.describe()}, got {level!r}")
        found = self.evaluate(method, defuzzify, **policy).as_dict()
        if not (problem := self._problem(method, defuzzify)):
            return (float(found[self.objective_name()]),) * 2
        return problem.cut(
            self.statement().objective, np.array([found[x] for x in self.decision_symbols()], float), float(level)
        )
