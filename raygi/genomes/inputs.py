"""Inputs that users add to the policy grammar."""

import json
import re
from dataclasses import dataclass

from raygi.errors import InputError, quote

_NOT_A_PLAIN_EXPRESSION = re.compile(r"[;{}\\\"'\n\r]|//|/\*|\+\+|--|->|(?<![=!<>])=(?!=)|<<=|>>=")
_NOT_OF_THE_SITUATION = re.compile(r"\b(random|System|new|meet|gossip|part|countMessage|countEncounter)\b")


@dataclass(frozen=True)
class Input:
    """A number that policies may read: a Java expression of the Situation `s`.

    One that reads the peer or the link is offered to `forward` and `split` only.
    """

    name: str
    java: str
    meaning: str = ""

    def __post_init__(self) -> None:
        if not all(isinstance(text, str) for text in (self.name, self.java, self.meaning)):
            raise InputError(f"The input {self.name!r} needs a name, a Java expression and a meaning, all as text.")
        if not re.fullmatch(r"[a-z][A-Za-z0-9_]{0,60}", self.name):
            raise InputError(f"{quote(self.name)} cannot name an input. Use a word such as freeShare.")
        if found := _NOT_A_PLAIN_EXPRESSION.search(self.java) or _NOT_OF_THE_SITUATION.search(self.java):
            raise InputError(
                f"The input {self.name} has {quote(found[0])} in it. Write one expression that only reads `s`,"
                " such as s.size * 1e-6"
            )

    @property
    def clause(self) -> str:
        """As a program's text holds it."""
        return f"(input {self.name} {json.dumps(self.java)} {json.dumps(self.meaning)})"
