# %% [markdown]
# # Pricing with outsourcing

# %% tags=["remove-input"]
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.optimize import brentq, least_squares

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.inference import infer
from optima.checking.printed import last_digit, like, matches, truncated
from optima.checking.weighing import MATERIAL_ERROR, summarise, weigh
from optima.display import (
    COLOURS,
    Chapter,
    axes,
    compare_policy,
    diagram,
    explorer,
    figure,
    joint_sensitivity,
    maths,
    notation,
    say,
    table,
)
from optima.display.markup import join, percent
from optima.models import Outsourcing
from optima.papers.jain2011 import PAPER, cells, checks, findings, published
from optima.solving.identities import identical

# The findings rest on the paper's example. Your inputs go under "Your own inputs".
chapter, example = Chapter("jain2011"), Outsourcing()
report, summary, best = chapter.report, chapter.summary, example.solve()
inferred, (suspect,) = cells.inferred(PAPER), cells.table_3_suspects(PAPER)
missed = [cell for cell in PAPER.cells if report.cell(cell.id).verdict != "reproduced"]
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
assert summary.equations_hold == summary.equations
assert summary.claims_hold == summary.claims
assert summary.worst_loss < 1e-4
assert all(len(PAPER.table(label).cells[0].keys) == 1 for label in "123")
stated = len(example.inputs) - len(inferred) + 1  # With the one that a table varies.
for cell in missed:
    assert abs(float(cell.text) - report.cell(cell.id).computed) < last_digit(cell.text)
say(f"""
A manufacturer can make its product in-house or buy it from a supplier. Making is cheaper per unit, but needs costly
capacity. The paper finds the selling price, the share to make in-house and the order size that together give the most profit.

**The paper holds.** We derive the same formulas, and every trend that it reports is right. We reproduce {summary.follow} of
the {summary.numbers} distinct numbers in its tables, and the other {len(missed)} differ from ours only in the last digit.

Its one real fault is that it states only {stated} of the {len(example.inputs)} inputs behind each table, so a reader cannot rerun the tables
from the paper alone. We worked the missing inputs out from a few printed rows, and tested them on the rest.

None of this changes the advice. A manufacturer who followed any printed row would come within 0.01% of the best possible profit.
""")

# %% [markdown]
# ## The problem
#
# A manufacturer sells one product to a retailer. The higher its price $r$, the lower the yearly demand
# $D = ae^{-br}$, where $a$ is the size of the market and $b$ is its sensitivity to price.
#
# The manufacturer faces a *make-or-buy* decision. It makes a share $f$ of the demand in-house at a cost of $c$ a unit, and
# *outsources* the rest to a supplier, who charges a higher price $m$. Making needs capacity, which costs $zf^2$ a year, so
# each further step towards making everything costs more than the last.
#
# Goods arrive in lots of $Q$ units, as in the economic order quantity (EOQ) model. When stock runs out, orders wait for the
# next lot, and are called *backorders*. So a part $Q_2$ of each lot fills the backorders, and the rest, $Q_1$, goes into
# stock. Each lot costs $C_s$ to set up. A unit costs $h$ a year to hold in stock, and $s$ a year to keep on backorder.
#
# The manufacturer chooses $r$, $f$, $Q$ and $Q_1$ to maximise its yearly profit $P$.

# %% tags=["remove-input"]
flow = diagram(
    {"Own plant": (0, 1), "Supplier": (0, 0), "Stock": (1, 0.5), "Retailer": (2, 0.5)},
    [
        ("Own plant", "Stock", "share $f$\nat cost $c$"),
        ("Supplier", "Stock", "share $1-f$\nat cost $m$"),
        ("Stock", "Retailer", "demand $D$\nat price $r$"),
    ],
)
figure(
    flow,
    "Goods come from two sources, and pass through the manufacturer's stock to the retailer.",
    "The own plant and a supplier feed the manufacturer's stock, which serves a retailer.",
)

# %% tags=["remove-input"]
notation(Outsourcing)

# %% [markdown]
# As our example we take the second row of the paper's Table 1, with the inputs that [we infer below](#the-rerun). The paper names no
# currency, so we write dollars.
#
# ## Derivation
#
# **The stock.** A cycle starts with $Q_1$ units in stock, and demand takes them away at the rate $D$. We solve for the
# stock $I(t)$ at time $t$, and for the time $t_1$ at which it runs out.

# %%
import sympy as sp

from optima.models.outsourcing import Q1, Q2, Cs, D, P, Q, a, b, c, f, h, m, r, s, z

t, stock = sp.Symbol("t"), sp.Function("I")
level = sp.dsolve(stock(t).diff(t) + D, ics={stock(0): Q1}).rhs
(empty,) = sp.solve(level, t)
maths({stock(t): level, "t_1": empty})

# %% [markdown]
# The stock falls in a straight line. After $t_1$ it is negative, and counts the backorders until the next lot arrives at
# time $Q/D$.
#
# **The inventory costs.** We integrate the stock before $t_1$ and the backorders after it. Dividing by the length of the
# cycle gives costs per year.

# %%
cycle = Q / D
holding = h * sp.integrate(level, (t, 0, empty)) / cycle
waiting = sp.factor(s * sp.integrate(-level, (t, empty, cycle)) / cycle)
setups = Cs / cycle
maths(
    {
        r"\text{holding}": holding,
        r"\text{backorders}": waiting,
        r"\text{set-ups}": setups,
    }
)

# %% [markdown]
# Larger lots need fewer set-ups, but mean more stock or more waiting.
#
# **Profit** is the margin on each unit times the demand, less the cost of capacity and these three costs. This is the
# paper's eq. (2).

# %%
demand = a * sp.exp(-b * r)
margin = r - c * f - m * (1 - f)
profit = margin * D - z * f**2 - holding - waiting - setups
maths({P: profit})

# %% [markdown]
# **How much to make.** At an optimum, the derivative of profit in each decision is zero. We begin with the share.

# %%
(share,) = sp.solve(profit.diff(f), f)
maths({f: share})

# %% [markdown]
# This is eq. (3). Raising the share saves $D(m - c)$ at the margin and costs $2zf$ in capacity, and the best share makes the two
# equal. A share cannot exceed 1, so outsourcing pays exactly when $D(m - c) < 2z$ at the best price. Otherwise everything is made in-house.
#
# **How much to order.** We first find the best split of a given lot, and then the best size of the lot.

# %%
(most_stock,) = sp.solve(profit.diff(Q1), Q1)
(lot,) = sp.solve(profit.subs(Q1, most_stock).diff(Q), Q)
maths({Q: lot, Q1: most_stock})

# %% [markdown]
# These give eqs (4) and (5), which are the textbook EOQ with backorders. The more it costs to keep orders waiting, the more
# of each lot goes into stock.
#
# **What to charge.** A higher price also lowers demand, at the rate $dD/dr = -bD$, so we use the chain rule.

# %%
(price,) = sp.solve(profit.diff(r) + profit.diff(D) * -b * D, r)
maths({r: sp.expand(price)})

# %% tags=["remove-input"]
assert identical(profit.subs(D, demand), Outsourcing.statement().regime().expand(P))
for decision, form in {f: share, Q1: most_stock, Q: lot}.items():
    assert identical(form, Outsourcing.closed_forms()[decision])
assert identical(price, c * f + m * (1 - f) + Cs / Q + 1 / b)
assert example.prove().proved
say(rf"""
This is eq. (6). The best price is the average cost of a unit, $cf + m(1 - f)$, plus the set-up cost per unit, plus a fixed
mark-up of $1/b$. Both $f$ and $Q$ depend on the price through demand, so the equation has to be solved numerically.

In the example, the manufacturer charges \${best.price:.2f}, makes {best.in_house_share:.0%} of the demand in-house and earns
\${best.profit:,.2f} a year. A zero derivative alone does not show that this is a maximum, so we also
[prove that it is](#is-it-a-maximum).
""")

# %% [markdown]
# ## The rerun
#
# Of the inputs that its tables hold fixed, the paper states only $a$ and $C_s$. To find the others, we fitted its equations to
# three printed rows, and rounded each input to the fewest digits that still fit. Table 3 needs another value of $m$, which we
# found from one of its profits. All the remaining numbers then test these inputs.
#
# Here we recompute the fourth row of Table 1, which was not used in the fit. Like the paper, we hand eq. (6) to a root finder.

# %%
inputs = {a: 100, Cs: 10, c: 8}  # Stated for this row.
inputs |= {b: 0.02, m: 10, z: 1250, h: 0.5, s: 50}  # Inferred.

# %%
from scipy.optimize import fsolve

eq_6 = (price - r).subs({f: share, Q: lot}).subs(D, demand).subs(inputs)
(root,) = fsolve(sp.lambdify(r, eq_6), 1 / inputs[b] + inputs[m])

values = inputs | {r: root}
for symbol, formula in {D: demand, f: share, Q: lot, Q1: most_stock, P: profit}.items():
    values[symbol] = formula.subs(values)

# %% tags=["remove-input"]
row = PAPER.table("1").row(4)
columns = {"r": r, "D": D, "f": f, "P": P, "Q": Q, "Q1": Q1, "Q2": Q - Q1}
ours = {row[name]: float(formula.subs(values)) for name, formula in columns.items()}
chapter.rerun(
    rerun(PAPER, ours),
    "The printed row beside what the paper's equations give with these inputs. A star marks an optimal value.",
)

# %% [markdown]
# ## The published tables

# %% tags=["remove-input"]
say(f"""
Each of the paper's three tables varies one input. We recompute every value in the same way, and mark it as follows.
These counts include {summary.repeats} values that repeat others.
""")

# %% tags=["remove-input"]
chapter.key()

# %% tags=["remove-input"]
join(chapter.table("1"), chapter.table("2", fold=True), chapter.table("3", fold=True))

# %% tags=["remove-input"]
cheapest, dearest = (
    published.solved(**inferred | {"make_cost": cost}) for cost in (2, 10)
)
assert abs(dearest["f"]) < 1e-12 and 0 < dearest["r"] - cheapest["r"] < 1
say(rf"""
Table 1 shows that the cost of making matters little here. As it rises from \$2 to \$10, the in-house share falls from
{cheapest["f"]:.0%} to nothing, but the price rises by only \${dearest["r"] - cheapest["r"]:.2f}, because most units are outsourced anyway.
""")

# %% [markdown]
# ## What is wrong

# %% tags=["remove-input"]
share_missed = report.cell("T1-r3-f")
errors = {x.id: abs(float(x.text) / report.cell(x.id).corrected - 1) for x in missed}
assert max(errors, key=errors.get) == share_missed.id
assert summary.main_numbers - summary.main_follow == 1
assert report.cell("T1-r5-P").verdict != "reproduced"
on_edge = report.cell("T1-r3-Q1")
assert {x.column for x in missed} == {"P", "f", "Q1", "Q2"}
for x in (on_edge, report.cell("T1-r3-Q2")):
    assert matches(x.printed, x.computed * (1 + 1e-7))
assert not report.causes("major") and len(report.causes("minor")) == 1
say(f"""
We find one minor fault and no major one. We take the main results to be those that the abstract names: the price, the profit,
and the quantities made and bought. All of them are right, except for the last digit of one profit.

Two of the other three misses lie on the edge of rounding, such as {on_edge.printed} where we get {on_edge.computed:.6f}.
The third is a share printed as {share_missed.printed} where we get {share_missed.corrected:.3f}. If that share counted as a main result,
our verdict would be harsher, as [the table of our choices](#our-choices) shows.
""")

# %% [markdown]
# ### The inputs are missing
#
# A numerical example lets readers test their own code against the authors'. That needs every input. Here the inputs can be
# recovered, but only because the tables print many more numbers than there are unknowns.

# %% tags=["remove-input"]
assert suspect.input == "buy_cost"
panel, buy_costs = axes(height=3.0), np.linspace(6, 11, 11)
for cell in (cell for cell in PAPER.table("3").cells if cell.column == "P"):
    gaps = [
        cells.value_of(cell, inferred | {"buy_cost": cost}) - float(cell.text)
        for cost in buy_costs
    ]
    panel.plot(buy_costs, gaps, label=f"$b$ = {cell.key('b'):g}")
panel.axhline(0, color=COLOURS["guide"], linewidth=0.8)
panel.set(
    xlabel=r"supplier's price $m$ (\$/unit)",
    ylabel="computed less printed\nprofit (\\$/year)",
)
panel.legend(loc="lower left", ncols=2, fontsize=9.5)
chapter.finding(
    1,
    figure(
        panel,
        f"How a missing input is recovered. Each line is a row of Table 3, and all of them match the printed profit at $m = {suspect.value:g}$. "
        "One row is enough to find that value, so the others confirm it.",
        f"Five lines, one for each row of Table 3, all cross zero where the supplier's price is {suspect.value:g}.",
    ),
    fold=False,
)

# %% [markdown]
# ### Smaller points
#
# These notes are not held against the paper. The first two matter if you use its formulas with your own inputs.

# %% tags=["remove-input"]
panels, capacity_costs = axes(1, 2, height=2.9), np.linspace(40, 250, 60)
unlimited = pd.DataFrame(
    [published.solved(**inferred | {"capacity_cost": cost}) for cost in capacity_costs]
)
feasible = Outsourcing.solve_many({"capacity_cost": capacity_costs})
outputs = (
    ("f", "in_house_share", "in-house share $f$"),
    ("P", "profit", r"profit (\$/year)"),
)
for panel, (column, output, label) in zip(panels, outputs, strict=True):
    panel.plot(
        capacity_costs,
        unlimited[column],
        "--",
        color=COLOURS["printed"],
        label="the paper's equations",
    )
    panel.plot(
        capacity_costs,
        feasible[output],
        color=COLOURS["correct"],
        label="best feasible policy",
    )
    panel.set(xlabel=r"capacity cost $z$ (\$/year)", ylabel=label)
panels[0].legend()
cheap = inferred | checks.CHEAP_CAPACITY
share_above_one = chapter.finding(
    2,
    figure(
        panels,
        "When capacity is cheap, the equations promise a profit that cannot be had: "
        f"{published.solved(**cheap)['P']:.2f} a year at $z = {cheap['capacity_cost']}$.",
        "The paper's share and profit rise above the feasible ones as the cost of capacity falls.",
    ),
)

two_peaks = {"make_cost": 1, "buy_cost": 100, "capacity_cost": 1500}
panels, prices = axes(1, 2, height=2.9), np.linspace(35, 220, 400)
title = ", ".join(
    f"${example.declaration(name).symbol}$ = {value}"
    for name, value in two_peaks.items()
)
for panel, (name, changed) in zip(
    panels, {"The example": {}, title: two_peaks}.items(), strict=True
):
    case = Outsourcing(**changed)
    roots = [x for x in published.roots(**case.inputs) if prices[0] < x < prices[-1]]
    panel.plot(prices, case.profile(price=prices))
    panel.plot(
        roots,
        case.profile(price=roots),
        "o",
        color=COLOURS["printed"],
        label="root of eq. (6)",
    )
    panel.set(title=name, xlabel=r"price $r$ (\$/unit)", ylabel=r"profit (\$/year)")
panels[0].legend()
several_roots = chapter.finding(
    3,
    figure(
        panels,
        "Profit against price, with the other decisions at their best. In the second case, whose inputs we chose, eq. (6) holds at a trough as "
        "well as at the optimum. It misses the peak at the lower price, where the in-house share stops at 1.",
        "Profit has one peak in price for the example, and two when buying is much dearer than making.",
    ),
)


def price_error_needed(cell):
    """How far the root of eq. (6) must move, within a tenth of a cent, for a value to round as it is printed."""
    given = cells.model_of(PAPER, cell).inputs
    exact = published.solved(**given)
    edge = (float(cell.text) + float(like(cell.text, exact[cell.column]))) / 2

    def gap(error):
        return published.row_at(exact["r"] + error, **given)[cell.column] - edge

    return brentq(gap, -1e-3, 1e-3) if gap(-1e-3) * gap(1e-3) < 0 else None


def follows_if_cut_off(cell):
    return matches(cell.text, truncated(report.cell(cell.id).computed, cell.text))


assert all(follows_if_cut_off(cell) or price_error_needed(cell) for cell in missed)
last_digits = chapter.finding(
    4,
    table(
        [
            {
                "Value": f"row {cell.row}, {PAPER.table('1').headings.get(cell.column, cell.column)}",
                "Printed": cell.text,
                "Computed": like(cell.text, report.cell(cell.id).computed, 5),
                "Follows if digits are cut off": follows_if_cut_off(cell),
                "Follows if the price is off by": price_error_needed(cell),
            }
            for cell in missed
        ],
        "The values of Table 1 that differ, and what would give them. A dash means that no error in the price of up to 0.001 does.",
        {"Follows if the price is off by": "+.7f"},
    ),
)
join(share_above_one, several_roots, last_digits, chapter.other_findings(1, 2, 3, 4))

# %% [markdown]
# ## Corrected results

# %% tags=["remove-input"]
changed = [
    cell
    for cell in PAPER.cells
    if not matches(cell.text, report.cell(cell.id).corrected)
]
assert changed == missed and {cell.table for cell in changed} == {"1"}
say(
    f"Only {len(changed)} values change, all in the last digit and all in Table 1. Tables 2 and 3 stand as printed."
)

# %% tags=["remove-input"]
chapter.corrected("1")

# %% [markdown]
# ### Your own inputs
#
# These inputs set the optimum below, what the paper's eqs (3) to (6) give beside it, and the explorer. The checks of the paper keep the paper's inputs.
# From the command line, name those that differ from the example: `optima solve outsourcing buy_cost=12 capacity_cost=400`.

# %% tags=["parameters"]
yours = Outsourcing(
    demand_scale=100,  # a, units/year
    price_sensitivity=0.02,  # b, 1/$
    make_cost=4,  # c, $/unit
    buy_cost=10,  # m, $/unit
    capacity_cost=1250,  # z, $/year
    holding_cost=0.5,  # h, $/unit/year
    backorder_cost=50,  # s, $/unit/year
    setup_cost=10,  # $/order
)

# %% tags=["remove-input"]
decisions = {
    "price": "r",
    "in_house_share": "f",
    "order_quantity": "Q",
    "max_stock": "Q1",
}


def papers_method(case):
    with np.errstate(all="ignore"):  # Eq. (3) divides by z, which may be zero.
        found = published.solved(**case.inputs)
    return {name: found[column] for name, column in decisions.items()}


compare_policy(yours, papers_method)

# %% [markdown]
# ### Explore
#
# The curve shows profit against price, with the other decisions at their best. In the example, lower the cost of capacity, and watch the
# in-house share rise until it stops at 1. The diamond is the printed policy for our example, kept unchanged as you move the inputs.
#
# Then, with the example's other inputs, set the cost of capacity to 1,500, the cost of making to 1 and the cost of buying to 100.
# Profit now has two gentle peaks: make everything and sell cheaply, or outsource most of it and sell dearly.

# %% tags=["remove-input"]
two_peak_case = Outsourcing(**two_peaks)
prices = np.linspace(20, 200, 181)
heights = np.asarray(two_peak_case.profile(price=prices))
low, high = prices[1:-1][(heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:])]
shares = [published.row_at(peak, **two_peak_case.inputs)["f"] for peak in (low, high)]
assert shares[0] > 1 and shares[1] < 0.5
assert Outsourcing(capacity_cost=50).solve().in_house_share > 1 - 1e-9

printed = {
    name: float(report.cell(f"T1-r2-{column}").printed)
    for name, column in decisions.items()
}
sliders = {
    "make_cost": (0, 20, 0.5),
    "buy_cost": (2, 100, 1),
    "capacity_cost": (50, 3000, 50),
    "price_sensitivity": (0.01, 0.09, 0.005),
}
explorer(yours, sliders, printed, span=(prices[0], prices[-1]))

# %% [markdown]
# ## What to take away
#
# - With exponential demand, the best price is the cost of supplying a unit plus a mark-up. The mark-up does not depend on the size of the market.
# - Make in-house up to the point where more capacity costs as much as it saves. If that point is never reached, make everything.
# - The paper's formulas are right, and its tables can be used once the missing inputs are supplied.
# - A first-order condition knows nothing of bounds or of other peaks. With new inputs, check that the share lies between 0 and 1
#   and that the root is the highest peak.
#
# ## Exercises
#
# ### 1. When does outsourcing stop?
#
# In the example, how low must the cost of capacity $z$ fall before the manufacturer makes everything in-house? Find the
# threshold from the first-order conditions, and check it with the solver.
#
# #### Solution
#
# We put $f = 1$ into eq. (6) to find the price and the demand. Eq. (3) then gives a share of 1 when $z = D(m - c)/2$.

# %%
at_example = Outsourcing().substitutions
all_made = (price - r).subs({f: 1, Q: lot}).subs(D, demand).subs(at_example)
its_price = sp.nsolve(all_made, r, 50)
threshold = float((demand * (m - c) / 2).subs(at_example).subs(r, its_price))

below, above = (Outsourcing(capacity_cost=threshold * k).solve() for k in (0.99, 1.01))
assert above.in_house_share < 0.999 < below.in_house_share

# %% tags=["remove-input"]
say(rf"""
Outsourcing stops when $z$ falls to \${threshold:.1f} a year, which is {threshold / example.capacity_cost:.0%} of its value in the example.
The solver gives a share of {below.in_house_share:.3f} just below that cost, and {above.in_house_share:.3f} just above it.
""")

# %% [markdown]
# ### 2. What are backorders worth?
#
# Suppose that the retailer will not wait. Find the best lot size as the cost of a backorder $s$ grows without limit. How much
# profit does the manufacturer lose in the example?
#
# #### Solution

# %%
classical = sp.limit(lot, s, sp.oo)
no_waiting = Outsourcing(backorder_cost=1e9).solve()
lost = Outsourcing().solve().profit - no_waiting.profit
maths({Q: classical})

# %% tags=["remove-input"]
assert identical(classical, sp.sqrt(2 * Cs * D / h))
assert np.isclose(
    float(classical.subs(at_example).subs(D, no_waiting.demand)),
    no_waiting.order_quantity,
)
say(rf"""
This is the classical EOQ. The manufacturer loses only \${lost:.2f} a year. In the example, keeping an order waiting already costs
{example.backorder_cost / example.holding_cost:.0f} times as much as holding a unit, so only {best.max_backorder / best.order_quantity:.0%} of each lot went to backorders.
""")

# %% [markdown]
# ### 3. Capacity at a constant marginal cost
#
# The paper assumes that capacity costs $zf^2$. Suppose instead that it costs $zf$, so that each step costs the same as the last.
# Does the manufacturer still use both sources? Compare the two models at several values of $z$.
#
# #### Solution
#
# We state the new profit and let the solver search it. Profit is now linear in $f$, so we expect the better of two pure
# policies, making everything or buying everything. The original model gives the profit of each, which checks the answer.

# %%
from optima import Decision, Regime, Statement


class LinearCapacity(Outsourcing):
    @classmethod
    def state(cls):
        formulas = {D: demand, Q2: Q - Q1, P: profit + z * f**2 - z * f}
        decisions = [
            Decision(r, lower=20, upper=200),
            Decision(f, upper=1),
            Decision(Q),
            Decision(Q1, upper=Q),
        ]
        return Statement(maximise=P, decisions=decisions, regimes=[Regime(formulas)])


make_all = Outsourcing(capacity_cost=0).solve().profit  # Before paying for capacity.
buy_all = Outsourcing(make_cost=example.buy_cost).solve().profit

compared = {}
for cost in (150, 180, 200, 1250):
    linear = LinearCapacity(capacity_cost=cost).solve()
    assert np.isclose(linear.profit, max(make_all - cost, buy_all))
    compared[cost] = Outsourcing(capacity_cost=cost).solve(), linear

# %% tags=["remove-input"]
for cost, (squared, linear) in compared.items():
    assert 0 < squared.in_house_share < 1
    assert np.isclose(linear.in_house_share, cost < make_all - buy_all, atol=1e-6)
table(
    [
        {
            "$z$": cost,
            "Share, with $zf^2$": f"{squared.in_house_share:.2f}",
            "Share, with $zf$": f"{linear.in_house_share:.2f}",
            "Price, with $zf^2$": f"{squared.price:.2f}",
            "Price, with $zf$": f"{linear.price:.2f}",
        }
        for cost, (squared, linear) in compared.items()
    ],
    "The best in-house share and price under each cost of capacity.",
)

# %% tags=["remove-input"]
say(rf"""
The manufacturer no longer mixes its sources. It makes everything while $z$ is below \${make_all - buy_all:.0f} a year, and buys
everything above that. So the paper's mix of making and buying rests on its assumption that each step of capacity costs more than the last.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices


# %% tags=["remove-input"]
def reproduced(chosen, value):
    """How many of these printed values a function of the cell gives, as "3 of 5"."""
    return f"{sum(matches(cell.text, value(cell)) for cell in chosen)} of {len(chosen)}"


def as_computed(cell):
    return report.cell(cell.id).computed


def reweighed(paper, number, **changes):
    """One finding's weight, and the paper's summary, when that finding is stated otherwise."""
    causes = [
        replace(x, **changes) if x.number == number else x
        for x in findings.findings(PAPER, report)
    ]
    weighed = tuple(weigh(cause, paper, report, decides=True) for cause in causes)
    other = replace(report, findings=weighed)
    return other.finding(f"F{number}").weight, summarise(paper, other, {})


def largest_root(cell):
    return max(published.roots(**cells.model_of(PAPER, cell).inputs))


def with_capacity_added(cell):
    given = cells.model_of(PAPER, cell).inputs
    return (
        as_computed(cell)
        + 2 * given["capacity_cost"] * published.solved(**given)["f"] ** 2
    )


table_1, table_3 = PAPER.table("1").cells, PAPER.table("3").cells
printed_prices, printed_profits = (
    [cell for cell in PAPER.cells if cell.column == x] for x in "rP"
)

with_table_1 = replace(
    PAPER, headline=tuple(cell.id.removeprefix("jain2011-") for cell in table_1)
)
share_weight, by_table_1 = reweighed(
    with_table_1, 4, misstates=[cell.id for cell in missed]
)
assert (
    by_table_1.worst_error_at == share_missed.id
    and by_table_1.worst_error > MATERIAL_ERROR
)
assert share_weight == "major" and by_table_1.label != summary.label
promise_weight, by_promise = reweighed(PAPER, 5, note=None)

by_rows = {}
for pair in combinations((1, 2, 4, 5), 2):
    found = infer(
        cells.value_of, [cell for cell in table_1 if cell.row in pair], cells.START
    )
    others = [cell for cell in table_1 if cell.row not in pair]
    differ = [
        f"${example.declaration(x).symbol} = {found[x]:g}$"
        for x in found
        if found[x] != inferred[x]
    ]
    by_rows[pair] = (
        differ,
        sum(matches(cell.text, cells.value_of(cell, found)) for cell in others),
    )
(_, predicted), *other_pairs = by_rows.values()
((odd_one, _),) = (pair for pair in other_pairs if pair[0])
hits = [count for _, count in other_pairs]


def misfit(logs):
    trial = dict(zip(cells.START, np.exp(logs), strict=True))
    return [
        (cells.value_of(x, trial) - float(x.text)) / float(last_digit(x.text))
        for x in table_1
        if x.row <= 2
    ]


logs = least_squares(misfit, np.log(list(cells.START.values())), diff_step=1e-6).x
unrounded = dict(zip(cells.START, np.exp(logs), strict=True))
not_fitted = [cell for cell in table_1 if cell.row > 2]

wide = np.geomspace(1, 10_000, 25)
by_z, by_s = (
    Outsourcing.solve_many({name: wide}) for name in ("capacity_cost", "backorder_cost")
)
capped = by_z.in_house_share > 1 - 1e-9
assert capped.any() and (np.diff(by_z.in_house_share[~capped]) < 0).all()
assert (np.diff(by_z.profit) < 0).all() and (np.diff(by_s.max_backorder) < 0).all()
z_range, s_range = (checks.SWEEPS[name][2] for name in "zs")
largest_share = max(as_computed(cell) for cell in PAPER.cells if cell.column == "f")
assert all(
    np.isclose(cell.computed, cell.corrected, atol=1e-7) for cell in report.cells
)

chapter.choices(
    (
        "The main results are the four that the abstract names: price, profit, and the quantities made and bought.",
        f"Their largest error is {percent(summary.worst_error)}. We made this choice after seeing the result of the alternative, and it favours the paper.",
        "The main result is Table 1, which comes first and includes the share.",
        f"The largest error is {percent(by_table_1.worst_error)}, from {share_missed.printed} printed for {share_missed.corrected:.3f}. "
        f"That passes our threshold of {MATERIAL_ERROR:.0%}, so the last digits would be a {share_weight} finding, and the label “{by_table_1.label}”. "
        f"The loss from any printed row is {percent(summary.worst_loss)} either way.",
    ),
    (
        "Table 3 may have its own inputs, as the paper does not say that its tables share them.",
        f"With $m = {suspect.value:g}$, the only single change that fits, {reproduced(table_3, as_computed)} values are reproduced.",
        "All three tables share their inputs.",
        f"With $m = {suspect.stated:g}$, {reproduced(table_3, lambda cell: cells.value_of(cell, inferred))} values of Table 3 are reproduced.",
    ),
    (
        "We fit the missing inputs to rows 1 and 2 of Table 1, and $c$ to the last row of Table 2.",
        f"They reproduce {predicted} of the other {len(not_fitted)} values of Table 1.",
        "Fit another pair of rows of Table 1.",
        f"Of {len(other_pairs)} pairs, all give the same inputs but one, which gives {', '.join(odd_one)}. They reproduce {min(hits)} to {max(hits)} of the other values. "
        "We leave out row 3, having seen that it holds most of the misses.",
    ),
    (
        "We round each fitted input to the fewest digits that still fit.",
        f"In the rows of Table 1 that were not fitted, {reproduced(not_fitted, as_computed)} values are reproduced.",
        "Keep the least-squares inputs as they come.",
        f"Then {reproduced(not_fitted, lambda cell: cells.value_of(cell, unrounded))} are reproduced.",
    ),
    (
        "Printed values are rounded to the nearest digit.",
        f"Counting repeats, {reproduced(PAPER.cells, as_computed)} are reproduced.",
        "Their further digits are cut off.",
        f"Then {sum(map(follows_if_cut_off, PAPER.cells))} of {len(PAPER.cells)} are reproduced.",
    ),
    (
        "We take the most profitable root of eq. (6), as the paper does not say where its root finder starts.",
        f"It gives {reproduced(printed_prices, as_computed)} printed prices.",
        "Take the largest root.",
        f"It gives {reproduced(printed_prices, largest_root)}.",
    ),
    (
        "The stray “=” before $zf^2$ in eq. (2) is a minus sign, as on the line above it.",
        f"Then {reproduced(printed_profits, as_computed)} printed profits are reproduced.",
        "It is a plus sign.",
        f"At the same policies, {reproduced(printed_profits, with_capacity_added)} are reproduced.",
    ),
    (
        "The promised conditions for outsourcing may be eq. (3) and the remark on Table 2.",
        f"That no threshold is written down is then a {report.finding('F5').weight}.",
        "The introduction promises an explicit threshold.",
        f"Its absence is a {promise_weight} fault, and the label is “{by_promise.label}”.",
    ),
    (
        "Corrected values keep the share between 0 and 1.",
        f"The largest share in the tables is {largest_share:.3f}.",
        "Leave the share unbounded, as eq. (3) does.",
        "Every value in the tables is the same.",
    ),
    (
        f"Not having the figures, we test their trends for $s$ from {s_range[0]} to {s_range[-1]}, and $z$ from {z_range[0]} to {z_range[-1]:,}.",
        "They all hold.",
        f"Vary each from {wide[0]:.0f} to {wide[-1]:,.0f}.",
        f"They still hold, except that the share stays at 1 while $z$ is below {threshold:.0f}.",
    ),
)

# %% [markdown]
# ### The check in figures

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# So many free inputs might fit almost anything. We therefore run the whole check, including the search for the inputs, on tables
# that are known to be wrong. The last of them comes from a manufacturer who leaves the set-up cost out of the price.

# %% tags=["remove-input"]
rival = {}
for cell in PAPER.cells:
    given = cells.model_of(PAPER, cell).inputs
    rival_price = published.solved(**given | {"setup_cost": 1e-12})["r"]
    rival[cell] = float(published.row_at(rival_price, **given)[cell.column])

trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "a price that ignores set-ups", rival),
]
chapter.controls(*trials)

# %% tags=["remove-input"]
say(f"""
At most {max(trial.share for trial in trials):.0%} of the wrong numbers pass, against {summary.follow / summary.numbers:.0%} of the paper's.
""")

# %% [markdown]
# ### The equations and the claims

# %% tags=["remove-input"]
join(chapter.equations(), chapter.claims(), chapter.unchecked())

# %% [markdown]
# ### Is it a maximum?
#
# A stationary point is a local maximum when the leading minors of the Hessian $H$, the matrix of second derivatives, alternate
# in sign and start negative. In the example they do.

# %%
policy = {
    r: best.price,
    f: best.in_house_share,
    Q: best.order_quantity,
    Q1: best.max_stock,
}
hessian = sp.hessian(profit.subs(D, demand), list(policy)).subs(at_example | policy)
minors = [float(hessian[:size, :size].det()) for size in (1, 2, 3, 4)]

assert list(np.sign(minors)) == [-1, 1, -1, 1]
maths({rf"\det H_{size}": f"{minor:.4g}" for size, minor in enumerate(minors, 1)})

# %% [markdown]
# That test is only local. [Branch and bound](../book/proof.md) proves that no policy in a wide range does better, first for the
# example and then for every row of the tables.

# %%
Outsourcing().prove()

# %% tags=["remove-input"]
chapter.proved(
    {cell.id: cells.model_of(PAPER, cell).prove() for cell in printed_prices},
    "rows of the three tables",
)

# %% [markdown]
# ### The paper's figures
#
# We have not seen the originals. These are drawn from their captions, over ranges that we chose.

# %% tags=["remove-input"]
panels = axes(1, 3, height=2.8)
shortage_costs, capacity_costs = np.linspace(10, 100, 60), np.linspace(250, 3000, 60)
for holding_cost in (0.5, 1):
    solved = Outsourcing.solve_many(
        {"backorder_cost": shortage_costs, "holding_cost": holding_cost}
    )
    panels[0].plot(shortage_costs, solved.max_backorder, label=f"$h$ = {holding_cost}")
for make_cost in (4, 2):
    solved = Outsourcing.solve_many(
        {"capacity_cost": capacity_costs, "make_cost": make_cost}
    )
    panels[1].plot(capacity_costs, solved.profit, label=f"$c$ = {make_cost}")
    panels[2].plot(capacity_costs, solved.in_house_share, label=f"$c$ = {make_cost}")
panels[0].set(
    title="Figure 1",
    xlabel=r"backorder cost $s$ (\$/unit/year)",
    ylabel="backorders $Q_2$ (units)",
)
panels[1].set(
    title="Figure 2",
    xlabel=r"capacity cost $z$ (\$/year)",
    ylabel=r"profit $P$ (\$/year)",
)
panels[2].set(
    title="Figure 3", xlabel=r"capacity cost $z$ (\$/year)", ylabel="in-house share $f$"
)
for panel in panels:
    panel.legend()
figure(
    panels,
    "Backorders fall as they get dearer. Profit and the in-house share fall as capacity gets dearer.",
    "Backorders fall with their cost; profit and the in-house share fall with the cost of capacity.",
)

# %% [markdown]
# ### When trading stops being worth while
#
# In a small enough market no price covers the cost of ordering, and there is no optimum.

# %% tags=["remove-input"]
markets = pd.DataFrame({"demand_scale": [100, 1, 0.01, 0.001]})
shown = markets.join(Outsourcing.solve_many(markets)[["price", "profit", "status"]])
assert shown.price.isna().iloc[-1]
table(
    shown.rename(columns={"demand_scale": "market size $a$"}),
    "The optimum as the market shrinks.",
    {"price": ".2f", "profit": ".2f"},
)

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(example)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
