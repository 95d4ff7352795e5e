"""Headings as people and papers write them."""

from fractions import Fraction

import pytest

from optima import InputError, Reading
from optima.tables.cells.headings import Headings, Quantity

COLUMNS = [
    Quantity("demand", "d", "units/year", "Demand rate"),
    Quantity("scale", "D"),
    Quantity("holding_cost", "C_3", "$/unit/year"),
    Quantity("setup_cost", "K", "$/run"),
    Quantity("decay", "theta", "1/year"),
    Quantity("carrying_rate", "Ibar", "1/year"),
    Quantity("credit", "M", "days"),
    Quantity("cycle", "T", "years", role="output"),
    Quantity("cost", r"\mathit{TC}", "$/year", role="output"),
]
SPELLINGS = {
    "decay": ["θ", r"\theta", r"$\theta$", "ϑ", "𝜃", "theta", "Decay (θ)", "Decay, θ", "θ (per year)"],
    "cycle": ["T", "T*", "T∗", "$T^{*}$", r"$T^\ast$", "Optimal cycle", "T* (years)", "Cycle in years"],
    "holding_cost": ["C_3", "C3", "C₃", "$C_{3}$", "Holding cost ($/unit)", r"$C_3$ (\$/unit/yr)", "C3 [€/unit-year]"],
    "carrying_rate": ["Ī", r"\bar{I}", "I", "CARRYING-RATE"],
    "cost": ["TC", "TC*", "TC(T*)", r"$\mathrm{TC}^*$", "Cost ($)"],
    "demand": ["d", "Demand rate", "Annual demand", "demand (d)"],
    "scale": ["D"],
    None: ["t", "Θ", "c_3", "Item", "demand forecast", "Demand class", "", "%", "*"],
}


@pytest.mark.parametrize(("name", "text"), [(name, text) for name, texts in SPELLINGS.items() for text in texts])
def test_names_and_symbols(name, text):
    found = Headings(COLUMNS).match(text)
    assert (found and (found.name, found.factor())) == (name and (name, 1))


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("Carrying rate (%)", "1/100"),
        ("Carrying rate %", "1/100"),
        ("carrying_rate_pct", "1/100"),
        ("% carrying rate", "1/100"),
        ("Carrying rate (% p.a.)", "1/100"),
        ("Carrying rate (% per month)", "12/100"),
        ("Monthly demand", 12),
        ("Demand per day", 365),
        ("demand/month", 12),
        ("Demand ('000 units)", 1000),
        ("Setup cost ($000)", 1000),
        ("Setup cost (k$/order)", 1000),
        ("Holding cost (cents/unit/month)", "12/100"),
        ("Holding cost ($/100 units)", "1/100"),
        ("θ (day⁻¹)", 365),
        ("M (weeks)", 7),
        ("T (days)", "1/365"),
    ],
)
def test_units_are_converted(text, factor):
    assert Headings(COLUMNS).match(text).factor() == Fraction(factor)


@pytest.mark.parametrize("text", ["Demand (%)", "Demand ($)", "Demand (old)", "K ($/year)", "Demand (units/hour)"])
def test_units_that_cannot_be_converted_are_refused(text):
    with pytest.raises(InputError, match="cannot convert"):
        Headings(COLUMNS).match(text).factor()


@pytest.mark.parametrize(
    ("text", "percent"), [("ΔT* (%)", True), ("% change in T", True), (r"$\Delta T$", False), ("cycle_change", False)]
)
def test_changes_are_marked(text, percent):
    found = Headings(COLUMNS).match(text)
    assert (found.name, found.change, found.percent) == ("cycle", True, percent)


def test_a_mapping_overrides_the_models_notation():
    headings = Headings(COLUMNS, Reading(columns=("K=cost", "i=carrying_rate", "Sales (old)=demand (units/month)")))
    found = [headings.match(text) for text in ("$K^*$", "i (%)", "Sales (old)")]
    assert [(f.name, f.factor()) for f in found] == [("cost", 1), ("carrying_rate", Fraction(1, 100)), ("demand", 12)]
    with pytest.raises(InputError, match="Did you mean demand"):
        Headings(COLUMNS, Reading(columns=("x=demnd",)))
