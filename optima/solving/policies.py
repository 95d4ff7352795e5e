"""What a statement says of a given policy: whether it is feasible, its regime, and the value of any formula."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from optima.errors import InputError
from optima.inputs import Floats, Range
from optima.solving.arrays import Compiled, in_floats
from optima.solving.precision import carefully, for_edges
from optima.solving.program import Program, Step
from optima.solving.reduction import Reduced, attainable, conjuncts, every, lenient
from optima.solving.rounding import TOLERANCE
from optima.solving.search.candidates import Mask, take
from optima.solving.statement import Statement

Policy = Mapping[sp.Symbol, Any]
TIE = 1e-12  # Regimes that meet without a jump differ there only by rounding.


def _carefully(program: Program, steps: Sequence[Step]) -> Compiled:
    return carefully(program.listing(steps), TOLERANCE)


class Policies:
    """Works on ``columns``, a number or an array for each input. A policy may leave out what ``completes`` allows."""

    def __init__(self, statement: Statement, regimes: Sequence[Reduced], names: Mapping[sp.Symbol, str]) -> None:
        self._statement, self._regimes, self._names = statement, regimes, names
        self._compiled: dict[Any, Compiled] = {}
        self._constraints = list(conjuncts(map(sp.sympify, statement.constraints)))
        self._lenient = tuple(map(lenient, self._constraints))
        self._territories = [tuple(map(attainable, statement.territory(regime))) for regime in statement.regimes]

    @np.errstate(all="ignore")
    def completes(self, columns: Sequence[Any], policy: Policy) -> bool:
        """Whether each decision that the policy leaves out has a closed form, which holds given those in it."""
        missing = {decision.symbol for decision in self._statement.decisions} - policy.keys()
        for reduced in self._regimes if missing else ():
            relies_on = reduced.elimination.relies_on
            if not all(x in relies_on and relies_on[x] <= missing for x in missing):
                return False
            if not all(map(np.all, reduced.assumed(*columns, *self._ordered(policy, whole=True).values()))):
                return False
        return True

    def _ordered(self, policy: Policy, *, whole: bool) -> dict[sp.Symbol, Any]:
        chosen = self._statement.wholes if whole else self._statement.continuous
        return {item.symbol: policy[item.symbol] for item in chosen if item.symbol in policy}

    def _program(self, index: int, policy: Collection[sp.Symbol]) -> Program:
        # Laid out as for the search, so that both round alike and put a policy on the same side of an edge.
        reduced, given = self._regimes[index], [x.symbol for x in self._statement.continuous if x.symbol in policy]
        return Program(reduced.parameters, given, reduced.definitions)

    def _work(
        self,
        index: int,
        columns: Sequence[Any],
        policy: Policy,
        formulas: Sequence[Any],
        run: Callable[[Program, Sequence[Step]], Compiled] = for_edges,
    ) -> list[Any]:
        key = (index, frozenset(policy), tuple(formulas), run)
        if key not in self._compiled:
            program = self._program(index, policy)
            self._compiled[key] = run(program, [program.record(formula) for formula in formulas])
        decisions = self._ordered(policy, whole=True) | self._ordered(policy, whole=False)
        return self._compiled[key](*columns, *decisions.values())

    def _in_regimes(self, columns: Sequence[Any], policy: Policy, chosen: Any, wanted: Sequence[Any]) -> Floats:
        values = np.full((len(wanted), chosen.size), np.nan)
        for index in range(len(self._regimes)):
            if (rows := np.flatnonzero(chosen == index)).size:
                part = dict(zip(policy, take(list(policy.values()), rows), strict=True))
                found = self._work(index, take(columns, rows), part, wanted, in_floats)
                for target, value in zip(values, found, strict=True):
                    target[rows] = value
        return values

    def values(self, columns: Sequence[Any], policy: Policy, wanted: Sequence[Any]) -> Floats:
        """Each wanted formula over arrays, in plain floats. Bounds and constraints are not enforced."""
        arrays = [np.asarray(value, dtype=float) for value in (*columns, *policy.values())]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        flat = [np.broadcast_to(array, shape).ravel() if array.ndim else array for array in arrays]
        columns, policy = flat[: len(columns)], dict(zip(policy, flat[len(columns) :], strict=True))
        chosen, gain = np.full(int(np.prod(shape)), -1), [self._statement.sign * self._statement.objective]
        for index, territory in enumerate(self._territories):
            holds = every(self._work(index, columns, policy, territory), chosen.size)
            if (shared := holds & (chosen >= 0)).any():
                rivals = (np.where(shared, regime, -1) for regime in (index, chosen))
                holds &= ~shared | _beats(*(self._in_regimes(columns, policy, at, gain)[0] for at in rivals))
            chosen[holds] = index
        return self._in_regimes(columns, policy, chosen, wanted).reshape(len(wanted), *shape)

    def _refusal(self, index: int, columns: Sequence[Any], policy: Policy) -> str | None:
        """Why one policy breaks a bound or a constraint, with the named formulas of one regime."""
        for item in self._statement.decisions:
            name, ends = self._names[item.symbol], (item.lower, item.upper)
            lower, upper = map(float, self._work(index, columns, policy, ends))
            if item.symbol not in policy:
                if lower > upper:
                    return f"the policy leaves no room for {name}, which must be from {lower:,.12g} to {upper:,.12g}"
                continue
            value, room = policy[item.symbol], 2e-15 * abs(policy[item.symbol])
            if not Range(whole=item.whole).admits(value) or value + room < lower or value - room > upper:
                least, most = (end if np.isfinite(end) else None for end in (lower, upper))
                allowed = Range(at_least=least, at_most=most, whole=item.whole).describe()
                return f"{name} must be a {allowed}, got {value:.12g}"
        met = self._work(index, columns, policy, self._lenient)
        return next(
            (f"the policy breaks the constraint {c}" for c, ok in zip(self._constraints, met, strict=True) if not ok),
            None,
        )

    def feasible_regimes(self, columns: Sequence[Any], policy: Policy) -> list[int]:
        """The regimes in which one policy is feasible. Raises ``InputError`` if there is none."""
        held = [at for at, part in enumerate(self._territories) if all(self._work(at, columns, policy, part))]
        refusals = {index: self._refusal(index, columns, policy) for index in held or [0]}
        if not held or all(refusals.values()):
            raise InputError(next(filter(None, refusals.values()), "the policy lies in no regime"))
        return [index for index, refusal in refusals.items() if not refusal]

    def precise(self, index: int, columns: Sequence[Any], policy: Policy, wanted: Sequence[Any]) -> list[float]:
        """Each wanted formula under one policy in one regime, free of rounding noise."""
        return [float(value) for value in self._work(index, columns, policy, wanted, _carefully)]

    def regime(self, columns: Sequence[Any], policy: Policy) -> int:
        """The regime that applies to one feasible policy."""
        first, *others = self.feasible_regimes(columns, policy)
        gain = [self._statement.sign * self._statement.objective]
        for index in others:
            if _beats(*(self.precise(at, columns, policy, gain)[0] for at in (index, first))):
                first = index
        return first

    def on_open_edge(self, index: int, columns: Sequence[Any], policy: Policy, gains: Floats) -> Mask:
        """Whether each full policy lies just inside a strict inequality, on whose edge it would lose or be refused."""
        statement, found = self._statement, np.zeros(gains.size, bool)
        if (key := (index, "strict")) not in self._compiled:
            program = self._program(index, policy)
            # An edge that a condition includes is not open, though its sides may hold one that is.
            conditions = conjuncts(statement.conditions(statement.regimes[index]))
            stated = [statement.objective, *(x.gts - x.lts if isinstance(x, sp.Le | sp.Ge) else x for x in conditions)]
            parts = program.varying_parts([program.record(formula) for formula in stated])
            tests = {step: kind for step, (kind, _) in parts.items() if kind in (sp.StrictLessThan, sp.LessThan)}
            run, strict = for_edges(program, list(tests)), [kind is sp.StrictLessThan for kind in tests.values()]
            self._compiled[key] = lambda *at: [a == b for a, b in zip(run(*at), strict, strict=True)]
        fixed, point = [*columns, *self._ordered(policy, whole=True).values()], self._ordered(policy, whole=False)
        here, limits = self._compiled[key](*fixed, *point.values()), tuple(map(attainable, self._constraints))
        for x, way in ((x, way) for x in point for way in (-1, 1) if np.any(here)):
            beside = point | {x: point[x] + way * (1e-9 * np.abs(point[x]) + 1e-20)}
            there = self._compiled[key](*fixed, *beside.values())
            if (crossed := np.any([a & ~b for a, b in zip(here, there, strict=True)], axis=0)).any():
                gain, *met = self.values(columns, {**policy, **beside}, [statement.sign * statement.objective, *limits])
                found |= crossed & ~((gain >= gains - 1e-6 * np.abs(gains)) & every(met, gains.size))
        return found


def _beats(gain: Any, other: Any) -> Any:
    return np.isfinite(gain) & ~(gain <= other + TIE * np.abs(gain))
