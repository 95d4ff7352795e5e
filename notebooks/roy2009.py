# %% [markdown]
# # Displayed stock over a random horizon

# %% tags=["remove-input"]
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import simpson, solve_ivp
from scipy.optimize import least_squares

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.identities import identical
from optima.checking.printed import matches, truncated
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

chapter, model = Chapter("roy2009"), RandomHorizon()
best = model.solve()
table_1 = pd.DataFrame(PAPER.table("1").rows).astype(float)
rows_of_1 = {
    "stock_sensitivity": table_1.beta.to_numpy(),
    "deterioration": table_1.theta.to_numpy(),
}
printed_cycles, printed_profits = table_1["T"].to_numpy(), table_1.profit.to_numpy()
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
tenth = Departures(ALL_THREE.horizon_factor)
one_by_one = AS_STATED, tenth, tenth._replace(product_for_sum=1), ALL_THREE
steps = [float(optimum(made)[1]) for made in one_by_one]
still_high = printed_profits / optimum(tenth, **rows_of_1)[1] - 1
closed = (steps[1] - steps[0]) / (printed_profits[0] - steps[0])
most_demand = model.base_demand + model.stock_sensitivity * model.display_cap
bound = (model.price - model.unit_cost) * most_demand
bound /= model.net_discount_rate + model.horizon_rate
say(rf"""
**The paper's model is sound, but its profits do not follow from it.** A shop reorders stock that spoils, over a season of random length.
For its first example the paper prints an expected profit of {printed_profits[0]} dollars, where its equations give {steps[0]:.2f}.
Even the full margin on that example's greatest possible demand, with no other cost, would earn only {bound:.2f}.

Most of the gap, {closed:.0%}, looks like one slipped decimal point: with the season ending at
the rate $\lambda$ = {tenth.horizon_factor * model.horizon_rate:g} for the stated {model.horizon_rate:g}, Table 1 is only
{still_high.min():.1%} to {still_high.max():.1%} too high. The printed times between orders lose at most
{chapter.report.finding("F1").loss:.2%} of the best profit, and the paper's conclusions about directions all hold.
The only printed numbers that follow are zeros, and cycle times that pass
[a weak test](#the-cycle-times-and-a-choice-of-ours). Its equations hold once evident slips in our copy are repaired.
""")

# %% tags=["remove-input"]
chapter.verdicts()

# %% tags=["remove-input"]
ax = axes(height=3)
names = [
    "as stated",
    r"a tenth of $\lambda$",
    r"$\beta\theta$ for $\beta+\theta$",
    "a lost coefficient",
    "printed",
]
sizes = [steps[0], *np.diff(steps), printed_profits[0]]
colours = [COLOURS[name] for name in ["correct", *["fifth"] * 3, "printed"]]
ax.barh(names, sizes, 0.6, left=[0, *steps[:-1], 0], color=colours)
for place, (size, sign) in enumerate(zip(sizes, ["", "+", "+", "+", ""], strict=True)):
    ax.text(6600, place, f"{size:{sign}.2f}", va="center")
ax.set(xlabel=r"best expected profit (\$)", xlim=(0, 8300), ylim=(4.6, -0.6))
ax.grid(axis="y", visible=False)
chapter.major(
    1,
    figure(
        ax,
        "From the paper's equations to its printed profit, for the first row of Table 1. Each middle bar is a "
        "departure: a change to what the paper states. The second and third are changes to its eq. (24), in which "
        r"$\beta$ is the demand that a displayed unit draws, and $\theta$ the rate of spoiling. We found "
        "all three by search: none is in the paper, and the finding does not depend on them.",
        "A waterfall. The first departure adds most of the gap, the second adds more, and the third takes a little away.",
    ),
)

# %% [markdown]
# ## The problem
#
# This is an economic order quantity (EOQ) model, which balances the fixed cost of an order against the cost of stock.
# A shop sells a seasonal product with *deterioration*: a share $\theta$ of the stock spoils each year. It has
# *stock-dependent demand*: a fuller display draws more customers, up to a cap, so that demand is
# $D(q) = \alpha + \beta \min(q, q_0)$ when the stock is $q$. The shop reorders each time it runs out.
#
# The *planning horizon* is random. No one knows when the season will end; its length is exponential with rate $\lambda$,
# and whatever is then left is cleared at a lower price. Money is discounted at the rate $R$, net of inflation.
# The shop chooses the cycle time $T$, the time between orders, that maximises the expected present value of its profit.

# %% tags=["hide-input"]
period, cap_time = best.cycle_time, float(model.profile(t1, cycle_time=best.cycle_time))
panels = axes(1, 2, height=2.7, sharey=True)
endings = {
    "The season ends above the cap": 0.6 * cap_time,
    "It ends below the cap": 0.6 * period,
}
for panel, (title, last) in zip(panels, endings.items(), strict=True):
    times = np.linspace(0, 2 * period + last, 900)
    # The stock at any moment is the lot that would last for the rest of the cycle.
    levels = model.profile(Q, cycle_time=period - times % period)
    panel.plot(times, levels)
    panel.axhline(model.display_cap, color=COLOURS["guide"], linestyle=":")
    panel.text(2.15, model.display_cap + 4, "cap $q_0$", ha="right")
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
    "Stock over two full cycles and part of a third. The paper's Figure 1, redrawn without sight of the original.",
    "Stock falls in a sawtooth through the display cap, until the season ends and the rest is cleared.",
)

# %% tags=["remove-input"]
notation(RandomHorizon)

# %% [markdown]
# The paper names no unit of time; we call it a year.
#
# ## Derivation
#
# **The stock.** It obeys $dq/dt = -D(q) - \theta q$. Above the cap and below it, that has the form $dq/dt = -a - bq$,
# so sympy solves it once, for a stock that is at the level $v$ at the time $u$.

# %%
a, b, u, v = sp.symbols("a b u v", positive=True)
q = sp.Function("q")
level = sp.dsolve(q(t).diff(t) + a + b * q(t), ics={q(u): v}).rhs
level = sp.powsimp(sp.expand(level))
maths({q(t): level})

# %% [markdown]
# Stock falls to the cap at $t_1$, and runs out at $T$, a time $t_2$ later. The lot $Q$ is the stock at time 0.

# %%
above = {a: alpha + beta * q0, b: theta, u: t1, v: q0}  # Eq. (1)
below = {a: alpha, b: beta + theta, u: T, v: 0}  # Eq. (2)
lot = level.subs(above).subs(t, 0)
cap = level.subs(below).subs(t, T - t2)
maths({Q: lot, q0: cap})

# %% [markdown]
# **The money.** A dollar at time $t$ is worth $e^{-Rt}$, and the season is still running then with probability
# $e^{-\lambda t}$. So every flow is weighted by $e^{-kt}$, with $k = R + \lambda$. We integrate the stock, and then the
# sales, with that weight.

# %%
start, end = sp.symbols("start end", real=True)
held = sp.Lambda(
    (start, end), sp.integrate(sp.expand(level * sp.exp(-k * t)), (t, start, end))
)
elapsed = sp.Lambda((start, end), sp.integrate(sp.exp(-k * t), (t, start, end)))

stock_above, stock_below = held(0, t1).subs(above), held(t1, T).subs(below)
sales = (
    (alpha + beta * q0) * elapsed(0, t1) + alpha * elapsed(t1, T) + beta * stock_below
)

# %% [markdown]
# The season ends at the rate $\lambda$, which makes clearance one more flow, $\lambda s_1 q$. Each cycle is worth
# $e^{-kT}$ of the one before. So the paper's page-long eq. (25) for the expected profit is
#
# $$
# V = \frac{\int_0^T e^{-kt}\bigl(s D + \lambda s_1 q - C_1 q\bigr)dt - cQ - C_3}{1 - e^{-kT}},
# $$
#
# and sympy proves that this is the package's objective.

# %%
stock = stock_above + stock_below
value = (s * sales + lam * s1 * stock - C1 * stock - c * lot - C3) / (
    1 - sp.exp(-k * T)
)

tied = {t1: T - t2, q0: cap}  # What t1 and t2 mean.
capped, uncapped = RandomHorizon.statement().regimes
assert identical(value.xreplace(tied), capped.expand(V, keep=[k, t2]).xreplace(tied))

# %% [markdown]
# **The optimum.** Let $H$ be the net cost of keeping one more unit for a year, and $m(q)$ the rate at which a stock of
# $q$ earns. The derivative of profit then has a short form. It has the same form for a cycle so short that stock never
# reaches the cap, a case that the package has and the paper leaves out.

# %%
H = C1 + c * (theta + k) - lam * s1
for regime, demand in ((capped, alpha + beta * q0), (uncapped, alpha + beta * Q)):
    total = regime.expand(V, keep=[k, t2]).xreplace(tied)
    earning = regime.expand((s - c) * demand - H * Q, keep=[k, t2]).xreplace(tied)
    assert identical(total.diff(T), (earning - k * (total + C3)) / (1 - sp.exp(-k * T)))

maths(
    {
        "H": H,
        "m(q)": "(s - c) D(q) - H q",
        r"\frac{dV}{dT}": r"\frac{m(Q) - k (V + C_3)}{1 - e^{-kT}}",
    }
)

# %% [markdown]
# The first-order condition is $m(Q) = k(V + C_3)$: lengthen the cycle until a full store earns no more than the interest
# on the business. Where it holds, $d^2V/dT^2$ has the sign of $m'(Q)$.
#
# This also shows that **profit has one peak**. It climbs from minus infinity as $T$ leaves zero, so its first stationary
# point is a maximum, with $m' < 0$. If $H > 0$, then $m'$ stays negative for every larger lot, and no minimum can follow.
# If $H$ is not positive, stock costs nothing to keep, and there is no optimum. [Branch and bound](../book/proof.md) proves
# the example's optimum without that argument:

# %%
RandomHorizon().prove()

# %% [markdown]
# ### A fuzzy discount rate
#
# The paper also lets $R$ be a fuzzy number: a range of values, each possible to a degree from 0 to 1. Its *cut* at a
# level is the interval on which that degree is at least the level. The *optimistic return* is the largest profit over the
# cut at a *possibility* $\alpha_1$. The *pessimistic return* is the smallest profit over the cut at $1 - \alpha_2$, where
# $\alpha_2$ is the *necessity*. The shop chooses $T$ to maximise one or the other.
#
# As long as the shop does not make a loss, only the ends of the cut matter:
#
# 1. Let $W(t)$ be the value, seen from time 0, of all the cash that comes after $t$. Then
#    $\partial V/\partial R = -\int_0^\infty W(t)\,dt$.
# 2. Between orders, cash comes in at the rate $sD(q) + \lambda s_1 q - C_1 q$. This is concave in $q$, and not negative at
#    $q = 0$. So as stock falls it changes sign at most once, from minus to plus.
# 3. Over a cycle, $W$ therefore rises, if at all, before it falls. It starts at $V + C_3 + cQ$ and ends at $e^{-kT}V$.
#
# So wherever $V \ge 0$, $W$ is not negative, and profit falls as $R$ rises. A loss can move either way, and in that case
# `solve()` searches the whole cut.

# %%
RandomHorizon(net_discount_rate=(0.05, 0.1, 0.15)).solve(
    attitude="pessimistic", level=0.05
)

# %% [markdown]
# ## The rerun
#
# Here are the paper's inputs for the second row of its Table 1. `profit` is its eq. (25), typed in as the sum of its
# eqs (13) and (24) with the repairs of finding F4, and `optimum` finds that formula's peak.
# The paper searches with a genetic algorithm, whose answer is random, so we test the printed
# cycle time against the errors of many runs of that algorithm. Change an input, and the profit's verdict responds.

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
# Our account of the printed profit. 1, 0 and 0 switch its three parts off.
departures = Departures(horizon_factor=0.1, product_for_sum=1, lost_coefficient=1)

# %%
row = PAPER.table("1").row(2)
best_cycle, best_profit = map(float, optimum(**inputs))
errors = method.errors(tuple(zip(table_1.beta, table_1.theta, strict=True)))

stated = {row["T"]: method.trial(best_cycle, errors), row["profit"]: best_profit}
departed = {row["profit"]: float(profit(float(row["T"].text), departures, **inputs))}
chapter.rerun(rerun(PAPER, stated, departures={cells.DEPARTURES: departed}))

# %% [markdown]
# ## The published tables
#
# A cell marked *explained* does not follow from the paper, but does with the three departures of finding F1. Under them,
# we compute each profit of Table 1 at its printed cycle time and round it, and cut off the values of Tables 2 to 4 at
# their last digit. These rules were chosen to suit the tables. They are why one profit can be unexplained in Table 1 and
# explained where it is repeated (F5).

# %% tags=["remove-input"]
with_departures = cells.departed(PAPER)
predicted = [
    cell
    for cell in PAPER.cells
    if (judged := chapter.report.cell(cell.id)).verdict == "explained"
    and not judged.used
]
say(f"""
With rounding in place of truncation, {sum(matches(x.text, with_departures[x]) for x in predicted)} of the
{len(predicted)} cells that the departures predict in Tables 2 and 3 would follow. We count those cells as predictions
because [Table 1 alone picks the departures from the variants that we tried](#could-the-departures-fit-by-chance), but the search that first found
them may have seen every table.
""")

# %% tags=["remove-input"]
chapter.table("1")

# %% tags=["remove-input"]
chapter.table("2", fold=True)

# %% tags=["remove-input"]
chapter.table("3", fold=True)

# %% tags=["remove-input"]
chapter.table("4", fold=True)

# %% [markdown]
# ### The equations and the claims
#
# Formulas for any cycle are compared for the first, since a later one only adds a discount factor. Three equations fail
# as our copy has them, and hold once evident slips are repaired; finding F4 shows each. The claims are tested on the
# correct model.

# %% tags=["remove-input"]
short = dict(
    zip(sp.symbols("A g k"), (alpha + beta * q0, beta + theta, R + lam), strict=True)
)
chapter.equations(where=short)

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check on tables that are known to be wrong. The last is aimed at our account: it has the
# largest of the three departures and lacks the other two.

# %%
no_clearance = cells.tabulated(PAPER, partial(optimum, clearance_price=0))
tenth_only = cells.tabulated(PAPER, partial(optimum, Departures(horizon_factor=0.1)))
trials = [
    controls.shifted(PAPER),
    controls.swapped(PAPER),
    controls.rival(PAPER, "a model with no clearance sale", no_clearance),
    controls.rival(PAPER, "a tenth of λ, and no other departure", tenth_only),
]
assert all(trial.follow + trial.explained <= len(table_1) for trial in trials)
chapter.controls(*trials)

# %% [markdown]
# No more pass than there are cycle times in Table 1, and the test of those is weak. **That they are *consistent* is no
# evidence that they came from the paper's equations.**
#
# ### The cycle times, and a choice of ours
#
# We implement the genetic algorithm as described: a population of 50, roulette selection, arithmetic crossover, random
# mutation, and a new generation only when mean fitness rises. The paper gives no range to search, and a wider range
# scatters the runs more. So we take the widest on which its method is defined: from $t_1 = 0$, below which its formulas
# fail, to the cycle at which profit falls to zero, beyond which its roulette wheel has negative chances. That leaves us
# nothing to tune, and gives the paper the benefit of the doubt. Narrower ranges give other verdicts:

# %%
times = [cell for cell in PAPER.cells if cell.column == "T"]
as_stated = cells.tabulated(PAPER, optimum)
by_range = []
for longest in (0.8, 1, 1.5, 2, None):
    tests = [
        cells.with_trials(PAPER, values, longest)
        for values in (as_stated, with_departures)
    ]
    judged = rerun(
        PAPER,
        {cell: tests[0][cell] for cell in times},
        departures={cells.DEPARTURES: tests[1]},
    )
    verdicts = [cell.verdict for cell in judged]
    runs = method.errors(tuple(map(cells.setting, times)), longest)
    by_range.append(
        (
            longest,
            verdicts.count("consistent"),
            verdicts.count("explained"),
            (runs < 0).mean(),
        )
    )

# %% tags=["remove-input"]
widest = method.widest_range(**rows_of_1)[1]
shown = pd.DataFrame(
    by_range, columns=["longest T", "consistent", "explained", "runs too short"]
)
shown["longest T"] = [f"{x:g}" for x, *_ in by_range[:-1]] + [
    f"{widest.min():.1f} to {widest.max():.1f} (ours)"
]
table(
    shown,
    f"The verdicts on the {len(times)} cycle times as the range searched varies, in years, from {method.RUNS} runs each. "
    "The last column is the share of runs that end short of the optimum.",
    {"runs too short": ".0%"},
)

# %% tags=["remove-input"]
peaks = {made: optimum(made, **rows_of_1)[0] for made in (AS_STATED, ALL_THREE)}
gaps = {made: printed_cycles - found for made, found in peaks.items()}
too_short, likeliest = int((gaps[AS_STATED] < 0).sum()), shown["runs too short"].max()
assert too_short == len(times)
say(f"""
Two facts do not depend on which of these ranges we take. All {too_short} printed times are shorter than the optimum of the paper's
equations, where the runs fall on both sides. Independent runs would all be short with a chance of at most about
{likeliest**too_short:.1%}. And each printed time lies within {np.abs(gaps[ALL_THREE]).max():.5f}
years of the optimum with the departures, but at least {np.abs(gaps[AS_STATED]).min():.5f} from the other.
Finding F1 needs neither: it rests on the profits.
""")

# %% tags=["hide-input"]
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
    label="best, with the departures",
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
    "Each printed time sits inside the ring for the departures, and below the square for the paper's equations.",
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
labels = ["none", r"1: $\lambda/10$", "1 and 2", "1, 2 and 3"]
misses = [printed_profits / optimum(made, **rows_of_1)[1] - 1 for made in one_by_one]
chapter.finding(
    1,
    table(
        {
            "departures": labels,
            "profit, row 1": steps,
            "worst miss in Table 1": [np.abs(x).max() for x in misses],
        },
        f"The best profit as the departures are made. The paper prints {printed_profits[0]}.",
        {"profit, row 1": ".2f", "worst miss in Table 1": ".4%"},
    ),
)

# %% [markdown]
# **A pencil is enough to show that the printed profit is too high.** A unit earns at most $s - c$, and demand is at most
# $\alpha + \beta q_0$. So even if orders, holding and spoilage cost nothing, the expected present value could not exceed:

# %%
ceiling = (s - c) * (alpha + beta * q0) / (R + lam)
most = float(ceiling.subs(model.substitutions))

assert most < printed_profits[0]
maths((ceiling, f"{most:.2f}"))

# %% [markdown]
# A [side study](#the-profit-by-two-other-routes) confirms our own figure by simulation.
#
# **The departures.** The first is $\lambda/10$ for $\lambda$. The second is in the last term of eq. (24), which is part of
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
# None of the three is visible in the paper. A reader should doubt them, and another
# [side study](#could-the-departures-fit-by-chance) asks whether they could fit by chance. The correct profit needs none.

# %% tags=["remove-input"]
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
    label="with the departures",
)
ax.plot(rates, printed_changes[:, 0], "o", color=COLOURS["printed"], label="printed")
ax.set(
    xlabel=r"rate at which the season ends, $\lambda$ (1/year)",
    ylabel="change in profit (%)",
    xticks=rates[::2, 0],
)
ax.legend()
chapter.finding(
    2,
    figure(
        ax,
        "The first column of Table 4. It counts against our departures, with which profit hardly moves.",
        "The printed changes fall more steeply than the paper's equations give. With the departures the line is flat.",
    ),
)

# %% tags=["remove-input"]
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
    label="$t_1 > 0$",
)
ax.set(xlabel="cycle time $T$ (years)", ylabel=r"expected profit (\$)")
ax.legend(loc="lower left")
generator = np.random.default_rng(0)
nearby = pd.DataFrame(
    {name: x * generator.uniform(0.6, 1.4, 10_000) for name, x in model.inputs.items()}
)
never = (RandomHorizon.solve_many(nearby).order_quantity < nearby.display_cap).mean()
chapter.finding(
    3,
    figure(
        ax,
        f"Profit with {SMALL_ORDERS_TEXT}. The paper's model covers the shaded cycles, from {shortest:.4f} years, "
        f"and the best is {peak.cycle_time:.4f}. The best order is below the cap "
        f"in {never:.0%} of {len(nearby):,} scenarios with every input within 40% of the example.",
        "Profit peaks at a cycle shorter than any that the paper's assumption allows.",
    ),
)

# %% tags=["remove-input"]
unrepaired = published.on_arrays(
    published.TERMS_8_AND_9_IN_24 - published.TERMS_8_AND_9
)
literal = profit(printed_cycles[0]) + unrepaired(printed_cycles[0])
chapter.finding(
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

# %% tags=["remove-input"]
left = [cell for cell in PAPER.cells if cell.id in chapter.report.finding("F5").cells]
assert all(matches(x.text, truncated(with_departures[x], x.text)) for x in left)
chapter.finding(
    5,
    table(
        [
            {"row": x.row, "printed": x.text, "with the departures": with_departures[x]}
            for x in left
        ],
        "The profits of Table 1 that rounding does not give.",
        {"with the departures": ".4f"},
    ),
)

# %% [markdown]
# ## Corrected results

# %% tags=["remove-input"]
chapter.corrected("1")

# %% tags=["remove-input"]
chapter.corrected("2", "3", "4", fold=True)

# %% [markdown]
# We put every distinct setting of Tables 1, 3 and 4 to the proof. Table 2 has a fuzzy rate, and rests on the argument above.

# %%
settings = {
    tuple(cells.inputs_of(cell).items()) for cell in PAPER.cells if cell.table != "2"
}
chapter.proved(
    {str(dict(x)): RandomHorizon(**dict(x)).prove() for x in sorted(settings)},
    "corrected settings",
)

# %% [markdown]
# ### Explore

# %% tags=["remove-input"]
sliders = {
    "stock_sensitivity": (0, 1, 0.05),
    "display_cap": (0, 300, 10),
    "deterioration": (0, 0.5, 0.025),
    "horizon_rate": (0.005, 0.5, 0.005),
}
explorer(model, sliders, {"cycle_time": printed_cycles[0]}, span=(0.2, 1.6))

# %% [markdown]
# ## Use it, cite it

# %%
RandomHorizon(deterioration=0.125, horizon_rate=0.5).solve()

# %% [markdown]
# The same from the command line: `optima solve random-horizon deterioration=0.125 horizon_rate=0.5`. For a fuzzy rate, add
# `net_discount_rate=0.05,0.1,0.15 attitude=pessimistic level=0.5`.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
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


seasons = np.random.default_rng(0).exponential(1 / model.horizon_rate, 200_000)
rows = []
for cycle in (0.3, printed_cycles[0], best.cycle_time):
    worth = season_value(model, cycle)
    # Cycle by cycle, since the value jumps at each order.
    grid = cycle * (np.arange(500 // cycle)[:, None] + np.linspace(1e-9, 1 - 1e-9, 65))
    density = model.horizon_rate * np.exp(-model.horizon_rate * grid)
    quadrature = simpson(worth(grid.ravel()).reshape(grid.shape) * density, x=grid)
    drawn = worth(seasons)
    formula = model.objective_at(cycle_time=cycle)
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
# ### Could the departures fit by chance?
#
# They were found in an earlier model-written search, after tens of thousands of variants had been tried, and a search
# that wide will fit something. We have no log of it, so we cannot promise that it never saw Tables 2 and 3. Here are two
# tests that use Table 1 alone. First, we let $\lambda$ and the sizes of the other two departures take any value, and fit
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
        "departure": [r"factor on $\lambda$", "product for sum", "lost coefficient"],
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
    """What a slip of the hand can make of a coefficient."""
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
The best is our account, and the next misses by {nearest[1][0] / nearest[0][0]:.0f} times as much. The runners-up show
that what replaces the lost coefficient is the least certain part. A choice among so many variants can buy about
{np.log10(2 * first.size):.0f} digits in all, and this one, truncated, goes on to give every digit of {len(predicted)} cells
of Tables 2 and 3.
""")

# %% [markdown]
# ### What we tried on Table 4
#
# We take each subset of the departures, in the whole profit or in that of the full cycles alone, eq. (13). The cycle time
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
            f", departure {number}"
            for number, on in zip("23", weights, strict=True)
            if on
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
# of F1. The paper's Table 2 shows no such error at all: with the departures, it agrees with the exact returns.
#
# ### The paper's Figures 2 and 3

# %% tags=["hide-input"]
panels, levels = axes(1, 2, height=2.9, sharey=True), np.linspace(0.05, 1, 20)
measures = r"possibility $\alpha_1$", r"necessity $\alpha_2$"
ends = [vague.cut(x)[0] for x in levels], [vague.cut(1 - x)[1] for x in levels]
for panel, attitude, measure, at_ends in zip(
    panels, LEVELS, measures, ends, strict=True
):
    for made, label, colour in (
        (ALL_THREE, "with the departures", "guide"),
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
    "Both returns fall as the confidence level rises. The printed values lie on the curves with the departures.",
)

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(model)
