"""An optimisation stated in sympy, at crisp inputs."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, Self

import numpy as np
import sympy as sp

from optima.errors import InputError, NoOptimumError, NotSolvedError, unknown
from optima.inputs import Floats, Range, as_float
from optima.model import Columns, Model
from optima.results import Result
from optima.solving import conditions
from optima.solving.elimination import declared_sign
from optima.solving.precision import has_value
from optima.solving.pricing import Term, terms_of
from optima.solving.proof import BUDGET, Certificate
from optima.solving.reduction import every
from optima.solving.search.candidates import CHUNK, those
from optima.solving.solver import Solved, Solver
from optima.solving.statement import Regime, Statement

# One scenario can afford a far finer scan than a batch, which makes each a check on the other.
SINGLE_DENSITY = 8


class CrispOptimisation(Model):
    """A model that gives ``state()``, and gets its conditions, solver, proof and batch form from it."""

    @classmethod
    def state(cls) -> Statement:
        """Write the model down. Callers use ``statement()``, which does so once."""
        raise NotImplementedError

    @classmethod
    @cache
    def statement(cls) -> Statement:
        """The decisions, regimes and named formulas."""
        stated = cls.state()
        author: Any = [base for base in cls.__mro__ if "state" in vars(base)][-2]
        if cls is author or all(item.trusted is False for item in stated.decisions):
            return stated
        # A window is trusted for the formulas and the ranges of inputs that its author had in mind.
        with suppress(NotImplementedError, AttributeError):  # A base may leave a part to its subclasses.
            ranges = (item.range == author.declared.get(item.name, item).range for item in cls.numeric_inputs())
            if stated == author.statement() and all(ranges):
                return stated
        return replace(stated, decisions=[replace(item, trusted=False) for item in stated.decisions])

    @classmethod
    def variant(cls, name: str, formulas: Mapping[Any, Any], *, regime: str | None = None) -> type[Self]:
        """A subclass called ``name``, in whose statement some named formulas are replaced.

        ``Taylor = Backlog.variant("Taylor", {holding: h * D * t1**2 / 2})`` states a paper's approximation. A key is
        a formula's symbol or an output's name. It is replaced in the named ``regime``, or in each that has it.
        """
        if not isinstance(name, str) or not name.isidentifier() or not isinstance(formulas, Mapping):
            raise InputError('a variant takes a class name and its formulas, as in variant("Taylor", {C: A / T})')
        changes = {cls._own(key): cls._own(formula) for key, formula in formulas.items()}
        chosen = cls.statement().regimes if regime is None else [cls.statement().regime(regime)]
        for key in changes.keys() - (named := [symbol for part in chosen for symbol in part.formulas]):
            raise unknown("named formula", str(key), map(str, named))
        regimes = [
            replace(part, formulas={x: changes.get(x, old) for x, old in part.formulas.items()})
            if part in chosen
            else part
            for part in cls.statement().regimes
        ]
        # A new objective may approach another limit.
        is_same = all(part.uses(cls.statement().objective).isdisjoint(changes) for part in chosen)
        stated = replace(cls.statement(), regimes=regimes, limit=cls.statement().limit if is_same else None)
        # It belongs to the caller's file, as a class written out there would.
        return type(
            name,
            (cls,),
            {"state": classmethod(lambda _: stated), "__module__": sys._getframe(1).f_globals.get("__name__")},  # noqa: SLF001
        )

    @classmethod
    def _own(cls, written: Any) -> sp.Expr:
        """A user's formula, or an output's name, in the model's own symbols, which may declare other signs."""
        if not isinstance(written, sp.Expr | str) and np.isnan(as_float(written)):
            raise InputError(f"a formula must be a sympy expression or a number, got {written!r}")
        symbols = [
            *cls.solver().inputs,
            *cls.solver().names,
            *(x for part in cls.statement().regimes for x in part.formulas),
        ]
        known = {str(x): x for x in symbols} | {x.name: x.symbol for x in cls.outputs if isinstance(written, str)}
        formula = sp.Symbol(written) if isinstance(written, str) else sp.sympify(written)
        for name in sorted(set(map(str, formula.free_symbols)) - known.keys()):
            raise unknown(f"symbol of {cls.__name__}", name, known)
        return formula.xreplace({x: known[str(x)] for x in formula.free_symbols - set(symbols)})

    @classmethod
    @cache
    def solver(cls) -> Solver:
        """The compiled statement."""
        items = cls.numeric_inputs()
        doubtful = [item.symbol for item in items if not item.range.ensures(declared_sign(item.symbol))]
        return Solver(
            cls.statement(), [item.symbol for item in items], {x.symbol: x.name for x in cls.outputs}, doubtful
        )

    @classmethod
    def decision_symbols(cls) -> dict[str, sp.Symbol]:
        """The decisions' symbols by name, in the statement's order."""
        return {cls.solver().names[decision.symbol]: decision.symbol for decision in cls.statement().decisions}

    @classmethod
    def objective_name(cls) -> str:
        """The name of the output that is optimised."""
        return cls.solver().names[cls.statement().objective]

    @classmethod
    def objective(cls, regime: str | None = None) -> sp.Expr:
        """The objective in the paper's symbols: in the named regime, or piecewise over them all."""
        return conditions.derived(cls.statement(), regime)

    @classmethod
    def first_order_conditions(cls, regime: str | None = None, *, bounds: bool = False) -> list[sp.Rel]:
        """For each continuous decision, the equation that sets the objective's derivative to zero.

        With constraints these are the Karush-Kuhn-Tucker conditions, in multipliers ``mu_1``, ``mu_2``, ...:
        stationarity, then complementary slackness, the multipliers' signs, and feasibility. With ``bounds``, the
        decisions' bounds and the regime's edges count as constraints too.
        """
        return conditions.first_order(cls.statement(), regime, bounds)

    @classmethod
    def hessian(cls, regime: str | None = None) -> sp.Matrix:
        """The objective's second derivatives in the continuous decisions."""
        symbols = [decision.symbol for decision in cls.statement().continuous]
        return sp.Matrix([[conditions.derived(cls.statement(), regime, x, y) for y in symbols] for x in symbols])

    @classmethod
    def second_order_conditions(cls, regime: str | None = None) -> list[sp.Rel]:
        """The signs of the Hessian's leading minors that make a stationary point a strict local optimum."""
        hessian, sign = cls.hessian(regime), cls.statement().sign
        return [
            (sp.Gt if (-sign) ** size > 0 else sp.Lt)(hessian[:size, :size].det("laplace"), 0, evaluate=False)
            for size in range(1, hessian.rows + 1)
        ]

    @classmethod
    def closed_forms(cls, regime: str | None = None) -> dict[sp.Symbol, sp.Expr]:
        """The stationary value of each decision that has one in closed form, given those before it.

        Bounds are ignored. Without ``regime``, these are the first regime's.
        """
        return conditions.closed_forms(cls.statement(), regime)

    def crisp_values(self) -> list[Any]:
        """The value of each of ``numeric_inputs()``. Raises ``InputError`` if one is fuzzy."""
        if self.fuzzy_inputs:
            raise InputError(f"this needs crisp inputs, but {', '.join(self.fuzzy_inputs)} is fuzzy")
        return [np.float64(vars(self)[item.name]) for item in self.numeric_inputs()]

    def _outcome(self, values: Mapping[str, Any], warnings: Any = (), proved: bool | None = None) -> Result:
        wholes = [self.solver().names[decision.symbol] for decision in self.statement().wholes]
        values = {**values, **{x: int(values[x]) for x in wholes}}
        return Result(type(self).__name__, self.outputs, values, warnings, proved)

    def _single(self, solved: Solved) -> Result:
        if solved.faults:
            raise solved.faults[0]
        return self._outcome(
            {name: column[0] for name, column in solved.outputs.items()}, solved.warnings.values(), bool(solved.proofs)
        )

    def _solved(self) -> Solved:
        columns = self.crisp_values()
        self._require(for_optimum=True)
        return self.solver().solve(columns, 1, SINGLE_DENSITY)

    @classmethod
    def _chunk_size(cls, names: Any) -> int:
        """The slower a row, the fewer to a chunk: that spreads them over workers, and keeps progress moving."""
        if not cls._takes_arrays(names) or any(len(reduced.searched) > 1 for reduced in cls.solver().regimes):
            return super()._chunk_size(names)
        return CHUNK // 64 if any(x.trusted is False for part in cls.solver().regimes for x in part.searched) else CHUNK

    @classmethod
    def _takes_arrays(cls, names: Any) -> bool:
        own_checks = any("_validate" in vars(base) for base in cls.__mro__ if base is not Model)
        return not own_checks and set(names) <= {item.name for item in cls.numeric_inputs()}

    @classmethod
    def _blank(cls, count: int) -> Columns:
        return {output.name: np.full(count, np.nan) for output in cls.outputs} | {"proved": np.zeros(count, bool)}

    @classmethod
    def _solve_together(cls, chunk: Columns, count: int, found: Columns, proving: bool) -> Any:
        items = cls.numeric_inputs()
        if not cls._takes_arrays(chunk):
            return range(count)
        columns = [
            _numbers(chunk[item.name]) if item.name in chunk else np.float64(as_float(item.default)) for item in items
        ]
        admitted = (item.range.admits(column) for item, column in zip(items, columns, strict=True))
        valid = every([*admitted, *cls._requirements_met(*columns)], count)
        if (rows := np.flatnonzero(valid)).size:
            outputs, faults, warnings, proofs = cls.solver().solve(those(columns, valid), rows.size, proving=proving)
            for name, values in outputs.items():
                found[name][slice(None) if rows.size == count else rows] = values
            found["status"][rows[list(faults)]] = list(map(str, faults.values()))
            found["proved"][rows[list(proofs)]] = True
            found["warnings"] |= {int(rows[row]): warning for row, warning in warnings.items()}
        return np.flatnonzero(~valid).tolist()

    def prove(self, *, claim: Mapping[str, float] | None = None, budget: int = BUDGET) -> Certificate:
        """Enclose the global optimum over a wide box of decisions, in rigorous ball arithmetic.

        The certificate is ``proved`` only if the policy in ``claim`` (by default, that of ``solve()``)
        is optimal to one part in a million, and this is shown within ``budget`` boxes.
        """
        if not Range(at_least=1, whole=True).admits(as_float(budget)):
            raise InputError(f"budget must be a whole number of boxes, at least 1, got {budget!r}")
        results, solved = [] if claim is None else [self.evaluate(**claim)], self._solved()
        if claim is None or not isinstance(solved.faults.get(0), NotSolvedError):
            results.append(self._single(solved))
        done = next((proof for proof in solved.proofs.values() if claim is None and proof.work <= budget), None)
        return self.solver().prover.certify(self.crisp_values(), [x.as_dict() for x in results], budget, done)

    @classmethod
    def _policy(cls, policy: Mapping[str, Any]) -> dict[sp.Symbol, Any]:
        decisions, optional = cls.decision_symbols(), {item.symbol for item in cls.statement().continuous[1:]}
        for name in policy.keys() - decisions.keys():
            raise unknown("decision", name, decisions)
        for name, symbol in decisions.items():
            if name not in policy and symbol not in optional:
                raise InputError(f"the policy needs a value for {name}")
        return {symbol: policy[name] for name, symbol in decisions.items() if name in policy}

    @classmethod
    def _completed(cls, columns: list[Any], policy: dict[sp.Symbol, Any]) -> dict[sp.Symbol, Any]:
        """The policy, with each decision that it leaves out searched for, unless closed forms give them."""
        if (solver := cls.solver()).policies.completes(columns, policy):
            return policy
        arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in (*columns, *policy.values())))
        found = solver.given(tuple(policy)).solve(
            [array.ravel() for array in arrays], arrays[0].size, proving=not arrays[0].ndim
        )
        if found.faults and not arrays[0].ndim:
            raise InputError(f"the policy cannot be completed: {found.faults[0]}")
        return {x: found.outputs[name].reshape(arrays[0].shape)[()] for name, x in cls.decision_symbols().items()}

    def _feasible(self, policy: Mapping[str, Any], columns: list[Any]) -> dict[sp.Symbol, Any]:
        values = self._completed(columns, self._policy(_finite(policy)))
        self.solver().policies.feasible_regimes(columns, values)
        return values

    def _formulas_at(self, policy: Mapping[str, Any], wanted: Any) -> dict[Any, float]:
        """The value under a feasible policy of each formula in ``wanted(regime)``, a mapping."""
        policies, columns = self.solver().policies, self.crisp_values()
        values = self._feasible(policy, columns)
        formulas = wanted(self.statement().regimes[index := policies.regime(columns, values)])
        return dict(zip(formulas, policies.precise(index, columns, values, list(formulas.values())), strict=True))

    def evaluate(self, **policy: float) -> Result:
        """Every output under a given policy. A continuous decision after the first, if left out, is at its best."""
        values = self._formulas_at(policy, lambda regime: {output.name: output.symbol for output in self.outputs})
        for name in sorted(values, key=lambda name: name != self.objective_name()):
            if not has_value(values[name]):
                raise InputError(f"{name} has no value under the policy {policy}")
        return self._outcome(values)

    def _given(self, given: Mapping[str, float]) -> dict[sp.Symbol, Any]:
        """Values of some decisions or outputs, checked, by their symbols."""
        symbols, decisions = {output.name: output.symbol for output in self.outputs}, self.decision_symbols()
        for name in given.keys() - symbols.keys():
            raise unknown("decision or output", name, symbols)
        if given.keys() > decisions.keys():
            raise InputError(f"the decisions already fix {min(given.keys() - decisions)}: leave it out, or one of them")
        values = {symbols[name]: value for name, value in _finite(given).items()}
        for item in self.statement().wholes:
            if (value := values.get(item.symbol, 0)) % 1:
                raise InputError(f"{self.solver().names[item.symbol]} must be a whole number, got {value:.12g}")
        return values

    def _best_given(self, given: Mapping[str, float]) -> Result:
        values, decisions = self._given(given), self.decision_symbols()
        if given.keys() == decisions.keys():
            return self.evaluate(**given)
        solved = self.solver().given(tuple(values)).solve([*self.crisp_values(), *values.values()], 1, SINGLE_DENSITY)
        if isinstance(fault := solved.faults.get(0), NoOptimumError):
            stated = ", ".join(f"{name} = {value:.12g}" for name, value in given.items())
            raise InputError(f"with {stated} there is {fault}")
        found = self._single(solved)
        self._feasible({name: getattr(found, name) for name in decisions}, self.crisp_values())
        return found

    @classmethod
    def _terms_in(cls, regime: Regime) -> dict[str, sp.Expr]:
        names = {item.symbol: item.name for item in cls.numeric_inputs()} | dict(cls.solver().names)
        return terms_of(regime, cls.statement().objective, names)

    @classmethod
    def term_names(cls) -> tuple[str, ...]:
        """The names of the terms that ``price_policy`` gives, over all regimes."""
        return tuple(dict.fromkeys(name for regime in cls.statement().regimes for name in cls._terms_in(regime)))

    def _terms(self, priced: Result, optimum: Result) -> tuple[Term, ...]:
        """What each term adds to the objective, under a policy and at the optimum."""
        policies = ({name: getattr(result, name) for name in self.decision_symbols()} for result in (priced, optimum))
        ours, best = (self._formulas_at(policy, self._terms_in) for policy in policies)
        return tuple(Term(x, ours.get(x, 0.0), best.get(x, 0.0)) for x in self.term_names())

    @classmethod
    def profile_many(cls, formula: Any, inputs: Any, /, **policy: Any) -> Floats:
        """``profile``, where ``inputs`` maps names to arrays too. Those left out are the example's; none is checked."""
        columns = [np.asarray(inputs.get(item.name, item.default), float) for item in cls.numeric_inputs()]
        arrays = {symbol: np.asarray(value, float) for symbol, value in cls._policy(policy).items()}
        values: Floats = cls.solver().policies.values(columns, cls._completed(columns, arrays), [formula])[0]
        return values

    def regime_at(self, **policy: float) -> str:
        """The name of the regime that applies to a policy."""
        columns = self.crisp_values()
        return self.statement().regimes[self.solver().policies.regime(columns, self._feasible(policy, columns))].name


def _finite(policy: Mapping[str, Any]) -> dict[str, Any]:
    for name, value in policy.items():
        if not np.isfinite(as_float(value)):
            raise InputError(f"{name} must be a finite number, got {value!r}")
    return {name: np.float64(as_float(value)) for name, value in policy.items()}


def _numbers(values: Any) -> Floats:
    numeric = values.dtype.kind in "fiu"
    return values.astype(float, copy=False) if numeric else np.array([as_float(value) for value in values], dtype=float)
