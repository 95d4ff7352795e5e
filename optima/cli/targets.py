"""What a command may not replace: any file that it has read, and a workbook that holds someone's own work."""

import os
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any
from warnings import catch_warnings

from optima.errors import InputError

_OFFICE_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Every first sheet that `solve` or `sensitivity` writes has one of these sets among its headings.
_OUR_HEADINGS = ({"status", "defaulted"}, {"parameter", "change (%)"})
_inputs: set[tuple[int, int]] = set()


def _identity(file: Path | str | int) -> tuple[int, int]:
    """The same for every link to a file, and for every spelling of its path."""
    status = os.stat(file)
    return status.st_dev, status.st_ino


def note_inputs(*files: Path | str | int) -> None:
    for file in files:
        with suppress(OSError, ValueError):
            _inputs.add(_identity(file))


def _watch(event: str, arguments: tuple[Any, ...]) -> None:
    """Python reports each file that is opened or run, so even one that a user's model reads for itself is known."""
    if event == "open" and not arguments[2] & os.O_WRONLY:
        note_inputs(arguments[0])
    elif event == "exec":  # An imported module's source is not opened if its bytecode is cached.
        note_inputs(getattr(arguments[0], "co_filename", ""))


sys.addaudithook(_watch)


def start_command() -> None:
    """So far, its only input is standard input, which the shell opened."""
    _inputs.clear()
    with suppress(OSError):
        note_inputs(sys.stdin.fileno())


def refuse_input(path: Path) -> None:
    if path.is_file() and _identity(path) in _inputs:
        raise InputError(f"the output {path} is an input file; choose another name")


def _is_ours(file: Any, sheets: Collection[str]) -> bool:
    """Whether a workbook is an earlier result, with no other sheet than ``sheets``."""
    from openpyxl import load_workbook

    with suppress(Exception), catch_warnings(action="ignore"):  # What is no workbook can fail anywhere in the reader.
        book = load_workbook(file, read_only=True)
        headings = set(next(book.worksheets[0].values))
        return set(book.sheetnames) <= set(sheets) and any(ours <= headings for ours in _OUR_HEADINGS)
    return False


def refuse_target(path: Path, sheets: Collection[str]) -> None:
    """Refuse an output that cannot be written, or must not be. ``sheets`` are those that it would have."""
    if path.is_dir() or not path.resolve().parent.is_dir():
        raise InputError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}")
    refuse_input(path)
    # The mode is asked as well, since an administrator has access to everything.
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise InputError(f"cannot write {path}: it is read-only")
    if path.is_file():
        with path.open("rb") as file:
            _inputs.discard(_identity(path))  # This look does not make it an input.
            if file.read(4) in _OFFICE_MARKS and not _is_ours(file, sheets):
                raise InputError(f"{path} has sheets or other contents that would be lost; choose another name")
