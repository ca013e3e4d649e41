"""`one.sh -b` makes all runs in one JVM, where static state may pass from one to the next. Does it matter?"""

import itertools
from collections.abc import Iterator, Mapping

from raygi.engines.jobs import Simulation
from raygi.engines.one import One
from raygi.engines.repeating import WithFields
from raygi.engines.simulator import Simulator
from raygi.engines.stock import STOCK
from raygi.files import digest
from raygi.jvm.process import Reply
from raygi.notes import WARNING, listing
from raygi.workflows.sweep.verifying import most_different
from raygi.workflows.sweep.written import Note

_LONGEST_CHAIN = 4
_REMEDY = "Give the class a static reset(), and register it with DTNSim.registerForReset."


def notes_on_leaks(notes: Mapping[int, Note], work: Mapping[int, Simulation], simulator: Simulator) -> list[str]:
    if len(notes) > 1 and any(note.engine == STOCK for note in notes.values()):
        return [
            "On stock, each run has a JVM of its own, with identity hashes that count up. In `one.sh -b`, static"
            " state and the order of hashes pass from run to run; if your code depends on them, later runs differ."
        ]
    said = []
    for fields, runs in _suspects(notes):
        chain = runs if len(runs) <= _LONGEST_CHAIN else _sample(runs, work)
        named = f"The static state of {listing(field.replace('/', '.') for field in fields)}"
        if differing := _first_that_differs(chain, notes, work, simulator):
            said.append(
                f"{WARNING}{named} passes from one run to the next in `one.sh -b`, and changes the files of run"
                f" {differing}. raygi starts each run afresh, so no later run can equal those. {_REMEDY}"
            )
        elif chain != runs:
            said.append(
                f"{named} outlasts a run in `one.sh -b`. It changed no file in {len(chain)} runs that were tried."
            )
    return said


def _suspects(notes: Mapping[int, Note]) -> Iterator[tuple[list[str], list[int]]]:
    """Fields that a run leaves changed and a later one reads, with the runs that use them."""
    users: dict[str, list[int]] = {}
    inherited = set()
    for run, note in notes.items():
        inherited |= {field for field in note.inherits if field in users}
        for field in {*note.leaves, *(field for field in note.inherits if field in users)}:
            users.setdefault(field, []).append(run)
    groups: dict[tuple[int, ...], list[str]] = {}
    for field in sorted(inherited):
        groups.setdefault(tuple(users[field]), []).append(field)
    return ((fields, list(runs)) for runs, fields in groups.items())


def _sample(runs: list[int], work: Mapping[int, Simulation]) -> list[int]:
    return sorted({*runs[:2], *most_different({run: work[run].case.scenario for run in runs}, 1)})


def _first_that_differs(
    chain: list[int], notes: Mapping[int, Note], work: Mapping[int, Simulation], simulator: Simulator
) -> int | None:
    def digests(run: int, fields: dict[str, str]) -> dict[str, str] | None:
        reply: Reply = One().run(WithFields(simulator, fields), work[run].case, work[run].router)
        contents = {**reply.files, **reply.effects.appended}
        return {name: digest(content) for name, content in contents.items()} if reply.status == "ok" else None

    # The search for leaks would reset the classes a second time.
    chained = {chain[0]: digests(chain[0], {"seeksLeaks": "false"})}
    for before, run in itertools.pairwise(chain):
        chained[run] = (
            digests(run, {"seeksLeaks": "false", "continues": "true"}) if chained[before] is not None else None
        )
    for run in chain[1:]:
        placed = {name: part.digest for name, part in {**notes[run].files, **notes[run].appended}.items()}
        # The folder is not as it was for the sweep, so a difference is checked against a run made alone now.
        if chained[run] != placed and chained[run] != (alone := digests(run, {})) and alone == digests(run, {}):
            return run
    return None
