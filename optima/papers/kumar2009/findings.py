"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Printed, Report, spoken
from optima.papers.kumar2009.cells import cross_checks
from optima.papers.kumar2009.published import branch_delays, duration


def _listed(cells: list[Printed]) -> str:
    return spoken([f"{cell.text} in row {cell.row} of Table {cell.table}" for cell in cells])


def findings(paper: Paper, report: Report) -> Causes:
    base, delays = report.cell("T5-r7-W2"), branch_delays(paper)
    yield Cause(
        1,
        "The delays printed for the two queues after the router are about half of what a packet waits there",
        Kind.MODEL,
        printed="It prints an average delay for each queue, and does not define the term. For queue 2 it is "
        f"{base.printed} at the inputs around which the tables vary.",
        found=f"A packet that joins queue 2 waits {base.corrected:.3f} on average. The tables fit another average, "
        "which also counts a wait of zero for every packet that went to the other queue.",
        evidence="By Little's law, a queue's length divided by its delay is the rate of the packets that were counted. "
        f"In the paper's own rows that is the rate of all the packets, and {report.check('claim-delay').evidence}.",
        cost="Someone who takes these delays for waits expects about half of the true wait. The trends are the same.",
        cells=delays,
        checks=["claim-delay"],
        misstates=["T5-r7-W2", "T5-r7-W3"],
        reading="“delay” in its usual sense, the wait of a packet that joins the queue",
    )

    cells = [cell for cell in report.cells if cell.corrected == "∞"]
    yield Cause(
        2,
        "Some rows have an overloaded queue, whose averages depend on the length of the run",
        Kind.MODEL,
        printed=f"It prints {len(cells)} delays and lengths for queues with a load of 1 or more, which cannot keep up.",
        found="Such a queue has no steady state. The paper claims none, so we test the values as those of one run.",
        evidence=f"In Table 1 an overloaded router has a delay of {cells[0].printed}, which grows with the run.",
        cost="A longer run would give larger values, so these cannot be used as long-run averages.",
        cells=cells,
        checks=["claim-steady"],
        note=Note.EXTENSION,
    )

    broken = [cell for cell, law in cross_checks(paper) if not law.accepts(cell.text)]
    busy, unfit = ([cell for cell in broken if cell.column[0] == letter] for letter in "UW")
    yield Cause(
        3,
        "A few server utilisations contradict the rest of their rows",
        Kind.MISPRINT,
        printed=f"It prints {_listed(busy)}.",
        found=f"The exact values are {spoken([f'{report.cell(cell.id).corrected:.3f}' for cell in busy])}.",
        evidence="Queues 2 and 3 must serve what the router sends. These rows miss that by more than any run of ours.",
        cost="Little is lost, as the neighbouring rows show the right size. The slips may be our copy's.",
        cells=busy,
    )
    yield Cause(
        4,
        "A few delays contradict the queue lengths printed beside them",
        Kind.MISPRINT,
        printed=f"It prints {_listed(unfit)}.",
        found="In the paper's other rows, delay divided by length is nearly the same for all three queues, as Little's "
        "law requires of its way of averaging. In each of these rows, one queue is out of line.",
        evidence=f"Table 5 prints the same run as that row of Table 2, with a delay of "
        f"{paper.table('5').cell(7, 'W1').text}. In Table 4 the slip may be in either number, and we mark the delay.",
        cost="Little is lost, as the neighbouring rows show the right size. The slips may be our copy's.",
        cells=unfit,
        checks=["claim-one-run"],
    )
    yield Cause(
        5,
        "The simulation results have no stated run length or margin of error",
        Kind.INPUT,
        printed="It gives each result to three decimals, and does not say how long or how often the simulation ran.",
        found=f"The tables fit one run of about {duration(paper):,.0f} time units for each row.",
        evidence="Two delays of an overloaded router in Table 1 give that length. We assume that all ran as long.",
        cost="The three decimals overstate the precision: another run would often change a delay's second digit.",
    )
    yield Cause(
        6,
        "Routing in bursts lengthens the queues, but does not raise utilisation",
        Kind.CLAIM,
        printed="It says that the measures of queues 2 and 3 rise as the router repeats its choice more often. That "
        "sentence does not name the measures, but others count utilisation among them.",
        found="The claim is right for delay and length, which we take it to mean. It does not extend to utilisation.",
        evidence="While the router is equally likely to stay with either queue, and sometimes switches, each gets half "
        "of the packets. So the exact utilisations do not move.",
        cost="Someone who watched utilisation for signs of correlated traffic would see none.",
        checks=["claim-routing-utilisation"],
        note=Note.WORDING,
    )
    yield Cause(
        7,
        "The network can be solved exactly, without simulation",
        Kind.CLAIM,
        printed="It calls the network non-Markovian, and studies it by simulation alone.",
        found="The name is fair in that the three queue lengths alone are not a Markov chain. With the router's last "
        "choice added they are one, and each queue's averages have a closed form.",
        evidence=f"Solved {report.check('claim-non-markovian').evidence}.",
        cost="The tables carry simulation noise, where the root of a quadratic gives exact values.",
        checks=["claim-non-markovian"],
        note=Note.EXTENSION,
    )
