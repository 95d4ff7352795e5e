# %% [markdown]
# # When to release software

# %% tags=["remove-input"]
from contextlib import suppress
from importlib.resources import files

import numpy as np
import pandas as pd

from optima import NoOptimumError, NotSolvedError
from optima.display import (
    COLOURS,
    Chapter,
    axes,
    diagram,
    figure,
    goodness_of_fit,
    maths,
    notation,
    say,
    table,
)
from optima.display.markup import aside, join
from optima.display.typeset import latex
from optima.models import SoftwareRelease
from optima.models.software_release import formulas
from optima.models.software_release.likelihood import Likelihood, as_input
from optima.solving.identities import identical

chapter, example = Chapter("singh2011"), SoftwareRelease()
CURVE = ("total_failures", "removal_rate", "learning")
chapter.opening()

# %% [markdown]
# ## In brief
#
# **This chapter is our own reconstruction, and not a check of the paper.** Our copy stops in the introduction. The abstract
# promises a model, a method and a numerical example, and we have seen none of them. Every formula and result below is ours,
# and none counts for or against the authors.
#
# The paper asks when a team should stop testing a program and release it. Testing costs money, but a fault costs more to fix
# once users have found it. The manager wants both a low cost and a reliable program, and can state those goals only roughly.
#
# We build a model that fits this description, fit it to daily counts of failures, and choose a release day with costs that we
# made up. The cheapest plan is to test until a day's failures become too few to pay for the day. A demanding target for
# reliability delays the release, and rough goals lead to a compromise between the two. The days that we find only illustrate the method.
#
# ## The problem
#
# A team tests a program and counts its failures in each period. The paper's period is one test run, which may last from an hour to a month. Ours is a day. A
# *fault* is a defect in the code, and a *failure* is the wrong behaviour that reveals it. A model that forecasts the failures
# is called a *software reliability growth model* (SRGM).
#
# The symbols and the details that follow are ours. The program starts with $a$ faults. Skilled testers expose a share $b$ of the remaining faults each day, but they need time
# to learn the program. Each failure gets a fix, which works with probability $p$. This is called *imperfect debugging*. Each
# fault that is removed also brings in $\alpha$ new ones on average, with $\alpha < 1$. This is called *error generation*.

# %% tags=["remove-input"]
faults, failure, fix, gone = (
    "Faults in\nthe program",
    "Failure\nin a test",
    "Fix",
    "Fault\nremoved",
)
flow = diagram(
    {faults: (0, 0), failure: (1, 1), fix: (1, 0), gone: (1, -1)},
    [
        (faults, failure, "share $b$ each day,\nat full skill", -0.15),
        (failure, fix, ""),
        (fix, faults, "fails: $1-p$"),
        (fix, gone, "works: $p$"),
        (gone, faults, r"$\alpha$ new faults for each", -0.15),
    ],
    height=3.3,
)
flow.set_ylim(-1.3, 1.3)
figure(
    flow,
    "The life of a fault, in our reconstruction.",
    "A fault causes a failure, which gets a fix. The fix fails and leaves the fault, or removes it and may add new ones.",
)

# %% [markdown]
# The manager chooses $n$, the number of days to test before release, and has two goals. The total cost should stay within a
# budget. The *reliability*, which is the chance that a run of a set length has no failure, should reach a target. Such a run
# is called a *mission*. The goals may be *fuzzy*, which means that a small miss is nearly as good as a hit.

# %% tags=["remove-input"]
meanings = {
    "test_fix_cost": "Cost of a fix before release, in dollars",
    "field_fix_cost": "Cost of a fix after release, in dollars",
    "testing_cost": "Cost of a day of testing, in dollars",
    "mission": "Length of a mission, in days",
    "reliability_floor": "Target for reliability",
}
table(
    [
        {
            "Symbol": f"${latex(example.declaration(name).symbol)}$",
            "Meaning": meaning,
            "Example": example.inputs[name],
        }
        for name, meaning in meanings.items()
    ],
    "The manager's inputs. All costs and goals in this chapter are illustrative: we made them up.",
    {"Example": ",g"},
)

# %% [markdown]
# ## Derivation
#
# The introduction describes a model in whole periods, with imperfect debugging, error generation and a removal rate that
# follows a logistic (S-shaped) curve. It credits the model to Kapur and others (2006), which we have not seen. What follows is
# one model that fits those words, and we do not claim that it is new.
#
# **The faults removed.** Let $m(n)$ be the expected number of faults removed in the first $n$ days. The fixes have added
# $\alpha\,m(n)$, so $a + \alpha\,m(n) - m(n)$ are left. A day at full skill removes a share $bp$ of them and adds some back, which
# multiplies their number by $q = 1 - bp(1-\alpha)$.
#
# The testers start below full skill. We take their skill on day $n$ to be $1/(1 + \beta q^n)$, a logistic curve that climbs towards 1.
# The larger the learning parameter $\beta$, the slower the start. The next day's removals are $bp$, times that day's skill, times the faults left.

# %%
import sympy as sp

from optima.models.software_release.formulas import a, alpha, b, beta, m, n, p, q

left = a + alpha * m(n) - m(n)
share = b * p / (1 + beta * q ** (n + 1))
maths((m(n + 1) - m(n), share * left))

# %% [markdown]
# So each day multiplies the faults that are left by a known factor. Sympy confirms that this factor is $g(n+1)/g(n)$, where
# $g(n) = q^n/(1 + \beta q^n)$. Over $n$ days the factors cancel in pairs and leave $a\,g(n)/g(0)$ faults, which gives $m(n)$.

# %%
g = sp.Lambda(n, q**n / (1 + beta * q**n))
factor = (1 - (1 - alpha) * share).subs(b, (1 - q) / (p * (1 - alpha)))
assert identical(factor, g(n + 1) / g(n))

(removed,) = sp.solve(left - a * g(n) / g(0), m(n))
tidy = a / (1 - alpha) * (1 - q**n) / (1 + beta * q**n)
assert identical(removed, tidy)
maths((m(n), tidy))

# %% [markdown]
# As $n$ grows, $q^n$ vanishes and $m(n)$ approaches $a/(1-\alpha)$. The team ends up removing more faults than the program
# started with, because its own fixes add some.
#
# **The failures seen.** A removal takes $1/p$ fixes on average, and each fix answers one failure. So the expected number of
# failures in $n$ days is $M(n) = m(n)/p$. We write $W$ for all the failures that endless testing would show, and $k = 1 - q$
# for the net share of the faults that a day at full skill removes.

# %%
from optima.models.software_release.formulas import M, W, k

total, net_rate = a / (p * (1 - alpha)), b * p * (1 - alpha)
failures = tidy / p * W / total
maths({M(n): failures, W: total, k: net_rate})

# %% [markdown]
# Five parameters have become three. In our model, counts of failures can tell us $W$, $k$ and $\beta$, but they cannot separate
# $a$, $b$, $p$ and $\alpha$. Other records, such as those of reopened faults, must supply $p$ and $\alpha$.
#
# **Cost and reliability.** Let $F(n, x) = M(n+x) - M(n)$ be the failures expected in the $x$ days after day $n$. We take their
# number to be Poisson with this mean, which makes the model a non-homogeneous Poisson process (NHPP). We also assume that the
# curve carries on after release, until every failure has been seen and paid for. A release on day $n$ then has the expected
# cost $C(n)$ and the reliability $R(n)$.

# %%
from optima.models.software_release.formulas import F, c1, c2, c3, x

cost = c1 * F(0, n) + c2 * F(n, sp.oo) + c3 * n
reliability = sp.exp(-F(n, x))
maths({"C(n)": cost, "R(n)": reliability})

# %% [markdown]
# The three costs are the fixes before release, the fixes after it, and the testing itself. Reliability is the Poisson chance
# of no failure in one mission. The formula is for the first mission after release. If the failure rate is still rising, a later
# mission is worse, and we report the worst one instead.
#
# **When to stop.** Days are whole, so a difference takes the place of a derivative. We ask what one more day of testing costs.

# %%
in_failures = cost.replace(F, lambda start, days: M(start + days) - M(start))
change = in_failures.subs(n, n + 1) - in_failures
change = sp.collect(sp.expand(change.subs(M(n + 1), M(n) + F(n, 1))), F(n, 1))
maths({"C(n+1) - C(n)": change})

# %% [markdown]
# The day costs $c_3$, and saves $c_2 - c_1$ on each failure that the testers find before the users do. So the first-order
# condition is to stop when the next day's expected failures, $F(n, 1)$, fall to $c_3/(c_2 - c_1)$.

# %% tags=["remove-input"]
assert identical(share * left, formulas.RECURSION.rhs)
assert identical(removed, formulas.REMOVED) and identical(failures, formulas.FAILURES)
assert {W: total, k: net_rate} == formulas.IDENTIFIED
assert (cost, reliability) == (formulas.COST, formulas.RELIABILITY)
assert identical(change, formulas.marginal_cost())

break_even = example.testing_cost / (example.field_fix_cost - example.test_fix_cost)
daily = example.expected_failures(np.arange(161), 1)
pays = np.flatnonzero(daily > break_even)
assert (
    pays[0] > 0
    and pays[-1] + 1 == example.replace(reliability_floor=0).solve().release_period
)
panel = axes(height=2.7)
panel.plot(daily, label="expected failures, $F(n, 1)$")
panel.axhline(break_even, color=COLOURS["printed"], ls="--", label="$c_3/(c_2 - c_1)$")
panel.fill_between(pays, break_even, daily[pays], alpha=0.15)
panel.set(
    xlabel="days of testing $n$",
    ylabel="failures per day",
    ylim=(0, 1.45 * daily.max()),
)
panel.legend(loc="upper right")
figure(
    panel,
    rf"Testing pays on the shaded days, so here cost is least on day {pays[-1] + 1}. The curve has $W = {example.total_failures:g}$, "
    rf"$k = {example.removal_rate:g}$ and $\beta = {example.learning:g}$, which come from a fit to John Musa's counts of failures.",
    "Expected failures per day start below the break-even line, rise above it, and fall below it again.",
)

# %% [markdown]
# The condition alone is not enough. Failures are also rare at the start, while the testers are learning, so cost can have a
# second local minimum at day 0. The solver compares the two.
#
# ## A fit to failure counts

# %% tags=["remove-input"]
try:
    from pysrat.data.nhpp import NHPPData
    from pysrat.nhpp.models import TruncatedLogisticNHPP
except ImportError:
    musa = {}
    counts = np.random.default_rng(1).poisson(
        example.expected_failures(np.arange(96), 1)
    )
    source = """**The counts below are simulated** from the curve above, with a fixed seed, because pysrat is not installed.
    Where pysrat can be installed, `pip install pysrat` lets you use John Musa's real counts, and compare our fit with pysrat's."""
else:
    folder = files("pysrat") / "datasets" / "musa"
    musa = {
        number: pd.read_csv(folder / f"sys{number}g.csv").fault.to_numpy()
        for number in (1, 2, 5, 17, 27)
    }
    counts = musa[1]
    source = """We do not know what data the paper used. Our counts are the daily failures of System 1, from the software reliability data
    collected by **John Musa**. We read them from pysrat, Hiroyuki Okamura's MIT-licensed package."""
say(rf"""
    {source}
    There are {counts.sum()} failures in {len(counts)} days, and we estimate $W$, $k$ and $\beta$ from them by maximum likelihood.
    """)

# %%
from optima.models import SoftwareRelease

fit = SoftwareRelease.fit(counts)

# %% tags=["remove-input"]
estimates = zip(
    CURVE,
    ("Failures in all, $W$", "Net daily removal rate, $k$", r"Learning, $\beta$"),
    (".0f", ".3f", ".0f"),
    strict=True,
)
join(
    table(
        [
            {
                "Parameter": label,
                "Estimate": format(getattr(fit, name), spec),
                "95% interval": " to ".join(
                    format(end, spec) for end in getattr(fit, f"{name}_interval")
                ),
            }
            for name, label, spec in estimates
        ],
        "The estimates. Each interval holds the values that fit nearly as well once the other two are refitted (profile likelihood).",
    ),
    goodness_of_fit(fit, period="day"),
)

# %% tags=["remove-input"]
say(
    f"The fit expects about {fit.total_failures - counts.sum():.0f} more failures. "
    + (
        "**But Pearson's test of fit rejects our model for these counts.** The test compares the counts with those that the curve expects. "
        "The curve follows the running total, yet failures come in "
        "bursts and lulls that Poisson counts would not show. "
        f"The counts have {fit.dispersion:.1f} times the Poisson variance, and the intervals are widened to allow for that. "
        "Read what follows as a demonstration of the method."
        if fit.p_value < 0.05
        else "Pearson's test of fit does not reject our model for these counts."
    )
)

# %% [markdown]
# ## Choosing the release day
#
# The abstract says that the paper minimises cost subject to a reliability constraint in a fuzzy setting. The introduction names Bellman
# and Zadeh's approach to fuzzy decisions, and says that the costs themselves may be vague. We keep the costs exact, and make only
# the goals fuzzy. We set our budget just above the least possible cost, so that the goals conflict. We compare three rules.
#
# - **Cheapest:** minimise cost, and ignore reliability.
# - **Crisp:** treat the reliability target as a hard constraint, and take the cheapest day that meets it, whatever the budget.
# - **Fuzzy:** give each goal a *satisfaction*, which falls in a straight line from 1, when the goal is met, to 0, when it is
#   missed by a set tolerance. Bellman and Zadeh's max-min rule takes the day on which the less satisfied goal does best.

# %%
cheapest = fit.model(reliability_floor=0).solve()
model = fit.model(
    reliability_floor=0.9,
    reliability_tolerance=0.15,
    budget=round(1.02 * cheapest.cost, -3),
    budget_tolerance=5000,
)
crisp, fuzzy = model.solve("crisp"), model.solve("fuzzy")


# %% tags=["remove-input"]
def releases(results, name, caption):
    rows = [
        {
            name: label,
            "Release day": found.release_period,
            "Cost (dollars)": found.cost,
            "Reliability": f"{found.reliability:.3f}",
        }
        for label, found in results.items()
    ]
    return table(rows, caption, {"Cost (dollars)": ",.0f"})


releases(
    {"Cheapest": cheapest, "Fuzzy": fuzzy, "Crisp": crisp},
    "Rule",
    rf"The release under each rule, with a budget of \${model.budget:,.0f} and a reliability target of {model.reliability_floor:g}. "
    rf"The fuzzy rule's tolerances are \${model.budget_tolerance:,.0f} and {model.reliability_tolerance:g}.",
)

# %% tags=["remove-input"]
days = model.schedule(1000).loc[model.periods_tested :]
over = (days.cost - model.budget).clip(lower=0)
short = (model.reliability_floor - days.reliability).clip(lower=0)
on_budget = (1 - over / model.budget_tolerance).clip(lower=0)
on_reliability = (1 - short / model.reliability_tolerance).clip(lower=0)
assert days.cost.idxmin() == cheapest.release_period
assert days.cost[short == 0].idxmin() == crisp.release_period
assert np.minimum(on_budget, on_reliability).idxmax() == fuzzy.release_period
assert cheapest.release_period < fuzzy.release_period < crisp.release_period
assert crisp.overspend > 0 and fuzzy.satisfaction < 1

panels = axes(3, height=5.6, sharex=True)
shown = days.loc[: crisp.release_period + 20].index
panels[0].plot(days.cost[shown] / 1000, color=COLOURS["printed"], ls="--")
panels[0].axhline(model.budget / 1000, color=COLOURS["guide"], ls=":", label="budget")
panels[1].plot(days.reliability[shown])
panels[1].axhline(
    model.reliability_floor, color=COLOURS["guide"], ls=":", label="target"
)
panels[2].plot(on_budget[shown], color=COLOURS["printed"], ls="--", label="with cost")
panels[2].plot(on_reliability[shown], label="with reliability")
for label, found, marker in (("crisp", crisp, "s"), ("fuzzy", fuzzy, "o")):
    heights = (found.cost / 1000, found.reliability, found.satisfaction)
    for panel, height in zip(panels, heights, strict=True):
        named = label if panel is panels[1] else ""
        panel.plot(
            found.release_period,
            height,
            marker,
            color="black",
            mfc="white",
            label=named,
        )
for panel, label in zip(
    panels, (r"cost (\$ thousand)", "reliability", "satisfaction"), strict=True
):
    panel.set(ylabel=label)
    panel.legend()
panels[2].set(xlabel="release day", ylim=(-0.05, 1.4), yticks=(0, 0.5, 1))
panels[2].legend(loc="upper center", ncols=2)
figure(
    panels,
    "Cost, reliability and the satisfaction of each goal, for release days after the counts end.",
    "Cost dips and then rises above the budget before reliability reaches its target. The two satisfactions cross before the crisp release.",
)

# %% tags=["remove-input"]
say(rf"""
No day meets both goals. Reaching the reliability target takes {crisp.release_period - cheapest.release_period} more days of testing
than the cheapest plan, and breaks the budget. The fuzzy rule stops where the two satisfactions cross, {crisp.release_period - fuzzy.release_period} days
before the crisp rule. It saves \${crisp.cost - fuzzy.cost:,.0f}, and accepts a reliability of {fuzzy.reliability:.2f} in place of {crisp.reliability:.2f}.
""")

# %% [markdown]
# ### Your own inputs
#
# The results in this section follow the cell below, and nothing else in the chapter does. It starts with the curve fitted to Musa's counts, rounded, and with our made-up costs and goals.

# %% tags=["parameters"]
yours = SoftwareRelease(
    total_failures=153,  # W
    removal_rate=0.06,  # k, per day
    learning=47,  # β
    periods_tested=96,  # days so far
    test_fix_cost=200,  # $ per fix
    field_fix_cost=1500,  # $ per fix
    testing_cost=500,  # $ per day
    mission=1,  # days
    reliability_floor=0.9,  # target
    reliability_tolerance=0.15,
    budget=97_000,  # $
    budget_tolerance=5000,  # $
)

# %% [markdown]
# Our copy shows no policy of the paper's to compare with, so we compare our own three rules.


# %% tags=["remove-input"]
def three_rules(case):
    found, remarks = {}, []
    for name, goals, rule in (
        ("Cheapest", case.replace(reliability_floor=0), "crisp"),
        ("Fuzzy", case, "fuzzy"),
        ("Crisp", case, "crisp"),
    ):
        try:
            found[name] = goals.solve(rule)
        except NoOptimumError as error:
            remarks.append(f"The {name.lower()} rule gives no day: “{error}”. ")
            continue
        if name != "Cheapest" and "Cheapest" in found:
            extra = found[name].cost - found["Cheapest"].cost
            remarks.append(
                rf"The {name.lower()} release costs \${extra:z,.0f} more than the cheapest. "
            )
    if not found:
        return aside(*remarks)

    chosen = [result.release_period for result in found.values()]
    margin = 5 + max(chosen) // 8
    first = max(case.periods_tested, min(chosen) - margin)
    # A schedule lists every day from 0, so a very late release gets only its marker.
    near = case.schedule(min(max(chosen) + margin, 10**6)).loc[first:]
    panel = axes(height=3.4)
    panel.plot(near.reliability, near.cost, label="release days")
    guide = COLOURS["guide"]
    panel.axhline(case.budget, color=guide, ls=":", label="budget")
    panel.axvline(case.reliability_floor, color=guide, ls="--", label="target")
    shapes = {"Cheapest": "^", "Fuzzy": "o", "Crisp": "s"}
    for name, result in found.items():
        look = {"color": "black", "mfc": "none", "ms": 8, "label": name.lower()}
        panel.plot(result.reliability, result.cost, shapes[name], **look)
    panel.set(xlabel="reliability (probability)", ylabel=r"cost (\$)")
    panel.figure.legend(loc="outside upper center", ncols=3)
    return join(
        releases(found, "Rule", "The release under each rule, at your inputs."),
        aside(*remarks),
        figure(
            panel,
            "Cost against reliability, for the days around your releases. A day meets both goals if it lies below the budget and to the right of the target.",
            "A curve of cost against reliability, with lines for the budget and the target, and a marker for each rule's release.",
        ),
    )


three_rules(yours)

# %% [markdown]
# To use your own counts, make `yours` with `SoftwareRelease.fit([...]).model(...)`, and leave out the first four inputs, which the fit supplies. Costs that you leave out keep our made-up values, so give
# [your own](#all-the-inputs-and-outputs). From the command line, with one count on each line of a file, run
# `optima solve software-release counts=failures.csv budget=20000 method=fuzzy`.
#
# ## What to take away
#
# - Nothing here says whether the paper is right. Please cite this chapter as a reconstruction, and not as the paper's model.
# - To minimise cost, test while a day's expected failures save more in cheaper fixes than the day costs. A quiet start is no
#   reason to stop, because the testers may still be learning.
# - In our model, counts of failures give the curve that the release day needs. They do not say how many faults there are or how
#   often a fix works.
# - Fuzzy goals give a compromise when the budget and the reliability target conflict. Test the fit before you trust the day.
#
# ## Exercises
#
# ### 1. The price of poor debugging
#
# Suppose that the fitted program was debugged perfectly, so that $a = W$ and $b = k$. Now give the same program to a team whose
# fixes work only 80% of the time, or whose every tenth removal adds a fault. Which weakness delays the crisp release more?
# You can work out the new $W$ and $k$, or pass the five parameters to `SoftwareRelease.from_faults`.
#
# #### Solution

# %%
debugging = [(1, 0), (0.8, 0), (1, 0.1), (0.8, 0.1)]
teams = {
    (works, adds): SoftwareRelease.from_faults(
        initial_faults=fit.total_failures,
        detection_rate=fit.removal_rate,
        learning=fit.learning,
        fix_success=works,
        error_generation=adds,
    ).solve("crisp")
    for works, adds in debugging
}

# %% tags=["remove-input"]
releases(
    {f"{works}, {adds}": found for (works, adds), found in teams.items()},
    r"$p$, $\alpha$",
    "The crisp release of one program as debugging gets worse.",
)

# %% tags=["remove-input"]
perfect, failing, adding, both = (found.release_period for found in teams.values())
assert perfect < adding < failing < both
say(rf"""
Failed fixes delay the release by {failing - perfect} days, and new faults by {adding - perfect}. Both act through the net
progress of a fix, $p(1 - \alpha)$, which the failed fixes cut by more. Less progress means more failures in all, and a slower fall in their rate.
""")

# %% [markdown]
# ### 2. A limited warranty
#
# We assumed that the developer pays for every failure after release. Suppose instead that it pays only for those in the first
# $L$ days. Derive the new condition for stopping. Does the cheapest release come earlier or later?
#
# #### Solution
#
# The cost of fixes after release becomes $c_2 F(n, L)$, and we take the same difference as before.

# %%
L = sp.Symbol("L", positive=True)
limited = c1 * M(n) + c2 * (M(n + L) - M(n)) + c3 * n
next_day = {M(start + 1): M(start) + F(start, 1) for start in (n, n + L)}
step = sp.expand((limited.subs(n, n + 1) - limited).subs(next_day))
maths({"C(n+1) - C(n)": sp.collect(step, F(n, 1))})

# %% [markdown]
# There is one new term. A later release also moves the end of the warranty, which adds one more day of failures to pay for.
# We find the first day after the counts on which this difference is positive, and check it by listing the cost of every day.

# %%
day, expected = np.arange(model.periods_tested, 1000), model.expected_failures


def on_each_day(formula, length):
    functions = {"F": expected, "M": lambda end: expected(0, end)}
    numeric = formula.subs(model.substitutions).subs(L, length)
    return sp.lambdify(n, numeric, [functions])(day)


stops = {}
for length in (14, 30, 1000):
    stops[length] = day[np.argmax(on_each_day(step, length) >= 0)]
    assert stops[length] == day[on_each_day(limited, length).argmin()]
assert stops[1000] == cheapest.release_period  # The limit of an endless warranty.

# %% tags=["remove-input"]
assert stops[14] < stops[30] < stops[1000]
say(f"""
The cheapest release comes earlier: on day {stops[30]} with a warranty of 30 days, and on day
{stops[14]} with 14 days. A very long warranty gives back day {stops[1000]}. The shorter the warranty, the more failures are
left to the users, so the developer has less reason to test.
""")

# %% [markdown]
# ### 3. Goals that cannot both be approached
#
# Tighten the tolerances to 500 dollars and 0.02, and ask for the fuzzy release. Then try *goal programming*, which minimises a
# weighted sum of the two misses, each as a share of its goal. How does the weight $w$ on reliability move the release?
#
# #### Solution

# %%
from optima import NoOptimumError

strict = model.replace(budget_tolerance=500, reliability_tolerance=0.02)
try:
    answer = f"The fuzzy release is on day {strict.solve('fuzzy').release_period}."
except NoOptimumError as error:
    answer = f"The solver reports: “{error}”."

weights = (0.1, 0.25, 0.3, 0.35, 0.5)
compromises = {w: strict.replace(reliability_weight=w).solve("goal") for w in weights}

# %% tags=["remove-input"]
for w, found in compromises.items():
    regret = (1 - w) * over / model.budget + w * short / model.reliability_floor
    assert regret.idxmin() == found.release_period
chosen = [found.release_period for found in compromises.values()]
assert chosen == sorted(chosen) and chosen[0] < chosen[-1]
join(aside(answer), releases(compromises, "$w$", "The release under goal programming."))

# %% tags=["remove-input"]
say(f"""
The fuzzy rule has no answer when every day leaves one goal with no satisfaction at all. Goal programming always has one.
As reliability gains weight, the release moves from day {chosen[0]} to day {chosen[-1]}, and the budget gives way.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices
#
# The paper's own choices may differ from every one of these.


# %% tags=["remove-input"]
def crisp_day(daily):
    """The cheapest day that meets the target, from the failures expected on each day. No closed form is used."""
    seen = np.append(0, np.cumsum(daily)[:-1])
    costs = (
        model.test_fix_cost * seen
        + model.field_fix_cost * (daily.sum() - seen)
        + model.testing_cost * np.arange(len(daily))
    )
    worst = np.maximum.accumulate(daily[::-1])[::-1]
    return np.where(np.exp(-worst) >= model.reliability_floor, costs, np.inf).argmin()


def by_recursion(works, adds, base):
    """Each day's expected failures, when the testers' skill is 1/(1 + β base^n)."""
    remaining, daily = fit.total_failures, []
    for period in range(1, 1000):
        daily.append(remaining * fit.removal_rate / (1 + fit.learning * base**period))
        remaining -= daily[-1] * works * (1 - adds)
    return np.array(daily)


def refitted_days(dispersion, generator):
    """The crisp release for series drawn from the fitted curve, with this ratio of variance to mean."""
    found = []
    for _ in range(REFITS):
        series = dispersion * generator.poisson(fit.expected / dispersion)
        with suppress(NoOptimumError):
            # The estimates alone: their intervals would take ten times as long.
            _, point = Likelihood(series.astype(float)).maximum()
            curve = {
                name: as_input(index, point[index]) for index, name in enumerate(CURVE)
            }
            found.append(model.replace(**curve).solve().release_period)
    return found


def fitted(series, **options):
    with suppress(NoOptimumError, NotSolvedError):
        return SoftwareRelease.fit(series, **options)


works, adds = debugging[-1]
assert (
    crisp_day(by_recursion(works, adds, 1 - fit.removal_rate * works * (1 - adds)))
    == both
)
same_counts = {
    pair: model.replace(fix_success=pair[0], error_generation=pair[1]).solve()
    for pair in debugging
}

REFITS = 50
dispersion = fit.dispersion
steady, bursty = (
    refitted_days(ratio, np.random.default_rng(0)) for ratio in (1, dispersion)
)
(early, late), (earlier, later) = (
    np.quantile(found, [0.1, 0.9]) for found in (steady, bursty)
)

exponential = fitted(counts, exponential=True)
fits = {
    number: fit if number == 1 else fitted(series) for number, series in musa.items()
}
others = [found for number, found in fits.items() if number != 1]

whole = model.schedule(1000)
first_mission = np.exp(-expected(whole.index.to_numpy(), model.mission))
dearer = model.replace(field_fix_cost=2 * model.field_fix_cost)
generous = model.replace(budget=round(1.1 * cheapest.cost, -3)).solve("fuzzy")
assert generous.satisfaction == 1

chapter.choices(
    (
        "The testers learn at the net rate $k$, which gives the curve a closed form.",
        rf"With $p = {works}$ and $\alpha = {adds}$, as in the first exercise, the crisp release is on day {both}.",
        "They learn at the detection rate $b$, however well the fixes work.",
        f"It is on day {crisp_day(by_recursion(works, adds, 1 - fit.removal_rate))}. The curve then depends on $b$ as well as on $k$.",
    ),
    (
        "The counts are of failures, each of which gets one fix.",
        rf"With the same $p$ and $\alpha$, the counts imply {same_counts[works, adds].initial_faults:.0f} faults at the start.",
        "The counts are of faults removed.",
        f"They imply {fit.total_failures * (1 - adds):.0f}.",
    ),
    (
        r"The learning parameter $\beta$ is estimated.",
        f"The crisp release is on day {crisp.release_period}.",
        r"There is no learning, so $\beta = 0$.",
        f"It is on day {exponential.model().solve().release_period}."
        if exponential
        else "These counts then give no finite estimate of $W$.",
    ),
    (
        "Each day's count is Poisson.",
        f"We drew {REFITS} series from the fitted curve, and {len(steady)} had a finite estimate. The middle 80% of their crisp releases run from day {early:.0f} to day {late:.0f}.",
        f"The counts have {dispersion:.1f} times the Poisson variance, as these do.",
        f"Then {len(bursty)} have one, and the middle 80% run from day {earlier:.0f} to day {later:.0f}.",
    ),
    (
        "We fit Musa's System 1." if musa else "We fit simulated counts.",
        f"The test of fit gives a p-value of {fit.p_value:.1g}.",
        "Fit others of Musa's series.",
        f"Of the {len(others)} that we tried, {others.count(None)} has no finite estimate, and the test rejects our model at the 5% level for {sum(x.p_value < 0.05 for x in others if x)}."
        if musa
        else "That needs pysrat.",
    ),
    (
        "Reliability is that of the worst mission after release.",
        f"The untested program scores {whole.reliability[0]:.2f}, and the crisp release is on day {crisp.release_period}.",
        "It is that of the first mission.",
        f"The untested program scores {first_mission[0]:.2f}, and the crisp release is on day {whole.cost[first_mission >= model.reliability_floor].idxmin()}.",
    ),
    (
        "The developer pays for every failure after release.",
        f"The cheapest release is on day {cheapest.release_period}.",
        "It pays only for the first 30 days.",
        f"The cheapest release is on day {stops[30]}.",
    ),
    (
        f"The costs are made up, with a fix after release at {model.field_fix_cost:,.0f} dollars.",
        f"The cheapest release is on day {cheapest.release_period}, and the crisp one on day {crisp.release_period}.",
        "That fix costs twice as much.",
        f"They are on days {dearer.replace(reliability_floor=0).solve().release_period} and {dearer.solve().release_period}.",
    ),
    (
        f"The reliability target is {model.reliability_floor:g}.",
        f"The crisp release is on day {crisp.release_period}.",
        "It is 0.99.",
        f"The crisp release is on day {model.replace(reliability_floor=0.99).solve().release_period}.",
    ),
    (
        "The budget is about 2% above the least cost, so that the goals conflict.",
        f"The fuzzy release is on day {fuzzy.release_period}.",
        "It is about 10% above.",
        f"Both goals are met in full, on day {generous.release_period}.",
    ),
    (
        "The fuzzy rule maximises the smaller of two straight-line satisfactions.",
        f"The release is on day {fuzzy.release_period}.",
        "Maximise their product.",
        f"The release is on day {(on_budget * on_reliability).idxmax()}.",
    ),
)

# %% tags=["remove-input"]
gap = crisp.release_period - fuzzy.release_period
say(f"""
With Poisson counts, the middle 80% of the refitted releases span {late - early:.0f} days, and the crisp and fuzzy releases are {gap} days apart. So here the error of
estimation matters {"more" if late - early > gap else "no more"} than the choice between those rules.
""")

# %% [markdown]
# ### What we could not check

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Tests of our own model
#
# The solver searches whole days by branch and bound. For each rule in this chapter, we also list every day up to day 1,000
# and require the same answer. Running the recursion day by day, without the closed form, gives the same crisp release for the
# weakest team of the first exercise.
#
# **The classical case.** With $\beta = 0$ the curve is exponential. Putting $q = e^{-r}$ and letting time be continuous gives
# the classical release time $T$ of Okumoto and Goel (1980), which we derive here and have not read in the original.

# %%
r = sp.Symbol("r", positive=True)
rate = failures.subs({beta: 0, q: sp.exp(-r)}).diff(n)
(classical,) = sp.solve(c3 - (c2 - c1) * rate, n)
maths({"T": classical})

# %% tags=["remove-input"]
rows = []
for removal_rate in (0.2, 0.06, 0.02, 0.005):
    case = SoftwareRelease(learning=0, removal_rate=removal_rate, reliability_floor=0)
    values = case.substitutions | {r: -np.log1p(-removal_rate)}
    time = max(float(classical.subs(values)), 0)
    rows.append((removal_rate, time, case.solve().release_period))
    assert abs(rows[-1][2] - time) < 1
table(
    pd.DataFrame(rows, columns=["$k$", "Continuous time $T$", "Our day"]),
    "With no learning and no reliability target, our release day is a whole number next to $T$.",
    {"Continuous time $T$": ".2f"},
)

# %% [markdown]
# With learning, the condition for stopping is longer. One more day does not pay when this holds:

# %%
(stop,) = SoftwareRelease.first_order_conditions()
maths(sp.powsimp(stop.lhs.subs(1 - k, q), deep=True, combine="exp") >= 0)

# %% [markdown]
# **Counts that show no growth.** Chance alone often makes a steady failure rate seem to fall. So the curve must beat a rate
# that is constant, rises or levels off, in likelihood-ratio tests at the 5% level that allow for bursts. Otherwise the fit gives no
# number. It also refuses a curve that plainly misses the latest counts, since the forecast extends those.

# %%
try:
    answer = SoftwareRelease.fit([12, 9, 14, 10, 11, 13, 9, 12, 10, 10])
except NoOptimumError as error:
    answer = say(f"> {error}")
answer

# %% [markdown]
# **A second fit, by pysrat.** At whole days our curve is pysrat's truncated logistic model, which it fits by another method, the
# expectation-maximisation (EM) algorithm.


# %% tags=["remove-input"]
def beside_pysrat(series, ours):
    with np.errstate(all="ignore"):  # Its search tries points that overflow.
        theirs = TruncatedLogisticNHPP().fit(NHPPData.from_intervals(counts=series))
    if ours is None:
        return series.sum(), None, theirs.llf_, None, theirs.omega_(), None, "none"
    assert ours.log_likelihood >= theirs.llf_
    place = "β = 0" if ours.learning == 0 else "β > 0"
    return (
        series.sum(),
        ours.log_likelihood,
        theirs.llf_,
        ours.total_failures,
        theirs.omega_(),
        ours.p_value,
        place,
    )


columns = [
    "Failures",
    "Our log L",
    "pysrat's log L",
    "Our W",
    "pysrat's W",
    "p-value",
    "Best fit",
]
formats = dict(zip(columns[1:], [".4f", ".4f", ".1f", ".1f", ".1g"], strict=False))
compared = pd.DataFrame(
    map(beside_pysrat, musa.values(), fits.values()),
    pd.Index(musa, name="System"),
    columns,
)
inside = compared[compared["Best fit"] == "β > 0"]
comparison = join(
    table(
        compared,
        "Our selection of Musa's daily series. Here L is the likelihood, and the p-value is that of Pearson's test of our fit.",
        formats,
    ),
    aside(
        rf"Where the best fit has $\beta > 0$, the two log-likelihoods differ by at most {(inside[columns[1]] - inside[columns[2]]).max():.2g}. "
        r"The parameters of pysrat cannot reach $\beta = 0$ or an endless $W$, so in those cases it stops on the way."
    ),
)
comparison if musa else say("The comparison needs pysrat, which is not installed.")

# %% [markdown]
# ### Side studies
#
# **Same counts, different programs.** Given the failure curve, $p$ and $\alpha$ change neither the cost nor the release. They
# change only how many faults lie behind the curve.

# %% tags=["remove-input"]
assert {(x.release_period, x.cost) for x in same_counts.values()} == {
    (crisp.release_period, crisp.cost)
}
table(
    [
        {
            "$p$": works,
            r"$\alpha$": adds,
            "Initial faults $a$": f"{found.initial_faults:.1f}",
            "Detection rate $b$": f"{found.detection_rate:.4f}",
            "Faults at release": f"{found.remaining_faults:.2f}",
            "Release day": found.release_period,
        }
        for (works, adds), found in same_counts.items()
    ],
    "Four programs that fit the counts equally well.",
)

# %% [markdown]
# **A quiet start is not reliability.** Failures are rare while the testers are still learning, and our curve treats users in the
# same way. Judged by its first mission alone, the untested program looks better than it does after weeks of fixes. That is why
# the model applies the target to the worst mission.

# %% tags=["remove-input"]
assert first_mission[0] > first_mission[28]
end = crisp.release_period + 20
panel = axes(height=2.6)
panel.plot(first_mission[:end], "--", color=COLOURS["printed"], label="first mission")
panel.plot(whole.reliability[:end], label="worst mission")
panel.set(xlabel="release day", ylabel="reliability (probability)")
panel.legend(loc="upper center")
figure(
    panel,
    "The chance of a day without failure. The two measures agree once the failure rate has peaked.",
    "First-mission reliability starts high, dips and recovers. Worst-mission reliability stays low until the dip and then rises with it.",
)

# %% [markdown]
# ### All the inputs and outputs

# %% tags=["remove-input"]
notation(SoftwareRelease)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
