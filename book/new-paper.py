# %% [markdown]
# # A new paper
#
# This is a referee's path from a manuscript's PDF to a report for its authors. You state the model once, in sympy. Optima then
# checks the algebra, judges the table, and says what each error costs. To read a PDF it needs [the `pdf` extra](running.md).
#
# ## The manuscript
#
# It is made up, and has one page. The folded cell writes it as `manuscript.pdf`, in a new temporary folder.

# %% tags=["hide-input"]
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure

from optima.display import say

text = [
    r"Stock meets a demand $D$ and decays at a rate $\theta$, so $dI/dt = -\theta I - D$.",
    r"It runs out at $T$, when the next lot arrives. The lot is",
    r"(1) $Q = D (e^{\theta T} - 1) / \theta$.",
    r"An order costs $A$, a decayed unit $c$, and holding a unit for a year $h$.",
    r"By a Taylor series, the yearly cost is",
    r"(2) $C = A / T + (h + c \theta) D T / 2$.",
    r"This is convex, so the optimal cycle solves",
    r"(3) $(h + \theta) D T^2 = 2 A$.",
    r"We take $D = 1200$, $c = 6$ and $h = 1.4$.",
]
caption = "Table 1. Optimal policies"
rows = [
    ["No.", "A", "θ", "T*", "Q*", "C*"],
    ["1", "180", "0.05", "0.4549", "552.14", "859.69"],
    ["2", "180", "0.10", "0.4472", "548.82", "939.14"],
    ["3", "180", "0.20", "0.4330", "542.76", "1091.18"],
    ["4", "180", "0.30", "0.4201", "537.26", "1235.06"],
    ["5", "120", "0.10", "0.3651", "446.22", "766.80"],
    ["6", "240", "0.10", "0.5164", "635.96", "1084.44"],
]

sheet = Figure(figsize=(8.3, 11.7))
for line, words in enumerate([*text, "", caption]):
    sheet.text(0.12, 0.9 - 0.025 * line, words)
for line, row in enumerate(rows):
    for column, cell in enumerate(row):
        sheet.text(0.16 + 0.11 * column, 0.62 - 0.02 * line, cell, ha="right")
temporary = TemporaryDirectory()
folder = Path(temporary.name)
sheet.savefig(folder / "manuscript.pdf")

lines = ["|".join(row) for row in [rows[0], ["--:"] * 6, *rows[1:]]]
say("\n\n".join([*text, f"**{caption}**", "\n".join(lines)]))

# %% [markdown]
# ## State the model
#
# Start from the manuscript's assumptions, and not from its results. `Stock` solves the differential equation. Give each input
# and output the manuscript's symbol, since that is how its table names them.

# %%
import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Statement, Stock

D, A, c, h, theta, T = sp.symbols("D A c h theta T", positive=True)
level, t, held, Q, C = sp.symbols("I t H Q C", real=True)


class Decay(Optimisation):
    demand = Number(1200, D, "units/year", "Demand", above=0)
    order_cost = Number(180, A, "$/order", "Cost of an order", above=0)
    unit_cost = Number(6, c, "$/unit", "Cost of a decayed unit", above=0)
    holding_cost = Number(1.4, h, "$/unit/year", "Cost of holding stock", above=0)
    decay_rate = Number(0.1, theta, "1/year", "Rate of decay", above=0)
    outputs = (
        Output("cycle", T, "years", "Time between orders"),
        Output("lot", Q, "units", "Lot size"),
        Output("cost", C, "$/year", "Yearly cost"),
    )

    @classmethod
    def state(cls):
        stock = Stock(-theta * level - D, level, t, at=T)
        formulas = {
            Q: stock.lot,
            held: stock.held(0, T),  # Unit-years of stock in one cycle.
            C: (A + h * held + c * theta * held) / T,
        }
        return Statement(
            minimise=C, decisions=[Decision(T)], regimes=[Regime(formulas)]
        )


# %% [markdown]
# That is enough to solve it. `proved` says that [the proof](proof.md) has ruled out a better policy in a wide box.

# %%
Decay().solve()

# %% [markdown]
# ## Check the algebra
#
# Type each equation as it is printed. Each check says whether it `holds` and whether that is `proved`, and gives its `evidence`.

# %%
lot_check = Decay().check_formula(Q, D * (sp.exp(theta * T) - 1) / theta)
cost_check = Decay().check_formula(C, A / T + (h + c * theta) * D * T / 2)
print("(1)", lot_check.holds, lot_check.evidence)
print("(2)", cost_check.holds, cost_check.evidence)

# %% [markdown]
# The lot is right. The cost is not exact, but the authors said so: it is an approximation. State it as a *variant*, the same
# model with one formula replaced. Their later steps start from it, so it is fair to check them against it.

# %%
Taylor = Decay.variant("Taylor", {C: A / T + (h + c * theta) * D * T / 2})

# %%
convexity = Taylor().check_convexity()
condition = Taylor().check_condition(T, sp.Eq((h + theta) * D * T**2, 2 * A))
print("convex", convexity.holds, convexity.evidence)
print("(3)", condition.holds, condition.evidence)

# %% [markdown]
# The cost is convex, but (3) is not its first-order condition. Ours shows why: the manuscript has lost the factor $c$.

# %%
from optima.display import maths

maths(*Taylor.first_order_conditions())

# %% tags=["remove-cell"]
assert Decay().solve().proved and lot_check.proved and convexity.proved
assert not cost_check.holds and not condition.holds
assert Taylor().check_condition(T, sp.Eq((h + c * theta) * D * T**2, 2 * A)).proved

# %% [markdown]
# ## Audit the table
#
# [The audit](audit.py) finds the table in the PDF. It asks of each row whether its policy is feasible, whether the other values
# follow from that policy, and whether the policy is optimal.

# %%
from optima import audit

report = audit(Decay, folder / "manuscript.pdf", variants=[Taylor])
report

# %% tags=["remove-input"]
follows = {column.name: column.follows for column in report.columns}
assert not report.faults and len(report.cells) == 18
assert (follows["lot"], follows["cost"]) == ("the printed policy", "the variant Taylor")
assert all(policy.feasible and not policy.optimal for policy in report.policies)
for policy, row in zip(report.policies, rows[1:], strict=True):
    solves_3 = (2 * float(row[1]) / (1200 * (1.4 + float(row[2])))) ** 0.5
    assert policy.values == {"cycle": round(solves_3, 4)}
losses = [policy.loss_share for policy in report.policies]
say(f"""
    The lots follow from the printed cycles, but the costs follow only from the approximation. The cycles solve the wrong
    condition, so none is optimal: they cost from {min(losses):.1%} to {max(losses):.1%} more than the best.
""")

# %% [markdown]
# Open "How the table was read" before you quote a verdict. If values are left with no cause, `diagnose=True` looks for a wrong
# input. If the table holds a decision fixed and does not say so, name it, as in `at={"shipments": 2}`.
#
# ## Send the report
#
# `report.page()` is the same report as one HTML file. It needs no other file, and its readers need no Optima.

# %%
page = folder / "report.html"
page.write_text(report.page(), encoding="utf-8")

# %% [markdown]
# The temporary folder goes when Python ends, so copy it. This stops if you already have one called `review`.
#
# ```python
# import shutil
#
# shutil.copytree(folder, "review")
# ```
#
# Or save the two cells that define `Decay` and `Taylor` as `decay.py`, and use [the command](commands.py#audit).
# The report then has that file's hash, so that the authors can tell which statement was used. A file named in this way is run
# as Python, so name only one that you trust.
#
# ```bash
# optima audit decay.py:Decay review/manuscript.pdf \
#   --variant decay.py:Taylor --output review/report.html
# ```
#
# A cause is one way to get the printed numbers, and may not be what the authors did. Put it to them as a question, with the
# counterexample to (3), which the report does not hold.
#
# ## What a statement can hold
#
# | Part | May be |
# |---|---|
# | `Decision` | continuous or `whole`, several of each, in any order. It is at least zero unless `lower` says otherwise, and its bounds may use other decisions. |
# | formulas | arithmetic, powers, `exp`, `log`, `sin`, `cos`, `tanh`, `Abs`, `Min`, `Max`, `Piecewise`, `erf`, `normal_loss`, `gamma` of inputs, and `Integral`, nested once. Give a `Sum` in closed form. |
# | `constraints` | inequalities and `Eq`, joined by `And` and `Or` |
# | `Regime` | one set of formulas, and any condition `when` it holds |
# | `Requirement` | a condition that ties inputs together, with the error to give when it fails |
#
# The [gallery](gallery.py) has an example of most, [the search](solving.md) says what a `window` does for speed, and the
# [API reference](api.md#stating-a-model) has the details. To put a paper into this book, see [Adding a chapter](add-a-chapter.md).
