"""Each kind of fault is planted in a table of each of the gallery's models. No cause may be named but that one."""

import pytest

from tests.auditing import faults

SEED = 1


@pytest.mark.parametrize("kind", [*faults.SOUND, *faults.FAULTY], ids=lambda kind: kind.__name__)
def test_the_planted_cause_is_named_and_no_other(kind):
    results = list(faults.trials(kind, [SEED]))
    assert results
    assert not [text for outcome, text in results if outcome != faults.NAMED]
