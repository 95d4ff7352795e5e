import pickle

import numpy as np
import pytest

from optima import InputError
from optima.inputs import Array, Choice
from optima.models import ImperfectQuality, Outsourcing, UnreliableProduction


@pytest.mark.parametrize("value", [-1, 0, float("nan"), float("inf"), "3", None, True, (-1, 2, 3), 10**400, 1j])
def test_a_bad_value_names_the_input_and_what_is_allowed(value):
    with pytest.raises(InputError, match=r"^holding_cost must be a finite number above 0, got "):
        Outsourcing(holding_cost=value)


@pytest.mark.parametrize("value", [(3, 2, 1), (-1, 2, 3), (1, 2), [[1, 2], [3]], {"a": 1}, np.ones((2, 2))])
def test_a_bad_fuzzy_value_names_the_input(value):
    with pytest.raises(InputError, match=r"^demand"):
        UnreliableProduction(demand=value)


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean holding_cost"):
        Outsourcing(holdng_cost=1)


def test_a_requirement_holds_over_the_whole_support_of_a_fuzzy_input():
    with pytest.raises(InputError, match="screening_rate"):
        ImperfectQuality(demand=(50_000, 60_000, 200_000))


def test_models_and_results_are_frozen_comparable_and_picklable():
    model = Outsourcing(buy_cost=12)
    for thing, name in ((model, "buy_cost"), (model.solve(), "price")):
        with pytest.raises(AttributeError, match="frozen"):
            setattr(thing, name, 1)
        copy = pickle.loads(pickle.dumps(thing))
        assert (copy, hash(copy)) == (thing, hash(thing))
    assert model != Outsourcing() == model.replace(buy_cost=10)


def test_sensitivity_changes_one_input_at_a_time_and_marks_what_is_invalid():
    table = Outsourcing().sensitivity(["buy_cost", "holding_cost"], [-1, 0.2])
    base, dearer = Outsourcing().solve().profit, Outsourcing(buy_cost=12).solve().profit
    assert table.loc[("buy_cost", 0.2), "profit_change"] == pytest.approx(dearer / base - 1)
    assert "holding_cost must be" in table.loc[("holding_cost", -1), "status"]


def test_arrays_and_choices_say_what_is_wrong():
    matrix = Array(None, "c", "", "", dimensions=2, at_least=0)
    for value, message in (([[1, 2], [3]], "rows of equal length"), ([[1, -2]], "position 1, 2"), ([["1"]], "'1'")):
        with pytest.raises(InputError, match=message):
            matrix.validate(value)
    with pytest.raises(InputError, match="'min' or 'max'"):
        Choice(["min", "max"], "").validate("least")
