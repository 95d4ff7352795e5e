"""``--at``: the policy to be priced beside the optimum, or the decisions that an audited table holds."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from optima.cli.arguments import read_value
from optima.errors import InputError, unknown
from optima.inputs import Number
from optima.model import Model
from optima.solving.optimisation import Optimisation
from optima.solving.pricing import Pricing
from optima.tables.cells import Headings, columns_of, plain_forms, squeezed
from optima.tables.options import Reading

# Each model has its paper's word for the lot, and a buyer may use any of them.
_LOTS = ("lot_size", "order_quantity", "lot", "batch_size", "order_size", "quantity")


@dataclass
class Policy:
    """Decisions or other outputs: ``values`` for every scenario, and ``columns`` of a file, by their headings."""

    values: dict[str, float] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.values or self.columns)


def as_item(name: str) -> Number:
    """How one value of a policy is read. A row of a file may leave it out."""
    item = Number(None, "", "", "")
    item.name = name
    return item


def _output_named(model: type[Model], text: str) -> str:
    outputs = Headings([column for column in columns_of(model, outputs=True) if column.role == "output"])
    spellings = [text, *_LOTS] if squeezed(text) in map(squeezed, _LOTS) else [text]
    for match in map(outputs.match, spellings):
        if match and not match.unit and not match.change:
            return match.name
    raise unknown("decision", text, [output.name for output in model.outputs])


def parse_policy(
    model: type[Model], pairs: Sequence[str], reading: Reading, has_file: bool, *, headings: bool = True
) -> Policy:
    """Each pair is NAME=VALUE, or with a file NAME alone for its column, or with ``headings`` NAME=HEADING."""
    policy = Policy()
    for text, equals, value in (pair.partition("=") for pair in pairs):
        name = _output_named(model, text.strip())
        if name in policy.values or name in policy.columns:
            raise InputError(f"--at gives {name} twice")
        if has_file and (not equals or (headings and not plain_forms(value))):
            policy.columns[name] = value.strip() or text.strip()
        elif equals:
            policy.values[name] = read_value(as_item(name), value, reading)
        else:
            raise InputError(f"expected --at {name}=VALUE; a name alone means a column of the file after --from")
    return policy


def priced(model: Optimisation, policy: Mapping[str, float], options: Mapping[str, Any]) -> Pricing:
    """The policy's price, under those options of ``solve()`` that bear on it."""
    taken = inspect.signature(model.price_policy).parameters
    return model.price_policy(**{name: value for name, value in options.items() if name in taken}, **policy)
