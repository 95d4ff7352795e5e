"""Random tables with a planted error, written by real programs. The error never passes, and nothing else is blamed."""

import os
import random
from dataclasses import replace

import pytest

from optima import audit
from tests.auditing import planting
from tests.auditing.printing import SHAPES, Lot
from tests.auditing.programs import IN_CI

SEED = 1
# The least share of a program's tables whose error must be found. Without it, refusing every file would pass.
LEAST_FOUND = 0.9


@pytest.mark.parametrize("program", IN_CI)
def test_the_planted_error_is_found_and_no_correct_value_is_accused(program, tmp_path):
    if missing := IN_CI[program].missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{missing[0]} is not on PATH")
    results = [(case, *planting.tried(case)) for case in planting.written(program, SHAPES, SEED, tmp_path)]
    bad = [planting.described(*result) for result in results if result[1] in planting.BAD]
    assert not bad, "\n".join(bad)
    not_found = [planting.described(*result) for result in results if result[1] != planting.FOUND]
    assert 1 - len(not_found) / len(results) >= LEAST_FOUND, "\n".join(not_found)


def test_each_way_for_an_audit_to_go_wrong_is_told_apart(tmp_path):
    case = planting.random_case("plain", "by_step", random.Random(SEED))
    IN_CI["pandas-csv"].write(case.table, random.Random(SEED), tmp_path / "table.csv")
    found = audit(Lot, tmp_path / "table.csv", **case.arguments)
    (wrong,) = (cell for cell in found.cells if cell.verdict == "unexplained")
    first, *rest = (cell for cell in found.cells if cell is not wrong)

    def outcome(*cells, **changes):
        return planting.outcome_of(case, replace(found, cells=(*cells, *rest), **changes))[0]

    assert outcome(first, wrong) == planting.FOUND
    assert outcome(first, unjudged=1, faults=("row 2: unreadable",)) == planting.NO_VERDICT
    assert outcome(first, replace(wrong, verdict=first.verdict)) == planting.MISSED
    assert outcome(first) == planting.MISSED
    assert outcome(replace(first, verdict=wrong.verdict), wrong) == planting.ACCUSED
    assert outcome(wrong) == planting.LOST
    assert outcome(replace(first, printed="7"), wrong) == planting.LOST
