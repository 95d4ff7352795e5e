"""Statements whose optimum is known by hand, or by an independent SciPy solve. Each stands for a kind."""

import math

import pytest
import sympy as sp
from scipy import integrate, optimize, stats

from optima import Decision, InputError, NoOptimumError, NotSolvedError, Regime, normal_density, normal_loss
from tests.stated import C, E, a, m, minimising, n, t, w, x, y, z

b = sp.Symbol("b", positive=True)
q = sp.Symbol("q", nonnegative=True)
u, v = sp.symbols("u v", real=True)
X, Y, Z, W = map(Decision, (x, y, z, w))
U, V = (Decision(symbol, lower=-sp.oo) for symbol in (u, v))
N, M = (Decision(symbol, lower=1, window=(1, 5), whole=True) for symbol in (n, m))
JUMP = sp.Piecewise((100, x < 40), (60, True))
F = 400 / y + y
ROOT = math.sqrt


def case(name, cost, policy, *regimes, decisions=(X,), **others):
    return pytest.param(minimising(*regimes, decisions=decisions, **others), cost, policy, id=name)


def least(function, low, high):
    return optimize.minimize_scalar(function, bounds=(low, high), options={"xatol": 1e-10}).fun


KNOWN = [
    case(
        "moving upper bound",
        100,
        {"x": 10, "y": 10},
        200 + (y - 2 * x) ** 2 - 20 * x,
        decisions=[Decision(x, lower=9, upper=12), Decision(y, upper=x)],
    ),
    case("always on its bound", 2 * ROOT(200), {}, E + (y - 2 * x) ** 2 / x, decisions=[X, Decision(y, upper=x)]),
    case(
        "moving lower bound",
        least(lambda x: 100 / x + x + x * x / 4, 1, 20),
        {},
        E + (y - x / 2) ** 2,
        decisions=[X, Decision(y, lower=x)],
    ),
    case(
        "bounds that can cross",
        27.25,
        {"x": 20, "y": 20},
        E + (y - 5) ** 2 / 100,
        decisions=[X, Decision(y, lower=20, upper=x)],
    ),
    case(
        "bound on a later decision",
        27.25,
        {"x": 20},
        E + (y - 5) ** 2 / 100,
        decisions=[Decision(y, lower=20, upper=x), X],
    ),
    case(
        "false sign of a formula",
        least(lambda x: 100 / x + x + (x - 50) ** 2, 1, 50),
        {"y": 0},
        Regime({b: x - 50, C: E + (y - b) ** 2}),
        decisions=[X, Y],
    ),
    case("false sign of an input", 29, {"y": 0}, E + (y - a + 5) ** 2, decisions=[X, Y]),
    case("convex in a later decision", 16, {"y": 3}, E - (y - 1) ** 2, decisions=[X, Decision(y, upper=3)]),
    case("convex by its input", 12, {"y": 3}, E + (a - 4) * (y - 1) ** 2, decisions=[X, Decision(y, upper=3)]),
    case("jump", 102.5, {"x": 40}, E + JUMP),
    case("jump between regimes", 102.5, {"x": 40}, Regime({C: E + 100}, upper=40), Regime({C: E + 60}, lower=40)),
    case(
        "jump in a lot", 102.5, {"x": 40}, Regime({C: E + 100}, when=a * x < 80), Regime({C: E + 60}, when=a * x >= 80)
    ),
    case("jump in a later decision", 130, {"y": 40}, E + F + JUMP.subs(x, y), decisions=[X, Y]),
    case("jump far away", 1e-9 + 0.1, {"x": 1e11}, 100 / x + x / 10**12 + sp.Piecewise((9, x < 1e11), (0, True))),
    case("narrow discount", 1 / 3, {"x": 300}, E - sp.Piecewise((300, (x - 301) ** 2 <= 1), (0, True))),
    case("fixed charge", 5, {"u": 0}, (u - 2) ** 2 + 1 + sp.Piecewise((7, u > 0), (0, True)), decisions=[Decision(u)]),
    case("kink", 25, {"x": 20}, E + 3 * sp.Abs(x - 20)),
    case("two dips", 14, {"x": 100}, sp.Min(E, 14 + (x - 100) ** 2)),
    case("many kinks", 42, {"x": 7}, sum(sp.Abs(x - k) for k in range(1, 14))),
    case("plateau", 10, {}, sp.Max(100 / x, 10)),
    case(
        "narrow well",
        least(lambda x: 100 / x + x - 400 * math.exp(-((x - 300) ** 2)), 299, 301),
        {},
        E - 400 * sp.exp(-((x - 300) ** 2)),
    ),
    case(
        "beyond the window",
        14,
        {"x": 100},
        sp.Min(E, 14 + (x - 100) ** 2),
        decisions=[Decision(x, window=(5, 15), scan=2)],
    ),
    case(
        "window without a value",
        20,
        {"x": 10},
        E,
        decisions=[Decision(x, window=(sp.log(a - 3), 1 / (a - 2)), trusted=True)],
    ),
    case("edge of a root", 3, {"x": 3}, x + 10 * sp.sqrt(3 - x)),
    case("value of zero", 0, {"x": 2}, (x - a) ** 2),
    case("negative", 1, {"u": -7}, (u + 7) ** 2 + 1, decisions=[U]),
    case("negative, declared positive", 21, {"y": -3}, E + (y + 3) ** 2 + 1, decisions=[X, Decision(y, lower=-9)]),
    case("two of any sign", -1, {"u": -3, "v": 0.5}, sp.exp((u + 3) ** 2 + (v - 0.5) ** 2 / 9) - 2, decisions=[U, V]),
    case("valley", 1, {"u": 1, "v": 1}, 1 + 100 * (v - u**2) ** 2 + (1 - u) ** 2 + (v - 1) ** 4, decisions=[U, V]),
    case(
        "six humps",
        -1.031628453489877,
        {},
        (4 - 2.1 * u**2 + u**4 / 3) * u**2 + u * v + (4 * v**2 - 4) * v**2,
        decisions=[U, V],
    ),
    case("whole jump", 50, {"n": 20}, E + n + sp.Piecewise((100, n < 20), (10, True)), decisions=[X, N]),
    case("far whole jump", 1019, {"n": 999}, E + n + sp.Piecewise((1000, n < 999), (0, True)), decisions=[X, N]),
    case(
        "whole, beyond its window",
        2 * ROOT(105_000 * 8.625),
        {"n": 5},
        (400 / n + 25) * 1000 / x + x * (1.75 + 1.375 * n),
        decisions=[X, Decision(n, lower=1, window=(1, 3), whole=True)],
    ),
    case("whole, far beyond", 20, {"n": 123_456}, E + (n - 123_456) ** 2 / 1000, decisions=[X, N]),
    case("whole plateau", 20, {"n": 10}, E + sp.Max(0, 10 - n), decisions=[X, N]),
    case("whole from zero", 26, {"n": 3}, E + 9 / n + n, decisions=[X, Decision(n, whole=True)]),
    case(
        "negative whole", 20.16, {"u": -70}, E + (u + 70.4) ** 2, decisions=[X, Decision(u, lower=-sp.oo, whole=True)]
    ),
    case(
        "only wholes",
        -40,
        {"n": 0, "m": 5},
        -5 * n - 8 * m,
        decisions=[Decision(n, whole=True), Decision(m, whole=True)],
        constraints=[n + m <= 6, 5 * n + 9 * m <= 45],
    ),
    case(
        "whole bound by a lot",
        20 + 1 / 11 + 9,
        {"x": 11, "n": 11},
        E + 20 - n + (n - 11) ** 2 * 2,
        decisions=[X, Decision(n, upper=x, whole=True)],
    ),
    case(
        "whole and two searched",
        71,
        {"x": 5, "y": 10, "n": 3},
        E + F + (n - 3) ** 2 - 4,
        decisions=[X, Y, N],
        constraints=[x + y <= 15],
    ),
    case(
        "a small region far from two windows",
        20 + 1093,
        {"x": 10},
        E + n + m,
        decisions=[X, N, M],
        constraints=[(n - 400) ** 2 + (m - 700) ** 2 <= 25],
    ),
    case(
        "a discount far from two windows",
        20 + 1093 - 2000,
        {"x": 10},
        E + n + m - sp.Piecewise((2000, (n - 400) ** 2 + (m - 700) ** 2 <= 25), (0, True)),
        decisions=[X, N, M],
    ),
    case(
        "a decision too small for its constraint to feel",
        3,
        {"x": 1e-7, "y": 1e10},
        1e-7 / x + 1e7 * x + 1e10 / y,
        decisions=[X, Y],
        constraints=[x + y <= 1e10],
    ),
    case("far factors", 50_859, {"n": 997}, 50 * n + m, decisions=[N, M], constraints=[sp.Eq(n * m, 997 * 1009)]),
    case(
        "a budget spent exactly on whole lots",
        min(1e5 / i + i + 3e5 / j + 2 * j for j in range(8, 2000, 12) for i in [(50_000 - 25 * j) // 12]),
        {"n": 1000, "m": 1520},
        1e5 / n + n + 3e5 / m + 2 * m,
        decisions=[N, M],
        constraints=[sp.Eq(12 * n + 25 * m, 50_000)],
    ),
    case(
        "whole pallets",
        5e7 / 7500 + 7500,
        {"n": 7500},
        5e7 / n + n,
        decisions=[N],
        constraints=[sp.Eq(n, 1500 * sp.floor(n / 1500))],
    ),
    *(
        case(
            f"truck loads of {load}",
            (1600 / 5 + 4 * 5) * load,
            {"n": 5 * load},
            (100 + 300 * sp.ceiling(n / load)) * load**2 / n + 4 * n,
            decisions=[N],
        )
        for load in (1300, 130_000)
    ),
    case("a load whose share rounds down", -1, {"n": 49}, n - 50 * sp.Min(sp.floor(n / 49), 1), decisions=[N]),
    case("a share that just suffices", 49, {"n": 49}, n, decisions=[N], constraints=[n / 49 >= 1]),
    case(
        "a lattice of peaks",
        96.49938967953,
        {"x": 63.8789775, "y": 3.14135706},
        4000 / x + x + (y - 3) ** 2 / 10 + 30 * sp.cos(3 * x) * sp.cos(2 * y),
        decisions=[X, Y],
    ),
    case(
        "a narrow density far along an integral",
        least(lambda x: 100 / x + x - 5000 * stats.norm.cdf(x - 3000), 3000, 3010),
        {},
        E - 5000 * sp.Integral(normal_density(t - 3000), (t, 0, x)),
    ),
    case(
        "a narrow lognormal density",
        least(lambda x: x - 5000 * stats.norm.cdf(1e4 * math.log(x / 3000)), 3000, 3002),
        {},
        x - 5e7 * sp.Integral(normal_density(10**4 * (sp.log(t) - sp.log(3000))) / t, (t, 0, x)),
    ),
    case(
        "a power of the time left",
        least(lambda x: (10 + x**1.2 / 1.2) / x, 1, 99),
        {},
        (10 + sp.Integral((x - t) ** (a / 10), (t, 0, x))) / x,
    ),
    case(
        "a random yield of which none is worth buying",
        1200,
        {"q": 0},
        7 * q + sp.Integral(sp.Max(q * t - 100, 0) + 12 * sp.Max(100 - q * t, 0), (t, 0, 1)),
        decisions=[Decision(q)],
    ),
    case(
        "an equation in three whole decisions",
        1000 / 39 + 3000 / 26 + 2000 / 18,
        {"n": 39, "m": 26, "z": 18},
        1000 / n + 3000 / m + 2000 / z,
        decisions=[N, M, Decision(z, lower=1, whole=True)],
        constraints=[sp.Eq(12 * n + 25 * m + 49 * z, 2000)],
    ),
    case("constraint on one", 25, {"x": 5}, E, constraints=[x * sp.exp(x) <= 5 * sp.exp(5)]),
    case("equation on one", 29, {"x": 4}, E, constraints=[sp.Eq(x * x, 16)]),
    case("equation", 75, {"x": 5, "y": 10}, E + F, decisions=[X, Y], constraints=[sp.Eq(x + y, 15)]),
    case("equation on a jump", 54, {"x": 4}, E + sp.Piecewise((25, x <= 4), (0, True)), constraints=[sp.Eq(x * x, 16)]),
    case(
        "equation and bound on a jump",
        100,
        {"x": 5, "y": 10},
        E + F + sp.Piecewise((25, y <= 10), (0, True)),
        decisions=[Decision(x, lower=5, upper=5), Y],
        constraints=[sp.Eq(x + y, 15)],
    ),
    case("peak on a bound", 50, {"x": 7}, 50 + (x - 7) ** 2 / 40, decisions=[Decision(x, upper=7)]),
    case("flat peak on a scanned point", 50, {}, 50 + (x - 7) ** 4 / 40, decisions=[Decision(x, window=(1, 7))]),
    case("plateau", 50, {}, 50 + sp.Max(7 - x, 0) ** 4 / 40),
    case("either constraint", 65, {"x": 5, "y": 20}, E + F, decisions=[X, Y], constraints=[(x <= 5) | (y >= 40)]),
    case(
        "four share a limit",
        250,
        {"x": 5, "w": 20},
        E + F + 900 / z + z + 1600 / w + w,
        decisions=[W, Z, Y, X],
        constraints=[x + y + z + w <= 50],
    ),
    case("thin region", 2 * ROOT(1000), {}, E + F, decisions=[X, Y], constraints=[x <= y, y <= x]),
    case(
        "regimes in two decisions",
        55,
        {"x": 20, "y": 40},
        Regime({C: E + F}, when=x + y < 60),
        Regime({C: E + F - 20}, when=x + y >= 60),
        decisions=[X, Y],
    ),
    case("kink in two decisions", 2 * ROOT(1000), {}, E + F + 5 * sp.Abs(x - y), decisions=[X, Y]),
    case(
        "very unlike sizes",
        4,
        {"x": 1e-7, "y": 1e8},
        x * 10**7 + 1 / (x * 10**7) + y / 10**8 + 10**8 / y + sp.log(x * y / 10) ** 2,
        decisions=[X, Y],
    ),
]


@pytest.mark.parametrize(("model", "cost", "policy"), KNOWN)
def test_solve_solve_many_and_evaluate_give_the_known_optimum(model, cost, policy):
    best = model().solve()
    for found in (best.as_dict(), model.solve_many({"size": [2]}).iloc[0]):
        assert found["C"] == pytest.approx(cost, rel=1e-9, abs=1e-12)
        assert {name: found[name] for name in policy} == pytest.approx(policy, rel=1e-7)
    decisions = {name: getattr(best, name) for name in model.decision_symbols()}
    assert model().objective_at(**decisions) == pytest.approx(best.C, rel=1e-12, abs=1e-12)
    assert not best.warnings


@pytest.mark.parametrize("decisions", [[X], [X, Y]])
def test_an_edge_that_is_left_out_is_approached_with_a_warning(decisions):
    others = sum(sp.cosh(d.symbol - 3).rewrite(sp.exp) - 1 for d in decisions[1:])
    model = minimising(E + others + sp.Piecewise((100, x <= 40), (60, True)), decisions=decisions)
    best = model().solve()
    assert 40 < best.x < 40 + 1e-9
    assert pytest.approx(102.5) == best.C
    assert "approached and not reached" in best.warnings[0]
    assert model.solve_many({"size": [2]}).warnings[0] == best.warnings[0]


ENDLESS = [
    ("x grows", 5 - x / (1 + x), [X]),
    ("x grows", 5 + 1 / (1 - sp.exp(-x)), [X]),
    ("x grows", 2 - sp.tanh(x), [X]),
    ("x shrinks", sp.log(x), [X]),
    ("x (grows|falls)", 1 / (x - 3), [X]),
    ("x (grows|falls)", sp.log((x - 3) ** 2), [X]),
    ("u falls", sp.exp(u), [U]),
    ("n grows", E + 1 / n, [X, N]),
    ("n grows", E + sp.exp(-n), [X, N]),
    ("n grows", E - n, [X, N]),
    ("y grows", E + sp.exp(-y), [X, Y]),
    ("y grows", E + 1 / y, [X, Y]),
    ("y grows", E - y, [X, Y]),
    ("y shrinks", E + sp.log(y), [X, Y]),
    ("[xy] grows", sp.log(x / y) ** 2 + 1 + 1 / x, [X, Y]),
    ("y grows", E + (a - 4) * (y - 1) ** 2, [X, Y]),
]


@pytest.mark.parametrize(("reason", "cost", "decisions"), ENDLESS, ids=str)
def test_a_cost_that_falls_for_ever_has_no_optimum(reason, cost, decisions):
    model = minimising(cost, decisions=decisions)
    with pytest.raises(NoOptimumError, match=f"keeps improving as {reason}"):
        model().solve()
    assert model.solve_many({"size": [2]}).status[0].startswith("no optimum")


@pytest.mark.parametrize(
    "stated",
    [
        {"decisions": [Decision(x, lower=3, upper=a)]},
        {"decisions": [Decision(x, upper=5), Decision(y, lower=20, upper=x)]},
        {"decisions": [X, Y], "constraints": [x + y <= 1, x * y >= 1]},
        {"decisions": [X, Decision(n, lower=2.2, upper=2.8, whole=True)]},
    ],
)
def test_an_empty_feasible_set_has_no_optimum(stated):
    with pytest.raises(NoOptimumError, match="no feasible policy"):
        minimising(E + sum((d.symbol - 1) ** 2 for d in stated["decisions"]), **stated)().solve()


@pytest.mark.parametrize("cost", [100 / x, -sp.log(x)])
def test_room_that_only_rounding_leaves_holds_no_optimum(cost):
    model = minimising(cost + n, decisions=[X, Decision(n, lower=25, upper=25 - x, whole=True)])
    with pytest.raises(NotSolvedError):
        model().solve()
    assert model.solve_many({"size": [2]}).status[0].startswith("could not solve")


def test_a_regime_without_a_value_is_not_skipped():
    model = minimising(Regime({C: E}, upper=40), Regime({C: E + sp.log(a - 3)}, lower=40, name="bulk"))
    with pytest.raises(NotSolvedError, match="cannot be computed in the regime 'bulk'"):
        model().solve()


def pricing(sensitivity, **bound):
    """Price and cycle under linear demand and decay at the rate ``a``, with the loss of profit as the cost."""
    demand = 200 - sensitivity * y
    lot = demand * (sp.exp(a * x) - 1) / a
    return minimising((250 + 20 * lot + (lot - demand * x) / a) / x - y * demand, decisions=[X, Decision(y, **bound)])


def best_profit(sensitivity, decay):
    def loss(cycle):
        held = cycle * sum((decay * cycle) ** k / math.factorial(k + 2) for k in range(30))
        unit = 20 + (20 * decay + 1) * held
        return 250 / cycle - (200 - sensitivity * unit) ** 2 / (4 * sensitivity)

    return -least(loss, 0.1, 5)


@pytest.mark.parametrize(("sensitivity", "decay"), [(2.7, 0.08), (4, 1e-5), (4, 1e-9), (4, 1e-18), (4, 0)])
def test_rounding_neither_makes_nor_moves_an_optimum(sensitivity, decay):
    sensitivity = sp.Rational(str(sensitivity))
    model, expected = pricing(sensitivity, upper=200 / sensitivity), -best_profit(float(sensitivity), decay)
    best = model(size=decay).solve()
    assert pytest.approx(expected, rel=1e-9) == best.C
    assert model.solve_many({"size": [decay]}).C[0] == pytest.approx(expected, rel=1e-9)
    assert model(size=decay).objective_at(x=best.x, y=best.y) == pytest.approx(expected, rel=1e-9)


def test_cancellation_is_mended_in_two_searched_decisions():
    cost = (100 + 2 * (sp.exp(a * y) - 1 - a * y) / a**2 + 3 * (x - y) ** 2) / x
    best = minimising(cost, decisions=[X, Decision(y, upper=x)])(size=1e-12).solve()
    assert (best.x, best.C) == pytest.approx((ROOT(400 / 3), ROOT(300)), rel=1e-9)


GROWN, HELD = (sp.exp(a * x) - 1) / a, (sp.exp(a * x) - 1 - a * x) / a**2


@pytest.mark.parametrize("rate", [1e-8, 1e-13, 0])
@pytest.mark.parametrize(
    "model",
    [
        pytest.param(minimising(E, constraints=[GROWN <= 5]), id="constraint"),
        pytest.param(minimising(E, constraints=[HELD / x <= 2.5]), id="constraint that is all noise"),
        pytest.param(minimising(E, decisions=[Decision(x, upper=sp.log(1 + 5 * a) / a)]), id="bound"),
        pytest.param(minimising(E + sp.Piecewise((0, GROWN <= 5), (9, True))), id="price break"),
        pytest.param(minimising(E + 9, Regime({C: E}, when=GROWN <= 5)), id="regime"),
        pytest.param(
            minimising(E + sp.log(x / y) ** 2, decisions=[X, Y], constraints=[HELD <= 12.5]), id="two decisions"
        ),
    ],
)
def test_cancellation_does_not_move_an_edge(model, rate):
    best = model(size=rate).solve()
    assert (best.x, best.C) == pytest.approx((5, 25), rel=1e-7) and not best.warnings
    assert model.solve_many({"size": [rate]}).C[0] == pytest.approx(best.C, rel=1e-9)
    policy = {name: getattr(best, name) for name in model.decision_symbols()}
    assert model(size=rate).objective_at(**policy) == pytest.approx(best.C, rel=1e-12)


@pytest.mark.parametrize(("more", "decisions"), [(0, [X]), (sp.sqrt(1 + (y - x / 4) ** 2) - 1, [X, Y])])
def test_a_discount_beyond_a_jump_that_cancellation_blurs_is_found(more, decisions):
    model = minimising(E - 19 + more + sp.Piecewise((0, GROWN < 40), (-23, True)), decisions=decisions)
    rates = [2.7e-7, 1.3e-9, 1e-11]
    edges = [math.log1p(40 * rate) / rate for rate in rates]
    assert list(model.solve_many({"size": rates}).C) == pytest.approx([100 / edge + edge - 42 for edge in edges])


@pytest.mark.parametrize(("more", "cost"), [(3 * GROWN, 40), (sp.Piecewise((9, GROWN < 20), (0, True)), 25)])
def test_the_limit_at_a_zero_input_does_not_turn_a_test_of_that_input(more, cost):
    fee = sp.Piecewise((500, sp.Gt(a, 0, evaluate=False)), (0, True), evaluate=False)
    best = minimising(E + fee + more)(size=0).solve()
    assert pytest.approx(cost) == best.C


def test_a_little_room_under_a_large_limit_is_used():
    best = minimising(E, constraints=[a + x <= 1e9])(size=1e9 - 0.125).solve()
    assert best.x == pytest.approx(0.125)


def test_evaluate_refuses_a_policy_that_only_cancellation_lets_through():
    with pytest.raises(InputError, match="breaks the constraint"):
        minimising(E, constraints=[HELD <= 12.5])(size=1e-13).evaluate(x=6)


def test_overflow_does_not_pass_for_an_optimum():
    with pytest.raises(NoOptimumError, match="keeps improving"):
        pricing(2.7)(size=0.08).solve()
    assert minimising(sp.log(sp.exp(x) + sp.exp(2000 - x)))().solve().x == pytest.approx(1000)


DENSITY = sp.exp(-((t - 500) ** 2) / 800) / sp.sqrt(800 * sp.pi)


@pytest.mark.parametrize(
    "shortage",
    [
        20 * normal_loss((x - 500) / 20),
        sp.Integral((t - x) * DENSITY, (t, x, sp.oo)),
        sp.Integral(sp.Max(t - x, 0) * DENSITY, (t, 0, 1000)),
    ],
    ids=["loss function", "endless integral", "kinked integral"],
)
def test_the_newsvendor_stocks_the_critical_fractile(shortage):
    best = minimising(x - 500 + 5 * shortage)().solve()
    assert best.x == pytest.approx(stats.norm(500, 20).ppf(0.8), rel=1e-9)
    assert pytest.approx(100 * stats.norm.pdf(stats.norm.ppf(0.8)), rel=1e-9) == best.C


def test_a_gamma_density_is_searched_and_proved():
    density = t ** (a - 1) * sp.exp(-t / 20) / (sp.gamma(a) * 20**a)
    model = minimising(5 * sp.Integral((x - t) * density, (t, 0, x)) + 4 * (20 * a - x))(size=3.5)
    assert model.solve().x == pytest.approx(stats.gamma(3.5, scale=20).ppf(0.8), rel=1e-9)
    assert model.prove().proved
    assert not model.prove(claim={"x": 95}).proved


def test_gamma_takes_a_whole_decision_but_no_continuous_one():
    model = minimising(sp.gamma(n + 1) / sp.Rational(15, 2) ** n, decisions=[N])()
    assert model.solve().as_dict() == {"n": 7, "C": pytest.approx(5040 / 7.5**7)}
    assert model.prove().proved
    with pytest.raises(InputError, match="no continuous decision"):
        minimising(sp.gamma(x))().solve()


@pytest.mark.parametrize("shape", [0.5, 2])
def test_a_nested_integral_matches_quadrature(shape):
    level = sp.exp(-(t**a) / 3) * sp.Integral(sp.exp(u**a / 3), (u, t, x))
    best = minimising(Regime({b: level, C: (1 + sp.Integral(b, (t, 0, x))) / x}))(size=shape).solve()

    def cost(cycle):
        held = integrate.dblquad(lambda u, t: math.exp((u**shape - t**shape) / 3), 0, cycle, lambda t: t, cycle)
        return (1 + held[0]) / cycle

    assert pytest.approx(cost(best.x), rel=1e-8) == best.C
    assert cost(best.x) < min(cost(best.x * 0.999), cost(best.x * 1.001))


def test_cancellation_inside_an_integral_is_mended():
    held = sp.Integral((sp.exp(a * (x - t)) - 1) / a, (t, 0, x))
    assert minimising((50 + held) / x)(size=1e-13).solve().x == pytest.approx(10, rel=1e-9)


def test_a_kink_that_cannot_be_placed_inside_an_integral_is_refused():
    with pytest.raises(InputError, match="split the integral"):
        minimising(E + sp.Integral(sp.Max(sp.sin(t), 0), (t, 0, x)))().solve()
