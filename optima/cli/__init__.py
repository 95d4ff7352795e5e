"""The ``optima`` command. Each command imports what it needs when it runs, so that help is quick."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence
from io import TextIOWrapper

from optima.cli.targets import start_command
from optima.errors import OptimaError

BAD_INPUT = 2
SIGNALLED = 128  # A shell adds the signal's number to this.


def _cause(error: Exception) -> str | None:
    """One line for a failure that the user can mend, and ``None`` for a fault of ours."""
    loading = sys.modules.get("optima.models.loading")  # It is slow to import, and only matters once it is in use.
    if loading and (located := loading.located(error)):
        return str(located)
    if isinstance(error, MemoryError):
        return "there is not enough memory; split the file into smaller ones"
    if isinstance(error, OSError):
        return f"cannot {f'use {error.filename}' if error.filename else 'write the output'}: {error.strerror}"
    return str(error) if isinstance(error, OptimaError) else None


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit code."""
    from optima.cli.commands import app

    start_command()
    try:
        try:
            app(list(arguments), prog_name="optima")
        finally:
            sys.stdout.flush()  # A full disk may show only now.
    except SystemExit as ending:
        return int(ending.code or 0)
    except BrokenPipeError:  # Whatever was reading has had enough, as `head` does.
        return 1
    except Exception as error:
        if not (cause := _cause(error)):
            raise
    else:
        return 0
    from optima.cli.output import warn

    warn(f"error: {cause}")
    return BAD_INPUT


def _terminate(number: int, _: object) -> None:
    """Leave by an exception, which removes a half-written file. A finaliser may swallow it, so it is raised again."""
    signal.signal(signal.SIGALRM, lambda *_: _terminate(number, None))
    signal.alarm(1)
    atexit.register(signal.alarm, 0)
    sys.exit(SIGNALLED + number)


def main() -> None:
    # A closed stream is opened the wrong way round, so that using it is an ordinary error. Messages are just dropped.
    for name, access, mode in (("stdin", os.O_WRONLY, "r"), ("stdout", os.O_RDONLY, "w"), ("stderr", os.O_WRONLY, "w")):
        setattr(sys, name, getattr(sys, name) or os.fdopen(os.open(os.devnull, access), mode))
    # Data is UTF-8 whatever the locale, and a terminal that lacks Greek does not stop the command.
    for stream, encoding in ((sys.stdout, None if sys.stdout.isatty() else "utf-8"), (sys.stderr, None)):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="")
    # With lxml, openpyxl can overlook a full disk and save a sheet that is cut short.
    os.environ["OPENPYXL_LXML"] = "False"
    for number in (signal.SIGTERM, signal.SIGHUP) if os.name == "posix" else ():
        if signal.getsignal(number) == signal.SIG_DFL:  # One that is being ignored, as under nohup, stays so.
            signal.signal(number, _terminate)
    # Importing sympy makes many objects and little garbage, and nothing needs collecting on the way out.
    gc.set_threshold(200_000)
    code = run(sys.argv[1:])
    gc.freeze()
    if code:  # Python would try again to write what could not be written, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)
