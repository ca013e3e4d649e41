"""What came of a search."""

from dataclasses import dataclass, field

from raygi.progress import Means


@dataclass
class Finalist:
    """A program that the search put forward, with its means over the cases that it was chosen on."""

    search: int
    individual: int
    program: str
    size: int
    means: Means


@dataclass
class Outcome:
    winner: Finalist
    """Its program is the minimised one."""
    fitness: float
    """The winner's mean delivery on the training cases."""
    feasible: bool
    front: list[Finalist]
    """Empty with one objective."""
    baselines: dict[str, str]
    """The baseline router of each scenario."""
    medians: dict[str, dict[str, Means]]
    """On the test cases: by scenario, then for `winner`, `baseline`, and the other rivals by their labels."""
    confirmed: bool | None = None
    """Whether stock ONE gave the logged counts for the exported winner; None if it was not asked."""
    improved: bool | None = None
    """Whether the winner's objectives beat the baseline's over the test cases; None with no such cases."""
    ceilings: dict[str, float] = field(default_factory=dict)
    """By scenario, the median share of the test cases' messages that any router could deliver."""
    unchanged_starter: str | None = None
    """The starter that the winner is, if the search added nothing to it."""
    only_delivers_directly: bool = False
    """Whether the winner is a changed router that no longer relays."""
    best_that_relays: str | None = None
    """The program that is offered beside such a winner."""
