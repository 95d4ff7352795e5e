"""Puts the text of a manuscript's own simple LaTeX macros in their place. Nothing is run."""

from __future__ import annotations

import re
from collections import defaultdict

from optima.tables.options import MOST_MARKUP, within

_DEPTH = 4  # Of macros within macros. One that is still left stays as typed.
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+\}"
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|def)\*?\s*\{?\\([A-Za-z]+)\}?\s*(?:\[(\d)\]|(?:#(\d))*)\s*" + f"({_GROUP})"
)
_USE = re.compile(rf"\\\\|\\([A-Za-z]+)((?:{_GROUP}){{0,9}})")


def expanded(text: str, name: str) -> str:
    """The text without its definitions. A macro that has two is left alone, since either may be meant."""
    if not _DEFINITION.search(text):
        return text
    text = re.sub(r"(\\.)|%.*", lambda found: found[1] or "%", text)
    defined: dict[str, set[tuple[int, str]]] = defaultdict(set)
    for macro, count, last, body in _DEFINITION.findall(text):
        defined[macro].add((int(count or last or 0), body[1:-1]))
    macros = {macro: meanings.pop() for macro, meanings in defined.items() if len(meanings) == 1}
    size = len(text)

    def replaced(use: re.Match[str], depth: int = _DEPTH) -> str:
        nonlocal size
        if not use[1] or not depth:
            return use[0]
        groups = re.findall(_GROUP, use[2])
        count, body = macros.get(use[1], (len(groups) + 1, ""))
        if count > len(groups):
            return f"\\{use[1]}" + _USE.sub(lambda inner: replaced(inner, depth), use[2])
        size += len(body) + body.count("#") * len(use[2])
        within(size, MOST_MARKUP, "characters of LaTeX, with its macros", name)
        for number, group in enumerate(groups[:count], 1):
            body = body.replace(f"#{number}", group)
        # The empty group parts it from a command that stands before it.
        return _USE.sub(lambda inner: replaced(inner, depth - 1), "{}" + body + "".join(groups[count:]))

    return _USE.sub(replaced, _DEFINITION.sub("", text))
