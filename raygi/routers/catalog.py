"""The routers that users can name."""

import dataclasses
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeGuard

from raygi.errors import InputError, quote, suggest
from raygi.files import is_file, read_text
from raygi.genomes import (
    GENOMES,
    Input,
    Program,
    genome_of,
    is_replayable,
    original_of,
    parse_program,
    saved_text,
    sources_of,
)
from raygi.genomes.base import AS_CONFIGURED as AS_CONFIGURED
from raygi.genomes.paper import PROPHETS as PROPHETS
from raygi.genomes.paper import TEMPLATES, baseline_logic
from raygi.genomes.policy import TUNED_SPRAY_NAME, with_inputs
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.genomes.trees.primitives import PRIMITIVES
from raygi.routers.protocols import PROTOCOLS, TUNED_RIVALS, as_policy
from raygi.routers.sources import Sources, read_router
from raygi.scenario import Case

TUNED_SPRAY = TUNED_SPRAY_NAME
STOCK_CLASSES = {
    "epidemic": "EpidemicRouter",
    "prophet": "ProphetRouter",
    "prophet-v2": "ProphetV2Router",
    "spray-and-wait": "SprayAndWaitRouter",
    "direct-delivery": "DirectDeliveryRouter",
    "first-contact": "FirstContactRouter",
    "maxprop": "MaxPropRouter",
}
SETTING_NAMES = {
    "copies": "nrofCopies",
    "binary": "binaryMode",
    "secondsInUnit": "secondsInTimeUnit",
    "beta": "beta",
    "gamma": "gamma",
}
"""What ONE's routers call the parameters of ours."""
NAMES = tuple(dict.fromkeys((*TEMPLATES, *STOCK_CLASSES)))
NAMED_PROGRAMS = Path(__file__).with_name("programs")

_TEMPLATE_NOTE = re.compile(r"^\s*;\s*template:\s*(.*\.java(?=\s*$)|\S+)", re.MULTILINE)


@dataclass(frozen=True)
class Router:
    """A baseline, or a template with a program in it. The template of a policy is `policy`."""

    name: str
    program: Program | None = None
    title: str = field(default="", compare=False)
    """What the user called it."""
    sources: Sources = ()
    """The Java files of classes that are the user's own, with their helpers."""
    own_classes: tuple[str, ...] = ()
    """The routers among those. Each takes the place of any class of its name in ONE."""

    @property
    def label(self) -> str:
        return self.title or (self.program.text if self.program else self.name)

    @property
    def kind(self) -> "Router":
        """Routers of one kind need the same checks and the same engine."""
        if self.original:
            return self.unedited
        return Router(self.family, self.program if getattr(self.program, "inputs", None) else None, "", self.sources)

    @property
    def original(self) -> "Router | None":
        """The router whose source its program edits, if it edits one."""
        program = original_of(self.program)
        return Router(self.name, program) if program else None

    @property
    def as_files(self) -> "Router":
        """With any edits made, as a router of the user's own."""
        sources = sources_of(self.program)
        own = [name.removeprefix("routing/").removesuffix(".java").replace("/", ".") for name in sources]
        return Router(self.name, None, self.title, tuple(sources.items()), tuple(own)) if sources else self

    @property
    def unedited(self) -> "Router":
        return self.original.as_files if self.original else self.without_settings

    @property
    def without_settings(self) -> "Router":
        """A program that is only settings leaves the template itself."""
        is_code = self.program is None or is_replayable(self.program) or self.original
        return self if is_code else dataclasses.replace(self, program=None)

    def applied_to(self, case: Case) -> tuple[Case, "Router"]:
        """The case under its program's settings, and the router that is to run there."""
        changes = genome_of(self.program).settings(self.program) if self.program else {}
        return case.with_settings(changes) if changes else case, self.without_settings

    @property
    def logic(self) -> Program:
        """Its program, or a baseline's update method as one."""
        return self.program or baseline_logic(self.family)

    @property
    def family(self) -> str:
        """The name without a copy count, as in `spray-and-wait:12`."""
        return self.name.partition(":")[0]

    @property
    def runs_fast(self) -> bool:
        return is_replayable(self.program) or (self.family in NAMES and self.family != "maxprop")

    @property
    def is_ours(self) -> bool:
        """Whether The ONE runs it from a class that we generate."""
        return is_replayable(self.program) or self.name in PROPHETS

    def parameters(self, settings: Mapping[str, str]) -> dict[str, str]:
        """The protocol's constants, from the scenario's settings or else the usual ones."""
        if self.family == "spray-and-wait":
            return {
                "copies": self.name.partition(":")[2] or settings.get("SprayAndWaitRouter.nrofCopies", "6"),
                "binary": settings.get("SprayAndWaitRouter.binaryMode", "true"),
            }
        if self.name not in PROPHETS:
            seconds = self.name.partition(":")[2]
            return {"secondsInUnit": seconds} if seconds else {}
        unit = settings.get("ProphetRouter.secondsInTimeUnit", "30")
        space, beta, gamma = (
            ("ProphetV2Router", "0.9", "0.999885791")
            if self.name == "prophet-v2"
            else ("ProphetRouter", "0.25", "0.98")
        )
        return {
            "secondsInUnit": settings.get(f"{space}.secondsInTimeUnit", unit),
            "beta": settings.get(f"{space}.beta", beta),
            "gamma": settings.get(f"{space}.gamma", gamma),
        }

    def chosen_in(self, settings: Mapping[str, str]) -> dict[str, str]:
        """What has to change in these settings, for ONE to run this router's class."""
        if self.name == AS_CONFIGURED:
            return {}
        its_class = STOCK_CLASSES.get(self.family, self.name)
        groups = ["Group.router", *(key for key in settings if re.fullmatch(r"Group\d+\.router", key))]
        values = {f"{its_class}.{SETTING_NAMES[name]}": value for name, value in self.parameters(settings).items()}
        wanted = dict.fromkeys(groups, its_class) | values
        return {key: value for key, value in wanted.items() if settings.get(key) != value}

    def saved(self) -> str:
        """The text of best.txt. A template that the program does not reveal is noted in a comment."""
        assert self.program
        is_plain = genome_of(self.program).template_for(self.program, None, "") == self.name
        template = self.sources[0][0] if self.sources else self.name
        return ("" if is_plain else f"; template: {template}\n") + saved_text(self.program)


RouterLike = str | os.PathLike[str] | Router | Program


def java_source(router: Router, name: str = DEFAULT_CLASS, settings: Mapping[str, str] | None = None) -> str:
    """The source of class `routing.<name>`. PRoPHET's constants are taken from the settings and written in."""
    files = genome_of(router.logic).files(router.logic, router.name, router.parameters(settings or {}), name)
    return next(iter(files.values())).decode(errors="replace")


def is_tuned(given: object) -> TypeGuard[str]:
    return isinstance(given, str) and given in TUNED_RIVALS


def options_of(given: RouterLike) -> list[Router]:
    """The routers among which a tuned rival chooses. Any other is its own only option."""
    return [router_from(name) for name in TUNED_RIVALS[given]] if is_tuned(given) else [router_from(given)]


def router_from(given: RouterLike) -> Router:
    """From a router's name, or from a program in any of the forms that `choose_router` takes."""
    if isinstance(given, Router):
        return given
    if isinstance(given, os.PathLike):
        given = Path(given)
    elif not isinstance(given, str):
        if not hasattr(given, "text"):
            raise InputError(f"{quote(repr(given))} is not a router. Give a name, a program, its file or a run folder.")
        return Router(genome_of(given).template_for(given, None, "The program"), given)
    text = str(given)
    if text.endswith(".java"):
        name, sources = read_router(Path(text))
        return Router(name, None, text, sources, (name,))
    if isinstance(given, str) and not _is_name(text) and (policy := as_policy(text)):
        return Router(*policy, text)
    if isinstance(given, Path) or (text not in (*NAMES, *PRIMITIVES) and _program_file(text)):
        return _titled(given)
    if "(" in text or "/" in text or text in PRIMITIVES or text.endswith(".txt"):
        return choose_router(program=text)
    _check_name(text)
    return Router(text)


def _titled(program: str | Path) -> Router:
    router = choose_router(program=program)
    return Router(router.name, router.program, str(program))


def choose_router(
    name: str | None = None, program: str | os.PathLike[str] | Program | None = None, inputs: Sequence[Input] = ()
) -> Router:
    """A router by name, or a program in a template. The program is a text, a file, a run folder or a shipped name.

    A policy may use the `inputs` without declaring them.
    """
    if program is None:
        return router_from(name or AS_CONFIGURED)
    if name is not None and name.partition(":")[0] not in GENOMES and not name.endswith(".java"):
        _check_name(name)
    text, source = _program_text(
        Path(program) if isinstance(program, os.PathLike) else getattr(program, "text", str(program))
    )
    parsed, note = parse_program(with_inputs(text, inputs), source), _TEMPLATE_NOTE.search(text)
    template = genome_of(parsed).template_for(parsed, name or (note[1] if note else None), source)
    if template.endswith(".java"):
        return dataclasses.replace(router_from(template), program=parsed, title="")
    return Router(template, parsed)


def _is_name(name: str) -> bool:
    pattern = r"([a-z]\w*\.)*[a-z0-9]*[A-Z]\w*|spray-and-wait:[1-9][0-9]{0,8}"
    return name in (*NAMES, AS_CONFIGURED) or bool(re.fullmatch(pattern, name, re.ASCII))


def _check_name(name: str) -> None:
    if not _is_name(name):
        if is_tuned(name):
            raise InputError(f"{name} has to be tuned first. Use compare, and then give the router that it names.")
        hint = suggest(
            name, dict.fromkeys((*NAMES, *PROTOCOLS, *TUNED_RIVALS, "spray-and-wait:COPIES", *_shipped_names()))
        )
        raise InputError(f"There is no router {quote(name)}. {hint} A class of your ONE, or a .java file, works too.")


def _shipped_names() -> list[str]:
    return sorted(path.stem for path in NAMED_PROGRAMS.glob("*.txt"))


def _program_file(text: str) -> Path | None:
    places = (Path(text), Path(text) / "best.txt", NAMED_PROGRAMS / f"{text}.txt")
    return next((path for path in places if text and is_file(path)), None)


def _program_text(program: str | Path) -> tuple[str, str]:
    text = str(program)
    if text.strip() in PRIMITIVES:
        return text, "the program"
    if path := _program_file(text):
        return read_text(path), str(path)
    if isinstance(program, Path) or re.fullmatch(r"[^();]*[-/.\\][^();]*", text):
        hint = suggest(text, _shipped_names())
        raise InputError(f"{quote(text)} is not a file, a finished run or a named program. {hint}")
    return text, "the program"
