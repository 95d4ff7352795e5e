"""Tells which table each caption and note belongs to, from the order in which they stand."""

import re

# Marks in the text of a page, which are characters that Unicode never assigns. TABLE and FIGURE stand for those, and
# LEAD begins a caption that is the first row of its table. Text that is in doubt is OPEN cause THEN text CLOSE.
PARAGRAPH, BREAK, OPEN, THEN, CLOSE, LEAD, TABLE, FIGURE = map(chr, range(0xFDD0, 0xFDD8))
# The kinds of paragraph, by how they begin. Each is a letter, so that a pattern can describe their order.
_KINDS = {
    "T": TABLE,
    "F": FIGURE,  # Or a table with a caption of its own.
    # A note, or the title of a panel.
    "N": rf"{LEAD}?(?i:notes?|sources?|n\.?b|legend|key|abbreviations?) ?[:.–—]"
    r"|Panel\b|[*†‡§^¹²³⁴ᵃᵇᶜ]|\[\^|\(?[a-f]\) ",
    # A caption.
    "C": rf"{LEAD}|(?i:table)?:|(?i:tab(?:le|\.))\s?[A-Z]?[-.\dIVXL]+[a-z]?\b(?![ ,]+(?!for\b)[a-z]{{2}})",
    "M": r"(?i:table)\s\d",  # A mention, as in "Table 2 shows".
    "P": "",
}
# In running text, what goes together: tables with their captions below, or a caption and what stands under it.
_RUN = r"(?:T+N*CN*)+T*|(?:C[CNP]{0,2}|M(?=T))?(?:FN*|N*+T[TN]*)(?:C(?![CNP]{0,2}[TF])N*)?"
# The orders that are known, each with the pattern of one table's own part. What lies outside those belongs to all.
_ORDERS = {
    r"[CN]*T[CN]*|[CN]*T+N*|N*T+[CN]*": "T",
    r"N*(?:C[CN]*T+N*){2,}": "C[CN]*T+N*",  # A caption above each.
    r"N*(?:T+N*C[CN]*){2,}": "T+N*C[CN]*",  # A caption below each.
    r"[CN]*(?:NT+){2,}N*|(?:NT+){2,}[CN]*": "NT+",  # Panels, each under a title.
    r"C*(?:T+N+){2,}C*": "T+N+",  # Panels, each with a note.
}


def _share(paragraphs: list[str], kinds: str, table: int) -> list[str]:
    """Of paragraphs that go together, those that belong to the one at ``table``. In an unknown order none is sure."""
    order = kinds.translate(str.maketrans("FMP", "TNN"))
    own = next((own for known, own in _ORDERS.items() if re.fullmatch(known, order)), "")
    doubt = "" if own else f"{OPEN}nothing shows which of several tables it belongs to{THEN}"
    parts = [range(*found.span()) for found in re.finditer(own or "T", order)]
    others = {at for part in parts if table not in part for at in part}
    return [doubt + text for at, text in enumerate(paragraphs) if order[at] != "T" and at not in others]


def shared_out(paragraphs: list[str], is_figure: bool) -> list[tuple[str, list[str]]]:
    """Each table or figure among the paragraphs, with its captions and notes. In a figure, all text is such."""
    kinds = "".join(next(kind for kind, opening in _KINDS.items() if re.match(opening, text)) for text in paragraphs)
    return [
        (paragraphs[run.start() + at], _share(paragraphs[run.start() : run.end()], run[0], at))
        for run in re.finditer(".+" if is_figure else _RUN, kinds)
        for at, kind in enumerate(run[0])
        if kind in "TF"
    ]
