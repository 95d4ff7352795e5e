"""Says in a few lines what a table was taken to show."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from optima.auditing.claims import Claim
from optima.auditing.solutions import Measure
from optima.tables.plain import Item, PlainTable, Scenario
from optima.wording import counted


def _shape(claims: Sequence[Claim]) -> str:
    rows: dict[int, set[Scenario]] = defaultdict(set)
    for claim in claims:
        rows[claim.line].add(claim.scenario)
    # Settings that differ within a row stand over its columns.
    bases = [[set(scenario.base) for scenario in row] for row in rows.values()]
    across = [set.union(*row) - set.intersection(*row) for row in bases]
    spanning = sorted({name for items in across for name, _ in items})
    names = [[name for name, _ in (*claim.scenario.values, *claim.scenario.steps)] for claim in claims]
    varied = ", ".join(dict.fromkeys(chain(*names, spanning)))
    if not varied:
        return "the base case"
    if not spanning and max(map(len, names)) == 1:
        ways = {
            "value" if c.scenario.values else "percentage step" for c in claims if c.scenario != c.scenario.unvaried
        }
        return f"one input at a time ({varied}), by {' and '.join(sorted(ways))}"
    return f"a grid over {varied}" if any(len(row) > 1 for row in rows.values()) else f"scenarios of {varied}"


def how_it_was_read(table: PlainTable, claims: Sequence[Claim], shared: Sequence[Item]) -> Iterator[str]:
    outputs: dict[Measure, dict[str, None]] = defaultdict(dict)
    for claim in claims:
        outputs[claim.measure][claim.output] = None
    shown = [f"{', '.join(names)} as {measure.value}" for measure, names in outputs.items()]
    turned = ", with a scenario in each column" if table.is_turned else ""
    yield "; ".join([f"read {table.name} as {_shape(claims)}{turned}", *shown])
    if shared:
        yield f"the table sets {Scenario(tuple(shared)).described()}"
    for output, decimals in dict.fromkeys((c.output, c.decimals) for c in claims if c.decimals is not None):
        yield f"the changes in {output} follow from levels rounded to {counted(decimals, 'decimal')}"
    if table.assumed:
        yield f"the table names no output, so it was taken to show the objective, {table.assumed}; --of changes that"
