"""A router's source files, and the sites in them that javac has found fit to edit."""

import functools
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from raygi.files import digest
from raygi.store import Store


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

    def locals_of(self, wanted: str) -> list[str]:
        return [name for name, _, kind in (each.partition(":") for each in self.scope) if kind == wanted]


class Anatomy:
    def __init__(self, saved: str) -> None:
        content = json.loads(saved)
        self.saved, self.digest = saved, digest(saved)
        self.router: str = content["router"]
        """As settings name the class."""
        self.files = {file.name: file for file in map(File._make, content["files"])}
        """The router's own is first."""
        self.main = next(iter(self.files.values()))
        sites = [_site(line) for line in content["sites"]]
        self.inherited = {site.method: site.facts[0] for site in sites if site.kind == "inherited"}
        """What each method of that ONE's ActiveRouter returns."""
        self.sites = {(site.kind, self.name_of(site)): site for site in sites if site.file}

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
        return {name: site for (its_kind, name), site in self.sites.items() if its_kind == kind}


def _site(line: str) -> Site:
    kind, file, start, end, method, owner, *lists = line.split("\t")
    scope, needs, facts = (tuple(each.split(";")) if each else () for each in lists)
    return Site(kind, file, int(start), int(end), method, owner, scope, needs, facts)


def describe(router: str, files: list[File], sites: str) -> str:
    return json.dumps({"router": router, "files": files, "sites": sites.splitlines()})


@functools.lru_cache(maxsize=8)
def anatomy_from(saved: str) -> Anatomy:
    return Anatomy(saved)


def keep(saved: str) -> None:
    """So that a program from the log can find it by its hash."""
    Store().add(saved.encode(), ".json")


def kept(its_digest: str) -> Anatomy | None:
    saved = Store().read(f"files/{its_digest}.json")
    return anatomy_from(saved.decode()) if saved else None
