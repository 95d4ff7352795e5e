"""What is a number. Text is matched against patterns, and never evaluated.

``plain_forms`` reads a number as people type it, and ``figure`` finds one among what a journal sets beside it.
``Numbers`` chooses between a decimal point and a decimal comma.
"""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from optima.errors import InputError
from optima.tables.cells.marks import MARK, SIGNS, SURE_MARK, rewritten
from optima.tables.cells.units import CURRENCY, Unit

_POWERS: dict[str, Any] = {
    "[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+": lambda raised: "^{" + unicodedata.normalize("NFKC", raised[0]).translate(SIGNS) + "}",
    r" ?(?:[×x·⋅*]|\\times|\\cdot) ?10\^(?:\{([-+]?\d+)\}|([-+]?\d+))": r"e\1\2",  # As in 1.2×10^3.
}
_TYPING = {  # What any number may have round it, and what that stands for.
    **_POWERS,
    rf"(?: ?(?:{SURE_MARK}|\^1|\^\{{1\}})){{1,3}}$": "",  # A raised 1 changes nothing, even as a power.
    # Wide and bold digits, wide signs and narrow spaces. To normalise all would read 10₂ as 102.
    r"(?![ -~])[\d\s！-～﹐-﹫￠-￦₨]": lambda sign: unicodedata.normalize("NFKC", sign[0]),
    "’": "'",
    rf"^(?:(?:{CURRENCY}) *-|- *(?:{CURRENCY}))$": "0",  # An accountant's zero.
    rf"(?<![A-Za-z])(?:{CURRENCY})(?![A-Za-z])(.*)": r"\1",  # One currency, and no more.
    r'^ *\' *|^="(.*)"$': r"\1",  # A number that a spreadsheet keeps as text.
    r"^ *\( *([^-+]*)\) *$": r"-\1",  # An accountant's minus.
}
# After a number, a letter is a mark too, and so is a raised digit. But 5² and 10² are powers.
_VALUE_MARK = (
    r"(?<=[\d%]) ?(?:\((?:[a-f]|[Bb]ase(?:line| case| value)?)\)|[a-f]\)?)"
    r"|(?:(?<=\d\d)(?<!\b10)|(?<=\.\d)|(?<=\.10))\^\{?\d\)?\}?|(?<=\d)\^\{?1\}?"
)
_TYPESETTING = {  # What a number in a journal's table may have too.
    **_POWERS,
    r"^\^?[*†‡]+ ?|^±(?=0\b)|^\{|(?<=[\d%])\}$": "",
    rf"(?: ?{MARK}|{_VALUE_MARK}){{1,3}}$": "",
    r"^[{} ]+|[{} ]+$": "",
    r"(?i)^([\d.]+ ?%) ?(?:increase|higher|up)$": r"+\1",
    r"(?i)^([\d.]+ ?%) ?(?:decrease|lower|down)$": r"-\1",
    r"(?i)(?<=%) ?change$": "",
    r"(?<=\d)·(?=\d)": ".",
}


class AmbiguousNumberError(InputError):
    """Text that is a number in more than one way."""


def _pattern(mark: str, other: str, lakhs: str = "") -> re.Pattern[str]:
    """A number with this decimal mark. The other mark, a space or an apostrophe may group its digits."""
    return re.compile(
        rf"(?P<sign>[+-]?) ?(?=[{mark}]?\d)"
        rf"(?P<whole>[1-9]\d?\d?(?P<gap>[{other} '])\d\d\d(?:(?P=gap)\d\d\d)*|{lakhs}|\d*)"
        rf"(?:[{mark}](?P<part>\d*))?(?P<power>[eE][+-]?\d{{1,3}})?(?P<percent> ?%)?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ",", lakhs=r"[1-9]\d?(?:,\d\d)+,\d\d\d"), ",": _pattern(",", ".")}


@lru_cache(1000)
def plain_forms(text: str) -> dict[str, str]:
    """The number in plain form, with every digit kept, under each decimal mark that can read it.

    >>> plain_forms("1,234"), plain_forms("−12,50 %")
    ({'.': '1234', ',': '1.234'}, {',': '-0.1250'})
    """
    if len(text := text.strip()) > 100:
        return {}
    text = rewritten(text.translate(SIGNS), _TYPING) if text.strip("-+.,0123456789") else text
    found = {}
    for mark, pattern in _PATTERNS.items():
        if parts := pattern.fullmatch(text):
            digits = (re.sub(r"\D", "", parts["whole"]) or "0") + (f".{parts['part']}" if parts["part"] else "")
            plain = f"{parts['sign'].strip('+')}{digits}{parts['power'] or ''}"
            found[mark] = str(Decimal(plain).scaleb(-2)) if parts["percent"] else plain
    return found


class Figure(NamedTuple):
    """A number without its marks, with the unit typed after it and any second number in brackets."""

    text: str
    unit: str = ""
    aside: str = ""


def _number(text: str) -> str:
    """The text without its marks, if that is one number."""
    text = rewritten(text.strip(), _TYPESETTING) if text.strip("-.0123456789") else text  # Most cells are plain.
    return text if plain_forms(text) else ""


@lru_cache(10_000)
def figure(text: str) -> Figure | None:
    """The number that tidy text holds. A fuzzy number and a fraction count, and are kept whole.

    >>> figure("59.85*").text, figure("1.2×10^{3}").text, figure("702.00 (+13.27%)").aside, figure("30 days").unit
    ('59.85', '1.2e3', '+13.27%', 'days')
    """
    if len(text) > 200 or not re.search(r"\d", text):
        return None
    if number := _number(text):
        return Figure(number)
    if (pair := re.fullmatch(r"(.+?) ?[(\[]([^()]+)[)\]]", text)) and _number(pair[1]) and _number(pair[2]):
        return Figure(_number(pair[1]), aside=_number(pair[2]))
    if re.fullmatch(r"(?!.*\d-\d)[-+(\[.\d][-+\d\s.,;/eE%()\[\]]*", text):
        return Figure(text)
    measured = re.fullmatch(r"([^a-zA-Z]*[\d%])( ?/ ?[a-z].+| \(?[a-zA-Z$€£₹][a-zA-Z$€£₹/. ]+\)?)", text)
    found = figure(measured[1]) if measured and Unit.read(measured[2]).is_known else None
    return found._replace(unit=measured[2].strip(" ()")) if measured and found else None


def is_barred(text: str) -> bool:
    """Whether a cell holds one of the marks with which tables strike an entry out."""
    return bool(re.fullmatch("--|[-–—−x×m∞]|inf|infinity|forbidden|none|null", text.strip().casefold()))


class Numbers:
    """Reads one file's numbers. ``mark`` settles a value such as 1,234; if ``stated``, no other is allowed."""

    def __init__(self, mark: str | None, *, stated: bool = False, points_by_default: bool = False) -> None:
        self.mark, self.stated = mark, stated
        self.takes_points = mark == "." or (mark is None and points_by_default)  # Whether 1.234 is a little over one.

    def plain(self, text: str) -> str:
        """The number with a decimal point and no grouping. Raises ``InputError`` with the cause alone."""
        found, shown = plain_forms(text), repr(text.strip()[:40])
        if self.mark in found:
            return found[self.mark]
        if not found:
            is_raised = re.search(r"\d ?(?:\^\{?[-+]?\d|[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])", text)
            why = ": it has a raised digit, which may be a power or a footnote mark" if is_raised else ""
            raise InputError(f"{shown} is not a number{why}" if text.strip() else "the cell is empty")
        if self.stated:
            raise InputError(f"{shown} is not a number with the decimal mark {self.mark!r}")
        if len(set(found.values())) == 1 or (self.takes_points and "," not in text):
            return next(iter(found.values()))
        raise AmbiguousNumberError(
            f"{shown} is ambiguous: {found['.']} with --decimal . or {found[',']} with --decimal ,"
        )

    def number(self, text: str) -> float:
        return float(self.plain(text))

    def several(self, text: str, blanks: bool = False) -> list[float]:
        """Numbers in brackets or not, parted by semicolons, or else by commas, or else by spaces.

        With ``blanks``, a mark such as a dash may stand for a number, and is read as infinity.
        """
        inside = re.sub(r"(?s)^\((.*)\)$|^\[(.*)\]$", r"\1\2", text.strip())
        parts = inside.split(next((mark for mark in (";", ", ", ",") if mark in inside), None))
        reader = self if ";" in inside else Numbers(".", stated=True)
        return [float("inf") if blanks and is_barred(part) else reader.number(part) for part in parts]

    def matrix(self, text: str, blanks: bool = False) -> list[list[float]]:
        """``[[1, 2], [3, 4]]`` or ``1,2;3,4``."""
        inside = re.fullmatch(r"\s*\[\s*\[(.*)\]\s*\]\s*", text, re.DOTALL)
        rows = re.split(r"\]\s*,\s*\[", inside[1]) if inside else text.split(";")
        return [self.several(row.replace(", ", ","), blanks) for row in rows]
