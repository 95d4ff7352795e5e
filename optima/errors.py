"""The errors that Optima raises on purpose. Each message is one line that names its cause."""

from collections.abc import Iterable
from difflib import get_close_matches


class OptimaError(ValueError):
    """A problem that the caller can mend."""


class InputError(OptimaError):
    """An input, a name or a file is not allowed, or the inputs are outside the model's assumptions."""


class NoOptimumError(OptimaError):
    """The inputs are valid, but the problem has no answer: no optimum, steady state or finite estimate."""


class NotSolvedError(OptimaError):
    """The problem may well have an answer, but none was found that can be trusted."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with near names and, when they are few, all that are allowed."""
    names = {candidate.lower(): candidate for candidate in known}
    near = [names[match] for match in get_close_matches(str(name).lower(), names, cutoff=0.6)]
    hint = f" Did you mean {' or '.join(near)}?" if near else ""
    allowed = f" Allowed: {', '.join(names.values()) or 'none'}." if len(names) <= 20 else ""
    return InputError(f"unknown {kind} {name!r}.{hint}{allowed}")
