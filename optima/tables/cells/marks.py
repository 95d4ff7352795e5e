"""The signs and stock words of a table, which mean the same to every reader."""

import re
from functools import lru_cache

# These are patterns, to be matched in any case.
NOTHING = r"[-−–—]+|\.\.+|…|n\.?/?a\.?|nan|nil|none|in-?feasible|not feasible|no (?:feasible )?solution"
DITTO = r"[\"″〃”“„]|''|’’|,,|-?do\.?-?|ditto|-\"-|idem"
NOTE = r"(?:sources?|notes?|n\.?b)"
CAPTION = re.compile(r"(?i)table\b")

SIGNS = str.maketrans("−–—‐‑‒﹣∗⁎⋆∆％∖（）~", "-------***Δ%\\() ", "\u200b\u200e\u200f\ufeff")
_MARKUP = re.compile(r"\\(?:text|math)(?:bf|it|rm)? ?\{([^{}]*)\}|\\[,;!]|</su[bp]>")
_SPELLINGS = {"\\%": "%", "<sup>": "^", "<sub>": "_", "{,}": ",", "\\backslash": "\\"}
_MATHS = re.compile(r"(?<![\\(\[/])\$(?!/)([^$]+)(?<![\\(\[/])\$(?!\d)")  # The dollar in ($/unit) is a currency.
_PLAIN = re.compile(r"[-.\w]*", re.ASCII)  # As most cells are, which spares them the rest.
_LONGEST = 2_000


def tidy(text: str) -> str:
    """The text on one line, with plain signs, and without the marks of LaTeX's maths mode and fonts."""
    return text if _PLAIN.fullmatch(text) else _tidied(text)


@lru_cache(10_000)
def _tidied(text: str) -> str:
    text = _MARKUP.sub(r"\1", text.translate(SIGNS))
    for typed, plain in _SPELLINGS.items():
        text = text.replace(typed, plain)
    text = " ".join(text.split())
    return (_MATHS.sub(r"\1", text) if len(text) <= _LONGEST else text).replace("\\$", "$").strip()
