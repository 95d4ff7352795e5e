"""A variant replaces named formulas, and is then a model like any other."""

import pickle

import pytest
import sympy as sp

from optima import InputError
from optima.models import TradeCredit
from optima.models.loading import load_model

FILE = """
import sympy as sp
from optima import Decision, Number, Optimisation, Output, Regime, Statement
A, h, theta, T, H, C = sp.symbols("A h theta T H C", positive=True)

class Exact(Optimisation):
    order_cost = Number(50, A, "$", "Order cost", above=0)
    holding = Number(400, h, "$", "Holding cost", above=0)
    decay = Number(0.2, theta, "1/year", "Decay", above=0)
    outputs = (Output("cycle", T, "years", "Cycle"), Output("cost", C, "$/year", "Cost"))

    @classmethod
    def state(cls):
        formulas = {H: h * (sp.exp(theta * T) - 1 - theta * T) / theta**2, C: (A + H) / T}
        regimes = [Regime(formulas, name="short", upper=1), Regime(formulas, name="long", lower=1)]
        decisions = [Decision(T, window=(0.1, 2), trusted=True)]
        return Statement(minimise=C, decisions=decisions, regimes=regimes)

Taylor = Exact.variant("Taylor", {H: h * T**2 / 2})
"""
A, h, T, H = sp.symbols("A h T H")  # Without the model's assumptions.


@pytest.fixture(scope="module")
def taylor(tmp_path_factory):
    path = tmp_path_factory.mktemp("variants") / "models.py"
    path.write_text(FILE)
    return load_model(f"{path}:Taylor")


def test_a_variant_in_a_users_file_is_solved_and_proved(taylor):
    exact, found = taylor.__base__, taylor().solve()
    assert (found.cycle, found.cost, found.proved) == (pytest.approx(0.5), pytest.approx(200), True)
    assert exact().solve().cycle < 0.49
    assert (taylor.__name__, taylor.__module__) == ("Taylor", exact.__module__)
    assert pickle.loads(pickle.dumps(taylor)) is taylor
    assert [model.statement().decisions[0].trusted for model in (exact, taylor)] == [True, False]


def test_one_regime_is_replaced_by_an_outputs_name(taylor):
    dearer = taylor.variant("Dearer", {"cost": 2 * (A + H) / T}, regime="long")()
    assert [dearer.evaluate(cycle=x).cost for x in (0.5, 2)] == pytest.approx([200, 850])


def test_a_gallery_model_has_variants():
    profit = TradeCredit.statement().objective
    regime = TradeCredit.statement().regime()
    richer = TradeCredit.variant("Richer", {profit: regime.formulas[profit] + 1}, regime=regime.name)
    assert sp.expand(richer.objective(regime.name) - TradeCredit.objective(regime.name)) == 1


@pytest.mark.parametrize(
    ("name", "formulas", "regime", "message"),
    [
        ("V", {sp.Symbol("G"): 1}, None, "unknown symbol of Taylor 'G'"),
        ("V", {H: sp.Symbol("z")}, None, "unknown symbol of Taylor 'z'"),
        ("V", {T: 1}, None, "unknown named formula 'T'.*Allowed: H, C"),
        ("V", {A: 1}, None, "unknown named formula 'A'"),
        ("V", {H: None}, None, "must be a sympy expression"),
        ("V", {H: 2 * H}, None, "in a circle"),
        ("V", {H: 1}, "middle", "unknown regime"),
        ("two words", {H: 1}, None, "a class name"),
        ("V", [H], None, "a class name"),
    ],
)
def test_bad_variants_are_refused(taylor, name, formulas, regime, message):
    with pytest.raises(InputError, match=message):
        taylor.variant(name, formulas, regime=regime)
