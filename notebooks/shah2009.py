# %% [markdown]
# # Trade credit for perishable stock

# %% tags=["remove-input"]
from itertools import product

import numpy as np
import pandas as pd
import sympy as sp

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.printed import matches
from optima.checking.weighing import MATERIAL_ERROR, MATERIAL_LOSS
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
from optima.display.markup import aside, join
from optima.errors import NoOptimumError
from optima.models import TradeCredit
from optima.models.trade_credit import (
    R0,
    A,
    C,
    I,
    Ic,
    Ie,
    M,
    N,
    P,
    Pi,
    Q,
    R,
    Rm,
    T,
    r,
    t,
    theta,
)
from optima.models.trade_credit import charged as charged_term
from optima.papers.shah2009 import PAPER, cells, published
from optima.papers.shah2009.checks import best_cycle, first_order
from optima.papers.shah2009.published import (
    CASE_1_TEST,
    CYCLES,
    DAYS,
    EXACT,
    MENDED,
    ON_THE_SHELF,
    SERIES,
    Policy,
    algorithm,
    best_of,
    earns,
    optimum,
    peak,
    theorem,
)
from optima.papers.shah2009.published import formula as package_formula
from optima.solving.identities import identical

# The findings rest on the paper's example. Your inputs go under "Your own inputs".
chapter, example_model, settings = (
    Chapter("shah2009"),
    TradeCredit(),
    cells.settings(PAPER),
)
summary, example = chapter.summary, settings[cells.EXAMPLE]
longer, faster = settings["M = 60"], settings["r = 0.15"]
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
READINGS = {"goods not yet paid for": EXACT, "stock on the shelf": ON_THE_SHELF}


def best_under(row, profits):
    """The search serves the corrected model, and a grid serves the other formulas."""
    return optimum(row.model) if profits is EXACT else best_of(row.model, profits)


def lost(row, profits):
    earned = earns(row.model, row.printed.cycle, row.credit, profits)
    return float(1 - earned / best_under(row, profits).profit)


unpaid, shelf = (best_under(example, profits) for profits in READINGS.values())
losses = pd.DataFrame(
    {
        reading: {name: lost(row, profits) for name, row in settings.items()}
        for reading, profits in READINGS.items()
    }
)
costly = losses[(losses >= MATERIAL_LOSS).all(axis=1)]
assert list(costly.index) == [faster.name, longer.name]
assert losses.loc[example.name].max() < MATERIAL_LOSS
assert example.credit / unpaid.credit - 1 > MATERIAL_ERROR
assert 1 - example.printed.cycle / shelf.cycle > MATERIAL_ERROR

say(f"""
A retailer buys perishable goods on credit, and wins customers by giving them credit in turn. The paper asks how often
to order, and how many days of credit to give.

Its equations for the stock hold, but its formula for profit has two faults. It charges the wrong interest, and it counts spoiled
goods as sold. So its worked example, which gives {example.credit} days of credit and orders every {example.printed.cycle:.0f} days, is not the best policy.
The paper's words about interest can be read in two ways. On one, the best policy gives {unpaid.credit} days and orders every {unpaid.cycle:.0f}.
On the other, it gives {shelf.credit} days and orders every {shelf.cycle:.0f}.

This costs little, because profit is flat near its peak: the example's policy loses at most {losses.loc[example.name].max():.1%}.
Two rows of the paper's tables are further off, and lose about {costly.stack().mean():.0%} on either reading.
The paper's own method reproduces {summary.follow} of its {summary.numbers} distinct numbers, and comes close to most of the others.
""")

# %% tags=["remove-input"]
distinct = [cell for row in settings.values() for cell in row.cells.values()]
others = [chapter.report.cell(cell.id) for cell in distinct]
close = [
    abs(float(cell.printed) / cell.computed - 1) < 0.01
    for cell in others
    if cell.verdict != "reproduced"
]
assert sum(close) > len(close) / 2

# %% [markdown]
# ## The problem
#
# This is an economic order quantity (EOQ) model with *deterioration* and *two-level trade credit*. A retailer orders a lot of
# $Q$ units every $T$ days, and the stock spoils at the rate $\theta$ while it waits. The supplier wants payment $M$ days after delivery.
# The retailer in turn gives customers $N$ days to pay, so the takings from a lot arrive from day $N$ to day $T + N$.
#
# Credit attracts customers. Daily demand $R$ starts at $R_0$, and each day of credit closes a share $r$, the *saturation rate*, of the gap to a ceiling $R_m$:
#
# $$R = R_m - (R_m - R_0)(1 - r)^N.$$
#
# Takings earn interest until the supplier's bill is due, and after that the retailer pays interest on “unsold stock”.
# More credit thus brings more sales and dearer finance. The retailer chooses $T$ and a whole number $N$ to maximise
# the daily profit $\Pi$. There are three cases, according to when the bill falls due.

# %% tags=["remove-input"]
panels, days = axes(3, 1, height=5), np.linspace(0, 4, 801)
taken = np.clip((days - 1) / 2, 0, 1)
for panel, due, title in zip(
    panels,
    (1.9, 3.7, 0.35),
    ("1. Due during takings", "2. Due after takings", "3. Due before takings"),
    strict=True,
):
    for height, where, colour, label in (
        (taken, days <= due, "correct", "earns interest"),
        (1 - taken, days >= due, "printed", "is charged interest"),
    ):
        panel.plot(days, height, color=COLOURS[colour], linewidth=1)
        panel.fill_between(
            days, height, where=where, color=COLOURS[colour], alpha=0.35, label=label
        )
    panel.axvline(due, color="black", linestyle="--", linewidth=1)
    panel.set_xticks([1, 3, due], ["$N$", "$T+N$", "$M$"])
    panel.set(title=title, yticks=[0, 1])
    panel.grid(False)
panels[1].set(ylabel="share of the lot")
panels[2].set(xlabel="days since delivery")
panels[0].figure.legend(
    *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
)
figure(
    panels,
    "The three cases. The rising line is the share of a lot that customers have paid for, and the falling line is the rest. The dashed line marks the day of the supplier's bill.",
    "Three timelines. Interest is earned on takings before day M, and charged on goods not yet paid for after it.",
)

# %% [markdown]
# “Unsold stock” could mean **goods that customers have not yet paid for**, as drawn here, or **stock on the shelf**.
# We derive the first, because more of the paper's equations follow from it. Its text charges interest until day $T + N$, although the shelf
# is empty on day $T$, and its charge in case 3 is exactly the interest on unpaid goods. Where the second reading would change a conclusion, we give both,
# keeping the paper's charge for case 3 in each.
#
# A bar marks a yearly rate, which the formulas divide by 365.

# %% tags=["remove-input"]
notation(TradeCredit)

# %% [markdown]
# ## Derivation
#
# **The stock** on day $t$, written $I(t)$ to tell it from the rate $I$, falls through sales and through spoilage. It runs out on day $T$,
# and its opening level is the lot $Q$.

# %%
stock = sp.Function("I")
ode = sp.Eq(stock(t).diff(t), -R - theta * stock(t))  # Eq. (1)
level = sp.dsolve(ode, ics={stock(T): 0}).rhs
lot = level.subs(t, 0)
maths({stock(t): sp.factor(level), Q: sp.factor(lot)})

# %% [markdown]
# The lot exceeds the $RT$ units that are sold, and the difference spoils. Holding costs and interest depend on the area
# under the stock curve. Let $S(a)$ be that area from day $a$ to the end of the cycle.

# %%
a = sp.Symbol("a")
held = sp.integrate(sp.expand(level), (t, a, T), conds="none")
maths({"S(a)": held})

# %% [markdown]
# **Interest.** The bill falls due $\Delta = M - N$ days after the takings start. Payments lag sales by $N$ days, so in case 1
# the goods still unpaid are the stock from day $\Delta$ onwards. In case 2 nothing is unpaid. In case 3, $\Delta$ is negative, and the whole
# lot waits $-\Delta$ days for the first payment.

# %%
due, S = sp.Symbol("Delta"), sp.Function("S")
charged = [C * Ic * S(due), 0, C * Ic * (S(0) - due * Q)]
earned = [
    P * Ie * sp.integrate(R * t, (t, 0, due)),
    P * Ie * sp.factor(sp.integrate(R * t, (t, 0, T)) + R * T * (due - T)),
    0,
]
maths(
    {rf"\text{{charged}}_{n}": term for n, term in enumerate(charged, 1)},
    {rf"\text{{earned}}_{n}": term for n, term in enumerate(earned, 1)},
)

# %% [markdown]
# **Profit** is the revenue on the units sold, less the costs of purchase, ordering, holding and net interest. Dividing by $T$ makes it daily.
# We show case 1, and sympy proves that all three cases agree with the package's model.

# %%
trade = P * R * T - C * Q - A - C * I * S(0)
daily = [(trade - charged[case] + earned[case]) / T for case in range(3)]
profits = [profit.subs(Q, lot).replace(S, sp.Lambda(a, held)) for profit in daily]
for case, profit in enumerate(profits):
    assert identical(profit.subs(due, M - N), package_formula(Pi, case))
maths({r"\Pi_1": daily[0]})

# %% [markdown]
# **The best cycle** for a given $N$ makes the slope of profit in $T$ zero. This is the first-order condition in case 1, multiplied by $T^2$.

# %%
slope = sp.expand(T**2 * profits[0].diff(T))
maths((0, sp.collect(slope, [sp.exp(theta * T), sp.exp(-theta * due)], sp.factor)))

# %% [markdown]
# It has no elementary solution. But the daily rates of spoilage and interest are tiny, so we can expand profit to first order in them, and solve that.

# %%
maths({"T_1": best_cycle(first_order(package_formula(Pi)).subs(M, N + due))})

# %% [markdown]
# This is the classical EOQ cycle with two changes. Spoilage and interest add to the cost of holding stock, which shortens the cycle.
# The gap between interest charged and interest earned acts as an extra cost of ordering.
#
# For the second-order condition, take the profit of a whole cycle, $F = T\,\Pi$.

# %%
bends = [sp.factor((T * profit).diff(T, 2)) for profit in profits]
maths({f"F_{n}''": bend for n, bend in enumerate(bends, 1)})

# %% [markdown]
# None of these is positive, since $\Delta \le 0$ in case 3, and the cases join smoothly. As $(T^2\,\Pi')' = T F''$,
# the slope of profit changes sign at most once, so a stationary cycle is the best one.
#
# **The best credit period** is then found by trying whole days.

# %%
TradeCredit().solve()

# %% [markdown]
# ## The rerun
#
# The paper also expands its profit to first order, and we call the result its *series*. Its Theorem 1 gives a cycle time for each $N$.
# Its algorithm raises $N$ a day at a time until profit stops rising, and we report the last day that gained.
# Here we run it on the example, and on the first row of Table 4.

# %%
inputs = {Rm: 100, R0: 30, r: 0.12, A: 1000, M: 45, C: 30, P: 40}
inputs |= {I: 0.15 / 365, Ic: 0.15 / 365, Ie: 0.10 / 365, theta: 0.05 / 365}
demand = Rm - (Rm - R0) * (1 - r) ** N


def run_algorithm(inputs):
    # CASE_1_TEST, CYCLES and SERIES are the paper's formulas, as printed.
    def value(formula, days, cycle=0):
        return float(formula.subs(R, demand).xreplace(inputs | {N: days, T: cycle}))

    best = None
    for days in range(1, 366):
        part = 0 if value(CASE_1_TEST, days) >= 0 else 1  # Theorem 1
        cycle = value(CYCLES[part], days)
        gap = inputs[M] - days
        series = SERIES[2 if gap < 0 else 0 if gap <= cycle else 1]
        profit = value(series, days, cycle)
        if best and profit <= value(series, days - 1, cycle):
            break
        best = {"T": cycle, "N": days, "profit": profit}
    return best


found = {
    settings[name].cells[column]: result
    for name, change in [("example", {}), ("Ic = 0.12", {Ic: 0.12 / 365})]
    for column, result in run_algorithm(inputs | change).items()
}
chapter.rerun(rerun(PAPER, found))

# %% tags=["remove-input"]
at_printed = theorem(example_model, example.credit)
assert matches(example.cells["T"].text, float(at_printed.cycle))
assert matches(example.cells["profit"].text, float(at_printed.profit))
say(f"""
The row of Table 4 is reproduced. The example narrowly misses, because the algorithm gives {algorithm(example_model).credit} days of credit and the paper prints {example.credit}.
At {example.credit} days the paper's formulas give {at_printed.cycle:.2f} and {at_printed.profit:.0f}, exactly as printed. We could not find why it stops there, so all three stay unexplained.
""")

# %% [markdown]
# ## The published tables
#
# Each of the five tables varies one input, and repeats the example in its middle row. The counts below include those repeats.
# A mark says whether the paper's own method gives the number, and not whether the policy is good.

# %% tags=["remove-input"]
chapter.key()

# %% tags=["remove-input"]
chapter.table("1")

# %% tags=["remove-input"]
join(chapter.table(label, fold=True) for label in ("2", "3", "4", "5", "text"))

# %% [markdown]
# ## What is wrong
#
# ### The interest charge is wrong
#
# Giving customers longer to pay can never lower the retailer's interest bill, yet in the paper's series for case 1 it does.
# In the example, that series climbs until the customers' credit equals the supplier's. Most printed credit periods lie on or near that day.


# %% tags=["remove-input"]
def credit_curve(row, span, depth):
    """Profit against the credit period, by the paper's series and on each reading."""
    days, ax = np.arange(span[0], span[1] + 1), axes(height=3.2)
    cycles, series = np.linspace(15, 45, 301)[:, None], theorem(row.model, days)

    def draw(profit, pieces, label, **look):
        for piece in (pieces, ~pieces):
            ax.plot(days[piece], profit[piece], label=label, **look)
            label = None

    early = published.case_of(row.model, series.cycle, days) == 1
    draw(series.profit, early, "the paper's series", color=COLOURS["printed"])
    true, other = (earns(row.model, cycles, days, x).max(0) for x in READINGS.values())
    ax.plot(days, true, color=COLOURS["correct"], label="corrected: unpaid goods")
    within = days <= row.model.supplier_credit_days
    draw(other, within, "corrected: shelf stock", color=COLOURS["third"], ls="--")
    marker = {"color": "black", "fillstyle": "none", "label": "printed result"}
    ax.plot(row.credit, row.printed.profit, "D", **marker)
    top = max(true.max(), other.max(), series.profit.max()) + 4
    ax.set(
        xlabel="customer credit $N$ (days)",
        ylabel=r"profit (\$/day)",
        ylim=(top - depth, top),
    )
    ax.figure.legend(loc="outside lower center", ncols=2, columnspacing=1)
    return ax


near = [
    abs(row.credit - row.model.supplier_credit_days) <= 3 for row in settings.values()
]
assert sum(near) > len(near) / 2
gap = M - N
scale = C * Ic * R / (theta**2 * T)
ours = {
    "8": scale * (sp.exp(theta * (T + N - M)) - 1 - theta * (T + N - M)),
    "11-first": P * Ie / T * (R * T**2 / 2 + (M - T - N) * R * T),
    "14-first": scale
    * ((N - M) * theta * (sp.exp(theta * T) - 1) + sp.exp(theta * T) - theta * T - 1),
    "series1": SERIES[0]
    + (C * Ic - P * Ie) * R * gap**2 / (2 * T)
    + (C * Ic + P * Ie) * R * gap**2 / (2 * T),
    "series1b": MENDED[0],
    "24": 2 * A - (C * (theta + I) - P * theta + P * Ie) * R * gap**2,
    "25": sp.sqrt(2 * A / ((C * (theta + I) - P * theta + P * Ie) * R)),
    "27": sp.sqrt(2 * A / ((C * (theta + I + Ic) - P * theta) * R)),
    "28": 2 * A - (C * (theta + I + Ic) - P * theta) * R * gap**2,
}
where = {Q: published.formula(Q), due: gap}
as_defined = best_under(example, published.selling_spoiled(published.FIRST_DAYS))
assert (
    as_defined.credit
    == peak(example_model).credit
    == example_model.supplier_credit_days
)
chapter.finding(
    1,
    chapter.side_by_side("series1b", where=where, ours=ours),
    aside(
        "Both lines count spoiled units as sold, so that only the interest differs. "
        f"Mending only the sign would leave the peak at {as_defined.credit} days."
    ),
    figure(
        credit_curve(example, (22, 60), 36),
        "The example, with the best cycle for each credit period. The paper's series matches neither reading. The shelf curve drops where the paper's charge for case 3 begins.",
        "With interest on unpaid goods, profit is a smooth hump. The paper's series and the shelf reading both climb until the supplier's credit ends, the shelf reading to a higher profit.",
    ),
)

# %% [markdown]
# ### Spoiled goods are counted as sold
#
# If every unit ordered earns its price, spoilage acts as extra demand.

# %% tags=["remove-input"]
spoilage, ax = np.linspace(0, 0.12, 7), axes(height=3)
variants = [example_model.replace(deterioration=rate) for rate in spoilage]
for method, label, colour, line, sign in (
    (peak, "the paper's series", "printed", "-", 1),
    (optimum, "corrected: unpaid goods", "correct", "-", -1),
    (lambda m: best_of(m, ON_THE_SHELF), "corrected: shelf stock", "third", "--", -1),
):
    best = pd.DataFrame(map(method, variants))
    assert (sign * best[["cycle", "profit"]].diff().dropna() > 0).all(axis=None)
    ax.plot(spoilage, best.profit, line, color=COLOURS[colour], label=label)
ax.set(xlabel="rate of spoilage (per year)", ylabel=r"best profit (\$/day)")
ax.figure.legend(loc="outside lower center", ncols=2, columnspacing=1)
chapter.finding(
    4,
    figure(
        ax,
        "Faster spoilage raises profit in the paper's series. It lowers profit on both corrected readings, as the paper's text and Table 5 say.",
        "As spoilage rises, the paper's profit rises, and both corrected profits fall.",
    ),
)

# %% [markdown]
# ### One row matches a formula outside its case
#
# A formula that is derived for one case can have a peak that lies in another, where it no longer describes the retailer.

# %% tags=["remove-input"]
curve = credit_curve(longer, (20, 75), 50)
late = np.arange(60, 76)
beyond = theorem(longer.model, late, series=published.CASE_1_THROUGHOUT)
curve.plot(late, beyond.profit, ":", color=COLOURS["printed"])
chapter.finding(
    6,
    figure(
        curve,
        "The dotted line carries the formula of case 1 beyond its case. The paper's own series has a higher peak at a much shorter period.",
        "The printed point lies on the dotted line, far to the right of the peak of every curve.",
    ),
)

# %% [markdown]
# ### One row stops far too early
#
# We do not know how the last row of Table 1 arose. Its credit period is the last day before the paper's series drops from case 2 to case 1, so a search may have stopped there.

# %% tags=["remove-input"]
assert algorithm(faster.model, across_cases=True).credit == faster.credit
chapter.finding(
    12,
    figure(
        credit_curve(faster, (12, 55), 65),
        "No curve reaches the printed profit at so short a period.",
        "The printed point lies well above all three curves, and to the left of their peaks.",
    ),
)

# %% [markdown]
# ### Smaller points

# %% tags=["remove-input"]
chapter.finding(9)

# %% tags=["remove-input"]
periods = [
    {
        "Setting": name,
        "Printed": row.credit,
        "Algorithm": algorithm(row.model).credit,
        "Stopped by the drop": algorithm(row.model, across_cases=True).credit,
        "Peak of the series": peak(row.model).credit,
    }
    for name, row in settings.items()
]
chapter.finding(
    3,
    table(
        periods,
        "The credit period in days: as printed, by the algorithm, by a search that the drop between cases can stop, and where the paper's series is highest.",
    ),
)

# %% tags=["remove-input"]
chapter.other_findings(1, 4, 6, 12, 9, 3)

# %% [markdown]
# ## Corrected results
#
# These count revenue only on units sold, keep the exact exponentials, and take the best of all whole credit periods.

# %% tags=["remove-input"]
table(
    [
        {
            "Interest on": reading,
            "Credit": best.credit,
            "Cycle": best.cycle,
            "Profit": best.profit,
            "Printed policy earns": best.profit * (1 - lost(example, profits)),
        }
        for (reading, profits), best in zip(
            READINGS.items(), (unpaid, shelf), strict=True
        )
    ],
    "The example's best policy, in days and dollars a day.",
    {"Cycle": ".1f", "Profit": ".1f", "Printed policy earns": ".1f"},
)

# %% tags=["remove-input"]
assert abs(example.credit / as_defined.credit - 1) < MATERIAL_ERROR
assert abs(example.printed.cycle / as_defined.cycle - 1) < MATERIAL_ERROR
say(f"""
The paper's exact equations, left uncorrected, peak close to its example: at {as_defined.credit} days of credit and a cycle of {as_defined.cycle:.1f} days.

The tables and the comparison below, the explorer and the package all charge interest on unpaid goods.
""")

# %% tags=["remove-input"]
chapter.corrected("1", "2", "3", "4", "5", fold=True)

# %% [markdown]
# ### Your own inputs
#
# These inputs set the optimum, the paper's algorithm and the explorer below. The checks of the paper keep the paper's inputs.
# The optimum and the loss take “unsold stock” to mean goods not yet paid for; on the other reading, both differ.

# %% tags=["parameters"]
yours = TradeCredit(
    max_demand=100,  # units/day
    base_demand=30,  # units/day
    saturation_rate=0.12,  # r, 1/day
    ordering_cost=1000,  # A, $/order
    unit_cost=30,  # C, $/unit
    price=40,  # P, $/unit
    carrying_rate=0.15,  # 1/year
    interest_charged=0.15,  # 1/year
    interest_earned=0.1,  # 1/year
    deterioration=0.05,  # θ, 1/year
    supplier_credit_days=45,  # M
)


# %% tags=["remove-input"]
def papers_method(case):
    try:
        with np.errstate(all="ignore"):
            found = algorithm(case)
    except IndexError:  # No day failed to gain.
        raise NoOptimumError(f"its search has not stopped by day {DAYS[-1]}") from None
    if not np.isfinite(found.cycle):
        raise NoOptimumError("Theorem 1 gives no cycle time")
    return {"cycle_days": found.cycle, "customer_credit_days": found.credit}


compare_policy(yours, papers_method)

# %% [markdown]
# ### Explore
#
# The curve uses the best credit period. In the example, raise the supplier's credit, and the best customer credit
# hardly moves. Then raise the share of demand that a day of credit wins, and it falls quickly.

# %% tags=["remove-input"]
by_supplier = TradeCredit.solve_many({"supplier_credit_days": [45, 80, 120]})
assert np.ptp(by_supplier.customer_credit_days) <= 1
assert optimum(example_model.replace(saturation_rate=0.4)).credit < unpaid.credit / 2
sliders = {
    "saturation_rate": (0.01, 0.5, 0.01),
    "supplier_credit_days": (0, 120, 1),
    "ordering_cost": (200, 3000, 100),
    "interest_charged": (0.01, 0.4, 0.01),
    "deterioration": (0, 1, 0.01),
}
policy = {"cycle_days": example.printed.cycle, "customer_credit_days": example.credit}
explorer(yours, sliders, policy, span=(12, 55))

# %% [markdown]
# ## What to take away
#
# - In a model of trade credit, say exactly which goods bear interest, because the best policy depends on it.
# - When profit is defined by cases, check that the cases agree where they meet. A jump signals a slip, and it can mislead a search.
# - Test the direction of each effect. A model in which spoilage raises profit has counted something wrongly.
# - Near a flat optimum, a policy can be far from the best and still lose little. Report both the error and the loss.
#
# ## Exercises
#
# ### 1. Find the jump
#
# Cases 1 and 2 meet where $T = \Delta$, so both formulas for profit must agree there. Subtract one from the other at that point,
# first for our `profits` and then for the paper's `SERIES`.
#
# #### Solution

# %%
jumps = {
    r"\text{ours}": sp.simplify((profits[0] - profits[1]).subs(due, T)),
    r"\text{the paper's}": sp.simplify((SERIES[0] - SERIES[1]).subs(M, N + T)),
}
assert list(jumps.values()) == [0, -C * Ic * R * T]
maths(jumps)

# %% [markdown]
# Our cases agree. The paper's profit drops by a day's interest on a whole lot, at the very point where no interest is owed.
#
# ### 2. Let some customers default
#
# Suppose that only a share $e^{-\delta N}$ of the takings is ever collected.
# Find the best policy when $\delta$ is 0.0005 and 0.002 a day. Check that $\delta = 0$ gives back the model above.
#
# #### Solution
#
# Bad debts lower the price that is really received, so we replace $P$ by $Pe^{-\delta N}$ in the profit of each case.

# %%
from optima import Decision, Optimisation, Output, Regime, Statement


def with_bad_debts(delta):
    changed = published.DAILY | {P: P * sp.exp(-delta * N)}
    during, after, before = (
        profit.xreplace(changed).xreplace(example_model.substitutions)
        for profit in EXACT
    )
    gap = example_model.supplier_credit_days - N

    class BadDebts(Optimisation):
        outputs = tuple(Output(str(x), x, "", "") for x in (T, N, Pi))

        @classmethod
        def state(cls):
            return Statement(
                maximise=Pi,
                decisions=[Decision(T), Decision(N, upper=90, whole=True)],
                regimes=[
                    Regime({Pi: during}, when=gap > 0, lower=gap),
                    Regime({Pi: after}, when=gap > 0, upper=gap),
                    Regime({Pi: before}, when=gap <= 0),
                ],
            )

    return BadDebts().solve().as_dict()


debts = pd.DataFrame({delta: with_bad_debts(delta) for delta in (0, 0.0005, 0.002)}).T
table(
    debts.rename(columns={"Pi": "Profit"}).rename_axis("δ"),
    "The best policy with bad debts, in days and dollars a day.",
    {"T": ".1f", "N": ".0f", "Profit": ".0f"},
)

# %% [markdown]
# As a second route, the package's own model can value each credit period at its reduced price, on a grid of cycles.

# %%
cycles = np.arange(20, 40, 0.05)
for delta, best in debts.iterrows():
    by_day = [
        earns(TradeCredit(price=40 * np.exp(-delta * days)), cycles, days).max()
        for days in range(60)
    ]
    assert np.argmax(by_day) == best["N"] and abs(max(by_day) - best["Pi"]) < 1e-3
assert np.allclose(debts.loc[0], optimum(example_model))

# %% tags=["remove-input"]
assert debts["N"].is_monotonic_decreasing and np.ptp(debts["T"]) < 0.1 * unpaid.cycle
say(f"""
Bad debts cut the best credit from {debts["N"].iloc[0]:.0f} days to {debts["N"].iloc[1]:.0f}, and then to {debts["N"].iloc[2]:.0f}, while the cycle changes little.
Even at the lower rate, a day of credit loses {0.0005 * example_model.price / (example_model.unit_cost * example_model.interest_charged / 365):.1f} times as much through default as it costs in interest charged.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices
#
# The first four choices affect the corrected values, and no verdict on a printed number. We made the choices about Theorem 1,
# the day reported and the length of a year after comparing the alternatives with the printed numbers.


# %% tags=["remove-input"]
def follow(method, columns=cells.COLUMNS):
    found = cells.by_method(PAPER, method, columns)
    chosen = [cell for cell in distinct if cell in found]
    return f"{sum(matches(cell.text, found[cell]) for cell in chosen)} of {len(chosen)}"


def described(profits):
    best = best_under(example, profits)
    exact = sum(
        row.credit == best_under(row, profits).credit for row in settings.values()
    )
    return (
        f"The example's best policy has {best.credit} days of credit and a cycle of {best.cycle:.1f} days, "
        f"and its printed one loses {lost(example, profits):.2%}. "
        f"The printed period is the best in {exact} of the {len(settings)} settings."
    )


def third_part(model):
    """Theorem 1 with part (iii) taken wherever N is above M."""
    (third,) = published.values(model, CYCLES[2:], DAYS)
    late = model.supplier_credit_days < DAYS
    cycle = np.where(late, third, theorem(model, DAYS).cycle)
    return Policy(cycle, DAYS, earns(model, cycle, DAYS, SERIES))


def by_third_part(row, back):
    today = third_part(row.model)
    case = published.case_of(row.model, today.cycle, DAYS)
    before = np.choose(case, published.values(row.model, SERIES, DAYS - 1, today.cycle))
    day = DAYS[1:][~(today.profit > before)[1:]][0] - back
    return Policy(*(column[day] for column in today))


def in_360_days(row):
    yearly = ("carrying_rate", "interest_charged", "interest_earned", "deterioration")
    changed = {name: row.model.inputs[name] * 365 / 360 for name in yearly}
    return row.model.replace(**changed)


def with_rates_swapped(row):
    rates = row.model.interest_earned, row.model.interest_charged
    return algorithm(
        row.model.replace(interest_charged=rates[0], interest_earned=rates[1])
    )


shelf_charge = EXACT[0] + published.formula(charged_term) - ON_THE_SHELF[0]
without_14 = EXACT[2] + published.formula(charged_term, 2) - shelf_charge
shelf_only = (*ON_THE_SHELF[:2], without_14)
assert (
    np.diff(earns(example_model, shelf.cycle, np.arange(45, 150), shelf_only)) > 0
).all()
daily_spoilage = example_model.replace(deterioration=example_model.deterioration * 365)
(square,) = published.values(daily_spoilage, (CYCLES[0] ** 2,), example.credit)
assert square < 0
assert 2 * summary.follow < summary.numbers
ours_follow = f"{summary.follow} of {summary.numbers} numbers follow."
rows_lose = "The last rows of Tables 1 and 2 lose {:.1%} and {:.1%}.".format
table_2 = [int(row["N"]) for row in PAPER.table("2").rows]

chapter.choices(
    (
        "“Unsold stock” means goods not yet paid for.",
        f"The paper's three cases, its days of interest and its eq. (14) then follow. {described(EXACT)}",
        "It means stock on the shelf.",
        f"None of those three follows, but the printed periods are nearer the best. {described(ON_THE_SHELF)} "
        f"The first row of Table 2 loses {lost(settings['M = 30'], ON_THE_SHELF):.1%}.",
    ),
    (
        "On both readings we keep eq. (14), the paper's charge for case 3.",
        f"On the shelf reading, the last row of Table 2 loses {lost(longer, ON_THE_SHELF):.1%}.",
        "Only the shelf bears interest in case 3 too, against eq. (14).",
        "Longer credit is then always better, so the example has no optimum. "
        f"The last row of Table 2 loses {lost(longer, shelf_only):.1%}.",
    ),
    (
        "Eq. (8) is a slip, as it fits neither reading of the text.",
        rows_lose(lost(faster, EXACT), lost(longer, EXACT)),
        "Eq. (8) defines the charge in case 1.",
        f"{described(published.FIRST_DAYS)} "
        + rows_lose(*(lost(row, published.FIRST_DAYS) for row in (faster, longer))),
    ),
    (
        "We judge a policy by the profit that the paper's words describe.",
        f"The example's printed policy loses {lost(example, EXACT):.2%} or {lost(example, ON_THE_SHELF):.2%}, according to the reading.",
        "Eqs (4) and (8) both define the profit, whatever the words say.",
        f"The printed example is then close to the best policy, which has {as_defined.credit} days of credit and a cycle of {as_defined.cycle:.1f} days. "
        f"It loses {lost(example, published.selling_spoiled(published.FIRST_DAYS)):.2%}, but that profit includes revenue on goods that are never sold.",
    ),
    (
        "Where two parts of Theorem 1 apply, we take the first, part (i).",
        f"{ours_follow} At its printed period, the last row of Table 2 gets its printed cycle of "
        f"{theorem(longer.model, longer.credit).cycle:.2f} days.",
        "We take part (iii).",
        f"{follow(lambda row: by_third_part(row, 1))} follow, and that cycle is "
        f"{third_part(longer.model).cycle[longer.credit]:.2f} days.",
    ),
    (
        "The algorithm's “current” period is the last day that gained.",
        f"{ours_follow} They include {follow(lambda row: algorithm(row.model), ['N'])} credit periods.",
        "It is the day that failed, as the steps say if read to the letter.",
        f"{follow(lambda row: algorithm(row.model, literal=True))} follow, among them the example's profit and "
        f"{follow(lambda row: algorithm(row.model, literal=True), ['N'])} periods. "
        f"With part (iii) as well, {follow(lambda row: by_third_part(row, 0))} follow.",
    ),
    (
        "The search values a day and the day before by the same formula, as worded.",
        f"The example gets {algorithm(example_model).credit} days of credit.",
        "It compares each day with the profit that it found for the day before.",
        f"The example gets {algorithm(example_model, across_cases=True).credit} days, and "
        f"{follow(lambda row: algorithm(row.model, across_cases=True))} numbers follow.",
    ),
    (
        "We run the paper's search for the credit period.",
        f"{follow(lambda row: algorithm(row.model), ['T', 'profit'])} cycle times and profits follow.",
        "We take each printed period as given.",
        f"{follow(lambda row: theorem(row.model, row.credit), ['T', 'profit'])} follow, among them both of the example's.",
    ),
    (
        "A year has 365 days, which the paper does not say.",
        f"{ours_follow} At its printed period, the example gets its printed cycle of {at_printed.cycle:.2f} days.",
        "It has 360 days.",
        f"{follow(lambda row: algorithm(in_360_days(row)))} follow, and that cycle is "
        f"{theorem(in_360_days(example), example.credit).cycle:.2f} days.",
    ),
    (
        "The rate of spoilage, which has no unit in the paper, is yearly.",
        ours_follow,
        "It is daily.",
        f"Eq. (23) then asks for the square root of {square:.0f} in the example.",
    ),
    (
        "Our copy of the example names $I_c$ twice. We take the second to be $I_e$.",
        ours_follow,
        "The first is $I_e$.",
        f"{follow(with_rates_swapped)} follow.",
    ),
    (
        "The remark that Table 2 resembles Table 1 is about profit.",
        f"It holds: in the corrected model, {chapter.report.check('claim-profit-M').evidence}.",
        "It is about the credit period too.",
        f"It fails, as the printed period rises from {table_2[0]} to {table_2[-1]} days.",
    ),
    (
        "The paper's main results are the three numbers of its example.",
        f"{summary.main_follow} of {summary.main_numbers} follow.",
        "They are all of its numbers.",
        f"{summary.follow} of {summary.numbers} follow, which is still under half, so the verdict on the paper is the same.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% tags=["remove-input"]
table(
    losses.rename(columns=str.capitalize).rename_axis("Setting"),
    "The share of profit that each printed policy loses, on each reading of “unsold stock”. The best policies of the second reading come from a grid with steps of a tenth of a day.",
    ".2%",
)

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The rival tables are those of our corrected model, which the
# paper's method should not give.

# %%
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "the corrected model", cells.corrected(PAPER)),
]
chapter.controls(*trials)

# %% tags=["remove-input"]
assert not chapter.count("explained")
say(f"""
Of these {sum(trial.wrong for trial in trials)} wrong numbers, {sum(trial.follow + trial.explained for trial in trials)} pass, against {summary.follow} of the paper's {summary.numbers}.
Credit periods and profits are whole numbers, so a single match among them is weak evidence.

We tried three changes to the paper's method: taking each printed period as given, stopping the search at the drop between cases,
and using the formula of case 1 for every period. Each gives some numbers that the algorithm misses. None gives enough of them to
[rule out chance](../book/method.md), so no number is marked as explained.
""")

# %% [markdown]
# ### The equations and the claims
#
# We check each step against the one before it. Trends are tested on the corrected model, unless the claim is about the paper's formulas.

# %% tags=["remove-input"]
chapter.equations(where=where, ours=ours)

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# Our copy has no figures, so we drew the three cases from the text and captions.
#
# ### One term mends the search
#
# Suppose that we count spoiled units as sold, as the paper does, charge interest on unpaid goods, and expand to first order.
# Cases 2 and 3 then agree with the paper's series, and one term is left over in case 1.

# %%
left_over = [
    sp.factor(first_order(profit) - series)
    for profit, series in zip(published.selling_spoiled(EXACT), SERIES, strict=True)
]
maths({rf"\text{{case {n}}}": rest for n, rest in enumerate(left_over, 1)})

# %% tags=["remove-input"]
right = [
    sum(
        algorithm(row.model, series=series).credit == optimum(row.model).credit
        for row in settings.values()
    )
    for series in (SERIES, MENDED)
]
say(f"""
With that term added, the paper's algorithm finds the corrected model's best credit period in {right[1]} of the {len(settings)} settings. Without it, it does so in {right[0]}.
""")

# %% [markdown]
# ### The corrected policies are optimal
#
# [Branch and bound](../book/proof.md) proves that nothing in a wide box of policies does better.

# %%
TradeCredit().prove()

# %%
chapter.proved(
    {name: row.model.prove() for name, row in settings.items()}, "distinct rows"
)

# %% [markdown]
# ### Could another formula have the printed periods as its optimum?
#
# Every formula for profit here has the form $R(N)\,g(T, M - N) - A/T$. So a printed row fixes the margin $g$ at its own $T$ and
# $M - N$, whatever the formula for $g$ may be. We carry the margin of the row for $M = 60$ over to the example.

# %% tags=["hide-input"]
cycle, credit, profit = longer.printed
moved = credit - round(
    longer.model.supplier_credit_days - example_model.supplier_credit_days
)
there, here = published.values(example_model, (R,), np.array([credit, moved]))[0]
ordering = example_model.ordering_cost / cycle
carried = (profit + ordering) / there * here - ordering

assert carried - 0.5 > example.printed.profit + 0.5  # Beyond rounding.

# %% tags=["remove-input"]
say(f"""
At $N = {moved}$ the example would then earn {carried:.1f}, and its printed optimum earns
{example.printed.profit:.0f}. No formula of this form has both rows as its global optimum.
""")

# %% [markdown]
# ### Could the printed periods be local peaks of a mistyped series?
#
# Write the series of case 1 as $(P - C)R - A/T + Rh$, with $h = b\Delta - aT/2 - c\Delta^2/2T$. We let $b$ be any sum of the five rates
# $P\theta$, $C\theta$, $CI$, $CI_c$ and $PI_e$, $a$ of the first four and $c$ of the last two, with each added, left out or taken away.
# We try years of 365 and 360 days, and report either a peak or the day after it.


# %% tags=["hide-input"]
def signs(count):
    return np.array(list(product((-1, 0, 1), repeat=count)))


def peaks(model, credit, year):
    """For each variant, whether profit peaks on the day before, and on this day."""
    days = np.arange(credit - 2, credit + 2)
    terms = (R, P * theta, C * theta, C * I, C * Ic, P * Ie)
    demand, *rates = published.values(model, terms, days)
    daily, due = np.array(rates) * 365 / year, model.supplier_credit_days - days
    a, b, c = signs(4) @ daily[:4], signs(5) @ daily, signs(2) @ daily[3:]
    fixed = 2 * model.ordering_cost + c * demand * due**2
    # A variant with no best T has no profit, and so no peak.
    fixed, carrying = (np.where(x > 0, x, np.nan) for x in (fixed, a * demand))
    gains = np.diff((model.price - model.unit_cost + b * due) * demand).T
    costs = np.diff(np.sqrt(fixed[:, None] * carrying)).T
    rises = [np.greater.outer(*day) for day in zip(gains, costs, strict=True)]
    # The end of case 1 counts as a peak if profit rises to it.
    return np.array(
        [rises[n] & (~rises[n + 1] | (due[n + 1] == 0)) for n in (0, 1)], int
    )


def search(rows):
    return np.array([sum(peaks(*row, year) for row in rows) for year in (365, 360)])


in_case_1 = [
    (row.model, row.credit)
    for row in settings.values()
    if published.case_of(row.model, *theorem(row.model, row.credit)[:2]) == 0
]
planted = [(m, algorithm(m, series=MENDED).credit) for m, _ in in_case_1]
hits = search(in_case_1)

assert search(planted).max() == len(planted)  # It finds a variant that we plant.
assert hits.max() < len(in_case_1)

# %% tags=["remove-input"]
say(f"""
The best of these {hits.size:,} variants gives {hits.max()} of the {len(in_case_1)} printed periods that lie in case 1.
Among so many, a partial match is no evidence, so we adopt none.
""")

# %% [markdown]
# ### Could the search have stopped at a small gain?
#
# The series is nearly flat before $N = M$. Suppose that the search went on only while a day gained more than some tolerance.
# To stop at the printed day, the tolerance must lie between the next day's gain and that day's.

# %% tags=["hide-input"]
needs = []
for name, row in settings.items():
    if (row.model, row.credit) in in_case_1:
        days = row.credit + np.array([-1, 0, 1])
        gain, next_gain = np.diff(theorem(row.model, days).profit)
        needs.append({"Setting": name, "At least": next_gain, "Below": gain})
needs = pd.DataFrame(needs)

assert needs["At least"].max() > needs["Below"].min()
table(
    needs,
    "The tolerance that each row needs, in dollars a day. No one value serves them all.",
    {"At least": ".3f", "Below": ".3f"},
)

# %% [markdown]
# ### What decides the credit period
#
# In Table 2 the customers' credit follows the supplier's. With interest on goods not yet paid for, the best period hardly moves with it. What matters is how fast
# demand responds: the best period is longest when the response is slow, but not too slow to be worth paying for.

# %% tags=["hide-input"]
left, right = panels = axes(1, 2, height=2.9)
supplier_days, saturation = np.arange(20, 91), np.geomspace(2e-4, 1, 100)
solved = TradeCredit.solve_many({"supplier_credit_days": supplier_days})
by_paper = [
    algorithm(example_model.replace(supplier_credit_days=m)).credit
    for m in supplier_days
]
left.plot(supplier_days, solved.customer_credit_days, label="corrected model")
left.plot(supplier_days, by_paper, color=COLOURS["printed"], label="algorithm")
shown = pd.DataFrame(PAPER.table("2").rows).astype(float)
left.plot(shown.M, shown.N, "D", color=COLOURS["guide"], label="Table 2")
left.set(
    xlabel="supplier credit $M$ (days)",
    ylabel="customer credit $N$ (days)",
    ylim=(30, 95),
)
left.legend(loc="upper left")
right.semilogx(
    saturation,
    TradeCredit.solve_many({"saturation_rate": saturation}).customer_credit_days,
)
right.set(xlabel="saturation rate $r$ (per day)", ylabel="customer credit $N$ (days)")
figure(
    panels,
    "The best credit period against the supplier's credit, and against the saturation rate.",
    "The best credit period is almost flat in M, where the paper's follows M over a middle range. Against r it rises from zero to a peak and falls again.",
)

# %% [markdown]
# ### The edges that the paper leaves out
#
# A retailer who loses on every sale gives no credit. If no interest is charged, longer credit may always be better, and then there is no optimum.

# %% tags=["hide-input"]
edges = {
    "No deterioration": {"deterioration": 0},
    "No supplier credit": {"supplier_credit_days": 0},
    "Demand ignores credit": {"saturation_rate": 0},
    "Price below cost": {"price": 25},
    "No interest charged": {"interest_charged": 0},
}
scenarios = pd.DataFrame(
    [example_model.inputs | edge for edge in edges.values()], list(edges)
)
solved = TradeCredit.solve_many(scenarios).rename_axis("Setting")
names = {"cycle_days": "T", "customer_credit_days": "N", "profit_per_day": "Profit"}
table(
    solved[[*names, "status"]].rename(columns=names),
    "The optimum at the edges: T and N in days, and profit in dollars a day.",
    {"T": ".2f", "N": ".0f", "Profit": ".2f"},
)

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(example_model)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
