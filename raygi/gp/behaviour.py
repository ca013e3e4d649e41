"""Recognises update logic that must behave alike, however it is written."""

import functools

from raygi.gp.logic import acts_in, linearise
from raygi.gp.tree import Node

_TRY_ALL = "tryAllMessagesToAllConnections"
_DONE = 0


class Behaviours:
    """Numbers each decision diagram: the sending steps that a turn takes, by start state and by how each step ends.

    A step that has failed in a turn would fail again, because a turn only ever makes hosts busier. Once every message
    has been offered in vain, so would PRoPHET's offer of some of them. Such steps are left out of the diagram.
    """

    def __init__(self) -> None:
        self._numbers: dict[tuple[object, ...], int] = {}

    def number(self, logic: Node) -> int:
        steps = linearise(logic)

        @functools.cache
        def follow(at: int, state: int, failed: frozenset[str]) -> int:
            while at < len(steps) and (step := steps[at]) != "return":
                at += 1
                if isinstance(step, tuple):
                    at += 0 if step[0] >> state & 1 else step[1]
                elif step not in failed and acts_in(step) >> state & 1:
                    hopeless = failed | ({step, "tryOtherMessages"} if step == _TRY_ALL else {step})
                    outcomes = ((state | 2, failed), (2, failed), (state, hopeless), (state & 2, hopeless))
                    return self._intern((step, *(follow(at, *outcome) for outcome in outcomes)))
            return _DONE

        return self._intern(tuple(follow(0, state, frozenset()) for state in range(4)))

    def _intern(self, diagram: tuple[object, ...]) -> int:
        return self._numbers.setdefault(diagram, len(self._numbers) + 1)
