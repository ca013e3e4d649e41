"""Describes a router to the fast engine."""

from collections.abc import Mapping

from raygi.gp.logic import linearise
from raygi.gp.parse import parse_program
from raygi.gp.primitives import PRIMITIVES
from raygi.gp.tree import Node
from raygi.routers.catalog import PROPHETS, Router

_LAST_STEPS = {"epidemic": "tryAllMessagesToAllConnections", "first-contact": "tryAllMessagesToAllConnections"}


def update_logic(router: Router) -> Node:
    """The router's tree. A baseline stops if its exchange started a send, which is to say if it is now transferring."""
    if router.program:
        return router.program.trees[0]
    last = "return" if router.name == "direct-delivery" else _LAST_STEPS.get(router.name, "tryOtherMessages")
    return parse_program(
        "(sequence (if (or isTransferring (not canStartTransfer)) return)"
        f" (sequence exchangeDeliverableMessages (if (not isTransferring) {last})))"
    ).trees[0]


def describe(router: Router, settings: Mapping[str, str]) -> dict[str, str]:
    steps = linearise(update_logic(router))
    fields = {
        "code": " ".join(PRIMITIVES[step].step if isinstance(step, str) else f"{step[0]}:{step[1]}" for step in steps),
        "protocol": "epidemic" if router.name == "direct-delivery" else router.family,
        **router.parameters(settings),
    }
    if router.name in PROPHETS:
        fields |= {"protocol": "prophet", "variant": router.name.rpartition("-")[2]}
    if router.program and router.program.is_policy:
        _, *formulas, acks = router.program.trees
        fields |= dict(zip(("forward", "drop", "copies", "split"), map(_postfix, formulas), strict=True))
        fields["acks"] = PRIMITIVES[acks.name].java
        used = [PRIMITIVES[node.name] for tree in formulas for node in tree.nodes() if not node.is_constant]
        fields |= {primitive.needs: "true" for primitive in used if primitive.needs}
    return {f"router.{key}": value for key, value in fields.items()}


def _postfix(formula: Node) -> str:
    if formula.is_constant:
        return formula.name
    return " ".join([*map(_postfix, formula.children), f"{formula.name}/{len(formula.children)}"])
