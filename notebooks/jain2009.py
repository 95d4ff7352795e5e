# %% [markdown]
# # Spoiling stock and two rates of interest

# %% tags=["remove-input"]
from itertools import product

import numpy as np
import pandas as pd
import sympy as sp
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from scipy.optimize import brentq, fsolve

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.identities import identical
from optima.checking.printed import like
from optima.checking.report import FOLLOWS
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
from optima.papers.jain2009 import CUT_SHORT, PAPER, QUANTITIES, RULE, cells, published
from optima.papers.jain2009.checks import EXAMPLE, SLOW_ITEM, first_order, swept
from optima.papers.jain2009.findings import policies
from optima.papers.jain2009.published import by_rule, in_case, stationary, whole
from optima.solving.proof import certify

chapter, model, survey = Chapter("jain2009"), TwoStageInterest(), cells.survey(PAPER)
summary = chapter.report.summary
solved, dashes = survey.query("stock.notna()"), survey.query("stock.isna()")
case_2 = solved.query("case == 2")
beaten = case_2[~in_case(case_2, whole(case_2.T1))]
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
say(f"""
**The paper's algebra is right and its tables mostly follow from it, but it does not always find the best policy.**
Of its {summary.numbers:,} distinct numbers, {summary.follow:,} follow from its equations, directly or by one rule for whole days.
Many of the others are lots that leave out the few units that spoil (F5).
The policies of Tables 1 to 4 are within {solved.query("case == 1").loss.max():.1%} of the least cost.
But {len(beaten)} of the {len(case_2)} in Table 5, which sell out within the credit period, cost up to {beaten.loss.max():.0%} more than holding stock for longer.
And {summary.missed_policies} settings that it calls infeasible have their optimum in a case that it leaves out.

Below, stock lasts $T_1$ days in a cycle of $T$. The supplier's credit ends on day $M$, and its rate of interest rises on day $t_1$.
A unit costs $c$, a backorder $C_b$ a year, and $\\alpha$ and $\\beta$ set how fast stock spoils.
""")

# %% tags=["remove-input"]
chapter.verdicts()


# %% tags=["remove-input"]
def cost_curve(row, span, edges):
    """Cost against the time that stock lasts, with the cycle at its best, and the optimum."""
    ax, days = (
        axes(height=2.9),
        np.union1d(np.linspace(*span, 150), list(edges.values())),
    )
    ax.plot(days, row.name.model.profile(stock_days=days))
    ax.plot(row.T1, row.TC, "o", color=COLOURS["correct"], label="optimum")
    for day in edges.values():
        ax.axvline(day, color=COLOURS["guide"], linestyle=":", linewidth=1)
    ax.secondary_xaxis("top").set_xticks(list(edges.values()), list(edges))
    ax.set(xlabel="stock lasts for $T_1$ (days)", ylabel=r"cost (\$/year)")
    return ax


worst = beaten.iloc[beaten.loss.argmax()]
ax = cost_curve(worst, (15, 75), {"credit ends, $M$": worst.credit_days})
ax.plot(worst.stock, worst.paid, "D", color=COLOURS["printed"], label="printed")
ax.legend()
chapter.major(
    1,
    figure(
        ax,
        f"Cost at {worst.name}, with the cycle at its best. The printed stock lasts {worst.stock:.0f} days and costs "
        f"{worst.paid:.0f} dollars a year. The best lasts {worst.T1:.0f} days and costs {worst.TC:.0f}.",
        "Cost has a shallow minimum just before the credit period ends, where the printed policy lies, and a deeper one after it.",
    ),
)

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
chapter.major(
    2,
    figure(
        ax,
        f"Cost at {missed.name}, where the paper prints dashes. Case II lies to the left of the band, and Case I to the right. "
        f"The best stock lasts {missed.T1:.1f} days in a cycle of {missed['T']:.1f}, and costs {missed.TC:.0f} dollars a year.",
        "Cost has its minimum between the end of the credit period and the change of rate.",
    ),
)

# %% tags=["remove-input"]
ax, backorder_costs = axes(height=2.9), np.geomspace(20, 1000, 40)
curves = TwoStageInterest.solve_many({"backorder_cost": backorder_costs})
for column, output, label in (
    ("Ta", "cycle_days", "cycle $T$"),
    ("T1a", "stock_days", "time with stock $T_1$"),
):
    (line,) = ax.semilogx(backorder_costs, curves[output], label=label)
    shown = [PAPER.table("3-C").cell(row, column) for row in (1, 4, 7, 10)]
    ax.plot(
        [cell.key("Cb") for cell in shown],
        [float(cell.text) for cell in shown],
        "o",
        color=line.get_color(),
    )
ax.set_xticks(swept("Cb").index, map(str, swept("Cb").index))
ax.set(xlabel=r"backorder cost $C_b$ (\$/unit/year)", ylabel="days")
ax.legend()
chapter.major(
    3,
    figure(
        ax,
        "The paper's Table 3-C (dots) and the exact model (lines) agree: dearer backorders shorten the cycle. The time without stock, between the two lines, shrinks by more than the time with stock grows.",
        "As backorders get dearer, the cycle falls and the time with stock rises, until they meet.",
    ),
)

# %% [markdown]
# ## The problem
#
# This is an economic order quantity (EOQ) model with *Weibull deterioration*, *backorders* and a *permissible delay in payments*.
# A retailer sells at a steady rate, from stock that spoils faster as it ages: at age $t$, at the rate $\alpha\beta t^{\beta-1}$.
# When stock runs out, customers wait for the next lot, at a cost. The supplier charges no interest until day $M$, a low rate until
# day $t_1$, and a high rate after that, on the stock still held. Meanwhile the retailer earns interest on what has been sold.
# The retailer chooses how long stock lasts, $T_1$, and how long a cycle is, $T$, to make the cost per year least.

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
    "One cycle, with spoiling exaggerated. This is the paper's Figure 1, redrawn without sight of the original.",
    "Stock falls through three periods of interest to zero at T1, and backorders then build up until T.",
)

# %% tags=["remove-input"]
notation(TwoStageInterest)

# %% [markdown]
# Where $T_1$ falls decides which interest is paid, so there are three regimes. The paper has two.
#
# | Regime | Stock runs out | In the paper |
# |---|---|---|
# | no interest | within the credit period: $T_1 \le M$ | Case II |
# | low rate | before the rate changes: $M \le T_1 \le t_1$ | missing |
# | both rates | after the rate changes: $T_1 \ge t_1$ | Case I |
#
# We keep the paper's conventions for interest, and solve its differential equation without approximation.
#
# ## Derivation
#
# Rates are per year, so we write $\tau$, $\mu$, $\nu$ and $y$ for $T_1$, $M$, $t_1$ and $T$ in years of 365 days. Three integrals have no
# elementary form, and sympy knows them by their derivatives:
#
# $$
# \begin{aligned}
# G(x) &= \int_0^x e^{\alpha u^\beta} du, \qquad H(x) = \int_0^x e^{-\alpha u^\beta} du, \\
# K(x) &= \int_0^x e^{\alpha u^\beta} H(u)\, du.
# \end{aligned}
# $$
#
# **The stock** falls by spoiling and by demand, and is gone at $\tau$. We solve for it with an integrating factor, and check the answer.

# %%
G, H, K = (sp.Lambda(t, f(alpha, beta, t)) for f in (WeibullG, WeibullH, WeibullK))
spoiling = alpha * beta * t ** (beta - 1)
factor = sp.exp(sp.integrate(spoiling, t))
stock = D * (G(tau) - G(t)) / factor

assert identical(stock.diff(t), -spoiling * stock - D)  # Eq. (1)
assert stock.subs(t, tau) == 0
maths({"I(t)": stock})

# %% [markdown]
# **Its integral** $S(t)$ from 0 to $t$ follows by parts.

# %%
held = sp.Lambda(t, D * ((G(tau) - G(t)) * H(t) + K(t)))

assert identical(held(t).diff(t), stock) and held(0) == 0
maths({"S(t)": held(t)})

# %% [markdown]
# **The costs of a cycle** that every regime shares are ordering, spoilage, holding and backorders.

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
# **Interest** is charged on the stock held after $\mu$. It is earned on what has been sold, until the stock or the credit runs out,
# whichever is later. Here is the net interest in each regime.

# %%
earned = c * Ie * sp.integrate(D * t, (t, 0, tau))
interest = {
    "no interest": -earned - c * Ie * D * tau * (mu - tau),
    "low rate": c * Ip1 * (S(tau) - S(mu)) - earned,
    "both rates": c * Ip1 * (S(nu) - S(mu)) + c * Ip2 * (S(tau) - S(nu)) - earned,
}
maths({rf"\text{{{name}}}": net for name, net in interest.items()})

# %% [markdown]
# **The cost a year** is their sum over $y$. Call $N$ the sum without backorders. Sympy proves that each regime is the package's.

# %%
in_days = {tau: T1 / 365, mu: M / 365, nu: t1 / 365, y: T / 365}
sums = {
    name: (A + spoilage + holding + net).replace(S, held)
    for name, net in interest.items()
}
for name, total in sums.items():
    ours = ((total + waiting) / y).xreplace(in_days)
    assert identical(ours, TwoStageInterest.objective(name))

N = sp.Function("N")(tau)
cost = (N + waiting) / y
maths({TC: cost})

# %% [markdown]
# **The optimum.** The two first-order conditions have one form in every regime. The second gives the cycle in closed form, so only
# $\tau$ needs a search. If $N$ is negative, the best cycle has no backorders at all.

# %%
(rise,) = sp.solve(cost.diff(tau), N.diff(tau))
(square,) = sp.solve(sp.expand(y**2 * cost.diff(y)), y**2)
maths({"N'(\\tau)": rise, y**2: square})

# %% [markdown]
# The regimes differ in the slope $N'$. It is continuous where the rate changes, but it drops at the end of the credit period.
# That kink is why cost can have two minima (F1).

# %%
none, low, both = (total.diff(tau) for total in sums.values())

assert identical((both - low).subs(tau, nu), 0)
maths({r"N'(\mu^+) - N'(\mu^-)": sp.expand((low - none).subs(tau, mu))})

# %% [markdown]
# So a test of second derivatives would not be enough. [Branch and bound](../book/proof.md) over all three regimes proves that nothing
# in a wide box of policies beats the example's optimum.

# %%
TwoStageInterest().prove()

# %% [markdown]
# **The paper's series** drops every term in $\alpha^2$ and above. Doing so to our holding cost gives its eq. (7).

# %%
series = first_order(holding.replace(S, held))

assert identical(series.subs(tau, T1), published.HOLDING)
maths({r"\text{holding}": sp.collect(series, alpha, sp.factor)})

# %% [markdown]
# ## The rerun
#
# Here are the inputs of the first row of Table 1-A, in its first block. In the paper's formulas, times are in years.
# Change an input, or switch the departure off, and the verdicts below respond.

# %%
inputs = {D: 1000, A: 200, i: 0.12, Ip1: 0.15, Ip2: 0.17, Ie: 0.13}
inputs |= {c: 20, Cb: 20, M: 0 / 365, t1: 15 / 365, alpha: 0.02, beta: 1.5}
lot_without_spoilage = True  # A departure from eq. (3): see F5.

# %% [markdown]
# The paper solves its eqs (13) and (14) together, or (16) and (17) in Case II. Its tables then follow a rule that it does not state:
# round $T_1$ to whole days, take $T$ from the first equation and round it, and work out the rest there.


# %%
def by_the_paper(inputs, case, row, block):
    formulas = (published.IN_STOCK, published.IN_CYCLE, published.COST)
    first, second, total = (
        sp.lambdify((T1, T), f[case - 1].subs(inputs)) for f in formulas
    )

    def shown(lasts, cycle):
        opening = float(published.OPENING.subs(inputs | {T1: lasts}))  # Eq. (3)
        found = {
            "T1": 365 * lasts,
            "T": 365 * cycle,
            "Q": inputs[D] * (opening + cycle - lasts),
            "TC": total(lasts, cycle),
        }
        return {row[name + block]: value for name, value in found.items()}

    exact = fsolve(lambda years: (first(*years), second(*years)), (0.3, 0.4))
    lasts = round(365 * exact[0]) / 365
    cycle = round(365 * brentq(lambda years: first(lasts, years), 1e-3, 100)) / 365
    return shown(*exact), shown(lasts, cycle)


row = PAPER.table("1-A").row(1)
stated, rounded = by_the_paper(inputs, 1, row, "a")
sold = {row["Qa"]: inputs[D] * int(row["Ta"].text) / 365}
departures = {cells.SOLD_ONLY: sold} if lot_without_spoilage else {}
chapter.rerun(rerun(PAPER, stated, rounded=rounded, departures=departures))

# %% [markdown]
# The middle block of Table 5-A is headed $\beta = 2$, and needs another departure (F6). Switch it off to see the difference.

# %%
use_other_shape = True

headed = inputs | {c: 150, Cb: 10, M: 45 / 365, alpha: 0.04, beta: 2}
place = 2, PAPER.table("5-A").row(6), "b"
stated, rounded = by_the_paper(headed, *place)
_, other = by_the_paper(headed | {beta: 1.5}, *place)
departures = {cells.SHAPE: other} if use_other_shape else {}
chapter.rerun(rerun(PAPER, stated, rounded=rounded, departures=departures))

# %% [markdown]
# ## The published tables

# %% tags=["remove-input"]
say(f"""
The {len(PAPER.tables)} tables print {len(cells.blocks(PAPER))} different settings, many of them more than once.
Each has three blocks, (a) to (c), for the values of $\\alpha$ and $\\beta$ in its caption. $Q_1$ is the part of a lot that goes into
stock, and a dash is the paper's mark for “infeasible”. In this map each tile is a cell. A marked tile links to its place in the tables below.
""")

# %% tags=["remove-input"]
chapter.verdict_map()

# %% tags=["remove-input"]
say(f"""
**Our copy is damaged** (F11). It has lost the last three rows of Tables {", ".join(CUT_SHORT[:-1])} and {CUT_SHORT[-1]}:
those for $c = 200$ in the first, and for $C_b = 1000$ in the others. In those four tables it repeats each row
several times, and we take the reading on which most repeats agree.
Another {summary.unreadable} cells are illegible or missing, and begin with “?”. In Table 5 one line of dashes stands for two rows:
we give it to the first, and mark the second as missing.
""")

# %% tags=["remove-input"]
chapter.tables(fold=True)

# %% [markdown]
# ### The equations and the claims
#
# We drop the terms in $\alpha^2$ from the derived formulas, and then compare. Trends are tested on the exact model, around the example.
# The paper finds its tables for $\beta$ similar to those for $\alpha$. We read that of the trends in $M$ and $t_1$, since within a year
# a larger $\beta$ spoils less, and so moves the results the opposite way to a larger $\alpha$.

# %% tags=["remove-input"]
repaired = (
    D
    * sp.exp(-alpha * t**beta)
    * (T1 - t + published.SHARE * (T1 ** (beta + 1) - t ** (beta + 1)))
)
chapter.equations(ours={"4": repaired})

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The rival has one rate of interest, the low one, and so lacks the
# paper's own subject. It replaces only numbers that follow, so that it cannot mend a misprint.

# %%
sound = [
    cell for cell in PAPER.cells if chapter.report.cell(cell.id).verdict in FOLLOWS
]
one_rate = cells.by_method(sound, lambda rows: by_rule(rows.assign(interest_high=0.15)))
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "one rate of interest", one_rate),
]
chapter.controls(*trials)

# %% tags=["remove-input"]
say(f"""
At most {max(trial.follow / trial.wrong for trial in trials):.1%} of the wrong numbers follow, against {summary.follow / summary.numbers:.0%} of the paper's.
But up to {max(trial.explained / trial.wrong for trial in trials):.0%} are “explained”, since the departure of F5 takes the days beside a lot as given.
So **an explained lot shows only how it was worked out from those days**, and says nothing for the model.
This form of the departure was our second: with our own whole days in place of the printed ones, it did not reach the odds.
A few wrong numbers follow because a cell may match either the exact solution or the rule for whole days, and these can be a unit apart.
That rule is our choice. So is holding the paper to its eq. (3), by which a lot includes the units that spoil. Its tables have $DT$ (F5).
""")


# %% tags=["hide-input"]
def each_rounded(rows):
    exact = stationary(rows)
    return published.row_at(rows, whole(exact.T1), whole(exact["T"]))


def without_spoilage(method):
    def lots(rows):
        found, daily = method(rows), rows.demand / 365
        return found.assign(Q1=daily * found.T1, Q=daily * found["T"])

    return lots


def follow(*methods):
    stated, rounded = (cells.by_method(PAPER.cells, method) for method in methods)
    judged = rerun(PAPER, stated, rounded=rounded)
    return sum(
        cell.verdict in FOLLOWS
        for cell in judged
        if cell.printed.isdigit() and not cell.repeats
    )


rules = {
    "none": stationary,
    "each time rounded": each_rounded,
    "$T$ from the rounded $T_1$": by_rule,
}
counts = [
    {
        "Rule for whole days": name,
        "Lot by eq. (3)": follow(stationary, rule),
        "Lot is $DT$": follow(without_spoilage(stationary), without_spoilage(rule)),
    }
    for name, rule in rules.items()
]
assert counts[-1]["Lot by eq. (3)"] == summary.follow
table(
    counts,
    f"How many of the {summary.numbers:,} distinct numbers follow under each choice. Ours is the last rule, with eq. (3).",
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
later = cells.optima(case_2[["case", *model.declared]].assign(rate_change_day=365))
by_change = [
    {
        "The rate changes": name,
        "Policies beaten": int((~in_case(case_2, whole(best.T1))).sum()),
        "Worst loss": (case_2.paid / best.TC - 1).max(),
    }
    for name, best in (("at once, $t_1 = M$", case_2), ("after a year", later))
]
by_cost = (
    beaten.groupby(["unit_cost", "credit_days"])
    .agg(n=("loss", "size"), least=("loss", "min"), most=("loss", "max"))
    .reset_index()
)
chapter.finding(
    1,
    table(
        by_cost.set_axis(["$c$", "$M$", "Policies", "Least loss", "Most"], axis=1),
        "The policies of Table 5 that are beaten, by unit cost and credit period.",
        {"$c$": "g", "$M$": "g", "Least loss": ".1%", "Most": ".1%"},
    ),
    table(
        by_change,
        "How the finding moves with our choice of $t_1$.",
        {"Worst loss": ".1%"},
    ),
)

# %% [markdown]
# Asked to certify the worst of those printed policies, the proof refuses:

# %%
claim = {"stock_days": worst.stock, "cycle_days": worst.cycle}
worst.name.model.prove(claim=claim)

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
chapter.finding(
    2,
    figure(
        panels,
        "The regime in which the optimum lies, at α = 0.02 and β = 1.5. The dashes of Case I lie in the missing low-rate regime. "
        "Those of Table 5 only point to the other case. Its policies all pay no interest, which is best only in the upper corner.",
        "Two maps of the best regime against unit cost and days, with the paper's settings marked.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(3)

# %% tags=["remove-input"]
tested = policies(PAPER)
at_printed_days = published.row_at(tested, tested.stock, tested.cycle).Q
sold = tested.demand * tested.cycle / 365
chapter.finding(
    5,
    aside(
        f"The rule is this: {RULE}. $Q_1$ is the lot less the backlog, so by eq. (3) it too includes what spoils. "
        "A printed lot runs out a little before the printed $T_1$."
    ),
    table(
        {
            "Of the printed policies": [
                "that we can test",
                "whose days the rule gives",
                "whose lot eq. (3) gives",
            ],
            "Number": [
                len(tested),
                int((tested.off == 0).sum()),
                int((whole(at_printed_days) == whole(sold)).sum()),
            ],
        },
        "We can test a policy whose lots agree with demand over its days, as all do but for a few misprints. "
        f"Eq. (3) at the printed days adds at most {(at_printed_days - sold).max():.1f} units, so it often rounds to the same lot.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(
    6,
    aside(
        "The first column's values are also in the paper's list for the unit cost $c$, so we show it as $c$."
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
chapter.finding(
    7,
    table(
        slips,
        "The cells that others contradict. Any of them may be a slip of our copy.",
    ),
    chapter.side_by_side("4", ours={"4": repaired}),
)


# %% tags=["remove-input"]
def beside_the_equations(rows):
    def days(first, second, spec):
        return [f"{a:{spec}}, {b:{spec}}" for a, b in zip(first, second, strict=True)]

    exact, rule = stationary(rows), by_rule(rows)
    columns = {
        "Setting": [str(setting) for setting in rows.index],
        "Printed": days(rows.stock, rows.cycle, ".0f"),
        "Solution": days(exact.T1, exact["T"], ".1f"),
        "By the rule": days(rule.T1, rule["T"], ".0f"),
        "Extra cost": list(published.row_at(rows, rows.stock, rows.cycle).TC - rule.TC),
    }
    caption = "These policies: $T_1$ and $T$ in days, and their cost above the rule's, in dollars a year."
    return table(columns, caption, {"Extra cost": ".2f"})


chapter.finding(
    8,
    beside_the_equations(tested.query("off > 0 and not nearest")),
)

# %% tags=["remove-input"]
chapter.finding(4)

# %% tags=["remove-input"]
chapter.finding(9)

# %% tags=["remove-input"]
chapter.finding(
    10,
    beside_the_equations(tested.query("off > 0 and nearest")),
)

# %% tags=["remove-input"]
chapter.finding(11, aside("Our copy's eq. (4) also has a stray subscript (F7)."))

# %% [markdown]
# ## Corrected results
#
# These come from the exact model, over all three regimes. Table 5 gives no $t_1$, so its rows take $t_1 = M$, the least favourable terms.

# %%
best = cells.optima(published.as_frame(cells.blocks(PAPER)))
certificates = {
    str(setting): certify(setting.model, [{"stock_days": lasts, "cycle_days": cycle}])
    for setting, lasts, cycle in zip(best.index, best.T1, best["T"], strict=True)
}
chapter.proved(certificates, "distinct settings")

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
    "The optimum where Case I has dashes, at the example's α, β and Cb. Times are in days, Q in units and TC in dollars a year.",
    ("unit_cost", "credit_days", "rate_change_day"),
    fold=False,
)

# %% tags=["remove-input"]
listed(dashes, "The optimum of every setting with dashes.")

# %% tags=["remove-input"]
listed(
    beaten,
    "The optimum of each setting of Table 5 where it lies beyond the credit period.",
)

# %% [markdown]
# In the tables below, $Q_1$ and $Q$ include the units that spoil, and $T_1 - t_1$ is zero when the high rate is never paid.
# The middle block of Table 5-A is at $\beta = 1.5$.

# %% tags=["remove-input"]
chapter.corrected(fold=True)

# %% [markdown]
# ### Explore
#
# To see the two minima, raise the unit cost to 150 and the credit period to 30 days, and lower the cost of backorders to 10.

# %% tags=["remove-input"]
printed = {
    name: float(chapter.report.cell(f"T1-A-r2-{column}").printed)
    for name, column in (("stock_days", "T1a"), ("cycle_days", "Ta"))
}
sliders = {
    "unit_cost": (10, 200, 5),
    "backorder_cost": (5, 100, 5),
    "credit_days": (0, 60, 1),
    "rate_change_day": (0, 90, 1),
    "weibull_scale": (0, 0.3, 0.01),
    "weibull_shape": (1, 3, 0.1),
}
explorer(model, sliders, printed, span=(15, 160))

# %% [markdown]
# ## Use it, cite it

# %%
TwoStageInterest(unit_cost=180, credit_days=15, rate_change_day=45).solve()

# %% [markdown]
# The same from the command line: `optima solve two-stage-interest unit_cost=180 credit_days=15 rate_change_day=45`.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### Other rules for whole days
#
# Could another rule give the policies of F8 too? We try every combination of a way to choose $T_1$, a source for $T$ and a way to
# round it. A program that works in years may also have been given $T_1$ to only a few decimals.

# %%
exact, tried = stationary(tested), []
nearby = whole(exact.T1.to_numpy()) + np.arange(-3, 4)[:, None]
roundings = {"nearest": whole, "down": np.floor, "up": np.ceil}
still_open = ((tested.off > 0) & ~tested.nearest).to_numpy()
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

tried = pd.DataFrame(tried, columns=["$T_1$", "$T$", "Decimals", "Gives", "Of F8"])
tried = tried.sort_values("Gives", ascending=False, kind="stable")
assert tried.Gives.max() == (tested.off == 0).sum()  # None beats our rule.
table(
    tried.head(10),
    f"The best of {len(tried)} rules: how many of {len(tested)} policies each gives.",
)

# %% tags=["remove-input"]
fastest = tested.weibull_scale == tested.weibull_scale.max()
say(f"""
Any rule that gives one of the {still_open.sum()} open policies gives at most {tried[tried["Of F8"] > 0].Gives.max()} in all.
Those policies cluster: {fastest[still_open].sum()} of them have the largest $\\alpha$, which only {fastest.mean():.0%} of all policies have.
Cost is so flat near its minimum that a search which stopped a step early or late would barely show in whole dollars.
That may be the cause, but it predicts no cell, so these cells stay unexplained.
""")

# %% [markdown]
# ### Where the series stops being safe
#
# This is the extension of F4. We lower demand, so that stock lasts longer and $\alpha\tau^\beta$ grows.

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
joint_sensitivity(model)
