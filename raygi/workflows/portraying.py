"""Looks at the contacts of a run's cases: for the report's pictures, and to see whether a test is on new ones."""

from collections.abc import Sequence
from pathlib import Path

from raygi.runlog.portrait import Contacts, Portrait, save_portraits
from raygi.scenario import Case
from raygi.search.evaluation import Evaluating

_MOST_PORTRAITS = 12


def _first_of_each(cases: Sequence[Case]) -> list[Case]:
    return list({case.scenario.name: case for case in reversed(cases)}.values())[::-1]


async def _contacts(case: Case, evaluator: Evaluating) -> Contacts | None:
    listing = await evaluator.contacts(case)
    return None if listing is None else Contacts(listing)


async def portray(cases: Sequence[Case], evaluator: Evaluating, folder: Path) -> None:
    """Scenarios that differ only in their routing share the first one's portrait."""
    distinct = {case.contacts_key: case for case in reversed(_first_of_each(cases))}
    portraits = {}
    for case in list(distinct.values())[::-1][:_MOST_PORTRAITS]:
        if contacts := await _contacts(case, evaluator):
            duration = float(case.settings["Scenario.endTime"])
            portraits[case.scenario.name] = Portrait.of(contacts, case.scenario.hosts, duration)
    save_portraits(folder, portraits)


async def seen_contacts(test: Sequence[Case], training: Sequence[Case], evaluator: Evaluating) -> dict[str, float]:
    """For each tested scenario, the share of its first case's contacts that a training case has too."""
    shares = {}
    for case in _first_of_each(test):
        alike = [*_first_of_each(training), *(each for each in training if each.seed == case.seed)]
        ours, found = await _contacts(case, evaluator), [0.0]
        for other in (each for each in alike if each.scenario.hosts == case.scenario.hosts):
            theirs = ours and await _contacts(other, evaluator)
            found.append(ours.share_within(theirs) if ours and theirs else float(_replays_the_same_files(case, other)))
        shares[case.scenario.name] = max(found)
    return shares


def _replays_the_same_files(case: Case, other: Case) -> bool:
    """For contacts that only a full run of the user's ONE would show."""
    settings = case.settings
    is_replayed = settings.get("Scenario.simulateConnections") == "false" or "ExternalMovement" in settings.values()
    return case.contacts_key == other.contacts_key or (is_replayed and case.scenario.files == other.scenario.files)
