"""Runs the ``optima`` command for a page, so that what the manual shows is what the command prints."""

import shlex
from collections.abc import Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from optima.cli import run
from optima.display.markup import Markdown


def terminal(
    command: str,
    files: Mapping[str, str] | None = None,
    *,
    exits: int = 0,
    shows: str = "",
) -> Markdown:
    """The command and its output, run in an empty folder that holds ``files``. It must end with the code ``exits``.

    ``shows`` names a file that it writes, to be printed after it.
    """
    shown = StringIO()
    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        redirect_stdout(shown),
        redirect_stderr(shown),
    ):
        for name, text in (files or {}).items():
            Path(name).write_text(text, encoding="utf-8")
            print(f"$ cat {name}\n{text}")
        print(f"$ {command}")
        code = run(shlex.split(command)[1:])
        if shows:
            print(f"$ cat {shows}\n{Path(shows).read_text(encoding='utf-8')}")
    if code != exits:
        raise RuntimeError(f"`{command}` exited with {code}:\n{shown.getvalue()}")
    return Markdown(f"```text\n{shown.getvalue().replace(chr(13), '').rstrip()}\n```")
