"""What the check of this paper found."""

from optima.checking.kit import FOLLOWS, Cause, Causes, Kind, Note, Paper, Report, Verdict, like
from optima.papers.kannan2009.published import panels, type_rates


def findings(paper: Paper, report: Report) -> Causes:
    cell = report.cell("T5-r5-blocked")
    ratios = [float(c.computed or 0) / float(c.corrected or 0) for c in report.cells if c.column == "blocked"]
    yield Cause(
        1,
        "The equations make good parts wait for the rework machine, though the abstract seems to let them leave",
        Kind.MODEL,
        printed=rf"A blocked time of {cell.printed} for $\lambda_1 = 2$, $\lambda_2 = 4$ and $t = 5$, from equations "
        "that hold every finished part on Machine I until the rework in hand ends.",
        found=f"If good parts leave at once, as we read the abstract, it is {like(cell.printed, cell.corrected)}. If "
        f"every part must wait, the equations are exact and {like(cell.printed, cell.computed)} is right.",
        evidence="The abstract sends good parts out of the system, and inspection takes no time. But the "
        "introduction's definition of blocking can cover every part, and it describes lines whose parts move together.",
        cost=f"If good parts leave, the equations give {min(ratios):.1f} to {max(ratios):.1f} times the true blocked "
        "time. If every part waits, there is no error.",
        checks=["claim-line"],
        misstates=[cell.id],
        reading="the abstract as letting good parts leave at once",
    )

    drifted = report.cells_with(Verdict.ROUNDING)
    error = max(abs(float(cell.computed or 0) - float(cell.printed)) for cell in drifted)
    yield Cause(
        2,
        "The tables drift from their own equations as the horizon grows",
        Kind.NUMERICS,
        printed="Durations to three decimals, with no step size. A machine's two durations should add up to $t$.",
        found=f"Solved exactly, they do. In the tables, {report.check('claim-states').evidence}.",
        evidence=f"One row of Table 5 points to the trapezoid rule with {panels(paper)} panels. That rule then gives "
        f"{sum(not (c.used or c.repeats) for c in drifted)} other distinct cells that the exact solution does not.",
        cost=f"Durations are off by up to {error:.3f}, and with as few panels the error grows fast with $t$.",
        cells=drifted,
        checks=["claim-states"],
    )

    wrong = [cell for cell in report.cells if cell.verdict not in FOLLOWS]
    yield Cause(
        3,
        "A few cells contradict their own rows",
        Kind.MISPRINT,
        printed=f"{len(wrong)} cells do not add up with the rest of their rows. Some may be slips of our copy.",
        found="With the values that the trapezoid rule gives, the rows add up.",
        evidence="A machine's two durations must add up to $t$, and the two types of rework to the busy time.",
        cost=f"{len(wrong)} of the {len(report.cells)} cells are wrong. The rest of each row shows the right value.",
        cells=wrong,
    )

    cells = [cell for cell in report.cells if cell.column.startswith("type")]
    follow = [cell.verdict in FOLLOWS for cell in cells if not cell.used]
    wording = r"$\lambda_3 = {:g}$ and $\lambda_4 = {:g}$ in Table {}"
    yield Cause(
        4,
        "The rates of the two types of rework are missing from our copy",
        Kind.INPUT,
        printed=r"In our copy, Tables 7 and 8 leave $\lambda_3$ blank and do not mention $\lambda_4$.",
        found=f"The cells imply {', and '.join(wording.format(*type_rates(paper, label), label) for label in '78')}.",
        evidence=f"They give {sum(follow)} of the {len(follow)} durations of one type that were not used to find them.",
        cost="With equal rates the tables only split the busy time in fixed shares, and show no types that differ.",
        cells=[cell for cell in cells if cell.used],
        note=Note.OUR_COPY,
    )
    yield Cause(
        5,
        "Eq. (23), for many types of rework, has a wrong index in our copy",
        Kind.MISPRINT,
        printed="The sum over the types $i$ has state $2(k)$ in every term, and the index of $p$ in it is garbled.",
        found="The sum needs state $2(i)$, as in eq. (22). So repaired, the equation holds.",
        evidence="Eq. (15), the same equation written out for two types, has the right states.",
        cost="None in the tables.",
        checks=["eq-23"],
        note=Note.OUR_COPY,
    )
