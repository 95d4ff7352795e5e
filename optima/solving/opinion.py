"""What the proof says of the search's answer, within a budget that every solve can afford."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from optima.solving.proof import Prover
from optima.solving.proof.formulas import UnprovableError
from optima.solving.proof.policies import Point, Witness
from optima.solving.proof.problem import Outcome

MOST_BOXES, MOST_STEPS = 4000, 1_400_000  # A box of a long statement costs more, so it gets fewer.
FAR, FEWEST_FAR = 1e9, 300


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
