# %% [markdown]
# # A new paper
#
# This is a referee's path through a manuscript: from its differential equations to a report on its sensitivity table. A model
# that is stated in sympy gets its conditions, solver, proof and audit with no more code, and no change to the package.
#
# The manuscript is made up. Its stock $I(t)$ meets a demand $D$ and decays at a rate $\theta$, until it runs out: $I(t_1) = 0$. The
# next lot arrives at $T$. Until then there is *partial backlogging*: the longer the wait, the fewer customers accept it.
#
# $$
# \frac{dI}{dt} = \begin{cases} -\theta I - D & t \le t_1 \\ -D / (1 + \delta (T - t)) & t \ge t_1 \end{cases}
# $$
#
# ## State the model
#
# `Stock` solves each equation. Give each input the manuscript's symbol, since that is how its table will name it.

# %%
import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Statement, Stock

D, A, c, h, s, L, theta, delta = sp.symbols("D A c h s L theta delta", nonnegative=True)
level, t, t1, T, Q, C = sp.symbols("I t t_1 T Q C", real=True)
holding, decay, waiting, lost = sp.symbols("holding decay waiting lost", real=True)


class Backlog(Optimisation):
    demand = Number(1200, D, "units/year", "Demand", above=0)
    order_cost = Number(180, A, "$/order", "Fixed cost of an order", above=0)
    unit_cost = Number(6, c, "$/unit", "Cost of a unit", at_least=0)
    holding_cost = Number(1.4, h, "$/unit/year", "Cost of holding stock", above=0)
    waiting_cost = Number(4, s, "$/unit/year", "Cost of a backorder", at_least=0)
    lost_sale_cost = Number(3, L, "$/unit", "Cost of a lost sale", at_least=0)
    deterioration = Number(0.12, theta, "1/year", "Rate of decay", at_least=0)
    impatience = Number(1.5, delta, "1/year", "Impatience of customers", at_least=0)
    outputs = (
        Output("stockout_time", t1, "years", "Time at which stock runs out"),
        Output("cycle", T, "years", "Time between orders"),
        Output("lot", Q, "units", "Lot size"),
        Output("cost", C, "$/year", "Cost"),
    )

    @classmethod
    def state(cls):
        stock = Stock(-theta * level - D, level, t, at=t1)
        backlog = Stock(-D / (1 + delta * (T - t)), level, t, at=t1)
        formulas = {
            Q: stock.lot - backlog.at(T),
            holding: h * stock.held(0, t1),
            decay: c * theta * stock.held(0, t1),
            waiting: -s * backlog.held(t1, T),
            lost: L * (D * (T - t1) + backlog.at(T)),
            C: (A + holding + decay + waiting + lost) / T,
        }
        return Statement(
            minimise=C,
            decisions=[Decision(t1, upper=T), Decision(T)],
            regimes=[Regime(formulas)],
        )


# %% [markdown]
# ## Derive, solve and prove
#
# Lay the first-order conditions beside the manuscript's; this is the one for $t_1$. In it $E_1(a, t)$ stands for
# $(e^{at} - 1)/a$, which is [computed so](solving.md) that a rate of zero works too.

# %%
from optima.display import maths

maths(Backlog.first_order_conditions()[0])

# %%
Backlog().solve()

# %% [markdown]
# `proved` says that [the proof](proof.md) has ruled out a better policy in a wide box, and `prove()` gives its certificate. With `claim=`, it tests the manuscript's policy instead.

# %%
Backlog().prove()

# %% [markdown]
# ## Audit its table
#
# Here is the manuscript's sensitivity table, as LaTeX. We planted a slip in it: the text gives $\theta = 0.12$, and the table
# was worked with 0.21.

# %%
rows = []
for name, symbol in [
    ("order_cost", "A"),
    ("holding_cost", "h"),
    ("impatience", r"\delta"),
]:
    for step in (-25, 25):
        best = Backlog(
            deterioration=0.21, **{name: Backlog().inputs[name] * (1 + step / 100)}
        ).solve()
        first = rf"\multirow{{2}}{{*}}{{${symbol}$}}" if step < 0 else ""
        rows.append(
            rf"{first} & ${step:+}$ & {best.stockout_time:.4f} & {best.cycle:.4f} & {best.cost:.2f} \\"
        )
heading = r"Parameter & \% change & $t_1^*$ & $T^*$ & $C^*$ \\"
text = "\n".join(
    [
        r"\begin{tabular}{lrrrr}",
        r"\toprule",
        heading,
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
    ]
)
print(text)

# %% [markdown]
# [The audit](audit.py) reads the table as it stands. With `diagnose`, it looks for one wrong input that explains the mismatches.

# %%
from pathlib import Path
from tempfile import TemporaryDirectory

from optima import audit

with TemporaryDirectory() as folder:  # So that no file of yours is overwritten.
    manuscript = Path(folder, "table.tex")
    manuscript.write_text(text, encoding="utf-8")
    report = audit(Backlog, manuscript, diagnose=True)
report

# %% tags=["remove-cell"]
assert (report.suspects[0].input, report.suspects[0].value) == ("deterioration", 0.21)

# %% [markdown]
# ## Send the report
#
# `report.page()` is the same report as one HTML page, which needs no other file. Or save the class's cell as `backlog.py` and the table as
# `table.tex`, and work from the command line. A file named in this way is run as Python, so name only one that you trust.
#
# ```bash
# optima solve backlog.py:Backlog --prove
# optima audit backlog.py:Backlog table.tex --diagnose --output report.html
# ```
#
# A suspect is one way to get the printed numbers, and may not be what the authors did. Put it to them as a question.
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
