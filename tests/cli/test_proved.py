"""Every output says which optima are proved, and none says so of another."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from optima import audit
from optima.models import Outsourcing

# Whatever the real proof finds, this model says that it is proved just where its target is at most 2.
MODEL = """\
import sympy as sp
from optima import Decision, Number, Optimisation, Output, Regime, Result, Statement

a, x, f = sp.symbols("a x f", positive=True)


class Bowl(Optimisation):
    target = Number(2, a, "", "Target", above=0)
    outputs = (Output("best", x, "", "Decision"), Output("cost", f, "", "Cost"))

    @classmethod
    def state(cls):
        return Statement(minimise=f, decisions=[Decision(x)], regimes=[Regime({f: a**2 / x + x})])

    def _validate(self):
        "With checks of its own, a model's rows are solved one by one."

    def solve(self):
        return Result("Bowl", self.outputs, super().solve().as_dict(), proved=self.target <= 2)
"""
WORDS = {"True": True, "yes": True, "False": False, "no": False}


@pytest.fixture
def proved(optima_command):
    Path("own.py").write_text(MODEL)
    Path("in.csv").write_text("target\n1\n3\n-1\n")
    Path("t.csv").write_text("a,x*\n1,1.00\n3,3.00\n")

    def column(line, suffix):
        optima_command(f"{line} -o out.{suffix}")
        if suffix == "xlsx":
            headings, *rows = openpyxl.load_workbook("out.xlsx").active.values
            return [row[headings.index("proved")] for row in rows]
        text = Path(f"out.{suffix}").read_text()
        if suffix == "json":
            document = json.loads(text)
            return [row["proved"] for key in ("results", "rows", "cells") for row in document.get(key, ())]
        if suffix == "csv":
            return [WORDS[row["proved"]] for row in csv.DictReader(text.splitlines())]
        assert "proved" in text.lower()
        return [WORDS[word] for word in re.findall(r"(?<=  |& )(yes|no)\b", text)]

    return column


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "xlsx"])
@pytest.mark.parametrize("at", ["", "--at best=5"])
def test_solve(proved, suffix, at):
    assert proved(f"solve own.py:Bowl {at}", suffix) == [True]
    assert proved(f"solve own.py:Bowl target=3 {at}", suffix) == [False]
    assert proved(f"solve own.py:Bowl --from in.csv {at}", suffix) == [True, False, False]


def test_an_optimum_that_is_not_proved_is_no_failure(proved, optima_command):
    for line in ("solve own.py:Bowl target=3", "solve own.py:Bowl --from t.csv", "audit own.py:Bowl t.csv"):
        assert optima_command(line).code == 0


def test_with_prove_it_follows_the_certificate(proved, optima_command, monkeypatch):
    assert proved("solve own.py:Bowl target=3 --prove", "csv") == [True]
    assert proved("solve own.py:Bowl --from in.csv --prove", "csv") == [True, True, False]
    certificate = replace(Outsourcing().prove(), status="not proved")
    monkeypatch.setattr("optima.Optimisation.prove", lambda *_, **__: certificate)
    for given in ("", "--from t.csv"):
        done = optima_command(f"solve own.py:Bowl {given} --prove --format json")
        assert (done.code, done.json()["results"][0]["proved"]) == (1, False)


def test_what_is_proved_is_the_row_s_own_policy(optima_command, monkeypatch):
    Path("in.csv").write_text("buy_cost\n10\n")
    solve_many = Outsourcing.solve_many
    monkeypatch.setattr(Outsourcing, "solve_many", lambda *a, **k: solve_many(*a, **k).assign(price=50.0, proved=True))
    done = optima_command("solve outsourcing --from in.csv --prove --format json")
    assert (done.code, done.json()["results"][0]["proved"]) == (1, False)


@pytest.mark.parametrize("suffix", ["txt", "md", "csv", "json", "xlsx", "tex"])
def test_sensitivity(proved, suffix):
    assert proved("sensitivity own.py:Bowl --steps=-50,50,-200", suffix) == [True, True, False, False]


def test_no_row_of_a_sensitivity_table_skips_the_proof(proved, monkeypatch):
    monkeypatch.setattr(Outsourcing, "solve_many", lambda *_, **__: pytest.fail("a batch may skip it"))
    expected = [Outsourcing(buy_cost=cost).solve().proved for cost in (10, 11)]
    assert proved("sensitivity outsourcing --vary m --steps 10", "csv") == expected


@pytest.mark.parametrize("suffix", ["txt", "csv", "json"])
def test_audit(proved, suffix):
    Path("t.csv").write_text("a,x*\n1,1.50\n3,3.50\n")  # A text table lists only values that fail.
    assert proved("audit own.py:Bowl t.csv", suffix) == [True, False]


def test_an_audit_counts_its_scenarios(proved):
    found = audit("own.py:Bowl", "t.csv")
    assert (found.proved, found.scenarios, found.unproved) == (False, 2, 1)
    for part in ("proved in 1 of 2 scenarios, and not in 1", "; the optimum is proved", "; the optimum is not proved"):
        assert found.page().count(part) == 1
    Path("t.csv").write_text("a,x*,% change in f\n1,1.00,-50.0\n")
    assert audit("own.py:Bowl", "t.csv").summary()[-1] == "The optimum is proved in 2 of 2 scenarios."


def test_a_change_is_proved_only_if_its_base_case_is(proved):
    Path("t.csv").write_text("Parameter,% change,x*,% change in f\na,-50,1.50,-50.0\n")
    assert proved("audit own.py:Bowl t.csv target=3", "json") == [True, False]


def test_a_model_without_a_proof_has_no_column(optima_command):
    Path("in.csv").write_text("testing_cost\n40\n")
    lines = ["solve software-release", "solve software-release --from in.csv"]
    lines += ["sensitivity software-release --vary testing_cost", "audit software-release t.csv"]
    optima_command(f"{lines[2]} -o t.csv")
    for line in lines:
        for format in ("table", "csv"):
            done = optima_command(f"{line} --format {format}")
            assert (done.code, "proved" in done.out) == (0, False)
        assert set(re.findall(r'"proved": (\w+)', optima_command(f"{line} --format json").out)) == {"null"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_results_are_read_back_and_their_word_is_not_taken(proved, optima_command, suffix):
    Path("in.csv").write_text("target\n1\n3\n")
    optima_command(f"solve own.py:Bowl --from in.csv --prove -o saved.{suffix}")
    assert proved(f"solve own.py:Bowl --from saved.{suffix}", "json") == [True, False]
    found = audit("own.py:Bowl", f"saved.{suffix}")
    assert ({cell.verdict for cell in found.cells}, found.unproved) == ({"reproduced"}, 1)
