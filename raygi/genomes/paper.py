"""The paper's genome: one tree, which is the `update()` method of Epidemic or of a PRoPHET."""

import functools
from collections.abc import Hashable, Mapping

from raygi.errors import InputError, quote
from raygi.genomes import base
from raygi.genomes.base import Options, Traits
from raygi.genomes.roles import Drawing
from raygi.genomes.trees import java
from raygi.genomes.trees.behaviour import behaviour_of
from raygi.genomes.trees.genome import TreeGenome, drawn
from raygi.genomes.trees.grammar import Program, paper_grammar
from raygi.genomes.trees.logic import replay_code
from raygi.genomes.trees.parse import parse_program
from raygi.genomes.trees.primitives import TRY_OTHER

PROPHETS = ("prophet", "prophet-v2", "prophet-plus", "prophet-evict")
TEMPLATES = ("epidemic", *PROPHETS)

_LAST_STEPS = {"direct-delivery": "return"} | dict.fromkeys(
    ("epidemic", "first-contact"), "tryAllMessagesToAllConnections"
)


class Paper(TreeGenome):
    name = "paper"
    traits = Traits(
        population=150,
        train_seeds=1,
        validation_seeds=0,
        evaluations=3000,
        # Most of its programs are cache hits, so more must be under way to keep a worker busy.
        window_per_worker=64,
        epoch=512,
        bred_alike_since=1,
        fresh_traffic=False,
        unit="nodes",
        takes=("without",),
    )

    def __init__(self, options: Options) -> None:
        self.template = options.router or "epidemic"
        self.baselines = [self.template]
        if self.template not in TEMPLATES:
            raise InputError(f"--router {self.template} is no template to evolve. Choose from: {', '.join(TEMPLATES)}.")
        super().__init__(paper_grammar(self.template in PROPHETS), options.without)

    @staticmethod
    def owns(program: base.Program) -> bool:
        return isinstance(program, Program) and not program.is_policy

    @staticmethod
    def parse(text: str, source: str) -> Program:
        return parse_program(text, source)

    @staticmethod
    def template_for(program: Program, asked: str | None, source: str) -> str:
        allowed = PROPHETS if any(node.name == TRY_OTHER.name for node in program.trees[0].nodes()) else TEMPLATES
        if asked and asked not in allowed:
            raise InputError(
                f"{source} does not fit the template {quote(asked)}. Use --router with: {', '.join(allowed)}."
            )
        return asked or allowed[0]

    @staticmethod
    def key(canonical: Program, instant_sends: bool) -> Hashable:
        return canonical.text if instant_sends else behaviour_of(canonical.trees[0])

    @staticmethod
    def drawing(program: Program) -> list[Drawing]:
        return [drawn(program.trees[0])]

    @staticmethod
    def java(program: Program, template: str, parameters: Mapping[str, str], name: str) -> str:
        if template not in PROPHETS:
            return java.router_class(program, name, [])
        variants = {variant: str(template.endswith(variant)).lower() for variant in ("v2", "plus", "evict")}
        constants = {key: repr(float(value)) for key, value in parameters.items()}
        members = [java.fill("Prophet", name=name, **variants, **constants), java.fill("Dropping", name=name)]
        return java.router_class(program, name, [*members, *map(java.nested, ("Predictability", "ProphetScores"))])

    @staticmethod
    def replay(program: Program) -> dict[str, str]:
        return {"code": replay_code(program.trees[0])}


@functools.cache
def baseline_logic(router: str) -> Program:
    """A baseline stops if its exchange started a send, which is to say if it is now transferring."""
    last = _LAST_STEPS.get(router, TRY_OTHER.name)
    return parse_program(
        "(sequence (if (or isTransferring (not canStartTransfer)) return)"
        f" (sequence exchangeDeliverableMessages (if (not isTransferring) {last})))"
    )
