"""What the check of this paper found."""

from optima.checking.kit import FOLLOWS, Cause, Causes, Kind, Loss, Note, Paper, Report, like, matches, truncated, worst
from optima.models.trade_credit import TradeCredit
from optima.papers.shah2009.cells import EXAMPLE, Setting, by_method, loss, rows, settings, stated
from optima.papers.shah2009.published import (
    EXACT,
    FIRST_DAYS,
    MENDED,
    ON_THE_SHELF,
    SERIES,
    Formulas,
    best_of,
    earns,
    optimum,
    peak,
    selling_spoiled,
    theorem,
)

FASTER, LONGER = "r = 0.15", "M = 60"  # The two rows that have findings of their own.


def _worst_alone(paper: Paper, profits: Formulas) -> Loss:
    """The most that following the optimum of these formulas loses, over the paper's settings."""
    return worst(loss(row.model, best_of(row.model, profits)) for row in settings(paper).values())


def _both_readings(row: Setting) -> str:
    best, shelf = optimum(row.model), best_of(row.model, ON_THE_SHELF)
    other = Loss(shelf.profit, earns(row.model, row.printed.cycle, row.credit, ON_THE_SHELF))
    return (
        f"If “unsold stock” means goods not yet paid for, the best policy gives {best.credit} days of credit and "
        f"orders every {best.cycle:.1f} days, and the printed one loses {loss(row.model, row.printed).share:.2%} of "
        f"profit. If it means stock on the shelf, these figures are {shelf.credit} days, {shelf.cycle:.1f} days and "
        f"{other.share:.2%}."
    )


def _usual_rows(paper: Paper) -> list[Setting]:
    return [row for row in rows(paper) if row.name not in (FASTER, LONGER)]


def findings(paper: Paper, report: Report) -> Causes:
    example = settings(paper)[EXAMPLE]
    yield Cause(
        1,
        "Profit bears the wrong interest charge when the supplier's bill falls due while customers are paying",
        Kind.ALGEBRA,
        printed=r"In case 1, the paper's series for profit charges daily interest of $C I_c R\,[T^2 + (M-N)^2]/2T$.",
        found=r"Interest on goods not yet paid for is $C I_c R\,(T-M+N)^2/2T$, and on the shelf it is zero in the "
        "example. The printed charge is neither. Nor does it follow from the paper's exact charge, eq. (8), which "
        "gives a minus sign in place of its plus.",
        evidence=f"Profit should not jump where cases 1 and 2 meet, but {report.check('claim-continuous').evidence}.",
        cost=f"The example prints {example.credit} days of credit and a cycle of {example.printed.cycle} days. "
        + _both_readings(example),
        loss=_worst_alone(paper, (EXACT[0] + SERIES[0] - MENDED[0], *EXACT[1:])),
        cells=[row.cells["N"] for row in _usual_rows(paper) if row.credit != optimum(row.model).credit],
        checks=["eq-series1", "eq-series1b", "claim-continuous"],
        misstates=["text-N"],
    )
    yield Cause(
        2,
        "The search for the credit period can end far from the peak of the paper's own formulas",
        Kind.OPTIMUM,
        printed="The algorithm adds a day of credit at a time, and stops when profit fails to rise.",
        found="The wrong interest charge makes profit drop between two cases, so that it has two peaks. The search "
        "values a day and the day before by the same case's formula, so it can pass the higher peak unawares.",
        evidence="If each day is instead compared with the profit found for the day before, the search ends at the "
        "first peak, which in the example is the lower one.",
        cost=f"Table 2 has such a setting. By the paper's own formulas, {report.check('claim-algorithm').evidence}.",
        checks=["claim-algorithm"],
        misstates=["claim-algorithm"],
        part_of=1,
    )
    alone = _worst_alone(paper, FIRST_DAYS)
    yield Cause(
        5,
        "Eq. (8) charges interest on the first days of a cycle's stock, which fits neither reading of the text",
        Kind.MODEL,
        printed="Eq. (8) integrates the stock over the first $T+N-M$ days of the cycle, when it is highest.",
        found="As goods not yet paid for, “unsold stock” is the last $T+N-M$ days of stock. As stock on the shelf, it "
        "is none in the example, which sells out before the bill is due.",
        evidence="The text charges interest from day $M$ to day $T+N$, and the integral starts on the day of delivery.",
        cost=f"Against interest on goods not yet paid for, following eq. (8) loses at most {alone.share:.2%}.",
        loss=alone,
        checks=["eq-8"],
        part_of=1,
    )

    growth = [
        best_of(TradeCredit(), selling_spoiled(profits)).cycle / best_of(TradeCredit(), profits).cycle - 1
        for profits in (EXACT, ON_THE_SHELF)
    ]
    alone = _worst_alone(paper, selling_spoiled(EXACT))
    yield Cause(
        4,
        "Units that spoil are counted as sold",
        Kind.MODEL,
        printed="In eq. (4), daily revenue is $PQ/T$, which is the price of the whole lot.",
        found="Only $RT$ units of a lot are sold, so revenue is $PR$. As printed, each spoiled unit makes a profit.",
        evidence=f"By the paper's formulas, {report.check('claim-profit-theta-series').evidence}. "
        r"Once $(P-C)\theta$ exceeds $C(I+I_c)$, they make a longer cycle always better.",
        cost=f"If “unsold stock” means goods not yet paid for, this lengthens the example's cycle by {growth[0]:.0%}, "
        f"and loses at most {alone.share:.2%} of profit in any row. If it means stock on the shelf, the cycle grows "
        f"by {growth[1]:.0%}, but the wrong interest charge outweighs that, so the printed cycle is too short.",
        loss=alone,
        cells=[row.cells["T"] for row in _usual_rows(paper)],
        checks=["eq-4", "claim-profit-theta-series", "claim-exists"],
        misstates=["text-T"],
        reading="“unsold stock” as goods not yet paid for",
    )
    yield Cause(
        7,
        "Two of the three cycle times in Theorem 1 are not the best for the paper's own formulas",
        Kind.ALGEBRA,
        printed=r"Eqs (24) to (28) have $C\theta$ as the cost of deterioration.",
        found=r"The paper's profit counts spoiled units as sold, and so gives $(C-P)\theta$, as in eq. (23).",
        evidence=f"Take the theorem on the example: {report.check('claim-theorem').evidence}.",
        cost="There is none. To first order, these are the right times once spoiled units are not counted as sold.",
        checks=["eq-24", "eq-25", "eq-27", "eq-28", "claim-theorem"],
        part_of=4,
    )

    faster, longer = settings(paper)[FASTER], settings(paper)[LONGER]
    yield Cause(
        6,
        "The last row of Table 2 matches a formula that does not apply to it, and gives customers too much credit",
        Kind.OPTIMUM,
        printed=f"When the supplier gives {longer.model.supplier_credit_days:g} days, it prints {longer.printed}.",
        found="All three numbers are the peak of the formula for case 1. But customers get more credit than the "
        "supplier gives, so the row lies in case 3, where the paper's own formula gives a profit of "
        f"{theorem(longer.model, longer.credit).profit:.0f}.",
        evidence="Nothing was fitted to get the three numbers. The other rows of Table 2 are not peaks of that "
        "formula, so our rule does not count it as an explanation.",
        cost=_both_readings(longer),
        loss=loss(longer.model, longer.printed),
        cells=longer.cells.values(),
    )
    yield Cause(
        16,
        "The parts of Theorem 1 overlap, so it gives two different cycle times for one credit period",
        Kind.ALGEBRA,
        printed="Part (i) gives the cycle time of case 1 whenever its test is met, and does not require $N \\le M$.",
        found="When $N$ is above $M$, parts (i) and (iii) can both apply. Part (i) needs the condition $N \\le M$, "
        "and part (iii) needs no condition but $N > M$.",
        evidence=f"We find that {report.check('claim-overlap').evidence}.",
        cost="A reader cannot tell which time to use. Both rows with $N$ above $M$ print a time near that of part (i).",
        checks=["claim-overlap", "claim-cases"],
        part_of=6,
    )
    yield Cause(
        12,
        "The last row of Table 1 gives customers too little credit",
        Kind.OPEN,
        printed=f"For a saturation rate of {faster.model.saturation_rate}, it prints {faster.printed}.",
        found=f"The paper's own formulas give only {theorem(faster.model, faster.credit).profit:.0f} at that period, "
        f"and they peak at {peak(faster.model).credit} days.",
        evidence="A search that stops where profit drops between two cases gives this period, but misses most others.",
        cost=_both_readings(faster),
        loss=loss(faster.model, faster.printed),
        cells=faster.cells.values(),
    )

    given = by_method(paper, lambda row: theorem(row.model, row.credit))
    slip, period = settings(paper)["r = 0.09"].cells["T"], report.cell("text-N")
    missed = [c for row in _usual_rows(paper) for c in row.cells.values() if report.cell(c.id).verdict not in FOLLOWS]
    rest = [cell for cell in missed if cell != slip and not matches(cell.text, given[cell])]
    cut = [cell for cell in rest if matches(cell.text, truncated(stated(paper)[cell], cell.text))]
    yield Cause(
        3,
        "We could not reproduce the credit period of the example, or of three other rows",
        Kind.OPEN,
        printed=f"It prints {period.printed} days of credit in the example, and that or less in the last rows of "
        "Tables 3 to 5.",
        found=f"The algorithm gives {period.computed:.0f} days in each. With the example's printed period taken as "
        "given, the paper's formulas do give its cycle time and its profit.",
        evidence="None of the other formulas and stopping rules that we tried gives all of these periods.",
        cost=f"It is small: {report.check('claim-optimal').evidence}.",
        cells=[cell for cell in missed if matches(cell.text, given[cell])],
        checks=["claim-optimal"],
    )
    yield Cause(
        8,
        "We could not reproduce one cycle time in Table 2 and two profits in Table 5",
        Kind.OPEN,
        printed="The three values are " + ", ".join(cell.text for cell in rest if cell not in cut) + ".",
        found="They follow neither from the algorithm, nor from the paper's formulas at the printed credit period.",
        evidence="The cycle time is close to what the formulas give. Nothing that we tried gives the profits.",
        cost="Table 5 shows profit falling as stock spoils faster. That is true, but the paper's formulas give a rise.",
        cells=[cell for cell in rest if cell not in cut],
    )
    yield Cause(
        9,
        f"A cycle time in Table 1 is printed as {slip.text}, where the paper's formula gives "
        f"{like(slip.text, stated(paper)[slip])}",
        Kind.MISPRINT,
        printed=f"For a saturation rate of 0.09, the cycle is {slip.text} days.",
        found=f"Eq. (23) gives {like(slip.text, stated(paper)[slip])}, which differs in one digit. "
        "The rest of the row follows.",
        evidence=r"When $N = M$ the cycle varies as $\sqrt{A/R}$, so the first row of Table 3 contradicts the printed "
        "value, and agrees with ours up to rounding.",
        cost="None that matters, and the slip may be our copy's.",
        cells=[slip],
    )
    yield Cause(
        10,
        "A few results differ from the formulas in the last digit",
        Kind.NUMERICS,
        printed="It prints " + ", ".join(f"{cell.text} in Table {cell.table}" for cell in cut) + ".",
        found=f"The algorithm gives {', '.join(like(cell.text, stated(paper)[cell], 1) for cell in cut)}.",
        evidence="Each would follow if it were truncated, but other values in the tables are rounded.",
        cost="None that matters.",
        cells=cut,
        note=Note.LAST_DIGIT,
    )
    yield Cause(
        11,
        "Read to the letter, the algorithm reports one day of credit too many",
        Kind.NUMERICS,
        printed="When a day's profit fails to beat the day before, the current period is declared optimal.",
        found="The day before is the better one, so we take “current” to mean the last day that gained.",
        evidence="Several rows print the last day that gained, and none prints the day that failed.",
        cost="A reader who codes the steps to the letter gets one day too many.",
        note=Note.WORDING,
    )
    yield Cause(
        13,
        "The first lines of eqs (11) and (14) shift an integral's limits, but not its integrand",
        Kind.ALGEBRA,
        printed="Both integrate from $N$ to $T+N$ a formula in which time runs from 0 to $T$.",
        found="Taken as written, the first line of (11) is too large by $P I_e R N$. With $t-N$ for $t$, both hold.",
        evidence="The last line of each equation is right.",
        cost="There is none, as the paper goes on from the last lines.",
        checks=["eq-11-first", "eq-14-first"],
        note=Note.WORDING,
    )
    yield Cause(
        14,
        "With interest on unpaid goods, the best credit period moves less than Tables 2 and 3 suggest",
        Kind.CLAIM,
        printed="Table 2 is said to show changes similar to Table 1's, and credit is said to fall as orders cost more.",
        found="The first remark holds of profit, and the second describes Table 3 accurately. With interest on goods "
        "not yet paid for, the best period hardly moves over the range of either table.",
        evidence=f"In the corrected model, {report.check('claim-credit-M').evidence}, "
        f"and {report.check('claim-credit-A-table').evidence}.",
        cost="A reader may think that the best credit period is more sensitive than it is.",
        checks=["claim-credit-M", "claim-credit-A-table"],
    )
    yield Cause(
        15,
        "Our copy is damaged in a few places where the repair is evident",
        Kind.MISPRINT,
        printed="Eqs (18) to (20) are garbled, eq. (26) lacks its inequality, and the example names $I_c$ twice.",
        found="We take the derivatives' legible terms, the inequality of Theorem 1, and $I_e$ for the second rate.",
        evidence="The repaired derivatives hold, and Table 4 shows that the first rate is $I_c$.",
        cost="None.",
        note=Note.OUR_COPY,
    )
