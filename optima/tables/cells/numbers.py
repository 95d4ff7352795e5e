"""Reads numbers as people type them. Text is matched against patterns, and never evaluated."""

import math
import re
import unicodedata
from decimal import Decimal

from optima.errors import InputError
from optima.tables.cells.marks import SIGNS
from optima.tables.cells.units import CURRENCY

_TIDY = SIGNS | str.maketrans("’~", "'~")  # In a number, a tilde is no space: it says "about".
_CURRENCY = re.compile(rf"(?<![A-Za-z])(?:{CURRENCY})(?![A-Za-z])")
_BARS = {"-", "--", "–", "—", "−", "x", "×", "m", "inf", "infinity", "∞", "forbidden", "none", "null"}


class AmbiguousNumberError(InputError):
    """Text that is a number in more than one way."""


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    groups = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    body = rf"(?=[{mark}]?\d)(?P<whole>{groups}{lakhs}|\d*)(?:[{mark}](?P<part>\d*))?"
    return re.compile(rf"(?P<sign>[+-]?) ?{body}(?P<power>[eE][+-]?\d{{1,3}})?(?P<percent> ?%)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def plain_forms(text: str) -> dict[str, str]:
    """The number in plain form, with every digit kept, under each decimal mark that can read it.

    >>> plain_forms("1,234"), plain_forms("−12,50 %")
    ({'.': '1234', ',': '1.234'}, {',': '-0.1250'})
    """
    if not text.isascii() and any(unicodedata.category(sign) == "No" for sign in text):
        return {}  # Normalising would read 10² as 102.
    text, currencies = _CURRENCY.subn("", unicodedata.normalize("NFKC", text).translate(_TIDY), count=1)
    text = text.strip().removeprefix("'").strip()
    if currencies and text == "-":  # An accountant's zero.
        text = "0"
    if wrapped := re.fullmatch(r'="(.*)"|\(([^-+]*)\)', text):  # A number kept as text, or an accountant's minus.
        text = wrapped[1] or f"-{(wrapped[2] or '').strip()}"
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) < 100 and (parts := pattern.fullmatch(text)):
            whole, part = re.sub(r"\D", "", parts["whole"]) or "0", f".{parts['part']}" if parts["part"] else ""
            plain = f"{parts['sign'].strip('+')}{whole}{part}{parts['power'] or ''}"
            found[mark] = (
                str(Decimal(f"{plain}e-2") if not parts["power"] else Decimal(plain).scaleb(-2))
                if parts["percent"]
                else plain
            )
    return found


def is_barred(text: str) -> bool:
    """Whether a cell holds one of the marks with which tables strike an entry out."""
    return text.strip().casefold() in _BARS


def marks_in(column: str) -> set[str]:
    """The decimal marks that the unambiguous numbers use. The column has a cell to a line.

    Few lines are worth reading in full: of a million such as 12,5, one for each mark is enough.
    """
    signs = set(column.encode(errors="replace").translate(None, b"0123456789-").split(b"\n"))
    found = set() if signs <= {b"", b".", b","} else set(re.findall(r"^(?!-?\d*[.,]?\d*$).+", column, re.MULTILINE))
    for mark in (mark for mark in ".," if mark in column):
        if clear := re.search(rf"^(?!-?[1-9]\d?\d?[{mark}]\d{{3}}$)-?\d*[{mark}]\d+$", column, re.MULTILINE):
            found.add(clear[0])
    texts = {part.strip("()[] ") for line in found for part in line.split(";")}
    return {mark for marks in map(plain_forms, texts) if len(marks) == 1 for mark in marks}


class Numbers:
    """Reads one file's numbers. ``mark`` settles a value such as 1,234; if ``stated``, no other is allowed."""

    def __init__(self, mark: str | None, *, stated: bool = False, points_by_default: bool = False) -> None:
        self.mark, self.stated, self.points_by_default = mark, stated, points_by_default

    @property
    def takes_points(self) -> bool:
        """Whether 1.234 is a little over one."""
        return self.mark == "." or (self.mark is None and self.points_by_default)

    def plain(self, text: str) -> str:
        """The number with a decimal point and no grouping. Raises ``InputError`` with the cause alone."""
        found, shown = plain_forms(text), repr(text.strip()[:40])
        if not found:
            raise InputError(f"{shown} is not a number" if text.strip() else "the cell is empty")
        if self.mark in found:
            return found[self.mark]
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
        inside = text.strip()
        if inside[:1] + inside[-1:] in ("()", "[]"):
            inside = inside[1:-1]
        parts = inside.split(next((mark for mark in (";", ", ", ",") if mark in inside), None))
        reader = self if ";" in inside else Numbers(".", stated=True)
        return [math.inf if blanks and is_barred(part) else reader.number(part) for part in parts]

    def matrix(self, text: str, blanks: bool = False) -> list[list[float]]:
        """``[[1, 2], [3, 4]]`` or ``1,2;3,4``."""
        inside = re.fullmatch(r"\s*\[\s*\[(.*)\]\s*\]\s*", text, re.DOTALL)
        rows = re.split(r"\]\s*,\s*\[", inside[1]) if inside else text.split(";")
        return [self.several(row.replace(", ", ","), blanks) for row in rows]
