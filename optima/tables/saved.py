"""The plain table as a CSV file with a row for each value, which a user can correct in a spreadsheet and audit again.

Each input has up to three columns, one for each part of a scenario. A spreadsheet drops trailing zeros, which set the
tolerance, and may sort the rows. So the last column, "as read", keeps each number's digits, the value's place and
its star.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from optima.errors import InputError, unknown
from optima.results import readable
from optima.tables.cells import (
    GridCell,
    Match,
    Quantity,
    Vocabulary,
    as_number,
    has_percent,
    is_number,
    joined,
    marks_of,
    numbers_with,
    printed_number,
)
from optima.tables.formats import sources
from optima.tables.grid import Content, Grid, cell_at, filled
from optima.tables.layout.account import picture
from optima.tables.layout.results import facts, inputs
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, Items, PlainTable, Scenario, Shows
from optima.tables.writing import replacing, write_csv

_FIRST, _LAST = ("source", "output", "shows", "printed"), ("label", "scale", "fault", "doubt", "assumptions", "as read")
_PARTS = {"base": facts.Kind.SETTING, "value": facts.Kind.VALUE, "% step": facts.Kind.STEP}  # As in a scenario.


def _headings(base: BaseCase) -> list[str]:
    """All that a saved reading may have, in their order."""
    return [*_FIRST, *(f"{name} ({part})" for part in _PARTS for name in base.names), *_LAST]


def _shown(number: str, in_percent: bool) -> str:
    return f"{Decimal(number).scaleb(2):f}%" if in_percent and is_number(number) else number


def _row(entry: Entry, table: PlainTable, base: BaseCase) -> dict[str, str]:
    """Its cells by their headings. The given inputs are among them, so that the file needs no arguments."""
    cells = {
        "source": f"row {entry.row}, column {entry.column}",
        "output": entry.output,
        "shows": entry.shows,
        "printed": _shown(entry.number, entry.in_percent) or "-",
        "label": entry.label,
        "scale": "" if entry.scale == 1 else repr(entry.scale),
        "fault": entry.fault,
        "doubt": entry.doubt,
        "assumptions": " | ".join(entry.assumptions),
    }
    as_read = {
        "place": f"{entry.line}/{entry.position}/{entry.part}/{entry.is_in_group:d}",
        "assumed": table.assumed,
        "starred": "yes" if entry.is_starred else "",
        "label": entry.label if is_number(entry.label) else "",
        "printed": cells["printed"],
        "scale": cells["scale"],
    }
    parts = (base.given | dict(entry.scenario.base)).items(), entry.scenario.values, entry.scenario.steps
    for part, items in zip(_PARTS, parts, strict=True):
        for name, value in (item for item in items if item[1] is not None):
            # An input that was not printed is exact, and so has every digit.
            digits = table.digits.get((name, value), f"{value:#.15g}") if isinstance(value, float) else ""
            as_read[f"{name} ({part})"] = _shown(digits, "%" in part)
            cells[f"{name} ({part})"] = _shown(readable(value, 15), "%" in part)
    return cells | {"as read": " | ".join(f"{heading}={text}" for heading, text in as_read.items() if text)}


def save_reading(table: PlainTable, base: BaseCase, file: sources.File, source: sources.File | None) -> None:
    """It replaces nothing but an earlier reading that is not its ``source``. So it never replaces an input."""
    path = Path(file)
    if path.is_file() and path.stat().st_size:
        may_be_source = source and (str(source) == sources.STANDARD_INPUT or path.samefile(source))
        if may_be_source or not path.read_bytes().startswith(",".join(_FIRST).encode()):
            raise InputError(f"the output {file} exists, and may be an input file; choose another name")
    rows = [_row(entry, table, base) for entry in table.entries]
    used = {*_FIRST, *(heading for row in rows for heading in row if row[heading])}
    used |= {f"{name} (value)" for name in base.model.declared if "fault" in used}  # To be filled in.
    blanks = {h: "-" if h.endswith("(base)") else "" for h in _headings(base) if h in used}
    with replacing(path) as out:
        write_csv(out, list(blanks), ([row.get(h, blank) for h, blank in blanks.items()] for row in rows))


class _Reader:
    """Reads the rows of a saved reading."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading) -> None:
        self._header, self._base = [str(cell).strip() for cell in grid.rows[0]], base
        self._columns = {name: Quantity(name, role="option") for name in base.options} | vocabulary.headings.columns
        for text in filter(None, self._header):
            if self._header.count(text) > 1 or not (text in _headings(base) or vocabulary.headings.is_kept(text)):
                raise InputError(
                    f"{grid.name}, row {grid.numbers[0]}: two columns are {text!r}"
                    if self._header.count(text) > 1
                    else f"{grid.name}, row {grid.numbers[0]}: {unknown('column', text, _headings(base))}"
                )
        # As it is written, the file has points, whatever --decimal says of the table that it came from.
        marks = marks_of(grid.rows[1:])
        self._numbers = numbers_with(
            marks, grid.delimiter, options if "," in marks or grid.delimiter != "," else Reading()
        )
        self.amounts = inputs.Amounts(base, self._numbers)

    def entry(self, number: int, row: Sequence[Content]) -> Entry:
        """A slip in the row becomes its fault. A row that was not saved has 0 for its place."""
        cells = self._cells(number, row)
        printed, places = cells["printed"], re.findall(r"place=(\d+)/(\d+)/(\d+)/([01])", cells["as read"].text)
        line, position, part, is_in_group = map(int, places[0] if places else (0, 0, 0, 0))
        text, cause = ("", "") if printed.text == "-" else printed_number(printed.content, self._numbers)
        entry = Entry(
            row=number,
            column=printed.column + 1,
            line=line,
            position=position,
            part=part,
            is_in_group=bool(is_in_group),
            label=cells["label"].text,
            is_starred="starred=yes" in cells["as read"].text,
            output=cells["output"].text,
            shows=next((shows for shows in Shows if shows == cells["shows"].text), Shows.LEVEL),
            number=str(printed.content) if printed.text.startswith("?") else text,  # It was illegible already.
            in_percent=has_percent(printed.content),
            doubt=f"{printed.where}: {cause}" if cause else cells["doubt"].text,
            assumptions=tuple(filter(None, cells["assumptions"].text.split(" | "))),
        )
        try:
            scale = 1 if cells["scale"].is_empty else as_number(cells["scale"].content, self._numbers)
            entry = replace(entry, scale=scale, scenario=Scenario(*(self._items(cells, part) for part in _PARTS)))
        except (InputError, facts.RowError) as error:
            return replace(entry, fault=f"row {number}: {str(error).removeprefix(f'row {number}, ')}")
        return replace(entry, fault=next((f"row {number}: {slip}" for slip in self._slips(entry, cells, row)), ""))

    def _cells(self, number: int, row: Sequence[Content]) -> dict[str, GridCell]:
        """A cell for every heading that the file may have. Unless the user has changed it, it has its saved digits."""
        typed = dict(zip(self._header, row, strict=False))
        as_read = dict(re.findall(r"(\w[^|=]*)=(\S+)", str(typed.get("as read", ""))))
        return dict.fromkeys(_headings(self._base), GridCell(number, 0, "")) | {
            heading: GridCell(number, self._header.index(heading), self._restored(cell, as_read.get(heading, "")))
            for heading, cell in typed.items()
        }

    def _restored(self, cell: Content, as_read: str) -> Content:
        was = as_read.replace(".", self._numbers.mark or ".")
        try:
            now, then = (readable(as_number(one, self._numbers), 13) for one in (cell, was))
        except InputError:
            return cell
        return was if now == then else cell

    def _items(self, cells: Mapping[str, GridCell], part: str) -> Items:
        """One part of a row's scenario."""
        stated = {name: cells[f"{name} ({part})"] for name in self._base.names}
        return tuple(
            (name, self.amounts.read(facts.Fact(_PARTS[part], cell), Match(self._columns[name], name)))
            for name, cell in stated.items()
            if cell.text not in ("", "-")
        )

    def _slips(self, entry: Entry, cells: Mapping[str, GridCell], row: Sequence[Content]) -> list[object]:
        """What keeps a row from a verdict. A first column without a heading is the index that pandas writes."""
        allowed = {"output": [output.name for output in self._base.model.outputs], "shows": list(map(str, Shows))}
        empty = [heading for heading in self._header if heading.endswith("(base)") and cells[heading].is_empty]
        twice = dict(entry.scenario.values).keys() & dict(entry.scenario.steps).keys()
        return [
            *filter(None, [cells["fault"].text]),
            *(f"column {at + 1} has no heading" for at in filled(row) if at and not cell_at(self._header, at)),
            *(unknown(h, cells[h].text, known) for h, known in allowed.items() if cells[h].text not in known),
            *(f"{heading!r} is empty; fill it, or put a dash for the example's value" for heading in empty),
            *(f"{name} has both a value and a step; remove one" for name in sorted(twice)),
            *(["its scale must be above 0"] if entry.scale <= 0 else []),
        ]


def _in_order(entries: Sequence[Entry]) -> list[Entry]:
    """As they were saved. A row that was added, or copied from another, comes last and on a line of its own."""
    placed = {(e.line, e.position, e.shows is Shows.LEVEL): e for e in reversed(entries) if e.position}
    added = sorted(set(entries) - set(placed.values()), key=lambda entry: entry.row)
    lines = enumerate(added, max((line for line, _, _ in placed), default=0) + 1)
    return [*(placed[key] for key in sorted(placed)), *(replace(entry, line=line) for line, entry in lines)]


def read_saved(grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading) -> PlainTable | None:
    """The table in a saved reading, or ``None`` if the grid is not one."""
    if not set(_FIRST[1:]) <= {str(cell).strip() for row in grid.rows[:1] for cell in row}:
        return None
    reader, rows = _Reader(grid, vocabulary, base, options), dict(zip(grid.numbers, grid.rows, strict=True))
    entries = [reader.entry(number, rows[number]) for number in grid.numbers[1:]]
    return PlainTable(
        grid.name,
        _in_order(entries),
        reader.amounts.digits,
        notes=[*grid.notes, f"{grid.name} is a saved reading"],
        assumed=next((e.output for e in entries if e.output and f"assumed={e.output} " in joined(rows[e.row])), ""),
        picture=picture(grid, {(number, at) for number, row in rows.items() for at in filled(row)}),
        way_out="Correct the rows of this saved reading, and clear what they have under 'fault' and 'assumptions'",
    )
