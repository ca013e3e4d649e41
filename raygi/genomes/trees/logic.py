"""Simplifies update logic by following which states a host can be in at each point.

A state is 2 × isTransferring + canStartTransfer. Sets of states and truth tables are 4-bit masks.
"""

import functools
import itertools

from raygi.genomes.trees.primitives import EXCHANGE_SMALLEST, PRIMITIVES
from raygi.genomes.trees.tree import Node

ANY_STATE = 0b1111
TRANSFERRING = 0b1100
CAN_START = 0b1010
RETURN = Node("return")

EXCHANGE = "exchangeDeliverableMessages"
# A host with no message may still be sent one, unless it is transferring.
_ACTS_IN = dict.fromkeys((EXCHANGE, EXCHANGE_SMALLEST.name), CAN_START | ANY_STATE ^ TRANSFERRING)


@functools.lru_cache(maxsize=1 << 14)
def truth_table(condition: Node) -> int:
    tables = [truth_table(child) for child in condition.children]
    match condition.name:
        case "or":
            return tables[0] | tables[1]
        case "notEqual":
            return tables[0] ^ tables[1]
        case "not":
            return ANY_STATE ^ tables[0]
    return TRANSFERRING if condition.name == "isTransferring" else CAN_START


def _shortest_conditions() -> dict[int, Node]:
    shortest = {truth_table(leaf): leaf for leaf in (Node("isTransferring"), Node("canStartTransfer"))}
    for _ in range(3):
        known = list(shortest.values())
        pairs = [Node(name, pair) for name in ("or", "notEqual") for pair in itertools.product(known, repeat=2)]
        for condition in [Node("not", [one]) for one in known] + pairs:
            table = truth_table(condition)
            if table not in shortest or condition.size < shortest[table].size:
                shortest[table] = condition
    return shortest


_SHORTEST = _shortest_conditions()


@functools.cache
def _condition(true_in: int, possible: int) -> Node:
    """The shortest condition that is right in every possible state."""
    return min((c for table, c in _SHORTEST.items() if table & possible == true_in), key=lambda c: (c.size, c.text))


def acts_in(action: str) -> int:
    """The states in which a sending step can do anything."""
    return _ACTS_IN.get(action, CAN_START)


def _after_sending(states: int) -> int:
    """A sending step can start a transfer, and can cost the host its last message; never the reverse."""
    states |= (states & ~TRANSFERRING) << 2
    return states | (states & CAN_START) >> 1


def simplify_logic(tree: Node, instant_sends: bool = False) -> Node:
    """The same behaviour without dead code, and with the shortest conditions.

    Every turn starts with `update`, so another does nothing, unless a send can end in the turn that starts it.
    """
    while True:
        statements, _ = _prune(tree, ANY_STATE, True, instant_sends)
        simpler = _sequence(statements) if statements else RETURN
        if simpler == tree:
            return tree
        tree = simpler


@functools.lru_cache(maxsize=1 << 16)
def _prune(body: Node, states: int, is_last: bool, instant_sends: bool) -> tuple[tuple[Node, ...], int]:
    """The statements that matter when the body is entered in these states, and the states it is left in."""
    if not states:
        return (), 0
    match body.name:
        case "sequence":
            first, states = _prune(body.children[0], states, False, instant_sends)
            second, states = _prune(body.children[1], states, is_last, instant_sends)
            return first + second, states
        case "if":
            true_in = truth_table(body.children[0]) & states
            inner, after = _prune(body.children[1], true_in, is_last, instant_sends)
            if inner and true_in != states:
                inner = (Node("if", [_condition(true_in, states), _sequence(inner)]),)
            return inner, after | states ^ true_in
        case "return":
            return (() if is_last else (body,)), 0
        case "update":
            return ((body,), ANY_STATE) if instant_sends else ((), states)
    active = states & acts_in(body.name)
    return ((body,) if active else ()), states | _after_sending(active)


def _sequence(statements: tuple[Node, ...]) -> Node:
    if len(statements) == 1:
        return statements[0]
    # Short runs read best nested to the right; long ones are halved to stay within the depth limit.
    split = 1 if len(statements) <= 8 else len(statements) // 2
    return Node("sequence", [_sequence(statements[:split]), _sequence(statements[split:])])


Step = str | tuple[int, int]


def linearise(body: Node) -> list[Step]:
    """Action names and tests in order. A test is a truth table and the number of steps to skip if it fails."""
    if body.name == "sequence":
        return linearise(body.children[0]) + linearise(body.children[1])
    if body.name == "if":
        inner = linearise(body.children[1])
        return [(truth_table(body.children[0]), len(inner)), *inner]
    return [body.name]


@functools.lru_cache(maxsize=1 << 12)
def replay_code(body: Node) -> str:
    """The steps as the fast engine reads them."""
    return " ".join(
        PRIMITIVES[step].step if isinstance(step, str) else f"{step[0]}:{step[1]}" for step in linearise(body)
    )
