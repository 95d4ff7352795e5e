"""Each kind of fault is planted in a table of each of the gallery's models. No cause may be named but that one."""

import pytest

from tests.auditing import faults

SEED = 1


@pytest.mark.parametrize("kind", [*faults.SOUND, *faults.FAULTY], ids=lambda kind: kind.__name__)
def test_the_planted_cause_is_named_and_no_other(kind):
    results = list(faults.trials(kind, [SEED]))
    assert results
    assert not [text for outcome, text in results if outcome != faults.NAMED]


def test_a_variant_that_hits_a_coarse_column_by_luck_does_not_hide_a_wrong_input():
    assert faults.wrong_input_and_a_rounded_policy(faults.Table("ReorderPoint", 102))[0] == faults.NAMED
