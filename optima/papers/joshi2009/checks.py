"""The paper's claims: about its two examples, and about problems in general."""

from fractions import Fraction

from optima.checking.kit import Claim, Claims, Paper, matches
from optima.models.fractional_transport.exact import Problem
from optima.papers.joshi2009.method import INSTANCES, RIVALS, Contest, contest, survey
from optima.papers.joshi2009.published import EXAMPLE_1, EXAMPLE_2, fraction, plan, printed_fraction, results

NAMES = {"fcpm": "FCPM", "vogel": "Vogel's method", "fcmpm": "FCMPM", "maximum-profit": "the maximum-profit method"}
TABLE_3_DENOMINATOR = 1  # Of route A3B4. It is the one entry in our copy of Table 3 that differs from Table 1.


def _on_average(name: str, says: str, found: Contest, measure: str, form: str) -> Claim:
    lead, margin = found.lead
    return Claim(
        name,
        f"{says}, read as: on average.",
        lead > margin,
        f"over {INSTANCES} random problems its mean {measure} is {found.own.mean():{form}}, against "
        f"{found.rival.mean():{form}}: a lead of {lead:{form}} ± {margin:{form}} (95% interval)",
    )


def _never(name: str, says: str, found: Contest) -> Claim:
    return Claim(
        name,
        says,
        not found.worse,
        f"of {INSTANCES} random problems it does better on {found.better} and worse on {found.worse}",
        "ours",
    )


def _in_general(sense: str) -> Claims:
    own, rival = (NAMES[method] for method in RIVALS[sense])
    gap, iterations, work = (contest(sense, measure) for measure in ("gap", "iterations", "operations"))
    better, fewer = f"{own} starts better than {rival}", f"{own} leaves fewer iterations than {rival}"
    return [
        _never(f"start-{sense}", f"{better}, read as: never worse.", gap),
        _on_average(f"mean-start-{sense}", better, gap, "gap to the optimum", ".1%"),
        _never(f"iterations-{sense}", f"{fewer}, read as: never more.", iterations),
        _on_average(f"mean-iterations-{sense}", fewer, iterations, "count of iterations", ".2f"),
        _on_average(
            f"work-{sense}",
            f"{own} saves computing over {rival}",
            work,
            "count of operations to form ratios and price routes",
            ".0f",
        ),
    ]


def _vogel_usually(name: str, says: str, measure: str) -> Claim:
    others = ("row-minimum", "column-minimum", "north-west")
    found = {other: Contest(survey("min", "vogel")[measure], survey("min", other)[measure]) for other in others}
    # A sign test, at 95%.
    holds = all(c.better - c.worse > 1.96 * (c.better + c.worse) ** 0.5 for c in found.values())
    counts = "; ".join(f"{c.better} to {c.worse} against {other}" for other, c in found.items())
    return Claim(name, says, holds, f"on {INSTANCES} random problems, its wins to its losses are {counts}")


def _crossing_out_both(problem: Problem) -> Fraction:
    """How much FCMPM ships if, as Step 2 is worded, every allocation closes both its row and its column."""
    routes, shipped = problem.routes, Fraction(0)
    while routes:
        i, j = max(routes, key=lambda at: Fraction(problem.numerator[at[0]][at[1]], problem.denominator[at[0]][at[1]]))
        shipped += min(problem.supply[i], problem.demand[j])
        routes = [(row, column) for row, column in routes if row != i and column != j]
    return shipped


def claims(paper: Paper) -> Claims:
    for number, (problem, methods) in enumerate(zip((EXAMPLE_1, EXAMPLE_2), RIVALS.values(), strict=True), 1):
        own, rival = (results(problem, method) for method in methods)
        yield Claim(
            f"example-{number}",
            f"In Example {number}, {' starts better than '.join(map(NAMES.__getitem__, methods))} "
            "and leaves fewer iterations.",
            problem.sign * (own["Z"] - rival["Z"]) < 0 and own["I"] < rival["I"],
            f"it starts at {own['N']}/{own['D']} against {rival['N']}/{rival['D']}, "
            f"and leaves {own['I']} against {rival['I']}",
        )
        best, printed = plan(problem), printed_fraction(paper, f"optimum{number}")
        yield Claim(
            f"optimum-{number}",
            f"The optimum of Example {number} is {printed}.",
            matches(printed, best.ratio),
            f"in exact fractions, the stated objective has its optimum at {fraction(best)}",
        )

    for sense in RIVALS:
        yield from _in_general(sense)
    others = "than the row-minimum, column-minimum and north-west corner rules"
    yield _vogel_usually("vogel-start", f"Vogel's method usually starts better {others}.", "gap")
    yield _vogel_usually("vogel-iterations", f"Vogel's method usually leaves fewer iterations {others}.", "iterations")
    shipped, total = _crossing_out_both(EXAMPLE_2), sum(EXAMPLE_2.supply)
    yield Claim(
        "step-2",
        "Step 2 for maximising gives a plan, read as: each allocation closes both its row and its column.",
        shipped == total,
        f"on Example 2 it ships {shipped} of the {total} units",
        "ours",
    )
    stated = EXAMPLE_1.denominator[2][3]
    yield Claim(
        "table-3",
        "Table 3 shows the optimal plan on the data of Table 1.",
        stated == TABLE_3_DENOMINATOR,
        f"the denominator of A3B4 is {TABLE_3_DENOMINATOR} in our copy of Table 3, and {stated} in Table 1",
        "ours",
    )
