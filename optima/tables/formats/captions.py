"""Tells which table each caption and note belongs to, from the order in which they stand.

Each paragraph gets a letter for its kind, so that a pattern can describe their order. A page with a caption, a table,
a note, some text and another table is "CTNPT". It falls into the groups "CTN" and "T", and only the first has prose.
"""

import re

from optima.tables import cells
from optima.tables.formats.marked import CAPTION, CAUSE, FIGURE, HEADING, LEAD, NOTE, TABLE, doubted

_GIVES_VALUE = r".*= ?[-−$€£]?\.?\d"
_ROLE = f"[{LEAD}{CAPTION}{NOTE}{HEADING}]*"
# The first kind whose pattern matches the start of a paragraph is its own.
_KINDS = {
    "T": TABLE,
    "F": FIGURE,
    "L": _ROLE + r"(?i:table|tab\.) ?(\S*\d\w?|[IVXL]*|[A-Z])\W*$",  # A label alone, as "TABLE II".
    "M": LEAD + r"?Tables? \S*\w,? (?!for |with |continued)[a-z]{2}",  # A mention, as "Table 2 shows".
    "C": _ROLE + r"(?i:(supplementary |appendix )?(table(?![a-z:])|tab\.))",  # A caption, by its first word.
    "G": _ROLE + r"(?i:fig(ure)?)\b",  # The caption of a graph.
    # A note or a panel's title: by its style, its first word, or a mark such as * or (a).
    "N": _ROLE + rf"({NOTE}|(?i:{cells.NOTE}|legend|key|abbreviations?) ?[:.–—])"
    rf"|{HEADING}?(Panel\b|[*∗†‡§¶^ᵃᵇᶜ¹²³⁴]|\[\^|\(?[a-f]\) )",
    "H": HEADING + _GIVES_VALUE,  # A heading that gives a value,
    "X": HEADING,  # and any other heading.
    "K": f"{LEAD}|{CAPTION}|(?i:table)?:",  # A caption by its markup alone.
    "W": rf"(?i:{cells.NOTE})\b(?! that| of| also)|where |\(|[a-z][).]? (?!=)",  # A note only if under a table.
    "V": r"(?=.{,160}\.$)" + _GIVES_VALUE,  # A short sentence that gives a value.
    "D": r"(?=.{,160}$|.*:$)" + _GIVES_VALUE,  # Another short line that does, or a paragraph that ends in a colon.
    "S": r".{,160}[^.:]$",  # A short line that is no sentence.
    "P": "",
}
# In running text, the groups of paragraphs that go together.
_BETWEEN = r"(?: T+ [NW]* [CK] [NWDS]* )++ T+"  # Each caption stands between two tables.
_GROUP = rf"""
      (?! {_BETWEEN} ) (?: T+ [NW]* [CK] [NW]* )+   # Tables with their captions below.
    | [CK] [KNWMHVDSP]{{,2}}                        # A caption, perhaps with a little text,
      (?: F N* | N*+ T [TNW]* )                     # over a figure, or over tables and their notes,
      (?: K (?! [KNWVDSP]{{,2}} [TF] ) N* )?        # and a line in a caption's style that is not the next table's.
    | (?: [MH] (?=T) )?                             # The same under a mention, a heading, or nothing.
      (?: F N* | N*+ T [TNW]* )
      (?: [CK] (?! [KNWVDSP]{{,2}} [TF] ) N* )?
"""
_GROUPS = {
    "figure": ".+",  # All the text in a figure is about its tables.
    "page": f"{_BETWEEN} | [CK] X T [TNW]* | {_GROUP}",  # A heading's tag may only set a caption's second line in bold.
    "manuscript": _GROUP,  # In Word, a caption between two tables is taken to stand above its own.
}
# The orders within a group that are known, each with one table's own part. What lies outside those belongs to all.
_ORDERS = {
    r"[CN]*T[CN]*|[CN]*T+N*|N*T+[CN]*": "T",  # One table, or several with all their prose in common.
    r"N*(?:C[CN]*T+N*){2,}": "C[CN]*T+N*",  # A caption above each.
    r"N*(?:T+N*C[CN]*){2,}": "T+N*C[CN]*",  # A caption below each.
    r"[CN]*(?:NT+){2,}N*|(?:NT+){2,}[CN]*": "NT+",  # Panels, each under a title.
    r"C*(?:T+N+){2,}C*": "T+N+",  # Panels, each with a note.
}


def _kinds(paragraphs: list[str]) -> str:
    texts = [re.sub(CAUSE, "", text) for text in paragraphs]
    kinds = "".join(next(kind for kind, start in _KINDS.items() if re.match(start, text, re.DOTALL)) for text in texts)
    # A caption may take two paragraphs. The second then counts as a note.
    return re.sub("[LC]K|L[WVDSP]", "CN", kinds).replace("L", "C")


def _share(paragraphs: list[str], group: re.Match[str], table: int) -> list[str]:
    """Of a group's paragraphs, those that belong to the one at ``table``. In an unknown order none is sure."""
    order = "".join({"T": "T", "F": "T", "C": "C", "K": "C", "G": "C"}.get(kind, "N") for kind in group[0])
    own = next((own for known, own in _ORDERS.items() if re.fullmatch(known, order)), "")
    parts = [range(*found.span()) for found in re.finditer(own or "T", order)]
    others = {at for part in parts if table - group.start() not in part for at in part}
    share = [paragraphs[group.start() + at] for at, kind in enumerate(order) if kind != "T" and at not in others]
    return share if own else [doubted(text, "nothing shows which of several tables it belongs to") for text in share]


def _nearby(paragraphs: list[str], kinds: str, group: re.Match[str]) -> list[str]:
    """What gives a value, and may be about a group: the heading of its section, and a line on either side of it.

    A figure may have floated away from the sentences round it, so those do not count.
    """
    heading = max(kinds.rfind("H", 0, group.end()), kinds.rfind("X", 0, group.end()))
    places = [heading] if 0 <= heading < group.start() and kinds[heading] == "H" else []
    places += [
        at
        for at in (group.start() - 1, group.end())
        if 0 <= at < len(kinds) and kinds[at] in ("D" if "F" in group[0] else "DVW")
    ]
    return [doubted(paragraphs[at], "it stands near the table, and may or may not be about it") for at in places]


def shared_out(paragraphs: list[str], setting: str) -> list[tuple[str, list[str]]]:
    """Each paragraph that stands in for a table or a figure, with its captions and notes.

    ``setting`` says what the paragraphs make up: a "figure", a "page" or a "manuscript".
    """
    kinds = _kinds(paragraphs)
    return [
        (paragraphs[at], _share(paragraphs, group, at) + _nearby(paragraphs, kinds, group))
        for group in re.finditer(_GROUPS[setting], kinds, re.VERBOSE)
        for at in range(*group.span())
        if kinds[at] in "TF"
    ]
