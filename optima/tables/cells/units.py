"""Units as headings state them, and the factor that takes one to a model's own."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Self

from optima.errors import InputError
from optima.tables.cells.marks import rewritten

CURRENCY_SIGNS = "$€£¥₹₩₽₺"
CURRENCY = (
    rf"(?:US|NZ|HK|NT|[RACS])\$|[{CURRENCY_SIGNS}]|Rs\.?|Rp|RM|kr\.?|zł|"
    "USD|EUR|GBP|JPY|INR|CNY|RMB|CHF|CAD|AUD|NZD|BRL|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|TRY|KRW|SGD|HKD|IDR|MYR|PKR|BDT"
)
# Each row has a kind, the words for one unit of that kind, and its size if that is fixed.
_WORDS: list[tuple[str, str, Fraction | int]] = [
    ("scale", "1 - share probability fraction ratio proportion decimal in of", 1),
    ("scale", "% centi", Fraction(1, 100)),
    ("scale", "‰", Fraction(1, 1000)),
    ("scale", "hundred 100", 100),
    ("scale", "thousand k 000 1000 x1000", 10**3),
    ("scale", "lakh", 10**5),
    ("scale", "million mn mio", 10**6),
    ("scale", "crore", 10**7),
    ("scale", "billion bn", 10**9),
    ("time", "day d", 1),
    ("time", "week wk", 7),
    ("time", "month mo mth", Fraction(365, 12)),
    ("time", "quarter qtr", Fraction(365, 4)),
    ("time", "year yr y annum", 365),
    # Of the rest, any one of a kind will do if every column uses it. A working year has no fixed number of hours.
    *(("time", word, 0) for word in ("time", "period", "hour", "hr", "h", "minute", "min", "second", "sec")),
    ("money", "$ dollar usd us$", 0),
    ("money", "€ euro eur", 0),
    ("money", "£ gbp", 0),
    ("money", "₹ rupee inr rs", 0),
    ("money", "¥ yen jpy", 0),
    ("goods", "unit item piece pc each ea part", 0),
    *(("goods", word, 0) for word in ("kg", "tonne", "ton", "lb", "litre", "liter", "gallon")),
    *(("goods", word, 0) for word in ("box", "case", "pallet", "dozen")),
    *(("event", word, 0) for word in ("order", "run", "setup", "batch", "lot", "cycle")),
]
_PHRASES = {
    r"%|\b(per ?cent(age)?s?|pct)\b": " % ",
    r"\b(p\.? ?a\b\.?|annual(ly)?\b|yearly\b)": "/year",
    r"\b(month|week|quarter)ly\b": r"/\1",
    r"\bdaily\b": "/day",
    r"\bunit (of )?time\b|\btime units?\b": "time",
    r"([a-z]+) ?\^?\{?[-−]1\}?": r"/\1",
    r"\bper\b": "/",
    r"\bk(?=[$€£])|(?<=[$€£])k\b": " k ",
    r"(?<=[$€£])m\b|\bm(?=[$€£])": " million ",
    r"(?<=[$€£])(?=\d)": " ",
    r"\bcents?\b|¢": " centi $ ",
    r"\bset-up\b": "setup",
    r"(?<=[a-z])[-.]|[()\[\]·*×'’,\\]": " ",
}


class Part(NamedTuple):
    """One word of a unit. Words of one ``kind`` convert if each has a ``size``."""

    kind: str
    word: str
    size: Fraction = Fraction(0)


def _part(word: str) -> Part:
    """A word in the singular or the plural. One that is unknown is a kind of its own, marked with a question mark."""
    forms = [word, word.removesuffix("s"), word.removesuffix("es")]
    listed = (Part(kind, row.split()[0], Fraction(size)) for kind, row, size in _WORDS if set(forms) & set(row.split()))
    return next(listed, Part("money" if re.fullmatch(CURRENCY, word, re.IGNORECASE) else f"?{forms[1]}", word))


class Unit(NamedTuple):
    """``parts`` are by their kind and their power, 1 or -1. It ``is_known`` if every word of it is that of a unit."""

    parts: dict[tuple[str, int], Part]
    scale: Fraction
    percent: bool
    is_known: bool

    @classmethod
    @lru_cache(1000)
    def read(cls, text: str) -> Self:
        text = rewritten(unicodedata.normalize("NFKC", text).casefold().replace("_", " "), _PHRASES)
        above, _, below = (side.replace("/", " ").split() for side in text.partition("/"))
        powers = [(_part(word), 1) for word in above] + [(_part(word), -1) for word in below]
        return cls(
            parts={(part.kind, power): part for part, power in powers if part.kind != "scale"},
            scale=Fraction(math.prod(part.size**power for part, power in powers if part.kind == "scale")),
            percent="%" in text,
            is_known=not any(part.kind.startswith("?") for part, _ in powers),
        )


def factor(stated: str, wanted: str) -> Fraction:
    """What a number in the ``stated`` unit is multiplied by. A model that declares no unit takes any as it stands.

    The stated unit may leave out part of the wanted one, as $/unit does of $/unit/year, but may not contradict it.

    >>> factor("% per month", "1/year"), factor("$/unit", "$/unit/year"), factor("weeks", "days")
    (Fraction(3, 25), Fraction(1, 1), Fraction(7, 1))
    """
    have, want = Unit.read(stated), Unit.read(wanted)
    is_rate_or_share = all(power < 0 for _, power in want.parts)
    fits = have.parts.keys() <= want.parts.keys() and (is_rate_or_share or not have.percent)
    if not (fits if wanted else have.is_known):
        raise InputError(f"cannot convert {stated!r} to {wanted or 'a plain number'}")
    result = have.scale / want.scale if stated else Fraction(1)
    for (kind, power), part in have.parts.items():
        target = want.parts.get((kind, power), Part("", ""))
        if target.size and part.size:
            result *= (part.size / target.size) ** power
        elif target.size and part.word not in ("time", "period"):
            raise InputError(f"cannot convert {stated!r} to {wanted}: a {target.word} has no fixed number of them")
    return result


def unconverted(stated: str, wanted: str) -> dict[str, str]:
    """The currency, the measure of goods and the unit of time that are taken as they stand. Columns must agree."""
    return {
        kind: part.word
        for (kind, power), part in Unit.read(stated).parts.items()
        if kind != "event" and not (part.size and Unit.read(wanted).parts.get((kind, power), Part("", "")).size)
    }


@lru_cache(1000)
def is_unit(text: str) -> bool:
    """Whether every word of a text is that of a unit."""
    unit = Unit.read(text)
    return unit.is_known and bool(unit.parts or unit.scale != 1 or re.search("[a-z]{3}", text))


def would_change(text: str, wanted: str) -> bool:
    """Whether a text is a unit, from which numbers would have to be converted."""
    try:
        return is_unit(text) and factor(text, wanted) != 1
    except InputError:
        return False
