# %% [markdown]
# # Transport with a ratio objective

# %% tags=["remove-input"]
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

from optima import InputError
from optima.checking.report import FOLLOWS
from optima.display import (
    COLOURS,
    Chapter,
    axes,
    diagram,
    figure,
    maths,
    notation,
    say,
    table,
)
from optima.display.markup import aside, join
from optima.models.fractional_transport.exact import Problem, label
from optima.papers.joshi2009 import method
from optima.papers.joshi2009.cells import CONSTANTS, OPEN, TABLES, in_table
from optima.papers.joshi2009.checks import NAMES, TABLE_3_DENOMINATOR
from optima.papers.joshi2009.published import (
    EXAMPLE_1,
    EXAMPLE_2,
    PLANS,
    fraction,
    in_text,
    iterations,
    plan,
    printed_fraction,
    results,
    with_constants,
)

chapter = Chapter("joshi2009")
paper, report = chapter.paper, chapter.report
chapter.opening()

# %% [markdown]
# ## In brief

# %% tags=["remove-input"]
in_tables = [cell for cell in report.cells if cell.table != "text"]
assert all(cell.verdict == "reproduced" for cell in in_tables)
assert all(report.check(f"claim-mean-start-{sense}").holds for sense in method.RIVALS)
assert not any(report.check(f"claim-start-{sense}").holds for sense in method.RIVALS)
assert all(report.check(f"claim-example-{number}").holds for number in (1, 2))
assert chapter.summary.worst_loss == 0
gaps = {sense: method.contest(sense, "gap") for sense in method.RIVALS}
say(f"""
A planner ships goods from sources to destinations, and wants the best ratio of two totals, such as cost to revenue. The usual
method builds a first plan by a quick rule, and then improves it step by step. The paper proposes two quick rules, for minimising and for maximising, that judge each
route by its own ratio. It argues from two examples that they beat the classical rules.

**The paper's conclusion holds.** We reproduce all {len(in_tables)} results in its tables, and both of its optimal plans are right. On
{method.INSTANCES} random problems its rules start nearer to the optimum than the classical ones on average, though they lose on {gaps["min"].worse} when minimising and {gaps["max"].worse} when maximising.

**It has one slip.** The second example's totals come out only if we add two constants that the paper does not state. They move its ratios by up to
{chapter.summary.worst_error:.1%}, and leave the best plan as it is.

In the first example we could not reproduce the classical plan or the counts of steps. The paper omits that working, so the difference may be ours.
Its rule wins either way.
""")

# %% [markdown]
# ## The problem
#
# Source $i$ has a supply $a_i$ of one good, and destination $j$ has a demand $b_j$. Total supply equals total demand. A planner
# chooses the amount $x_{ij}$ to send on each route, so that every supply is shipped and every demand is met.

# %% tags=["remove-input"]
sources = {"From A1\nsupply $a_1$": (0, 1), "From A2\nsupply $a_2$": (0, 0)}
ends = {"To B1\ndemand $b_1$": (1, 1), "To B2\ndemand $b_2$": (1, 0)}
arrows = [
    (source, end, f"$x_{{{i}{j}}}$ units" if i == j else "")
    for i, source in enumerate(sources, 1)
    for j, end in enumerate(ends, 1)
]
figure(
    diagram(sources | ends, arrows),
    "Every source has a route to every destination. The route from A1 to B2 is called A1B2.",
    "Two sources, each joined by an arrow to each of two destinations.",
)

# %% [markdown]
# Each unit on a route adds $c_{ij}$ to one total, $N$, and $d_{ij}$ to another, $D$, which must be positive for every plan.
# Think of $c_{ij}$ as a cost and $d_{ij}$ as a revenue. The planner then wants the least value of their ratio, or the greatest if $c_{ij}$ is a profit and $d_{ij}$ a cost:
#
# $$
# Z = \frac{N}{D} = \frac{\sum_{ij} c_{ij} x_{ij}}{\sum_{ij} d_{ij} x_{ij}}
# $$
#
# This is the *linear fractional transportation problem*. Its data fit in a table with a row for each source and a column for each
# destination. Here is the paper's first example.


# %% tags=["remove-input"]
def data(problem, caption, fold=False):
    """A problem as a table, with c/d on each route."""
    columns = {"c/d": [*(f"A{i + 1}" for i in range(len(problem.supply))), "Demand"]}
    for j, demand in enumerate(problem.demand):
        entries = zip(problem.numerator, problem.denominator, strict=True)
        columns[f"B{j + 1}"] = [
            *(f"{top[j]}/{bottom[j]}" for top, bottom in entries),
            str(demand),
        ]
    supply = [*problem.supply, sum(problem.supply)]
    return table(columns | {"Supply": supply}, caption, fold=fold)


data(
    EXAMPLE_1,
    "The paper's Table 1: Example 1, to be minimised. Each route shows $c_{ij}/d_{ij}$.",
)

# %% [markdown]
# The paper is about the first plan, or *start*, which textbooks call the initial feasible solution. A starting rule picks a route,
# ships as much as it can there, closes any row or column that is used up, and repeats. Two classical rules pick the route by its cost or profit alone.
# The paper does not say whether that means $c_{ij}$ or $d_{ij}$, and we take $c_{ij}$.
#
# - **Vogel's approximation method**, for minimising, gives each row and column a *penalty*: the gap between its two cheapest open routes.
#   It fills the cheapest route of the row or column with the largest penalty, since missing that route would cost most.
# - **The maximum-profit method**, for maximising, fills the open route with the greatest value.
#
# The paper's idea is to run the same two rules on the ratios $c_{ij}/d_{ij}$. It calls the first the *fraction cost penalty method* (FCPM), and the
# second the *fractional cost maximum profit method* (FCMPM). This is what FCPM does with Example 1:

# %%
from optima.models import FractionalTransport

example = FractionalTransport()  # The default data are the paper's Example 1.
start = example.start("fcpm")
start

# %% tags=["remove-input"]
first_step = start.allocations[0]
row, column = first_step.route
lowest, second, *_ = sorted(
    example.numerator[:, column] / example.denominator[:, column]
)
penalties = [*first_step.row_penalties.values(), *first_step.column_penalties.values()]
assert max(penalties) == second - lowest
assert first_step.amount == example.supply[row]
say(f"""
Take the first step. The two lowest ratios in column B{column + 1} are {lowest:g} and {second:g}, so its penalty is {second - lowest:g}, the largest of any row or column.
Its cheapest route is {label(first_step.route)}, which gets all {first_step.amount} units of A{row + 1}. That closes the row, and we work out the penalties again.
""")

# %% [markdown]
# ## Derivation
#
# The paper derives no formula, and refers to a textbook for the steps that improve a start. We derive them, because the number of those steps is
# what it claims to save.
#
# ### When a plan is optimal
#
# A *loop* is a closed path through the table that moves along rows and columns in turn, such as A1B4, A1B2, A3B2, A3B4.
# The routes that a start uses form no loop, and are called its *basis*. (If they are too few to link all the sources and destinations, we add empty ones.)
#
# Opening one more route makes exactly one loop: in the start above, A1B4 makes the loop just given. If we add $\theta$ units
# on the new route, and then subtract and add $\theta$ in turn round the loop, every supply and demand is still met. Each total changes at a constant
# rate, called the new route's *reduced cost*: $\bar c_{ij}$ for $N$, and $\bar d_{ij}$ for $D$. What happens to the ratio?

# %%
import sympy as sp

N, c_bar, d_bar = sp.symbols(r"N \bar{c}_{ij} \bar{d}_{ij}", real=True)
D, theta = sp.symbols("D theta", positive=True)

moved = (N + theta * c_bar) / (D + theta * d_bar)
slope = sp.factor(moved.diff(theta))
delta = sp.numer(slope)
maths({r"Z(\theta)": moved, r"Z'(\theta)": slope, r"\Delta_{ij}": delta})

# %% [markdown]
# The slope's denominator is a square, and its numerator, $\Delta_{ij}$, does not depend on $\theta$. So the ratio keeps rising, or keeps
# falling, as $\theta$ grows, and it pays to move either nothing or all that can be moved. When minimising, no move pays if $\Delta_{ij} \ge 0$ on every unused route.
# That is the first-order condition. For a maximum the sign is reversed.
#
# The condition is also sufficient. Any other plan is fixed by the amounts $y_k \ge 0$ that it puts on our unused routes, numbered $k = 1, 2, \dots$
# With two such routes, its ratio exceeds ours by:

# %%
y, c_bars, d_bars, deltas = (
    sp.Matrix(sp.symbols(f"{name}_1:3"))
    for name in ("y", r"\bar{c}", r"\bar{d}", "Delta")
)
other_ratio = (N + c_bars.dot(y)) / (D + d_bars.dot(y))
excess = deltas.dot(y) / (D * (D + d_bars.dot(y)))

meanings = dict(zip(deltas, D * c_bars - N * d_bars, strict=True))
assert sp.simplify(other_ratio - N / D - excess.subs(meanings)) == 0
maths({"Z(y) - Z": excess})

# %% [markdown]
# The denominator is the product of the two plans' totals $D$, so it is positive. More routes only add more terms. If no $\Delta_k$ is negative, no other plan has a lower ratio.
#
# ### The potentials
#
# Tracing a loop for every unused route is slow. The modified distribution (MODI) method instead gives each source a *potential* $u_i$, and each
# destination a potential $v_j$, such that $u_i + v_j = c_{ij}$ on every route of the basis. Round a loop these cancel in pairs, which leaves
#
# $$
# \bar c_{ij} = c_{ij} - u_i - v_j.
# $$
#
# There is one more potential than there are equations, so we set $u_1 = 0$. A ratio needs two sets of potentials, one for $c$ and one for $d$.
# Here sympy finds both for FCPM's start.

# %%
u, v = sp.symbols("u_1:5"), sp.symbols("v_1:5")


def potentials(costs, basis):
    equations = [u[i] + v[j] - costs[i][j] for i, j in basis]
    return sp.solve([u[0], *equations], u + v)


c, d = EXAMPLE_1.numerator, EXAMPLE_1.denominator  # Table 1, in whole numbers.
for_c, for_d = potentials(c, start.basis), potentials(d, start.basis)

# %% tags=["remove-input"]
table(
    [
        {"For": name} | {f"${symbol}$": int(found[symbol]) for symbol in u + v}
        for name, found in (("$c$", for_c), ("$d$", for_d))
    ],
    "The potentials of FCPM's start. Read $u_i + v_j$ as what one unit from $i$ to $j$ adds to a total if it must use the routes of the basis.",
)

# %% [markdown]
# The potentials give both reduced costs of every route, and so its $\Delta_{ij}$. This is called *pricing* the routes.


# %%
def price(current):
    for_c, for_d = potentials(c, current.basis), potentials(d, current.basis)
    totals = {N: current.numerator_total, D: current.denominator_total}

    def of_route(i, j):
        reduced = {
            c_bar: (c[i][j] - u[i] - v[j]).subs(for_c),
            d_bar: (d[i][j] - u[i] - v[j]).subs(for_d),
        }
        return delta.subs(totals | reduced)

    return sp.Matrix(4, 4, of_route)


maths({r"\Delta": price(start)})

# %% tags=["remove-input"]
from optima.models.fractional_transport import modi
from optima.solving.identities import identical

assert identical(delta, modi.slope())
prices, optimum = price(start), example.modi("fcpm")
(pivot,) = optimum.pivots
assert min(prices) == prices[pivot.entering] == pivot.delta < 0
assert all(prices[route] == 0 for route in start.basis)
assert label(pivot.entering) == "A1B4"
assert {"A1B2", "A3B2", "A3B4"} <= set(map(label, start.basis))
assert optimum.ratio == Fraction(printed_fraction(paper, "optimum1"))
say(f"""
The rows are the sources and the columns are the destinations, and the routes of the basis have zeros. A negative entry marks a route that would lower the ratio. We open
the most negative, {label(pivot.entering)}.
After {pivot.amount} units have gone round its loop, {label(pivot.leaving)} is empty and leaves the basis. Such a step is a *pivot*, and we count each pivot that
moves goods as one *iteration*. This one lowers the ratio from {fraction(start)} to {fraction(optimum)}, which is the paper's optimum.
""")

# %% [markdown]
# ## The rerun
#
# Here is Example 2, to be maximised. Its printed totals are a little higher than its data give. So we build its maximum-profit start twice: with the
# objective as the paper states it, and with a constant added to each total. We took the constants from the printed optimum, which is a different plan.

# %%
from optima.checking.accounts import rerun

stated = FractionalTransport(
    numerator=[[10, 14, 8, 12], [8, 12, 14, 8], [9, 6, 15, 9]],
    denominator=[[15, 12, 16, 8], [10, 6, 13, 12], [13, 15, 12, 10]],
    supply=[150, 250, 200],
    demand=[150, 250, 50, 150],
    sense="max",
)
amended = stated.replace(numerator_constant=100, denominator_constant=120)


def totals(case):
    first, printed = case.start("maximum-profit"), in_text(paper)
    return {
        printed["mpmN"]: first.numerator_total,
        printed["mpmD"]: first.denominator_total,
        printed["mpmZ"]: first.ratio,
    }


chapter.rerun(rerun(paper, totals(stated), departures={CONSTANTS: totals(amended)}))

# %% [markdown]
# The printed numbers match only when the constants are added. The paper does not state them, so we mark these
# numbers as explained and not as reproduced.
#
# ## The published tables
#
# Tables 2 and 5 hold the paper's starts, and Tables 3 and 6 its optimal plans. Where it prints an amount and a ratio together, each has its own
# column here. The last three lines of Table 2 are the column penalties of the first three steps.

# %% tags=["remove-input"]
say(f"""
The counts below cover the {len(in_tables)} results in the tables and {len(report.cells) - len(in_tables)} in the running text. Among them all, {len(report.cells) - chapter.summary.numbers} repeat
another result, and the front page leaves those out.
""")

# %% tags=["remove-input"]
chapter.key()

# %% tags=["remove-input"]
join(
    chapter.table("2"),
    chapter.table("3", fold=True),
    data(EXAMPLE_2, "Table 4. The data of Example 2, to be maximised.", fold=True),
    chapter.table("5", fold=True),
    chapter.table("6", fold=True),
    chapter.table("text", fold=True),
)

# %% [markdown]
# Every number that does not follow is in the running text, where the paper compares its rules with the classical ones. Here is that comparison in short.


# %% tags=["remove-input"]
def with_value(ratio):
    return f"{ratio} = {float(Fraction(ratio)):.2f}"


table(
    [
        {
            "Start": meaning,
            "Printed ratio": with_value(printed_fraction(paper, name)),
            "Our ratio": with_value(fraction(plan(*PLANS[name]))),
            "Printed iterations": in_text(paper)[name + "I"].text,
            "Our iterations": results(*PLANS[name])["I"],
        }
        for name, meaning in (
            ("fcpm", "Example 1, FCPM"),
            ("vogel", "Example 1, Vogel"),
            ("fcmpm", "Example 2, FCMPM"),
            ("mpm", "Example 2, maximum profit"),
        )
    ],
    "Each start's ratio, and the iterations from it to the optimum. Lower ratios are better in Example 1, and higher ones in Example 2. The paper's rule wins both examples, on its figures and on ours.",
)

# %% [markdown]
# ## What is wrong
#
# We found no major fault, and one minor one.
#
# ### Example 2 has two constants that are not stated
#
# Anyone who adds up the optimal plan of Example 2 will miss both printed totals. The classical start is a different plan, yet it misses its totals
# by the same two amounts. So the differences are unlikely to be slips of addition. They behave like fixed terms of the objective.
# The paper takes this example from a textbook, which we have not seen, and the constants may come from there.

# %% tags=["remove-input"]
shifted = with_constants(paper)
assert [found.id for found in report.findings if not found.note] == ["joshi2009-F3"]
assert fraction(plan(shifted, "maximum-profit")) == printed_fraction(paper, "mpm")
chapter.finding(
    3,
    table(
        [
            {
                "Plan": meaning,
                "Printed": printed_fraction(paper, name),
                "As stated": fraction(plan(*PLANS[name])),
                "With the constants": fraction(plan(shifted, PLANS[name][1])),
            }
            for name, meaning in (
                ("optimum2", "optimum"),
                ("mpm", "maximum-profit start"),
            )
        ],
        "The first line gave us the constants, and the second tests them.",
    ),
    fold=False,
)

# %% [markdown]
# ### Notes that do not count against the paper
#
# The numbers that we leave unexplained are among these notes. The paper shows neither its Vogel start nor what it counts as an iteration,
# so we may have read it differently from its authors.

# %% tags=["remove-input"]
chapter.other_findings(3)

# %% [markdown]
# ## Corrected results
#
# The paper's tables need no correction. In its text, only the totals and ratios of Example 2 change, if we keep to the objective that it states.
# The printed values are right for the problem with the constants. In the table below, a dash marks a value that we could not reproduce and do not correct.

# %% tags=["remove-input"]
chapter.corrected("text", fold=True)

# %% [markdown]
# ### Do the rules win in general?

# %% tags=["remove-input"]
steps = {sense: method.contest(sense, "iterations") for sense in method.RIVALS}
assert all(found.lead[0] > found.lead[1] for found in (*gaps.values(), *steps.values()))
say(f"""
Two examples cannot settle that, so we drew {method.INSTANCES} random problems of about the same size. A start's *gap* is how far its ratio is from the
optimal one, in per cent. When minimising, the paper's rule has a mean gap of {gaps["min"].own.mean():.1%}, against {gaps["min"].rival.mean():.1%} for Vogel's, and saves
{steps["min"].lead[0]:.1f} iterations on average. When maximising, its mean gap is {gaps["max"].own.mean():.1%} against {gaps["max"].rival.mean():.1%}, and it saves {steps["max"].lead[0]:.1f}.

The classical rules, as we run them, ignore $d_{{ij}}$. So the lead depends on our choice of problems: it fades when all the $d_{{ij}}$ are nearly equal, since $c_{{ij}}/d_{{ij}}$ then ranks the routes as $c_{{ij}}$ does.
""")

# %% tags=["remove-input"]
panels = axes(1, 2, height=3.4)
labels = {"min": ("Minimising", "Vogel"), "max": ("Maximising", "maximum profit")}
for panel, (sense, (title, rival)) in zip(panels, labels.items(), strict=True):
    found = gaps[sense]
    for outcome, sign, colour, marker in (
        ("better", -1, "correct", "o"),
        ("worse", 1, "printed", "x"),
        ("equal", 0, "guide", "s"),
    ):
        chosen = np.sign(found.own - found.rival) == sign
        points = 100 * found.rival[chosen], 100 * found.own[chosen]
        look = {"color": COLOURS[colour], "label": f"{outcome}: {chosen.sum()}"}
        panel.plot(*points, marker, ms=3, alpha=0.6, **look)
    panel.axline((0, 0), (1, 1), color=COLOURS["guide"], linewidth=0.8)
    panel.set(
        title=title, xlabel=f"{rival}: gap (%)", ylabel="the paper's rule: gap (%)"
    )
    panel.set_ylim(top=1.45 * 100 * found.own.max())
    panel.legend(loc="upper right", markerscale=1.6, frameon=True)
figure(
    panels,
    "Each point is one random problem. Below the line, the paper's rule gives the better start.",
    "Two scatter plots. Most points lie below the diagonal, where the paper's method is better, but many lie above it.",
)

# %% [markdown]
# ### A better start, in two passes
#
# One reason why the paper's rule can lose is that a ratio of sums is not a sum of ratios. A route with a large $d_{ij}$ weighs more in the
# objective, and $c_{ij}/d_{ij}$ forgets that weight.
#
# A plan has a ratio below some number $z$ exactly when $N - zD < 0$. Each unit on a route adds $c_{ij} - z\,d_{ij}$ to $N - zD$.
# If $z$ is the optimal ratio, the plan that is cheapest at those costs is the optimal plan.
# We do not know that ratio at the start, but FCPM's result is a fair guess. This suggests a second pass, which is our addition: run Vogel's method
# on those costs.


# %%
def two_pass(problem):
    z = plan(problem, "fcpm").ratio  # plan() builds the start that is named.
    costs = np.array(problem.numerator) - z * np.array(problem.denominator)
    second = plan(replace(problem, numerator=costs.tolist()), "vogel")
    return problem.trace({(i, j): second.plan[i][j] for i, j in second.basis})


# %% tags=["remove-input"]
def three_gaps(problem):
    firsts = plan(problem, "vogel"), plan(problem, "fcpm"), two_pass(problem)
    best = modi.improve(problem, firsts[-1]).ratio
    return [float(100 * (first.ratio / best - 1)) for first in firsts]


random, sizes, each = np.random.default_rng(method.SEED), (4, 8, 16), 60
misses = np.array(
    [
        [three_gaps(method.random_problem(random, size, size)) for _ in range(each)]
        for size in sizes
    ]
)
ax = axes(height=3.3)
means, margins = misses.mean(axis=1), 1.96 * misses.std(axis=1, ddof=1) / np.sqrt(each)
looks = {
    "Vogel on $c$": ("guide", "s"),
    "the paper's FCPM": ("printed", "D"),
    "two passes": ("correct", "o"),
}
for k, (name, (colour, marker)) in enumerate(looks.items()):
    look = {"marker": marker, "color": COLOURS[colour], "label": name}
    ax.errorbar(sizes, means[:, k], margins[:, k], capsize=3, **look)
ax.set(
    xlabel="number of sources, and of destinations",
    ylabel="mean gap to the optimum (%)",
    xticks=sizes,
)
ax.set_ylim(0, 1.5 * means.max())
ax.legend(loc="upper left")
figure(
    ax,
    f"The mean gap of three starts, on {each} new random minimising problems of each size, with 95% intervals.",
    "At every size, Vogel's method on the numerator has the largest mean gap and the two-pass start the smallest.",
)

# %% tags=["remove-input"]
assert (np.diff(means, axis=1) < 0).all()
gains = [method.Contest(found[:, 2], found[:, 1]).lead for found in misses]
assert [gain > margin for gain, margin in gains] == [False, True, True]
say(f"""
On problems of the paper's size, the second pass gains too little to tell from chance. On larger ones it clearly helps: with {sizes[-1]} sources the mean gap falls from
{means[-1, 1]:.1f}% to {means[-1, 2]:.1f}%, for the price of building two starts. If each pass solves its ordinary transport problem exactly, and we repeat until $z$ stops
falling, we have *Dinkelbach's method*, which ends at the optimum.
""")

# %% [markdown]
# ### Your own inputs
#
# The results in this section follow the cell below, which starts as Example 1. The checks of the paper keep the paper's inputs.

# %% tags=["parameters"]
yours = FractionalTransport(
    numerator=[  # c, a row per source
        [5, 8, 7, 6],
        [6, 10, 5, 5],
        [7, 15, 3, 16],
        [15, 21, 8, 18],
    ],
    denominator=[  # d, likewise
        [2, 1, 3, 2],
        [1, 4, 2, 3],
        [2, 1, 1, 2],
        [3, 1, 1, 1],
    ],
    supply=[5, 3, 15, 12],  # rows
    demand=[5, 14, 10, 6],  # columns
    sense="min",  # or "max"
    numerator_constant=0,  # in N
    denominator_constant=0,  # in D
    balance=False,  # unequal totals?
)

# %%
your_optimum = yours.solve()
your_optimum


# %% tags=["remove-input"]
def shaded_plan(amounts):
    panel = axes(height=2.9)
    # Sources and destinations are numbered from 1.
    edges = (np.arange(size + 1) + 0.5 for size in amounts.shape[::-1])
    shading = panel.pcolormesh(*edges, amounts, cmap="Blues")
    panel.figure.colorbar(shading, label="amount (units)")
    panel.locator_params(integer=True, min_n_ticks=1)
    panel.set(xlabel="destination", ylabel="source")
    panel.invert_yaxis()
    panel.grid(False)
    return figure(panel, "Your optimal plan.", "Each route, shaded by its amount.")


def beside_the_starts(case, solved):
    panel, rows, remarks = axes(height=2.9), [], []
    sides = ("the paper's", "D--", "printed"), ("classical", "s:", "guide")
    for rule, side in zip(method.RIVALS[case.sense], sides, strict=True):
        try:
            first, last = case.start(rule), case.modi(rule)
        except InputError as error:
            remarks.append(f"We have no start by {NAMES[rule]}: {error}. ")
            continue
        whose, marker, colour = side
        name = f"{NAMES[rule].removeprefix('the ')} ({whose})"
        path = [first.ratio, *(step.ratio for step in last.pivots if step.amount)]
        panel.plot(np.array(path, float), marker, color=COLOURS[colour], label=name)
        gap = float(abs(first.ratio / last.ratio - 1)) if last.ratio else None
        rows.append(
            {
                "Start": name,
                "Ratio": float(first.ratio),
                "Gap": gap,
                "Iterations": iterations(last),
            }
        )
    if not rows:
        return join(aside(*remarks), shaded_plan(solved.plan))
    if solved.unused_supply or solved.unmet_demand:
        remarks.append(
            "Your totals differ, so we add a dummy row or column, whose routes count as zero in both rules."
        )
    panel.axhline(solved.ratio, label="optimum", zorder=1)
    panel.locator_params(integer=True, min_n_ticks=1, axis="x")
    panel.set(xlabel="iterations", ylabel="ratio $Z$")
    panel.legend()
    return join(
        table(
            rows,
            "The starts at your inputs, with the gap to the optimum and the iterations that close it.",
            {"Gap": ".1%"},
        ),
        aside(*remarks) if remarks else "",
        figure(
            panel,
            "The ratio after each iteration.",
            "From each start, the ratio moves step by step to a level line at the optimum.",
        ),
    )


beside_the_starts(yours, your_optimum)

# %% [markdown]
# ## What to take away
#
# - A plan with a ratio objective is tested much as an ordinary one is. It needs two sets of potentials, and it is a minimum if
#   $D\,\bar c_{ij} - N\,\bar d_{ij} \ge 0$ on every route.
# - The paper is right that a starting rule should look at both totals. On our random problems its rules start better and save iterations on average.
# - A route's own ratio ignores how much the route weighs in the totals. The cost $c_{ij} - z\,d_{ij}$ keeps that weight, and gives a better start on our larger problems.
# - If you use Example 2 to test a program, add its two constants, or you will get the printed plan without the printed ratio.
#
# ## Exercises
#
# ### 1. Prove the optimum
#
# Use `price` to show that the plan which `example.modi("fcpm")` returns is optimal for Example 1. Could another plan have the same ratio?
#
# #### Solution

# %%
final = example.modi("fcpm")
prices = price(final)
unused = [route for route in EXAMPLE_1.routes if route not in final.basis]
assert all(prices[route] > 0 for route in unused)
maths({r"\Delta": prices})

# %% [markdown]
# No entry is negative, so the plan is optimal. Every unused route has a strictly positive entry, so any plan that uses one has a higher ratio.
# The optimum is therefore unique.
#
# ### 2. Make the paper's rule lose
#
# Two sources each have one unit, and two destinations each need one. The routes from A1 have $c/d$ equal to 1/1 and 4/2, and those from A2 have 6/3 and
# 18/8. Which plan does FCPM choose, and is it the better of the two?
#
# #### Solution

# %%
tiny = FractionalTransport(
    numerator=[[1, 4], [6, 18]],
    denominator=[[1, 2], [3, 8]],
    supply=[1, 1],
    demand=[1, 1],
)
chosen, best = tiny.start("fcpm"), tiny.modi("fcpm")
assert chosen.plan == ((1, 0), (0, 1)) and chosen.ratio > best.ratio
say(f"FCPM starts at {fraction(chosen)}, and the other plan has {fraction(best)}.")

# %% [markdown]
# FCPM takes A1B1 for its low ratio, which forces the other unit onto A2B2. That route has the worst ratio and much the largest denominator, so it
# outweighs the bargain.
#
# ### 3. Give the routes a capacity
#
# The model assumes that a route can carry any amount. Suppose instead that no route of Example 1 can carry more than a fixed number of units. Find the best
# ratio for capacities from 4 to 12, by Dinkelbach's method with SciPy's `linprog`. How can you check the answer?
#
# #### Solution

# %%
from scipy.optimize import linprog

routes = EXAMPLE_1.routes  # One variable for each route, row by row.
leaving = [[int(i == source) for i, _ in routes] for source in range(4)]
arriving = [[int(j == end) for _, j in routes] for end in range(4)]
balances, amounts = leaving + arriving, [*example.supply, *example.demand]
cost, revenue = example.numerator.ravel(), example.denominator.ravel()


def dinkelbach(capacity):
    z, best = 0.0, np.inf
    while True:
        limits = {"A_eq": balances, "b_eq": amounts, "bounds": (0, capacity)}
        x = linprog(cost - z * revenue, **limits).x
        z = (cost @ x) / (revenue @ x)
        if z > best - 1e-12:
            return z, x
        best = z


capped = {capacity: dinkelbach(capacity) for capacity in (4, 5, 6, 8, 10, 11, 12)}
table(
    [
        {"Capacity": capacity, "Best ratio": z, "Routes used": (x > 1e-9).sum()}
        for capacity, (z, x) in capped.items()
    ],
    "Example 1 with a capacity on every route.",
    {"Best ratio": ".3f"},
)

# %%
free = example.solve()
busiest = int(free.plan.max())
tight, spread = capped[4]
assert np.isclose(capped[busiest][0], free.ratio)
assert tight > free.ratio and (spread > 1e-9).sum() > (free.plan > 0).sum()
say(f"""
The busiest route of the paper's optimum carries {busiest} units. So a capacity of {busiest}
must give the paper's ratio of {free.ratio}, and it does. A capacity of 4 spreads the
goods over more routes, and raises the ratio by {tight / free.ratio - 1:.0%}.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices


# %% tags=["remove-input"]
def every_plan(problem, choices):
    """All the plans that a starting rule can give. `choices` gives the routes that may come next."""
    choices = cache(choices)

    def less(amounts, line, amount):
        return (*amounts[:line], amounts[line] - amount, *amounts[line + 1 :])

    @cache
    def finish(supply, demand):
        rows, columns = (
            tuple(k for k, left in enumerate(side) if left) for side in (supply, demand)
        )
        if not rows:
            return {frozenset()}
        plans = set()
        for i, j in set(choices(rows, columns)):
            amount = min(supply[i], demand[j])
            rest = finish(less(supply, i, amount), less(demand, j, amount))
            plans |= {others | {((i, j), amount)} for others in rest}
        return plans

    return finish(tuple(problem.supply), tuple(problem.demand))


# %% tags=["remove-input"]
from optima.models.fractional_transport.starts import METHODS, completed, least


def possible_ratios(problem, name):
    """A start's ratio under every way of breaking ties, signed so that less is better."""
    make_rule, make_costs = METHODS[name]
    rule = make_rule(make_costs(problem))
    plans = every_plan(problem, lambda *lines: rule(*lines)[0])
    return [problem.sign * Fraction(*problem.totals(dict(found))) for found in plans]


corners = every_plan(EXAMPLE_1, lambda rows, columns: list(product(rows, columns)))
totals_of = {corner: EXAMPLE_1.totals(dict(corner)) for corner in corners}
vogel_totals = tuple(int(in_text(paper)[f"vogel{part}"].text) for part in "ND")
(printed_start,) = (corner for corner in corners if totals_of[corner] == vogel_totals)

top, bottom = np.array(EXAMPLE_1.numerator), np.array(EXAMPLE_1.denominator)
unit = np.lcm.reduce(np.append(top, bottom))  # Whole numbers keep ties exact.
plain = {
    "c": top,
    "d": bottom,
    "c/d": unit * top // bottom,
    "d/c": unit * bottom // top,
}
matrices = {f"least {name}": values.tolist() for name, values in plain.items()}
matrices |= {f"greatest {name}": (-values).tolist() for name, values in plain.items()}


def open_lines(rows, columns, sides):
    lines = [[(i, j) for j in columns] for i in rows if "rows" in sides]
    return lines + [[(i, j) for i in rows] for j in columns if "columns" in sides]


def vogel(penalised, filled, sides, skips_equals):
    def penalty(line):
        values = [matrices[penalised][i][j] for i, j in line]
        lowest, *others = sorted(set(values) if skips_equals else values)
        return others[0] - lowest if others else 0 if len(line) > 1 else -1

    def choices(rows, columns):
        lines = open_lines(rows, columns, sides)
        largest = max(map(penalty, lines))
        return [
            route
            for line in lines
            if penalty(line) == largest
            for route in least(matrices[filled], line)
        ]

    return choices


def simpler(filled, side):
    def choices(rows, columns):
        lines = open_lines(rows, columns, side) or [list(product(rows, columns))]
        return least(matrices[filled], lines[0])

    return choices


sides = ("rows and columns", "rows", "columns")
readings = {
    key: every_plan(EXAMPLE_1, vogel(*key))
    for key in product(matrices, matrices, sides, (False, True))
}
simpler_rules = {
    key: every_plan(EXAMPLE_1, simpler(*key))
    for key in product(matrices, ("rows", "columns", "whole table"))
}
on_denominator = readings["least d", "least d", sides[0], True]
assert printed_start in on_denominator

# %% tags=["remove-input"]
ratio_of = {corner: Fraction(*totals_of[corner]) for corner in corners}
routes_of = {corner: frozenset(route for route, _ in corner) for corner in corners}


def are_neighbours(first, second):
    both = routes_of[first] | routes_of[second]
    return len(both) <= 8 and len(both) - len(completed({}, both)) == 1


@cache
def pivots_from(corner):
    better = [
        other
        for other in corners
        if are_neighbours(corner, other) and ratio_of[other] < ratio_of[corner]
    ]
    return {count + 1 for onward in better for count in pivots_from(onward)} or {0}


fcpm_start = frozenset(((i, j), start.plan[i][j]) for i, j in start.basis)
possible = {"fcpmI": pivots_from(fcpm_start), "vogelI": pivots_from(printed_start)}

# %% tags=["remove-input"]
random, leads = np.random.default_rng(method.SEED), []
for lowest in (1, 5, 10, 18):
    problems = [method.random_problem(random, 4, 4, (lowest, 20)) for _ in range(200)]
    leads.append({"Denominators": f"{lowest} to 20"})
    for sense, rules in method.RIVALS.items():
        signed = [replace(problem, sign=method.SIGNS[sense]) for problem in problems]
        best = np.array([plan(problem).ratio for problem in signed], dtype=float)
        starts = np.array(
            [[plan(problem, rule).ratio for problem in signed] for rule in rules],
            dtype=float,
        )
        lead, margin = method.Contest(*abs(starts / best - 1)).lead
        leads[-1][labels[sense][0]] = f"{100 * lead:.1f} ± {100 * margin:.1f}"

savings = []
for operations in (2, method.TO_PRICE, 20):
    savings.append({"Operations to price a route": operations})
    for sense, rules in method.RIVALS.items():
        surveys = [method.survey(sense, rule) for rule in rules]
        work = [
            found["operations"] + (operations - method.TO_PRICE) * found["priced"]
            for found in surveys
        ]
        lead, margin = method.Contest(*work).lead
        savings[-1][labels[sense][0]] = f"{lead:.0f} ± {margin:.0f}"


# %% tags=["remove-input"]
def listed(values):
    return ", ".join(map(str, values))


def both_senses(row):
    return (
        f"{row['Minimising']} when minimising, and {row['Maximising']} when maximising"
    )


def following(cells):
    return f"{sum(cell.verdict in FOLLOWS for cell in cells)} of {len(cells)}"


summary, printed = chapter.summary, in_text(paper)
names = ("fcpm", "vogel", "fcmpm", "mpm")
runs = [modi.improve(PLANS[name][0], plan(*PLANS[name])) for name in names]
counts = [iterations(run) for run in runs]
printed_counts = [int(printed[f"{name}I"].text) for name in names]
fits = [int((np.array(counts) + extra == printed_counts).sum()) for extra in (0, 1)]
by_d = plan(replace(EXAMPLE_1, numerator=EXAMPLE_1.denominator), "vogel")
by_d = EXAMPLE_1.trace({(i, j): by_d.plan[i][j] for i, j in by_d.basis})
by_ties = sorted(set(map(abs, possible_ratios(shifted, "maximum-profit"))))
distinct = [cell for cell in report.cells if not cell.repeats]
explained = sum(cell.verdict == "explained" for cell in distinct)
main = [report.cell(id) for id in paper.headline]
main_explained = sum(cell.verdict == "explained" for cell in main)
main_open = sum(cell.column in OPEN for cell in main)
own = [cell for cell in main if not cell.column.startswith(("vogel", "mpm"))]
whole = [c for c in distinct if not (c.table == "text" and c.column[-1] in "ND")]
vogel_ratio = report.cell("text-vogelZ")
misread = np.array(EXAMPLE_1.denominator)
misread[2, 3] = TABLE_3_DENOMINATOR
misread = replace(EXAMPLE_1, denominator=misread.tolist())
against_others = [
    method.Contest(*(method.survey("min", rule)[measure] for rule in ("vogel", other)))
    for other in ("row-minimum", "column-minimum", "north-west")
    for measure in ("gap", "iterations")
]
assert all(report.check(f"claim-vogel-{x}").holds for x in ("start", "iterations"))
assert report.check("claim-mean-iterations-min").holds
assert plan(EXAMPLE_1, "fcpm").ratio < min(map(ratio_of.get, on_denominator))

chapter.choices(
    (
        "The classical rules look at the numerator.",
        "The paper does not say, and we chose this on seeing that it fits the maximum-profit start of Example 2. "
        f"Vogel's start is then {fraction(plan(EXAMPLE_1, 'vogel'))}, where the paper prints {printed_fraction(paper, 'vogel')}.",
        "Vogel's method looks at the denominator.",
        f"It gives {fraction(by_d)}. If penalties skip equal entries and ties may fall any way, it can give {len(on_denominator)} plans, "
        "of which the printed start is one. FCPM beats them all.",
    ),
    (
        "Ties go to a row before a column, and then to the lowest index.",
        f"With the constants, the maximum-profit start is {float(plan(shifted, 'maximum-profit').ratio):.6f}, and the paper prints {printed['mpmZ'].text}.",
        "Ties may fall any way.",
        f"That start can be {' or '.join(f'{float(ratio):.6f}' for ratio in by_ties)}, so our test of the constants rests on the rule for ties.",
    ),
    (
        "An iteration is a pivot.",
        f"The four starts leave {listed(counts)} iterations, and the paper prints {listed(printed_counts)}. So {fits[0]} of its counts fit.",
        "The final plan counts too.",
        f"We tried this after seeing the misses. It gives {listed(count + 1 for count in counts)}, so {fits[1]} fit.",
    ),
    (
        "A pivot that moves nothing is not counted.",
        f"The number of those depends on which empty routes complete a basis, which is not printed. The counts are {listed(counts)}.",
        "Every pivot is counted.",
        f"With the empty routes that each rule likes best, the counts are {listed(len(run.pivots) for run in runs)}.",
    ),
    (
        "The route with the worst Δ enters.",
        f"FCPM's start in Example 1 takes {counts[0]} pivot.",
        "Any improving route may enter.",
        f"The possible counts are: {listed(sorted(possible['fcpmI']))}.",
    ),
    (
        "The two constants change the stated objective.",
        f"We found them from the printed optimum. They explain {explained} numbers, and {following(distinct)} numbers follow.",
        "They are inputs that the paper left out.",
        f"Then {summary.follow + explained} of {summary.numbers} follow. The omission is a minor fault either way.",
    ),
    (
        "A value that we cannot reproduce gets no correction.",
        f"The largest error in a main result is {summary.worst_error:.1%}.",
        "Our Vogel start is taken to be the right one.",
        f"The printed {vogel_ratio.printed} is then {float(vogel_ratio.printed) / vogel_ratio.computed - 1:.0%} too high, and the paper's lead is smaller than it says.",
    ),
    (
        "The main results are both optima, and each start's ratio and iterations.",
        f"Of these, {following(main)} follow. Another {main_explained} need the constants, and {main_open} are our failures to reproduce Example 1's comparison.",
        "The classical starts are left out.",
        f"Then {following(own)} follow. The paper's label is the same, as it has no major fault.",
    ),
    (
        "A fraction's numerator and denominator are checked as well as its value.",
        f"Then {following(distinct)} numbers follow.",
        "Only its value is checked.",
        f"Then {following(whole)} follow.",
    ),
    (
        "Only the plans printed as optimal are judged as decisions.",
        f"They lose {summary.worst_loss:.0%}.",
        "A start is judged as a decision too.",
        f"FCPM's is {float(start.ratio / optimum.ratio - 1):.1%} above the optimum, but the paper does not stop there.",
    ),
    (
        "“Better” means better on average.",
        f"The mean gap falls by {100 * gaps['min'].lead[0]:.1f} points when minimising, and by {100 * gaps['max'].lead[0]:.1f} when maximising.",
        "It means never worse.",
        f"That fails on {gaps['min'].worse} and {gaps['max'].worse} of the {method.INSTANCES} problems.",
    ),
    (
        "The random denominators vary as widely as the numerators.",
        f"On problems of 4 by 4, the lead in points is {both_senses(leads[0])}.",
        f"They run only from {leads[-1]['Denominators']}.",
        f"The lead is {both_senses(leads[-1])}.",
    ),
    (
        f"Pricing a route takes {method.TO_PRICE} operations, and a division takes one.",
        f"The operations saved are {both_senses(savings[1])}.",
        f"Pricing takes {savings[0]['Operations to price a route']}.",
        f"They are {both_senses(savings[0])}.",
    ),
    (
        "Vogel's method “usually” beats a simpler rule if it wins more often than it loses.",
        f"That holds in all {len(against_others)} comparisons, by a sign test at 95%.",
        "It must win on more than half of all problems.",
        f"That holds in {sum(2 * found.better > method.INSTANCES for found in against_others)} of them.",
    ),
    (
        "The rule for maximising closes only a row or column that is used up.",
        f"Then {following([cell for cell in in_tables if cell.table == '5'])} values of Table 5 follow.",
        "It closes both, as worded.",
        f"Then {report.check('claim-step-2').evidence}.",
    ),
    (
        "Where our copy garbles the data, we take what the other tables give.",
        f"This concerns the demands of Table 1, the supplies of Table 4 and one denominator of Table 3. The optimum of Example 1 is {fraction(optimum)}, as printed.",
        "That denominator is taken from Table 3.",
        f"The optimum is {fraction(plan(misread))}.",
    ),
)

# %% [markdown]
# ### The measurements

# %% tags=["remove-input"]
chapter.measurements()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with the constants inferred anew, on tables that are known to be wrong. The values are compared in exact arithmetic,
# so a wrong one can pass only by coincidence.

# %% tags=["remove-input"]
from optima.checking import controls

classical = {}
for number, rule in (("2", "vogel"), ("5", "maximum-profit")):
    name = TABLES[number]
    problem, _ = PLANS[name]
    first = plan(problem, rule)
    classical |= {
        cell: in_table(cell, problem, first) for cell in paper.table(number).cells
    }
    classical |= {
        printed[name + part]: value for part, value in results(problem, rule).items()
    }

chapter.controls(
    controls.shifted(paper),
    controls.swapped(paper),
    controls.rival(paper, "the classical rules in place of the paper's", classical),
)

# %% [markdown]
# ### The claims in the text

# %% tags=["remove-input"]
say(f"""
The {method.INSTANCES} random problems are seeded, and have {method.LINES[0]} to {method.LINES[1]} sources and {method.LINES[0]} to {method.LINES[1]} destinations. Each $c_{{ij}}$ and $d_{{ij}}$ is a whole number drawn evenly
from {method.ENTRIES[0]} to {method.ENTRIES[1]}, and each supply from {method.SUPPLIES[0]} to {method.SUPPLIES[1]}. The demands split the total
at random. Every problem is both minimised and maximised, in exact arithmetic.

The paper also mentions three simpler rules. The row-minimum rule fills the best route of the first open row, and the column-minimum rule does
the same by columns. The north-west corner rule fills the top left open route, whatever it costs.
""")

# %% tags=["remove-input"]
join(chapter.claims(), chapter.unchecked())

# %% [markdown]
# As the denominators grow more alike, $c/d$ and $c$ rank the routes more alike, and the paper's lead shrinks.

# %% tags=["remove-input"]
for title, _ in labels.values():
    assert float(leads[-1][title].split()[0]) < float(leads[0][title].split()[0])
table(
    leads,
    f"By how many points the paper's start is nearer to the optimum than the classical one: the mean of {len(problems)} problems "
    "of 4 by 4, with its 95% interval.",
)

# %% [markdown]
# The paper's rules need one division for each route. They save pivots, before each of which the unused routes are priced, so the saving depends on what
# pricing costs beside a division. We leave out the rest of a pivot's work, which would add to the saving.

# %% tags=["remove-input"]
table(
    savings,
    f"The mean number of operations that the paper's rule saves, with its 95% interval. Our check counts {method.TO_PRICE} for a route.",
)

# %% tags=["remove-input"]
rules = (*NAMES, "row-minimum", "column-minimum", "north-west")
titles = {"fcpm": "FCPM", "fcmpm": "FCMPM"}
every_start = {rule: {"Method": titles.get(rule, rule.capitalize())} for rule in rules}
for number, problem in enumerate((EXAMPLE_1, EXAMPLE_2), 1):
    for rule in rules:
        first = method.any_start(problem, rule)
        every_start[rule][f"Example {number}"] = (
            f"{fraction(first)} ({iterations(modi.improve(problem, first))})"
        )
table(
    list(every_start.values()),
    "Every start on both examples, without constants, and in brackets the iterations that it leaves. A rule takes the least value first when "
    "minimising, and the greatest when maximising.",
)

# %% [markdown]
# ### Three ways to the optimum
#
# A *degenerate* plan uses too few routes to join all the rows and columns. Empty routes then complete its basis, and a pivot may move nothing.
# After a run of such pivots our MODI method changes to Bland's rule, which cannot cycle. On all but small problems `solve()` uses Dinkelbach's method
# instead, with the network simplex of the POT library.
#
# Charnes and Cooper give a third way. With $t = 1/D$ and $y = tx$, the problem becomes one linear programme: minimise $\sum c_{ij} y_{ij}$ subject to
# $\sum d_{ij} y_{ij} = 1$, with every supply, demand and capacity multiplied by $t$. It also gives a second check of the exercise on capacities.


# %%
def charnes_cooper(capacity):
    """The variables are y for each route, and then t."""
    scaled = np.column_stack([balances, np.negative(amounts)])
    below_capacity = np.column_stack([np.eye(len(routes)), [-capacity] * len(routes)])
    return linprog(
        [*cost, 0],
        A_ub=below_capacity,
        b_ub=np.zeros(len(routes)),
        A_eq=[*scaled, [*revenue, 0]],
        b_eq=[0] * len(amounts) + [1],
    ).fun


assert all(np.isclose(charnes_cooper(limit), z) for limit, (z, _) in capped.items())
ratios = {
    "MODI": example.solve("modi").ratio,
    "Dinkelbach": example.solve("dinkelbach").ratio,
    "Charnes-Cooper": charnes_cooper(capacity=example.supply.sum()),
}
assert np.allclose(list(ratios.values()), float(optimum.ratio))
{name: round(ratio, 10) for name, ratio in ratios.items()}

# %% [markdown]
# ### The search for Example 1's Vogel start
#
# Every starting rule fills one route after another, and so ends at a *basic* plan, whose routes form no loop. We listed all the basic plans of Example 1.
# The code of this and the next study is in the downloaded notebook.

# %% tags=["remove-input"]
ax = axes(height=4.2)
cloud = np.array(sorted(totals_of.values()))
ax.plot(cloud[:, 1], cloud[:, 0], ".", color="#b0b0b0", label="basic plans")
ours = plan(EXAMPLE_1, "vogel")
for name, found, marker, colour in (
    ("printed as Vogel's", EXAMPLE_1.trace(dict(printed_start)), "X", "printed"),
    ("Vogel's on $c$", ours, "s", "correct"),
    ("FCPM", start, "D", "third"),
    ("optimum", optimum, "*", "fourth"),
):
    point = found.denominator_total, found.numerator_total
    ax.plot(*point, marker, ms=9, color=COLOURS[colour], label=name)
ax.set(xlabel="denominator $D$", ylabel="numerator $N$")
ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
figure(
    ax,
    f"The {len(corners)} basic plans of Example 1. The one with the printed totals ships "
    f"{', '.join(f'{amount} on {label(route)}' for route, amount in sorted(printed_start))}. It has a small denominator and a middling numerator.",
    "A cloud of plans. Vogel's start lies at the bottom, the printed start far above it on the left, and FCPM's start near the optimum on the right.",
)

# %% [markdown]
# We then tried variants of Vogel's method, following every tie. They take penalties from $c$, $d$, $c/d$ or $d/c$, at the low or the high end. They fill
# the route that is best by any of those, look at rows, columns or both, and give equal entries a penalty of zero or skip to the next value. We added the
# row-minimum, column-minimum and least-cost rules on each matrix, in case the start was credited to the wrong rule.

# %% tags=["remove-input"]
reaching = {key: plans for key, plans in readings.items() if printed_start in plans}
also = {key: plans for key, plans in simpler_rules.items() if printed_start in plans}
fills = {key[1] for key in reaching} | {key[0] for key in also}
fewest = min(map(len, [*reaching.values(), *also.values()]))
usual = {
    totals_of[corner] for corner in readings["least c", "least c", sides[0], False]
}
assert fills == {"least d"} and fewest > 1
say(f"""
The usual method, on the numerator, gives {" or ".join(f"{a}/{b}" for a, b in sorted(usual))} however its ties are broken. Of the
{len(readings)} variants, {len(reaching)} can reach the printed plan, and of the {len(simpler_rules)} simpler rules, {len(also) or "none"} can. All that do
fill the route with the least $d$, and that matrix has many ties: each allows at least {fewest} plans. The most natural is Vogel's method on $d$
itself, with equal entries skipped, which allows {len(on_denominator)}. The start may thus come from the denominator, although a small
denominator makes the ratio worse. No variant singles it out, and we leave these numbers unexplained.
One near miss may be luck: the row-minimum rule on the numerator gives {fraction(method.any_start(EXAMPLE_1, "row-minimum"))}.
""")

# %% [markdown]
# ### Could another pivoting rule give Example 1's counts?
#
# A pivot leads to a neighbouring plan: one whose routes, together with ours, hold exactly one loop. We followed every chain of improving
# pivots, whichever route each of them opens.

# %% tags=["remove-input"]
table(
    [
        {
            "From": origin,
            "Printed": printed[name].text,
            "Possible counts": listed(sorted(possible[name])),
        }
        for name, origin in (
            ("fcpmI", "FCPM's start"),
            ("vogelI", "the plan with the printed Vogel totals"),
        )
    ],
    "The numbers of pivots that some rule could take. A printed count that is among them could come from another rule than ours.",
)

# %% tags=["remove-input"]
assert int(printed["fcpmI"].text) not in possible["fcpmI"]
from_printed = modi.improve(EXAMPLE_1, EXAMPLE_1.trace(dict(printed_start)))
say(f"""
No rule takes the printed number of such pivots from FCPM's start. The paper may count something more, such as the last *tableau*, the
table of a plan that is priced and found to be optimal. From the plan that has the printed Vogel totals, our rule takes {len(from_printed.pivots)} pivots, of
which {iterations(from_printed)} move goods, and so prices {len(from_printed.pivots) + 1} tableaux. Two small numbers cannot settle it.
""")

# %% [markdown]
# ### The smallest problems on which a classical rule wins
#
# With one source or one destination there is only one plan, so two of each is the least that can go wrong. We search all such problems with
# unit supplies and demands and entries from 1 to 3, in order of the sum of their entries. These are the first on which the paper's rule
# loses, however ties are broken.


# %% tags=["remove-input"]
def counter_example(sense):
    for entries in sorted(product((1, 2, 3), repeat=8), key=sum):
        top, bottom = np.reshape(entries, (2, 2, 2)).tolist()
        problem = Problem(top, bottom, (1, 1), (1, 1), method.SIGNS[sense])
        own, rival = (possible_ratios(problem, name) for name in method.RIVALS[sense])
        if min(own) > max(rival):
            return problem
    raise LookupError("no counter-example is that small")


shown = []
for sense, (title, _) in labels.items():
    problem = counter_example(sense)
    outcomes = (
        f"{NAMES[rule]} starts at {fraction(plan(problem, rule))}"
        for rule in method.RIVALS[sense]
    )
    shown.append(data(problem, f"{title}: {', and '.join(outcomes)}."))
join(shown)

# %% [markdown]
# ### The model in code
#
# `FractionalTransport` also takes a constant in each total. Unequal totals of supply and demand are refused, unless `balance` is set.
# From the command line, `optima solve fractional-transport sense=max` maximises Example 1.

# %% tags=["remove-input"]
notation(FractionalTransport)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()
