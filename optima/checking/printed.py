"""Printed values. They are kept as text, since the last digit sets the tolerance."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal, InvalidOperation
from fractions import Fraction

Value = float | Fraction | str
ILLEGIBLE = "?"  # Opens a cell that cannot be read in our copy; what is left of it may follow.
_EXACT = Context(prec=700)  # Enough for the difference of any two floats.


def as_decimal(printed: str) -> Decimal | None:
    """The number that a cell shows, or ``None`` for a dash, a fraction or a word."""
    try:
        number = Decimal(printed)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 300 else None


def as_number(printed: str) -> float | None:
    """The value of a printed decimal or fraction, or ``None`` for a dash or a word."""
    parts = [as_decimal(part) for part in printed.split("/")]
    match parts:
        case [Decimal() as number]:
            return float(number)
        case [Decimal() as top, Decimal() as bottom] if bottom:
            return float(top / bottom)
    return None


def last_digit(printed: str) -> Decimal:
    """One unit of the last printed digit. Trailing zeros count: 0.10 gives 0.01, and 2900 gives 1."""
    return Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent))


def _decimal(value: float | Fraction) -> Decimal:
    # Fifteen digits are all that a float vouches for, so a tie in the arithmetic stays a tie.
    return Decimal(f"{float(value):.15g}")


def matches(printed: str, value: Value | None) -> bool:
    """Whether a value lies within half a unit of the last printed digit. A tie matches either way.

    A printed fraction needs an equal ``Fraction``, and other text the same text.

    >>> matches("0.10", 0.105), matches("0.10", 0.106), matches("0.1", 0.106)
    (True, False, True)
    """
    if value is None or isinstance(value, str):
        return printed == value
    number = as_decimal(printed)
    if number is None:
        top, slash, bottom = printed.partition("/")
        return bool(slash) and isinstance(value, Fraction) and Fraction(top) == value * Fraction(bottom)
    return math.isfinite(value) and _EXACT.subtract(_decimal(value), number).copy_abs() <= last_digit(printed) / 2


def truncated(value: float, printed: str) -> float:
    """The value cut off, towards zero, at the last printed digit."""
    return float(_decimal(value).quantize(last_digit(printed), ROUND_DOWN, _EXACT))


def significant(value: float, digits: int) -> float:
    """The value rounded to so many significant digits, halves away from zero."""
    return float(Context(prec=digits, rounding=ROUND_HALF_UP).create_decimal(_decimal(value)))


def like(printed: str, value: Value | None, extra: int = 0) -> str:
    """A value written with the decimals of a printed one, and ``extra`` more."""
    if value is None or isinstance(value, str):
        return value or ""
    if as_decimal(printed) is None:
        return f"{float(value):.6g}"
    places = max(0, -last_digit(printed).adjusted()) + extra
    return f"{round(float(value), places) + 0.0:.{places}f}"
