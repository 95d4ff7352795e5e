"""The plain table as a CSV file, which a user can correct in a spreadsheet and audit again."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from optima.checking.printed import as_decimal
from optima.errors import InputError, unknown
from optima.results import plain
from optima.tables.cells import GridCell, Headings, Match, as_number, has_percent, numbers_of
from optima.tables.grid import Grid
from optima.tables.layout.results.facts import Fact, Kind, RowError
from optima.tables.layout.results.inputs import Amounts, printed_number
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, Item, PlainTable, Scenario, Shows
from optima.tables.writing import replacing, write_csv

_FIRST = ("file row", "file column", "output", "shows", "printed")
_LAST = ("fault", "doubt", "assumptions", "as read", "scale", "named by group", "line", "position", "part")
_PARTS = {"base": Kind.SETTING, "value": Kind.VALUE, "step in %": Kind.STEP}  # In the order of a scenario's parts.
_INPUT = re.compile(rf"(\w+) \(({'|'.join(_PARTS)})\)")
_BETWEEN = " | "


def _inputs(scenario: Scenario, digits: Mapping[Item, str]) -> Iterator[tuple[str, Any]]:
    for part, items in zip(_PARTS, scenario.parts, strict=True):
        for name, value in items:
            text = digits.get((name, value)) if isinstance(value, float) else None
            exact = text if text and float(text) == value else plain(value)
            yield f"{name} ({part})", f"{Decimal(str(exact)).scaleb(2):f}" if "%" in part else exact


def _row(entry: Entry, table: PlainTable, base: BaseCase) -> dict[str, Any]:
    is_percentage = entry.in_percent and as_decimal(entry.number) is not None
    printed = f"{Decimal(entry.number).scaleb(2):f}%" if is_percentage else entry.number
    scenario = replace(entry.scenario, base=tuple((base.given | dict(entry.scenario.base)).items()))
    first = entry.row, entry.column, entry.output, entry.shows, printed
    # A spreadsheet drops trailing zeros, which set the tolerance. It leaves the copy in brackets alone.
    last = entry.fault, entry.doubt, _BETWEEN.join(entry.assumptions), f"[{printed}]", entry.scale
    places = "yes" if entry.is_in_group else "", entry.line, entry.position, entry.part
    return dict(zip((*_FIRST, *_LAST), (*first, *last, *places), strict=True)) | dict(_inputs(scenario, table.digits))


def save_reading(table: PlainTable, base: BaseCase, path: Path) -> None:
    """The given inputs are saved too, so the file needs no arguments. Where some rows are unread, any input may be."""
    rows = [_row(entry, table, base) for entry in table.entries]
    inputs = [heading for row in rows for heading in row if _INPUT.fullmatch(heading)]
    inputs += [f"{name} (value)" for name in base.model.declared if any(entry.fault for entry in table.entries)]
    headings = [*_FIRST, *dict.fromkeys(inputs), *_LAST]
    with replacing(path) as file:
        write_csv(file, headings, ([row.get(heading) for heading in headings] for row in rows))


def is_saved_reading(grid: Grid) -> bool:
    return set(_FIRST[2:]) <= {str(cell).strip() for row in grid.rows[:1] for cell in row}


class _Reader:
    def __init__(self, grid: Grid, headings: Headings, base: BaseCase, options: Reading) -> None:
        self._columns, self._outputs = headings.columns, [output.name for output in base.model.outputs]
        self._header = [str(cell).strip() for cell in grid.rows[0]]
        numeric = [at for at, text in enumerate(self._header) if text == "printed" or _INPUT.fullmatch(text)]
        self._numbers = numbers_of(
            grid, ([row[at] for row in grid.rows[1:] if at < len(row)] for at in numeric), options
        )
        self.amounts = Amounts(base, self._numbers)
        known = [
            *_FIRST,
            *_LAST,
            *(f"{name} ({part})" for name in (*base.model.declared, *base.options) for part in _PARTS),
        ]
        for text in filter(None, self._header):
            if self._header.count(text) > 1 or not (text in known or headings.is_kept(text)):
                raise InputError(f"two columns are {text!r}") if text in known else unknown("column", text, known)

    def entry(self, number: int, row: Any) -> Entry:
        cells = {text: GridCell(number, at, row[at] if at < len(row) else "") for at, text in enumerate(self._header)}
        texts = dict.fromkeys((*_FIRST, *_LAST), "") | {heading: cell.text for heading, cell in cells.items()}
        printed = self._with_zeros(cells["printed"], texts["as read"].strip("[]"))
        text, cause = ("", "") if printed.is_gap else printed_number(printed.content, self._numbers)
        entry = Entry(
            row=number,
            column=printed.column + 1,
            line=number - 1,
            output=texts["output"],
            number=text,
            in_percent=has_percent(printed.content),
            is_in_group=bool(texts["named by group"]),
            fault=texts["fault"],
            doubt=texts["doubt"] or (cause and f"{printed.where}: {cause}"),
            assumptions=tuple(filter(None, texts["assumptions"].split(_BETWEEN))),
        )
        try:
            return replace(entry, **self._fields(cells, texts))
        except (InputError, RowError) as error:
            return replace(entry, fault=entry.fault or f"row {number}: {error}")

    def _with_zeros(self, cell: GridCell, as_read: str) -> GridCell:
        """The printed value with its digits as they were read, unless the user has changed it."""
        was, is_now = as_decimal(as_read.rstrip("%")), as_decimal(printed_number(cell.content, self._numbers)[0])
        if was is None or was.scaleb(-2 * as_read.count("%")) != is_now:
            return cell
        return cell.holding(as_read.replace(".", self._numbers.mark or "."))

    def _fields(self, cells: Mapping[str, GridCell], texts: Mapping[str, str]) -> dict[str, Any]:
        """The fields that a slip can make unreadable."""
        for heading, allowed in (("output", self._outputs), ("shows", list(map(str, Shows)))):
            if texts[heading] not in allowed:
                raise unknown(f"entry under {heading!r},", texts[heading], allowed)
        parts: dict[Kind, list[Item]] = {kind: [] for kind in _PARTS.values()}
        for heading, cell in cells.items():
            if (found := _INPUT.fullmatch(heading)) and not cell.is_empty:
                fact = Fact(_PARTS[found[2]], cell, Match(self._columns[found[1]], heading))
                parts[fact.kind].append(
                    (
                        found[1],
                        self.amounts.read(fact, fact.match),  # type: ignore[arg-type]
                    )
                )
        counts = {name: int(as_number(cells[name].content, self._numbers)) for name in _LAST[-3:] if texts[name]}
        scale = float(as_decimal(texts["scale"].replace(",", ".")) or 1)
        return {
            "shows": Shows(texts["shows"]),
            "scenario": Scenario(*map(tuple, parts.values())),
            "scale": scale,
            **counts,
        }


def read_saved(grid: Grid, headings: Headings, base: BaseCase, options: Reading) -> PlainTable:
    reader = _Reader(grid, headings, base, options)
    entries = [reader.entry(*row) for row in zip(grid.numbers[1:], grid.rows[1:], strict=True)]
    return PlainTable(grid.name, entries, reader.amounts.digits, [f"{grid.name} is a saved reading"])
