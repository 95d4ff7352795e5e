# %% [markdown]
# # A transfer line with rework

# %% tags=["remove-input"]
import numpy as np

from optima.checking.printed import like, matches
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
from optima.models import ReworkLine
from optima.papers.kannan2009 import HEADINGS, checks
from optima.papers.kannan2009.cells import PAIRS, corrected, shortfall
from optima.papers.kannan2009.published import exact, line_of, panels, trapezoid

chapter = Chapter("kannan2009")
paper, report = chapter.paper, chapter.report
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
settings = [line_of(paper, cell) for cell in paper.cells if cell.column == "busy"]
lost = [
    1
    - line.long_run().throughput / line.replace(blocking="rework").long_run().throughput
    for line in settings
]
say(f"""
**The tables follow from the paper's equations. Those equations are exact for a line on which every finished part waits for the rework
machine, good ones too.** As we read the abstract, good parts leave at once, and then the blocked time is several times smaller.
The paper can be read either way, and we solve both lines. The major finding, and the worst error of {report.summary.worst_error:.0%} below,
hold on our reading alone. Blocked time is short on either line, so their long-run outputs differ by only {min(lost):.1%} to {max(lost):.1%}.

Of the paper's {chapter.count()} cells, {chapter.count("reproduced")} match the exact
solution of its equations, {chapter.count("rounding")} more match a coarse numerical integration of them, and {chapter.count("misprint")} are misprints,
in the paper or in our copy.

Below, Machine I makes the parts, and a second machine reworks faulty ones; $\\lambda_1$ and $\\lambda_2$ set their speeds. *Blocked time* is
how long, on average, Machine I stands holding a finished part between times 0 and $t$.
""")

# %% tags=["remove-input"]
all_wait, good_leave = ReworkLine(blocking="any"), ReworkLine(blocking="rework")
styles = {
    all_wait: {
        "linestyle": "--",
        "color": COLOURS["printed"],
        "label": "every part waits",
    },
    good_leave: {"color": COLOURS["correct"], "label": "good parts leave"},
}
ax = axes(height=2.9)
horizons = np.linspace(0.05, 5, 25)
for line, style in styles.items():
    ax.plot(
        horizons,
        [line.replace(horizon=end).solve().machine_blocked for end in horizons],
        **style,
    )
cells = [paper.table("5").cell(number, "blocked") for number in range(1, 6)]
ax.plot(
    [cell.key("t") for cell in cells],
    [float(cell.text) for cell in cells],
    "ko",
    ms=4,
    label="Table 5",
)
ax.set(xlabel="horizon $t$ (time)", ylabel="Machine I blocked (time)")
ax.legend()
chapter.major(
    1,
    figure(
        ax,
        "Blocked time under the two readings. The printed values follow the line on which every part waits.",
        "Blocked time grows several times faster if every part waits, and the printed values lie on that curve.",
    ),
)

# %% tags=["remove-input"]
chapter.verdicts()

# %% [markdown]
# ## The problem
#
# A *transfer line* is a row of machines that pass parts along. Here Machine I makes parts one at a time and never runs out of material.
# Each part is inspected at once: it is good, it is scrap, or it goes to a rework machine. There is no buffer between the machines, so a
# part that cannot move on stays on Machine I and *blocks* it. Both machines start empty. How long, on average, is each one busy, blocked
# or idle up to a *horizon* $t$? This is a *transient* analysis, as it does not wait for a steady state. Nothing is optimised: the answer
# tells a planner what rework costs in lost output.

# %% tags=["remove-input"]
flow = diagram(
    {
        "Machine I": (0, 0),
        "Inspection": (1, 0),
        "Good parts": (2.5, 1),
        "Rework": (2.5, 0),
        "Scrap": (2.5, -1),
    },
    [
        ("Machine I", "Inspection", ""),
        ("Inspection", "Good parts", "$p_g$"),
        ("Inspection", "Rework", "$p_r$"),
        ("Inspection", "Scrap", "$p_s$"),
        ("Rework", "Good parts", ""),
    ],
    height=2.6,
)
figure(
    flow,
    "The flow of parts. This stands for the paper's Figures 1 to 3, which have one, two and many types of rework; we have not seen the originals.",
    "Parts go through Machine I and inspection, and then leave as good parts, are scrapped, or pass through the rework machine.",
)

# %% tags=["remove-input"]
notation(ReworkLine)

# %% [markdown]
# The paper's tables use Erlang-2 times, made of two exponential stages, so a part takes $2/\lambda_1$ on average and a rework
# $2/\lambda_2$. It gives no unit of time. Scrap leaves as a good part does, so $p_s$ changes the output but none of the durations.
#
# ### Two readings
#
# The line has three states: (1) only Machine I is busy, (2) both are busy, and (3) Machine I is blocked. Everything turns on one event in
# state 2: Machine I finishes a part that needs no rework.
#
# | Reading | That part | In its favour |
# |---|---|---|
# | Every part waits, `blocking="any"` | blocks Machine I until the rework ends | the equations, and the introduction's accounts of blocking and of synchronous lines |
# | Good parts leave, `blocking="rework"` | leaves, and Machine I starts the next | the abstract, and the assumption that inspection takes no time |
#
# The introduction calls a station blocked when it has finished while the next is still at work, so that the item cannot enter; it then
# idles until the next has finished. That can cover every part, though a good one enters no next station.
#
# On a *synchronous* line all parts move at the same moment, as on a rigid conveyor, so Machine I waits as in the first reading. The
# introduction describes such lines, and notes that their output is a lower bound on that of lines whose parts move freely. It does not
# say which kind the paper models. Its figures might, but our copy lacks them.
#
# Verdicts are judged on the first reading, since they ask what follows from the equations. Corrected values use the second.
#
# ## Derivation
#
# ### If every part waits
#
# Let $f$ and $g$ be the densities of the two processing times, $F$ and $G$ their distribution functions, and $\bar F = 1 - F$.
# The line starts afresh, or *regenerates*, whenever Machine I releases a part: in state 2 if that part goes to rework, and otherwise in
# state 1. Let $A_i(t)$ be the chance of some condition at time $t$ after such a start in state $i$. With $*$ for convolution, the paper has
#
# $$
# \begin{aligned}
# A_1 &= w_1 + f * \left[(1 - p_r) A_1 + p_r A_2\right] \\
# A_2 &= w_2 + h * \left[(1 - p_r) A_1 + p_r A_2\right] \\
# h &= fG + gF
# \end{aligned}
# $$
#
# and the expected duration is $\mu(t) = \int_0^t A_1$. The *kernel* $h$ is the derivative of $FG$, so it is the density of the **later** of
# the two finishing times. That is where every part is made to wait. The term $w_i$ is the chance that the condition holds before the
# next release:
#
# | Condition | $w_1$ | $w_2$ |
# |---|---|---|
# | Machine I busy | $\bar F$ | $\bar F$ |
# | Machine I blocked | $0$ | $F \bar G$ |
# | Rework machine busy | $0$ | $\bar G$ |
# | Rework machine idle | $\bar F$ | $\bar F G$ |
#
# The equations for blocked time, and those from state 1 for Machine I busy and for idle time, are lost from our copy. We rebuild those entries, and the tables bear them out.
#
# A Laplace transform, marked by a hat, turns convolution into multiplication, and the integral into a division by $s$. So sympy can solve
# the equations. For blocked time, $FG = F - F\bar G$ gives $\hat h = \hat f - s \hat w_2$:

# %%
import sympy as sp

s, t, rate_1, rate_2 = sp.symbols("s t lambda_1 lambda_2", positive=True)
p = sp.Symbol("p_r", nonnegative=True)
f, w, A1, A2 = sp.symbols(r"\hat{f} \hat{w}_2 A_1 A_2")

onward = (1 - p) * A1 + p * A2
solved = sp.solve([A1 - f * onward, A2 - w - (f - s * w) * onward], [A1, A2])
blocked = sp.factor(solved[A1] / s)
maths({r"\hat\mu^{BL}": blocked})

# %% [markdown]
# With Erlang-2 times the two transforms are rational, and the result is the package's:

# %%
from optima.checking.identities import identical
from optima.models import ReworkLine


def laplace(function):
    return sp.factor(sp.laplace_transform(sp.expand(function), t, s, noconds=True))


F, G = (1 - (1 + rate * t) * sp.exp(-rate * t) for rate in (rate_1, rate_2))
erlang = {f: laplace(F.diff(t)), w: laplace(F * (1 - G))}

if_all_wait = blocked.subs(erlang)
assert identical(
    if_all_wait, ReworkLine(blocking="any").transforms()["machine_blocked"]
)
maths(erlang)

# %% [markdown]
# ### If good parts leave
#
# A part that needs no rework now passes whatever the rework machine is doing. So the rework machine sees only the faulty parts, and only
# they can block. Treat all the work from one faulty part to the next as **one long job** of Machine I. Every such job ends in rework, and
# every one must wait: this is the paper's own line, with $p_r = 1$ and a longer processing time.
#
# The long job has $n$ parts if $n - 1$ need no rework and the last does, which has the chance $(1 - p_r)^{n-1} p_r$. The time for $n$ parts
# is a sum of $n$ independent times, whose transform is $\hat f^n$. Summing over $n$ gives a geometric series:

# %%
n = sp.Symbol("n", integer=True, positive=True)
series = sp.Sum(p * f * ((1 - p) * f) ** (n - 1), (n, 1, sp.oo))
# Sympy's sum comes with the condition |(1 - p) f| < 1, which holds for s > 0.
long_job = sp.factor(sp.piecewise_fold(series.doit()).args[0].expr)
maths((r"\hat{f}_\textrm{long}", series), ("", long_job))

# %% [markdown]
# It remains to find $\hat w_2$, the transform of $F \bar G$, with the long job's $F$. Here $\bar G = (1 + \lambda_2 t)e^{-\lambda_2 t}$.
# A factor $t$ acts on a transform as $-d/ds$, and the exponential shifts $s$ by $\lambda_2$.

# %%
f_long = sp.factor(long_job.subs(erlang))
F_long = f_long / s
w_long = (F_long - rate_2 * F_long.diff(s)).subs(s, s + rate_2)

if_good_leave = blocked.subs(p, 1).xreplace({f: f_long, w: w_long})
assert identical(if_good_leave, ReworkLine().transforms()["machine_blocked"])

# %% [markdown]
# ### The long run
#
# The limit of $s^2 \hat\mu$ as $s \to 0$ is the long-run share of time. Write $b$ for the time that Machine I is blocked per unit of time
# that it is busy. When rework is rare, $b$ is of order $p_r$ if every part waits. It is of order $p_r^2$ if good parts leave, since it
# then takes two faulty parts close together.


# %%
def blocked_per_busy(line):
    shares = line.long_run_rates()
    return sp.factor(shares["machine_blocked"] / shares["machine_busy"])


maths(
    (r"b_\textrm{wait}", blocked_per_busy(ReworkLine(blocking="any"))),
    (r"b_\textrm{leave}", blocked_per_busy(ReworkLine(blocking="rework"))),
)

# %% [markdown]
# ### One example, four ways
#
# With Erlang times the line is a Markov chain on the stages, and a matrix exponential gives the durations exactly. This is the
# *phase-type* solution. For other times, the *convolution* solver moves each time onto a grid in a way that keeps its mean, and
# halves the step until its error estimate is small. The *simulation* follows the parts one by one and uses no equation.

# %%
import mpmath


def four_ways(line, transform):
    transform = sp.lambdify(s, transform.subs(line.substitutions), "mpmath")
    runs = line.simulate(replications=100_000, seed=0).loc["machine_blocked"]
    return [
        f"{float(mpmath.invertlaplace(transform, line.horizon)):.8f}",
        f"{line.solve().machine_blocked:.8f}",
        f"{line.solve(method='convolution').machine_blocked:.8f}",
        f"{runs['mean']:.4f} ± {runs.standard_error:.4f}",
    ]


table(
    {
        "Method": ["the transform above", "phase-type", "convolution", "simulation"],
        "Every part waits": four_ways(ReworkLine(blocking="any"), if_all_wait),
        "Good parts leave": four_ways(ReworkLine(blocking="rework"), if_good_leave),
    },
    "Blocked time in the example. After ± stands the standard error.",
)

# %% [markdown]
# ## The rerun

# %% tags=["remove-input"]
say(f"""
The paper cites a numerical method that we have not seen, and gives no step size. Our account is the trapezoid rule, with the same
number of steps, or *panels*, for every horizon. Among multiples of ten, the last row of Table 5 picks {panels(paper)}.
A cell that matches this rule and not the exact solution gets the verdict *rounding*. **Here that means an error of integration, which can
be many units in the last place.** This is the last row of Table 6, from which nothing was inferred. Change an input, the reading or the
number of panels, and the verdicts change.
""")

# %%
from optima.checking.accounts import rerun

stated = ReworkLine(
    machine_rate=4, rework_rate=5, p_rework=0.2, horizon=5, blocking="any"
)
number_of_panels = 200

solution = exact(stated)
# The rule solves the paper's equations, so it applies only if every part waits.
coarse = trapezoid(stated, number_of_panels) if stated.blocking == "any" else {}

row = paper.table("6").row(10)
chapter.rerun(
    rerun(
        paper,
        {cell: solution[name] for name, cell in row.items()},
        rounded={cell: coarse.get(name) for name, cell in row.items()},
    )
)

# %% [markdown]
# ## The published tables
#
# Every table has $p_r = 0.2$, split 0.15 to 0.05 where there are two types. The rates of those types come from the last rows of
# Tables 7 and 8. The small figures are the exact solution of the paper's equations.

# %% tags=["remove-input"]
chapter.tables(fold=True)

# %% [markdown]
# ### The printed equations
#
# We transform each integral equation that our copy shows, for Erlang-2 times at any rates. Our side uses no kernel: it follows the Markov
# chain of the line on which every part waits, stage by stage, until Machine I next releases a part. Sympy then shows the two rational
# functions to be the same. With two types of rework, $\hat A_2$ and $\hat A_3$ start from a rework of type 1 and of type 2.

# %% tags=["remove-input"]
F, G, G1, G2 = (1 - (1 + rate * t) * sp.exp(-rate * t) for rate in checks.RATES)
functions = {
    r"\hat{h}": (F * G).diff(t),
    r"\hat{h}_1": (F * G1).diff(t),
    r"\hat{h}_2": (F * G2).diff(t),
    r"\widehat{\bar{F}G}": (1 - F) * G,
    r"\widehat{\bar{F}}": 1 - F,
    r"\widehat{\bar{G}}": 1 - G,
    r"\widehat{\bar{G}}_1": 1 - G1,
    r"\widehat{\bar{G}}_2": 1 - G2,
    r"\hat{f}": F.diff(t),
}
hats = {
    sp.Symbol(name): checks.laplace(function) for name, function in functions.items()
}
repaired = {"23": paper.equations()[-1].printed}
chapter.equations(where=hats, ours=repaired)

# %% [markdown]
# ### The claims in the text

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with the panels and the rates inferred anew, on tables that are known to be wrong. The rival is the line on which
# good parts leave.

# %%
from optima.checking import controls

wrong = [
    controls.shifted(paper),
    controls.swapped(paper),
    controls.rival(paper, "the line on which good parts leave", corrected(paper)),
]
chapter.controls(*wrong)

# %% tags=["remove-input"]
say(f"""
At most {max(control.share for control in wrong):.0%} of the wrong numbers pass, against {report.summary.follow / report.summary.numbers:.0%}
of the printed ones. Some can pass because the rates of the two types are fitted to the wrong tables too.
The verdict *rounding* rests on our inferred number of panels, and the tables single it out:
""")

# %% tags=["remove-input"]
counts = [100, 150, 190, panels(paper), 210, 250, 400]
lines = {cell: line_of(paper, cell) for cell in paper.cells}
exactly = {
    cell for cell, line in lines.items() if matches(cell.text, exact(line)[cell.column])
}
choices = []
for count in counts:
    given = {
        cell
        for cell, line in lines.items()
        if matches(cell.text, trapezoid(line, count)[cell.column])
    }
    choices.append(
        {
            "Panels": count,
            "Cells that the rule gives": len(given),
            "Cells that follow": len(given | exactly),
        }
    )
table(
    choices,
    f"The {len(lines)} cells under other numbers of panels. The exact solution alone gives {len(exactly)}.",
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
ax = axes(height=2.9)
chances = np.linspace(0, 1, 21)
for line, style in styles.items():
    long_run = [
        line.replace(p_rework=chance, p_scrap=0).long_run() for chance in chances
    ]
    ax.plot(chances, [100 * found.machine_blocked for found in long_run], **style)
ax.set(xlabel="chance of rework $p_r$", ylabel="blocked in the long run (%)")
ax.legend()


def near(cells, reading):
    return sum(
        abs(float(cell.printed) - getattr(cell, reading))
        <= 0.01 * getattr(cell, reading) + 0.0005
        for cell in cells
    )


groups = {
    HEADINGS[name]: [cell for cell in report.cells if cell.column == name]
    for name in exact(lines[paper.cells[-1]])
}
chapter.finding(
    1,
    table(
        [
            {
                "Column": name,
                "Cells": len(cells),
                "Every part waits": near(cells, "computed"),
                "Good parts leave": near(cells, "corrected"),
            }
            for name, cells in (groups | {"All": report.cells}).items()
        ],
        "How many printed values lie within 1% of the right one under each reading, beyond the rounding of their last digit.",
    ),
    figure(
        ax,
        "At the example's rates, the two readings agree only when no part, or every part, needs rework.",
        "Against the chance of rework, the two curves of blocked time meet at 0 and at 1.",
    ),
)

# %% tags=["remove-input"]
ax = axes(height=3)
fast = line_of(paper, paper.table("6").cells[-1])
horizons = np.linspace(0.5, 5, 13)
for count, dashes in (
    (panels(paper) // 2, ":"),
    (panels(paper), "-"),
    (2 * panels(paper), "--"),
):
    found = [trapezoid(fast.replace(horizon=horizon), count) for horizon in horizons]
    colour = COLOURS["printed" if count == panels(paper) else "guide"]
    ax.plot(
        horizons,
        horizons - [each["rework"] + each["idle"] for each in found],
        dashes,
        color=colour,
        label=f"{count} panels",
    )
faster = paper.table("6").rows[5:]
ax.plot(
    [float(each["t"]) for each in faster],
    [shortfall(each, PAIRS[1]) for each in faster],
    "ko",
    ms=4,
    label="Table 6",
)
ax.set(xlabel="horizon $t$ (time)", ylabel="$t$ − busy − idle (time)")
ax.legend()
far = fast.replace(horizon=20)
worst = max(
    report.cells_with("rounding"),
    key=lambda cell: abs(cell.computed - float(cell.printed)),
)
chapter.finding(
    2,
    aside(
        f"The largest error is {worst.printed} for {like(worst.printed, worst.computed)}, "
        f"in row {worst.row} of Table {worst.table}. The verdict on such cells is “rounding”, which here means this error of integration."
    ),
    figure(
        ax,
        "The time that goes missing at the rework machine, in a table that was not used to infer the rule. The rule gives each density "
        "a little less than its full area, so some probability is lost with every part. "
        f"At $t = {far.horizon:g}$ it would have Machine I busy for {trapezoid(far, panels(paper))['busy']:.2f}, where the exact time is {exact(far)['busy']:.2f}.",
        "The printed shortfall lies on the curve for the inferred number of panels.",
    ),
)

# %% tags=["remove-input"]
slips = [cell for cell in paper.cells if cell.id in report.finding("F3").cells]
chapter.finding(
    3,
    table(
        [
            {
                "Row": f"Table {cell.table}, row {cell.row}",
                "Column": HEADINGS[cell.column],
                "Printed": cell.text,
                "Should be": like(
                    cell.text, trapezoid(lines[cell], panels(paper))[cell.column]
                ),
            }
            for cell in slips
        ],
        "The cells, and what the trapezoid rule gives for them. One wrong value stands in two tables. The other two repeat "
        "the row above, and may be slips of our copy.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(4)

# %% tags=["remove-input"]
chapter.finding(5, chapter.side_by_side("23", where=hats, ours=repaired))

# %% [markdown]
# ## Corrected results
#
# These are the exact values if good parts leave at once. If your line makes every part wait, use the small figures in
# [the published tables](#the-published-tables), or `blocking="any"`. One misprinted blocked time in Table 5 equals its
# corrected value by chance.

# %% tags=["remove-input"]
chapter.corrected(fold=True)

# %% [markdown]
# ## Use it, cite it

# %%
from scipy import stats

from optima.models import ReworkLine

ReworkLine(
    machine_time=stats.uniform(0.8, 0.4),
    rework_time=[stats.lognorm(0.5, scale=0.6), stats.weibull_min(1.5, scale=3)],
    type_shares=[0.8, 0.2],
    p_rework=0.3,
    horizon=40,
).solve()

# %% [markdown]
# Erlang-2 times also work from the command line: `optima solve rework-line machine_rate=4 horizon=40`.
# `simulate()` gives a data frame of means and standard errors, whose `warnings` name any duration that too few runs saw.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### Other distributions, and types that differ
#
# The paper's equations allow any processing times, but its tables use one shape and equal types. Here we solve its equations for other
# rework times, and compare them with a simulation of the line on which every part waits. Every case keeps the example's mean.

# %%
mean = 2 / 4
cases = {
    "uniform, within 10%": {"rework_time": stats.uniform(0.9 * mean, 0.2 * mean)},
    "Erlang-2, as in the paper": {},
    "exponential": {"rework_time": stats.expon(scale=mean)},
    "two types, one 7 times slower": {
        "type_shares": [0.75, 0.25],
        "type_rates": [10, 10 / 7],
    },
    "lognormal, σ = 1": {"rework_time": stats.lognorm(1, scale=mean * np.exp(-0.5))},
    "Weibull, shape ½": {"rework_time": stats.weibull_min(0.5, scale=mean / 2)},
}
compared = []
for seed, (name, inputs) in enumerate(cases.items()):
    line = ReworkLine(blocking="any", **inputs)
    runs = line.simulate(50_000, seed).loc["machine_blocked"]
    compared.append(
        {
            "Rework time": name,
            "Equations": line.solve(method="convolution").machine_blocked,
            "Simulation": runs["mean"],
            "Standard error": runs.standard_error,
        }
    )
table(compared, "Blocked time, by the paper's equations and by simulation.", ".4f")

# %% tags=["remove-input"]
apart = max(
    abs(case["Equations"] - case["Simulation"]) / case["Standard error"]
    for case in compared
)
blocked_times = [case["Equations"] for case in compared]
say(f"""
The two agree within {np.ceil(10 * apart) / 10:.1f} standard errors. At one mean rework time, blocked time varies by a factor of
{max(blocked_times) / min(blocked_times):.1f}, so a planner needs the spread of that time as well as its mean.
""")
