"""Opens a file or standard input, and finds the encoding of text."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import SEEK_END, BufferedReader, TextIOWrapper
from itertools import takewhile
from tempfile import TemporaryFile
from typing import Any, BinaryIO

from charset_normalizer import from_bytes

from optima.errors import InputError, OptimaError
from optima.tables.options import MOST_BYTES, within

File = str | os.PathLike[str]
STANDARD_INPUT = "-"
CHUNK = 1 << 20
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]  # UTF-16 and UTF-32 fit only if they have a byte-order mark.


def name_of(file: File) -> str:
    return "standard input" if str(file) == STANDARD_INPUT else os.path.basename(file)


@contextmanager
def opened(file: File) -> Iterator[BufferedReader]:
    """The bytes, in a form that can be read twice: what comes through a pipe is first copied to disk."""
    with ExitStack() as stack:
        try:
            stream: Any = sys.stdin.buffer if str(file) == STANDARD_INPUT else stack.enter_context(open(file, "rb"))
            if str(file) == STANDARD_INPUT or not os.path.isfile(file):
                pipe, stream = stream, stack.enter_context(TemporaryFile())
                while stream.tell() <= MOST_BYTES and (chunk := pipe.read(CHUNK)):
                    stream.write(chunk)
            within(stream.seek(0, SEEK_END), MOST_BYTES, "bytes", name_of(file))
            stream.seek(0)
        except OSError as error:
            raise InputError(
                f"cannot read {name_of(file) if str(file) == STANDARD_INPUT else file}: {error.strerror}"
            ) from None
        yield stream


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    """A damaged file can fail anywhere in the zip and XML readers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions, which are not read.
            yield
    except (OptimaError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{name} is not a readable xlsx or docx file: it is damaged, cut short or unusual. "
            "Open it in its own program, and save it again or as CSV"
        ) from error


def _encoding(stream: BinaryIO, reach: int) -> str:
    """The first of the encodings that fits. The library's own ranking, by language, garbles a short table with θ.

    It is shown the first chunk within ``reach`` bytes that is not plain ASCII, and the rest of the last character.
    """
    chunks = (stream.read(CHUNK) for _ in range(0, min(reach, MOST_BYTES), CHUNK))
    sample = next((chunk for chunk in chunks if not chunk.isascii()), b"")
    # In each of the encodings, no character runs on into four ASCII bytes.
    sample += b"".join(takewhile(lambda word: not bytes(word).isascii(), (stream.read(4) for _ in range(CHUNK))))
    fits = from_bytes(sample, cp_isolation=_ENCODINGS, threshold=100, preemptive_behaviour=False)
    # A file that is marked as UTF-8 and has a damaged byte is to be refused, not garbled.
    return min((fit.encoding for fit in fits if not str(fit).startswith("ï»¿")), key=_ENCODINGS.index, default="utf_8")


@contextmanager
def as_text(stream: BinaryIO, encoding: str | None, name: str, reach: int) -> Iterator[TextIOWrapper]:
    """The stream as text. A byte that does not decode is refused, wherever it is met."""
    try:
        text = TextIOWrapper(stream, encoding or _encoding(stream, reach), newline="")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try one such as utf-8, cp1252 or cp1251") from None
    try:
        text.seek(0)
        yield text
    except UnicodeError:
        raise InputError(
            f"{name} is not {text.encoding.replace('_', '-')} text throughout; if it is text, give its --encoding"
        ) from None
