"""Reads an xlsx sheet: each number with its format, and what is merged, hidden or never calculated.

openpyxl parses the parts, but its own stream of rows would drop the formatting of text, and read a sheet to size it.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, BinaryIO

from lxml.etree import iterparse

from optima.errors import unknown
from optima.tables.formats import marked, runs, sources
from optima.tables.grid import HEAD, Block, Content, Grid, Prose, Score, Span, Unusable, filled, numbers_in, unmerged
from optima.tables.options import BLOCK_CELLS, MOST_COLUMNS, MOST_ROWS, within
from optima.tables.stored import Stored
from optima.wording import listed


def _elements(source: BinaryIO, *tags: str) -> Iterator[Any]:
    """Each element with one of the tags, which is dropped once the next has been read."""
    for _, element in iterparse(source, tag=[f"{{*}}{tag}" for tag in tags]):
        yield element
        del element.getparent()[: element.getparent().index(element)]


def _text(element: Any) -> str:
    """The text of a string or a run. A sign that XML cannot hold is kept in it as its code, such as _x000D_.

    The codes from D800 are halves of signs, and stay as they are.
    """
    return re.sub(
        r"(?P<line_end>(?:_x000D_|\r)\n?)|_x(?![Dd][89A-Fa-f])(?P<code>[\dA-Fa-f]{4})_",
        lambda found: "\n" if found["line_end"] else chr(int(found["code"], 16)),
        element.findtext("{*}t", ""),
    )


def _string(element: Any) -> str:
    """A shared or inline string, without its phonetic guide."""
    pieces = [runs.run_text(_text(run), runs.properties_of(run)) for run in element.iterchildren("{*}r")]
    return marked.as_cell("".join(pieces).replace("\n", marked.BREAK)) if pieces else _text(element)


def _content(cell: dict[str, Any], element: Any, style: Any, placeholders: bool) -> Content:
    """What a cell holds, from openpyxl's reading of its element. A date is text, since it may be a label.

    With ``placeholders``, the program that wrote the file saved 0 for a formula, and left it to be calculated.
    """
    parts: dict[str, Any] = {runs.tag_of(part): part for part in element}
    match cell["data_type"], _string(parts["is"]) if "is" in parts else cell["value"]:
        case "n" | "e" | "b", value if "f" in parts and (value is None or (value == 0 and placeholders)):
            return Unusable(
                f"={parts['f'].text or ''}",
                "it is a formula that was never calculated; open the workbook in a spreadsheet and save it",
            )
        case _, None | "":
            return ""
        case "e", error:
            return Unusable(error, f"it holds the error {error}")
        # LibreOffice gives a cell the font of its first run, which may be only a raised mark.
        case _, value if style["strike"] or (style["shifted"] and not str(value).startswith(("^", "_"))):
            return Unusable(value, "it is struck through" if style["strike"] else "all of it is raised or lowered")
        case "n", _:
            return Stored(cell["value"], style["format"])
        case _, str(text) if "\n" in text and numbers_in(text) > 1:
            return Unusable(text, "it holds several numbers on lines of their own; give each a row")
        case _, value:
            return value if isinstance(value, str) else str(value).removesuffix(" 00:00:00")


def _rows(reader: Any, part: str) -> Iterator[list[Content]]:
    """Every row of a sheet from the first, with the empty ones."""
    import openpyxl.worksheet._reader

    page = reader.wb.create_sheet()  # openpyxl tells a style only of a cell, and has no public way to its parser.
    styles = [
        {
            # openpyxl's copy of the built-in accounting format lacks its semicolons.
            "format": (cell.number_format or "General").replace(")_(", ");_("),
            "strike": cell.font.strike,
            "shifted": cell.font.vertAlign in ("superscript", "subscript"),
        }
        for cell in (openpyxl.cell.Cell(page, 1, 1, style_array=style) for style in reader.wb._cell_styles)  # noqa: SLF001
    ]
    parser = openpyxl.worksheet._reader.WorkSheetParser(  # noqa: SLF001
        part,
        reader.shared_strings,
        data_only=True,
        epoch=reader.wb.epoch,
        date_formats=reader.wb._date_formats,  # noqa: SLF001
        timedelta_formats=reader.wb._timedelta_formats,  # noqa: SLF001
    )
    placeholders = bool(re.search(rb'fullCalcOnLoad="(1|true)"', reader.archive.read(reader.parser.workbook_part_name)))
    for element in _elements(reader.archive.open(part), "row"):
        yield from ([] for _ in range(parser.row_counter + 1, int(element.get("r", 0))))
        row = {
            cell["column"]: _content(cell, source, styles[cell["style_id"]], placeholders)
            for cell, source in zip(parser.parse_row(element)[1], element, strict=True)
        }
        yield [row.get(column, "") for column in range(1, max(row, default=0) + 1)]


def _survey(source: BinaryIO, name: str, most_cells: int) -> tuple[list[Span], dict[str, list[int]]]:
    """The merged cells, and the hidden rows and columns. Both are known only at the end of the sheet."""
    from openpyxl.utils import range_boundaries

    rows = cells = 0
    while chunk := source.read(sources.CHUNK):  # To count tags is far quicker than to parse them.
        rows, cells = rows + chunk.count(b"</row>"), cells + chunk.count(b"</c>")
        within(rows, MOST_ROWS, "rows", name)
        within(cells, most_cells, "cells", name)
    source.seek(0)
    spans = []
    hidden: dict[str, list[int]] = {"row": [], "column": []}
    for element in _elements(source, "row", "col", "mergeCell"):
        within(int(element.get("r", 0)), MOST_ROWS, "rows", name)
        within(sum(1 for cell in element if len(cell)), MOST_COLUMNS, "columns", name)
        match dict(element.attrib):
            case {"ref": area}:
                left, top, right, bottom = (bound or 1 for bound in range_boundaries(area))
                spans.append((range(top, bottom + 1), range(left - 1, min(right, MOST_COLUMNS))))
            case {"hidden": "1" | "true", "r": number} if len(element):
                hidden["row"].append(int(number))
            case {"hidden": "1" | "true", "min": first, "max": last}:
                hidden["column"] += range(int(first), min(int(last), MOST_COLUMNS) + 1)
    return spans, hidden


def _blocks(rows: Iterator[tuple[int, Any]], name: str, size: int = HEAD) -> Iterator[Block]:
    """The rows a block at a time, without the empty columns on their right. The first block has ``size`` rows."""
    listing = sources.unpacking(name)(list)  # A damaged sheet fails only when its rows are read.
    while block := listing(islice(rows, size)):
        width = max(filled(row)[-1] for _, row in block) + 1
        within(width, MOST_COLUMNS, "columns", name)
        yield [number for number, _ in block], [row[:width] for _, row in block]
        size = BLOCK_CELLS // max(len(row) for _, row in block) + 1


def read_workbook(stream: BinaryIO, name: str, sheet: str | None, score: Score, most_cells: int) -> Grid:
    """The named sheet, or the first visible one that is of use. A formula gives the value that was saved with it."""
    from openpyxl.reader import excel

    reader: Any = excel.ExcelReader(stream, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    excel.apply_stylesheet(reader.archive, reader.wb)  # type: ignore[attr-defined]
    if strings := reader.package.find("application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"):
        reader.shared_strings = list(map(_string, _elements(reader.archive.open(strings.PartName[1:]), "si")))
    parts = {page.name: link.target for page, link in reader.parser.find_sheets() if "chartsheet" not in link.Type}
    visible = [page.name for page in reader.parser.sheets if page.name in parts and page.state == "visible"]
    title = sheet or next(
        (one for one in visible if score(list(islice(_rows(reader, parts[one]), HEAD)))[0]), visible[0]
    )
    if title not in parts:
        raise unknown("sheet", title, parts)
    spans, hidden = _survey(reader.archive.open(parts[title]), name, most_cells)
    # A title such as "d = 120" is the sheet's caption.
    grid = Grid(
        name,
        more=_blocks(
            unmerged(chain(_rows(reader, parts[title]), [[Prose(title)]] if "=" in title else []), spans), name
        ),
    )
    grid.read_on(HEAD)
    if not sheet and (others := [repr(other) for other in parts if other != title]):
        grid.notes.append(f"read the sheet {title!r} of {name}, and not {listed(others)}; --sheet chooses another")
    hidden["column"] = sorted({place + 1 for row in grid.rows for place in filled(row)}.intersection(hidden["column"]))
    grid.notes += [f"hidden in {name}, and read like the rest: {listed(at, what)}" for what, at in hidden.items() if at]
    return grid
