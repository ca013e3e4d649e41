"""The user's ONE does everything, in a warm JVM."""

import json
import os
from collections.abc import Mapping

from raygi.effects import Effects
from raygi.engines.base import Engine, Jvm
from raygi.engines.compiling import counts_jar, router_jar, source_fields
from raygi.engines.toolkit import GRID, NARROW_CELLS, Toolkit
from raygi.files import digest
from raygi.jvm.options import needing_own_jvm
from raygi.jvm.process import Reply
from raygi.jvm.scratch import SETTINGS
from raygi.routers import Router, java_source
from raygi.routers.catalog import AS_CONFIGURED, STOCK_CLASSES
from raygi.scenario import Case, Scenario
from raygi.scenario.model import format_settings
from raygi.scenario.outputs import STATISTICS, statistics_file

REPORT = "raygi-report.txt"
COUNTS = "raygi-counts.txt"
STATISTICS_ONLY = {
    "Report.nrofReports": "1",
    "Report.report1": "MessageStatsReport",
    "MessageStatsReport.output": REPORT,
    "MessageStatsReport.interval": "-1",
}

_COUNTING_REPORT = "RaygiCounts"


class One(Engine):
    name = "one"
    role = "your ONE runs every simulation"

    def obstacle(self, toolkit: Toolkit, scenario: Scenario, router: Router) -> str | None:
        option = needing_own_jvm(toolkit.java_options)
        return option and f"the option {option}"

    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        return finished(jvm.ask({"do": "one", **run_request(jvm, case, router, {})}), case)._replace(engine=self.name)


def run_request(jvm: Jvm, case: Case, router: Router, changes: Mapping[str, str]) -> dict[str, str]:
    """What makes ONE's classes run this router and write its reports."""
    request, scenario = router_classes(jvm, case, router), case.scenario
    settings = router_settings(case, Router(request["className"]) if "className" in request else router)
    if scenario.writes_reports:
        reports = scenario.reports
    else:
        reports = [STATISTICS, *_own_reports(jvm.toolkit, scenario, router)]
        settings = settings | STATISTICS_ONLY
    is_edited = not {"report/Report", f"report/{STATISTICS}"}.isdisjoint(jvm.toolkit.own_code)
    if (is_edited or STATISTICS not in reports) and (jar := counts_jar(jvm.toolkit, jvm.store)):
        reports = [*reports, _COUNTING_REPORT]
        settings = settings | {f"{_COUNTING_REPORT}.output": COUNTS, f"{_COUNTING_REPORT}.interval": "-1"}
        request["jars"] = f"{request.get('jars', '')}\n{jar}".strip()
    if reports != scenario.reports or not scenario.writes_reports:
        settings = settings | {f"Report.report{number}": name for number, name in enumerate(reports, 1)}
        settings["Report.nrofReports"] = str(len(reports))
    if scenario.as_given:
        return request | _as_given_request(jvm, case, settings | dict(changes))
    return request | start_request(jvm.toolkit, case, settings | dict(changes))


def _own_reports(toolkit: Toolkit, scenario: Scenario, router: Router) -> list[str]:
    """The settings' own router may depend on a report of the user's, so that runs too, though its file is not kept."""
    if router.name != AS_CONFIGURED and router.name not in scenario.routers:
        return []
    own = (name for name in scenario.reports if f"report/{name.replace('.', '/')}" in toolkit.own_code)
    return [name for name in own if name != STATISTICS]


def _as_given_request(jvm: Jvm, case: Case, settings: Mapping[str, str]) -> dict[str, str]:
    """ONE gets the words that `one.sh -b` would, and one more file if anything is to differ from the user's."""
    given = case.scenario.as_given
    changes = {key: value for key, value in settings.items() if case.settings.get(key) != value}
    # A group's own router is not in the settings any more if all groups are to have one.
    changes |= dict.fromkeys(case.settings.keys() - settings.keys(), settings["Group.router"])
    if any(key.endswith(".router") for key in changes):
        # The files keep the names that they have on every engine.
        changes["Scenario.name"] = case.settings["Scenario.name"]
    changes = given["changes"] | changes
    request = start_request(jvm.toolkit, case, changes)
    arguments = [*request["arguments"].splitlines()[:2], *given["arguments"]]
    if changes:
        arguments.append(SETTINGS)
    files = {"arguments": "\n".join(arguments), "served": json.dumps(json.loads(request["served"]) | given["files"])}
    return request | files | {"keepsFiles": "true", "seeksLeaks": "true"}


def router_classes(jvm: Jvm, case: Case, router: Router) -> dict[str, str]:
    if router.sources and router.program:
        return {"className": router.name, **source_fields(dict(router.sources))}
    if router.sources:
        return {"jars": router_jar(jvm.toolkit, jvm.store, router)}
    if not generates_class(jvm.toolkit, router):
        return {}
    name = "Evolved" + digest(java_source(router, settings=case.settings))
    return {"className": name, **source_fields({f"{name}.java": java_source(router, name, case.settings)})}


def finished(reply: Reply, case: Case) -> Reply:
    """With its statistics as its text, raygi's own `counts` as a remark, and only the files that are wanted."""
    if reply.status != "ok":
        return reply
    files = dict(reply.files)
    counts = files.pop(COUNTS, b"").decode()
    name = os.path.basename(statistics_file(case.settings))  # noqa: PTH119 - the name may be empty
    named = (content for path, content in files.items() if path.rpartition("/")[2] == name)
    statistics = files.pop(REPORT, None) or next(named, b"")
    text = statistics.decode(errors="replace").replace("\r\n", "\n")
    reply = reply._replace(text=text, remarks={**reply.remarks, "counts": counts})
    if case.scenario.writes_reports:
        return reply._replace(files=files)
    return reply._replace(files={}, effects=Effects(seen=reply.effects.seen))


def generates_class(toolkit: Toolkit, router: Router) -> bool:
    """A PRoPHET that the user has edited is theirs, as their other stock routers always are."""
    return router.is_ours and (router.program is not None or STOCK_CLASSES.get(router.name) not in toolkit.unlike)


def router_settings(case: Case, router: Router) -> dict[str, str]:
    """The settings under which ONE runs one of its own router classes."""
    if router.name == AS_CONFIGURED:
        return case.settings
    names = {"copies": "SprayAndWaitRouter.nrofCopies", "binary": "SprayAndWaitRouter.binaryMode"}
    parameters = {names[key]: value for key, value in router.parameters(case.settings).items() if key in names}
    return case.for_all_groups(router=STOCK_CLASSES.get(router.family, router.name)) | parameters


def start_request(toolkit: Toolkit, case: Case, settings: Mapping[str, str]) -> dict[str, str]:
    scenario = case.scenario
    run = scenario.origin["run"]
    stored = {name: name for name in settings.values() if name in scenario.files}
    return {
        "oneJar": toolkit.one_jar,
        "classPath": "\n".join(toolkit.class_path),
        "main": toolkit.main,
        "arguments": f"-b\n{run}:{run}\n{SETTINGS}",
        "defaults": toolkit.defaults,
        "oneSettings": format_settings(settings),
        "seed": str(case.seed),
        "folder": scenario.origin.get("folder") or "",
        "served": json.dumps(scenario.local_files | stored),
    }


def recording_request(toolkit: Toolkit, case: Case, output: str) -> dict[str, str]:
    recorder, _ = toolkit.recorder(case.scenario)
    request = {"do": "record", "recorder": recorder, "settings": case.text, "recording": output}
    if recorder == "fast":
        return request
    settings = case.for_all_groups(router="PassiveRouter", nrofApplications="0") | STATISTICS_ONLY
    if recorder == "one-movement":
        request["settings"] = case.with_settings(NARROW_CELLS if GRID in toolkit.unlike else {}).text
        # Cells as large as the world spare ONE a grid that nothing will use.
        settings |= {"Events.nrof": "0", "Optimization.cellSizeMult": "1000000"}
    return request | start_request(toolkit, case, settings)
