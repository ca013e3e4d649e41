"""Optional abilities of a genome. It takes one on by inheriting from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable

from raygi.genomes.base import Program


class Reduction(NamedTuple):
    """A part that can be taken out, for minimising a program and for measuring what the part is worth."""

    label: str
    apply: Callable[[Any], Program]
    """Takes it out of the program, or out of what is left of that."""
    is_term: bool = True
    """Whether a reader would call it a part. Only those are weighed; the rest only serve minimising."""


class Simplifiable(ABC):
    """`instant_sends` says that a send can end in the turn that starts it. Fewer rules hold then."""

    @staticmethod
    def canonical(program: Any, instant_sends: bool) -> Any:
        """The simplest form that behaves alike."""
        return program

    @staticmethod
    def key(canonical: Any, instant_sends: bool) -> Hashable:
        """Programs with equal keys give equal reports."""
        return str(canonical.text)

    @staticmethod
    @abstractmethod
    def reductions(program: Any) -> list[Reduction]: ...

    @staticmethod
    def plainer(program: Any) -> list[Any]:
        """Programs that are no smaller but easier to read, and that may well do as much."""
        return []


class Drawing(NamedTuple):
    """A labelled tree, for a figure. The kind picks the colour."""

    label: str
    kind: str
    children: Sequence["Drawing"] = ()


class Drawable(ABC):
    @staticmethod
    @abstractmethod
    def drawing(program: Any) -> list[Drawing]: ...


class Term(NamedTuple):
    """One line of a program, for a reader."""

    formula: str
    text: str
    latex: str
    meaning: str
    label: str
    """That of the reduction which takes it out, if there is one."""


class Explainable(ABC):
    @staticmethod
    @abstractmethod
    def terms(program: Any) -> list[Term]: ...

    @staticmethod
    @abstractmethod
    def control_bytes(program: Any, hosts: int, messages: int) -> dict[str, int]:
        """What a host tells its peer at a contact, by name. `messages` is how many are alive at one time."""


class Replayable(ABC):
    """The fast engine runs its programs. Their one file is the same router as a class for ONE."""

    @staticmethod
    @abstractmethod
    def replay(program: Any) -> dict[str, str]:
        """The program as the fast engine takes it."""


@runtime_checkable
class Mutant(Program, Protocol):
    """A program that is an edited copy of a router of the user's. It runs under a referee."""

    @property
    def original(self) -> "Mutant": ...

    def saved_original(self) -> str:
        """What a file needs beside the text, for it to run on another machine."""

    def sources(self, suffix: str = "") -> dict[str, str]:
        """Its Java files by name, the router's first, with a suffix to the name of each class."""
