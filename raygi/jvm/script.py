"""Reads the `java` line of a ONE's one.sh or one.bat. The script is never run."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from raygi.files import decode, is_file, read_bytes

SCRIPTS = ("one.sh", "one.bat")

_JAVA = re.compile(r"(.*/)?javaw?(\.exe)?")
_ASSIGNMENT = re.compile(r"\s*(?:export\s+|@?set\s+\"?)?(\w+)(\+?)=(.*)", re.IGNORECASE)
_OWN_FOLDER = re.compile(r"\$\((?:cd\b.*\bpwd|dirname\b[^)]*|pwd)\)|`(?:dirname|pwd)[^`]*`|\$\{?PWD\}?|%CD%")
_COMMAND = re.compile(r"\$\([^)]*\)|`[^`]*`")
_VARIABLE = re.compile(r"'[^']*'|\$\{(\w+)(?:\[[@*]\])?(?::?[-=]([^}]*))?\}|\$(\w+)")
_BATCH_VARIABLE = re.compile(r"%(\w+)%")
_CLASS_PATH = ("-cp", "-classpath", "--class-path")
_TAKES_VALUE = re.compile(r"--(add-(opens|exports|modules|reads)|module-path|enable-native-access)")


class JavaLine(NamedTuple):
    options: tuple[str, ...] = ()
    class_path: tuple[str, ...] = ()
    """As written, from the script's folder."""
    main: str = ""
    """Empty if a jar names it."""


def java_line(home: Path) -> JavaLine:
    return next(filter(None, (line_of(home / name) for name in SCRIPTS)), JavaLine())


def line_of(script: Path) -> JavaLine | None:
    """The line that starts ONE, if the script has one."""
    if not is_file(script):
        return None
    text = decode(read_bytes(script), str(script))
    lines = list(_java_lines(text, script.suffix == ".bat", script.parent))
    return next((line for line in lines if "DTNSim" in line.main), lines[0] if lines else None)


def _java_lines(text: str, is_batch: bool, folder: Path) -> Iterator[JavaLine]:
    variables = dict(os.environ)
    text = text.replace("^\n", " ").replace("\\", "/").replace("%~dp0", "./") if is_batch else text.replace("\\\n", " ")
    for line in text.splitlines():
        if re.match(r"\s*(#|@?rem\b|::|@?echo\b)", line, re.IGNORECASE):
            continue
        line = _expanded(line, variables, is_batch)
        try:
            words = shlex.split(line, comments=not is_batch)
        except ValueError:
            continue
        start = next((n for n, word in enumerate(words) if _JAVA.fullmatch(word.lstrip("@")) and "=" not in word), None)
        if start is not None:
            found = _parse(words[start + 1 :], variables.get("CLASSPATH", ""), folder)
            if found.main or found.class_path:
                yield found
        elif assignment := _ASSIGNMENT.fullmatch(line):
            name, adds, value = assignment.groups()
            value = value.strip('"') if is_batch else " ".join(words).partition("=")[2].strip("()")
            variables[name] = variables.get(name, "") + " " + value if adds else value


def _expanded(line: str, variables: Mapping[str, str], is_batch: bool) -> str:
    line = _OWN_FOLDER.sub(".", line)
    if is_batch:
        return _BATCH_VARIABLE.sub(lambda match: variables.get(match[1], ""), line)

    def value(match: re.Match[str]) -> str:
        name = match[1] or match[3]
        return match[0] if name is None else variables.get(name) or match[2] or ""

    # The quotes around an array do not join its words.
    return _VARIABLE.sub(value, re.sub(r'"(\$\{\w+\[@\]\})"', r"\1", _COMMAND.sub("", line)))


def _parse(words: list[str], class_path: str, folder: Path) -> JavaLine:
    options, main = [], ""
    while words:
        word = words.pop(0)
        if word.startswith("@") and is_file(folder / word[1:]):
            words[:0] = re.sub(r"#.*|\"", "", decode(read_bytes(folder / word[1:]), word)).split()
        elif word in (*_CLASS_PATH, "-jar") and words:
            class_path = words.pop(0)
            if word == "-jar":
                break
        elif word.startswith("--class-path="):
            class_path = word.partition("=")[2]
        elif _TAKES_VALUE.fullmatch(word) and words:
            options.append(f"{word}={words.pop(0)}")
        elif word.startswith("-"):
            options.append(word)
        elif word:
            main = word.replace("/", ".") if re.fullmatch(r"[\w./]+", word) else ""
            break
    return JavaLine(tuple(options), tuple(filter(None, re.split("[:;]", class_path))), main)
