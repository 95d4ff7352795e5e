"""Markdown and HTML that a notebook shows. Text is escaped unless it is already ``Html``."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from inspect import cleandoc
from pathlib import Path
from typing import Any

from optima.checking.printed import as_number
from optima.checking.prose import MATHS
from optima.results import readable


class Html(str):
    """Markup that is safe to show."""

    def _repr_html_(self) -> str:
        return f"<div class='optima'>{self}</div>"

    def __repr__(self) -> str:
        return "<HTML output>"


class Markdown(str):
    """Markdown, with maths between dollar signs."""

    def _repr_markdown_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return "<Markdown output>"


def say(text: str) -> Markdown:
    """Prose that holds computed numbers: pass an f-string."""
    return Markdown(cleandoc(text))


def join(*parts: Any) -> Html:
    """The parts in a row. Iterables are flattened, and plain text is escaped."""
    pieces = []
    for part in parts:
        if isinstance(part, Iterable) and not isinstance(part, str):
            part = join(*part)
        pieces.append(part if isinstance(part, Html) else escape(str(part), quote=False))
    return Html("".join(pieces))


def tag(name: str, /, *parts: Any, **attributes: Any) -> Html:
    """An element. Write ``class_`` for class and ``data_x`` for data-x; empty attributes are left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value not in (None, "")
    )
    if name in ("img", "input", "br", "meta"):
        return Html(f"<{name}{written}>")
    # The search index drops tags, and would otherwise join the words on either side of one.
    gap = "\n" if name in ("td", "th", "p", "dt", "dd", "li", "summary", "figcaption") else ""
    return Html(f"{' ' if name == 'small' else ''}<{name}{written}>{join(*parts)}</{name}>{gap}")


def prose(text: Any) -> Html:
    r"""Text in which what stands between dollars is typeset. A dollar sign that could be misread is written ``\$``."""
    if isinstance(text, Html) or not isinstance(text, str):
        return join(text)
    parts, done = [], 0
    for match in MATHS.finditer(text):
        parts.append(text[done : match.start()].replace(r"\$", "$"))
        if match["block"]:
            parts.append(tag("div", rf"\[{match['block']}\]", class_="math"))
        else:
            parts.append(tag("span", rf"\({match['inline']}\)", class_="math"))
        done = match.end()
    return join(parts, text[done:].replace(r"\$", "$"))


def aside(*parts: Any) -> Html:
    return tag("p", map(prose, parts), class_="aside")


def percent(share: float | None) -> str:
    if share is None:
        return "–"
    if share == 0:
        return "0%"
    return "< 0.01%" if share < 1e-4 else f"{share:,.{2 if share < 0.01 else 1 if share < 1 else 0}%}"


def asset(name: str) -> Html:
    return Html((Path(__file__).parent / name).read_text(encoding="utf-8"))


def stylesheet() -> Html:
    return tag("style", asset("style.css"))


def folded(summary: Any, *parts: Any, **attributes: Any) -> Html:
    """Content that opens on request."""
    return tag("details", tag("summary", prose(summary)), map(prose, parts), **attributes)


def grid(headings: Sequence[Any], rows: Iterable[Iterable[Any]], caption: Any = "", **attributes: Any) -> Html:
    """A table that scrolls within the page. A cell is text, markup, or a whole ``td`` or ``th``."""
    body = [[cell if _is_cell(cell) else tag("td", prose(cell)) for cell in row] for row in rows]
    # A heading is aligned like the first cell below it.
    wordy = ['class="words' in cell.partition(">")[0] for cell in body[0]] if body else [False] * len(headings)
    head = [
        tag("th", prose(text), scope="col", class_="words" if left else "")
        for text, left in zip(headings, wordy, strict=True)
    ]
    whole = tag("table", tag("thead", tag("tr", head)), tag("tbody", (tag("tr", row) for row in body)), **attributes)
    return join(
        tag("p", prose(caption), class_="caption-line") if caption else "",
        tag("div", whole, class_="scroll"),
    )


def _is_cell(cell: Any) -> bool:
    return isinstance(cell, Html) and cell.startswith(("<td", "<th"))


def words(*parts: Any, **attributes: Any) -> Html:
    """A table cell of prose, which is set left and wraps."""
    return tag("td", map(prose, parts), class_="words", **attributes)


def table(data: Any, caption: str, formats: Mapping[Any, str] | str = "", *, fold: bool = False) -> Html:
    """A data frame, a list of rows as dicts, or a dict of columns, in the book's style. A named index is shown.

    ``formats`` are format specifications, by column or one for all. Text may hold ``$maths$``.
    """
    import pandas as pd  # Slow to import, and most of this module's users do not need it.

    frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data, dtype=object)
    shown = frame.reset_index() if any(frame.index.names) else frame

    def cell(column: Any, value: Any) -> Any:
        if isinstance(value, str):
            return value if as_number(value) is not None else words(value)
        if pd.api.types.is_bool(value):
            return words("yes" if value else "no")
        spec = formats.get(column, "") if isinstance(formats, Mapping) else formats if column in frame.columns else ""
        missing = value is None or value != value
        return "–" if missing else format(value, spec) if spec else readable(value, 6)

    rows = [map(cell, shown.columns, row) for row in shown.itertuples(index=False)]
    headings = [str(column) for column in shown.columns]
    return folded(caption, grid(headings, rows)) if fold else grid(headings, rows, caption)
