# %% [markdown]
# # An unreliable machine

# %% tags=["remove-input"]
from functools import partial

import numpy as np
import sympy as sp
from scipy.optimize import minimize_scalar

from optima.checking import controls
from optima.checking.accounts import rerun
from optima.checking.identities import identical
from optima.checking.printed import matches, significant
from optima.checking.solutions import solution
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
from optima.papers.halim2011.published import MODEL_I, MODELS, VARIED

chapter, model = Chapter("halim2011"), UnreliableProduction()
best, (suspect,) = model.solve(), cells.model_i_suspects(PAPER)
departed_model, table_2 = (
    cells.changed({suspect.input: suspect.value}),
    PAPER.table("2").cells,
)
chapter.opening()

# %% [markdown]
# ## Verdict

# %% tags=["remove-input"]
say(f"""
**The paper's equations are right, but most of its numbers differ slightly from what its stated inputs give.**
Of its {chapter.count()} results, {chapter.count("reproduced")} are reproduced. The other {chapter.count("explained")} follow
with {cells.label(suspect)}, where β₂ is one of four numbers that describe an imprecise input, and with
[two choices of ours](#two-choices-of-ours). The change hardly affects the decision.
Its remark that a slower machine saves on defective items does not hold at the best run time.
""")

# %% tags=["remove-input"]
chapter.verdicts()

# %% [markdown]
# ## The problem
#
# This is an economic production quantity (EPQ) model with *imperfect production*. One machine makes one product in runs,
# faster than it sells. Each run starts *in control*, making only good items. At a random time the process may *shift* out
# of control, and from then on a share of its output is defective and is scrapped. Long runs save set-ups, but build up
# stock and spend longer out of control. The planner chooses the length of a run, $t_1$.

# %% tags=["hide-input"]
run = best.run_time
rate, spoiled, cycle = (float(model.profile(x, run_time=run)) for x in (p, N, T))
perfect = (rate - model.demand) * run
ax = axes(height=2.8)
ax.plot([0, run, cycle], [0, perfect - spoiled, 0], label="stock")
ax.plot([0, run], [0, perfect], ":", color=COLOURS["guide"], label="with no defects")
ax.vlines(run, 0, perfect - spoiled, COLOURS["guide"], linewidth=0.8)
ax.text(0.68 * run, 15, "machine runs", ha="center")
ax.text(run + 0.32 * (cycle - run), 15, "machine rests", ha="center")
ax.set_xticks([0, run, cycle], ["0", f"$t_1$ = {run:.2f}", f"$T$ = {cycle:.2f}"])
ax.set(xlabel="time (years)", ylabel="stock (units)", ylim=(0, None))
ax.legend()
figure(
    ax,
    "One cycle of the example. This is the paper's Figure 1, redrawn without sight of the original.",
    "Stock rises while the machine runs, a little more slowly than it would with no defects, and then falls to zero.",
)

# %% tags=["remove-input"]
notation(UnreliableProduction)

# %% [markdown]
# The paper gives its inputs without units; we call them dollars and years. It has three versions of the problem:
#
# - **Crisp:** every input is known exactly.
# - **Model I:** $\beta$ and $\gamma$ are only known roughly, as fuzzy numbers, and demand is random.
# - **Model II:** the same, but demand is fuzzy instead of random.
#
# ## Derivation
#
# **Defective items.** The machine makes $p = d/\beta$ items a year. If it shifts at time $t$, it spoils a share $\gamma$ of
# them for the rest of the run. The time of the shift is exponential, so the expected number $N$ of defective items is:

# %%
spoilt = sp.integrate(
    gamma * p * (t1 - t) * lam * sp.exp(-lam * t), (t, 0, t1), conds="none"
)
maths({N: sp.collect(sp.expand(spoilt), gamma * p)})

# %% [markdown]
# **The stock.** Like the paper, we let those items leave at their mean rate, $N/t_1$. By its eqs (2) and (3), stock rises
# from zero during the run, and then falls to zero at $T$. The two parts must meet at $t_1$, which gives $T$.

# %%
stock = sp.Function("I")
rising = sp.dsolve(stock(t).diff(t) - (p - d - N / t1), ics={stock(0): 0}).rhs
falling = sp.dsolve(stock(t).diff(t) + d, ics={stock(T): 0}).rhs
(length,) = sp.solve((rising - falling).subs(t, t1), T)
maths(
    {
        "I_1(t)": sp.collect(sp.expand(rising), t),
        "I_2(t)": sp.factor(falling),
        T: length,
    }
)

# %% [markdown]
# **The cost** a year is that of a set-up, of holding and of defective items, over the length of a cycle. It is simplest in
# terms of $G = t_1 - N/p$, the part of the run that yields good items. This is the paper's eq. (8), and sympy proves that it
# is the package's objective.

# %%
held = sp.integrate(rising, (t, 0, t1)) + sp.integrate(falling, (t, t1, T))
G, good = sp.Symbol("G"), sp.expand(t1 - spoilt / p)
cost = sp.expand(
    ((K + h * held + c * N) / T)
    .subs(T, length)
    .subs(N, p * (t1 - G))
    .subs(p, d / beta)
    .cancel()
)

assert identical(
    cost.subs(G, good), UnreliableProduction.statement().regime().expand(W)
)
maths({W: sp.collect(cost, G, sp.factor), G: good})

# %% [markdown]
# **The optimum.** The first-order condition, by the chain rule, is:

# %%
rate_of_good = sp.Symbol("G'")
slope = cost.diff(t1) + cost.diff(G) * rate_of_good
maths({"0 = W'": sp.collect(slope, rate_of_good), rate_of_good: good.diff(t1)})

# %% [markdown]
# It has no closed solution. Its root at the example is the package's answer, and [branch and bound](../book/proof.md) proves
# that nothing in a wide range of run times does better.

# %%
slope = slope.subs({rate_of_good: good.diff(t1), G: good})
example = {K: 600, d: 80, h: 1, c: 5, lam: 0.5, beta: 0.5, gamma: 0.15}
assert np.isclose(
    float(sp.nsolve(slope.subs(example), 3)), UnreliableProduction().solve().run_time
)
UnreliableProduction().prove()

# %% [markdown]
# ### Fuzzy inputs
#
# A *trapezoidal fuzzy number* with *vertices* $(a_1, a_2, a_3, a_4)$ says that a value is surely between $a_1$ and $a_4$,
# and most plausibly between $a_2$ and $a_3$. With fuzzy inputs the cost is fuzzy too. The paper finds its vertices by the
# *function principle*: arithmetic vertex by vertex, where whatever is subtracted or divided by takes the opposite vertex.
# The planner minimises their *graded mean*, $(W_1 + 2W_2 + 2W_3 + W_4)/6$.
#
# Model I's random demand plays no part. Cost is linear in $d$, so its expected value is the cost at mean demand.
#
# ### The Proposition
#
# The paper says that Model I has a local optimum when $\beta + \gamma < 1$. Its proof takes the greatest vertices,
# $\beta_4$ and $\gamma_4$, and rests on two limits of the slope. Sympy confirms them:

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
# So cost first falls, and in the end rises if $\beta + \gamma < 1$. In Model I each limit is a weighted mean of these over
# the vertices, and has the same sign. So the Proposition holds, and a global optimum exists as well.
# (The paper reaches the second limit through a fraction that it writes as $0/\infty$. Its denominator stays finite, but
# the fraction is zero all the same.)
#
# ## The rerun
#
# Here are the paper's inputs for Model I, the first row of its Table 1. Change one, and the verdicts below respond.

# %%
setup, demand, holding_cost, defect_cost, shift_rate = 600, 80, 1, 5, 0.5
betas = np.array([0.450, 0.475, 0.525, 0.550])
gammas = np.array([0.1350, 0.1425, 0.1575, 0.1650])

# Our account. Put 0.475 back to switch it off.
departed_betas = np.array([0.450, 0.470, 0.525, 0.550])


# %%
def graded_cost(time, betas):
    """Eqs (12) and (13). Reversing an array takes the opposite vertices."""
    good_time = (
        time
        - gammas * (np.exp(-shift_rate * time) + shift_rate * time - 1) / shift_rate
    )
    vertices = (
        -demand * (defect_cost + holding_cost * time / 2)
        + (defect_cost * demand * time + setup * betas) / good_time
        + demand * holding_cost / 2 * (good_time / betas)[::-1]
    )
    return np.average(vertices, weights=[1, 2, 2, 1])


def model_i(betas):
    found = minimize_scalar(
        graded_cost, bounds=(0.01, 100), args=(betas,), options={"xatol": 1e-9}
    )
    row = PAPER.table("1").row(1)
    return {row["t1"]: float(found.x), row["W"]: float(found.fun)}


(account,) = cells.departures(PAPER)
chapter.rerun(
    rerun(PAPER, model_i(betas), departures={account.name: model_i(departed_betas)})
)

# %% [markdown]
# ## The published tables

# %% tags=["remove-input"]
say(f"""
Model I's two cells do not follow from the stated inputs. So we took each input, and each vertex of a fuzzy input, in turn,
and solved for the value that would give one of those cells. Only one such value also gives the other:
{cells.label(suspect)}. Table 2 played no part in that search, so its {len(table_2)} cells test it. Where a row varies
β or γ, we put the paper's usual trapezoid around the new value, so in the rows for β only the baseline differs.
Model II follows with the stated vertex. All this is an account that fits, not knowledge of what the authors did.
""")

# %% tags=["remove-input"]
chapter.table("text")

# %% tags=["remove-input"]
chapter.table("1")

# %% tags=["remove-input"]
chapter.table("2", fold=True)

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
# ### Can this check fail?
#
# We run the whole check, with its search for a changed input, on tables that are known to be wrong. The rival has no fuzzy
# inputs at all, which moves the results about as little as our departure does.


# %%
def crisp_value(cell):
    if cell.table != "2":
        return solution(model)[cell.column]
    name = VARIED[cell.keys["parameter"]]
    value = model.inputs[name] * (1 + cell.key("change") / 100)
    changed = solution(model.replace(**{name: value}))
    return 100 * (changed[cell.column] / solution(model)[cell.column] - 1)


rival = controls.rival(
    PAPER, "the crisp model", {cell: crisp_value(cell) for cell in PAPER.cells}
)
chapter.controls(controls.shifted(PAPER), controls.swapped(PAPER), rival)

# %% [markdown]
# ### Two choices of ours
#
# The first is a rounding rule. We take each optimum, and each percentage worked out from them, to have six significant
# digits. The crisp results are printed to that precision, but we chose the rule after seeing which last digits Table 2
# needed. Here is how many of its cells follow under other rules:

# %%
rules = {"no rounding": float} | {
    f"{digits} digits": partial(significant, digits=digits) for digits in (5, 6, 7)
}
vertices = {
    f"β₂ = {suspect.stated:.3f}": MODEL_I,
    f"β₂ = {suspect.value:.3f}": departed_model,
}
given = {
    name: [
        sum(matches(cell.text, cells.value_of(cell, base, rule)) for cell in table_2)
        for rule in rules.values()
    ]
    for name, base in vertices.items()
}
table(
    {"rule": list(rules)} | given,
    f"How many of the {len(table_2)} cells of Table 2 follow to the last digit.",
)

# %% [markdown]
# The second is in the rows that vary β. There we put the paper's stated trapezoid around the new value, and keep the changed
# vertex for the baseline only. We could instead scale the changed trapezoid:

# %%
beta_cells = [cell for cell in table_2 if cell.keys["parameter"] == "β"]
scaled_follow = 0
for cell in beta_cells:
    ratio = departed_model.demand_ratio * (1 + cell.key("change") / 100)
    before, after = (
        cells.six_digits(solution(case)[cell.column])
        for case in (departed_model, departed_model.replace(demand_ratio=ratio))
    )
    scaled_follow += matches(cell.text, cells.six_digits(100 * (after / before - 1)))

# %% tags=["remove-input"]
say(f"""
Then {scaled_follow} of those {len(beta_cells)} cells follow. So they test only the baseline, and the case for the changed
vertex rests on the other {len(table_2) - len(beta_cells)}.
""")

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
ax, widest = axes(height=3.2), []
for (name, base), style in zip(vertices.items(), ("correct", "fifth"), strict=True):
    gaps = [abs(cells.value_of(cell, base) - float(cell.text)) for cell in table_2]
    ax.semilogy(
        gaps, "o" if base is MODEL_I else "s", ms=4, color=COLOURS[style], label=name
    )
    widest.append(max(gaps))
ax.set_xticks(
    np.arange(0, len(table_2), 8) + 3.5,
    [cell.keys["parameter"] for cell in table_2[::8]],
)
ax.set(
    xlabel="cells of Table 2, by the input changed", ylabel="gap (percentage points)"
)
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
chapter.finding(
    1,
    figure(
        ax,
        "The gap between each printed cell of Table 2 and its computed value, with no rounding rule. The largest is "
        f"{widest[0]:.2f} points with the stated vertex, and {widest[1]:.4f} with the other.",
        "On a log scale, the gaps with the stated vertex lie well above those with the inferred one.",
    ),
)

# %% tags=["remove-input"]
slower = model.replace(demand_ratio=0.6)
cases = {
    "β = 0.5": (model, run),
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
readings = {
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
        model.replace(demand_ratio=x).profile(share / T, run_time=time)
        for x, time in zip(ratios, runs, strict=True)
    ]
    ax.plot(ratios, yearly, dashes, label=words)
ax.set(
    xlabel=r"demand as a share of production, $\beta$",
    ylabel=r"cost (\$/year)",
    ylim=(0, 175),
)
ax.legend(loc="upper right")
chapter.finding(
    3,
    table(
        {"quantity": list(quantities)} | readings,
        "The crisp example with a slower machine, under both readings.",
        dict.fromkeys(cases, ".1f"),
    ),
    figure(
        ax,
        "The three parts of the crisp cost, at the best run time. The machine gets slower towards the right.",
        "Set-up and holding costs fall as the machine slows, and the cost of defective items rises.",
    ),
)

# %% tags=["remove-input"]
chapter.finding(
    4,
    aside(
        "The assumption names the exponential distribution, and its whole density gives the same eq. (4)."
    ),
)

# %% tags=["remove-input"]
panels, levels, optima = (
    axes(1, 2, height=3.1, sharex=True, sharey=True),
    np.linspace(0, 1, 4),
    [],
)
methods = (
    ("function-principle", "function principle", "printed", "--"),
    ("extension", "extension principle", "correct", "-"),
)
for panel, (name, fuzzy) in zip(panels, MODELS.items(), strict=True):
    for method, words, colour, dashes in methods:
        low, high = zip(
            *(
                fuzzy.cut_at(level, method, run_time=solution(fuzzy)["t1"])
                for level in levels
            ),
            strict=True,
        )
        panel.plot(
            [*low, *high[::-1]],
            [*levels, *levels[::-1]],
            dashes,
            color=COLOURS[colour],
            label=words,
        )
        found = fuzzy.solve(method=method)
        optima.append(
            {
                "model": name,
                "method": words,
                "run time": found.run_time,
                "graded mean": found.cost,
            }
        )
    panel.set(
        title=f"Model {name}",
        xlabel=r"cost (\$/year)",
        ylabel="plausibility",
        ylim=(0, 1.45),
        yticks=[0, 0.5, 1],
    )
panels[0].legend(loc="upper left")
chapter.finding(
    2,
    figure(
        panels,
        "The fuzzy cost at each model's best run time. The extension principle is exact: at each level, it runs from the "
        "least to the most cost that inputs of that plausibility can give.",
        "The function principle's trapezoid is several times wider than the exact fuzzy cost, and more so in Model II.",
    ),
    table(
        optima,
        "Both fuzzy models, by both methods.",
        {"run time": ".4f", "graded mean": ".3f"},
    ),
)

# %% tags=["remove-input"]
chapter.finding(5)

# %% [markdown]
# ## Corrected results
#
# These use the paper's own method and its stated inputs. Every row has fuzzy inputs, which our proof does not cover, so
# they rest on the search. The crisp example is proved above.

# %% tags=["remove-input"]
chapter.corrected("1")

# %% tags=["remove-input"]
chapter.corrected("2", fold=True)

# %% [markdown]
# ### Explore

# %% tags=["remove-input"]
sliders = {
    "setup_cost": (50, 1500, 50),
    "defect_cost": (0, 30, 0.5),
    "shift_rate": (0, 3, 0.05),
    "demand_ratio": (0.05, 0.9, 0.01),
    "defect_share": (0, 0.9, 0.01),
}
printed = {"run_time": float(chapter.report.cell("text-t1").printed)}
explorer(model, sliders, printed, span=(0.5, 10))

# %% [markdown]
# ## Use it, cite it

# %%
plant = UnreliableProduction(setup_cost=400, defect_share=(0.1, 0.15, 0.3))
plant.solve(method="extension")

# %% [markdown]
# The least and the most that the yearly cost can be, with runs of two years:

# %%
low, high = plant.cut_at(0, method="extension", run_time=2)
print(f"{low:.2f} to {high:.2f}")

# %% [markdown]
# From the command line: `optima solve unreliable-production setup_cost=400 defect_share=0.1,0.15,0.3 method=extension`.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### What the Proposition leaves open
#
# The paper searches for the optimum on the condition that cost is convex. It need not be: with a high defective share, cost
# can dip twice, and a local search can stop in the wrong dip. `solve()` compares them.
#
# The Proposition's condition is also not necessary for a *local* optimum. But once $\beta + \gamma > 1$, a machine that has
# shifted cannot keep up with demand. For long runs the model's stock turns negative and its cost falls without end.
# `solve()` refuses whenever $\beta + \gamma$ can reach 1.

# %% tags=["hide-input"]
left, right = panels = axes(1, 2, height=3)
two_dips = model.replace(
    demand_ratio=0.09, defect_share=0.9, defect_cost=0, shift_rate=2
)
runs, lowest = np.geomspace(0.35, 25, 300), two_dips.solve()
left.semilogx(runs, two_dips.profile(run_time=runs))
left.plot(lowest.run_time, lowest.cost, "o", color="black", label="optimum")
left.set(title=r"$\beta$ = 0.09, $\gamma$ = 0.9, $c$ = 0, $\lambda$ = 2")
runs = np.geomspace(0.5, 40, 300)
for setup_cost, ratio, dashes in ((600, 0.85, "-"), (50, 0.9, "--")):
    case = model.replace(setup_cost=setup_cost, demand_ratio=ratio)
    words = rf"$\beta$ = {ratio}, $K$ = {setup_cost}"
    right.semilogx(runs, case.profile(run_time=runs), dashes, label=words)
right.set(title=r"$\beta + \gamma \geq 1$", ylim=(0, 400))
for panel in panels:
    panel.set(xlabel="run time $t_1$ (years)", ylabel=r"cost (\$/year)")
    panel.xaxis.set_major_formatter("{x:g}")
    panel.legend(loc="upper center" if panel is left else "upper right")
figure(
    panels,
    "First, two dips, with the Proposition's condition met. Without it, cost may have no dip at all, or only a local one.",
    "One cost curve has two minima. Of two others, one falls throughout, and one dips and then falls again.",
)

# %% [markdown]
# ### Defective items at their mean rate
#
# The model spreads the defective items evenly over a run, though they come at its end, and their number is random. We can
# follow the real path of the stock instead. By the renewal-reward theorem, the cost a year is then a cycle's expected cost
# over its expected length. We average over evenly spaced quantiles of the time to the shift.

# %%
shifts = -np.log((np.arange(100_000) + 0.5) / 100_000) / model.shift_rate


def real_cost(time):
    made = model.demand / model.demand_ratio
    early = np.minimum(shifts, time)
    lost = model.defect_share * made * (time - early)
    at_shift, peak = (made - model.demand) * early, (made - model.demand) * time - lost
    area = (
        at_shift * early / 2
        + (at_shift + peak) * (time - early) / 2
        + peak**2 / (2 * model.demand)
    )
    spent = model.setup_cost + model.holding_cost * area + model.defect_cost * lost
    return spent.mean() / (time + peak / model.demand).mean()


truth, followed = minimize_scalar(real_cost, bounds=(1, 10)), real_cost(best.run_time)
assert followed / truth.fun < 1.001

# %% tags=["remove-input"]
say(f"""
That gives a run time of {truth.x:.4f} and a cost of {truth.fun:.3f}. So the crisp example understates its cost by
{1 - best.cost / followed:.1%}, but its run time costs only {followed / truth.fun - 1:.3%} more than the best.
The simplification is safe here, and we keep it.
""")

# %% [markdown]
# ### When every input varies

# %% tags=["remove-input"]
joint_sensitivity(model)
