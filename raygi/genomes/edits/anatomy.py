"""A router's source files, and the sites in them that javac has found fit to edit."""

import functools
import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from raygi.files import digest
from raygi.store import Store

CONSTRUCTOR = "<init>"
"""As a site's method."""

_UNKNOWN_FACTS = {
    "statement": ("", "", "false", "false"),
    "place": ("last", "-1", "", "false"),
    "comparator": ("", "-1"),
    "number": ("", "", ""),
}
"""For the anatomies of earlier releases, which have fewer."""


class File(NamedTuple):
    name: str
    """As javac has it, like `routing/MyRouter.java`."""
    path: str
    """From the folder of the router's own file."""
    text: str
    """With its own line ends."""
    encoding: str

    @property
    def newline(self) -> str:
        return "\r\n" if "\r\n" in self.text else "\n"


class Site(NamedTuple):
    """Its facts depend on its kind. Positions count characters.

    class       its name, and whether it is an ActiveRouter. The site is its closing brace.
    entry       none. The site is the start of a method's body.
    statement   whether it jumps; the locals that it declares; whether it is quiet, which is to say that it neither
                jumps, sets a local, nor sends; and whether it is guarded.
    place       `only`, `last` or `between`; the nearest statement's start; the unread locals; whether it is guarded.
    choice      An `if`: whether it is in a block; the end of its condition; and for each branch its start, its end, and
                where the code ends that must go if only that branch stays.
    condition   none.
    operator    the start and the end of the whole expression, and whether it is && or ||.
    comparator  the start of its first statement, and its end. The site is its parameters.
    number      its value, its type, and the constant that it sets.
    setting     its type. So too for an expression.
    step        A simple statement, or the head of another: how it bears on routing; how a probe fits; its whole end.
    field       its name, its type, and whether the router updates it.
    method      what it returns, whether it is called, and whether it may send or drop.
    declaration its name, and the start and the end of its scope.
    """

    kind: str
    file: str
    start: int
    end: int
    method: str
    owner: str
    """Code can be moved only between sites with the same."""
    scope: tuple[str, ...]
    """The locals that are in scope, each as `name:type`."""
    needs: tuple[str, ...]
    facts: tuple[str, ...]

    def fits(self, place: "Site") -> bool:
        return (self.file, self.owner) == (place.file, place.owner) and set(self.needs) <= set(place.scope)

    def holds(self, other: "Site") -> bool:
        return self.file == other.file and self.start <= other.start and other.end <= self.end

    @property
    def is_guarded(self) -> bool:
        """Whether code that keeps a rule comes after this place or statement, so that only quiet ones may go there."""
        return self.facts[3] == "true"

    @property
    def unread(self) -> list[str]:
        """The locals that were given a value before this place, which nothing reads."""
        return [name for name in self.facts[2].split(",") if name]

    def locals_of(self, wanted: str) -> list[str]:
        return [name for name, _, kind in (each.partition(":") for each in self.scope) if kind == wanted]


class Anatomy:
    def __init__(self, saved: str) -> None:
        content = json.loads(saved)
        self.saved, self.digest = saved, digest(saved)
        self.router: str = content["router"]
        """As settings name the class."""
        self.class_name = self.router.rpartition(".")[2]
        self.settings: dict[str, str] = content.get("settings", {})
        """What the router needs in order to load the class that the user gave."""
        self.files = {file.name: file for file in map(File._make, content["files"])}
        """The router's own is first."""
        self.main = next(iter(self.files.values()))
        sites = [_site(line) for line in content["sites"]]
        self.inherited = {site.method: site.facts[0] for site in sites if site.kind == "inherited"}
        """What each method of that ONE's ActiveRouter returns."""
        self.sites = {(site.kind, self.name_of(site)): site for site in sites if site.file}
        self._by_kind: dict[str, dict[str, Site]] = {}
        for (kind, name), site in self.sites.items():
            self._by_kind.setdefault(kind, {})[name] = site

    def __reduce__(self) -> tuple[Any, ...]:
        return anatomy_from, (self.saved,)

    def name_of(self, site: Site) -> str:
        """File, line and column, and the length of whatever has one."""
        file = self.files[site.file]
        line, column = file.text.count("\n", 0, site.start) + 1, site.start - file.text.rfind("\n", 0, site.start)
        return f"{file.path}:{line}:{column}" + f"+{site.end - site.start}" * (site.end > site.start)

    def text_of(self, site: Site) -> str:
        return self.files[site.file].text[site.start : site.end]

    def of_kind(self, kind: str) -> Mapping[str, Site]:
        return self._by_kind.get(kind, {})

    def operator_at(self, site: Site) -> str:
        return re.sub(r"//[^\n]*|/\*.*?\*/", "", self.text_of(site), flags=re.DOTALL).strip()

    def is_a_result(self, condition: Site) -> bool:
        """Whether it is returned or assigned whole, and is more than a literal."""
        text = self.files[condition.file].text
        is_whole = re.search(r"(\breturn|[^=!<>]=)[\s(]*\Z", text[: condition.start]) and re.match(
            r"[\s)]*;", text[condition.end :]
        )
        return bool(is_whole) and self.text_of(condition) not in ("true", "false")

    def is_in_router(self, site: Site) -> bool:
        """Whether it is in an instance member of the router's own class."""
        return site.file == self.main.name and bool(re.fullmatch(rf"{re.escape(self.class_name)}@\d+", site.owner))


def _site(line: str) -> Site:
    kind, file, start, end, method, owner, *lists = line.split("\t")
    scope, needs, facts = (tuple(each.split(";")) if each else () for each in lists)
    facts += _UNKNOWN_FACTS.get(kind, ())[len(facts) :]
    return Site(kind, file, int(start), int(end), method, owner, scope, needs, facts)


def describe(router: str, files: list[File], sites: str, settings: Mapping[str, str] | None = None) -> str:
    return json.dumps({"router": router, "files": files, "sites": sites.splitlines(), "settings": settings or {}})


@functools.lru_cache(maxsize=8)
def anatomy_from(saved: str) -> Anatomy:
    return Anatomy(saved)


def keep(saved: str) -> None:
    """So that a program from the log can find it by its hash."""
    Store().add(saved.encode(), ".json")


def kept(its_digest: str) -> Anatomy | None:
    saved = Store().read(f"files/{its_digest}.json")
    return anatomy_from(saved.decode()) if saved else None
