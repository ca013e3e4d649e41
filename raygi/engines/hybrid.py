"""Recorded contacts, and the user's own router, host and report classes under raygi's scheduler."""

import json
from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from raygi.effects import contradict
from raygi.engines.base import Engine, Jvm, agree, name_of
from raygi.engines.one import One, finished, run_request
from raygi.engines.toolkit import Toolkit
from raygi.files import digest
from raygi.jvm.process import Reply
from raygi.routers import Router
from raygi.routers.catalog import AS_CONFIGURED
from raygi.scenario import Case, Scenario
from raygi.scenario.keys import is_stock_key
from raygi.scenario.model import SEED_KEY, format_settings
from raygi.scenario.properties import PATH_KEY

QUICK, SAFE, ALL_OF_ONE = "quick", "safe", "one"

_MODES = {
    QUICK: "quick mode, which skips idle turns",
    SAFE: "safe mode, which gives every host every turn",
    ALL_OF_ONE: "your ONE alone",
}
_STAND_IN = "RandomWaypoint"
"""The model that hosts are built with if they are never moved."""
_HEAP_OF_A_LARGE_GRID_MB = 820
_WARM_UP_SECONDS = 5.0
_SECONDS_FOR_A_TURN = 1e-6
"""More than ONE needs to move a host and find its links, which is all that a recording spares it."""


class Verdict(NamedTuple):
    """How a router may be run on a scenario."""

    mode: str = QUICK
    reason: str = ""
    """What rules out a quicker mode."""
    moves: str = ""
    """Why the hosts have to be really moved, if they do."""
    checked: bool = False
    """Whether it has given the reports of a slower mode."""
    executed: Sequence[str] = ()
    """The blocks of the user's own code that ran while it did."""


class Hybrid(Engine):
    name = "hybrid"
    needs_recording = True
    role = "your classes route under raygi's scheduler"

    def obstacle(self, toolkit: Toolkit, scenario: Scenario, router: Router) -> str | None:
        """The scheduler does the work of ONE's world and radios, so it has to know what that is."""
        parts = ["world", "radio"] if scenario.settings.get("Scenario.simulateConnections") == "true" else ["world"]
        # In an older world, a movement model can also switch its host's radio off, which no trail would show.
        model = toolkit.why_to_move(scenario.movement_models, False) if toolkit.doubt_of_contacts(scenario) else None
        return toolkit.own_method(parts) or model or One().obstacle(toolkit, scenario, router)

    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        key, scenario = _verdict_key(jvm.toolkit, case, router), case.scenario
        noted = jvm.store.recall(key)
        known = Verdict(*json.loads(noted)) if noted else Verdict(moves=_why_it_moves(jvm.toolkit, scenario))
        if router.original:
            return _run_mutant(jvm, case, router, known, key)
        trial = _Trial(jvm, case, router, known)
        # A check pays only if there are more runs to come.
        is_asked_for = scenario.origin["engine"] == self.name
        if jvm.has_few_runs and not (known.checked or is_asked_for):
            reply = One().run(jvm, case, router)
            note = f"{name_of(scenario, router)}: {_MODES[ALL_OF_ONE]} (so few runs would not repay a check)."
            return reply._replace(notes=(*reply.notes, note))
        is_alone = jvm.is_single_run and not (noted or is_asked_for)
        reply = trial.run_once() if is_alone else trial.run_checked()
        if reply.status == "ok" and (trial.verdict != known or not noted):
            jvm.store.note(key, json.dumps(trial.verdict))
        mode, reason = trial.used or trial.verdict[:2]
        note = f"{name_of(scenario, router)}: {_MODES[mode]}"
        if reason:
            note += f" ({reason})"
        if trial.verdict.moves and mode != ALL_OF_ONE:
            note += f", with real movement ({trial.verdict.moves})"
        return reply._replace(notes=(*reply.notes, f"{note}.")) if reply.status == "ok" else reply


def _run_mutant(jvm: Jvm, case: Case, router: Router, originals: Verdict, originals_key: str) -> Reply:
    """It starts from its original's verdict, and what it shows holds for itself alone."""
    if jvm.only_steers:
        return _Trial(jvm, case, router, originals).run()
    key = digest(originals_key + router.logic.text)
    noted = jvm.store.recall(key)
    trial = _Trial(jvm, case, router, Verdict(*json.loads(noted)) if noted else originals)
    reply = trial.run_checked()
    if reply.status == "ok":
        jvm.store.note(key, json.dumps(trial.verdict))
    return reply


def _why_it_moves(toolkit: Toolkit, scenario: Scenario) -> str:
    reason = toolkit.own_method(["set-up"])
    reason = reason or toolkit.why_hosts_may_be_off(scenario)
    return reason or toolkit.why_to_move([*scenario.movement_models, _STAND_IN], scenario.writes_reports) or ""


class _Trial:
    """One simulation, in the quickest mode that its verdict allows. What the run shows tightens the verdict."""

    def __init__(self, jvm: Jvm, case: Case, router: Router, verdict: Verdict) -> None:
        self._jvm, self._case, self._router, self.verdict = jvm, case, router, verdict
        self._trusted = ALL_OF_ONE if jvm.toolkit.doubt_of_contacts(case.scenario) else SAFE
        """The quickest mode that needs no check."""
        self.used: tuple[str, str] | None = None
        """The mode and the reason, where they are not the verdict's."""
        self._seconds = 0.0
        """Of the latest run over a recording."""

    def run(self, slowest: str | None = None, guards: bool = True) -> Reply:
        while (mode := ALL_OF_ONE if self.verdict.mode == ALL_OF_ONE else slowest or self.verdict.mode) != ALL_OF_ONE:
            if failure := self._jvm.record(self._case):
                return Reply("unfit", failure)
            reply = self._over_recording(mode == QUICK, guards)
            need, because = reply.remarks.get("need", "NOTHING"), reply.remarks.get("because", "")
            if need == "MOVEMENT":
                self.verdict = self.verdict._replace(moves=because)
            elif need != "NOTHING":
                self._rule_out(SAFE if need == "EVERY_TURN" else ALL_OF_ONE, because)
            else:
                return finished(reply, self._case)._replace(engine=Hybrid.name)
        return One().run(self._jvm, self._case, self._router)

    def run_once(self) -> Reply:
        reply = self.run(self._trusted)
        if self.verdict.mode != ALL_OF_ONE:
            self.used = self._trusted, "this is its first run here; the next tries the quick mode"
        return reply

    def run_checked(self) -> Reply:
        """If it executes code that no check has seen, it is set against the trusted mode, whose reply is returned."""
        tried = self.run()
        may_lose = not self.verdict.checked and self._has_been_slow()
        if may_lose:
            self._trusted = ALL_OF_ONE
        executed = {*self.verdict.executed, *tried.remarks.get("executed", "").split()}
        is_covered = self.verdict.checked and len(executed) == len(self.verdict.executed)
        if tried.status != "ok" or is_covered or self.verdict.mode in (self._trusted, ALL_OF_ONE):
            return tried
        if slow := tried.remarks.get("slow"):
            self._rule_out(SAFE, slow)
        # The guards have seen this case, and the yardstick should not depend on them.
        start = perf_counter()
        reply = self.run(self._trusted, guards=False)
        if may_lose and perf_counter() - start < self._seconds:
            self._rule_out(ALL_OF_ONE, "watching this router costs more time than it saves")
            return reply
        if contradict(tried.effects.seen, reply.effects.seen):
            return reply
        if not agree(tried, reply) and (slow or self.verdict.mode == QUICK):
            self._rule_out(SAFE, "the quick mode gave other reports on this scenario")
            tried = reply if self._trusted == SAFE else self.run()
        if not agree(tried, reply):
            self._rule_out(ALL_OF_ONE, "raygi's scheduler gave other reports on this scenario")
        self.verdict = self.verdict._replace(checked=True, executed=sorted(executed))
        return reply

    def _has_been_slow(self) -> bool:
        """Guards slow the router's own work, so where that is most of a run, ONE alone may be quicker."""
        scenario = self._case.scenario
        ticks = float(scenario.settings["Scenario.endTime"]) / float(scenario.settings["Scenario.updateInterval"])
        usual = _WARM_UP_SECONDS + _SECONDS_FOR_A_TURN * scenario.hosts * ticks
        return self._seconds > usual and scenario.origin["engine"] != Hybrid.name

    def _rule_out(self, mode: str, reason: str) -> None:
        self.verdict = self.verdict._replace(mode=mode, reason=reason)

    def _over_recording(self, skips: bool, guards: bool) -> Reply:
        jvm, case, scenario = self._jvm, self._case, self._case.scenario
        # Nothing scans here, so cells as large as the world spare ONE its grid. But a report may print settings.
        spares_grid = not scenario.writes_reports or scenario.heap_mb["one"] > _HEAP_OF_A_LARGE_GRID_MB
        request = run_request(jvm, case, self._router, {"Optimization.cellSizeMult": "1000000"} if spares_grid else {})
        flags = {"skips": skips, "moves": bool(self.verdict.moves), "guards": guards}
        flags |= {f"knows{part.title()}": part not in jvm.toolkit.unlike for part in ("links", "routing")}
        request |= {name: str(value).lower() for name, value in flags.items()}
        course = {"recording": jvm.toolkit.recording_of(case), "settings": case.text, "hosts": str(scenario.hosts)}
        start = perf_counter()
        reply = jvm.ask({"do": "hybrid", **course, "recordedWith": _recorded_with(case), **request})
        self._seconds = perf_counter() - start
        return reply


def _recorded_with(case: Case) -> str:
    """The settings that shaped the contacts, as ONE should find them when it reads the files in its own way."""
    scenario = case.scenario
    settings = {
        key: scenario.as_written.get(key, value) if scenario.as_given else value
        for key, value in case.contact_settings.items()
        if is_stock_key(key) and not PATH_KEY.fullmatch(key) and not key.startswith(("Optimization.cell", "Settings."))
    }
    if scenario.as_given and SEED_KEY not in scenario.settings:
        del settings[SEED_KEY]
    return format_settings(settings)


def _verdict_key(toolkit: Toolkit, case: Case, router: Router) -> str:
    """Seeds, buffer sizes and a router's own settings share a verdict, as do all programs in one template."""
    scenario = case.scenario
    own = router.unedited.sources
    routers = scenario.routers if router.name == AS_CONFIGURED else () if own else router.family
    reports = (scenario.writes_reports, scenario.reports)
    return digest(repr((toolkit.identity, scenario.case(0).contacts_key, routers, tuple(own), reports)))
