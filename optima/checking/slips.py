"""The slips by which one number commonly stands for another."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

_PERIODS = {365: "days for years", 360: "days for years", 52: "weeks for years", 12: "months for years"}


def _digits(value: float) -> str:
    return f"{Decimal(f'{value:.12g}'):f}"


def slips(stated: float) -> Iterator[tuple[float, str]]:
    """Each value that a common slip makes of the stated one, with the slip's name."""
    for power in (1, -1, 2, -2, 3, -3):
        yield float(Decimal(_digits(stated)).scaleb(power)), "a power of ten"
    for factor, name in _PERIODS.items():
        yield stated * factor, f"{name}, or the reverse: a factor of {factor}"
        yield stated / factor, f"{name}, or the reverse: a factor of {factor}"
    text = _digits(stated)
    places = [place for place, sign in enumerate(text) if sign.isdigit()]
    for first, second in pairwise(places):
        if text[first] != text[second]:
            yield (
                float(text[:first] + text[second] + text[first + 1 : second] + text[first] + text[second + 1 :]),
                "swapped digits",
            )


def name_slip(stated: float, value: float) -> str:
    """The slip that turns the stated value into this one, or nothing."""
    if name := next((name for slipped, name in slips(stated) if slipped == value), ""):
        return name
    before, after = _digits(stated), _digits(value)
    if any(before[:place] + before[place + 1 :] == after for place in range(len(before)) if before[place] != "."):
        return "a dropped digit"
    changed = len(before) == len(after) > 1 and sum(map(str.__ne__, before, after)) == 1
    return "one wrong digit" if changed else ""
