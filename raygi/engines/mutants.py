"""Runs an edited router under a referee, who holds it to the conduct of its original on the same case."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from raygi.engines.base import Engine, Jvm
from raygi.engines.one import One
from raygi.engines.repeating import WithTerms
from raygi.engines.stock import STOCK
from raygi.files import digest
from raygi.genomes.base import Mutant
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


class _Refereed(WithTerms):
    """A JVM whose simulations are refereed."""

    def __init__(self, jvm: Jvm, conduct: _Conduct | None) -> None:
        terms = {"refereed": "true"}
        if conduct:
            terms |= {"mostSteps": str(_MOST_WORK * conduct.steps + _FREE_STEPS), "excused": f"{conduct.broken} "}
        super().__init__(jvm, terms)
        self.in_a_hurry = False

    def ask(self, request: Mapping[str, str]) -> Reply:
        reply = super().ask(request)
        return reply._replace(status=reply.remarks.get("earned", reply.status), notes=())


def run_mutant(engine: Engine, jvm: Jvm, case: Case, router: Router) -> Reply:
    """Stock ONE has no referee, so there a mutant is first refereed on `one`."""
    reply = _run_refereed(One() if engine.name == STOCK else engine, jvm, case, router)
    if engine.name == STOCK and reply.status == "ok":
        return engine.run(jvm, case, _named(router, False))
    return reply._replace(engine=STOCK) if engine.name == STOCK else reply


def _run_refereed(engine: Engine, jvm: Jvm, case: Case, router: Router) -> Reply:
    if engine.needs_recording and jvm.record(case):
        engine = One()
    assert isinstance(router.program, Mutant)
    original, hurry = Router(router.name, router.program.original), jvm.in_a_hurry
    key = (jvm.toolkit.identity, engine.name, router.program.original.text)

    def may_be_renamed() -> str:
        """A class under a new name joins ONE's warm classes, but others may know the router by its own."""
        jvm.in_a_hurry = False
        plain = engine.run(jvm, case, router.unedited)
        jvm.in_a_hurry = hurry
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
    assert isinstance(router.program, Mutant)
    suffix = f"_raygi{digest(router.program.text)[:16]}" * renames
    return Router(router.name + suffix, router.program, "", tuple(router.program.sources(suffix).items()))
