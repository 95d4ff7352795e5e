"""No command replaces its own input, someone's workbook, or a result with nothing."""

import os
import sys
from pathlib import Path

import openpyxl
import pytest

from optima.cli.sensitivity import Sensitivity
from optima.errors import InputError
from optima.papers import find_paper
from tests.auditing import printing

MODEL = Path(printing.__file__).read_text(encoding="utf-8")
TRANSPORT = "fractional-transport numerator=@n.csv 'denominator=5,6;4,2' supply=30,20 demand=25,25"
FILES = {
    "mine.py": f"{MODEL}\nopen('data.csv').close()\n",
    "data.csv": "1\n",
    "t.csv": "A,Z*\n250,2172.79\n",
    "n.csv": "4,2\n1,3\n",
    "c.csv": "3,5,9,12,14,10,8,6,3,2,1\n",
    "saved.json": (Path(__file__).parents[1] / "releases/0.2.0/check.json").read_text(encoding="utf-8"),
}


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def refused(optima_command, line, cause):
    before, done = contents(), optima_command(line)
    return (done.code, cause in done.err.splitlines()[-1], contents()) == (2, True, before)


@pytest.mark.parametrize("way", ["name", "detour", "symlink", "hard link"])
@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("solve mine.py:Lot", "mine.py"),
        ("sensitivity mine.py:Lot --vary A", "mine.py"),
        ("audit mine.py:Lot t.csv", "mine.py"),
        ("solve mine.py:Lot", "data.csv"),
        ("solve mine.py:Lot --from t.csv", "t.csv"),
        ("audit mine.py:Lot t.csv", "t.csv"),
        ("solve mine.py:Lot --from -", "t.csv"),
        ("audit mine.py:Lot -", "t.csv"),
        (f"solve {TRANSPORT}", "n.csv"),
        ("sensitivity software-release counts=@c.csv", "c.csv"),
        ("check --against saved.json", "saved.json"),
    ],
)
def test_an_input_is_never_the_output(optima_command, monkeypatch, line, name, way):
    for file, text in FILES.items():
        Path(file).write_text(text, encoding="utf-8")
    os.symlink(name, "symlink")
    os.link(name, "hard link")
    output = {"name": name, "detour": f"../{Path.cwd().name}/{name}"}.get(way, way)
    with open("t.csv" if line.endswith("-") else os.devnull) as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        assert refused(optima_command, f"{line} -o '{output}'", "is an input file")


def test_a_module_that_the_model_imports_is_an_input(optima_command, monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    Path("shared_lot.py").write_text(MODEL, encoding="utf-8")
    Path("mine.py").write_text("from shared_lot import Lot")
    for _ in ("from its source", "from its bytecode"):
        assert refused(optima_command, "solve mine.py:Lot -o shared_lot.py", "is an input file")
        del sys.modules["shared_lot"]


def test_a_plot_and_a_new_record_do_not_replace_an_input(optima_command, monkeypatch):
    Path("mine.py").write_text(MODEL, encoding="utf-8")
    os.link("mine.py", "p.svg")
    assert refused(optima_command, "sensitivity mine.py:Lot --plot p.svg", "is an input file")
    monkeypatch.setattr("optima.cli.checking.write_record", lambda *_: pytest.fail("the record was written"))
    record = find_paper("jain2011").folder / "record.json"
    assert refused(optima_command, f"check --against '{record}' --update-record", "is an input file")


@pytest.mark.parametrize("sheets", [["Budget"], ["Results"], ["Results", "Budget"]])
@pytest.mark.parametrize("line", ["solve outsourcing", "solve outsourcing --format csv", "sensitivity outsourcing"])
def test_someone_s_workbook_is_left_alone(optima_command, sheets, line):
    book = openpyxl.Workbook(write_only=True)
    for title in sheets:
        book.create_sheet(title).append(["item", "status"])
    book.save("budget.xlsx")
    assert refused(optima_command, f"{line} -o budget.xlsx", "would be lost")


@pytest.mark.parametrize(
    "line",
    ["solve outsourcing", "solve outsourcing --from in.csv", "sensitivity outsourcing --vary m", f"solve {TRANSPORT}"],
)
def test_an_earlier_result_is_replaced_until_it_gains_a_sheet(optima_command, line):
    Path("in.csv").write_text("buy_cost\n10\n")
    Path("n.csv").write_text(FILES["n.csv"])
    assert [optima_command(f"{line} -o out.xlsx").code for _ in range(2)] == [0, 0]
    book = openpyxl.load_workbook("out.xlsx")
    book.create_sheet("Mine")
    book.save("out.xlsx")
    assert refused(optima_command, f"{line} -o out.xlsx", "would be lost")


def test_an_earlier_result_that_is_read_is_an_input(optima_command):
    optima_command("solve outsourcing -o out.xlsx")
    assert refused(optima_command, "solve outsourcing --from out.xlsx -o out.xlsx", "is an input file")


@pytest.mark.parametrize(
    "line",
    [
        *(f"solve outsourcing --from in.csv -o out.{x}" for x in ("csv", "json", "xlsx", "txt")),
        "audit outsourcing in.csv -o out.csv",
    ],
)
def test_a_run_with_no_result_leaves_the_old_output(optima_command, line):
    def run(*costs):
        Path("in.csv").write_text("buy_cost,price\n" + "".join(f"{cost},59.85\n" for cost in costs))
        done = optima_command(line)
        return done.code, Path(line.split()[-1]).read_bytes(), "left as it was" in done.err

    assert run(-1, -2)[0] == 1  # With nothing to lose, the reasons are saved.
    code, saved, _ = run(10)
    assert (code, run(-1, -2)) == (0, (1, saved, True))
    assert run(-1, 11)[1] != saved
    assert len(contents()) == 2


def test_a_plot_that_fails_leaves_the_old_table(optima_command, monkeypatch):
    def fail(*_):
        raise InputError("no plot")

    Path("t.csv").write_text("old")
    monkeypatch.setattr(Sensitivity, "plot", fail)
    assert refused(optima_command, "sensitivity outsourcing --vary m -o t.csv --plot p.svg", "no plot")
