"""Keeps the modules of earlier releases importable. Each lends the names of the modules that now have its job."""

import importlib
import importlib.abc
import importlib.machinery
import types
from typing import Any

_TREES = "behaviour breed formulas grammar logic operators parse parts primitives simplify starters tree untyped"
_IN_SESSION = "comparison doctor evolution exporting reproduction resuming simulation"
MOVED = {
    "gp": "genomes.trees",
    **{f"gp.{name}": f"genomes.trees.{name} genomes" for name in _TREES.split()},
    **{name: f"session.{name}" for name in _IN_SESSION.split()},
    "finals": "search.finals",
    "paper": "analysis.published",
    "cli.live": "session.display cli.console analysis.outcome",
    "cluster.dispatch": "session.dispatch engines.jobs",
    "cluster.driver": "search.driver",
    "cluster.evaluator": "session.evaluator session.dispatch search.evaluation",
    "cluster.session": "session.session session.runner",
    "cluster.undertaker": "cluster.cleanup",
    "jvm.requests": "engines.one engines",
    "jvm.simulator": "engines.simulator engines.toolkit",
    "jvm.stock": "engines.stock",
    "routers.fast": "engines.fast",
    "routers.java": "routers genomes.trees.java genomes.policy",
}
_RENAMED = {"undertaker": "marked_for_cleanup"}


def lent_by(modules: str) -> Any:
    """A module's `__getattr__` for the names that have moved to these modules."""

    def find(name: str) -> Any:
        for place in [*modules.split(), "_released"] if not name.startswith("__") else ():
            module = importlib.import_module(f"raygi.{place}")
            if _RENAMED.get(name, name) in vars(module):
                return vars(module)[_RENAMED.get(name, name)]
        raise AttributeError(f"raygi has no {name!r} here")

    return find


class Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> importlib.machinery.ModuleSpec | None:
        is_moved = name.startswith("raygi.") and name.removeprefix("raygi.") in MOVED
        return importlib.machinery.ModuleSpec(name, self, is_package=name == "raygi.gp") if is_moved else None

    def exec_module(self, module: types.ModuleType) -> None:
        vars(module)["__getattr__"] = lent_by(MOVED[module.__name__.removeprefix("raygi.")])
