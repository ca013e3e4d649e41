"""Keeps the names of earlier releases working. Each warns, and says where it has gone."""

import functools
import importlib
import importlib.abc
import importlib.machinery
import types
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_TREES = "behaviour breed formulas grammar logic operators parse parts primitives simplify starters tree untyped"
_WORKFLOWS = "comparison doctor evolution exporting reproduction resuming simulation"
MOVED = {
    "gp": "genomes.trees",
    **{f"gp.{name}": f"genomes.trees.{name} genomes" for name in _TREES.split()},
    **{name: f"workflows.{name}" for name in _WORKFLOWS.split()},
    **{f"session.{name}": f"workflows.{name}" for name in [*_WORKFLOWS.split(), "batching", "on_head"]},
    "finals": "search.finals search.cases",
    "paper": "analysis.published",
    "cli.live": "analysis.live cli.console analysis.outcome",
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
    "scenario.survey": "scenario.inspection",
    "session.archipelago": "islands.coordinator islands.remote",
    "session.display": "analysis.live",
    "session.island": "islands.messages islands.actor",
    "session.searching": "islands.searching",
}
"""For each module that has gone, those that have its names now."""

_RENAMED = {
    "cluster.actor.Order": "cluster.actor.JobByKey",
    "cluster.dispatch.Job": "_released.Job",
    "cluster.undertaker.undertaker": "cluster.cleanup.marked_for_cleanup",
    "engines.jobs.Survey": "engines.jobs.Surveying",
    "genomes.trees.terms.Terms": "genomes.trees.terms.TermMaker",
    "scenario.survey.Survey": "scenario.inspection.Inspection",
    "search.evaluation.Terms": "search.evaluation.Conditions",
    "session.archipelago.Facilities": "islands.remote.Hosting",
    "session.island.Charter": "islands.messages.Plan",
    "session.island.Island": "_released.Island",
    "session.island.Order": "islands.messages.EpochRequest",
    "session.island.Standing": "islands.messages.Status",
}


def _warn(text: str) -> None:
    warnings.warn(text, DeprecationWarning, stacklevel=3)


def lent_by(old: str, modules: str = "") -> Any:
    """A `__getattr__` for the module `old`, some of whose names have moved to these modules or to `_released`."""

    def find(name: str) -> Any:
        renamed = _RENAMED.get(f"{old.removeprefix('raygi.')}.{name}")
        places = [renamed] if renamed else [f"{module}.{name}" for module in [*modules.split(), "_released"]]
        for place in places if not name.startswith("__") else ():
            module, _, new_name = f"raygi.{place}".rpartition(".")
            names = vars(importlib.import_module(module))
            if new_name in names:
                _warn(f"{old}.{name} is now raygi.{place}.")
                return names[new_name]
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


def renamed_argument(old: str, new: str) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        @functools.wraps(function)
        def call(*arguments: Any, **named: Any) -> Any:
            if old in named:
                _warn(f"raygi: the argument {old} of {function.__qualname__} is now {new}.")
                named[new] = named.pop(old)
            return function(*arguments, **named)

        vars(call)["old_argument"] = (old, new)
        return cast(F, call)

    return decorate


def released_method(name: str) -> Any:
    """A method that raygi no longer uses, whose code is the function of this name in `_released`."""

    def call(*arguments: Any, **named: Any) -> Any:
        _warn(f"raygi no longer uses this method. Its code is now raygi._released.{name}.")
        return getattr(importlib.import_module("raygi._released"), name)(*arguments, **named)

    return call


class Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> importlib.machinery.ModuleSpec | None:
        is_moved = name.startswith("raygi.") and name.removeprefix("raygi.") in MOVED
        return importlib.machinery.ModuleSpec(name, self, is_package=name == "raygi.gp") if is_moved else None

    def exec_module(self, module: types.ModuleType) -> None:
        places = MOVED[module.__name__.removeprefix("raygi.")]
        _warn(f"{module.__name__} has moved to raygi.{places.split()[0]}.")
        vars(module)["__getattr__"] = lent_by(module.__name__, places)
