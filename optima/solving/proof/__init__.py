"""A second opinion on an optimum, from the statement alone. The search supplies a policy to test and nothing else.

``book/proof.md`` gives the argument, the order in which to read these files, and what in each must be trusted.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol
from weakref import WeakKeyDictionary

import sympy as sp
from flint import ctx

from optima.errors import InputError, NotSolvedError
from optima.inputs import Range, as_float
from optima.results import Result
from optima.solving.proof.certificate import Certificate
from optima.solving.proof.formulas import UnprovableError
from optima.solving.proof.problem import AT_ZERO, TOLERANCE, Outcome, Problem, Proof
from optima.solving.proof.quadrature import ORDER
from optima.solving.statement import Statement

__all__ = ["BUDGET", "Certificate", "certify", "prove"]

BUDGET = 100_000
BITS = 128
_PROBLEMS: WeakKeyDictionary[type, Problem] = WeakKeyDictionary()


class Stated(Protocol):
    """What the proof asks of a model."""

    @property
    def substitutions(self) -> dict[Any, Any]: ...
    def statement(self) -> Statement: ...
    def crisp_values(self) -> Sequence[Any]: ...
    def decision_symbols(self) -> Mapping[str, sp.Symbol]: ...
    def objective_name(self) -> str: ...
    def solve(self) -> Result: ...
    def evaluate(self, **policy: float) -> Result: ...


def prove(model: Stated, claim: Mapping[str, float] | None, budget: int) -> Certificate:
    """See ``Optimisation.prove``."""
    if not Range(at_least=1, whole=True).admits(as_float(budget)):
        raise InputError(f"budget must be a whole number of boxes, at least 1, got {budget!r}")
    results = [] if claim is None else [model.evaluate(**claim)]
    try:
        results.append(model.solve())
    except NotSolvedError:
        if claim is None:
            raise
    policies = [result.as_dict() for result in results]
    certificate, sign = certify(model, policies, budget), model.statement().sign
    # Floats give a value to some things that the proof does not, such as Max(log(0), 1).
    most = max(sign * certificate.lower, sign * certificate.upper)
    for policy in policies:
        inside = all(low <= policy[name] <= high for name, (low, high) in certificate.box.items())
        if inside and sign * policy[certificate.objective] > most + TOLERANCE * abs(most) + AT_ZERO:
            place = ", ".join(f"{name} = {policy[name]:.8g}" for name in certificate.box)
            reason = f"floats and ball arithmetic disagree on whether {place} is feasible, or on its value"
            return replace(certificate, status="not proved", lower=-math.inf, upper=math.inf, reason=reason)
    return certificate


def certify(model: Stated, policies: Sequence[Mapping[str, float]], budget: int = BUDGET) -> Certificate:
    """The certificate of the first policy, which need not be feasible. Any others are rivals that widen the box."""
    statement, symbols = model.statement(), {symbol: name for name, symbol in model.decision_symbols().items()}
    names = [symbols[decision.symbol] for decision in statement.decisions]
    points = [tuple(float(policy[name]) for name in names) for policy in policies]

    def named(point: Sequence[float]) -> dict[str, float]:
        values = zip(names, point, statement.decisions, strict=True)
        return {name: int(value) if item.whole and value % 1 == 0 else value for name, value, item in values}

    settings, (ctx.prec, ctx.cap) = (ctx.prec, ctx.cap), (BITS, ORDER + 1)
    try:
        if type(model) not in _PROBLEMS:
            _PROBLEMS[type(model)] = Problem(statement, list(model.substitutions))
        outcome = Proof(_PROBLEMS[type(model)], [float(value) for value in model.crisp_values()]).run(points, budget)
    except UnprovableError as error:
        reason = f"the proof cannot handle this statement, as {error}"
        return Certificate("not proved", model.objective_name(), -math.inf, math.inf, {}, named(points[0]), 0, reason)
    finally:
        ctx.prec, ctx.cap = settings
    claim, best = outcome.claim, outcome.best
    proved = -math.inf < claim.gain <= outcome.upper and max(outcome.upper, best.gain) - claim.gain <= outcome.tolerance
    beaten = outcome.beaten and not proved
    lower, upper = sorted(statement.sign * end for end in (claim.gain if proved else outcome.lower, outcome.upper))
    return Certificate(
        status="proved" if proved else "not proved",
        objective=model.objective_name(),
        lower=lower,
        upper=upper,
        box=dict(zip(names, outcome.box, strict=True)),
        policy=named(claim.point),
        boxes=outcome.work,
        reason=_reason(outcome, budget, proved=proved, beaten=beaten),
        better=named(best.point) if beaten else None,
    )


def _reason(outcome: Outcome, budget: int, *, proved: bool, beaten: bool) -> str:
    if proved:
        at_zero = outcome.tolerance > 1.001e-6 * abs(outcome.claim.gain)
        margin = f"{outcome.tolerance:.2g}" if at_zero else "one part in a million"
        return f"no policy in the box beats this one by more than {margin}"
    if outcome.upper == -math.inf:
        return "no policy in the box is feasible"
    if outcome.claim.gain == -math.inf:
        return "the policy could not be shown to meet every bound and constraint, and to have a value in some regime"
    if beaten:
        return f"another policy is better than the claimed one, by about {outcome.best.gain - outcome.claim.gain:.6g}"
    if outcome.work >= budget:
        return f"the bounds did not meet within the budget of {budget:,} boxes"
    return "the bounds did not meet on a box too small to split, as at a pole or on an open edge"
