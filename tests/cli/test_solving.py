"""What ``solve`` saves, a user's own model, and the ways in which a command can be cut short."""

import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from optima.models import UnreliableProduction
from optima.solving.solver import OPEN_EDGE

MODEL = '''\
import sympy as sp
from optima import Decision, Number, Optimisation, Output, Regime, Statement

A, D, h, T, Q, C, ordering, holding = sp.symbols("A D h T Q C ordering holding", positive=True)
print("loading")


class Wilson(Optimisation):
    """The economic order quantity."""

    order_cost = Number(50, A, "$/order", "Cost of an order", above=0)
    demand = Number(400, D, "units/year", "Demand", above=0)
    holding_cost = Number(4, h, "$/unit/year", "Holding cost", above=0)
    outputs = (
        Output("cycle_time", T, "years", "Cycle"),
        Output("order_quantity", Q, "units", "Lot"),
        Output("cost", C, "$/year", "Cost"),
    )

    @classmethod
    def state(cls):
        formulas = {Q: D * T, ordering: A / T, holding: h * Q / 2, C: ordering + holding}
        return Statement(minimise=C, decisions=[Decision(T)], regimes=[Regime(formulas)])
'''


@pytest.fixture
def wilson(optima_command):
    Path("own.py").write_text(MODEL)
    return lambda rest="": optima_command(f"solve own.py:Wilson {rest}")


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def text_of(name):
    return str(list(openpyxl.load_workbook(name).active.values)) if name.endswith("xlsx") else Path(name).read_text()


def test_a_model_in_a_file_is_solved_and_described(wilson):
    Path("other.py").write_text("raise SystemExit")
    (result,) = wilson("A=200 --format json").json()["results"]
    assert result["outputs"] == pytest.approx({"cycle_time": 0.5, "order_quantity": 200, "cost": 800})
    assert "Cost of an order" in wilson("--help").out
    assert wilson("--output own.py").code == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("print(", "print((", "own.py, line 5: SyntaxError"),
        ("import sympy", "import simpi", "own.py, line 1: ModuleNotFoundError"),
        ("A / T", "A / t", "own.py, line 22: NameError"),
        ("minimise=C, ", "", "own.py, line 23: "),
        ("class Wilson", "class Wilsen", "Did you mean Wilsen"),
    ],
)
def test_a_fault_in_the_file_gets_its_line(wilson, old, new, message):
    Path("own.py").write_text(MODEL.replace(old, new))
    done = wilson()
    assert (done.code, done.out) == (2, "")
    assert message in done.err.splitlines()[-1]


@pytest.mark.parametrize("policy", ["cycle_time=0.5", "T=0.5", "order_quantity=200", "lot_size=200"])
def test_a_policy_is_priced_beside_the_optimum(wilson, policy):
    lines = [line.split() for line in wilson(f"--at {policy}").out.splitlines()]
    assert ["ordering", "100", "200", "-100"] in lines
    assert ["holding", "400", "200", "200"] in lines
    assert " ".join(lines[-1]) == "loss: 100 $/year, which is 25% of the optimum"
    assert wilson(f"--at {policy} --format json").json()["results"][0]["at"]["loss"] == pytest.approx(100)


@pytest.mark.parametrize(
    ("heading", "values", "option"),
    [
        ("cycle_time", (0.5, -1), "cycle_time"),
        ("Current cycle time (months)", (6, -1), "cycle_time"),
        ("Lot size", (200, -1), "lot_size"),
        ("current lot size", (200, -1), "lot_size"),
        ("We buy", (200, -1), "'lot_size=We buy'"),
    ],
)
def test_a_column_of_policies_is_priced(wilson, heading, values, option):
    Path("in.csv").write_text(f"Item,demand,{heading}\na,400,{values[0]}\nb,400,\nc,400,{values[1]}\n")
    done = wilson(f"--from in.csv --at {option} --format csv")
    priced, without, bad = rows_of(done.out)
    names = ("cost", "at_cost", "loss", "term_holding", "at_term_holding")
    assert [float(priced[name]) for name in names] == pytest.approx([400, 500, 100, 200, 400])
    assert (without["status"], without["loss"], without["cost"]) == ("ok", "", priced["cost"])
    assert (done.code, bad["status"][:32]) == (1, "row 4: the policy was not priced")


def test_a_policy_is_priced_by_the_method_that_was_asked_for(optima_command):
    Path("in.csv").write_text("method\nextension\n")
    for given in ("method=extension", "--from in.csv"):
        line = f"solve unreliable-production β=0.3,0.45,0.55,0.7 {given} --at run_time=3 --format json"
        (result,) = optima_command(line).json()["results"]
        assert result["at"]["optimum"]["cost"] == result["outputs"]["cost"] == pytest.approx(251.32, abs=0.005)


@pytest.mark.parametrize("rest", ["--at cycle_time", "--at cycle=1 --at T=2", "--at speed=3", "--at cycle_time=-1"])
def test_a_bad_policy_is_refused(wilson, rest):
    done = wilson(rest)
    assert (done.code, done.out) == (2, "")


def test_saved_results_record_what_was_left_at_the_example(optima_command):
    Path("in.csv").write_text("demand,K\n120,\n")
    line = "solve unreliable-production --from in.csv --empty example"
    left = {name: value for name, value in UnreliableProduction().inputs.items() if name != "demand"}
    (row,) = rows_of(optima_command(f"{line} --format csv").out)
    assert {name: float(row[name]) for name in row["defaulted"].split()} == left
    document = optima_command(f"{line} --format json").json()
    assert (document["defaults"] | {"setup_cost": 600}, document["results"][0]["defaulted"]) == (left, ["setup_cost"])
    optima_command("solve unreliable-production demand=120 --output out.txt")
    assert "left at the example: setup_cost=600, holding_cost=1," in Path("out.txt").read_text()


def test_saved_results_can_be_solved_again(optima_command):
    for name in ("out.csv", "out.xlsx"):
        optima_command(f"solve unreliable-production demand=100,120,140 method=extension --output {name}")
        (again,) = optima_command(f"solve unreliable-production --from {name} --format json").json()["results"]
        assert again["outputs"]["cost"] == pytest.approx(float(again["extra"]["cost"]), rel=1e-12)


def test_text_stays_text_in_a_workbook(optima_command):
    texts = ["=1+1", "007", "1e5", "#N/A", "TRUE"]
    Path("in.csv").write_text("=note,buy_cost\n" + "".join(f"{text},10\n" for text in [*texts, "\x1b[1m"]))
    assert optima_command("solve outsourcing --from in.csv --output out.xlsx").code == 0
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][:-1]] == [(text, "s") for text in ["=note", *texts]]
    assert sheet["B2"].value == 10


def test_a_terminal_gets_no_escape_codes_in_any_format(optima_command, monkeypatch):
    Path("in.csv").write_text("item,buy_cost\n\x1b[31mred\x9b,10\n", encoding="utf-8")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for format in ("table", "csv", "json"):
        out = optima_command(f"solve outsourcing --from in.csv --format {format}").out
        assert ("[31mred" in out, "\x1b" in out, "\x9b" in out) == (True, False, False)


def test_a_plan_and_a_profile_are_labelled(optima_command):
    Path("cost.csv").write_text("from,North,South,Supply\nMill,4,-,20\nDock,1,3,30\nDemand,25,25\n")
    line = "solve fractional-transport numerator=@cost.csv 'denominator=5,6;4,2'"
    plan = [["plan", "North", "South"], ["Mill", 20, 0], ["Dock", 5, 25]]
    shown = [row.split() for row in optima_command(line).out.splitlines()]
    assert all(list(map(str, row)) in shown for row in plan)
    assert optima_command(f"{line} --format json").json()["results"][0]["labels"] == {
        "plan": [["Mill", "Dock"], plan[0][1:]]
    }
    optima_command(f"{line} --output out.xlsx")
    assert list(map(list, openpyxl.load_workbook("out.xlsx")["plan"].values)) == plan
    scores = "F1=4 F2=5 F3=3 F4=2 F5=4 F6=5"
    assert ["power", "5"] in [row.split() for row in optima_command(f"solve fdi-screen {scores}").out.splitlines()]
    Path("in.csv").write_text("F1,F2,F3,F4,F5,F6\n4,5,3,2,4,5\n4,9,3,2,4,5\n")
    good, bad = rows_of(optima_command("solve fdi-screen --from in.csv --format csv").out)
    assert (good["profile: power"], good["profile: country_risk (complement)"], bad["profile: power"]) == ("5", "1", "")


def test_an_argument_that_is_not_plain_is_said_back(optima_command):
    err = optima_command("solve unreliable-production demand=1,200,500 defect_share=12% setup_cost=450").err
    assert err.splitlines()[:2] == ["demand: read as the fuzzy number (1, 200, 500)", "defect_share: read as 0.12"]


@pytest.fixture
def open_edge(optima_command):
    """The best cycle is 0.25 at the example, and 0.35 at twice its order cost, but it must be less than 0.3."""
    Path("own.py").write_text(MODEL.replace("regimes=", "constraints=[T < 0.3], regimes="))
    return optima_command


def test_a_warning_is_shown_and_saved(open_edge):
    Path("in.csv").write_text("order_cost\n100\n50\n")
    for given in ("order_cost=100", "--from in.csv"):
        done = open_edge(f"solve own.py:Wilson {given} --format json")
        first, *others = done.json()["results"]
        assert (done.code, first["warnings"], OPEN_EDGE in done.err) == (0, [OPEN_EDGE], True)
        assert first["outputs"]["cycle_time"] == pytest.approx(0.3)
        assert not any(result["warnings"] for result in others)
        for name in ("out.txt", "out.csv", "out.xlsx"):
            open_edge(f"solve own.py:Wilson {given} -o {name}")
            assert text_of(name).count(OPEN_EDGE) == 1


@pytest.mark.parametrize("suffix", ["txt", "csv", "xlsx", "tex", "json"])
def test_a_sensitivity_table_keeps_its_warning(open_edge, suffix):
    open_edge(f"sensitivity own.py:Wilson --vary A --steps=-50,100 -o t.{suffix}")
    assert text_of(f"t.{suffix}").count(OPEN_EDGE) == 1
    if suffix in ("csv", "xlsx", "tex"):
        done = open_edge(f"audit own.py:Wilson t.{suffix}")
        assert (done.code, done.out.count("12 printed values: 12 reproduced")) == (0, 1)


def test_an_audit_keeps_its_warning(open_edge):
    Path("t.csv").write_text("A,T*\n50,0.250\n100,0.300\n")
    for suffix in ("txt", "html", "csv", "json"):
        assert f"Warning for row 2: {OPEN_EDGE}" in open_edge(f"audit own.py:Wilson t.csv -o out.{suffix}").err
        assert OPEN_EDGE in text_of(f"out.{suffix}")
    assert [row["warnings"] for row in rows_of(text_of("out.csv"))] == ["", OPEN_EDGE]


def test_a_read_only_output_is_left_alone(optima_command):
    Path("out.csv").write_text("old")
    Path("out.csv").chmod(0o444)
    assert "read-only" in optima_command("solve outsourcing --output out.csv").err
    assert Path("out.csv").read_text() == "old"


COMMAND = [sys.executable, "-m", "optima", "solve"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gets_one_line():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "fractional-transport"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.splitlines()[1:]) == (
        2,
        ["error: cannot write the output: No space left on device"],
    )


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a shell, and a device that is always full")
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("optima solve outsourcing --format xlsx -o /dev/full", "No space left on device"),
        ("ulimit -f 1; optima solve outsourcing --format xlsx", "File too large"),  # Of the sheet's temporary file.
        ("ulimit -f 8; optima solve outsourcing --from in.csv -o out.xlsx", "File too large"),
        ("optima audit outsourcing - <&-", "cannot read standard input"),
        ("optima list >&-", "cannot write the output"),
        ("optima --version >&-", "cannot write the output"),
    ],
)
def test_a_stream_that_fails_gets_one_line(tmp_path, line, cause):
    (tmp_path / "in.csv").write_text("buy_cost\n" + "10\n" * 300)
    line = line.replace("optima", f"'{sys.executable}' -m optima")
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace")
    *_, last = done.stderr.splitlines()
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert last.startswith("error: ") and cause in last
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]


@pytest.mark.skipif(os.name != "posix", reason="needs a shell")
def test_closed_streams_that_are_not_needed_do_no_harm(tmp_path):
    line = f"'{sys.executable}' -m optima solve outsourcing -o out.csv <&- >&- 2>&-"
    assert subprocess.run(line, shell=True, cwd=tmp_path).returncode == 0
    assert [row["status"] for row in rows_of((tmp_path / "out.csv").read_text())] == ["ok"]


TERMINATED = """
import os, signal, time
from pathlib import Path
from optima.models import Outsourcing

class Signal:
    def send(self):
        assert list(Path(__file__).parent.glob(".*.partial"))
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(20)

    __del__ = send if {swallowed} else lambda self: None

class Terminated(Outsourcing):
    @classmethod
    def solve_many(cls, frame, **options):
        if len(frame):
            Signal() if {swallowed} else Signal().send()
            time.sleep(20)
        return super().solve_many(frame, **options)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("swallowed", [False, True], ids=["at work", "in a finaliser"])
def test_a_terminated_command_leaves_no_partial_file(tmp_path, swallowed):
    (source := tmp_path / "in.csv").write_text("buy_cost\n10\n")
    (model := tmp_path / "model.py").write_text(TERMINATED.format(swallowed=swallowed))
    line = [*COMMAND, f"{model}:Terminated", "--from", source, "--output", tmp_path / "out.json"]
    code = subprocess.run(line, check=False).returncode
    assert (code, {path for path in tmp_path.iterdir() if path.is_file()}) == (128 + signal.SIGTERM, {source, model})
