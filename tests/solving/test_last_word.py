"""The search proposes, and the proof has the last word.

For a long run, give a range of seeds: ``python -m tests.solving.test_last_word 1000 1100``.
"""

import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy as sp
from flint import ctx

from optima import Decision, NoOptimumError, NotSolvedError, Number, OptimaError, Regime
from optima.models import TradeCredit, TwoStageInterest, UnreliableProduction, find_model
from optima.models.unreliable_production import Q, W, beta
from optima.solving.proof import certify
from tests.lot_sizes import NAMES
from tests.stated import E, a, minimising, n, t, w, x, y, z
from tests.whole_families import FAMILIES

u, v = sp.symbols("u v", real=True)
KITS = np.array(sp.symbols("k1:7", real=True))
PRICE = sp.Piecewise((10, x < 1500), (9.8, x < 4500), (9.7, True))
TRUCKS = minimising(
    (74 + 70 * n) * 4800 / x + PRICE * x / 8 + 4800 * PRICE,
    decisions=[Decision(n, lower=1, whole=True), Decision(x, upper=19 * n)],
)
UNPROVABLE = sp.Integral(sp.exp(-t), (t, x, sp.oo)) + x / 2


def mean_of_ten_costs():
    scale, power, price, rate, shape = sp.symbols("scale power price rate shape", positive=True)
    held = x**2 / 2 + sp.exp(-rate) * rate * sum(x ** (shape + k) / (shape + k) for k in (1, 2, 3))
    demands = [(scale + 10 * j) / price ** (power + sp.Rational(j, 10)) for j in range(10)]
    costs = [80 + j + d * ((1 + sp.Rational(j, 10)) * held + (6 + j) * (y - x) ** 2 / 2) for j, d in enumerate(demands)]
    values = {scale: 450 * a, power: a, price: 3 + a, rate: a / 20, shape: a}
    regime = Regime(values | {sp.Symbol("C"): sum(cost / y for cost in costs) / 10})
    return minimising(regime, decisions=[Decision(x), Decision(y, lower=x)])


CASES = {
    "price breaks and small trucks": (TRUCKS, {"n": 79, "x": 1501, "C": 66_799.5778}),
    "two pack sizes": (
        minimising(
            29 * x + 33 * y,
            decisions=[Decision(x, whole=True), Decision(y, whole=True)],
            constraints=[194 * x + 218 * y >= 2_300_000, 52 * y >= 30_000],
        ),
        {"C": 344_056},
    ),
    "six kits meet four needs": (
        minimising(
            KITS @ [3, 8, 4, 1, 5, 7],
            decisions=[Decision(count, whole=True) for count in KITS],
            constraints=[
                sp.Eq(KITS[list(used)].sum(), need)
                for used, need in {(0, 2, 3): 124, (1, 3, 4): 79, (1, 2, 3, 5): 120, (1, 2, 4, 5): 114}.items()
            ],
        ),
        {"C": 553, "k1": 5, "k2": 1, "k3": 77, "k4": 42, "k5": 36, "k6": 0},
    ),
    "a linear programme": (
        minimising(
            -3 * x - 5 * y,
            decisions=[Decision(x, upper=4), Decision(y)],
            constraints=[a * y <= 12, 3 * x + 2 * y <= 18],
        ),
        {"C": -36, "x": 2, "y": 6},
    ),
    "more equations than decisions": (
        minimising(
            sp.exp(x) + y**3 / 9 + x * y,
            decisions=[Decision(x, upper=9), Decision(y, upper=9)],
            constraints=[
                part
                for k in range(1, 15)
                for part in (sp.Eq(x**2 + k * y**3, 1 + 8 * k), x**2 + k * y**2 <= 100 + 9 * k)
            ],
        ),
        {"x": 1, "y": 2},
    ),
    "a sum too long for a closed form": (mean_of_ten_costs(), {"x": 1.5817174, "y": 1.9724349, "C": 72.956563}),
    "a valley with no slope on its floor": (
        minimising(
            100 * sp.sqrt(abs(v - u**2 / 100)) + abs(u + 10) / 100,
            decisions=[Decision(u, lower=-15, upper=-5), Decision(v, lower=-3, upper=3)],
        ),
        {"C": 0, "u": -10, "v": 1},
    ),
    "constraints that only touch": (
        minimising(E + y, decisions=[Decision(x), Decision(y)], constraints=[x + y <= 10, x * y >= 25]),
        {"C": 30, "x": 5, "y": 5},
    ),
    "three trucks of 2.4 carry 7.2": (
        minimising(100 * n, decisions=[Decision(n, whole=True)], constraints=[2.4 * n >= 7.2]),
        {"n": 3},
    ),
    "a price break at a decimal limit": (
        minimising(x + 500 / x + sp.Piecewise((1000, x < 100), (800, True)), constraints=[1.1 * x <= 110]),
        {"x": 100, "C": 905},
    ),
    "decimal supplies that just meet demand": (
        minimising(x + 2 * y, decisions=[Decision(x, upper=0.1), Decision(y, upper=0.7)], constraints=[x + y >= 0.8]),
        {"x": 0.1, "y": 0.7},
    ),
    "a discount far beyond the box": (
        minimising(
            E + n / 1000 - sp.Piecewise((90, abs(n - 54_321) <= 1), (0, True)),
            decisions=[Decision(x), Decision(n, whole=True)],
        ),
        {"n": 54_320, "C": -15.68},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_an_optimum_that_a_search_can_miss_is_found_and_proved(name):
    model, expected = CASES[name]
    for found in (vars(model().solve()), model.solve_many({"size": [2]}).iloc[0]):
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-7)
        assert found["proved"] and not found.get("warnings")


def test_a_whole_decision_reaches_a_bound_that_floats_fall_short_of():
    model = minimising(1 / n, decisions=[Decision(n, lower=1, upper=110 / a, whole=True)])
    assert list(model.solve_many({"size": [1.1, 1.1 + 1e-12]}).n) == [100, 99]
    assert (model(size=1.1).solve().n, model(size=1.1).solve().proved) == (100, True)


def test_every_whole_policy_is_tried_if_the_proof_cannot_finish():
    decisions = [Decision(count, lower=12, upper=60, whole=True) for count in (x, y, z, w)]
    best = minimising((1 / 6.931 - x * y / (z * w)) ** 2, decisions=decisions)().solve()
    assert (best.x * best.y, best.z * best.w) == (16 * 19, 43 * 49)


def trial(name, seed):
    """How ``solve()`` and then a row of a batch fare."""
    model, least = FAMILIES[name](np.random.default_rng(seed))
    inputs, objective = {key: [value] for key, value in model().inputs.items()}, model.objective_name()
    try:
        single = vars(model().solve())
    except OptimaError:
        single = {objective: np.nan, "proved": False}
    for found in (single, model.solve_many(inputs).iloc[0]):
        right = found[objective] == pytest.approx(least, rel=1e-6, abs=0)
        outcome = "right" if right else "refused" if np.isnan(found[objective]) else "WRONG"
        yield f"{outcome}, {'proved' if found['proved'] else 'not proved'}"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", FAMILIES)
def test_a_seeded_family_agrees_with_enumeration(name, seed):
    assert all(outcome.startswith("right") for outcome in trial(name, seed))


@pytest.mark.parametrize("name", NAMES)
def test_a_single_solve_is_proved_and_a_fast_row_is_not_said_to_be(name):
    model = find_model(name)()
    assert model.solve().proved is True
    assert "proved" in repr(model.solve()).splitlines()[-1] and "proved" in model.solve()._repr_html_()
    assert not model.solve_many({key: [value] for key, value in model.inputs.items()}).proved[0]


def test_a_result_that_the_proof_cannot_read_says_so():
    model = minimising(UNPROVABLE)()
    assert model.solve().x == pytest.approx(np.log(2))
    assert model.solve().proved is False and repr(model.solve()).split()[-2:] == ["proved", "no"]
    assert not model.sensitivity().proved.any()
    assert model.evaluate(x=1).proved is None


def test_a_row_that_closed_forms_settle_skips_the_proof_and_any_other_gets_it():
    sizes = np.linspace(1, 5, 9)
    settled = minimising(100 * a / x + x).solve_many({"size": sizes})
    assert list(settled.x) == pytest.approx(10 * np.sqrt(sizes), rel=1e-10) and not settled.proved.any()
    searched = minimising(100 * a / x + sp.exp(x))
    assert searched.solve_many({"size": sizes}).proved.all()
    assert not searched.solve_many({"size": sizes}, proving=False).proved.any()


def test_a_closed_form_is_not_trusted_where_it_is_a_trough():
    solved = minimising((a - 3) * E, decisions=[Decision(x, lower=1, upper=50)]).solve_many({"size": [2, 4]})
    assert list(solved.x) == pytest.approx([1, 10])


class Dearer(UnreliableProduction):
    @classmethod
    def state(cls):
        stated = super().state()
        stated.regimes[0].formulas[W] += 240 / (1 + (Q / 1200) ** 12)
        return stated


def test_trust_is_inherited_only_with_the_same_statement_and_ranges():
    class Renamed(UnreliableProduction):
        pass

    class Wider(UnreliableProduction):
        demand_ratio = Number(0.5, beta, "share", "", above=0)

    trusted = [model.statement().decisions[0].trusted for model in (UnreliableProduction, Renamed, Wider, Dearer)]
    assert trusted == [True, True, False, False]
    for found in (vars(Dearer().solve()), Dearer.solve_many({"demand": [80]}).iloc[0]):
        assert (found["run_time"], found["cost"], found["proved"]) == pytest.approx((9.095448, 390.56059, True))


def test_solve_overrules_a_window_that_is_wrongly_trusted():
    cost = E - 400 * sp.exp(-((x - 300) ** 2) / 100)
    best = minimising(cost, decisions=[Decision(x, window=(5, 15), trusted=True)])().solve()
    assert best.proved and best.x == pytest.approx(299.875, abs=1e-3)


def test_nothing_is_said_to_be_infeasible_unless_the_proof_agrees():
    conditions = {"decisions": [Decision(x), Decision(y)], "constraints": [x + y <= 1, x * y >= 1]}
    with pytest.raises(NoOptimumError, match="no feasible policy"):
        minimising(E + y, **conditions)().solve()
    with pytest.raises(NotSolvedError, match="the proof cannot rule one out"):
        minimising(UNPROVABLE + y, **conditions)().solve()


@pytest.mark.parametrize("error", [-1e-4, 1e-4])
def test_a_certificate_that_leaves_out_the_value_in_floats_is_not_proved(error):
    model = minimising(E)()
    assert certify(model, [{"x": 10, "C": 20}]).proved
    certificate = certify(model, [{"x": 10, "C": 20 + error}])
    assert not certificate.proved and "disagree" in certificate.reason


def test_a_proved_interval_holds_a_value_that_is_out_by_rounding():
    certificate = certify(minimising(E)(), [{"x": 10, "C": 20 + 1e-8}])
    assert certificate.proved and certificate.lower <= 20 < 20 + 1e-8 <= certificate.upper


def test_proofs_in_threads_leave_the_precision_as_it_was():
    before = ctx.prec, ctx.cap
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda days: TradeCredit(supplier_credit_days=days).prove().proved, range(20, 36)))
    assert (ctx.prec, ctx.cap) == before


def test_an_enormous_input_gets_an_answer():
    assert TradeCredit(supplier_credit_days=1e300).solve().demand == pytest.approx(100)
    never_short = TwoStageInterest(backorder_cost=1e300).solve()
    assert never_short.cost == pytest.approx(TwoStageInterest(backorder_cost=1e12).solve().cost)


def test_the_engine_imports_nothing_that_reads_files():
    code = "import sys, pkgutil, importlib, optima.solving as s\n"
    code += "for m in pkgutil.walk_packages(s.__path__, 'optima.solving.'): importlib.import_module(m.name)\n"
    code += "print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "optima.solving.search.multistart" in loaded
    assert not [name for name in loaded if name.startswith(("optima.tables", "optima.auditing", "optima.cli"))]


if __name__ == "__main__":
    tally = Counter()
    for name in FAMILIES:
        for seed in range(*map(int, sys.argv[1:])):
            for outcome in trial(name, seed):
                tally[name, outcome] += 1
                if not outcome.startswith("right"):
                    print(name, seed, outcome, flush=True)
    print(*(f"{count:6} {name}: {outcome}" for (name, outcome), count in sorted(tally.items())), sep="\n")
