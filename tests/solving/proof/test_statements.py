"""The proof on small statements whose optima are known. Each is handed its policy, so that no search is trusted."""

import math
from unittest.mock import Mock

import pytest
import sympy as sp
from flint import ctx

from optima import Decision, InputError, Regime
from optima.solving.proof import certify
from optima.solving.proof.formulas import Reader, UnprovableError
from optima.solving.proof.problem import Problem
from tests.proof_models import least, three_decisions
from tests.stated import C, a

x, y, z, n, b, t, u = sp.symbols("x y z n b t u", positive=True)
s = sp.Symbol("s", real=True)
E = 100 / x + x
WHOLE = Decision(n, lower=1, whole=True, window=(1, 5))
ROOT = math.sqrt(50)


def step(edge, before, after):
    return sp.Piecewise((before, edge), (after, True))


# A model, its optimal policy and cost, and a feasible policy that is worse.
KNOWN = {
    "a closed form past a moving bound": (
        least(200 + (y - 2 * x) ** 2 - 20 * x, Decision(x, lower=9, upper=12), Decision(y, upper=x)),
        ((10, 10), 100, (9, 9)),
    ),
    "a bound that the envelope theorem would miss": (
        least(E + (y - 2 * x) ** 2 / x, x, Decision(y, upper=x)),
        ((ROOT, ROOT), 4 * ROOT, (10, 10)),
    ),
    "a jump": (least(E + step(x < 40, 100, 60), x), ((40,), 102.5, (10,))),
    "a jump in a whole decision": (least(E + n + step(n < 20, 100, 10), x, WHOLE), ((10, 20), 50, (10, 1))),
    "an open edge in a whole decision": (least(step(2 * n < 40, -n, 10), WHOLE), ((19,), -19, (20,))),
    "bounds that cross": (
        least(E + (y - 5) ** 2 / 100, x, Decision(y, lower=20, upper=x)),
        ((20, 20), 27.25, (21, 20)),
    ),
    "a declared sign that is untrue": (
        least([Regime({b: x - 50, C: E + (y - b) ** 2})], x, y),
        ((49.52038928, 0), 51.76978595, (50, 0)),
    ),
    "regimes that share an edge": (
        least([Regime({C: E + 100}, upper=40), Regime({C: E + 60}, lower=40)], x),
        ((40,), 102.5, (10,)),
    ),
    "a convex decision": (least(E - (y - 1) ** 2, x, Decision(y, upper=3)), ((10, 3), 16, (10, 0))),
    "a curvature that changes sign": (
        least(E + (x - 12) * y**2, Decision(x, lower=5), Decision(y, upper=1)),
        ((ROOT, 1), 4 * ROOT - 12, (13, 0)),
    ),
    "a negative decision": (
        least(sp.exp(s) - s / sp.E**3, Decision(s, lower=-sp.oo)),
        ((-3,), 4 / math.e**3, (0,)),
    ),
    "a negative base": (least((x - 5) ** a + 2 * x, x, size=2), ((4,), 9, (5,))),
    "kinks": (least(sp.Abs(x - 3) + sp.Max(x - y, 2 * (y - x)) + 1, x, y), ((3, 3), 1, (3, 3.001))),
    "a curved constraint": (
        least(-x - y - z, x, y, z, constraints=[x**2 + y**2 + z**2 <= 3]),
        ((1, 1, 1), -3, (1, 1, 0.999)),
    ),
    "either of two constraints": (least(E, x, constraints=[(x <= 4) | (x >= 20)]), ((20,), 25, (4,))),
    "an equation that no float solves": (
        least(-x - y, x, y, constraints=[sp.Eq(x**2 + y**2, 1)]),
        ((math.sqrt(0.5), math.sqrt(0.5)), -math.sqrt(2), (0.6, 0.8)),
    ),
    "the edge of a root's domain": (least(E + 9 * sp.sqrt(x - 20), x), ((20,), 25, (20.001,))),
    "a root in one of two constraints": (
        least((x - 1) ** 2 + 1, x, constraints=[(x <= 3) | (sp.sqrt(x - 5) >= 1)]),
        ((1,), 1, (6,)),
    ),
    "a root under a negation": (
        least((x - 1) ** 2 + 1, x, constraints=[~((sp.sqrt(x - 5) < 1) & (x < 20))]),
        ((6,), 26, (7,)),
    ),
    "a root in the test of a jump": (
        least((x - 1) ** 2 + step((x > 5) & (sp.sqrt(x - 5) > 1), 0, 1), x),
        ((1,), 1, (5,)),
    ),
    "a power in the test of a jump": (
        least(step((x - 5) ** a <= 1, 10, x + 1), Decision(x, upper=5.5), size=0.5),
        ((0,), 1, (5.2,)),
    ),
    "a logarithm in an equation": (
        least(x + y, x, y, constraints=[sp.Eq(2 * sp.log(x) + y, 3)]),
        ((2, 3 - math.log(4)), 5 - math.log(4), (1, 3)),
    ),
    "a pole on a moving bound": (
        least(1 / (x - y) + x + sp.exp(-y), x, Decision(y, upper=x)),
        ((1, 0), 3, (2, 0)),
    ),
    "an edge that no float lies on": (
        least(E + step(x < a / 3, 100, 60), x, size=100),
        ((100 / 3,), 289 / 3, (10,)),
    ),
    "a jump that a square hides": (
        least(-2 / (1 + (sp.floor(x) - 3) ** 2) + x / 10, Decision(x, upper=9)),
        ((3,), -1.7, (0,)),
    ),
    "a narrow peak": (
        least((x - 2) ** 2 - 50 * sp.exp(-(10**8) * (x - 7) ** 2), x),
        ((7,), -25, (2,)),
    ),
    "erf": (least(2 * x / sp.sqrt(sp.pi) / sp.E - sp.erf(x), x), ((1,), -0.4275932955, (0,))),
    "a tiny rate": (
        least((100 + 2 * (sp.exp(a * x) - 1 - a * x) / a**2) / x, x, size=1e-9),
        ((10,), 20, (10.1,)),
    ),
    "a tiny rate under a closed form": (
        least((y**2 - 4 * y + 5) * (100 + 2 * (sp.exp(a * x) - 1 - a * x) / a**2) / x, x, y, size=1e-9),
        ((10, 2), 20, (10.1, 2)),
    ),
    "an integral with a root in it": (
        least(sp.Integral(sp.sqrt(t), (t, 0, x)) - 2 * x, x),
        ((4,), -8 / 3, (4.1,)),
    ),
    "an integrand with a kink": (
        least(sp.Integral(sp.Max(t - 1, 0), (t, 0, x)) - 2 * x, x),
        ((3,), -4, (3.1,)),
    ),
    "a nested integral": (
        least(sp.Integral(sp.Integral(sp.exp(u - t), (u, t, x)), (t, 0, x)) - x, x),
        ((math.log(2),), 1 - 2 * math.log(2), (0.6,)),
    ),
    "a kink at a fixed wait": (least(sp.Integral(sp.Abs(t - x), (t, 0, 2)), x), ((1,), 1, (1.1,))),
    "a ratio in the difference of two decisions": (
        least((12 + x**4 + 4 * (y - x) ** 4) / y, Decision(x, upper=y), y),
        ((1.251614905, 2.040082887), 7.842818595, (1, 2)),
    ),
    "a negative divisor": (least((x**2 + 4) / (x - 9), Decision(x, upper=8)), ((8,), -68, (7,))),
    "zero": (least(E - 20, x), ((10,), 0, (10.001,))),
    "zero at zero": (least(s**2 + y * sp.exp(s), Decision(s, lower=-1), y), ((0, 0), 0, (0, 1e-6))),
    "a tiny objective": (least(E / 10**30, x), ((10,), 2e-29, (10.1,))),
}


def certificate_of(model, point, **options):
    return certify(model, [dict(zip(model.decision_symbols(), point, strict=True))], **options)


def encloses(certificate, value):
    noise = 1e-8 * abs(value) + 1e-40
    return certificate.lower - noise <= value <= certificate.upper + noise


@pytest.mark.parametrize("name", KNOWN)
def test_the_optimum_is_proved(name):
    model, (point, cost, _) = KNOWN[name]
    certificate = certificate_of(model, point)
    assert certificate.proved and certificate.better is None, certificate
    assert encloses(certificate, cost), certificate
    assert certificate.upper - certificate.lower <= (1e-6 * abs(cost) or 1e-9)


@pytest.mark.parametrize("name", KNOWN)
def test_a_worse_policy_is_rejected_and_a_better_one_given(name):
    model, (_, cost, worse) = KNOWN[name]
    certificate = certificate_of(model, worse)
    assert not certificate.proved and "another policy is better" in certificate.reason, certificate
    assert encloses(certificate, cost), certificate
    assert certificate.upper == pytest.approx(cost, rel=1e-5, abs=1e-8)
    assert "a better policy is" in repr(certificate)


@pytest.mark.parametrize("budget", [1, 2, 5, 20])
@pytest.mark.parametrize("name", KNOWN)
def test_the_interval_holds_the_optimum_at_any_budget(name, budget):
    model, (_, cost, worse) = KNOWN[name]
    certificate = certificate_of(model, worse, budget=budget)
    assert not certificate.proved and encloses(certificate, cost), certificate


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("bounds that cross", (10, 20)),
        ("a declared sign that is untrue", (10, -40)),
        ("a jump in a whole decision", (10, 20.0000001)),
        ("a curved constraint", (1, 1, 1 + 1e-9)),
        ("either of two constraints", (10,)),
        ("an equation that no float solves", (0.70711, 0.70711)),
        ("the edge of a root's domain", (20 - 1e-7,)),
    ],
)
def test_an_infeasible_policy_is_never_proved(name, point):
    model, (_, cost, _) = KNOWN[name]
    certificate = certificate_of(model, point)
    assert not certificate.proved and "could not be shown to meet" in certificate.reason
    assert encloses(certificate, cost)


def test_a_policy_exactly_on_an_open_edge_is_not_moved_across_it():
    model = least(E + step(x <= 40, 100, 60), x)
    assert not certificate_of(model, [40]).proved
    assert certificate_of(model, [math.nextafter(40, 50)]).proved
    assert not certificate_of(least(E, x, constraints=[x > 40]), [40]).proved


def test_a_jump_at_a_pole_is_not_taken_for_a_smooth_rise():
    model = least(-1 / (1 + sp.exp(1 / s)), Decision(s, lower=-1, upper=2))
    certificate = certificate_of(model, [2], budget=500)
    assert not certificate.proved and certificate.lower <= -1


def test_a_best_value_that_is_only_approached_is_not_overlooked():
    certificate = certificate_of(least((y**3 + y**2) / y + 1, Decision(y, upper=3)), [1])
    assert not certificate.proved and certificate.lower <= 1 and certificate.better["y"] < 1


def test_a_policy_just_past_the_domain_of_an_integrand_is_not_feasible():
    root = sp.sqrt(1 - u)
    for area in (sp.Integral(root, (u, 0, x)), sp.Integral(sp.exp(t) * sp.Integral(root, (u, 0, t)), (t, 0, x))):
        certificate = certificate_of(least(area - 9 * x, Decision(x, upper=1 + 1e-8)), [1 + 1e-8], budget=500)
        assert not certificate.proved and "could not be shown to meet" in certificate.reason


def test_a_demand_that_ends_between_two_floats_is_not_taken_to_be_negative():
    cost = (7 - a * x) * (1 / y + sp.exp(y**2) - 10 * x**3)
    assert least(cost, Decision(x, upper=7 / a), y, size=3).prove(budget=2000).proved


def test_a_pole_on_the_edge_of_a_constraint_does_not_stop_the_proof():
    model = least(1 / (y - 2 * x) + sp.exp(y) + 30 * sp.exp(-x), x, y, constraints=[y >= 2 * x])
    assert model.prove(budget=3000).proved


def test_a_sine_gives_no_value_to_what_has_none():
    certificate = certificate_of(least(1 + x + x * sp.sin((1 + 1 / x) ** 3) / 2, x), [0], budget=500)
    assert not certificate.proved and "could not be shown to meet" in certificate.reason


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        (least(n + 1, Decision(n, upper=9, whole=True), constraints=[sp.log(n) <= 2]), {"n": 1}),
        (least(n + 1, Decision(n, upper=9, whole=True), constraints=[sp.log(n) <= -2]), None),
        (least([Regime({C: 9 - x + a * sp.log(a * x)}), Regime({C: x + 3})], Decision(x, upper=9), size=0), {"x": 0}),
    ],
)
def test_nothing_is_claimed_where_the_search_reads_the_statement_otherwise(model, claim):
    certificate = model.prove(claim=claim)
    assert (certificate.status, certificate.lower, certificate.upper) == ("not proved", -math.inf, math.inf)
    assert "disagree" in certificate.reason


@pytest.mark.parametrize(
    "model",
    [
        least(10 - n, Decision(n, upper=9, whole=True), constraints=[n / a <= 3 / a], size=10),
        least(n / 10 - 3 * sp.floor((n - 1) / 3), Decision(n, lower=2, upper=4, whole=True)),
    ],
)
def test_no_worse_policy_is_called_better_than_one_on_an_undecided_tie(model):
    certificate = model.prove()
    assert certificate.better is None and encloses(certificate, model.solve().C)


@pytest.mark.parametrize("error", [RecursionError, NotImplementedError])
@pytest.mark.parametrize("stage", ["problem.Reader", "compiling.gathered"])
def test_a_solve_goes_on_where_sympy_gives_up_on_the_proof(monkeypatch, stage, error):
    monkeypatch.setattr(f"optima.solving.proof.{stage}", Mock(side_effect=error))
    model = least(100 / x + x + sp.sin(x) / 977, x)
    best = model.solve()
    assert not best.proved and best.x == pytest.approx(10, rel=1e-3)
    assert "sympy" in model.prove().reason


def test_a_statement_that_the_proof_refuses_is_read_once_for_a_batch(monkeypatch):
    reading = Mock(wraps=Problem)
    monkeypatch.setattr("optima.solving.proof.Problem", reading)
    model = least(sp.Integral(t * sp.Abs(t**2 - x), (t, 0, 2)) + a * x, Decision(x, upper=3))
    rows = type(model).solve_many({"size": [0.5, 1, 1.5]})
    assert (list(rows.status), rows.proved.any(), reading.call_count) == (["ok"] * 3, False, 1)


def test_a_variable_that_sympy_has_left_free_is_refused():
    statement = least(E, x).statement()
    with pytest.raises(UnprovableError, match="carried t out"):
        Reader(statement, statement.regimes[0], [a]).read(step(t < 1, x, 0))


def test_an_empty_feasible_set_is_named():
    certificate = certificate_of(least(E + y, x, y, constraints=[x * y >= 30, x + y <= 10]), [5, 5])
    assert (certificate.proved, certificate.reason) == (False, "no policy in the box is feasible")


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        (sp.Integral(sp.exp(-t), (t, x, sp.oo)) + x / 2, "infinite"),
        (sp.Integral(t * sp.Abs(t**2 - x), (t, 0, 2)), "split the integral"),
    ],
)
def test_what_cannot_be_proved_is_said(cost, cause):
    certificate = certificate_of(least(cost, x), [1])
    assert (certificate.status, certificate.lower, certificate.upper) == ("not proved", -math.inf, math.inf)
    assert cause in certificate.reason


@pytest.mark.parametrize("decay", [0.08, 1e-8])
def test_three_searched_decisions_take_a_small_part_of_the_budget(decay):
    certificate = three_decisions(decay).prove()
    assert certificate.proved and certificate.boxes < 10_000


def test_the_settings_of_flint_are_left_as_they_were():
    before = ctx.prec, ctx.cap
    assert least(E, x).prove().proved
    assert (ctx.prec, ctx.cap) == before


@pytest.mark.parametrize("budget", [0, 2.5, "many"])
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match="budget must be"):
        least(E, x).prove(budget=budget)
