import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from optima import Decision, InputError, Stock
from optima.solving.arrays import compile_formulas
from tests.proof_models import least
from tests.stock_equations import drawn, outcome, simulated

level, t, T, s, rate = sp.symbols("I t T s theta", real=True)
SLOPES = {
    "constant decay": -rate * level - 30,
    "demand with a trend": -rate * level - (30 + 4 * t + t**2),
    "seasonal demand": -rate * level - 30 * (2 + sp.sin(t)),
    "production": 50 - rate * level,
    "Weibull decay": -rate * sp.Rational(3, 2) * sp.sqrt(t) * level - 30,
    "impatient backlog": -30 / (1 + rate * (T - t)),
    "fading demand": -30 / (1 + rate * t),
    "exponential backlog": -30 * sp.exp(-rate * (T - t)),
}


@pytest.mark.parametrize("value", [0.4, 0])
@pytest.mark.parametrize(("at", "until"), [(T, s), (s, T)], ids=["backwards", "forwards"])
@pytest.mark.parametrize("slope", SLOPES.values(), ids=SLOPES)
def test_the_level_and_its_integral_are_those_of_the_equation(slope, at, until, value):
    stock, numbers = Stock(slope, level, t, at=at, value=5), {T: 2.0, s: 0.5, rate: value}
    found = compile_formulas(list(numbers), [stock.at(until), stock.held(at, until)])(*numbers.values())
    change = sp.lambdify((t, level), slope.subs(numbers))
    span = numbers[at], numbers[until]
    solved = solve_ivp(lambda t, y: [change(t, y[0]), y[0]], span, [5, 0], rtol=1e-11, atol=1e-11)
    assert np.array(found) == pytest.approx(solved.y[:, -1], rel=1e-8)


def test_the_lot_is_the_level_at_the_start():
    stock = Stock(-rate * level - 30, level, t, at=T)
    assert stock.lot == stock.level.subs(t, 0)
    assert stock.lot.subs(rate, 0) == 30 * T


def test_an_equation_that_is_not_linear_is_refused():
    with pytest.raises(InputError, match="must be linear in I"):
        Stock(-sp.sqrt(level), level, t, at=T)


def pieces(early, when, late):
    return sp.Piecewise((early, when), (late, True))


STEP = -pieces(100, t < 1, 300)
k, b = sp.symbols("k b", positive=True)  # Their values below are not, as a declared sign limits nothing.
FORMS = {
    "a step": STEP,
    "decay that starts late": -pieces(0, t < 0.5, 0.3) * level - 100,
    "Weibull decay and a ramp": -0.17 * t**0.7 * level - 100 * sp.Min(t, 0.5),
    "an expiry date": -level / (4.0 - t) - 100,
    "a share of that rate": -0.3 * level / (4 - t) - 100,
    "a rate with no plain integral": -sp.sqrt(9 - t**2) / 10 * level - 100,
    "a rate whose pole lies before the range": pieces(0, t < 0.6, -level / (t - 0.4)) - 100,
    "a rate whose growth is zero": -sp.exp(rate * t) * level / (1 + rate * t) - sp.exp(rate * t) * level - 100,
    "a wave whose frequency is zero": -sp.cos(rate * t) * level - sp.sin(2 * t) * level - 100,
    "a power of minus one": -((1 + t) ** k) * level - 100,
    "breakpoints out of order": -sp.Piecewise((10, t < s + 1), (20, t < s), (30 * t, t < T - 0.2), (level, True)),
    "a breakpoint below zero": -pieces(100, t < k, 300),
    "a condition without time": -pieces(level, (T > 1) & (k < 0), 2 * level) - sp.Max(s, T),
    "a window": -level * pieces(1, (t > s) & (t <= 1), t) - 10 * sp.Abs(t - 1.2) - sp.Heaviside(1 - t),
    "a line of unknown sign": -sp.Max(0, 1 + k * t),
    "a line that is flat": -sp.Max(0, 1 - b * t),
    "a capped exponential": -sp.Min(sp.exp(-k * t), 3),
    "a capped root": -sp.Min(sp.sqrt(t), 1.1) * level - 1,
    "a capped reciprocal": -sp.Min(1 / (1 + t), 0.6) - sp.Max(sp.log(1 + t), 0.5),
    "a capped parabola": -sp.Min(3 * t - t**2, 2.1),
    "eight steps": -sum(sp.Heaviside(t - month / 4) for month in range(1, 9)) - level / 5,
    "no otherwise": -sp.Piecewise((100, (t >= 0) & (t < 1)), (300, (t >= 1) & (t <= 2))),
}
NUMBERS = {T: 2.0, s: 0.5, rate: 0.0, k: -1.0, b: 0.0}


@pytest.mark.parametrize("at", [T, s + 0.3, sp.S.Zero], ids=["after", "between", "before"])
@pytest.mark.parametrize("slope", FORMS.values(), ids=FORMS)
def test_a_slope_may_be_in_pieces_and_its_rate_may_vary(slope, at):
    stock = Stock(slope, level, t, at=at, value=5)
    found = compile_formulas(list(NUMBERS), [stock.lot, stock.at(T), stock.held(0, T)])(*NUMBERS.values())
    (lot, before), (last, after) = (simulated(slope.subs(NUMBERS), float(at.subs(NUMBERS)), 5, end) for end in (0, 2))
    assert np.array(found) == pytest.approx([lot, last, after - before], rel=1e-7)


@pytest.mark.parametrize(
    ("name", "lot", "held"),
    [
        ("a step", 400, 500),
        ("decay that starts late", None, 238.67668),
        ("Weibull decay and a ramp", None, 109.98086),
        ("an expiry date", 277.25887, None),
        ("a share of that rate", 219.67302, None),
    ],
)
def test_known_lots_and_holdings(name, lot, held):
    stock = Stock(FORMS[name], level, t, at=T)
    found = compile_formulas([T], [stock.lot, stock.held(0, T)])(2)
    assert all(right is None or value == pytest.approx(right) for value, right in zip(found, (lot, held), strict=True))


@pytest.mark.parametrize("slope", [-level / (1 - t), -level / (1 - t) ** 2, -sp.Piecewise((100, t < 1))])
def test_a_stock_has_no_level_beyond_a_pole_or_its_last_piece(slope):
    assert np.isnan(compile_formulas([T], [Stock(slope, level, t, at=T, value=1).lot])(2.3))


def test_a_level_is_continuous_where_production_stops():
    stock = Stock(pieces(200, t < 1, -100), level, t, at=0, value=5)
    assert [stock.level.subs(t, time) for time in (-1, 1, 2)] == [-195, 205, 105]


def test_demand_that_fades_as_fast_as_stock_decays_needs_no_integral():
    assert Stock(-rate * level - b * sp.exp(-rate * t), level, t, at=T).lot == b * T


def test_a_time_may_be_negative_whatever_its_symbol_declares():
    stock = Stock(-k * level - 1 - k**2, level, k, at=-2)
    assert compile_formulas([], [stock.at(-1), stock.held(-2, -1)])() == pytest.approx(
        simulated(-t * level - 1 - t**2, -2, 0, -1)
    )


@pytest.mark.parametrize(
    ("name", "order", "holding", "cycle", "cost"),
    [("a step", 400, 1, 2**0.5, 424.264), ("a rate with no plain integral", 150, 2, 1.10042, 259.23874)],
)
def test_known_optima_are_found_and_proved(name, order, holding, cycle, cost):
    held = Stock(FORMS[name], level, t, at=T).held(0, T)
    model = least((order + holding * held) / T, Decision(T, upper=2.5))
    certificate = model.prove(budget=3000)
    assert certificate.proved
    assert (certificate.policy["T"], certificate.upper) == pytest.approx((cycle, cost), rel=1e-5)


def test_a_breakpoint_may_be_a_decision():
    held = Stock(-pieces(100, t < s, 300), level, t, at=2).held(0, 2)  # 600 - 100 s², up to s = 2.
    certificate = least(held + 100 * s**3, Decision(s, upper=3)).prove(budget=3000)
    assert certificate.proved and certificate.policy["s"] == pytest.approx(2 / 3)


def test_breakpoints_that_are_symbols_may_come_in_any_order():
    slope = -pieces(0.1, t < s, 0.4) * level - pieces(100, t < k, 30 * t) + pieces(50, t < b, 0)
    stock, times = Stock(slope, level, t, at=T, value=5), np.random.default_rng(0).integers(-2, 7, (5, 30)) / 3
    found = compile_formulas([s, k, b, T, rate], [stock.at(rate), stock.held(T, rate)])(*times)
    for (*roots, start, until), values in zip(times.T, np.transpose(found), strict=True):
        numbers = dict(zip((s, k, b), roots, strict=True))
        assert values == pytest.approx(simulated(slope.subs(numbers), start, 5, until), rel=1e-6, abs=1e-6)


def test_a_formula_stays_small_with_three_independent_breakpoints():
    held = drawn(1066).stock().held(0, T)
    assert sum(1 for _ in sp.preorder_traversal(held)) < 15_000


@pytest.mark.parametrize("seed", [2, 13, 20, 25])
def test_seeded_equations_are_solved_and_proved(seed):
    assert outcome(drawn(seed))[0] == "proved"


@pytest.mark.parametrize(
    "slope",
    [-pieces(300, level > 50, 100), -sp.Min(level, 5), -sp.Abs(level), -sp.Heaviside(level), -sp.floor(level)],
)
def test_a_slope_that_changes_form_with_the_level_is_refused(slope):
    with pytest.raises(InputError, match="linear in I, but it changes form with I"):
        Stock(slope, level, t, at=T)


def test_a_breakpoint_that_cannot_be_placed_is_refused():
    with pytest.raises(InputError, match=r"cannot tell where sin\(.*\) > 0"):
        Stock(-pieces(1, sp.sin(t) > 0, 2), level, t, at=T).held(0, T)
