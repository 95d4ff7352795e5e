"""Users' models of every kind, against a brute force. family.py runs more seeds, and every method with every mean."""

import pytest

from tests.solving.fuzzy.family import KINDS, cases, errors, is_right

SLOW = "waves in an input", "two decisions and an interior extreme"


@pytest.mark.parametrize(("turn", "name"), list(enumerate(KINDS)))
def test_each_kind_agrees_with_a_brute_force(turn, name):
    choices = [case for case in cases(name) if name not in SLOW or case[0] != "extension"]
    assert is_right(*errors(name, 0, *choices[(2 * turn + turn // 3) % len(choices)]))
