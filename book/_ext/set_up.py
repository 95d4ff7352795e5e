# Set-up: installs Optima if it is missing, from the wheel beside this notebook or
# else from the book's address.
import importlib.util
import subprocess
import sys
from pathlib import Path

VERSION, WHEEL = "@version@", "@wheel@"
BOOK = "@book@"

# A mere folder named optima has no origin.
if not getattr(importlib.util.find_spec("optima"), "origin", None):
    if Path(WHEEL).exists():
        _source = Path(WHEEL).resolve().as_uri()
    elif BOOK:
        _source = f"{BOOK}/downloads/{WHEEL}"
    else:
        raise RuntimeError(
            f"Save {WHEEL}, from the book's download menu, in {Path.cwd()}. "
            "Then run this cell again."
        )
    print("Installing Optima and its libraries, which may take a few minutes.")
    _pip = subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            f"optima-compendium[data,pdf]@{_source}",
        ],
        capture_output=True,
        errors="replace",
    )
    if _pip.returncode:
        raise RuntimeError(f"pip could not install {_source}:\n{_pip.stderr}")
    importlib.invalidate_caches()

if getattr(importlib.import_module("optima"), "__version__", None) != VERSION:
    raise RuntimeError(
        f"This notebook needs Optima {VERSION}, and another optima is installed. "
        "Remove that, restart the kernel and run this cell again."
    )
