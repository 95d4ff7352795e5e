"""A policy beside the optimum, term by term."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from optima.results import Preformatted, Result, plain, readable
from optima.solving.statement import Regime


class Term(NamedTuple):
    """What one term adds to the objective, under the policy and at the optimum."""

    name: str
    policy: float
    optimum: float


@dataclass(frozen=True, repr=False)
class Pricing(Preformatted):
    """The outputs under a ``policy`` and at the ``optimum``, and the ``terms`` that add up to their ``objective``.

    ``loss`` is how much worse the policy is, in the objective's unit.
    """

    objective: str
    policy: Result
    optimum: Result
    terms: tuple[Term, ...]
    loss: float

    @property
    def loss_share(self) -> float | None:
        """The loss as a share of the optimum's size, unless that is zero."""
        best = abs(getattr(self.optimum, self.objective))
        return self.loss / best if best else None

    def as_dict(self) -> dict[str, Any]:
        """All of it in the types that JSON has."""
        results = {"policy": self.policy.as_dict(warnings=False), "optimum": self.optimum.as_dict(warnings=False)}
        terms = [term._asdict() for term in self.terms]
        return dict(plain(vars(self) | results | {"terms": terms, "loss_share": self.loss_share}))

    def __repr__(self) -> str:
        outputs = [
            Term(name, value, getattr(self.optimum, name))
            for name, value in self.policy.as_dict(warnings=False).items()
        ]
        rows = [("", "policy", "optimum"), *((x.name, readable(x.policy), readable(x.optimum)) for x in outputs)]
        rows += [(f"  {x.name}", readable(x.policy), readable(x.optimum)) for x in self.terms]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [f"{name:<{widths[0]}}  {ours:>{widths[1]}}  {best:>{widths[2]}}" for name, ours, best in rows]
        lines[1 + len(outputs) : 1 + len(outputs)] = [f"terms of {self.objective}:"] if self.terms else []
        share = "" if self.loss_share is None else f" ({100 * self.loss_share:.3g}%)"
        return "\n".join([*lines, f"loss: {readable(self.loss)}{share}"])


def terms_of(regime: Regime, objective: sp.Symbol, names: Mapping[sp.Symbol, str]) -> dict[str, sp.Expr]:
    """Formulas that add up to the objective, by name. ``names`` are those of the inputs and the outputs."""

    def is_term(part: sp.Expr) -> bool:
        """Whether this is a named formula that is added, as opposed to an output that enters as a factor."""
        return part.as_coeff_Mul()[1] in regime.formulas and part.as_coeff_Mul()[1] not in names

    def parts(expression: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        """Each term without the factors that it shares with others, and with them."""
        if expression.is_Add:
            return [part for term in expression.args for part in parts(term)]
        formula = sp.sympify(regime.formulas.get(expression, 0))
        if expression == objective or (formula.is_Add and any(map(is_term, formula.args))):
            return parts(formula)
        factors = [x for x in expression.args if not x.is_Add or any(map(is_term, x.args)) or _lists_costs(x)]
        split = [(factor, found) for factor in factors if expression.is_Mul and len(found := parts(factor)) > 1]
        if len(split) != 1:
            return [(expression, expression)]
        ((factor, found),) = split
        shared = sp.Mul(*(other for other in expression.args if other != factor))
        return [(bare if is_term(bare) else shared * term, shared * term) for bare, term in found]

    found, terms = parts(objective), dict[str, sp.Expr]()
    for (bare, term), own in zip(found, _own_symbols([term for _, term in found]), strict=True):
        name = bare.as_coeff_Mul()[1].name if is_term(bare) else _name(term, own, names)
        terms[name] = terms.get(name, 0) + term
    return terms


def _own_symbols(terms: Sequence[sp.Expr]) -> list[set[sp.Symbol]]:
    uses = Counter(symbol for term in terms for symbol in term.free_symbols)
    return [{symbol for symbol in term.free_symbols if uses[symbol] == 1} for term in terms]


def _lists_costs(total: sp.Expr) -> bool:
    """Whether a sum holds separate costs, as A + h H does. A quantity such as a - b p or exp(θ T) - 1 is kept whole."""
    difference = sorted(term.could_extract_minus_sign() for term in total.args) == [False, True]
    return sum(map(bool, _own_symbols(total.args))) > 1 and not difference


def _name(term: sp.Expr, own: set[sp.Symbol], names: Mapping[sp.Symbol, str]) -> str:
    """A term is called after the factors that only it uses, such as a cost per unit, or else spelt out in words."""
    term = -term if term.could_extract_minus_sign() else term
    factors = {x: names.get(x, x.name) for x in sp.Mul.make_args(term) if x.is_Symbol}
    if coefficients := [name for x, name in factors.items() if x in own]:
        return "*".join(coefficients)
    spelt = str(term.xreplace({x: sp.Symbol(name) for x, name in names.items()}))
    return spelt if len(spelt) <= 50 else "*".join([*factors.values(), "..."]) if factors else f"{spelt[:47]}..."
