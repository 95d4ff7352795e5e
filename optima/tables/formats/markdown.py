"""Reads the tables of a Markdown file, by way of HTML."""

import re

from markdown_it import MarkdownIt

from optima.errors import InputError
from optima.tables.formats.html import read_html
from optima.tables.grid import Grid
from optima.tables.options import MOST_PRINTED_CELLS, within


def read_markdown(text: str, name: str) -> list[Grid]:
    """Each table with bars, or in HTML, with its captions and notes."""
    # The parser fills each row to its table's width.
    blocks = [block.splitlines() for block in re.split(r"\n\s*\n", text)]
    within(
        sum(len(block) * max((line.count("|") for line in block), default=0) for block in blocks),
        MOST_PRINTED_CELLS,
        "cells",
        name,
    )
    # A star that is raised in maths, or stands between digits, is no emphasis. A thin space is no escaped comma.
    text = re.sub(
        r"(?:(?<=\^)|(?<=\^\{))\*(?=[^|$`\n]{0,99}\$)|(?<=\d)\*(?=\d)",
        "&#42;",
        re.sub(r"(?<=\d)\\[,;](?=\d)", " ", text),
    )
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable("reference")
    lines = [re.split(r"(?<!\\)\|", line.strip("> \t").removeprefix("|")) for line in text.split("\n")]
    for top, end in (token.map for token in parser.parse(text) if token.type == "table_open" and token.map):
        # The parser drops what lies beyond the header's width, although the other cells may have moved along.
        width = len([cell for cell in lines[top + 1] if cell])
        if long := [at + 1 for at in range(top, end) if "".join(lines[at][width:]).strip()]:
            raise InputError(f"{name}, line {long[0]}: the row has more cells than the header")
    # A caption right above its table is the first row.
    return read_html(
        re.sub(
            r"(?is)<(p|h\d)>((?:<\w+>)*table\b(?:(?!</\1>).)*)</\1>\s*(?=<table>)",
            r"<figcaption>\2</figcaption>",
            parser.render(text),
        ),
        name,
    )
