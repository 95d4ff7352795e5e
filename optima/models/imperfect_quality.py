"""Lot size and backorders when each lot is screened and its defective items are sold off (narayanamoorthy2012)."""

import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Requirement, Statement, Stock

D, K, h, b, x = sp.symbols("D K h b x", positive=True)
p, d, c, s, v = sp.symbols("p d c s v", nonnegative=True)
t, y, y2, g, T = sp.symbols("t y y_2 g T", positive=True)
TP, level = sp.symbols("TP level", real=True)
revenue, buying, screening, holding, backorders = sp.symbols("revenue buying screening holding backorders", real=True)


class ImperfectQuality(Optimisation):
    """Choose a lot size and a backlog when every lot is screened, and its defective items are sold in one batch.

    As in the paper, backorders are filled the moment a lot arrives, before it has been screened.

    >>> round(ImperfectQuality().solve().order_quantity, 3)
    1829.216
    >>> round(ImperfectQuality(holding_cost=(6, 7, 8)).solve().order_quantity, 3)
    1829.216
    """

    demand = Number(60000, D, "units/year", "Demand for good items", above=0, fuzzy=True)
    ordering_cost = Number(120, K, "$/order", "Fixed cost of an order", above=0, fuzzy=True)
    holding_cost = Number(7, h, "$/unit/year", "Cost of holding stock", above=0, fuzzy=True)
    backorder_cost = Number(12, b, "$/unit/year", "Cost of keeping a customer waiting", above=0, fuzzy=True)
    defect_share = Number(0.03, p, "share", "Share of a lot that is defective", at_least=0, below=1, fuzzy=True)
    screening_rate = Number(175200, x, "units/year", "Rate of screening", above=0)
    screening_cost = Number(0.7, d, "$/unit", "Cost of screening an item", at_least=0)
    unit_cost = Number(27, c, "$/unit", "Cost of buying an item", at_least=0)
    price = Number(75, s, "$/unit", "Price of a good item", at_least=0)
    salvage_price = Number(25, v, "$/unit", "Price of a defective item", at_least=0)

    outputs = (
        Output("order_quantity", y, "units", "Lot size"),
        Output("max_backorder", y2, "units", "Backlog when a lot arrives"),
        Output("profit", TP, "$/year", "Profit"),
    )
    requirements = (
        Requirement(x > D, "screening_rate must be above demand, got {screening_rate} for a demand of {demand}"),
        # The margin lets a share that is exactly on the limit pass despite its last bit.
        Requirement(
            p <= 1 - D / x + sp.Rational(1, 10**12),
            "defect_share must be at most 1 - demand / screening_rate, or good items are screened more slowly "
            "than they are sold; got {defect_share} with demand {demand} and screening_rate {screening_rate}",
        ),
    )
    grouping = (D, g)  # The terms of (2.3).

    @classmethod
    def state(cls) -> Statement:
        # Good items: a lot fills the backlog, the rest runs out at the time `empty`, and a new backlog builds up.
        stock = Stock(-D, level, t, at=0, value=g * y - y2)
        empty, defective = (g * y - y2) / D, (1 - g) * y
        formulas = {
            g: 1 - p,
            T: g * y / D,
            revenue: s * g * y + v * defective,  # (2.1)
            buying: c * y,  # K, this and the next three make up (2.2).
            screening: d * y,
            holding: h * (sp.factor(stock.held(0, empty)) + defective * y / x),
            backorders: b * sp.factor(-stock.held(empty, g * y / D)),
            TP: (revenue - K - buying - screening - holding - backorders) / T,  # (2.3)
        }
        # Profit has one peak, between the classical lots without backorders and with them.
        lots = (sp.sqrt(K * D / h), 2 * sp.sqrt(K * D * (1 / h + 1 / b)) / g)
        return Statement(
            maximise=TP,
            decisions=[Decision(y, window=lots, scan=2, trusted=True), Decision(y2, upper=g * y)],
            regimes=[Regime(formulas)],
        )
