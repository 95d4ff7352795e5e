"""Writes results so that nothing is lost and a user's text stays text."""

import json
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import IO, Any, TextIO

from optima.errors import InputError
from optima.tables.stored import Stored

Columns = Sequence[Sequence[Any]]
FIRST_SHEET = "Results"
MOST_SHEET_ROWS = 1_048_576
MOST_CELL_TEXT = 32_767
_NUMBER = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?%?|-")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NEEDS_CARE = re.compile(r'[",\r\n\t]|\0\s*[=+\-@＝＋－＠]')  # In cells that each follow a NUL.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@contextmanager
def replacing(path: Path, *, binary: bool = False, worth: Callable[[], bool] = lambda: True) -> Iterator[Any]:
    """A file that takes the place of ``path`` only once it is complete, and that of an older file if ``worth`` it."""
    special = path.exists() and not path.is_file()  # A device or a pipe is written to, never replaced.
    target = path if special else path.resolve()
    partial = target if special else target.with_name(f".optima-{os.urandom(6).hex()}.partial")
    mode = "w" if special else "x"
    try:
        with partial.open(f"{mode}b") if binary else partial.open(mode, -1, "utf-8", "replace", newline="") as file:
            yield file
        if not special and (worth() or not target.exists()):
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not special:
            partial.unlink(missing_ok=True)


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that it cannot steer a terminal."""
    return text if text.isprintable() else "".join(s if s.isprintable() else ascii(s)[1:-1] for s in text)


def _csv_cell(value: Any, terminal: bool) -> str:
    """A CSV cell that no spreadsheet will run as a formula."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    text = (
        value.shown()
        if isinstance(value, Stored)
        else json.dumps(value, ensure_ascii=False)
        if isinstance(value, list | dict)
        else str(value)
    )
    if isinstance(value, str) and _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"
    text = printable(text) if terminal else text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def _csv_column(cells: Sequence[Any], terminal: bool) -> Iterable[str]:
    """Most columns are one value, or all numbers, truth values or harmless text, and need no look at each cell."""
    if cells and cells[0] is cells[-1] and cells.count(cells[0]) == len(cells):
        return [_csv_cell(cells[0], terminal)] * len(cells)
    kinds = set(map(type, cells))
    if cells and kinds <= {float, type(None)}:
        import orjson  # It gives the digits of repr() in a fifth of the time, which was a third of a long run.

        return orjson.dumps(cells).decode()[1:-1].replace("null", "").split(",")
    if kinds == {bool} or (kinds == {str} and not terminal and not _NEEDS_CARE.search("\0" + "\0".join(cells))):
        return map(str, cells)
    return [_csv_cell(cell, terminal) for cell in cells]


def write_csv_blocks(file: TextIO, headings: Sequence[str], blocks: Iterable[Columns]) -> None:
    """CSV from blocks of columns. The ``csv`` module goes cell by cell, which is far slower over a million rows."""
    terminal = file.isatty()
    for columns in chain([[[heading] for heading in headings]], blocks):
        lines = map(",".join, zip(*(_csv_column(column, terminal) for column in columns), strict=True))
        file.write("\r\n".join([*lines, ""]))


def write_csv(file: TextIO, headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    write_csv_blocks(file, headings, [list(zip(*rows, strict=True))])


def write_cells(file: TextIO, cells: Sequence[Any]) -> None:
    """CSV with a row for each of some dataclasses of one kind."""
    write_csv(file, [name for cell in cells[:1] for name in vars(cell)], (vars(cell).values() for cell in cells))


def _sheet_cell(page: Any, value: Any) -> Any:
    """Text is marked as text, or openpyxl would store =1+1 as a formula."""
    if not isinstance(value, str | list | dict | Stored) or value == "":
        return None if value == "" or (isinstance(value, float) and not math.isfinite(value)) else value
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, Stored):
        cell = WriteOnlyCell(page, value.value)
        cell.number_format = value.format
        return cell
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    if len(text) > MOST_CELL_TEXT:
        raise InputError(f"an xlsx cell holds at most {MOST_CELL_TEXT:,} characters; write CSV or JSON")
    cell = WriteOnlyCell(page, _NOT_XML.sub(lambda sign: f"_x{ord(sign[0]):04X}_", text))
    cell.data_type = "s"
    return cell


def _write_sheet(page: Any, headings: Sequence[Any], rows: Iterable[Iterable[Any]]) -> None:
    from openpyxl.utils import get_column_letter

    page.freeze_panes = "A2"
    for place, heading in enumerate(headings, 1):
        page.column_dimensions[get_column_letter(place)].width = min(40, max(12, len(heading) + 2))
    with closing(page):
        for number, row in enumerate(chain([headings], rows), 1):
            refuse_long_sheet(number)
            page.append([_sheet_cell(page, value) for value in row])


def write_workbook(
    file: IO[bytes], headings: Sequence[str], rows: Iterable[Iterable[Any]], more: Mapping[str, Columns] | None = None
) -> None:
    """An xlsx sheet, and ``more`` by their titles, each with its headings as its first row.

    Text is never a formula or a number, and a ``Stored`` keeps its number format.
    """
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    _write_sheet(book.create_sheet(FIRST_SHEET), headings, rows)
    for title, table in (more or {}).items():
        _write_sheet(book.create_sheet(title), table[0], table[1:])
    book.save(packed := BytesIO())  # An archive that fails half-way complains again when it is collected.
    file.write(packed.getbuffer())


def refuse_long_sheet(rows: int) -> None:
    if rows > MOST_SHEET_ROWS:
        raise InputError(f"an xlsx sheet holds at most {MOST_SHEET_ROWS:,} rows; write CSV or JSON")


def write_json(file: TextIO, document: Mapping[str, Any]) -> None:
    """Strict JSON, with an item of each list to a line. An iterator is written as it goes."""
    # A terminal gets ASCII, since JSON itself spells out only the first 32 control characters.
    encode = json.JSONEncoder(allow_nan=False, ensure_ascii=file.isatty()).encode
    for place, (key, value) in enumerate(document.items()):
        file.write(f"{',' if place else '{'}\n{encode(key)}: ")
        if isinstance(value, list | Iterator):
            items = (f"{',' if index else ''}\n  {encode(item)}" for index, item in enumerate(value))
            file.writelines(chain(["["], items, ["\n]"]))
        else:
            file.write(encode(value))
    file.write("\n}\n")
