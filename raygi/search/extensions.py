"""Users' own inputs, objectives and strategies: named as `module:name`, and carried in a run folder as source."""

import ast
import builtins
import dataclasses
import importlib
import inspect
import linecache
import sys
import sysconfig
import types
from pathlib import Path
from typing import Any

from raygi.errors import InputError
from raygi.files import digest, read_text

CARRIED = "extensions.py"
"""In a run folder. Its names are referred to as `extensions.py:name`."""


class NotCarriedError(Exception):
    """The object cannot be written as source."""


def load(reference: str, folder: Path | None = None) -> Any:
    """The object that `module:name` or `file.py:name` names. A module is also looked for in the working folder."""
    place, _, name = reference.rpartition(":")
    if not place:
        raise InputError(f"{reference} could not be saved with this run. Pass it to raygi.resume again.")
    try:
        file = folder / place if folder and (folder / place).is_file() else Path(place)
        module = module_of(read_text(file)) if place.endswith(".py") else _imported(place)
    except InputError:
        raise
    except Exception as error:  # It is the user's code, and may raise anything.
        raise InputError(f"{reference}: {place} cannot be imported ({type(error).__name__}: {error}).") from None
    if not hasattr(module, name):
        raise InputError(f"{reference}: {place} has no {name}. Write module:name.")
    return getattr(module, name)


def _imported(name: str) -> types.ModuleType:
    sys.path.insert(0, str(Path.cwd()))
    try:
        importlib.invalidate_caches()
        return importlib.import_module(name)
    finally:
        sys.path.remove(str(Path.cwd()))


def module_of(source: str) -> types.ModuleType:
    name = f"raygi_extensions_{digest(source)}"
    if name not in sys.modules:
        module = sys.modules[name] = types.ModuleType(name)
        linecache.cache[f"<{name}>"] = (len(source), None, source.splitlines(keepends=True), f"<{name}>")
        try:
            exec(compile(source, f"<{name}>", "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


class Carrier:
    """Writes functions and classes as a module, with only the imports, constants and definitions that they use.

    The user's whole script would not do: importing it could start the search again.
    """

    def __init__(self) -> None:
        self._lines: dict[str, str] = {}

    def source(self) -> str:
        return "\n\n".join(filter(None, self._lines.values())) + "\n" if self._lines else ""

    def add(self, name: str, value: object) -> str:
        """Returns its reference."""
        before = dict(self._lines)
        try:
            self._define(name, value)
        except NotCarriedError:
            self._lines = before
            raise
        return f"{CARRIED}:{name}"

    def _define(self, name: str, value: object) -> None:
        if name not in self._lines:
            self._lines[name] = ""
            expression = self._expression(value, name)
            text = self._lines.pop(name)
            self._lines[name] = "\n".join(filter(None, [text, f"{name} = {expression}" if expression != name else ""]))

    def _expression(self, value: Any, name: str) -> str:
        if inspect.ismodule(value):
            self._lines[name] = f"import {value.__name__} as {name}"
            return name
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            self._define(type(value).__name__, type(value))
            values = [getattr(value, field.name) for field in dataclasses.fields(value) if field.init]
            return f"{type(value).__name__}({', '.join(self._expression(each, name) for each in values)})"
        if callable(value) and hasattr(value, "__name__"):
            return self._callable(value, name)
        try:
            ast.literal_eval(repr(value))
        except (ValueError, SyntaxError):
            raise NotCarriedError(name) from None
        return repr(value)

    def _callable(self, value: Any, name: str) -> str:
        if _is_installed(value):
            self._lines.setdefault(value.__name__, "")
            self._lines[value.__name__] = f"from {value.__module__} import {value.__name__}"
            return str(value.__name__)
        functions = [each for each in (value, *vars(value).values()) if inspect.isfunction(each)]
        node = _node_of(value, functions)
        scope = vars(sys.modules.get(value.__module__, builtins)).copy()
        for function in functions:
            scope |= function.__globals__ | dict(inspect.getclosurevars(function).nonlocals)
        names = {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)}
        local = {each for function in functions for each in _locals_of(function.__code__)}
        for each in sorted(names & scope.keys() - local - {value.__name__}):
            self._define(each, scope[each])
        if isinstance(node, ast.Lambda):
            return ast.unparse(node)
        self._lines[value.__name__] = ast.unparse(node)
        return str(value.__name__)


def _locals_of(code: types.CodeType) -> set[str]:
    inner = [each for each in code.co_consts if isinstance(each, types.CodeType)]
    return {*code.co_varnames, *code.co_cellvars}.union(*map(_locals_of, inner)) - set(code.co_names)


def _is_installed(value: Any) -> bool:
    """Whether another machine with the same packages could import it."""
    module = sys.modules.get(getattr(value, "__module__", ""))
    if module is None or getattr(module, value.__name__, None) is not value or module.__name__.startswith("raygi_ext"):
        return False
    file = getattr(module, "__file__", None)
    libraries = (
        *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")),
        str(Path(__file__).parents[1]),
    )
    return module.__name__ != "__main__" and (file is None or file.startswith(libraries))


def _node_of(value: Any, functions: list[Any]) -> ast.AST:
    for code in (function.__code__ for function in functions):
        try:
            nodes = list(ast.walk(ast.parse("".join(linecache.getlines(code.co_filename)))))
        except SyntaxError:
            continue
        if value.__name__ == "<lambda>":
            ends = {(line, column) for _, line, _, column in code.co_positions()}
            lambdas = [node for node in nodes if isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno]
            found: list[Any] = [
                node
                for node in lambdas
                if len(lambdas) == 1 or (node.body.end_lineno, node.body.end_col_offset) in ends
            ]
        else:
            named = [n for n in nodes if isinstance(n, ast.FunctionDef | ast.ClassDef) and n.name == value.__name__]
            found = [node for node in named if code.co_firstlineno <= (node.end_lineno or 0)]
        if found:
            return found[0]  # type: ignore[no-any-return]
    raise NotCarriedError(value.__name__)
