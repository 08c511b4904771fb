"""Loading a user's operator that the command line names as FILE.py:NAME or module:NAME.

Loading runs the user's code. So only text that was typed on the command line may be passed here, and never
text from a results file or a graph file.
"""

import importlib
import importlib.util
import inspect
import os
import sys
import traceback
from pathlib import Path
from types import ModuleType

from hcma.runtime.errors import InputError

# A file is loaded under this prefix, so that a user's random.py does not replace the standard module.
FILE_MODULE_PREFIX = "_hcma_plugin_"

_loaded_files: dict[Path, ModuleType] = {}


def load_operator(spec: str) -> object:
    """Return the class, instance or function that `spec` names, just as it is defined.

    `spec` is FILE.py:NAME or module:NAME. NAME may have dots, as in module:Class.method. A file can import
    the files beside it, and a module is also looked for in the current folder. A file that several specs
    name runs only once.

    Raises `InputError` if the code cannot be found, fails while it loads, or does not define NAME.
    """
    source, _, name = spec.strip().rpartition(":")
    is_name = all(part.isidentifier() for part in name.split("."))
    if not source or not is_name:
        raise InputError(f"an operator is given as FILE.py:NAME or module:NAME, not as {spec!r}")

    is_file = source.endswith(".py") or os.sep in source
    module = _load_file(source) if is_file else _import_module(source)

    found: object = module
    for part in name.split("."):
        try:
            found = getattr(found, part)
        except AttributeError:
            raise InputError(f"{source} does not define {name!r}{_alternatives(module)}") from None
    return found


def _load_file(source: str) -> ModuleType:
    """Run a Python file as a module of its own."""
    path = Path(source).expanduser().resolve()
    if path in _loaded_files:
        return _loaded_files[path]
    if not path.is_file():
        raise InputError(f"cannot load {source}: there is no such file")

    module_name = f"{FILE_MODULE_PREFIX}{len(_loaded_files)}"
    module_spec = importlib.util.spec_from_file_location(module_name, path)
    if module_spec is None:
        raise InputError(f"cannot load {source}: the name of a Python file must end in .py")
    module = importlib.util.module_from_spec(module_spec)

    _search_also(path.parent)
    sys.modules[module_name] = module  # dataclasses look for their module there
    try:
        # Python's bytecode cache would miss an edit that keeps the file's size and comes within a second.
        code = compile(path.read_bytes(), str(path), "exec", dont_inherit=True)
        exec(code, vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module_name]
        raise InputError(f"cannot load {source}: {_describe(error, str(path))}") from error

    _loaded_files[path] = module
    return module


def _import_module(name: str) -> ModuleType:
    """Import a module that is installed, or that lies in the current folder."""
    _search_also(Path.cwd())
    try:
        return importlib.import_module(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {name}: {_describe(error, None)}") from error


def _search_also(folder: Path) -> None:
    """Let imports find the modules in `folder`. It comes last, so that it hides no installed module."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def _describe(error: BaseException, file: str | None) -> str:
    """The error in one line, with the last line of `file` that was running when it was raised."""
    if isinstance(error, SystemExit):
        return "it exits while it loads; put a script's own work under `if __name__ == '__main__':`"

    description = f"{type(error).__name__}: {error}"
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"line {lines[-1]}: {description}" if lines else description


def _alternatives(module: ModuleType) -> str:
    """The end of a message, which lists the public classes and functions that `module` defines."""
    names = [
        name
        for name, value in vars(module).items()
        if (inspect.isclass(value) or inspect.isfunction(value))
        and value.__module__ == module.__name__
        and not name.startswith("_")
    ]
    return f"; it defines {', '.join(names)}" if names else ""
