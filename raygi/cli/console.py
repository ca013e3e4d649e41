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
_tables: list[Live] = []
"""The live table, while there is one."""


def say(text: str, style: str = "") -> None:
    out.print(text, style=style, soft_wrap=True)


def remark(text: str, style: str = "") -> None:
    """To standard error. But a live table would erase that, so on its terminal the text goes above the table."""
    console = out if _tables and err.is_terminal else err
    console.print(text, style=style, soft_wrap=True)


def complain(message: str) -> None:
    remark(f"error: {message}", "red")


def warn(message: str) -> None:
    remark(f"warning: {message}", "yellow")


class Notes(logging.Handler):
    """Shows each of the library's notes once."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if text not in self._shown:
            self._shown.add(text)
            if record.levelno >= logging.WARNING:
                warn(text)
            else:
                remark(text, "dim")


def show_notes(scenarios: Iterable[Scenario]) -> None:
    for scenario in scenarios:
        for note in scenario.notes + scenario.left_out():
            log.warning(note)


@contextlib.contextmanager
def watching() -> Iterator[Observer]:
    """A live table on a terminal, and plain lines anywhere else."""
    from raygi.analysis.live import dashboard, plain_line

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
        _tables.append(live)
        try:
            yield lambda progress: live.update(dashboard(progress, out.width, out.height), refresh=True)
        finally:
            _tables.clear()
