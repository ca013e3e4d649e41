"""The routers that users can name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from raygi.errors import InputError, quote, suggest
from raygi.files import is_file, read_text
from raygi.gp.grammar import Program
from raygi.gp.parse import parse_program
from raygi.gp.primitives import PRIMITIVES, TRY_OTHER

AS_CONFIGURED = "as-configured"
"""Whatever each group's `router` setting says."""

STOCK_CLASSES = {
    "epidemic": "EpidemicRouter",
    "prophet": "ProphetRouter",
    "prophet-v2": "ProphetV2Router",
    "spray-and-wait": "SprayAndWaitRouter",
    "direct-delivery": "DirectDeliveryRouter",
    "first-contact": "FirstContactRouter",
    "maxprop": "MaxPropRouter",
}
PROPHETS = ("prophet", "prophet-v2", "prophet-plus", "prophet-evict")
TEMPLATES = ("epidemic", *PROPHETS)
NAMES = tuple(dict.fromkeys((*TEMPLATES, *STOCK_CLASSES)))
NAMED_PROGRAMS = Path(__file__).with_name("programs")

_TEMPLATE_NOTE = re.compile(r"^\s*;\s*template:\s*(\S+)", re.MULTILINE)


@dataclass(frozen=True)
class Router:
    """A baseline, or a template with a program in it. The template of a policy is `policy`."""

    name: str
    program: Program | None = None

    @property
    def family(self) -> str:
        """The name without a copy count, as in `spray-and-wait:12`."""
        return self.name.partition(":")[0]

    @property
    def runs_fast(self) -> bool:
        return self.family in (*NAMES, "policy") and self.family != "maxprop"

    @property
    def is_ours(self) -> bool:
        """Whether The ONE runs it from a class that we generate."""
        return self.program is not None or self.name in PROPHETS

    def parameters(self, settings: Mapping[str, str]) -> dict[str, str]:
        """The protocol's constants, from the scenario's settings or else the usual ones."""
        if self.family == "spray-and-wait":
            return {
                "copies": self.name.partition(":")[2] or settings.get("SprayAndWaitRouter.nrofCopies", "6"),
                "binary": settings.get("SprayAndWaitRouter.binaryMode", "true"),
            }
        if self.name not in PROPHETS:
            return {}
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

    def saved(self) -> str:
        """The text of best.txt. A template that the program does not reveal is noted in a comment."""
        assert self.program
        return (f"; template: {self.name}\n" if self.name in PROPHETS[1:] else "") + self.program.text + "\n"


def choose_router(name: str | None = None, program: str | Path | None = None) -> Router:
    """A router by name, or a program in a template. The program is a text, a file, a run folder or a shipped name."""
    if name is not None:
        _check_name(name)
    if program is None:
        return Router(name or AS_CONFIGURED)
    text, source = _program_text(program)
    parsed = parse_program(text, source)
    if parsed.is_policy:
        if name not in (None, "epidemic"):
            raise InputError(f"{source} is a policy, which is a whole router. Leave out --router {name}.")
        return Router("policy", parsed)
    needs_prophet = any(node.name == TRY_OTHER.name for node in parsed.trees[0].nodes())
    note = _TEMPLATE_NOTE.search(text)
    name = name or (note.group(1) if note else "prophet" if needs_prophet else "epidemic")
    allowed = PROPHETS if needs_prophet else TEMPLATES
    if name not in allowed:
        raise InputError(f"{source} does not fit the template {quote(name)}. Use --router with: {', '.join(allowed)}.")
    return Router(name, parsed)


def _check_name(name: str) -> None:
    is_class = re.fullmatch(r"([a-z]\w*\.)*[A-Z]\w*", name, re.ASCII)
    if name not in NAMES and not is_class and not re.fullmatch(r"spray-and-wait:[1-9][0-9]{0,8}", name):
        hint = suggest(name, (*NAMES, "spray-and-wait:COPIES"))
        raise InputError(f"--router: there is no {quote(name)}. {hint} A router class of your ONE works too.")


def _program_text(program: str | Path) -> tuple[str, str]:
    text = str(program)
    if text.strip() in PRIMITIVES:
        return text, "--program"
    for path in (Path(text), Path(text) / "best.txt", NAMED_PROGRAMS / f"{text}.txt"):
        if text and is_file(path):
            return read_text(path), str(path)
    if isinstance(program, Path) or re.fullmatch(r"[^();]*[-/.\\][^();]*", text):
        hint = suggest(text, sorted(path.stem for path in NAMED_PROGRAMS.glob("*.txt")))
        raise InputError(f"--program: {quote(text)} is not a file, a finished run or a named program. {hint}")
    return text, "--program"
