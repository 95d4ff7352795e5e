"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Report, Verdict, like
from optima.models.outsourcing import Outsourcing
from optima.papers.jain2011.cells import inferred, table_3_suspects
from optima.papers.jain2011.checks import CHEAP_CAPACITY
from optima.papers.jain2011.published import roots, solved


def _listed(inputs: dict[str, float]) -> str:
    return ", ".join(f"${Outsourcing.declaration(name).symbol} = {value:g}$" for name, value in inputs.items())


def findings(paper: Paper, report: Report) -> Causes:
    inputs, tested = inferred(paper), [cell.verdict for cell in report.cells if not (cell.used or cell.repeats)]
    changed = "".join(f" Table 3 needs one change, {_listed({s.input: s.value})}." for s in table_3_suspects(paper)[:1])
    yield Cause(
        1,
        "The paper does not state most of the inputs behind its tables",
        Kind.INPUT,
        printed="Apart from the input that each table varies, it states only $a = 100$ and $C_s = 10$ for its tables.",
        found=f"Tables 1 and 2 follow from {_listed(inputs)}.{changed}",
        evidence=f"These inputs reproduce {tested.count(Verdict.REPRODUCED)} of the {len(tested)} distinct numbers "
        "that we did not use to find them. The captions of the paper's figures also use $h = 0.5$ and $c = 4$.",
        cost="No decision is worse for it, but a reader cannot rerun the tables from the paper alone.",
        cells=[cell for cell in report.cells if cell.used],
    )

    model, published = Outsourcing(**inputs | CHEAP_CAPACITY), solved(**inputs | CHEAP_CAPACITY)
    best, capped = model.solve().profit, model.objective_at(price=published["r"])
    yield Cause(
        2,
        "With much cheaper capacity than in the tables, eq. (3) makes more in-house than is sold",
        Kind.OPTIMUM,
        printed="It gives the share of demand to make in-house as $f = D(m - c)/(2z)$, with no upper limit.",
        found="A share cannot exceed 1. The limit matters only when capacity is far cheaper, "
        "or the supplier far dearer, than in the tables.",
        evidence=f"At a capacity cost of our choosing, {_listed(CHEAP_CAPACITY)}, "
        f"the paper's equations give a share of {published['f']:.2f}.",
        cost=f"The tables are not affected. At {_listed(CHEAP_CAPACITY)}, with the share cut back to 1, "
        f"the price from the paper's equations earns {capped:.2f} a year, and the best price earns {best:.2f}.",
        loss=Loss(best, capped, own_inputs=False),
        checks=["claim-feasible"],
        note=Note.EXTENSION,
    )
    yield Cause(
        3,
        "The equation for the price, eq. (6), has several roots, and only one is the optimum",
        Kind.OPTIMUM,
        printed="It finds the price by handing eq. (6) to a root finder, and reports no second-order test.",
        found=f"For the example the equation has {len(roots(**inputs))} roots, "
        "but only the optimum is a plausible price.",
        evidence="When buying is much dearer than making, a local minimum of profit can lie at a plausible price.",
        cost="The tables use the right root. With other inputs, check which root was found.",
        checks=["claim-unique"],
        note=Note.EXTENSION,
    )

    first, *_ = missed = report.cells_with(Verdict.UNEXPLAINED)
    yield Cause(
        4,
        "A few printed values differ from ours in the last digit",
        Kind.NUMERICS,
        printed=f"Row {first.row} of Table {first.table}, for example, prints {first.printed} for ${first.column}$.",
        found=f"The equations give {like(first.printed, first.computed, 2)}, which rounds to "
        f"{like(first.printed, first.computed)}. In all, {len(missed)} values differ in the last digit.",
        evidence="Cutting off digits instead of rounding would give some of them, and a tiny error in the root of "
        "eq. (6) would give the others. Both are guesses.",
        cost="A manufacturer who follows the printed values loses next to nothing.",
        cells=missed,
        note=Note.LAST_DIGIT,
    )
    yield Cause(
        5,
        "The condition under which outsourcing pays is implied by eq. (3), but not spelled out",
        Kind.CLAIM,
        printed="Its introduction says that it specifies the conditions under which outsourcing makes sense.",
        found="Eq. (3) implies such a condition: part of the demand is outsourced exactly when $D(m - c) < 2z$. "
        "The paper does not write it down.",
        evidence="The introduction may mean eq. (3) itself, and the remark on Table 2 that a dearer supplier "
        "means making more in-house. Both are right, though neither says when outsourcing stops.",
        cost="No result is affected. The reader has to derive the condition.",
        note=Note.WORDING,
    )
    yield Cause(
        6,
        "Our copy has a stray sign in eq. (2), and its text and captions swap two figures",
        Kind.MISPRINT,
        printed="The second line of eq. (2) ends in $= zf^2$. The text and the captions disagree on which of "
        "Figures 2 and 3 shows profit.",
        found="The first line of eq. (2) has $-zf^2$, which is right. We number the figures as the captions do.",
        evidence="Our copy is machine-read and has no figures, so either slip may be its own.",
        cost="No result is affected.",
        note=Note.OUR_COPY,
    )
