"""The signs, footnote marks and stock words of a table, which mean the same to every reader."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

# These are patterns, to be matched in any case.
NOTHING = r"[-−–—]+|\.\.+|…|n\.?/?a\.?|nan|nil|none|in-?feasible|not feasible|no (?:feasible )?solution"
DITTO = r"[\"″〃”“„]|''|’’|,,|-?do\.?-?|ditto|-\"-|idem"
NOTE = r"(?:sources?|notes?|n\.?b)"

# A footnote mark that can be nothing else is a sign or a raised letter. A journal has others too.
SURE_MARK = r"[*†‡§¶ᵃᵇᶜᵈᵉᶠ]++|\^\{?(?:[*†‡§]+|\\(?:d?dag(?:ger)?|ast|star)|\(?[a-z](?:, ?[a-z])*\)?)\}?"
MARK = rf"(?:{SURE_MARK}|[#↑↓]++|\^\{{?\\\w+\}}?|\[\^?\w\])"

SIGNS = str.maketrans("−–—‐‑‒﹣∗⁎⋆∆％∖（）", "-------***Δ%\\()", "\u200b\u200e\u200f\ufeff")
_MARKUP = {
    r"\\(?:text|math)(?:bf|it|rm)? ?\{([^{}]*)\}|\\[,;!]|</su[bp]>": r"\1",  # Fonts, thin spaces and closing tags.
    r"\\%": "%",
    "<sup>": "^",
    "<sub>": "_",
    r"\{,\}": ",",
    r"\\backslash": r"\\",
    r"[\s~]+": " ",
    r"(?<![\\(\[/])\$(?!/)([^$]+)(?<![\\(\[/])\$(?!\d)": r"\1",  # Maths mode. The dollar in ($/unit) is a currency.
    r"\\\$": "$",
}


def rewritten(text: str, rules: Mapping[str, str | Callable[[re.Match[str]], str]]) -> str:
    """The text with each pattern of ``rules`` replaced in turn, and no space at its ends."""
    for pattern, plain in rules.items():
        text = re.sub(pattern, plain, text)
    return text.strip()


@lru_cache(10_000)
def tidy(text: str) -> str:
    """The text on one line, with plain signs, and without the marks of LaTeX's maths mode and fonts."""
    return text if re.fullmatch(r"[-.\w]*", text) else rewritten(text.translate(SIGNS), _MARKUP)


def unmarked(text: str) -> str:
    """Words without the footnote marks that follow them."""
    return re.sub(rf"(?: ?{MARK}){{1,3}}$", "", text[:200])


def is_footnote(text: str) -> bool:
    """Whether a note starts with a mark, and so speaks only of the cells that have it."""
    return bool(re.match(rf"{MARK}|\(?[a-f]\)? (?!=)|[¹²³⁴]", text))
