"""What a page's styles and classes do to its text. It is noted on each element, in one of two attributes.

``like`` names a tag that shows the same, as "sup" does for a raised span. ``cause`` says why its cell has no value.
"""

import re
from typing import Any

_INLINE = "//*[@style != ''][self::span | self::a | self::font | self::i | self::b | self::em | self::small]"
_AND_INSIDE = "/descendant-or-self::*[normalize-space()]"
# For each attribute, the elements that get it, with its value.
_MEANINGS = {
    # Nothing is shown of a template.
    "like": {
        _INLINE
        + "[contains(@style, 'vertical-align:super')][not(.//sup | .//*[contains(@style, 'align:super')])]": "sup",
        _INLINE + "[contains(@style, 'vertical-align:sub')]": "sub",
        # The style sheet may be in another file. A short link in a cell is a footnote's mark,
        "//a[ancestor::td][contains(@href, '#')][string-length() < 3]"
        "[not(.//sup | .//*[@like] | ancestor::sup)]": "sup",
        # and a class's name may tell.
        r"//span[@class][re:test(@class, '(?i)\bsup(er(script)?)?\b')][not(sup | parent::sup)]": "sup",
        # A publisher's words for a screen reader.
        "//span[contains(@class, 'reader-only')][. = 'Empty Cell']": "template",
        # MathJax and KaTeX keep a drawn copy of a formula beside its MathML.
        "//*[@aria-hidden = 'true'][not(.//math | .//table)][../*/math]": "template",
        # A footnote is read apart from its cell.
        "//aside[ancestor::table]": "template",
    },
    "cause": {
        _INLINE + "[re:test(@style, 'vertical-align:(?!baseline|middle|inherit|su|0(?![.0-9]))|text-raise')]": (
            "it has text that a style raises or lowers"
        ),
        _INLINE + "[contains(@style, 'position:relative')][re:test(@style, ';(top|bottom):-?[0.]*[1-9]')]": (
            "it has text that a style raises or lowers"
        ),
        "//*[@class][ancestor::table][re:test(@class, '(?i)(sr|reader)-only|(?<!flow-)hidden$|d-none|strike|sout')]"
        + _AND_INSIDE: "its class may hide it or strike it through",
        "//*[self::s or self::del or self::strike or contains(@style, 'line-through')]"
        + _AND_INSIDE: "part of it is struck through",
        "//*[@hidden or @style != '' and re:test(@style, 'display:none|visibility:(hidden|collapse)|mso-hide:all"
        "|;(font-size|opacity):0(?![.0-9])')]" + _AND_INSIDE: "part of it is hidden",
        "//script[starts-with(@type, 'math/')][not(..//math)]": "it holds a formula that only a script shows",
        "//img | //svg | //object | //embed | //canvas": "it holds a picture",
        "//table[ancestor::table][.//tr/*[2]]": "it holds a table of its own",
    },
}


def note_styles(page: Any) -> None:
    """Add to each element's style the rules that name it and its ancestors, and then note what the style does."""
    # Comments are left out, and so are the rules for print or for a small screen.
    sheets = re.sub(r"(?s)/\*.*?\*/|<!--|-->|@media[^{]*\{.*?\}\s*\}", "", "".join(page.xpath("//style/text()")))
    # The rules that could hide, strike or move text. "tr.old td {x}" is (["tr", ".old", "td"], "x").
    rules = [
        (re.findall(r"[.#:\[]?[\w-]+", selector), style)
        for selectors, style in re.findall(r"(?<![^{}])([^{}]+)\{([^{}]*)\}", sheets)
        if re.search(r"(?i)none|hid|collapse|through|vertical|raise|relative|(?<!-)top:|(?:size|opacity): *0", style)
        for selector in selectors.split(",")
    ]
    lineage: dict[Any, set[str]] = {None: set()}  # The tags, ids and classes of an element and its ancestors.
    for element in page.iter():
        own = {element.tag, "#" + element.get("id", ""), *("." + word for word in element.get("class", "").split())}
        lineage[element] = own | lineage[element.getparent()]
        styles = [style for names, style in rules if names and names[-1] in own and lineage[element].issuperset(names)]
        element.set("style", re.sub(r"\s", "", ";".join(["", *styles, element.get("style", "")])).lower().rstrip(";"))
    for attribute, paths in _MEANINGS.items():
        for path, value in paths.items():
            for element in page.xpath(path, namespaces={"re": "http://exslt.org/regular-expressions"}):
                element.set(attribute, value)
