"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report, Verdict, like, loss_of, solution, worst
from optima.papers.narayanamoorthy2012.cells import losses, model_of, rounded
from optima.papers.narayanamoorthy2012.published import EXAMPLE, FUZZY_EXAMPLE, PRICE_IN_PROSE, method, screened_first


def findings(paper: Paper, report: Report) -> Causes:
    failing = [check.id for check in report.checks if "Conclusion" in check.says and not check.holds]
    yield Cause(
        1,
        "Two conclusions about defective items contradict the paper's own tables",
        Kind.CLAIM,
        printed="With exact or fuzzy inputs, lot, backlog and profit all increase when the defective share changes.",
        found="They do not move together. If the change is a rise, as in the tables cited, the backlog and profit "
        "fall. If it is a fall, the lot size falls.",
        evidence="The paper's own Tables 2.2 and 2.4 show it, and the corrected model agrees with them.",
        cost="The policies stand, but a reader of the conclusions alone could think that worse lots pay better.",
        checks=failing,
        misstates=failing,
    )

    fuzzy = [row for row in paper.result_rows if model_of(row["y"]).fuzzy_inputs]
    loss = worst(losses(paper)[row.label] for row in fuzzy)
    yield Cause(
        2,
        "Eq. (2.5.2) pairs fuzzy vertices against the function principle that the paper says it applies",
        Kind.ALGEBRA,
        printed=f"The fuzzy tables follow eq. (2.5.2), by which the example's lot is {method(FUZZY_EXAMPLE)['y']:.1f}.",
        found=f"The function principle, as its Methodology states it, gives {solution(FUZZY_EXAMPLE)['y']:.1f}. The "
        "paper's other arithmetic, in Definitions 2.7 to 2.10, would leave the crisp lot unchanged.",
        evidence="Three terms take the wrong vertex: those of the margin, of holding and of backorders.",
        cost=f"Next to none: no printed fuzzy policy loses more than {loss.amount:.2f} dollars a year.",
        loss=loss,
        cells=[cell for row in fuzzy for cell in row.values()],
        checks=["eq-2.5.2-low", "eq-2.5.2-high"],
    )
    yield Cause(
        3,
        "The example gives two prices for a defective item",
        Kind.INPUT,
        printed=f"The prose has {PRICE_IN_PROSE} dollars, and the list below it {EXAMPLE.salvage_price:g}.",
        found="The tables follow the list.",
        evidence=f"We tried the one in the prose: {report.check('claim-price').evidence}.",
        cost="None to the crisp policy, which does not depend on this price.",
        checks=["claim-price"],
    )
    yield Cause(
        4,
        "In our copy, the fuzzy lot size lacks its square root, and a few symbols are damaged",
        Kind.MISPRINT,
        printed="Eqs (2.5.6) and (2.5.7) give $y$ as a plain ratio. Eq. (2.3) and some fuzzy ones have small slips.",
        found="That ratio is $y^2$. Each other repair is evident from the equations before and after.",
        evidence="With the root, the formula agrees with the derived one and with the tables.",
        cost="None to the tables. The signs were probably lost when our copy was made.",
        checks=["eq-2.5.6"],
        note=Note.OUR_COPY,
    )

    odd = {cell.id for cell in report.cells_with(Verdict.MISPRINT, Verdict.UNEXPLAINED)}
    mended = {cell: value for cell, value in rounded(paper).items() if cell.id in odd}
    yield Cause(
        5,
        "Some cells break the run of their columns",
        Kind.MISPRINT,
        printed=" and ".join(f"{cell.text} in Table {cell.table}" for cell in mended) + ".",
        found=f"The tables' rule gives {' and '.join(like(cell.text, value) for cell, value in mended.items())}.",
        evidence="Those values fit the neighbouring rows, and the printed ones do not.",
        cost="None that matters. The slips may be our copy's.",
        cells=mended,
        note=Note.OUR_COPY,
    )

    each = [loss_of(screened_first(model_of(row["y"])), row.numbers) for row in paper.result_rows if row not in fuzzy]
    printed, best = paper.table("2.1").row(1).numbers, solution(screened_first(EXAMPLE))
    yield Cause(
        6,
        "The backlog is filled from a lot that has not yet been screened",
        Kind.MODEL,
        printed="The firm supplies only perfect items, and screens a lot at the rate $x$ once it arrives. Yet "
        "eq. (2.2) ends the cost of the whole backlog at the moment of arrival.",
        found="If waiting customers count as served on arrival, eq. (2.2) is right, and so is the backlog of "
        f"{printed['y2']:.1f}. If only screened items are shipped, the best backlog is {best['y2']:.1f}.",
        evidence="Screening clears the backlog at the rate $(1-p)x - D$. Until then a waiting unit is owed and held.",
        cost=f"On the second reading, the example's policy loses {each[0].amount:.0f} dollars a year, which is "
        f"{each[0].share:.3%} of profit. Our corrected tables keep the first.",
        loss=worst(each),
        checks=["claim-screened"],
    )
