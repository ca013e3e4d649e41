"""Progress as a live table, and as a plain line."""

import io
import sys
from typing import Any

from rich.console import Console, Group, RenderableType
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from raygi.analysis.outcome import side_by_side
from raygi.notes import counted
from raygi.progress import Means, Observer, Progress
from raygi.result import Metrics

_NOTEBOOK_WIDTH = 100
_ISLANDS_SHOWN = 6


def in_notebook() -> Observer | None:
    """In a notebook, an observer that keeps the live table in the cell."""
    ipython = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        return None
    shown: dict[object, Any] = {}

    def show(progress: Progress) -> None:
        text = io.StringIO()
        console = Console(file=text, width=_NOTEBOOK_WIDTH, force_terminal=True, force_jupyter=False, markup=False)
        console.print(dashboard(progress, _NOTEBOOK_WIDTH, 40))
        cell, content = ipython.get_ipython().execution_count, {"text/plain": text.getvalue()}
        if cell in shown:
            shown[cell].update(content, raw=True)
        else:
            shown[cell] = ipython.display.display(content, raw=True, display_id=True)

    return show


def plain_line(progress: Progress) -> str:
    scores = {"best": progress.best, "baseline": progress.baseline}
    words = [_stand(progress), *(_rates(progress) if progress.evaluations else [])]
    words += [f"{name} {means['delivery_prob']:.4f}" for name, means in scores.items() if means]
    words += [f"{name} {value:.5g}" for name, value in (progress.best or {}).items() if name not in Metrics._fields]
    return f"{progress.title}: {', '.join(words)}"


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"


def _stand(progress: Progress) -> str:
    count = f" {progress.done:,}" if progress.done or progress.total else ""
    if progress.total:
        count += f"/{progress.total:,}"
    if progress.most_simulations:
        count += f", {progress.simulations:,}/{progress.most_simulations:,} simulations"
    left = progress.seconds_left if progress.phase in ("search", "simulating") else None
    text = progress.phase + ("" if progress.phase in ("starting", "finished", "confirming in stock ONE") else count)
    return text + ("" if left is None else f", {_clock(left)} left")


def _rates(progress: Progress) -> list[str]:
    words = [
        f"{progress.evaluations / max(progress.seconds, 1):,.0f} evaluations/s",
        f"{progress.cache_hits / max(progress.evaluations, 1):.0%} cache hits",
        counted(progress.workers, "worker"),
    ]
    if progress.islands:
        words.append(counted(len(progress.islands), "island"))
    if progress.cut_off:
        words.append(f"{progress.cut_off:,} cut off")
    return [*words, counted(progress.failures, "failure"), counted(progress.retries, "retry", "retries")]


def _latest_runs(rows: list[list[str]]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_row("run", "scenario", "engine", "seconds", "delivery", style="bold")
    for row in rows:
        table.add_row(*(Text(cell, no_wrap=True, overflow="ellipsis") for cell in row))
    return table


def _islands(islands: list[Means]) -> Table:
    """The best few, side by side."""
    shown = sorted(sorted(enumerate(islands), key=lambda pair: -pair[1]["delivery"])[:_ISLANDS_SHOWN])
    table = Table.grid(padding=(0, 2))
    table.add_row(f"island, of {len(islands)}", *(str(number) for number, _ in shown), style="bold")
    table.add_row("workers", *(f"{own['workers']:.0f}" for _, own in shown))
    table.add_row("individuals", *(f"{own['individuals']:,.0f}" for _, own in shown))
    table.add_row("best delivery", *(f"{own['delivery']:.4f}" for _, own in shown))
    return table


def dashboard(progress: Progress, width: int, height: int) -> RenderableType:
    shares = progress.shares + ([progress.seconds / progress.time_limit] if progress.time_limit else [])
    bar = Table.grid(padding=(0, 1))
    bar.add_row(
        ProgressBar(1 if shares else None, max(shares, default=0), width=32),
        _stand(progress),
        f"[{_clock(progress.seconds)}]",
    )
    heading = Text.assemble((progress.title, "bold"), (f" · on {progress.place}" if progress.place else "", "dim"))
    parts: list[RenderableType] = [heading, bar, Text(" · ".join(_rates(progress)))]
    if progress.best or progress.baseline:
        parts.append(side_by_side({"best": progress.best, progress.baseline_name: progress.baseline}).as_rich(width))
    if progress.latest_runs:
        parts.append(_latest_runs(progress.latest_runs))
    if progress.islands:
        parts.append(_islands(progress.islands))
        height -= 4
    room = max(2, height - 8 - max(len(progress.best or ()) - 5, 10))
    lines = Text(progress.best_program, style="cyan").wrap(Console(), width)
    parts += [*lines[: room - 1], Text("…")] if len(lines) > room else list(lines)
    return Group(*parts)
