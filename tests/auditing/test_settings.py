"""Wherever a table states its inputs, correct values are never accused and none is passed over without a word."""

import re

import pytest

from optima import InputError, audit
from tests.auditing.printing import Lot


def printed(text):
    """The text with each field such as {Z A=200 h=3} as that output's closed form, and how many there were."""

    def value(field):
        output, *settings = field[1].split()
        inputs = {"A": 250, "h": 2, "D": 900} | {setting[0]: float(setting[2:]) for setting in settings}
        holding = inputs["h"] + 1.6
        lot = (2 * inputs["A"] * inputs["D"] / holding) ** 0.5
        return f"{lot if output == 'Q' else holding * lot + inputs['D']:.2f}"

    return re.subn(r"\{(.*?)\}", value, text)


def rows(inputs=""):
    return f"200,{{Z A=200 {inputs}}}\n300,{{Z A=300 {inputs}}}\n"


@pytest.fixture
def audited(tmp_path):
    def run(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return audit(Lot, tmp_path / "table.csv")

    return run


BOTH = rows("h=3 D=1200")
READ = {
    "continued": f"Table 1 For D = 1200\nA,Z*\n{rows('D=1200')}TABLE 1 (CONTINUED)\nA,Z*\n500,{{Z A=500 D=1200}}",
    "continued without a header": f"Table 1 Results\nA,Z*\n{rows()}Table 1 (cont.)\n500,{{Z A=500}}",
    "centred title": f",Results for h = 3\nA,Z*\n{rows('h=3')}",
    "constants in cells": f"Fixed:,h = 3,D = 1200\n\nA,Z*\n{BOTH}",
    "constants in pairs": f"Holding cost,3,Demand,1200\n\nA,Z*\n{BOTH}",
    "inputs beside": "A,Z*,,Parameter,Value\n200,{Z A=200 h=3 D=1200},,h,3\n300,{Z A=300 h=3 D=1200},,D,1200",
    "inputs in a table before": f"Table 1 Parameters\nParameter,Value\nh,3\nD,1200\nTable 2 Results\nA,Z*\n{BOTH}",
    "setting in the header": f"A,Z*,,h = 3\n{rows('h=3')}",
    "settings beside": "A,Z*,,Inputs\n200,{Z A=200 h=3 D=1200},,h = 3\n300,{Z A=300 h=3 D=1200},,D = 1200",
    "nested titles": f"A,Z*\nD = 1200\nh = 1\n{rows('h=1 D=1200')}h = 3\n{BOTH}",
    "a step among values": "Parameter,Value,Z*\nA,200,{Z A=200}\nh,3,{Z h=3}\nD,+10%,{Z D=990}",
    "side by side": "A,Q*,,h,Z*\n200,{Q A=200},,1,{Z h=1}\n300,{Q A=300},,3,{Z h=3}",
    "turned and stacked": "A,200,300\nQ*,{Q A=200},{Q A=300}\n\nh,1,3\nZ*,{Z h=1},{Z h=3}",
    "a range in the caption": f"Table 4 Effect of A from 200 to 300\nA,Z*\n{rows()}",
    "a note on rounding": f"A,Z*\n{rows()}Note: costs are rounded to 2 decimals.",
    "low and high": ",Low,,High,\nParameter,Value,Z*,Value,Z*\nA,200,{Z A=200},300,{Z A=300}\nh,1,{Z h=1},3,{Z h=3}",
    "outputs as titles": "A \\ h,1,3\nQ*\n200,{Q A=200 h=1},{Q A=200 h=3}\nZ*\n200,{Z A=200 h=1},{Z A=200 h=3}",
}
UNCLEAR = {
    "centred sections": (f"A,Z*\n,h = 3\n{rows('h=3')},h = 4\n{rows('h=4')}", "same inputs but other results"),
    "inputs below": (f"A,Z*\n{BOTH}\nParameter,Value\nh,3\nD,1200", "which values have this"),
    "a finding in a note": (
        "Parameter,Value,Z*\nA,200,{Z A=200}\nA,300,{Z A=300}\nh,1,{Z h=1}\nh,3,{Z h=3}\n"
        "Note: the cost is lowest at h = 1.",
        "may not be about the table",
    ),
    "a note under each": (
        f"A,Z*\n{rows('h=3')}Note: h = 3\n\nA,Z*\n{rows('h=4')}Note: h = 4",
        "two values of holding_cost",
    ),
    "separate examples": (
        f"Example 1: D = 1200\nA,Z*\n{rows('D=1200')}\nExample 2: h = 3\nA,Z*\n{rows('h=3')}",
        "row 1, column 1: it is not clear which values",
    ),
    "absolute steps": ("Change in A ($),Z*\n-50,{Z A=200}\n+50,{Z A=300}", "values or percentages"),
    "levels in percent": ("Parameter,Level (%),Z*\nA,80,{Z A=200}\nA,120,{Z A=300}", "values or percentages"),
    "words for each row": (
        "A,Z*,,Case\n200,{Z A=200 h=1},,h = 1\n300,{Z A=300 h=3},,h = 3",
        "row 2, column 4: it is not clear which values",
    ),
}


@pytest.mark.parametrize("text", READ.values(), ids=READ)
def test_every_value_is_reproduced(audited, text):
    text, count = printed(text)
    found = audited(text)
    assert (found.counts, found.faults) == ({"reproduced": count}, ())


@pytest.mark.parametrize(("text", "cause"), UNCLEAR.values(), ids=UNCLEAR)
def test_an_unclear_setting_refuses_the_file_with_its_cause(audited, text, cause):
    with pytest.raises(InputError, match=cause):
        audited(printed(text)[0])


def test_a_row_of_averages_is_not_accused(audited):
    found = audited(printed("Item,A,Z*\na,200,{Z A=200}\nb,300,{Z A=300}\nAverage,250,2166.35")[0])
    assert (found.counts, found.unjudged) == ({"reproduced": 2}, 1)


@pytest.mark.parametrize("inputs", ["200<br>300", "200"])
def test_each_line_of_an_uneven_stack_is_an_unjudged_value(tmp_path, inputs):
    text = f"<table><tr><th>A<th>Q*<tr><td>{inputs}<td>316.23<br>387.30<br>500.00<tr><td>125<td>250.00</table>"
    (tmp_path / "table.html").write_text(text, encoding="utf-8")
    found = audit(Lot, tmp_path / "table.html")
    assert (found.counts, found.unjudged) == ({"reproduced": 1}, 3)
