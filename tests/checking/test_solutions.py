import numpy as np
import pytest
import sympy as sp

from optima.checking.solutions import evaluated, loss_of, solution
from optima.checking.tables import TEXT, Table
from optima.models import Outsourcing

MODEL = Outsourcing()


def test_a_solution_is_named_like_a_papers_columns():
    best = MODEL.solve()
    assert (solution(MODEL)["r"], solution(MODEL)["Q1"]) == (best.price, best.max_stock)


def test_a_loss_follows_the_printed_decisions_and_not_the_printed_profit():
    loss = loss_of(MODEL, {"r": 70, "P": 1e9})
    assert (loss.best, loss.followed) == (MODEL.solve().profit, MODEL.objective_at(price=70))
    assert loss.amount == pytest.approx(loss.share * loss.best, rel=1e-5)
    assert loss.is_material and not loss_of(MODEL, {"r": 70}, own_inputs=False).is_material


def test_formulas_take_their_values_by_symbol_in_any_order():
    x, y = sp.symbols("x y")
    for values in ({x: np.array([3, 5]), y: 2}, {y: 2, x: np.array([3, 5])}):
        assert evaluated([x - y], values)[0].tolist() == [1, 3]


def test_a_row_has_its_results_its_inputs_and_a_label(tmp_path):
    (tmp_path / "table-2.csv").write_text("theta,note,T,Q\n0.1,a,2.5,\n0.2,b,,\n0.3,c,1.5,40\n")
    table = Table("2", "", ("theta", "note"), {"theta": "θ"}, folder=tmp_path)
    assert {number: row.numbers for number, row in table.result_rows.items()} == {1: {"T": 2.5}, 3: {"T": 1.5, "Q": 40}}
    assert table.row(3).label == "Table 2, θ = 0.3, note = c"
    assert table.cell(3, "Q").inputs({"theta": "deterioration"}) == {"deterioration": 0.3}


def test_running_text_is_one_row(tmp_path):
    (tmp_path / "text.csv").write_text("name,meaning,value\nT,cycle,2.5\nQ,lot,40\n")
    (row,) = Table(TEXT, "The example", folder=tmp_path).result_rows.values()
    assert (row.label, row.numbers) == ("The example", {"T": 2.5, "Q": 40})
