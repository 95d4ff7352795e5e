"""Reads the tables of a PDF: its characters make cells, cells make lines, and a pattern of lines makes a table.

Distances are in ems, so that they hold at any size of type.
"""

import logging
import re
import zlib
from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise, product
from typing import Any, BinaryIO

from optima.errors import InputError
from optima.tables.formats.positions import NOTE_START, NUMBER, Box, in_columns
from optima.tables.grid import Grid, Prose, Unusable, grid_of
from optima.tables.options import MOST_PDF_BYTES, MOST_PDF_PAGES, within

# "Table 3", "TABLE IV" or "Tab. A.2", unless a sentence goes on from it, as in "Table 3 shows".
_CAPTION = (
    r"(?:T ?(?:able|ABLE)|Tab\.|TAB\.) ?(?:[A-Z]?\.?\d[\d.]*+[a-z]?+|[IVXL]+\b)"
    r"(?![,)]| (?:[a-z]{1,4}|[a-z]+(?:[^iu]s|ed|ly)|below|above|which)\b(?<!cont)(?<!continued))"
)
# Matched to "font<tab>character": letters of fonts that give a for α, unmapped glyphs, and ¼ðÞþ, which stand for =()+.
_UNTRUSTED = r"""(?x) (Symbol|Greek|Math\w*-?Pi|AdvPS?MP|AdvP[0-9A-F]{4}|dings) .*\t [A-Za-z]$
    | \t ( \(cid: | [\x00-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd¼ðÞþ] | $ )"""

# Each line has a letter for its kind, and a table is a pattern of these letters: "chrrrn" is a caption, a header, three
# rows and a note. With a tab between its cells, a line is of the first kind that it matches. Besides these, _ is a band
# of white, and | is the end of a page or of its column.
_KINDS = {
    "_": r"\d+$|Page \d+( of \d+)?$|\d+/\d+/\d+, |\w+://",  # A page number, or what a browser prints round a page.
    "k": rf"{_CAPTION}.*(?i:\bcont(inued|['’]?d)?\b)",  # The caption of a table that is continued.
    "c": _CAPTION,
    "n": rf"(?:{NOTE_START}|\^\S+\s?[^\W\d])(?!.*\t\W?\d)",  # The start of a note.
    "p": r"""(?x) [^\t]{46,} (\t\S*\.)? $  # A line of a paragraph, perhaps with a scrap beside it.
        | [^\t]*\ [a-z]{4,}\.\t[A-Z][^\t]*$  # Its last line, with a wide space between two sentences.
        | (?!.*\d\t.*\d\t) ( .*\t\([\d.]+\) | .*=.*\d[.,] ) $  # An equation, with its number or its full stop.
        | .*\s\d+\s\((19|20)\d\d\)\s\d+[-–]\d  # A journal's volume, year and pages.
    """,
    # A short line, a section's title, or a running head with the page's number.
    "s": r"([^\t]*|\d[\d.]*\t[A-Z][^\t]{4,}|[^\t]{20,}\t\d+|([\d.]+\t){1,2}[A-Z]{4}[^\t]*(\t\d+)?)$",
    "r": rf".*\t(?:{NUMBER.pattern})(\t|$)",  # A row of values.
    "h": r"",  # Headings.
}
_PAGE_BREAK = r"""(?x)
    (?: (?!(?<=r)_s_*(?:_[sp])?_*\|) _[spn]{1,3} (?:_[sph])? )?  # Footers. A short line under a row may be a title.
    _* \| [|_]*
    (?: (?!s_r_) [sp]{1,2}_ )?  # A running head. Where rows are far apart, it too may be a title.
"""
_TITLE = r"(?>[ck](?:[ps]{0,5}p)?s?)"  # A caption with its further lines.
_ROW = r"(?:[hs]*(?:[pn]{1,2}[hs]*)?|(?:_?[hs]){0,3}_?)r"  # A row with the headings or titles that lead up to it.
_NOTES = r"(?:_?n[ps]*|p{1,3}(?!p)s?)*"  # What is marked as a note, or is brief and close.
_TABLE = rf"""(?x)
    (?: (?P<above>{_TITLE}) (?:_p){{0,3}} (?:_?[hs]){{0,5}} [_|]*  # A caption and a header, which may end their page,
      | (?!(?<=[np])s) (?=[hs_]*r|h+pr) (?!_) )  # or any start but the last line of a paragraph.
    (?:{_ROW})+ [hs]* (?:_[hs](?=\|))? {_NOTES}
    (?(above) | (?: (?: {_TITLE} | [_|]+ n? {_TITLE} (?![_|]*[hr]) ) {_NOTES} )? )  # Or else a caption below.
"""
# A table ends its page, and others float to the top of the next. The rows after them may be the rest of the first,
# so the white before those rows becomes an f, which ends the float.
_FLOATS = rf"(r[hs]?\|+(?:_?{_TITLE}[_hs]*r[hsr]*r(?:n[ps]*)?)+)_(?=[hs]*r)"
Lines = list[tuple[str, list[Box]]]  # Each after its letter.


def _drawn(item: Any) -> list[Any]:
    """All that is drawn on a page, including what its figures hold."""
    return [leaf for inner in item for leaf in _drawn(inner)] if isinstance(item, Iterable) else [item]


def _box(item: Any, way: complex) -> Box:
    """The bounds of anything drawn, with the page turned for text that runs this ``way``: 1 is across, and 1j up."""
    one, other = complex(item.x0, item.y0) / way, complex(item.x1, item.y1) / way
    return Box(
        "", min(one.real, other.real), max(one.real, other.real), -(one + other).imag / 2, abs((one - other).imag)
    )


def _characters(chars: list[Any], way: complex) -> Iterator[Box]:
    """A box for each character but spaces, at its baseline."""
    for last, char in pairwise([*chars[:1], *chars]):
        text = char.get_text()
        # Some publishers' minus sign comes out as a digit, which then has another font than the digit after it.
        is_mixed = (last.get_text() + text).isdigit() and last.fontname != char.fontname and last.size == char.size
        is_false = (is_mixed and char.hdistance(last) < 1) or re.search(_UNTRUSTED, f"{char.fontname}\t{text}")
        if char.size and (is_false or text.strip()):
            yield replace(
                _box(char, way),
                text=text,
                y=-(complex(*char.matrix[4:]) / way).imag,
                cause="the PDF's font does not say reliably what its characters are" if is_false else "",
            )


def _is_apart(cell: Box, piece: Box) -> bool:
    """Whether a piece of text starts a new cell. A number or a script does so at a narrower gap than a word."""
    em = max(cell.size, piece.size)
    are_numbers = re.fullmatch(r"(?!\W?\d{1,3}( \d{3})*\|\d)\W?[\d., ]*\d%?\|[-+−–\d].*", f"{cell.text}|{piece.text}")
    widest = 0.2 if are_numbers or (abs(piece.y - cell.y) > 0.1 * em and cell.size >= piece.size) else 0.39
    return cell.gap(piece) > widest * em or abs(piece.y - cell.y) > 0.6 * em or piece.left < cell.left - 0.1 * em


def _extend(cell: Box, piece: Box) -> None:
    """Add a piece to a cell, as raised or lowered text if it is off the baseline."""
    rise = (cell.y - piece.y) / max(cell.size, piece.size)
    if cell.size < 0.9 * piece.size and rise < -0.15:  # The cell began with a mark, as a note does.
        cell.text, cell.y, cell.size = f"^{{{cell.text}}} {piece.text}", piece.y, piece.size
    elif abs(rise) > 0.1 or (piece.size < 0.85 * cell.size and (cell.text[-1:] + piece.text).isdigit()):
        # Scripts that follow one another are merged: ^{1}^{2} becomes ^{12}.
        cell.text = re.sub(
            r"([_^])\{([^{}]*)\}\1\{", r"\1{\2", cell.text + f"{'_' if rise < -0.1 else '^'}{{{piece.text}}}"
        )
    else:
        # A thin space that groups decimals, as in 0.112 37, is closed.
        cell.text += (
            " " * (cell.gap(piece) / cell.size > (0.2 if re.search(r"\.(\d{3})+$", cell.text) else 0.13)) + piece.text
        )
    cell.right = max(cell.right, piece.right)
    cell.cause = cell.cause or piece.cause


def _cells(pieces: Iterable[Box]) -> list[Box]:
    """The pieces, with those joined that follow one another closely."""
    cells: list[Box] = []
    for piece in pieces:
        if not cells or _is_apart(cells[-1], piece):
            cells.append(piece)
        elif not (cells[-1].text.endswith(piece.text) and abs(piece.right - cells[-1].right) < 0.1 * piece.size):
            _extend(cells[-1], piece)  # Unless it is printed twice, to look bold.
    return cells


def _is_on(stroke: Box, cell: Box) -> bool:
    """Whether a line is drawn at the height of a minus sign, through a cell or beside it."""
    return (
        stroke.size + 1 < stroke.right - stroke.left < cell.right - cell.left + 2 * cell.size  # Shorter than a rule.
        and 0.12 < (cell.y - stroke.y) / cell.size < 0.5
        and cell.gap(stroke) < 0.4 * cell.size
    )


def _without_line_numbers(cells: list[Box]) -> list[Box]:
    """A manuscript counts its lines in the margin, to the left of all its text."""
    edge = min((cell.left for cell in cells if not cell.text.isdecimal()), default=0)
    steps = [int(lower.text) - int(upper.text) for upper, lower in pairwise(c for c in cells if c.right < edge)]
    return [cell for cell in cells if cell.right >= edge] if steps.count(1) > 3 else cells


def _regions(boxes: list[Box]) -> Iterator[list[Box]]:
    """The parts of a page in the order of reading: what runs across it, or its left column and then its right.

    Each box goes with the nearest sign of one column or of two, if possible without crossing a band of white.
    """
    middle = round(min(box.left for box in boxes) + max(box.right for box in boxes)) // 2
    gutter = min(
        range(middle - 30, middle + 30),
        key=lambda x: (sum(b.left < x < b.right and b.text.count(" ") > 3 for b in boxes), abs(x - middle)),
    )
    texts = [box for box in boxes if _is_in_column(box, gutter, boxes)]
    # With no text on the right, a line that stops at the gutter only ends a paragraph.
    signs = [b for b in boxes if b.left < gutter < b.right] + (texts if any(b.left >= gutter for b in texts) else [])
    whites = [lower.y for upper, lower in pairwise(boxes) if lower.y - upper.y > 24]

    def is_split(box: Box) -> bool:
        near = [sign for sign in signs if bisect(whites, sign.y) == bisect(whites, box.y)] or signs
        return min(near, key=lambda sign: abs(sign.y - box.y), default=None) in texts

    for has_two, group in groupby(boxes, is_split):
        run = list(group)
        yield from [[b for b in run if b.left < gutter], [b for b in run if b.left >= gutter]] if has_two else [run]


def _is_in_column(box: Box, gutter: float, boxes: list[Box]) -> bool:
    """Whether a box is a line of text beside the gutter, or a caption to its right, and not half of a longer line."""
    return (
        (box.text.count(" ") > 5 and (0 <= box.left - gutter < 4 * box.size or 0 < gutter - box.right < box.size))
        or (box.left >= gutter and bool(re.match(_CAPTION, box.text)))
    ) and not any(b.y == box.y and (b.left < gutter) != (box.left < gutter) and box.gap(b) < 9 for b in boxes)


def _is_wrapped(level: list[Box], above: list[Box]) -> bool:
    """Whether a level holds only the ends of numbers that were too long for their cells, as "7" under "250.0"."""
    pairs = [f"{upper.text}|{box.text}" for box in level for upper in above if box.gap(upper) < box.size / 3]
    # Small whole numbers may be a row of their own, if they are all zero or stand under other whole numbers.
    may_be_row = 2 * sum("." in pair for pair in pairs) <= len(pairs) or all(box.text == "0" for box in level)
    return (
        len(pairs) == len(level)
        and all(re.fullmatch(r"\W?[\d.]+\|\d\d?|-\|[\d.]+", pair) for pair in pairs)
        and (len(level) == 1 < len(above) or not may_be_row)
        and level[0].y - above[0].y < 1.4 * level[0].size
    )


def _lines(cells: list[Box]) -> list[list[Box]]:
    """The cells by their baselines, from the top. A label between two rows joins the upper, as do wrapped digits."""
    # A raised mark is smaller than the text of its line, and may be further from it.
    tops = [b.y for a, b in pairwise(cells) if b.y - a.y > b.size - 0.75 * min(a.size, b.size)]
    levels = [list(level) for _, level in groupby(cells, lambda cell: bisect(tops, cell.y))]
    pitch = min((lower - upper for upper, lower in pairwise(level[0].y for level in levels if level[2:])), default=12)
    lines = levels[:1]
    for level, below in pairwise([*levels[1:], []]):
        is_between_rows = (
            bool(below)
            and max(len(lines[-1]), len(below)) > 2
            and all(box.gap(upper) >= box.size / 3 for box, upper in product(level, lines[-1]))
            and below[0].y - lines[-1][0].y < 1.6 * min(max(pitch, 1.25 * level[0].size), 3 * level[0].size)
        )
        lines.append(lines.pop() + level if is_between_rows or _is_wrapped(level, lines[-1]) else level)
    return [_cells(sorted(line, key=lambda box: box.left)) for line in lines]


def _text(line: list[Box]) -> str:
    """A line with a tab between its cells, unless its gaps are only the wide spaces of justified text."""
    text = "\t".join(box.text for box in line)
    is_justified = (
        len(text) > 30
        and all(one.gap(other) < 0.95 * one.size for one, other in pairwise(line))
        and len(re.findall(r"\t[a-z]{2}|[.,;:]\t|\b(the|is|are|and|with|that|we)\b", text)) > text.count("\t") / 3
    )
    return text.replace("\t", " ") if is_justified else text


def _is_set_off(line: list[Box], kind: str, above: list[Box]) -> bool:
    """Whether white, or larger type, parts a line from the one above, as they part running text from a table.

    Rows and notes need 2.6 ems between baselines, and text 2.1. Under a short line that ended its paragraph, 1.75 do.
    """
    is_text = kind in "ph" or (kind == "s" and len(_text(line)) > 35)
    has_ended = kind == "p" and len(_text(above)) < 46 and not NUMBER.fullmatch(above[-1].text)
    return (kind in "ps" and line[0].size > 1.05 * above[0].size) or (
        line[0].y - above[0].y > (1.75 if has_ended else 2.1 if is_text else 2.6) * max(above[0].size, line[0].size)
    )


def _lettered(region: list[Box]) -> Iterator[tuple[str, list[Box]]]:
    """Each line of a region, after the letter for its kind."""
    for above, line in pairwise([[Box("", 0, 0, -1e9)], *_lines([box for box in region if box.text])]):
        kind = next(kind for kind, pattern in _KINDS.items() if re.match(pattern, _text(line)))
        if above[0].text and _is_set_off(line, kind, above):
            yield "_", []
        is_under_rule = any(not rule.text and above[0].y + above[0].size / 4 < rule.y < line[0].y for rule in region)
        yield "h" if kind == "s" and is_under_rule else kind, line
    yield "|", []


def _page(items: list[Any], way: complex) -> Iterator[tuple[str, list[Box]]]:
    """The lines of a page that run this way, to within 3 degrees.

    So text on its side is a page of its own, and a slanting stamp is lost.
    """
    chars = [
        item
        for item in items
        if hasattr(item, "fontname") and (complex(*item.matrix[:2]) / way).real > 0.999 * abs(complex(*item.matrix[:2]))
    ]
    if cells := _without_line_numbers(_cells(_characters(chars, way))):
        strokes = [box for item in items if not hasattr(item, "fontname") and (box := _box(item, way)).size < 2]
        cells = [
            replace(c, cause="a line is drawn through it or before it, which may strike it out or be a minus sign")
            if any(_is_on(stroke, c) for stroke in strokes)
            else c
            for c in cells
        ]
        for region in _regions(sorted(cells + [s for s in strokes if s.right - s.left > 15], key=lambda box: box.y)):
            yield from _lettered(region)


def _fullest(lines: Lines) -> list[Box]:
    """The last of the rows that have most cells."""
    return max((line for kind, line in reversed(lines) if kind == "r"), key=len)


def _continues(table: Lines, between: str, part: Lines) -> bool:
    """Whether a part may go on with a table, given the letters ``between`` them.

    With a caption, it repeats the table's number. Without one, it has about as many columns, and either follows a
    float or is the first on a new page but for floats, when the table ended the page before.
    """
    numbers = [re.findall(_CAPTION, _text(line))[0].rstrip(".") for kind, line in table + part if kind in "ck"]
    if part[0][0] in "ck":
        return (part[0][0] == "k" or set(between) == {"|"}) and numbers[-1] in numbers[:-1]
    return (
        (between == "f" or (between.startswith("|") and between.count("p") < 5))
        and len(set(numbers)) < 2  # Else it has a caption of its own below it.
        and abs(len(_fullest(table)) - len(_fullest(part))) <= 2
    )


def _moved(part: Lines, table: Lines, cause: str = "") -> Lines:
    """A part moved so that its last column meets that of a table, as margins differ between pages.

    With a ``cause``, its numbers have no values.
    """
    one, other = _fullest(table)[-1], _fullest(part)[-1]
    dx = min(one.left - other.left, one.right - other.right, key=abs)
    return [
        (
            kind,
            [
                replace(
                    box,
                    left=box.left + dx,
                    right=box.right + dx,
                    cause=cause if cause and NUMBER.match(box.text) else box.cause,
                )
                for box in line
            ],
        )
        for kind, line in part
    ]


def _lines_up(part: Lines, table: Lines) -> bool:
    """Whether the last three columns of a part share an edge with those of a table or lie within them."""
    return all(
        (one.left - other.left) * (one.right - other.right) < one.size
        for one, other in zip(_fullest(table)[:-4:-1], _fullest(_moved(part, table))[:-4:-1], strict=False)
    )


def _tables(lines: Lines) -> list[Lines]:
    """The lines of each table: first those with captions, and then any others of several lines.

    A part that could go on with either of two tables is given to both, and its cells have no values.
    """
    kinds = re.sub(
        _FLOATS, r"\1f", re.sub(_PAGE_BREAK, lambda found: "|" * len(found[0]), "".join(k for k, _ in lines))
    )
    tables: dict[int, Lines] = {}  # By where they end.
    for found in re.finditer(_TABLE, kinds):
        part = [lines[at] for at in range(*found.span()) if kinds[at] not in "_|"]
        ends = [end for end, table in tables.items() if _continues(table, kinds[end : found.start()], part)]
        ends = [end for end in ends if _lines_up(part, tables[end])] or ends
        cause = "it is not clear which of two tables its row belongs to" if len(ends) > 1 else ""
        # Each table that goes on now ends here, with a key of its own. If none does, the part is a new table.
        tables |= {
            found.end() - at: [*tables[end], ("|", []), *_moved(part, tables.pop(end), cause)]
            for at, end in enumerate(ends)
        } or {found.end(): part}
    return sorted(
        (table for table in tables.values() if sum(kind in "chr" for kind, _ in table) > 1),
        key=lambda table: "c" not in dict(table),
    )


def _prose(lines: list[list[Box]], table: Lines) -> str:
    """A caption or a note. Characters that cannot be trusted matter only beside a number.

    A numbered note whose mark is not in the table may be a footnote to the running text, and must give no input.
    """
    text = " ".join(box.text for line in lines for box in line)
    causes = [box.cause for line in lines for box in line if box.cause and re.search(r"\d", box.text)]
    is_stray = re.match(r"\^\{\d.*=", text) and sum(text[:3] in _text(line) for _, line in table) < 2
    return next(
        (Unusable(text, cause) for cause in (["it may be a footnote to the running text"] if is_stray else causes)),
        Prose(text),
    )


def _grid(table: Lines, name: str) -> Grid:
    """A table's rows, with its caption first. Rows that run on without a header keep the columns before them."""
    rows: list[list[str]] = []
    for part in sorted(
        re.finditer(rf"{_TITLE}|{_ROW}(?:{_ROW}|[hs]*\|k?s*r)*|[nph][ps]*|s", "".join(kind for kind, _ in table)),
        key=lambda part: "c" not in part[0],
    ):
        lines = [line for _, line in table[part.start() : part.end()] if line]
        rows += in_columns(lines) if "r" in part[0] else [[_prose(lines, table)]]
    return grid_of(name, rows)


def _may_have_table(page: Any, raw: Any) -> bool:
    """Whether a page names a table, or shows a decimal or two numbers. PDFium tells this far sooner than pdfplumber."""
    modes = [raw.FPDFTextObj_GetTextRenderMode(text) for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])]
    return (
        modes.count(raw.FPDF_TEXTRENDERMODE_INVISIBLE) <= len(modes) / 2  # Else it is a scan, with OCR's guesses.
        and bool(re.search(r"(?i)tab(le|\.)|\d[.,%\s]+\W?\d", page.get_textpage().get_text_bounded()))
    )


def read_pdf(stream: BinaryIO, name: str) -> list[Grid]:
    """The tables that have captions, and then any others."""
    within(stream.seek(0, 2), MOST_PDF_BYTES, "bytes", name)
    try:
        import pdfplumber
        import pypdfium2

        with pypdfium2.PdfDocument(stream) as document:
            within(len(document), MOST_PDF_PAGES, "pages", name)
            numbers = [number for number, page in enumerate(document, 1) if _may_have_table(page, pypdfium2.raw)]
        stream.seek(0)
        for packed in re.finditer(rb"(?s)stream\r?\n(x[\x01\x5e\x9c\xda].*?)endstream", stream.read()):
            zlib.decompressobj().decompress(packed[1], MOST_PDF_BYTES)  # Both libraries read on past a bad checksum.
        logging.getLogger("pdfminer.pdffont").setLevel(logging.ERROR)  # It complains of fonts that it reads well.
        lines = [
            line
            for page in pdfplumber.open(stream, pages=numbers).pages
            for way in (1, 1j, -1j, -1)
            for line in _page(_drawn(page.layout), way)
        ]
    except ImportError:
        raise InputError(f"{name} is a PDF; to read it, pip install 'optima-compendium[pdf]'") from None
    except (
        zlib.error,
        pypdfium2.PdfiumError,
        pdfplumber.utils.exceptions.PdfminerException,
        pdfplumber.utils.exceptions.MalformedPDFException,
    ) as error:
        raise InputError(
            f"{name} is a PDF that is damaged, cut short or locked by a password; print it to a new PDF"
        ) from error
    if not (tables := _tables(lines)):
        raise InputError(f"{name} has no table of numbers as text. A scan or a picture is not read; type it as CSV")
    return [_grid(table, name) for table in tables]
