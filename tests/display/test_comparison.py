import re

import numpy as np
import pytest
from bs4 import BeautifulSoup

from optima.display import compare_policy, comparison, explorer
from optima.errors import NoOptimumError
from optima.models import ImperfectQuality, Outsourcing, TradeCredit, UnreliableProduction

# With no shifts this is the classical model, whose cost is 40 t + 400 / (2 t) at a set-up cost of 400.
RELIABLE = UnreliableProduction(shift_rate=0, setup_cost=400)
VAGUE = UnreliableProduction(demand=(40, 80, 90, 160), demand_ratio=(0.3, 0.5, 0.6))


def page(html):
    return BeautifulSoup(html, "html.parser")


def rows(html):
    return [[cell.get_text() for cell in row.select("th, td")] for row in page(html).select("tr")]


@pytest.fixture
def drawn(monkeypatch):
    ax = comparison.axes()
    monkeypatch.setattr(comparison, "axes", lambda height: ax)
    return ax


def test_the_table_and_the_loss_are_those_of_the_classical_model():
    shown = compare_policy(RELIABLE, {"run_time": 1}, method="extension")
    assert rows(shown)[:2] == [
        ["Result", "Optimum", "Printed policy"],
        ["Length of a production run (years)", f"{5**0.5:.7g}", "1"],
    ]
    least = 2 * (40 * 200) ** 0.5
    assert f"loses {240 - least:.2f} dollars a year ({240 / least - 1:.1%})" in shown


@pytest.mark.parametrize("run_time", [0.001, 1, 500])
def test_the_curve_spans_both_policies_and_passes_through_them(drawn, run_time):
    compare_policy(RELIABLE, {"run_time": run_time}, method="extension")
    (times, costs), best, printed = (line.get_data() for line in drawn.lines)
    assert costs == pytest.approx(40 * times + 200 / times)
    assert [*best[0], *printed[0]] == pytest.approx([5**0.5, run_time])
    for (time,), (cost,) in (best, printed):
        assert times[0] < time < times[-1] and np.interp(time, times, costs) == pytest.approx(cost)


@pytest.mark.parametrize("method", ["extension", "function-principle"])
def test_the_fuzzy_method_reaches_the_table_and_the_curve(drawn, method):
    shown = compare_policy(VAGUE, {"run_time": 2}, method=method)
    costs = [VAGUE.solve(method=method).cost, VAGUE.objective_at(method=method, run_time=2)]
    assert [float(text) for text in rows(shown)[-1][1:]] == pytest.approx(costs)
    assert drawn.lines[0].get_ydata().min() == pytest.approx(costs[0], rel=1e-4)


def test_a_method_gets_the_inputs_and_a_whole_decision_is_held_at_its_optimum(drawn):
    model = TradeCredit(supplier_credit_days=20)
    shown = compare_policy(model, lambda case: {"cycle_days": 30, "customer_credit_days": case.supplier_credit_days})
    best = model.solve()
    assert rows(shown)[0][2] == "Paper's method" and rows(shown)[2][2] == "20"
    assert f"customers is {best.customer_credit_days} days" in shown
    assert drawn.lines[0].get_ydata().max() == pytest.approx(best.profit_per_day)


def no_root(model):
    raise NoOptimumError("it has no root")


@pytest.mark.parametrize(
    ("policy", "reason"), [({"price": 60, "in_house_share": 2}, "in_house_share"), (no_root, "it has no root")]
)
def test_without_a_usable_policy_the_optimum_is_still_shown(policy, reason):
    shown = compare_policy(Outsourcing(), policy)
    assert re.search(f"cannot be used at these inputs: .*{reason}", shown)
    assert rows(shown)[0] == ["Result", "Optimum"] and "<img" in shown


def test_without_an_optimum_the_model_says_why():
    shown = compare_policy(Outsourcing(demand_scale=0.001), {"price": 60})
    assert "no price makes a profit" in shown and "<table" not in shown


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (0.03, (0, 0.03, 0.2)),
        (0.125, (0.005, 0.125, 0.2)),
        (0.5, (0, 0.5, 0.5)),
        ((0.02, 0.05, 0.2), (0, 0.05, 0.2)),
    ],
)
def test_a_slider_starts_at_the_input_and_its_steps_pass_through_it(given, expected):
    model = ImperfectQuality(defect_share=given)
    form = page(explorer(model, {"defect_share": (0, 0.2, 0.01)}, {"order_quantity": 1800}, (500, 6000)))
    assert tuple(float(form.input[name]) for name in ("min", "value", "max")) == expected
    assert ("paper's example" in form.button.get_text()) == (model == ImperfectQuality())
