"""Reads the tables of a Markdown file."""

from __future__ import annotations

import re
from typing import Any

from optima.errors import InputError
from optima.tables.cells.marks import CAPTION
from optima.tables.grid import Grid, grid_of
from optima.tables.options import MOST_MARKUP, MOST_PRINTED_CELLS, within

_RULE = re.compile(r"-[ :]*\||\|[ :]*-")  # Part of the rule under a header.
_TAGS = {"<sup>": "^", "<sub>": "_", "<br>": " ", "<br/>": " ", "<br />": " "}


def _text(inline: Any) -> str:
    """What a cell shows, with raised and lowered text marked as in LaTeX."""
    parts = []
    for token in inline.children:
        if token.type == "html_inline":
            parts.append(_TAGS.get(token.content.lower(), ""))
        else:
            parts.append(" " if token.type.endswith("break") else token.content)
    return re.sub(r"\s+(?=[_^])", "", "".join(parts)).strip()


def read_markdown(text: str, name: str) -> list[Grid]:
    """Each table, with its caption as the first row. Rows are numbered from there."""
    if "|" not in text or not any(_RULE.search(line) and not line.strip("-|:> \t") for line in text.splitlines()):
        return []
    within(len(text), MOST_MARKUP, "characters of Markdown", name)
    # The parser fills each row to its table's width.
    blocks = [block.splitlines() for block in re.split(r"\n\s*\n", text)]
    cells = sum(len(lines) * max((line.count("|") for line in lines), default=0) for lines in blocks)
    within(cells, MOST_PRINTED_CELLS, "cells", name)
    from markdown_it import MarkdownIt

    lines = re.split(r"\r\n|\r|\n", text)
    tables: list[list[list[str]]] = []
    caption, inside = "", False
    for token in MarkdownIt("commonmark").enable("table").parse(text):
        if token.type == "table_open":
            tables.append([[caption]] if CAPTION.match(caption) else [])
            caption, inside = "", True
        elif token.type == "table_close":
            inside = False
        elif token.type == "tr_open" and token.map:
            tables[-1].append([])
            line = token.map[0]
        elif token.type == "tr_close":
            # The parser drops what lies beyond the header's width, although the other cells may have moved along.
            typed = re.split(r"(?<!\\)\|", lines[line].strip("> \t").removeprefix("|"))
            if "".join(typed[len(tables[-1][-1]) :]).strip():
                raise InputError(f"{name}, line {line + 1}: the row has more cells than the header")
        elif token.type == "inline" and inside:
            tables[-1][-1].append(_text(token))
        elif token.type == "inline":
            caption = _text(token)
    return [grid_of(name, rows) for rows in tables]
