"""The user's ONE does everything, in a warm JVM."""

from collections.abc import Mapping

from raygi.engines.base import Jvm
from raygi.engines.compiling import router_jar, source_fields
from raygi.engines.toolkit import Toolkit
from raygi.files import digest
from raygi.jvm.process import Reply
from raygi.routers import Router, java_source
from raygi.routers.catalog import AS_CONFIGURED, STOCK_CLASSES
from raygi.scenario import Case, Scenario
from raygi.scenario.model import format_settings
from raygi.scenario.outputs import STATISTICS, statistics_file

REPORT = "raygi-report.txt"
STATISTICS_ONLY = {
    "Report.nrofReports": "1",
    "Report.report1": "MessageStatsReport",
    "MessageStatsReport.output": REPORT,
    "MessageStatsReport.interval": "-1",
}


class One:
    name, needs_recording, needs_one = "one", False, True
    role = "your ONE runs every simulation"

    def obstacle(self, toolkit: Toolkit, scenario: Scenario, router: Router) -> str | None:
        return None

    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        return finished(jvm.ask({"do": "one", **run_request(jvm, case, router, {})}), case)._replace(engine=self.name)


def run_request(jvm: Jvm, case: Case, router: Router, changes: Mapping[str, str]) -> dict[str, str]:
    """What makes ONE's classes run this router and write its reports."""
    compiled, scenario = router_classes(jvm, case, router), case.scenario
    settings = router_settings(case, Router(compiled["className"]) if "className" in compiled else router)
    if not scenario.writes_reports:
        settings = settings | STATISTICS_ONLY
    elif STATISTICS not in scenario.reports:
        count = str(len(scenario.reports) + 1)
        settings = settings | {"Report.nrofReports": count, f"Report.report{count}": STATISTICS}
        settings |= {f"{STATISTICS}.output": REPORT, f"{STATISTICS}.interval": "-1"}
    # A report may print a setting, so it has to read as the user wrote it.
    spelling = scenario.as_written if scenario.writes_reports else {}
    return compiled | start_request(jvm.toolkit, case, settings | spelling | dict(changes))


def router_classes(jvm: Jvm, case: Case, router: Router) -> dict[str, str]:
    if router.sources and router.program:
        return {"className": router.name, **source_fields(dict(router.sources))}
    if router.sources:
        return {"routerJar": router_jar(jvm.toolkit, jvm.store, router)}
    if not generates_class(jvm.toolkit, router):
        return {}
    name = "Evolved" + digest(java_source(router, settings=case.settings))
    return {"className": name, **source_fields({f"{name}.java": java_source(router, name, case.settings)})}


def finished(reply: Reply, case: Case) -> Reply:
    """The reply with its statistics as its text, and with only the files that are wanted."""
    if reply.status != "ok":
        return reply
    files = dict(reply.files)
    statistics = files.pop(REPORT, None) or files.get(statistics_file(case.settings), b"")
    unseeded = reply.remarks.get("unseeded")
    note = f"{unseeded} draws unseeded random numbers, so your ONE does not repeat itself. raygi seeds them."
    text = statistics.decode(errors="replace").replace("\r\n", "\n")
    return reply._replace(
        text=text, files=files if case.scenario.writes_reports else {}, notes=(note,) * bool(unseeded)
    )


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
    return {
        "oneJar": toolkit.one_jar,
        "defaults": toolkit.defaults,
        "oneSettings": format_settings(settings),
        "seed": str(case.seed),
        "localFiles": "\n".join(line for pair in case.scenario.local_files.items() for line in pair),
    }


def recording_request(toolkit: Toolkit, case: Case, output: str) -> dict[str, str]:
    recorder, _ = toolkit.recorder(case.scenario)
    request = {"do": "record", "recorder": recorder, "settings": case.text, "recording": output}
    if recorder == "fast":
        return request
    settings = case.for_all_groups(router="PassiveRouter", nrofApplications="0") | STATISTICS_ONLY
    if recorder == "one-movement":
        # Cells as large as the world spare ONE a grid that nothing will use.
        settings |= {"Events.nrof": "0", "Optimization.cellSizeMult": "1000000"}
    return request | start_request(toolkit, case, settings)
