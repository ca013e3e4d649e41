"""Where text goes. Markup is off throughout, so users' text is only ever text."""

from collections.abc import Iterable

from rich.console import Console

from raygi.scenario import Scenario

out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


def say(text: str, style: str = "") -> None:
    out.print(text, style=style, soft_wrap=True)


def complain(message: str) -> None:
    err.print(f"error: {message}", style="red", soft_wrap=True)


def warn(message: str) -> None:
    err.print(f"warning: {message}", style="yellow", soft_wrap=True)


def show_notes(scenarios: Iterable[Scenario]) -> None:
    for note in dict.fromkeys(note for scenario in scenarios for note in scenario.notes):
        warn(note)
