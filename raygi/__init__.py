"""Evolves routing protocols for delay-tolerant networks, with the very numbers that The ONE would print.

Names are imported on first use, so that a worker does not load what only the driver needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from raygi.analysis.report import analyze as analyze
    from raygi.comparison import compare as compare
    from raygi.errors import InputError as InputError
    from raygi.errors import RunError as RunError
    from raygi.evolution import evolve as evolve
    from raygi.evolution import resume as resume
    from raygi.exporting import export as export
    from raygi.reproduction import reproduce as reproduce
    from raygi.resources import Resources as Resources
    from raygi.runlog.reader import open_log as open_log
    from raygi.scenario import load_scenario as load_scenario
    from raygi.search.config import SearchConfig as SearchConfig
    from raygi.simulation import simulate as simulate

_MODULES = {
    "load_scenario": "scenario",
    "simulate": "simulation",
    "SearchConfig": "search.config",
    "Resources": "resources",
    "evolve": "evolution",
    "resume": "evolution",
    "export": "exporting",
    "compare": "comparison",
    "reproduce": "reproduction",
    "analyze": "analysis.report",
    "open_log": "runlog.reader",
    "InputError": "errors",
    "RunError": "errors",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'raygi' has no attribute {name!r}")
    return getattr(importlib.import_module(f"raygi.{_MODULES[name]}"), name)
