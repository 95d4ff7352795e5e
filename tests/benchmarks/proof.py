"""``solve()`` with its proof: against SCIP, on the same box and to the same gap, and by the clock."""

import runpy
import time
from pathlib import Path

import sympy as sp

from optima import Decision, Optimisation
from optima.models import find_model
from optima.solving.crisp import SINGLE_DENSITY
from tests import scip
from tests.benchmarks.timing import Measurement
from tests.lot_sizes import NAMES
from tests.proof_models import least, three_decisions
from tests.stated import t, x, y

LIMIT, TURN = 20, 0.2
METHOD = (
    "SCIP's time to close a relative gap of 1e-6 on the certificate's box, one problem for each regime, over ours. "
    f"Both are CPU times, the least in three turns of at least {TURN} s, and leave out the translation from sympy. "
    "Ours includes the search for the policy. "
    f"SCIP is stopped after {LIMIT} s on a regime, and a ratio marked 'unfinished' is then a lower bound. "
    "It has no Weibull integrals, so it cannot express `two-stage-interest`."
)
WARM = "The least CPU time of `solve()`, which must prove its result, on the lot-size models and the gallery's."
UNFINISHED = (
    "The CPU time of `solve()` less that of its search, on three statements that its proof cannot finish: "
    "seven decisions with many peaks, an integrand with a fast wave, and a formula of some thousand operations."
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
    assert certificate.proved and model.solve().proved, certificate
    theirs, ours = [], []
    for _ in range(3):
        ours.append(turn(model.solve)[0])
        if not theirs or theirs[-1] < 5:
            seconds, found = turn(
                scip.optimum, lambda: (model, list(scip.problems(model, certificate.box, seconds=LIMIT)))
            )
            theirs.append(seconds)
    what = f"`solve()` with its proof against SCIP, {name}{'' if found else ' (SCIP unfinished)'}"
    return Measurement(what, min(theirs) / min(ours), "×", target, METHOD)


def warm(model):
    assert model.solve().proved
    return turn(model.solve)[0]


def added_by_proof(model):
    assert not model.solve().proved
    search = turn(lambda: model.solver().solve(model.crisp_values(), 1, SINGLE_DENSITY, proving=False))[0]
    return turn(model.solve)[0] - search


def unfinishable():
    many = sp.symbols("v1:8", real=True)
    waves = sum(v**2 / 50 + sp.sin(v * w) for v, w in zip(many, many[1:] + many[:1], strict=True))
    yield least(waves, *(Decision(v, lower=-9, upper=9) for v in many))
    yield least(9 / x + y + 1 / y + sp.Integral(1 + sp.sin(9 * t * y) ** 2, (t, 0, x)), x, y)
    yield least(sum(sp.sin(k * x + y) * sp.cos(k * y - x) / k for k in range(1, 80)) + (x - 9) ** 2 / 99 + y / 9, x, y)


def measure():
    for name in NAMES:
        if name != "two-stage-interest":
            yield compare(name, find_model(name)(), 10)
    yield compare("three searched decisions", three_decisions(), 5)
    runpy.run_path(Path(__file__).parents[2] / "book" / "gallery.py", run_name="gallery")
    gallery = [model for model in Optimisation.__subclasses__() if model.__module__ == "gallery"]
    times = [warm(model()) for model in (*map(find_model, NAMES), *gallery)]
    yield Measurement(f"A warm `solve()` with its proof, slowest of {len(times)} models", max(times), "s", 0.2, WARM)
    yield Measurement("A proof that cannot finish adds", max(map(added_by_proof, unfinishable())), "s", 2, UNFINISHED)
