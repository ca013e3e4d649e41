"""Runs an edited router under a referee, who holds it to the conduct of its original on the same case."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from raygi.engines.base import Engine, Jvm
from raygi.engines.compiling import source_fields
from raygi.engines.one import One, run_request
from raygi.engines.repeating import WithFields, warnings_for
from raygi.files import digest
from raygi.genomes import sources_of
from raygi.jvm.process import Reply
from raygi.result import Metrics
from raygi.routers import Router
from raygi.scenario import Case

_MOST_WORK = 12
"""How many times the original's steps a mutant may take."""
_FREE_STEPS = 2_000_000
_NO_LIMIT = 2**62


class _Conduct(NamedTuple):
    steps: int
    broken: str
    """How often the original breaks each rule."""
    created: int


class _Refereed(WithFields):
    """A JVM whose simulations are refereed."""

    def __init__(self, jvm: Jvm, conduct: _Conduct | None, only_steers: bool = True) -> None:
        super().__init__(jvm, {"refereed": "true"} | ({"excused": conduct.broken} if conduct else {}))
        self.is_single_run, self.only_steers = False, only_steers
        self._most_steps = conduct and min(_NO_LIMIT, _MOST_WORK * conduct.steps + _FREE_STEPS)

    def ask(self, request: Mapping[str, str]) -> Reply:
        reply = super().ask({**request, "mostSteps": str(self._most_steps)} if self._most_steps else request)
        reply = reply._replace(status=reply.remarks.get("earned", reply.status), notes=())
        if self._most_steps and reply.status == "ok" and reply.remarks.get("need", "NOTHING") == "NOTHING":
            # It has been seen to end, and a check in a slower mode takes far more steps.
            self._most_steps = _NO_LIMIT
        return reply


def run_mutant(engine: Engine, jvm: Jvm, case: Case, router: Router, only_steers: bool = False) -> Reply:
    """Stock ONE has no referee, so there a mutant is first refereed on `one`."""
    if not engine.has_own_jvm:
        return _run_refereed(engine, jvm, case, router, only_steers)
    reply = _run_refereed(One(), jvm, case, router, only_steers)
    if reply.status != "ok":
        return reply._replace(engine=engine.name)
    return engine.run(jvm, *_named(case, router, False))


def _run_refereed(engine: Engine, jvm: Jvm, case: Case, router: Router, only_steers: bool) -> Reply:
    if engine.needs_recording and jvm.record(case):
        engine = One()
    renames, notes = _may_be_renamed(engine, jvm, case, router)
    conduct = _conduct(engine, jvm, case, router, renames)
    if isinstance(conduct, str):
        return Reply("error", f"the original fails on this case: {conduct}")
    reply = engine.run(_Refereed(jvm, conduct, only_steers), *_named(case, router, renames))
    if "earned" in reply.remarks and reply.engine != One.name:
        # The fault may be that of raygi's scheduler, so the user's ONE has the last word. There, it takes more steps.
        again = _conduct(One(), jvm, case, router, renames) if reply.status == "timeout" else None
        again = again if isinstance(again, _Conduct) else conduct._replace(steps=_NO_LIMIT)
        reply = One().run(_Refereed(jvm, again), *_named(case, router, renames))
    if reply.status == "ok" and _created(reply) < conduct.created:
        return reply._replace(status="invalid", text="it leaves messages uncounted")
    if reply.status == "invalid" and "earned" not in reply.remarks:
        return reply._replace(text=f"it does not compile: {reply.text.partition('error: ')[2].splitlines()[0]}")
    return reply._replace(notes=tuple(notes))


def _key(engine: Engine, jvm: Jvm, case: Case, router: Router, question: str) -> str:
    assert router.original
    return digest(repr((jvm.toolkit.identity, engine.name, router.original.logic.text, case.key, question)))


def _may_be_renamed(engine: Engine, jvm: Jvm, case: Case, router: Router) -> tuple[bool, list[str]]:
    """A class under a new name joins ONE's warm classes, but others may know the router by its own.

    Also the notes on how the original runs, and on whether ONE repeats its results.
    """

    def run_plain(on: Jvm) -> Reply:
        return engine.run(on, case, router.unedited)

    def try_out() -> str:
        assert router.original
        checking = WithFields(jvm, {})
        checking.is_single_run = False
        plain = run_plain(checking)
        warnings = warnings_for(plain, run_plain, checking, case, router.unedited) if plain.status == "ok" else ()
        renamed = engine.run(_Refereed(jvm, None), *_named(case, router.original, True))
        return json.dumps([plain.text == renamed.text, [*warnings, *plain.notes]])

    renames, notes = json.loads(jvm.store.remember(_key(engine, jvm, case.scenario.case(0), router, "name"), try_out))
    return renames, notes


def _conduct(engine: Engine, jvm: Jvm, case: Case, router: Router, renames: bool) -> _Conduct | str:
    """The original's, or else why that fails."""

    def observe() -> str:
        assert router.original
        reply = engine.run(_Refereed(jvm, None), *_named(case, router.original, renames))
        if reply.status != "ok":
            return json.dumps(reply.text)
        return json.dumps([int(reply.remarks["steps"]), reply.remarks["broken"], _created(reply)])

    key = _key(engine, jvm, case, router, "conduct")
    observed = json.loads(jvm.store.remember(key, observe, lambda text: text.startswith("[")))
    return observed if isinstance(observed, str) else _Conduct(*observed)


def _created(reply: Reply) -> int:
    return Metrics.parse(reply.remarks.get("counts", "") + reply.text).created


def _named(case: Case, router: Router, renames: bool) -> tuple[Case, Router]:
    """A helper that the settings name, such as a decision engine, has its new name there too."""
    suffix = f"_raygi{digest(router.logic.text)[:16]}" if renames else ""
    sources = sources_of(router.program, suffix)
    helpers = {name.removesuffix(f"{suffix}.java").replace("/", ".") for name in list(sources)[1:]}
    named = {
        key: value + suffix
        for key, value in case.settings.items()
        if suffix and not key.endswith(".router") and any(f".{name}".endswith(f".{value}") for name in helpers)
    }
    renamed = Router(router.name + suffix, router.program, "", tuple(sources.items()))
    return case.with_settings(named, only_routing=True) if named else case, renamed


def run_probed(jvm: Jvm, case: Case, router: Router) -> Reply:
    """Every host gets every turn, so what the probes see does not depend on raygi's modes."""

    def run() -> str:
        request = run_request(jvm, case, Router(router.name), {}) | source_fields(dict(router.sources))
        reply = jvm.ask({"do": "probe", **request})
        return json.dumps([reply.status, reply.text])

    key = digest(repr((jvm.toolkit.identity, router.sources, case.key)))
    return Reply(*json.loads(jvm.store.remember(key, run, lambda text: text.startswith('["ok"'))))
