# %% [markdown]
# # Queues with correlated routing

# %% tags=["remove-input"]
from dataclasses import replace

import numpy as np

from optima.checking import controls
from optima.checking.accounts import gather
from optima.checking.chance import LEVEL
from optima.checking.report import FOLLOWS
from optima.checking.verdicts import judge
from optima.display import (
    COLOURS,
    Chapter,
    axes,
    diagram,
    figure,
    folded,
    maths,
    notation,
    say,
    table,
)
from optima.display.markup import aside, join
from optima.models import CorrelatedRouting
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
    branch_delays,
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
# ## In brief


# %% tags=["remove-input"]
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
assert min(control.share for control in wrong) > 0.5
assert all(check.holds for check in report.checks if check.origin == "paper")
say(f"""
A router passes packets of data to two queues, and tends to send several in a row to the same one. The paper simulates this network
and reports that such bursts make the queues longer. We solve the network exactly, and confirm that conclusion and the paper's other
trends in delay and queue length.

**The delays that it prints for the two queues are about half of what a packet waits there.** They fit an average over all packets, including those
that went to the other queue. The paper does not define delay, so the verdict depends on the reading. If it meant that unusual average, only a few slips
remain. A reader who takes delay in its usual sense will expect half of the true wait.

Nearly all the other printed values could have come from a simulation of this network. **That is weak evidence.** The paper's runs seem to be short, and so are noisy.
When we raise every printed number by 5%, {wrong[0].share:.0%} of them still pass our test.
""")

# %% [markdown]
# ## The problem
#
# Packets reach a router at random and wait their turn. The router (queue 1) sends each one on to queue 2 or queue 3, where it waits
# again. The router's choice depends on its last one. There is a chance $p_1$ that a packet sent to queue 2 is followed there by
# the next, and a chance $p_2$ of the same for queue 3. If both chances are high, packets go the same way in bursts.
#
# Arrivals are Poisson and service times are exponential. Every queue is first come, first served, and has unlimited room.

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

# %% [markdown]
# Nothing is optimised. For each queue, the paper reports three averages, which we take in their usual senses. The *delay* is how long a packet
# waits there before service. The *length* is the number waiting, and the *utilisation* is the share of the time that the server is busy. A queue's *load* is its arrival rate times its mean
# service time. Below a load of 1, these averages settle to a *steady state*.
#
# The example below has the inputs around which all five of the paper's tables vary. We call it the *base case*.

# %% tags=["remove-input"]
notation(CorrelatedRouting)

# %% [markdown]
# ## Derivation
#
# The paper prints no formula, but the steady state can be found exactly. We find what leaves the router, then the gaps between arrivals
# at one of the other queues, and then the wait in that queue.
#
# **The router** is an M/M/1 queue: it has Poisson arrivals, exponential service and one server. By Burke's theorem, packets leave it as
# a Poisson stream at the arrival rate $\lambda$. If it is overloaded it is never idle, and its service rate $\mu_1$ takes the place of
# $\lambda$ in that stream.
#
# **The gaps.** Take either of the other queues. Let $p$ be the chance that the router stays with it, and $p'$ the chance that it stays
# with the other. Let $N$ count the packets routed, up to and including the next one that comes here. The mean of $z^N$ is called the
# *generating function* of that count. Write it as $G$ if the last packet came here, and $H$ if it did not.
#
# The next packet adds one to the count, which gives a factor $z$. If it comes here, the count ends. If it does not, the rest of the count has
# the generating function $H$. That gives the first two equations below. The queue's share of the packets is one over the mean count, which is the slope of $G$ at $z = 1$.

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
# If $p = p'$, the share is one half, for any common value below 1. So bursts change the spacing of the arrivals, and not their number.
#
# **The wait.** The routing starts afresh at each arrival here, so the gaps between arrivals are independent, though not exponential.
# That is a GI/M/1 queue: it has general independent gaps, exponential service and one server. Let $\mu$ be its service rate, and $r$ the
# router's output rate divided by $\mu$.
#
# A standard result for such a queue gives the chance $\sigma$ that a packet must wait: it equals the Laplace transform of a gap at
# $\mu(1-\sigma)$. A gap is a sum of $N$ exponential times, and the transform of each is $r/(r+1-\sigma)$ at that point. So
# $\sigma = G\big(r/(r+1-\sigma)\big)$. One root is
# always 1, and dividing it out leaves a quadratic.

# %%
fixed_point = (gap.subs(z, r / (r + 1 - sigma)) - sigma) / (1 - sigma)
quadratic = sp.Poly(sp.numer(sp.cancel(fixed_point)), sigma).monic()
b, c = -quadratic.nth(1), quadratic.nth(0)
root = (b - sp.sqrt(sp.expand(b**2 - 4 * c))) / 2
maths({"0": r"\sigma^2 - b\sigma + c", "b": b, "c": c})

# %% [markdown]
# The utilisation is the load, $\rho = r \times \textsf{share}$. If that is below 1, the smaller root is the chance that we need.
# The mean wait is $W = \sigma/(\mu(1-\sigma))$. *Little's law* says that a queue's mean length is its
# arrival rate times the mean wait, so $L = \rho \mu W$.
#
# If the router ignores its last choice, so that $p' = 1 - p$, the queue is M/M/1 again and $\sigma$ is just the load. In the base case
# $r = 1$, and we can see what bursts do:

# %%
mean_service = 2.5
for stay in (0.5, 0.7, 0.9):
    chance = float(root.subs({p: stay, p_other: stay, r: 1}))
    wait = mean_service * chance / (1 - chance)
    print(f"p = {stay}: {chance:.0%} must wait, mean wait {wait:.3f}")

# %% tags=["remove-input"]
from optima.models.correlated_routing.exact import derivation
from optima.solving.identities import identical

assert identical(share, derivation().share) and identical(root, derivation().root)
assert identical(quadratic.as_expr().subs({p_other: 1 - p, sigma: p * r}), 0)
assert identical(share.subs(p_other, p), sp.Rational(1, 2))
# The paper's base case. Your inputs go under "Your own inputs".
example = CorrelatedRouting()
bursts = example.replace(stay_2=stay, stay_3=stay).solve()
assert abs(wait - bursts.delay_2) < 1e-12
say(f"""
Queue 2 is busy for {bursts.utilisation_2:.0%} of the time in all three cases. Yet the longest bursts make its packets wait
{wait / uncorrelated(example).solve().delay_2:.1f} times as long as independent routing does, because the work comes in clumps.
""")

# %% [markdown]
# ## The rerun

# %% tags=["remove-input"]
say(f"""
We take each printed row to be one random run from an empty network, which we cannot repeat digit for digit. So we ask whether it could be
a run of this network. The paper does not say how long it ran, but <a href="#kumar2009-F5">two of its delays point to</a> about
{duration(paper):,.0f} time units. Here are the inputs of the second row of Table 3, and two ways to average the delay in queue 2.
""")

# %%
from optima.models import CorrelatedRouting

stated = CorrelatedRouting(
    mean_interarrival=2.5,
    mean_service_1=1.3,
    mean_service_2=1.2,
    mean_service_3=2.6,
    stay_2=0.7,
    stay_3=0.7,
)
run_length = 12_000

totals = stated.runs(round(run_length / stated.mean_interarrival), replications=100)
waited, served = totals.waited.sum(axis=0), totals.served.sum(axis=0)
print(f"Total wait in queue 2 over its own packets: {waited[1] / served[1]:.3f}")
print(f"The same over all the network's packets:    {waited[1] / served[0]:.3f}")

# %% [markdown]
# The first average is the usual meaning of delay. A value that matches only the second is marked *explained*, and we do not count it as
# following from the paper's model.
#
# Below, `random_row` simulates the network many times and tests the three values of queue 2 against those runs. In the output, “Recomputed” is the
# exact steady state. Each *p* is a p-value: the smaller it is, the less likely the printed number is to have come from such a run.

# %%
from optima.checking.accounts import rerun

row = paper.table("3").row(2)
usual = random_row(stated, run_length)
unusual = random_row(stated, run_length, over_all_packets=True)

as_waits = {row[name]: usual[name] for name in ("W2", "L2", "U2")}
over_all = {row["W2"]: unusual["W2"]}
chapter.rerun(rerun(paper, as_waits, departures={OVER_ALL_PACKETS: over_all}))

# %% [markdown]
# ## The published tables

# %% tags=["remove-input"]
calm = {network(printed["W1"]): printed.numbers for printed in calm_rows(paper)}
short = np.mean(
    [
        1 - printed[name] / steady_state(case)[name]
        for case, printed in calm.items()
        for name in ("L2", "L3")
    ]
)
say(f"""
A printed value is *consistent* if it passes two steps. First, it must not contradict the paper's other numbers, for example by breaking Little's law within
its own row. Second, it must lie within the scatter of {RUNS} runs of our own.

**“Consistent” means only that a value is not grossly wrong.** We raised every printed number by 5%, and {wrong[0].share:.0%} of them were
still consistent or explained. So were {wrong[2].share:.0%} of the numbers from a network with no bursts at all, partly because bursts do not affect the router or the utilisations.

The lengths of queues 2 and 3 do show the effect of bursts when they are [tested together](#a-test-of-all-the-rows-together). But in the steady rows of Tables 2 to 5 they are
{short:.0%} below the exact lengths on average. That is too much for chance, unless the rows were simulated with the same random numbers, which the paper does not say.

The paper prints no equations. Where the key below speaks of them, it means our exact solution of the model. The few *reproduced* values happen to equal that to the last digit, which is no stronger evidence.
""")

# %% tags=["remove-input"]
join(chapter.key(), chapter.verdict_map())

# %% [markdown]
# In the miniatures, the two stripes are the delays of queues 2 and 3. The unexplained delays in Table 4 are halved too, but they also
# disagree with the lengths beside them.
#
# Table 5 shows the effect of bursts. In its last row the router never switches, and every packet goes to queue 2. The sign ∞ marks a queue
# that has no steady state. Inputs that a table does not vary are those of the base case. Scroll sideways for the last columns.

# %% tags=["remove-input"]
join(chapter.table("5"), (chapter.table(label, fold=True) for label in "1234"))

# %% [markdown]
# ## What is wrong
#
# ### The delays after the router are halved
#
# The paper's own rows show this, with no simulation. By Little's law, a queue's length divided by its delay is its arrival rate. Queues 2
# and 3 each get half of the packets, so each ratio should be half of the rate at which packets leave the router. In the printed rows, each is close to the whole of that rate.
#
# We take the usual meaning because the tables call each value the average delay in that queue, and the text mentions no other average.
# Counting the service time as part of the delay would only widen the gap.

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
base = paper.table("5").row(7).numbers
counted = []
for cell in branch_delays(paper):
    values = paper.table(cell.table).row(cell.row).numbers
    rate = values[f"L{cell.column[1]}"] / values[cell.column]
    counted.append(rate / (values["U1"] / network(cell).mean_service_1))
assert 0.85 < min(counted) < max(counted) < 1.15
for cell in report.cells_with("unexplained"):
    assert all(cell.id in report.finding(name).cells for name in ("F1", "F4"))
chapter.finding(
    1,
    table(
        [
            {
                "Queue": queue,
                "Printed $W$": base[f"W{queue}"],
                "Printed $L/W$": base[f"L{queue}"] / base[f"W{queue}"],
                "Its arrival rate": float(part.flow * part.share),
                "Exact wait": steady_state(example)[f"W{queue}"],
            }
            for queue, part in zip("123", example.queues(), strict=True)
        ],
        f"Little's law in the base case. The five tables have {len(counted)} delays of queues that share the packets. For these, $L/W$ is "
        f"{min(counted):.2f} to {max(counted):.2f} times the router's whole output, where a true wait would give one half.",
        ".3f",
    ),
    figure(
        ax,
        "The delays of Table 3 follow the lower curve. They come from simulation, so they scatter about it.",
        "The printed delays lie along a curve at half the height of the exact wait.",
    ),
)

# %% [markdown]
# ### Smaller points
#
# None of these changes the paper's trends in delay and length. Those marked as notes are not faults.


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
    printed = printed_row(cell).numbers
    by_queue = {f"Queue {n}": printed[f"W{n}"] / printed[f"L{n}"] for n in "123"}
    ratios.append({"Row": place(cell)} | by_queue)
widest_flow, lowest, highest = widest_gaps(paper)
chapter.finding(
    4,
    aside(
        f"In our runs one queue's ratio is at most {-lowest:.1%} below the other two, or {highest:.1%} above."
    ),
    table(
        ratios,
        "Printed delay over printed length. In each row, one queue is out of line.",
        ".2f",
    ),
)

# %% tags=["remove-input"]
reference = {case: spreads(case, runs(case, duration(paper))) for case in calm}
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
chapter.other_findings(1, 2, 3, 4, 5)

# %% [markdown]
# ## Corrected results
#
# These are the exact steady states, and each delay is a packet's true mean wait. A queue that gets no packets is given a delay of 0. We
# strike out only the halved delays and the slips. The other printed values differ from ours too, but each lies within the scatter of a short run.

# %% tags=["remove-input"]
join(
    chapter.corrected("5"),
    folded("Tables 1 to 4, corrected", chapter.corrected("1", "2", "3", "4")),
)

# %% [markdown]
# The paper varies the two chances together, and in coarse steps. The formula covers every pair.

# %% tags=["remove-input"]
panels = axes(1, 2, height=3.1)
stays = 1 - np.geomspace(1, 0.02, 30)
for service in (1.5, 2.5, 4):
    independent = uncorrelated(example.replace(mean_service_2=service)).solve()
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
    "The exact wait in queue 2. The first panel compares it with the wait under independent routing. The second has heavier traffic "
    "than the base case: in its blank corner, unequal chances send so much to queue 2 that it has no steady state.",
    "The wait rises steeply as the chance of staying nears 1. Queue 2 has no steady state when p1 is high and p2 is low.",
)

# %% [markdown]
# ### Your own inputs
#
# The results in this section follow the cell below, while the checks of the paper keep the paper's inputs. From the command line, use
# `optima solve correlated-routing stay_2=0.9 stay_3=0.8`.

# %% tags=["parameters"]
yours = CorrelatedRouting(
    mean_interarrival=2.5,  # time
    mean_service_1=1.3,  # router
    mean_service_2=2.5,  # queue 2
    mean_service_3=2.6,  # queue 3
    stay_2=0.7,  # chance p₁
    stay_3=0.7,  # chance p₂
)

# %% [markdown]
# The paper has no policy, so we compare your exact steady state with the method that its tables fit: a short run, with delays averaged over all packets.


# %% tags=["remove-input"]
def beside_short_runs(case):
    # Counted in packets, so that the run does not depend on the unit of time.
    packets = round(duration(paper) / example.mean_interarrival)
    sample = runs(case, packets * case.mean_interarrival, over_all_packets=True)
    settled = steady_state(case)
    ends = [np.quantile(sample[name], [0.025, 0.975]) for name in COLUMNS]
    results = table(
        {
            "Result": [HEADINGS[name] for name in COLUMNS],
            "Exact": ["∞" if x == np.inf else x for x in settled.values()],
            "Runs: low": [low for low, _ in ends],
            "Runs: high": [high for _, high in ends],
        },
        f"Your network, and the middle 95% of {RUNS} runs. Each has about {packets:,} packets, as we infer for the base case.",
        ".4g",
    )

    panel, remarks = axes(height=2.9), []
    for number, queue in enumerate(case.queues(allow_overload=True), 1):
        across = number + np.linspace(-0.25, 0.25, RUNS)
        (dots,) = panel.plot(
            across, sample[f"W{number}"], ".", ms=4, color=COLOURS["printed"]
        )
        level = panel.hlines(settled[f"W{number}"], number - 0.35, number + 0.35)
        if queue.overloaded:
            remarks.append(f"Queue {number} is overloaded, and has no steady state. ")
        elif not queue.share:
            remarks.append(f"Queue {number} gets no packets in the long run. ")
        elif queue.share < 1 and queue.service:
            remarks.append(
                f"In queue {number}, the average over all packets is {float(queue.share):.0%} of the wait. "
            )
    panel.set(xticks=(1, 2, 3), xlabel="queue", ylabel="delay (time)", ylim=0)
    panel.figure.legend(
        [level, dots],
        ["exact wait", "one run, over all packets"],
        loc="outside upper center",
        ncols=2,
    )
    drawn = figure(
        panel,
        "The delays in your network.",
        "For each queue, a cloud of simulated delays, and a line at the exact wait if there is a steady state.",
    )
    return join(results, aside(*remarks), drawn)


beside_short_runs(yours)

# %% [markdown]
# ## What to take away
#
# - Routing in bursts makes packets wait longer, even when every server is exactly as busy as before.
# - Little's law is a cheap check on any simulation. Divide each queue's length by its delay, and you should get its arrival rate.
# - Look for an exact solution before you simulate. Here the root of one quadratic gives the waits, with no noise.
# - Report a simulation's length and its margin of error. Without them, a reader cannot tell noise from a mistake.
#
# ## Exercises
#
# ### 1. Recover the true waits
#
# Row 7 of Table 5 is the base case. Estimate the waits in queues 2 and 3 from its printed lengths and utilisations and the mean service
# times, without using its delays.
#
# #### Solution
#
# A server's utilisation divided by its mean service time is the rate at which packets pass through it. Little's law does the rest.

# %%
printed = paper.table("5").row(7).numbers
recovered = {}
for queue, service in (("2", 2.5), ("3", 2.6)):
    arrival_rate = printed["U" + queue] / service
    recovered["W" + queue] = printed["L" + queue] / arrival_rate
    print(f"Queue {queue}: {recovered['W' + queue]:.2f}")

# %% tags=["remove-input"]
true = steady_state(example)
assert all(1.9 < value / printed[name] < 2.1 for name, value in recovered.items())
say(f"""
Each is about twice the printed delay. They miss the exact waits of {true["W2"]:.2f} and {true["W3"]:.2f} by up to
{max(abs(value / true[name] - 1) for name, value in recovered.items()):.0%}, which shows how noisy one run is.
""")

# %% [markdown]
# ### 2. Find the best routing rule
#
# Suppose that server 2 is made faster, with a mean service time of 1.5, and that you may set both chances. Which pair gives the shortest mean
# wait after the router? Compare it with the best router that ignores its last choice.
#
# #### Solution
#
# By Little's law, the mean wait over all packets is the total length of the two queues divided by the arrival rate.

# %%
import numpy as np

steps = np.linspace(0, 0.95, 20)
stay_2, stay_3 = (axis.ravel() for axis in np.meshgrid(steps, steps))
rules = CorrelatedRouting.solve_many(
    {"stay_2": stay_2, "stay_3": stay_3, "mean_service_2": 1.5}, allow_overload=True
)
rules = rules.assign(stay_2=stay_2, stay_3=stay_3)
rules["wait"] = (rules.queue_length_2 + rules.queue_length_3) * 2.5

best = rules.loc[rules.wait.idxmin()]
forgetful = rules[np.isclose(stay_2 + stay_3, 1)]
print(f"Best: p1 = {best.stay_2:.2f}, p2 = {best.stay_3:.2f}, wait {best.wait:.3f}")
print(f"Best with no memory: wait {forgetful.wait.min():.3f}")

# %% tags=["remove-input"]
assert best.stay_3 == 0 < best.stay_2
say(f"""
The best rule on this grid never sends two packets in a row to the slow server. Its wait is {1 - best.wait / forgetful.wait.min():.0%} shorter than that of
the best router with no memory. So correlation can help, if it spaces the arrivals out.
""")

# %% [markdown]
# ### 3. Make the service times constant
#
# Packets of one size all take the same time to send. Replace the exponential service time of queue 2 by a constant of 2.5, and simulate
# that queue with both chances at 0.5 and then at 0.9. Do bursts multiply the wait by more or less than before?
#
# #### Solution
#
# The queue is no longer GI/M/1, so we simulate it. Each packet waits as long as the one before, plus that packet's service, less the gap
# between them, and never less than zero. This is Lindley's recursion.


# %%
def constant_service_wait(stay, service=2.5, packets=400_000):
    random = np.random.default_rng(0)
    leave_router = random.exponential(2.5, packets).cumsum()
    switches = random.random(packets) > stay
    arrivals = leave_router[switches.cumsum() % 2 == 0]
    waits = [0.0]
    for gap in np.diff(arrivals):
        waits.append(max(0.0, waits[-1] + service - gap))
    return np.mean(waits)


constant = {stay: constant_service_wait(stay) for stay in (0.5, 0.9)}
for stay, wait in constant.items():
    before = CorrelatedRouting(stay_2=stay, stay_3=stay).solve().delay_2
    print(f"p = {stay}: constant {wait:.2f}, exponential {before:.2f}")

# %% tags=["remove-input"]
plain = uncorrelated(example).solve()
formula = plain.utilisation_2 * example.mean_service_2 / (2 * (1 - plain.utilisation_2))
assert abs(constant[0.5] / formula - 1) < 0.03
assert constant[0.9] / constant[0.5] > bursts.delay_2 / plain.delay_2
say(rf"""
With no bursts the arrivals are Poisson, and the Pollaczek–Khinchine formula $\rho/(2\mu(1-\rho))$ gives {formula:.2f}, which checks the simulation.
Bursts multiply the wait by {constant[0.9] / constant[0.5]:.1f}, against {bursts.delay_2 / plain.delay_2:.1f} with exponential service. Regular service shortens
both waits, but it cannot remove the part that comes from clumped arrivals.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices

# %% tags=["remove-input"]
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


own_score = pooled_score((reference[case], printed) for case, printed in calm.items())
rival_score = pooled_score(
    (spreads(case, rivals[case]), printed) for case, printed in calm.items()
)
assert abs(own_score) < POOLED_LIMIT < abs(rival_score)
if_independent = -own_score * np.sqrt(len(calm))
assert short > 0 and if_independent > POOLED_LIMIT

items = gather(paper.copy())


def following(**changes):
    """How many distinct values follow if each named field of every cell is changed by its function."""
    changed = [
        replace(item, **{name: change(item) for name, change in changes.items()})
        for item in items
    ]
    cells = [cell for cell in judge(changed, paper.rules) if not cell.repeats]
    return f"{sum(cell.verdict in FOLLOWS for cell in cells)} of {len(cells)} distinct values follow."


def test_alone(item, **options):
    tests = random_row(network(item.cell), duration(paper), **options)
    return tests[item.cell.column]


def unscaled(item):
    if item.cell.id in halved:
        return item.computed
    sample = runs(network(item.cell), duration(paper))[item.cell.column]
    plain = Spread(sample, load=np.inf, is_utilisation=False)
    return replace(item.computed, p_value=plain.p_value)


halved = {cell.id for cell in branch_delays(paper)}
ours = following()
lawless = judge([replace(item, cross_checks=()) for item in items], paper.rules)
assert all(
    cell.verdict not in FOLLOWS
    for cell in lawless
    if cell.id.endswith(("T2-r3-W1", "T5-r7-W1"))
)
uncorrected = sum(
    item.computed.p_value(float(item.cell.text)) < LEVEL
    for item in items
    if report.cell(item.cell.id).verdict == "consistent"
)
steady_errors = [
    1 - float(cell.printed) / cell.corrected
    for cell in map(report.cell, report.finding("F1").cells)
    if cell.corrected != "∞"
]
half, inferred, double = (row["Outside the middle 95%"] for row in moved[1:4])
assert inferred < double and half < LEVEL < double
last = steady_state(network(paper.table("5").cell(10, "W3")))
chapter.choices(
    (
        "Delay is the mean wait of the packets that join a queue.",
        f"{ours} The halved delays are a major fault.",
        "Delay is averaged over all the network's packets, which the paper does not say and is not usual.",
        following(computed=lambda item: test_alone(item, over_all_packets=True))
        + " Only slips remain.",
    ),
    (
        "A delay cannot pass as a wait if the length beside it rules that out. We added this after seeing the results.",
        ours,
        "Only the scatter of our runs decides.",
        following(computed=test_alone)
        + " The extra ones are halved delays in the noisy, heavy traffic of Table 1.",
    ),
    (
        "A row must balance its flows, and its three ratios of delay to length must agree. Each breach is held against one value.",
        ours,
        "These two laws are not used.",
        following(cross_checks=lambda item: ())
        + " Nothing then says which of two printings of one delay is the slip.",
    ),
    (
        "The base case in Tables 2 and 5 is one run printed twice, as all but one of its values agree.",
        ours,
        "They are two runs.",
        following(quantity=lambda item: None),
    ),
    (
        f"Every row is one run of {duration(paper):,.0f} time units from empty.",
        f"Of the lengths in the steady rows of Tables 2 to 5, {inferred:.0%} lie outside the middle 95% of our runs.",
        "The runs were half as long, or twice as long.",
        f"That share is {half:.0%}, or {double:.0%}.",
    ),
    (
        "Each value is tested on a scale where our runs are nearly normal.",
        ours,
        "The values are tested as they are.",
        following(computed=unscaled),
    ),
    (
        "The test allows for the number of values, by Holm's method.",
        f"{chapter.count('consistent')} values are consistent.",
        f"Each is tested alone at {LEVEL:.0%}, which rejects about that share of sound values.",
        f"{uncorrected} of them are rejected.",
    ),
    (
        "The rows may all have been simulated with the same random numbers, which the paper does not say.",
        "Taken together, the lengths of queues 2 and 3 pass.",
        "The rows are independent.",
        f"Those lengths are {if_independent:.1f} standard errors too low, and fail.",
    ),
    (
        "The “measures” that rise in Table 5 are delay and length.",
        "The claim holds.",
        "They include utilisation, as in the paper's other sentences.",
        f"That part fails: {report.check('claim-routing-utilisation').evidence}.",
    ),
    (
        "Trends are tested on exact values, in the rows with a steady state.",
        f"{report.summary.claims_hold} of the paper's {report.summary.claims} claims hold.",
        "The last row of Table 5 counts too, where the router never switches.",
        f"Queue 3 gets no packets, so its delay falls to {last['W3']:g} and breaks the rising trend.",
    ),
    (
        "“Non-Markovian” means that arrivals at queues 2 and 3 are not Poisson.",
        f"That holds: {report.check('claim-non-poisson').evidence}.",
        "It means that no Markov chain describes the network.",
        f"That fails: {report.check('claim-non-markovian').evidence}.",
    ),
    (
        "The main result is the base case, as the paper singles out none.",
        f"Its worst delay is {report.summary.worst_error:.0%} too short.",
        "Every delay of a queue that shares the packets and has a steady state is a main result.",
        f"The median is {np.median(steady_errors):.0%} too short.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### How each value is tested

# %% tags=["remove-input"]
say(f"""
1. **Contradictions come first.** A value cannot pass if it contradicts a sound printing of the same run, or breaks a law of its row. A delay
   is no wait if its length divided by it lies nearer to the rate of all the packets than to its own queue's rate. In the steady rows of Tables 2 to 5,
   the flows must also balance and the three ratios of delay to length must agree, as closely as in the worst of our own runs. True waits would not
   have equal ratios, so we ask that only of tables in which more than three quarters of the delays do.
2. **Then comes the scatter.** We run each row {RUNS} times, with fixed seeds. A value's mean and standard deviation are taken on a scale where it is
   nearly normal. For most delays and lengths, that is one over the cube root.
3. **The test** is Student's t, with Holm's correction, which lowers the *level* that a p-value must reach to allow for the number of values.

In our copy, one value of Table 1 ends in a stray full stop, which we drop.
""")

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with the run length inferred anew, on tables that are known to be wrong. In the last of them the router tosses a
# fair coin for each packet. The check finds a gross error, such as a halved wait, and little else, because one short run varies so much. Nor can bursts
# show in the router's own values, or in a utilisation.

# %% tags=["remove-input"]
chapter.controls(*wrong)

# %% [markdown]
# The check should not accuse sound tables either. We try it on fresh, independent runs, averaged and rounded as the paper's are.

# %% tags=["remove-input"]
sound = apart(
    {
        case: runs(case, duration(paper), sets, seed=1, over_all_packets=True)
        for case in calm
    }
)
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
    "the test of each value": (np.array(tests) < LEVEL / len(tests), LEVEL),
    "the balance of flows": (flows, 1 / (RUNS + 1)),
    "equal ratios of delay to length": (littles, 2 / (RUNS + 1)),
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
    f"Of {sets} sound sets of the steady rows of Tables 2 to 5, how many have any value accused.",
    {"Expected": ".1f"},
)

# %% [markdown]
# ### A test of all the rows together
#
# In each steady row of Tables 2 to 5 we score how long queues 2 and 3 are, in standard deviations of our runs, and take the mean over the
# rows. Lengths do not depend on how delay is read. The rows may not be independent: two tables print the same run, so every run may have
# begun from one seed. But a mean of scores varies no more than one score does. So limits of ±1.96 reject sound tables about 5% of the
# time at most, however the rows are related.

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
    f"The power of this test: the share of {sets} simulated sets of tables that it rejects.",
    ".0%",
)

# %% tags=["remove-input"]
say(f"""
The printed tables score {own_score:.2f} against the stated network, and pass. Against the network with no correlation they score
{rival_score:.2f}, and fail. So together they do show the paper's effect. But the test would usually miss lengths that were a tenth too long.

**The tables pass this test only if their rows were simulated with the same random numbers, which the paper does not say.** These printed lengths are {short:.0%} below the exact ones on average. Were the rows
independent, their mean score would be {if_independent:.1f} standard errors too low. A shared seed could do that, and so could a small
difference between the paper's program and ours. The tables cannot tell us which.
""")

# %% [markdown]
# ### The paper's claims

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### The formula against simulation
#
# Our simulator uses none of the theory above. It follows every packet, and its intervals come from independent runs.

# %%
estimate = example.simulate(customers=100_000, replications=20, seed=1, confidence=0.99)

# %% tags=["remove-input"]
exact, low, high = (
    list(result.as_dict().values())
    for result in (example.solve(), estimate.low, estimate.high)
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
# `simulate` gives confidence intervals. It takes any `concurrent.futures` executor as `executor=`, with the same results for any number
# of workers. By default it lengthens its runs to suit the loads, up to a limit. It refuses runs that would be too short, and says how long they must be:

# %%
from optima import NotSolvedError

try:
    answer = CorrelatedRouting(mean_service_2=4.995).simulate()
except NotSolvedError as error:
    answer = say(f"> {error}")
answer

# %% [markdown]
# Both methods refuse an overloaded network with a `NoOptimumError`. With `allow_overload=True` they give an infinite delay and length
# for each overloaded queue, and solve the others.

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
