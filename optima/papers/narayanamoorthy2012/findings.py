"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report, Verdict, like, loss_of, worst
from optima.papers.narayanamoorthy2012.cells import losses, model_of, rounded
from optima.papers.narayanamoorthy2012.published import (
    EXAMPLE,
    FUZZY_EXAMPLE,
    PRICE_IN_PROSE,
    method,
    optimum,
    screened_first,
)


def findings(paper: Paper, report: Report) -> Causes:
    failing = [check.id for check in report.checks if "Conclusion" in check.says and not check.holds]
    yield Cause(
        1,
        "Two conclusions about defective items contradict the paper's own tables",
        Kind.CLAIM,
        printed="Conclusions (ii) and (iv) say that the lot size, the backlog of orders and the profit all increase "
        "when the share of defective items changes. One is for exact inputs, and the other for fuzzy ones.",
        found="The three do not move together. When the share rises, as it does in the tables that these conclusions "
        "cite, the backlog and the profit fall. When it falls, the lot size falls.",
        evidence="The paper's own Tables 2.2 and 2.4 show it, and our recomputed values move in the same way.",
        cost="No printed policy or profit is affected. But a reader of the conclusions alone could think that worse "
        "lots pay better.",
        checks=failing,
        misstates=failing,
    )

    fuzzy = [row for row in paper.result_rows if model_of(row["y"]).fuzzy_inputs]
    loss = worst(losses(paper)[row.label] for row in fuzzy)
    yield Cause(
        2,
        "The fuzzy profit departs slightly from the paper's own rules of fuzzy arithmetic",
        Kind.ALGEBRA,
        printed="The paper says that it finds the fuzzy profit by the function principle, a standard fuzzy arithmetic. "
        f"Its result is eq. (2.5.2), by which the example's best lot is {method(FUZZY_EXAMPLE)['y']:.1f} units.",
        found="Three terms of that equation take the wrong end of an input's range. The function principle, as the "
        f"paper states it, gives a lot of {optimum(FUZZY_EXAMPLE)['y']:.1f} units.",
        evidence="One term is negative, but is multiplied as if it were positive. The terms for holding and for "
        "backorders each take the wrong end of the defective share. The paper's other arithmetic, in Definitions 2.7 "
        "to 2.10, does not give its lot either: it would give the same lot as exact inputs do.",
        cost=f"Almost nothing. No printed fuzzy policy loses more than {loss.amount:.2f} dollars a year.",
        loss=loss,
        # The profits are right to the five digits that they have.
        cells=[row[column] for row in fuzzy for column in ("y2", "y")],
        checks=["eq-2.5.2-low", "eq-2.5.2-high"],
    )
    yield Cause(
        3,
        "The example gives two prices for a defective item",
        Kind.INPUT,
        printed=f"The example's prose sells a defective item for {PRICE_IN_PROSE} dollars, and the list of inputs "
        f"below it for {EXAMPLE.salvage_price:g}.",
        found="The tables use the price in the list, and so do we.",
        evidence=f"We tried the one in the prose: {report.check('claim-price').evidence}.",
        cost="None to the policy with exact inputs, which does not depend on this price.",
        checks=["claim-price"],
    )
    yield Cause(
        4,
        "In our copy, the fuzzy lot size lacks its square root, and a few symbols are damaged",
        Kind.MISPRINT,
        printed="In our copy, eqs (2.5.6) and (2.5.7) give the lot size as a plain ratio. Eqs (2.3) and (2.5.1) "
        "lack a minus sign, (2.3) has $y^2$ for $y_2$, (2.5.3) breaks off, and several fuzzy equations have "
        "$h$ for $b$.",
        found="That ratio is the square of the lot size. The equations before and after show each other repair.",
        evidence="With the root, the formula agrees with the derived one and with the tables.",
        cost="None to the tables. The signs were probably lost when our copy was made.",
        checks=["eq-2.5.6"],
        note=Note.OUR_COPY,
    )

    odd = {cell.id for cell in report.cells_with(Verdict.MISPRINT, Verdict.UNEXPLAINED)}
    mended = {cell: value for cell, value in rounded(paper).items() if cell.id in odd}
    yield Cause(
        5,
        "Two printed values are out of line with the rows around them",
        Kind.MISPRINT,
        printed="It prints " + " and ".join(f"{cell.text} in Table {cell.table}" for cell in mended) + ".",
        found="Its equations, with the rounding that fits the rest of its tables, give "
        f"{' and '.join(like(cell.text, value) for cell, value in mended.items())}.",
        evidence="Those values fit the neighbouring rows, and the printed ones do not.",
        cost="None that matters. The slips may be our copy's.",
        cells=mended,
        note=Note.OUR_COPY,
    )

    printed, best = paper.table("2.1").row(1).numbers, optimum(screened_first(EXAMPLE))
    # This loss arises under an assumption of ours, so it is not recorded as a loss of the paper's.
    stricter = loss_of(screened_first(EXAMPLE), printed)
    yield Cause(
        6,
        "If waiting customers could be served only after screening, the best backlog would be smaller",
        Kind.MODEL,
        printed="Eq. (2.2) counts all waiting customers as served when a lot arrives, though screening the lot takes "
        f"time. On that assumption the equation is right, and so is the example's backlog of {printed['y2']:.1f}.",
        found="We tried a stricter assumption of our own, that an item is shipped only once it has been screened. The "
        f"best backlog is then {best['y2']:.1f}.",
        evidence="Screening then clears the backlog gradually. Until it has, each waiting unit is both owed and held.",
        cost=f"None in the paper's model. In our stricter one, the example's policy would lose {stricter.amount:.0f} "
        f"dollars of a yearly profit of {stricter.best / 1e6:.1f} million.",
        checks=["claim-screened"],
    )
