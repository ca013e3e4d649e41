"""Recorded contacts, and raygi's own routing."""

from collections.abc import Mapping

from raygi.engines.base import Engine, Jvm, name_of
from raygi.engines.toolkit import Toolkit
from raygi.genomes import replay_of
from raygi.jvm.options import changing_text, needing_own_jvm
from raygi.jvm.process import Reply
from raygi.routers import Router
from raygi.routers.catalog import AS_CONFIGURED, PROPHETS, STOCK_CLASSES
from raygi.scenario import Case, Scenario
from raygi.scenario.outputs import STATISTICS, statistics_file

_NAMES = {stock: name for name, stock in STOCK_CLASSES.items()}


class Fast(Engine):
    name = "fast"
    role = "raygi routes"
    needs_recording = True
    needs_one = False

    def obstacle(self, toolkit: Toolkit, scenario: Scenario, router: Router) -> str | None:
        ours = stand_in(scenario, router)
        if router.sources:
            return "the router is your own file"
        if not ours.runs_fast:
            if ours.name == AS_CONFIGURED:
                return "the groups have different routers"
            return f"the router is {STOCK_CLASSES.get(ours.name, ours.name)}"
        if toolkit.one_jar and ours is not router and ours.name in PROPHETS:
            return f"the router is {name_of(scenario, router)}"
        if toolkit.one_jar and scenario.writes_reports and (other := set(scenario.reports) - {STATISTICS}):
            return f"the settings ask for {min(other)}"
        stock = None if ours.program else STOCK_CLASSES.get(ours.family)
        if unlike := toolkit.unlike.get("routing") or toolkit.unlike.get(stock or ""):
            return unlike
        if option := needing_own_jvm(toolkit.java_options) or (
            scenario.writes_reports and changing_text(toolkit.java_options)
        ):
            return f"the option {option}"
        return toolkit.why_to_move(scenario.movement_models, scenario.writes_reports)

    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        reply = replay(jvm, case, describe(stand_in(case.scenario, router), case.settings))
        scenario = case.scenario
        is_wanted = scenario.writes_reports and (STATISTICS in scenario.reports or not jvm.toolkit.one_jar)
        files = {statistics_file(case.settings): reply.text.encode()} if is_wanted and reply.status == "ok" else {}
        return reply._replace(files=files, engine=self.name)


def replay(jvm: Jvm, case: Case, router: Mapping[str, str]) -> Reply:
    if failure := jvm.record(case):
        return Reply("unfit", failure)
    return jvm.ask(replay_request(jvm.toolkit, case, router))


def replay_request(toolkit: Toolkit, case: Case, router: Mapping[str, str]) -> dict[str, str]:
    stage = {"stage": case.stage_key, "settings": case.text, "recording": toolkit.recording_of(case)}
    return {"do": "replay", **stage, **router}


def stand_in(scenario: Scenario, router: Router) -> Router:
    """A class of ONE by its name in raygi, if it has one."""
    if router.program or router.sources or (router.name == AS_CONFIGURED and len(scenario.routers) > 1):
        return router
    name = scenario.routers[0] if router.name == AS_CONFIGURED else router.name
    return Router(_NAMES.get(name, name)) if name in _NAMES or router.name == AS_CONFIGURED else router


def describe(router: Router, settings: Mapping[str, str]) -> dict[str, str]:
    fields = {"protocol": "epidemic" if router.name == "direct-delivery" else router.family}
    if router.name in PROPHETS:
        fields = {"protocol": "prophet", "variant": router.name.rpartition("-")[2]}
    fields |= router.parameters(settings) | replay_of(router.logic)
    return {f"router.{key}": value for key, value in fields.items()}
