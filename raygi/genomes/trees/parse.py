"""Reads programs from S-expressions, and checks their types."""

import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from raygi.errors import InputError, quote, suggest
from raygi.genomes.inputs import Input
from raygi.genomes.trees.grammar import POLICY_GENES, Gene, Program, paper_grammar, policy_grammar
from raygi.genomes.trees.primitives import NUMBER, PRIMITIVES, RIVALS_INPUTS, TABLES, Primitive, primitives_with
from raygi.genomes.trees.tables import Table
from raygi.genomes.trees.tree import Node, constant

MAX_DEPTH = 100
MAX_NODES = 2000

_TOKEN = re.compile(r';[^\n]*|[()]|"(?:[^"\\\n]|\\.)*+"|[^\s();]+')
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_PAPER = paper_grammar(prophet=True)
_POLICY = policy_grammar(more=RIVALS_INPUTS)


@dataclass
class _Form:
    name: str
    offset: int
    arguments: list["_Form"]


class _ProblemError(Exception):
    def __init__(self, offset: int, message: str) -> None:
        self.offset, self.message = offset, message


def parse_program(text: str, source: str = "program") -> Program:
    """A program of either grammar. A semicolon starts a comment."""
    try:
        form = _read(text)
        if form.name != "policy":
            return Program([_typed(form, _PAPER[0].type, _PAPER[0], PRIMITIVES)])
        inputs = [_input(clause) for clause in form.arguments if clause.name == "input"]
        known = primitives_with(inputs)
        genes = zip(_clauses(form), policy_grammar(inputs, RIVALS_INPUTS) if inputs else _POLICY, strict=True)
        return Program([_typed(clause, gene.type, gene, known) for clause, gene in genes], inputs, _tables(form))
    except _ProblemError as problem:
        line = text.count("\n", 0, problem.offset) + 1
        column = problem.offset - text.rfind("\n", 0, problem.offset)
        raise InputError(f"{source}:{line}:{column}: {problem.message}") from None


def parse_formula(text: str, inputs: Sequence[Input]) -> Node:
    """A formula that raygi itself has written."""
    return _typed(_read(text), NUMBER, policy_grammar(inputs)[1], primitives_with(inputs))


def _read(text: str) -> _Form:
    top = _Form("", 0, [])
    open_forms, count, needs_name = [top], 0, False
    for token in _TOKEN.finditer(text):
        word, offset = token.group(), token.start()
        if word.startswith(";"):
            continue
        if needs_name:
            if word in "()":
                raise _ProblemError(offset, "a name must follow '('. Write (name argument ...).")
            open_forms[-1].name, needs_name = word, False
        elif word == ")":
            if open_forms.pop() is top:
                raise _ProblemError(offset, "this ')' closes nothing. Remove it.")
        else:
            form = _Form(word, offset, [])
            open_forms[-1].arguments.append(form)
            count += 1
            if word == "(":
                open_forms.append(form)
                needs_name = True
            if count > MAX_NODES or len(open_forms) > MAX_DEPTH + 1:
                raise _ProblemError(offset, f"the limits are {MAX_NODES} nodes and depth {MAX_DEPTH}. Shorten it.")
    if open_forms[-1] is not top:
        raise _ProblemError(open_forms[-1].offset, "this '(' is never closed. Add a ')'.")
    if not top.arguments:
        raise _ProblemError(0, "the program is empty. The shortest useful one is: exchangeDeliverableMessages")
    if len(top.arguments) > 1:
        raise _ProblemError(top.arguments[1].offset, "text follows the program. Join the parts with (sequence a b).")
    return top.arguments[0]


def _input(clause: _Form) -> Input:
    try:
        name, *texts = (argument.name for argument in clause.arguments)
        return Input(name, *map(json.loads, texts))
    except (ValueError, TypeError):
        raise _ProblemError(clause.offset, 'write (input NAME "Java expression" "meaning").') from None
    except InputError as error:
        raise _ProblemError(clause.offset, str(error)) from None


def _tables(policy: _Form) -> list[Table]:
    found: dict[str, Table] = {}
    for clause in (each for each in policy.arguments if each.name == "table"):
        name = clause.arguments[0] if clause.arguments else clause
        if name.name not in TABLES or name.arguments or name.name in found:
            raise _ProblemError(name.offset, f"write (table NAME ...) at most once for each of {' and '.join(TABLES)}.")
        numbers: dict[str, float] = {}
        for part in clause.arguments[1:]:
            if part.name in numbers:
                raise _ProblemError(part.offset, f"this table has {part.name} twice. Remove one.")
            numbers[part.name] = _table_number(part)
        found[name.name] = Table(**numbers)
    return [found.get(name, Table()) for name in TABLES]


def _table_number(part: _Form) -> float:
    if part.name not in Table._fields:
        raise _ProblemError(part.offset, f"a table has no {quote(part.name)}. {suggest(part.name, Table._fields)}")
    least, most = (1e-9, 1e9) if part.name == "halfLife" else (0, 1)
    text = part.arguments[0].name if len(part.arguments) == 1 and not part.arguments[0].arguments else ""
    if not (_NUMBER.fullmatch(text) and least <= float(text) <= most):
        raise _ProblemError(part.offset, f"write ({part.name} NUMBER), with a number from {least:g} to {most:g}.")
    return float(text)


def _clauses(policy: _Form) -> list[_Form]:
    found: dict[str, _Form] = {}
    for clause in policy.arguments:
        if clause.name in ("input", "table"):
            continue
        if clause.name not in POLICY_GENES:
            hint = suggest(clause.name, POLICY_GENES)
            raise _ProblemError(clause.offset, f"a policy has no part {quote(clause.name)}. {hint}")
        if clause.name in found or len(clause.arguments) != 1:
            raise _ProblemError(clause.offset, f"write ({clause.name} ...) once, with one expression in it.")
        found[clause.name] = clause.arguments[0]
    for name in POLICY_GENES:
        if name not in found:
            raise _ProblemError(policy.offset, f"this policy lacks a part. Add ({name} ...).")
    return [found[name] for name in POLICY_GENES]


def _typed(form: _Form, wanted: str, gene: Gene, known: dict[str, Primitive]) -> Node:
    if wanted == NUMBER and not form.arguments and _NUMBER.fullmatch(form.name):
        if not math.isfinite(float(form.name)):
            raise _ProblemError(form.offset, f"{quote(form.name)} is too large. Use a number below 1e308.")
        return constant(float(form.name))
    primitive = known.get(form.name)
    if primitive is None or primitive.type != wanted or form.name not in gene.names:
        options = [p.name for p in gene.primitives if p.type == wanted]
        if primitive is None:
            raise _ProblemError(form.offset, f"{quote(form.name)} is unknown. {suggest(form.name, options)}")
        problem = (
            f"is a {primitive.type}, not a {wanted}" if primitive.type != wanted else f"is not for this {gene.name}"
        )
        raise _ProblemError(form.offset, f"{form.name} {problem}. Choose from: {', '.join(options)}.")
    if len(form.arguments) != len(primitive.arguments):
        usage = f"({' '.join((form.name, *primitive.arguments))})" if primitive.arguments else form.name
        count = f"takes {len(primitive.arguments)} arguments, not {len(form.arguments)}"
        raise _ProblemError(form.offset, f"{form.name} {count}. Write {usage}.")
    return Node(
        form.name, [_typed(a, kind, gene, known) for a, kind in zip(form.arguments, primitive.arguments, strict=True)]
    )
