"""A program of the source genome: a list of typed edits, and the Java that it makes."""

import functools
import itertools
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from raygi.errors import InputError, quote
from raygi.genomes.edits.anatomy import Anatomy, keep, kept
from raygi.genomes.edits.hooks import HOOKS, possible_hooks
from raygi.genomes.edits.layout import CLASS_IN_A_STRING, Splice, renamed, spliced
from raygi.genomes.edits.rewriting import SECOND_SITES, splices_for
from raygi.genomes.edits.rewriting import SITE_KINDS as SITE_KINDS
from raygi.genomes.edits.rewriting import Edit as Edit
from raygi.genomes.edits.rewriting import compared_messages as compared_messages

MOST_EDITS = 10

_STRING = r'"(?:[^"\\\n]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"'
_HEAD = re.compile(rf"\s*\(\s*edits\s+({_STRING})\s+\"([0-9a-f]+)\"")
_EDIT = re.compile(rf"\s*\(\s*(\w+)\s+({_STRING})(?:\s+({_STRING}))?\s*\)")
_ORIGINAL = "; original: "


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
        single = [edit[:2] for edit in self.edits if edit.kind in HOOKS and not HOOKS[edit.kind].repeats]
        pairs = itertools.combinations(self._splices, 2)
        return len(single) == len(set(single)) and not any(one.overlaps(other) for one, other in pairs)

    def texts(self) -> dict[str, str]:
        """Each file after the edits, by javac's name for it."""
        return {name: spliced(file, self._splices) for name, file in self.anatomy.files.items()}

    def sources(self, suffix: str = "") -> dict[str, str]:
        """The same as javac takes it, with a suffix to the name of each class."""
        names = {site.facts[0]: site.facts[0] + suffix for site in self.anatomy.of_kind("class").values()}
        in_full = [f".{name.removesuffix('.java').replace('/', '.')}" for name in self.anatomy.files]

        def loading(string: re.Match[str]) -> str:
            """The code may load a helper by its name."""
            return f'"{string[1]}{suffix}"' if any(each.endswith(f".{string[1]}") for each in in_full) else string[0]

        return {
            f"{name.removesuffix('.java')}{suffix}.java": compilable(
                CLASS_IN_A_STRING.sub(loading, renamed(text, names))
            )
            for name, text in self.texts().items()
        }

    @functools.cached_property
    def _splices(self) -> list[Splice]:
        return splices_for(self.edits, self.anatomy)


def compilable(text: str) -> str:
    """Without what editors put in and javac refuses. Every character keeps its place."""
    return re.sub("[\ufeff\xa0\x1a]", " ", text)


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
            *[(SECOND_SITES.get(kind, ""), argument)] * (kind in SECOND_SITES),
        ]
        if (kind, site) not in possible_hooks(anatomy) and not all(place in anatomy.sites for place in places):
            raise InputError(
                f"{source}: {patch.router} has no site for {quote(f'{kind} {site}')}. Leave that edit out."
            )
    if anatomy and not patch.is_consistent():
        raise InputError(f"{source}: two edits change the same code. Leave one out.")
    return patch
