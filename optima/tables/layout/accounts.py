"""Says in a few lines how a file was read."""

from __future__ import annotations

from collections.abc import Collection

from optima.tables.cells.headings import Match
from optima.tables.cells.numbers import Numbers
from optima.tables.formats.delimited import DELIMITERS
from optima.tables.layout.layouts import Layout
from optima.wording import counted


def _meaning(match: Match) -> str:
    """A heading, with what it was taken for where that is not plain."""
    if match.exact and not match.unit and match.heading.casefold().replace(" ", "_") == match.name:
        return match.name
    text, factor = f"{match.heading!r} as {match.name}", match.factor()
    if match.unit and match.column.unit:
        text += f" in {match.column.unit}"
    return text if factor == 1 else f"{text} (× {float(factor):.6g})"


def account(layout: Layout, count: int, numbers: Numbers, passed: Collection[str]) -> list[str]:
    grid = layout.body
    rows = f"{counted(count, 'row')} under the header in row {layout.numbers[0]}"
    how = [f"{counted(count, 'column')} of values" if layout.turned else rows]
    if grid.delimiter not in ("", ",") and max(map(len, grid.rows), default=2) > 1:
        how.append(f"{DELIMITERS.get(grid.delimiter, repr(grid.delimiter))} between cells")
    if numbers.mark == ",":
        how.append("decimal commas")
    fields = sorted(layout.fields.values(), key=lambda source: (source.cell is not None, source.place))
    used = [_meaning(f.match) + ("" if f.cell is None else f" from row {f.number}, for all") for f in fields]
    lines = [f"read {grid.name}: {', '.join(how)}", f"used: {', '.join(used)}"]
    passed = [heading for heading in passed if heading.strip() not in [source.match.heading for source in fields]]
    return [*lines, f"passed through: {', '.join(passed)}"] if passed else lines
