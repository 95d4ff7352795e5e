"""Tells a file's format by its content, whatever its name, and hands it to that format's reader.

CSV (``delimited``), ``workbooks``, ``pdf`` and ``pasted`` text each have their own. ``latex``, ``markdown`` and
``word`` are turned into HTML, so that only ``html`` places merged cells and shares out ``captions``.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO
from zipfile import ZipFile

from optima.errors import InputError
from optima.tables.formats import delimited, html, latex, markdown, pasted, pdf, sources, word, workbooks
from optima.tables.grid import HEAD, Grid, Prose, Score, Unusable
from optima.tables.options import MOST_CELLS, MOST_MARKUP, MOST_UNPACKED_BYTES, Reading, within

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as xlsx, docx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
}
# What tells a document from delimited text, in the order in which it is looked for, and what turns it into HTML.
_DOCUMENTS: dict[str, Callable[[str, str], str]] = {
    # The start of a page, perhaps after a comment.
    r"(?i)\A\s*(?:<!--(?s:.*?)-->\s*)?<(?:!doctype html|html|\?xml)": lambda text, _: text,
    # The rule under a header: a line of only dashes, bars and colons.
    r"[\r\n](?=[ \t>:|]*+-)(?=[ \t>:-]*+\|)[-|:> \t]++(?![^\r\n])": markdown.as_html,
    # A table in text that starts with a tag, or at the start of an early line.
    r"(?is)\A(?:\s*<[a-z!].*?|.{0,10000}?(?<![^\r\n])[ \t]*)<table[\s>]": lambda text, _: text,
    latex.ENVIRONMENT: latex.as_html,
    # An early line with & that ends in \\, if only the rows were copied.
    r"\A(?s:.{0,10000}?)&[^&\r\n]*\\\\[ \t]*(?![^\r\n])": latex.as_html,
}


def _prose(table: Grid) -> str:
    """A table's captions and notes, one to a line."""
    return "\n".join(row[0] for row in table.rows if len(row) == 1 and isinstance(row[0], Prose | Unusable))


def _is_named(table: Grid, wanted: str) -> bool:
    """Whether a caption has this number, as in "6" or "Table IV", or else these words."""
    number = re.fullmatch(
        r"""(?ix) (?: tab(?:le|\.)\ * | (?=[a-z]?\.?\d) )     # "Table", which a Roman number cannot do without,
                  ( [a-z]?[-.\d]*\d[a-z]? | [ivxl]+ ) [.:]?  # and then such as 6, A2, 3.1b or IV.""",
        wanted,
    )
    pattern = rf"^\W*tab(?:le|\.) *{re.escape(number[1])}\b" if number else rf"(?<!\w){re.escape(wanted)}(?!\w)"
    return bool(re.search(pattern.replace(r"\ ", r"\s*") + r"(?![-.]\d)", _prose(table), re.IGNORECASE | re.MULTILINE))


def _chosen(tables: list[Grid], name: str, wanted: str | None, score: Score, *, is_pdf: bool = False) -> Grid:
    """The best of the tables that are ``wanted`` by their place or their caption, or the best of all.

    In a PDF the caption comes first, since a table's place among those that are found means little.
    """
    titles = [f" ({' '.join(prose.split())[:80]})" if prose else "" for prose in map(_prose, tables)]
    placed = [at for at in range(len(tables)) if not wanted or wanted == str(at + 1)]
    named = [at for at, table in enumerate(tables) if wanted and _is_named(table, wanted.strip())]
    if not placed + named:
        raise InputError(
            f"{name} has no table {wanted!r}. It has " + ", ".join(f"{at}{title}" for at, title in enumerate(titles, 1))
            if tables
            else f"{name} holds no table. An \\input or a link is never followed: name the file that has the table"
        )
    usable = [
        [[cell for cell in row if not isinstance(cell, Unusable)] for row in table.rows[:HEAD]] for table in tables
    ]
    at = max((named or placed) if is_pdf else (placed or named), key=lambda at: score(usable[at]))
    if len(tables) > 1:
        tables[at].notes.append(
            f"read table {at + 1} of the {len(tables)} in {name}{titles[at]}; "
            "--sheet chooses another, by its number or its caption"
        )
    return tables[at]


def _packed(stream: BinaryIO, name: str, options: Reading, score: Score, most_cells: int) -> Grid:
    with sources.unpacking(name):
        sizes = {part.filename: part.file_size for part in ZipFile(stream).infolist()}
        if any(part.startswith("xl/") for part in sizes):
            within(sum(sizes.values()), MOST_UNPACKED_BYTES, "bytes unpacked", name)
            return workbooks.read_workbook(stream, name, options.sheet, score, most_cells)
        if not any(part.startswith("word/") for part in sizes):
            raise InputError(f"{name} is an OpenDocument file or another archive; save the table as xlsx or CSV")
        # A Word file is held whole in memory, and its XML takes many times its own size.
        within(sum(sizes.values()), 100 * MOST_MARKUP, "bytes unpacked", name)
        within(sum(sizes[at] for at in sizes if at.endswith((".xml", ".rels"))), 20 * MOST_MARKUP, "bytes of XML", name)
        return _chosen(html.tables_in(word.as_html(stream), name, "manuscript"), name, options.sheet, score)


def _text(stream: BinaryIO, name: str, options: Reading, score: Score, most_cells: int, is_pasted: bool) -> Grid:
    # A file that is far past the limit on cells is not searched to its end for an accent.
    with sources.as_text(stream, options.encoding, name, reach=100 * most_cells) as text:
        head = "" if options.delimiter else text.read(MOST_MARKUP + 2).removeprefix("\ufeff")
        as_html = next((convert for sign, convert in _DOCUMENTS.items() if re.search(sign, head)), None)
        within(len(head) if as_html else 0, MOST_MARKUP, "characters of LaTeX, Markdown or HTML", name)
        tables = html.read_html(as_html(re.sub(r"\r\n?", "\n", head), name), name) if as_html else []
        if tables or as_html not in (None, markdown.as_html):  # Delimited text may have a rule too.
            grid = _chosen(tables, name, options.sheet, score)
        else:
            grid = max(
                [
                    delimited.read_delimited(text, head, name, options, score, most_cells),
                    *(pasted.read_pasted(head, name, score) if is_pasted else []),
                ],
                key=lambda way: score(way.rows[:HEAD]),
            )
    if text.encoding == "cp1252" and not options.encoding:
        grid.notes.insert(0, f"{name} is not UTF-8, and was read as Windows-1252; --encoding names another")
    return grid


@contextmanager
def open_grid(
    file: sources.File, options: Reading, score: Score, *, pasted: bool = True, most_cells: int | None = None
) -> Iterator[Grid]:
    """The head of a file, with ``more`` to come while it is open. ``score`` chooses among ways to read it.

    With ``pasted``, one of these is as text copied from a page, whose columns have to be guessed.
    """
    name = sources.name_of(file)
    with sources.opened(file) as stream:
        start = stream.peek()
        if advice := [advice for mark, advice in _UNREAD.items() if start.startswith(mark)]:
            raise InputError(f"{name} is {advice[0]}")
        given = stream, name, options, score, most_cells or MOST_CELLS
        if start.startswith(b"%PDF-"):
            grid = _chosen(pdf.read_pdf(stream, name), name, options.sheet, score, is_pdf=True)
        else:
            grid = _packed(*given) if start.startswith(b"PK\x03\x04") else _text(*given, pasted)
        if not grid.rows:
            raise InputError(f"{name} is empty")
        yield grid
