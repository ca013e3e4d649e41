"""Decides whether a run may be continued with what the user now gives."""

import dataclasses
import math
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.files import read_text
from raygi.genomes import parse_program
from raygi.notes import counted, log
from raygi.resources import Resources
from raygi.result import Metrics
from raygi.routers import Router
from raygi.runlog.manifest import FORMAT_VERSION, Manifest, current_versions
from raygi.runlog.reader import read_files
from raygi.runlog.schema import SCHEMA
from raygi.scenario import Scenario
from raygi.scenario.load import reload
from raygi.search.config import BUDGETS, SearchConfig, flag, is_reference
from raygi.store import Store

_ROWS_CHECKED = 5
_INHERITED = 4
_RANKED = ["canonical", "fitness"]
_FIX = "Undo the change, or start a new run."


def amend(
    manifest: Manifest,
    changes: dict[str, Any],
    scenarios: list[Scenario] | None,
    resources: Resources,
    tested: list[Scenario] | None = None,
) -> Manifest:
    """The manifest with any larger budget. Without `scenarios`, they are read again from where they came."""
    old = manifest.config
    if old is None:
        raise InputError("That folder holds no search. Run the command that made it again.")
    if unknown := changes.keys() - vars(SearchConfig)["__dataclass_fields__"].keys():
        raise InputError(f"resume takes no {min(unknown)}. Give fields of SearchConfig, such as evaluations.")
    new = dataclasses.replace(old, **changes).with_defaults()
    unchanged = [("router", old.template), ("islands", old.islands or 1)]
    for name in changes:
        before, after = (_plain(getattr(config, name), name in ("objectives", "algorithm")) for config in (old, new))
        if name in BUDGETS and before is not None and after < before:
            raise InputError(f"{flag(name)} was {before:g}, and cannot shrink to {after:g}. Give at least that.")
        if name not in (*BUDGETS, "confirm") and before != after and (name, after) not in unchanged:
            raise InputError(f"{flag(name)} was {before} and is now {after}. {_FIX}")
    scenarios = _unchanged(manifest.scenarios, scenarios, resources, "scenario")
    tested = _unchanged(manifest.test_scenarios, tested or None, resources, "test scenario")
    config = dataclasses.replace(old, **{name: getattr(new, name) for name in (*BUDGETS, "confirm") if name in changes})
    return dataclasses.replace(
        manifest,
        config=config,
        scenarios=scenarios,
        test_scenarios=tested,
        outcome=manifest.outcome if config == old else None,
    )


def _unchanged(
    earlier: list[Scenario], given: list[Scenario] | None, resources: Resources, kind: str
) -> list[Scenario]:
    scenarios = [_read_again(each, resources) for each in earlier] if given is None else given
    if len(scenarios) != len(earlier):
        raise InputError(f"The run had {counted(len(earlier), kind)}, and now has {len(scenarios)}. {_FIX}")
    for was, now in zip(earlier, scenarios, strict=True):
        _check_unchanged(was, now)
    return scenarios


def _read_again(scenario: Scenario, resources: Resources) -> Scenario:
    again = reload(scenario, resources.one_home)
    return dataclasses.replace(again, name=scenario.name, varied=scenario.varied) if scenario.varied else again


def check_versions(manifest: Manifest, folder: Path, spec: JvmSpec) -> None:
    """Classes that the run does not use may come and go. Where only a trial can tell, logged rows are run again."""
    was, now = manifest.versions, current_versions(spec)
    if was["java"] != now["java"]:
        raise InputError(f"The Java version changed from {was['java']} to {now['java']}. Resume with the same.")
    if was.get("java_options") not in (None, now.get("java_options")):
        raise InputError(f"The run had the Java options {was['java_options']}. Resume with the same --java-option.")
    # An earlier release set a policy against other rivals, and so counted other classes as used.
    has_other_rivals = manifest.format_version < FORMAT_VERSION and manifest.config and manifest.config.is_policy
    is_comparable = was.get("one_used") and now["one_used"] and not has_other_rivals
    if is_comparable and was["one"] != now["one"] and was["one_used"] != now["one_used"]:
        raise InputError("The ONE's classes that this run uses have changed. Resume with the same ONE.")
    differs = {
        "raygi's engine": was["engine"] != now["engine"],
        "The ONE": was["one"] != now["one"] and was.get("one_used") != now["one_used"],
        "Java's options": was.get("java_options") != now.get("java_options"),
    }
    if changed := [part for part, is_changed in differs.items() if is_changed]:
        what = f"{' and '.join(changed)} changed since this run began"
        count = _run_again(manifest, folder, spec, what)
        log.warning(f"{what}. {counted(count, 'logged row')} gave the same counts again, so it goes on.")
    manifest.versions = now


def upgrade(manifest: Manifest, folder: Path) -> None:
    """A search that an earlier raygi bred differently keeps its rows, and goes on from its best programs."""
    config = manifest.config
    assert config
    if manifest.format_version < config.genome.traits.bred_alike_since:
        count, best = 0, SCHEMA.empty_table().select(_RANKED)
        for table in read_files(folder, [*_RANKED, "phase", "individual"]):
            searched = table.filter(pc.field("phase") == "search")
            count = max(count, 1 + pc.max(searched["individual"]).as_py() if searched.num_rows else 0)
            best = pa.concat_tables([best, searched.filter(pc.field("fitness") > 0).select(_RANKED)])
            best = best.group_by(_RANKED, use_threads=False).aggregate([])
            best = best.sort_by([("fitness", "descending"), ("canonical", "ascending")]).slice(0, _INHERITED)
        if count:
            winner = [read_text(folder / "best.txt")] if (folder / "best.txt").is_file() else []
            programs = [*dict.fromkeys(parse_program(text).text for text in [*winner, *best["canonical"].to_pylist()])]
            islands = config.islands or 1
            on_each = math.ceil(count / islands)
            budget = config.evaluations and max(config.evaluations, islands * on_each + len(programs) + 1)
            config = dataclasses.replace(config, start_from=programs, starters=False, evaluations=budget)
            manifest.config = config.with_state(inherited=on_each)
            log.warning(
                f"An earlier raygi bred this run's first {count} individuals. Their rows stay, and today's search"
                " goes on from the best of them."
            )
    manifest.format_version = FORMAT_VERSION


def _run_again(manifest: Manifest, folder: Path, spec: JvmSpec, what: str) -> int:
    rows = []
    for table in read_files(folder):
        busiest = table.sort_by([("relayed", "descending")]).slice(0, 1000).to_pylist()
        rows += [row for row in busiest if row["status"] == "ok" and row["canonical"] and not row["cached"]]
        rows = rows[:: max(1, len(rows) // _ROWS_CHECKED)][:_ROWS_CHECKED]
    scenarios = {scenario.name: scenario for scenario in manifest.all_scenarios}
    with Simulator(spec, Store()) as simulator:
        for row in rows:
            case = scenarios[row["scenario"]].case(row["seed"], bool(row["traffic"]))
            router = Router(row["router"], parse_program(row["canonical"]))
            if manifest.config and router.name == manifest.config.template:
                router = manifest.config.router_with(router.program)
            result, _ = simulator.report(case, router)
            if repr(result.metrics) != repr(Metrics._make(row[name] for name in Metrics._fields)):
                raise InputError(
                    f"{what}, and individual {row['individual']} now gives other counts on seed {row['seed']}."
                    " Resume with the versions in run.json, or start a new run with --start-from this one."
                )
    return len(rows)


def _plain(value: Any, may_be_code: bool) -> Any:
    """Code cannot be compared, so all of the user's own objects count as equal."""
    if isinstance(value, tuple):
        return [_plain(each, may_be_code) for each in value]
    return "your own" if may_be_code and (is_reference(value) or not isinstance(value, str)) else value


def _check_unchanged(was: Scenario, now: Scenario) -> None:
    if was.origin["engine"] != now.origin["engine"]:
        raise InputError(f"--engine was {was.origin['engine']} and is now {now.origin['engine']}. {_FIX}")
    for key in sorted(was.settings.keys() | now.settings.keys()):
        before, after = was.settings.get(key, "not set"), now.settings.get(key, "not set")
        if before != after:
            paths = [path for path, digest in now.inputs.items() if digest in after]
            change = f"names {paths[0]}, which has changed" if paths else f"was {before} and is now {after}"
            raise InputError(f"{was.name}: {key} {change}. {_FIX}")
    for path, name in was.local_files.items():
        if now.local_files.get(path) != name:
            raise InputError(f"{was.name}: {path} has changed. {_FIX}")
