"""Opens a file or standard input, and finds the encoding of text."""

from __future__ import annotations

import codecs
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import SEEK_END, TextIOWrapper
from os import PathLike
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO
from zipfile import ZipFile

from optima.errors import InputError, OptimaError
from optima.tables.options import MOST_BYTES, within

File = str | PathLike[str]
STANDARD_INPUT = "-"
CHUNK = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def name_of(file: File) -> str:
    return "standard input" if str(file) == STANDARD_INPUT else Path(file).name


@contextmanager
def opened(file: File) -> Iterator[BinaryIO]:
    """The bytes, in a form that can be read twice: what comes through a pipe is first copied to disk."""
    name = name_of(file)
    with ExitStack() as stack:
        try:
            stream: BinaryIO = (
                sys.stdin.buffer if str(file) == STANDARD_INPUT else stack.enter_context(open(file, "rb"))
            )
            if str(file) == STANDARD_INPUT or not Path(file).is_file():
                pipe, stream = stream, stack.enter_context(TemporaryFile())
                while chunk := pipe.read(CHUNK):
                    within(stream.tell() + len(chunk), MOST_BYTES, "bytes", name)
                    stream.write(chunk)
            within(stream.seek(0, SEEK_END), MOST_BYTES, "bytes", name)
            stream.seek(0)
        except OSError as error:
            raise InputError(f"cannot read {name if str(file) == STANDARD_INPUT else file}: {error.strerror}") from None
        yield stream


@contextmanager
def unpacking(name: str, kind: str) -> Iterator[None]:
    """A damaged file can fail anywhere in the zip and XML readers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions, which are not read.
            yield
    except (OptimaError, MemoryError):
        raise
    except Exception as error:
        cause = "it is damaged, cut short or unusual. Open it in its own program, and save it again or as CSV"
        raise InputError(f"{name} is not a readable {kind} file: {cause}") from error


def parts_of(stream: BinaryIO) -> dict[str, int]:
    """The size of each part of an archive, once unpacked."""
    with ZipFile(stream) as archive:
        return {part.filename: part.file_size for part in archive.infolist()}


def _decodes(stream: BinaryIO, encoding: str, name: str) -> bool:
    stream.seek(0)
    text = TextIOWrapper(stream, encoding, newline="")
    try:
        while chunk := text.read(CHUNK):
            if "\0" in chunk:
                raise InputError(f"{name} is not text or a workbook: it holds a NUL character")
    except UnicodeError:
        return False
    finally:
        text.detach()
    return True


def as_text(stream: BinaryIO, encoding: str | None, name: str, notes: list[str]) -> TextIOWrapper:
    """The stream as text, in an encoding that is known to read all of it."""
    stream.seek(0)
    head = stream.read(200)
    encoding = encoding or next((marked for mark, marked in _MARKS.items() if head.startswith(mark)), None)
    if encoding is None and head.count(0) > len(head) / 10:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            "a".encode(attempt)
        except (LookupError, UnicodeError):
            raise InputError(f"unknown encoding {encoding!r}; try one such as utf-8, cp1252 or cp1251") from None
        if _decodes(stream, attempt, name):
            if not encoding and attempt != "utf-8":
                notes.append(f"{name} is not UTF-8, and was read as Windows-1252; --encoding names another")
            stream.seek(0)
            return TextIOWrapper(stream, attempt, newline="")
    raise InputError(f"{name} is not {encoding or 'UTF-8 or Windows-1252'} text; if it is text, give its --encoding")
