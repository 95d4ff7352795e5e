"""The paper's two examples, and the results that its methods give for them."""

from dataclasses import replace
from fractions import Fraction

from optima.checking.kit import TEXT, Paper, Row
from optima.models.fractional_transport.exact import Exact, Problem, Trace
from optima.models.fractional_transport.modi import improve
from optima.models.fractional_transport.starts import start

# Tables 1 and 4. Our copy has stray figures among their demands and supplies; the other tables agree with these.
EXAMPLE_1 = Problem(
    numerator=((5, 8, 7, 6), (6, 10, 5, 5), (7, 15, 3, 16), (15, 21, 8, 18)),
    denominator=((2, 1, 3, 2), (1, 4, 2, 3), (2, 1, 1, 2), (3, 1, 1, 1)),
    supply=(5, 3, 15, 12),
    demand=(5, 14, 10, 6),
)
EXAMPLE_2 = Problem(
    numerator=((10, 14, 8, 12), (8, 12, 14, 8), (9, 6, 15, 9)),
    denominator=((15, 12, 16, 8), (10, 6, 13, 12), (13, 15, 12, 10)),
    supply=(150, 250, 200),
    demand=(150, 250, 50, 150),
    sign=-1,
)
# The example and the starting method behind each name in text.csv.
PLANS = {
    "optimum1": (EXAMPLE_1, None),
    "fcpm": (EXAMPLE_1, "fcpm"),
    "vogel": (EXAMPLE_1, "vogel"),
    "optimum2": (EXAMPLE_2, None),
    "fcmpm": (EXAMPLE_2, "fcmpm"),
    "mpm": (EXAMPLE_2, "maximum-profit"),
}


def in_text(paper: Paper) -> Row:
    return paper.table(TEXT).row(1)


def printed_fraction(paper: Paper, name: str) -> str:
    return "/".join(in_text(paper)[name + part].text for part in "ND")


def fraction(trace: Trace) -> str:
    """A plan's ratio as the paper writes it, with nothing cancelled."""
    return f"{trace.numerator_total}/{trace.denominator_total}"


def plan(problem: Problem, method: str | None = None) -> Trace:
    """A method's start or, with no method, the optimum."""
    return start(problem, method) if method else improve(problem, start(problem, "north-west"))


def iterations(trace: Trace) -> int:
    """The pivots that move goods. How many others a degenerate plan needs depends on a basis that is not printed."""
    return sum(pivot.amount > 0 for pivot in trace.pivots)


def results(problem: Problem, method: str | None = None) -> dict[str, Exact]:
    """A plan's numerator, denominator and ratio, and the iterations that it leaves, by their letters in text.csv."""
    found = plan(problem, method)
    return {
        "N": found.numerator_total,
        "D": found.denominator_total,
        "Z": found.ratio,
        "I": iterations(improve(problem, found)),
    }


def with_constants(paper: Paper) -> Problem:
    """Example 2, with what its printed optimum has beyond the totals of the optimal plan."""
    best, cells = results(EXAMPLE_2), in_text(paper)
    return replace(EXAMPLE_2, constants=[Fraction(cells[f"optimum2{part}"].text) - best[part] for part in "ND"])
