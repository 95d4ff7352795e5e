"""Reads the tables of HTML, with their captions and notes. It is only parsed: nothing is fetched, and nothing is run.

LaTeX and Markdown are turned into HTML, and so are read here too.
"""

import re
from html import unescape
from itertools import chain, count, islice, takewhile
from typing import Any

from lxml import etree

from optima.errors import InputError
from optima.tables.formats.captions import BREAK, CLOSE, FIGURE, LEAD, OPEN, PARAGRAPH, TABLE, THEN, shared_out
from optima.tables.formats.macros import as_html
from optima.tables.grid import Grid, Prose, Span, Unusable, grid_of
from optima.tables.options import MOST_PRINTED_CELLS, MOST_PRINTED_COLUMNS, within

# Tags, and what they show. {0} is all that is inside, and {1}, {2} and {3} are the first elements inside.
_FORMS = {
    tag: form
    for tags, form in {
        "a abbr b big code em font i ins kbd label mark nobr o:p small span strong time tt u var wbr": "{0}",
        "math mi mn mo mtext mrow mstyle mpadded semantics mjx-container mjx-assistive-mml": "{0}",
        "html body main article section header footer aside figure center blockquote div p pre hr"
        " h1 h2 h3 h4 h5 h6 ul ol li dl dt dd table thead tbody tfoot tr td th": f"{PARAGRAPH}{{0}}{PARAGRAPH}",
        "caption figcaption": f"{PARAGRAPH}{LEAD}{{0}}{PARAGRAPH}",
        "head script style template annotation annotation-xml mphantom col colgroup": "",
        "br": BREAK,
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
_INLINE = "//*[@style != ''][self::span | self::a | self::font | self::i | self::b | self::em | self::small]"
_AND_INSIDE = "/descendant-or-self::*[normalize-space()]"
# Elements that show the same as a known tag, or that leave a cell without a value.
_MEANINGS = {
    _INLINE + "[contains(@style, 'vertical-align:super')][not(.//sup | .//*[contains(@style, 'align:super')])]": {
        "like": "sup"
    },
    _INLINE + "[contains(@style, 'vertical-align:sub')]": {"like": "sub"},
    _INLINE + "[re:test(@style, 'vertical-align:(?!baseline|middle|inherit|su|0(?![.0-9]))|text-raise')"
    " or contains(@style, 'position:relative') and re:test(@style, ';(top|bottom):-?[0.]*[1-9]')]": {
        "cause": "it has text that a style raises or lowers"
    },
    # The style sheet may be in another file. A short link in a cell is a footnote's mark, and a class's name may tell.
    "//a[ancestor::td][contains(@href, '#')][string-length() < 3][not(.//sup | .//*[@like] | ancestor::sup)]"
    r" | //span[@class][re:test(@class, '(?i)\bsup(er(script)?)?\b')][not(sup | parent::sup)]": {"like": "sup"},
    r"//*[@class][ancestor::table][re:test(@class, '(?i)(sr|reader)-only|(?<!flow-)hidden$|d-none|strike|sout')]"
    + _AND_INSIDE: {"cause": "its class may hide it or strike it through"},
    "//*[self::s or self::del or self::strike or contains(@style, 'line-through')]" + _AND_INSIDE: {
        "cause": "part of it is struck through"
    },
    "//*[@hidden or @style != '' and re:test(@style, 'display:none|visibility:(hidden|collapse)|mso-hide:all"
    "|;(font-size|opacity):0(?![.0-9])')]" + _AND_INSIDE: {"cause": "part of it is hidden"},
    "//span[contains(@class, 'reader-only')][. = 'Empty Cell']": {"like": "template"},
    # MathJax and KaTeX keep a drawn copy of a formula beside its MathML.
    "//*[@aria-hidden = 'true'][not(.//math | .//table)][../*/math]": {"like": "template"},
    "//script[starts-with(@type, 'math/')][not(..//math)]": {"cause": "it holds a formula that only a script shows"},
    "//img | //svg | //object | //embed | //canvas": {"cause": "it holds a picture"},
    "//table[ancestor::table][.//tr/*[2]]": {"cause": "it holds a table of its own"},
    "//aside[ancestor::table]": {"like": "template"},  # A footnote is read apart from its cell.
}
# Tables and figures. A table that only arranges others is read as text, as is a box with just a caption in a figure.
_STANDS_APART = etree.XPath(
    "self::table[not(.//table//tr/*[2]) or count((tr | */tr)[*[2]][not(.//table)]) > 1]"
    " | self::figure[.//table or .//figcaption and (.//img or not(ancestor::figure))]"
    " | self::*[contains(@class, 'table-wrap') or starts-with(@class, 'tw ')][count(.//table) = 1]"
    " | self::div[contains(@class, 'table')][*[contains(@class, 'note')]][count(.//table) = 1]"
)
# The caption and the notes in a table, and the footnotes that its links lead to.
_OWN_PROSE = (
    "caption | .//aside/* | tfoot/tr[count(*) = 1] | self::*[.//a]/ancestor::html"
    "//*[contains(@id, 'fn') or contains(@id, 'ftn') or contains(@id, 'note')]"
    "[concat('#', @id) = $table//a/@href or concat('#', .//a/@name) = $table//a/@href]"
)


def _apply_style_sheets(page: Any) -> None:
    """Add to each element's style the rules that name it, and its ancestors, by tag, class or id."""
    sheets = re.sub(r"(?s)/\*.*?\*/|<!--|-->|@media[^{]*\{.*?\}\s*\}", "", "".join(page.xpath("//style/text()")))
    rules = [
        (re.findall(r"[.#:\[]?[\w-]+", selector), style)
        for selectors, style in re.findall(r"(?<![^{}])([^{}]+)\{([^{}]*)\}", sheets)
        if re.search(r"(?i)none|hid|collapse|through|vertical|raise|relative|(?<!-)top:|(?:size|opacity): *0", style)
        for selector in selectors.split(",")
    ]
    lineage: dict[Any, set[str]] = {None: set()}
    for element in page.iter():
        own = {element.tag, "#" + element.get("id", ""), *("." + word for word in element.get("class", "").split())}
        lineage[element] = own | lineage[element.getparent()]
        styles = [style for names, style in rules if names and names[-1] in own and lineage[element].issuperset(names)]
        element.set("style", re.sub(r"\s", "", ";".join(["", *styles, element.get("style", "")])).lower().rstrip(";"))


def _text(element: Any, apart: dict[str, Any] | None = None) -> str:
    """What an element shows, with marks. Its tables and figures are put in ``apart``, under the text left for them."""
    if apart is not None and element is not apart[""] and _STANDS_APART(element):
        key = (TABLE if element.xpath("self::table[not(caption)]") else FIGURE) + str(len(apart))
        apart[key] = element
        return PARAGRAPH + key + PARAGRAPH
    children = [_text(child, apart) for child in element]
    inside = (element.text or "") + "".join(
        text + (child.tail or "") for text, child in zip(children, element, strict=True)
    )
    form = _FORMS.get(element.get("like", element.tag.removeprefix("mml:")))
    cause = element.get("cause", f"it has the tag <{element.tag}>" if form is None else "")
    text = inside if form is None else form.format(inside, *children, "", "", "")
    return f"{OPEN}{cause}{THEN}{text}{CLOSE}" if cause and "like" not in element.attrib else text


def _cell(marked: str) -> str:
    """The finished cell, with no more spaces, line breaks or braces than it needs, and no invisible operators."""
    text = re.sub(r"\s+", " ", re.sub(f"{OPEN}[^{THEN}]*{THEN}|{CLOSE}|{LEAD}|[\u2061\u2062](?![0-9])", "", marked))
    text = re.sub(f" ?[{PARAGRAPH}{BREAK}][ {PARAGRAPH}{BREAK}]*", "\n", text)
    text = re.sub(r" ?([_^])\{ ?([^{}]*?) ?\}", r"\1{\2}", text)
    text = re.sub(r"[_^]\{\}|([_^])\{([^{}])\}(?!\w)", r"\1\2", text).strip()
    cause = re.search(f"{OPEN}([^{THEN}]*)", marked)
    return Unusable(text or "?", cause[1]) if cause else text


def _prose(marked: str) -> str:
    """The finished caption or note. Unknown markup matters in it only if it could hide or change a number."""
    text = _cell(re.sub(f"[{PARAGRAPH}{BREAK}]|(?:^|(?<={THEN})):", " ", marked))  # A colon begins pandoc's caption.
    return (
        text if re.search(rf"(?:\d|=\s*){OPEN}|picture{THEN}|{THEN}[^{CLOSE}]*\d|{CLOSE}\s*\d", marked) else Prose(text)
    )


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
    return Span(top + 1, left, top + 1 + reach, left + wide - 1)


def _place(lines: list[Any], rows: list[dict[int, str]], name: str) -> list[Span]:
    """Put the cells of each line in one of the last ``rows``, by their columns. Returns those that are merged."""
    sizes = []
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
            rows[at][left] = (_cell if cell.find("figcaption") is None else _prose)(_text(cell))
            sizes.append((at, left, wide, high * _size(cell, "multirow")))
    return [_span(rows, at, left, *size) for at, left, *size in sizes if size != [1, 1] and rows[at][left]]


def _grid(table: Any, around: list[str], name: str) -> Grid:
    """A table, with its own captions and notes and those that stand round it."""
    prose = [*around, *map(_text, table.xpath(_OWN_PROSE, table=table))]
    lines = sorted(
        table.xpath(
            # Cells may lack their row. Those of a nested table, and a note in the foot, are left out.
            "descendant-or-self::*[self::tr or (td | th) and not(parent::tr)]"
            "[count(ancestor-or-self::table) = $depth][not(parent::tfoot and count(*) = 1)]",
            depth=table.xpath("count(ancestor-or-self::table)"),
        ),
        key=lambda line: {"thead": -1, "tfoot": 1}.get(line.getparent().tag, 0),
    )
    rows = [{0: _prose(text)} for text in prose if LEAD in text] + [{} for _ in lines]
    spans = _place(lines, rows, name)
    rows += [{0: _prose(text)} for text in prose if LEAD not in text]
    return grid_of(name, [[row.get(at, "") for at in range(max(row, default=-1) + 1)] for row in rows], spans)


def _grids(box: Any, prose: list[str], name: str) -> list[Grid]:
    """The tables of a page, a figure or a table. The ``prose`` belongs to them all."""
    if box.tag == "table":
        return [_grid(box, prose, name)]
    apart = {"": box}  # The box itself is read, not set apart.
    # A picture, or an unknown command with no words or equation in it, is taken for decoration if it stands alone.
    wordless = rf"(?:[\s{BREAK}{CLOSE}]|{OPEN}[^{THEN}]*{THEN}(?:\\[^ ={CLOSE}]*)?)*+"
    paragraphs = [text.strip() for text in _text(box, apart).split(PARAGRAPH) if not re.fullmatch(wordless, text)]
    return [
        grid for key, own in shared_out(paragraphs, box.tag != "html") for grid in _grids(apart[key], prose + own, name)
    ]


def read_html(text: str, name: str) -> list[Grid]:
    """Each table of a page or a fragment."""
    # LaTeX for MathJax, unless it is in an attribute.
    text = re.sub(
        r"(?:\\\([^<>]{1,500}?\\\)|\\\[[^<>]{1,500}?\\\])(?![^<>]{0,500}>)",
        lambda maths: as_html(unescape(maths[0]), name),
        text,
    )
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    # A browser shows what follows the end of the page, and none of the spaces between the tags of MathML.
    ignored = (
        r"(?i)</(?:body|html)>|[\ufdd0-\ufdef]"
        r"|(?<=>)\s+(?=</?(?:mml:)?m(?:[ino]\b|su|row|frac|text|style)|</(?:mml:)?math)"
    )
    page = etree.fromstring(re.sub(ignored, "", f"{text}<hr>").encode(), parser)
    if page is None or parser.error_log.filter_from_fatals():
        raise InputError(f"{name} nests its tags too deeply; is one left open?")
    _apply_style_sheets(page)
    for path, meaning in _MEANINGS.items():
        for element in page.xpath(path, namespaces={"re": "http://exslt.org/regular-expressions"}):
            element.attrib.update(meaning)
    return _grids(page, [], name)
