"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report, Verdict, loss_of, matches, worst
from optima.models.random_horizon import RandomHorizon, t2
from optima.papers.roy2009.cells import departed, is_base_profit, losses
from optima.papers.roy2009.checks import SMALL_ORDERS
from optima.papers.roy2009.published import ALL_THREE


def findings(paper: Paper, report: Report) -> Causes:
    profits, loss = [cell for cell in report.cells if cell.column == "profit"], worst(losses(paper).values())
    explained = report.cells_with(Verdict.EXPLAINED)
    over = [float(cell.printed) / float(cell.corrected or 0) - 1 for cell in profits]
    yield Cause(
        1,
        "The printed profits are far higher than the paper's own model gives",
        Kind.INPUT,
        printed=f"The first row of Table 1 has an expected profit of {profits[0].printed} dollars.",
        found=f"The paper's own equations and inputs give {profits[0].corrected:.2f} dollars.",
        evidence=rf"The printed values reappear if the season ends at {ALL_THREE.horizon_factor:g} times the stated "
        r"rate $\lambda$, and two coefficients of eq. (24) are changed. Those changes fit Table 1's profits to a "
        f"cent, and give {sum(not cell.used for cell in explained)} more values of Tables 2 and 3 if their digits "
        "are cut off. They are only a possible cause: the wide search that found them may have seen those values, and "
        "they do not give Table 4.",
        cost=f"Table 1 overstates profit by {min(over):.0%} to {max(over):.0%}. "
        f"A shop that uses its cycle times loses at most {loss.share:.2%} of the best profit.",
        loss=loss,
        cells=profits + explained,
        misstates=[cell.id for cell in report.cells if cell.table == "2" or cell in profits],
    )

    first, *_ = changes = [cell for cell in paper.table("4").cells if not is_base_profit(cell)]
    cells = [report.cell(cell.id) for cell in changes]
    yield Cause(
        2,
        "Nothing that we tried gives Table 4, on how profit varies with the length of the season",
        Kind.OPEN,
        printed=rf"In the first entry of Table 4, the rate $\lambda$ at which the season ends changes by "
        f"{first.keys['change']}%, and profit by {first.text}%.",
        found=f"The paper's equations give {cells[0].computed:+.2f}%. The changes that give its other tables do not "
        "give this one.",
        evidence="The chapter tries other ways of computing the table. The nearest has its size and shape, but not "
        "its digits.",
        cost="The printed changes in profit have the right sign, but differ from ours by up to "
        f"{max(abs(float(cell.printed) - float(cell.corrected or 0)) for cell in cells):.1f} percentage points.",
        cells=[cell for cell in cells if cell.verdict == Verdict.UNEXPLAINED],
    )

    model = RandomHorizon(**SMALL_ORDERS)
    loss = loss_of(model, {"T": float(model.profile(t2, cycle_time=1))}, own_inputs=False)  # A lot at the cap.
    yield Cause(
        3,
        "The model leaves out orders too small to fill the display, which can be the best",
        Kind.MODEL,
        printed="The paper assumes that every order lifts the stock above $q_0$, the level at which demand stops "
        "rising. That is true in all its examples.",
        found="At other inputs a smaller order can be the best. Our model allows it.",
        evidence=f"We chose inputs to show this: {report.check('claim-reaches-cap').evidence}.",
        cost=f"No printed number is affected. At our inputs, the assumption loses {loss.share:.2%} of profit.",
        loss=loss,
        checks=["claim-reaches-cap"],
        note=Note.EXTENSION,
    )
    yield Cause(
        4,
        "In our copy, some equations have slips that the paper's other equations put right",
        Kind.MISPRINT,
        printed="In our copy, eqs (8), (13), (20), (24) and (25) have wrong exponents, lost brackets or lost pieces.",
        found="Eq. (11) has the revenue and brackets right. Eq. (25) repairs eq. (24), but for one stray sign.",
        evidence="Repaired, each equation equals the derived one. Any of the slips may be our machine-read copy's.",
        cost="We compute the tables from the repaired equations, so no verdict rests on these slips.",
        checks=["eq-8", "eq-20", "eq-24"],
        note=Note.OUR_COPY,
    )

    left = {cell: x for cell, x in departed(paper).items() if cell.column == "profit" and not matches(cell.text, x)}
    yield Cause(
        5,
        "Our explanation of the printed profits needs some to be rounded, and others to be cut off",
        Kind.NUMERICS,
        printed="Table 1 has a profit of " + " and ".join(f"{cell.text} in row {cell.row}" for cell in left) + ". "
        "Tables 3 and 4 repeat them.",
        found=r"With a tenth of $\lambda$ and two changes to eq. (24), we get "
        + " and ".join(f"{x:.4f}" for x in left.values())
        + ". These match only if the digits are cut off, while other rows of Table 1 match only if they are rounded.",
        evidence="We round in Table 1 and cut off in Tables 2 to 4, so these values count as explained through their "
        "repeats. The paper itself differs in a last digit: for one setting it prints "
        f"{paper.table('1').cell(7, 'profit').text} in Table 1 and {paper.table('3').cell(6, 'b').text} in Table 3.",
        cost="The difference is less than a cent.",
        cells=left,
        note=Note.OUR_ACCOUNT,
    )
