"""Runs an edited router under a referee, who holds it to the conduct of its original on the same case."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from raygi.engines.base import Engine, Jvm
from raygi.engines.one import One
from raygi.engines.repeating import WithFields
from raygi.files import digest
from raygi.genomes import sources_of
from raygi.jvm.process import Reply
from raygi.result import Metrics
from raygi.routers import Router
from raygi.scenario import Case

_MOST_WORK = 12
"""How many times the original's steps a mutant may take."""
_FREE_STEPS = 2_000_000


class _Conduct(NamedTuple):
    steps: int
    broken: str
    """The rules that the original breaks."""
    created: int


class _Refereed(WithFields):
    """A JVM whose simulations are refereed."""

    def __init__(self, jvm: Jvm, conduct: _Conduct | None) -> None:
        fields = {"refereed": "true"}
        if conduct:
            fields |= {"mostSteps": str(_MOST_WORK * conduct.steps + _FREE_STEPS), "excused": f"{conduct.broken} "}
        super().__init__(jvm, fields)
        self.is_single_run = False

    def ask(self, request: Mapping[str, str]) -> Reply:
        reply = super().ask(request)
        return reply._replace(status=reply.remarks.get("earned", reply.status), notes=())


def run_mutant(engine: Engine, jvm: Jvm, case: Case, router: Router) -> Reply:
    """Stock ONE has no referee, so there a mutant is first refereed on `one`."""
    if not engine.has_own_jvm:
        return _run_refereed(engine, jvm, case, router)
    reply = _run_refereed(One(), jvm, case, router)
    return engine.run(jvm, case, _named(router, False)) if reply.status == "ok" else reply._replace(engine=engine.name)


def _run_refereed(engine: Engine, jvm: Jvm, case: Case, router: Router) -> Reply:
    if engine.needs_recording and jvm.record(case):
        engine = One()
    original = router.original
    assert original
    key = (jvm.toolkit.identity, engine.name, original.logic.text)

    def may_be_renamed() -> str:
        """A class under a new name joins ONE's warm classes, but others may know the router by its own."""
        checking = WithFields(jvm, {})
        checking.is_single_run = False
        plain = engine.run(checking, case, router.unedited)
        renamed = engine.run(_Refereed(jvm, None), case, _named(original, True))
        return json.dumps([plain.text == renamed.text, plain.notes])

    def observe() -> str:
        reply = engine.run(_Refereed(jvm, None), case, _named(original, renames))
        if reply.status != "ok":
            return json.dumps(reply.text)
        return json.dumps([int(reply.remarks["steps"]), reply.remarks["broken"], _created(reply)])

    renames, notes = json.loads(jvm.store.remember(digest(repr((key, case.scenario.case(0).key))), may_be_renamed))
    noted = jvm.store.remember(digest(repr((key, case.key, "conduct"))), observe, lambda text: text.startswith("["))
    if isinstance(observed := json.loads(noted), str):
        return Reply("error", f"the original fails on this case: {observed}")
    conduct = _Conduct(*observed)
    reply = engine.run(_Refereed(jvm, conduct), case, _named(router, renames))
    if reply.status == "ok" and _created(reply) < conduct.created:
        return reply._replace(status="invalid", text="it leaves messages uncounted")
    if reply.status == "invalid" and "earned" not in reply.remarks:
        return reply._replace(text=f"it does not compile: {reply.text.partition('error: ')[2].splitlines()[0]}")
    return reply._replace(notes=tuple(notes))


def _created(reply: Reply) -> int:
    return Metrics.parse(reply.remarks.get("counts", "") + reply.text).created


def _named(router: Router, renames: bool) -> Router:
    suffix = f"_raygi{digest(router.logic.text)[:16]}" if renames else ""
    return Router(router.name + suffix, router.program, "", tuple(sources_of(router.program, suffix).items()))
