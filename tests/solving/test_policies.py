"""A given policy: its feasibility, its regime, its completion and its price."""

import json
import math
import pickle

import pytest
import sympy as sp

from optima import Decision, InputError, Regime, Statement
from optima.models import ImperfectQuality, Outsourcing, TradeCredit, UnreliableProduction, find_model
from optima.results import Result
from tests.lot_sizes import NAMES
from tests.stated import C, E, minimising, x, y, z

LIMITED = minimising(E + 400 / y + y, decisions=[Decision(x), Decision(y)], constraints=[x + y <= 15.1])


@pytest.mark.parametrize("way", [1, -1])
def test_the_better_regime_owns_a_shared_edge(way):
    regimes = Regime({C: E + 100}, upper=40, name="list"), Regime({C: E + 60}, lower=40, name="cheap")
    model = minimising(*regimes[::way])()
    assert model.solve().C == model.objective_at(x=40) == model.profile(x=[40, 20])[0] == 102.5
    assert (model.regime_at(x=40), model.regime_at(x=39)) == ("cheap", "list")


def test_a_policy_must_meet_the_constraints_but_for_its_last_bits():
    assert 4.9 + 10.200000000000001 > 15.1
    assert LIMITED().objective_at(x=4.9, y=10.200000000000001) > 0
    with pytest.raises(InputError, match=r"breaks the constraint x \+ y <= 15.1"):
        LIMITED().evaluate(x=5, y=10.2)
    with pytest.raises(InputError, match="lies in no regime"):
        minimising(Regime({C: E}, when=x < 3))().evaluate(x=3)


def test_a_decision_left_out_is_at_its_best_given_the_others():
    assert LIMITED().evaluate(x=3).y == pytest.approx(12.1)
    assert LIMITED().profile(y, x=[3, 4, 20]) == pytest.approx([12.1, 11.1, math.nan], nan_ok=True)
    with pytest.raises(InputError, match="cannot be completed"):
        LIMITED().evaluate(x=20)
    # The closed form of the lot takes the stock to be at its best, so it must not be used here.
    model = Outsourcing()
    found = model.evaluate(price=60, max_stock=10)
    assert found.order_quantity == pytest.approx(math.sqrt((50.5 * 100 + 20 * found.demand) / 50))


@pytest.mark.parametrize("name", NAMES)
def test_a_policy_given_by_its_lot_has_that_lot_and_terms_that_add_up(name):
    model = find_model(name)()
    lot = "lot_size" if name == "unreliable-production" else "order_quantity"
    best = model.solve()
    priced = model.price_policy(**{lot: 1.5 * getattr(best, lot)})
    assert getattr(priced.policy, lot) == pytest.approx(1.5 * getattr(best, lot), rel=1e-11)
    assert priced.optimum == best
    assert tuple(term.name for term in priced.terms) == model.term_names()
    values = [getattr(result, priced.objective) for result in (priced.policy, best)]
    assert [sum(column) for column in list(zip(*priced.terms, strict=True))[1:]] == pytest.approx(values)
    assert priced.loss == pytest.approx(abs(values[0] - values[1])) != 0
    assert json.loads(json.dumps(priced.as_dict()))["loss_share"] == pytest.approx(priced.loss / abs(values[1]))
    assert model.price_policy(**{lot: getattr(best, lot)}).loss == 0


def test_twice_the_economic_lot_costs_a_quarter_more():
    priced = minimising(E)().price_policy(x=20)
    assert priced.loss_share == pytest.approx(0.25)
    assert set(priced.terms) == {("100/x", 5, 10), ("x", 20, 10)}
    assert repr(priced).endswith("loss: 5 (25%)")


def test_a_fuzzy_policy_is_priced_by_its_graded_mean():
    model = UnreliableProduction(demand=(70, 80, 95))
    priced = model.price_policy(lot_size=500)
    assert priced.policy.lot_size == pytest.approx(500)
    assert priced.loss == pytest.approx(model.objective_at(run_time=priced.policy.run_time) - model.solve().cost)


@pytest.mark.parametrize(
    ("model", "given", "message"),
    [
        (UnreliableProduction(), {"lot_size": -5}, "no feasible policy"),
        (UnreliableProduction(), {"lot_sise": 5}, "Did you mean lot_size"),
        (UnreliableProduction(), {"lot_size": 5, "run_time": 1}, "already fix lot_size"),
        (UnreliableProduction(), {"lot_size": "many"}, "must be a finite number"),
        (TradeCredit(), {"customer_credit_days": 2.5}, "must be a whole number"),
    ],
)
def test_a_policy_that_cannot_be_priced_is_refused(model, given, message):
    with pytest.raises(InputError, match=message):
        model.price_policy(**given)


def test_a_result_offers_its_outputs_and_keeps_its_warnings_when_pickled():
    result = Result("Lots", ImperfectQuality.outputs, ImperfectQuality().solve().as_dict(), ["on an open edge"])
    assert {"order_quantity", "profit", "warnings"} <= set(dir(result))
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings != ()


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"constraints": [x == y]}, "write an equation as Eq"),
        ({"constraints": [x + y]}, "is not a condition"),
        ({"constraints": x < y}, "must be a list"),
        ({"decisions": [Decision(x), Decision(x)]}, "listed twice"),
        ({"regimes": [Regime({C: z, z: C + sp.S.One})]}, "in a circle"),
    ],
)
def test_a_statement_that_makes_no_sense_is_refused(stated, message):
    with pytest.raises(InputError, match=message):
        Statement(**{"minimise": C, "decisions": [Decision(x)], "regimes": [Regime({C: E})]} | stated)
