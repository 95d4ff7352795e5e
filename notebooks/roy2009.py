# %% [markdown]
# # Displayed stock over a random horizon

# %% tags=["remove-input"]
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import simpson
from scipy.optimize import least_squares

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.chance import holm_level
from optima.checking.printed import matches, truncated
from optima.display import (
    COLOURS,
    Chapter,
    axes,
    compare_policy,
    explorer,
    figure,
    joint_sensitivity,
    maths,
    notation,
    say,
    table,
)
from optima.display.explorers import most_plausible
from optima.display.markup import aside, join
from optima.fuzzy import Fuzzy
from optima.models import RandomHorizon
from optima.models.random_horizon import (
    C1,
    C3,
    Q,
    R,
    T,
    V,
    alpha,
    beta,
    c,
    k,
    lam,
    q0,
    s,
    s1,
    t,
    t1,
    t2,
    theta,
)
from optima.papers.roy2009 import PAPER, SETTINGS, cells, method, published
from optima.papers.roy2009.checks import SMALL_ORDERS, SMALL_ORDERS_TEXT
from optima.papers.roy2009.published import (
    ALL_THREE,
    AS_STATED,
    FUZZY_RATE,
    LEVELS,
    Departures,
    optimum,
    profit,
)
from optima.solving.identities import identical

# The findings rest on the paper's example. Your inputs go under "Your own inputs".
chapter, example = Chapter("roy2009"), RandomHorizon()
best = example.solve()
table_1 = pd.DataFrame(PAPER.table("1").rows).astype(float)
rows_of_1 = {
    "stock_sensitivity": table_1.beta.to_numpy(),
    "deterioration": table_1.theta.to_numpy(),
}
printed_cycles, printed_profits = table_1["T"].to_numpy(), table_1.profit.to_numpy()
report, summary = chapter.report, chapter.summary
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
tenth = Departures(ALL_THREE.horizon_factor)
one_by_one = AS_STATED, tenth, tenth._replace(product_for_sum=1), ALL_THREE
steps = [float(optimum(made)[1]) for made in one_by_one]
peaks, too_high_by = {}, {}
for made in one_by_one:
    peaks[made], at_best = optimum(made, **rows_of_1)
    too_high_by[made] = printed_profits / at_best - 1
too_high, still_high = too_high_by[AS_STATED], too_high_by[tenth]
assert summary.claims_hold == summary.claims
assert summary.equations_hold == summary.equations
say(f"""
A shop sells a seasonal product that spoils, and that sells faster when more of it is on display. No one knows when the
season will end. The paper finds how often the shop should reorder, and what profit it can then expect.

**The model is sound, but the printed profits do not follow from it.** We derive the same equations, and profit moves in
each direction that the paper reports. Yet the profits in its main table are {too_high.min():.0%} to {too_high.max():.0%} higher than those
equations give. The first of those profits is more than the shop could earn if holding and ordering stock cost nothing.

One slipped decimal point, which makes the season ten times as long, would explain most of the gap. That is only a possible
cause, and one of the paper's four tables does not fit it.

The error matters to anyone who quotes the profits, or tests a program against them. It hardly matters to the shop in the
example: reordering as the paper advises loses at most {summary.worst_loss:.2%} of the best profit.
""")

# %% [markdown]
# ## The problem
#
# A shop orders a lot of $Q$ units whenever it runs out. Each order costs $C_3$, and each unit costs $c$ to buy, costs $C_1$ a year
# to hold, and sells for $s$. As in the economic order quantity (EOQ) model, large lots save on orders but cost more to keep.
# The paper adds three things.
#
# - **The stock spoils.** Each unit is lost at the rate $\theta$ a year, which is called *deterioration*.
# - **The display draws customers.** When the stock is $q$, the yearly demand is $D(q) = \alpha + \beta \min(q, q_0)$. Stock above
#   the cap $q_0$ draws no more customers.
# - **The season ends without warning.** Its length, the *planning horizon*, is exponential with rate $\lambda$, so it lasts
#   $1/\lambda$ years on average. Whatever is then left is cleared at the lower price $s_1$.
#
# Money is discounted at the rate $R$, net of inflation. The shop chooses the *cycle time* $T$, the time between orders, that
# maximises the expected present value $V$ of its profit.

# %% tags=["remove-input"]
period, cap_time = (
    best.cycle_time,
    float(example.profile(t1, cycle_time=best.cycle_time)),
)
panels = axes(1, 2, height=2.7, sharey=True)
endings = {
    "The season ends above the cap": 0.6 * cap_time,
    "It ends below the cap": 0.6 * period,
}
for panel, (title, last) in zip(panels, endings.items(), strict=True):
    times = np.linspace(0, 2 * period + last, 900)
    # The stock at any moment is the lot that would last for the rest of the cycle.
    levels = example.profile(Q, cycle_time=period - times % period)
    panel.plot(times, levels)
    panel.axhline(example.display_cap, color=COLOURS["guide"], linestyle=":")
    panel.text(2.15, example.display_cap + 4, "cap $q_0$", ha="right")
    panel.vlines(times[-1], 0, levels[-1], color=COLOURS["printed"], linewidth=2.5)
    panel.text(times[-1] + 0.04, 25, "cleared", color=COLOURS["printed"])
    panel.set(
        title=title,
        xlabel="time (years)",
        ylabel="stock $q$ (units)",
        xlim=(0, 2.2),
        ylim=(0, None),
    )
figure(
    panels,
    "Stock over two full cycles and part of a third, after which the season ends.",
    "Stock falls in a sawtooth through the display cap, until the season ends and the rest is cleared.",
)

# %% tags=["remove-input"]
notation(RandomHorizon)

# %% [markdown]
# The paper names no unit of time. We call it a year, which makes the example's season last twenty years on average, but no
# result depends on that name. The paper writes E(TP), expected total profit, for our $V$.
#
# ## Derivation
#
# **The stock.** Sales and spoilage both take stock away, so $dq/dt = -D(q) - \theta q$. A cycle has two phases, one above the cap
# and one below it, and in both this equation has the form $dq/dt = -a - bq$. So we solve it once, for a phase that lasts a time
# $u$ and ends with $v$ units.

# %%
a, b, u, v = sp.symbols("a b u v", positive=True)
q = sp.Function("q")
solved = sp.dsolve(q(t).diff(t) + a + b * q(t), ics={q(u): v}).rhs
level = sp.powsimp(sp.collect(sp.expand(solved), sp.exp(b * u) * sp.exp(-b * t)))
maths({q(t): level})

# %% [markdown]
# The stock falls fastest at first, when there is most to spoil. The first phase lasts a time $t_1$ and ends at the cap. The
# second lasts $t_2 = T - t_1$ and ends with nothing. The levels at which they start are the lot and the cap.

# %%
above = {a: alpha + beta * q0, b: theta, u: t1, v: q0}  # The paper's eq. (1).
below = {a: alpha, b: beta + theta, u: t2, v: 0}  # Its eq. (2).
lot, cap = (level.subs(t, 0).subs(phase) for phase in (above, below))
maths({Q: lot, q0: cap})

# %% [markdown]
# The second equation fixes $t_2$, so a longer cycle only lengthens the time above the cap.
#
# **The value of time.** A dollar at time $t$ is worth $e^{-Rt}$ today, and the season is still running then with probability
# $e^{-\lambda t}$. So every flow of cash has the weight $e^{-kt}$, where $k = R + \lambda$. We need two weighted integrals over a
# phase: its length $L$, and the stock $S$ that it holds.

# %%
weight = sp.exp(-k * t)
length = sp.Integral(weight, (t, 0, u))
held = sp.Integral(weight * q(t), (t, 0, u))

L = sp.expand(k * length.doit()) / k
S = sp.integrate(sp.expand(weight * level), (t, 0, u))
S = sp.collect(sp.expand(S), [sp.exp(b * u), sp.exp(-k * u)], sp.factor)
maths({"L": length, "": L}, {"S": held, "": S})

# %% [markdown]
# We write $L_1, S_1$ for the phase above the cap, and $L_2, S_2$ for the phase below it, which starts $t_1$ later. Demand is constant
# in the first, and is $\alpha + \beta q$ in the second. That gives a cycle's weighted stock and sales.

# %%
L1, L2, S1, S2 = sp.symbols("L_1 L_2 S_1 S_2")
stock = S1 + sp.exp(-k * t1) * S2
sales = (alpha + beta * q0) * L1 + sp.exp(-k * t1) * (alpha * L2 + beta * S2)
maths({r"\text{stock}": stock, r"\text{sales}": sales})

# %% [markdown]
# **Profit.** The season ends at the rate $\lambda$, so clearance is one more flow of cash, of $\lambda s_1$ for each unit in stock.
# Each cycle is worth $e^{-kT}$ of the one before, and summing that geometric series gives
#
# $$
# V = \frac{s \cdot \text{sales} + (\lambda s_1 - C_1) \cdot \text{stock} - cQ - C_3}{1 - e^{-kT}}.
# $$
#
# The paper sums over the number of full cycles and then averages over the season's length, which takes its eqs (5) to (25).
# Its result equals this one, once we repair some slips that may belong only to our machine-read copy of the paper.

# %%
parts = {L1: L.subs(above), S1: S.subs(above), L2: L.subs(below), S2: S.subs(below)}
one_cycle = s * sales + (lam * s1 - C1) * stock - c * lot - C3
value = (one_cycle / (1 - sp.exp(-k * T))).subs(parts)

# %% [markdown]
# **The best cycle.** Keeping one more unit for a year costs $H$: its storage, its spoilage, the interest on its cost, and
# the risk of having to clear it at a loss. A stock of $q$ then earns $m(q)$ a year, which is the margin on its sales less the cost of
# keeping it. With these two names, the derivative of profit is short.

# %%
H = C1 + c * (theta + R) + lam * (c - s1)
earning = (s - c) * (alpha + beta * q0) - H * lot  # This is m(Q).
slope = (earning - k * (value + C3)) / (1 - sp.exp(-k * T))

tied = {t1: T - t2, q0: cap}  # What t1 and t2 mean.
difference = value.xreplace(tied).diff(T) - slope.xreplace(tied)
assert identical(difference.subs(R, k - lam), 0)
maths(
    {
        "H": H,
        "m(q)": "(s - c) D(q) - H q",
        r"\frac{dV}{dT}": r"\frac{m(Q) - k (V + C_3)}{1 - e^{-kT}}",
    }
)

# %% tags=["remove-input"]
capped, uncapped = RandomHorizon.statement().regimes
assert identical(value.xreplace(tied), capped.expand(V, keep=[k, t2]).xreplace(tied))
total, earned = (
    uncapped.expand(x, keep=[k, t2]) for x in (V, (s - c) * (alpha + beta * Q) - H * Q)
)
earned = earned.subs(R, k - lam)
assert identical(total.diff(T), (earned - k * (total + C3)) / (1 - sp.exp(-k * T)))
assert example.prove().proved
say(rf"""
The first-order condition is $m(Q) = k(V + C_3)$. In words, the shop should enlarge its lot until the stock just after an
order earns no more than the interest that the value of the business would bring at the rate $k$ a year. [Profit has only one peak](#profit-has-one-peak), so this condition
finds the optimum. In the example, the shop orders {best.order_quantity:.0f} units every {best.cycle_time:.3f} years, and
expects a profit of \${best.expected_profit:,.2f}.
""")

# %% [markdown]
# **A vague discount rate.** The paper also lets $R$ be a *fuzzy number*: a range of values, each possible to a degree from 0 to 1.
# In its example the rate 0.10 is fully possible, and the degree falls in a straight line to 0 at 0.05 and at 0.15.
# The *optimistic return* is the best
# profit over the rates that are possible to a degree of at least $\alpha_1 = 0.9$. The *pessimistic return* is the worst over those
# possible to at least $1 - \alpha_2 = 0.95$. [Profit falls as the rate rises](#only-the-ends-of-a-fuzzy-rate-matter), so each return is
# the ordinary model at one end of a range of rates.
#
# ## The rerun
#
# Here are the paper's inputs for the second row of its Table 1. The function `profit` is its formula for $V$, eq. (25), and `optimum` finds the
# peak of that formula.

# %%
inputs = {
    "base_demand": 180,
    "stock_sensitivity": 0.55,
    "display_cap": 100,
    "deterioration": 0.1,
    "holding_cost": 1,
    "ordering_cost": 50,
    "unit_cost": 5,
    "price": 9,
    "clearance_price": 4,
    "net_discount_rate": 0.1,
    "horizon_rate": 0.05,
}

# %% [markdown]
# The paper searches with a *genetic algorithm*, which breeds a population of trial cycle times at random. A run ends near
# the optimum and not on it, and reports a cycle time with its profit. So we accept a printed time on two conditions. It must earn the
# profit printed beside it. And its distance from the optimum must be usual among our own runs of the algorithm, which we
# judge by a $p$-value.

# %%
row = PAPER.table("1").row(2)
errors = method.errors(tuple(zip(table_1.beta, table_1.theta, strict=True)))


def results(changes):
    """What the paper's method gives for the row, with some changes to what it states."""
    objective = partial(profit, departures=changes, **inputs)
    runs = method.trial(float(optimum(changes, **inputs)[0]), errors)
    return {
        row["T"]: cells.run_of(row["profit"], runs, objective),
        row["profit"]: float(objective(float(row["T"].text))),
    }


chapter.rerun(
    rerun(PAPER, results(AS_STATED), departures={cells.DEPARTURES: results(ALL_THREE)}),
    "“Recomputed” gives the best cycle time, and the profit that the printed time earns.",
)

# %% [markdown]
# Neither value follows from the paper. The printed time earns far less than the profit beside it, and the best time, in the
# table below, earns only a little more. Both values are marked *explained* because they reappear after three changes to the paper,
# which we describe under [What is wrong](#what-is-wrong).
#
# ## The published tables

# %% tags=["remove-input"]
assert {x.printed for x in report.cells if x.verdict == "reproduced"} == {"0.0"}
say("""
Table 1 is the main result, and Table 2 repeats it with the fuzzy rate. Tables 3 and 4 show how profit responds to the
discount rate and to the length of the season. The only values that we reproduce as stated are zeros, in the rows where
nothing is changed. We found our three changes by fitting Table 1, so its agreement with them is no independent test.
""")

# %% tags=["remove-input"]
chapter.key()

# %% tags=["remove-input"]
join(chapter.table("1"), (chapter.table(label, fold=True) for label in "234"))

# %% [markdown]
# ## What is wrong
#
# ### The profits are too high
#
# A simple bound shows it. A unit earns at most its margin $s - c$, and demand is at most $\alpha + \beta q_0$ a year. A steady
# dollar a year, until the season ends, is worth $1/(R + \lambda)$ today. So even if
# orders, holding and spoilage cost nothing, the expected profit in the first row of Table 1 could not pass this ceiling.

# %%
ceiling = (s - c) * (alpha + beta * q0) / (R + lam)
most = float(ceiling.subs(example.substitutions))
maths((ceiling, f"{most:.2f}"))

# %% tags=["remove-input"]
assert most < printed_profits[0]
assert {x.table for x in report.cells if x.verdict == "unexplained"} == {"4"}
say(rf"""
The paper prints {printed_profits[0]}. We get {steps[0]:.2f}, from its formula and from ours, and again by
[simulating the shop](#the-profit-by-two-other-routes).

We cannot know the cause, but a slipped decimal point would explain most of the gap. With $\lambda$ = {tenth.horizon_factor * example.horizon_rate:g} in place of
the stated {example.horizon_rate:g}, the printed profits are only {still_high.min():.1%} to {still_high.max():.1%} too high.
[Changing two coefficients](#the-three-changes) closes the rest. Both are in eq. (24), the paper's formula for the profit of
the season's last cycle.

The same three changes give Tables 2 and 3, if their digits are cut off and not rounded. They do not give Table 4, which varies $\lambda$ around the stated
{example.horizon_rate:g}, and that counts against them.
""")

# %% tags=["remove-input"]
ax = axes(height=3)
names = [
    "as stated",
    r"a tenth of $\lambda$",
    "first change to eq. (24)",
    "second change to eq. (24)",
    "printed",
]
sizes = [steps[0], *np.diff(steps), printed_profits[0]]
colours = [COLOURS[name] for name in ["correct", *["fifth"] * 3, "printed"]]
ax.barh(names, sizes, 0.6, left=[0, *steps[:-1], 0], color=colours)
for place, (size, sign) in enumerate(zip(sizes, ["", "+", "+", "+", ""], strict=True)):
    ax.text(6600, place, f"{size:{sign}.2f}", va="center")
ax.set(xlabel=r"best expected profit (\$)", xlim=(0, 8900), ylim=(4.6, -0.6))
ax.set_xticks(range(0, 6001, 2000))
ax.grid(axis="y", visible=False)
chapter.finding(
    1,
    figure(
        ax,
        "From the paper's equations to its printed profit, for the first row of Table 1. We found the three changes by "
        "search. None is in the paper, and the finding does not depend on them.",
        "A waterfall. A tenth of the rate adds most of the gap, the next change adds more, and the last takes a little away.",
    ),
)

# %% [markdown]
# ### Smaller points
#
# These notes are not held against the paper. Two are limits of our own explanation, one goes beyond what the paper claims, and
# one may be a fault of our copy.

# %% tags=["remove-input"]
as_stated, with_departures = cells.tabulated(PAPER, optimum), cells.departed(PAPER)
short = dict(
    zip(sp.symbols("A g k"), (alpha + beta * q0, beta + theta, R + lam), strict=True)
)
changes = pd.DataFrame(
    [row for row in PAPER.table("4").rows if row["change"] != "*"]
).astype(float)
rates, printed_changes = (
    changes[["lambda"]].to_numpy(),
    changes[list(SETTINGS)].to_numpy(),
)
first_column = [
    cell
    for cell in PAPER.table("4").cells
    if cell.column == "a" and not cells.is_base_profit(cell)
]
ax = axes(height=3)
ax.plot(
    rates,
    [as_stated[cell] for cell in first_column],
    color=COLOURS["correct"],
    label="as stated",
)
ax.plot(
    rates,
    [with_departures[cell] for cell in first_column],
    color=COLOURS["guide"],
    label="with our three changes",
)
ax.plot(rates, printed_changes[:, 0], "o", color=COLOURS["printed"], label="printed")
ax.set(
    xlabel=r"rate at which the season ends, $\lambda$ (1/year)",
    ylabel="change in profit (%)",
    xticks=rates[::2, 0],
)
ax.legend()
table_4 = chapter.finding(
    2,
    figure(
        ax,
        "The first column of Table 4. It counts against our three changes, with which profit hardly moves.",
        "The printed changes fall more steeply than the paper's equations give. With our three changes the line is flat.",
    ),
)

case = RandomHorizon(**SMALL_ORDERS)
ax, spans, peak = axes(height=2.9), np.linspace(0.45, 1.3, 200), case.solve()
ax.plot(spans, case.profile(cycle_time=spans), color=COLOURS["correct"])
ax.plot(
    peak.cycle_time, peak.expected_profit, "o", color=COLOURS["correct"], label="best"
)
shortest = float(case.profile(t2, cycle_time=1))
ax.axvspan(
    shortest,
    spans[-1],
    color=COLOURS["guide"],
    alpha=0.15,
    label="the paper's model",
)
ax.set(xlabel="cycle time $T$ (years)", ylabel=r"expected profit (\$)")
ax.legend(loc="lower left")
generator = np.random.default_rng(0)
nearby = pd.DataFrame(
    {
        name: x * generator.uniform(0.6, 1.4, 10_000)
        for name, x in example.inputs.items()
    }
)
never = (RandomHorizon.solve_many(nearby).order_quantity < nearby.display_cap).mean()
small_orders = chapter.finding(
    3,
    figure(
        ax,
        f"Profit with {SMALL_ORDERS_TEXT}. The paper's model covers the shaded cycles, from {shortest:.4f} years, "
        f"and the best is {peak.cycle_time:.4f}. The best order is below the cap "
        f"in {never:.0%} of {len(nearby):,} scenarios with every input within 40% of the example.",
        "Profit peaks at a cycle shorter than any that the paper's assumption allows.",
    ),
)

unrepaired = published.on_arrays(
    published.TERMS_8_AND_9_IN_24 - published.TERMS_8_AND_9
)
literal = profit(printed_cycles[0]) + unrepaired(printed_cycles[0])
slips_in_copy = chapter.finding(
    4,
    aside(
        "Eq. (8) has $e^{-RjT}$ for $e^{-R(j-1)T}$ and lacks some brackets, and eq. (20) has $e^{Rh}$ for $e^{-Rh}$. "
        "Eq. (24) has a wrong exponent in its eighth term and lacks a piece of its ninth. Eq. (13) has misplaced brackets, "
        "and eq. (25) is garbled in several places."
    ),
    chapter.side_by_side("8", "20", "24", where=short),
    table(
        {
            "eq. (24)": ["repaired", "as our copy has it"],
            "profit": [profit(printed_cycles[0]), literal],
        },
        f"The slips do not account for the tables: at the first cycle time of Table 1, the paper prints {printed_profits[0]}.",
        {"profit": ".2f"},
    ),
)

join(table_4, small_orders, slips_in_copy, chapter.other_findings(1, 2, 3, 4))

# %% [markdown]
# ## Corrected results
#
# The profits fall by about a third, and the cycles become slightly longer. Profit still rises with the pull of the display,
# $\beta$, and falls with spoilage, $\theta$, as the paper says.

# %% tags=["remove-input"]
right_cycles = peaks[AS_STATED]
assert np.allclose(1 / (1 + too_high), 2 / 3, atol=0.02)
assert ((right_cycles > printed_cycles) & (right_cycles < 1.1 * printed_cycles)).all()
chapter.corrected("1")

# %% tags=["remove-input"]
lowest = PAPER.table("3").cell(1, "a")
rise = report.cell(lowest.id).corrected
assert 0 < rise < float(lowest.text)
say(f"""
The trends keep their directions, but not their sizes. Cutting the discount rate from {example.net_discount_rate:g} to
{lowest.keys["R"]} raises the example's profit by {rise:.0f}%, where Table 3 has {float(lowest.text):.0f}%.
""")

# %% tags=["remove-input"]
chapter.corrected("2", "3", "4", fold=True)

# %% [markdown]
# ### Your own inputs
#
# These inputs set the optimum below, and the explorer. Beside the optimum is the cycle time printed for the example, kept
# unchanged, so a loss at other inputs is no fault of the paper. The checks of the paper keep the paper's inputs.
#
# A fuzzy rate, such as the paper's `(0.05, 0.1, 0.15)`, adds a table of its two returns. From the command line, use
# `optima solve random-horizon net_discount_rate=0.05,0.1,0.15 attitude=pessimistic`.

# %% tags=["parameters"]
yours = RandomHorizon(
    base_demand=180,  # α, units/year
    stock_sensitivity=0.5,  # β, 1/year
    display_cap=100,  # q₀, units
    deterioration=0.1,  # θ, 1/year
    holding_cost=1,  # C₁, $/unit/year
    ordering_cost=50,  # C₃, $/order
    unit_cost=5,  # c, $/unit
    price=9,  # s, $/unit
    clearance_price=4,  # s₁, $/unit
    net_discount_rate=0.1,  # R, 1/year
    horizon_rate=0.05,  # λ, 1/year
)


# %% tags=["remove-input"]
def both_returns(case):
    scenario = pd.DataFrame([case.inputs])
    found = {x: RandomHorizon.solve_many(scenario, attitude=x).iloc[0] for x in LEVELS}
    return table(
        pd.DataFrame(found)
        .T.rename(columns=lambda x: x.replace("_", " "))
        .rename_axis("return"),
        "The best policy for each return, at the paper's levels. The comparison below and the explorer "
        f"take the rate at {most_plausible(case).net_discount_rate:g}, where it is fully possible.",
    )


printed_policy = {"cycle_time": printed_cycles[0]}
join(
    both_returns(yours) if yours.fuzzy_inputs else "",
    compare_policy(most_plausible(yours), printed_policy),
)

# %% [markdown]
# ### Explore
#
# The curve shows expected profit against the cycle time. In the example it is flat near its peak, which is why the printed time loses so little.
# Lower the rate at which the season ends to 0.005, and profit rises most of the way to the printed figure. Raise the rate of spoiling, and the
# best cycle shortens. The marked printed policy stays unchanged as you move the inputs.

# %% tags=["remove-input"]
assert example.replace(deterioration=0.3).solve().cycle_time < best.cycle_time
sliders = {
    "stock_sensitivity": (0, 1, 0.05),
    "display_cap": (0, 300, 10),
    "deterioration": (0, 0.5, 0.025),
    "horizon_rate": (0.005, 0.5, 0.005),
}
explorer(yours, sliders, printed_policy, span=(0.2, 1.6))

# %% [markdown]
# ## What to take away
#
# - A season that may end at any moment acts like a higher discount rate. Adding $\lambda$ to $R$ turns the paper's long sums into one line.
# - The paper's model can be used, and so can the directions of its trends. Take the numbers from our corrected tables.
# - Profit is flat near its peak, so a wrong objective can give a good policy and a very wrong value.
# - Before you trust a computed profit, compare it with a simple ceiling.
#
# ## Exercises
#
# ### 1. Recover the classical EOQ
#
# Remove spoilage, the pull of the display and discounting, and let the season last for ever. Show that the first-order
# condition then gives the classical cycle $T = \sqrt{2C_3/(C_1\alpha)}$.
#
# #### Solution
#
# With $\beta = \theta = 0$ the lot is $\alpha T$, and the stock falls in a straight line. Total profit $V$ grows without limit as $k$
# falls to zero, but $kV$ tends to the profit per year. So we take the limit of $m(Q) - k(V + C_3)$.

# %%
plain_stock = sp.integrate(weight * alpha * (T - t), (t, 0, T))
plain_cycle = s * alpha * L.subs(u, T) - C1 * plain_stock - c * alpha * T - C3
plain_value = plain_cycle / (1 - sp.exp(-k * T))
condition = (s - c) * alpha - (C1 + c * k) * alpha * T - k * (plain_value + C3)
undiscounted = sp.expand(sp.limit(condition, k, 0))
classical = sp.solve(undiscounted, T)[-1]  # The positive root.
maths((undiscounted, 0), {T: classical})

# %% tags=["remove-input"]
assert identical(classical**2, 2 * C3 / (C1 * alpha))
plain = RandomHorizon(
    stock_sensitivity=0, deterioration=0, net_discount_rate=1e-5, horizon_rate=0
).solve()
expected = float(classical.subs(example.substitutions))
assert abs(plain.cycle_time - expected) < 1e-4
say(f"""
With the example's costs this is {expected:.3f} years. The package's solver gives {plain.cycle_time:.3f} at a discount rate close to zero.
""")

# %% [markdown]
# ### 2. A short season
#
# In the example, a season lasts twenty years on average. Suppose that it lasts two years, or six months. How does the best cycle
# change, and how does the answer depend on the clearance price?
#
# #### Solution

# %%
seasons = pd.DataFrame({"horizon_rate": [0.05, 0.5, 2]})
cleared, thrown_away = (
    RandomHorizon.solve_many(seasons.assign(clearance_price=price)) for price in (4, 0)
)
table(
    {
        "Mean season (years)": 1 / seasons.horizon_rate,
        "Leftovers sold at 4": cleared.cycle_time,
        "Leftovers worthless": thrown_away.cycle_time,
    },
    "The best cycle time, in years.",
    {"Leftovers sold at 4": ".3f", "Leftovers worthless": ".3f"},
)

# %% tags=["remove-input"]
assert (np.diff(cleared.cycle_time) < 0).all()
assert (thrown_away.cycle_time < cleared.cycle_time).all()
say(r"""
A shorter season calls for smaller lots, the more so if leftovers are worthless. The formula for $H$ shows why: the risk that the
season ends adds $\lambda(c - s_1)$ to the yearly cost of keeping a unit.
""")

# %% [markdown]
# ### 3. Stock that spoils faster as it ages
#
# The paper's stock spoils at a constant rate. Suppose instead that it spoils at the *Weibull* rate $\theta\gamma t^{\gamma - 1}$ at
# age $t$. For any shape $\gamma$, the same share survives a year, but with $\gamma > 1$ the losses come later. Find the best
# cycle for $\gamma$ = 1, 2 and 3, with $\theta$ = 0.1 and with $\theta$ = 1.
#
# #### Solution
#
# We integrate the stock and the weighted cash numerically, backwards from the moment at which stock runs out. With
# $\gamma = 1$ this must give the model above, which checks it.

# %%
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar


def weibull_profit(cycle, shape, shop):
    rate = shop.net_discount_rate + shop.horizon_rate
    keeping = shop.holding_cost - shop.horizon_rate * shop.clearance_price

    def flows(age, state):
        units = state[0]
        sold = shop.base_demand + shop.stock_sensitivity * min(units, shop.display_cap)
        spoiled = shop.deterioration * shape * max(age, 0) ** (shape - 1) * units
        cash = shop.price * sold - keeping * units
        return -sold - spoiled, -np.exp(-rate * age) * cash

    order, cash = solve_ivp(flows, (cycle, 0), (0, 0), rtol=1e-10, atol=1e-10).y[:, -1]
    net = cash - shop.unit_cost * order - shop.ordering_cost
    return net / (1 - np.exp(-rate * cycle))


def best_weibull(shape, shop):
    found = minimize_scalar(lambda x: -weibull_profit(x, shape, shop), bounds=(0.1, 2))
    return found.x, -found.fun


weibull = pd.DataFrame(
    [
        (spoiling, shape, *best_weibull(shape, RandomHorizon(deterioration=spoiling)))
        for spoiling in (0.1, 1)
        for shape in (1, 2, 3)
    ],
    columns=["θ", "γ", "Cycle", "Profit"],
)
table(
    weibull,
    "The best cycle time in years, and its expected profit in dollars.",
    {"Cycle": ".3f", "Profit": ".0f"},
)

# %% tags=["remove-input"]
assert weibull.Cycle.max() < 1
slow, fast = (rows for _, rows in weibull.groupby("θ"))
for rows in (slow, fast):
    constant = RandomHorizon(deterioration=rows["θ"].iloc[0]).solve()
    assert np.isclose(rows.Profit.iloc[0], constant.expected_profit, rtol=1e-6)
    assert abs(rows.Cycle.iloc[0] - constant.cycle_time) < 1e-3
    assert rows.Profit.is_monotonic_increasing and rows.Cycle.is_monotonic_increasing
slow_gain, fast_gain = (x.Cycle.iloc[-1] / x.Cycle.iloc[0] - 1 for x in (slow, fast))
say(rf"""
A cycle lasts less than a year, so stock whose losses come late is mostly sold before it spoils. The shop then earns more, and
orders less often. From $\gamma$ = 1 to 3 the best cycle lengthens by {slow_gain:.0%} when spoilage is slow, and by {fast_gain:.0%}
when it is fast. So the shape of the decay matters most for goods that spoil quickly.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices

# %% tags=["remove-input"]
times = [cell for cell in PAPER.cells if cell.column == "T"]
predicted = [
    cell
    for cell in PAPER.cells
    if (judged := report.cell(cell.id)).verdict == "explained" and not judged.used
]
in_table_1 = [cell for cell in PAPER.cells if cell.column == "profit"]
in_table_2 = PAPER.table("2").cells


def pass_alone(optima, spread=errors):
    """How many cycle times pass when the profits beside them are ignored."""
    p_values = [method.trial(optima[x], spread).p_value(float(x.text)) for x in times]
    return sum(p >= holm_level(p_values) for p in p_values)


def by_range(optima):
    rows = tuple(map(cells.setting, times))
    spreads = (method.errors(rows, longest) for longest in (0.8, 1, 1.5, 2))
    return ", ".join(str(pass_alone(optima, spread)) for spread in spreads)


def rounded(chosen):
    return sum(matches(x.text, with_departures[x]) for x in chosen)


def cut_off(chosen):
    return sum(matches(x.text, truncated(with_departures[x], x.text)) for x in chosen)


assert 2 * (summary.main_follow + pass_alone(as_stated)) < summary.main_numbers
widest = method.widest_range(**rows_of_1)[1]
at_printed_times = printed_profits / profit(printed_cycles, **rows_of_1) - 1
highest_return = float(optimum(net_discount_rate=FUZZY_RATE[0])[1])
chapter.choices(
    (
        "A cycle time passes only if it earns the profit beside it, since one run reports both.",
        f"None of the {len(times)} follows, and {summary.follow} of the paper's {summary.numbers} distinct numbers does.",
        "Test each cycle time alone against the runs of the algorithm.",
        f"Then {pass_alone(as_stated)} pass, and {summary.follow + pass_alone(as_stated)} numbers follow. The label is the same. "
        "We chose between these after seeing both results; the next section gives the evidence.",
    ),
    (
        "The paper gives no range for its algorithm to search. We take the widest on which the algorithm is defined, from "
        f"$t_1 = 0$ to the cycle of {widest.min():.1f} to {widest.max():.1f} years at which profit is zero.",
        f"That scatters the runs most. With our three changes, {pass_alone(with_departures)} cycle times pass.",
        "Search only up to 0.8, 1, 1.5 or 2 years.",
        f"With our three changes, {by_range(with_departures)} pass. "
        f"As stated, and tested alone, {by_range(as_stated)} would.",
    ),
    (
        r"The season ends at the stated rate, $\lambda$ = 0.05.",
        f"The profits of Table 1 are {too_high.min():.0%} to {too_high.max():.0%} too high.",
        "The stated rate is a misprint for 0.005, although Table 4 is centred on 0.05 as well.",
        f"They are {still_high.min():.1%} to {still_high.max():.1%} too high, and still none follows.",
    ),
    (
        "We repair the evident slips in our copy of eq. (24).",
        f"At its printed cycle time, the first row earns {profit(printed_cycles[0]):.2f}.",
        "Take eq. (24) as our copy has it.",
        f"It earns {literal:.2f}, against the printed {printed_profits[0]}.",
    ),
    (
        "We compare each printed profit with the best that eq. (25) allows.",
        f"The largest excess is {too_high.max():.2%}.",
        "Compare it with the profit at the printed cycle time.",
        f"The largest excess is {at_printed_times.max():.2%}.",
    ),
    (
        "With our three changes, Table 1 is rounded, and the digits of Tables 2 to 4 are cut off. We chose this after seeing them.",
        f"That gives {rounded(in_table_1)} of the {len(in_table_1)} profits of Table 1, and {cut_off(predicted)} values that were not used in the fit.",
        "Round everywhere, or cut off everywhere.",
        f"Rounding gives {rounded(predicted)} of those {len(predicted)} values. Cutting off gives {cut_off(in_table_1)} profits of Table 1.",
    ),
    (
        "Table 2 is compared with the exact returns, since the paper does not say how many rates its simulation draws.",
        f"The first optimistic return is {as_stated[in_table_2[0]]:.2f}, against the printed {in_table_2[0].text}.",
        "Allow any error that the simulation could make.",
        f"It can only return the profit at some rate in the fuzzy number's range, and the highest is {highest_return:.2f}.",
    ),
    (
        "Corrected values allow a lot that is smaller than the display.",
        "No row of the tables has one.",
        "Keep to the paper's assumption that every lot passes the cap.",
        "Every corrected value is the same.",
    ),
)

# %% [markdown]
# ### The cycle times
#
# We implement the genetic algorithm as described: a population of 50, roulette selection, arithmetic crossover, random
# mutation, and a new generation only when mean fitness rises. Each printed time, taken alone, is within the scatter of its runs
# on the widest range. Taken together, they fit the paper's equations badly.

# %% tags=["remove-input"]
assert all(np.isclose(x.computed, x.corrected, rtol=1e-6) for x in report.cells)
assert highest_return < float(in_table_2[0].text)
gaps = {made: printed_cycles - found for made, found in peaks.items()}
assert (gaps[AS_STATED] < 0).all()
say(f"""
All {len(times)} are shorter than the optimum of the paper's equations, where {(errors < 0).mean():.0%} of our {errors.size} runs are.
Independent runs would all be short with a chance of {(errors < 0).mean() ** len(times):.2%}, though we chose that test after seeing the times.
And each lies within {np.abs(gaps[ALL_THREE]).max():.5f} years of the optimum with our three changes, but at least
{np.abs(gaps[AS_STATED]).min():.5f} from the other.
""")

# %% tags=["remove-input"]
ax, places = axes(height=2.9), table_1.index + 1
ax.plot(
    places, peaks[AS_STATED], "s", color=COLOURS["correct"], label="best, as stated"
)
ax.plot(
    places,
    peaks[ALL_THREE],
    "o",
    ms=11,
    mfc="none",
    color=COLOURS["guide"],
    label="best, with our three changes",
)
ax.plot(places, printed_cycles, "o", ms=5, color=COLOURS["printed"], label="printed")
ax.set(
    xlabel="row of Table 1",
    ylabel="cycle time $T$ (years)",
    xticks=places,
    ylim=(0.57, 0.72),
    yticks=[0.6, 0.65, 0.7],
)
ax.legend(loc="upper right")
figure(
    ax,
    "The printed cycle times, and the exact optima of the two objectives.",
    "Each printed time sits inside the ring for our three changes, and below the square for the paper's equations.",
)

# %% [markdown]
# ### The check in figures

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The last is aimed at our own explanation: it has the
# largest of the three changes and lacks the other two.

# %% tags=["remove-input"]
no_clearance = cells.tabulated(PAPER, partial(optimum, clearance_price=0))
tenth_only = cells.tabulated(PAPER, partial(optimum, Departures(horizon_factor=0.1)))
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "a model with no clearance sale", no_clearance),
    controls.rival(PAPER, "a tenth of λ, and no other change", tenth_only),
]
assert all(trial.share == 0 for trial in trials)
chapter.controls(*trials)

# %% [markdown]
# ### The equations and the claims
#
# Formulas for any cycle are compared for the first, since a later one only adds a discount factor. Three equations fail
# as our copy has them, and hold once evident slips are repaired. The claims are tested on the correct model.

# %% tags=["remove-input"]
join(chapter.equations(where=short), chapter.claims(), chapter.unchecked())

# %% [markdown]
# ### Profit has one peak
#
# The derivative of profit has the same form for a cycle so short that stock never reaches the cap, a case that the package
# has and the paper leaves out. Where the first-order condition holds, $d^2V/dT^2$ has the sign of $m'(Q)$.
#
# Profit climbs from minus infinity as $T$ leaves zero, so its first stationary point is a maximum, with $m' < 0$. If $H > 0$, then
# $m'$ stays negative for every larger lot, and no minimum can follow. If $H$ is not positive, stock costs nothing to keep, and there is
# no optimum. [Branch and bound](../book/proof.md) proves the optimum without that argument, first for the example and then for every
# distinct setting of Tables 1, 3 and 4.

# %%
RandomHorizon().prove()

# %% tags=["remove-input"]
settings = {
    tuple(cells.inputs_of(cell).items()) for cell in PAPER.cells if cell.table != "2"
}
chapter.proved(
    {str(dict(x)): RandomHorizon(**dict(x)).prove() for x in sorted(settings)},
    "corrected settings",
)

# %% [markdown]
# ### Only the ends of a fuzzy rate matter
#
# The *cut* of a fuzzy number at a level is the interval on which it is possible to at least that degree. The optimistic return
# is the largest profit over the cut at the paper's *possibility* $\alpha_1$. The pessimistic return is the smallest over the cut at
# $1 - \alpha_2$, where $\alpha_2$ is its *necessity*. The corrected Table 2 rests on this argument that profit falls as $R$ rises.
#
# 1. Let $W(t)$ be the value, seen from time 0, of all the cash that comes after $t$. Then
#    $\partial V/\partial R = -\int_0^\infty W(t)\,dt$.
# 2. Between orders, cash comes in at the rate $sD(q) + \lambda s_1 q - C_1 q$. This is concave in $q$, and not negative at
#    $q = 0$. So as stock falls it changes sign at most once, from minus to plus.
# 3. Over a cycle, $W$ therefore rises, if at all, before it falls. It starts at $V + C_3 + cQ$ and ends at $e^{-kT}V$.
#
# So wherever $V \ge 0$, $W$ is not negative, and profit falls as $R$ rises. A loss can move either way, and in that case
# `solve()` searches the whole cut.
#
# ### The three changes
#
# The first is $\lambda/10$ for $\lambda$. The second is in the last term of eq. (24), which is part of
# the proceeds of the clearance sale. It has a product for a sum:
#
# $$
# q_0 + \frac{\alpha}{\boxed{\beta + \theta}} \quad\to\quad q_0 + \frac{\alpha}{\boxed{\beta\theta}}.
# $$
#
# The third is in its third term, and loses the part of a coefficient that is a holding cost. With $g = \beta + \theta$,
#
# $$
# \begin{aligned}
# &\Bigl(\frac{s\alpha}{R} - \frac{s\alpha\beta}{Rg} + \boxed{\frac{C_1\alpha}{Rg}}\Bigr)
# \frac{e^{-kt_1} - e^{-Rt_1 - \lambda T}}{1 - e^{-kT}} \\[6pt]
# \to\;&\Bigl(\frac{s\alpha}{R} - \frac{s\alpha\beta}{Rg} \;\boxed{-\,1}\Bigr)
# \frac{e^{-kt_1} - e^{-Rt_1 - \lambda T}}{1 - e^{-kT}}.
# \end{aligned}
# $$
#
# None of the three is visible in the paper, and the correct profit needs none of them.

# %% tags=["remove-input"]
table(
    {
        "Changes": ["none", "the first", "the first two", "all three"],
        "Profit in row 1": steps,
        "Worst miss in Table 1": [np.abs(x).max() for x in too_high_by.values()],
    },
    f"The best profit as the changes are made. The paper prints {printed_profits[0]}.",
    {"Profit in row 1": ".2f", "Worst miss in Table 1": ".4%"},
)

# %% [markdown]
# ### The profit by two other routes
#
# This check shares nothing with the formulas above. It follows the paper's own recipe: integrate the stock numerically,
# add up the cash of a season of given length, and average over that length. We average twice, by quadrature and by
# drawing seasons at random.


# %%
def season_value(m, cycle):
    """The present value of a season's cash, as a function of the season's length."""

    def flows(time, state):
        stock, discount = state[0], np.exp(-m.net_discount_rate * time)
        demand = m.base_demand + m.stock_sensitivity * min(stock, m.display_cap)
        cash = m.price * demand - m.holding_cost * stock
        return -demand - m.deterioration * stock, discount * cash

    # Backwards, from the moment at which stock runs out.
    accuracy = {"rtol": 1e-12, "atol": 1e-12}
    path = solve_ivp(flows, (cycle, 0), (0, 0), dense_output=True, **accuracy).sol
    lot, start = path(0)
    order, rate = m.ordering_cost + m.unit_cost * lot, m.net_discount_rate

    def value(lengths):
        full, part = np.divmod(lengths, cycle)
        stock, cash = path(part)
        last = cash - start - order + m.clearance_price * stock * np.exp(-rate * part)
        decay = np.exp(-rate * cycle)
        return (-start - order) * (1 - decay**full) / (1 - decay) + decay**full * last

    return value


seasons = np.random.default_rng(0).exponential(1 / example.horizon_rate, 200_000)
rows = []
for cycle in (0.3, printed_cycles[0], best.cycle_time):
    worth = season_value(example, cycle)
    # Cycle by cycle, since the value jumps at each order.
    grid = cycle * (np.arange(500 // cycle)[:, None] + np.linspace(1e-9, 1 - 1e-9, 65))
    density = example.horizon_rate * np.exp(-example.horizon_rate * grid)
    quadrature = simpson(worth(grid.ravel()).reshape(grid.shape) * density, x=grid)
    drawn = worth(seasons)
    formula = example.objective_at(cycle_time=cycle)
    error = drawn.std() / np.sqrt(drawn.size)
    assert abs(quadrature.sum() / formula - 1) < 1e-7
    assert abs(drawn.mean() - formula) < 4 * error
    rows.append((cycle, formula, quadrature.sum(), drawn.mean(), error))

# %% tags=["remove-input"]
columns = ["T", "formula", "quadrature", "Monte Carlo", "standard error"]
table(
    pd.DataFrame(rows, columns=columns),
    f"Expected profit in dollars, three ways, with {seasons.size:,} seasons drawn. "
    f"The middle row is the paper's cycle time, for which it prints {printed_profits[0]}.",
    dict(zip(columns, (".4f", ".3f", ".3f", ".1f", ".1f"), strict=True)),
)

# %% [markdown]
# ### Could our three changes fit by chance?
#
# They were found in an earlier model-written search, after tens of thousands of variants had been tried, and a search
# that wide will fit something. We have no log of it, so we cannot promise that it never saw Tables 2 and 3. Here are two
# tests that use Table 1 alone. First, we let $\lambda$ and the sizes of the other two changes take any value, and fit
# them, starting from the paper's model.

# %%
fit = least_squares(
    lambda free: (
        profit(printed_cycles, Departures(*free), **rows_of_1) - printed_profits
    ),
    AS_STATED,
    x_scale="jac",
)
table(
    {
        "change": [r"factor on $\lambda$", "product for sum", "lost coefficient"],
        "ours": ALL_THREE,
        "fitted": fit.x,
    },
    "A free fit to the profits of Table 1.",
    {"fitted": ".5f"},
)

# %% [markdown]
# Second, we run a search of our own. Eq. (24) has fourteen terms, each a coefficient times a bracket. We let any part of a
# coefficient slip on any piece of its bracket, and try every pair of slips, at the stated $\lambda$ and at a tenth. We
# built this search knowing the answer, to see what else would fit.


# %%
def slips(coefficient):
    """What a slip can make of a coefficient."""
    factors, sums = [R, lam, beta, theta, 2], [beta * theta, beta - theta, beta, theta]
    scaled = [
        coefficient * factor**power
        for factor in map(sp.sympify, factors)
        for power in (1, -1)
    ]
    return [
        0,
        1,
        -1,
        -coefficient,
        *scaled,
        *(coefficient.xreplace({beta + theta: other}) for other in sums),
    ]


effects = {sp.S.Zero: "none"}
for term, (coefficients, pieces) in published.TERMS.items():
    for coefficient, (place, piece) in product(coefficients, enumerate(pieces, 1)):
        for slipped in slips(coefficient):
            says = rf"term {term}, piece {place}: ${sp.latex(coefficient)} \to {sp.latex(slipped)}$"
            effects.setdefault(
                (slipped - coefficient) * piece * published.REPEATS, says
            )

evaluate, named = published.on_arrays(sp.Tuple(*effects)), list(effects.values())
first, second = np.triu_indices(len(named), 1)
nearest = []
for rate in (0.05, 0.005):
    single = np.array(
        np.broadcast_arrays(*evaluate(printed_cycles, horizon_rate=rate, **rows_of_1))
    )
    gap = profit(printed_cycles, horizon_rate=rate, **rows_of_1) - printed_profits
    worst = np.abs(gap + single[first] + single[second]).max(axis=1)
    nearest += [
        (worst[at], rate, named[first[at]], named[second[at]])
        for at in worst.argsort()[:5]
    ]
nearest = sorted(nearest)[:5]
assert np.isclose(
    nearest[0][0],
    np.abs(profit(printed_cycles, ALL_THREE, **rows_of_1) - printed_profits).max(),
)

# %% tags=["remove-input"]
table(
    pd.DataFrame(nearest, columns=["worst miss", "λ", "one slip", "the other"]),
    f"The best of {2 * first.size:,} variants, by their worst miss on the profits of Table 1, in dollars.",
    {"worst miss": ".3f"},
)

# %% tags=["remove-input"]
say(f"""
The best pair is ours, and the next misses by {nearest[1][0] / nearest[0][0]:.0f} times as much. The runners-up show
that what replaces the lost coefficient is the least certain part. A choice among so many variants can buy about
{np.log10(2 * first.size):.0f} digits in all, and this one, truncated, goes on to give every digit of {len(predicted)} cells
of Tables 2 and 3.
""")

# %% [markdown]
# ### What we tried on Table 4
#
# We take each subset of our three changes, in the whole profit or in that of the full cycles alone, eq. (13). The cycle time
# is chosen anew, or held. The change is taken as a share of the base profit, of the new one or of the printed base, or in
# logarithms; and as it is, or ten times over.

# %%
columns = dict(zip(rows_of_1, np.transpose(list(SETTINGS.values())), strict=True))
held_cycles, printed_bases = optimum(ALL_THREE, **columns)
full_cycles, middle = published.on_arrays(published.FULL_CYCLES), len(rates) // 2

objectives = {}
for factor in (1, 0.1):
    varied = columns | {"horizon_rate": factor * rates}
    objectives[f"eq. (13), λ × {factor}"] = partial(full_cycles, **varied)
    for weights in product((0, 1), repeat=2):
        made = "".join(
            f", change {number}" for number, on in zip("23", weights, strict=True) if on
        )
        objectives[f"eq. (25), λ × {factor}{made}"] = partial(
            profit, departures=Departures(1, *weights), **varied
        )

readings, grid = {}, np.linspace(0.3, 1.2, 901)[:, None, None]
for name, objective in objectives.items():
    for policy, profits in {
        "T anew": objective(grid).max(axis=0),
        "T held": objective(held_cycles),
    }.items():
        rise = profits - profits[middle]
        shares = {
            "base": rise / profits[middle],
            "new": rise / profits,
            "printed base": rise / printed_bases,
        }
        shares["logs"] = np.log(profits / profits[middle])
        for (measure, share), scale in product(shares.items(), (1, 10)):
            readings[f"{name}; {policy}", measure, scale] = 100 * scale * share
worst_miss = {
    key: np.abs(found - printed_changes).max() for key, found in readings.items()
}
ranked = sorted(worst_miss, key=worst_miss.get)

# %% tags=["remove-input"]
table(
    pd.DataFrame(
        [(*key, worst_miss[key]) for key in ranked[:5]],
        columns=["profit", "share of", "times", "worst miss"],
    ),
    f"The nearest of {len(readings)} readings of Table 4. Misses are in percentage points.",
    {"worst miss": ".2f"},
)

# %% tags=["remove-input"]
rough, smooth = (
    np.abs(np.diff(x, 4, axis=0)).max(axis=0)
    for x in (printed_changes, readings[ranked[0]])
)
of_printing = (
    16 * 0.01
)  # A fourth difference weighs five entries by 1, 4, 6, 4 and 1, and each is within 0.01.
assert all(scale == 10 and "× 0.1" in name for name, _, scale in ranked[:5])
say(rf"""
The nearest all use a tenth of $\lambda$ and then move a decimal point back, which is suggestive. But none gives the
printed digits, and no formula as smooth as these can. Rounding or truncation can add at most {of_printing} to a column's
fourth differences, and the nearest reading has less than {smooth.max() + 0.001:.3f} of its own. Yet
{(rough > of_printing + smooth).sum()} of the {rough.size} printed columns go beyond that, to as much as {rough.max():.2f}.
Runs that stopped short, or slips in copying, ours included, could be the cause. The table stays unexplained.
""")

# %% [markdown]
# ### The paper's fuzzy simulation
#
# For a fuzzy rate, the paper estimates each return by drawing rates from the cut. Its Algorithm 1 keeps the largest profit
# met. Its Algorithm 2 raises a trial value in ever smaller steps, until a draw falls below it. The paper asks only for
# enough draws, and gives no number.

# %%
generator, vague = np.random.default_rng(0), Fuzzy(*FUZZY_RATE)


def sampled(cycle, level, draws):
    return profit(cycle, net_discount_rate=generator.uniform(*vague.cut(level), draws))


def algorithm_1(cycle, draws):
    return sampled(cycle, LEVELS["optimistic"], draws).max()


def algorithm_2(cycle, draws, step=10, tolerance=1e-4):
    def passes(trial):
        return sampled(cycle, 1 - LEVELS["pessimistic"], draws).min() >= trial

    passed = sampled(cycle, 1 - LEVELS["pessimistic"], draws).min() - step
    while not passes(passed):
        passed -= step
    while True:
        if passes(passed + step):
            passed += step
        elif step < tolerance:
            return passed
        else:
            step /= 10


mean_errors = {"draws": [10, 100, 1000]}
for attitude, algorithm in zip(LEVELS, (algorithm_1, algorithm_2), strict=True):
    exact = RandomHorizon(net_discount_rate=FUZZY_RATE).solve(attitude=attitude)
    estimates = [
        [algorithm(exact.cycle_time, draws) for _ in range(20)]
        for draws in mean_errors["draws"]
    ]
    mean_errors[attitude] = np.mean(estimates, axis=1) - exact.expected_profit
assert (mean_errors["optimistic"] < 0).all() and (mean_errors["pessimistic"] > 0).all()
table(
    mean_errors,
    "The mean error of an estimated return, in dollars.",
    dict.fromkeys(LEVELS, "+.2f"),
)

# %% [markdown]
# Each algorithm errs to one side, and ten times the draws buys about one more digit. Neither error could make up the gap
# in profit. The paper's Table 2 shows no such error at all: with our three changes, it agrees with the exact returns.
#
# ### The paper's Figures 2 and 3

# %% tags=["remove-input"]
panels, levels = axes(1, 2, height=2.9, sharey=True), np.linspace(0.05, 1, 20)
measures = r"possibility $\alpha_1$", r"necessity $\alpha_2$"
ends = [vague.cut(x)[0] for x in levels], [vague.cut(1 - x)[1] for x in levels]
for panel, attitude, measure, at_ends in zip(
    panels, LEVELS, measures, ends, strict=True
):
    for made, label, colour in (
        (ALL_THREE, "with our three changes", "guide"),
        (AS_STATED, "as stated", "correct"),
    ):
        panel.plot(
            levels,
            optimum(made, net_discount_rate=np.array(at_ends))[1],
            color=COLOURS[colour],
            label=label,
        )
    in_table = float(chapter.report.cell(f"T2-r1-{attitude}").printed)
    panel.plot(
        LEVELS[attitude],
        in_table,
        "o",
        color=COLOURS["printed"],
        label="printed in Table 2",
    )
    panel.set(
        title=f"The {attitude} return", xlabel=measure, ylabel=r"best return (\$)"
    )
panels[1].legend()
figure(
    panels,
    "The paper's Figures 2 and 3, redrawn from their captions without sight of the originals.",
    "Both returns fall as the confidence level rises. The printed values lie on the curves with our three changes.",
)

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(example)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
