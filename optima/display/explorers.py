"""An in-page explorer whose JavaScript is generated from a model's sympy statement."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal

import sympy as sp

from optima import InputError, Optimisation
from optima.display.markup import Html, asset, join, tag
from optima.results import readable
from optima.solving.program import Listing, Program
from optima.solving.reduction import Reduced
from optima.solving.search.wholes import whole_ends


def _constant(value: sp.Basic) -> str:
    return json.dumps(bool(value) if value.is_Boolean else float(value))


def _function(listing: Listing) -> str:
    """``(...inputs) => (...variables) => [results]``."""
    fixed = [f"{name} = {special.javascript}" for name, special in listing.specials.items()]
    fixed += [f"{name} = {_constant(value)}" for name, value in listing.constants.items()] + listing.fixed
    before, inside = ("".join(f"const {line};" for line in lines) for lines in (fixed, listing.varying))
    inputs, variables, results = map(", ".join, (listing.inputs, listing.variables, listing.results))
    return f"({inputs}) => {{{before} return ({variables}) => {{{inside} return [{results}];}};}}"


def _formulas(
    symbols: Sequence[sp.Symbol],
    formulas: Sequence[sp.Basic],
    reduced: Reduced,
    variables: Sequence[sp.Symbol] = (),
) -> str:
    program = Program(symbols, variables, reduced.definitions)
    return _function(program.listing([program.record(formula) for formula in formulas]))


def _regime(reduced: Reduced, outputs: Sequence[sp.Symbol], printed: Sequence[sp.Symbol]) -> str:
    (decision,), parameters, program = reduced.searched, reduced.parameters, reduced.program()
    searched = decision.symbol
    if not reduced.is_plain or decision.window is None or len(reduced.statement.wholes) > 1:
        raise InputError(
            "an explorer needs smooth regimes in one searched decision with a window, and one whole at most"
        )
    given = [item for item in reduced.statement.continuous if item.symbol in printed]
    slack = [gap for item in given for gap in (item.symbol - item.lower, item.upper - item.symbol)]
    parts = {
        "domain": _formulas(parameters, [*reduced.ends(searched), *decision.window, *reduced.fixed], reduced),
        "gainAndSlope": _function(
            program.listing([reduced.record_gain(program), reduced.record_slope(program, searched)])
        ),
        "outputs": _formulas(parameters, outputs, reduced, [searched]),
        "printed": _formulas(parameters, [reduced.statement.objective, *slack], reduced, [searched, *printed]),
    }
    return "{" + ",\n".join(f"{name}: {source}" for name, source in parts.items()) + "}"


def most_plausible(model: Optimisation) -> Optimisation:
    """The model with each fuzzy input at the middle of its most plausible values."""
    return model.replace(**{name: sum(value.cut(1)) / 2 for name, value in model.fuzzy_inputs.items()})


def explorer(
    model: Optimisation,
    sliders: Mapping[str, tuple[float, float, float]],
    printed: Mapping[str, float],
    span: tuple[float, float],
) -> Html:
    """Sliders, each (least, most, step), above a plot of the objective over ``span`` of the searched decision.

    ``printed`` is the paper's policy, by decision name. Closed-form decisions that it omits are at their best.
    The sliders start at the model's inputs, and stretch to reach them. A fuzzy one is at its most plausible value.
    """
    model = most_plausible(model)
    solver, statement, start = model.solver(), model.statement(), model.crisp_values()
    model.profile(**printed)  # Checks the names. The page says if the policy is infeasible.
    first, outputs = solver.regimes[0], {output.symbol: output for output in model.outputs}
    policy = {model.decision_symbols()[name]: value for name, value in printed.items()}
    inner = [decision.symbol for decision in statement.continuous[1:] if decision.symbol in policy]
    names = [item.name for item in model.numeric_inputs()]
    facts = {
        "model": type(model).__name__,
        "inputs": dict(zip(names, map(float, start), strict=True)),
        "outputs": [output.name for output in model.outputs],
        "meanings": {item.name: item.meaning for item in model.numeric_inputs()}
        | {output.name: output.meaning for output in model.outputs},
        "units": {item.name: item.unit for item in model.numeric_inputs()}
        | {output.name: output.unit for output in model.outputs},
        "searched": list(outputs).index(statement.searched.symbol),
        "objective": list(outputs).index(statement.objective),
        "sign": statement.sign,
        "span": span,
        "printed": [policy[symbol] for symbol in (statement.searched.symbol, *inner)],
        "printedWhole": [policy[decision.symbol] for decision in statement.wholes],
        "reasons": [requirement.message for requirement in model.requirements],
        "limitReason": statement.limit_reason,
    }
    code = {
        "regimes": f"[{', '.join(_regime(reduced, list(outputs), inner) for reduced in solver.regimes)}]",
        "requirements": _formulas(solver.inputs, [item.condition for item in model.requirements], first),
        "limit": _formulas(solver.inputs, [] if statement.limit is None else [statement.limit], first),
        "wholeRange": _formulas(solver.inputs, whole_ends(statement), first),
    }
    controls = []
    for name, (least, most, step) in sliders.items():
        item, value = model.declaration(name), model.inputs[name]
        # A browser moves a value to the nearest step from the least, so the steps must pass through it.
        offset = (Decimal(str(value)) - Decimal(str(least))) % Decimal(str(step))
        slider = tag(
            "input",
            type="range",
            name=name,
            min=item.validate(min(value, float(Decimal(str(least)) + offset))),
            max=item.validate(max(value, most)),
            step=step,
            value=value,
            aria_label=item.meaning,
        )
        controls.append(tag("label", f"{item.meaning}: ", tag("b", readable(value)), slider))
    id = f"explorer-{type(model).__name__}"
    stated = "{" + "".join(f"{name}: {source},\n" for name, source in code.items()) + f"...{json.dumps(facts)}}}"
    script = Html(f"(() => {{\n{asset('explorer.js')}\nexplore(document.getElementById('{id}'), {stated});\n}})();")
    body = (
        tag("div", controls, class_="sliders"),
        tag("svg", role="img"),
        tag("div", class_="readout", aria_live="polite"),
    )
    is_example = all(model.inputs[item.name] == item.default for item in model.numeric_inputs())
    reset = tag("button", "Back to the paper's example" if is_example else "Back to your inputs", type="reset")
    return join(tag("form", body, reset, id=id, class_="explorer mathjax_ignore"), tag("script", script))
