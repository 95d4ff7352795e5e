"""What the check of this paper found."""

from optima.checking.kit import FOLLOWS, Cause, Causes, Kind, Note, Paper, Report, Verdict
from optima.papers.kannan2009.published import exact, line_of, panels, type_rates


def findings(paper: Paper, report: Report) -> Causes:
    lines = [line_of(paper, cell) for cell in paper.cells if cell.column == "blocked"]
    pairs = [(line, line.replace(blocking="rework")) for line in lines]
    ratios = [exact(wait)["blocked"] / exact(leave)["blocked"] for wait, leave in pairs]
    lost = [1 - wait.long_run().throughput / leave.long_run().throughput for wait, leave in pairs]
    yield Cause(
        1,
        "The equations make good parts wait for the rework machine, and the text does not say so",
        Kind.MODEL,
        printed="Its equations hold every finished part on Machine I until the rework in hand ends. Its assumptions "
        "do not say which parts wait, and its abstract says that good parts are sent out of the system.",
        found="The equations are exact if every part waits, which the text allows. They do not describe a line whose "
        "good parts leave at once, which the text also allows.",
        evidence="The abstract does not say when a good part leaves. The introduction's definition of blocking can "
        "cover every part. It describes lines whose parts move together, and others, without choosing between them.",
        cost="Nothing is lost if every part waits. If good parts leave at once, the equations give "
        f"{min(ratios):.1f} to {max(ratios):.1f} times the true blocked time at the tables' inputs. Blocking is rare "
        f"there, so long-run output worked out from them would be only {min(lost):.1%} to {max(lost):.1%} too low.",
        checks=["claim-line"],
        note=Note.WORDING,
    )

    drifted = report.cells_with(Verdict.ROUNDING)
    error = max(abs(float(cell.computed or 0) - float(cell.printed)) for cell in drifted)
    yield Cause(
        2,
        "The tables drift slightly from their own equations as the period grows longer",
        Kind.NUMERICS,
        printed="It gives durations to three decimals, with no step size. A machine's two durations, such as busy and "
        "blocked, must add up to the length $t$ of the period.",
        found=f"In the exact solution they do. In the tables, {report.check('claim-states').evidence}.",
        evidence=f"One row of Table 5 points to the trapezoid rule with {panels(paper)} steps. That rule then gives "
        f"{sum(not (c.used or c.repeats) for c in drifted)} other distinct values that the exact solution does not.",
        cost=f"The drift is at most {error:.3f} time units. It would grow fast if the same number of steps were used "
        "for longer periods than the paper's.",
        cells=drifted,
        checks=["claim-states"],
    )

    wrong = [cell for cell in report.cells if cell.verdict not in FOLLOWS]
    yield Cause(
        3,
        "A few printed values contradict their own rows",
        Kind.MISPRINT,
        printed=f"It prints {len(wrong)} values that do not add up with their rows. Some may be slips of our copy.",
        found="With the values that the trapezoid rule gives, the rows add up.",
        evidence="A machine's two durations must add up to $t$, and the two types of rework to the busy time.",
        cost="Little is lost, as the rest of each row shows the right value.",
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
        found=f"The values imply {', and '.join(wording.format(*type_rates(paper, label), label) for label in '78')}.",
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
        cost="The tables are not affected.",
        checks=["eq-23"],
        note=Note.OUR_COPY,
    )
