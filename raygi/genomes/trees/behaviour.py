"""Recognises update logic that must behave alike, however it is written."""

import functools

from raygi.files import digest
from raygi.genomes.trees.logic import acts_in, linearise
from raygi.genomes.trees.tree import Node

_TRY_ALL = "tryAllMessagesToAllConnections"


@functools.lru_cache(maxsize=1 << 14)
def behaviour_of(logic: Node) -> str:
    """Names a decision diagram: the sending steps that a turn takes, by start state and by how each step ends.

    A step that has failed in a turn would fail again, because a turn only ever makes hosts busier. Once every message
    has been offered in vain, so would PRoPHET's offer of some of them. Such steps are left out of the diagram.
    """
    steps = linearise(logic)

    @functools.cache
    def follow(at: int, state: int, failed: frozenset[str]) -> str:
        while at < len(steps) and (step := steps[at]) != "return":
            at += 1
            if isinstance(step, tuple):
                at += 0 if step[0] >> state & 1 else step[1]
            elif step not in failed and acts_in(step) >> state & 1:
                hopeless = failed | ({step, "tryOtherMessages"} if step == _TRY_ALL else {step})
                outcomes = ((state | 2, failed), (2, failed), (state, hopeless), (state & 2, hopeless))
                return digest(" ".join((step, *(follow(at, *outcome) for outcome in outcomes))))
        return ""

    return digest(" ".join(follow(0, state, frozenset()) for state in range(4)))
