"""A program of the source genome: a list of typed edits, and the Java that it makes."""

import functools
import itertools
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from raygi.errors import InputError, quote
from raygi.genomes.edits.anatomy import Anatomy, Site, keep, kept
from raygi.genomes.edits.hooks import HOOKS, hook_splice, open_hooks
from raygi.genomes.edits.layout import Splice, insertion, lifted, removal, renamed, replacement, spliced

SITE_KINDS = {
    **dict.fromkeys(("delete", "move", "copy", "swap"), "statement"),
    **dict.fromkeys(("negate", "and", "or"), "condition"),
    **dict.fromkeys(("operator", "keep"), "operator"),
    **dict.fromkeys(("reverse", "rekey"), "comparator"),
    **{kind: kind for kind in ("number", "setting", "expression")},
}
"""The kind of site that each kind of edit is made at. The others are HOOKS."""
_SECOND_SITES = {"move": "place", "copy": "place", "swap": "statement"}

_STRING = r'"(?:[^"\\\n]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"'
_HEAD = re.compile(rf"\s*\(\s*edits\s+({_STRING})\s+\"([0-9a-f]+)\"")
_EDIT = re.compile(rf"\s*\(\s*(\w+)\s+({_STRING})(?:\s+({_STRING}))?\s*\)")
_ORIGINAL = "; original: "


class Edit(NamedTuple):
    kind: str
    site: str
    """A file, line and column; for a hook, the method."""
    argument: str = ""
    """Java, a number or a second site."""

    def __str__(self) -> str:
        return f"{self.kind} {self.site}" + f": {self.argument}" * bool(self.argument)


@dataclass(frozen=True)
class Patch:
    router: str
    digest: str
    """Of the anatomy that the edits refer to."""
    edits: tuple[Edit, ...] = ()
    found: Anatomy | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    @functools.cached_property
    def text(self) -> str:
        edits = "".join(
            f" ({kind} {' '.join(json.dumps(each) for each in rest if each)})" for kind, *rest in self.edits
        )
        return f'(edits {json.dumps(self.router)} "{self.digest}"{edits})'

    @property
    def size(self) -> int:
        return len(self.edits)

    @property
    def anatomy(self) -> Anatomy:
        if self.found is None:
            raise InputError(f"These edits need the source of {self.router}. Give their run folder, or its best.txt.")
        return self.found

    @property
    def original(self) -> "Patch":
        return self.having(())

    def saved_original(self) -> str:
        return f"{_ORIGINAL}{self.anatomy.saved}\n"

    def having(self, edits: Iterable[Edit]) -> "Patch":
        return Patch(self.router, self.digest, tuple(sorted(set(edits))), self.found)

    def without(self, edit: Edit) -> "Patch":
        return self.having(each for each in self.edits if each != edit)

    def is_consistent(self) -> bool:
        """Whether no two edits change the same text."""
        single = [edit.kind for edit in self.edits if edit.kind in HOOKS and not HOOKS[edit.kind].repeats]
        pairs = itertools.combinations(self._splices(), 2)
        return len(single) == len(set(single)) and not any(one.overlaps(other) for one, other in pairs)

    def texts(self) -> dict[str, str]:
        """Each file after the edits, by javac's name for it."""
        splices = self._splices()
        return {name: spliced(file, splices) for name, file in self.anatomy.files.items()}

    def sources(self, suffix: str = "") -> dict[str, str]:
        """The same as javac takes it, with a suffix to the name of each class."""
        names = {site.facts[0]: site.facts[0] + suffix for site in self.anatomy.of_kind("class").values()}
        return {
            f"{name.removesuffix('.java')}{suffix}.java": compilable(renamed(text, names))
            for name, text in self.texts().items()
        }

    def _splices(self) -> list[Splice]:
        splices = []
        for (kind, method), edits in itertools.groupby(self.edits, key=lambda edit: edit[:2]):
            if kind in HOOKS:
                splices.append(hook_splice(self.anatomy, kind, method, [edit.argument for edit in edits]))
            else:
                splices += [splice for edit in edits for splice in _splices_of(edit, self.anatomy)]
        return splices


def compilable(text: str) -> str:
    """Without what editors put in and javac refuses. Every character keeps its place."""
    return re.sub("[\ufeff\xa0\x1a]", " ", text)


def _splices_of(edit: Edit, anatomy: Anatomy) -> list[Splice]:
    kind, argument = edit.kind, edit.argument
    site = anatomy.sites[SITE_KINDS[kind], edit.site]
    file, old = anatomy.files[site.file], anatomy.text_of(site)
    if kind == "delete":
        return [removal(file, site.start, site.end)]
    if kind in _SECOND_SITES:
        other, code = anatomy.sites[_SECOND_SITES[kind], argument], lifted(file, site.start, site.end)
        if kind == "swap":
            back = lifted(file, other.start, other.end)
            return [replacement(file, site.start, site.end, back), replacement(file, other.start, other.end, code)]
        return [insertion(file, other.start, code), *[removal(file, site.start, site.end)] * (kind == "move")]
    if kind == "keep":
        start, end = (site.start, int(site.facts[1])) if argument == "left" else (int(site.facts[0]), site.end)
        return [Splice(file.name, start, end, "")]
    if kind == "rekey":
        first, second = (renamed(argument, {"m": each}) for each in compared_messages(site))
        code = f"if ({first} != {second}) {{\n\treturn {first} < {second} ? -1 : 1;\n}}"
        return [insertion(file, int(site.facts[0]), code)]
    return [Splice(file.name, site.start, site.end, _rewritten(kind, site, old, argument))]


def _rewritten(kind: str, site: Site, old: str, argument: str) -> str:
    if kind == "negate":
        return f"!({old})"
    if kind in ("and", "or"):
        return f"({old}) {'&&' if kind == 'and' else '||'} ({argument})"
    if kind == "operator":
        return old.replace(old.strip(), argument, 1)
    if kind == "reverse":
        first, second = (each.partition(":")[0] for each in site.needs)
        return renamed(old, {first: second, second: first})
    if kind == "setting":
        its_type = site.facts[0]
        forms = {"boolean": f"!{old}", "double": f"({old} * {argument})"}
        return forms.get(its_type, f"({its_type}) Math.round({old} * {argument})")
    return argument


def compared_messages(comparator: Site) -> list[str]:
    """How a comparator reaches its two messages, if it compares any."""
    ways: Mapping[str, str] = {r"core\.Message": "{}", r"\w+\.Tuple<core\.Message,.*": "{}.getKey()"}
    parameters = [each.split(":") for each in comparator.needs]
    return [way.format(name) for name, kind in parameters for form, way in ways.items() if re.fullmatch(form, kind)]


def parse_patch(text: str, source: str) -> Patch | None:
    saved = next((line.removeprefix(_ORIGINAL) for line in text.split("\n") if line.startswith(_ORIGINAL)), None)
    text = re.sub(r"^[ \t]*+;.*", "", text, flags=re.MULTILINE)
    if not re.match(r"\s*\(\s*edits(?![^\s()])", text):
        return None
    if not (match := _HEAD.match(text)):
        raise InputError(f"{source}: edits begin with their router and its hash. Copy them whole from the run.")
    router, digest, edits = json.loads(match[1], strict=False), match[2], []
    while edit := _EDIT.match(text, match.end()):
        edits.append(Edit(edit[1], *(json.loads(each or '""', strict=False) for each in edit.groups()[1:])))
        match = edit
    if text[match.end() :].strip() != ")":
        raise InputError(f'{source}: {quote(text[match.end() :].strip())} is no edit. Write (kind "site" "argument").')
    if saved:
        keep(saved)
    return _checked(Patch(router, digest, (), kept(digest)).having(edits), source)


def _checked(patch: Patch, source: str) -> Patch:
    anatomy = patch.found
    for kind, site, argument in patch.edits if anatomy else ():
        assert anatomy
        places = [
            (SITE_KINDS.get(kind, ""), site),
            *[(_SECOND_SITES.get(kind, ""), argument)] * (kind in _SECOND_SITES),
        ]
        if open_hooks(anatomy).get(kind) != site and not all(place in anatomy.sites for place in places):
            raise InputError(
                f"{source}: {patch.router} has no site for {quote(f'{kind} {site}')}. Leave that edit out."
            )
    if anatomy and not patch.is_consistent():
        raise InputError(f"{source}: two edits change the same code. Leave one out.")
    return patch
