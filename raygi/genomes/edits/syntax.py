"""Small facts about a piece of Java, for writing it as a person would."""

import re

from raygi.genomes.edits.layout import COMMENT_OR_STRING

_COMMENT_OR_STRING = re.compile(COMMENT_OR_STRING, re.DOTALL)
_SIMPLE = re.compile(r"[\w$.()\[\]\s]+")


def bare(code: str) -> str:
    """With blanks in place of comments and strings. Every character keeps its place."""
    return _COMMENT_OR_STRING.sub(lambda match: " " * len(match[0]), code)


def outermost(code: str) -> str:
    """The same, and with blanks for all that is inside brackets."""
    depth, kept = 0, []
    for character in bare(code):
        depth -= character in ")]}"
        kept.append(" " if depth else character)
        depth += character in "([{"
    return "".join(kept)


def mentions(code: str, name: str) -> int:
    return len(re.findall(rf"(?<![\w$]){re.escape(name)}(?![\w$])", bare(code)))


def assigned_in(statement: str) -> str | None:
    """The variable that it gives a value to."""
    match = re.match(r"[^=(]*?([\w$]+)\s*=(?!=)", bare(statement))
    return match[1] if match else None


def is_simple(code: str) -> bool:
    """Whether it has no operator outside brackets."""
    outer = outermost(code)
    return bool(_SIMPLE.fullmatch(outer)) and "instanceof" not in outer


def stands_alone(code: str, start: int, end: int) -> bool:
    """Whether that part is a whole argument, or all that is assigned or returned, so that it needs no brackets."""
    before, after = bare(code[:start]).rstrip(), bare(code[end:]).lstrip()
    return bool(re.search(r"([(,]|[^=!<>]=|\breturn)\Z", before)) and after.startswith((";", ",", ")"))


def bracketed(code: str, weaker: str) -> str:
    """In brackets if it has an operator that matches the pattern `weaker`."""
    return f"({code})" if re.search(weaker, outermost(code)) else code


def negated(condition: str) -> str:
    """`a < b` is not turned into `a >= b`, because they differ where a number is NaN."""
    outer = outermost(condition)
    if condition in ("true", "false"):
        return str(condition == "false").lower()
    if condition.startswith("!") and is_simple(condition[1:]):
        return condition[1:].lstrip()
    if len(signs := list(re.finditer(r"[=!]=", outer))) == 1 and not re.search(r"[&|?^]", outer):
        return f"{condition[: signs[0].start()]}{'!=' if signs[0][0] == '==' else '=='}{condition[signs[0].end() :]}"
    return f"!{condition}" if is_simple(condition) else f"!({condition})"


def split(code: str, separator: str) -> list[str]:
    """At each match of a pattern outside brackets. The matches are left out."""
    marks = list(re.finditer(separator, outermost(code)))
    starts, ends = [0, *(mark.end() for mark in marks)], [*(mark.start() for mark in marks), len(code)]
    return [code[start:end] for start, end in zip(starts, ends, strict=True)]
