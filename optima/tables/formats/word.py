"""Reads the tables of a Word file, with their captions and notes, and with tracked changes accepted.

Text is kept as runs: stretches that have one set of properties. Workbooks do the same, and share ``run_text``.
"""

import re
from typing import Any, BinaryIO

from optima.errors import InputError
from optima.tables.formats.sources import parts_of, unpacking
from optima.tables.grid import Grid, Prose, Span, Unusable, grid_of
from optima.tables.options import MOST_MARKUP, MOST_PRINTED_COLUMNS, within

# The run properties that are known, as "name=value": those that are read, switched off, or harmless.
_KNOWN = re.compile(
    r"(vertAlign|position)=.*|rFonts?=(?!.*(?i:dings|dingbats|MT Extra|Marlett)).*|\w+=(0|false|off)"
    r"|([bi](Cs)?|sz(Cs)?|u|color|highlight|shd|bdr|caps|smallCaps|spacing|kern|w|fitText|snapToGrid|em|effect"
    r"|outline|shadow|emboss|imprint|glow|reflection|textOutline|textFill|props3d|scene3d|condense|extend"
    r"|ligatures|numForm|numSpacing|stylisticSets|cntxtAlts|charset|family|scheme|lang|noProof|rtl|cs"
    r"|baseline|rStyle|rPrChange|ins|moveTo|oMath|webHidden|specVanish|sty|nor|lit|brk|aln|scr)=.*"
)
# The font Symbol shows these signs for the codes from 0x20 and from 0xA0, which may be kept with 0xF000 added.
_SYMBOL = {
    offset + code: sign
    for first, signs in (
        (0x20, " !∀#∃%&∋()*+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"),
        (0xA0, " ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√·¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑"),
    )
    for code, sign in enumerate(signs, first)
    for offset in (0, 0xF000)
}
_TIDYING: dict[str, Any] = {
    r"([_^])\{[^{}]*\}(?:\1\{[^{}]*\})+": lambda runs: runs[0].replace("}" + runs[1] + "{", ""),  # A split subscript.
    r"([_^])\{( *)([^{}]*?)( *)\}": r"\2\1{\3}\4",
    r"[_^]\{\}|([_^])\{(.)\}(?!\d)": r"\1\2",
    r"\(([\w.^*]+)\)/\(([\w.^*]+)\)": r"\1/\2",
    r"[^\S\n]+": " ",
    r" ?\n ?": "\n",
    r"\A\s+(?=.*\s*\Z)|\A |(?<!\s)\s+\Z": "",  # Empty lines stay above several lines, which they may align.
}

# Elements that mean more than their tag says are given a tag that says it.
_RENAMED = {
    # Tracked deletions, and the second copy of a text box.
    "removed": ".//w:del[not(parent::w:rPr)] | .//w:moveFrom[not(parent::w:rPr)] | .//w:tc[w:tcPr/w:cellDel]"
    "| .//w:tr[w:trPr/w:del] | .//w:tbl[not(.//w:tr[not(w:trPr/w:del)])] | .//*[local-name() = 'Fallback']"
    "| .//w:p[w:pPr/w:rPr[w:del or w:moveFrom]][not(w:r/w:t or w:ins)]",
    # If all the text of a cell is moved alike, none of it is raised.
    "baseline": "(.//w:tc | w:p)[not(.//w:r[normalize-space(w:t)][not(w:rPr/w:position)])]"
    "[not(.//w:position/@w:val != .//w:position/@w:val)]//w:position",
    "tilde": ".//m:acc[m:accPr/m:chr[contains('~\u0303', @m:val)]]",
    "bar": ".//m:acc[m:accPr/m:chr[contains('¯‾\u0304\u0305', @m:val)]]",
    "accent": ".//m:acc[m:accPr/m:chr[not(contains('^\u0302', @m:val))]]",
    "square": ".//m:d[m:dPr[m:begChr/@m:val = '[' and m:endChr/@m:val = ']']]",
    "unusual-brackets": ".//m:d[m:dPr[m:begChr/@m:val != '(' or m:endChr/@m:val != ')']]",
    "next": ".//m:dPr[m:sepChr/@m:val = ',']/../m:e[position() > 1]",
    "unusual-separator": "(.//m:d | .//square)/m:e[position() > 1]",
    "fraction-without-bar": ".//m:f[m:fPr/m:type/@m:val = 'noBar']",
    # These fields print signs, or move them, and keep no result.
    "drawing-field": "(.//w:instrText | .//w:fldSimple)"
    "[(. | @w:instr)[contains(' EQ eq SYMBOL symbol ADVANCE advance ',"
    " concat(' ', substring-before(concat(normalize-space(), ' '), ' '), ' '))]]",
    # Word makes a bullet of a minus that is typed before a space.
    "bullet": ".//w:tc/w:p[starts-with(translate(., '123456789', '000000000'), '0')]"
    "/w:pPr[w:numPr/w:numId/@w:val != 0 or starts-with(w:pStyle/@w:val, 'ListBullet')]",
    "deleted-line-end": ".//w:tc/w:p[w:r/w:t or w:ins][following-sibling::w:p]/w:pPr[w:rPr/w:del]",
}
# The elements that are known, and what each prints before and after its children.
_AROUND = {
    **dict.fromkeys(("tc", "r", "ins", "moveTo", "sdt", "sdtContent", "customXml", "smartTag", "hyperlink"), ("", "")),
    **dict.fromkeys(("fldSimple", "fldChar", "instrText", "dir", "footnote", "endnote"), ("", "")),
    **dict.fromkeys(("proofErr", "commentReference", "lastRenderedPageBreak", "softHyphen"), ("", "")),
    **dict.fromkeys(("oMathPara", "oMath", "e", "box", "func", "sSub", "sSup", "sSubSup", "sPre"), ("", "")),
    **dict.fromkeys(("footnoteReference", "endnoteReference", "footnoteRef", "endnoteRef"), ("†", "")),
    **dict.fromkeys(("br", "cr", "p"), ("", "\n")),
    **dict.fromkeys(("tab", "ptab", "fName"), ("", " ")),
    **dict.fromkeys(("sup", "deg"), ("^{", "}")),
    **dict.fromkeys(("d", "num"), ("(", ")")),
    "noBreakHyphen": ("-", ""),
    "sub": ("_{", "}"),
    "rad": ("√(", ")"),
    "f": (" ", " "),
    "den": ("/(", ")"),
    "square": ("[", "]"),
    "next": (", ", ""),
    "acc": ("\\hat{", "}"),
    **{accent: (f"\\{accent}{{", "}") for accent in ("bar", "tilde", "accent")},
}
# What messages call the properties and elements that are often met, and not read.
_NAMES = {
    **dict.fromkeys(("strike", "dstrike"), "struck through"),
    **dict.fromkeys(("rFont", "rFonts"), "in a font of symbols"),
    "vanish": "hidden",
    **dict.fromkeys(("drawing", "pict", "AlternateContent"), "a picture or a text box"),
    "drawing-field": "a field that draws or moves signs",
    "bullet": "an automatic bullet or number",
    "object": "an embedded object",
    "tbl": "another table",
}

# Each table and paragraph gets the letter of the first pattern to match "its tag, its style's name|its text".
_LETTERS = {
    "T": "tbl ",
    "L": r"[^|]*\|\s*(?i:table|tab\.) ?(\S*\d\w?|[IVXL]*|[A-Z])\W*$",  # A label alone: its caption comes next.
    "M": r"(?![^|]*caption)[^|]*\|Tables? \S*\w,? (?!for |with |continued)[a-z]{2}",  # A mention: "Table 2 shows".
    "C": r"[^|]*\|\s*(?i:(supplementary |appendix )?(table(?![a-z])|tab\.))",  # A caption.
    "X": r"[^|]*heading|[^|]*\|((?i:fig(ure)?)\b|\[a picture[^]]*\]$)",  # A heading or a figure.
    # A note: by its style, its first word or its mark.
    "N": r"[^|]*(note|foot|legend|source"
    r"|\|((?i:notes?|sources?|n\.?b)\b(?! that| of| also)|where |[*∗†‡§¶^ᵃᵇᶜ¹²³(]|[a-z][).]? ))",
    "K": r"[^|]*(caption|table.?title)",  # A caption by its style alone.
    "D": r"[^|]*\|(?=.{,120}$).*= ?[-−]?\.?\d",  # A line that gives a value, and may or may not be about the table.
    "S": r"[^|]*\|.{,120}(?<![.:])$",  # A short line that is no sentence.
    "B": "",  # Body text.
}
# A table among those letters, with what belongs to it.
_OWN = r"""(?x)
    (?: [LCK] [KNDSBM]{,2} T N* (?: K (?![KNDS]{,2}T) N* )?               # Its caption is above it,
      | (?: M | (?P<before>D) )? T N*                                     # or else below,
        (?: (?= [LCK] (?: [KNDSBM]{,2} T N* [LCK] )*+ (?![KNDS]{,2}T) )   # if a caption ends this series of tables.
            (?: L[DSB] | [LCK] ) [KN]* )?
    ) (?P<after>D)?
"""


def _kind(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _setting(element: Any, path: str = ".", default: str = "", key: str = "val|font|ascii(Theme)?|id") -> str:
    """The value of the tag at a path, such as "tcPr/gridSpan". It is in the first attribute that matches ``key``."""
    found = element.find(re.sub(r"\b(?=\w)", "{*}", path))
    return default if found is None else next((v for k, v in found.items() if re.search(rf"\b({key})$", k)), "")


def properties_of(element: Any) -> dict[str, str]:
    """The properties that a run or a style sets. Fonts that are named only for other scripts do not count."""
    return {
        _kind(tag): _setting(tag) for tag in element.iterfind("{*}rPr/*") if _setting(tag) or _kind(tag) != "rFonts"
    }


def run_text(text: str, properties: dict[str, str]) -> str:
    """A run as it reads, or ``Unusable`` if it has a property that is not known."""
    settings = " ".join(f"{name}={value}" for name, value in properties.items())
    if re.search(r"(?i)rFonts?=(Euclid |Standard )?Symbol", settings):
        text = text.translate(_SYMBOL)
    match [name for name, value in properties.items() if not _KNOWN.fullmatch(f"{name}={value}")]:
        case [name, *_] if text.strip():
            return Unusable(text, f"part of it is {_NAMES.get(name, f'formatted in an unknown way ({name})')}")
        case _ if re.search(r"vertAlign=sub|position=-", settings):
            return f"_{{{text}}}"
        case _ if re.search(r"vertAlign=super|position=[1-9]|rStyle=\w+noteReference", settings):
            return f"^{{{text}}}"
        case _:
            return text


def joined(pieces: list[str]) -> str:
    """The text of several runs, which is ``Unusable`` if any of them is."""
    text = "".join(pieces)
    for pattern, replacement in _TIDYING.items():
        text = re.sub(pattern, replacement, text)
    return next((Unusable(text, piece.cause) for piece in pieces if isinstance(piece, Unusable)), text)


def _inherited(style: str, defined: dict[str, Any], depth: int = 20) -> dict[str, str]:
    """The properties of a style and of those that it is based on, which may form a circle."""
    return (
        _inherited(_setting(defined[style], "basedOn"), defined, depth - 1) | properties_of(defined[style])
        if style in defined and depth
        else {}
    )


def _pieces(element: Any, defined: dict[str, Any], properties: dict[str, str]) -> list[str]:
    """The text of an element, with equations as in LaTeX. ``properties`` come from the elements round it."""
    match _kind(element):
        case "t":
            return [run_text(element.text or "", properties)]
        case "sym":
            return [run_text(chr(int(_setting(element, key="char"), 16)), properties | {"rFonts": _setting(element)})]
        case kind if kind in _AROUND:
            style = _setting(element, "pPr/pStyle") or _setting(element, "rPr/rStyle")
            properties = properties | _inherited(style, defined) | properties_of(element)
            inside = (piece for child in element for piece in _pieces(child, defined, properties))
            return [_AROUND[kind][0], *inside, _AROUND[kind][1]]
        case kind if kind.endswith(("removed", "Pr", "Start", "End", "Data")):  # Settings, and the ends of bookmarks.
            return []
        case kind:
            return [Unusable(f"[{_NAMES.get(kind, kind)}]", f"it holds {_NAMES.get(kind, f'unknown markup ({kind})')}")]


def _letter(block: Any, text: str, defined: dict[str, Any]) -> str:
    style = _setting(defined.get(_setting(block, "pPr/pStyle"), block), "name").lower()
    return next(letter for letter, rule in _LETTERS.items() if re.match(rule, f"{_kind(block)} {style}|{text}", re.S))


def _prose(body: Any, tables: set[Any], defined: dict[str, Any]) -> dict[Any, dict[Any, str]]:
    """For each of some tables, the text of its caption's paragraphs, of itself and of its notes.

    Other tables count as their paragraphs, since they may only lay out the page, and so do text boxes.
    """
    flow = [
        block
        for block in body.xpath(
            ".//*[self::w:tbl or self::w:p[w:r/w:t or not(.//w:txbxContent)]][not(ancestor::removed)]"
        )
        if block in tables or (_kind(block) == "p" and tables.isdisjoint(block.iterancestors()))
    ]
    blocks = [(block, text) for block in flow if (text := joined(_pieces(block, defined, {})))]
    found = {}
    for own in re.finditer(_OWN, "".join(_letter(block, text, defined) for block, text in blocks)):
        found[blocks[own.start() + own[0].index("T")][0]] = {
            block: Unusable(text, "it stands next to the table, and may or may not be about it")
            if at in (own.start("before"), own.start("after"))
            else text
            for at, (block, text) in enumerate(blocks[own.start() : own.end()], own.start())
        }
    return found


def _grid(table: Any, prose: dict[Any, str], defined: dict[str, Any], name: str) -> Grid:
    """A paragraph that starts with "Table" and is right above is the first row. Other prose follows the last."""
    footnotes = {
        mark: joined(_pieces(defined[f"{_kind(mark)} {_setting(mark)}"], defined, {}))
        for block in prose
        for mark in block.xpath("(.//w:footnoteReference | .//w:endnoteReference)[not(ancestor::removed)]")
    }
    lines: dict[Any, list[str]] = {
        source: [text if isinstance(text, Unusable) else Prose(text)]
        for source, text in (prose | footnotes).items()
        if source is not table
    }
    rows = [lines.pop(table.getprevious())] if re.match(r"(?i)table\b", prose.get(table.getprevious(), "")) else []
    # Rows and cells count whatever is wrapped round them, unless that is another table.
    own = f"[count(ancestor::w:tbl) = {len(table.xpath('ancestor-or-self::w:tbl'))}][not(ancestor::removed)]"
    spans: dict[tuple[int, int], Span] = {}  # By their bottom left corners.
    for number, line in enumerate(table.xpath(f".//w:tr{own}"), len(rows) + 1):
        row = [""] * min(int(_setting(line, "trPr/gridBefore", "0")), MOST_PRINTED_COLUMNS)
        for cell in line.xpath(f".//w:tc{own}"):
            left, wide = len(row), max(1, int(_setting(cell, "tcPr/gridSpan", "1")))
            within(left + wide, MOST_PRINTED_COLUMNS, "columns", name)
            above = (
                spans.pop((number - 1, left), None) if _setting(cell, "tcPr/vMerge", "no") in ("", "continue") else None
            )
            spans[number, left] = Span(above.top if above else number, left, number, left + wide - 1)
            row += [joined(_pieces(cell, defined, {})), *[""] * (wide - 1)]
        rows.append(row)
    return grid_of(name, [*rows, *lines.values()], [span for span in spans.values() if span[:2] != span[2:]])


def read_word(file: BinaryIO, name: str) -> list[Grid]:
    """Each table, with its caption and its notes."""
    import docx.oxml

    with unpacking(name, "Word"):
        sizes = parts_of(file)
        # The whole file is held in memory, and its XML takes many times its own size.
        within(sum(sizes.values()), 100 * MOST_MARKUP, "bytes unpacked", name)
        within(sum(sizes[at] for at in sizes if at.endswith((".xml", ".rels"))), 20 * MOST_MARKUP, "bytes of XML", name)
        document = docx.Document(file)
        # What text refers to by an id: styles, and footnotes under such keys as "footnoteReference 2".
        defined = {style.styleId: style for style in document.styles.element.style_lst} | {
            f"{_kind(note)}Reference {_setting(note)}": note
            for link in document.part.rels.values()
            if link.reltype.endswith(("/footnotes", "/endnotes"))
            for note in docx.oxml.parse_xml(link.target_part.blob)
        }
        body = document.element.body
        for tag, path in _RENAMED.items():
            for element in body.xpath(path):
                element.tag = tag
        prose = {
            table: texts
            for tables in (".//w:tbl[not(.//w:tbl)]", ".//w:tbl[not(ancestor::w:tbl)]")  # Innermost, then outermost.
            for table, texts in _prose(body, set(body.xpath(tables)), defined).items()
        }
        grids = [
            _grid(table, prose.get(table, {table: ""}), defined, name)
            for table in body.xpath(".//w:tbl[not(ancestor::removed)]")
        ]
    if not grids:
        raise InputError(f"{name} holds no table")
    return grids
