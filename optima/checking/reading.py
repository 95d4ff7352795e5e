"""Notes which printed results a computation looks at, so that none of them can pass for a prediction."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

Held = TypeVar("Held")
Reads = set[tuple[str, str]]  # A cell's id, and the input that was inferred from it, if one was named.

_reads: ContextVar[Reads] = ContextVar("reads")
_inputs: ContextVar[Collection[str]] = ContextVar("inputs", default=("",))


@contextmanager
def _holding(variable: ContextVar[Held], value: Held) -> Iterator[Held]:
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)


def watching() -> AbstractContextManager[Reads]:
    """Gathers the cells that are read in this block. An outer watch does not see them."""
    return _holding(_reads, set())


def inferring(*inputs: str) -> AbstractContextManager[object]:
    """Says which inputs are worked out from the cells that are read in this block."""
    return _holding(_inputs, inputs)


def note_read(id: str) -> None:
    if (reads := _reads.get(None)) is not None:
        reads.update((id, name) for name in _inputs.get())
