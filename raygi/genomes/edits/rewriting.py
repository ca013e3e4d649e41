"""Turns edits into changes of text. An edit inside the code that another one keeps becomes part of that one's text."""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from raygi.genomes.edits import syntax
from raygi.genomes.edits.anatomy import Anatomy, File, Site
from raygi.genomes.edits.hooks import HOOKS, hook_splices, qualified
from raygi.genomes.edits.layout import Splice, excerpt, insertion, lifted, removal, renamed, replacement

SITE_KINDS = {
    **dict.fromkeys(("delete", "move", "copy", "swap"), "statement"),
    **dict.fromkeys(("negate", "and", "or", "answer"), "condition"),
    **dict.fromkeys(("operator", "keep", "margin"), "operator"),
    **dict.fromkeys(("reverse", "rekey"), "comparator"),
    **dict.fromkeys(("always", "never"), "choice"),
    **{kind: kind for kind in ("number", "setting", "expression")},
    "insert": "place",
}
"""The kind of site that each kind of edit is made at. The others are HOOKS."""
SECOND_SITES = {"move": "place", "copy": "place", "swap": "statement"}

_ENCLOSING = ("margin", "negate", "and", "or", "always", "never")
_TAKE_AWAY = ("delete", "keep", "always", "never", "answer", "expression")
_WEAKER_THAN_AND = r"\|\||\?"


class Edit(NamedTuple):
    kind: str
    site: str
    """A file, line and column; for a hook, the method."""
    argument: str = ""
    """Java, a number or a second site."""

    def __str__(self) -> str:
        return f"{self.kind} {self.site}" + f": {self.argument}" * bool(self.argument)


def site_of(edit: Edit, anatomy: Anatomy) -> Site:
    return anatomy.sites[SITE_KINDS[edit.kind], edit.site]


def splices_for(edits: Sequence[Edit], anatomy: Anatomy) -> list[Splice]:
    """The edits are in order."""
    rewriter = _Rewriter(anatomy)
    for edit in sorted((each for each in edits if each.kind not in HOOKS), key=rewriter.breadth):
        rewriter.make(edit)
    for (kind, method), own in itertools.groupby(edits, key=lambda edit: edit[:2]):
        if kind in HOOKS:
            rewriter.splices += hook_splices(anatomy, kind, method, [edit.argument for edit in own])
    if any(edit.kind in _TAKE_AWAY for edit in edits):
        rewriter.remove_emptied_elses()
        while rewriter.removes_a_leftover():
            pass
    return rewriter.splices


class _Rewriter:
    def __init__(self, anatomy: Anatomy) -> None:
        self._anatomy = anatomy
        self.splices: list[Splice] = []

    def breadth(self, edit: Edit) -> tuple[int, int]:
        """An edit comes after those that it may enclose."""
        if edit.kind not in _ENCLOSING:
            return 0, 0
        site = site_of(edit, self._anatomy)
        return int(site.facts[1]) - site.end if edit.kind == "margin" else site.end - site.start, _ENCLOSING.index(
            edit.kind
        )

    def _take(self, file: File, start: int, end: int) -> str:
        """The text there, with the changes so far, which are then no longer on their own."""
        text = excerpt(file, self.splices, start, end)
        self.splices = [each for each in self.splices if not each.is_within(file, start, end)]
        return text

    def make(self, edit: Edit) -> None:
        made = self._splices_of(edit)
        self.splices += made

    def _splices_of(self, edit: Edit) -> list[Splice]:
        kind, argument, anatomy = edit.kind, edit.argument, self._anatomy
        site = site_of(edit, anatomy)
        file = anatomy.files[site.file]
        if kind == "delete":
            return [removal(file, site.start, site.end)]
        if kind == "insert":
            return [insertion(file, site.start, qualified(argument, file.text, anatomy))]
        if kind in SECOND_SITES:
            other, code = anatomy.sites[SECOND_SITES[kind], argument], lifted(file, site.start, site.end)
            if kind == "swap":
                back = lifted(file, other.start, other.end)
                return [replacement(file, site.start, site.end, back), replacement(file, other.start, other.end, code)]
            return [insertion(file, other.start, code), *[removal(file, site.start, site.end)] * (kind == "move")]
        if kind == "keep":
            start, end = (site.start, int(site.facts[1])) if argument == "left" else (int(site.facts[0]), site.end)
            return [Splice(file.name, start, end, "")]
        if kind == "margin":
            operand = self._take(file, site.end, int(site.facts[1]))
            operand = syntax.bracketed(operand, r"[-+<>&|^?]" if argument.startswith("*") else r"[<>&|^?]")
            return [Splice(file.name, site.end, int(site.facts[1]), f"{operand} {argument}")]
        if kind == "rekey":
            first, second = (renamed(argument, {"m": each}) for each in compared_messages(site))
            code = f"if ({first} != {second}) {{\n\treturn {first} < {second} ? -1 : 1;\n}}"
            return [insertion(file, int(site.facts[0]), code)]
        if kind in ("always", "never"):
            return [self._one_branch(file, site, kind == "always")]
        if kind in _ENCLOSING:
            return [Splice(file.name, site.start, site.end, self._condition(file, site, kind, argument))]
        if kind == "setting":
            return [Splice(file.name, site.start, site.end, _scaled_setting(file, site, argument))]
        return [Splice(file.name, site.start, site.end, _rewritten(kind, site, anatomy.text_of(site), argument))]

    def _one_branch(self, file: File, choice: Site, is_first: bool) -> Splice:
        start, end, last = map(int, choice.facts[2:5] if is_first else choice.facts[5:8])
        is_in_block = choice.facts[0] == "true"
        braces = int(is_in_block and start >= 0 and file.text[start] == "{")
        text = self._take(file, start + braces, end - braces) if start >= 0 else ""
        if not is_in_block:
            return Splice(file.name, choice.start, last, text or "{}")
        first_line, _, rest = text.replace("\r\n", "\n").partition("\n")
        # Editors put the slashes of a comment in the first column, whatever the depth of the code.
        depth = min(map(len, re.findall(r"^[ \t]*(?=[^\s/])", rest, re.MULTILINE)), default=0)
        rest = re.sub(rf"^[ \t]+$|^[ \t]{{0,{depth}}}", "", rest, flags=re.MULTILINE)
        code = f"{first_line.strip()}\n{rest}".strip()
        return replacement(file, choice.start, last, code) if code else removal(file, choice.start, last)

    def _condition(self, file: File, site: Site, kind: str, argument: str) -> str:
        old = self._take(file, site.start, site.end)
        is_in_brackets = file.text[: site.start].rstrip().endswith("(") and file.text[site.end :].lstrip()[0] == ")"
        if kind == "negate":
            new = syntax.negated(old)
            return new[1:-1] if is_in_brackets and re.fullmatch(r"\( *\)", syntax.outermost(new)) else new
        if kind == "and":
            return " && ".join(syntax.bracketed(each, _WEAKER_THAN_AND) for each in (old, argument))
        new = " || ".join(syntax.bracketed(each, r"\?") for each in (old, argument))
        return new if is_in_brackets else f"({new})"

    def remove_emptied_elses(self) -> None:
        """Only from an `if` that stands in a block, where no other `else` can take the place."""
        for choice in self._anatomy.of_kind("choice").values():
            file, (first_end, start, end) = self._anatomy.files[choice.file], (int(choice.facts[n]) for n in (3, 5, 6))
            others = [each for each in self.splices if not each.is_within(file, start, end)]
            if choice.facts[0] == "true" and len(others) < len(self.splices):
                gone = Splice(file.name, first_end, end, "")
                is_empty = re.fullmatch(r"\{\s*\}", syntax.bare(excerpt(file, self.splices, start, end)))
                if is_empty and not any(each.overlaps(gone) for each in others):
                    self.splices = [*others, gone]

    def removes_a_leftover(self) -> bool:
        """A local or a private member whose last use the edits have taken away."""
        for site in self._anatomy.of_kind("declaration").values():
            file, (name, *scope) = self._anatomy.files[site.file], site.facts
            first, last = map(int, scope)
            inside = [each for each in self.splices if each.is_within(file, first, last)]
            has_gone = any(each.start <= site.start and site.end <= each.end for each in inside)
            if has_gone or not any(syntax.mentions(file.text[each.start : each.end], name) for each in inside):
                continue
            gone = _with_its_comment(file, removal(file, site.start, site.end))
            others = [each for each in self.splices if not each.is_within(file, site.start, site.end)]
            is_used = syntax.mentions(excerpt(file, [*others, gone], first, last), name)
            if not is_used and not any(each.overlaps(gone) for each in others):
                self.splices = [*others, gone]
                return True
        return False


def _with_its_comment(file: File, gone: Splice) -> Splice:
    """A member's comment goes with it, and so does the blank line before that."""
    comment = re.search(
        r"^([ \t]*\r?\n)?[ \t]*/\*\*((?!\*/).)*\*/[ \t]*\r?\n\Z", file.text[: gone.start], re.DOTALL | re.MULTILINE
    )
    return gone._replace(start=comment.start()) if comment else gone


def _rewritten(kind: str, site: Site, old: str, argument: str) -> str:
    if kind == "operator":
        return old.replace(syntax.bare(old).strip(), argument, 1)
    if kind == "reverse":
        first, second = (each.partition(":")[0] for each in site.needs)
        return renamed(old, {first: second, second: first})
    return argument


def _scaled_setting(file: File, site: Site, factor: str) -> str:
    old, its_type = file.text[site.start : site.end], site.facts[0]
    if its_type == "boolean":
        return f"!{old}"
    if its_type != "double":
        return f"({its_type}) Math.round({old} * {factor})"
    return f"{old} * {factor}" if syntax.stands_alone(file.text, site.start, site.end) else f"({old} * {factor})"


def compared_messages(comparator: Site) -> list[str]:
    """How a comparator reaches its two messages, if it compares any."""
    ways: Mapping[str, str] = {r"core\.Message": "{}", r"\w+\.Tuple<core\.Message,.*": "{}.getKey()"}
    parameters = [each.split(":") for each in comparator.needs]
    return [way.format(name) for name, kind in parameters for form, way in ways.items() if re.fullmatch(form, kind)]
