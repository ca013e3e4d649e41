"""Recorded contacts, and the user's own router, host and report classes under raygi's scheduler."""

import json
from typing import NamedTuple

from raygi.engines.base import Jvm
from raygi.engines.one import One, finished, run_request
from raygi.engines.toolkit import Toolkit
from raygi.files import digest
from raygi.genomes.base import Mutant
from raygi.jvm.process import Reply
from raygi.routers import Router
from raygi.routers.catalog import AS_CONFIGURED
from raygi.scenario import Case, Scenario

QUICK, SAFE, ALL_OF_ONE = "quick", "safe", "one"

_MODES = {
    QUICK: "quick mode, which skips idle turns",
    SAFE: "safe mode, which gives every host every turn",
    ALL_OF_ONE: "your ONE alone",
}


class Verdict(NamedTuple):
    """How a router may be run on a scenario."""

    mode: str = QUICK
    reason: str = ""
    """What rules out a quicker mode."""
    moves: str = ""
    """Why the hosts have to be really moved, if they do."""
    checked: bool = False
    """Whether it has given the reports of a slower mode."""


class Hybrid:
    name, needs_recording, needs_one = "hybrid", True, True
    role = "your classes route under raygi's scheduler"

    def obstacle(self, toolkit: Toolkit, scenario: Scenario, router: Router) -> str | None:
        return None

    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        key, scenario = _verdict_key(jvm.toolkit, case, router), case.scenario
        noted = jvm.store.recall(key)
        known = Verdict(*json.loads(noted)) if noted else Verdict()
        trial = _Trial(jvm, case, router, known)
        if isinstance(router.program, Mutant):
            # It starts from its original's verdict, and what it shows holds for itself alone.
            return trial.run()
        if known.checked:
            reply = trial.run()
        elif jvm.in_a_hurry and not noted and scenario.origin["engine"] != self.name:
            # A check pays only if there are more runs to come.
            reply = trial.run_once()
        else:
            reply = trial.check()
        if reply.status == "ok" and (trial.verdict != known or not noted):
            jvm.store.note(key, json.dumps(trial.verdict))
        mode, reason = trial.used or trial.verdict[:2]
        name = ", ".join(scenario.routers) if router.name == AS_CONFIGURED else router.family
        note = f"{name}: {_MODES[mode]}" + f" ({reason})" * bool(reason)
        note += f", with real movement ({trial.verdict.moves})" * bool(trial.verdict.moves and mode != ALL_OF_ONE)
        return reply._replace(notes=(*reply.notes, f"{note}.")) if reply.status == "ok" else reply


class _Trial:
    """One simulation, in the quickest mode that its verdict allows. What the run shows tightens the verdict."""

    def __init__(self, jvm: Jvm, case: Case, router: Router, verdict: Verdict) -> None:
        self._jvm, self._case, self._router, self.verdict = jvm, case, router, verdict
        self._stands_in_for_known = "contacts" not in jvm.toolkit.unlike
        self.used: tuple[str, str] | None = None
        """The mode and the reason, where they are not the verdict's."""

    def run(self, slowest: str | None = None, inspects: bool = False, guards: bool = True) -> Reply:
        while (mode := ALL_OF_ONE if self.verdict.mode == ALL_OF_ONE else slowest or self.verdict.mode) != ALL_OF_ONE:
            reply = self._over_recording(mode == QUICK, inspects, guards)
            need, because = reply.remarks.get("need", "NOTHING"), reply.remarks.get("because", "")
            if need == "MOVEMENT":
                self.verdict = self.verdict._replace(moves=because)
            elif need != "NOTHING":
                self._rule_out(SAFE if need == "EVERY_TURN" else ALL_OF_ONE, because)
            elif inspects and mode == QUICK and (why := reply.remarks.get("doubt") or reply.remarks.get("slow")):
                self._rule_out(SAFE, why)
            else:
                return finished(reply, self._case)._replace(engine=Hybrid.name)
        return One().run(self._jvm, self._case, self._router)

    def run_once(self) -> Reply:
        mode = SAFE if self._stands_in_for_known else ALL_OF_ONE
        reply = self.run(mode)
        if self.verdict.mode != ALL_OF_ONE:
            self.used = mode, "this is its first run here; the next tries the quick mode"
        return reply

    def check(self) -> Reply:
        """Sets each mode against the slowest that has to be trusted, and returns the reply of that."""
        trusted = SAFE if self._stands_in_for_known else ALL_OF_ONE
        reply = self.run(inspects=True)
        if self.verdict.mode not in (trusted, ALL_OF_ONE):
            # The guards have seen this case, and the yardstick should not depend on them.
            tried, reply = reply, self.run(trusted, guards=False)
            if self.verdict.mode == QUICK and not _agree(tried, reply):
                self._rule_out(SAFE, "the quick mode gave other reports on this scenario")
                tried = reply if trusted == SAFE else self.run()
            if not _agree(tried, reply):
                self._rule_out(ALL_OF_ONE, "raygi's scheduler gave other reports on this scenario")
        self.verdict = self.verdict._replace(checked=True)
        return reply

    def _rule_out(self, mode: str, reason: str) -> None:
        self.verdict = self.verdict._replace(mode=mode, reason=reason)

    def _over_recording(self, skips: bool, inspects: bool, guards: bool) -> Reply:
        jvm, case = self._jvm, self._case
        jvm.record(case)
        # Nothing scans here, so cells as large as the world spare ONE its grid.
        request = run_request(jvm, case, self._router, {"Optimization.cellSizeMult": "1000000"})
        flags = {"skips": skips, "moves": bool(self.verdict.moves), "inspects": inspects and skips, "guards": guards}
        flags |= {f"knows{part.title()}": part not in jvm.toolkit.unlike for part in ("links", "routing")}
        request |= {name: str(value).lower() for name, value in flags.items()}
        course = {"recording": jvm.toolkit.recording_of(case), "settings": case.text, "hosts": str(case.scenario.hosts)}
        return jvm.ask({"do": "hybrid", **course, **request})


def _agree(one: Reply, other: Reply) -> bool:
    return (one.status, one.text, one.files) == (other.status, other.text, other.files)


def _verdict_key(toolkit: Toolkit, case: Case, router: Router) -> str:
    """Seeds, buffer sizes and a router's own settings share a verdict, as do all programs in one template."""
    scenario = case.scenario
    own = router.program.original.sources().items() if isinstance(router.program, Mutant) else router.sources
    routers = scenario.routers if router.name == AS_CONFIGURED else () if own else router.family
    reports = scenario.reports if scenario.writes_reports else ()
    return digest(repr((toolkit.jars, scenario.case(0).contacts_key, routers, tuple(own), reports)))
