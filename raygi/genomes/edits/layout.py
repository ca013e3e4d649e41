"""Changes to a Java file's text that leave the rest of it as it was."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from raygi.genomes.edits.anatomy import File

COMMENT_OR_STRING = r'//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\''
CLASS_IN_A_STRING = re.compile(r'"(\w+(?:\.\w+)+)"')
"""With its package, since a name alone is more often that of a space in the settings."""


class Splice(NamedTuple):
    file: str
    start: int
    end: int
    text: str

    def overlaps(self, other: "Splice") -> bool:
        return self.file == other.file and self.start < other.end and other.start < self.end

    def is_within(self, file: File, start: int, end: int) -> bool:
        return self.file == file.name and start <= self.start and self.end <= end


def spliced(file: File, splices: Iterable[Splice]) -> str:
    return excerpt(file, splices, 0, len(file.text))


def excerpt(file: File, splices: Iterable[Splice], start: int, end: int) -> str:
    """With the splices that are wholly inside it. Insertions at one place stay in the order given."""
    pieces, at = [], start
    for splice in sorted((each for each in splices if each.is_within(file, start, end)), key=lambda each: each[:3]):
        pieces += [file.text[at : splice.start], splice.text]
        at = splice.end
    return "".join([*pieces, file.text[at:end]])


def _before(file: File, position: int) -> str:
    return file.text[file.text.rfind("\n", 0, position) + 1 : position]


def _indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


def lifted(file: File, start: int, end: int) -> str:
    """A statement with LF line ends, and without the indentation of its first line."""
    indent = _indent(_before(file, start))
    return "\n".join(line.removeprefix(indent) for line in file.text[start:end].replace("\r\n", "\n").split("\n"))


def _laid_out(file: File, code: str, indent: str) -> str:
    found = re.search(r"^(\t| +)(?=[a-z@])", file.text, re.MULTILINE)
    step = found[1] if found else "    "
    lines = [re.sub(r"^\t+", lambda tabs: step * len(tabs[0]), line) for line in code.split("\n")]
    return "".join(f"{indent * bool(line)}{line}{file.newline}" for line in lines)


def insertion(file: File, position: int, code: str) -> Splice:
    """Before a statement or a closing brace. A tab at the start of a line of `code` is one step of indentation."""
    before = _before(file, position)
    if file.text[position] == "}":
        code = re.sub(r"^(?=.)", "\t", code, flags=re.MULTILINE)
    lines = _laid_out(file, code, _indent(before))
    if before.strip():
        return Splice(file.name, position, position, file.newline + lines + _indent(before))
    return Splice(file.name, position - len(before), position - len(before), lines)


def replacement(file: File, start: int, end: int, code: str) -> Splice:
    return Splice(file.name, start, end, _laid_out(file, code, _indent(_before(file, start))).strip())


def removal(file: File, start: int, end: int) -> Splice:
    """With its lines, if it has them to itself or shares them with its comment."""
    before, after = _before(file, start), re.compile(r"[ \t]*(//[^\n]*)?\r?\n").match(file.text, end)
    if after and not before.strip():
        return Splice(file.name, start - len(before), after.end(), "")
    return Splice(file.name, start, end, "")


def renamed(code: str, names: Mapping[str, str]) -> str:
    """Words in comments and strings stay."""
    words = "|".join(map(re.escape, names)) or "(?!)"
    pattern = rf"{COMMENT_OR_STRING}|(?<![\w$])({words})(?![\w$])"
    return re.sub(pattern, lambda match: names[match[1]] if match[1] else match[0], code, flags=re.DOTALL)


def tokens(code: str) -> list[str]:
    found = re.findall(rf"{COMMENT_OR_STRING}|[^\s/\"']+|\S", code, flags=re.DOTALL)
    return [each for each in found if not each.startswith(("//", "/*"))]


def diff(file: File, text: str) -> str:
    """As `patch -p1` takes it in the folder of the router's file."""
    before, after = (re.findall(r"[^\n]*\n|[^\n]+", each) for each in (file.text, text))
    lines = difflib.unified_diff(before, after, f"a/{file.path}", f"b/{file.path}")
    return "".join(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines)
