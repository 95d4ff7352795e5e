"""A number in a workbook, and the digits that its format shows."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from optima.errors import InputError

_TEXT = r"""(?:                                       # What may stand before and after the digits:
      \[[^\]]*\] | [_*]. | \\[^\d.]                     # a colour or a currency, padding, an escaped sign,
    | " (?: [^"\d.] | (?<=[^\W\d]) [\d.] )* "           # text, with a digit or a point only after a letter, as in "m2",
    | (?<=[^\W\d]) \\?\.                                # a point after a letter, as in Rs.,
    | [^\d.#?"\\\[_*]                                   # or any other sign.
)*?"""
# The sections of a format that are known.
_SECTION = re.compile(
    rf"""(?P<before>{_TEXT})
    (?: (?i:General) | @
      | (?=,*\.?[#0?])
        (?P<whole> (?: [#0?,]                                           # Digits, perhaps grouped by commas,
                     | (?: \\?[\s'’] | \\, | "[\s,'’]" | (?<=\#)\\\. )  # or by a literal mark
                       (?=[#0?]{{3}} | [#0?]{{2}}\\,)                   # in threes, or as lakhs.
                   )*+ )
        (?: \. (?P<decimals>[#0?]*+) ,* )? (?P<power>[Ee][+-][#0]++)?
    ) {_TEXT}""",
    re.VERBOSE,
)


class Stored(NamedTuple):
    """A number in a workbook."""

    value: float
    format: str

    def __str__(self) -> str:
        """The number in full, with the leading zeros of a code such as 00123."""
        text = str(int(self.value)) if abs(self.value) < 1e30 and self.value % 1 == 0 else f"{self.value:.15g}"
        return text.zfill(len(self.format)) if set(self.format) == {"0"} and text.isdigit() else text

    @property
    def _section(self) -> str:
        """The section of the format that applies to this value: by its condition, or else by the value's sign."""
        # Semicolons part the sections, unless they are quoted or escaped. A fourth is for text.
        *first, last = re.findall(r'((?:"[^"]*"|[\\_*].|[^;])*);', f"{self.format};")[:3]
        for section, usual in zip(first, ["[>0]", "[<0]"] if first[1:] else ["[>=0]"], strict=False):
            signs, bound = re.findall(r"\[([<>=]+) *([-+]?\d*\.?\d+(?:[Ee][-+]?\d+)?)\]", section + usual)[0]
            if ("<" if self.value < float(bound) else ">" if self.value > float(bound) else "=") in signs:
                return str(section)
        return str(last)

    @property
    def pattern(self) -> str:
        """The section that applies, without its condition, colours and literal text."""
        return re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", self._section)

    @property
    def caption(self) -> str:
        """What the format writes beside the digits: "€" for ``[$€-407]0.00``, and "/month" for ``0"/month"``."""
        return "".join(
            match[match.lastindex]
            for match in re.finditer(
                # Quoted text, a currency in brackets, an escaped sign, padding (which is skipped), or a bare currency.
                r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\\(.)|[_*].|([$€£₹])',
                self.format.partition(";")[0],
            )
            if match.lastindex
        ).strip()

    @property
    def scale(self) -> Fraction:
        """What a shown 1 stands for: a hundredth under ``0%``, and a thousand under ``#,##0,``."""
        commas = re.search(r"[#0?](,+)(?![#0?,])", self.pattern)
        return Fraction(1000 ** len(commas[1]) if commas else 1, 100 ** self.pattern.count("%"))

    def shown(self) -> str:
        """The number to the digits that its format shows, in plain form: 12.50% gives 0.1250.

        Raises ``InputError`` with the cause alone if the format hides the digits, or adds digits or a minus to them.
        """
        layout = _SECTION.fullmatch(self._section)
        if self.value and (
            not layout or (self.value > 0 and re.search(r"(?<![\w*])[-−](?![^\[]*\])", layout["before"]))
        ):
            raise InputError(f"its number format {self.format} does not show plain digits; choose one such as 0.00")
        if not layout or layout["whole"] is None:
            return f"{self.value:.10g}"  # What the General format shows.
        decimals, number = layout["decimals"] or "", Decimal(f"{self.value:.15g}")
        # An exponent is a multiple of the places before the point.
        shift = (
            number.adjusted() - number.adjusted() % max(1, len(layout["whole"]))
            if layout["power"]
            else Decimal(str(float(self.scale))).adjusted()
        )
        roundings = [
            number.quantize(Decimal(1).scaleb(shift - places), ROUND_HALF_UP, Context(prec=700))
            for places in range(decimals.count("0"), len(decimals) + 1)
        ]
        return str(roundings[roundings.index(roundings[-1])])  # A # shows no trailing zero.
