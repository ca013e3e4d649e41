"""Decides whether a run may be continued with what the user now gives."""

import dataclasses
from typing import Any

from raygi.errors import InputError
from raygi.resources import Resources
from raygi.runlog.manifest import Manifest
from raygi.scenario import Scenario, load_scenario
from raygi.search.config import flag

_BUDGETS = ("evaluations", "time_limit", "generations")
_FIX = "Undo the change, or start a new run."


def amend(
    manifest: Manifest, changes: dict[str, Any], scenarios: list[Scenario] | None, resources: Resources
) -> Manifest:
    """The manifest with any larger budget. Without `scenarios`, they are read again from where they came."""
    old = manifest.config
    if old is None:
        raise InputError("That folder holds a comparison, not a search. Run `raygi compare` again.")
    new = dataclasses.replace(old, **changes).with_defaults()
    for name in changes:
        before, after = (_plain(getattr(config, name)) for config in (old, new))
        if name in _BUDGETS and before is not None and after < before:
            raise InputError(f"{flag(name)} was {before:g}, and cannot shrink to {after:g}. Give at least that.")
        if name not in _BUDGETS and before != after and (name, after) != ("router", old.template):
            raise InputError(f"{flag(name)} was {before} and is now {after}. {_FIX}")
    if scenarios is None:
        scenarios = [load_scenario(**each.origin, one_home=resources.one_home) for each in manifest.scenarios]
    if len(scenarios) != len(manifest.scenarios):
        raise InputError(f"The run had {len(manifest.scenarios)} scenarios, and now has {len(scenarios)}. {_FIX}")
    for was, now in zip(manifest.scenarios, scenarios, strict=True):
        _check_unchanged(was, now)
    config = dataclasses.replace(old, **{name: changes[name] for name in _BUDGETS if name in changes})
    return dataclasses.replace(
        manifest, config=config, scenarios=scenarios, outcome=manifest.outcome if config == old else None
    )


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value


def _check_unchanged(was: Scenario, now: Scenario) -> None:
    if was.engine != now.engine:
        raise InputError(f"--engine was {was.engine} and is now {now.engine}. {_FIX}")
    for key in sorted(was.settings.keys() | now.settings.keys()):
        before, after = was.settings.get(key, "not set"), now.settings.get(key, "not set")
        if before != after:
            paths = [path for path, digest in now.inputs.items() if digest in after]
            change = f"names {paths[0]}, which has changed" if paths else f"was {before} and is now {after}"
            raise InputError(f"{was.name}: {key} {change}. {_FIX}")
