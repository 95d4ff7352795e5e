"""Turns Markdown into HTML, and guards against what the parser would drop or change."""

import re

from markdown_it import MarkdownIt

from optima.errors import InputError
from optima.tables.options import MOST_PRINTED_CELLS, within


def as_html(text: str, name: str) -> str:
    # The parser fills each row to its table's width.
    blocks = [block.splitlines() for block in re.split(r"\n\s*\n", text)]
    within(
        sum(len(block) * max((line.count("|") for line in block), default=0) for block in blocks),
        MOST_PRINTED_CELLS,
        "cells",
        name,
    )
    text = re.sub(
        r"""(?x) (?: (?<=\^) | (?<=\^\{) ) \* (?= [^|$`\n]{0,99} \$ )  # A star that is raised in maths, as in $Q^*$,
               | (?<=\d) \* (?=\d)                                    # or stands between digits, is no emphasis.""",
        "&#42;",
        re.sub(r"(?<=\d)\\[,;](?=\d)", " ", text),  # The thin space in 1\,200 is no escaped comma.
    )
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable("reference")
    lines = [re.split(r"(?<!\\)\|", line.strip("> \t").removeprefix("|")) for line in text.split("\n")]
    for top, end in (token.map for token in parser.parse(text) if token.type == "table_open" and token.map):
        # The parser drops what lies beyond the header's width, although the other cells may have moved along.
        width = len([cell for cell in lines[top + 1] if cell])
        if long := [at + 1 for at in range(top, end) if "".join(lines[at][width:]).strip()]:
            raise InputError(f"{name}, line {long[0]}: the row has more cells than the header")
    return re.sub(
        r"""(?isx) <(?P<tag> p | h\d )>                               # A paragraph or a heading
            (?P<text> (?:<\w+>)* table\b (?: (?!</(?P=tag)>) . )* )   # that starts with "Table", perhaps in bold,
            </(?P=tag)> \s* (?=<table>)                               # is the first row of a table right below it.""",
        r"<figcaption>\g<text></figcaption>",
        parser.render(text),
    )
