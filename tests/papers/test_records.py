"""What must hold for every paper."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import optima
from optima.checking.record import drift, make_record
from optima.checking.report import FOLLOWS, SCHEMA_FILE, Verdict, Weight, as_dict
from optima.papers import KEYS, check, find_paper


@pytest.mark.parametrize("key", KEYS)
def test_verdicts_match_the_record(key):
    assert list(drift(find_paper(key), make_record(check(key)))) == []


@pytest.mark.parametrize("key", KEYS)
def test_report_is_strict_json_that_meets_the_schema(key):
    data = json.loads(json.dumps(as_dict([check(key)]), allow_nan=False))
    jsonschema.validate(data, json.loads(SCHEMA_FILE.read_text()))


@pytest.mark.parametrize("key", KEYS)
def test_whatever_does_not_hold_is_covered_by_a_finding(key):
    report = check(key)
    covered = {id for finding in report.findings for id in (*finding.cells, *finding.checks)}
    wrong = {cell.id for cell in report.cells if cell.verdict not in (*FOLLOWS, Verdict.UNREADABLE)}
    assert (wrong | {item.id for item in report.checks if not item.holds}) - covered == set()


@pytest.mark.parametrize("key", KEYS)
def test_findings_that_share_a_cause_stand_under_the_weightiest(key):
    report, order = check(key), list(Weight)
    pairs = [(part, report.finding(part.part_of)) for part in report.findings if part.part_of]
    assert [
        part.id for part, lead in pairs if lead.part_of or order.index(part.weight) < order.index(lead.weight)
    ] == []


@pytest.mark.parametrize("key", KEYS)
def test_a_repeated_value_has_one_verdict(key):
    cells = {cell.id: cell for cell in check(key).cells}
    assert [id for id, cell in cells.items() if cell.repeats and cells[cell.repeats].verdict != cell.verdict] == []


@pytest.mark.parametrize(
    ("file", "before", "after", "message"),
    [
        (
            "papers/jain2011/table-2.csv",
            "1614.29",
            "1614.28",
            "jain2011-T2-r2-P: verdict was reproduced, now unexplained",
        ),
        (
            "models/outsourcing.py",
            "setups: Cs * D / Q",
            "setups: 2 * Cs * D / Q",
            "jain2011-eq-2: holds was True, now False",
        ),
    ],
)
def test_a_changed_digit_or_term_makes_the_check_exit_1(tmp_path, file, before, after, message):
    package = shutil.copytree(Path(optima.__file__).parent, tmp_path / "optima")
    (package / file).write_text((package / file).read_text().replace(before, after))
    done = subprocess.run(
        [sys.executable, "-m", "optima", "check", "jain2011"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert message in done.stderr
