"""Fuzzy inputs in models that do not declare them, against answers in closed form."""

from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import linprog

from optima import (
    Decision,
    Fuzzy,
    InputError,
    NoOptimumError,
    NotSolvedError,
    Number,
    Optimisation,
    Output,
    Regime,
    Statement,
)
from optima.models import (
    Outsourcing,
    RandomHorizon,
    SoftwareRelease,
    TradeCredit,
    TwoStageInterest,
    UnreliableProduction,
)

a, b, f, q, x, y, z = sp.symbols("a b f q x y z", real=True)
SKEWED = Fuzzy(1, 2, 4)


def model(cost, *decisions, **more):
    decisions = [item if isinstance(item, Decision) else Decision(item) for item in decisions or [x]]
    regimes = cost if isinstance(cost, list) else [Regime({f: cost, q: a * x})]
    statement = Statement(minimise=f, decisions=decisions, regimes=regimes, **more)
    shown = [*(item.symbol for item in decisions), *regimes[0].formulas]

    class Users(Optimisation):
        first, second = Number(1, a, "", ""), Number(1, b, "", "")
        outputs = tuple(Output(symbol.name, symbol, "", "") for symbol in shown)
        state = classmethod(lambda cls: statement)

    return Users


EOQ = model(a / x + 1950 * x)


@pytest.mark.parametrize("method", ["extension", "vertices", "function-principle"])
@pytest.mark.parametrize(("defuzzify", "mean"), [("graded-mean", 75), ("signed-distance", 77.5), ("centroid", 80)])
def test_a_linear_input_acts_as_its_mean(method, defuzzify, mean):
    vague, options = EOQ(first=(50, 70, 120)), {"method": method, "defuzzify": defuzzify}
    best = vague.solve(**options)
    assert (best.x, best.f, best.proved) == (pytest.approx((mean / 1950) ** 0.5), pytest.approx(3900 * best.x), False)
    assert vague.profile("q", x=[1, 2], **options) == pytest.approx([mean, 2 * mean])
    assert vague.price_policy(q=mean, **options).policy.f == pytest.approx(mean + 1950)
    assert vague.cut_at(0.5, x=1, **options) == pytest.approx((2010, 2045))
    assert EOQ.solve_many({"first": [vague.first, mean]}, **options).x.tolist() == pytest.approx([best.x] * 2)
    assert vague.sensitivity("first", [3], **options).x_change.item() == pytest.approx(1)


def test_the_default_is_the_extension_principle():
    assert round(UnreliableProduction(demand_ratio=(0.01, 0.3, 0.6)).solve().cost, 1) == 314.1
    vague = UnreliableProduction(demand=(40, 80, 120), demand_ratio=(0.3, 0.4, 0.6, 0.7))
    best, levels = vague.solve(), (np.arange(2000) + 0.5) / 2000
    rates = (40 + 40 * levels) / (0.7 - 0.1 * levels) + (120 - 40 * levels) / (0.3 + 0.1 * levels)
    assert best.lot_size == pytest.approx(best.run_time * np.average(rates / 2, weights=levels))
    assert round(best.lot_size, 1) == 369.4


def test_vertices_out_of_order_are_sorted_for_a_cut_and_a_centroid_alone():
    bowl = model((a - 2) ** 2 + x)
    triangle, trapezoid = bowl(first=SKEWED), bowl(first=(1, 2, 4, 5))
    assert triangle.objective_at("vertices", x=0) == pytest.approx((1 + 4 * 0 + 4) / 6)
    assert triangle.objective_at("vertices", "centroid", x=0) == pytest.approx((1 + 0 + 4) / 3)
    assert trapezoid.objective_at("vertices", "centroid", x=0) == pytest.approx(Fuzzy(0, 1, 4, 9).centroid())
    assert triangle.cut_at(0, "vertices", x=0) == (0, 4)


def test_a_cut_reaches_the_edge_of_a_jump_and_each_wave():
    tooth = model(sp.Piecewise((a, a < 3.9), (a - 0.5, True)) + x)(first=SKEWED)
    assert tooth.cut_at(0, x=0) == pytest.approx((1, 3.9))
    assert model(sp.sin(9 * a) + x)(first=SKEWED).cut_at(0, x=0) == pytest.approx((-1, 1))


@pytest.mark.parametrize("method", ["extension", "vertices"])
def test_a_policy_is_feasible_between_the_vertices_too(method):
    vague = model(-x, constraints=[x <= 1 + (a - 2.3) ** 2])(first=SKEWED)
    assert vague.solve(method).x == pytest.approx(1)
    with pytest.raises(InputError, match="a constraint is broken"):
        vague.evaluate(method, x=1.05)


def test_an_equation_is_kept():
    best = model(a / x + y / b, x, y, constraints=[sp.Eq(x, y**2)])(first=SKEWED, second=(1, 1, 1)).solve()
    assert (best.y, best.x) == pytest.approx(((2 * SKEWED.graded_mean()) ** (1 / 3), best.y**2), rel=1e-5)


@pytest.mark.parametrize("method", ["extension", "vertices", "function-principle"])
def test_an_output_is_priced_with_the_other_decisions_at_their_best(method):
    vague = model(a / x + x + (y - x) ** 2, x, y)(first=SKEWED)
    policy, size = vague.evaluate(method, x=3), 3 * SKEWED.graded_mean()
    assert policy.y == pytest.approx(3)
    assert vague.profile("y", method, x=[1, 2]) == pytest.approx([1, 2])
    policy = vague.price_policy(method, q=size).policy
    assert (policy.x, policy.y) == pytest.approx((3, 3))
    with pytest.raises(InputError, match="already fix q"):
        vague.price_policy(method, x=1, y=1, q=size)


def test_a_linear_programme_has_mean_prices_and_worst_limits():
    limits = [a * x + 2 * y + z <= 20, x + y + 3 * z <= 15]
    best = model(-b * x - 3 * y - 4 * z, x, y, z, constraints=limits)(first=SKEWED, second=(5, 9, 10)).solve()
    direct = linprog([-8.5, -3, -4], [[4, 2, 1], [1, 1, 3]], [20, 15])
    assert (best.x, best.y, best.z, best.f) == pytest.approx((*direct.x, direct.fun))


def test_a_scan_finds_the_optimum_where_no_crisp_one_will_do():
    assert model(a * x + 1 / x)(first=(-1, 2, 3)).solve().x == pytest.approx(0.6**0.5)


def test_the_function_principle_takes_regimes_with_crisp_edges():
    vague = model([Regime({f: a / x + x + 1}, upper=3), Regime({f: a / x + x / 5}, lower=3)])(first=SKEWED)
    assert vague.solve("function-principle").x == pytest.approx((5 * SKEWED.graded_mean()) ** 0.5)


@pytest.mark.parametrize(
    ("stated", "method", "error", "message"),
    [
        (model(5 + a * sp.exp(-x)), "extension", NoOptimumError, "keeps improving as x grows"),
        (model(a * sp.log(x)), "extension", NoOptimumError, "as x shrinks towards zero"),
        (model(5 + a / x, Decision(x, lower=1, whole=True)), "vertices", NoOptimumError, "as x grows"),
        (model(1 + a / x, limit=1), "extension", NoOptimumError, "no policy reaches"),
        (model(x, constraints=[x >= a, x <= a + 1]), "extension", NoOptimumError, "feasible over the whole support"),
        (model(x + 1 / (a - 1.7) ** 2), "extension", NotSolvedError, "has a value over the whole support"),
        (model(x + 1 / x + 1 / (a - 1.7)), "vertices", NotSolvedError, "has a value over the whole support"),
        (model(1 / x + (sp.exp(a * x / 1e8) - 1 - a * x / 1e8) * 1e16 / x), "extension", NotSolvedError, "digits"),
        (model(x + sp.Piecewise((1, x < a), (0, True))), "function-principle", InputError, "no rule for"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_its_cause(stated, method, error, message):
    with pytest.raises(error, match=message):
        stated(first=SKEWED).solve(method)


@pytest.mark.parametrize("book", [Outsourcing, TradeCredit, TwoStageInterest, RandomHorizon])
def test_a_book_model_with_narrow_inputs_is_near_the_crisp_one(book):
    narrow = {name: Fuzzy(0.9999, 1, 1.0001) * value for name, value in list(book().inputs.items())[-3:]}
    assert book(**narrow).solve().as_dict() == pytest.approx(book().solve().as_dict(), rel=1e-6)


def test_bad_requests_name_their_cause():
    with pytest.raises(InputError, match="at most 10 inputs may be fuzzy"):
        TradeCredit(**{name: (value,) * 3 for name, value in TradeCredit().inputs.items()}).solve()
    with pytest.raises(InputError, match=r"unknown defuzzify 'centre'.*centroid"):
        EOQ().solve(defuzzify="centre")
    with pytest.raises(InputError, match=r"unknown output 'costs'\. Did you mean cost"):
        UnreliableProduction().profile("costs", run_time=[1])
    with pytest.raises(InputError, match="budget must be"):
        SoftwareRelease(budget=(1, 2, 3))


def test_profile_takes_an_output_by_name():
    assert UnreliableProduction().profile("lot_size", run_time=[1, 2]) == pytest.approx([160, 320])


def test_random_horizon_keeps_its_returns_apart_from_means():
    vague = RandomHorizon(net_discount_rate=(0.05, 0.1, 0.15))
    best, mean = vague.solve(), vague.solve("vertices")
    assert (best.expected_profit, best.proved) == (
        pytest.approx(vague.replace(net_discount_rate=0.095).solve().expected_profit),
        False,
    )
    profits = [RandomHorizon(net_discount_rate=x).objective_at(cycle_time=mean.cycle_time) for x in (0.05, 0.1, 0.15)]
    assert mean.expected_profit == pytest.approx(np.average(profits, weights=[1, 4, 1]))
    for mixed, options in ((vague, {"defuzzify": "centroid"}), (vague.replace(price=(8, 9, 10)), {})):
        with pytest.raises(InputError, match="attitude and level go with"):
            mixed.solve(attitude="optimistic", **options)
    with pytest.raises(InputError, match="a value for defuzzify"):
        vague.price_policy(cycle_time=1)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("8,10,13", [8, 10, 13]),
        ("(50,70,120)", [50, 70, 120]),
        ("'(1, 200, 300)'", [1, 200, 300]),
        ("1,200,300", 1200300),
    ],
)
def test_the_command_line_reads_vertices_only_where_they_are_no_number(optima_command, text, value):
    done = optima_command(f"solve outsourcing capacity_cost={text} method=vertices defuzzify=centroid --format json")
    (result,) = done.json()["results"]
    assert result["inputs"]["capacity_cost"] == value
    assert result["outputs"] == Outsourcing(capacity_cost=value).solve("vertices", "centroid").as_dict()


def test_a_file_needs_brackets_round_vertices_that_are_not_expected(optima_command):
    Path("in.csv").write_text('capacity_cost\n"(900, 1200, 1300)"\n"1,200,300"\n"(1,200,300)"\n"8,10,13"\n')
    results = optima_command("solve outsourcing --from in.csv --format json").json()["results"]
    assert [row["inputs"]["capacity_cost"] for row in results[:2]] == [[900, 1200, 1300], 1200300]
    assert [row["status"] == "ok" for row in results] == [True, True, False, False]


@pytest.mark.parametrize("edge", [3.2, 4.1, 6])
@pytest.mark.parametrize("lead", [1e-5, -1e-5])
def test_a_price_break_that_only_just_wins_is_found(edge, lead):
    # A crisp problem misjudges so close a contest, one way or the other.
    inputs, levels = {"first": (8, 9, 10), "second": (0.5, 1, 1.5)}, (np.arange(10**5) + 0.5) / 10**5
    ratios = (8 + levels) / (1.5 - levels / 2) + (10 - levels) / (0.5 + levels / 2)
    mean = np.average(ratios / 2, weights=levels)
    discount = edge / mean**0.5 + mean**0.5 / edge - 2
    best = model(x + a / b / x - sp.Piecewise((discount * mean**0.5 + lead, x >= edge), (0, True)))(**inputs).solve()
    assert best.x == pytest.approx(edge if lead > 0 else mean**0.5, rel=1e-6)


def test_a_column_headed_method_passes_through_a_model_with_no_fuzzy_input(optima_command):
    Path("in.csv").write_text("item,method,buy_cost\nA,air freight,12\nB,,11\n")
    done = optima_command("solve outsourcing --from in.csv --format csv")
    assert done.code == 0 and "air freight" in done.out


def test_small_trucks_of_fuzzy_size_reach_a_price_break():
    lot, trucks, cost, need, load = sp.symbols("lot trucks cost need load", positive=True)

    class Trucks(Optimisation):
        demand, capacity = Number(1, need, "", ""), Number(1, load, "", "")
        outputs = tuple(Output(str(symbol), symbol, "", "") for symbol in (lot, trucks, cost))

        @classmethod
        def state(cls):
            price = sp.Piecewise((10, lot < 657), (9.8, lot < 1971), (9.7, True))
            yearly = (496 + 70 * trucks) * need / lot + price * lot / 8 + need * price
            decisions = [Decision(trucks, lower=1, whole=True), Decision(lot, upper=load * trucks)]
            return Statement(minimise=cost, decisions=decisions, regimes=[Regime({cost: yearly})])

    # Cost is linear in demand, whose graded mean is 692.55, and every lot must fit the smallest trucks.
    lots = np.arange(1, 5000)
    prices = np.select([lots < 657, lots < 1971], [10, 9.8], 9.7)
    costs = (496 + 70 * np.ceil(lots / 10)) * 692.55 / lots + prices * lots / 8 + 692.55 * prices
    best = Trucks(demand=(364.5, 729, 874.8), capacity=(10, 13, 19)).solve()
    assert (best.lot, best.cost) == pytest.approx((lots[costs.argmin()], costs.min()))
