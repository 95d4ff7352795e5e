"""``solve --from`` and ``audit`` read one layout in one way, and neither goes on if what it left out could matter."""

from pathlib import Path

import pytest

from optima.models import UnreliableProduction

MEANT = {"demand": 120, "setup_cost": 450}
COST = f"{UnreliableProduction(**MEANT).solve().cost:.2f}"


def both(optima_command, text):
    Path("in").write_text(text.replace("COST", COST), encoding="utf-8")
    lines = ("solve unreliable-production --from in", "audit unreliable-production in")
    return [optima_command(f"{line} --format json") for line in lines]


@pytest.mark.parametrize(
    "text",
    [
        "demand = 120\nK: 450\ncost = COST\n",
        "Parameter,Value,Unit\nDemand,10,units/month\nSetup cost,450,$\ncost,COST,\n",
        "Name,Symbol,Value,Unit,Remark\nDemand,d,10,units/month,a guess\nSetup cost,K,450,$,\nCost,W,COST,,\n",
        "Demand (2025),Setup cost,cost\n120,450,COST\n",
        "Item,Demand,Setup cost,cost\n,units/month,$000,\nc,10,0.45,COST\n",
        "Item,Per month,Setup,\n,Demand,cost,W*\nc,10,450,COST\n",
        "Demand:,10,per month\n\nK,W*\n450,COST\n",
        "Table 2. Policy for d = 10 per month\nK,W*\n450,COST\n",
        "Plant 7\nK = 450\nItem,Demand,W*\nc,120,COST\nSource: the ledger\n",
        "| K | W* |\n|--|--|\n| 450 | COST |\n\nTable: Policy for d = 120\n",
    ],
)
def test_a_layout_gives_both_the_same_inputs(optima_command, text):
    solved, audited = both(optima_command, text)
    (result,) = solved.json()["results"]
    assert {name: result["inputs"][name] for name in MEANT} == MEANT
    assert [(cell["printed"], cell["verdict"]) for cell in audited.json()["cells"]] == [(COST, "reproduced")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Table 2. Policy when demand is 120\nK,W*\n450,COST\n", "seems to give demand"),
        ("Policy for a d of 120\nK,W*\n450,COST\n", "seems to give demand"),
        ("Policy with 50% higher demand\nK,W*\n450,COST\n", "seems to give demand"),
        ("Demand is monthly\ndemand,K,W*\n10,450,COST\n", "the unit of demand"),
        ("demand,K,W*\n0.12,450,COST\nNote: demand in thousands\n", "may change what the numbers mean"),
        ("K,Demand,Unit,W*\n450,10,per month,COST\n", "the unit of demand"),
        ("Demnad,120\n\nK,W*\n450,COST\n", "Did you mean demand"),
    ],
)
def test_what_is_left_out_and_matters_stops_both(optima_command, text, cause):
    solved, audited = both(optima_command, text)
    assert [(done.code, done.out, cause in done.err) for done in (solved, audited)] == [(2, "", True)] * 2
    assert "--save-reading" in audited.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Item\tDemand\nA\t1.200\n", "'1.200' is ambiguous"),
        ("K,1,200\nItem,Demand\na,120\n", "'1, 200' is not a number"),
        ("Item,Demand\na,\x1d120\n", "unreadable character"),
        ("Parameter,% change\nK,20\n", "heads changes"),
        ("Parameter,-20%,+20%\nK,217.25,262.90\n", "heads changes"),
        ("Parameter,Value\nK,400\n,500\n", "no name beside it"),
        ("Item,K,Demand,\n,,2025,2026\na,450,90,120\n", "whether this column is demand"),
        ("Item,a,b,c\nd,90,120,150\nK,450,450,450\n", "both the rows and the columns"),
        ("K,h = 1,h = 2\n400,1,2\n", "the heading gives an input"),
        ("Item,K\na,450\nNote: d = 120.\n", "outside the table"),
    ],
)
def test_what_solve_would_misread_is_not_solved(optima_command, text, cause):
    solved, _ = both(optima_command, text)
    assert (solved.code > 0, '"status": "ok"' in solved.out, cause in solved.err) == (True, False, True)


@pytest.mark.parametrize(
    ("text", "demands"),
    [
        ("Item,a,b,Total\nDemand,90,120,210\nK,450,450,900\n", [90, 120]),
        ("Case,Base,+10%\nDemand,100,110\n", [100, 110]),
        ("Version\t3\n\n\t1\t2\nDemand\t90\t120\n", [90, 120]),
    ],
)
def test_scenarios_in_columns(optima_command, text, demands):
    solved, _ = both(optima_command, text)
    assert [result["inputs"]["demand"] for result in solved.json()["results"]] == demands
    assert ("as totals: column 4" in solved.err) == ("Total" in text)
