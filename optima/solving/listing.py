"""A program as source text, which each back end runs with functions of its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import sympy as sp

from optima.solving.special import Special


@dataclass(frozen=True)
class Listing:
    """Source text that is valid in Python and in JavaScript, given the functions that it calls.

    Each of ``integrals`` is called with its two limits, its centre and the inputs of its integrand's listing,
    whose one variable is that of integration. A back end's function "integral" makes such a call from a listing.
    It is ``delicate`` if it compares values that may have lost their digits: see ``Program.curved``.
    """

    constants: dict[str, sp.Expr]
    inputs: list[str]
    fixed: list[str]
    variables: list[str]
    varying: list[str]
    results: list[str]
    specials: dict[str, type[Special]]
    integrals: dict[str, "Listing"] = field(default_factory=dict)
    delicate: bool = False

    def python(self, functions: Mapping[str, Any], number: Callable[[sp.Expr], Any]) -> Callable[..., Any]:
        """``bind(*inputs)``, which does the fixed steps and returns ``evaluate(*variables)``."""
        lines = [
            f"def bind({', '.join(self.inputs)}):",
            *(f" {line}" for line in self.fixed),
            f" def evaluate({', '.join(self.variables)}):",
            *(f"  {line}" for line in self.varying),
            f"  return [{', '.join(self.results)}]",
            " return evaluate",
        ]
        namespace = {**functions, **{name: number(value) for name, value in self.constants.items()}}
        namespace |= {name: functions["integral"](integrand) for name, integrand in self.integrals.items()}
        # The text holds only step numbers and the function names above: nothing that a user typed.
        exec("\n".join(lines), namespace)
        return cast("Callable[..., Any]", namespace["bind"])
