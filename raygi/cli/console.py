"""Where text goes. Markup is off throughout, so users' text is only ever text."""

import contextlib
import logging
import time
from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.live import Live

from raygi.notes import log
from raygi.progress import Observer, Progress
from raygi.scenario import Scenario

out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


_LINE_SECONDS = 5


def say(text: str, style: str = "") -> None:
    out.print(text, style=style, soft_wrap=True)


def complain(message: str) -> None:
    err.print(f"error: {message}", style="red", soft_wrap=True)


def warn(message: str) -> None:
    err.print(f"warning: {message}", style="yellow", soft_wrap=True)


class Notes(logging.Handler):
    """Shows each of the library's notes once."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if text not in self._shown:
            self._shown.add(text)
            warn(text) if record.levelno >= logging.WARNING else err.print(text, style="dim", soft_wrap=True)


def show_notes(scenarios: Iterable[Scenario]) -> None:
    for scenario in scenarios:
        for note in scenario.notes + scenario.left_out():
            log.warning(note)


@contextlib.contextmanager
def watching() -> Iterator[Observer]:
    """A live table on a terminal, and plain lines anywhere else."""
    from raygi.session.display import dashboard, plain_line

    printed_at, phase, place = 0.0, "", ""

    def print_line(progress: Progress) -> None:
        nonlocal printed_at, phase, place
        if progress.place and progress.place != place:
            place = progress.place
            say(f"Running on {place}.")
        if progress.phase != phase or time.monotonic() - printed_at >= _LINE_SECONDS:
            printed_at, phase = time.monotonic(), progress.phase
            say(plain_line(progress))

    if not out.is_terminal or out.is_dumb_terminal:
        yield print_line
        return
    with Live(console=out, auto_refresh=False, transient=True) as live:
        yield lambda progress: live.update(dashboard(progress, out.width, out.height), refresh=True)
