"""A paper's formulas, conditions and claims of convexity, right and wrong, against small models and the gallery's."""

from functools import cache

import numpy as np
import pytest
import sympy as sp

from optima import AlgebraCheck, Decision, InputError, NotSolvedError, Number, Optimisation, Output, Regime, Statement
from optima.models import ImperfectQuality, Outsourcing, TradeCredit
from optima.solving.special import Growth

A, D, h, b, theta, T, t1, n, Q, C, H, u = sp.symbols("A D h b theta T t1 n Q C H u", positive=True)
EOQ = A / T + h * D * T / 2
SLOPE = EOQ.diff(T)
BEST = sp.sqrt(2 * A / (h * D))
BACKLOG = (A + h * D * t1**2 / 2 + b * D * (T - t1) ** 2 / 2) / T
DECAY = (A + h * D * (sp.exp(theta * T) - 1 - theta * T) / theta**2) / T
CYCLE = [Decision(T)]
NAMES = {T: "cycle", t1: "stock_time", n: "count", Q: "lot", C: "cost"}


def model(*costs, decisions=CYCLE, edges=(), sense="minimise", **inputs):
    """A model with one regime for each cost, parted at ``edges``."""
    ends = [-sp.oo, *edges, sp.oo]
    regimes = [
        Regime({Q: D * T, C: cost}, name=f"case {at + 1}", lower=ends[at], upper=ends[at + 1])
        for at, cost in enumerate(costs)
    ]

    class Made(Optimisation):
        order_cost = Number(70, A, "$", "Order cost", above=0)
        demand = Number(1300, D, "units/year", "Demand", above=0)
        holding = Number(3, h, "$/unit/year", "Holding cost", above=0)
        waiting = Number(3, b, "$/unit/year", "Backorder cost", above=0)
        decay = Number(0, theta, "1/year", "Decay", at_least=0, below=1)
        outputs = tuple(Output(NAMES[x], x, "", "") for x in (*(item.symbol for item in decisions), Q, C))

        @classmethod
        def state(cls):
            return Statement(decisions=decisions, regimes=regimes, **{sense: C})

    return Made(**inputs)


MODELS = {
    "eoq": lambda: model(EOQ),
    "fuzzy": lambda: model(EOQ, order_cost=(50, 70, 120)),
    "capped": lambda: model(EOQ, decisions=[Decision(T, upper=0.15)]),
    "endless": lambda: model(A / T + h),
    "backlog": lambda: model(BACKLOG, decisions=[Decision(T), Decision(t1, upper=T)]),
    "decay": lambda: model((A + h * D * Growth(2, theta, T)) / T),
    "integral": lambda: model((A + h * D * sp.Integral(u * sp.exp(theta * u), (u, 0, T))) / T, decay=0.1),
    "shipments": lambda: model(
        (A + 500 / n) / T + (h + n) * D * T / 2, decisions=[Decision(n, lower=1, whole=True), Decision(T)]
    ),
    "two cases": lambda: model(EOQ, EOQ + b * D * (T - sp.Rational(1, 5)) ** 2 / T, edges=[0.2]),
}


@cache
def made(name):
    return MODELS[name]()


def outcome(found):
    assert isinstance(found, AlgebraCheck) and bool(found) is found.holds
    return {(True, True): "proved", (True, False): "holds", (False, False): "wrong"}[found.holds, found.proved]


@pytest.mark.parametrize(
    ("name", "symbol", "printed", "expected"),
    [
        ("eoq", C, (2 * A + h * D * T**2) / (2 * T), "proved"),
        ("eoq", "cost", sp.Symbol("A") / T + 0.5 * h * Q, "proved"),
        ("eoq", C, EOQ * (1 + sp.Rational(1, 10**11)), "holds"),
        ("eoq", C, EOQ * 1.000001, "wrong"),
        ("eoq", C, A / T, "wrong"),
        ("eoq", C, h * D / 2, "wrong"),
        ("eoq", C, 70 / T + 1950 * T, "wrong"),  # Only at the example's inputs.
        ("eoq", C, A / T + b * D * T / 2, "wrong"),  # b equals h in the example.
        ("eoq", C, EOQ + sp.Max(0, T - 20), "wrong"),
        ("eoq", C, EOQ + sp.sqrt(1 - T) - sp.sqrt(1 - T, evaluate=False) * (T + 1) ** 2 / (T**2 + 2 * T + 1), "wrong"),
        ("eoq", C, A / T + D * T * (h**2 - b * h) / (2 * (h - b)), "proved"),  # It is 0/0 at the example.
        ("eoq", T, BEST, "proved"),
        ("eoq", "cycle", sp.sqrt(A / (h * D)), "wrong"),
        ("eoq", Q, sp.sqrt(2 * A * D / h), "proved"),
        ("eoq", C, sp.sqrt(2 * A * D * h), "proved"),
        ("fuzzy", C, EOQ, "proved"),
        ("capped", C, EOQ + sp.Max(0, T - 0.15), "holds"),  # They differ only outside the bounds.
        ("capped", T, BEST, "proved"),
        ("capped", T, sp.Min(BEST, 0.15), "holds"),
        ("capped", T, sp.Min(BEST, 0.16), "wrong"),
        ("endless", C, (A + h * T) / T, "proved"),
        ("endless", C, h, "wrong"),
        ("backlog", t1, b * T / (h + b), "proved"),
        ("backlog", t1, h * T / (h + b), "wrong"),
        ("backlog", T, BEST * sp.sqrt((h + b) / b), "proved"),
        ("decay", C, DECAY, "proved"),
        ("decay", C, EOQ, "wrong"),  # Decay is zero in the example.
        ("decay", C, EOQ + h * D * theta * T**2 / 6 + h * D * theta**2 * T**3 / 24, "wrong"),
        ("integral", C, (A + h * D * ((theta * T - 1) * sp.exp(theta * T) + 1) / theta**2) / T, "holds"),
        ("integral", C, DECAY, "wrong"),
        ("shipments", T, sp.sqrt(2 * (A + 500 / n) / ((h + n) * D)), "proved"),
        ("shipments", C, (A + 500 / sp.floor(n)) / T + (h + n) * D * T / 2, "holds"),
        ("two cases", C, EOQ, "wrong"),
        ("two cases", C, EOQ + b * D * sp.Max(0, T - 0.2) ** 2 / T, "holds"),
        ("two cases", Q, D * T, "proved"),
    ],
)
def test_formulas(name, symbol, printed, expected):
    found = made(name).check_formula(symbol, printed)
    assert outcome(found) == expected, found


IN_T, IN_T1 = BACKLOG.diff(T), BACKLOG.diff(t1)


@pytest.mark.parametrize(
    ("name", "decision", "printed", "expected"),
    [
        ("eoq", T, SLOPE, "proved"),
        ("eoq", "cycle", sp.Eq(h * D * T**2, 2 * A), "proved"),
        ("eoq", T, sp.expand(-2 * T**2 / D * sp.exp(theta * T) * SLOPE), "proved"),
        ("eoq", T, sp.expand((1 - theta) * SLOPE), "proved"),
        ("eoq", T, sp.Eq(T, BEST), "holds"),
        ("eoq", T, sp.Eq(2 * sp.log(T), sp.log(2 * A / (h * D))), "holds"),
        ("eoq", T, SLOPE / (T - 0.3), "holds"),  # A pole is no root.
        ("eoq", T, sp.Eq(T, -BEST, evaluate=False), "wrong"),
        ("eoq", T, sp.Eq(T, sp.sqrt(1 - 2 * A / (h * D))), "wrong"),
        ("eoq", T, sp.expand(SLOPE * (T - 0.3)), "wrong"),
        ("eoq", T, SLOPE * (T - 0.3) ** 2, "wrong"),
        ("eoq", T, sp.expand(SLOPE * (T - 1) ** 2), "wrong"),
        ("eoq", T, sp.Eq(A / T**2 + h * D / 2, 0), "wrong"),  # Sympy reduces it to False.
        ("eoq", T, 0, "wrong"),
        ("eoq", T, 1, "wrong"),
        ("eoq", T, sp.Eq(b * D * T**2, 2 * A), "wrong"),  # It shares the example's root.
        ("eoq", T, sp.Eq(h * D * T**2, 2.00001 * A), "wrong"),
        ("fuzzy", T, T**2 * SLOPE, "proved"),
        ("capped", T, SLOPE * (T - 0.3), "proved"),
        ("endless", T, A, "proved"),
        ("decay", T, sp.expand(theta**2 * T**2 * DECAY.diff(T)), "proved"),
        ("decay", T, SLOPE, "wrong"),
        ("integral", T, sp.Eq(h * D * T**2 * sp.exp(theta * T), C * T), "proved"),
        ("integral", T, sp.Eq(h * D * T**2, C * T), "wrong"),
        ("shipments", T, sp.Eq((h + n) * D * T**2, 2 * (A + 500 / n)), "proved"),
        ("shipments", T, (n - 1) * ((h + n) * D * T**2 - 2 * (A + 500 / n)), "wrong"),
        ("backlog", t1, sp.Eq(h * t1, b * (T - t1)), "proved"),
        ("backlog", T, sp.expand(IN_T * (1 + theta * (T - t1))), "proved"),
        ("backlog", T, IN_T * (T - 0.3), "wrong"),
        ("backlog", T, IN_T * (t1 - 0.3), "wrong"),
        ("backlog", T, IN_T1, "wrong"),
        ("backlog", T, sp.Eq(h * D * t1 * T, A), "wrong"),
        ("two cases", T, SLOPE, "wrong"),
    ],
)
def test_conditions(name, decision, printed, expected):
    found = made(name).check_condition(decision, printed)
    assert outcome(found) == expected, found


def test_a_condition_may_use_the_other_decisions():
    found = made("backlog").check_condition(T, sp.Eq(h * D * t1 * T, 2 * A))
    assert outcome(found) == "holds" and "together with the other decisions' conditions" in found.evidence


def test_conditions_are_used_together_where_both_decisions_are_searched_for():
    cost = (A + h * D * Growth(2, theta, t1) + b * D * Growth(2, theta, T - t1)) / T
    example = model(cost, decisions=[Decision(T), Decision(t1, upper=T)], decay=0.2, waiting=8)
    marginal = h * D * (sp.exp(theta * t1) - 1) / theta
    assert outcome(example.check_condition(T, sp.Eq(C, marginal))) == "holds"
    assert outcome(example.check_formula(t1, sp.log(1 + theta * C / (h * D)) / theta)) == "holds"
    assert outcome(example.check_condition(T, sp.Eq(C, h * D * t1))) == "wrong"


def test_a_proof_that_grows_too_large_is_given_up():
    assert TradeCredit().check_convexity(regime="due during takings")
    assert outcome(model(EOQ + T * (1 + T) ** 500, decisions=[Decision(T, upper=1)]).check_convexity()) == "holds"


def test_a_named_regime_is_checked_alone():
    cases = made("two cases")
    for regime, expected in (("case 1", "proved"), ("case 2", "wrong")):
        assert outcome(cases.check_formula(C, EOQ, regime=regime)) == expected
        assert outcome(cases.check_condition(T, SLOPE, regime=regime)) == expected
    assert outcome(cases.check_formula(T, BEST, regime="case 1")) == "proved"
    assert outcome(cases.check_convexity(regime="case 2")) == "proved"


def test_a_counterexample_gives_its_point_and_both_values():
    words = made("eoq").check_formula(C, A / T + h * D * T).evidence.replace(",", "").split()
    cycle, printed, derived = (
        float(words[words.index("T") + 2]),
        float(words[words.index("gives") + 1]),
        float(words[-1]),
    )
    assert (printed, derived) == pytest.approx((70 / cycle + 3900 * cycle, 70 / cycle + 1950 * cycle))


@pytest.mark.parametrize(
    ("build", "expected", "words"),
    [
        (lambda: made("eoq"), "proved", "for all inputs that it is convex"),
        (lambda: made("endless"), "proved", "for all inputs"),
        (lambda: made("shipments"), "proved", "for all inputs"),
        (lambda: made("backlog"), "proved", "for all inputs"),
        (lambda: made("two cases"), "holds", "seeded feasible chords"),
        (lambda: made("integral"), "holds", "seeded feasible chords"),
        (lambda: ImperfectQuality(), "proved", "for all inputs that it is concave"),
        (lambda: model(-EOQ, sense="maximise"), "proved", "concave"),
        (lambda: model(EOQ, sense="maximise"), "wrong", "not concave"),
        (lambda: model(EOQ + (h - b) * T**2, waiting=2), "proved", "for these inputs"),
        (lambda: model(EOQ + (h - b) * T**2, waiting=4), "wrong", "not convex"),
        (lambda: model(EOQ + sp.sqrt(T)), "wrong", "halfway"),  # Only beyond T = 68.
        (lambda: model(EOQ + sp.sqrt(T), decisions=[Decision(T, upper=60)]), "holds", "seeded feasible chords"),
        (lambda: model(EOQ, EOQ - 20 * (T - 0.2), edges=[0.2]), "wrong", "halfway"),
        (lambda: model(EOQ, EOQ - 0.01, edges=[0.2]), "wrong", "halfway"),
        (lambda: model(EOQ - 50 * sp.sqrt(T**2 - 2 * T + 1)), "wrong", "halfway"),
        (lambda: model(EOQ + (T - 1) ** 2 + t1**2 + 3 * T * t1, decisions=[Decision(T), Decision(t1)]), "wrong", "t1"),
    ],
)
def test_convexity(build, expected, words):
    found = build().check_convexity()
    assert outcome(found) == expected and words in found.evidence, found


@pytest.mark.parametrize(
    ("name", "ask", "error", "message"),
    [
        ("eoq", lambda m: m.check_formula(C, A / sp.Symbol("z")), InputError, "unknown symbol of Made 'z'"),
        ("eoq", lambda m: m.check_formula("costs", A), InputError, "Did you mean cost"),
        ("eoq", lambda m: m.check_formula(C, None), InputError, "must be a sympy expression"),
        ("eoq", lambda m: m.check_formula(C, sp.Function("f")(T)), InputError, "cannot use f"),
        ("eoq", lambda m: m.check_formula(C, EOQ, regime="third"), InputError, "unknown regime"),
        ("eoq", lambda m: m.check_condition(T, SLOPE == 0), InputError, "must be a sympy expression"),
        ("eoq", lambda m: m.check_condition(Q, SLOPE), InputError, "not a continuous decision"),
        ("shipments", lambda m: m.check_condition(n, n - 5), InputError, "not a continuous decision"),
        ("fuzzy", lambda m: m.check_convexity(), InputError, "crisp inputs"),
        ("endless", lambda m: m.check_formula(T, BEST), NotSolvedError, "could not check"),
        ("endless", lambda m: m.check_condition(T, 1 + (T - 1) ** 2), NotSolvedError, "zero at no feasible point"),
    ],
)
def test_what_cannot_be_checked_is_refused(name, ask, error, message):
    with pytest.raises(error, match=message):
        ask(made(name))


def slips(formula, generator):
    """The formula with one term negated, doubled or dropped."""
    terms = sp.Add.make_args(formula)
    return [formula + change * terms[generator.integers(len(terms))] for change in (-2, 1, -1)]


@pytest.mark.parametrize("build", [lambda: made("backlog"), ImperfectQuality, Outsourcing])
def test_planted_slips_are_found_and_nonzero_factors_are_not(build):
    example, generator = build(), np.random.default_rng(24)
    objective, x = sp.expand_mul(example.objective()), example.statement().continuous[0].symbol
    assert example.check_formula(example.objective_name(), objective).proved
    assert not any(example.check_formula(example.objective_name(), slip) for slip in slips(objective, generator))
    slope = objective.diff(x)
    assert not any(example.check_condition(x, slip) for slip in slips(slope, generator))
    assert all(example.check_condition(x, factor * slope) for factor in (-(x**2), 1 + x))
