# %% [markdown]
# # Queues with correlated routing

# %% tags=["remove-input"]
import numpy as np

from optima.display import (
    COLOURS,
    Chapter,
    axes,
    diagram,
    figure,
    maths,
    notation,
    say,
    table,
)
from optima.display.markup import aside
from optima.papers.kumar2009 import COLUMNS, HEADINGS
from optima.papers.kumar2009.cells import OVER_ALL_PACKETS, widest_gaps
from optima.papers.kumar2009.method import (
    Spread,
    flow_gap,
    little_gap,
    random_row,
    spreads,
)
from optima.papers.kumar2009.published import (
    RUNS,
    calm_rows,
    duration,
    network,
    runs,
    steady_state,
)

chapter = Chapter("kumar2009")
paper, report = chapter.paper, chapter.report
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
failing = [c.id for c in report.checks if c.origin == "paper" and not c.holds]
assert failing == ["kumar2009-claim-routing-utilisation"]
say(f"""
**The paper simulates a router that feeds two queues. Its queue lengths and utilisations agree with that network, bar a few slips,
but the delays that it prints for the two queues are about half of what a packet waits there.**
The trends that it reports in delay and length hold wherever the network has a steady state.
Of its {chapter.count()} values, {chapter.count("reproduced", "consistent")} could come from a run of the stated network, and {chapter.count("explained")} more
do once delay is averaged in an unusual way. Each seems to come from one short random run, so agreement in one cell is weak evidence.
Taken together, queues 2 and 3 are [a little short](#can-this-check-fail), which runs that share a seed could explain.
The steady-state averages need no simulation: a quadratic gives them exactly.
""")

# %% tags=["remove-input"]
ax = axes(height=3)
cells = [cell for cell in paper.table("3").cells if cell.column == "W2"]
services = [cell.key("s2") for cell in cells]
waits = [steady_state(network(cell))["W2"] for cell in cells]
diluted = [steady_state(network(cell), over_all_packets=True)["W2"] for cell in cells]
ax.plot(services, waits, label="a packet's mean wait")
ax.plot(
    services, diluted, "--", color=COLOURS["guide"], label="total wait ÷ all packets"
)
ax.plot(
    services,
    [float(cell.text) for cell in cells],
    "o",
    color=COLOURS["printed"],
    label="printed",
)
ax.set(xlabel="mean service time in queue 2", ylabel="delay in queue 2 (time)", ylim=0)
ax.legend()
chapter.major(
    1,
    figure(
        ax,
        "The delays of Table 3 follow the lower curve, which counts a wait of zero for each packet that went the other way. Each is from a random run, so they scatter about it.",
        "The printed delays lie along a curve at half the height of the exact wait.",
    ),
)

# %% tags=["remove-input"]
chapter.verdicts()

# %% [markdown]
# ## The problem
#
# This is an open *queueing network*. Packets reach a router at random and wait their turn. The router (queue 1) sends each one on to
# queue 2 or queue 3, where it waits again. The router's choice depends on its last one, so packets can go the same way in bursts.
# Arrivals are Poisson, service times are exponential, and every queue is first come, first served (FCFS), with unlimited room.
#
# Nothing is optimised. The paper asks how long packets wait before service (*delay*), how many wait (*length*), and for what share of the
# time each server is busy (*utilisation*). A queue's *load* is its arrival rate times its mean service time. Below a load of 1 its
# averages settle to a *steady state*.

# %% tags=["remove-input"]
panels = axes(1, 2, height=2.4)
router = "Queue 1\n(router)"
diagram(
    {"Packets": (0, 0.5), router: (1, 0.5), "Queue 2": (2, 1), "Queue 3": (2, 0)},
    [("Packets", router, ""), (router, "Queue 2", ""), (router, "Queue 3", "")],
    on=panels[0],
)
to_2, to_3 = "Sent to queue 2 (again: $p_1$)", "Sent to queue 3 (again: $p_2$)"
diagram(
    {to_2: (0, 1), to_3: (0, 0)},
    [(to_2, to_3, "$1-p_1$", 0.7), (to_3, to_2, "$1-p_2$", 0.7)],
    on=panels[1],
)
figure(
    panels,
    "The network (the paper's Figure 1, redrawn without sight of the original), and the router's rule.",
    "Packets reach a router, which feeds queues 2 and 3. The router repeats its last choice or switches.",
)

# %% tags=["remove-input"]
from optima.models import CorrelatedRouting

notation(CorrelatedRouting)

# %% [markdown]
# The example's inputs are those around which all five of the paper's tables vary. We call them the *base case*.
#
# ## Derivation
#
# The paper prints no formula. The exact answer takes three steps.
#
# **The router** is an M/M/1 queue: Poisson arrivals, exponential service, one server. By Burke's theorem, packets leave it as a Poisson
# stream of rate $\lambda$. If it is overloaded it is never idle, and its service rate $\mu_1$ takes the place of $\lambda$ in that stream.
#
# **The gaps.** Take either of the other queues. Let $p$ be the chance that the router stays with it, and $p'$ the chance that it stays
# with the other. Count the packets routed until the next one comes here. That count has the generating function $G$ if the last packet
# came here, and $H$ if it did not. Each packet adds a factor $z$, and either comes here or leaves us at $H$. The queue's share of the
# packets is one over the mean count.

# %%
import sympy as sp

p, p_other, r = sp.symbols("p p' r", nonnegative=True)
z, sigma, G, H = sp.symbols("z sigma G H")

first_step = [
    sp.Eq(G, z * (p + (1 - p) * H)),
    sp.Eq(H, z * (1 - p_other + p_other * H)),
]
gap = sp.factor(sp.solve(first_step, [G, H])[G])
share = sp.factor(1 / gap.diff(z).subs(z, 1))
maths(*first_step, {"G(z)": gap, r"\textsf{share}": share})

# %% [markdown]
# **The root.** The routing starts afresh at each arrival here, so the gaps between arrivals are independent, though not exponential.
# That is a GI/M/1 queue: general independent gaps, exponential service, one server.
# Let $\mu$ be its service rate, and $r$ the router's output rate over $\mu$. The chance $\sigma$ that a packet
# must wait equals the Laplace transform of a gap at $\mu(1-\sigma)$. A gap is a sum of exponential times, one for each packet counted,
# so $\sigma = G\big(r/(r+1-\sigma)\big)$. One root is always 1, and dividing it out leaves a quadratic.

# %%
fixed_point = (gap.subs(z, r / (r + 1 - sigma)) - sigma) / (1 - sigma)
quadratic = sp.Poly(sp.numer(sp.cancel(fixed_point)), sigma).monic()
b, c = -quadratic.nth(1), quadratic.nth(0)
root = (b - sp.sqrt(sp.expand(b**2 - 4 * c))) / 2
maths({"0": r"\sigma^2 - b\sigma + c", "b": b, "c": c})

# %% [markdown]
# The smaller root is the chance that we need. The utilisation is the load, $\rho = r \times \textsf{share}$. The mean wait is
# $W = \sigma/(\mu(1-\sigma))$, and *Little's law*, that length is arrival rate times wait, gives $L = \rho \mu W$.
# These are the package's formulas. And if the router ignores its last choice, so that $p' = 1 - p$, the M/M/1 root $\sigma = pr$ returns.

# %%
from optima.checking.identities import identical
from optima.models import CorrelatedRouting
from optima.models.correlated_routing.exact import derivation

assert identical(share, derivation().share) and identical(root, derivation().root)
assert identical(quadratic.as_expr().subs({p_other: 1 - p, sigma: p * r}), 0)

model = CorrelatedRouting()
chance = root.subs({p: 0.7, p_other: 0.7, r: 2.5 / 2.5})
wait = float(2.5 * chance / (1 - chance))
assert abs(wait - model.solve().delay_2) < 1e-12
print(f"In the base case a packet waits {wait:.4f} in queue 2.")

# %% [markdown]
# The simulator's estimates use none of this theory. It follows every packet, and its intervals come from independent runs.

# %%
estimate = model.simulate(customers=100_000, replications=20, seed=1, confidence=0.99)

# %% tags=["remove-input"]
exact, low, high = (
    list(result.as_dict().values())
    for result in (model.solve(), estimate.low, estimate.high)
)
inside = sum(a <= value <= b for a, value, b in zip(low, exact, high, strict=True))
table(
    {
        "Result": [HEADINGS[column] for column in COLUMNS],
        "Exact": exact,
        "99% low": low,
        "99% high": high,
        "Printed": list(paper.table("5").row(7).numbers.values()),
    },
    f"The base case: {inside} of the {len(exact)} exact values lie in their intervals. The printed ones are from Table 5.",
    ".3f",
)

# %% [markdown]
# ## The rerun

# %% tags=["remove-input"]
say(f"""
We take each printed row to be one random run from empty, which we cannot repeat digit for digit. So we ask whether it could be a run
of this network. The paper does not say how long it ran; two overloaded delays point to {duration(paper):,.0f} time units
(<a href='#kumar2009-F5'>F5</a>). Here is the second row of Table 3. Its delay in queue 2 can be averaged in two ways.
""")

# %%
stated = CorrelatedRouting(
    mean_interarrival=2.5,
    mean_service_1=1.3,
    mean_service_2=1.2,
    mean_service_3=2.6,
    stay_2=0.7,
    stay_3=0.7,
)
run_length = 12_000
try_departure = True  # Also try the delays divided by all packets.

totals = stated.runs(round(run_length / stated.mean_interarrival), replications=100)
waited, served = totals.waited.sum(axis=0), totals.served.sum(axis=0)
print(f"Total wait in queue 2 over its own packets: {waited[1] / served[1]:.3f}")
print(f"The same over all the network's packets:    {waited[1] / served[0]:.3f}")

# %% [markdown]
# The first is the usual meaning of delay, so we take it for what the paper states. The second is a *departure*: it can explain a value, but
# cannot make it follow. `random_row` runs the network and gives each column's test. Change an input above, or switch the departure
# off, and the verdicts change.

# %%
from optima.checking.accounts import rerun

row = paper.table("3").row(2)
usual = random_row(stated, run_length)
unusual = random_row(stated, run_length, over_all_packets=True)
departure = {OVER_ALL_PACKETS: {row[name]: unusual[name] for name in ("W2", "W3")}}

chapter.rerun(
    rerun(
        paper,
        {cell: usual[name] for name, cell in row.items()},
        departures=departure if try_departure else {},
    )
)

# %% [markdown]
# ## The published tables

# %% tags=["remove-input"]
say(f"""
Every cell is judged in the same way.

1. **Contradictions first.** A value cannot pass if it contradicts a sound printing of the same run, or breaks a law that ties its row
   together (<a href='#kumar2009-F3'>F3</a>, <a href='#kumar2009-F4'>F4</a>).
2. **The spread.** We run each row {RUNS} times, with fixed seeds. A cell's mean and standard deviation are taken on a scale where it is
   nearly normal: for most delays and lengths, one over the cube root.
3. **The test** is Student's t, with Holm's correction, which lowers the *level* that a p-value must reach to allow for the number of
   cells. A cell that passes is *consistent*. The
   {chapter.count("reproduced")} *reproduced* cells happen to equal the steady state to the last digit, which is no stronger evidence.
""")

# %% tags=["remove-input"]
chapter.verdict_map()

# %% [markdown]
# The small figures in the tables are the exact steady state, and an ∞ marks a queue that has none. Inputs that a table does not vary are
# those of the base case. In our copy, one cell of Table 1 ends in a stray full stop, which we drop.

# %% tags=["remove-input"]
chapter.tables(fold=True)

# %% [markdown]
# ### The claims in the text
#
# Trends are tested on the exact values, in the rows that have a steady state.

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with the run length inferred anew, on tables that are known to be wrong. The rival is the network without the
# paper's subject: its router tosses a fair coin for each packet.

# %%
from optima.checking import controls


def uncorrelated(case):
    return case.replace(stay_2=0.5, stay_3=0.5)


rival = {}
for printed in paper.result_rows:
    case = uncorrelated(network(printed["W1"]))
    sample = runs(case, duration(paper), count=2, over_all_packets=True)
    rival |= {cell: sample[name][0] for name, cell in printed.items()}

wrong = [
    controls.shifted(paper),
    controls.swapped(paper),
    controls.rival(paper, "runs of a network with no correlation", rival),
]
chapter.controls(*wrong)

# %% tags=["remove-input"]
say(f"""
**Cell by cell, agreement is weak evidence.** At least {min(control.share for control in wrong):.0%} of the wrong numbers still pass, since
one short run varies so much. The test finds a gross error, such as a halved wait, and little else. Nor can correlation show in the router's
cells or in a utilisation.

**A pooled test** is stronger. In each steady row of Tables 2 to 5 we score how long queues 2 and 3 are, in standard deviations of our
runs, and take the mean over the rows. Lengths do not depend on how delay is read. The rows may not be independent: two tables print the
same run, so every run may have begun from one seed. But a mean of scores varies no more than one score does, so limits of
±1.96 reject sound tables about 5% of the time at most, however the rows are related.
""")

# %%
POOLED_LIMIT = 1.96


def pooled_score(rows):
    """Each row is the spread of our runs by column, and the values to be tested."""
    scores = []
    for found, values in rows:
        second, third = found["L2"], found["L3"]
        sample = second.scaled(second.sample) + third.scaled(third.sample)
        total = second.scaled(values["L2"]) + third.scaled(values["L3"])
        scores.append((total - sample.mean()) / sample.std(ddof=1))
    return np.mean(scores, axis=0)


calm = {network(printed["W1"]): printed.numbers for printed in calm_rows(paper)}
reference = {case: spreads(case, runs(case, duration(paper))) for case in calm}

# Fresh sets of tables. Within a set, every row has the same seed.
sets = 50
fresh = {case: runs(case, duration(paper), sets, seed=1) for case in calm}
rivals = {
    case: runs(uncorrelated(case), duration(paper), sets, seed=1) for case in calm
}


def apart(tables):
    """The same runs, dealt out so that no two rows of a set share a seed."""
    return {
        case: {name: np.roll(values, place) for name, values in sample.items()}
        for place, (case, sample) in enumerate(tables.items())
    }


def rejected(tables, factor=1):
    scaled = (
        (reference[case], {name: factor * sample[name] for name in ("L2", "L3")})
        for case, sample in tables.items()
    )
    return np.mean(abs(pooled_score(scaled)) > POOLED_LIMIT)


# %% tags=["remove-input"]
trials = {
    "this network": (fresh, 1),
    "no correlation": (rivals, 1),
    "lengths × 1.1": (fresh, 1.1),
    "lengths × 1.25": (fresh, 1.25),
    "lengths × 0.8": (fresh, 0.8),
}
table(
    [
        {
            "Tables from": name,
            "Independent rows": rejected(apart(tables), factor),
            "One seed": rejected(tables, factor),
        }
        for name, (tables, factor) in trials.items()
    ],
    f"The power of the pooled test: the share of {sets} simulated sets of tables that it rejects.",
    ".0%",
)

# %% tags=["remove-input"]
own_score = pooled_score((reference[case], printed) for case, printed in calm.items())
rival_score = pooled_score(
    (spreads(case, rivals[case]), printed) for case, printed in calm.items()
)
assert abs(own_score) < POOLED_LIMIT < abs(rival_score)
short = np.mean(
    [
        1 - printed[name] / steady_state(case)[name]
        for case, printed in calm.items()
        for name in ("L2", "L3")
    ]
)
if_independent = -own_score * np.sqrt(len(calm))
assert short > 0 and if_independent > POOLED_LIMIT
say(f"""
The printed tables score {own_score:.2f} against the stated network, and pass. Against the network with no correlation they score
{rival_score:.2f}, and fail. So together they do show the paper's effect. But the test would usually miss lengths that were a tenth too long.

**The pass rests on that allowance for one seed.** These printed lengths are {short:.0%} below the exact ones on average. Were the rows
independent, their mean score would be {if_independent:.1f} standard errors too low. A shared seed could do that, and so could a small
difference between the paper's program and ours. The tables cannot tell us which.
""")

# %% [markdown]
# **Does the check accuse sound tables?** These are the same fresh runs, averaged and rounded as the paper's are, with independent rows.

# %% tags=["hide-input"]
from optima.checking.chance import LEVEL

sound = apart(
    {
        case: runs(case, duration(paper), sets, seed=1, over_all_packets=True)
        for case in calm
    }
)
widest_flow, lowest, highest = widest_gaps(paper)
tests, flows, littles = [], [], []
for case, sample in sound.items():
    sample = {name: values.round(3) for name, values in sample.items()}
    found = spreads(case, runs(case, duration(paper), over_all_packets=True))
    tests += [
        [found[name].p_value(value) for value in sample[name]] for name in COLUMNS
    ]
    flows.append(abs(flow_gap(case, sample)) > widest_flow)
    littles += [
        (little_gap(sample, queue) < lowest) | (little_gap(sample, queue) > highest)
        for queue in "123"
    ]
alarms = {
    "the test of each cell": (np.array(tests) < LEVEL / len(tests), LEVEL),
    "the balance of flows": (flows, 1 / (RUNS + 1)),
    "Little's law": (littles, 2 / (RUNS + 1)),
}
table(
    [
        {
            "Step": name,
            "Sets accused": int(np.any(raised, axis=0).sum()),
            "Expected": sets * rate,
        }
        for name, (raised, rate) in alarms.items()
    ],
    f"Of {sets} sound sets of the steady rows of Tables 2 to 5, how many have any cell accused.",
    {"Expected": ".1f"},
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
base = paper.table("5").row(7).numbers
verdicts = [report.cell(id).verdict for id in report.finding("F1").cells]
assert verdicts.count("explained") == chapter.count("explained")
counted = []
for cell in map(report.cell, report.finding("F1").cells):
    printed = paper.table(cell.table).row(cell.row)
    values, router = printed.numbers, network(printed["W1"]).mean_service_1
    rate = values[f"L{cell.column[1]}"] / values[cell.column]
    counted.append(rate / (values["U1"] / router))
    assert cell.verdict != "consistent" or cell.table == "1"  # Heavy traffic.
chapter.finding(
    1,
    aside(
        f"The {verdicts.count('consistent')} delays that pass as waits are in noisy, heavy traffic."
    ),
    table(
        [
            {
                "Queue": queue,
                "Printed $W$": base[f"W{queue}"],
                "Printed $L/W$": base[f"L{queue}"] / base[f"W{queue}"],
                "Its arrival rate": float(part.flow * part.share),
                "Exact wait": steady_state(model)[f"W{queue}"],
            }
            for queue, part in zip("123", model.queues(), strict=True)
        ],
        "The base case. For true waits, $L/W$ would be each queue's own arrival rate, which for queues 2 and 3 is half of the "
        f"router's output. For all {len(counted)} delays, those that pass as waits included, it is {min(counted):.2f} to "
        f"{max(counted):.2f} times that output.",
        ".3f",
    ),
)

# %% tags=["remove-input"]
ax = axes(height=3.1)
times = np.geomspace(500, 50_000, 5)
for number, colour in ((1, "printed"), (3, "fifth"), (5, "correct")):
    cell = paper.table("1").cell(number, "W1")
    case = network(cell)
    label = f"load {case.mean_service_1 / case.mean_interarrival:.2f}"
    ax.loglog(
        times,
        [runs(case, time, 12)["W1"].mean() for time in times],
        color=COLOURS[colour],
        label=label,
    )
    ax.plot(
        duration(paper),
        float(cell.text),
        "o",
        color=COLOURS[colour],
        markeredgecolor="black",
    )
ax.set(xlabel="length of the run (time)", ylabel="delay at the router (time)")
ax.legend()
first = network(paper.table("1").cell(1, "W1"))
chapter.finding(
    2,
    aside(
        f"In the first row of Table 1 a packet comes every {first.mean_interarrival:g} time units, and the router needs "
        f"{first.mean_service_1:g} for each."
    ),
    figure(
        ax,
        "The router's delay settles only below a load of 1. Lines are means of our runs. Dots are from Table 1, at the inferred length.",
        "Delay levels off as runs get longer for a load below 1, and keeps rising for loads of 1 and above.",
    ),
)


# %% tags=["remove-input"]
def place(cell):
    return f"Table {cell.table}, row {cell.row}"


def printed_row(cell):
    return paper.table(cell.table).row(cell.row)


def flows_of(cell):
    case, printed = network(printed_row(cell)["U1"]), printed_row(cell).numbers
    sent = printed["U1"] / case.mean_service_1
    return {
        "Row": place(cell),
        "Out of the router": sent,
        "Through queues 2 and 3": sent + flow_gap(case, printed),
    }


slips = map(report.cell, report.finding("F3").cells)
chapter.finding(
    3,
    aside(
        r"The law is $\mu_1 \rho_1 = \mu_2 \rho_2 + \mu_3 \rho_3$. With the exact value in place of the printed one, each row keeps it."
    ),
    table(
        list(map(flows_of, slips)),
        "Packets per unit of time, from the printed utilisations.",
        ".3f",
    ),
)

# %% tags=["remove-input"]
ratios = []
for cell in map(report.cell, report.finding("F4").cells):
    if cell.column.startswith("W"):
        printed = printed_row(cell).numbers
        by_queue = {
            f"Queue {queue}": printed[f"W{queue}"] / printed[f"L{queue}"]
            for queue in "123"
        }
        ratios.append({"Row": place(cell)} | by_queue)
once, again = paper.table("2").cell(3, "W1"), paper.table("5").cell(7, "W1")
chapter.finding(
    4,
    aside(
        f"In our runs one queue's ratio is at most {-lowest:.1%} below the other two, or {highest:.1%} above. In one pair we can "
        f"tell which cell is wrong: the delay is {once.text} in Table 2, and {again.text} where Table 5 prints the same run."
    ),
    table(
        ratios,
        "Printed delay over printed length. In each row, one queue is out of line.",
        ".2f",
    ),
)

# %% tags=["remove-input"]
moved = []
for factor in (0.25, 0.5, 1, 2, 4):
    p_values = []
    for case, printed in calm.items():
        for name in ("L1", "L2", "L3"):
            spread = reference[case][name]
            centre = np.median(spread.sample)
            narrowed = Spread(
                centre * (spread.sample / centre) ** factor**-0.5,
                spread.load,
                is_utilisation=False,
            )
            p_values.append(narrowed.p_value(printed[name]))
    moved.append(
        {
            "Run length": factor * duration(paper),
            "Outside the middle 95%": np.mean(np.array(p_values) < 0.05),
            "Rejected": int(np.sum(np.array(p_values) < LEVEL / chapter.count())),
        }
    )
errors = [
    abs(printed[name] / steady_state(case)[name] - 1)
    for case, printed in calm.items()
    for name in ("L1", "L2", "L3")
]
chapter.finding(
    5,
    aside(
        "An overloaded router falls behind at a known rate, so its mean delay tells how long it ran."
    ),
    table(
        moved,
        f"The {len(errors)} queue lengths of the steady rows of Tables 2 to 5 lie a median of {np.median(errors):.0%} from their exact "
        f"values, and up to {max(errors):.0%}. This is how they would fare at other run lengths, with the "
        "spread of our runs scaled as one over the square root of the length. At the right length, about 5% should lie outside the middle 95%.",
        {"Run length": ",.0f", "Outside the middle 95%": ".0%"},
    ),
)

# %% tags=["remove-input"]
chapter.finding(
    6,
    aside(
        f"The utilisations stay at {steady_state(model)['U2']:g} and {steady_state(model)['U3']:g}. At $p_1 = p_2 = 1$, a single queue gets "
        "all the packets, and the other is idle."
    ),
)

# %% tags=["remove-input"]
chapter.notes()

# %% [markdown]
# ## Corrected results
#
# These are the exact steady states, and each delay is the true wait. An ∞ marks a queue with no steady state.
# A queue that gets no packets is given a delay of 0.

# %% tags=["remove-input"]
chapter.corrected(fold=True)

# %% [markdown]
# ## Use it, cite it

# %%
from optima.models import CorrelatedRouting

bursty = CorrelatedRouting(stay_2=0.9, stay_3=0.8)
bursty.solve()

# %% [markdown]
# The same from the command line: `optima solve correlated-routing stay_2=0.9 stay_3=0.8`.
#
# `simulate` gives confidence intervals. It takes any `concurrent.futures` executor as `executor=`, with the same results for any number
# of workers. If its runs are too short for a queue's load, the result says so, and how long they should be:

# %%
CorrelatedRouting(mean_service_2=4.995).simulate(customers=10_000)

# %% [markdown]
# Both methods refuse an overloaded network with a `NoOptimumError`. With `allow_overload=True` they give an infinite delay and length
# for each overloaded queue, and solve the others.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### Every pair of chances
#
# The paper varies the two chances together, and in coarse steps. The formula covers the rest. Waits can be far longer or somewhat
# shorter than under independent routing, at the same utilisation. If the two chances differ, the load shifts to one queue and can
# overwhelm it.

# %% tags=["hide-input"]
panels = axes(1, 2, height=3.1)
stays = 1 - np.geomspace(1, 0.02, 30)
for service in (1.5, 2.5, 4):
    independent = uncorrelated(model.replace(mean_service_2=service)).solve()
    solved = CorrelatedRouting.solve_many(
        {"stay_2": stays, "stay_3": stays, "mean_service_2": service}
    )
    panels[0].plot(
        stays,
        solved.delay_2 / independent.delay_2,
        label=f"load {independent.utilisation_2:g}",
    )
panels[0].set(
    xlabel="chance of staying, $p_1 = p_2$", ylabel="wait ÷ independent wait", ylim=0
)
panels[0].legend()

grid = np.linspace(0, 0.98, 20)
stay_2, stay_3 = np.meshgrid(grid, grid)
busy = {"stay_2": stay_2.ravel(), "stay_3": stay_3.ravel(), "mean_interarrival": 1.8}
waits = (
    CorrelatedRouting.solve_many(busy, allow_overload=True)
    .delay_2.to_numpy(float)
    .reshape(stay_2.shape)
)
shading = panels[1].pcolormesh(
    grid, grid, np.ma.masked_invalid(waits), norm="log", vmin=0.5, vmax=100
)
panels[1].figure.colorbar(shading, label="wait in queue 2 (time)", extend="both")
panels[1].set(title=r"$1/\lambda$ = 1.8", xlabel="$p_1$", ylabel="$p_2$")
panels[1].grid(False)
figure(
    panels,
    "The exact wait in queue 2: against the wait under independent routing, and for every pair of chances in heavier traffic "
    "than the base case. The blank corner has no steady state.",
    "The wait rises steeply as the chance of staying nears 1. Queue 2 has no steady state when p1 is high and p2 is low.",
)
