"""Finds out when no result can equal that of a plain stock run, and says so."""

from collections.abc import Callable, Mapping

from raygi.effects import contradict
from raygi.engines.base import Jvm, agree, name_of
from raygi.engines.toolkit import router_key
from raygi.files import digest
from raygi.jvm.process import Reply
from raygi.notes import WARNING
from raygi.routers import Router
from raygi.scenario import Case

_SOURCES = {
    "unseeded": (
        "{place} draws unseeded random numbers, so your ONE does not repeat itself, and no result can equal its own."
        " raygi seeds them where it can. Draw from a Random that has a seed."
    ),
    "hashes": (
        "The files of {router} depend on the order of identity hashes (first used in {place}), which differs between"
        " JVMs, so plain ONE gives others. Break ties by an id or address, and use a LinkedHashMap or TreeMap."
    ),
    "machine": (
        "The files of {router} depend on the computer's clock or memory (read in {place}), so no two runs of ONE give"
        " the same. Leave that reading out of the reports, and seed generators with a number."
    ),
}


class WithFields:
    """A JVM whose every request has some more fields."""

    def __init__(self, jvm: Jvm, fields: Mapping[str, str]) -> None:
        self.toolkit = jvm.toolkit
        self.store = jvm.store
        self.is_single_run = jvm.is_single_run
        self.record = jvm.record
        self._jvm, self._fields = jvm, fields

    def ask(self, request: Mapping[str, str]) -> Reply:
        return self._jvm.ask({**request, **self._fields})


def warnings_for(reply: Reply, run: Callable[[Jvm], Reply], jvm: Jvm, case: Case, router: Router) -> tuple[str, ...]:
    """A run that has used a source of difference is made again with that source varied, to see whether it matters."""
    found: list[str] = []
    for source, text in _SOURCES.items():
        if reply.remarks.get(source) and (router.program is None or source == "unseeded"):
            warning = text.format(router=name_of(case.scenario, router), place=reply.remarks[source])
            found += filter(None, [_if_it_matters(warning, source, reply, run, jvm, case, router)])
    return tuple(WARNING + text for text in found)


def _if_it_matters(
    warning: str, source: str, reply: Reply, run: Callable[[Jvm], Reply], jvm: Jvm, case: Case, router: Router
) -> str:
    """Until it has mattered once with these settings, every run of a sweep is tried, and elsewhere one seed."""
    scenario = case.scenario
    kind = (jvm.toolkit.identity, router_key(scenario, router), scenario.writes_reports, scenario.reports, source)
    key = digest(repr((kind, scenario.case(0).settings_key, reply.remarks[source])))
    harmless = digest(repr((key, (case if scenario.writes_reports else scenario.case(0)).key, reply.effects.seen)))
    if jvm.store.recall(key):
        return warning
    if not jvm.store.recall(harmless):
        varied = run(WithFields(jvm, {"varies": source}))
        # If a file has changed meanwhile, the run is out of date and will be made again.
        if not contradict(reply.effects.seen, varied.effects.seen):
            is_same = agree(reply, varied)
            jvm.store.note(harmless if is_same else key, "tried")
            return "" if is_same else warning
    return ""
