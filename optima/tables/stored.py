"""A number in a workbook, and the digits that its format shows."""

from __future__ import annotations

import math
import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

_CONDITION = re.compile(r"\[(<>|[<>]=?|=) *([-+]?\d*\.?\d+(?:[Ee][-+]?\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class Stored(NamedTuple):
    """A number in a workbook."""

    value: float
    format: str

    def __str__(self) -> str:
        """The number in full, with the leading zeros of a code such as 00123."""
        text = str(int(self.value)) if abs(self.value) < 1e30 and self.value % 1 == 0 else f"{self.value:.15g}"
        return text.zfill(len(self.format)) if set(self.format) == {"0"} and text.isdigit() else text

    @property
    def pattern(self) -> str:
        """The section of the format that applies to this value, without its colours and literal text."""
        sections = re.sub(r'"[^"]*"|\[[^\]<>=][^\]]*\]|[\\_*].', "", self.format).split(";")[:3]
        usual = [self.value > 0 if len(sections) == 3 else self.value >= 0, self.value < 0]
        if len(sections) == 2:
            usual[1] = True
        for section, applies in zip(sections[:2], usual, strict=False):
            if condition := _CONDITION.search(section):
                applies = _COMPARISONS[condition[1]](self.value, float(condition[2]))
            if applies:
                return _CONDITION.sub("", section)
        return _CONDITION.sub("", sections[-1])

    @property
    def caption(self) -> str:
        """What the format writes beside the digits: "€" for ``[$€-407]0.00``, and "/month" for ``0"/month"``."""
        found = re.findall(r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\\(.)|[_*].|([$€£₹])', self.format.partition(";")[0])
        return "".join(map("".join, found)).strip()

    @property
    def scale(self) -> Fraction:
        """What a shown 1 stands for: a hundredth under ``0%``, and a thousand under ``#,##0,``."""
        commas = re.search(r"[#0?](,+)(?![#0?,])", self.pattern)
        return Fraction(1000 ** len(commas[1]) if commas else 1, 100 ** self.pattern.count("%"))

    def shown(self) -> str:
        """The number to the digits that its format shows, in plain form: 12.50% gives 0.1250."""
        pattern = self.pattern
        layout = re.search(r"[#0?,]*(?:\.([#0?]*))?(?<=[#0?,.]),*([Ee][+-])?", pattern)
        if not layout or "/" in pattern:
            return f"{self.value:.10g}"  # What the General format shows.
        decimals, number = layout[1] or "", Decimal(f"{self.value:.15g}")
        shift = number.adjusted() if layout[2] else round(math.log10(self.scale))
        rounded = number.quantize(Decimal(1).scaleb(shift - len(decimals)), ROUND_HALF_UP, Context(prec=700))
        # A # shows its digit only when that is not a trailing zero.
        for places in range(decimals.count("0"), len(decimals)):
            if (shorter := rounded.quantize(Decimal(1).scaleb(shift - places), context=Context(prec=700))) == rounded:
                return str(shorter)
        return str(rounded)
