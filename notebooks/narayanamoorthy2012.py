# %% [markdown]
# # Lots with defective items

# %% tags=["remove-input"]
from functools import cache

import numpy as np
import pandas as pd
import sympy as sp

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.identities import identical
from optima.checking.printed import matches, significant
from optima.checking.solutions import loss_of, solution
from optima.display import (
    COLOURS,
    Chapter,
    axes,
    explorer,
    figure,
    joint_sensitivity,
    maths,
    notation,
    say,
    table,
)
from optima.display.markup import aside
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
from optima.papers.narayanamoorthy2012.published import FUZZY, HIGH, LOW, screened_first

chapter, model = Chapter("narayanamoorthy2012"), ImperfectQuality()
summary, printed = chapter.report.summary, PAPER.table("2.1").row(1).numbers
careful = screened_first(model)
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
lost = loss_of(careful, printed)
say(f"""
**The tables follow from the paper's equations, but two of its conclusions contradict them.** Of its {summary.numbers} numbers,
{summary.follow} follow, directly or under one rule for rounding. A firm buys lots of which a share is defective, and lets a *backlog*
of orders build up before each arrives. The paper concludes that the backlog and profit increase
along with the lot size as the defective share changes. Its own tables show them moving the other way.

The model also fills backorders before the lot has been screened. If only screened items may be shipped, the best backlog is
{solution(careful)["y2"]:.0f} units and not {printed["y2"]:.0f}, though the printed policy loses only {lost.amount:.0f} dollars a year.
A slip in the arithmetic of imprecise (“fuzzy”) inputs costs next to nothing.
""")

# %% tags=["remove-input"]
chapter.verdicts()

# %% tags=["remove-input"]
assert model.salvage_price < model.unit_cost
rows, ax = pd.DataFrame(PAPER.table("2.2").rows).astype(float), axes()
shares = np.linspace(rows.p.min(), rows.p.max(), 20)
curves = ImperfectQuality.solve_many({"defect_share": shares})
for column, output, label in (
    ("y", "order_quantity", "lot size"),
    ("TP", "profit", "profit"),
    ("y2", "max_backorder", "backlog"),
):
    (line,) = ax.plot(
        100 * shares, 100 * (curves[output] / rows[column][0] - 1), label=label
    )
    ax.plot(
        100 * rows.p,
        100 * (rows[column] / rows[column][0] - 1),
        "o",
        color=line.get_color(),
    )
ax.set(xlabel="defective share $p$ (%)", ylabel="change from the first row (%)")
ax.legend()
chapter.major(
    1,
    figure(
        ax,
        "The paper's Table 2.2 (dots) and the model (lines) agree: with more defective items, only the lot size rises. Profit "
        "falls because each defective item is sold for less than it cost. The best backlog is a fixed share of a lot's "
        "good items, and there are fewer of those.",
        "As the defective share rises, the lot size rises, and the backlog and profit fall.",
    ),
)

# %% [markdown]
# ## The problem
#
# This is the economic order quantity (EOQ) model with *imperfect quality* and *backorders*. A firm buys in lots, and a share
# of each lot is defective. It screens every item, keeps the defective ones until screening ends, and then sells them off in
# one batch. Customers will wait for the next lot, at a cost. The firm chooses the lot size $y$, and the backlog $y_2$ that it
# lets build up before a lot arrives.

# %% tags=["remove-input"]
drawn = ImperfectQuality(defect_share=0.15)
policy = drawn.solve()
size, owed = policy.order_quantity, policy.max_backorder
screened, length = (
    size / drawn.screening_rate,
    (1 - drawn.defect_share) * size / drawn.demand,
)
before = size - owed - drawn.demand * screened
after = before - drawn.defect_share * size
days = 365 * np.array([0, 0, screened, screened, length])
ax = axes(height=3)
ax.plot([*days, *(days + days[-1])], [-owed, size - owed, before, after, -owed] * 2)
ax.axhline(0, color="black", linewidth=0.8)
arrow = {"arrowstyle": "->", "color": COLOURS["guide"]}
for words, point, place in (
    ("screening ends:\n$py$ items leave", (days[2], (before + after) / 2), (2.9, 1100)),
    ("a lot $y$\narrives", (days[-1], 400), (6.2, 420)),
    ("backlog $y_2$", (days[-1], -owed), (11.5, -owed)),
):
    ax.annotate(words, point, place, arrowprops=arrow, va="center")
ax.set(xlabel="time (days)", ylabel="stock less backlog (units)")
figure(
    ax,
    f"Two cycles, with $p$ raised to {drawn.defect_share} so that the drop shows. This is the paper's Figure 2.1, redrawn without sight of the original.",
    "Stock jumps when a lot arrives, falls steadily, drops when the defective items leave, and ends below zero.",
)

# %% tags=["remove-input"]
notation(ImperfectQuality)

# %% [markdown]
# Screening must yield good items at least as fast as they sell: $p \le 1 - D/x$. The paper's rate is one item a minute; its
# yearly figure amounts to eight hours of screening a day. We keep the paper's treatment of the backlog, which is filled the
# moment a lot arrives. Finding F6 gives the alternative.
#
# ## Derivation
#
# **The stock** of good items starts a cycle at $gy - y_2$, where $g = 1 - p$ is the good share, and falls at the demand rate $D$.
# It is empty at $t_1$, and the next lot comes at $T$.

# %%
stock = sp.Function("I")
level = sp.dsolve(stock(t).diff(t) + D, ics={stock(0): g * y - y2}).rhs
empty, cycle = (sp.solve(level - end, t, check=False)[0] for end in (0, -y2))
maths({stock(t): level, "t_1": empty, "T": cycle})

# %% [markdown]
# **The costs** of a cycle are its integral above zero, for holding, and below zero, for backorders. The defective items are
# also held, for the $y/x$ that screening takes.

# %%
good = sp.factor(sp.integrate(level, (t, 0, empty)))
holding = h * (good + (1 - g) * y * y / x)
waiting = b * sp.factor(sp.integrate(-level, (t, empty, cycle)))
maths({r"\text{holding}": holding, r"\text{backorders}": waiting})

# %% [markdown]
# **Profit** a year is the revenue from both kinds of item, less all costs, over the length of a cycle. Sympy proves that it is
# the package's objective.

# %%
revenue = s * g * y + v * (1 - g) * y
profit = (revenue - K - c * y - d * y - holding - waiting) / cycle

assert identical(profit.subs(g, 1 - p), ImperfectQuality.objective())
maths({TP: sp.collect(sp.expand(profit), [y, y2], sp.factor)})

# %% [markdown]
# **The optimum.** We set the derivative in the backlog to zero, and then that in the lot size. These are the paper's eqs (2.4) and (2.7).

# %%
(backlog,) = sp.solve(profit.diff(y2), y2)
slope = sp.expand(profit.diff(y).subs(y2, backlog))
(square,) = sp.solve(slope, y**2)

forms = ImperfectQuality.closed_forms()
assert identical(backlog, forms[y2].subs(p, 1 - g))
assert identical(square, forms[y].subs(p, 1 - g) ** 2)
maths({y2: backlog, 1 / y**2: sp.apart(sp.factor(1 / square), D)})

# %% [markdown]
# The paper tests only one second derivative. Here are both leading minors of the Hessian $H$. The first is always negative and the
# second always positive, so profit is concave and its stationary point is the global maximum.

# %%
hessian = sp.hessian(sp.expand(profit), (y, y2))
maths({rf"\det H_{n}": sp.factor(hessian[:n, :n].det("laplace")) for n in (1, 2)})

# %% [markdown]
# ### Fuzzy inputs
#
# The paper then makes five inputs *triangular fuzzy numbers*: each has three *vertices*, its least, most plausible and greatest values.
# Profit becomes fuzzy too, and the firm maximises its *graded mean*, which for a triangle $(a_1, a_2, a_3)$ is $(a_1 + 4a_2 + a_3)/6$.
#
# The paper's method is the *function principle*: interval arithmetic on each term of profit, so that the lowest vertex takes
# each term at its worst. The *extension principle* is exact: at each level of plausibility it finds the least and the most
# profit that the inputs can give together. `solve()` does either, from the same formulas.

# %%
fuzzy = ImperfectQuality(
    demand=(59000, 60000, 61000),
    ordering_cost=(115, 120, 125),
    holding_cost=(6, 7, 8),
    backorder_cost=(11, 12, 13),
    defect_share=(0.025, 0.03, 0.035),
)
optima = {
    "crisp": model.solve(),
    "extension principle": fuzzy.solve(method="extension"),
    "function principle": fuzzy.solve(),
}

# %% tags=["remove-input"]
table(
    [
        {
            "Method": name,
            "Lot": best.order_quantity,
            "Backlog": best.max_backorder,
            "Profit": best.profit,
        }
        for name, best in optima.items()
    ],
    "The example, in units and dollars a year.",
    {"Lot": ".3f", "Backlog": ".3f", "Profit": ",.0f"},
)

# %% [markdown]
# ## The rerun
#
# Here are the inputs of the first row of Table 2.1. The printed lots and profits have five significant digits, padded with
# zeros, and the backlogs have seven. Those seven follow when the backlog is worked out from the rounded lot. The paper states
# no such rule: we read it off the digits. Change an input, or switch the rule off, and the verdicts respond.

# %%
inputs = {D: 60000, K: 120, h: 7, b: 12, p: 0.03}
inputs |= {x: 175200, d: 0.7, c: 27, s: 75, v: 25}
use_rounding_rule = True


# %%
def by_the_paper(digits):
    lot = significant(float(published.LOT.subs(inputs)), digits)  # Eq. (2.7)
    owed = float(published.BACKLOG.subs(inputs | {y: lot}))  # Eq. (2.4)
    earned = float(published.PROFIT.subs(inputs | {y: lot, y2: owed}))  # Eq. (2.3)
    row = PAPER.table("2.1").row(1)
    return {row["y"]: lot, row["y2"]: owed, row["TP"]: significant(earned, digits)}


rounded = by_the_paper(digits=5) if use_rounding_rule else None
chapter.rerun(rerun(PAPER, by_the_paper(digits=15), rounded=rounded))

# %% [markdown]
# ## The published tables
#
# The one rule for rounding serves all four tables. The fuzzy ones are computed from eqs (2.5.3) to (2.5.7) as published.

# %% tags=["remove-input"]
chapter.tables()

# %% [markdown]
# ### The equations and the claims
#
# Subscripts 1, 2 and 3 mark an input's vertices, except in the backlog $y_2$. In eq. (2.5.2), $m_1 = v - c - d - h_3 y/x - K_3/y$ is the
# lowest margin and $m_3$ the highest; both are negative. In eq. (2.5.6), $A$ and $B$ stand for its long numerator and denominator.

# %% tags=["remove-input"]
where = {
    sp.Symbol(name): v - c - d - side[h] * y / x - side[K] / y
    for name, side in (("m_1", HIGH), ("m_3", LOW))
} | {sp.Symbol("A"): published.ORDERING, sp.Symbol("B"): published.CARRYING}
chapter.equations(
    where=where, ours={"2.5.6": published.FUZZY_LOT, "2.5.6-root": published.FUZZY_LOT}
)

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The rival pairs the fuzzy vertices by the function principle,
# and rounds as the paper does, so it differs from the paper by about one part in a thousand.


# %%
@cache
def paired_by_the_rules(model):
    lot = significant(solution(model)["y"], 5)
    policy = model.evaluate(order_quantity=lot)
    return {"y": lot, "y2": policy.max_backorder, "TP": significant(policy.profit, 5)}


misprints = chapter.report.finding("F5").cells  # The rival would mend one.
rival = {
    cell: paired_by_the_rules(cells.model_of(cell))[cell.column]
    for cell in PAPER.cells
    if cell.id not in misprints
}
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "vertices paired by the rules", rival),
]
chapter.controls(*trials)

# %% tags=["remove-input"]
say(f"""
Of these {sum(trial.wrong for trial in trials)} wrong numbers, {sum(trial.follow + trial.explained for trial in trials)} pass, against {summary.follow} of the paper's {summary.numbers}.
The rule for rounding is our choice, and much depends on it:
""")

# %% tags=["hide-input"]
exact, by_rule = cells.stated(PAPER), cells.rounded(PAPER)
choices = {
    "none": exact,
    "five digits in $y$ and $TP$": {
        cell: (exact if cell.column == "y2" else by_rule)[cell] for cell in exact
    },
    "and $y_2$ from the rounded $y$": by_rule,
}
table(
    [
        {
            "Rule": name,
            "Cells that follow": sum(matches(cell.text, found[cell]) for cell in found),
        }
        for name, found in choices.items()
    ],
    f"How many of the {len(exact)} cells follow under each rule.",
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
ends = [
    {"$p$": row["p"], "Lot": row["y"], "Backlog": row["y2"], "Profit": row["TP"]}
    for row in PAPER.table("2.2").rows
]
chapter.finding(
    1, table([ends[0], ends[-1]], "The first and last rows of Table 2.2, as printed.")
)

# %% tags=["remove-input"]
backlogs, ax = np.linspace(150, 900, 100), axes(height=3.2)
for variant, label, colour in (
    (model, "served on arrival", "printed"),
    (careful, "only screened items shipped", "correct"),
):
    by_backlog = variant.profile(
        order_quantity=np.linspace(1200, 2400, 241)[:, None], max_backorder=backlogs
    ).max(axis=0)
    best = solution(variant)
    ax.plot(
        backlogs,
        by_backlog - solution(model)["TP"],
        color=COLOURS[colour],
        label=label,
    )
    ax.plot(best["y2"], best["TP"] - solution(model)["TP"], "o", color=COLOURS[colour])
ax.axvline(
    printed["y2"], color=COLOURS["guide"], linestyle=":", label="printed backlog"
)
ax.set(xlabel="backlog $y_2$ (units)", ylabel=r"profit less the paper's (\$/year)")
ax.legend(loc="lower left")
chapter.finding(
    6,
    figure(
        ax,
        f"Profit against the backlog under each reading, with the lot at its best. That lot is {printed['y']:.1f} on the "
        f"first reading, as printed, and {solution(careful)['y']:.1f} on the second.",
        "If only screened items are shipped, profit peaks lower and at a smaller backlog.",
    ),
)

# %% [markdown]
# Here is the working for F6. Screening yields good items at the rate $gx$, so the backlog falls at $gx - D$. Stock less backlog
# moves as before, so each unit that is still owed is one more unit held. The result is the same model with a dearer backorder, $b'$.
# The best backlog is then cleared within the time $y/x$ that screening takes, as it must be.

# %%
still_owed = y2 - (g * x - D) * t
cleared = y2 / (g * x - D)
extra = (h + b) * sp.factor(sp.integrate(still_owed, (t, 0, cleared)))
dearer = b + (h + b) * D / (g * x - D)

assert identical(profit - extra / cycle, profit.subs(b, dearer))
assert np.isclose(
    float(dearer.subs(g, 1 - p).subs(model.substitutions)), careful.backorder_cost
)
share_of_screening = sp.factor(cleared.subs(y2, backlog.subs(b, dearer)) / (y / x))
maths(
    {
        r"\text{extra cost}": extra,
        "b'": dearer,
        r"\text{time to clear}": share_of_screening * y / x,
    }
)

# %% tags=["remove-input"]
at_lot = {"order_quantity": printed["y"], "max_backorder": printed["y2"]}
by_rules = [
    sum(terms_by_the_rules(*sides).values()) for sides in ((LOW, HIGH), (HIGH, LOW))
]
ranges = {
    "eq. (2.5.2)": [
        published.value(fuzzy, published.vertex(*sides), *at_lot.values())
        for sides in ((LOW, HIGH), (HIGH, LOW))
    ],
    "function principle": fuzzy.cut_at(0, **at_lot),
    "exact": fuzzy.cut_at(0, "extension", **at_lot),
}
# The terms that we typeset give the package's own interval arithmetic.
assert np.allclose(
    [published.value(fuzzy, end, *at_lot.values()) for end in by_rules],
    ranges["function principle"],
    rtol=1e-12,
)

assert (
    np.ptp(ranges["exact"])
    < np.ptp(ranges["eq. (2.5.2)"])
    < np.ptp(ranges["function principle"])
)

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
ax.plot(
    widths,
    [published.method(m)["y"] for m in wider],
    "o--",
    color=COLOURS["printed"],
    label="eq. (2.5.2)",
)
ax.plot(
    widths,
    [m.solve().order_quantity for m in wider],
    "s-",
    color=COLOURS["correct"],
    label="function principle",
)
ax.plot(
    widths,
    [m.solve("extension").order_quantity for m in wider],
    "^:",
    color=COLOURS["third"],
    label="extension principle",
)
ax.set(
    xlabel="width of the inputs (the example's is 1)",
    ylabel="best lot size $y$ (units)",
)
ax.legend()
chapter.finding(
    2,
    aside(
        "The margin is negative, but is multiplied as if it were positive. The holding and backorder terms each take the "
        "wrong end of $p$."
    ),
    chapter.side_by_side("2.5.2-low", where=where),
    table(
        [
            {"Method": name, "Lowest": low, "Highest": high}
            for name, (low, high) in ranges.items()
        ],
        "The range of profit under the crisp policy, in dollars a year. The function principle overstates it, since each term takes its worst case on its own. In the paper's defence, eq. (2.5.2) is nearer the exact range, though its lot is further from the exact one.",
        {"Lowest": ",.0f", "Highest": ",.0f"},
    ),
    figure(
        ax,
        "As the inputs get fuzzier, the published equation raises the lot size, while the function principle and the exact method lower it.",
        "Three curves start at the crisp lot size. The published one rises, and the other two fall.",
    ),
)

# %% [markdown]
# The paper has a second arithmetic, which its model does not use. Definitions 2.7 to 2.10 write a triangle as a peak with a left and
# a right spread, and 2.9 inverts it in the opposite order to the function principle. Each of these rules treats the two spreads alike.
# The example's inputs have equal spreads, so its profit has too. The graded mean is then the profit at the peaks, and the lot is the crisp one.

# %% tags=["remove-input"]
chapter.finding(3)

# %% tags=["remove-input"]
chapter.finding(
    4,
    aside(
        "Eqs (2.3) and (2.5.1) lack a minus sign, (2.3) has $y^2$ for $y_2$, (2.5.3) breaks off, and several of the fuzzy "
        "equations have $h$ for $b$."
    ),
)

# %% tags=["remove-input"]
chapter.finding(5)

# %% [markdown]
# ## Corrected results
#
# The fuzzy tables below use the function principle. The crisp tables change only by rounding.

# %% tags=["remove-input"]
chapter.corrected("2.3", "2.4")

# %% tags=["remove-input"]
chapter.corrected("2.1", "2.2", fold=True)

# %% [markdown]
# [Branch and bound](../book/proof.md) checks each crisp row, as the paper has it and with only screened items shipped.

# %%
models = {row.label: cells.model_of(row["y"]) for row in PAPER.result_rows}
crisp = {label: m for label, m in models.items() if not m.fuzzy_inputs}
chapter.proved({label: m.prove() for label, m in crisp.items()}, "crisp rows")

# %%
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
            "Lot": (best := solution(screened_first(m)))["y"],
            "Backlog": best["y2"],
            "Profit": best["TP"],
        }
        for m in crisp.values()
    ],
    "Tables 2.1 and 2.2 if only screened items are shipped.",
    {"$D$": ",.0f", "$p$": ".3f", "Lot": ".1f", "Backlog": ".1f", "Profit": ",.0f"},
    fold=True,
)

# %% [markdown]
# ### Explore

# %% tags=["remove-input"]
sliders = {
    "ordering_cost": (20, 400, 10),
    "holding_cost": (1, 20, 0.5),
    "backorder_cost": (1, 50, 1),
    "defect_share": (0, 0.5, 0.01),
}
explorer(model, sliders, at_lot, span=(500, 6000))

# %% [markdown]
# ## Use it, cite it

# %%
ImperfectQuality(demand=20000, defect_share=(0.02, 0.05, 0.2)).solve()

# %% [markdown]
# The same from the command line: `optima solve imperfect-quality demand=20000 defect_share=0.02,0.05,0.2`.
# To ship only screened items, with crisp inputs, give $b'$ of finding F6 as the `backorder_cost`.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### What the fuzzy inputs are worth

# %% tags=["remove-input"]
given_up = optima["extension principle"].profit - fuzzy.objective_at(
    "extension", **at_lot
)
say(f"""
The paper finds its fuzzy and crisp solutions close, and they are. A firm that ignores the fuzziness and follows the crisp policy
gives up {given_up:.5f} dollars a year of the exact graded mean. What the fuzzy inputs do tell it is a range: that policy earns
between {ranges["exact"][0]:,.0f} and {ranges["exact"][1]:,.0f} dollars a year.
""")

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(model)
