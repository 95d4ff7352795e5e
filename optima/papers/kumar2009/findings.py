"""What the check of this paper found."""

import math

from optima.checking.kit import Cause, Causes, Kind, Note, Paper, Report, Verdict
from optima.papers.kumar2009.cells import cross_checks
from optima.papers.kumar2009.checks import branch_delays
from optima.papers.kumar2009.published import duration, network, steady_state


def findings(paper: Paper, report: Report) -> Causes:
    row, delays = paper.table("5").row(7), branch_delays(paper)
    printed, wait = row.numbers, steady_state(network(row["W2"]))["W2"]
    yield Cause(
        1,
        "The delays printed for the two queues after the router are about half of what a packet waits",
        Kind.MODEL,
        printed=f"An average delay in each queue, not defined further. It is {printed['W2']} in queue 2 for the base "
        "case, the inputs around which the tables vary.",
        found=f"In the usual sense, the mean wait of a packet that joins queue 2, it is {wait:.3f}. If that queue's "
        f"total wait is divided by all the network's packets, it is {wait / 2:.3f}, and the tables fit that reading.",
        evidence=f"Of {len(delays)} such delays, {report.counts[Verdict.EXPLAINED]} fit only the second reading. By "
        "Little's law, length over delay is the rate of the packets counted, and here it is that of the whole network.",
        cost="Someone who takes these delays for waits expects about half of the true wait. The trends are the same.",
        cells=delays,
        checks=["claim-delay"],
        misstates=["T5-r7-W2", "T5-r7-W3"],
        reading="“delay” in its usual sense, the wait of a packet that joins the queue",
    )

    cells = [cell for cell in paper.cells if math.isinf(steady_state(network(cell))[cell.column])]
    yield Cause(
        2,
        "Overloaded queues are given finite averages",
        Kind.MODEL,
        printed=f"{len(cells)} delays and lengths of queues whose load is 1 or more. The paper does not flag them.",
        found="Such a queue has no steady state, and the paper claims none. We test the values as one finite run's.",
        evidence=f"In row 1 of Table 1 the router cannot keep up, so its delay of {cells[0].text} grows with the run.",
        cost=f"{len(cells)} printed delays and lengths depend on how long the simulation ran, which is not stated.",
        cells=cells,
        checks=["claim-steady"],
    )

    broken = [cell for cell, law in cross_checks(paper) if not law.accepts(cell.text)]
    busy, delays = ([cell for cell in broken if cell.column[0] == letter] for letter in "UW")
    yield Cause(
        3,
        "Some server utilisations contradict the rest of their rows",
        Kind.MISPRINT,
        printed=" and ".join(f"{cell.text} in row {cell.row} of Table {cell.table}" for cell in busy) + ".",
        found=f"The exact values are {' and '.join(f'{steady_state(network(c))[c.column]:.3f}' for c in busy)}.",
        evidence="Queues 2 and 3 must serve what the router sends. These rows miss that by more than any run of ours.",
        cost="Small: the neighbouring rows show the right size. The slips may be our copy's.",
        cells=busy,
    )
    yield Cause(
        4,
        "Some delays do not fit the queue lengths beside them",
        Kind.MISPRINT,
        printed=f"{len(delays)} pairs of a delay $W$ and a length $L$ whose ratio is out of line with their row.",
        found="With delay averaged as in the tables, Little's law makes $W/L$ nearly the same for all three queues.",
        evidence="No run of ours is as far out. In most pairs we cannot tell which cell is wrong, and mark the delay.",
        cost=f"Small: {len(delays)} pairs of cells disagree. The slips may be our copy's.",
        cells=[paper.table(c.table).cell(c.row, letter + c.column[1]) for letter in "WL" for c in delays],
        checks=["claim-one-run"],
    )
    yield Cause(
        5,
        "The simulation results have no stated run length or margin of error",
        Kind.INPUT,
        printed="One value for each cell, to three decimals.",
        found=f"Runs of about {duration(paper):,.0f} time units fit the tables.",
        evidence="Two delays of an overloaded router in Table 1 give that length. We assume that all ran as long.",
        cost="The three decimals overstate the precision: another run would often change a delay's second digit.",
        cells=[cell for cell in report.cells if cell.used and cell.column == "W1"],
    )
    yield Cause(
        6,
        "Routing in bursts lengthens the queues, but does not raise utilisation",
        Kind.CLAIM,
        printed="The measures of queues 2 and 3 rise with $p_1$ and $p_2$. Other sentences count utilisation as one.",
        found="If only delay and length are meant, the claim is right. If utilisation is meant too, it is not.",
        evidence="While $p_1 = p_2 < 1$ each queue gets half of the packets, so the exact utilisations do not move.",
        cost="Someone who watched utilisation for signs of correlated traffic would see none.",
        checks=["claim-routing-utilisation"],
    )
    yield Cause(
        7,
        "The network can be solved exactly, without simulation",
        Kind.CLAIM,
        printed="The network is called non-Markovian, and is studied by simulation alone.",
        found="The name is fair in that the three queue lengths alone are not a Markov chain. With the router's last "
        "choice added they are one, and each queue's averages have a closed form.",
        evidence=f"Solved {report.check('claim-non-markovian').evidence}.",
        cost="The tables carry simulation noise, where the root of a quadratic gives exact values.",
        checks=["claim-non-markovian"],
        note=Note.EXTENSION,
    )
