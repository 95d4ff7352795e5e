"""What the check of this paper found."""

from collections.abc import Iterable

import pandas as pd

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Printed, Report, Verdict, like, worst
from optima.papers.jain2009 import CUT_SHORT
from optima.papers.jain2009.cells import SHAPE, SOLD_ONLY, blocks, survey
from optima.papers.jain2009.published import Setting, by_rule, in_case, stationary, whole


def _cells(paper: Paper, settings: Iterable[Setting]) -> list[Printed]:
    return [cell for setting in settings for block in blocks(paper)[setting] for cell in block.values()]


def policies(paper: Paper) -> pd.DataFrame:
    """Each printed policy that agrees with its own quantities.

    ``off`` is its distance in days from the tables' rule, and ``nearest`` whether it is the solution of the paper's
    equations with each time rounded on its own.
    """
    rows = survey(paper).query("agrees")
    rule, exact, days = by_rule(rows), stationary(rows), rows[["stock", "cycle"]].to_numpy()
    return rows.assign(
        off=(rule[["T1", "T"]] - days).abs().max(axis=1),
        nearest=(whole(exact[["T1", "T"]]) == days).all(axis=1),
    )


def _method(paper: Paper, report: Report) -> Causes:
    rows = survey(paper).query("case == 2 and stock.notna()")
    beaten = rows[~in_case(rows, whole(rows.T1))]
    row = beaten.iloc[beaten.loss.argmax()]
    yield Cause(
        1,
        "Many policies that sell out within the credit period are only local minima",
        Kind.OPTIMUM,
        printed="Table 5 gives the best policy whose stock runs out within the credit period (Case II), and the text "
        "advises from it. Its captions claim only the best within that case, but the cases are never compared.",
        found=f"In {len(beaten)} of its {len(rows)} solved settings it is cheaper to hold stock for longer. "
        "Sales earn interest until $T_1$ or $M$, whichever is later, so cost can have a minimum on each side of $M$.",
        evidence=f"At {row.name}, the printed policy costs {row.paid:.0f} dollars a year, and the best {row.TC:.0f}. "
        "Table 5 gives no $t_1$, so we take $t_1 = M$: a later one can only widen the gap.",
        cost=f"Those policies cost {beaten.loss.min():.1%} to {row.loss:.1%} more than the best.",
        loss=Loss(row.TC, row.paid),
        cells=_cells(paper, beaten.index),
        checks=["claim-optimal-II", "claim-lot-credit"],
    )

    dashes = survey(paper).query("case == 1 and stock.isna()")
    between = dashes.query("credit_days < T1 < rate_change_day")
    yield Cause(
        2,
        "Settings called infeasible have their optimum in a case that the paper leaves out",
        Kind.MODEL,
        printed=f"Dashes for {len(dashes)} settings of Case I, for which the text finds no feasible solution. "
        r"Case I needs $T_1 \ge t_1$, and Case II needs $T_1 < M$.",
        found="If a dash means only that the equations have no solution within Case I, every one is right. But the "
        f"buyer does have a best policy: in {len(between)} of them it has $M < T_1 < t_1$, which neither case covers.",
        evidence=f"At {between.index[0]}, stock should last {between.T1.iloc[0]:.1f} days.",
        cost=f"In {len(between)} settings, a buyer of a dear item is given no policy.",
        loss=Loss(between.TC.iloc[0], None),
        cells=_cells(paper, between.index),
        checks=["claim-infeasible"],
    )

    first, last = (report.cell(f"T3-C-r{row}-Ta").printed for row in (1, 10))
    yield Cause(
        3,
        "The conclusion has the effect of backorder cost on the cycle backwards",
        Kind.CLAIM,
        printed="The cycle time increases as backorders get dearer.",
        found="The cycle $T$ shortens. The sentence holds if it is meant of $T_1$, the time with stock.",
        evidence=f"The paper's own Table 3-C has the cycle going from {first} to {last} days as $C_b$ rises.",
        cost="Dearer backorders call for more frequent orders, not rarer ones. The tables have it right.",
        checks=["claim-cycle-Cb"],
        misstates=["claim-cycle-Cb"],
        reading="“cycle time” as the whole cycle, which is how the paper defines it",
    )
    yield Cause(
        4,
        "The approximation for spoilage is safe in the tables, but less so for slow-selling items",
        Kind.NUMERICS,
        printed=r"Terms in $\alpha^2$ are dropped because $\alpha$ is much less than 1.",
        found=r"What must be small is $\alpha T_1^\beta$, with $T_1$ in years. It grows for an item that sells slowly.",
        evidence=f"For an item of our own making, {report.check('claim-series').evidence}.",
        cost="None in the tables. The chapter shows how the errors grow as demand falls.",
        checks=["claim-series"],
        note=Note.EXTENSION,
    )

    rows = survey(paper).query("case == 1 and stock.notna()")
    loss, lots = worst(map(Loss, rows.TC, rows.paid)), report.cells_with(Verdict.EXPLAINED, reason=SOLD_ONLY)
    yield Cause(
        5,
        "The tables use whole days, and leave spoiled units out of the lot",
        Kind.NUMERICS,
        printed="$T_1$ and $T$ solve two first-order conditions, and by eq. (3) the lot $Q$ includes what spoils.",
        found="The tables have $Q = DT$ and $Q_1 = DT_1$, and round to whole days by a rule that is not stated.",
        evidence=f"We inferred both from the tables, and the first gives {len(lots)} lots that the method misses. The "
        "notation's “quantity consumed” may mean sold, but no equation gives such a lot.",
        cost=f"In Tables 1 to 4, the printed days cost at most {loss.share:.2%} more than the best.",
        loss=loss,
        cells=lots,
        checks=["claim-lot"],
    )


def _slips(report: Report) -> Causes:
    cells = report.cells_with(Verdict.EXPLAINED, reason=SHAPE)
    yield Cause(
        6,
        "Two headings in Table 5 name the wrong input",
        Kind.INPUT,
        printed="The middle block of Table 5-A is headed β = 2. The first column of 5-A and 5-B is headed $C_b$.",
        found="The block follows from β = 1.5, like those beside it. The column is $c$, as the captions fix $C_b$.",
        evidence=f"β = 1.5 fits one printed cost, and then {sum(not c.used for c in cells)} cells that β = 2 misses.",
        cost="A reader takes these results for those of other inputs. The slips may be our copy's.",
        cells=cells,
    )

    cells = report.cells_with(Verdict.MISPRINT)
    yield Cause(
        7,
        "Some cells contradict others, and eq. (4) has a stray subscript",
        Kind.MISPRINT,
        printed=f"{len(cells)} cells disagree with a repeat of their row, with the quantity beside them, or with the "
        "cost of a dearer setting. Our copy of eq. (4) has $t_1$ in its last power.",
        found="The computed value removes each disagreement. The power is of $t$, as when the paper integrates it.",
        evidence=f"{sum(cell.table in CUT_SHORT for cell in cells)} of them lie where our copy is most damaged.",
        cost="A few cells are wrong, perhaps only in our copy. The later equations are not affected.",
        cells=cells,
        checks=["eq-4"],
    )

    cells = report.cells_with(Verdict.UNREADABLE)
    yield Cause(
        11,
        "Our copy has lost some rows and cells",
        Kind.MISPRINT,
        printed=f"Our copy lacks the last three rows of Tables {', '.join(CUT_SHORT)}, and {len(cells)} more cells.",
        found="We fill in no result and no dash. Captions are displaced, so we match them by order and by the text.",
        evidence="Only a row's inputs, where they are garbled, are taken from the pattern of the tables.",
        cost="None to the paper. These cells get no verdict against it.",
        cells=cells,
        note=Note.OUR_COPY,
    )


def _unexplained(paper: Paper, report: Report) -> Causes:
    unexplained = {cell.id: cell for cell in report.cells_with(Verdict.UNEXPLAINED)}
    off = policies(paper).query("off > 0")
    near, far = off[off.nearest], off[~off.nearest]
    yield Cause(
        8,
        "Some printed policies lie a few days from where the equations put them",
        Kind.OPEN,
        printed=f"In {len(far)} settings, $T_1$ or $T$ is up to {far.off.max():.0f} days from the tables' rule, "
        "and is not the rounded solution of the equations either.",
        found="The lots beside them agree with the printed days, so a slip of typing does not explain them.",
        evidence="None of the other rules for whole days that we tried gives them and the rest of the tables too.",
        cost="Next to none, as cost is flat near its minimum.",
        cells=[cell for cell in _cells(paper, far.index) if cell.id in unexplained],
    )
    yield Cause(
        10,
        "A few policies are the rounded solution of the equations, and miss only the rule that we inferred",
        Kind.OPEN,
        printed=f"In {len(near)} settings, $T_1$ and $T$ are the solution of the paper's equations, each rounded.",
        found="They are right. Our rule takes $T$ from the rounded $T_1$, which gives another day here.",
        evidence="One rule serves every table, so we do not change it for these.",
        cost="None.",
        cells=[cell for cell in _cells(paper, near.index) if cell.id in unexplained],
        note=Note.OUR_ACCOUNT,
    )
    theirs = {cell.id for cell in _cells(paper, off.index)}
    rest = [cell for id, cell in unexplained.items() if id not in theirs]
    yield Cause(
        9,
        "A printed cost does not follow from the policy beside it",
        Kind.OPEN,
        printed=" and ".join(f"{cell.printed} in Table {cell.table}" for cell in rest) + ".",
        found=f"The equations give {', '.join(dict.fromkeys(like(c.printed, c.computed, 2) for c in rest))}.",
        evidence="The days and quantities beside it follow, and no other cell contradicts it.",
        cost="None that matters: the policy itself is right.",
        cells=rest,
        note=Note.LAST_DIGIT,
    )


def findings(paper: Paper, report: Report) -> Causes:
    yield from (*_method(paper, report), *_slips(report), *_unexplained(paper, report))
