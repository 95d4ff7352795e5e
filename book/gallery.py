# %% [markdown]
# # A gallery of classical models
#
# Six textbook models, each stated in a few lines and solved, proved and then checked by a method that uses none of this
# package. The inputs are made up. [A new paper](new-paper.py) explains a statement, and shows how to name inputs so that they
# can be varied; here the numbers are written in, and one helper makes the class.

# %%
import itertools

import numpy as np
import sympy as sp
from scipy import optimize, stats

from optima import Decision, Optimisation, Output, Regime, Statement, normal_loss
from optima.display import table

Q, T, S, r, cost = sp.symbols("Q T S r cost", real=True)


def least_cost(decisions, regimes, constraints=()):
    class Model(Optimisation):
        outputs = tuple(
            Output(str(symbol), symbol, "", "")
            for symbol in [*(item.symbol for item in decisions), cost]
        )

        @classmethod
        def state(cls):
            return Statement(
                minimise=cost,
                decisions=decisions,
                regimes=regimes,
                constraints=constraints,
            )

    return Model()


def check(model, method, *values):
    """Stop the build unless the optimum is proved, and the other method agrees."""
    best = model.solve()
    assert best.proved
    ours = best.as_dict()
    np.testing.assert_allclose(list(ours.values()), values, rtol=1e-6)
    columns = {"output": list(ours), "solve()": list(ours.values()), method: values}
    return table(columns, "The optimum, proved and checked", ".6g")


# %% [markdown]
# ## Quantity discounts
#
# The economic order quantity (EOQ) when the price of every unit falls at lots of 500 and 2,000. A `Piecewise` holds the jumps.
# The classical method takes each price's own EOQ, raises it to that price's least lot, and keeps the cheapest.

# %%
price = sp.Piecewise((10, Q < 500), (9.7, Q < 2000), (9.6, True))
model = least_cost(
    [Decision(Q)], [Regime({cost: 2400 * price + 50 * 2400 / Q + 0.2 * price * Q / 2})]
)

lots = {
    c: max(least, np.sqrt(2 * 50 * 2400 / (0.2 * c)))
    for c, least in [(10, 0), (9.7, 500), (9.6, 2000)]
}
cheapest, lot = min(
    (2400 * c + 50 * 2400 / q + 0.2 * c * q / 2, q) for c, q in lots.items()
)
check(model, "price by price", lot, cheapest)

# %% [markdown]
# ## Trade credit
#
# The supplier allows a delay $M$ in payment. Takings earn interest until then, and stock that is left afterwards is charged
# interest. A cycle $T$ may end before $M$ or after it, so there are two regimes. Here the optimum lies in the second, where
# the first-order condition has a closed form.

# %%
D, A, h, M, earned, charged = 1000, 80, 3, 0.1, 20 * 0.08, 20 * 0.14
usual = A / T + h * D * T / 2
early = Regime({cost: usual - earned * D * (M - T / 2)}, when=T <= M)
late = Regime(
    {cost: usual + D * (charged * (T - M) ** 2 - earned * M**2) / (2 * T)}, when=T >= M
)
model = least_cost([Decision(T)], [early, late])

cycle = np.sqrt((2 * A + D * M**2 * (charged - earned)) / (D * (h + charged)))
check(model, "closed form", cycle, D * (h + charged) * cycle - charged * D * M)

# %% [markdown]
# ## The newsvendor
#
# One order $S$ meets normal demand. Each unit left over costs `over`, and each unit short costs `under`. The best stock is the
# demand's quantile at the critical ratio.

# %%
mean, deviation, over, under = 120, 25, 2, 7
short = deviation * normal_loss((S - mean) / deviation)
model = least_cost(
    [Decision(S)], [Regime({cost: over * (S - mean + short) + under * short})]
)

z = stats.norm.ppf(under / (over + under))
expected = (over + under) * deviation * stats.norm.pdf(z)
check(model, "critical ratio", mean + deviation * z, expected)

# %% [markdown]
# ## The (r, Q) policy
#
# Order $Q$ whenever stock falls to $r$, with normal demand in the lead time and a penalty for each unit short. The usual
# approximation of the cost fails when $r$ is low, so safety stock is kept from being negative. The classical method
# solves the two first-order conditions in turn.

# %%
D, A, h, penalty, mean, deviation = 1500, 60, 4, 12, 100, 20
short = deviation * normal_loss((r - mean) / deviation)
yearly = (A + penalty * short) * D / Q + h * (Q / 2 + r - mean)
model = least_cost([Decision(r, lower=mean), Decision(Q)], [Regime({cost: yearly})])

lot = np.sqrt(2 * A * D / h)
for _ in range(50):
    z = stats.norm.isf(h * lot / (penalty * D))
    missed = deviation * (stats.norm.pdf(z) - z * stats.norm.sf(z))
    lot = np.sqrt(2 * D * (A + penalty * missed) / h)
check(model, "iteration", mean + deviation * z, lot, h * (lot + deviation * z))

# %% [markdown]
# ## A storage limit
#
# Three items share 400 units of space, which is a constraint. The classical method raises each holding cost by a Lagrange
# multiplier until the lots just fit.

# %%
ordering = np.array([40_000, 90_000, 25_000])
holding, space = np.array([2, 5, 1]), np.array([1, 2, 1.5])
lots = np.array(sp.symbols("Q1:4", real=True))
yearly = sum(ordering / lots + holding * lots / 2)
model = least_cost(
    [Decision(q) for q in lots], [Regime({cost: yearly})], [space @ lots <= 400]
)


def lots_at(multiplier):
    return np.sqrt(2 * ordering / (holding + 2 * multiplier * space))


fitting = lots_at(
    optimize.brentq(lambda multiplier: space @ lots_at(multiplier) - 400, 0, 100)
)
check(model, "multiplier", *fitting, sum(ordering / fitting + holding * fitting / 2))

# %% [markdown]
# ## Joint replenishment
#
# An order goes out every $T$ at a shared cost, and item $i$ joins every $m_i$-th order. The $m_i$ are whole decisions. The check
# tries every choice up to 12, each with its own best $T$.

# %%
shared, setups, holding = 200, np.array([30, 400, 150]), np.array([900, 60, 110])
every = np.array(sp.symbols("m1:4", real=True))
yearly = (shared + sum(setups / every)) / T + T * (holding @ every) / 2
model = least_cost(
    [*(Decision(m, lower=1, whole=True) for m in every), Decision(T)],
    [Regime({cost: yearly})],
)

choices = np.array(list(itertools.product(range(1, 13), repeat=3)))
fixed, carrying = shared + (setups / choices).sum(axis=1), choices @ holding
best = np.argmin(fixed * carrying)
cycle = np.sqrt(2 * fixed[best] / carrying[best])
check(model, "enumeration", *choices[best], cycle, carrying[best] * cycle)
