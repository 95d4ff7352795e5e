"""What ``optima audit`` shows on a terminal, and the page that it makes for a paper's authors."""

import hashlib
import math
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from optima import audit
from optima.auditing.diagnosis import Diagnoser
from optima.models import Outsourcing, find_model

MODELS = """
import sympy as sp
from optima import Decision, Number, Optimisation, Output, Regime, Statement

D, A, h, n, T, Q, C = sp.symbols("D A h n T Q C", positive=True)

class Eoq(Optimisation):
    demand = Number(1300, D, "units/year", "Demand", above=0)
    order_cost = Number(70, A, "$ per $1", "<img src=x> & so on", above=0)
    holding = Number(3, h, "<b>$</b>", "Holding cost", above=0)
    outputs = (Output("cycle", T, "years", "Cycle"), Output("lot", Q, "units", "Lot"), Output("cost", C, "", "Cost"))

    @classmethod
    def state(cls):
        regime = Regime({Q: D * T, C: A / T + h * D * T / 2}, name="<i>all</i>", upper=5)
        return Statement(minimise=C, decisions=[Decision(T)], regimes=[regime])

class Shipments(Eoq):
    outputs = (Output("shipments", n, "", ""), Output("cycle", T, "years", ""), Output("cost", C, "", ""))

    @classmethod
    def state(cls):
        regime = Regime({C: (A + 500 / n) / T + (h + n) * D * T / 2})
        return Statement(minimise=C, decisions=[Decision(n, lower=1, whole=True), Decision(T)], regimes=[regime])

class Dearer(Eoq):
    holding = Number(4, h, "", "", above=0)

Short = Eoq.variant("Short", {Q: D * T - 5 * h})
"""
COSTS = (40, 50, 60, 80, 90)


def write(heading, row):
    Path("t.csv").write_text("\n".join([heading, *(row(at, cost) for at, cost in enumerate(COSTS))]))


def write_eoq(cycle=lambda at, best: best, short=0, holding=3):
    """A table whose rows the paper numbers from 11."""

    def row(at, cost):
        time = cycle(at, math.sqrt(2 * cost / (1300 * holding)))
        return f"{at + 11},{cost},{time:.4f},{1300 * time - short:.2f},{cost / time + holding * 650 * time:.2f}"

    write("No.,A,T*,Q*,C*", row)


def write_shipments(heading="A,T*,C*", count=""):
    write(heading, lambda _, a: f"{a},{count}{math.sqrt((a + 250) / 3250):.4f},{math.sqrt(13000 * (a + 250)):.2f}")


def one_bad_cycle(at, best):
    return 0.3 if at == 1 else best


@pytest.fixture(autouse=True)
def own(optima_command):
    Path("own.py").write_text(MODELS)


def sections(page):
    """The page's parts by heading."""
    parts = re.split(r"<h2>(.*?)</h2>", page)[1:]
    return {name: BeautifulSoup(part, "html.parser") for name, part in zip(parts[::2], parts[1::2], strict=True)}


def rows(part):
    return [[cell.text for cell in row("td")] for row in part.select("tbody tr")]


def test_the_summary_comes_first_and_only_values_that_fail_are_listed(optima_command):
    write_eoq(one_bad_cycle)
    summary, listing = optima_command("audit own.py:Eoq t.csv").out.split("\n\n")
    assert [line.split(":")[0] for line in summary.splitlines()[:5]] == [
        "15 printed values", "  cycle", "  lot", "  cost", "Cause"
    ]  # fmt: skip
    assert [line.split()[:2] for line in listing.splitlines()[2:]] == [
        ["12", f"r2-{name}"] for name in ("cycle", "lot", "cost")
    ]
    assert len(optima_command("audit own.py:Eoq t.csv --format csv").out.splitlines()) == 16


def test_a_correct_table_has_no_list_no_causes_and_no_questions(optima_command):
    write_eoq()
    assert "verdict" not in optima_command("audit own.py:Eoq t.csv").out
    assert [*sections(audit("own.py:Eoq", "t.csv").page())] == [
        "Summary", "The table, value by value", "The model as we stated it", "How the table was read"
    ]  # fmt: skip


def test_a_decision_is_held_at_a_value_or_as_printed(optima_command):
    write_shipments()
    assert "10 unexplained" in optima_command("audit own.py:Shipments t.csv").out
    assert "10 printed values: 10 reproduced" in optima_command("audit own.py:Shipments t.csv --at n=2").out
    write_shipments("A,n*,T*,C*", "2,")
    assert "10 printed values: 10 reproduced" in optima_command("audit own.py:Shipments t.csv --at shipments").out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--at n=two", "shipments must be"),
        ("--at n=", "shipments must be"),
        ("--at nothing=2", "unknown decision"),
        ("--at n=2 --at shipments", "twice"),
        ("--at n", "no column of shipments"),
        ("--variant own.py:Absent", "unknown class"),
    ],
)
def test_bad_options(optima_command, options, cause):
    write_shipments()
    done = optima_command(f"audit own.py:Shipments t.csv {options}")
    assert (done.code, done.out) == (2, "") and cause in done.err


def test_variants_are_named_and_shown_where_they_differ(optima_command):
    write_eoq(short=15)
    done = optima_command("audit own.py:Eoq t.csv --variant own.py:Dearer --variant own.py:Short -o r.html")
    assert "lot: 5 explained; it follows the variant Short" in done.err
    parts = sections(Path("r.html").read_text(encoding="utf-8"))
    short, dearer = (parts[f"The variant {name}, where it differs"] for name in ("Short", "Dearer"))
    assert [line.text for line in short("dd")] == ["Q = D·T−5·h", "instead of Q = D·T"]
    assert "Its own value of holding is 4." in dearer.text and not dearer("dd")
    assert "Short" in parts["Causes, and what they cost"].text


@pytest.mark.parametrize(("options", "stream"), [("", "out"), ("--format json", "err"), ("-o t.txt", "err")])
def test_verdicts_come_before_a_diagnosis_and_are_not_repeated(optima_command, monkeypatch, capsys, options, stream):
    write_eoq(holding=4)
    diagnose, early = Diagnoser.diagnose, []
    monkeypatch.setattr(Diagnoser, "diagnose", lambda *a, **k: early.append(capsys.readouterr()) or diagnose(*a, **k))
    done = optima_command(f"audit own.py:Eoq t.csv --diagnose {options}")
    before, after = getattr(early[0], stream), getattr(done, stream)
    assert "r1-cycle" in before and "--diagnose" not in before and "Diagnosing" in early[0].err
    assert "Suspect: holding" in after and "r1-lot" not in after and "The optimum is proved" not in after
    assert stream == "out" or not early[0].out
    if "json" in options:
        assert len(done.json()["cells"]) == 15
    if "txt" in options:
        assert "r1-lot" in Path("t.txt").read_text() and "The optimum is proved" in Path("t.txt").read_text()


def test_what_a_suspect_leaves_is_listed_again(optima_command):
    write_eoq(holding=4)
    Path("t.csv").write_text(Path("t.csv").read_text().rpartition(",")[0] + ",1234.56")
    after = optima_command("audit own.py:Eoq t.csv --diagnose").out.partition("Suspect:")[2]
    assert re.findall(r"r\d-\w+", after.partition("\n\n")[2]) == ["r5-cost"]


def test_the_page_has_the_papers_row_numbers_and_each_rows_answers():
    write_eoq(one_bad_cycle)
    parts = sections(audit("own.py:Eoq", "t.csv").page())
    assert [row[0] for row in rows(parts["The table, value by value"])] == ["", "11", "12", "13", "14", "15"]
    loss = (50 / 0.3 + 1950 * 0.3) / math.sqrt(2 * 50 * 3900) - 1
    answers = rows(parts["Three questions about each row's policy"])
    assert answers[1] == ["12", "cycle = 0.3", "yes", "yes", f"no: it loses {loss:.1%}"]
    assert f"{loss:.1%}" in parts["Causes, and what they cost"].b.text
    assert [row[0] for row in rows(parts["Summary"])] == ["cycle", "lot", "cost"]
    assert "Cause" not in parts["Summary"].text and "--diagnose" not in parts["Summary"].text


def test_a_turned_table_is_numbered_along_its_top():
    Path("t.csv").write_text("A,40,50,60\nT*,0.1432,0.1601,0.1754\nC*,558.57,624.50,684.11\n")
    numbers, *others = rows(sections(audit("own.py:Eoq", "t.csv").page())["The table, value by value"])
    assert numbers == ["", "", "1", "2", "3"] and [row[:2] for row in others] == [["", "A"], ["", "T*"], ["", "C*"]]


def test_the_page_keeps_text_as_text_and_gives_away_no_folder(tmp_path):
    write_eoq()
    found = audit(f"{tmp_path}/own.py:Eoq", tmp_path / "t.csv", demand=1300.5)
    for markup in (found.page(), found._repr_html_()):
        page = BeautifulSoup(markup, "html.parser")
        assert ["A", "order_cost", "<img src=x> & so on", "$ per $1", "by row"] in rows(page)
        assert ["D", "demand", "Demand", "units/year", "1300.5"] in rows(page)
        assert "<b>$</b>" in page.text and "Case 1: <i>all</i>" in page.text
        assert not page.select("img, script, a, link, .math") and "http" not in markup and tmp_path.name not in markup


def test_the_hash_is_that_of_the_bytes_that_were_loaded():
    write_eoq()
    digest, found = hashlib.sha256(Path("own.py").read_bytes()).hexdigest(), audit("own.py:Eoq", "t.csv")
    Path("own.py").write_text("# Changed since.")
    assert f"Eoq is defined in own.py, whose SHA-256 when it was loaded was {digest}." in found.page()


def test_a_class_without_a_file_says_so_and_its_imported_base_has_a_hash():
    model = type("Mine", (Outsourcing,), {"__module__": "builtins"})
    page = audit(model, pd.DataFrame({"price": ["59.85"]})).page()
    digest = hashlib.sha256(Path(sys.modules[Outsourcing.__module__].__file__).read_bytes()).hexdigest()
    assert "Mine was defined in a notebook" in page and f"when this report was made was {digest}" in page


def test_a_model_that_is_no_optimisation_has_only_its_notation():
    model = find_model("correlated-routing")
    part = sections(audit(model, pd.DataFrame({model.outputs[0].name: ["1.00"]})).page())["The model as we stated it"]
    assert not part("dd") and [row[1] for row in rows(part)][: len(model.declared)] == [*model.declared]
