"""A run that fails on one engine is made on a slower one, because the failure may be raygi's own."""

import json

from raygi.effects import contradict
from raygi.engines import ENGINES, place_of
from raygi.engines.base import Engine, Jvm, name_of
from raygi.engines.toolkit import router_key
from raygi.files import digest
from raygi.jvm.process import Reply
from raygi.routers import Router
from raygi.scenario import Case


def run_on_a_fit_engine(engine: Engine, jvm: Jvm, case: Case, router: Router) -> Reply:
    """Where every engine fails, the reply is that of the first that ran the user's classes: it knows the line."""
    scenario = case.scenario
    key = digest(repr((jvm.toolkit.identity, router_key(scenario, router), scenario.case(0).settings_key, engine.name)))
    noted = jvm.store.recall(key) if jvm.toolkit.one_jar and router.program is None else None
    name, reason = json.loads(noted) if noted else (engine.name, "")
    engines = list(ENGINES[place_of(name) :])
    failure: Reply | None = None
    while True:
        engine = engines.pop(0)
        reply = engine.run(jvm, case, router)
        reply = reply._replace(engine=reply.engine or engine.name)
        has_failed = reply.status in ("error", "exited") and engine.needs_one and not reply.effects.beyond
        if not has_failed and reply.status not in ("unfit", "beyond"):
            break
        failure = failure or (reply if has_failed else None)
        reason = f"on {engine.name} it failed: {reply.text}" if has_failed else reply.text
        engines = [
            each for each in engines if (each.has_own_jvm if reply.status == "beyond" else not each.needs_recording)
        ]
        if not engines:
            return failure or reply
    if not reason or reply.status != "ok" or (failure and contradict(failure.effects.seen, reply.effects.seen)):
        return reply
    reason = " ".join(reason.split()).rstrip(".")[:200]
    if not noted and router.program is None:
        jvm.store.note(key, json.dumps([engine.name, reason]))
    return reply._replace(notes=(*reply.notes, f"{name_of(scenario, router)}: engine {engine.name} ({reason})."))
