"""New statements that keep the router's own variables up to date. They are made from its own names alone."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from raygi.genomes.edits.anatomy import CONSTRUCTOR, Anatomy, Site
from raygi.genomes.edits.liveness import Liveness
from raygi.genomes.edits.measures import properties_in
from raygi.genomes.edits.options import Option, option
from raygi.genomes.edits.rewriting import Edit
from raygi.genomes.edits.syntax import mentions

_UNBOXED = {"java.lang.Integer": "int", "java.lang.Double": "double", "java.lang.Long": "long"}
_MAP = re.compile(r"java\.util\.\w*Map<([\w.]+),(.+)>")
_COLLECTION = re.compile(r"java\.util\.\w*(?:List|Set|Collection|Queue|Deque)<(.+)>")
_MOST_CALLS = 6
_WEIGHT_OF_A_LEAD, _WEIGHT_OF_THE_REST = 4.0, 0.3
_MOST_FOR_A_TARGET, _MOST_FOR_ALL = 25.0, 60.0


class _Update(NamedTuple):
    target: str
    code: str
    is_missed: bool
    """The router reads this field and never changes it, or never calls this method."""


def update_options(anatomy: Anatomy, liveness: Liveness) -> Iterator[Option]:
    """A *lead* changes what nothing changes, stores a value that is left unread, or fills an empty block."""
    leads: dict[str, list[tuple[Edit, Site, int]]] = {}
    others: dict[tuple[str, Site], list[Edit]] = {}
    for name, place in anatomy.of_kind("place").items():
        if place.facts[0] == "between" or place.method == CONSTRUCTOR or not liveness.is_reached(place):
            continue
        is_empty_block = place.facts[0] == "only" and any(
            (step.file, step.start) == (place.file, int(place.facts[1])) for step in anatomy.of_kind("step").values()
        )
        for target, code, is_missed in _updates(anatomy, place):
            if liveness.would_recurse(code, place):
                continue
            signs = is_missed + any(mentions(code.partition(target)[2], each) for each in place.unread) + is_empty_block
            if signs:
                leads.setdefault(target, []).append((Edit("insert", name, code), place, signs))
            else:
                others.setdefault((target, place), []).append(Edit("insert", name, code))
    for found in leads.values():
        scale = min(_WEIGHT_OF_A_LEAD, min(_MOST_FOR_A_TARGET, _MOST_FOR_ALL / len(leads)) / len(found))
        for edit, place, signs in found:
            yield from option([edit], scale * signs**2, place.method, place)
    for (target, place), edits in others.items():
        yield from option(edits, _WEIGHT_OF_THE_REST / sum(each == target for each, _ in others), place.method, place)


def _updates(anatomy: Anatomy, place: Site) -> Iterator[_Update]:
    def values(its_type: str) -> list[str]:
        return _values(anatomy, place, its_type)

    locals_ = dict(each.split(":") for each in place.scope)
    for field in anatomy.of_kind("field").values():
        name, its_type, is_updated = field.facts
        if field.fits(place) and name not in locals_:
            is_parameter = mentions(_constructors(anatomy, field), name) and its_type in _UNBOXED.values()
            for code in _changes(name, its_type, anatomy, place) if is_updated == "true" or not is_parameter else ():
                yield _Update(name, code, is_updated == "false")
    for method in anatomy.of_kind("method").values():
        returns, is_called, acts = method.facts
        fits = (method.file, method.owner) == (place.file, place.owner) and method.method != place.method
        if fits and (returns == "void" or acts == "true") and not (place.is_guarded and acts == "true"):
            choices = itertools.product(*(values(each.partition(":")[2]) for each in method.needs))
            for arguments in itertools.islice(choices, _MOST_CALLS):
                yield _Update(method.method, f"{method.method}({', '.join(arguments)});", is_called == "false")
    for its_type, key in properties_in(anatomy.files[place.file].text):
        for message, value in itertools.product(values("core.Message"), values(f"java.lang.{its_type}")):
            if value in locals_:
                yield _Update(key, f"{message}.updateProperty({key}, {value});", False)
    for name, its_type in locals_.items() if place.facts[0] == "only" and not place.is_guarded else ():
        steps = [f"{name} /= 2;", f"{name}--;"] if _UNBOXED.get(its_type, its_type) == "int" else []
        for code in [*steps, *_changes(name, its_type, anatomy, place)]:
            yield _Update(name, code, False)


def _constructors(anatomy: Anatomy, field: Site) -> str:
    """The statements there that read settings. A number that they set is a parameter, and is meant to stay."""
    steps = (step for step in anatomy.of_kind("step").values() if (step.file, step.method) == (field.file, CONSTRUCTOR))
    return "\n".join(
        text for step in steps if re.search(r"\.get(Int|Long|Double)\(|= *[A-Z]", text := anatomy.text_of(step))
    )


def _changes(name: str, its_type: str, anatomy: Anatomy, place: Site) -> list[str]:
    def values(wanted: str) -> list[str]:
        return [each for each in _values(anatomy, place, wanted) if each != name]

    if _UNBOXED.get(its_type, its_type) in _UNBOXED.values():
        sums = [f"{name} += {value};" for value in values(its_type) if "SimClock" not in value]
        return [f"{name}++;", *(f"{name} = {value};" for value in values(its_type)), *sums]
    if table := _MAP.fullmatch(its_type):
        counts = {"java.lang.Integer": "0", "java.lang.Double": "0.0"}
        return [
            f"{name}.put({key}, {value});"
            for key in values(table[1])
            for value in [
                *values(table[2]),
                *([f"{name}.getOrDefault({key}, {counts[table[2]]}) + 1"] if table[2] in counts else []),
            ]
        ]
    if collection := _COLLECTION.fullmatch(its_type):
        return [f"{name}.add({value});" for value in values(collection[1])]
    return []


def _values(anatomy: Anatomy, place: Site, its_type: str) -> list[str]:
    """What is at hand there of this type."""
    plain = _UNBOXED.get(its_type, its_type)
    found = [
        name
        for each in {plain, *(boxed for boxed in _UNBOXED if _UNBOXED[boxed] == plain)}
        for name in place.locals_of(each)
    ]
    messages, links = place.locals_of("core.Message"), place.locals_of("core.Connection")
    if plain == "double":
        found.append("SimClock.getTime()")
    elif plain == "java.lang.String":
        found += [f"{message}.getId()" for message in messages]
    elif plain == "core.DTNHost" and not found and anatomy.is_in_router(place):
        found += [f"{link}.getOtherNode(getHost())" for link in links]
    elif re.fullmatch(r"\w+\.Tuple<core\.Message,core\.Connection>", plain):
        found += [f"new Tuple<Message, Connection>({m}, {link})" for m in messages for link in links]
    return sorted(found)
