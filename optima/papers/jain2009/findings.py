"""What the check of this paper found."""

from collections.abc import Iterable

import pandas as pd

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Printed, Report, Verdict, like, spoken
from optima.papers.jain2009 import CUT_SHORT
from optima.papers.jain2009.cells import OWN_DAYS, SHAPE, blocks, survey
from optima.papers.jain2009.published import Setting, by_rule, in_case, stationary, whole


def _cells(paper: Paper, settings: Iterable[Setting]) -> list[Printed]:
    return [cell for setting in settings for block in blocks(paper)[setting] for cell in block.values()]


def policies(paper: Paper) -> pd.DataFrame:
    """Each printed policy that agrees with its own quantities.

    ``off`` is its distance in days from the tables' rule, and ``miss`` from the solution of the paper's equations.
    """
    rows = survey(paper).query("agrees")
    methods, days = {"off": by_rule, "miss": stationary}, rows[["stock", "cycle"]].to_numpy()
    return rows.assign(**{name: (by(rows)[["T1", "T"]] - days).abs().max(axis=1) for name, by in methods.items()})


def findings(paper: Paper, report: Report) -> Causes:
    rows = survey(paper).query("case == 2 and stock.notna()").assign(gap=lambda row: row.paid / row.TC - 1)
    beaten = rows[~in_case(rows, whole(rows.T1))]
    row = beaten.iloc[beaten.gap.argmax()]
    yield Cause(
        1,
        "It is often cheaper to hold stock beyond the credit period than to follow Table 5",
        Kind.OPTIMUM,
        printed="Table 5 gives the best policy whose stock runs out within the credit period (Case II). The paper "
        "claims no more than that, and does not compare its two cases.",
        found=f"The policies do what is claimed. But in {len(beaten)} of the {len(rows)} solved settings the cost has "
        "a second, lower minimum, at which stock outlasts the credit period.",
        evidence=f"At {row.name}, the printed policy costs {row.paid:.0f} dollars a year, and the best {row.TC:.0f}. "
        "Table 5 does not say when the rate of interest rises. We let it rise as soon as the credit ends, since a "
        "later day can only widen the gap.",
        cost=f"A retailer who may choose the case, and follows Table 5 in those settings, pays "
        f"{beaten.gap.min():.1%} to {row.gap:.1%} more than is needed.",
        loss=Loss(row.TC, row.paid),
        checks=["claim-optimal-II", "claim-lot-credit"],
    )

    dashes = survey(paper).query("case == 1 and stock.isna()")
    between = dashes.query("credit_days < T1 < rate_change_day")
    yield Cause(
        2,
        "Where Case I has no solution, the best policy lies in a third case",
        Kind.MODEL,
        printed=f"For {len(dashes)} settings with dear items, the tables have dashes and the text says that no "
        "feasible solution is obtained. These tables are for Case I, in which stock outlasts the low rate of interest.",
        found=f"The dashes are right for Case I. But a best policy still exists. In {len(between)} of the "
        f"{len(dashes)} settings, its stock runs out while the low rate applies, which neither case covers.",
        evidence=f"At {between.index[0]}, stock should last {between.T1.iloc[0]:.1f} days.",
        cost="A retailer of such an item must add the third case to find the best policy.",
        loss=Loss(between.TC.iloc[0], None),
        checks=["claim-infeasible"],
    )
    yield Cause(
        4,
        "The approximation for spoilage is safe in the tables, but less so for slow-selling items",
        Kind.NUMERICS,
        printed=r"The paper drops terms in $\alpha^2$, because the scale of spoiling $\alpha$ is much less than 1.",
        found=r"What must be small is $\alpha T_1^\beta$, where stock lasts $T_1$ years and $\beta$ is the shape of "
        "spoiling. That product grows for an item that sells slowly.",
        evidence=f"For an item of our own making, {report.check('claim-series').evidence}.",
        cost="The tables are not affected. The chapter shows how the errors grow as demand falls.",
        checks=["claim-series"],
    )

    first, last = (report.cell(f"T3-C-r{row}-Ta").printed for row in (1, 10))
    yield Cause(
        3,
        "The conclusion says that dearer backorders lengthen the cycle, but they shorten it",
        Kind.CLAIM,
        printed="The concluding section says that the cycle time increases with the cost of backorders.",
        found=f"The cycle shortens, from {first} to {last} days in the paper's own Table 3-C. What lengthens is the "
        "time with stock, so the sentence is true if that was meant.",
        evidence=f"In the exact model, {report.check('claim-cycle-Cb').evidence}.",
        cost="A reader of the conclusion alone would order less often when backorders get dearer, and should order "
        "more often. A reader of the tables is not misled.",
        checks=["claim-cycle-Cb"],
        misstates=["claim-cycle-Cb"],
        reading="“cycle time” as the whole time between orders, which is how the paper defines it",
    )

    rows = policies(paper).query("case == 1").assign(spoiled=lambda row: row.Q - row.demand * row["T"] / 365)
    short = rows[whole(rows.Q) > whole(rows.Q - rows.spoiled)]
    lots = (report.cell(cell.id) for cell in _cells(paper, short.index) if cell.column[:-1] == "Q")
    yield Cause(
        5,
        "The printed lots leave out the units that spoil",
        Kind.MODEL,
        printed="By the notation and the tables, a lot is what is sold from stock plus the backorders, which is the "
        "demand of one cycle. By eq. (3), it also holds the units that will spoil.",
        found="Eq. (3) is the right one, as those units must be bought too. The cost does include them.",
        evidence=f"Eq. (3) gives a larger whole lot in {len(short)} of the {len(rows)} settings of Case I.",
        cost=f"At most {rows.spoiled.max():.1f} units spoil in a cycle, so a printed lot runs out only a little early.",
        cells=[lot for lot in lots if lot.printed.isdigit() and int(lot.printed) < whole(lot.corrected)],
        checks=["claim-lot"],
    )

    cells = report.cells_with(Verdict.EXPLAINED, reason=SHAPE)
    yield Cause(
        6,
        "Two headings in Table 5 name the wrong input",
        Kind.INPUT,
        printed="The middle block of Table 5-A is headed β = 2. The first column of 5-A and 5-B is headed $C_b$, the "
        "cost of backorders.",
        found="The block follows from β = 1.5, like those beside it. The column must be the unit cost $c$, since the "
        "captions fix $C_b$.",
        evidence=f"β = 1.5 fits one printed cost, and then {sum(not c.used for c in cells)} values that β = 2 misses.",
        cost="A reader takes these results for those of other inputs. The slips may be our copy's.",
    )
    # Apart from its heading, so that the corrected tables do not strike out values that are right.
    yield Cause(
        12,
        "The values in the middle block of Table 5-A are right for β = 1.5, though its heading says 2",
        Kind.INPUT,
        printed=f"Of the values in this block, {len(cells)} do not follow from the β = 2 of its heading.",
        found="They follow from β = 1.5, so only the heading needs to change.",
        evidence="Tables 1 and 3, which also vary α, keep β = 1.5 in all three blocks.",
        cost="There is none, once the heading is mended.",
        cells=cells,
        note=Note.WORDING,
        part_of=6,
    )

    cells = report.cells_with(Verdict.MISPRINT)
    copied = [
        c.printed for c in cells if c.table == "5-B" and paper.table("5-A").cell(c.row, c.column).text == c.printed
    ]
    yield Cause(
        7,
        "A few values contradict others, and our copy of eq. (4) has a stray subscript",
        Kind.MISPRINT,
        printed=f"In {len(cells)} places, a value disagrees with a repeat of its row, with the quantity beside it, or "
        "with the cost of a dearer setting. Our copy of eq. (4) has $t_1$ in its last power.",
        found=f"The computed value removes each disagreement. In Table 5-B, {spoken(copied)} repeat the same places "
        "of Table 5-A. The power should be of $t$, as it is when the paper integrates eq. (4).",
        evidence=f"Of these values, {sum(c.table in CUT_SHORT for c in cells)} lie where our copy is most damaged.",
        cost="A few values are wrong, perhaps only in our copy. The later equations are not affected.",
        cells=cells,
        checks=["eq-4"],
    )

    cells = report.cells_with(Verdict.UNREADABLE)
    yield Cause(
        11,
        "Our copy has lost some rows and values",
        Kind.MISPRINT,
        printed=f"Our copy lacks the last three rows of Tables {spoken(CUT_SHORT)}, and {len(cells)} more values.",
        found="We fill in no result and no dash. Captions are displaced, so we match them by order and by the text.",
        evidence="Only a row's inputs, where they are garbled, are taken from the pattern of the tables.",
        cost="These values get no verdict against the paper.",
        cells=cells,
        note=Note.OUR_COPY,
    )

    missed = {
        c.id: c
        for c in (*report.cells_with(Verdict.UNEXPLAINED), *report.cells_with(Verdict.EXPLAINED, reason=OWN_DAYS))
    }
    off = policies(paper).query("off > 0")
    near, far = off.query("miss <= 0.5"), off.query("miss > 0.5")
    yield Cause(
        8,
        "We cannot reproduce a few printed policies, although they lie close to the solution of the equations",
        Kind.OPEN,
        printed=f"In {len(far)} settings, the printed days are not the solution of the paper's equations under "
        "either way of rounding that its other rows show.",
        found=f"The typical miss is {far.miss.median():.1f} days, and the largest is {far.miss.max():.1f}. The lots "
        "and costs beside them follow from the printed days, so these are no slips of typing.",
        evidence="None of the other rules for whole days that we tried gives them and the rest of the tables too.",
        cost=f"These policies cost at most {(far.paid / far.least - 1).max():.2%} more than the best of their case.",
        cells=[cell for cell in _cells(paper, far.index) if cell.id in missed],
    )
    yield Cause(
        10,
        "A few other policies are the solution of the equations, rounded in another way than the rest",
        Kind.OPEN,
        printed=f"In {len(near)} settings, the time with stock and the cycle are each rounded on their own.",
        found="These days are right. Most rows take the cycle from the rounded time with stock, which here would "
        "give another day, and so another lot.",
        evidence="We declare one rule of rounding for all the tables, and do not change it for these rows.",
        cost="There is none.",
        cells=[cell for cell in _cells(paper, near.index) if cell.id in missed],
        part_of=8,
    )
    theirs = {cell.id for cell in _cells(paper, off.index)}
    rest = [cell for id, cell in missed.items() if id not in theirs]
    yield Cause(
        9,
        "One printed cost is slightly below the cost of the policy beside it",
        Kind.OPEN,
        printed=f"For one setting, the cost is {spoken([f'{c.printed} in Table {c.table}' for c in rest])}.",
        found=f"The equations give {', '.join(dict.fromkeys(like(c.printed, c.computed, 2) for c in rest))}.",
        evidence="The days and quantities beside it follow, and no other value contradicts it.",
        cost="There is none that matters, as the policy itself is right.",
        cells=rest,
        note=Note.LAST_DIGIT,
    )
