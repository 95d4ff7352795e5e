# %% [markdown]
# # Lots with defective items

# %% tags=["remove-input"]
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import sympy as sp

from optima.checking import controls
from optima.checking.accounts import gather, rerun
from optima.checking.printed import matches, significant
from optima.checking.solutions import loss_of, solution
from optima.checking.verdicts import judge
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
from optima.display.markup import join
from optima.models import ImperfectQuality
from optima.models.imperfect_quality import (
    TP,
    D,
    K,
    b,
    c,
    d,
    g,
    h,
    p,
    s,
    t,
    v,
    x,
    y,
    y2,
)
from optima.papers.narayanamoorthy2012 import PAPER, cells, published
from optima.papers.narayanamoorthy2012.checks import terms_by_the_rules
from optima.papers.narayanamoorthy2012.published import (
    FUZZY,
    FUZZY_EXAMPLE,
    HIGH,
    LOW,
    screened_first,
)
from optima.solving.identities import identical

# The findings rest on the paper's example. Your inputs go under "Your own inputs".
chapter, example = Chapter("narayanamoorthy2012"), ImperfectQuality()
summary, printed = chapter.summary, PAPER.table("2.1").row(1).numbers
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
worst_loss = max(loss.amount for loss in cells.losses(PAPER).values())
assert worst_loss < 0.01
assert summary.follow + chapter.count("misprint") == summary.numbers
say(f"""
A firm buys goods in lots, and a share of each lot is defective. It inspects every item and sells the defective ones cheaply.
Its customers will wait, at a cost, when it runs out. The paper asks how much the firm should order, and how large a backlog of
waiting orders it should allow. It answers with exact inputs, and again with inputs that are known only roughly.

**The calculations are essentially right.** Of its {summary.numbers} printed numbers, {summary.follow} follow from its equations, allowing for
rounding, and the others look like misprints, perhaps only in our copy. There is a slip in its arithmetic for rough inputs, but no printed policy loses as
much as a cent a year.

**Two of its conclusions do not hold.** They say that the lot size, the backlog and the profit all increase when the share of
defective items changes. Its own tables show that more defective items mean a smaller backlog and less profit. The fault may lie only in the
wording, but those two sentences should not be quoted.
""")

# %% [markdown]
# ## The problem
#
# This is the economic order quantity (EOQ) model with defective items and with *backorders*, which are orders that wait for
# stock. When a lot arrives, the firm at once serves the customers who have been waiting. It *screens* (inspects) every item while it goes on selling, and when screening ends
# it sells the defective items in one batch. The good items then run out, and a *backlog* of orders builds up until the next lot
# arrives. The time from one lot to the next is a *cycle*.
#
# The firm chooses the lot size $y$ and the largest backlog $y_2$, to maximise its profit a year. Large lots save on orders but
# cost more to hold. A large backlog saves on holding but keeps customers waiting.

# %% tags=["remove-input"]
drawn = ImperfectQuality(defect_share=0.15)
policy = drawn.solve()
size, owed = policy.order_quantity, policy.max_backorder
screened = size / drawn.screening_rate
length = (1 - drawn.defect_share) * size / drawn.demand
before = size - owed - drawn.demand * screened
after = before - drawn.defect_share * size
days = 365 * np.array([0, 0, screened, screened, length])
ax = axes(height=2.9)
ax.plot([*days, *(days + days[-1])], [-owed, size - owed, before, after, -owed] * 2)
ax.axhline(0, color="black", linewidth=0.8)
arrow = {"arrowstyle": "->", "color": COLOURS["guide"]}
for words, point, place in (
    ("defective items\nare sold", (days[2], (before + after) / 2), (3.1, 1100)),
    ("a lot $y$\narrives", (days[-1], 400), (6.2, 420)),
    ("backlog $y_2$", (days[-1], -owed), (11.5, -owed)),
):
    ax.annotate(words, point, place, arrowprops=arrow, va="center")
ax.set(xlabel="time (days)", ylabel="stock less backlog (units)")
figure(
    ax,
    f"Two cycles of the paper's example, with the defective share raised to {drawn.defect_share:.0%} so that the drop shows.",
    "Stock jumps when a lot arrives, falls steadily, drops when the defective items leave, and ends below zero.",
)

# %% tags=["remove-input"]
notation(ImperfectQuality)

# %% [markdown]
# The paper assumes that screening yields good items at least as fast as they sell, so that $p \le 1 - D/x$. Its costs allow no
# time for screening the items that go to waiting customers. The second exercise adds that time.
#
# ## Derivation
#
# **The stock.** Write $g = 1 - p$ for the share of good items. Once the backlog is served, a cycle starts with $gy - y_2$ of
# them. Their stock $I(t)$ falls at the demand rate $D$. It is empty at the time $t_1$, and the next lot comes at $T$.

# %%
stock = sp.Function("I")
level = sp.dsolve(stock(t).diff(t) + D, ics={stock(0): g * y - y2}).rhs
empty, cycle = (sp.solve(level - end, t, check=False)[0] for end in (0, -y2))
maths({stock(t): level, "t_1": empty, "T": cycle})

# %% [markdown]
# So a cycle lasts as long as it takes to sell the good items of one lot, whatever the backlog.
#
# **The costs of a cycle.** Holding is charged on the area under the stock, and waiting on the area of the backlog. The
# defective items are held too, for the time $y/x$ that screening takes.

# %%
good = sp.factor(sp.integrate(level, (t, 0, empty)))
holding = h * (good + (1 - g) * y * y / x)
waiting = b * sp.factor(sp.integrate(-level, (t, empty, cycle)))
maths({r"\text{holding}": holding, r"\text{waiting}": waiting})

# %% [markdown]
# The good stock and the backlog each form a triangle, whose area grows with the square of its height. The defective items add a
# rectangle, of height $(1 - g)y$ and width $y/x$.
#
# **The profit** a year, $TP$, is the revenue from both kinds of item, less all costs, divided by the length of a cycle. We split it
# into the margin $M$ on the goods, and the cost $C$ of ordering, holding and waiting.

# %%
revenue = s * g * y + v * (1 - g) * y
margin = sp.cancel((revenue - c * y - d * y) / cycle)
costs = sum(part / cycle for part in (K, *holding.expand(deep=False).args, waiting))
profit = margin - costs

assert ImperfectQuality().check_formula(TP, profit).proved
maths({TP: "M - C", "M": margin.factor(), "C": costs})

# %% [markdown]
# This is the paper's eq. (2.3). The margin has neither $y$ nor $y_2$ in it. So the prices, and the costs of buying and screening,
# affect the profit but not the best policy.
#
# **The best backlog.** The first-order condition in $y_2$, and its solution, are:

# %%
(backlog,) = sp.solve(profit.diff(y2), y2)
maths({0: profit.diff(y2).expand().collect(y2, sp.factor), y2: backlog})

# %% [markdown]
# The firm lets a fixed share, $h/(b + h)$, of each lot's good items go to customers who have waited. The dearer waiting is, the
# smaller that share.
#
# **The best lot.** We put that backlog into the first-order condition in $y$, and solve for the lot.

# %%
slope = sp.expand(profit.diff(y).subs(y2, backlog))
(square,) = sp.solve(slope, y**2)
terms = sp.apart(sp.factor(K * D / square), D).args
carrying = sum(term.factor().subs(g - 1, -p) for term in terms)

assert ImperfectQuality().check_condition(y2, sp.Eq(y2, published.BACKLOG)).proved
assert identical(backlog, published.BACKLOG.subs(p, 1 - g))  # Eq. (2.4)
assert identical(square, published.LOT.subs(p, 1 - g) ** 2)  # Eq. (2.7)
maths({K * D / y**2: carrying, y: sp.sqrt(K * D / carrying, evaluate=False)})

# %% [markdown]
# In the first line, the left side measures what a slightly larger lot saves on orders. The right side measures what it adds, in holding defective items
# and in holding or owing good ones. With no defective items, $g = 1$, the second line is the classical lot size with backorders.
# The best backlog and the best lot agree
# with the paper's, and they give [the global maximum](#the-optimum-is-global).
#
# ### Fuzzy inputs
#
# In the paper's example, five inputs are known only roughly: demand is “approximately” 60,000, for instance. The paper
# describes each by a *triangular fuzzy number* $(a_1, a_2, a_3)$. These three *vertices* are its least, its most plausible and
# its greatest value. An exact input is called *crisp*. [The chapter on an unreliable machine](halim2011.py#fuzzy-numbers) has a fuller introduction.
#
# With fuzzy inputs the profit is fuzzy too. The firm maximises its *graded mean*, $(a_1 + 4a_2 + a_3)/6$, which gives most weight to
# the most plausible value. There are two ways to find the fuzzy profit:
#
# - The *function principle*, which the paper names as its method, takes each term of the profit at its worst for the lowest vertex,
#   and at its best for the highest.
# - The *extension principle* is exact. It finds the least and the greatest profit that the inputs can give together, at each level
#   of plausibility.

# %%
fuzzy = ImperfectQuality(
    demand=(59000, 60000, 61000),
    ordering_cost=(115, 120, 125),
    holding_cost=(6, 7, 8),
    backorder_cost=(11, 12, 13),
    defect_share=(0.025, 0.03, 0.035),
)
optima = {
    "crisp inputs": ImperfectQuality().solve(),
    "function principle": fuzzy.solve(method="function-principle"),
    "extension principle": fuzzy.solve(method="extension"),
}

# %% tags=["remove-input"]
assert all(abs(o.order_quantity / printed["y"] - 1) < 1e-3 for o in optima.values())
fuzzy_row = PAPER.table("2.3").row(1).numbers
assert 1 < fuzzy_row["y"] / optima["function principle"].order_quantity < 1.01
table(
    [
        {
            "Method": name,
            "Lot": best.order_quantity,
            "Backlog": best.max_backorder,
            "Profit": best.profit,
        }
        for name, best in optima.items()
    ]
    + [
        {
            "Method": "printed, for fuzzy inputs",
            "Lot": fuzzy_row["y"],
            "Backlog": fuzzy_row["y2"],
            "Profit": fuzzy_row["TP"],
        }
    ],
    "The example's optimum, in units and dollars a year. The fuzziness barely moves it, as the paper also concludes.",
    {"Lot": ".1f", "Backlog": ".1f", "Profit": ",.0f"},
)

# %% [markdown]
# The printed lot is a little larger than the function principle gives. The paper's formula for the fuzzy profit, eq. (2.5.2), takes
# the wrong end of an input's range in three of its terms. That is the first of the [smaller points](#smaller-points) below.
#
# ## The rerun
#
# Here are the paper's crisp inputs and its own formulas. Its lots and profits have five significant digits, padded with zeros,
# and its backlogs match if they are worked out from the rounded lot. The paper does not state this rounding; we read it from the digits.

# %%
inputs = {D: 60000, K: 120, h: 7, b: 12, p: 0.03}
inputs |= {x: 175200, d: 0.7, c: 27, s: 75, v: 25}


def by_the_paper(digits):
    lot = significant(float(published.LOT.subs(inputs)), digits)
    owed = float(published.BACKLOG.subs(inputs | {y: lot}))
    earned = float(published.PROFIT.subs(inputs | {y: lot, y2: owed}))
    row = PAPER.table("2.1").row(1)
    return {row["y"]: lot, row["y2"]: owed, row["TP"]: significant(earned, digits)}


chapter.rerun(rerun(PAPER, by_the_paper(digits=15), rounded=by_the_paper(digits=5)))

# %% [markdown]
# ## The published tables
#
# We mark each printed number by whether the paper's own equations and inputs give it. The same rounding serves all four tables.

# %% tags=["remove-input"]
chapter.key()

# %% [markdown]
# Table 2.2 matters most for what follows. Read down its columns: as the defective share rises, only the lot size rises with it.

# %% tags=["remove-input"]
chapter.table("2.2")

# %% tags=["remove-input"]
join(chapter.table(label, fold=True) for label in ("2.1", "2.3", "2.4"))

# %% [markdown]
# ## What is wrong
#
# ### The conclusions about defective items
#
# Suppose that the share of defective items rises in the paper's example. Each such item is sold for less than it cost, so the profit falls. The firm orders a
# little more to make up for those items, but it must also hold them, so it settles for fewer good items in each lot. The best backlog
# is a fixed share of the good items, so it falls too.
#
# The paper's conclusions about defective items are worded like its conclusions about demand, which are right. The fault may therefore
# lie only in the writing.

# %% tags=["remove-input"]
assert example.salvage_price < example.unit_cost
rows, ax = pd.DataFrame(PAPER.table("2.2").rows).astype(float), axes()
shares = np.linspace(rows.p.min(), rows.p.max(), 20)
curves = ImperfectQuality.solve_many({"defect_share": shares})
assert (np.diff((1 - shares) * curves.order_quantity) < 0).all()
for column, output, label, direction, marker in (
    ("y", "order_quantity", "lot size", 1, "o"),
    ("TP", "profit", "profit", -1, "s"),
    ("y2", "max_backorder", "backlog", -1, "^"),
):
    assert (np.sign(np.diff(curves[output])) == direction).all()
    assert (np.sign(np.diff(rows[column])) == direction).all()
    ours, theirs = (
        100 * (z / rows[column][0] - 1) for z in (curves[output], rows[column])
    )
    (line,) = ax.plot(100 * shares, ours)
    ax.plot(100 * rows.p, theirs, marker, color=line.get_color(), label=label)
ax.set(xlabel="defective share $p$ (%)", ylabel="change from the first row (%)")
ax.legend(loc="lower left")
chapter.finding(
    1,
    figure(
        ax,
        "The paper's Table 2.2 (markers) and our values (lines) agree with each other, and not with its conclusion.",
        "As the defective share rises, the lot size rises, and the backlog and profit fall.",
    ),
)

# %% [markdown]
# ### Smaller points
#
# The two minor slips hardly affect a policy. The notes after them are not held against the paper: one is a test of our own, and
# the others may be faults of our machine-read copy of the paper.

# %% tags=["remove-input"]
at_lot = {"order_quantity": printed["y"], "max_backorder": printed["y2"]}
sides = (LOW, HIGH), (HIGH, LOW)
ranges = {
    "eq. (2.5.2)": [
        published.value(FUZZY_EXAMPLE, published.vertex(*side), *at_lot.values())
        for side in sides
    ],
    "function principle": FUZZY_EXAMPLE.cut_at(
        0, method="function-principle", **at_lot
    ),
    "extension principle": FUZZY_EXAMPLE.cut_at(0, method="extension", **at_lot),
}
# The terms that we typeset give the package's own interval arithmetic.
by_rules = [sum(terms_by_the_rules(*side).values()) for side in sides]
assert np.allclose(
    [published.value(FUZZY_EXAMPLE, end, *at_lot.values()) for end in by_rules],
    ranges["function principle"],
    rtol=1e-12,
)
spans = {name: np.ptp(ends) for name, ends in ranges.items()}
assert spans["extension principle"] < spans["eq. (2.5.2)"] < spans["function principle"]

widths, ax = range(6), axes(height=3)
wider = [
    ImperfectQuality(
        **{
            name: (mid - k * (mid - low), mid, mid + k * (high - mid))
            for name, (low, mid, high) in FUZZY.items()
        }
    )
    for k in widths
]
lots = {
    "eq. (2.5.2)": [published.method(m)["y"] for m in wider],
    "function principle": [
        m.solve(method="function-principle").order_quantity for m in wider
    ],
    "extension principle": [m.solve(method="extension").order_quantity for m in wider],
}
looks = ("o--", "printed", 1), ("s-", "correct", -1), ("^:", "third", -1)
for (label, sizes), (style, colour, direction) in zip(lots.items(), looks, strict=True):
    assert (np.sign(np.diff(sizes)) == direction).all()
    ax.plot(widths, sizes, style, color=COLOURS[colour], label=label)
ax.set(
    xlabel="width of the fuzzy inputs (the example's is 1)",
    ylabel="best lot size $y$ (units)",
)
ax.legend()
where = {
    sp.Symbol(name): v - c - d - side[h] * y / x - side[K] / y
    for name, side in (("m_1", HIGH), ("m_3", LOW))
} | {sp.Symbol("A"): published.ORDERING, sp.Symbol("B"): published.CARRYING}
chapter.finding(
    2,
    chapter.side_by_side("2.5.2-low", where=where),
    figure(
        ax,
        "As the inputs get fuzzier, the paper's equation raises the lot size, while both principles lower it. In the formulas "
        "above, subscripts 1 and 3 mark an input's least and greatest values, and $m_1$ is negative.",
        "Three curves start at the crisp lot size. The published one rises, and the other two fall.",
    ),
    table(
        [
            {"Method": name, "Lowest": low, "Highest": high}
            for name, (low, high) in ranges.items()
        ],
        "The range of profit under the crisp policy, in dollars a year. The function principle overstates it, since each "
        "term takes its worst case on its own. In the paper's defence, eq. (2.5.2) is nearer the exact range, though its "
        "lot is further from the exact one.",
        {"Lowest": ",.0f", "Highest": ",.0f"},
    ),
)

# %% tags=["remove-input"]
chapter.finding(3)

# %% tags=["remove-input"]
careful = screened_first(example)
backlogs, ax = np.linspace(150, 900, 100), axes(height=3.2)
for variant, label, colour, dashes in (
    (example, "the paper's model", "printed", "--"),
    (careful, "ours, with screening first", "correct", "-"),
):
    by_backlog = variant.profile(
        order_quantity=np.linspace(1200, 2400, 241)[:, None], max_backorder=backlogs
    ).max(axis=0)
    best, top = solution(variant), solution(example)["TP"]
    ax.plot(backlogs, by_backlog - top, dashes, color=COLOURS[colour], label=label)
    ax.plot(best["y2"], best["TP"] - top, "o", color=COLOURS[colour])
ax.axvline(
    printed["y2"], color=COLOURS["guide"], linestyle=":", label="printed backlog"
)
ax.set(xlabel="backlog $y_2$ (units)", ylabel=r"profit less the paper's (\$/year)")
ax.legend(loc="lower left")
chapter.finding(
    6,
    figure(
        ax,
        "Profit against the backlog under each assumption, with the lot at its best. The second exercise derives our version.",
        "If only screened items are shipped, profit peaks lower and at a smaller backlog.",
    ),
)

# %% tags=["remove-input"]
chapter.other_findings(1, 2, 3, 6)

# %% [markdown]
# ## Corrected results
#
# But for one misprint, the printed fuzzy lots and backlogs follow from the paper's eq. (2.5.2), so they counted as matches above. They are struck out here
# because that equation has a slip. Our values apply the function principle as the paper states it. The crisp tables change only by rounding.

# %% tags=["remove-input"]
chapter.corrected("2.3")

# %% tags=["remove-input"]
chapter.corrected("2.4", "2.1", "2.2", fold=True)

# %% [markdown]
# ### Your own inputs
#
# These inputs set the optimum below, and the explorer. Beside the optimum is the policy printed for the crisp example, kept
# unchanged, so a loss at other inputs is no fault of the paper. The checks of the paper keep the paper's inputs.
#
# Give a fuzzy input as its vertices: `defect_share=(0.02, 0.05, 0.2)`. The profit is then the graded mean by the extension principle.

# %% tags=["parameters"]
yours = ImperfectQuality(
    demand=60000,  # D, units/year
    ordering_cost=120,  # K, $/order
    holding_cost=7,  # h, $/unit/year
    backorder_cost=12,  # b, $/unit/year
    defect_share=0.03,  # p
    screening_rate=175200,  # x, units/year
    screening_cost=0.7,  # d, $/unit
    unit_cost=27,  # c, $/unit
    price=75,  # s, $/unit
    salvage_price=25,  # v, $/unit
)

# %% tags=["remove-input"]
compare_policy(yours, at_lot, method="extension")

# %% [markdown]
# ### Explore
#
# The curve is the crisp profit for each lot size, with any fuzzy input at its most plausible value.
# In the example, raise the share of defective items: the best lot grows, while the backlog and the
# profit fall. Then make waiting dearer, and the backlog shrinks.

# %% tags=["remove-input"]
sliders = {
    "ordering_cost": (20, 400, 10),
    "holding_cost": (1, 20, 0.5),
    "backorder_cost": (1, 50, 1),
    "defect_share": (0, 0.2, 0.01),
}
slid = ImperfectQuality.solve_many({"defect_share": np.arange(21) / 100})
assert slid.order_quantity.is_monotonic_increasing
assert slid.max_backorder.is_monotonic_decreasing
assert slid.profit.is_monotonic_decreasing
explorer(yours, sliders, at_lot, span=(500, 6000))

# %% [markdown]
# ## What to take away
#
# - Defective items change the classical lot size in two ways: each lot yields fewer good items, and the defective ones must be held until screening ends.
# - The best backlog is a fixed share of a lot's good items, set by the costs of holding and of waiting.
# - Apart from two likely misprints, the paper's tables can be used for its model. Its fuzzy inputs barely change them.
# - Check a paper's conclusions against its own tables. Here the tables are right that more defective items mean less profit and a smaller backlog.
#
# ## Exercises
#
# ### 1. Could worse lots ever pay?
#
# Find the price $v$ of a defective item above which the example's profit rises with the defective share. Could any price make the
# backlog rise too, as the paper's conclusion has it?
#
# #### Solution
#
# By the envelope theorem, we can differentiate the profit in $p$ with the policy held at its optimum.

# %%
best = ImperfectQuality().solve()
others = {z: value for z, value in example.substitutions.items() if z != v}
optimum = {y: best.order_quantity, y2: best.max_backorder}
(break_even,) = sp.solve(profit.subs(g, 1 - p).diff(p).subs(others | optimum), v)

# The backlog falls with p if the reciprocal of its square rises.
reciprocal = (1 / backlog**2).subs(y**2, square).subs(g, 1 - p)
maths(
    {v: break_even.round(2)},
    {r"\frac{d}{dp}\,\frac{1}{y_2^2}": reciprocal.diff(p).factor().subs(p - 1, -g)},
)

# %% tags=["remove-input"]
for step in (-0.05, 0.05):
    priced = example.replace(salvage_price=float(break_even) + step)
    gain = priced.replace(defect_share=0.031).solve().profit - priced.solve().profit
    assert gain * step > 0
assert (
    break_even > example.unit_cost + example.screening_cost > published.PRICE_IN_PROSE
)
assert identical(
    reciprocal.diff(p), (b + h) ** 2 * (1 + p) / (K * h * x * (1 - p) ** 3)
)
say(f"""
Worse lots pay only if a defective item sells for more than {float(break_even):.2f} dollars, which is more than it costs to buy and screen.
The derivative is always positive, and has no price in it. So the best backlog falls as the defective share rises,
whatever the inputs.
""")

# %% [markdown]
# ### 2. Ship only screened items
#
# The paper serves the whole backlog the moment a lot arrives. Suppose instead that an item can be shipped only after it has been
# screened. Add the cost of that delay to the model, and find the new optimum. Check that very fast screening gives the paper's
# model back.
#
# #### Solution
#
# Screening yields good items at the rate $gx$, and new demand takes $D$ of them, so the backlog falls at the rate $gx - D$.
# Stock less backlog moves as before, so each unit that is still owed is also one more unit held. It costs $h + b$ a year.

# %%
cleared = y2 / (g * x - D)
extra = (h + b) * sp.factor(sp.integrate(y2 - (g * x - D) * t, (t, 0, cleared)))
dearer = b + (h + b) * D / (g * x - D)

assert identical(profit - extra / cycle, profit.subs(b, dearer))
assert sp.limit(dearer, x, sp.oo) == b
maths({r"\text{extra cost}": extra, "b'": dearer})

# %% [markdown]
# So this is the paper's model with a dearer cost of waiting, $b'$, which tends to $b$ as screening gets faster.

# %%
waiting_cost = float(dearer.subs(g, 1 - p).subs(example.substitutions))
stricter = ImperfectQuality(backorder_cost=waiting_cost)
stricter.solve()

# %% tags=["remove-input"]
assert np.isclose(waiting_cost, careful.backorder_cost)
# The best backlog is cleared before screening ends, as the derivation needs.
assert identical(cleared.subs(y2, backlog.subs(b, dearer)), h / (h + b) * y / x)
new, lost = stricter.solve(), loss_of(stricter, printed)
assert new.order_quantity < printed["y"] and new.max_backorder < printed["y2"]
say(f"""
The best backlog falls from {printed["y2"]:.0f} to {new.max_backorder:.0f} units, and the lot from {printed["y"]:.0f} to
{new.order_quantity:.0f}. Yet a firm that kept the paper's policy would lose only {lost.amount:.0f} dollars a year, because the profit is
very flat near its peak. This loss comes from changing the assumption, and is no error in the paper.
""")

# %% [markdown]
# ### 3. When does fuzziness matter?
#
# The paper's triangles are narrow and symmetric. Keep the other inputs crisp, and let the holding cost be $(6, 7, 19)$, so that it is
# most plausibly 7 but could be far higher. Find the best lot by the extension principle. Which crisp holding cost would give the same lot?
#
# #### Solution

# %%
from optima import Fuzzy

lopsided = Fuzzy(6, 7, 19)
vague = ImperfectQuality(holding_cost=lopsided).solve(method="extension")
at_mean = ImperfectQuality(holding_cost=lopsided.graded_mean()).solve()
print(f"{vague.order_quantity:.1f} and {at_mean.order_quantity:.1f}")

# %% tags=["remove-input"]
assert np.isclose(vague.order_quantity, at_mean.order_quantity)
assert vague.order_quantity < printed["y"]
say(f"""
The best lot falls from {printed["y"]:.0f} to {vague.order_quantity:.0f} units. A crisp holding cost of {lopsided.graded_mean():.2f}, the graded mean of the
triangle, gives the same lot, because the profit is linear in that cost. So it is the lopsidedness that moves the policy here: a symmetric
triangle has its graded mean at its peak.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices


# %% tags=["remove-input"]
def matching(values):
    return sum(matches(cell.text, value) for cell, value in values.items())


def alone(cell):
    """A row's inputs if only the one that it varies is fuzzy."""
    name = cells.VARIED[next(iter(cell.keys))]
    return ImperfectQuality(**{name: cells.model_of(cell).inputs[name]})


exact, by_rule = cells.stated(PAPER), cells.rounded(PAPER)
five_digits = {z: (exact if z.column == "y2" else by_rule)[z] for z in exact}
in_fuzzy = [z for z in PAPER.cells if cells.model_of(z).fuzzy_inputs]
one_fuzzy = {z: published.method(alone(z), rounded=True)[z.column] for z in in_fuzzy}
profits = [z for z in PAPER.cells if z.column == "TP" and z not in in_fuzzy]
other_price = {
    z: published.method(
        cells.model_of(z).replace(salvage_price=published.PRICE_IN_PROSE), rounded=True
    )["TP"]
    for z in profits
}
about_p = [z for z in chapter.report.checks if "“changes”" in z.says]
assert all(z.holds == z.id.endswith("-y") for z in about_p)
holds_for_a_rise = sum(z.holds for z in about_p)
printed_gap = max(abs(fuzzy_row[z] / printed[z] - 1) for z in printed)
widest = max(abs(float(z.printed) / z.corrected - 1) for z in chapter.report.cells)
unguided = judge(
    [replace(item, cross_checks=()) for item in gather(PAPER.copy())], PAPER.rules
)
no_root = published.value(fuzzy, published.ORDERING / published.CARRYING)

chapter.choices(
    (
        "Lots and profits have five significant digits, and the backlog comes from the rounded lot.",
        f"{matching(by_rule)} of the {len(exact)} numbers follow. We chose this rule after seeing the tables.",
        "Round the lots and profits only, or round nothing.",
        f"Then {matching(five_digits)} or {matching(exact)} follow.",
    ),
    (
        "In the conclusions, the defective share “changes” by rising, since the tables that they cite only raise it above the example's.",
        f"Of the {len(about_p)} increases that they claim, {holds_for_a_rise} hold: those of the lot size.",
        "It changes by falling.",
        f"The other {len(about_p) - holds_for_a_rise} hold, and those of the lot size fail. So both conclusions fail either way.",
    ),
    (
        f"A defective item sells for {example.salvage_price:g} dollars, as in the list of inputs.",
        f"{matching({z: by_rule[z] for z in profits})} of the {len(profits)} crisp profits follow.",
        f"It sells for {published.PRICE_IN_PROSE}, as in the prose.",
        f"Then {matching(other_price)} follow.",
    ),
    (
        "In the fuzzy tables, all five rough inputs are fuzzy.",
        f"{matching({z: by_rule[z] for z in in_fuzzy})} of their {len(in_fuzzy)} numbers follow.",
        "Only the input that a table varies is fuzzy.",
        f"Then {matching(one_fuzzy)} follow.",
    ),
    (
        "The symbols that are damaged in our copy are restored from the equations around them.",
        f"The paper's formula for the fuzzy lot gives {lots['eq. (2.5.2)'][1]:.1f} units, as printed.",
        "Take that formula without its square root, as in our copy.",
        f"It gives {no_root:,.0f} units.",
    ),
    (
        "The corrected tables use the function principle, which the paper names as its method.",
        f"The example's fuzzy lot is {optima['function principle'].order_quantity:.1f} units.",
        "Use the extension principle, or the arithmetic of the paper's Definitions 2.7 to 2.10.",
        f"It is {optima['extension principle'].order_quantity:.2f}, or the crisp lot of {best.order_quantity:.2f}.",
    ),
    (
        "The backlog is served when a lot arrives, as in the paper.",
        f"The best backlog is {best.max_backorder:.1f} units. The largest loss that we report for this paper is measured in this model.",
        "Only screened items are shipped.",
        f"It is {new.max_backorder:.1f}, and the example's printed policy loses {lost.amount:.0f} dollars a year.",
    ),
    (
        "The fuzzy and crisp solutions are “close” if our values for them are within 1%.",
        f"They are: {chapter.report.check('claim-close').evidence}.",
        "Compare the printed values.",
        f"None differs by more than {printed_gap:.2%}.",
    ),
    (
        "The main numbers are those of the example, in the first rows of Tables 2.1 and 2.3.",
        f"The largest error is {summary.worst_error:.2%}.",
        "Count every row of every table.",
        f"It is {widest:.2%}.",
    ),
    (
        "A value is a misprint if it lies off the parabola through the three nearest rows, and ours lies on it.",
        f"{chapter.count('misprint')} values are misprints. Backlogs are compared as shares of the printed lot.",
        "Do not compare rows.",
        f"{sum(z.verdict == 'unexplained' for z in unguided)} values are unexplained.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The last of them applies the function principle as the paper states it,
# and rounds as the paper does, so it differs from the paper by only about one part in a thousand.


# %% tags=["remove-input"]
@cache
def paired_by_the_rules(model):
    lot = significant(model.solve(method="function-principle").order_quantity, 5)
    policy = model.evaluate(method="function-principle", order_quantity=lot)
    return {"y": lot, "y2": policy.max_backorder, "TP": significant(policy.profit, 5)}


misprints = chapter.report.finding("F5").cells  # The rival would mend one.
rival = {
    cell: paired_by_the_rules(cells.model_of(cell))[cell.column]
    for cell in PAPER.cells
    if cell.id not in misprints
}
chapter.controls(
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "the function principle as stated", rival),
)

# %% [markdown]
# ### The equations and the claims
#
# Subscripts 1, 2 and 3 mark an input's vertices, except in the backlog $y_2$. In eq. (2.5.2), $m_1$ and $m_3$ are the lowest and highest values
# of one bracket, and both are negative. In eq. (2.5.6), $A$ and $B$ stand for its long numerator and denominator. The verdicts on the fuzzy tables
# use eqs (2.5.3) to (2.5.7) as published.

# %% tags=["remove-input"]
chapter.equations(
    where=where, ours={"2.5.6": published.FUZZY_LOT, "2.5.6-root": published.FUZZY_LOT}
)

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### The optimum is global
#
# The paper tests one second derivative. Here are both leading minors of the Hessian $H$. The first is always negative and the
# second always positive, so the profit is concave and its stationary point is the global maximum.

# %%
hessian = sp.hessian(sp.expand(profit), (y, y2))
minors = [sp.factor(hessian[:n, :n].det("laplace")) for n in (1, 2)]
assert minors[0].is_negative and minors[1].is_positive
assert ImperfectQuality().check_convexity().proved
maths({r"\det H_1": minors[0], r"\det H_2": minors[1]})

# %% [markdown]
# [Branch and bound](../book/proof.md) also checks each crisp row, both in the paper's model and with only screened items shipped.
# It does not cover fuzzy inputs, so the corrected fuzzy tables rest on a numerical search.

# %% tags=["remove-input"]
models = {row.label: cells.model_of(row["y"]) for row in PAPER.result_rows}
crisp = {label: m for label, m in models.items() if not m.fuzzy_inputs}
chapter.proved({label: m.prove() for label, m in crisp.items()}, "crisp rows")

# %% tags=["remove-input"]
chapter.proved(
    {label: screened_first(m).prove() for label, m in crisp.items()},
    "crisp rows with screening first",
)

# %% tags=["remove-input"]
table(
    [
        {
            "$D$": m.demand,
            "$p$": m.defect_share,
            "Lot": (found := solution(screened_first(m)))["y"],
            "Backlog": found["y2"],
            "Profit": found["TP"],
        }
        for m in crisp.values()
    ],
    "Tables 2.1 and 2.2 if only screened items are shipped.",
    {"$D$": ",.0f", "$p$": ".3f", "Lot": ".1f", "Backlog": ".1f", "Profit": ",.0f"},
    fold=True,
)

# %% [markdown]
# ### Two details of the paper
#
# The paper has a second fuzzy arithmetic, which its model does not use. Definitions 2.7 to 2.10 write a triangle as a peak with a left and
# a right spread, and 2.9 inverts it in the opposite order to the function principle. Each of these rules treats the two spreads alike.
# The example's inputs have equal spreads, so its profit has too. The graded mean is then the profit at the peaks, and the lot is the crisp one.
#
# The example screens one item a minute. Its yearly rate, which we use, amounts to eight hours of screening a day.
#
# ### What the fuzzy inputs are worth

# %% tags=["remove-input"]
assert example.screening_rate == 60 * 8 * 365
ignoring = fuzzy.objective_at(method="extension", **at_lot)
low, high = ranges["extension principle"]
say(f"""
A firm that ignores the fuzziness and follows the crisp policy gives up {optima["extension principle"].profit - ignoring:.5f} dollars a year
of the exact graded mean. What the fuzzy inputs do tell it is a range: that policy earns between {low:,.0f} and {high:,.0f} dollars a year.
""")

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(example)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
