"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Report, Verdict, like, matches, truncated, worst
from optima.models.trade_credit import TradeCredit
from optima.papers.shah2009 import published
from optima.papers.shah2009.cells import GIVEN, by_method, loss, settings
from optima.papers.shah2009.published import EXACT, MENDED, ON_THE_SHELF, SERIES, algorithm, best_of, optimum, theorem

READING = "“unsold stock” as goods not yet paid for"


def _worst_alone(paper: Paper, profits: published.Formulas) -> Loss:
    """The most that following the optimum of these formulas loses, over the paper's settings."""
    return worst(loss(row.model, best_of(row.model, profits)) for row in settings(paper).values())


def _both_readings(model: TradeCredit, policy: published.Policy) -> str:
    best, shelf = optimum(model), best_of(model, ON_THE_SHELF)
    other = Loss(shelf.profit, published.earns(model, policy.cycle, policy.credit, ON_THE_SHELF))
    return (
        f"Giving {policy.credit} days of credit, where {best.credit} is best, loses {loss(model, policy).share:.1%} of "
        f"profit. With “unsold stock” read as on the shelf, {shelf.credit} is best and the loss is {other.share:.1%}."
    )


def _formulas(paper: Paper, report: Report) -> Causes:
    best, shelf = optimum(TradeCredit()), best_of(TradeCredit(), ON_THE_SHELF)
    alone = _worst_alone(paper, (EXACT[0] + SERIES[0] - MENDED[0], *EXACT[1:]))
    yield Cause(
        1,
        "A term is missing from the formula for profit, so on our reading the method gives too much credit",
        Kind.ALGEBRA,
        printed=r"The series for profit in case 1 charges daily interest of $C I_c R\,[T/2 + (M-N)^2/2T]$.",
        found=r"We read “unsold stock” as goods not yet paid for when the bill is due. Their daily interest is "
        r"$C I_c R\,(T-M+N)^2/2T$. The series lacks its term $-C I_c R\,(M-N)$, so credit up to $M$ looks free.",
        evidence="On any reading the series is at fault: it differs from eq. (8), and jumps where cases 1 and 2 meet.",
        cost=f"The example's best credit is {best.credit} days, not {report.cell('text-N').printed}, though this slip "
        f"alone loses at most {alone.share:.2%}. With “unsold stock” read as on the shelf, the best is "
        f"{shelf.credit} days: the printed period is then nearly right, and this finding would be minor.",
        loss=alone,
        checks=["eq-series1", "eq-series1b", "claim-continuous"],
        misstates=["text-N"],
        reading=READING,
    )

    alone = _worst_alone(paper, published.selling_spoiled(EXACT))
    yield Cause(
        4,
        "Units that spoil are counted as sold",
        Kind.MODEL,
        printed="In eq. (4), revenue is $PQ/T$, the price of the whole lot.",
        found="Only $RT$ units of a lot are sold, so revenue is $PR$. As printed, each spoiled unit makes a profit.",
        evidence=f"By the paper's formulas, {report.check('claim-profit-theta-series').evidence}.",
        cost=f"It lengthens the cycle on either reading of “unsold stock”. On ours, the example's best is "
        f"{best.cycle:.1f} days, not {report.cell('text-T').printed}. The slip alone loses at most {alone.share:.2%}.",
        loss=alone,
        checks=["eq-4", "claim-profit-theta-series", "claim-exists"],
        misstates=["text-T"],
        reading=READING,
    )

    alone = _worst_alone(paper, published.FIRST_DAYS)
    yield Cause(
        5,
        "Eq. (8) charges interest on the first days of a cycle's stock, which fits neither reading of the text",
        Kind.MODEL,
        printed="Eq. (8) integrates the stock over the first $T+N-M$ days of the cycle, when it is highest.",
        found="As goods not yet paid for, “unsold stock” is the last $T+N-M$ days of stock. As stock on the shelf, it "
        "is none in the example, which sells out before $M$.",
        evidence="Eq. (8) is neither. We take the first: it fits the text's days $M$ to $T+N$, and joins eq. (14).",
        cost=f"This alone loses at most {alone.share:.2%}. No printed cell rests on it: the tables use the series.",
        loss=alone,
        checks=["eq-8"],
    )
    yield Cause(
        7,
        "In two of its three cases, Theorem 1 misses the best cycle time of the paper's own formulas",
        Kind.ALGEBRA,
        printed=r"Eqs (24) to (28) have $C\theta$ as the cost of deterioration, and (28) puts a condition on case 3.",
        found=r"The series give $(C-P)\theta$, as in eq. (23). Case 3 needs no condition but $N \ge M$.",
        evidence=f"Take the theorem on the example: {report.check('claim-theorem').evidence}.",
        cost="None: the slip undoes another, which counts spoiled units as sold, so these times are nearly right.",
        checks=["eq-24", "eq-25", "eq-27", "eq-28", "claim-theorem", "claim-cases"],
    )
    yield Cause(
        13,
        "The first lines of eqs (11) and (14) shift an integral's limits, but not its integrand",
        Kind.ALGEBRA,
        printed="Both integrate from $N$ to $T+N$ a formula in which time runs from 0 to $T$.",
        found="Taken as written, the first line of (11) is too large by $P I_e R N$. With $t-N$ for $t$, both hold.",
        evidence="The last line of each equation is right.",
        cost="None: the paper goes on from the last lines.",
        checks=["eq-11-first", "eq-14-first"],
    )


def _periods(paper: Paper, report: Report) -> Causes:
    faster, longer, period = settings(paper)["r = 0.15"], settings(paper)["M = 60"], report.cell("text-N")
    before = by_method(paper, lambda row: algorithm(row.model, back=1), ["N"])
    short = [cell for cell, day in before.items() if matches(cell.text, day)]
    rest = [cell for cell in before if cell not in (*short, faster.cells["N"], longer.cells["N"])]
    yield Cause(
        2,
        "The search for the credit period can end far from the peak of the paper's own formulas",
        Kind.OPTIMUM,
        printed="Raise $N$ by a day at a time, and stop when profit fails to rise.",
        found="For lack of F1's term, profit has two peaks. The search can pass the higher and end at the lower.",
        evidence=f"Table 2 has such a setting: {report.check('claim-algorithm').evidence}. If each day is instead "
        "compared with the profit found for the day before, that setting is mended, but the example stops far short.",
        cost=f"Take {longer.name}. {_both_readings(longer.model, algorithm(longer.model))}",
        loss=loss(longer.model, algorithm(longer.model)),
        checks=["claim-algorithm"],
        misstates=["claim-algorithm"],
    )
    yield Cause(
        3,
        "The example's credit period is not the one that the paper's own method gives",
        Kind.OPEN,
        printed=f"The example has N = {period.printed}. Some rows of Tables 3 to 5 fall as far short, or further.",
        found=f"The algorithm ends at N = {period.computed:.0f}. The printed $N$ does give the rest of the example.",
        evidence="None of the other formulas and stopping rules that we tried gives all of these periods.",
        cost=f"Little: {report.check('claim-optimal').evidence}.",
        cells=[*rest, *report.cells_with(Verdict.EXPLAINED, reason=GIVEN)],
        checks=["claim-optimal"],
    )
    yield Cause(
        6,
        "A row of Table 2 fits a formula that does not apply to it",
        Kind.OPTIMUM,
        printed=f"For {longer}.",
        found="$N$ is above $M$, so this is case 3, where the paper's formulas give a lower profit. "
        f"On our reading, the best policy has {optimum(longer.model)}.",
        evidence="Case 1's formulas, used for every $N$, peak at this row but no other of Table 2: it may be chance.",
        cost=_both_readings(longer.model, longer.printed),
        loss=loss(longer.model, longer.printed),
        cells=longer.cells.values(),
    )
    yield Cause(
        11,
        "Several printed credit periods are one day short of where the algorithm, as worded, ends",
        Kind.NUMERICS,
        printed="When a day's profit fails to beat the day before, that day is declared optimal.",
        found=f"The day before is the better one, and it is what {len(short)} settings print.",
        evidence="The authors may well have meant this, but it misses the other rows, so the fit may be chance.",
        cost="A reader who codes the steps gets one day too many.",
        cells=short,
    )
    yield Cause(
        12,
        "The last row of Table 1 gives customers too little credit",
        Kind.OPEN,
        printed=f"For {faster}.",
        found="Both the paper's own series and the corrected model peak at a much longer period. "
        f"On our reading, the best policy has {optimum(faster.model)}.",
        evidence="A search that stops at the drop between cases (F2) gives this period, but misses most others.",
        cost=_both_readings(faster.model, faster.printed),
        loss=loss(faster.model, faster.printed),
        cells=[faster.cells["N"]],
    )
    yield Cause(
        14,
        "Two remarks on how the credit period moves are not borne out",
        Kind.CLAIM,
        printed="Table 2 is said to show changes similar to Table 1's, where credit falls and profit rises. Credit is "
        "also said to fall as orders cost more.",
        found="Credit rises in Table 2, though the remark holds if it is meant of profit alone. Credit does fall in "
        "Table 3, but the best period stays the same over that range.",
        evidence=f"In the corrected model, {report.check('claim-credit-M').evidence}, "
        f"and {report.check('claim-credit-A-table').evidence}.",
        cost="A reader may think that the best credit period is more sensitive than it is.",
        checks=["claim-credit-M", "claim-credit-A-table"],
    )


def _other_cells(paper: Paper, report: Report) -> Causes:
    given = by_method(paper, lambda row: theorem(row.model, row.credit), ["T", "profit"])
    slip, longer = settings(paper)["r = 0.09"].cells["T"], settings(paper)["M = 60"].cells.values()
    missed = [c for c in given if report.cell(c.id).verdict == Verdict.UNEXPLAINED and c not in (slip, *longer)]
    cut = [cell for cell in missed if matches(cell.text, truncated(given[cell], cell.text))]
    yield Cause(
        8,
        "Some profits and cycle times follow from none of the printed formulas",
        Kind.OPEN,
        printed=f"{len(missed) - len(cut)} cycle times and profits in the tables.",
        found="They follow neither from the algorithm, nor from Theorem 1 and the series at the printed $N$.",
        evidence="One or other of two changes brings each cycle time close. Nothing that we tried gives the profits.",
        cost="Table 5 shows profit falling as stock spoils faster. That is true, but the formulas give a rise.",
        cells=[cell for cell in missed if cell not in cut],
    )
    yield Cause(
        9,
        "A cycle time in Table 1 has a wrong digit",
        Kind.MISPRINT,
        printed=f"For r = 0.09, the cycle is {slip.text} days.",
        found=f"At the printed credit period, eq. (23) gives {like(slip.text, given[slip])}.",
        evidence=r"At $N = M$ the cycle varies as $\sqrt{A/R}$, so Table 3's first row implies that, up to rounding.",
        cost="None that matters, and the slip may be our copy's.",
        cells=[slip],
    )
    yield Cause(
        10,
        "A few results differ from the formulas in the last digit",
        Kind.NUMERICS,
        printed=" and ".join(f"{cell.text} in Table {cell.table}" for cell in cut) + ".",
        found=f"At the printed credit periods we get {' and '.join(like(c.text, given[c], 1) for c in cut)}.",
        evidence="Each would follow by truncation, but the example's row, which is in every table, is rounded.",
        cost="None that matters.",
        cells=cut,
        note=Note.LAST_DIGIT,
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


def findings(paper: Paper, report: Report) -> Causes:
    yield from (*_formulas(paper, report), *_periods(paper, report), *_other_cells(paper, report))
