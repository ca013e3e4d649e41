"""What the JVM is asked, for each engine and for recording."""

from raygi.files import digest
from raygi.jvm.build import Toolkit
from raygi.routers import Router, fast, java_source
from raygi.routers.catalog import AS_CONFIGURED, STOCK_CLASSES
from raygi.scenario import Case, Scenario


def engine_for(scenario: Scenario, router: Router) -> str:
    return scenario.engine if router.runs_fast else "one"


def simulation(toolkit: Toolkit, case: Case, router: Router) -> dict[str, str]:
    if engine_for(case.scenario, router) == "fast":
        stage = {"stage": case.key, "settings": case.text, "recording": toolkit.recording_of(case)}
        return {"do": "replay", **stage, **fast.describe(router, case.settings)}
    request = {"do": "one", **_one(toolkit, case.scenario.isolated or not router.runs_fast)}
    if not router.is_ours:
        return request | {"oneSettings": stock_settings(case, router)}
    name = "Evolved" + digest(java_source(router, settings=case.settings))
    source = java_source(router, name, case.settings)
    return request | {"className": name, "source": source, "oneSettings": case.text_with({"router": name}, {})}


def stock_settings(case: Case, router: Router) -> str:
    """The settings under which ONE runs one of its own router classes."""
    if router.name == AS_CONFIGURED:
        return case.text
    names = {"copies": "SprayAndWaitRouter.nrofCopies", "binary": "SprayAndWaitRouter.binaryMode"}
    parameters = {names[key]: value for key, value in router.parameters(case.settings).items() if key in names}
    return case.text_with({"router": STOCK_CLASSES.get(router.family, router.name)}, parameters)


def recording(toolkit: Toolkit, case: Case, output: str) -> dict[str, str]:
    recorder = case.scenario.recorder
    request = {"do": "record", "recorder": recorder, "settings": case.text, "recording": output}
    if recorder == "fast":
        return request
    if recorder == "one":
        settings = case.text_with({"router": "RaygiLinkRecorder"}, {})
    else:
        settings = case.text_with({"router": "PassiveRouter", "nrofInterfaces": "0"}, {"Events.nrof": "0"})
    return request | _one(toolkit, case.scenario.isolated) | {"oneSettings": settings}


def rehearsal(toolkit: Toolkit, case: Case, router: Router) -> dict[str, str]:
    """Has ONE build the world without running it, which is when it checks the settings that we do not know."""
    settings = stock_settings(case, Router("epidemic") if router.runs_fast else router)
    return {"do": "check", **_one(toolkit, True), "oneSettings": settings + "MovementModel.warmup=0\n"}


def _one(toolkit: Toolkit, isolated: bool) -> dict[str, str]:
    return {"oneJar": toolkit.one_jar, "bridgeJar": toolkit.bridge_jar, "isolated": str(isolated).lower()}
