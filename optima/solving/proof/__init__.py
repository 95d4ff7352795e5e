"""A second opinion on an optimum, from the statement alone. The search supplies a policy to test and nothing else.

``book/proof.md`` gives the argument, the order in which to read these files, and what in each must be trusted.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from optima.solving.balls import working_in
from optima.solving.proof.certificate import Certificate as Certificate
from optima.solving.proof.formulas import UnprovableError
from optima.solving.proof.policies import Point, Witness
from optima.solving.proof.problem import REACH, Outcome, Problem, Proof
from optima.solving.proof.quadrature import ORDER
from optima.solving.statement import Statement

BUDGET = 100_000
BITS = 128
TOO_HARD = "its formulas are too deep or too unusual for sympy"

MOST_BOXES, MOST_STEPS = 4000, 1_400_000  # A box of a long statement costs more, so it gets fewer.
FAR, FEWEST_FAR = 1e9, 300


class Prover:
    """The proofs of one statement. ``names`` are those of its decisions and its objective."""

    def __init__(self, statement: Statement, inputs: Sequence[sp.Symbol], names: Mapping[sp.Symbol, str]) -> None:
        self._statement, self._inputs, self._objective = statement, inputs, names[statement.objective]
        self._names = [names[decision.symbol] for decision in statement.decisions]

    @cached_property
    def _problem_or_refusal(self) -> Problem | str:
        try:
            return Problem(self._statement, self._inputs)
        except (UnprovableError, RecursionError, NotImplementedError) as error:
            return str(error) if isinstance(error, UnprovableError) else TOO_HARD

    @property
    def problem(self) -> Problem:
        """Raises ``UnprovableError`` if the proof cannot read the statement, which it tries only once."""
        if isinstance(self._problem_or_refusal, str):
            raise UnprovableError(self._problem_or_refusal)
        return self._problem_or_refusal

    def point(self, policy: Mapping[str, float]) -> Point:
        return tuple(float(policy[name]) for name in self._names)

    def named(self, point: Point) -> dict[str, float]:
        values = zip(self._names, point, self._statement.decisions, strict=True)
        return {name: int(value) if item.whole and value % 1 == 0 else value for name, value, item in values}

    def run(
        self,
        inputs: Sequence[float],
        points: Sequence[Point],
        budget: int,
        reach: float = REACH,
        floor: float = -math.inf,
    ) -> Outcome:
        """See ``Proof.run``. Raises ``UnprovableError``."""
        try:
            with working_in(BITS, ORDER + 1):
                return Proof(self.problem, [float(value) for value in inputs]).run(points, budget, reach, floor)
        except (RecursionError, NotImplementedError) as error:
            raise UnprovableError(TOO_HARD) from error

    def certify(
        self, inputs: Sequence[float], policies: Sequence[Mapping[str, float]], budget: int, done: Outcome | None = None
    ) -> Certificate:
        """See ``certify``. ``done`` is the outcome, if this proof has just been run."""
        points, sign = [self.point(policy) for policy in policies], self._statement.sign

        def void(reason: str, box: Mapping[str, tuple[float, float]], work: int) -> Certificate:
            return Certificate(
                "not proved", self._objective, -math.inf, math.inf, box, self.named(points[0]), work, reason
            )

        try:
            outcome = done or self.run(inputs, points, budget)
        except UnprovableError as error:
            return void(f"the proof cannot handle this statement, as {error}", {}, 0)
        box, claim = dict(zip(self._names, outcome.box, strict=True)), outcome.claim
        gains = [sign * policy.get(self._objective, math.nan) for policy in policies]
        for place, (point, gain) in enumerate(zip(points, gains, strict=True)):
            if outcome.contradicts(point, gain, claimed=not place):
                where = ", ".join(f"{name} = {value:.8g}" for name, value in self.named(point).items())
                reason = f"floats and ball arithmetic disagree on whether {where} is feasible, or on its value"
                return void(reason, box, outcome.work)
        proved, beaten = outcome.closed, outcome.beaten and not outcome.closed
        lower, upper = sorted(
            sign * end for end in (outcome.around(gains[0]) if proved else (outcome.lower, outcome.upper))
        )
        return Certificate(
            status="proved" if proved else "not proved",
            objective=self._objective,
            lower=lower,
            upper=upper,
            box=box,
            policy=self.named(claim.point),
            boxes=outcome.work,
            reason=_reason(outcome, budget),
            better=self.named(outcome.best.point) if beaten else None,
        )


def certify(model: Any, policies: Sequence[Mapping[str, float]], budget: int = BUDGET) -> Certificate:
    """The certificate of the first policy, which need not be feasible. Any others are rivals that widen the box.

    A policy may come with the objective that floats gave it, which the certificate must then agree with.
    """
    return Prover.certify(model.solver().prover, model.crisp_values(), policies, budget)


def _reason(outcome: Outcome, budget: int) -> str:
    if outcome.closed:
        at_zero = outcome.tolerance > 1.001e-6 * abs(outcome.claim.gain)
        margin = f"{outcome.tolerance:.2g}" if at_zero else "one part in a million"
        return f"no policy in the box beats this one by more than {margin}"
    causes = [
        (outcome.upper == -math.inf, "no policy in the box is feasible"),
        (
            outcome.claim.gain == -math.inf,
            "the policy could not be shown to meet every bound and constraint, and to have a value in some regime",
        ),
        (
            outcome.beaten,
            f"another policy is better than the claimed one, by about {outcome.best.gain - outcome.claim.gain:.6g}",
        ),
        (outcome.work >= budget, f"the bounds did not meet within the budget of {budget:,} boxes"),
        (True, "the bounds did not meet on a box too small to split, as at a pole or on an open edge"),
    ]
    return next(cause for applies, cause in causes if applies)


class Opinion(NamedTuple):
    """``proof`` is the one that proves the answer, and ``empty`` says that nothing is feasible.

    ``better`` is a policy that beats the answer. Any answer that gains less than ``least`` is wrong.
    """

    proof: Outcome | None = None
    empty: bool = False
    better: Point | None = None
    least: float = -math.inf


def second_opinion(prover: Prover, inputs: Sequence[float], claim: Point | None, gain: float, *, far: bool) -> Opinion:
    """Try to prove the ``claim``, or else to beat ``gain``. With ``far``, look beyond a proved box as well."""
    try:
        budget = min(MOST_BOXES, MOST_STEPS // prover.problem.size)
        if claim is None:
            outcome = prover.run(inputs, [(1.0,) * len(prover.problem.whole)], budget, FAR, gain)
            return _judged(outcome, gain, None)._replace(empty=outcome.upper == -math.inf)
        outcome = prover.run(inputs, [claim], budget)
        opinion = _judged(outcome, gain, outcome.claim)
        if far and outcome.closed and not opinion.better:
            beyond = prover.run(inputs, [claim], min(FEWEST_FAR + outcome.work, budget), FAR, gain)
            opinion = _judged(beyond, gain, beyond.claim)
    except UnprovableError:
        return Opinion()
    proved = outcome.closed and not outcome.contradicts(claim, gain, claimed=True)
    return opinion._replace(proof=outcome if proved else None)


def _judged(outcome: Outcome, gain: float, claim: Witness | None) -> Opinion:
    """Whether the proof has met another policy than the claim that is better by more than the search's rounding."""
    best = outcome.best
    beaten = best != claim and best.gain - 1e-9 * abs(best.gain) > gain
    return Opinion(better=best.point, least=best.gain - outcome.tolerance) if beaten else Opinion()
