"""Evolves routing protocols for delay-tolerant networks, with the very numbers that The ONE would print.

Names are imported on first use, so that a worker does not load what only the driver needs.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from raygi._moved import Finder
from raygi.system import check_platform

if TYPE_CHECKING:
    from raygi.analysis.report import analyze as analyze
    from raygi.errors import InputError as InputError
    from raygi.errors import RunError as RunError
    from raygi.genomes import Input as Input
    from raygi.genomes import TunerSettings as TunerSettings
    from raygi.importers.contacts import import_contacts as import_contacts
    from raygi.importers.gps import import_gps as import_gps
    from raygi.importers.maps import import_map as import_map
    from raygi.resources import Resources as Resources
    from raygi.runlog.reader import open_log as open_log
    from raygi.scenario import load_scenario as load_scenario
    from raygi.search.config import SearchConfig as SearchConfig
    from raygi.search.individual import Individual as Individual
    from raygi.search.individual import Trial as Trial
    from raygi.search.objectives import Objective as Objective
    from raygi.session.session import Session as Session
    from raygi.workflows.batching import batch as batch
    from raygi.workflows.comparison import compare as compare
    from raygi.workflows.evolution import evolve as evolve
    from raygi.workflows.evolution import resume as resume
    from raygi.workflows.exporting import export as export
    from raygi.workflows.reproduction import reproduce as reproduce
    from raygi.workflows.simulation import simulate as simulate

sys.meta_path.append(Finder())

_MODULES = {
    "load_scenario": "scenario",
    "import_contacts": "importers.contacts",
    "import_gps": "importers.gps",
    "import_map": "importers.maps",
    "simulate": "workflows.simulation",
    "Session": "session.session",
    "SearchConfig": "search.config",
    "Resources": "resources",
    "Input": "genomes",
    "TunerSettings": "genomes",
    "Objective": "search.objectives",
    "Individual": "search.individual",
    "Trial": "search.individual",
    "evolve": "workflows.evolution",
    "resume": "workflows.evolution",
    "batch": "workflows.batching",
    "export": "workflows.exporting",
    "compare": "workflows.comparison",
    "reproduce": "workflows.reproduction",
    "analyze": "analysis.report",
    "open_log": "runlog.reader",
    "InputError": "errors",
    "RunError": "errors",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'raygi' has no attribute {name!r}")
    check_platform()
    return getattr(importlib.import_module(f"raygi.{_MODULES[name]}"), name)
