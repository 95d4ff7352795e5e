# %% [markdown]
# # An unreliable machine

# %% tags=["remove-input"]
from functools import partial

import numpy as np
import sympy as sp
from scipy.optimize import minimize_scalar

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.printed import matches, significant
from optima.checking.weighing import MATERIAL_ERROR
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
from optima.fuzzy import Fuzzy
from optima.models import UnreliableProduction
from optima.models.unreliable_production import (
    K,
    N,
    T,
    W,
    beta,
    c,
    d,
    defects,
    gamma,
    h,
    holding,
    lam,
    p,
    t,
    t1,
)
from optima.papers.halim2011 import PAPER, cells
from optima.papers.halim2011.published import MODEL_I, MODEL_II, MODELS, VARIED, varied
from optima.solving.identities import identical

# The findings rest on the paper's example. Your inputs go under "Your own inputs".
chapter, example = Chapter("halim2011"), UnreliableProduction()
summary, table_2 = chapter.summary, PAPER.table("2").cells
best, (suspect,) = example.solve(), cells.model_i_suspects(PAPER)
refitted = cells.changed({suspect.input: suspect.value})
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
assert all(item.holds for item in chapter.report.checks if item.kind == "equation")
assert summary.follow + chapter.count("explained") == summary.numbers
assert not chapter.report.causes("major")
say(f"""
A machine can drift out of control during a production run, and then spoils some of what it makes. The paper asks how long
each run should be. It answers first with exact inputs, and then with inputs that are known only roughly, which it
describes by *fuzzy numbers*.

**The paper is essentially right.** Its equations hold, and each of its main results is either right or within
{summary.worst_error:.1%} of the right value. A planner who uses its run times loses almost nothing.

Yet only {summary.follow} of its {summary.numbers} printed numbers match ours to the last digit. That count reflects one small
discrepancy, repeated many times. The other {chapter.count("explained")} all rest on a single example, and they match too if one
of that example's inputs is {suspect.value:.3f} in place of the stated {suspect.stated:.3f}, allowing for rounding.

One remark is partly mistaken. The paper says that a slower machine costs less because it saves on stock and on defective
items. It does cost less, but it does not save on defective items.
""")

# %% [markdown]
# ## The problem
#
# This is an economic production quantity (EPQ) model with *imperfect production*. One machine makes one product in runs,
# faster than it sells, and rests until the stock is gone. Each run starts *in control*, making only good items. At a random
# time the machine may *shift* out of control, and from then on a share of its output is defective and is scrapped.
#
# The planner chooses the length of a run, $t_1$. Long runs save on set-ups, but they build up stock and spend longer out of
# control. A run and the rest that follows it make up a *cycle*, of length $T$. The paper gives the machine's speed by the
# ratio $\beta$ of demand to the production rate, so a larger $\beta$ means a slower machine.

# %% tags=["remove-input"]
run = best.run_time
rate, spoiled, cycle = (float(example.profile(x, run_time=run)) for x in (p, N, T))
perfect = (rate - example.demand) * run
ax = axes(height=2.6)
ax.plot([0, run, cycle], [0, perfect - spoiled, 0], label="stock")
ax.plot([0, run], [0, perfect], ":", color=COLOURS["guide"], label="with no defects")
ax.vlines(run, 0, perfect - spoiled, COLOURS["guide"], linewidth=0.8)
ax.text(0.66 * run, 15, "machine runs", ha="center")
ax.text(run + 0.34 * (cycle - run), 15, "machine rests", ha="center")
ax.set_xticks([0, run, cycle], ["0", f"$t_1$ = {run:.2f}", f"$T$ = {cycle:.2f}"])
ax.set(xlabel="time (years)", ylabel="stock (units)", ylim=(0, None))
ax.legend(loc="upper left")
figure(
    ax,
    "One cycle of the paper's example. The paper names no currency, so we use dollars.",
    "Stock rises while the machine runs, a little more slowly than it would with no defects, and then falls to zero.",
)

# %% tags=["remove-input"]
notation(UnreliableProduction)

# %% [markdown]
# ### Fuzzy numbers
#
# A planner may know only that demand is “around 80”. A *fuzzy number* records this by giving each value a *membership*,
# from 0 (ruled out) to 1 (fully plausible). Memberships are not probabilities, and need not add up to one. An ordinary,
# exact number is called *crisp*.
#
# The paper's fuzzy numbers are trapezoids, each given by four *vertices* $(a_1, a_2, a_3, a_4)$. The value is surely between
# $a_1$ and $a_4$, and is most plausibly between $a_2$ and $a_3$. The values whose membership is at least some level $\alpha$
# form an interval, called the *α-cut*.

# %% tags=["remove-input"]
around, ax = MODEL_II.demand, axes(height=2.4)
ax.plot([69, *around.vertices, 91], [0, 0, 1, 1, 0, 0])
ax.plot(around.cut(0.5), [0.5, 0.5], "|-", color=COLOURS["printed"], ms=10)
ax.text(80, 0.55, "the α-cut at α = 0.5", ha="center")
ax.set_xticks(
    around.vertices, [f"$a_{i}$ = {a:g}" for i, a in enumerate(around.vertices, 1)]
)
ax.set(xlabel="demand (units/year)", ylabel="membership", yticks=[0, 0.5, 1])
figure(
    ax,
    "The paper's fuzzy number for a demand of “around 80”.",
    "Membership rises from zero at 72 to one at 76, stays there until 84, and falls to zero at 88.",
)

# %% [markdown]
# The paper solves three versions of the problem:
#
# - In the **crisp model**, every input is exact.
# - In **Model I**, the ratio $\beta$ and the defective share $\gamma$ are fuzzy, and demand is random.
# - In **Model II**, demand is fuzzy as well, instead of random.
#
# ## Derivation
#
# **Defective items.** While it runs, the machine makes $p = d/\beta$ items a year. If it shifts at time $t$, it spoils a share
# $\gamma$ of them for the rest of the run. The time of the shift is exponential, with rate $\lambda$. So the expected number $N$ of
# defective items in a run is:

# %%
density = lam * sp.exp(-lam * t)
spoilt = sp.integrate(gamma * p * (t1 - t) * density, (t, 0, t1), conds="none")
maths({N: sp.collect(sp.expand(spoilt), gamma * p)})

# %% [markdown]
# The bracket is the expected time out of control. The longer the run, the more of it is spent that way, so long runs spoil a
# larger share of their output.
#
# **The stock.** Like the paper, we let the defective items leave at their mean rate, $N/t_1$. The stock $I_1$ rises from zero
# during the run, and the stock $I_2$ falls to zero at $T$. The two must meet at $t_1$, which gives $T$.

# %%
stock = sp.Function("I")
rising = sp.dsolve(stock(t).diff(t) - (p - d - N / t1), ics={stock(0): 0}).rhs
falling = sp.dsolve(stock(t).diff(t) + d, ics={stock(T): 0}).rhs
(length,) = sp.solve((rising - falling).subs(t, t1), T)
maths({"I_1(t)": rising.expand().collect(t), "I_2(t)": falling.factor(), T: length})

# %% [markdown]
# So a cycle lasts as long as it takes to sell the good items of one run.
#
# **The cost.** A cycle pays for one set-up, for holding stock and for defective items. Dividing by $T$ gives the cost per year, $W$.
# It is simplest in terms of $G = t_1 - N/p$, the part of the run that yields good items.

# %%
held = sp.integrate(rising, (t, 0, t1)) + sp.integrate(falling, (t, t1, T))
G, good = sp.Symbol("G"), sp.expand(t1 - spoilt / p)
cost = ((K + h * held + c * N) / T).subs(T, length)
cost = cost.subs(N, p * (t1 - G)).subs(p, d / beta).cancel().expand()

assert UnreliableProduction().check_formula(W, cost.subs(G, good)).proved
maths({W: sp.collect(cost, G, sp.factor), G: good})

# %% [markdown]
# This is the paper's eq. (8). The set-up cost $K$ is divided by $G$, so very short runs are dear. Very long ones are dear
# because they build up stock, provided that a machine which has shifted still keeps ahead of demand: $\beta + \gamma < 1$.
# The paper proves that a local optimum exists under this condition.
#
# **The optimum.** Write $G'$ for the slope of $G$ in $t_1$. This slope is the expected share of good items at the end of a run.
# By the chain rule, the first-order condition is:

# %%
G_prime = sp.Symbol("G'")
slope = cost.diff(t1) + cost.diff(G) * G_prime
maths({0: sp.collect(slope, G_prime), G_prime: good.diff(t1)})

# %% [markdown]
# At its root, what a slightly longer run saves on set-ups just pays for the extra stock and scrap. There is no closed
# solution, so we find the root numerically for the paper's example.

# %%
slope = slope.subs({G_prime: good.diff(t1), G: good})
at_example = {K: 600, d: 80, h: 1, c: 5, lam: 0.5, beta: 0.5, gamma: 0.15}
root = sp.nsolve(slope.subs(at_example), 3)
least = cost.subs(G, good).subs(at_example).subs(t1, root)
maths({t1: root.round(5), W: least.round(3)})

# %% tags=["remove-cell"]
assert matches(chapter.report.cell("text-t1").printed, float(root))
assert matches(chapter.report.cell("text-W").printed, float(least))
assert np.isclose(float(root), best.run_time)

# %% [markdown]
# Both values are exactly those that the paper prints.
#
# ### The fuzzy cost
#
# With fuzzy inputs, the cost of each run time is a fuzzy number too. The paper finds it by the *function principle*, which
# does arithmetic vertex by vertex. Whatever is subtracted, or divided by, takes its vertices in reverse order, so that the
# lowest result comes first. Here is the production rate $d/\beta$ of Model II:

# %%
production = Fuzzy(72, 76, 84, 88) / Fuzzy(0.45, 0.475, 0.525, 0.55)
print(np.round(production.vertices, 1))

# %% [markdown]
# Its lowest vertex is the least demand over the greatest ratio. The rule is simple and standard. But it can overstate the
# spread when an input appears twice in a formula, because it lets that input be high in one place and low in another. The exact
# method is the *extension principle*. At each level α, it lets every input range over its α-cut, and takes the lowest and
# highest costs that result.
#
# To compare two fuzzy costs, we must *defuzzify* each into one number. The paper uses the *graded mean*, which averages the
# midpoints of the α-cuts and weights each by its level.

# %%
alpha, a1, a2, a3, a4 = sp.symbols("alpha a_1:5")
midpoint = (a1 + alpha * (a2 - a1) + a4 - alpha * (a4 - a3)) / 2
mean = sp.integrate(2 * alpha * midpoint, (alpha, 0, 1))
maths({r"\text{graded mean}": sp.factor(mean)})

# %% [markdown]
# So the two most plausible vertices count double. In both fuzzy models, the planner chooses the run time that minimises the
# graded mean of the cost. Model I's random demand changes nothing, because the cost is linear in $d$: its expected value is
# the cost at the mean demand.
#
# ## The rerun
#
# Here are the paper's inputs for Model I, and its method in a few lines. We solve it twice: with the vertices of $\beta$ as
# stated, and with the second of them, $\beta_2$, changed to the value that [fits the printed results](#one-input-accounts-for-every-mismatch).

# %%
setup, demand, holding_cost, defect_cost, shift_rate = 600, 80, 1, 5, 0.5
gammas = np.array([0.1350, 0.1425, 0.1575, 0.1650])
stated_betas = np.array([0.450, 0.475, 0.525, 0.550])
changed_betas = np.array([0.450, 0.470, 0.525, 0.550])


def graded_cost(time, betas):
    """The paper's eqs (12) and (13). [::-1] reverses the vertices."""
    out_of_control = time - (1 - np.exp(-shift_rate * time)) / shift_rate
    good_time = time - gammas * out_of_control
    vertices = (
        (defect_cost * demand * time + setup * betas) / good_time
        + demand * holding_cost / 2 * (good_time / betas)[::-1]
        - demand * (defect_cost + holding_cost * time / 2)
    )
    return np.average(vertices, weights=[1, 2, 2, 1])


# %% tags=["hide-input"]
def model_i(betas):
    found = minimize_scalar(
        graded_cost, bounds=(0.01, 100), args=(betas,), options={"xatol": 1e-9}
    )
    row = PAPER.table("1").row(1)
    return {row["t1"]: float(found.x), row["W"]: float(found.fun)}


(change,) = cells.departures(PAPER)
chapter.rerun(
    rerun(
        PAPER, model_i(stated_betas), departures={change.name: model_i(changed_betas)}
    )
)

# %% [markdown]
# The stated inputs come close to the printed values, and the changed vertex gives them to the last digit.
#
# ## The published tables
#
# We mark each printed number by whether the paper's own equations and inputs give it, to its last digit.

# %% tags=["remove-input"]
chapter.key()

# %% tags=["remove-input"]
chapter.table("text")

# %% tags=["remove-input"]
chapter.table("1")

# %% tags=["remove-input"]
gaps = {
    name: [abs(cells.value_of(cell, base) - float(cell.text)) for cell in table_2]
    for name, base in (("stated", MODEL_I), ("changed", refitted))
}
say(f"""
Table 2 holds the other {len(table_2)} numbers. Each is a percentage change from Model I's run time or cost, so each inherits
the discrepancy in that row. Half of them are within {np.ceil(100 * np.median(gaps["stated"])) / 100:.2f} percentage points of our values, and
the largest gap is {max(gaps["stated"]):.1f} points.
""")

# %% tags=["remove-input"]
chapter.table("2", fold=True)

# %% [markdown]
# ## What is wrong
#
# Nothing is seriously wrong: no fault leads the planner to a costly run time, or overturns a main conclusion.
#
# ### One input accounts for every mismatch
#
# Model I has two printed results, its run time and its cost. We changed each input in turn, and each vertex of a fuzzy input,
# until one of the two matched. Only the change to $\beta_2$ made the other match as well. Model II fits the stated $\beta_2$.
#
# Table 2 played no part in that search, so its numbers can test the change. They all match, given two choices of ours. We round
# to six significant digits, and we use the change only for the baseline in the rows that vary $\beta$ itself. This shows what
# fits the numbers, and not what the authors did.

# %% tags=["remove-input"]
assert all(chapter.report.cell(cell.id).verdict == "explained" for cell in table_2)
ax = axes(height=3)
for name, value, marker, colour in (
    ("stated", suspect.stated, "o", "correct"),
    ("changed", suspect.value, "s", "fifth"),
):
    label = f"β₂ = {value:.3f} ({name})"
    ax.semilogy(gaps[name], marker, ms=4, color=COLOURS[colour], label=label)
ax.set_xticks(
    np.arange(0, len(table_2), 8) + 3.5,
    [cell.keys["parameter"] for cell in table_2[::8]],
)
ax.set(
    xlabel="numbers in Table 2, by the input varied", ylabel="gap (percentage points)"
)
ax.legend(loc="lower center", bbox_to_anchor=(0.45, 1), ncols=2, columnspacing=0.5)
chapter.finding(
    1,
    figure(
        ax,
        "The gap between each printed number in Table 2 and ours, on a logarithmic scale. With the changed vertex the "
        f"largest gap is {max(gaps['changed']):.4f} points, which rounding accounts for.",
        "On a log scale, the gaps with the stated vertex lie well above those with the changed one.",
    ),
    fold=False,
)

# %% [markdown]
# ### Smaller points
#
# The first of these is a slip in the paper's discussion. The notes after it are not held against the paper.

# %% tags=["remove-input"]
slower = example.replace(demand_ratio=0.6)
cases = {
    "β = 0.5": (example, run),
    "β = 0.6, best run": (slower, slower.solve().run_time),
    "β = 0.6, same run": (slower, run),
}
quantities = {
    "run time (years)": t1,
    "items made a run": p * t1,
    "items made a year": p * t1 / T,
    "defective items a run": N,
    r"their cost (\$/year)": defects / T,
    r"holding (\$/year)": holding / T,
    r"set-ups (\$/year)": K / T,
}
by_speed = {
    name: [float(case.profile(x, run_time=time)) for x in quantities.values()]
    for name, (case, time) in cases.items()
}
ratios = np.linspace(0.25, 0.75, 26)
runs = UnreliableProduction.solve_many({"demand_ratio": ratios}).run_time
ax = axes(height=2.9)
for share, words, dashes in (
    (K, "set-ups", "--"),
    (holding, "holding", ":"),
    (defects, "defective items", "-"),
):
    yearly = [
        example.replace(demand_ratio=x).profile(share / T, run_time=time)
        for x, time in zip(ratios, runs, strict=True)
    ]
    assert (np.sign(np.diff(yearly)) == (1 if share == defects else -1)).all()
    ax.plot(ratios, yearly, dashes, label=words)
ax.set(
    xlabel=r"demand as a share of production, $\beta$",
    ylabel=r"cost (\$/year)",
    ylim=(0, 175),
)
ax.legend(loc="upper right")
chapter.finding(
    3,
    figure(
        ax,
        "The three parts of the crisp cost, at the best run time. The machine gets slower towards the right.",
        "Set-up and holding costs fall as the machine slows, and the cost of defective items rises.",
    ),
    table(
        {"quantity": list(quantities)} | by_speed,
        "The crisp example beside a slower machine, at its own best run time and at the same run time.",
        dict.fromkeys(cases, ".1f"),
    ),
)

# %% tags=["remove-input"]
panels, levels = axes(1, 2, height=3.1, sharex=True, sharey=True), np.linspace(0, 1, 4)
looks = {"function-principle": ("printed", "--"), "extension": ("correct", "-")}
names = {"function-principle": "function principle", "extension": "extension principle"}
optima = {(name, by): MODELS[name].solve(method=by) for name in MODELS for by in names}
for panel, (name, fuzzy) in zip(panels, MODELS.items(), strict=True):
    time = optima[name, "function-principle"].run_time
    for by, (colour, dashes) in looks.items():
        low, high = np.transpose(
            [fuzzy.cut_at(level, method=by, run_time=time) for level in levels]
        )
        outline = [*low, *high[::-1]], [*levels, *levels[::-1]]
        panel.plot(*outline, dashes, color=COLOURS[colour], label=names[by])
    panel.set(title=f"Model {name}", xlabel=r"cost (\$/year)", ylabel="membership")
    panel.set(ylim=(0, 1.45), yticks=[0, 0.5, 1])
panels[0].legend(loc="upper left")
chapter.finding(
    2,
    figure(
        panels,
        "The fuzzy cost at each model's best run time, by the paper's method and by the exact one.",
        "The function principle's trapezoid is several times wider than the exact fuzzy cost, and more so in Model II.",
    ),
    table(
        [
            {"model": name, "method": names[by], "run time": x.run_time, "cost": x.cost}
            for (name, by), x in optima.items()
        ],
        "The optima of both fuzzy models, by both methods. The cost is the graded mean.",
        {"run time": ".4f", "cost": ".3f"},
    ),
)

# %% tags=["remove-input"]
chapter.other_findings(1, 2, 3)

# %% [markdown]
# ## Corrected results
#
# These values come from the paper's own method and its stated inputs.

# %% tags=["remove-input"]
chapter.corrected("1")

# %% tags=["remove-input"]
chapter.corrected("2", fold=True)

# %% [markdown]
# ### Your own inputs
#
# These inputs set the optimum below, and the explorer. Beside the optimum is the run time printed for the crisp example, kept
# unchanged, so a loss at other inputs is no fault of the paper. The checks of the paper keep the paper's inputs.
#
# Give a fuzzy input as its four vertices, or as three if it has a single most plausible value: `defect_share=(0.1, 0.15, 0.3)`.
# The cost is then the graded mean by the extension principle.

# %% tags=["parameters"]
yours = UnreliableProduction(
    setup_cost=600,  # K, $/run
    demand=80,  # d, units/year
    holding_cost=1,  # h, $/unit/year
    defect_cost=5,  # c, $/unit
    shift_rate=0.5,  # λ, 1/year
    demand_ratio=0.5,  # β
    defect_share=0.15,  # γ
)

# %% tags=["remove-input"]
printed_policy = {"run_time": float(chapter.report.cell("text-t1").printed)}
compare_policy(yours, printed_policy, method="extension")

# %% [markdown]
# ### Explore
#
# The curve is the crisp cost of each run time, with any fuzzy input at its most plausible value. In the example it is flat near its
# lowest point, which is why a small error in the run time costs so little. Raise the cost of a defective item, and the best run gets shorter. Set the rate of shifts to zero, and you have the
# classical model.

# %% tags=["remove-input"]
assert example.replace(defect_cost=10).solve().run_time < best.run_time
sliders = {
    "setup_cost": (50, 1500, 50),
    "defect_cost": (0, 30, 0.5),
    "shift_rate": (0, 3, 0.05),
    "demand_ratio": (0.2, 0.7, 0.01),
    "defect_share": (0, 0.29, 0.01),
}
explorer(yours, sliders, printed_policy, span=(0.5, 10))

# %% [markdown]
# ## What to take away
#
# - The best run time balances the saving on set-ups against the cost of stock and of the scrap that long runs produce.
# - A fuzzy model carries vague inputs through to a vague cost, and then minimises one number that sums it up.
# - The paper's equations are right, and its printed run times cost almost the same as the best ones.
# - A count of matching numbers can mislead. Here nearly all the numbers differ slightly from ours, and one small change to one
#   input accounts for that.
#
# ## Exercises
#
# ### 1. A machine that never shifts
#
# Put $G = t_1$ in the cost, and solve the first-order condition. Show that the lot size $p\,t_1$ is the classical economic
# production quantity. Do defective items make the example's runs longer or shorter?
#
# #### Solution

# %%
(square,) = sp.solve(cost.subs(G, t1).diff(t1), t1**2)
lot_squared = sp.factor((d / beta) ** 2 * square)
assert identical(lot_squared, 2 * K * d / (h * (1 - beta)))

reliable = UnreliableProduction(shift_rate=0).solve()
assert np.isclose(reliable.lot_size**2, float(lot_squared.subs(at_example)))
maths({r"(p\,t_1)^2": lot_squared})

# %% tags=["remove-input"]
assert best.run_time > reliable.run_time and best.cost > reliable.cost
free_scrap = example.replace(defect_cost=0).solve().run_time
assert free_scrap > best.run_time
say(f"""
This is the square of the classical lot size, $\\sqrt{{2Kd/(h(1 - d/p))}}$. It gives runs of {reliable.run_time:.2f} years, so defective items make the
example's runs longer, at {best.run_time:.2f}. Two effects compete. Scrap slows the growth of the stock, which alone would stretch a run
to {free_scrap:.2f} years, and the cost of that scrap takes back most of the increase.
""")

# %% [markdown]
# ### 2. What is the fuzziness worth?
#
# Suppose that the planner of Model II ignores the fuzziness, and uses the crisp run time. By the extension principle, how
# much does that add to the graded mean of the cost? What range of costs should the planner expect? Take demand from
# the figure of a fuzzy number, and the stated $\beta$ and $\gamma$ from the rerun.
#
# #### Solution

# %%
vague = UnreliableProduction(
    demand=(72, 76, 84, 88),
    demand_ratio=(0.450, 0.475, 0.525, 0.550),
    defect_share=(0.1350, 0.1425, 0.1575, 0.1650),
)
crisp_run = UnreliableProduction().solve().run_time
ignoring = vague.objective_at(method="extension", run_time=crisp_run)
extra = ignoring - vague.solve(method="extension").cost
low, high = vague.cut_at(0, method="extension", run_time=crisp_run)
print(f"extra cost {extra:.3f}, range {low:.0f} to {high:.0f}")

# %% tags=["remove-input"]
assert 0 < extra < 1e-4 * ignoring
say(f"""
Ignoring the fuzziness costs only {extra:.3f} dollars a year, because the inputs are symmetric about their crisp values and the cost
is flat near its minimum. What the fuzzy model adds here is the range: the yearly cost lies between {low:.0f} and {high:.0f} dollars.
""")

# %% [markdown]
# ### 3. A machine that wears
#
# An exponential time to the shift means that a machine which is still in control always has the same risk of shifting. Replace it with a
# Weibull time that has the same mean of two years, and a shape of 2 or 3, so that the risk grows during a run. What happens to the
# best run time and its cost? Check that a shape of 1 gives the paper's answer.
#
# #### Solution
#
# The expected time out of control is the integral, over the run, of the chance that the machine has shifted. Only $G$ changes,
# so we can keep the cost that we derived.

# %%
from optima import Decision, Optimisation, Output, Regime, Statement


def wearing(shape):
    scale = 2 / sp.gamma(1 + 1 / shape)
    shifted = 1 - sp.exp(-((t / scale) ** shape))
    good = t1 - gamma * sp.Integral(shifted, (t, 0, t1))

    class Wearing(Optimisation):
        outputs = (Output("run_time", t1, "years", ""), Output("cost", W, "$/year", ""))

        @classmethod
        def state(cls):
            regime = Regime({W: cost.subs(G, good).subs(at_example)})
            run = Decision(t1, lower=0.1, upper=20)
            return Statement(minimise=W, decisions=[run], regimes=[regime])

    return Wearing().solve()


worn = {shape: wearing(shape) for shape in (1, 2, 3)}
assert np.isclose(worn[1].run_time, UnreliableProduction().solve().run_time)
rows = [{"shape": k, "run time": x.run_time, "cost": x.cost} for k, x in worn.items()]
table(rows, "The optimum with a Weibull time to the shift.")

# %% tags=["remove-input"]
assert worn[1].run_time > worn[2].run_time > worn[3].run_time
assert worn[1].cost > worn[2].cost > worn[3].cost
say(f"""
With a shape of 3, the best run is {1 - worn[3].run_time / worn[1].run_time:.0%} shorter and costs {1 - worn[3].cost / worn[1].cost:.0%} less.
A machine that wears seldom shifts early in a run, so stopping sooner avoids more of the scrap.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices

# %% tags=["remove-input"]
rules = {"none": float} | {n: partial(significant, digits=n) for n in (5, 6, 7)}
given = {
    name: sum(matches(x.text, cells.value_of(x, refitted, rule)) for x in table_2)
    for name, rule in rules.items()
}
as_stated = max(
    sum(matches(x.text, cells.value_of(x, MODEL_I, rule)) for x in table_2)
    for rule in rules.values()
)

beta_cells = [cell for cell in table_2 if cell.keys["parameter"] == "β"]
kept_follow = sum(
    matches(x.text, cells.value_of(x, refitted, cells.six_digits)) for x in beta_cells
)
scaled_follow = 0
for cell in beta_cells:
    output = "run_time" if cell.column == "t1" else "cost"
    ratio = refitted.demand_ratio * (1 + cell.key("change") / 100)
    before, after = (
        cells.six_digits(case.solve(method="function-principle").as_dict()[output])
        for case in (refitted, refitted.replace(demand_ratio=ratio))
    )
    scaled_follow += matches(cell.text, cells.six_digits(100 * (after / before - 1)))

widest = max(abs(float(x.text) / cells.value_of(x, MODEL_I) - 1) for x in table_2)
assert widest < MATERIAL_ERROR

# The real path of the stock, over evenly spaced quantiles of the time to the shift.
shifts = -np.log((np.arange(100_000) + 0.5) / 100_000) / example.shift_rate


def real_cost(time):
    made = example.demand / example.demand_ratio
    early = np.minimum(shifts, time)
    lost = example.defect_share * made * (time - early)
    at_shift, peak = (
        (made - example.demand) * early,
        (made - example.demand) * time - lost,
    )
    area = (
        at_shift * early / 2
        + (at_shift + peak) * (time - early) / 2
        + peak**2 / (2 * example.demand)
    )
    spent = (
        example.setup_cost + example.holding_cost * area + example.defect_cost * lost
    )
    return spent.mean() / (time + peak / example.demand).mean()


truth, followed = minimize_scalar(real_cost, bounds=(1, 10)), real_cost(run)
assert followed / truth.fun < 1.001

scrap = [float(case.profile(defects / T, run_time=x)) for case, x in cases.values()]
assert scrap[1] > scrap[0] and np.isclose(scrap[2], scrap[0])
slowed = [MODEL_I, varied(MODEL_I, "β", 20)]
slowed_runs = [x.solve(method="function-principle").run_time for x in slowed]
fuzzy_scrap = {
    by: [
        float(x.profile(defects / T, method=by, run_time=time))
        for x, time in zip(slowed, slowed_runs, strict=True)
    ]
    for by in names
}
assert all(after > before for before, after in fuzzy_scrap.values())

effects = {
    (x.keys["parameter"], x.key("change")): abs(cells.value_of(x, MODEL_I))
    for x in table_2
    if x.column == "W"
}
factors = [np.exp(abs(np.log(effects[x, 20] / effects[x, -20]))) for x in VARIED]
by_paper, exact = optima["I", "function-principle"], optima["I", "extension"]
# With its last t as a power, eq. (5) at t = 0 leaves only the factor before the bracket.
garbled_start = -example.defect_share * rate / (example.shift_rate * run)

chapter.choices(
    (
        "Table 2 is worked out to six significant digits.",
        f"With the changed vertex, {given[6]} of its {len(table_2)} numbers match. The crisp results are printed to six "
        "digits, but we chose this rule after seeing which last digits Table 2 needed.",
        "No rounding, or five or seven digits.",
        f"Then {given['none']}, {given[5]} and {given[7]} match. With the stated vertex, the most that match under any of "
        f"these rules is {as_stated}.",
    ),
    (
        "Where Table 2 varies β or γ, the paper's usual trapezoid goes around the new value.",
        f"In the rows for β, the changed vertex then affects only the baseline, and {kept_follow} of their "
        f"{len(beta_cells)} numbers match. The case for that vertex rests on the other {len(table_2) - len(beta_cells)}.",
        "Scale the changed trapezoid instead.",
        f"Then {scaled_follow} of those {len(beta_cells)} match.",
    ),
    (
        "The main results are the crisp example, Table 1 and the Proposition.",
        f"The largest error is {summary.worst_error:.2%}.",
        "Count Table 2 as well.",
        f"The largest error is {widest:.1%} of the right value, which is still not a major fault.",
    ),
    (
        "The corrected tables keep the paper's function principle.",
        f"Model I has a run time of {by_paper.run_time:.4f} and a cost of {by_paper.cost:.3f}.",
        "Use the extension principle.",
        f"They are {exact.run_time:.4f} and {exact.cost:.3f}.",
    ),
    (
        "Defective items leave at their mean rate, as in the paper.",
        f"The crisp run time is {run:.4f}, and its cost {best.cost:.3f}.",
        "Follow the real, random path of the stock, and divide a cycle's expected cost by its expected length.",
        f"They are {truth.x:.4f} and {truth.fun:.3f}. The paper's run time then costs only "
        f"{followed / truth.fun - 1:.3%} more than the best.",
    ),
    (
        "The remark on a slower machine is about the best run time, since it explains the least cost.",
        f"As β goes from 0.5 to 0.6, the crisp yearly cost of defective items rises from {scrap[0]:.1f} to {scrap[1]:.1f}.",
        "It is about a run of unchanged length.",
        f"Each run then makes less and spoils less, as the paper says, but the yearly cost stays at {scrap[2]:.1f}.",
    ),
    (
        "The parts of Model I's cost are found by the extension principle, as the paper gives no formula for them.",
        "For the same change in β, the cost of defective items rises from {:.1f} to {:.1f}.".format(
            *fuzzy_scrap["extension"]
        ),
        "Use the function principle.",
        "It rises from {:.1f} to {:.1f}.".format(*fuzzy_scrap["function-principle"]),
    ),
    (
        "Small rises and falls of an input change the cost by “almost” the same amount if within a factor of 1.5.",
        f"For changes of 20%, that holds for {sum(x < 1.5 for x in factors)} of the {len(factors)} inputs.",
        "Within a factor of 1.1.",
        f"It holds for {sum(x < 1.1 for x in factors)} of them. The largest factor is {max(factors):.2f}.",
    ),
    (
        "The time to a shift is exponential, as Assumption 4 says in words.",
        "Eq. (4) is right.",
        "Take its density literally, as zero beyond the run.",
        f"Eq. (4) is the same, but the density is incomplete: {chapter.report.check('claim-density').evidence}.",
    ),
    (
        "Formulas that are garbled in our copy are read from the equations around them.",
        f"{summary.equations_hold} of {summary.equations} checks of equations hold.",
        "Take them as they stand.",
        f"Eq. (5) would start the example's stock at {garbled_start:.1f}, and not at zero.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with its search for a changed input, on tables that are known to be wrong. The last of them is what
# the crisp model would print, which is close to what the paper prints.


# %% tags=["remove-input"]
crisp_values = {cell: cells.value_of(cell, example) for cell in PAPER.cells}
rival = controls.rival(PAPER, "the crisp model", crisp_values)
chapter.controls(controls.shifted(PAPER), controls.swapped(PAPER), rival)

# %% [markdown]
# ### The equations and the claims
#
# The claims about sensitivity are tested on Model I with its stated inputs.

# %% tags=["remove-input"]
chapter.equations(where={sp.Symbol("E"): sp.exp(-lam * t1) + lam * t1 - 1})

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### The optimum is global
#
# For the crisp example, [branch and bound](../book/proof.md) proves that nothing in a wide range of run times does better. That
# proof does not cover fuzzy inputs, so the corrected tables rest on a numerical search.

# %%
UnreliableProduction().prove()

# %% [markdown]
# ### The paper's Proposition
#
# The paper proves that Model I has a local optimum when $\beta + \gamma < 1$, that is, when even a machine that has shifted
# makes good items faster than they sell. Its proof takes the greatest vertices, $\beta_4$ and $\gamma_4$, and rests on two
# limits of the slope $W'$. Sympy confirms them:

# %%
# The limits need a shift rate above zero, and some good output after a shift.
shifting, kept = sp.symbols("lambda u", positive=True)
generic = slope.subs({lam: shifting, gamma: 1 - kept})
near = sp.limit(t1**2 * generic, t1, 0)
far = sp.limit(generic.subs(sp.exp(-shifting * t1), 0), t1, sp.oo).subs(kept, 1 - gamma)

assert near.is_negative and identical(far, d * h * (1 - beta - gamma) / (2 * beta))
maths(
    {r"\lim_{t_1 \to 0} t_1^2\, W'": near, r"\lim_{t_1 \to \infty} W'": sp.factor(far)}
)

# %% [markdown]
# So the cost first falls, and in the end rises if $\beta + \gamma < 1$. In Model I each limit is a weighted mean of these over
# the vertices, and has the same sign. So the Proposition holds, and a global optimum exists as well.
# (The paper reaches the second limit through a fraction that it writes as $0/\infty$. Its denominator stays finite, but
# the fraction is zero all the same.)
#
# The paper recommends a search on the condition that the cost is convex, and does not claim that it always is. It need not be:
# with a high defective share the cost can dip twice, and a local search can stop in the wrong dip. `solve()` compares them.
#
# The Proposition's condition is not necessary for a *local* optimum. But once $\beta + \gamma > 1$, a machine that has
# shifted cannot keep up with demand. For long runs the model's stock turns negative and its cost falls without end, so
# `solve()` refuses whenever $\beta + \gamma$ can reach 1.

# %% tags=["remove-input"]
left, right = panels = axes(1, 2, height=3)
two_dips = example.replace(
    demand_ratio=0.09, defect_share=0.9, defect_cost=0, shift_rate=2
)
runs, lowest = np.geomspace(0.35, 25, 300), two_dips.solve()
curve = two_dips.profile(run_time=runs)
assert (np.diff(np.sign(np.diff(curve))) > 0).sum() == 2
assert not two_dips.check_convexity()
left.semilogx(runs, curve)
left.plot(lowest.run_time, lowest.cost, "o", color="black", label="optimum")
left.set(title=r"$\beta$ = 0.09, $\gamma$ = 0.9, $c$ = 0, $\lambda$ = 2")
runs = np.geomspace(0.5, 40, 300)
for setup_cost, ratio, dashes in ((600, 0.85, "-"), (50, 0.9, "--")):
    case = example.replace(setup_cost=setup_cost, demand_ratio=ratio)
    words = rf"$\beta$ = {ratio}, $K$ = {setup_cost}"
    right.semilogx(runs, case.profile(run_time=runs), dashes, label=words)
right.set(title=r"$\beta + \gamma \geq 1$", ylim=(0, 400))
for panel in panels:
    panel.set(xlabel="run time $t_1$ (years)", ylabel=r"cost (\$/year)")
    panel.xaxis.set_major_formatter("{x:g}")
    panel.legend(loc="upper center" if panel is left else "upper right")
figure(
    panels,
    "The first cost dips twice, though it meets the Proposition's condition. Without that condition, the cost may have "
    "no dip at all, or only a local one.",
    "One cost curve has two minima. Of two others, one falls throughout, and one dips and then falls again.",
)

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(example)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
