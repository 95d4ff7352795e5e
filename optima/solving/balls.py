"""The precision of ball arithmetic, of which python-flint keeps one for all threads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_LOCK = threading.RLock()


@contextmanager
def working_in(bits: int, terms: int = 10) -> Iterator[None]:
    """Balls of so many ``bits``, and series of so many ``terms``. Other threads wait, and find their own settings."""
    with _LOCK:
        before, (ctx.prec, ctx.cap) = (ctx.prec, ctx.cap), (bits, terms)
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before
