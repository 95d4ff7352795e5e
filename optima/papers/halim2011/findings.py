"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Report, Verdict, loss_of, solution
from optima.papers.halim2011.cells import label, model_i_suspects
from optima.papers.halim2011.published import MODEL_I


def findings(paper: Paper, report: Report) -> Causes:
    row, best = paper.table("1").row(1), solution(MODEL_I)
    loss, table_2 = loss_of(MODEL_I, row.numbers), [cell.verdict for cell in report.cells if cell.table == "2"]
    yield Cause(
        1,
        "Model I and Table 2 follow from a vertex that differs from the stated one",
        Kind.INPUT,
        printed=f"Model I has a run time of {row['t1'].text} and a cost of {row['W'].text}.",
        found=f"Its equations and inputs give {best['t1']:.4f} and {best['W']:.3f}.",
        evidence=f"Both follow with {' or '.join(map(label, model_i_suspects(paper)))}, as do "
        f"{table_2.count(Verdict.EXPLAINED)} of the {len(table_2)} cells of Table 2, under a rounding rule and a "
        "reading of its β rows that we chose. This is an account, not a record.",
        cost=f"The printed run time costs {loss.share:.4%} more than the best.",
        loss=loss,
        cells=report.cells_with(Verdict.EXPLAINED, Verdict.UNEXPLAINED),
        misstates=["T1-r1-t1", "T1-r1-W"],
    )

    wide, exact = (MODEL_I.cut_at(0, by, run_time=best["t1"]) for by in ("function-principle", "extension"))
    yield Cause(
        2,
        "The function principle overstates how uncertain the cost is",
        Kind.MODEL,
        printed="Eqs (12) and (14) apply fuzzy arithmetic to the three terms of eq. (8), one by one. They do so "
        "correctly, and the paper reports only the graded mean, not the spread.",
        found=f"That arithmetic puts Model I's cost between {wide[0]:.1f} and {wide[1]:.1f}. "
        f"Inputs within their ranges give only {exact[0]:.1f} to {exact[1]:.1f}.",
        evidence="It lets one input be high in one term and low in another, which the extension principle does not.",
        cost="The excess on the two sides nearly cancels in the graded mean, so the run time barely moves.",
        loss=Loss(MODEL_I.solve(method="extension").cost, MODEL_I.objective_at("extension", run_time=best["t1"])),
        note=Note.EXTENSION,
    )
    yield Cause(
        3,
        "At its best run time, a slower machine makes more defective items, not fewer",
        Kind.CLAIM,
        printed=r"Cost falls as $\beta$ rises, since a slower machine makes less and saves on holding and defects.",
        found="The least cost does fall, through holding and set-ups, and the machine does make less for each hour "
        "that it runs. But the best runs get longer, and more of each is out of control.",
        evidence=f"In Model I, {report.check('claim-defects-beta').evidence}. If one run of unchanged length is meant, "
        "the paper is right; but such runs come more often, and the yearly cost stays the same.",
        cost="None to the policy. But slowing the machine does not cut the yearly scrap.",
        checks=["claim-output-beta", "claim-defects-beta"],
    )
    yield Cause(
        4,
        "The density of the time to a shift does not integrate to one",
        Kind.MODEL,
        printed=r"Assumption 4 gives the density $\lambda e^{-\lambda t}$ up to $t_1$, and zero beyond.",
        found=rf"Its mass is $1 - e^{{-\lambda t_1}}$: {report.check('claim-density').evidence}.",
        evidence="The rest is the chance of a run with no shift. Such a run spoils nothing, so eq. (4) is right.",
        cost="None: it is a slip of notation, and no number depends on it.",
        checks=["claim-density"],
    )
    yield Cause(
        5,
        "Our copy garbles parts of eq. (5), eq. (13) and the cost before eq. (10)",
        Kind.MISPRINT,
        printed="Eq. (5) has its last factor, $t$, as an exponent. The other two repeat some terms.",
        found="Eq. (2) gives the factor, and eqs (12) and (10) give the terms.",
        evidence="Our copy is machine-read, so these are probably its own faults.",
        cost="None.",
        note=Note.OUR_COPY,
    )
