import csv
import subprocess
import sys
from pathlib import Path

import pytest

from optima import models
from optima.models import FractionalTransport, Outsourcing, SoftwareRelease, UnreliableProduction
from optima.papers import KEYS

COMMAND_NAMES = [models.command_name(name) for name in models.__all__]


def test_list_names_every_paper_and_model(optima_command):
    words = optima_command("list").out.replace(",", " ").split()
    assert {*KEYS, *COMMAND_NAMES} <= set(words)


@pytest.mark.parametrize("name", COMMAND_NAMES)
def test_help_describes_each_input(optima_command, name):
    done = optima_command(f"solve {name} --help")
    assert done.code == 0
    assert all(item.allowed in done.out for item in models.find_model(name).declared.values())


@pytest.mark.parametrize("name", COMMAND_NAMES[:10])
@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_every_example_solves_in_every_format(optima_command, name, format):
    done = optima_command(f"solve {name} --format {format}")
    assert done.code == 0
    assert all(output.name in done.out for output in models.find_model(name).outputs)


def test_solve_gives_the_python_result_and_says_what_was_defaulted(optima_command):
    done = optima_command("solve outsourcing buy_cost=12 --prove --format json")
    (result,) = done.json()["results"]
    model = Outsourcing(buy_cost=12)
    assert (result["inputs"], result["outputs"], result["status"]) == (model.inputs, model.solve().as_dict(), "ok")
    assert result["certificate"]["status"] == "proved"
    assert "make_cost" in done.err
    assert "buy_cost" not in done.err


@pytest.mark.parametrize("vertices", ["100,120,140", "(100,120,140)", "'[100, 120, 140]'", "'100;120;140'"])
def test_fuzzy_inputs_and_options(optima_command, vertices):
    done = optima_command(f"solve unreliable-production demand={vertices} method=extension --format json")
    expected = UnreliableProduction(demand=(100, 120, 140)).solve(method="extension")
    assert done.json()["results"][0]["outputs"] == expected.as_dict()


def test_matrices_and_counts_come_in_line_or_from_files(optima_command):
    Path("n.csv").write_text("4,2\n1,3\n")
    done = optima_command(
        "solve fractional-transport numerator=@n.csv denominator=[[5,6],[4,2]] supply=30,20 demand=25,25 --format json"
    )
    expected = FractionalTransport(
        numerator=[[4, 2], [1, 3]], denominator=[[5, 6], [4, 2]], supply=[30, 20], demand=[25, 25]
    )
    assert done.json()["results"][0]["outputs"]["ratio"] == expected.solve().ratio
    counts = [9, 12, 14, 11, 9, 7, 4, 3, 1, 2, 0, 1]
    Path("c.csv").write_text("\n".join(["failures", *map(str, counts)]))
    done = optima_command("solve software-release counts=@c.csv --format json")
    assert done.json()["fit"]["log_likelihood"] == SoftwareRelease.fit(counts).log_likelihood


def test_each_row_of_a_file_can_be_proved(optima_command):
    Path("in.csv").write_text("buy_cost\n10\n-1\n")
    done = optima_command("solve outsourcing make_cost=3 --from in.csv --prove --format csv")
    assert (done.code, [row["proof_status"] for row in csv.DictReader(done.out.splitlines())]) == (1, ["proved", ""])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve outsourcing make_cost=-1", "make_cost must be a finite number at least 0"),
        ("solve outsourcing make_cost=nan", "make_cost must be a finite number"),
        ("solve outsourcing make_cost=1,234", "ambiguous"),
        ("solve outsourcing make_cst=1", "Did you mean make_cost"),
        ("solve outsourcing make_cost=1 make_cost=2", "given twice"),
        ("solve outsourcing items.csv", "NAME=VALUE"),
        ("solve outsourcing demand_scale=0.001", "no optimum"),
        ("solve outsourcing --format xml", "unknown format"),
        ("solve outsourcing --from absent.csv", "cannot read"),
        ("solve outsorcing", "Did you mean outsourcing"),
        ("solve unreliable-production demand=90,80,70", "demand: fuzzy vertices must be in rising order"),
        ("solve unreliable-production demand_ratio=0.85", "outside the model's assumptions"),
        ("solve unreliable-production method=magic", "method"),
        ("solve imperfect-quality screening_rate=100", "screening_rate"),
        ("solve rework-line --prove", "six lot-size models"),
        ("solve fdi-screen", "is missing"),
        ("check jain2012", "Did you mean jain2011"),
        ("show jain2011-T1-r3-F", "Did you mean jain2011-T1-r3-f"),
        ("cite jain2011-F9", "Did you mean jain2011-F"),
        ("cite jian2011-F1", "Did you mean jain2011-F1"),
        ("cite F1", "unknown paper 'f1'"),
        ("cite jain2011 --format ris", "unknown format"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(optima_command, line, message):
    done = optima_command(line)
    assert (done.code, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert message in done.err


def test_check_gives_the_same_cells_as_json_and_as_csv(optima_command):
    done = optima_command("check jain2011 --format json")
    assert optima_command("check jain2011 --output cells.csv").code == done.code == 0
    rows = csv.DictReader(Path("cells.csv").read_text().splitlines())
    assert [(row["id"], row["verdict"]) for row in rows] == [(c["id"], c["verdict"]) for c in done.json()["cells"]]


@pytest.mark.parametrize(
    ("id", "shown"),
    [("", "76 reproduced"), ("-T3", "3381.31"), ("-T1-r3-f", "jain2011-F4"), ("-F2", "1629.67"), ("-eq-3", "holds")],
)
def test_show(optima_command, id, shown):
    assert shown in optima_command(f"show jain2011{id}").out


@pytest.mark.parametrize(
    ("line", "unwanted"), [("--help", "numpy"), ("list", "sympy"), ("solve outsourcing", "pandas")]
)
def test_a_command_imports_only_what_it_needs(line, unwanted):
    script = f"import sys; from optima.cli import run; sys.exit(run({line.split()}) or {unwanted!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("line", "missing"), [("show", "ID"), ("solve", "MODEL"), ("audit", "MODEL"), ("audit outsourcing", "FILE")]
)
def test_a_missing_argument_is_named(optima_command, line, missing):
    done = optima_command(line)
    assert (done.code, f"Missing argument '{missing}'" in done.err) == (2, True)
