"""What the check of this paper found."""

from optima.checking.kit import FOLLOWS, Cause, Causes, Kind, Note, Paper, Report
from optima.papers.joshi2009.checks import TABLE_3_DENOMINATOR
from optima.papers.joshi2009.method import INSTANCES, RIVALS, contest
from optima.papers.joshi2009.published import EXAMPLE_1, EXAMPLE_2, fraction, plan, printed_fraction, with_constants


def findings(paper: Paper, report: Report) -> Causes:
    missed = {cell.column: cell for cell in report.cells if cell.table == "text" and cell.verdict not in FOLLOWS}
    least, most = contest("min", "gap"), contest("max", "gap")
    yield Cause(
        1,
        "The proposed starting plans beat the classical ones on average, but not on every problem",
        Kind.CLAIM,
        printed="From two examples, the paper concludes that its rules give a better first plan than Vogel's method "
        "and the maximum-profit method, and leave fewer iterations. It does not say “always”.",
        found="Read as “on average”, that holds on our random problems. Read as “always”, it does not.",
        evidence=f"Of {INSTANCES} problems, the paper's rule for minimising starts better than Vogel's method on "
        f"{least.better} and worse on {least.worse}. Its rule for maximising beats the maximum-profit method on "
        f"{most.better} and loses on {most.worse}.",
        cost="Someone who goes on to the optimum, as the paper does, risks only extra iterations.",
        checks=[f"claim-{measure}-{sense}" for sense in RIVALS for measure in ("start", "iterations")],
        note=Note.EXTENSION,
    )
    yield Cause(
        2,
        "We cannot reproduce the starting plan that Example 1 credits to Vogel's method",
        Kind.OPEN,
        printed=f"Vogel's method starts at a ratio of {printed_fraction(paper, 'vogel')}. The plan is not shown, and "
        "the paper does not say whether the method looks at the numerator's coefficients or the denominator's.",
        found=f"On the numerator's, which we take for the costs, it gives {fraction(plan(EXAMPLE_1, 'vogel'))}.",
        evidence="A feasible plan has the printed totals, so they need not be a slip. Vogel's method on the "
        "denominator's coefficients can reach it, if penalties skip equal entries and the ties fall the right way.",
        cost=f"There is none. The paper's own start, {fraction(plan(EXAMPLE_1, 'fcpm'))}, is better either way.",
        cells=[cell for name, cell in missed.items() if name.startswith("vogel") and name[-1] != "I"],
    )

    problem = with_constants(paper)
    stated, shifted = plan(EXAMPLE_2), plan(problem)
    yield Cause(
        3,
        "The ratios of Example 2 include two constants that the paper does not state",
        Kind.INPUT,
        printed="The objective is a ratio $N/D$ of two sums over the routes, with no constant in either. The optimum "
        f"of Example 2 is given as {printed_fraction(paper, 'optimum2')}.",
        found=f"The printed plan gives {fraction(stated)}. The printed ratio needs a constant in each total: "
        "$(N + {})/(D + {})$.".format(*problem.constants),
        evidence=f"With them the maximum-profit start is {fraction(plan(problem, 'maximum-profit'))}; the paper prints "
        f"{printed_fraction(paper, 'mpm')}. They may come from the example's source, a book that we have not seen.",
        cost=f"The optimal plan is {'the same' if stated.plan == shifted.plan else 'different'} with and without "
        f"them. Its printed ratio is {float(1 - shifted.ratio / stated.ratio):.1%} below that of the stated objective.",
        cells=[missed[id] for name in ("optimum2", "fcmpm", "mpm") for part in "NDZ" if (id := name + part) in missed],
        checks=["claim-optimum-2"],
        misstates=["text-optimum2Z", "text-mpmZ"],
    )

    own, vogel = report.cell("text-fcpmI"), report.cell("text-vogelI")
    yield Cause(
        4,
        "No one way of counting iterations that we tried fits both examples",
        Kind.OPEN,
        printed=f"Example 1 needs {own.printed} iterations from the paper's own start, and {vogel.printed} from "
        "Vogel's. The paper does not define an iteration, and takes its procedure from a book that we have not seen.",
        found=f"We count {own.computed:g} and {vogel.computed:g} pivots that move goods, the second from our own "
        "Vogel start, which is not the paper's. Counted so, both of Example 2's figures are right.",
        evidence="Counting the optimal plan too gives Example 1's figures, perhaps by chance, but misses Example 2's.",
        cost="There is none. The paper's start leaves fewer iterations by either count.",
        cells=[cell for name, cell in missed.items() if name[-1] == "I"],
    )
    yield Cause(
        5,
        "The starting rule for maximising is loosely worded, though its meaning is clear",
        Kind.MISPRINT,
        printed="Step 2 crosses out both the row and the column of each allocation, and also reduces their amounts. "
        r"It writes the amount to ship from source $i$ to destination $j$ as $\min(b_i, a_j)$.",
        found="The natural reading closes only a row or column that is used up. The paper calls the supplies $a$ and "
        r"the demands $b$, so the amount should be $\min(a_i, b_j)$.",
        evidence=f"The natural reading gives the paper's Table 5. If both lines are closed every time, then "
        f"{report.check('claim-step-2').evidence}. The rest can go by only one route, which gives Table 5 too.",
        cost="The plan that the paper prints is right. Only a program written to the letter would go wrong.",
        checks=["claim-step-2"],
        note=Note.WORDING,
    )
    yield Cause(
        6,
        "One denominator differs between Tables 1 and 3 in our copy",
        Kind.MISPRINT,
        printed=f"Our copy of Table 3, in which several entries are lost, gives the route from A3 to B4 a "
        f"denominator of {TABLE_3_DENOMINATOR}.",
        found=f"It should be {EXAMPLE_1.denominator[2][3]}, as in Table 1.",
        evidence=f"The printed optimum, {printed_fraction(paper, 'optimum1')}, needs the value in Table 1.",
        cost="There is none, as no printed result uses the wrong value.",
        checks=["claim-table-3"],
        note=Note.OUR_COPY,
    )
