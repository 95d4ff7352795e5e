"""``prove()`` against SCIP, on the same box and to the same gap."""

import time

from optima.models import find_model
from optima.solving.proof import certify
from tests import scip
from tests.benchmarks.timing import Measurement
from tests.lot_sizes import NAMES
from tests.proof_models import three_decisions

LIMIT, TURN = 20, 0.2
METHOD = (
    "SCIP's time to close a relative gap of 1e-6 on the certificate's box, one problem for each regime, over ours. "
    f"Both are CPU times, the least in three turns of at least {TURN} s, and leave out the translation from sympy. "
    "`prove()` includes the search for the policy; the proof alone is given it. "
    f"SCIP is stopped after {LIMIT} s on a regime, and a ratio marked 'unfinished' is then a lower bound. "
    "It has no Weibull integrals, so it cannot express `two-stage-interest`."
)


def turn(work, prepare=tuple):
    """The least CPU time of as many runs as fill a turn, and the result. One run of a millisecond is mostly noise."""
    times = []
    while sum(times) < TURN:
        arguments = prepare()
        start = time.process_time()
        result = work(*arguments)
        times.append(time.process_time() - start)
    return min(times), result


def compare(name, model, target):
    certificate = model.prove()
    assert certificate.proved, certificate
    theirs, whole, alone = [], [], []
    for _ in range(3):
        whole.append(turn(model.prove)[0])
        alone.append(turn(lambda: certify(model, [certificate.policy]))[0])
        if not theirs or theirs[-1] < 5:
            seconds, found = turn(
                scip.optimum, lambda: (model, list(scip.problems(model, certificate.box, seconds=LIMIT)))
            )
            theirs.append(seconds)
    note = "" if found else " (SCIP unfinished)"
    yield Measurement(f"`prove()` against SCIP, {name}{note}", min(theirs) / min(whole), "×", target, METHOD)
    yield Measurement(f"The proof alone against SCIP, {name}{note}", min(theirs) / min(alone), "×", target, METHOD)


def measure():
    for name in NAMES:
        if name != "two-stage-interest":
            yield from compare(name, find_model(name)(), 10)
    yield from compare("three searched decisions", three_decisions(), 5)
