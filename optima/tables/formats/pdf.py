"""Reads the tables of a PDF: its characters make cells, cells make lines, and a pattern of lines makes a table.

Distances are in ems, so that they hold at any size of type.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby, pairwise
from typing import Any, BinaryIO
from unicodedata import normalize

from optima.errors import InputError
from optima.tables.formats.positions import NOTE_START, NUMBER, Box, count_numbers, in_columns
from optima.tables.grid import Grid, Prose, Unusable, grid_of
from optima.tables.options import MOST_PDF_BYTES, MOST_PDF_PAGES, within

_CAPTION = r"(?:T ?(?:able|ABLE)|Tab\.|TAB\.) ?(?:[A-Z]?\.?\d[\d.]*+[a-z]?|[IVXL]+\b)(?![,)]| (?!cont)[a-z]{2})"
_UNMAPPED = r"\(cid:|[\x00-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd¼ðÞþ]|^$"  # Some old fonts give ¼ðÞþ for =()+.
_SYMBOL_FONT = r"Symbol|Greek|Math\w*-?Pi|AdvPS?MP|AdvP[0-9A-F]{4}|dings"  # These give a for α, and D for Δ.

# Each line has a letter for its kind, and a table is a pattern of these letters. With a tab between its cells, a line
# is of the first kind that it matches. Besides these, _ is a band of white, and | the end of a page or of its column.
_KINDS = {
    "k": rf"{_CAPTION}.*(?i:\bcont(inued|d|\.|'d|’d))",  # The caption of a table that is continued.
    "c": _CAPTION,
    "n": rf"(?:{NOTE_START}|\^\S+\s?[^\W\d])(?!.*\t\W?\d)",  # The start of a note.
    "r": rf"(?!.*\t\([\d.]+\)$|[^\t]{{20,}}\t\d+$).*\t(?:{NUMBER.pattern})(\t|$)",  # A row, not an equation or running head.
    "h": r".*\t",  # Headings.
    "p": r".{46}",  # A line of a paragraph.
    "s": r"",  # A short line.
}
_MARGINS = r"(?:_[spn]{1,3}(?:_[sph])?|_h)?_?\|+(?:[sph]{1,2}_)?"  # Footers, page numbers and running heads.
_TITLE = r"[ck](?:[ps]*p)?s?"
_ROWS = r"[hs]*(?:p[hs]*)?r(?:[hs]*(?:p[hs]*)?r|[hs]*\|+s*r)*"  # They may run on, without a header, on the next page.
_NOTES = r"[hs]*(?:_?n[ps]*|p+s?)*"
_TABLE = re.compile(
    rf"""(?: (?P<above>{_TITLE}) [_|]* )?
    {_ROWS} (?: (?: {_NOTES} \|+ | [^ck]*? (?=k) {_TITLE} _? ) {_ROWS} )* {_NOTES}
    (?(above) | (?: _? {_TITLE} (?![hsr]) {_NOTES} )? )""",
    re.VERBOSE,
)


def _drawn(container: Any) -> Iterator[Any]:
    for item in container:
        yield from _drawn(item) if isinstance(item, Iterable) else [item]


def _box(item: Any, way: complex) -> Box:
    """The bounds of anything drawn, on the page as turned for text that runs this ``way``: 1 is across, and 1j up."""
    one, other = complex(item.x0, item.y0) / way, complex(item.x1, item.y1) / way
    return Box("", min(one.real, other.real), max(one.real, other.real), -(one + other).imag / 2, abs((one - other).imag))


def _characters(chars: list[Any], way: complex) -> Iterator[Box]:
    for last, char in pairwise([None, *chars]):
        box, text = _box(char, way), char.get_text()
        box.text = normalize("NFKC", text) if text.isalpha() else text  # For ligatures, and the italics of maths.
        box.y = -(complex(*char.matrix[4:]) / way).imag
        # A digit in another font than the next one is how some publishers' minus sign comes out.
        is_mixed = last and last.fontname != char.fontname and last.size == char.size and char.hdistance(last) < 1
        is_symbol = text.isascii() and text.isalpha() and re.search(_SYMBOL_FONT, char.fontname)
        if is_symbol or (is_mixed and (last.get_text() + text).isdigit()) or re.search(_UNMAPPED, text):
            box.cause = "the PDF's font does not say reliably what its characters are"
        if box.size and (box.cause or not text.isspace()):
            yield box


def _is_apart(cell: Box, piece: Box) -> bool:
    """Whether a piece of text starts a new cell. Two numbers part at a narrower gap than two words."""
    em = max(cell.size, piece.size)
    are_numbers = re.fullmatch(r"(?!\W?\d{1,3}( \d{3})*\|\d)\W?[\d., ]*\d%?\|[-+−–\d].*", f"{cell.text}|{piece.text}")
    is_near = cell.gap(piece) < (0.2 if are_numbers else 0.48) * em and abs(piece.y - cell.y) < 0.6 * em
    return piece.left < cell.left - 0.1 * em or not is_near


def _extend(cell: Box, piece: Box) -> None:
    """Add a piece to a cell, as raised or lowered text if it is off the baseline."""
    rise = (cell.y - piece.y) / max(cell.size, piece.size)
    if cell.size < 0.9 * piece.size and rise < -0.15:  # The cell began with a mark, as a note does.
        cell.text, cell.y, cell.size = f"^{{{cell.text}}} {piece.text}", piece.y, piece.size
    elif abs(rise) > 0.1 or (piece.size < 0.85 * cell.size and (cell.text[-1:] + piece.text).isdigit()):
        script = "_" if rise < -0.1 else "^"
        cell.text = re.sub(r"([_^])\{([^{}]*)\}\1\{", r"\1{\2", f"{cell.text}{script}{{{piece.text}}}")
    else:
        cell.text += " " * (cell.gap(piece) > 0.13 * cell.size) + piece.text
    cell.right = max(cell.right, piece.right)
    cell.cause = cell.cause or piece.cause


def _cells(pieces: Iterable[Box]) -> list[Box]:
    cells: list[Box] = []
    for piece in pieces:
        if not cells or _is_apart(cells[-1], piece):
            cells.append(piece)
        elif not (cells[-1].text.endswith(piece.text) and abs(piece.right - cells[-1].right) < 0.1 * piece.size):
            _extend(cells[-1], piece)  # Unless it is printed twice, to look bold.
    return cells


def _is_on(stroke: Box, cell: Box) -> bool:
    is_short = stroke.size + 1 < stroke.right - stroke.left < cell.right - cell.left + 2 * cell.size
    return is_short and 0.12 < (cell.y - stroke.y) / cell.size < 0.5 and cell.gap(stroke) < 0.4 * cell.size


def _without_line_numbers(cells: list[Box]) -> list[Box]:
    """A manuscript counts its lines in the margin, to the left of all its text."""
    edge = min((cell.left for cell in cells if not cell.text.isdecimal()), default=0)
    margin = [int(cell.text) for cell in cells if cell.right < edge]
    is_count = sum(one + 1 == other for one, other in pairwise(margin)) > 3
    return [cell for cell in cells if cell.right >= edge] if is_count else cells


def _regions(boxes: list[Box]) -> Iterator[list[Box]]:
    """The parts of a page in the order of reading: what runs across it, or its left column and then its right.

    Each box goes with the nearest sign of one column or of two, if possible without crossing a band of white.
    """
    boxes = sorted(boxes, key=lambda box: box.y)
    middle = round(min(box.left for box in boxes) + max(box.right for box in boxes)) // 2
    gutter = min(range(middle - 30, middle + 30), key=lambda x: sum(b.left < x < b.right for b in boxes) + abs(x - middle) / 99)
    bands = list(zip(accumulate((b.y - a.y > 24 for a, b in pairwise(boxes)), initial=0), boxes, strict=True))
    signs = [(band, box) for band, box in bands if box.left < gutter < box.right or _starts_column(box, gutter)]

    def is_split(band: int, box: Box) -> bool:
        return bool(signs) and min(signs, key=lambda sign: (sign[0] != band, abs(sign[1].y - box.y)))[1].left >= gutter

    for has_two, group in groupby(bands, lambda placed: is_split(*placed)):
        run = [box for _, box in group]
        yield [box for box in run if not has_two or box.left < gutter]
        yield [box for box in run if has_two and box.left >= gutter]


def _starts_column(box: Box, gutter: float) -> bool:
    is_text = box.left < gutter + 4 * box.size and box.text.count(" ") > 5
    return box.left >= gutter and (is_text or bool(re.match(_CAPTION, box.text)))


def _lines(cells: list[Box]) -> list[list[Box]]:
    """The cells by their baselines, from the top. A label that is set between two rows joins the upper."""
    numbers = accumulate((lower.y - upper.y > 0.25 * lower.size for upper, lower in pairwise(cells)), initial=0)
    lines = [[cell for _, cell in line] for _, line in groupby(zip(numbers, cells), lambda pair: pair[0])]
    for above, line, below in zip(lines, lines[1:], lines[2:], strict=False):
        is_between = above and below[0].y - above[0].y < 2.1 * line[0].size
        if is_between and all(box.gap(other) > box.size / 2 for box in line for other in above):
            above += line
            line.clear()
    return [_cells(sorted(line, key=lambda box: box.left)) for line in lines if line]


def _text(line: list[Box]) -> str:
    """A line with a tab between its cells, unless its gaps are only those of justified text."""
    is_wordy = sum(len(re.findall(r"\b[a-z]{2,}", box.text)) for box in line) > max(3, len(line) / 2)
    is_justified = is_wordy and all(one.gap(other) < 0.95 * one.size for one, other in pairwise(line))
    return (" " if is_justified else "\t").join(box.text for box in line)


def _kinds(region: list[Box]) -> Iterator[tuple[str, list[Box]]]:
    """Each line of a region after its letter."""
    lines = _lines([box for box in region if box.text])
    for above, line in pairwise([*lines[:1], *lines]):
        kind = next(kind for kind, pattern in _KINDS.items() if re.match(pattern, _text(line)))
        if line[0].y - above[0].y > (3.6 if min(len(above), len(line)) > 2 else 2.7) * max(above[0].size, line[0].size):
            yield "_", []
        is_under_rule = any(not rule.text and above[0].y + 0.25 * above[0].size < rule.y < line[0].y for rule in region)
        yield "h" if kind == "s" and is_under_rule else kind, line
    yield "|", []


def _page(page: Any) -> Iterator[tuple[str, list[Box]]]:
    """The lines of a page. Text on its side is read as a page of its own, and slanting text is a watermark."""
    items = list(_drawn(page.layout))
    chars = [item for item in items if hasattr(item, "fontname")]
    for way in (1, 1j, -1j, -1):
        runs = [char for char in chars if (z := complex(*char.matrix[:2]) / way).real > 20 * abs(z.imag)]
        if cells := _without_line_numbers(_cells(_characters(runs, way))):
            strokes = [box for item in items if not hasattr(item, "fontname") and (box := _box(item, way)).size < 2]
            for cell in (cell for cell in cells if any(_is_on(stroke, cell) for stroke in strokes)):
                cell.cause = "a line is drawn through it or before it, which may strike it out or be a minus sign"
            for region in _regions(cells + [stroke for stroke in strokes if stroke.right - stroke.left > 15]):
                yield from _kinds(region)


def _grid(kinds: str, lines: list[list[Box]], name: str) -> Grid:
    """A table from its lines, with its caption first."""
    rows: list[list[str]] = []
    for part in re.finditer(rf"(?P<title>{_TITLE})|(?P<rows>{_ROWS})|[nph][ps]*|s", kinds):
        own = lines[part.start() : part.end()]
        if part["rows"]:
            rows += in_columns(_realigned(part[0], own))
            continue
        boxes = [box for line in own for box in line]
        text = " ".join(box.text for box in boxes)
        cause = next((box.cause for box in boxes if box.cause and re.search(r"\d", box.text)), "")
        rows.insert(0 if part[0][0] == "c" else len(rows), [Unusable(text, cause) if cause else Prose(text)])
    return grid_of(name, rows)


def _realigned(kinds: str, lines: list[list[Box]]) -> list[list[Box]]:
    """The lines of a table, with its rows ending at the same place on every page, as margins may differ."""
    for part in re.finditer(r"[^|]+", kinds):
        own = [(kind, box) for at, kind in enumerate(part[0], part.start()) for box in lines[at]]
        edge = max(box.right for kind, box in own if kind == "r")
        for _, box in own:
            box.left, box.right = box.left - edge, box.right - edge
    return [line for kind, line in zip(kinds, lines, strict=True) if kind != "|"]


def _pages_with_tables(document: Any, name: str) -> list[int]:
    """The numbers of the pages that show a caption or numbers side by side. PDFium finds them quickly."""
    within(len(document), MOST_PDF_PAGES, "pages", name)
    from pypdfium2.raw import FPDF_PAGEOBJ_TEXT, FPDF_TEXTRENDERMODE_INVISIBLE, FPDFTextObj_GetTextRenderMode

    def is_scan(page: Any) -> bool:
        modes = [FPDFTextObj_GetTextRenderMode(text) for text in page.get_objects([FPDF_PAGEOBJ_TEXT])]
        return 2 * modes.count(FPDF_TEXTRENDERMODE_INVISIBLE) >= len(modes)

    pages = {number: page for number, page in enumerate(document, 1) if not is_scan(page)}
    if not pages:
        raise InputError(f"{name} is a scan or a picture, and any text behind it was guessed by OCR; type the table as CSV")
    return [n for n, page in pages.items() if re.search(rf"{_CAPTION}|\d%? +\W?\d", page.get_textpage().get_text_bounded())]


def read_pdf(stream: BinaryIO, name: str, wanted: str | None) -> list[Grid]:
    """The tables that have captions, and then any others. All are read, whichever is ``wanted``."""
    within(stream.seek(0, 2), MOST_PDF_BYTES, "bytes", name)
    try:
        import pdfplumber
        import pypdfium2

        with pypdfium2.PdfDocument(stream) as document:
            numbers = _pages_with_tables(document, name)
        lines = [line for page in pdfplumber.open(stream, pages=numbers).pages for line in _page(page)]
    except ImportError:
        raise InputError(f"{name} is a PDF; to read it, pip install 'optima-compendium[pdf]'") from None
    except (pypdfium2.PdfiumError, pdfplumber.utils.exceptions.PdfminerException) as error:
        fault = "locked by a password" if "password" in str(error) else "damaged or cut short"
        raise InputError(f"{name} is a PDF that is {fault}; print it to a new PDF, or type the table as CSV") from error
    kinds = re.sub(_MARGINS, lambda margin: "|" * len(margin[0]), "".join(kind for kind, _ in lines))
    found = [table for table in _TABLE.finditer(kinds) if re.search("[ck]|[hr].*r", table[0])]
    if not found:
        raise InputError(f"no table of numbers was found in {name}; if it is a picture, type it as CSV")
    found.sort(key=lambda table: "c" not in table[0])
    return [_grid(table[0], [line for _, line in lines[table.start() : table.end()]], name) for table in found]
