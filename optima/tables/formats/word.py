"""Reads the tables of a Word file, with tracked changes accepted."""

from __future__ import annotations

import re
from typing import Any, BinaryIO

from optima.errors import InputError
from optima.tables.cells.marks import CAPTION
from optima.tables.formats.sources import parts_of, unpacking
from optima.tables.grid import Grid, Span, grid_of
from optima.tables.options import MOST_MARKUP, MOST_PRINTED_COLUMNS, within

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
# Older manuscripts type Greek as Latin letters in the font Symbol.
_SYMBOL_FONT = str.maketrans("abcdefghijklmnpqrstuwxyzDFGLPQSWY", "αβχδεφγηιϕκλμνπθρστυωξψζΔΦΓΛΠΘΣΩΨ")
_STANDS_FOR = {"tab": " ", "br": " ", "noBreakHyphen": "-", "object": "[embedded object]", "drawing": "[picture]"}
_MARKS = {"superscript": "^", "subscript": "_", "sup": "^", "sub": "_", "den": "/", "p": " "}
_ACCENTS = {"\u0304": "bar", "\u0305": "bar", "\u0303": "tilde", "\u0302": "hat"}


def _setting(element: Any, path: str, attribute: str = "val") -> str | None:
    found = element.find("/".join(_W + step for step in path.split("/")))
    return None if found is None else str(found.get(_W + attribute, ""))


def _text(element: Any) -> str:
    """The text of runs and equations, with raised and lowered parts marked as in LaTeX."""
    kind = str(element.tag).rpartition("}")[2]
    if kind in ("del", "moveFrom") or kind.endswith("Pr") or _setting(element, "rPr/vanish") in ("", "1", "true"):
        return ""
    if kind == "t":
        return str(element.text or "")
    if kind == "sym":
        return chr(int(element.get(_W + "char"), 16) & 0xFF).translate(_SYMBOL_FONT)
    text = _STANDS_FOR.get(kind) or "".join(map(_text, element))
    if _setting(element, "rPr/rFonts", "ascii") == "Symbol":
        text = "".join(chr(ord(sign) & 0xFF) if "\uf000" <= sign <= "\uf0ff" else sign for sign in text)
        text = text.translate(_SYMBOL_FONT)
    if kind in ("acc", "bar"):
        sign = next((next(iter(mark.attrib.values()), "") for mark in element.iterfind("{*}accPr/{*}chr")), "\u0302")
        return f"\\{'bar' if kind == 'bar' else _ACCENTS.get(sign, 'accent')}{{{text}}}"
    mark = _MARKS.get(_setting(element, "rPr/vertAlign") or kind, "")
    return mark + text if text.strip() else text


def _plain(element: Any) -> str:
    text = " ".join(_text(element).split())
    return re.sub(r"(_[^\W_]+)_", r"\1", text)  # Word may split one subscript into two runs.


def _grid(table: Any, name: str) -> Grid:
    before = table.getprevious()
    caption = _plain(before) if before is not None and before.tag == _W + "p" else ""
    rows = [[caption]] if CAPTION.match(caption) else []
    spans: list[Span] = []
    open_spans: dict[int, int] = {}  # For each column, the place in spans of the cell above.
    for line in table.iterfind(_W + "tr"):
        if _setting(line, "trPr/del") is not None:
            continue
        skipped = int(_setting(line, "trPr/gridBefore") or 0)
        within(skipped, MOST_PRINTED_COLUMNS, "columns", name)
        row, number = [""] * skipped, len(rows) + 1
        for cell in line.xpath("w:tc | w:sdt/w:sdtContent/w:tc"):
            wide = max(1, int(_setting(cell, "tcPr/gridSpan") or 1))
            within(len(row) + wide, MOST_PRINTED_COLUMNS, "columns", name)
            if _setting(cell, "tcPr/vMerge") in ("", "continue") and len(row) in open_spans:
                above = spans[open_spans[len(row)]]
                spans[open_spans[len(row)]] = Span(above.top, above.left, number, above.right)
            else:
                open_spans[len(row)] = len(spans)
                spans.append(Span(number, len(row), number, len(row) + wide - 1))
            row += [_plain(cell), *[""] * (wide - 1)]
        rows.append(row)
    return grid_of(name, rows, [span for span in spans if (span.top, span.left) != (span.bottom, span.right)])


def read_word(file: BinaryIO, name: str) -> list[Grid]:
    """Each table, with its caption as the first row."""
    import docx

    with unpacking(name, "Word"):
        sizes = parts_of(file)
        # The whole file is held in memory, and its XML takes many times its own size.
        within(sum(sizes.values()), 100 * MOST_MARKUP, "bytes unpacked", name)
        markup = sum(size for part, size in sizes.items() if part.endswith((".xml", ".rels")))
        within(markup, 20 * MOST_MARKUP, "bytes of XML", name)
        grids = [_grid(table, name) for table in docx.Document(file).element.body.iter(_W + "tbl")]
    if not grids:
        raise InputError(f"{name} holds no table")
    return grids
