# %% [markdown]
# # Trade credit for perishable stock

# %% tags=["remove-input"]
from itertools import product

import numpy as np
import pandas as pd
import sympy as sp

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.identities import identical
from optima.checking.printed import like, matches
from optima.checking.weighing import MATERIAL_ERROR, MATERIAL_LOSS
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
    MENDED,
    ON_THE_SHELF,
    SERIES,
    algorithm,
    best_of,
    earns,
    optimum,
    peak,
    theorem,
)

chapter, model, settings = Chapter("shah2009"), TradeCredit(), cells.settings(PAPER)
summary, example = chapter.report.summary, settings[cells.EXAMPLE]
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
one_short = sum(
    algorithm(row.model, back=1).credit == row.credit for row in settings.values()
)
too_long = sum(row.credit > optimum(row.model).credit for row in settings.values())
costly = [
    row for row in settings.values() if cells.loss(row.model, row.printed).is_material
]


say(f"""
**The paper's credit periods do not follow from its method, and on our reading {too_long} of {len(settings)} are too long.** Its example gives customers
{example.credit} days to pay, its algorithm ends at {algorithm(model).credit}, and the best period is {optimum(model).credit}.
In {one_short} settings the printed period is one day short of the algorithm's, which may be only a slip of wording.
With its printed period taken as given, the example's cycle time and profit do follow.
Profit is flat, so the example's policy loses just {cells.loss(model, example.printed).share:.1%}; {len(costly)} rows of the tables lose up to {summary.worst_loss:.1%}.

The paper charges interest on “unsold stock”, which [can be read in two ways](#two-readings). We take it as goods not yet paid for.
If it means stock on the shelf, the example's best period is {best_of(model, ON_THE_SHELF).credit} days, close to the printed one, and **finding F1 would be minor**.
F2, F6 and F12 are major on both readings, each of which keeps the paper's charge for credit beyond the supplier's. F4 is a fault on both, but accounts for the example's cycle only on ours.

Below, $N$ is the customers' credit, $M$ the supplier's and $T$ the time between orders, all in days. A lot $Q$ sells at the daily rate $R$,
which climbs with credit at a pace set by $r$. A unit costs $C$ and sells for $P$, and $I_c$ is the rate of interest charged.
The “series” is the paper's approximate formula for profit. It has three [cases](#the-problem): the supplier's bill falls due
while customers are paying (1), after they have all paid (2), or before any has (3).
""")

# %% tags=["remove-input"]
chapter.verdicts()


# %% tags=["remove-input"]
def credit_curve(row, marks, span, depth, *, restored=False):
    """Profit against the credit period, by the paper's series and by the corrected model."""
    days, ax = np.arange(span[0], span[1] + 1), axes(height=3.1)
    correct = earns(row.model, np.linspace(15, 45, 301)[:, None], days).max(axis=0)
    series, early = (
        theorem(row.model, days).profit,
        published.case_of(row.model, days) == 1,
    )
    for part, label in ((early, "the paper's series"), (~early, None)):
        ax.plot(days[part], series[part], color=COLOURS["printed"], label=label)
    if restored:
        mended = theorem(row.model, days, series=MENDED).profit
        ax.plot(
            days, mended, ":", color=COLOURS["third"], label="series, term restored"
        )
    ax.plot(days, correct, color=COLOURS["correct"], label="corrected model")
    best = optimum(row.model)
    ax.plot(
        best.credit,
        best.profit,
        "o",
        color=COLOURS["correct"],
        label=f"best, $N$ = {best.credit}",
    )
    for (label, policy), marker in zip(marks.items(), "Ds", strict=False):
        ax.plot(
            policy.credit,
            policy.profit,
            marker,
            color="black",
            fillstyle="none",
            label=f"{label}, $N$ = {policy.credit}",
        )
    ax.set(
        xlabel="customer credit $N$ (days)",
        ylabel=r"profit (\$/day)",
        ylim=(best.profit - depth, best.profit + 12),
    )
    ax.figure.legend(loc="outside lower center", ncols=2, columnspacing=1)
    return ax


chapter.major(
    1,
    figure(
        credit_curve(
            example, {"printed": example.printed}, (22, 60), 25, restored=True
        ),
        "The example. The paper's series climbs until $N = M$. With the term restored it peaks on the right day, and stays too high only because spoiled units count as sold (F4).",
        "The corrected profit is a smooth hump. The paper's series rises to a later, sharp peak.",
    ),
)

# %% tags=["remove-input"]
longer, faster = settings["M = 60"], settings["r = 0.15"]
chapter.major(
    2,
    figure(
        credit_curve(longer, {"algorithm": algorithm(longer.model)}, (20, 70), 45),
        "With 60 days of credit from the supplier, the algorithm ends at the lower peak of its own series. It never sees the drop, because it values a day and the day before by the same case's formula.",
        "The series has a high early peak, a drop, and a lower late peak where the algorithm ends.",
    ),
)

# %% tags=["remove-input"]
spoilage, panels = np.linspace(0, 0.12, 13), axes(1, 2, height=2.8)
variants = [model.replace(deterioration=rate) for rate in spoilage]
shown = pd.DataFrame(PAPER.table("5").rows).astype(float)
for method, colour, label in (
    (optimum, "correct", "corrected model"),
    (peak, "printed", "peak of the series"),
):
    found = pd.DataFrame(map(method, variants))
    for panel, column in zip(panels, ("profit", "cycle"), strict=True):
        panel.plot(spoilage, found[column], color=COLOURS[colour], label=label)
for panel, column, label in zip(
    panels, ("profit", "T"), (r"profit (\$/day)", "cycle time $T$ (days)"), strict=True
):
    panel.plot(shown.theta, shown[column], "D", color=COLOURS["guide"], label="Table 5")
    panel.set(xlabel="deterioration (per year)", ylabel=label)
panels[1].legend()
chapter.major(
    4,
    figure(
        panels,
        "By the paper's series, faster spoilage raises profit and calls for longer cycles. In the corrected model, both fall. Table 5 follows the series in its cycle times, but not in its profits.",
        "As deterioration rises, the paper's profit and cycle time rise, and the corrected ones fall.",
    ),
)

# %% tags=["remove-input"]
curve = credit_curve(longer, {"printed": longer.printed}, (20, 75), 45)
late = np.arange(60, 76)
curve.plot(
    late, theorem(longer.model, late, case=0).profit, ":", color=COLOURS["printed"]
)
chapter.major(
    6,
    figure(
        curve,
        "The printed row for $M = 60$ lies on the dotted curve, which is the series of case 1 carried beyond its case. That fit may be chance, but the loss does not depend on it.",
        "The printed point lies above the series and the corrected profit, far to the right of the best period.",
    ),
)

# %% tags=["remove-input"]
chapter.major(
    12,
    figure(
        credit_curve(faster, {"printed": faster.printed}, (12, 55), 50),
        "The printed row for $r = 0.15$ has a profit that neither curve reaches at so short a period. We have not found its cause.",
        "The printed point lies well above both curves, to the left of the best period.",
    ),
)

# %% [markdown]
# ## The problem
#
# This is an economic order quantity (EOQ) model with *deterioration* and *two-level trade credit*. A retailer orders a lot
# every $T$ days, and the stock spoils at a steady rate while it waits. The supplier wants payment $M$ days after delivery:
# a *permissible delay in payments*. The retailer in turn gives customers $N$ days to pay, and demand is *credit-linked*: each
# further day wins a share $r$ of the demand that is still unmet. So the takings from a lot arrive from day $N$ to day $T + N$.
#
# Takings earn interest until the supplier's bill is due. After that, the retailer pays interest on “unsold stock”.
# More credit brings more sales and dearer finance, and the retailer chooses $T$ and a whole number $N$ to balance them.
# There are three cases, by when the bill falls due.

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
    "The three cases, after the paper's Figures 1 to 3; we have not seen the originals. The rising line is what customers have paid for, and the falling line is the rest.",
    "Three timelines. Interest is earned on takings before day M, and charged on goods not yet paid for after it.",
)

# %% tags=["remove-input"]
notation(TradeCredit)

# %% [markdown]
# The formulas run in days, and a bar marks a rate by the year. The example gives no unit for $\theta$ and no length for a year.
# We take a yearly rate and 365 days, which give its printed cycle time at its printed credit period.
#
# (two-readings)=
# ### Two readings of “unsold stock”
#
# The paper charges interest on unsold stock from day $M$ to day $T + N$. But the shelf is empty on day $T$, which in the example
# comes before $M$. So we read the words as **goods that customers have not yet paid for**. That fits the period named, and joins
# the paper's eq. (14) for case 3 without a jump. Read as **stock on the shelf**, credit is free of charges up to $N = M$, and
# then profit drops as eq. (14) takes over. Our corrected values use the first reading.

# %% tags=["remove-input"]
readings = {
    "goods not yet paid for": (optimum(model), published.EXACT),
    "stock on the shelf": (best_of(model, ON_THE_SHELF), ON_THE_SHELF),
}
table(
    [
        {
            "Reading": name,
            "Best $N$": best.credit,
            "Best $T$": best.cycle,
            "Profit": best.profit,
            "Printed policy earns": float(
                earns(model, example.printed.cycle, example.credit, profits)
            ),
        }
        for name, (best, profits) in readings.items()
    ],
    "The example under each reading, in days and dollars a day.",
    {"Best $T$": ".1f", "Profit": ".2f", "Printed policy earns": ".2f"},
)

# %% [markdown]
# A finding is major if its policy loses 1% of profit, or it puts a result of the example 5% out. Here is each on both readings.


# %% tags=["remove-input"]
def lost(row, policy, profits):
    earned = earns(row.model, policy.cycle, policy.credit, profits)
    return float(1 - earned / best_of(row.model, profits).profit)


def sizes(profits):
    best = best_of(model, profits)
    spoiled_sold = best_of(model, published.selling_spoiled(profits))
    return {
        "F1: error in the example's $N$": example.credit / best.credit - 1,
        "F2: loss of the algorithm": lost(longer, algorithm(longer.model), profits),
        "F4: error that it makes in $T$": spoiled_sold.cycle / best.cycle - 1,
        "F6: loss of the row": lost(longer, longer.printed, profits),
        "F12: loss of the row": lost(faster, faster.printed, profits),
    }


unpaid, shelf = (sizes(profits) for _, profits in readings.values())
first, *others = map(abs, shelf.values())
assert first < MATERIAL_ERROR < others[1] and min(others) > MATERIAL_LOSS
table(
    {
        "Finding": list(shelf),
        "Not paid for": list(unpaid.values()),
        "On the shelf": list(shelf.values()),
    },
    "The size of each major finding. Only F1 falls below its threshold on the second reading.",
    {"Not paid for": ".1%", "On the shelf": ".1%"},
)

# %% tags=["remove-input"]
shelf_charge = published.EXACT[0] + published.formula(charged_term) - ON_THE_SHELF[0]
without_14 = published.EXACT[2] + published.formula(charged_term, 2) - shelf_charge
shorter = settings["M = 30"]
say(f"""
The second reading does not clear the paper. The example's cycle is then {1 - example.printed.cycle / best_of(model, ON_THE_SHELF).cycle:.0%} too short,
as the interest charged on an empty shelf outweighs F4, so that charge (F5) would be the major fault. The row for $M = 30$ then loses {lost(shorter, shorter.printed, ON_THE_SHELF):.1%}.
Both readings keep eq. (14), as the paper prints it, and the losses of F2 and F6 rest on that.
If only the shelf bore interest in case 3 too, the row of F6 would lose {lost(longer, longer.printed, (*ON_THE_SHELF[:2], without_14)):.1%}.
""")

# %% [markdown]
# ## Derivation
#
# **The stock** $I(t)$, not to be confused with the carrying rate $I$, falls by sales at the rate $R$ and by spoilage.
# It runs out at $T$, and its opening level is the lot $Q$.

# %%
stock = sp.Function("I")
ode = sp.Eq(stock(t).diff(t), -R - theta * stock(t))  # Eq. (1)
level = sp.dsolve(ode, ics={stock(T): 0}).rhs
lot = level.subs(t, 0)
maths({stock(t): sp.factor(level), Q: sp.factor(lot)})

# %% [markdown]
# **Holding and interest** are charged on the integral of the stock. Call it $S(a)$, from day $a$ to the end of the cycle.

# %%
a = sp.Symbol("a")
held = sp.integrate(sp.expand(level), (t, a, T), conds="none")
maths({"S(a)": held})

# %% [markdown]
# Takings start on day $N$, so the bill falls due $M - N$ days into them. In case 1, what is unpaid from then on is the
# stock of day $M - N$ onwards. In case 3 the whole lot also waits $N - M$ days for the first payment.

# %%
due, S = M - N, sp.Function("S")
charged = [C * Ic * S(due), 0, C * Ic * (-due * Q + S(0))]
earned = [
    P * Ie * sp.integrate(R * t, (t, 0, due)),
    P * Ie * (sp.integrate(R * t, (t, 0, T)) + R * T * (due - T)),
    0,
]
maths(
    {rf"\text{{charged, case {n}}}": term for n, term in enumerate(charged, 1)},
    {
        rf"\text{{earned, case {n}}}": sp.factor(term)
        for n, term in enumerate(earned, 1)
    },
)

# %% [markdown]
# **Profit** a day is the revenue on the $RT$ units sold, less purchases, ordering, holding and net interest.
# Sympy proves that each case is the package's.

# %%
trade = P * R * T - C * Q - A - C * I * S(0)
profits = []
for case in range(3):
    whole = (trade - charged[case] + earned[case]).subs(Q, lot)
    profits.append(whole.replace(S, sp.Lambda(a, held)) / T)
    assert identical(profits[case], published.formula(Pi, case))
maths({r"\Pi_1": (trade - charged[0] + sp.factor(earned[0])) / T})

# %% [markdown]
# **The best cycle** for a given $N$ makes the slope in $T$ zero. This has no elementary solution unless $\theta$ is zero.
# Here is the condition for case 1, with $\Delta = M - N$.

# %%
for profit, exact in zip(profits, published.EXACT, strict=True):
    assert identical(profit.diff(T), exact.diff(T))

delta = {M: N + sp.Symbol("Delta")}
slope = sp.expand((T**2 * profits[0].diff(T)).subs(delta))
maths((0, sp.collect(slope, slope.atoms(sp.exp), sp.factor)))

# %% [markdown]
# For the second-order condition, take the profit of a whole cycle, $F = T\,\Pi$. Its second derivative is never positive,
# as $\Delta \le 0$ in case 3. The cases meet with equal value and slope, so $F$ is concave throughout. Since
# $(T^2\,\Pi')' = T F''$, the slope of $\Pi$ changes sign at most once: a stationary $T$ is the best for its $N$.

# %%
bends = [sp.factor((T * profit).diff(T, 2).subs(delta)) for profit in profits]
maths({f"F_{n}''": bend for n, bend in enumerate(bends, 1)})

# %% [markdown]
# **The best credit period** is found by trying whole days, with demand $R = R_m - (R_m - R_0)(1 - r)^N$.
# [Branch and bound](../book/proof.md) proves that nothing in a wide box of policies does better.

# %%
TradeCredit().solve()

# %%
TradeCredit().prove()

# %% [markdown]
# **The paper's series.** The paper counts the whole lot as sold, and then keeps only the first order in the four rates.
# We do the same to our profits, and take away its printed series. Cases 2 and 3 agree. In case 1, one term is left (F1).

# %%
left_over = [
    sp.factor(first_order(profit) - series)
    for profit, series in zip(
        published.selling_spoiled(published.EXACT), SERIES, strict=True
    )
]
maths(
    {
        rf"\text{{ours}} - \text{{printed }} \Pi_{n}": rest
        for n, rest in enumerate(left_over, 1)
    }
)

# %% [markdown]
# ## The rerun
#
# Here are the inputs of the paper's example. Change one, or switch the departure off, and the verdicts below respond.

# %%
inputs = {Rm: 100, R0: 30, r: 0.12, A: 1000, M: 45, C: 30, P: 40}
inputs |= {I: 0.15 / 365, Ic: 0.15 / 365, Ie: 0.10 / 365, theta: 0.05 / 365}
take_printed_period = True  # A departure: skip the search, and use N = 43.

# %% [markdown]
# Theorem 1 picks the case and the cycle time for a given $N$. The algorithm raises $N$ from 1, and declares optimal the first
# day whose profit does not beat the day before.


# %%
def value(formula, days, cycle=0):
    demand = Rm - (Rm - R0) * (1 - r) ** N
    at = inputs | {N: days, T: cycle}
    return float(formula.xreplace({R: demand}).xreplace(at))


def by_theorem(days):
    case = 0 if value(published.CASE_1_TEST, days) >= 0 else 1
    if days > inputs[M]:
        case = 2
    cycle = value(published.CYCLES[case], days)  # Eq. (23), (25) or (27)
    today, before = (value(SERIES[case], day, cycle) for day in (days, days - 1))
    return {"T": cycle, "profit": today}, today > before


end = next(days for days in range(1, 366) if not by_theorem(days)[1])

row = example.cells
stated = {row[name]: x for name, x in (by_theorem(end)[0] | {"N": end}).items()}
given = {row[name]: x for name, x in by_theorem(43)[0].items()}
departures = {cells.GIVEN: given} if take_printed_period else {}
chapter.rerun(rerun(PAPER, stated, departures=departures))

# %% [markdown]
# ## The published tables
#
# Each cell is judged against the algorithm as worded. The middle row of each table repeats the example, and is counted once.
# The few profits that are “reproduced” are weak evidence: they are whole dollars, and the period beside them is not reproduced.

# %% tags=["remove-input"]
chapter.tables()

# %% [markdown]
# ### The equations and the claims
#
# We check each step against the one before it. Trends are tested on the corrected model, unless the claim is about the paper's formulas.

# %% tags=["remove-input"]
scale = C * Ic * R / (theta**2 * T)
ours = {
    "8": scale * (sp.exp(theta * (T + N - M)) - 1 - theta * (T + N - M)),
    "11-first": P * Ie / T * (R * T**2 / 2 + (M - T - N) * R * T),
    "14-first": scale
    * ((N - M) * theta * (sp.exp(theta * T) - 1) + sp.exp(theta * T) - theta * T - 1),
    "series1": SERIES[0]
    + (C * Ic - P * Ie) * R * due**2 / (2 * T)
    + (C * Ic + P * Ie) * R * due**2 / (2 * T),
    "series1b": MENDED[0],
    "24": 2 * A - (C * (theta + I) - P * theta + P * Ie) * R * due**2,
    "25": sp.sqrt(2 * A / ((C * (theta + I) - P * theta + P * Ie) * R)),
    "27": sp.sqrt(2 * A / ((C * (theta + I + Ic) - P * theta) * R)),
    "28": 2 * A - (C * (theta + I + Ic) - P * theta) * R * due**2,
}
where = {Q: published.formula(Q), sp.Symbol("Delta"): due}
chapter.equations(where=where, ours=ours)

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, departures included, on tables that are known to be wrong. The rival tables are those of our
# corrected model, which the paper's method should not give.

# %%
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "the corrected model", cells.corrected(PAPER)),
]
chapter.controls(*trials)

# %% tags=["remove-input"]
distinct = [cell for row in settings.values() for cell in row.cells.values()]
passing = sum(
    chapter.report.cell(cell.id).verdict in ("reproduced", "explained")
    for cell in distinct
)
say(f"""
Of these {sum(trial.wrong for trial in trials)} wrong numbers, {sum(trial.follow + trial.explained for trial in trials)} pass. Of the paper's {len(distinct)}, {passing} are reproduced or explained.
The count also depends on how the algorithm is read, and on the length of a year:
""")


# %% tags=["hide-input"]
def in_360_days(row):
    yearly = ("carrying_rate", "interest_charged", "interest_earned", "deterioration")
    return row.model.replace(
        **{name: row.model.inputs[name] * 365 / 360 for name in yearly}
    )


methods = {
    "as worded": lambda row: algorithm(row.model),
    "the day before reported": lambda row: algorithm(row.model, back=1),
    "and ended by the drop": lambda row: algorithm(
        row.model, back=1, across_cases=True
    ),
    "printed $N$ given": lambda row: theorem(row.model, row.credit),
    "printed $N$ given, 360 days": lambda row: theorem(in_360_days(row), row.credit),
}
counts = []
for name, method in methods.items():
    found = cells.by_method(PAPER, method)
    hits = [cell.column for cell in distinct if matches(cell.text, found[cell])]
    counts.append({"Method": name} | {key: hits.count(key) for key in cells.COLUMNS})
    if "given" in name:
        counts[-1]["N"] = "given"
table(
    counts,
    f"In how many of the {len(settings)} settings each method gives the printed value.",
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
right = [
    sum(
        algorithm(row.model, back=1, series=series).credit == optimum(row.model).credit
        for row in settings.values()
    )
    for series in (SERIES, MENDED)
]
chapter.finding(
    1,
    aside(
        "Ours is the reading that gives both of the printed terms, and closes the jump. The loss is small because profit "
        "is flat near its peak."
    ),
    chapter.side_by_side("series1b", where=where, ours=ours),
    table(
        {"Series": ["as printed", "term restored"], "Settings": right},
        f"In how many of the {len(settings)} settings the algorithm last gains on the best day.",
    ),
)

# %% tags=["remove-input"]
periods = [
    {
        "Setting": name,
        "Printed": row.credit,
        "Algorithm": algorithm(row.model).credit,
        "Ended by drop": algorithm(row.model, back=1, across_cases=True).credit,
        "Series peak": peak(row.model).credit,
        "Best": optimum(row.model).credit,
    }
    for name, row in settings.items()
]
chapter.finding(
    2,
    table(
        periods,
        "The credit period in days: as printed, where the algorithm ends, where it last gains if the drop from case 2 to case 1 ends it, where the paper's series is highest, and the best.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(
    4,
    aside(
        r"Once $(P-C)\theta$ exceeds $C(I+I_c)$, the series makes a longer cycle always better."
    ),
)

# %% tags=["remove-input"]
by_case = {
    "printed": longer.printed,
    "case 3, at the printed $N$": theorem(longer.model, longer.credit),
    "peak of case 1": peak(longer.model, case=0),
}
chapter.finding(
    6,
    table(
        [
            {
                "Source": name,
                "T": float(x.cycle),
                "N": x.credit,
                "Profit": float(x.profit),
            }
            for name, x in by_case.items()
        ],
        "The row for $M = 60$, in days and dollars a day.",
        {"T": ".2f", "Profit": ".0f"},
    ),
)

# %% tags=["remove-input"]
chapter.finding(12)

# %% tags=["remove-input"]
chapter.finding(
    3,
    aside(
        f"The algorithm last gains on day {algorithm(model, back=1).credit}, so reporting the day before (F11) does not "
        "give the printed period either. The side studies have the other formulas and stopping rules that we tried."
    ),
)

# %% tags=["remove-input"]
chapter.finding(
    11,
    aside(
        "The fit is one small whole number in each row, which is too little for our rule to count it as an explanation."
    ),
)

# %% tags=["remove-input"]
chapter.finding(5, chapter.side_by_side("8", ours=ours))

# %% tags=["remove-input"]
chapter.finding(7, chapter.side_by_side("27", ours=ours))


# %% tags=["remove-input"]
def attempts(row, column):
    """A cell at the printed period: by Theorem 1, with each case's true best cycle, and at N = M."""
    case = int(published.case_of(row.model, row.credit))
    (cycle,) = published.values(row.model, (best_cycle(SERIES[case]),), row.credit)
    restored = (
        cycle,
        row.credit,
        published.values(row.model, SERIES, row.credit, cycle)[case],
    )
    policies = (
        theorem(row.model, row.credit),
        restored,
        theorem(row.model, row.model.supplier_credit_days),
    )
    return [
        like(row.cells[column].text, float(policy[cells.COLUMNS.index(column)]), 1)
        for policy in policies
    ]


unexplained = [
    {"Cell": f"{name}, {column}", "Printed": cell.text}
    | dict(
        zip(
            ("At printed $N$", r"With $-P\theta$", "At $N = M$"),
            attempts(row, column),
            strict=True,
        )
    )
    for name, row in settings.items()
    for column, cell in row.cells.items()
    if cell.id in chapter.report.finding("F8").cells
]
chapter.finding(
    8,
    table(
        unexplained,
        r"These cells, and our nearest attempts: restoring $-P\theta$ in eqs (25) and (27), or taking $N = M$. Cycle times T are in days, and profits in dollars a day.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(9)

# %% tags=["remove-input"]
chapter.finding(13)

# %% tags=["remove-input"]
chapter.finding(14)

# %% tags=["remove-input"]
chapter.notes()

# %% [markdown]
# ## Corrected results
#
# These use revenue on units sold, interest on goods not yet paid for, exact exponentials and the best of all whole credit periods.
# Where a corrected profit rounds to the printed one, the policies still differ.

# %% tags=["remove-input"]
chapter.corrected("1", "2", "3", "4", "5")

# %%
chapter.proved(
    {name: row.model.prove() for name, row in settings.items()}, "distinct rows"
)


# %% tags=["remove-input"]
table(
    [
        {
            "Setting": name,
            "Earns": (loss := cells.loss(row.model, row.printed)).followed,
            "Best": loss.best,
            "Loss": loss.share,
            "Loss, shelf reading": lost(row, row.printed, ON_THE_SHELF),
        }
        for name, row in settings.items()
    ],
    "What each printed policy earns in the corrected model, in dollars a day, and its loss under each reading of “unsold stock”.",
    {"Earns": ".2f", "Best": ".2f", "Loss": ".2%", "Loss, shelf reading": ".2%"},
)

# %% [markdown]
# ### Explore
#
# The curve is profit against cycle time at the best credit period. The printed policy has its own credit period, so it lies off the curve.

# %% tags=["remove-input"]
sliders = {
    "saturation_rate": (0.01, 0.5, 0.01),
    "supplier_credit_days": (0, 120, 1),
    "ordering_cost": (200, 3000, 100),
    "interest_charged": (0.01, 0.4, 0.01),
    "deterioration": (0, 1, 0.01),
}
policy = {"cycle_days": example.printed.cycle, "customer_credit_days": example.credit}
explorer(model, sliders, policy, span=(12, 55))

# %% [markdown]
# ## Use it, cite it

# %%
TradeCredit(supplier_credit_days=30, deterioration=0.4).solve()

# %% [markdown]
# The same from the command line: `optima solve trade-credit supplier_credit_days=30 deterioration=0.4`.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### Could another formula have the printed periods as its optimum?
#
# Every formula for profit here has the form $R(N)\,g(T, M - N) - A/T$. So a printed row fixes the margin $g$ at its own $T$ and
# $M - N$, whatever the formula for $g$ may be. We carry the margin of the row for $M = 60$ over to the example.

# %%
cycle, credit, profit = longer.printed
moved = credit - round(longer.model.supplier_credit_days - model.supplier_credit_days)
there, here = published.values(model, (R,), np.array([credit, moved]))[0]
ordering = model.ordering_cost / cycle
carried = (profit + ordering) / there * here - ordering

assert carried - 0.5 > example.printed.profit + 0.5  # Beyond rounding.

# %% tags=["remove-input"]
say(f"""
At $N = {moved}$ the example would then earn {carried:.1f}, and its printed optimum earns
{example.printed.profit:.0f}. No formula of this form has both rows as its global optimum.
""")

# %% [markdown]
# ### Could they be local peaks of a mistyped series?
#
# Write the series of case 1 as $(P - C)R - A/T + R\,[\,b\Delta - aT/2 - c\Delta^2/2T\,]$. We let $b$ be any sum of the five rates
# $P\theta$, $C\theta$, $CI$, $CI_c$ and $PI_e$, $a$ of the first four and $c$ of the last two, with each added, left out or taken away.
# We try years of 365 and 360 days, and report either a peak or the day after it.


# %%
def signs(count):
    return np.array(list(product((-1, 0, 1), repeat=count)))


def peaks(model, credit, year):
    """For each reading, whether profit peaks on the day before, and on this day."""
    days = np.arange(credit - 2, credit + 2)
    terms = (R, P * theta, C * theta, C * I, C * Ic, P * Ie)
    demand, *rates = published.values(model, terms, days)
    daily, due = np.array(rates) * 365 / year, model.supplier_credit_days - days
    a, b, c = signs(4) @ daily[:4], signs(5) @ daily, signs(2) @ daily[3:]
    fixed = 2 * model.ordering_cost + c * demand * due**2
    # A reading with no best T has no profit, and so no peak.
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
    if published.case_of(row.model, row.credit) == 0
]
planted = [(m, algorithm(m, back=1, series=MENDED).credit) for m, _ in in_case_1]
hits = search(in_case_1)

assert search(planted).max() == len(planted)  # It finds a reading that we plant.
assert hits.max() < len(in_case_1)

# %% tags=["remove-input"]
say(f"""
The best of these {hits.size:,} readings gives {hits.max()} of the {len(in_case_1)} printed periods that lie in case 1.
Among so many, a partial match is no evidence, so we adopt none.
""")

# %% [markdown]
# ### Could the search have stopped at a small gain?
#
# The series is nearly flat before $N = M$. Suppose that the search went on only while a day gained more than some tolerance.
# To stop at the printed day, the tolerance must lie between the next day's gain and that day's.

# %%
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
# In Table 2 the customers' credit follows the supplier's, but the best period hardly moves with it. What matters is how fast
# demand responds: the best period is longest when the response is slow, but not too slow to be worth paying for.

# %% tags=["hide-input"]
left, right = panels = axes(1, 2, height=2.9)
supplier_days, saturation = np.arange(20, 91), np.geomspace(2e-4, 1, 100)
solved = TradeCredit.solve_many({"supplier_credit_days": supplier_days})
by_paper = [
    algorithm(model.replace(supplier_credit_days=m)).credit for m in supplier_days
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
scenarios = pd.DataFrame([model.inputs | edge for edge in edges.values()], list(edges))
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
joint_sensitivity(model)
