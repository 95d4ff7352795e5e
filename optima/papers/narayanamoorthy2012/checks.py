"""The paper's printed equations and its claims, each against the model."""

import sympy as sp

from optima.checking.kit import Claim, Claims, Compared, Equation, Equations, Paper, matches, trend
from optima.models.imperfect_quality import TP, D, ImperfectQuality, K, T, b, c, d, h, p, revenue, s, v, x, y, y2
from optima.papers.narayanamoorthy2012 import COLUMNS, published
from optima.papers.narayanamoorthy2012.cells import VARIED, model_of
from optima.papers.narayanamoorthy2012.published import EXAMPLE, FUZZY_EXAMPLE, HIGH, LOW, PEAK, Side, optimum, vertex

AROUND = published.symbol_values(FUZZY_EXAMPLE) | {y: optimum(EXAMPLE)["y"], y2: optimum(EXAMPLE)["y2"]}


def _crisp() -> Compared:
    derived, forms = ImperfectQuality.statement().regimes[0].expand, ImperfectQuality.closed_forms()
    cost = K + c * y + d * y + h * ((y - p * y - y2) ** 2 / (2 * D) + p * y**2 / x) + b * y2**2 / (2 * D)
    slope = (K * D + y2**2 * (h + b) / 2) / ((1 - p) * y**2) - h * (1 - p) / 2 - h * D * p / (x * (1 - p))
    return [
        ("2.1", "Eq. (2.1): the revenue of a cycle.", revenue, (1 - p) * y * s + p * y * v, derived(revenue)),
        ("2.2", "Eq. (2.2): the cost of a cycle.", "cost", cost, derived(revenue - TP * T)),
        (
            "2.3",
            "Eq. (2.3): profit. Our copy drops a minus sign and has y² for y₂; we read it as (2.5.2) has it.",
            TP,
            published.PROFIT,
            derived(TP),
        ),
        ("2.4", "Eq. (2.4): the best backlog for a given lot.", y2, published.BACKLOG, derived(forms[y2])),
        ("2.5", "Eq. (2.5): the slope of profit in the lot size.", "0", slope, derived(TP).diff(y)),
        ("2.7", "Eqs (2.6) and (2.7): the best lot size.", y, published.LOT, derived(forms[y])),
        (
            "classical",
            "With no defective items, the classical lot size with backorders.",
            y,
            sp.sqrt(2 * K * D * (h + b) / (b * h)),
            derived(forms[y]).subs(p, 0),
        ),
    ]


def terms_by_the_rules(same: Side, opposite: Side) -> dict[str, sp.Expr]:
    """One vertex of profit by the function principle, while the margin is negative as it is in every table."""
    printed = published.printed_terms(same, opposite)
    return printed | {
        "margin": printed["margin"].xreplace({same[z]: opposite[z] for z in (D, p)}),
        "holding": printed["holding"].xreplace({opposite[p]: same[p]}),
        "backorders": printed["backorders"].xreplace({same[p]: opposite[p]}),
    }


def _fuzzy() -> Compared:
    level, (a1, a2, a3) = sp.Dummy(), published.VERTICES[D]
    graded = sp.Poly(level * (a1 + level * (a2 - a1) + a3 - level * (a3 - a2)), level).integrate().eval(1)
    low, high = vertex(LOW, HIGH), vertex(HIGH, LOW)
    mean = graded.xreplace({a1: low, a2: ImperfectQuality.objective().xreplace(PEAK), a3: high})
    # In y₂ that is rise·y₂ - bend·y₂²/2y, whose top is rise²·y/(2·bend). There it is a constant less A/y and B·y.
    rise, bend = mean.diff(y2).xreplace({y2: 0}), -mean.diff(y2).diff(y2).xreplace({y: 1})
    backlog = rise / -mean.diff(y2).diff(y2)
    slope = mean.xreplace({y2: 0}).diff(y) + rise**2 / (2 * bend)
    A = -(y**3) * slope.diff(y) / 2
    lot = sp.sqrt(A / (A / y**2 - slope))
    return [
        (
            "2.4.4.1",
            "Eq. (2.4.4.1): the graded mean of a triangle, here that of demand.",
            r"\textrm{mean}",
            (a1 + 4 * a2 + a3) / 6,
            graded,
        ),
        (
            "2.5.2-low",
            "Eq. (2.5.2): the lowest vertex of fuzzy profit. Our copy has h for b in the last term; "
            "we read it as (2.5.4) has it.",
            "TP_1",
            low,
            sum(terms_by_the_rules(LOW, HIGH).values()),
        ),
        (
            "2.5.2-high",
            "Eq. (2.5.2): the highest vertex of fuzzy profit, read as the lowest is.",
            "TP_3",
            high,
            sum(terms_by_the_rules(HIGH, LOW).values()),
        ),
        (
            "2.5.3",
            "Eq. (2.5.3): the graded mean of (2.5.2). Our copy breaks off; we complete it from (2.5.2).",
            r"\textrm{mean}",
            published.FUZZY_PROFIT,
            mean,
        ),
        ("2.5.4", "Eq. (2.5.4): the best backlog, given eq. (2.5.2).", y2, published.FUZZY_BACKLOG, backlog),
        (
            "2.5.5",
            "Eq. (2.5.5): six times the slope in y, at the best backlog. We read h₂ + h₂ as h₂ + b₂.",
            "0",
            published.ORDERING / y**2 - published.CARRYING,
            6 * slope,
        ),
        (
            "curvature",
            "The second derivative that follows eq. (2.5.6), on the same scale.",
            r"\textrm{curvature}",
            -2 * published.ORDERING / y**3,
            6 * slope.diff(y),
        ),
        (
            "2.5.6",
            "Eqs (2.5.6) and (2.5.7): the best lot size, given eq. (2.5.2), as in our copy, which has no square root.",
            y,
            published.ORDERING / published.CARRYING,
            lot,
        ),
        (
            "2.5.6-root",
            "Eqs (2.5.6) and (2.5.7), with the square root restored and h₂ + h₂ read as h₂ + b₂.",
            y,
            published.FUZZY_LOT,
            lot,
        ),
    ]


def equations(paper: Paper) -> Equations:
    yield from (Equation(*fields, AROUND) for fields in _crisp())
    for fields in _fuzzy():  # A small spread keeps the vertices in order.
        yield Equation(*fields, AROUND, spread=0.005, origin="ours" if fields[0] == "2.5.6" else "paper")


def claims(paper: Paper) -> Claims:
    concave = EXAMPLE.check_convexity()
    yield Claim("maximum", "The stationary point is a maximum.", concave.holds, concave.evidence)
    for numeral, table in zip(("i", "ii", "iii", "iv"), paper.tables, strict=True):
        (key,), rows = table.keys, [model_of(row["y"]) for row in table.result_rows.values()]
        peaks = [published.symbol_values(model)[model.declaration(VARIED[key]).symbol] for model in rows]
        kind = "fuzzy" if rows[0].fuzzy_inputs else "crisp"
        for column in ("y", "y2", "TP"):
            found = [optimum(model)[column] for model in rows]
            says = f"Conclusion ({numeral}): in the {kind} model, {COLUMNS[column]} rises with {key}."
            says += " We read its “changes” as a rise." if key == "p" else ""
            yield trend(f"{numeral}-{column}", says, (COLUMNS[column], found), (key, peaks), rises=True)

    crisp, fuzzy = optimum(EXAMPLE), optimum(FUZZY_EXAMPLE)
    gap = max(abs(fuzzy[name] / value - 1) for name, value in crisp.items())
    yield Claim(
        "close",
        "The fuzzy solution is close to the crisp one. We read this as within 1%.",
        gap < 0.01,
        f"no output differs by more than {gap:.2%}",
    )

    price, cells = published.PRICE_IN_PROSE, [row["TP"] for row in paper.result_rows]
    models = {cell: model_of(cell).replace(salvage_price=price) for cell in cells if not model_of(cell).fuzzy_inputs}
    misses = sum(not matches(cell.text, published.method(models[cell], rounded=True)["TP"]) for cell in models)
    yield Claim(
        "price",
        f"In the example a defective item sells for {price} dollars.",
        not misses,
        f"that price misses {misses} of the {len(models)} profits in Tables 2.1 and 2.2",
    )
    careful = optimum(published.screened_first(EXAMPLE))
    yield Claim(
        "screened",
        "The policy is still the best if no item is shipped before it has been screened.",
        abs(careful["y2"] / crisp["y2"] - 1) < 0.01,
        f"the example's best backlog is then {careful['y2']:.1f} units, not {crisp['y2']:.1f}",
        "ours",
    )
