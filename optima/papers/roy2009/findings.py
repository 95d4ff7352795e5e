"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report, Verdict, loss_of, worst
from optima.models.random_horizon import RandomHorizon, t2
from optima.papers.roy2009.cells import is_base_profit, losses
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
        found=f"The paper's inputs and equations give {profits[0].corrected:.2f}.",
        evidence=rf"With {ALL_THREE.horizon_factor:g} times the stated horizon rate $\lambda$ and two changes to "
        f"eq. (24), {sum(not cell.used for cell in explained)} cells of Tables 2 and 3 follow, if truncated. This is "
        "only an account: it came from a wide search that may have seen those cells, and it misses Table 4.",
        cost=f"Table 1 overstates profit by {min(over):.0%} to {max(over):.0%}. "
        f"Its cycle times lose at most {loss.share:.2%} of the best profit.",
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
        printed=rf"In its first entry, $\lambda$ changes by {first.keys['change']}% and profit by {first.text}%.",
        found=f"The paper's equations give {cells[0].computed:+.2f}%. The departures of F1 do no better.",
        evidence="The chapter tries other readings. The nearest has the table's size and shape, but not its digits.",
        cost="Its changes in profit have the right sign, but are off by up to "
        f"{max(abs(float(cell.printed) - float(cell.corrected or 0)) for cell in cells):.1f} percentage points.",
        cells=[cell for cell in cells if cell.verdict == Verdict.UNEXPLAINED],
    )

    model = RandomHorizon(**SMALL_ORDERS)
    loss = loss_of(model, {"T": float(model.profile(t2, cycle_time=1))}, own_inputs=False)  # A lot at the cap.
    yield Cause(
        3,
        "The model leaves out orders too small to fill the display, which can be the best",
        Kind.MODEL,
        printed="The paper assumes $0 < t_1 < T$, so that every cycle starts above the cap $q_0$. Its examples all do.",
        found="At other inputs a smaller order can be the best. Our model allows it.",
        evidence=f"At inputs of ours, {report.check('claim-reaches-cap').evidence}.",
        cost=f"No printed number is affected. In our case, keeping to the assumption loses {loss.share:.2%} of profit.",
        loss=loss,
        checks=["claim-reaches-cap"],
        note=Note.EXTENSION,
    )
    yield Cause(
        4,
        "Some equations have slips that the paper's other equations put right",
        Kind.MISPRINT,
        printed="In our copy, eqs (8), (13), (20), (24) and (25) have wrong exponents, lost brackets or lost pieces.",
        found="Eq. (11) has the revenue and brackets right. Eq. (25) repairs eq. (24), but for one stray sign.",
        evidence="Repaired, each equation equals the derived one. Any of the slips may be our machine-read copy's.",
        cost="None to the tables, which we compute from the repaired equations.",
        checks=["eq-8", "eq-20", "eq-24"],
        note=Note.OUR_COPY,
    )

    left = [cell for cell in profits if cell.verdict == Verdict.UNEXPLAINED]
    yield Cause(
        5,
        "Our account of the printed profits misses the last digit of some in Table 1",
        Kind.NUMERICS,
        printed="The profit is " + " and ".join(f"{cell.printed} in row {cell.row}" for cell in left) + ".",
        found="The departures of F1 give them only if we truncate, as in the other tables.",
        evidence="Other rows of Table 1 need rounding, and we allow one rule for a table.",
        cost="None beyond F1.",
        cells=left,
        note=Note.OUR_ACCOUNT,
    )
