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
        printed="From two examples, that the heuristics start better than Vogel's and the maximum-profit method, "
        "and leave fewer iterations. The paper does not say “always”.",
        found="Read as “on average”, that holds on our random problems. Read as “always”, it does not.",
        evidence=f"Of {INSTANCES} problems, FCPM starts better than Vogel's method on {least.better} and worse on "
        f"{least.worse}. FCMPM beats the maximum-profit method on {most.better} and loses on {most.worse}.",
        cost="Someone who goes on to the optimum, as the paper does, risks only extra iterations.",
        checks=[f"claim-{measure}-{sense}" for sense in RIVALS for measure in ("start", "iterations")],
        note=Note.EXTENSION,
    )
    yield Cause(
        2,
        "We cannot reproduce the starting plan that Example 1 credits to Vogel's method",
        Kind.OPEN,
        printed=f"Vogel's method starts at {printed_fraction(paper, 'vogel')}. The plan is not shown, and the paper "
        "does not say which matrix the method looks at.",
        found=f"On the numerator $c$, which we take for the cost, it gives {fraction(plan(EXAMPLE_1, 'vogel'))}.",
        evidence="A feasible plan has the printed totals, so they need not be a slip. Vogel's method on the "
        "denominator $d$ can reach it, if penalties skip equal entries and many ties fall the right way.",
        cost=f"None: the paper's own start, at {fraction(plan(EXAMPLE_1, 'fcpm'))}, is the better one either way.",
        cells=[cell for name, cell in missed.items() if name.startswith("vogel") and name[-1] != "I"],
    )

    problem = with_constants(paper)
    stated, shifted = plan(EXAMPLE_2), plan(problem)
    yield Cause(
        3,
        "The ratios of Example 2 include two constants that the paper does not state",
        Kind.INPUT,
        printed=f"An objective $N/D$ without constants, and an optimum of {printed_fraction(paper, 'optimum2')}.",
        found=f"The printed plan gives {fraction(stated)}. The printed ratio adds a constant to each total: "
        "$(N + {})/(D + {})$.".format(*problem.constants),
        evidence=f"With them the maximum-profit start is {fraction(plan(problem, 'maximum-profit'))}; the paper prints "
        f"{printed_fraction(paper, 'mpm')}. They may come from the example's source, a book that we have not seen.",
        cost=f"The optimal plan is {'the same' if stated.plan == shifted.plan else 'different'} with and without "
        f"them. Its printed ratio is {float(1 - shifted.ratio / stated.ratio):.1%} below that of the stated objective.",
        cells=[missed[id] for name in ("optimum2", "fcmpm", "mpm") for part in "NDZ" if (id := name + part) in missed],
        checks=["claim-optimum-2"],
        misstates=["text-optimum2Z", "text-fcmpmZ", "text-mpmZ"],
    )

    own, vogel = report.cell("text-fcpmI"), report.cell("text-vogelI")
    yield Cause(
        4,
        "The two examples seem to count iterations differently",
        Kind.OPEN,
        printed=f"In Example 1, {own.printed} iterations from FCPM's start and {vogel.printed} from Vogel's.",
        found=f"We count {own.computed:g} and {vogel.computed:g} pivots that move goods, the second from our own "
        "Vogel start, which is not the paper's (F2). Counted so, both of Example 2's figures are right.",
        evidence="Counting the optimal plan too gives Example 1's figures, perhaps by chance, but misses Example 2's.",
        cost="None: FCPM's start leaves fewer iterations by either count.",
        cells=[cell for name, cell in missed.items() if name[-1] == "I"],
        note=Note.OUR_ACCOUNT,
    )
    yield Cause(
        5,
        "As worded, the starting rule for maximising crosses out a row or column too soon",
        Kind.MISPRINT,
        printed="Step 2 crosses out both the row and the column of each allocation, and reduces their amounts.",
        found="Goods are then left over. The authors probably mean to close only a row or column that is used up.",
        evidence=f"To the letter, {report.check('claim-step-2').evidence}. The usual rule gives Table 5.",
        cost="A program written to the letter leaves goods unshipped. The plan that the paper prints is right.",
        checks=["claim-step-2"],
    )
    yield Cause(
        6,
        "One denominator differs between Tables 1 and 3",
        Kind.MISPRINT,
        printed=f"{TABLE_3_DENOMINATOR} for route A3B4 in our copy of Table 3, where several entries are lost.",
        found=f"{EXAMPLE_1.denominator[2][3]}, as in Table 1.",
        evidence=f"The printed optimum, {printed_fraction(paper, 'optimum1')}, needs the value in Table 1.",
        cost="None.",
        checks=["claim-table-3"],
        note=Note.OUR_COPY,
    )
