# %% [markdown]
# # A transfer line with rework

# %% tags=["remove-input"]
import numpy as np

from optima import InputError
from optima.checking.printed import like, matches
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
from optima.models import ReworkLine
from optima.papers.kannan2009 import HEADINGS, checks
from optima.papers.kannan2009.cells import PAIRS, shortfall
from optima.papers.kannan2009.published import (
    exact,
    line_of,
    panels,
    trapezoid,
    type_rates,
)

chapter = Chapter("kannan2009")
paper, report = chapter.paper, chapter.report
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
# The paper's example. Your inputs go under "Your own inputs".
all_wait, good_leave = ReworkLine(blocking="any"), ReworkLine(blocking="rework")
lines = {cell: line_of(paper, cell) for cell in paper.cells}
leaving = {cell: line.replace(blocking="rework") for cell, line in lines.items()}
if_leaving = {cell: exact(line)[cell.column] for cell, line in leaving.items()}
blocked_cells = [cell for cell in paper.cells if cell.column == "blocked"]
ratios = [exact(lines[cell])["blocked"] / if_leaving[cell] for cell in blocked_cells]
lost = [
    1 - lines[cell].long_run().throughput / leaving[cell].long_run().throughput
    for cell in blocked_cells
]
assert report.summary.equations_hold == report.summary.equations
assert not report.causes("major")
say(f"""
A machine makes parts, and a second machine reworks the faulty ones. There is no room to store parts between them, so the first machine
sometimes stands blocked. The paper derives equations for how long each machine is busy, blocked or idle during a given period.

**The equations are exact for a line on which every finished part waits for the rework machine, good parts included.** The tables follow from them, apart from
a small drift that looks like an error of numerical integration, and {chapter.count("misprint")} misprints. We hold only a machine-read copy of the paper, so the
misprints may be our copy's.

The text does not say that good parts wait, and it can also be read as letting them leave at once. For such a line, at the tables' inputs, the equations give
{min(ratios):.1f} to {max(ratios):.1f} times the true blocked time. Blocking is rare at those inputs, so output worked out from the equations would be only
{min(lost):.1%} to {max(lost):.1%} too low. Both readings are fair, so we judge the paper by the one that its equations fit. We solve both lines below.
""")

# %% [markdown]
# ## The problem
#
# A *transfer line* is a row of machines that pass parts along. Here Machine I makes parts one at a time and never runs out of material.
# Each part is inspected at once. It is good with the chance $p_g$, needs rework with the chance $p_r$, and is scrap with the chance $p_s$.
# A reworked part is always good. There is no room to store parts between the machines, so a part that cannot move on stays on Machine I and *blocks* it.
#
# At time 0, Machine I starts a part and the rework machine is idle. How long, on average, is each machine busy, blocked or idle up to a time $t$, the *horizon*? This is a *transient*
# analysis, as it does not wait for a steady state. Nothing is optimised: the answer tells a planner what rework costs in lost output.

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

# %% [markdown]
# The paper's tables use Erlang-2 processing times, each made of two exponential stages. The stages have the rate $\lambda_1$ on Machine I and
# $\lambda_2$ on the rework machine, so a part takes $2/\lambda_1$ on average and a rework $2/\lambda_2$. Scrap
# leaves as a good part does, so $p_s$ changes the output but none of the durations.

# %% tags=["remove-input"]
say(rf"""
Our *example* is the first setting of those tables, at their longest horizon. It has $\lambda_1 = {all_wait.machine_rate:g}$, $\lambda_2 = {all_wait.rework_rate:g}$, $p_r = {all_wait.p_rework:g}$, $p_s = {all_wait.p_scrap:g}$ and $t = {all_wait.horizon:g}$.
The paper gives no unit of time.
""")

# %% [markdown]
# ### Which parts wait?
#
# The line has three states: (1) only Machine I is busy, (2) both are busy, and (3) Machine I is blocked. Everything turns on one event in
# state 2: Machine I finishes a part that needs no rework. There are two possibilities.
#
# - **Every part waits.** The part blocks Machine I until the rework ends. This happens on a *synchronous* line, where all parts move at
#   the same moment, as on a rigid conveyor. In code, this is `blocking="any"`.
# - **Good parts leave.** The part goes at once, and Machine I starts the next. In code, this is `blocking="rework"`, the default.
#
# ## Derivation
#
# ### If every part waits
#
# Let $f$ and $g$ be the densities of the times to make and to rework a part, $F$ and $G$ their distribution functions, $\bar F = 1 - F$ and $\bar G = 1 - G$.
# The line starts afresh, or *regenerates*, whenever Machine I releases a part: in state 2 if that part goes to rework, and otherwise in
# state 1.
#
# Choose a condition, such as “Machine I is blocked”. Let $A_i(t)$ be the chance that it holds at time $t$ after a fresh start in state $i$.
# This can happen in two ways. In the first, no part has been released by time $t$ and the condition holds then, which has the chance $w_i(t)$.
# In the second, a part is released earlier, and the same question is asked of the time that remains.
# With $*$ for convolution, this gives the paper's equations:
#
# $$
# \begin{aligned}
# A_1 &= w_1 + f * \left[(1 - p_r) A_1 + p_r A_2\right] \\
# A_2 &= w_2 + h * \left[(1 - p_r) A_1 + p_r A_2\right] \\
# h &= fG + gF
# \end{aligned}
# $$
#
# The expected duration of the condition is $\mu(t) = \int_0^t A_1$. The function $h$ is the derivative of $FG$, so it is the density of the
# **later** of the two finishing times. That is where every part is made to wait. Only the terms $w_i$ depend on the condition:
#
# | Condition | $w_1$ | $w_2$ |
# |---|---|---|
# | Machine I busy | $\bar F$ | $\bar F$ |
# | Machine I blocked | $0$ | $F \bar G$ |
# | Rework machine busy | $0$ | $\bar G$ |
# | Rework machine idle | $\bar F$ | $\bar F G$ |
#
# Our copy has lost the equations for blocked time, and two others from state 1. We rebuilt those entries, and the paper's tables bear them out.
#
# A Laplace transform, marked by a hat, replaces $t$ by a variable $s$. It turns convolution into multiplication, and the integral into a
# division by $s$. So sympy can solve the equations. For the blocked time $\mu^{BL}$, the identity $FG = F - F\bar G$ gives
# $\hat h = \hat f - s \hat w_2$:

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
# The numerator says what blocking needs: Machine I finishes a part ($\hat f$), that part goes to rework ($p_r$), and the next part is finished
# first ($\hat w_2$). The denominator allows for every release before that one. The formula holds for any processing times. With Erlang-2 times the two
# transforms are rational, and inverting the result gives the blocked time in the example:

# %%
import mpmath


def laplace(function):
    return sp.factor(sp.laplace_transform(sp.expand(function), t, s, noconds=True))


F, G = (1 - (1 + rate * t) * sp.exp(-rate * t) for rate in (rate_1, rate_2))
erlang = {f: laplace(F.diff(t)), w: laplace(F * (1 - G))}

if_all_wait = blocked.subs(erlang)
maths(erlang)


# %%
def in_the_example(transform):
    numeric = transform.subs({rate_1: 2, rate_2: 4, p: 0.2})
    return float(mpmath.invertlaplace(sp.lambdify(s, numeric, "mpmath"), 5))


print(f"If every part waits, blocked time is {in_the_example(if_all_wait):.4f}.")

# %% [markdown]
# ### If good parts leave
#
# Now good parts and scrap leave even while the rework machine is busy, so only a part that needs rework can block. Treat all the work
# from one such part to the next as **one long job** of Machine I. Every long job goes to rework, and
# waits if that machine is still busy. This is the paper's own line, with $p_r = 1$ and a longer processing time.
#
# The long job has $n$ parts if $n - 1$ need no rework and the last does, which has the chance $(1 - p_r)^{n-1} p_r$. The time for $n$ parts
# is a sum of $n$ independent times, whose transform is $\hat f^n$. Summing over $n$ gives the transform of the long job's time:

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
print(f"If good parts leave, blocked time is {in_the_example(if_good_leave):.4f}.")

# %% [markdown]
# ### The long run
#
# Why is that so much smaller? The limit of $s^2 \hat\mu$ as $s \to 0$ is the long-run share of time in a condition. Write $b$ for the time
# that Machine I is blocked per unit of time that it is busy.


# %%
def blocked_per_busy(transform):
    share = sp.factor(s**2 * transform).subs(s, 0)
    return sp.factor(share / (1 - share))


b_wait, b_leave = blocked_per_busy(if_all_wait), blocked_per_busy(if_good_leave)
maths({r"b_\textrm{wait}": b_wait, r"b_\textrm{leave}": b_leave})

# %% tags=["remove-input"]
from optima.solving.identities import identical

for line, transform, b, power in (
    (all_wait, if_all_wait, b_wait, 1),
    (good_leave, if_good_leave, b_leave, 2),
):
    shares = line.long_run_rates()
    assert identical(transform, line.transforms()["machine_blocked"])
    assert identical(b, shares["machine_blocked"] / shares["machine_busy"])
    assert sp.factor(b / p**power).subs(p, 0).is_positive
    made = ((1 - line.p_scrap) * rate_1 / (2 * (1 + b))).subs(line.substitutions)
    assert abs(made - line.long_run().throughput) < 1e-9
say(r"""
When rework is rare, $b$ is proportional to $p_r$ if every part waits, because one rework can hold up the next part of any kind. If good parts
leave, it is proportional to $p_r^2$, because blocking takes two parts close together that both need rework.

The paper gives no figure for output, but it follows from $b$. Machine I is busy for a share $1/(1 + b)$ of the time, and makes $\lambda_1/2$ parts per unit of
busy time. All but the scrap end up good.
""")

# %% [markdown]
# ## The rerun

# %% tags=["remove-input"]
assert all(
    float(cell.printed) < cell.computed for cell in report.cells_with("rounding")
)
say(f"""
The paper solves its equations by successive approximation, and gives no step size. For the method it cites Jones (1961), which we have not seen.
We solve the equations twice: exactly (`exact` below), and with the trapezoid rule for every integral (`trapezoid`).

The last row of Table 5 fits that rule best with {panels(paper)} steps, or *panels*, and we use that number for every horizon. The rule's results *drift* below the
exact ones as the horizon grows. A printed value that matches the rule and not the exact solution is marked *rounding*, although the drift can be many units in the last digit.

Below is the last row of Table 6, which we did not use to find the number of steps.
""")

# %%
from optima.checking.accounts import rerun
from optima.models import ReworkLine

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
# Every table has $p_r = 0.2$. Tables 7 and 8 split that chance into 0.15 and 0.05, for two types of rework. The rates of those types are
# missing from our copy, so we infer them from the last row of each table. Both come out equal to $\lambda_2$.

# %% tags=["remove-input"]
chapter.key()

# %% tags=["remove-input"]
join(chapter.table("5"), (chapter.table(label, fold=True) for label in "678"))

# %% [markdown]
# ## What is wrong
#
# We find no major fault. The point that matters most to someone who uses the paper is one of wording.
#
# ### The text leaves open which parts wait
#
# The abstract sends good parts out of the system, and the assumptions say that inspection takes no time. That suggests that good parts leave at
# once. But the introduction calls a station blocked when it has finished while the next is still at work, which fits a line on which every part waits.
# It describes both synchronous lines and lines whose parts move independently, and does not say which kind it models. The paper's figures might settle the matter, but our copy lacks them.

# %% tags=["remove-input"]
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
chapter.finding(
    1,
    figure(
        ax,
        "Blocked time in the example. The printed values follow the line on which every part waits.",
        "Blocked time grows several times faster if every part waits, and the printed values lie on that curve.",
    ),
    fold=False,
)

# %% [markdown]
# ### Smaller points
#
# The first two are slips in the tables. The notes concern our copy of the paper.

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
        f"in row {worst.row} of Table {worst.table}."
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
        "The values, and what the trapezoid rule gives for them. One wrong value stands in two tables. The other two repeat "
        "the row above, and may be slips of our copy.",
    ),
)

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
join(
    chapter.other_findings(1, 2, 3, 5),
    chapter.finding(5, chapter.side_by_side("23", where=hats, ours=repaired)),
)

# %% [markdown]
# ## Corrected results
#
# These are the exact solutions of the paper's equations, in which every part waits. Most struck values differ only by the small drift. The last
# folded table is for a line whose good parts leave.

# %% tags=["remove-input"]
other_line = [
    {
        "λ₁": cell.key("lambda1"),
        "λ₂": leaving[cell].rework_rate,
        "t": cell.key("t"),
        **{
            HEADINGS[name]: exact(leaving[cell])[name]
            for pair in PAIRS
            for name in pair
        },
    }
    for cell in blocked_cells
]
join(
    chapter.corrected("5"),
    folded("Tables 6 to 8, corrected", chapter.corrected("6", "7", "8")),
    table(
        other_line,
        "Tables 5 and 6 if good parts leave at once",
        dict.fromkeys((HEADINGS[name] for pair in PAIRS for name in pair), ".3f"),
        fold=True,
    ),
)

# %% [markdown]
# ### Your own inputs
#
# The results in this section follow the cell below, while the checks of the paper keep the paper's inputs. With `blocking="any"`, every finished part waits for a busy rework machine. In place of a rate, you can give any continuous `scipy.stats`
# distribution of a time as `machine_time` or `rework_time`, and [several types of rework](#every-input-and-output-of-the-model) with `type_shares`.

# %% tags=["parameters"]
yours = ReworkLine(
    machine_rate=2,  # λ₁, per stage
    rework_rate=4,  # λ₂, per stage
    p_rework=0.2,  # chance of rework
    p_scrap=0.05,  # chance of scrap
    horizon=5,  # length of the period
    blocking="any",  # "rework": good parts leave
)

# %%
your_result = yours.solve()
your_result

# %% [markdown]
# The last row, `error`, is the solver's estimate of its own error. Erlang-2 times also work from the command line, as in
# `optima solve rework-line blocking=any horizon=40`. The paper has no policy, so we compare your line with what its equations give.


# %% tags=["remove-input"]
def beside_the_equations(line, own):
    waiting = line.replace(blocking="any")
    equations = waiting.solve()
    found = {
        "Your line": (own.machine_busy, own.machine_blocked),
        "The paper's equations": (equations.machine_busy, equations.machine_blocked),
    }
    rule_note = "We have the trapezoid rule only for Erlang-2 times given by their rates, so it is left out."
    if line.machine_time is None and line.rework_time is None:
        if line.type_rates is not None:  # One rate may stand for every type.
            rates = np.broadcast_to(line.type_rates, line.type_shares.shape)
            waiting = waiting.replace(type_rates=rates)
        rule = trapezoid(waiting, panels(paper))
        found["The same, by the trapezoid rule"] = rule["busy"], rule["blocked"]
        rule_note = f"We inferred the trapezoid rule and its {panels(paper)} panels from the tables, as the paper gives no step size."
    rows = [
        {
            "From": name,
            "Busy": busy,
            "Blocked": held,
            "Error in busy time": busy / own.machine_busy - 1,
        }
        for name, (busy, held) in found.items()
    ]
    return table(
        rows,
        f"Machine I's expected times at your inputs. The equations make every part wait. {rule_note}",
        {"Busy": ".4f", "Blocked": ".4f", "Error in busy time": "z.2%"},
    )


def output_lost(line):
    try:
        own, waiting = line.long_run(), line.replace(blocking="any").long_run()
    except InputError as error:
        return aside(f"We have no figure for long-run output: {error}.")
    return aside(
        f"In the long run your line makes {own.throughput:.4g} good parts per unit of time. ",
        "Every part waits on it, so the paper's equations are exact for it."
        if line.blocking == "any"
        else f"The paper's equations imply {waiting.throughput:.4g}, as Machine I's busy time is "
        f"{1 - waiting.machine_busy / own.machine_busy:z.2%} lower in them.",
    )


def blocked_over_time(line, own):
    panel, ends = axes(height=2.9), np.linspace(0, line.horizon, 17)
    for reading, look in styles.items():
        cases = (line.replace(blocking=reading.blocking, horizon=x) for x in ends[1:])
        held = [case.solve(tolerance=1e-5).machine_blocked for case in cases]
        panel.plot(ends, [0, *held], **look)
    panel.plot(line.horizon, own.machine_blocked, "ko", label="your line")
    panel.set(xlabel="horizon $t$ (time)", ylabel="Machine I blocked (time)")
    panel.legend()
    return figure(
        panel,
        "Blocked time on both lines at your inputs, up to your horizon.",
        "Blocked time against the horizon, with a curve for each line and a dot for yours.",
    )


join(
    beside_the_equations(yours, your_result),
    output_lost(yours),
    blocked_over_time(yours, your_result),
)

# %% [markdown]
# ## What to take away
#
# - Look for the moments at which a system starts afresh. They turn a question about any processing times into a pair of convolution equations.
# - One term can carry an assumption that the text never states. Here the density of the later finishing time makes every part wait.
# - A large relative error in a small quantity may cost little. At the tables' inputs, the two lines differ severalfold in blocked time, and by a few per cent in output.
# - Check that the times in all of a machine's states add up to the whole period. That sum exposes both a coarse step and a misprint.
#
# ## Exercises
#
# ### 1. Choose the speed of the rework machine
#
# Take the example's Machine I and its chances of rework and scrap. Suppose that each good part earns 100, and that the rework machine costs $\lambda_2$ per unit of time. Which $\lambda_2$ gives the highest
# long-run profit on each line? What do you lose if you plan for every part to wait, when in fact good parts leave?
#
# #### Solution

# %%
from scipy.optimize import minimize_scalar


def profit(rate, blocking):
    line = ReworkLine(rework_rate=rate, blocking=blocking)
    return 100 * line.long_run().throughput - rate


def best_rate(profit):
    return minimize_scalar(lambda rate: -profit(rate), bounds=(0.5, 20)).x


wait_rate = best_rate(lambda rate: profit(rate, "any"))
leave_rate = best_rate(lambda rate: profit(rate, "rework"))
print(f"Every part waits: {wait_rate:.2f}. Good parts leave: {leave_rate:.2f}.")

# %% tags=["remove-input"]
assert wait_rate > leave_rate
mistaken = 1 - profit(wait_rate, "rework") / profit(leave_rate, "rework")
say(f"""
If every part waits, slow rework blocks more, so a faster machine pays. A planner who uses the paper's equations for a line whose good parts leave buys a machine that is
{wait_rate / leave_rate - 1:.0%} too fast, and loses {mistaken:.1%} of the profit.
""")

# %% [markdown]
# ### 2. Make rework less predictable
#
# Keep the mean rework time at $2/\lambda_2$, but make it exponential in place of Erlang-2. On the line where every part waits, how does the best
# speed of the first exercise change?
#
# #### Solution
#
# Only $\hat w_2$ changes in the derivation. With $\bar G = e^{-\lambda_2 t/2}$, the transform of $F \bar G$ is that of $F$, shifted by $\lambda_2/2$.

# %%
w_exponential = (erlang[f] / s).subs(s, s + rate_2 / 2)
b_exponential = blocked_per_busy(blocked.subs({f: erlang[f], w: w_exponential}))
maths({"b": b_exponential})

# %%
from scipy import stats

# Unblocked, Machine I makes one part per unit of time, and 95% are not scrap.
output = sp.lambdify(rate_2, 0.95 / (1 + b_exponential.subs({rate_1: 2, p: 0.2})))
new_rate = best_rate(lambda rate: 100 * output(rate) - rate)

chain = ReworkLine(rework_time=stats.expon(scale=2 / new_rate), blocking="any")
print(f"Best rate: {new_rate:.2f}")
print(f"Output by the formula: {output(new_rate):.6f}")
print(f"Output by a Markov chain: {chain.long_run().throughput:.6f}")

# %% tags=["remove-input"]
assert abs(output(new_rate) - chain.long_run().throughput) < 1e-9
new_profit = 100 * output(new_rate) - new_rate
assert new_rate > wait_rate and new_profit < profit(wait_rate, "any")
say(f"""
The two routes agree. The best rate rises from {wait_rate:.2f} to {new_rate:.2f}, and the profit still falls from {profit(wait_rate, "any"):.1f} to {new_profit:.1f}.
Blocking comes from the long reworks, so a more variable time needs a faster machine.
""")

# %% [markdown]
# ### 3. Repair the drift
#
# The error of the trapezoid rule shrinks with the square of the step. Find the busy time of Machine I in the last row of Table 5 with
# `trapezoid`, at 200 and at 400 panels. Combine the two results so that their errors cancel.
#
# #### Solution
#
# Halving the step leaves a quarter of the error, so four times the fine result, less the coarse one, has almost none. This is Richardson extrapolation.

# %%
line = ReworkLine(machine_rate=4, blocking="any")
coarse, fine = (trapezoid(line, count)["busy"] for count in (200, 400))
combined, true = (4 * fine - coarse) / 3, line.solve().machine_busy
print(f"200 panels: {coarse:.4f}, 400 panels: {fine:.4f}")
print(f"Combined: {combined:.4f}, exact: {true:.4f}")

# %% tags=["remove-input"]
last_busy = paper.table("5").cell(10, "busy").text
assert matches(last_busy, coarse) and abs(combined - true) < 0.0005 < abs(fine - true)
say(f"""
The coarse result is the paper's {last_busy}. Twice the steps are not enough for three decimals, but the two results together are.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices

# %% tags=["remove-input"]
distinct = [cell for cell in paper.cells if not report.cell(cell.id).repeats]


def matching(value_of):
    return {cell for cell in distinct if matches(cell.text, value_of(cell))}


def by_rule(count):
    return matching(lambda cell: trapezoid(lines[cell], count)[cell.column])


summary, steps = report.summary, panels(paper)
exactly = matching(lambda cell: exact(lines[cell])[cell.column])
ours = f"{summary.follow} of {summary.numbers} distinct values follow."
main = paper.table("5").cell(5, "blocked")
drift = max(
    abs(float(cell.printed) / cell.corrected - 1)
    for cell in report.cells_with("rounding")
)
sums = [
    abs(shortfall(row, pair))
    for label in "56"
    for row in paper.table(label).rows
    for pair in PAIRS
]
shown = [
    item
    for item in report.checks
    if item.kind == "equation" and not item.id.endswith(("eq-1", "eq-23-repaired"))
]
assert (type_rates(paper, "7"), type_rates(paper, "8")) == ((4, 4), (5, 5))
chapter.choices(
    (
        "Every part waits. The text allows both lines, and more of the numbers follow on this one.",
        f"{ours} The equations are exact.",
        "Good parts leave at once.",
        f"The exact solution gives {len(matching(if_leaving.get))} of the {summary.numbers}. The example's blocked time of {main.text} is "
        f"{float(main.text) / if_leaving[main] - 1:.0%} too large, which would be a major fault. Long-run output is understated by {min(lost):.1%} to {max(lost):.1%}.",
    ),
    (
        "The paper's method is the trapezoid rule, with one number of panels for every horizon. We chose this after seeing the tables.",
        ours,
        "Only the exact solution counts.",
        f"{len(exactly)} follow.",
    ),
    (
        f"There are {steps} panels, the multiple of ten that best fits the last row of Table 5.",
        ours,
        "There are ten fewer, or ten more.",
        f"{len(exactly | by_rule(steps - 10))} follow, or {len(exactly | by_rule(steps + 10))}.",
    ),
    (
        "The rates of the two types of rework are inferred.",
        "Both come out equal to $\\lambda_2$, and the other rows then test them.",
        "They are left unknown.",
        f"{sum(cell.column.startswith('type') for cell in distinct)} values cannot be checked.",
    ),
    (
        "To find misprints, a machine's two durations must add up to $t$ within the drift of the table's longest horizon.",
        f"{chapter.count('misprint')} values are misprints.",
        "They must add up within the rounding of their last digits.",
        f"{sum(gap > 0.0015 for gap in sums)} of the {len(sums)} sums in Tables 5 and 6 fail, so drift could not be told from a misprint.",
    ),
    (
        "We rebuild eq. (1), which our copy lacks, and repair an index in eq. (23).",
        f"{summary.equations_hold} of {summary.equations} equations hold.",
        "Only what our copy shows counts.",
        f"{sum(item.holds for item in shown)} of {len(shown)} hold.",
    ),
    (
        "The main result is the example, as the paper singles out none.",
        f"Its largest error is {summary.worst_error:.1%}.",
        "Every value but the misprints is a main result.",
        f"Among those that miss the exact solution, the largest error is {drift:.1%}.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with the panels and the rates inferred anew, on tables that are known to be wrong. The last of them come from the line on which
# good parts leave.

# %% tags=["remove-input"]
from optima.checking import controls

wrong = [
    controls.shifted(paper),
    controls.swapped(paper),
    controls.rival(paper, "the line on which good parts leave", if_leaving),
]
chapter.controls(*wrong)

# %% tags=["remove-input"]
say(f"""
At most {max(control.share for control in wrong):.0%} of the wrong numbers pass, against {report.summary.follow / report.summary.numbers:.0%}
of the printed ones. Some can pass because the rates of the two types are fitted to the wrong tables too.
The verdict *rounding* rests on our inferred number of panels, and the tables single it out:
""")

# %% tags=["remove-input"]
table(
    [
        {
            "Panels": count,
            "Values that the rule gives": len(by_rule(count)),
            "Values that follow": len(by_rule(count) | exactly),
        }
        for count in (100, 150, 190, steps, 210, 250, 400)
    ],
    f"The {len(distinct)} distinct values under other numbers of panels. The exact solution alone gives {len(exactly)}.",
)

# %% [markdown]
# ### The printed equations
#
# We transform each integral equation that our copy shows, for Erlang-2 times at any rates. Our side does not use $h$. It follows the Markov
# chain of the line on which every part waits, stage by stage, until Machine I next releases a part. Sympy then shows the two rational
# functions to be the same. With two types of rework, $\hat A_2$ and $\hat A_3$ start from a rework of type 1 and of type 2.
#
# The equations for blocked time, and those from state 1 for Machine I busy and for idle time, are lost from our copy. We rebuilt those
# entries of the derivation's table, and the printed values bear them out.

# %% tags=["remove-input"]
chapter.equations(where=hats, ours=repaired)

# %% [markdown]
# ### The claims in the text

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### More on the two lines
#
# The introduction's definition of blocking speaks of an item that cannot enter the next station, and a good part enters none. But it goes on to
# say that the station idles until the next has finished, which can cover every part. It also notes that the output of a synchronous line is a
# lower bound on that of a line whose parts move freely. So output worked out from the equations errs on the safe side. The tables leave no doubt about which line was computed.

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


def near(cells, value_of):
    return sum(
        abs(float(cell.text) - value_of(cell)) <= 0.01 * value_of(cell) + 0.0005
        for cell in cells
    )


groups = {
    HEADINGS[name]: [cell for cell in paper.cells if cell.column == name]
    for name in exact(lines[paper.cells[-1]])
}
join(
    table(
        [
            {
                "Column": name,
                "Values": len(cells),
                "Every part waits": near(cells, lambda c: report.cell(c.id).computed),
                "Good parts leave": near(cells, if_leaving.get),
            }
            for name, cells in (groups | {"All": paper.cells}).items()
        ],
        "How many printed values lie within 1% of the right one under each reading, beyond the rounding of their last digit.",
    ),
    figure(
        ax,
        "At the example's rates, the two readings agree only when no part, or every part, needs rework.",
        "Against the chance of rework, the two curves of blocked time meet at 0 and at 1.",
    ),
)

# %% [markdown]
# ### One example, four ways
#
# With Erlang times the line is a Markov chain on the stages, and a matrix exponential gives the durations exactly. This is the
# *phase-type* solution. For other times, the *convolution* solver moves each time onto a grid in a way that keeps its mean, and
# halves the step until its error estimate is small. The *simulation* follows the parts one by one and uses no equation.
# `simulate()` gives a data frame of means and standard errors. It adds runs if there are too few to see each duration.


# %% tags=["remove-input"]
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
        "Method": ["the derived transform", "phase-type", "convolution", "simulation"],
        "Every part waits": four_ways(ReworkLine(blocking="any"), if_all_wait),
        "Good parts leave": four_ways(ReworkLine(blocking="rework"), if_good_leave),
    },
    "Blocked time in the example. After ± stands the standard error.",
)

# %% [markdown]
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

# %% [markdown]
# ### Every input and output of the model

# %% tags=["remove-input"]
notation(ReworkLine)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
