"""Units as headings state them, and the factor that takes one to a model's own."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Self

from optima.errors import InputError

_CODES = "USD EUR GBP JPY INR CNY RMB CHF CAD AUD NZD BRL MXN ZAR SEK NOK DKK PLN CZK TRY KRW SGD HKD IDR MYR PKR BDT"
CURRENCY = rf"(?:US|NZ|HK|NT|[RACS])?\$|[€£¥₹₩₽₺]|Rs\.?|Rp|RM|kr\.?|zł|{_CODES.replace(' ', '|')}"
_CURRENCY_NAMES = {"$": "dollar usd us$", "€": "euro eur", "£": "gbp", "₹": "rupee inr rs", "¥": "yen jpy"}
_DAYS = {
    "day d": Fraction(1),
    "week wk": Fraction(7),
    "month mo mth": Fraction(365, 12),
    "quarter qtr": Fraction(365, 4),
    "year yr y annum": Fraction(365),
}
_SCALES = {
    "1 - share probability fraction ratio proportion decimal in of": Fraction(1),
    "% percent pct percentage": Fraction(1, 100),
    "‰": Fraction(1, 1000),
    "hundred 100": Fraction(100),
    "thousand k 000 1000 x1000": Fraction(10**3),
    "lakh": Fraction(10**5),
    "million mn mio": Fraction(10**6),
    "crore": Fraction(10**7),
    "billion bn": Fraction(10**9),
}
# Any one of a kind will do, so long as every column uses the same. Hours are here as a working year's are not fixed.
_KINDS = {
    "goods": "kg tonne ton lb litre liter gallon box case pallet dozen",
    "event": "order run setup batch lot cycle",
    "time": "time period hour hr h minute min second sec",
}
_PLAIN_GOODS = ("unit", "item", "piece", "pc", "pcs", "each", "ea", "part")
_PHRASES = {
    r"\bper ?cent\b": "%",
    r"\b(p\.? ?a\b\.?|annual(ly)?\b|yearly\b)": "/year",
    r"\b(month|week|quarter)ly\b": r"/\1",
    r"\bdaily\b": "/day",
    r"\bunit (of )?time\b|\btime units?\b": "time",
    r"([a-z]+) ?\^?\{?[-−]1\}?": r"/\1",
    r"\bper\b": "/",
    r"\bk(?=[$€£])|(?<=[$€£])k\b": " k ",
    r"(?<=[$€£])m\b|\bm(?=[$€£])": " million ",
    r"(?<=[$€£])(?=\d)": " ",
    r"\bcents?\b|¢": "cent",
    r"\bset-up\b": "setup",
    r"(?<=[a-z])[-.]|[()·*×'’,\\]": " ",
}


class Part(NamedTuple):
    """One word of a unit. Words of one ``kind`` convert if each has a ``size``."""

    kind: str
    word: str
    size: Fraction | None = None


_PARTS = {
    **{word: Part("money", sign) for sign, names in _CURRENCY_NAMES.items() for word in (sign, *names.split())},
    **{word: Part("scale", words.split()[0], size) for words, size in _SCALES.items() for word in words.split()},
    **{word: Part("time", words.split()[0], size) for words, size in _DAYS.items() for word in words.split()},
    **{word: Part(kind, word) for kind, words in _KINDS.items() for word in words.split()},
    **dict.fromkeys(_PLAIN_GOODS, Part("goods", "unit")),
}


def _part(word: str) -> Part:
    """A word in the singular or the plural. One that is unknown is a kind of its own, marked with a question mark."""
    forms = [word, word.removesuffix("s"), word.removesuffix("es")]
    unlisted = Part("money" if re.fullmatch(CURRENCY, word, re.IGNORECASE) else f"?{forms[1]}", word)
    return next((_PARTS[form] for form in forms if form in _PARTS), unlisted)


@dataclass(frozen=True)
class Unit:
    """``parts`` are by their kind and their power, 1 or -1."""

    parts: dict[tuple[str, int], Part]
    scale: Fraction
    percent: bool

    @classmethod
    @lru_cache(1000)
    def read(cls, text: str) -> Self:
        text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ")
        for phrase, plain in _PHRASES.items():
            text = re.sub(phrase, plain, text)
        parts, scale, percent = {}, Fraction(1), False
        for place, group in enumerate(text.replace("%", " % ").split("/")):
            power = -1 if place else 1
            for part in map(_part, group.split()):
                if part.word == "cent":
                    scale, part = scale / Fraction(100) ** power, Part("money", "$")
                if part.kind == "scale" and part.size:
                    scale, percent = scale * part.size**power, percent or part.word == "%"
                else:
                    parts[part.kind, power] = part
        return cls(parts, scale, percent)

    @property
    def is_known(self) -> bool:
        """Whether every word of it is that of a unit."""
        return not any(kind.startswith("?") for kind, _ in self.parts)

    def fits(self, wanted: Self) -> bool:
        """It may leave out part of the wanted unit, as $/unit does of $/unit/year, but may not contradict it."""
        is_rate_or_share = all(power < 0 for _, power in wanted.parts)
        return self.parts.keys() <= wanted.parts.keys() and (is_rate_or_share or not self.percent)


def factor(stated: str, wanted: str) -> Fraction:
    """What a number in the ``stated`` unit is multiplied by. A model that declares no unit takes any as it stands.

    >>> factor("% per month", "1/year"), factor("$/unit", "$/unit/year"), factor("weeks", "days")
    (Fraction(3, 25), Fraction(1, 1), Fraction(7, 1))
    """
    have, want = Unit.read(stated), Unit.read(wanted)
    if not stated:
        return Fraction(1)
    if not (have.fits(want) if wanted else have.is_known):
        raise InputError(f"cannot convert {stated!r} to {wanted or 'a plain number'}")
    result = have.scale / want.scale
    for (kind, power), part in have.parts.items():
        target = want.parts.get((kind, power))
        if target and target.size and part.size:
            result *= (part.size / target.size) ** power
        elif target and target.size and part.word not in ("time", "period"):
            raise InputError(f"cannot convert {stated!r} to {wanted}: a {target.word} has no fixed number of them")
    return result


def unconverted(stated: str, wanted: str) -> dict[str, str]:
    """The currency, the measure of goods and the unit of time that are taken as they stand. Columns must agree."""
    want = Unit.read(wanted).parts
    return {
        kind: part.word
        for (kind, power), part in Unit.read(stated).parts.items()
        if kind != "event" and not (part.size and want.get((kind, power), Part("", "")).size)
    }


@lru_cache(1000)
def is_unit(text: str) -> bool:
    """Whether every word of a text is that of a unit."""
    unit = Unit.read(text)
    return unit.is_known and bool(unit.parts or unit.scale != 1 or re.search("[a-z]{3}", text))


def would_change(text: str, wanted: str) -> bool:
    """Whether a text is a unit, from which numbers would have to be converted."""
    with suppress(InputError):
        return is_unit(text) and factor(text, wanted) != 1
    return False
