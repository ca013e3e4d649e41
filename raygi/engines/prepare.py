"""Builds what a piece of work needs, has ONE check it, and says who will do what."""

import dataclasses
import json
import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import psutil

from raygi.engines import Choice, choose_engine
from raygi.engines.agreement import differences, own_code
from raygi.engines.base import name_of
from raygi.engines.compiling import router_jar
from raygi.engines.fast import stand_in
from raygi.engines.one import STATISTICS_ONLY, router_settings
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import MAIN, JvmSpec, Toolkit, engine_sources, recorder_version
from raygi.errors import InputError
from raygi.files import digest
from raygi.genomes import Input
from raygi.genomes.policy import input_class
from raygi.jvm import options
from raygi.jvm.build import CompileError, built
from raygi.jvm.java import find_java
from raygi.jvm.layouts import class_path, main_class
from raygi.jvm.one import HOW_TO_GET_ONE, defaults_name, find_one, pack_one, read_classes
from raygi.jvm.script import java_line, line_of
from raygi.notes import listing, log
from raygi.resources import Resources
from raygi.routers import Router
from raygi.routers.catalog import AS_CONFIGURED, PROPHETS, STOCK_CLASSES
from raygi.scenario import Scenario
from raygi.store import Store

_MOST_STAGES_MB = 1536
_CONTACTS_BY = {
    "fast": "raygi finds the contacts",
    "one-movement": "your ONE moves the hosts",
    "one": "your ONE finds the contacts",
}


def build_toolkit(store: Store, one_home: Path | None, java_options: Sequence[str] = ()) -> Toolkit:
    java, java_options = find_java(), options.checked(java_options)
    toolkit = Toolkit(java.major, recorder_version(), built(java, engine_sources(), [], store))
    if one_home is None:
        return toolkit
    if java_options:
        options.try_out(java, java_options)
    classes = read_classes(one_home)
    if classes.java_needed() > java.major:
        raise InputError(
            f"raygi cannot drive the ONE at {one_home}: it was built for Java {classes.java_needed()}, and raygi runs"
            f" on Java {java.major}. Point JAVA_HOME at that JDK, or build it again with this one."
        )
    main = main_class(one_home)
    toolkit = dataclasses.replace(
        toolkit,
        one_jar=store.add(pack_one(one_home), ".jar"),
        defaults=defaults_name(classes),
        class_path=tuple(map(str, class_path(one_home))),
        main=main if main.replace(".", "/") in classes.names else MAIN,
        java_options=(*_scripts_options(one_home), *java_options),
    )
    toolkit = dataclasses.replace(toolkit, own_code=own_code(toolkit, store))
    return dataclasses.replace(
        toolkit, unlike=differences(toolkit, store, one_home), slower=slower_engines(toolkit, store)
    )


def _scripts_options(home: Path) -> tuple[str, ...]:
    taken, batch_file = java_line(home).options, line_of(home / "one.bat")
    if others := [each for each in options.passed_on(batch_file.options if batch_file else ()) if each not in taken]:
        log.warning(f"raygi follows one.sh, but one.bat also has {listing(others)}. To use that, give --java-option.")
    return taken


def _slower_key(toolkit: Toolkit) -> str:
    """A later raygi does not forget it, but a ONE that is built anew starts afresh."""
    return digest(repr((toolkit.identity[1:], "slower engines")))


def slower_engines(toolkit: Toolkit, store: Store) -> dict[str, str]:
    return dict(json.loads(store.recall(_slower_key(toolkit)) or "{}"))


def remember_slower(toolkit: Toolkit, store: Store, engines: Mapping[str, str]) -> None:
    store.note(_slower_key(toolkit), json.dumps(slower_engines(toolkit, store) | dict(engines)))


def one_for(scenarios: Sequence[Scenario], resources: Resources) -> Path | None:
    homes = {scenario.one_home for scenario in scenarios if scenario.one_home}
    if len(homes) > 1 and not resources.one_home:
        raise InputError(f"The scenarios were read for different ONEs: {listing(sorted(homes))}. Use one for all.")
    return find_one(resources.one_home or next(iter(homes), None))


def prepare_jvm(
    scenarios: Sequence[Scenario],
    routers: Iterable[Router],
    resources: Resources,
    seeds: int = 1,
    toolkit: Toolkit | None = None,
) -> JvmSpec:
    """All that can be checked without Ray is checked here. `seeds` is how many are used in turn."""
    store, home = Store(), one_for(scenarios, resources)
    toolkit = toolkit or build_toolkit(store, home, resources.java_options)
    work = [(_as_needed_by(router, scenario), router.unedited) for router in routers for scenario in scenarios]
    check_inputs([each for _, router in work for each in getattr(router.program, "inputs", ())], toolkit)
    for scenario, router in work:
        check_router(toolkit, scenario, router)
    stages_mb = seeds * sum(scenario.stage_mb for scenario in scenarios)
    spec = _spec(work, toolkit, resources, stages_mb, max(seeds, JvmSpec.stages_kept) * len(scenarios))
    _rehearse_all(work, spec)
    return spec


def _as_needed_by(router: Router, scenario: Scenario) -> Scenario:
    """Edits to a decision engine bring the setting that names it."""
    return router.applied_to(scenario.case())[0].scenario if router.original else scenario


def with_room_for(spec: JvmSpec, scenarios: Sequence[Scenario], more_seeds: int) -> JvmSpec:
    wanted = spec.heap_mb + 2 * more_seeds * sum(scenario.stage_mb for scenario in scenarios)
    heap_mb = max(spec.heap_mb, min(_MOST_STAGES_MB, wanted))
    return dataclasses.replace(spec, heap_mb=heap_mb, stages_kept=spec.stages_kept + more_seeds * len(scenarios))


def prepare_sweep(work: Sequence[tuple[Scenario, Router]], resources: Resources, toolkit: Toolkit) -> JvmSpec:
    """A run that ONE's classes make is not rehearsed: if they refuse it, it fails alone."""
    spec = _spec(work, toolkit, resources, 2 * max(scenario.stage_mb for scenario, _ in work), JvmSpec.stages_kept)
    ours = {
        (*s.routers, router): (s, router)
        for s, router in work
        if not choose_engine(toolkit, s, router).engine.needs_one
    }
    _rehearse_all([(dataclasses.replace(s, isolated=False), router) for s, router in ours.values()], spec)
    return spec


def _spec(
    work: Sequence[tuple[Scenario, Router]], toolkit: Toolkit, resources: Resources, stages_mb: int, stages: int
) -> JvmSpec:
    choices = [(scenario, router, choose_engine(toolkit, scenario, router)) for scenario, router in work]
    heaps = [min(_MOST_STAGES_MB, stages_mb)]
    for scenario, _, choice in choices:
        builds_grid = choice.engine.needs_one or toolkit.recorder(scenario)[0] == "one"
        heaps.append(scenario.heap_mb["one" if builds_grid else "fast"])
    home = one_for([scenario for scenario, _ in work], resources) if toolkit.one_jar else None
    used = read_classes(home).digest(_used(home, work)) if home else ""
    roomy = any(choice.engine.needs_one for _, _, choice in choices)
    heap_mb = resources.heap_mb or round(max(heaps) * (1.5 if roomy else 1))
    folders = list(dict.fromkeys(filter(None, (scenario.origin.get("folder") for scenario, _ in work))))
    return JvmSpec(
        toolkit,
        heap_mb,
        resources.timeout,
        stages,
        _announce(toolkit, choices),
        used,
        roomy,
        most_heap_mb=_their_heap_mb(toolkit, work[0][0]) if roomy and not resources.heap_mb else 0,
        working_folder=folders[0] if folders else "",
        opened_folders=list(dict.fromkeys([*folders, str(home)])) if home and _opens_files(toolkit, home, work) else (),
    )


def _their_heap_mb(toolkit: Toolkit, scenario: Scenario) -> int:
    """A sweep must not fail where `one.sh` would not, and Java's own limit is a quarter of the memory."""
    unlimited = psutil.virtual_memory().total >> 22 if scenario.writes_reports else 0
    return options.heap_mb(toolkit.java_options) or unlimited


def _opens_files(toolkit: Toolkit, home: Path, work: Sequence[tuple[Scenario, Router]]) -> bool:
    openers = {part.removesuffix(" opens") for part in toolkit.own_code if part.endswith(" opens")}
    sources = {text for _, router in work for _, text in router.sources}
    is_opened = any(re.search(r"\bjava\.n?io\b|getResource|ResourceBundle", text) for text in sources)
    return is_opened or not openers.isdisjoint(_used(home, work))


def _rehearse_all(work: Sequence[tuple[Scenario, Router]], spec: JvmSpec) -> None:
    if spec.toolkit.one_jar and work:
        heap_mb = max(scenario.heap_mb["one"] for scenario, _ in work)
        with Simulator(dataclasses.replace(spec, heap_mb=heap_mb, is_brief=True), Store()) as simulator:
            for scenario, router in work:
                _rehearse(simulator, scenario, router)


def check_inputs(inputs: Iterable[Input], toolkit: Toolkit) -> None:
    for each in inputs:
        name, source = input_class(each)
        try:
            built(find_java(), {f"{name}.java": source}, [toolkit.engine_jar], Store())
        except CompileError as error:
            raise InputError(f"The input {each.name} is not a Java expression of `s`: {error.reason}") from None


def check_router(toolkit: Toolkit, scenario: Scenario, router: Router) -> None:
    engine, reason = choose_engine(toolkit, scenario, router)
    if engine.needs_one and not toolkit.one_jar:
        raise InputError(f"{scenario.name} needs The ONE ({reason}). {HOW_TO_GET_ONE}")
    if router.sources:
        router_jar(toolkit, Store(), router)
    ours = stand_in(scenario, router)
    read = [*scenario.routers] if router.name == AS_CONFIGURED else [STOCK_CLASSES.get(ours.family, ours.name)]
    if ours.name in PROPHETS:
        read.append("ProphetRouter")
    for name in read:
        if name in scenario.router_faults:
            raise InputError(scenario.router_faults[name])
    if ours is not router and ours.name in PROPHETS and not toolkit.one_jar:
        log.warning(
            f"With no ONE, raygi's {ours.name} runs. It matches {name_of(scenario, router)} only in distribution."
        )


def _announce(toolkit: Toolkit, choices: Sequence[tuple[Scenario, Router, Choice]]) -> tuple[str, ...]:
    """One line for each way in which the work is done."""
    ways: dict[tuple[str, str], dict[str, None]] = {}
    for scenario, router, (engine, reason) in choices:
        recorder, why = toolkit.recorder(scenario)
        how = _because(engine.role, reason)
        if engine.needs_recording:
            how = f"{_because(_CONTACTS_BY[recorder], why)}, {how}"
        ways.setdefault((engine.name, how), {})[name_of(scenario, router)] = None
    lines = []
    for (name, how), routers in ways.items():
        lines.append(f"Engine {name} for {listing(routers)}: {how}." if len(ways) > 1 else f"Engine {name}: {how}.")
        log.log(logging.INFO if "ONE" in how else logging.DEBUG, lines[-1])
    for scenario in {
        scenario.name: scenario for scenario, router, _ in choices if router.name != AS_CONFIGURED
    }.values():
        if len(scenario.routers) > 1:
            log.warning(f"The groups of {scenario.name} have {listing(scenario.routers)}, but here all get one router.")
    return tuple(lines)


def _because(fact: str, reason: str) -> str:
    return f"{fact} ({reason})" if reason else fact


def _used(home: Path, work: Sequence[tuple[Scenario, Router]]) -> list[str]:
    classes = read_classes(home)
    words = {STOCK_CLASSES.get(router.family, router.name) for _, router in work}
    words |= {name for scenario, router in work if router.name == AS_CONFIGURED for name in scenario.routers}
    words |= {value for s, _ in work for key, value in s.settings.items() if not key.endswith(".router")}
    return classes.reachable(["core/SimScenario", "ui/DTNSimTextUI", *classes.named_by(words)])


def _rehearse(simulator: Simulator, scenario: Scenario, router: Router) -> None:
    """Has ONE build the world without running it, which is when it checks its settings."""
    toolkit = simulator.toolkit
    choice = choose_engine(toolkit, scenario, router)
    must_pass = choice.engine.needs_one or scenario.isolated
    if not (must_pass or scenario.as_written):
        return
    case = scenario.case()

    def refusal(router: Router, spelling: dict[str, str]) -> str:
        settings = router_settings(case, router) | spelling | STATISTICS_ONLY | {"MovementModel.warmup": "0"}
        key = digest(repr((toolkit.identity, settings, scenario.local_files, router.sources)))
        # A complaint may be of a file that has been put right since.
        return simulator.store.remember(key, lambda: simulator.rehearse(case, router, settings), lambda text: not text)

    plain = Router("epidemic") if router.runs_fast and (router.is_ours or not choice.engine.needs_one) else router
    spelling = {key: value for key, value in scenario.as_written.items() if key != "MovementModel.rngSeed"}
    if complaint := refusal(plain, spelling):
        if must_pass and (fatal := refusal(plain, {})):
            raise InputError(f"The ONE refuses {scenario.name}: {fatal}. Correct that setting.")
        log.warning(f"raygi runs {scenario.name}, but your ONE would not: {complaint}.")
