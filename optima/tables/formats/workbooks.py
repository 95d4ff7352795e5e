"""Reads an xlsx sheet: each number with its format, and what is merged, hidden or never calculated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, BinaryIO
from zipfile import ZipFile

from optima.errors import unknown
from optima.tables.formats.sources import CHUNK, unpacking
from optima.tables.grid import HEAD, Block, Content, Grid, Score, Span, Unusable, filled, unmerged
from optima.tables.options import BLOCK_CELLS, MOST_COLUMNS, MOST_ROWS, within
from optima.tables.stored import Stored
from optima.wording import listed

_UNCALCULATED = "it is a formula that was never calculated; open the workbook in a spreadsheet and save it"


@dataclass
class _Layout:
    """What openpyxl leaves out when it streams a sheet."""

    spans: list[Span] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    uncalculated: dict[tuple[int, int], Unusable] = field(default_factory=dict)


def _is_uncalculated(cell: Any, placeholders: bool) -> bool:
    saved = cell.findtext("{*}v")
    return saved == "0" and placeholders if saved else cell.get("t") not in ("str", "inlineStr")


def _survey(source: BinaryIO, name: str, most_cells: int) -> None:
    """Refuse a sheet past a limit by counting its tags, which is far quicker than parsing them."""
    rows = cells = 0
    while chunk := source.read(CHUNK):
        rows, cells = rows + chunk.count(b"</row>"), cells + chunk.count(b"</c>")
        within(rows, MOST_ROWS, "rows", name)
        within(cells, most_cells, "cells", name)
    source.seek(0)


def _layout(page: Any, placeholders: bool, name: str, most_cells: int) -> _Layout:
    """With ``placeholders``, the program that wrote the file saved 0 for a formula, and left it to be calculated."""
    from defusedxml.ElementTree import iterparse
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    found, number = _Layout(), 0
    with page._get_source() as source:  # noqa: SLF001 - openpyxl has no public way to a sheet's XML.
        _survey(source, name, most_cells)
        for _, element in iterparse(source):
            tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
            if tag == "row":
                number = int(element.get("r", number + 1))
                within(number, MOST_ROWS, "rows", name)
                within(sum(1 for cell in element if len(cell)), MOST_COLUMNS, "columns", name)
                if hidden and len(element):
                    found.hidden_rows.append(number)
                for column, cell in enumerate(element, 1):
                    if (formula := cell.findtext("{*}f")) is not None and _is_uncalculated(cell, placeholders):
                        place = coordinate_to_tuple(cell.get("r")) if cell.get("r") else (number, column)
                        found.uncalculated[place] = Unusable(f"={formula}", _UNCALCULATED)
                element.clear()
            elif tag == "col" and hidden:
                found.hidden_columns += range(int(element.get("min")), min(int(element.get("max")), MOST_COLUMNS) + 1)
            elif tag == "mergeCell":
                left, top, right, bottom = (bound or 1 for bound in range_boundaries(element.get("ref")))
                found.spans.append(Span(top, left - 1, bottom, min(right, MOST_COLUMNS) - 1))
    return found


def _content(cell: Any) -> Content:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value, cell.number_format or "General")
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def _rows(page: Any, uncalculated: dict[tuple[int, int], Unusable]) -> Iterator[list[Content]]:
    page.reset_dimensions()  # Some programs record a wrong size.
    for number, row in enumerate(page.iter_rows(), 1):
        yield [uncalculated.get((number, column)) or _content(cell) for column, cell in enumerate(row, 1)]


def _blocks(page: Any, layout: _Layout, name: str) -> Iterator[Block]:
    rows, size = unmerged(_rows(page, layout.uncalculated), layout.spans), HEAD
    while True:
        with unpacking(name, "xlsx"):
            block = list(islice(rows, size))
        if not block:
            return
        width = max(filled(row)[-1] for _, row in block) + 1
        within(width, MOST_COLUMNS, "columns", name)
        yield [number for number, _ in block], [row[:width] for _, row in block]
        size = BLOCK_CELLS // max(len(row) for _, row in block) + 1


def read_workbook(stream: BinaryIO, name: str, sheet: str | None, score: Score, most_cells: int) -> Grid:
    """The named sheet, or the first visible one that is of use. A formula gives the value that was saved with it."""
    import openpyxl

    with unpacking(name, "xlsx"):
        with ZipFile(stream) as archive, archive.open("xl/workbook.xml") as part:
            placeholders = bool(re.search(rb'fullCalcOnLoad="(1|true)"', part.read(1 << 24)))
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        pages: dict[str, Any] = {page.title: page for page in book.worksheets}
        notes = []
        if sheet is None:
            visible = [title for title, page in pages.items() if page.sheet_state == "visible"]
            of_use = (title for title in visible if score(list(islice(_rows(pages[title], {}), HEAD)))[0])
            sheet = next(of_use, visible[0])
            if others := [repr(title) for title in pages if title != sheet]:
                notes.append(f"read the sheet {sheet!r} of {name}, and not {listed(others)}; --sheet chooses another")
        if sheet not in pages:
            raise unknown("sheet", sheet, pages)
        layout = _layout(pages[sheet], placeholders, name, most_cells)
    grid = Grid(name, notes=notes, spans=layout.spans, more=_blocks(pages[sheet], layout, name))
    grid.read_on(HEAD)
    used = {place + 1 for row in grid.rows for place in filled(row)}
    for what, places in (("row", layout.hidden_rows), ("column", sorted(used.intersection(layout.hidden_columns)))):
        if places:
            notes.append(f"hidden in {name}, and read like the rest: {listed(places, what)}")
    return grid
