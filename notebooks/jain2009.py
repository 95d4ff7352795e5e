# %% [markdown]
# # Spoiling stock and two rates of interest

# %% tags=["remove-input"]
from itertools import product

import numpy as np
import pandas as pd
import sympy as sp
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from scipy.integrate import quad
from scipy.optimize import brentq, fsolve, minimize

from optima import Decision, Optimisation, Output, Regime, Statement
from optima.checking import controls, weighing
from optima.checking.accounts import rerun
from optima.checking.printed import like, matches
from optima.checking.report import FOLLOWS, Verdict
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
from optima.display.markup import aside, folded
from optima.models import TwoStageInterest
from optima.models.two_stage_interest.model import (
    T1,
    TC,
    A,
    Cb,
    D,
    Ie,
    Ip1,
    Ip2,
    M,
    T,
    alpha,
    beta,
    c,
    i,
    mu,
    nu,
    t,
    t1,
    tau,
)
from optima.models.two_stage_interest.weibull import WeibullG, WeibullH, WeibullK
from optima.papers.jain2009 import CUT_SHORT, PAPER, QUANTITIES, cells, published
from optima.papers.jain2009.checks import EXAMPLE, SLOW_ITEM, first_order, swept
from optima.papers.jain2009.findings import policies
from optima.papers.jain2009.published import by_rule, in_case, stationary, whole
from optima.solving.identities import identical
from optima.solving.proof import certify

# The findings rest on the paper's example. Your inputs go under "Your own inputs".
chapter, example, survey = Chapter("jain2009"), TwoStageInterest(), cells.survey(PAPER)
report, summary, tested = chapter.report, chapter.summary, policies(PAPER)
survey = survey.assign(gap=survey.paid / survey.TC - 1)
solved, dashes = survey.query("stock.notna()"), survey.query("stock.isna()")
case_2 = solved.query("case == 2")
beaten = case_2[~in_case(case_2, whole(case_2.T1))]
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
assert summary.equations_hold == summary.equations
assert [found.id for found in report.causes("major")] == ["jain2009-F3"]
say(f"""
A retailer buys goods that spoil, and pays for them late. The supplier charges no interest at first, then a low rate, and then a
high one. The paper asks how often the retailer should order, and how long customers should be left waiting for the next delivery.

**The paper's algebra is right, and nearly all of its numbers follow from it.** Allowing for rounding, we get {summary.follow:,} of the
{summary.numbers:,} distinct numbers in its tables.

One sentence of its conclusion is at odds with those tables. It says that orders grow further apart when waiting costs more, but
they grow closer together. The sentence is true if it means the time for which stock lasts. The other faults are small slips.

The paper solves two separate cases, in which stock runs out early or late. Misprints aside, each policy is within {summary.worst_loss:.2%}
of the least cost in its own case. The paper does not compare the cases. We do, and find that running out early can cost {beaten.gap.max():.0%} more
than is needed, and that a third case lies between the two.
""")

# %% [markdown]
# ## The problem
#
# This is an economic order quantity (EOQ) model with deterioration, backorders and trade credit. A retailer sells at a steady rate
# from stock that spoils faster as it ages. At age $t$, stock spoils at the *Weibull* rate $\alpha\beta t^{\beta-1}$, where the scale
# $\alpha$ sets how much spoils and the shape $\beta$ sets how late. When stock runs out, customers wait for the next lot. These
# *backorders* cost the retailer money for as long as they wait.
#
# The supplier charges interest on the stock that is still held. There is none until day $M$, when the *credit period* ends. A low
# rate applies from then until day $t_1$, and a high rate after that. Meanwhile the retailer earns interest on what has been sold.
#
# The retailer chooses how long stock lasts, $T_1$, and the time between orders, $T$, which is called the *cycle*. The aim is the
# least cost per year.

# %% tags=["remove-input"]
REGIMES = {"no interest": "third", "low rate": "fifth", "both rates": "sixth"}
ax, marks = (
    axes(height=2.9),
    {"0": 0, "$M$": 0.08, "$t_1$": 0.17, "$T_1$": 0.32, "$T$": 0.43},
)
times, ages = list(marks.values()), np.linspace(0, 0.32, 321)
growth = np.exp(3 * ages**1.5)
sketch = np.cumsum(growth[::-1])[::-1] / growth
for start, end, colour, label in zip(
    times,
    times[1:],
    REGIMES.values(),
    ("no\ninterest", "low\nrate", "high\nrate"),
    strict=False,
):
    ax.fill_between(
        ages,
        sketch,
        where=abs(ages - (start + end) / 2) <= (end - start) / 2 + 1e-9,
        color=COLOURS[colour],
        alpha=0.45,
        linewidth=0,
    )
    ax.text(start + 0.04, 15, label, ha="center")
backlog = [0, -1000 * (times[4] - times[3])]
ax.fill_between(times[3:], backlog, color=COLOURS["guide"], alpha=0.25, linewidth=0)
ax.plot([*ages, times[4]], [*sketch, backlog[1]], color="black")
ax.text(np.mean(times[3:]), 15, "backorders", ha="center")
ax.set(
    xticks=times,
    xticklabels=list(marks),
    xlabel="time since the lot arrived",
    ylabel="stock (units)",
)
figure(
    ax,
    "One cycle, with spoiling exaggerated. Our sketch stands in for the paper's Figure 1, which our copy lacks.",
    "Stock falls through three periods of interest to zero at T1, and backorders then build up until T.",
)

# %% tags=["remove-input"]
notation(TwoStageInterest)

# %% [markdown]
# The day on which stock runs out decides which rates are paid, so the cost has three formulas. The paper solves two of them, each
# on its own.
#
# | Interest paid | Stock runs out | In the paper |
# |---|---|---|
# | no interest | within the credit period: $T_1 \le M$ | Case II, Table 5 |
# | low rate | before the rate rises: $M \le T_1 \le t_1$ | not treated |
# | both rates | after the rate rises: $T_1 \ge t_1$ | Case I, Tables 1 to 4 |
#
# ## Derivation
#
# Rates are per year, so we write $\tau$, $y$, $\mu$ and $\nu$ for $T_1$, $T$, $M$ and $t_1$ measured in years. We keep the paper's
# assumptions, but do not approximate. That needs three integrals with no elementary form, so we give them names:
#
# $$
# \begin{aligned}
# G(x) &= \int_0^x e^{\alpha u^\beta} du, \\
# H(x) &= \int_0^x e^{-\alpha u^\beta} du, \\
# K(x) &= \int_0^x e^{\alpha u^\beta} H(u)\, du.
# \end{aligned}
# $$
#
# **The stock** $I(t)$ falls through demand and spoiling, so $I' = -D - \alpha\beta t^{\beta-1} I$, and it is gone at $\tau$. An
# integrating factor solves this equation. We also need $S(t)$, the area under the stock up to time $t$, which we integrate by parts.

# %%
G, H, K = (sp.Lambda(t, f(alpha, beta, t)) for f in (WeibullG, WeibullH, WeibullK))
spoiling = alpha * beta * t ** (beta - 1)
stock = D * (G(tau) - G(t)) / sp.exp(sp.integrate(spoiling, t))
held = sp.Lambda(t, D * ((G(tau) - G(t)) * H(t) + K(t)))

assert identical(stock.diff(t), -spoiling * stock - D)  # The paper's eq. (1)
assert identical(held(t).diff(t), stock)
assert stock.subs(t, tau) == held(0) == 0
maths({"I(t)": stock, "S(t)": held(t)})

# %% [markdown]
# If nothing spoiled, $G(t)$ would be $t$, and the stock would be the straight line $D(\tau - t)$ of the classical model.
#
# **The costs of one cycle** are the fixed cost $A$ of an order, the units that are bought but never sold, the holding of stock and
# the waiting of customers.

# %%
y, S = sp.Symbol("y", positive=True), sp.Function("S")
spoilage = c * (stock.subs(t, 0) - D * tau)
holding = i * c * S(tau)
waiting = sp.factor(Cb * sp.integrate(D * t, (t, 0, y - tau)))
maths(
    {
        r"\text{spoilage}": spoilage,
        r"\text{holding}": holding,
        r"\text{backorders}": waiting,
    }
)

# %% [markdown]
# The first two grow as stock lasts longer, and the third grows with the square of the time without stock.
#
# **Interest** is charged on the stock held after $\mu$. It is earned on what has been sold, until the stock or the credit runs out,
# whichever is later. Here is $P$, the interest paid less the interest earned, in each of the three cases.

# %%
earned = c * Ie * sp.integrate(D * t, (t, 0, tau))
interest = {
    "no interest": -earned - c * Ie * D * tau * (mu - tau),
    "low rate": c * Ip1 * (S(tau) - S(mu)) - earned,
    "both rates": c * Ip1 * (S(nu) - S(mu)) + c * Ip2 * (S(tau) - S(nu)) - earned,
}
maths({rf"P_{{\text{{{name}}}}}": net for name, net in interest.items()})

# %% [markdown]
# Within the credit period the retailer only earns. Beyond it, each rate is paid on its own slice of the area in the diagram.
#
# **The cost per year** is the cost of a cycle divided by its length $y$. Everything but the backorders depends on $\tau$ alone, so
# we gather it into one function $N(\tau)$. Setting both derivatives of the cost to zero gives the first-order conditions.

# %%
N = sp.Function("N")(tau)
cost = (N + waiting) / y

(rise,) = sp.solve(cost.diff(tau), N.diff(tau))
(square,) = sp.solve(sp.expand(y**2 * cost.diff(y)), y**2)
maths({TC: cost, r"N'(\tau)": rise, y**2: square})

# %% [markdown]
# The first condition says that making stock last a little longer must cost just what it saves in waiting. The second gives the best
# cycle for any $\tau$, so only $\tau$ needs a search. (If $N$ is negative, the best cycle has no backorders.) The paper's versions of
# these conditions are eqs (13) and (14) in Case I, and (16) and (17) in Case II.
#
# **The three cases** differ only in $N$. Its slope is continuous on the day that the rate rises, but it jumps at the end of the
# credit period:

# %%
sums = {
    name: (A + spoilage + holding + net).replace(S, held)
    for name, net in interest.items()
}
none, low, both = (total.diff(tau) for total in sums.values())

assert identical((both - low).subs(tau, nu), 0)
maths({r"N'(\mu^+) - N'(\mu^-)": sp.expand((low - none).subs(tau, mu))})

# %% [markdown]
# The jump is downwards, because past $\mu$ a longer-lasting stock also prolongs the interest earned on everything sold so far. So the cost
# has a kink, and it can have a minimum on each side of the kink. The best policy of one case need not be the best of all.
#
# **The paper's approximation** drops every term in $\alpha^2$ and above, since $\alpha$ is small. Doing the same to our holding cost
# gives its eq. (7), which is the classical cost plus a small term for spoiling. Its other equations agree with ours in the same way.

# %%
series = first_order(holding.replace(S, held))

assert identical(series.subs(tau, T1), published.HOLDING)
maths({r"\text{holding}": sp.collect(series, alpha, sp.factor)})

# %% [markdown]
# ## The rerun
#
# We solve the paper's own equations for one setting, in the middle block, (b), of its Table 1-A. The tables are in whole days, and the
# paper does not say how it rounds. Nearly all rows fit one rule, which rounds $T_1$ and then takes $T$ from the first condition and rounds
# that too. As in the tables, the lot $Q$ here is just the demand of one cycle.

# %%
inputs = {D: 1000, A: 200, i: 0.12, Ip1: 0.15, Ip2: 0.17, Ie: 0.13}
inputs |= {c: 40, Cb: 20, M: 30 / 365, t1: 45 / 365, alpha: 0.04, beta: 1.5}

formulas = published.IN_STOCK[0], published.IN_CYCLE[0], published.COST[0]
eq_13, eq_14, eq_12 = (sp.lambdify((T1, T), f.subs(inputs)) for f in formulas)
row = PAPER.table("1-A").row(6)


def results(lasts, cycle):
    times = {row["T1b"]: 365 * lasts, row["Tb"]: 365 * cycle}
    return times | {row["Qb"]: inputs[D] * cycle, row["TCb"]: eq_12(lasts, cycle)}


solution = fsolve(lambda years: (eq_13(*years), eq_14(*years)), (0.3, 0.4))
lasts = round(365 * solution[0]) / 365
cycle = round(365 * brentq(lambda years: eq_13(lasts, years), 1e-3, 100)) / 365
chapter.rerun(rerun(PAPER, results(*solution), rounded=results(lasts, cycle)))

# %% [markdown]
# ## The published tables

# %% tags=["remove-input"]
say(f"""
The {len(PAPER.tables)} tables print {len(cells.blocks(PAPER))} different settings of the inputs, many of them more than once. Each table has three
blocks, (a) to (c), for the values of $\\alpha$ and $\\beta$ in its caption. $Q_1$ is the part of the lot $Q$ that is sold from stock, and
$T_1 - t_1$ is the time for which the high rate is paid. A dash is the paper's mark for a case that has no solution.

The counts below include repeats and dashes, so they add up to more than the {summary.numbers:,} distinct numbers.
""")

# %% tags=["remove-input"]
chapter.key()

# %% [markdown]
# In this map each tile is one printed value. The patch of ◆ in Table 5-A comes from <a href="#jain2009-F6">one wrong heading</a>. The other
# ◆ tiles are in rows whose days <a href="#jain2009-F8">differ slightly from ours</a>. Our copy of the paper has
# <a href="#jain2009-F11">lost some rows</a>, which we do not fill in.

# %% tags=["remove-input"]
covered = {id for n in (8, 10, 12) for id in report.finding(f"F{n}").cells}
assert {cell.id for cell in report.cells_with(Verdict.EXPLAINED)} <= covered
chapter.verdict_map()

# %% tags=["remove-input"]
folded("The tables, with a mark on every value", chapter.tables(fold=True))

# %% [markdown]
# ## What is wrong
#
# ### One sentence of the conclusion
#
# Suppose that keeping a customer waiting becomes dearer. The retailer responds in two ways, by holding stock a little longer and by
# bringing the next order forward. Both shorten the wait. In the limit nobody waits, and the cycle equals the time with stock. The two
# times therefore move in opposite directions, and it matters which of them a sentence names.

# %% tags=["remove-input"]
ax, backorder_costs = axes(height=2.9), np.geomspace(20, 1000, 40)
curves = TwoStageInterest.solve_many({"backorder_cost": backorder_costs})
for column, output, label, size in (
    ("Ta", "cycle_days", "cycle $T$", 9),
    ("T1a", "stock_days", "time with stock $T_1$", 5),
):
    (line,) = ax.semilogx(backorder_costs, curves[output], label=label)
    shown = [PAPER.table("3-C").cell(row, column) for row in (1, 4, 7, 10)]
    ax.plot(
        [cell.key("Cb") for cell in shown],
        [float(cell.text) for cell in shown],
        "o",
        color=line.get_color(),
        markersize=size,
    )
ax.set_xticks(swept("Cb").index, map(str, swept("Cb").index))
ax.set(xlabel=r"backorder cost $C_b$ (\$/unit/year)", ylabel="days")
ax.legend()
assert (np.diff(curves.cycle_days) < 0).all()
assert (np.diff(curves.stock_days) > 0).all()
chapter.finding(
    3,
    figure(
        ax,
        "The paper's Table 3-C (dots, in whole days) agrees with the exact model (lines). The gap between the lines is the time without stock.",
        "As backorders get dearer, the cycle falls and the time with stock rises, until they meet.",
    ),
)

# %% [markdown]
# ### Smaller slips, and notes

# %% tags=["remove-input"]
chapter.finding(5)

# %% tags=["remove-input"]
headed = list(PAPER.table("5-A").row(6).values())[5:10]
shapes = {"With β = 2": cells.as_headed, "With β = 1.5": cells.as_computed}
chapter.finding(
    6,
    table(
        {
            "Result": [QUANTITIES[cell.column[:-1]] for cell in headed],
            "Printed": [cell.text for cell in headed],
        }
        | {
            name: list(cells.by_method(headed, by_rule, setting).values())
            for name, setting in shapes.items()
        },
        "One row of the middle block of Table 5-A, in whole days. Our tables head the first column $c$.",
        ".0f",
    ),
)

# %% tags=["remove-input"]
by_the_rule = cells.rounded(PAPER)
slips = [
    {
        "Table": cell.table,
        "Row": cell.row,
        "Column": PAPER.table(cell.table).headings[cell.column],
        "Printed": cell.text,
        "Computed": like(cell.text, by_the_rule[cell]),
    }
    for cell in PAPER.cells
    if cell.id in chapter.report.finding("F7").cells
]
repaired = (
    D
    * sp.exp(-alpha * t**beta)
    * (T1 - t + published.SHARE * (T1 ** (beta + 1) - t ** (beta + 1)))
)
chapter.finding(
    7,
    table(
        slips,
        "The values that others contradict. Any of them may be a slip of our copy.",
    ),
    chapter.side_by_side("4", ours={"4": repaired}),
)


# %% tags=["remove-input"]
def beside_the_equations(rows, caption):
    def days(first, second, spec):
        return [f"{a:{spec}}, {b:{spec}}" for a, b in zip(first, second, strict=True)]

    exact, rule = stationary(rows), by_rule(rows)
    columns = {
        "Setting": [str(setting) for setting in rows.index],
        "Printed": days(rows.stock, rows.cycle, ".0f"),
        "Solution": days(exact.T1, exact["T"], ".1f"),
        "By the rule": days(rule.T1, rule["T"], ".0f"),
    }
    return table(columns, f"{caption} Each pair is $T_1$ and $T$, in days.")


still_open = ((tested.off > 0) & (tested.miss > 0.5)).to_numpy()
chapter.finding(
    8,
    beside_the_equations(tested[still_open], "The policies that we cannot reproduce."),
    beside_the_equations(
        tested.query("off > 0 and miss <= 0.5"),
        "The policies that are right, with each time rounded on its own.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(
    11,
    aside(
        f"The lost rows are those for $c = 200$ in Table {CUT_SHORT[0]}, and for $C_b = 1000$ in the other three. In those four tables "
        "our copy repeats each row several times, and we take the value on which most repeats agree. A value that is illegible or "
        "missing begins with “?”."
    ),
)

# %% tags=["remove-input"]
chapter.other_findings(1, 2, 3, 5, 6, 7, 8, 11)

# %% [markdown]
# ## Corrected results
#
# The paper's tables need little correction. Here are its settings solved without the approximation, and with the units that spoil
# included in the lot $Q$. Table 5 stays within Case II, as in the paper, and the middle block of Table 5-A has the $\beta = 1.5$ that fits
# its numbers. Where the paper rightly has a dash, we add the best policy of any case.

# %% tags=["remove-input"]
folded("All the tables, recomputed", chapter.corrected(fold=True))

# %% [markdown]
# ### Beyond the paper: comparing the cases
#
# A retailer can choose the case as well, by choosing when stock runs out. The paper makes no claim about that choice, so we do not
# count the next two results against it. The first comes from the kink in the cost.


# %% tags=["remove-input"]
def cost_curve(row, span, edges):
    """Cost against the time that stock lasts, with the cycle at its best, and the optimum."""
    ax, days = (
        axes(height=2.9),
        np.union1d(np.linspace(*span, 150), list(edges.values())),
    )
    ax.plot(days, row.name.model.profile(stock_days=days))
    ax.plot(row.T1, row.TC, "o", color=COLOURS["correct"], label="best of all cases")
    for day in edges.values():
        ax.axvline(day, color=COLOURS["guide"], linestyle=":", linewidth=1)
    ax.secondary_xaxis("top").set_xticks(list(edges.values()), list(edges))
    ax.set(xlabel="stock lasts for $T_1$ (days)", ylabel=r"cost (\$/year)")
    return ax


worst = beaten.iloc[beaten.gap.argmax()]
ax = cost_curve(worst, (15, 75), {"credit ends, $M$": worst.credit_days})
ax.plot(
    worst.stock, worst.paid, "D", color=COLOURS["printed"], label="printed for Case II"
)
ax.legend()
by_cost = (
    beaten.groupby(["unit_cost", "credit_days"])
    .gap.agg(["size", "min", "max"])
    .reset_index()
)
refused = worst.name.model.prove(
    claim={"stock_days": worst.stock, "cycle_days": worst.cycle}
)
assert not refused.proved
chapter.finding(
    1,
    figure(
        ax,
        f"Cost at {worst.name}, with the cycle at its best. The printed policy lies in the shallow minimum just before the credit ends.",
        "Cost has a shallow minimum just before the credit period ends, where the printed policy lies, and a deeper one after it.",
    ),
    table(
        by_cost.set_axis(
            ["$c$", "$M$", "Policies", "Least extra cost", "Most"], axis=1
        ),
        "The settings of Table 5 in which another case is cheaper",
        {"$c$": "g", "$M$": "g", "Least extra cost": ".1%", "Most": ".1%"},
        fold=True,
    ),
    fold=False,
)

# %% [markdown]
# The second concerns the dashes. A dear item is costly to hold, so its stock should run out early. That can be after the credit has
# ended but before the rate has risen.

# %% tags=["remove-input"]
missed = dashes.query("case == 1").iloc[0]
ax = cost_curve(
    missed, (8, 65), {"$M$": missed.credit_days, "$t_1$": missed.rate_change_day}
)
ax.axvspan(
    missed.credit_days,
    missed.rate_change_day,
    color=COLOURS["fifth"],
    alpha=0.2,
    linewidth=0,
    label="in neither case",
)
ax.legend(loc="upper center", frameon=True)
chapter.finding(
    2,
    figure(
        ax,
        f"Cost at {missed.name}, where the paper prints dashes. Case II lies to the left of the band, and Case I to the right.",
        "Cost has its minimum between the end of the credit period and the change of rate.",
    ),
    fold=False,
)

# %% tags=["remove-input"]
INPUTS = {
    "unit_cost": "c",
    "backorder_cost": "Cb",
    "credit_days": "M",
    "rate_change_day": "t₁",
    "weibull_scale": "α",
    "weibull_shape": "β",
}
RESULTS = {name: QUANTITIES[name] for name in ("T1", "T", "Q", "TC")}


def listed(rows, caption, given=tuple(INPUTS), fold=True):
    shown = rows.sort_values(list(INPUTS))[[*given, *RESULTS]].rename(
        columns=INPUTS | RESULTS
    )
    return table(shown, caption, dict.fromkeys(RESULTS.values(), ".1f"), fold=fold)


listed(
    dashes.query("case == 1 and weibull_scale == 0.02 and weibull_shape == 1.5"),
    "The best policy where Case I has dashes, at α = 0.02, β = 1.5 and $C_b = 20$. Times are in days, Q in units and TC in dollars a year. "
    "The high rate is never paid, so rows that differ only in t₁ have the same policy.",
    ("unit_cost", "credit_days", "rate_change_day"),
    fold=False,
)

# %% tags=["remove-input"]
listed(dashes, "The best policy of every setting with dashes")

# %% tags=["remove-input"]
listed(
    beaten,
    "The best policy of each setting of Table 5 in which another case is cheaper",
)

# %% [markdown]
# ### Your own inputs
#
# These inputs set the explorer, and the best policy of all three cases. Beside it is the policy printed for the example, kept
# unchanged, so a loss at other inputs is no fault of the paper. The checks of the paper keep the paper's inputs.
# From the command line, use `optima solve two-stage-interest` with the same names.

# %% tags=["parameters"]
yours = TwoStageInterest(
    demand=1000,  # D, units/year
    ordering_cost=200,  # A, $/order
    unit_cost=20,  # c, $/unit
    carrying_rate=0.12,  # i, 1/year
    backorder_cost=20,  # $/unit/year
    interest_low=0.15,  # 1/year
    interest_high=0.17,  # 1/year
    interest_earned=0.13,  # 1/year
    credit_days=15,  # M
    rate_change_day=30,  # t₁
    weibull_scale=0.02,  # α
    weibull_shape=1.5,  # β
)

# %% tags=["remove-input"]
printed_policy = {
    name: float(chapter.report.cell(f"T1-A-r2-{column}").printed)
    for name, column in (("stock_days", "T1a"), ("cycle_days", "Ta"))
}
compare_policy(yours, printed_policy)

# %% [markdown]
# ### Explore

# %% tags=["remove-input"]
two = {
    "unit_cost": 200,
    "backorder_cost": 100,
    "rate_change_day": 60,
    "credit_days": 45,
}
days = np.arange(15, 120)
curve = np.asarray(TwoStageInterest(**two).profile(stock_days=days))
dips = days[1:-1][(curve[1:-1] < curve[:-2]) & (curve[1:-1] < curve[2:])]
before, after = (TwoStageInterest(**two | {"credit_days": m}).solve() for m in (45, 40))
assert len(dips) == 2
assert before.stock_days < 45 < after.stock_days
say(f"""
To see two minima, start from the example. Set the cost of a unit to {two["unit_cost"]}, the cost of keeping a customer waiting to {two["backorder_cost"]}, the day on which the rate changes to
{two["rate_change_day"]} and the credit period to {two["credit_days"]}. The curve then dips near day {dips[0]} and again near day {dips[1]}. Shorten the credit period
to 40 days, and the optimum jumps from the first dip to the second.
""")

# %% tags=["remove-input"]
sliders = {
    "unit_cost": (10, 200, 5),
    "backorder_cost": (5, 100, 5),
    "credit_days": (0, 60, 1),
    "rate_change_day": (0, 90, 1),
    "weibull_scale": (0, 0.3, 0.01),
    "weibull_shape": (1, 3, 0.1),
}
explorer(yours, sliders, printed_policy, span=(20, 125))

# %% [markdown]
# ## What to take away
#
# - The paper's model is sound, and so are its tables, apart from small slips. They show that dearer backorders
#   call for more frequent orders.
# - When a cost has several formulas, list every range of the decision. A case with no solution means that the optimum lies in
#   another case or on a boundary, and not that there is none.
# - The first-order conditions find the best policy within a case. Where the cost has a kink, solve every case and compare the costs.
# - A convention that looks harmless can shape the answer. Here the second minimum exists only because sales go on earning interest
#   after the credit has ended, as the third exercise shows.
#
# ## Exercises
#
# ### 1. Recover the classical model
#
# Remove spoiling and the credit period, and charge the high rate from the first day. The model should become the classical EOQ with
# backorders, whose cycle in years is $\sqrt{2A(h + C_b)/(D h C_b)}$. What is the holding cost $h$ per unit and year? Check your answer.
#
# #### Solution

# %%
plain = TwoStageInterest(weibull_scale=0, credit_days=0, rate_change_day=0)
h = plain.unit_cost * (
    plain.carrying_rate + plain.interest_high - plain.interest_earned
)
ratio = (h + plain.backorder_cost) / (h * plain.backorder_cost)
classical = 365 * np.sqrt(2 * plain.ordering_cost * ratio / plain.demand)

assert np.isclose(plain.solve().cycle_days, classical)
say(f"""
The holding cost is $h = c(i + I_{{p2}} - I_e)$, or {h:.2f} dollars, and both routes
give a cycle of {classical:.1f} days. Interest earned acts as a discount on holding.
""")

# %% [markdown]
# ### 2. Where do the dashes begin?
#
# With 15 days of credit and a rate that rises on day 45, Table 1-B has a policy for a unit cost of 40 and dashes for one of 180.
# Keep the example's other inputs, and find the unit cost at which Case I stops having a solution.
#
# #### Solution


# %%
def days_at_high_rate(unit_cost):
    item = TwoStageInterest(unit_cost=unit_cost, credit_days=15, rate_change_day=45)
    return item.solve().stock_days - 45


edge = brentq(days_at_high_rate, 40, 180, xtol=0.01)
assert days_at_high_rate(edge - 1) > 0 > days_at_high_rate(edge + 1)
say(f"""
At a unit cost of {edge:.0f} dollars, the best stock runs out just as the rate rises.
For a dearer item it runs out sooner, and the high rate is never paid.
""")

# %% [markdown]
# ### 3. Stop earning interest when the credit ends
#
# The paper lets sales earn interest for as long as stock lasts. It cites earlier models in which they earn it beyond day $M$, and
# others in which they stop on that day. Make them stop. What happens to the kink, and to the best policy at the example's inputs?
#
# #### Solution
#
# When stock outlasts the credit, the retailer loses the interest that was earned between $\mu$ and $\tau$. We add that to $N$, and
# state the new model.

# %%
lost = c * Ie * sp.integrate(D * t, (t, mu, tau))
changed = {
    name: total + lost * int(name != "no interest") for name, total in sums.items()
}
kink = (changed["low rate"] - changed["no interest"]).diff(tau).subs(tau, mu)
assert identical(kink, 0)

in_days = {tau: T1 / 365, mu: M / 365, nu: t1 / 365, y: T / 365}
ranges = [{"upper": 15}, {"lower": 15, "upper": 30}, {"lower": 30}]


class EarnsUntilCreditEnds(Optimisation):
    outputs = (
        Output("stock_days", T1, "days", "Time for which stock lasts"),
        Output("cycle_days", T, "days", "Time between orders"),
        Output("cost", TC, "$/year", "Cost"),
    )

    @classmethod
    def state(cls):
        costs = (((n + waiting) / y).xreplace(in_days) for n in changed.values())
        return Statement(
            minimise=TC,
            decisions=[Decision(T1, window=(10, 200)), Decision(T, lower=T1)],
            regimes=[
                Regime({TC: yearly.xreplace(example.substitutions)}, **ends)
                for yearly, ends in zip(costs, ranges, strict=True)
            ],
        )


new, old = EarnsUntilCreditEnds().solve(), example.solve()

# %% [markdown]
# As a check, we minimise the same cost with numerical integrals and no algebra.


# %%
def by_quadrature(days):
    lasts, cycle, credit, change = np.array([*days, 15, 30]) / 365

    def level(age):
        return 1000 * quad(lambda u: np.exp(0.02 * (u**1.5 - age**1.5)), age, lasts)[0]

    slices = (0.12, 0, lasts), (0.15, credit, change), (0.17, change, lasts)
    charged = sum(rate * quad(level, start, end)[0] for rate, start, end in slices)
    units = level(0) - 1000 * lasts + charged - 0.13 * 1000 * credit**2 / 2
    return (200 + 20 * units + 20 * 1000 * (cycle - lasts) ** 2 / 2) / cycle


check = minimize(by_quadrature, [100, 120], method="Nelder-Mead")
assert np.allclose([*check.x, check.fun], list(new.as_dict().values()), rtol=1e-5)
assert new.stock_days < old.stock_days
say(f"""
The kink is gone. Every term of $N$ is convex, so the cost has one minimum. Stock should
last {new.stock_days:.0f} days in place of {old.stock_days:.0f}, and the cost rises from
{old.cost:,.0f} to {new.cost:,.0f} dollars a year. Holding stock no longer prolongs the
interest on sales, so the retailer holds less.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices


# %% tags=["remove-input"]
def each_rounded(rows):
    exact = stationary(rows)
    return published.row_at(rows, whole(exact.T1), whole(exact["T"]))


def follow(*methods, change=lambda rows, found: found):
    """How many distinct numbers follow from a solution and a rule for whole days, each with this change."""
    stated, rounded = (
        cells.by_method(
            PAPER.cells, lambda rows, method=method: change(rows, method(rows))
        )
        for method in methods
    )
    judged = rerun(PAPER, stated, rounded=rounded)
    return sum(
        cell.verdict in FOLLOWS
        for cell in judged
        if cell.printed.isdigit() and not cell.repeats
    )


def by_eq_3(rows, found):
    opening = published.values(rows, (D * published.OPENING,) * 2, found.T1, found["T"])
    return found.assign(Q1=opening, Q=opening + found.Q - found.Q1)


def unrounded_case(rows, found):
    return found.assign(feasible=in_case(rows, found.T1))


assert follow(stationary, by_rule) == summary.follow
distinct = [
    cell for cell in report.cells if cell.printed.isdigit() and not cell.repeats
]
own_days, by_shape = (
    sum(cell.verdict == Verdict.EXPLAINED and name in cell.reason for cell in distinct)
    for name in (cells.OWN_DAYS, cells.SHAPE)
)
sound = [cell for cell in PAPER.cells if report.cell(cell.id).verdict in FOLLOWS]
one_rate = cells.by_method(sound, lambda rows: by_rule(rows.assign(interest_high=0.15)))
arithmetic = {
    cells.quantity(cell)
    for cell, value in one_rate.items()
    if cell.column[:-1] in ("Q1", "Q", "high")
    and cell.text.isdigit()
    and value != cells.DASH
    and not matches(cell.text, value)
}
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "one rate of interest", one_rate),
]
other_label = weighing.label(
    [found for found in report.findings if found.id != "jain2009-F3"],
    summary.numbers,
    summary.main_numbers,
    summary.main_follow,
)
later = cells.optima(case_2[["case", *example.declared]].assign(rate_change_day=365))
stretched = tested.assign(
    **{name: tested[name] * 365 / 360 for name in ("credit_days", "rate_change_day")}
)
in_365, in_360 = (
    (whole(stationary(rows).T1 * year / 365) == tested.stock).sum()
    for rows, year in ((tested, 365), (stretched, 360))
)
any_row = max(
    abs(int(cell.printed) / cell.corrected - 1)
    for cell in distinct
    if cell.verdict != Verdict.MISPRINT and cell.column[:-1] != "high"
)
assert weighing.MATERIAL_ERROR < any_row < 1.2 * weighing.MATERIAL_ERROR
first_differs = sum(
    (block["T1"].text, block["T"].text) != (f"{stock:.0f}", f"{cycle:.0f}")
    for setting, stock, cycle in zip(
        solved.index, solved.stock, solved.cycle, strict=True
    )
    for block in cells.blocks(PAPER)[setting][:1]
    if block["T1"].text.isdigit() and block["T"].text.isdigit()
)
lost_dashes = [
    cell for cell in report.cells_with(Verdict.UNREADABLE) if cell.table[0] == "5"
]
assert {cell.computed for cell in lost_dashes} == {cells.DASH}
steady = (
    (swept("t₁")[["T1", "T"]].iloc[-1] / swept("t₁")[["T1", "T"]].iloc[0] - 1)
    .abs()
    .max()
)
assert 0.01 < steady < 0.05
assert report.check("claim-similar-beta").holds
assert swept("β").TC.is_monotonic_decreasing
assert swept("α").TC.is_monotonic_increasing
series_error = (
    (published.values(solved, published.COST, solved.stock, solved.cycle) - solved.paid)
    .abs()
    .max()
)
chapter.choices(
    (
        "“Cycle time” in the conclusion is $T$, as the paper defines it.",
        f"The sentence on backorders is false, and our verdict is “{summary.label}”.",
        "It is the time with stock, $T_1$.",
        f"The sentence is true, and the verdict would be “{other_label}”.",
    ),
    (
        "Table 5 is held to the best policy within Case II, as its captions say.",
        f"Its policies cost at most {(case_2.paid / case_2.least - 1).max():.2%} more than that.",
        "It is held to the best policy of any case.",
        f"They cost up to {beaten.gap.max():.1%} more, which would be a major fault.",
    ),
    (
        "A dash says that the equations have no solution within the table's case.",
        f"All {sum(cell.printed == cells.DASH and cell.verdict in FOLLOWS for cell in report.cells)} of the {summary.dashes} dashes are right.",
        "A dash in Case I says that the retailer has no best policy.",
        f"That is false in all {len(dashes.query('case == 1'))} such settings, which would be a major fault.",
    ),
    (
        "A lot is the demand of one cycle, as the paper's notation allows. We chose this after seeing the tables.",
        f"Of the {summary.numbers:,} distinct numbers, {summary.follow:,} follow.",
        "$Q_1$ and $Q$ include the units that spoil, as in eq. (3).",
        f"Then {follow(stationary, by_rule, change=by_eq_3):,} follow.",
    ),
    (
        "$T_1$ is rounded to whole days, and $T$ is worked out from that. We chose this after seeing the tables.",
        f"With it, {summary.follow:,} numbers follow.",
        "Each time is rounded on its own, or only the final results are.",
        f"Then {follow(stationary, each_rounded):,} or {follow(stationary, stationary):,} follow.",
    ),
    (
        "Whether a solution lies in its case is judged in whole days. We chose this after seeing the tables.",
        f"With it, {summary.follow:,} numbers follow.",
        "It is judged before rounding.",
        f"Then {follow(stationary, by_rule, change=unrounded_case):,} follow, as one solution falls just short of Case I.",
    ),
    (
        "A value that follows only from the days printed in its own row is marked as explained. We chose this after seeing the misses.",
        f"That explains {own_days} numbers. A printed $T_1$ is never explained in this way, and $T$ only from $T_1$.",
        "Each value is compared only with the solution of the equations.",
        f"Those {own_days} numbers are unexplained, although they repeat a miss in the days.",
    ),
    (
        "The printed days explain a lot, or $T_1 - t_1$, only where they also give the printed cost.",
        f"In tables from a model with one rate of interest, {trials[2].explained} wrong numbers are explained.",
        "They explain those columns in every row.",
        f"Then {len(arithmetic)} wrong numbers would fit their own days, by arithmetic alone.",
    ),
    (
        "A year has 365 days, which the paper does not state.",
        f"The rounded solution is the printed $T_1$ in {in_365} of {len(tested)} settings.",
        "A year has 360 days.",
        f"It is so in {in_360}.",
    ),
    (
        "The middle block of Table 5-A is corrected at β = 1.5. We found this value from the table.",
        f"That explains {by_shape} numbers.",
        "The block is at β = 2, as headed.",
        f"Those {by_shape} numbers do not follow.",
    ),
    (
        "To compare the cases in Table 5, which gives no $t_1$, the rate rises as soon as the credit ends.",
        f"Another case is cheaper in {len(beaten)} settings, and the printed policy costs up to {beaten.gap.max():.1%} more.",
        "The rate rises after a year.",
        f"It is cheaper in {(~in_case(case_2, whole(later.T1))).sum()}, and the gap is up to {(case_2.paid / later.TC - 1).max():.1%}.",
    ),
    (
        "The paper has no single worked example, so its main results are its conclusions and the first setting of Table 1-A.",
        f"The largest error in those numbers is {summary.worst_error:.2%}.",
        "Every $T_1$, $T$, lot and cost is a main result, misprints apart.",
        f"The largest error is {any_row:.1%}. That is just over our threshold for a major fault, although no policy loses more than {summary.worst_loss:.2%}.",
    ),
    (
        "Where repeats of a setting differ, its policy is the one that agrees with its own lots.",
        f"The largest loss from a printed policy is {summary.worst_loss:.2%}.",
        "The first printing is the policy.",
        f"In {first_differs} settings, we would then cost a misprint.",
    ),
    (
        "A dash that our copy of Table 5 has lost stays unreadable. Where one line of dashes stands for two rows, it goes to the first.",
        f"That leaves {len(lost_dashes)} places without a verdict.",
        "They are dashes, like their neighbours.",
        f"All {len(lost_dashes)} would be right.",
    ),
    (
        "The stray subscript in eq. (4) is not counted among the paper's equations, as eq. (7) quotes it correctly.",
        f"Of {summary.equations} checks of equations, {summary.equations_hold} hold.",
        "It is counted.",
        f"Of {summary.equations + 1}, {summary.equations_hold + report.check('eq-4').holds} hold.",
    ),
    (
        "Equations are compared without their terms in $\\alpha^2$, as the paper intends.",
        f"All {summary.equations_hold} agree.",
        "The paper's cost is compared with the exact one.",
        f"At the printed policies they differ by at most {series_error:.2f} dollars a year.",
    ),
    (
        "The “similar” trends in the tables for β are the trends in $M$ and $t_1$.",
        "The claim holds.",
        "A larger β acts like a larger α.",
        f"It would fail. Within a year a larger β spoils less, and cost falls from {swept('β').TC.iloc[0]:.0f} to {swept('β').TC.iloc[-1]:.0f}.",
    ),
    (
        "Times that hardly move with $t_1$ move by less than 5%.",
        f"The claim holds, as they move by {steady:.1%}.",
        "They move by less than 1%.",
        "It would fail.",
    ),
    (
        "The corrected model keeps the paper's convention that sales earn interest while stock lasts.",
        f"At the example, stock lasts {old.stock_days:.0f} days.",
        "They earn it only until the credit ends, as in the third exercise.",
        f"Stock lasts {new.stock_days:.0f} days.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The last of them comes from a model with only the low rate of interest,
# which lacks the paper's own subject. It replaces only numbers that follow, so that it cannot mend a misprint.

# %% tags=["remove-input"]
chapter.controls(*trials)

# %% tags=["remove-input"]
assert max(trial.share for trial in trials) < 0.05
say(f"""
At most {max(trial.share for trial in trials):.1%} of the wrong numbers pass, while {summary.follow / summary.numbers:.0%} of the paper's follow. A few wrong numbers
pass because a value may match either the exact solution or the rule for whole days, and these can be a unit apart.

Two changes to what the paper states explain some of its other numbers, and each had to reach the [odds](../book/method.md) that our
method asks for. One is the other β in Table 5-A. The other takes a row's printed days as given. The values in such a row are linked by
formulas, so its odds are overstated. It shows how the row was filled in, and it does not show that the days are right.
""")

# %% [markdown]
# ### The equations and the claims
#
# We drop the terms in $\alpha^2$ from the derived formulas, and then compare them with the printed ones. Claims about trends are tested
# on the exact model, around the example and over the values that the tables use.

# %% tags=["remove-input"]
chapter.equations(ours={"4": repaired})

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### The proofs
#
# Sympy proves that the three costs derived above are those of the package. Because of the kink, a test of second derivatives cannot
# show that a policy is the best. [Branch and bound](../book/proof.md) over all three cases can, within a wide box of policies.

# %%
for name, total in sums.items():
    assert identical(
        ((total + waiting) / y).xreplace(in_days), TwoStageInterest.objective(name)
    )

TwoStageInterest().prove()

# %% [markdown]
# We do the same for the best policy of any case in every setting. The optima within Case II that another case beats are found by the
# search, and are not proved.

# %% tags=["remove-input"]
best = cells.optima(published.as_frame(cells.blocks(PAPER)))
certificates = {
    str(setting): certify(setting.model, [{"stock_days": lasts, "cycle_days": cycle}])
    for setting, lasts, cycle in zip(best.index, best.T1, best["T"], strict=True)
}
chapter.proved(certificates, "distinct settings")

# %% [markdown]
# Asked to certify the policy of Table 5 that another case beats by most, the proof refuses:

# %% tags=["remove-input"]
refused

# %% [markdown]
# ### Which case is best?

# %% tags=["remove-input"]
panels, unit_costs = axes(1, 2, height=3.9), np.linspace(15, 215, 60)
shades = ListedColormap([COLOURS[colour] + "70" for colour in REGIMES.values()])
maps = (
    (
        1,
        "rate_change_day",
        np.linspace(15, 80, 50),
        {"credit_days": 15, "backorder_cost": 20},
    ),
    (2, "credit_days", np.linspace(5, 65, 50), {"backorder_cost": 10}),
)
for panel, (case, varied, days, fixed) in zip(panels, maps, strict=True):
    across, up = np.meshgrid(unit_costs, days)
    grid = pd.DataFrame(
        {
            "unit_cost": across.ravel(),
            "rate_change_day": up.ravel(),
            varied: up.ravel(),
            **fixed,
        }
    )
    lasts = TwoStageInterest.solve_many(grid).stock_days
    regime = (lasts > grid.credit_days).astype(int) + (lasts > grid.rate_change_day)
    extent = (*unit_costs[[0, -1]], *days[[0, -1]])
    panel.imshow(
        regime.to_numpy().reshape(up.shape),
        shades,
        vmin=0,
        vmax=2,
        aspect="auto",
        origin="lower",
        extent=extent,
    )
    wanted = {"case": case, "weibull_scale": 0.02, "weibull_shape": 1.5, **fixed}
    chosen = " and ".join(f"{name} == {value}" for name, value in wanted.items())
    points = [
        panel.plot(rows.unit_cost, rows[varied], marker, color="black", label=label)[0]
        for rows, marker, label in (
            (solved.query(chosen), "o", "printed policy"),
            (dashes.query(chosen), "x", "printed dash"),
        )
    ]
    patches = [
        Patch(color=shades(place), label=name) for place, name in enumerate(REGIMES)
    ]
    panel.figure.legend(handles=patches + points, loc="outside lower center", ncols=2)
    panel.set(xlabel=r"unit cost $c$ (\$/unit)")
    panel.grid(visible=False)
panels[0].set(title="Case I: $M$ = 15, $C_b$ = 20", ylabel="rate changes on day $t_1$")
panels[1].set(title="Case II: $t_1 = M$, $C_b$ = 10", ylabel="credit period $M$ (days)")
figure(
    panels,
    "The case in which the best policy lies, at α = 0.02 and β = 1.5. The dashes of Case I lie where only the low rate is paid. "
    "The policies of Table 5 all pay no interest, which is best only in the upper corner.",
    "Two maps of the best case against unit cost and days, with the paper's settings marked.",
)

# %% [markdown]
# ### Other rules for whole days
#
# Could another rule give <a href="#jain2009-F8">the policies that ours misses</a>? We try every combination of a way to choose $T_1$, a
# source for $T$ and a way to round it. A program that works in years may also have been given $T_1$ to only a few decimals.

# %% tags=["hide-input"]
exact, tried = stationary(tested), []
nearby = whole(exact.T1.to_numpy()) + np.arange(-3, 4)[:, None]
roundings = {"nearest": whole, "down": np.floor, "up": np.ceil}
for decimals in (None, 4, 3):
    days = nearby if decimals is None else np.round(nearby / 365, decimals) * 365
    first = published.cycle_for(tested, days)
    rest = published.values(tested, published.IN_CYCLE, days, 0)
    second = 365 * np.sqrt(2 * rest / (tested.backorder_cost * tested.demand).values)
    costs = published.values(tested, published.COST, days, whole(first))
    scores = {name: abs(nearby - f(exact.T1.values)) for name, f in roundings.items()}
    scores |= {
        "least gap of (13) and (14)": abs(first - second),
        "cheapest along (13)": costs,
        "cheapest in whole dollars": whole(costs),
        "cheapest along (14)": published.values(
            tested, published.COST, days, whole(second)
        ),
    }
    cycles = {"eq. (13)": first, "eq. (14)": second, "their mean": (first + second) / 2}
    cycles["the solution"] = np.broadcast_to(exact["T"], nearby.shape)
    for choice, source, way in product(scores, cycles, roundings):
        at = scores[choice].argmin(axis=0), np.arange(len(tested))
        cycle = roundings[way](cycles[source][at])
        gives = (nearby[at] == tested.stock.values) & (cycle == tested.cycle.values)
        tried.append(
            (
                choice,
                f"{source}, {way}",
                str(decimals or "all"),
                gives.sum(),
                gives[still_open].sum(),
            )
        )

tried = pd.DataFrame(tried, columns=["$T_1$", "$T$", "Decimals", "Gives", "Missed"])
tried = tried.sort_values("Gives", ascending=False, kind="stable")
assert tried.Gives.max() == (tested.off == 0).sum()  # None beats our rule.
table(
    tried.head(10),
    f"The best of {len(tried)} rules: how many of {len(tested)} policies each gives, and how many of those that we cannot reproduce.",
)

# %% tags=["remove-input"]
fastest = tested.weibull_scale == tested.weibull_scale.max()
say(f"""
Any rule that gives one of those {still_open.sum()} policies gives at most {tried[tried["Missed"] > 0].Gives.max()} in all.
Those policies cluster: {fastest[still_open].sum()} of them have the largest $\\alpha$, which only {fastest.mean():.0%} of all policies have.
Cost is so flat near its minimum that a search which stopped a step early or late would barely show in whole dollars.
That may be the cause, but it predicts no value, so these days stay unexplained.
""")

# %% [markdown]
# ### Where the series stops being safe
#
# The paper's approximation is a series in $\alpha$, which is safe for its own tables. We lower demand, so that stock lasts longer and $\alpha\tau^\beta$ grows.

# %% tags=["hide-input"]
items = (
    published.as_frame([EXAMPLE])
    .assign(**SLOW_ITEM)
    .iloc[[0] * 30]
    .reset_index(drop=True)
)
items["demand"] = np.geomspace(1000, 0.3, len(items))
exact, by_series = cells.optima(items), stationary(items)
size = items.weibull_scale * (exact.T1 / 365) ** items.weibull_shape
paid = [
    TwoStageInterest(**SLOW_ITEM | {"demand": demand}).objective_at(
        stock_days=lasts, cycle_days=cycle
    )
    for demand, lasts, cycle in zip(
        items.demand, by_series.T1, by_series["T"], strict=True
    )
]
errors = {
    "error in $T_1$": by_series.T1 / exact.T1 - 1,
    "error in the stated cost": 1 - by_series.TC / exact.TC,
    "extra cost of its policy": paid / exact.TC - 1,
}
ax = axes(height=3.9)
for (label, error), style in zip(errors.items(), ("-", "--", ":"), strict=True):
    ax.loglog(size, 100 * error, style, label=label)
in_tables = (survey.weibull_scale * (survey.T1 / 365) ** survey.weibull_shape).max()
ax.axvspan(
    size.min(),
    in_tables,
    color=COLOURS["guide"],
    alpha=0.15,
    linewidth=0,
    label="the tables' range",
)
ax.set(
    xlabel=r"$\alpha \tau^\beta$ at the optimum",
    ylabel="share of the exact value (%)",
    ylim=(1e-4, 50),
    xlim=size.iloc[[0, -1]],
)
ax.figure.legend(loc="outside lower center", ncols=2, columnspacing=1)
limits = [np.interp(0.01, error, size) for error in errors.values()]
figure(
    ax,
    f"The errors of the paper's method as demand falls, at α = {SLOW_ITEM['weibull_scale']} and β = {SLOW_ITEM['weibull_shape']}. "
    f"The error in $T_1$ reaches 1% at {limits[0]:.2f}, the error in the stated cost at {limits[1]:.2f}, and the extra cost at {limits[2]:.2f}.",
    "Three errors of the series rise steadily on logarithmic axes, and are all far below one per cent in the tables' range.",
)

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(example)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
