"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Report, Verdict, loss_of
from optima.papers.halim2011.cells import label, model_i_suspects
from optima.papers.halim2011.published import ARITHMETIC, MODEL_I, optimum


def findings(paper: Paper, report: Report) -> Causes:
    row, best = paper.table("1").row(1), optimum(MODEL_I)
    loss = loss_of(MODEL_I, row.numbers, method=ARITHMETIC)
    table_2 = [cell.verdict for cell in report.cells if cell.table == "2"]
    yield Cause(
        1,
        "Model I's results fit an input that is slightly different from the stated one",
        Kind.INPUT,
        printed=f"Table 1 gives the first fuzzy model, Model I, a best run time of {row['t1'].text} and a cost of "
        f"{row['W'].text}. Table 2 gives percentage changes from those two values.",
        found=f"The paper's equations and stated inputs give {best['t1']:.4f} and {best['W']:.3f}. The printed values "
        f"come out with {' or '.join(map(label, model_i_suspects(paper)))}, where β₂ is one of the four numbers that "
        "describe the fuzzy ratio of demand to production.",
        evidence=f"We found that value from Table 1 alone. It then gives {table_2.count(Verdict.EXPLAINED)} of the "
        f"{len(table_2)} numbers in Table 2 to the last digit, with a rule for rounding and a treatment of the rows "
        "for β that we chose. This shows what fits the numbers, and not what the authors did.",
        cost=f"Almost nothing. A planner who uses the printed run time pays {loss.share:.4%} more than the least cost.",
        loss=loss,
        cells=report.cells_with(Verdict.EXPLAINED, Verdict.UNEXPLAINED),
        misstates=["T1-r1-t1", "T1-r1-W"],
    )

    wide, exact = (MODEL_I.cut_at(0, method=by, run_time=best["t1"]) for by in (ARITHMETIC, "extension"))
    yield Cause(
        2,
        "The paper's fuzzy arithmetic gives a wider range of costs than its inputs can produce",
        Kind.MODEL,
        printed="Eqs (12) and (14) apply the function principle, a standard fuzzy arithmetic, to the three terms of "
        "the cost. They do so correctly, and the paper reports only the mean of the fuzzy cost, not its range.",
        found=f"That arithmetic puts Model I's cost between {wide[0]:.1f} and {wide[1]:.1f}. "
        f"Inputs within their ranges give only {exact[0]:.1f} to {exact[1]:.1f}.",
        evidence="The function principle lets one input be high in one term and low in another. The exact method, "
        "the extension principle, gives it the same value in every term.",
        cost="The excess on the two sides nearly cancels in the mean, so the best run time barely moves.",
        loss=Loss(MODEL_I.solve(method="extension").cost, MODEL_I.objective_at("extension", run_time=best["t1"])),
        note=Note.EXTENSION,
    )
    yield Cause(
        3,
        "A slower machine does cost less, but not because it makes fewer defective items",
        Kind.CLAIM,
        printed="Section 5.1 explains why the least cost falls when the machine is slower: it makes less, and so saves "
        "on holding stock and on defective items.",
        found="The least cost does fall, through holding and set-ups. But the best runs get longer, so the machine is "
        "out of control for more of each, and the yearly cost of defective items rises.",
        evidence=f"In Model I, {report.check('claim-defects-beta').evidence}. A slower machine does make less in each "
        "hour that it runs, and fewer defective items in a run of unchanged length. But such runs come more often, so "
        "the yearly cost of defective items would then stay the same.",
        cost="No printed number depends on this remark. But slowing the machine does not cut the yearly scrap.",
        checks=["claim-output-beta", "claim-defects-beta"],
    )
    yield Cause(
        4,
        "The density of the time to a shift is written only as far as the end of a run",
        Kind.MISPRINT,
        printed=r"Assumption 4 says that the time until the machine shifts out of control is exponential. It writes "
        r"the density as $\lambda e^{-\lambda t}$ up to the end of the run, $t_1$, and as zero beyond.",
        found=f"Taken literally, that is not a whole density: {report.check('claim-density').evidence}.",
        evidence="The rest is the chance of a run with no shift. Such a run spoils nothing, so the whole exponential "
        "density gives the same eq. (4).",
        cost="None. The meaning is clear, and no number depends on it.",
        checks=["claim-density"],
        note=Note.WORDING,
    )
    yield Cause(
        5,
        "Three formulas are garbled in our copy of the paper",
        Kind.MISPRINT,
        printed="In our copy, eq. (5) has its last factor, $t$, as an exponent. Eq. (13) and the cost before "
        "eq. (10) repeat some terms.",
        found="The equations around them show what is meant: eq. (2) gives the factor, and (12) and (10) the terms.",
        evidence="Our copy is machine-read, so these are probably its own faults.",
        cost="None.",
        note=Note.OUR_COPY,
    )
