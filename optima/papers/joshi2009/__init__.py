"""Joshi and Gupta (2009): starting plans for fractional transport."""

from optima.checking.paper import TEXT, Paper, Table
from optima.papers.volumes import in_asor_bulletin

# The paper prints an amount and a ratio in one cell, as 5(8). Here each has a column: x2 and B2.
HEADINGS = {
    "line": "Source",
    "penalty": "Penalty",
    **{f"x{j}": f"to B{j}" for j in range(1, 5)},
    **{f"B{j}": f"c/d, B{j}" for j in range(1, 5)},
}

PAPER = Paper(
    __file__,
    in_asor_bulletin(
        ("Joshi, Vishwas Deep", "Gupta, Nilama"),
        "A Heuristic for Obtaining a Better Initial Solution for the Linear Fractional Transportation Problem",
    ),
    topic="Transport with a ratio objective",
    models=("fractional-transport",),
    tables=(
        Table("2", "Example 1: FCPM's amounts, each route's ratio, and the penalties", ("line",), HEADINGS),
        Table("3", "Example 1: the optimal amounts", ("line",), HEADINGS),
        Table("5", "Example 2: FCMPM's amounts, and each route's ratio", ("line",), HEADINGS),
        Table("6", "Example 2: the optimal amounts", ("line",), HEADINGS),
        Table(
            TEXT,
            "The totals, ratios and counts of iterations in the two examples",
            headings={"mpmN": "Total N", "mpmD": "Total D", "mpmZ": "Ratio"},
        ),
    ),
    # FCMPM's start is the optimum of Example 2, so that ratio is listed once.
    headline=(
        *(f"text-{name}Z" for name in ("optimum1", "fcpm", "vogel", "optimum2", "mpm")),
        *(f"text-{name}I" for name in ("fcpm", "vogel", "fcmpm", "mpm")),
    ),
    sentence="Its quick rules for a first shipping plan beat the classical ones on average in our tests, and both "
    "optimal plans are right; one example needs two unstated constants.",
    unchecked={
        "Equations": "The paper numbers none. It states the problem and derives no formula.",
        "The examples and their optima are from earlier works": "We have not seen those works.",
        "The heuristic saves time by hand or by computer": "We count arithmetic operations and time nothing, "
        "since a timing would compare programs and not methods.",
    },
)
