"""Writes a router as one Java file for The ONE."""

import functools
import re
import textwrap
from collections.abc import Iterable, Mapping
from string import Template

from raygi.errors import InputError, quote
from raygi.files import shipped
from raygi.gp.formulas import infix, statements
from raygi.gp.grammar import Program
from raygi.gp.primitives import NUMBER, PRIMITIVES, Primitive
from raygi.routers.catalog import PROPHETS, Router
from raygi.routers.fast import update_logic

DEFAULT_CLASS = "EvolvedRouter"

_IMPORTS = {
    "core": ("Connection", "DTNHost", "Message", "MessageListener", "Settings", "SimClock"),
    "java.util": ("ArrayList", "HashMap", "HashSet", "List", "Map", "Set"),
}
_TAKEN = {"ActiveRouter", "MessageRouter", "Candidate", "Contact", "Node", "Predictability", "ProphetScores"}
_TAKEN |= {"Situation", "Double", "Integer", "Math", "Override", "StrictMath", "String"}.union(*_IMPORTS.values())


def java_source(router: Router, name: str = DEFAULT_CLASS, settings: Mapping[str, str] | None = None) -> str:
    """The source of class `routing.<name>`. PRoPHET's constants are taken from the settings and written in."""
    if not re.fullmatch(r"[A-Z][A-Za-z0-9_]*", name) or name in _TAKEN:
        raise InputError(f"{quote(name)} cannot name the router class. Use a name such as {DEFAULT_CLASS}.")
    logic = update_logic(router)
    members = []
    if router.program and router.program.is_policy:
        members = [_fill("Policy", name=name, **_policy_fields(router.program)), _fill("Dropping", name=name)]
        members += map(_nested, ("Situation", "Node", "Predictability"))
    elif router.name in PROPHETS:
        variants = {variant: str(router.name.endswith(variant)).lower() for variant in ("v2", "plus", "evict")}
        constants = {key: repr(float(value)) for key, value in router.parameters(settings or {}).items()}
        members = [_fill("Prophet", name=name, **variants, **constants), _fill("Dropping", name=name)]
        members += map(_nested, ("Predictability", "ProphetScores"))
    body = "".join(f"\n{member}\n" for member in members).removesuffix("\n")
    imports = [
        f"import {package}.{each};"
        for package, classes in _IMPORTS.items()
        for each in classes
        if each == "Settings" or re.search(rf"\b{each}\b", body)
    ]
    program = (router.program or Program([logic])).text
    source = _fill(
        "Router",
        name=name,
        program=textwrap.fill(program, 110, initial_indent="// ", subsequent_indent="// ", break_on_hyphens=False),
        imports="\n".join(imports),
        update=textwrap.indent(statements(logic), " " * 8),
        members=body,
    )
    return source.replace("}\n\n}", "}\n}") + "\n"


def primitives_source() -> str:
    """The class through which the fast engine evaluates formulas."""
    methods = _methods(primitive for primitive in PRIMITIVES.values() if primitive.type == NUMBER)
    return f"package raygi.routers;\n\nimport raygi.knowledge.Situation;\n\nfinal class Primitives {{\n{methods}\n}}\n"


def _policy_fields(program: Program) -> dict[str, str]:
    _, *formulas, acks = program.trees
    expressions = [infix(formula, java=True) for formula in formulas]
    called = set(re.findall(r"(\w+)\(", " ".join(expressions)))
    wrapped = [
        "\n                ".join(textwrap.wrap(expression, 96, break_on_hyphens=False, break_long_words=False))
        for expression in expressions
    ]
    return dict(zip(("forward", "drop", "copies", "split"), wrapped, strict=True)) | {
        "acks": PRIMITIVES[acks.name].java,
        "primitives": _methods(primitive for name, primitive in PRIMITIVES.items() if name in called),
    }


def _methods(primitives: Iterable[Primitive]) -> str:
    methods = []
    for each in primitives:
        parameters = ", ".join(f"double {letter}" for letter in "abcdef"[: len(each.arguments)]) or "Situation s"
        methods.append(
            f"    /** {each.meaning} */\n    static double {each.name}({parameters}) {{\n"
            f"        return {each.java};\n    }}"
        )
    return "\n\n".join(methods)


@functools.cache
def _template(name: str) -> Template:
    return Template((shipped("java") / "templates" / f"{name}.java.in").read_text("utf-8").rstrip())


def _fill(template: str, /, **fields: str) -> str:
    return _template(template).substitute(fields)


@functools.cache
def _nested(name: str) -> str:
    """A class of the fast engine as a member of the router, so that both engines run the same code."""
    source = (shipped("java") / "engine/raygi/knowledge" / f"{name}.java").read_text("utf-8")
    return textwrap.indent(source.partition(";")[2].strip().replace("public final class", "static final class"), "    ")
