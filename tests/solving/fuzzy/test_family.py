"""Users' models of every kind, against a brute force. family.py runs more seeds, and every method with every mean."""

import pytest

from tests.solving.fuzzy.family import KINDS, brute_value, cases, errors, inputs_of, is_right, model_of

SLOW = "waves in an input", "two decisions and an interior extreme"


@pytest.mark.parametrize(("turn", "name"), list(enumerate(KINDS)))
def test_each_kind_agrees_with_a_brute_force(turn, name):
    choices = [case for case in cases(name) if name not in SLOW or case[0] != "extension"]
    assert is_right(*errors(name, 0, *choices[(2 * turn + turn // 3) % len(choices)]))


def test_a_search_that_a_finer_grid_does_not_confirm_is_run_again_on_that_grid():
    inputs = inputs_of(SLOW[1], 7102)
    vague = model_of(SLOW[1])(first=inputs[0], second=inputs[1])
    *policy, cost = vague.solve("extension", "signed-distance").as_dict().values()
    brute = brute_value(KINDS[SLOW[1]], inputs, "extension", "signed-distance", policy, 2000)
    assert cost == pytest.approx(brute, rel=1e-5)
