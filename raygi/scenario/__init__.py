"""Reads, checks and cleans The ONE's settings and data files, and decides how each scenario can be run."""

from raygi.scenario.layers import preset_names
from raygi.scenario.load import load_scenario
from raygi.scenario.model import Case, Scenario, distinctly_named

__all__ = ["Case", "Scenario", "distinctly_named", "load_scenario", "preset_names"]
