"""The policy genome: formulas for what to send, what to drop and how many copies to make."""

import dataclasses
import functools
import math
import re
import textwrap
from collections.abc import Mapping, Sequence

from raygi.errors import InputError
from raygi.files import digest
from raygi.genomes import base
from raygi.genomes.base import Options, Traits
from raygi.genomes.inputs import Input
from raygi.genomes.roles import Drawing, Explainable, Term
from raygi.genomes.trees import control, explaining, java
from raygi.genomes.trees.formulas import infix, statements
from raygi.genomes.trees.genome import TreeGenome, drawn
from raygi.genomes.trees.grammar import MOST_NODES, POLICY_GENES, Program, policy_grammar
from raygi.genomes.trees.logic import EXCHANGE, replay_code
from raygi.genomes.trees.parse import parse_program
from raygi.genomes.trees.primitives import (
    EXCHANGE_SMALLEST,
    FORWARD_BEST,
    INPUTS,
    LEAD,
    LEADS,
    NUMBER,
    PRIMITIVES,
    TABLES,
    Primitive,
    primitive_of,
    twin_of,
)
from raygi.genomes.trees.sketch import PolicySketch
from raygi.genomes.trees.starters import STARTERS
from raygi.genomes.trees.table_sketch import FIRST_TABLES
from raygi.genomes.trees.tables import Table
from raygi.genomes.trees.terms import Survey
from raygi.genomes.trees.tree import Node
from raygi.genomes.trees.variant import BLANK, CONSTANT, Variant
from raygi.genomes.tunable import DEFAULT_TUNER, Tunable, TunerSettings

KNOWN = "known"
TUNED_SPRAY_NAME = "spray-and-wait:tuned"
TUNED_SPRAY = [f"spray-and-wait:{copies}" for copies in (2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32)]

_COPIES_ON_ISLANDS = (1, 32, 0.25, 4)
"""Times the usual first budget."""
_FORMULAS = ("forward", "drop", "copies", "split")
_SHARED = " ".join(name for name, primitive in PRIMITIVES.items() if primitive.is_shared)
_KNOWLEDGE = ("Situation", "Node", "Fix", "Predictability", "Memory")
_START = re.compile(r"(?:\s|;[^\n]*+)*+\((?:\s|;[^\n]*+)*+policy(?![^\s();])")


class Policy(TreeGenome, Tunable, Explainable):
    name = "policy"
    traits = Traits(
        train_seeds=12,
        validation_seeds=4,
        parsimony=2e-5,
        evaluations=3000,
        window_per_worker=8,
        epoch=512,
        bred_alike_since=3,
        may_thrash=True,
        tolerance=0.002,
        unit="nodes",
        takes=("without", "inputs"),
        rivals=(KNOWN,),
        aim="mean",
    )

    def __init__(self, options: Options) -> None:
        self.template = self.name
        self.baselines = [options.router or KNOWN]
        super().__init__(policy_grammar(options.inputs), options.without)
        self._options = options
        self._surveyed = list({each.name: each for each in (*INPUTS, *map(primitive_of, options.inputs))}.values())

    def survey(self) -> dict[str, str]:
        fields = _replay(STARTERS["spray-and-focus"], self._options.inputs, self._surveyed, surveyed=True)
        return fields | {"tables": _rules(FIRST_TABLES)}

    def sketch(self, most_size: float, settings: TunerSettings = DEFAULT_TUNER) -> PolicySketch | None:
        logic, forward, *_, acks = self.grammar
        if not ({"add", "mul"} <= forward.names and FORWARD_BEST.name in logic.names):
            return None
        exchanges = [Node(name) for name in (EXCHANGE_SMALLEST.name, EXCHANGE) if name in logic.names]
        turn = Node("sequence", [*exchanges[:1], Node(FORWARD_BEST.name)])
        turn = turn if exchanges and logic.allows(turn) else Node(FORWARD_BEST.name)
        frame = Program([turn, *[Node("0")] * len(_FORMULAS), Node("on" if "on" in acks.names else "off")])
        survey = Survey([each.name for each in self._surveyed], self._options.survey)
        # Islands start from different kinds of router.
        factor = _COPIES_ON_ISLANDS[self._options.island % len(_COPIES_ON_ISLANDS)]
        settings = dataclasses.replace(settings, first_copies=math.ceil(factor * settings.first_copies))
        most_nodes, allows_units = int(min(most_size, MOST_NODES)), not self._options.has_many_scenarios
        return PolicySketch(self.grammar, survey, frame, most_nodes, settings, allows_units)

    def starters(self) -> dict[str, base.Program]:
        return {name: program for name, program in STARTERS.items() if self.allows(program)}

    @staticmethod
    def owns(program: base.Program) -> bool:
        return isinstance(program, Program) and program.is_policy

    @staticmethod
    def parse(text: str, source: str) -> Program | None:
        return parse_program(text, source) if _START.match(text) else None

    @staticmethod
    def template_for(program: Program, asked: str | None, source: str) -> str:
        if asked and re.fullmatch(r"policy:[1-9][0-9]{0,8}", asked):
            return asked
        if asked not in (None, "epidemic", "policy"):
            raise InputError(f"{source} is a policy, which is a whole router. Leave out --router {asked}.")
        return "policy"

    @staticmethod
    def readable(program: Program) -> str:
        logic, *formulas = program.trees
        lines = [f"{name} = {infix(tree)}" for name, tree in zip(POLICY_GENES[1:], formulas, strict=True)]
        lines.append("each turn: " + " ".join(statements(logic).split()))
        for name, table in zip(TABLES, program.tables, strict=False):
            lines.append(f"table {name}: {table.in_words()}")
        return "\n".join([*lines, *(f"where {each.name} is {each.meaning or each.java}" for each in program.inputs)])

    @staticmethod
    def terms(program: Program) -> list[Term]:
        return explaining.terms(program)

    @staticmethod
    def control_bytes(program: Program, hosts: int, messages: int) -> dict[str, int]:
        return control.control_bytes(program, hosts, messages)

    @staticmethod
    def drawing(program: Program) -> list[Drawing]:
        genes = [(name, [drawn(tree)]) for name, tree in zip(POLICY_GENES, program.trees, strict=True)]
        for name, table in zip(TABLES, program.tables, strict=False):
            numbers = [Drawing(key, NUMBER, [drawn(Node(value))]) for key, value in table.numbers.items()]
            genes.append((f"table {name}", numbers))
        return [Drawing(name, "heading", children) for name, children in genes]

    @staticmethod
    def java(program: Program, template: str, parameters: Mapping[str, str], name: str) -> str:
        _, *formulas, acks = program.trees
        expressions = [infix(formula, java=True) for formula in formulas]
        called = set(re.findall(r"(\w+)\(", " ".join(expressions)))
        wrapped = [
            "\n                ".join(textwrap.wrap(expression, 96, break_on_hyphens=False, break_long_words=False))
            for expression in expressions
        ]
        used = [each for each in program.primitives() if each.name in called]
        fields = dict(zip(_FORMULAS, wrapped, strict=True), acks=PRIMITIVES[acks.name].java, primitives=_methods(used))
        fields["tables"] = ",".join(f"\n        {{{', '.join(map(repr, table))}}}" for table in program.tables)
        fields["secondsInUnit"] = parameters.get("secondsInUnit", "30")
        # A router that reads positions makes ONE's hosts move, which recorded contacts otherwise spare.
        locates = any("fixes" in each.needs for each in used)
        fields["locate"] = "\n            Node.locate(node, fix(), peer.node, peer.fix(), now);" if locates else ""
        members = [java.fill("Policy", name=name, **fields), java.fill("Dropping", name=name)]
        if locates:
            members.append(java.fill("Fixes"))
        knowledge = [*map(java.nested, _KNOWLEDGE)]
        if name == "Memory":
            # Java lets no member share the name of its class.
            knowledge = [re.sub(r"\bMemory\b", "MemoryTable", source) for source in knowledge]
        return java.router_class(program, name, [*members, *knowledge])

    @staticmethod
    def replay(program: Program) -> dict[str, str]:
        if not isinstance(program, Variant):
            return _replay_of(program)
        fields, constants = _replay_of(program.model), iter(program.constants())
        formulas = {name: CONSTANT.sub(lambda _: next(constants), fields[name]) for name in _FORMULAS}
        return (
            fields | formulas | {"tables": re.sub(re.escape(BLANK.text), lambda _: next(constants), fields["tables"])}
        )


def with_inputs(text: str, inputs: Sequence[Input]) -> str:
    """A policy's text with a clause for each of the inputs that it does not declare. Any other text stays as it is."""
    code = re.sub(r'"(?:[^"\\\n]|\\.)*+"|;.*', lambda skipped: " " * len(skipped[0]), text)
    clauses = "".join(f" {each.clause}" for each in inputs if not re.search(rf"\(\s*input\s+{each.name}\b", code))
    end = code.rfind(")")
    return text[:end] + clauses + text[end:] if _START.match(text) and end > 0 else text


@functools.lru_cache(maxsize=64)
def _replay_of(program: Program) -> dict[str, str]:
    return _replay(program, program.inputs, program.primitives())


def _rules(tables: Sequence[Table]) -> str:
    return ";".join(" ".join(map(repr, table)) for table in tables)


def _replay(
    program: Program, inputs: Sequence[Input], used: Sequence[Primitive], surveyed: bool = False
) -> dict[str, str]:
    logic, *formulas, acks = program.trees
    classes = {each.name: input_class(each) for each in inputs}
    words = {name: f"{owner}.{name}" for name, (owner, _) in classes.items()}
    fields = dict(zip(_FORMULAS, (_postfix(formula, words) for formula in formulas), strict=True))
    fields |= {"code": replay_code(logic), "protocol": "policy", "acks": PRIMITIVES[acks.name].java}
    fields |= {"inputs": " ".join(owner for owner, _ in classes.values()), **dict(classes.values())}
    fields |= {"shared": _SHARED, "tables": _rules(program.tables)}
    if surveyed:
        fields["survey"] = ";".join(_postfix(Node(each.name), words) for each in used)
    return fields | {need: "true" for primitive in used for need in primitive.needs}


def _postfix(formula: Node, words: Mapping[str, str]) -> str:
    if formula.is_constant:
        return formula.name
    if formula.name in LEADS and formula.name not in words:
        own = formula.name.removesuffix(LEAD)
        return f"{twin_of(own)}/0 {own}/0 lead/2"
    call = f"{words.get(formula.name, formula.name)}/{len(formula.children)}"
    return " ".join([*(_postfix(child, words) for child in formula.children), call])


def primitives_source() -> str:
    """The class through which the fast engine evaluates formulas."""
    numbers = [each for each in PRIMITIVES.values() if each.type == NUMBER and each.name not in LEADS]
    # A lead is worked out from its two inputs, which other terms often read too.
    lead = Primitive("lead", NUMBER, (NUMBER, NUMBER), "Situation.lead(a, b)", "the first one's lead")
    return _engine_class("Primitives", [*numbers, lead])


@functools.lru_cache(maxsize=256)
def input_class(given: Input) -> tuple[str, str]:
    """The name and source of a class that does the same for a user's input."""
    name = f"Input{digest(given.clause)}"
    return name, _engine_class(name, [primitive_of(given)])


def _engine_class(name: str, primitives: Sequence[Primitive]) -> str:
    imports = "package raygi.routers;\n\nimport raygi.knowledge.Situation;"
    return f"{imports}\n\nfinal class {name} {{\n{_methods(primitives)}\n}}\n"


def _methods(primitives: Sequence[Primitive]) -> str:
    methods = []
    for each in primitives:
        parameters = ", ".join(f"double {letter}" for letter in "abcdef"[: len(each.arguments)]) or "Situation s"
        # Javac reads escapes even in comments, and in the encoding of whoever builds the router.
        comment = re.sub(r"[^ -\[\]-~]|\*(?=/)", "?", each.meaning)
        methods.append(
            f"    /** {comment} */\n    static double {each.name}({parameters}) {{\n        return {each.java};\n    }}"
        )
    return "\n\n".join(methods)
