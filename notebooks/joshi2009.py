# %% [markdown]
# # Transport with a ratio objective

# %% tags=["remove-input"]
from dataclasses import replace
from fractions import Fraction

import numpy as np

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
from optima.papers.joshi2009 import method
from optima.papers.joshi2009.cells import CONSTANTS, TABLES, in_table
from optima.papers.joshi2009.checks import NAMES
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
# ## Verdict

# %% tags=["remove-input"]
in_tables = [cell for cell in report.cells if cell.table != "text"]
gaps = method.contest("min", "gap")
assert all(report.check(f"claim-mean-start-{sense}").holds for sense in method.RIVALS)
say(f"""
**The paper offers quick rules for a first shipping plan, and on our random problems they do beat the classical ones, on average.**
We reproduce {sum(cell.verdict == "reproduced" for cell in in_tables)} of the {len(in_tables)} results in its tables, with both optimal plans.
In its text, {chapter.count("explained")} values need two constants that it does not state, and {chapter.count("unexplained")} stay unexplained:
the start that it credits to Vogel's method, and one example's counts of iterations. None of this changes an optimal plan.
""")

# %% tags=["remove-input"]
chapter.verdicts()

# %% tags=["remove-input"]
panels = axes(1, 2, height=3.4)
labels = {"min": ("Minimising", "Vogel"), "max": ("Maximising", "maximum profit")}
for panel, (sense, (title, rival)) in zip(panels, labels.items(), strict=True):
    found = method.contest(sense, "gap")
    for outcome, sign, colour, marker in (
        ("better", -1, "correct", "o"),
        ("worse", 1, "printed", "x"),
        ("equal", 0, "guide", "s"),
    ):
        chosen = np.sign(found.own - found.rival) == sign
        points = 100 * found.rival[chosen], 100 * found.own[chosen]
        panel.plot(
            *points,
            marker,
            ms=3,
            alpha=0.6,
            color=COLOURS[colour],
            label=f"{outcome}: {chosen.sum()}",
        )
    panel.axline((0, 0), (1, 1), color=COLOURS["guide"], linewidth=0.8)
    panel.set(
        title=title, xlabel=f"{rival}: gap (%)", ylabel="the paper's rule: gap (%)"
    )
    panel.set_ylim(top=1.45 * 100 * found.own.max())
    panel.legend(loc="upper right", markerscale=1.6, frameon=True)
figure(
    panels,
    f"How far each first plan's ratio is from the optimal one, as a share of it, on {method.INSTANCES} random problems. The classical rules are Vogel's and maximum profit. Below the line, the paper's rule does better.",
    "Two scatter plots. Most points lie below the diagonal, where the paper's method is better, but many lie above it.",
)

# %% [markdown]
# ## The problem
#
# This is the *linear fractional transportation problem*. Goods must go from sources to destinations. Each unit on a route adds to two
# totals, such as cost and revenue. A planner chooses the amount $x_{ij}$ on each route to make the ratio of the totals least, or greatest:
#
# $$
# Z = \frac{N}{D} = \frac{c_0 + \sum_{ij} c_{ij} x_{ij}}{d_0 + \sum_{ij} d_{ij} x_{ij}}
# $$
#
# Source $i$ ships its supply $a_i$, destination $j$ receives its demand $b_j$, and $D$ must be positive for every plan.
# The paper has no constants $c_0$ and $d_0$.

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
    "Every source has a route to every destination.",
    "Two sources, each joined by an arrow to each of two destinations.",
)

# %% tags=["remove-input"]
from optima.models import FractionalTransport

notation(FractionalTransport)

# %% [markdown]
# By hand, such a problem is solved in two stages. A quick rule gives an *initial feasible solution*, which we call the *start*. Then
# *pivots*, each of which opens one new route, improve it until it is optimal. The paper is about the first stage. It takes two classical
# rules and applies them to each route's ratio $c_{ij}/d_{ij}$.
#
# | Method | Looks at | Fills next |
# |---|---|---|
# | Vogel's approximation (VAM) | $c_{ij}$ | the best route of the row or column with the largest *penalty*, the gap between its two best routes |
# | Fraction cost penalty (FCPM) | $c_{ij}/d_{ij}$ | as Vogel's |
# | Maximum profit (MPM) | $c_{ij}$ | the best open route |
# | Fractional cost maximum profit (FCMPM) | $c_{ij}/d_{ij}$ | as maximum profit |
# | Row minimum, column minimum | $c_{ij}$ | the best route of the first open row, or column |
# | North-west corner | nothing | the top left open route |
#
# Each ships all that it can on the route, and closes any row or column that is used up. The paper does not say how to break ties.
# We take a row before a column, and then the lowest index. Nor does it say which matrix the classical rules look at.
# The numerator fits its maximum-profit start (<a href='#joshi2009-F3'>F3</a>), so we take that for all of them.
#
# ## Derivation
#
# ### When a plan is optimal
#
# A *basic* plan uses routes that form no loop. Opening another route closes one loop, round which goods can move without
# changing any supply or demand. Here sympy opens route $ij = 11$, and moves $\theta$ units round the smallest loop:

# %%
import sympy as sp

N, c_bar, d_bar = sp.symbols(r"N \bar{c}_{ij} \bar{d}_{ij}", real=True)
D, theta = sp.symbols("D theta", positive=True)
c, d = (sp.Matrix(2, 2, sp.symbols(f"{name}_1:3(1:3)")) for name in "cd")
loop = sp.Matrix([[1, -1], [-1, 1]])

reduced = {c_bar: c.vec().dot(loop.vec()), d_bar: d.vec().dot(loop.vec())}
moved = (N + theta * c_bar) / (D + theta * d_bar)
slope = sp.factor(moved.diff(theta))
maths(reduced, {r"Z(\theta)": moved, r"Z'(\theta)": slope})

# %% [markdown]
# Each total changes at a constant rate, the route's *reduced cost* $\bar c_{ij}$ or $\bar d_{ij}$. A longer loop only adds terms to them.
# The slope's denominator is a square, and its numerator, $\Delta_{ij}$, does not depend on $\theta$. So the ratio moves one way along the
# whole loop, and it pays to move either nothing or all that can be moved. When minimising, no move pays if every route has
# $\Delta_{ij} \ge 0$. That is the package's condition:

# %%
from optima.checking.identities import identical
from optima.models import FractionalTransport
from optima.models.fractional_transport import modi

assert identical(sp.numer(slope), modi.slope())
model = FractionalTransport()  # The paper's Example 1.
maths(*model.first_order_conditions())

# %% [markdown]
# No second-order condition is needed. Any other plan is fixed by the amounts $y_k \ge 0$ that it puts on the unused routes.
# Its ratio exceeds ours by a sum of the $\Delta_k y_k$, over a positive denominator. For two unused routes:

# %%
y, c_bars, d_bars = (
    sp.Matrix(sp.symbols(f"{name}_1:3")) for name in ("y", r"\bar{c}", r"\bar{d}")
)
other = (N + c_bars.dot(y)) / (D + d_bars.dot(y))
deltas = D * c_bars - N * d_bars
excess = deltas.dot(y) / (D * (D + d_bars.dot(y)))
assert identical(other - N / D, excess)
maths({"Z(y) - Z": excess})

# %% [markdown]
# So a plan that meets the condition is a global minimum. For a maximum the sign is reversed.
#
# ### The fractional MODI method
#
# The modified distribution (MODI) method opens the route whose $\Delta_{ij}$ is most negative, and repeats.
# Here are FCPM's allocations for Example 1, and the pivots that follow, in exact fractions:

# %%
model.modi(start="fcpm")

# %% [markdown]
# A *degenerate* plan uses too few routes to join all rows and columns. Empty routes then complete it, and a pivot may move nothing.
# After a run of such pivots the method changes to Bland's rule, which cannot cycle. As *iterations* we count only the pivots
# that move goods, since the number of others depends on which empty routes were chosen.
#
# ### Two more ways to the optimum
#
# A plan has a ratio below $z$ exactly when $N - zD < 0$. Dinkelbach's method minimises $N - zD$, which is an ordinary transport problem,
# sets $z$ to the ratio of the plan found, and repeats until nothing changes. On all but small problems `solve()` does this, with the network
# simplex of the POT library. Charnes and Cooper instead put $t = 1/D$ and $y = tx$, which gives one linear programme; SciPy's HiGHS solver
# takes it here.

# %%
from scipy.optimize import linprog

m, n = model.numerator.shape
constraints = np.block(
    [
        [np.kron(np.eye(m), np.ones(n)), -model.supply[:, None]],
        [np.kron(np.ones(m), np.eye(n)), -model.demand[:, None]],
        [model.denominator.ravel(), 0],  # t D = 1
    ]
)
right = np.append(np.zeros(m + n), 1)
ratios = {
    "MODI": model.solve("modi").ratio,
    "Dinkelbach": model.solve("dinkelbach").ratio,
    "Charnes-Cooper": linprog(
        np.append(model.numerator, 0), A_eq=constraints, b_eq=right
    ).fun,
}
{name: round(ratio, 10) for name, ratio in ratios.items()}

# %% [markdown]
# ## The rerun
#
# Here is Example 2, as the paper's Table 4 gives it, taken through the maximum-profit method. As stated, the objective has no constants.
# With two of them it is a *departure*, which can explain a value but cannot make it follow. Change a constant, or an entry on a route that the
# start uses (the 14 of the first row is one), or switch the departure off, and the verdicts change.

# %%
from optima.checking.accounts import rerun

stated = FractionalTransport(
    numerator=[[10, 14, 8, 12], [8, 12, 14, 8], [9, 6, 15, 9]],
    denominator=[[15, 12, 16, 8], [10, 6, 13, 12], [13, 15, 12, 10]],
    supply=[150, 250, 200],
    demand=[150, 250, 50, 150],
    sense="max",
    balance=True,  # So that any supply can be tried.
)
departed = stated.replace(numerator_constant=100, denominator_constant=120)
try_departure = True


def totals(case):
    start, cells = case.start("maximum-profit"), in_text(paper)
    return {
        cells["mpmN"]: start.numerator_total,
        cells["mpmD"]: start.denominator_total,
        cells["mpmZ"]: start.ratio,
    }


departures = {CONSTANTS: totals(departed)} if try_departure else {}
chapter.rerun(rerun(paper, totals(stated), departures=departures))

# %% [markdown]
# ## The published tables
#
# The paper derives no formula, so there are no printed equations to compare. Its Tables 1 and 4 hold the data of its two examples.
# Our copy has stray figures among the demands of Table 1 and the supplies of Table 4; we take the values that the other tables repeat.


# %% tags=["remove-input"]
def data(problem, caption):
    """A problem as a tableau, with c/d on each route."""
    columns = {"c/d": [*(f"A{i + 1}" for i in range(len(problem.supply))), "Demand"]}
    for j, demand in enumerate(problem.demand):
        entries = zip(problem.numerator, problem.denominator, strict=True)
        columns[f"B{j + 1}"] = [
            *(f"{top[j]}/{bottom[j]}" for top, bottom in entries),
            str(demand),
        ]
    return table(columns | {"Supply": [*problem.supply, sum(problem.supply)]}, caption)


join(
    data(EXAMPLE_1, "Table 1. The data of Example 1, to be minimised."),
    data(EXAMPLE_2, "Table 4. The data of Example 2, to be maximised."),
)

# %% [markdown]
# Where the paper prints an amount and a ratio in one cell, each has its own column below. The last lines of Table 2 are the column penalties
# of the first three steps. The numerator and the denominator of a printed fraction are checked one by one, which is stricter than checking
# their ratio.

# %% tags=["remove-input"]
join(*(chapter.table(label, fold=True) for label in TABLES), chapter.table("text"))

# %% [markdown]
# ### The claims in the text

# %% tags=["remove-input"]
say(f"""
The paper says that its methods do better. We read that as "on average", and test it on {method.INSTANCES} seeded problems of about its size,
with {method.LINES[0]} to {method.LINES[1]} sources and {method.LINES[0]} to {method.LINES[1]} destinations. Each $c_{{ij}}$ and $d_{{ij}}$ is a whole number drawn evenly
from {method.ENTRIES[0]} to {method.ENTRIES[1]}, and each supply from {method.SUPPLIES[0]} to {method.SUPPLIES[1]}; the demands split the total
at random. Every problem is both minimised and maximised, in exact arithmetic.
""")

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We run the whole check, with the constants inferred anew, on tables that are known to be wrong. The rival is the classical pair of
# rules, printed in place of the paper's own.

# %%
from optima.checking import controls

classical = {}
for label, name, rule in (("2", "fcpm", "vogel"), ("5", "fcmpm", "maximum-profit")):
    problem, _ = PLANS[name]
    start = plan(problem, rule)
    classical |= {
        cell: in_table(cell, problem, start) for cell in paper.table(label).cells
    }
    classical |= {
        in_text(paper)[name + part]: value
        for part, value in results(problem, rule).items()
    }

chapter.controls(
    controls.shifted(paper),
    controls.swapped(paper),
    controls.rival(paper, "the classical rules in place of the paper's", classical),
)

# %% [markdown]
# The cells are compared in exact arithmetic, so a wrong one can pass only by coincidence.
#
# The general claims rest on two choices of ours. One is the kind of random problem. As the denominators grow more alike, $c/d$ and $c$
# rank the routes more alike, and the paper's lead shrinks.

# %% tags=["hide-input"]
random, leads = np.random.default_rng(method.SEED), []
for least in (1, 5, 10, 18):
    problems = [method.random_problem(random, 4, 4, (least, 20)) for _ in range(200)]
    leads.append({"Denominators": f"{least} to 20"})
    for sense, rules in method.RIVALS.items():
        signed = [replace(problem, sign=method.SIGNS[sense]) for problem in problems]
        best = np.array([plan(problem).ratio for problem in signed], dtype=float)
        starts = np.array(
            [[plan(problem, rule).ratio for problem in signed] for rule in rules],
            dtype=float,
        )
        lead, margin = method.Contest(*abs(starts / best - 1)).lead
        leads[-1][labels[sense][0]] = f"{100 * lead:.1f} ± {100 * margin:.1f}"
table(
    leads,
    f"By how many points the paper's start is nearer to the optimum than the classical one: the mean of {len(problems)} problems "
    "of 4 by 4, with its 95% interval.",
)

# %% [markdown]
# The other is how work is counted. The paper's rules need one division for each route. They save pivots, before each of which the unused
# routes are *priced*: their $\Delta_{ij}$ is worked out. The saving depends on what that costs beside a division. We leave out the rest of a
# pivot's work, which would add to the saving.

# %% tags=["hide-input"]
savings = []
for cost in (2, method.TO_PRICE, 20):
    savings.append({"Operations to price a route": cost})
    for sense, rules in method.RIVALS.items():
        surveys = [method.survey(sense, rule) for rule in rules]
        work = [
            found["operations"] + (cost - method.TO_PRICE) * found["priced"]
            for found in surveys
        ]
        savings[-1][labels[sense][0]] = "{:.0f} ± {:.0f}".format(
            *method.Contest(*work).lead
        )
table(
    savings,
    f"The mean number of operations that the paper's rule saves. The check counts {method.TO_PRICE} for a route.",
)

# %% [markdown]
# ## Findings

# %% tags=["remove-input"]
own, vogel = (float(plan(EXAMPLE_1, rule).ratio) for rule in method.RIVALS["min"])
as_printed = float(in_text(paper)["vogelZ"].text)
chapter.finding(
    2,
    aside(
        f"The paper's own start has a ratio of {own:.2f}. Vogel's has {vogel:.2f} on our reading, and {as_printed} as printed. "
        "The optimum is not affected."
    ),
)

# %% tags=["remove-input"]
shifted = with_constants(paper)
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
)

# %% tags=["remove-input"]
chapter.finding(
    5,
    aside(
        "As Step 2 also reduces the supply and the demand, the usual rule is the natural reading. In Example 2 the goods "
        "that are left over can go by only one route, and that gives Table 5 too."
    ),
)

# %% tags=["remove-input"]
chapter.finding(1)

# %% tags=["remove-input"]
chapter.finding(
    4,
    aside("We have not seen the book whose pivoting rule the paper uses."),
)

# %% tags=["remove-input"]
chapter.finding(6)

# %% [markdown]
# ## Corrected results
#
# The tables stand. For the text, these are the values under the objective that the paper states. A dash marks a value that is still open,
# which we do not correct.

# %% tags=["remove-input"]
chapter.corrected("text", fold=True)

# %% tags=["remove-input"]
rules = (
    "fcpm",
    "vogel",
    "fcmpm",
    "maximum-profit",
    "row-minimum",
    "column-minimum",
    "north-west",
)
titles = {"fcpm": "FCPM", "fcmpm": "FCMPM"}
every_start = {rule: {"Method": titles.get(rule, rule.capitalize())} for rule in rules}
for number, problem in enumerate((EXAMPLE_1, EXAMPLE_2), 1):
    for rule in rules:
        start = method.any_start(problem, rule)
        every_start[rule][f"Example {number}"] = (
            f"{fraction(start)} ({iterations(modi.improve(problem, start))})"
        )
table(
    list(every_start.values()),
    "Every start on both examples as we read it, and in brackets the iterations that it leaves. A rule takes the least value first when "
    "minimising, and the greatest when maximising.",
)

# %% [markdown]
# ## Use it, cite it
#
# This is Example 2 with its constants, and with more supply than is needed.

# %%
from optima.models import FractionalTransport

FractionalTransport(
    numerator=[[10, 14, 8, 12], [8, 12, 14, 8], [9, 6, 15, 9]],
    denominator=[[15, 12, 16, 8], [10, 6, 13, 12], [13, 15, 12, 10]],
    supply=[150, 400, 200],
    demand=[150, 250, 50, 150],
    numerator_constant=100,
    denominator_constant=120,
    sense="max",
    balance=True,
).solve()

# %% [markdown]
# Without `balance`, unequal totals are refused. From the command line, `optima solve fractional-transport sense=max` maximises Example 1.

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### The search for Example 1's Vogel start
#
# Every starting rule fills one route after another, and so ends at a basic plan. This function follows every tie of such a rule.
# A rule that allows any route gives all the basic plans.

# %%
from functools import cache
from itertools import product


def every_plan(problem, choices):
    """`choices` gives the routes that may come next, from the open rows and columns."""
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


corners = every_plan(EXAMPLE_1, lambda rows, columns: list(product(rows, columns)))
totals_of = {corner: EXAMPLE_1.totals(dict(corner)) for corner in corners}
(printed_start,) = (corner for corner in corners if totals_of[corner] == (418, 43))

# %% tags=["remove-input"]
from optima.models.fractional_transport.exact import label

ax = axes(height=4.2)
cloud = np.array(sorted(totals_of.values()))
ax.plot(cloud[:, 1], cloud[:, 0], ".", color="#b0b0b0", label="basic plans")
for name, (top, bottom), marker, colour in (
    ("printed as Vogel's", totals_of[printed_start], "X", "printed"),
    (
        "Vogel's on $c$",
        [results(EXAMPLE_1, "vogel")[part] for part in "ND"],
        "s",
        "correct",
    ),
    ("FCPM", [results(EXAMPLE_1, "fcpm")[part] for part in "ND"], "D", "third"),
    ("optimum", [results(EXAMPLE_1)[part] for part in "ND"], "*", "fourth"),
):
    ax.plot(bottom, top, marker, ms=9, color=COLOURS[colour], label=name)
ax.set(xlabel="denominator $D$", ylabel="numerator $N$")
ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
figure(
    ax,
    f"The {len(corners)} basic plans of Example 1. The one with the printed totals ships "
    f"{', '.join(f'{amount} on {label(route)}' for route, amount in sorted(printed_start))}. It has a small denominator and a middling numerator.",
    "A cloud of plans. Vogel's start lies at the bottom, the printed start far above it on the left, and FCPM's start near the optimum on the right.",
)

# %% [markdown]
# Now for readings of the method. They take penalties from $c$, $d$, $c/d$ or $d/c$, at the low or the high end; fill the route that is
# best by any of those; look at rows, columns or both; and give equal entries a penalty of zero or skip to the next value. We add the
# row-minimum, column-minimum and least-cost rules on each matrix, in case the start was credited to the wrong one.

# %%
from optima.models.fractional_transport.starts import least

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

# %% tags=["remove-input"]
reaching = {key: plans for key, plans in readings.items() if printed_start in plans}
also = {key: plans for key, plans in simpler_rules.items() if printed_start in plans}
fills = {key[1] for key in reaching} | {key[0] for key in also}
fewest = min(map(len, [*reaching.values(), *also.values()]))
usual = {
    totals_of[corner] for corner in readings["least c", "least c", sides[0], False]
}
# As finding F2 says.
on_denominator = reaching["least d", "least d", sides[0], True]
assert fills == {"least d"} and fewest > 1
say(f"""
The usual reading, on the numerator, gives {" or ".join(f"{a}/{b}" for a, b in sorted(usual))} however its ties are broken. Of the
{len(readings)} readings, {len(reaching)} can reach the printed plan, and of the {len(simpler_rules)} simpler rules, {len(also) or "none"}. All that do
fill the route with the least $d$, and that matrix has many ties: each allows at least {fewest} plans. The most natural is Vogel's method on $d$
itself, with equal entries skipped, which allows {len(on_denominator)}. The start may thus come from the denominator, although a small
denominator makes the ratio worse. No reading singles it out, and we leave these cells unexplained.
One near miss may be luck: the row-minimum rule on the numerator gives {fraction(method.any_start(EXAMPLE_1, "row-minimum"))}.
""")

# %% [markdown]
# ### Could another pivoting rule give Example 1's counts?
#
# A pivot leads to a neighbouring plan: one whose routes, together with ours, hold exactly one loop. We follow every chain of improving
# pivots, whichever route each of them opens.

# %%
from optima.models.fractional_transport.starts import completed

ratio_of = {corner: Fraction(*totals_of[corner]) for corner in corners}
routes_of = {corner: frozenset(route for route, _ in corner) for corner in corners}


def are_neighbours(first, second):
    routes = routes_of[first] | routes_of[second]
    return len(routes) <= 8 and len(routes) - len(completed({}, routes)) == 1


@cache
def pivots_from(corner):
    better = [
        o
        for o in corners
        if are_neighbours(corner, o) and ratio_of[o] < ratio_of[corner]
    ]
    return {count + 1 for onward in better for count in pivots_from(onward)} or {0}


first = plan(EXAMPLE_1, "fcpm").plan
fcpm_start = frozenset(
    ((i, j), first[i][j]) for i, j in EXAMPLE_1.routes if first[i][j]
)
possible = {"fcpmI": pivots_from(fcpm_start), "vogelI": pivots_from(printed_start)}

# %% tags=["remove-input"]
table(
    [
        {
            "From": start,
            "Printed": in_text(paper)[name].text,
            "Possible counts": ", ".join(map(str, sorted(possible[name]))),
        }
        for name, start in (
            ("fcpmI", "FCPM's start"),
            ("vogelI", "the plan printed as Vogel's"),
        )
    ],
    "The numbers of pivots that some rule could take. A printed count that is among them could come from another rule than ours.",
)

# %% tags=["remove-input"]
assert int(in_text(paper)["fcpmI"].text) not in possible["fcpmI"]
from_printed = modi.improve(EXAMPLE_1, EXAMPLE_1.trace(dict(printed_start)))
say(f"""
No rule takes the printed number of such pivots from FCPM's start. The paper may count something more, such as the last *tableau*, the
table of a plan that is priced and found to be optimal. From the plan printed as Vogel's, our rule takes {len(from_printed.pivots)} pivots, of
which {iterations(from_printed)} move goods, and so prices {len(from_printed.pivots) + 1} tableaux. Two small numbers cannot settle it.
""")

# %% [markdown]
# ### A smallest counter-example
#
# With one source or one destination there is only one plan, so two of each is the least that can go wrong. We search all such problems with
# unit supplies and demands and entries from 1 to 3, in order of the sum of their entries. These are the first on which the paper's method
# loses, however ties are broken.

# %%
from optima.models.fractional_transport.exact import Problem
from optima.models.fractional_transport.starts import METHODS


def possible_ratios(problem, name):
    make_rule, make_costs = METHODS[name]
    rule = make_rule(make_costs(problem))
    plans = every_plan(problem, lambda *lines: rule(*lines)[0])
    return [problem.sign * Fraction(*problem.totals(dict(found))) for found in plans]


def counter_example(sense):
    for entries in sorted(product((1, 2, 3), repeat=8), key=sum):
        top, bottom = np.reshape(entries, (2, 2, 2)).tolist()
        problem = Problem(top, bottom, (1, 1), (1, 1), method.SIGNS[sense])
        own, rival = (possible_ratios(problem, name) for name in method.RIVALS[sense])
        if min(own) > max(rival):
            return problem
    raise LookupError("no counter-example is that small")


# %% tags=["remove-input"]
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
# One cause is that a ratio of sums is not a sum of ratios. A route with a large denominator weighs more in the objective, and
# $c_{ij}/d_{ij}$ forgets that weight.
#
# ### Ties in Example 2
#
# The maximum-profit method meets ties there, so the test of the constants in <a href='#joshi2009-F3'>F3</a> rests on how we break them.

# %% tags=["hide-input"]
by_ties = sorted(set(map(abs, possible_ratios(shifted, "maximum-profit"))))
say(f"""
With the constants, the method can start at a ratio of {" or ".join(f"{float(ratio):.6f}" for ratio in by_ties)}. Taking the lowest index gives
{float(plan(shifted, "maximum-profit").ratio):.6f}, and the paper prints {in_text(paper)["mpmZ"].text}.
""")

# %% [markdown]
# ### Larger problems, and a better start
#
# Dinkelbach's method shows what a route really costs: $c_{ij} - z\,d_{ij}$, where $z$ is the optimal ratio. That keeps the weight which
# $c_{ij}/d_{ij}$ loses. We do not know $z$ at the start, but FCPM's own result is a fair guess. The third method below runs Vogel's rule on
# those costs, and so takes two passes where the others take one.


# %%
def three_gaps(problem):
    z = plan(problem, "fcpm").ratio
    # Multiplying by z's denominator keeps the costs whole, and changes no choice.
    costs = z.denominator * np.array(problem.numerator) - z.numerator * np.array(
        problem.denominator
    )
    second = plan(replace(problem, numerator=costs.tolist()), "vogel")
    second = problem.trace({(i, j): second.plan[i][j] for i, j in second.basis})
    best = modi.improve(problem, second).ratio
    return [
        float(100 * (ratio / best - 1))
        for ratio in (plan(problem, "vogel").ratio, z, second.ratio)
    ]


random, sizes, each = np.random.default_rng(method.SEED), (4, 8, 16), 60
misses = np.array(
    [
        [three_gaps(method.random_problem(random, size, size)) for _ in range(each)]
        for size in sizes
    ]
)

# %% tags=["remove-input"]
ax = axes(height=3.3)
means, margins = misses.mean(axis=1), 1.96 * misses.std(axis=1, ddof=1) / np.sqrt(each)
looks = {
    "Vogel on $c$": ("guide", "s"),
    "FCPM": ("printed", "D"),
    "FCPM, then Vogel on $c - zd$": ("correct", "o"),
}
for k, (name, (colour, marker)) in enumerate(looks.items()):
    ax.errorbar(
        sizes,
        means[:, k],
        margins[:, k],
        marker=marker,
        capsize=3,
        color=COLOURS[colour],
        label=name,
    )
ax.set(
    xlabel="number of sources, and of destinations",
    ylabel="mean gap to the optimum (%)",
    xticks=sizes,
)
ax.set_ylim(0, 1.5 * means.max())
ax.legend(loc="upper left")
figure(
    ax,
    f"The mean gap of three starts, on {each} minimising problems of each size, with 95% intervals.",
    "At every size, Vogel's method on the numerator has the largest mean gap and the two-pass start the smallest.",
)
