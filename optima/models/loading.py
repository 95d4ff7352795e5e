"""Loads a user's own model, named as ``path/to/file.py:Class``. That file, and no other, is run as Python."""

from __future__ import annotations

import hashlib
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

from optima.errors import InputError, OptimaError, unknown
from optima.model import Model

_PREFIX = "optima_user_model_"


def located(error: BaseException) -> str | None:
    """The error as one line with its place, if it arose in a user's file."""
    files = {module.__file__ for name, module in sys.modules.items() if name.startswith(_PREFIX)}
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    cause = " ".join(str(error).split())
    if isinstance(error, SyntaxError):
        places, cause = [*places, (error.filename or "", error.lineno)], error.msg
    if not isinstance(error, OptimaError):
        cause = f"{type(error).__name__}: {cause}"
    return next((f"{file}, line {line}: {cause}" for file, line in reversed(places) if file in files), None)


def _run(path: Path) -> ModuleType:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    name = _PREFIX + hashlib.sha256(bytes(path.resolve()) + source).hexdigest()[:16]
    # Registered, as dataclasses and pickle look a class's module up by its name.
    module = sys.modules[name] = ModuleType(name)
    vars(module).update(__file__=str(path), __source__=source)
    try:
        with redirect_stdout(sys.stderr):  # What the file prints is not the command's data.
            exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(located(error) or f"{path}: {error}") from error
    return module


def origin(model: type[Model]) -> str:
    """The name and the SHA-256 of the file that defines a class, in words that give away no folder."""
    module = getattr(sys.modules.get(model.__module__), "__dict__", {})
    path = Path(module.get("__file__") or "")
    if "__source__" in module:
        return f"the file {path.name}, whose SHA-256 is {hashlib.sha256(module['__source__']).hexdigest()}"
    if path.is_file():  # Python imported it, and did not keep the bytes.
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        return f"the file {path.name}, whose SHA-256 was {digest} when this report was made"
    return "a notebook or a Python session, so there is no file to give a hash of"


def load_model(reference: str) -> type[Model]:
    """The class that ``path/to/file.py:Class`` names."""
    file, _, name = reference.rpartition(":")
    if not (file.endswith(".py") and name.isidentifier()):
        raise InputError(f"name the model's class too, as {reference.partition('.py')[0]}.py:Class")
    module = _run(Path(file).expanduser())
    models = {key: item for key, item in vars(module).items() if isinstance(item, type) and issubclass(item, Model)}
    if name not in models:
        if name in vars(module):
            raise InputError(f"{name} in {file} is not a model: it must be a subclass of Optimisation or Model")
        raise unknown(f"class of {file}", name, [key for key in models if models[key].__module__ == module.__name__])
    if not models[name].outputs:
        raise InputError(f"{name} in {file} declares no outputs")
    return models[name]
