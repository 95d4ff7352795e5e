"""Reads the tables of HTML, with their captions and notes. It is only parsed: nothing is fetched, and nothing is run.

LaTeX, Markdown and Word files are turned into HTML, and so are read here too.
"""

import re
from html import unescape
from itertools import chain, count, islice, takewhile
from typing import Any

from lxml import etree

from optima.errors import InputError
from optima.tables.formats import captions, html_styles, latex_markup, marked
from optima.tables.grid import Grid, Span, grid_of
from optima.tables.options import MOST_PRINTED_CELLS, MOST_PRINTED_COLUMNS, within

# Tags, and what they show. {0} is all that is inside, and {1}, {2} and {3} are the first elements inside.
_FORMS = {
    tag: form
    for tags, form in {
        "a abbr b big code em font i ins kbd label mark nobr o:p small span strong time tt u var wbr": "{0}",
        "math mi mn mo mtext mrow mstyle mpadded semantics mjx-container mjx-assistive-mml": "{0}",
        "html body main article section header footer aside figure center blockquote div p pre hr"
        " ul ol li dl dt dd table thead tbody tfoot tr td th": marked.PARAGRAPH + "{0}" + marked.PARAGRAPH,
        "h1 h2 h3 h4 h5 h6": marked.PARAGRAPH + marked.HEADING + "{0}" + marked.PARAGRAPH,
        "caption figcaption": marked.PARAGRAPH + marked.LEAD + "{0}" + marked.PARAGRAPH,
        "head script style template annotation annotation-xml mphantom col colgroup": "",
        "br": marked.BREAK,
        "mspace": " ",
        "sup": "^{{{0}}}",
        "sub": "_{{{0}}}",
        "msup": "{1}^{{{2}}}",
        "msub": "{1}_{{{2}}}",
        "msubsup": "{1}_{{{2}}}^{{{3}}}",
        "mfrac": " {1}/{2}",
    }.items()
    for tag in tags.split()
}
# Whether an element is a table or a figure, and not running text.
_STANDS_APART = etree.XPath(
    # A table, unless it only arranges others on the page.
    "self::table[not(.//table//tr/*[2]) or count((tr | */tr)[*[2]][not(.//table)]) > 1]"
    # A figure, unless it is a box in another that holds just a caption.
    " | self::figure[.//table or .//figcaption and (.//img or not(ancestor::figure))]"
    # The boxes in which publishers put a table with its caption and notes.
    " | self::*[contains(@class, 'table-wrap') or starts-with(@class, 'tw ')][count(.//table) = 1]"
    " | self::div[contains(@class, 'table')][*[contains(@class, 'note')]][count(.//table) = 1]"
)
_OWN_PROSE = etree.XPath(
    # The caption, the footnotes in cells, and a row in the foot that has one cell.
    "caption | .//aside/* | tfoot/tr[count(*) = 1]"
    # The page's footnotes that the table's links lead to.
    " | self::*[.//a]/ancestor::html//*[contains(@id, 'fn') or contains(@id, 'ftn') or contains(@id, 'note')]"
    "[concat('#', @id) = $table//a/@href or concat('#', .//a/@name) = $table//a/@href]"
)
_LINES = etree.XPath(
    # Rows, and whatever holds cells that lack their row,
    "descendant-or-self::*[self::tr or (td | th) and not(parent::tr)]"
    # but for those of a nested table, and a note in the foot.
    "[count(ancestor-or-self::table) = count($table/ancestor-or-self::table)][not(parent::tfoot and count(*) = 1)]"
)
# A paragraph that is taken for decoration.
_WORDLESS = re.compile(
    rf"""(?: [\s{marked.BREAK}{marked.END}{marked.CAPTION}-{marked.HEADING}]  # It has only spaces and marks,
           | {marked.CAUSE} (?: \\[^ ={marked.END}]* )?  # pictures, and unknown commands with no words or equation.
         )*+""",
    re.VERBOSE,
)


def _text(element: Any, apart: dict[str, Any] | None = None) -> str:
    """What an element shows, as marked text. Its tables and figures are put in ``apart``, under their stand-ins."""
    if apart is not None and element is not apart[""] and _STANDS_APART(element):
        key = (marked.TABLE if element.xpath("self::table[not(caption)]") else marked.FIGURE) + str(len(apart))
        apart[key] = element
        return marked.PARAGRAPH + key + marked.PARAGRAPH
    children = [_text(child, apart) for child in element]
    inside = (element.text or "") + "".join(
        text + (child.tail or "") for text, child in zip(children, element, strict=True)
    )
    form = _FORMS.get(element.get("like", element.tag.removeprefix("mml:")))
    cause = element.get("cause", f"it has the tag <{element.tag}>" if form is None else "")
    text = inside if form is None else form.format(inside, *children, "", "", "")
    return marked.doubted(text, cause) if cause and "like" not in element.attrib else text


def _size(cell: Any, attribute: str) -> int:
    """How many columns or rows a cell spans. LaTeX's multirow is an attribute of a span inside it."""
    found = re.match(r" *-?\d{1,9}", cell.xpath(f"string((. | span | span/span)/@{attribute})"))
    return int(found[0]) if found else 1


def _span(rows: list[dict[int, str]], at: int, left: int, wide: int, high: int) -> Span:
    """A merged cell, which reaches upwards if ``high`` is negative. It stops short of a cell with other text."""
    others = rows[at + 1 : at + high] if high > 0 else rows[max(0, at + high + 1) : at][::-1]
    reach = len(list(takewhile(lambda row: row.get(left) in ("", rows[at][left]), others)))
    top = at if high > 0 else at - reach
    rows[top][left] = rows[at][left]
    return range(top + 1, top + 2 + reach), range(left, left + wide)


def _place(lines: list[Any], rows: list[dict[int, str]], name: str) -> list[Span]:
    """Put the cells of each line in one of the last ``rows``, by their columns. Returns those that are merged.

    Word has no rowspan: a cell ``continues`` the one above it.
    """
    sizes: dict[tuple[int, int], tuple[int, int]] = {}  # The width and height of the cell that starts at each place.
    tops: dict[tuple[int, int], int] = {}  # The row in which the cell at each place starts.
    for at, line in enumerate(lines, len(rows) - len(lines)):
        for cell in line.xpath("td | th | self::tr/*[not(self::td | self::th)]/*[self::td | self::th]"):
            left = next(column for column in count() if column not in rows[at])
            wide = max(1, _size(cell, "colspan"))
            # A rowspan ends with its group of rows at the latest, and one of 0 reaches that far.
            high = len(list(islice(chain([line], line.itersiblings("tr")), abs(_size(cell, "rowspan")) or None)))
            within(left + wide, MOST_PRINTED_COLUMNS, "columns", name)
            within((left + wide) * len(lines), MOST_PRINTED_CELLS, "cells", name)
            for row in rows[at : at + high]:
                row.update(dict.fromkeys(range(left, left + wide), ""))
            top = tops[at, left] = tops.get((at - 1, left), at) if "continues" in cell.attrib else at
            sizes[top, left] = wide, at - top + high * _size(cell, "multirow")
            if top == at:
                rows[at][left] = (marked.as_cell if cell.find("figcaption") is None else marked.as_prose)(_text(cell))
    return [_span(rows, at, left, *size) for (at, left), size in sizes.items() if size != (1, 1) and rows[at][left]]


def _grid(table: Any, around: list[str], name: str) -> Grid:
    """A table, with its own captions and notes and those that stand round it."""
    prose = [*around, *map(_text, _OWN_PROSE(table, table=table))]
    lines = sorted(_LINES(table, table=table), key=lambda line: {"thead": -1, "tfoot": 1}.get(line.getparent().tag, 0))
    rows = [{0: marked.as_prose(text)} for text in prose if marked.LEAD in text] + [{} for _ in lines]
    spans = _place(lines, rows, name)
    rows += [{0: marked.as_prose(text)} for text in prose if marked.LEAD not in text]
    return grid_of(name, [[row.get(at, "") for at in range(max(row, default=-1) + 1)] for row in rows], spans)


def _grids(box: Any, prose: list[str], name: str, setting: str = "figure") -> list[Grid]:
    """The tables of a page, a figure or a table. The ``prose`` belongs to them all."""
    if box.tag == "table":
        return [_grid(box, prose, name)]
    apart = {"": box}  # The box itself is read, not set apart.
    paragraphs = [
        text.replace(marked.BREAK, " ").strip()
        for text in _text(box, apart).split(marked.PARAGRAPH)
        if not _WORDLESS.fullmatch(text)
    ]
    return [
        grid for key, own in captions.shared_out(paragraphs, setting) for grid in _grids(apart[key], prose + own, name)
    ]


def tables_in(html: str, name: str, setting: str) -> list[Grid]:
    """Each table of some HTML, which may hold marked text. ``setting`` is as for ``captions.shared_out``."""
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    page = etree.fromstring(f"{html}<hr>".encode(), parser)  # The rule keeps a page from being empty.
    if page is None or parser.error_log.filter_from_fatals():
        raise InputError(f"{name} nests its tags too deeply; is one left open?")
    html_styles.note_styles(page)
    return _grids(page, [], name, setting)


def read_html(text: str, name: str) -> list[Grid]:
    """Each table of a page or a fragment."""
    text = re.sub(
        r"""(?x) ( \\\( [^<>]{1,500}? \\\) | \\\[ [^<>]{1,500}? \\\] )  # LaTeX for MathJax, in \( \) or \[ \],
                 (?! [^<>]{0,500} > )                                   # unless it is in an attribute.""",
        lambda maths: latex_markup.converted(unescape(maths[0]), name),
        text,
    )
    text = re.sub(
        r"""(?ix) </(body|html)>    # A browser shows what follows the end of the page, and no spaces in MathML.
                | (?<=>) \s+ (?= </?(mml:)?m([ino]\b|su|row|frac|text|style) | </(mml:)?math )
                | [\ufdd0-\ufdef]   # These would pass for marks.""",
        "",
        text,
    )
    return tables_in(text, name, "page")
