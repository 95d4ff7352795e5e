"""Every result of the paper, recomputed. Its equations are right, so the stated values are the corrected ones."""

from collections.abc import Callable, Mapping
from functools import cache, partial

from optima.checking.inference import Suspect, by_vertex, suspects_in, with_changes
from optima.checking.kit import TEXT, Account, Accounts, Loss, Paper, Printed, Values, loss_of, significant
from optima.models.unreliable_production import UnreliableProduction
from optima.papers.halim2011.published import ARITHMETIC, CRISP, MODEL_I, MODELS, VARIED, optimum, varied

six_digits = partial(significant, digits=6)


def model_of(cell: Printed, model_i: UnreliableProduction = MODEL_I) -> UnreliableProduction:
    return CRISP if cell.table == TEXT else MODELS["II"] if cell.keys.get("model") == "II" else model_i


def value_of(cell: Printed, base: UnreliableProduction, kept: Callable[[float], float] = float) -> float:
    """The optimum that a cell shows or, in Table 2, its change from that of ``base``, with the digits ``kept``."""
    best: float = optimum(base)[cell.column]
    if cell.table != "2":
        return best
    changed = optimum(varied(base, cell.keys["parameter"], cell.key("change")))[cell.column]
    return kept(100 * (kept(changed) / kept(best) - 1))


def stated(paper: Paper) -> Values:
    return {cell: value_of(cell, model_of(cell)) for cell in paper.cells}


corrected = stated


def rounded(paper: Paper) -> Values:
    return {cell: value_of(cell, MODEL_I, six_digits) for cell in paper.table("2").cells}


def changed(changes: Mapping[str, float]) -> UnreliableProduction:
    """Model I with other values for some inputs or vertices."""
    return UnreliableProduction(**with_changes(MODEL_I.inputs, changes))


@cache
def model_i_suspects(paper: Paper) -> list[Suspect]:
    """The changes to one input, or to one vertex of a fuzzy input, that give both of Model I's cells in Table 1."""
    return suspects_in(
        lambda cell, inputs: value_of(cell, changed(inputs)),
        list(paper.table("1").row(1).values()),
        by_vertex(MODEL_I.inputs),
    )


def label(suspect: Suspect) -> str:
    """A suspect in the paper's symbols, such as "β₂ = 0.470 in place of 0.475"."""
    name, _, vertex = suspect.input.rstrip("]").partition("[")
    symbol = {name: symbol for symbol, name in VARIED.items()}[name] + vertex.translate(str.maketrans("1234", "₁₂₃₄"))
    return f"{symbol} = {suspect.value:.3f} in place of {suspect.stated:.3f}"


def departures(paper: Paper) -> Accounts:
    for suspect in model_i_suspects(paper)[:1]:
        model = changed({suspect.input: suspect.value})
        values = {cell: value_of(cell, model_of(cell, model), six_digits) for cell in paper.cells if cell.table != TEXT}
        yield Account(f"{label(suspect)}, in Model I", values, list(paper.table("1").row(1).values()))


def losses(paper: Paper) -> dict[str, Loss]:
    return {
        row.label: loss_of(model_of(row["t1"]), row.numbers, method=ARITHMETIC)
        for row in paper.result_rows
        if row["t1"].table != "2"
    }


def meaning(paper: Paper, cell: Printed) -> dict[str, object]:
    return {
        "inputs": model_of(cell).inputs | {"method": ARITHMETIC},
        "step": (VARIED[cell.keys["parameter"]], cell.key("change")) if cell.table == "2" else None,
    }
