"""Turns a Word file, with tracked changes accepted, into HTML: tags for its tables, and marked text for the rest."""

import re
from html import escape
from typing import Any, BinaryIO

from optima.tables.formats import marked, runs

# Elements that mean more than their tag says are given a tag that says it.
_RENAMED = {
    # Tracked deletions, and the second copy of a text box.
    "removed": ".//w:del[not(parent::w:rPr)] | .//w:moveFrom[not(parent::w:rPr)] | .//w:tc[w:tcPr/w:cellDel]"
    "| .//w:tr[w:trPr/w:del] | .//w:tbl[not(.//w:tr[not(w:trPr/w:del)])] | .//*[local-name() = 'Fallback']"
    "| .//w:p[w:pPr/w:rPr[w:del or w:moveFrom]][not(w:r/w:t or w:ins)]",
    # If all the text of a cell is moved alike, none of it is raised.
    "baseline": "(.//w:tc | w:p)[not(.//w:r[normalize-space(w:t)][not(w:rPr/w:position)])]"
    "[not(.//w:position/@w:val != .//w:position/@w:val)]//w:position",
    # In equations: accents other than a hat, brackets other than round ones, and what parts the items in them.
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
    # A tracked change that joins two lines of a cell, and so perhaps two numbers.
    "deleted-line-end": ".//w:tc/w:p[w:r/w:t or w:ins][following-sibling::w:p]/w:pPr[w:rPr/w:del]",
}
# The elements that are known, and what each shows. A % stands for all that is inside. Equations are as in LaTeX.
_FORMS = {
    tag: form
    for tags, form in {
        "body p r ins moveTo sdt sdtContent customXml smartTag hyperlink dir txbxContent footnote endnote"
        " fldSimple fldChar instrText proofErr commentReference lastRenderedPageBreak softHyphen"
        " oMathPara oMath e box func sSub sSup sSubSup sPre": "%",
        "tbl": "<table>%</table>",
        "footnoteRef endnoteRef": "†",
        "br cr": marked.BREAK,
        "tab ptab fName": "% ",
        "noBreakHyphen": "-",
        "sup deg": "^{%}",
        "sub": "_{%}",
        "rad": "√(%)",
        "f": " % ",
        "d num": "(%)",
        "den": "/(%)",
        "square": "[%]",
        "next": ", %",
        "acc": r"\hat{%}",
        "bar": r"\bar{%}",
        "tilde": r"\tilde{%}",
        "accent": r"\accent{%}",
    }.items()
    for tag in tags.split()
}
# The role of a paragraph, by a word in the name of its style.
_ROLES = {
    "heading": marked.HEADING,
    "note|foot|legend|source": marked.NOTE,
    "caption|table.?title": marked.CAPTION,
    "": "",
}


def _inherited(style: str, defined: dict[str, Any], depth: int = 20) -> dict[str, str]:
    """The properties of a style and of those that it is based on, which may form a circle."""
    return (
        _inherited(runs.setting(defined[style], "basedOn"), defined, depth - 1) | runs.properties_of(defined[style])
        if style in defined and depth
        else {}
    )


def _wrapped(element: Any, inside: str, defined: dict[str, Any]) -> str:
    """The HTML of an element, given that of its children."""
    match runs.tag_of(element):
        case "p":
            style = runs.setting(defined.get(runs.setting(element, "pPr/pStyle"), element), "name").lower()
            role = next(role for words, role in _ROLES.items() if re.search(words, style))
            # A caption right above its table is the first row.
            is_above = element.xpath("following-sibling::*[1][local-name() = 'tbl'][not(.//*[local-name() = 'tbl'])]")
            lead = marked.LEAD if is_above and re.match(r"(?i)table\b", marked.as_cell(inside)) else ""
            return marked.PARAGRAPH + lead + role + inside + marked.BREAK + marked.PARAGRAPH
        case "tr":
            skipped = int(runs.setting(element, "trPr/gridBefore", "0"))
            return f"<tr><td colspan={skipped}></td>{inside}</tr>" if skipped else f"<tr>{inside}</tr>"
        case "tc":
            merging = "" if runs.setting(element, "tcPr/vMerge", "restart") == "restart" else "continues"
            return f"<td colspan={int(runs.setting(element, 'tcPr/gridSpan', '1'))} {merging}>{inside}</td>"
        case tag if tag in _FORMS:
            return _FORMS[tag].replace("%", inside)
        case tag:  # The doubt stops short of what is inside, as a text box may hold a caption or a table.
            return marked.doubted("", "it holds " + runs.NAMES.get(tag, f"unknown markup ({tag})")) + inside


def _html(element: Any, defined: dict[str, Any], properties: dict[str, str]) -> str:
    """What any element shows. ``properties`` come from the elements round it.

    ``defined`` has what text refers to by an id: styles, and footnotes under such keys as "footnoteReference 2".
    """
    match runs.tag_of(element):
        case "t":
            return escape(runs.run_text(element.text or "", properties))
        case "sym":
            sign = chr(int(runs.setting(element, key="char"), 16))
            return escape(runs.run_text(sign, properties | {"rFonts": runs.setting(element)}))
        case "footnoteReference" | "endnoteReference" as tag:
            # Outside a table, a footnote stays in its paragraph, and so goes wherever that goes.
            note = _html(defined[f"{tag} {runs.setting(element)}"], defined, {}).replace(marked.PARAGRAPH, " ")
            return f"†<aside><p>{note}</p></aside>" if list(element.iterancestors("{*}tc")) else note
        case tag if tag.endswith(("removed", "Pr", "PrEx", "tblGrid", "ffData", "fldData", "Start", "End")):
            return ""  # Deletions, settings, and the ends of bookmarks and comments.
        case tag:
            style = runs.setting(element, "pPr/pStyle") or runs.setting(element, "rPr/rStyle")
            properties = properties | _inherited(style, defined) | runs.properties_of(element) if tag in _FORMS else {}
            return _wrapped(element, "".join(_html(child, defined, properties) for child in element), defined)


def as_html(file: BinaryIO) -> str:
    import docx.oxml

    document = docx.Document(file)
    defined = {style.styleId: style for style in document.styles.element.style_lst} | {
        f"{runs.tag_of(note)}Reference {runs.setting(note)}": note
        for link in document.part.rels.values()
        if link.reltype.endswith(("/footnotes", "/endnotes"))
        for note in docx.oxml.parse_xml(link.target_part.blob)
    }
    for tag, path in _RENAMED.items():
        for element in document.element.body.xpath(path):
            element.tag = tag
    return _html(document.element.body, defined, {})
