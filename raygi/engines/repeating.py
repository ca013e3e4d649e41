"""Finds out when no result can equal that of a plain stock run, and says so."""

import re
from collections.abc import Callable, Mapping

from raygi.effects import contradict
from raygi.engines.base import Jvm, agree, name_of
from raygi.engines.toolkit import router_key
from raygi.files import digest
from raygi.jvm.process import Reply
from raygi.notes import WARNING
from raygi.routers import Router
from raygi.scenario import Case

_HARMLESS, _MATTERS = "harmless", "matters"
_IS_LIKE_A_SEED = re.compile(r"Scenario\.name|Events\d+\.prefix|Report\.reportDir")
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
        self.has_few_runs = jvm.has_few_runs
        self.only_steers = jvm.only_steers
        self.record = jvm.record
        self._jvm, self._fields = jvm, fields

    def ask(self, request: Mapping[str, str]) -> Reply:
        return self._jvm.ask({**request, **self._fields})


def warnings_for(reply: Reply, run: Callable[[Jvm], Reply], jvm: Jvm, case: Case, router: Router) -> tuple[str, ...]:
    """A run that has used sources of difference is made again with them varied, to see whether they matter.

    That is done once for each choice of settings, whatever the seed.
    """
    is_changed = bool(router.program and router.program.size)
    used = [each for each in _SOURCES if reply.remarks.get(each) and (not is_changed or each == "unseeded")]
    scenario, store = case.scenario, jvm.store
    kind = (jvm.toolkit.identity, router_key(scenario, router), scenario.writes_reports, scenario.reports)
    settings = [pair for pair in sorted(scenario.case(0).settings.items()) if not _IS_LIKE_A_SEED.fullmatch(pair[0])]
    keys = {each: digest(repr((kind, settings, scenario.local_files, each, reply.remarks[each]))) for each in used}

    def try_out(sources: list[str]) -> None:
        varied = run(WithFields(jvm, {"varies": " ".join(sources)}))
        # If a file has changed meanwhile, the run is out of date and will be made again.
        if contradict(reply.effects.seen, varied.effects.seen):
            return
        is_same = agree(reply, varied)
        for source in sources:
            if is_same or len(sources) == 1:
                store.note(keys[source], _HARMLESS if is_same else _MATTERS)
            else:
                try_out([source])

    if untried := [source for source in used if not store.recall(keys[source])]:
        try_out(untried)
    return tuple(
        WARNING + _SOURCES[source].format(router=name_of(scenario, router), place=reply.remarks[source])
        for source in used
        if store.recall(keys[source]) == _MATTERS
    )
