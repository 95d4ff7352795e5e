"""The two promises to users of each release: what its manual offers keeps working, and what it stored still opens.

A release made the results in its folder, which holds only what that release added: never edit them.
"""

import csv
import inspect
import io
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import optima
from optima import models
from optima.checking.record import read_record
from optima.checking.report import SCHEMA_FILE
from optima.papers import citations_of, find_paper

HERE = Path(__file__).parent
PRICED = '--column "Sales=demand (units/month)" --empty example --at lot_size --prove'


def saved(name):
    text = (HERE / name).read_text(encoding="utf-8")
    return json.loads(text) if name.endswith(".json") else text


NAMES, INTERFACE = saved("0.1.0/names.json"), saved("0.2.0/names.json")
IDS = {release: saved(f"{release}/ids.json") for release in ("0.1.0", "0.2.0")}


def assert_keeps(new, old, where="", free=()):
    """Fields may be added, but each old one keeps its value. Those in ``free`` need only be present."""
    if isinstance(old, dict):
        for name in old:
            assert name in new, f"{where}.{name}"
            if name not in free:
                assert_keeps(new[name], old[name], f"{where}.{name}", free)
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for place, (now, before) in enumerate(zip(new, old, strict=True)):
            assert_keeps(now, before, f"{where}[{place}]", free)
    else:
        assert new == (pytest.approx(old, rel=1e-6) if isinstance(old, float) else old), where


@pytest.fixture
def run(optima_command, monkeypatch):
    """Runs a command that writes no file, among the files of a release."""

    def run_in(release, line):
        monkeypatch.chdir(HERE / release)
        return optima_command(line)

    return run_in


def test_a_program_written_against_its_manual_runs(tmp_path):
    program = HERE / "0.1.0/program.py"
    done = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.stdout == "all used\n", done.stderr


@pytest.mark.parametrize("name", NAMES["optima"].split())
def test_the_package_keeps_its_names(name):
    assert getattr(optima, name).__name__ == name


@pytest.mark.parametrize(("name", "signature"), INTERFACE["calls"].items())
def test_each_name_of_the_api_takes_the_same_calls(name, signature):
    """In a saved signature, an argument that has a default ends in "="."""
    found = pkgutil.resolve_name(name)
    if signature is None:
        return
    now = inspect.signature(found)
    by_place = re.findall(r"\w+", signature.partition("*")[0])
    assert list(now.parameters)[: len(by_place)] == by_place
    unnamed, named = (part.split() for part in signature.rpartition("/")[::2])
    needed = [word for word in named if word.isidentifier()]
    every = [word.strip("*=") for word in named if not re.fullmatch(r"\*\w*", word)]
    for names in (needed, every):
        now.bind(*unnamed, **dict.fromkeys(names))


@pytest.mark.parametrize(("command", "flags"), INTERFACE["flags"].items())
def test_a_command_keeps_its_flags(optima_command, command, flags):
    listed = re.findall(r"(?m)(?:^  |, )(--?[\w-]+)", optima_command(f"{command} --help").out)
    assert set(flags.split()) <= set(listed)


@pytest.mark.parametrize("name", NAMES["models"])
def test_a_model_keeps_its_inputs_options_and_outputs(name):
    model = getattr(models, name)
    present = {"inputs": model.declared, "options": model.solve_options(), "outputs": [o.name for o in model.outputs]}
    for part, names in NAMES["models"][name].items():
        assert set(names.split()) <= set(present[part])


@pytest.mark.parametrize(("release", "key"), [(release, key) for release in IDS for key in IDS[release]])
def test_every_id_resolves_and_each_cell_is_the_same_printed_value(release, key):
    paper, ids = find_paper(key), IDS[release][key]
    record = read_record(paper)
    others = " ".join(ids[part] for part in ("tables", "checks", "findings")).split()
    assert {key, *(f"{key}-{id}" for id in [*others, *ids["cells"]])} <= set(citations_of(key))
    assert {id: record["cells"][f"{key}-{id}"]["printed"] for id in ids["cells"]} == ids["cells"]
    assert all(f"{key}-{id}" in optima.cite(f"{key}-{id}") for id in others)


@pytest.mark.parametrize(("release", "key"), [("0.1.0", "shah2009"), ("0.2.0", "foster2009")])
def test_its_record_fits_the_schema_and_keeps_every_field(run, release, key):
    old, new = saved(f"{release}/check.json"), run(release, f"check {key} --format json").json()
    jsonschema.validate(old, json.loads(SCHEMA_FILE.read_text(encoding="utf-8")))
    for part in (part for part in old if part != "schema" and old[part]):
        assert set(old[part][0]) <= set(new[part][0])


def test_the_csv_of_a_record_keeps_its_columns(run):
    assert run("0.1.0", "check shah2009 --format csv").out.startswith(saved("0.1.0/check.csv").splitlines()[0])


def test_a_record_with_origins_and_weights_opens_and_they_are_compared(optima_command):
    record = saved("0.2.0/check.json")
    Path("same.json").write_text(json.dumps(record), encoding="utf-8")
    assert optima_command("check --against same.json").code == 0
    record["findings"][0]["weight"] = "major"
    Path("other.json").write_text(json.dumps(record), encoding="utf-8")
    assert optima_command("check --against other.json").out.startswith("foster2009-F1: weight was major")


@pytest.mark.parametrize("name", ["check.json", "check.csv", "committed-record.json"])
def test_its_records_open_and_each_changed_verdict_is_listed(run, name):
    before, now = saved("0.1.0/committed-record.json")["cells"], optima.check("shah2009").cells
    changed = {cell.id for cell in now if cell.verdict != before[cell.id]["verdict"]}
    done = run("0.1.0", f"check --against {name}")
    assert "shah2009-T1-r3-N" in changed
    assert done.code == 1
    assert {line.partition(":")[0] for line in done.out.splitlines()} & set(before) == changed


def test_a_citation_keeps_its_fields_and_its_digest_is_recognised(run):
    old, cell = saved("0.1.0/citation.json"), "jain2011-T1-r3-f"
    new = json.loads(optima.cite(cell, "csl-json"))
    assert_keeps(new, old, free=("version", "note", "issued", "title", "digest"))
    assert old[0]["custom"]["digest"] in saved("0.1.0/citation.txt")
    for line in (f"show {cell} --digest {old[0]['custom']['digest']}", "check --against citation.bib"):
        done = run("0.1.0", line)
        assert done.code == 0
        assert "covered only each cell's printed text and verdict, and that" in " ".join(done.out.split())


def test_its_bibliography_is_verified_for_what_each_digest_covered(run):
    done = run("0.2.0", "check --against citations.bib")
    lines = dict(line.split(": ", 1) for line in done.out.splitlines())
    assert (done.code, len(lines)) == (1, 6)
    assert [id for id in lines if "has changed" in lines[id]] == ["roy2009-F1"]
    assert "covered only each check's outcome, and that" in lines["jain2011-eq-3"]
    assert "covered only the id, and that" in lines["halim2011-F2"]
    assert "stands" not in done.out


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("0.1.0/solve.json", "solve trade-credit price=42 --prove"),
        ("0.1.0/solve-items.json", "solve unreliable-production --from items.csv"),
        ("0.1.0/solve-semicolons.json", "solve unreliable-production --from semicolons.csv method=function-principle"),
        ("0.1.0/solve-workbook.json", "solve trade-credit --from items.xlsx"),
        (
            "0.1.0/solve-transport.json",
            "solve fractional-transport numerator=@cost.csv 'denominator=5,6;4,2' supply=30,20 demand=25,25",
        ),
        ("0.1.0/audit.json", "audit outsourcing table.csv --diagnose"),
        ("0.2.0/solve-items.json", f"solve unreliable-production --from items.csv {PRICED}"),
        ("0.2.0/sensitivity.json", "sensitivity outsourcing --vary m --steps=20"),
        ("0.2.0/audit.json", "audit unreliable-production table.tex"),
    ],
)
def test_its_files_give_the_same_json(run, name, line):
    new = run(Path(name).parent, f"{line} --format json").json()
    old = saved(name)
    if name == "0.2.0/solve-items.json":  # An empty cell takes the default method, which is now the exact one.
        old["results"][1]["options"]["method"] = "extension"
    assert_keeps(new, old, free=("reason", "notes", "boxes", "box"))


@pytest.mark.parametrize(("release", "options"), [("0.1.0", "--empty example"), ("0.2.0", PRICED)])
def test_its_scenario_file_gives_the_same_csv(run, release, options):
    def numbers(text):
        rows = csv.DictReader(io.StringIO(text))
        return [{name: float(cell) if cell[:1].isdigit() else cell for name, cell in row.items()} for row in rows]

    new = run(release, f"solve unreliable-production --from items.csv {options} --format csv").out
    assert_keeps(numbers(new), numbers(saved(f"{release}/solve-items.csv")))
