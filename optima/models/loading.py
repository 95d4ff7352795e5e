"""Loads a user's own model, named as ``path/to/file.py:Class``. That file, and no other, is run as Python."""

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
    module = sys.modules.get(model.__module__)
    path, loaded = Path(getattr(module, "__file__", None) or ""), getattr(module, "__source__", None)
    if not (loaded or path.is_file()):
        return f"{model.__name__} was defined in a notebook or at a prompt, so there is no file to give a hash of."
    when = "when it was loaded" if loaded else "when this report was made"  # Python's import keeps no bytes.
    digest = hashlib.sha256(loaded or path.read_bytes()).hexdigest()
    return f"{model.__name__} is defined in {path.name}, whose SHA-256 {when} was {digest}."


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
