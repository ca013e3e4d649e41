"""Writes a program of trees as one Java file for The ONE."""

import functools
import re
import textwrap
from collections.abc import Sequence
from string import Template

from raygi.errors import InputError, quote
from raygi.files import shipped
from raygi.genomes.trees.formulas import statements
from raygi.genomes.trees.grammar import Program

DEFAULT_CLASS = "EvolvedRouter"

_IMPORTS = {
    "core": ("Connection", "DTNHost", "Message", "MessageListener", "Settings", "SimClock", "SimScenario"),
    "java.util": ("ArrayList", "HashMap", "HashSet", "List", "Map", "Set"),
}
_TAKEN = {"ActiveRouter", "MessageRouter", "Candidate", "Contact", "Fix", "Node", "Predictability", "ProphetScores"}
_TAKEN |= {"Situation", "Double", "Integer", "Math", "Override", "StrictMath", "String"}.union(*_IMPORTS.values())


def check_class_name(name: str) -> None:
    if not re.fullmatch(r"[A-Z][A-Za-z0-9_]*", name) or name in _TAKEN:
        raise InputError(f"{quote(name)} cannot name the router class. Use a name such as {DEFAULT_CLASS}.")


def router_class(program: Program, name: str, members: Sequence[str]) -> str:
    """The program's first tree is the class's update method."""
    check_class_name(name)
    body = "".join(f"\n{member}\n" for member in members).removesuffix("\n")
    imports = [
        f"import {package}.{each};"
        for package, classes in _IMPORTS.items()
        for each in classes
        if each == "Settings" or re.search(rf"\b{each}\b", body)
    ]
    text = Program(program.trees, tables=program.tables).text
    source = fill(
        "Router",
        name=name,
        program=textwrap.fill(text, 110, initial_indent="// ", subsequent_indent="// ", break_on_hyphens=False),
        imports="\n".join(imports),
        update=textwrap.indent(statements(program.trees[0]), " " * 8),
        members=body,
    )
    return source.replace("}\n\n}", "}\n}") + "\n"


@functools.cache
def _template(name: str) -> Template:
    return Template((shipped("java") / "templates" / f"{name}.java.in").read_text("utf-8").rstrip())


def fill(template: str, /, **fields: str) -> str:
    return _template(template).substitute(fields)


@functools.cache
def nested(name: str) -> str:
    """A class of the fast engine as a member of the router, so that both engines run the same code."""
    source = (shipped("java") / "engine/raygi/knowledge" / f"{name}.java").read_text("utf-8")
    return textwrap.indent(source.partition(";")[2].strip().replace("public final class", "static final class"), "    ")
