"""What the proof says of the search's answer, within a budget that every solve can afford."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from optima.solving.proof import Prover
from optima.solving.proof.formulas import UnprovableError
from optima.solving.proof.policies import Point, Witness
from optima.solving.proof.problem import Outcome

MOST_BOXES, MOST_STEPS = 4000, 250_000  # A box of a long statement costs more, so it gets fewer.
FAR, FEWEST_FAR = 1e9, 300


class Opinion(NamedTuple):
    """``proof`` is the one that proves the answer. ``better`` beats it, and ``empty`` says that nothing is feasible."""

    proof: Outcome | None = None
    better: Witness | None = None
    empty: bool = False


def second_opinion(prover: Prover, inputs: Sequence[float], claim: Point | None, gain: float, *, far: bool) -> Opinion:
    """Try to prove the ``claim``, or else to beat ``gain``. With ``far``, look beyond a proved box as well."""
    try:
        budget = min(MOST_BOXES, MOST_STEPS // prover.problem.size)
        if claim is None:
            outcome = prover.run(inputs, [(1.0,) * len(prover.problem.whole)], budget, FAR, gain)
            return Opinion(None, _if_better(outcome.best, gain), outcome.upper == -math.inf)
        best = (outcome := prover.run(inputs, [claim], budget)).best
        if far and outcome.closed:
            best = max(best, prover.run(inputs, [claim], min(FEWEST_FAR + outcome.work, budget), FAR, gain).best)
    except UnprovableError:
        return Opinion()
    proved = outcome.closed and not outcome.contradicts(claim, gain, claimed=True)
    return Opinion(outcome if proved else None, _if_better(best, gain) if best.point != claim else None)


def _if_better(found: Witness, gain: float) -> Witness | None:
    """By more than the search's own rounding."""
    return found if found.gain - 1e-9 * abs(found.gain) > gain else None
