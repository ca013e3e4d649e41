"""New statements for a constructor that leaves a parameter without its value."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from raygi.genomes.edits.anatomy import CONSTRUCTOR, Anatomy, Site
from raygi.genomes.edits.liveness import Liveness
from raygi.genomes.edits.options import Option, option
from raygi.genomes.edits.rewriting import Edit
from raygi.genomes.edits.syntax import bare

_WEIGHT = 15.0
_READERS = {"int": "getInt", "long": "getLong", "double": "getDouble", "boolean": "getBoolean"}


def initialising_options(anatomy: Anatomy, liveness: Liveness) -> Iterator[Option]:
    """A *parameter* is a field that bears on routing, and that no method changes."""
    parameters = [field for field in anatomy.of_kind("field").values() if field.facts[2] == "false"]
    places = [
        place
        for place in anatomy.of_kind("place").values()
        if place.method == CONSTRUCTOR and liveness.is_reached(place)
    ]
    places.sort(key=lambda place: (place.facts[0] == "only", place.start))
    for field in parameters:
        # Of the places that offer the same values, an empty block is the best, and else the last.
        best = {_values(field, place, anatomy, liveness): place for place in places if field.fits(place)}
        for values, place in best.items():
            edits = [Edit("insert", anatomy.name_of(place), f"this.{field.facts[0]} = {value};") for value in values]
            yield from option(edits, _WEIGHT, place.method, place)


def _values(field: Site, place: Site, anatomy: Anatomy, liveness: Liveness) -> tuple[str, ...]:
    """In a copy constructor it is the prototype's. Elsewhere it is a constant or a setting that nothing reads."""
    name, its_type, _ = field.facts
    setters = [
        step
        for step in anatomy.of_kind("step").values()
        if step.file == field.file and liveness.variable_set_by(step) == name
    ]
    copiers = [step for step in setters if re.search(rf"=.*\.{re.escape(name)}\b", anatomy.text_of(step), re.DOTALL)]
    own_class = f".{PurePosixPath(field.file).stem}"
    if prototypes := [local.partition(":")[0] for local in place.scope if local.endswith(own_class)]:
        is_lost = not copiers and any(step.method == CONSTRUCTOR for step in setters)
        return (f"{prototypes[0]}.{name}",) if is_lost else ()
    if its_type not in _READERS or any(liveness.has_run(step) for step in setters if step not in copiers):
        return ()
    code = bare(anatomy.files[field.file].text)
    readings = [
        f"{settings}.{_READERS[its_type]}({key})"
        for settings in place.locals_of("core.Settings")
        for key in _unused_constants(code, "String")
    ]
    return (*_unused_constants(code, its_type), *readings)


def _unused_constants(code: str, its_type: str) -> list[str]:
    """To ask whether the settings contain a key is no use of it."""
    names = re.findall(rf"\b(?:static\s+final|final\s+static)\s+{its_type}\s+([\w$]+)\s*=", code)
    return [name for name in names if len(re.findall(rf"(?<!contains\()(?<![\w$]){re.escape(name)}\b", code)) == 1]
