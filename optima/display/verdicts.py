"""Verdicts as they are shown: by symbol as well as by colour."""

from collections.abc import Mapping, Sequence

from optima.checking.citing import tally
from optima.checking.printed import like
from optima.checking.report import Cell, Verdict, count_verdicts
from optima.display.markup import Html, join, tag

SYMBOLS = dict(zip(Verdict, "?✓≈~◆✎✗", strict=True))
INFERRED = "†"
AGREES = (Verdict.REPRODUCED, Verdict.ROUNDING)


def badge(verdict: Verdict, text: str = "", symbol: str = "") -> Html:
    return tag("span", f"{symbol or SYMBOLS[verdict]} {text or verdict}", class_=f"badge-of {verdict}")


def legend(counts: Mapping[Verdict, int]) -> Html:
    badges = (join(badge(v, f"{counts[v]:,} {v}"), " ") for v in Verdict if counts[v])
    return tag("p", badges, class_="legend-line")


def bar(cells: Sequence[Cell]) -> Html:
    """The share of each verdict."""
    counts = count_verdicts(cells)
    shares = [
        tag(
            "span",
            SYMBOLS[v] * (counts[v] > len(cells) / 12),
            class_=v,
            style=f"flex:{counts[v]}",
            title=f"{counts[v]} {v}",
        )
        for v in Verdict
        if counts[v]
    ]
    return tag("div", shares, class_="bar", role="img", aria_label=tally(cell.verdict for cell in cells))


def marked(cell: Cell, *, every: bool = True) -> Html:
    """A table cell: the printed value, its verdict's symbol and, below, the computed value."""
    computed = like(cell.printed, cell.computed, 1)
    agrees = cell.verdict in AGREES
    return tag(
        "td",
        cell.printed,
        tag("sup", INFERRED) if cell.used else "",
        tag("i", SYMBOLS[cell.verdict]),
        tag("small", computed) if every or not agrees else "",
        id=cell.id,
        class_=cell.verdict,
        title=f"{cell.id}: {cell.verdict}, computed {computed or 'nothing'}" + ("" if agrees else f"; {cell.reason}"),
    )


def tiles(cells: Sequence[Cell]) -> Html:
    """A table in miniature, with a tile for each cell. It is one picture, as a tile is too small to press."""
    columns = {column: place for place, column in enumerate(dict.fromkeys(cell.column for cell in cells), 1)}
    shown = (
        tag(
            "b",
            "" if cell.verdict in AGREES else SYMBOLS[cell.verdict],
            class_=cell.verdict,
            style=f"grid-area:{cell.row}/{columns[cell.column]}",
        )
        for cell in cells
    )
    return tag("div", shown, class_="tiles", role="img", aria_label=tally(cell.verdict for cell in cells))
