"""Shows progress: a live table on a terminal, and plain lines anywhere else."""

import contextlib
import time
from collections.abc import Iterator

from rich import box
from rich.console import Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from raygi.cli.console import out, say
from raygi.progress import Means, Observer, Progress
from raygi.result import COUNTS

_LINE_SECONDS = 5
_RATIOS = {
    "delivery_prob": ("delivery", ".4f"),
    "overhead_ratio": ("overhead", ".1f"),
    "latency_avg": ("latency s", ".0f"),
}


@contextlib.contextmanager
def watching() -> Iterator[Observer]:
    if not out.is_terminal or out.is_dumb_terminal:
        yield _PlainLines()
        return
    with Live(console=out, auto_refresh=False, transient=True) as live:
        yield lambda progress: live.update(dashboard(progress, out.width, out.height), refresh=True)


class _PlainLines:
    def __init__(self) -> None:
        self._printed_at, self._phase, self._place = 0.0, "", ""

    def __call__(self, progress: Progress) -> None:
        if progress.place and progress.place != self._place:
            self._place = progress.place
            say(f"Running on {progress.place}.")
        if progress.phase != self._phase or time.monotonic() - self._printed_at >= _LINE_SECONDS:
            self._printed_at, self._phase = time.monotonic(), progress.phase
            scores = {"best": progress.best, "baseline": progress.baseline}
            words = [_stand(progress), *(_rates(progress) if progress.evaluations else [])]
            words += [f"{name} {means['delivery_prob']:.4f}" for name, means in scores.items() if means]
            say(f"{progress.title}: {', '.join(words)}")


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"


def _stand(progress: Progress) -> str:
    count = f" {progress.done:,}" + (f"/{progress.total:,}" if progress.total else "")
    left = progress.seconds_left if progress.phase == "search" else None
    text = progress.phase + ("" if progress.phase in ("starting", "finished") else count)
    return text + ("" if left is None else f", {_clock(left)} left")


def _rates(progress: Progress) -> list[str]:
    return [
        f"{progress.evaluations / max(progress.seconds, 1):,.0f} evaluations/s",
        f"{progress.cache_hits / max(progress.evaluations, 1):.0%} cache hits",
        f"{progress.workers} workers",
        f"{progress.failures} failures",
        f"{progress.retries} retries",
    ]


def dashboard(progress: Progress, width: int, height: int) -> RenderableType:
    shares = [progress.done / progress.total] if progress.total else []
    shares += [progress.seconds / progress.time_limit] if progress.time_limit else []
    bar = Table.grid(padding=(0, 1))
    bar.add_row(
        ProgressBar(1 if shares else None, max(shares, default=0), width=32),
        _stand(progress),
        f"[{_clock(progress.seconds)}]",
    )
    heading = Text.assemble((progress.title, "bold"), (f" · on {progress.place}" if progress.place else "", "dim"))
    parts: list[RenderableType] = [heading, bar, Text(" · ".join(_rates(progress)))]
    if progress.best or progress.baseline:
        parts.append(side_by_side({"best": progress.best, progress.baseline_name: progress.baseline}))
    room = max(2, height - 18)
    lines = Text(progress.best_program, style="cyan").wrap(out, width)
    parts += [*lines[: room - 1], Text("…")] if len(lines) > room else list(lines)
    return Group(*parts)


def side_by_side(columns: dict[str, Means | None]) -> Table:
    table = Table("", box=box.SIMPLE_HEAD, show_edge=False)
    for name in columns:
        table.add_column(name, justify="right", min_width=10)
    for key, (name, style) in (_RATIOS | {name: (name, ",.0f") for name in COUNTS}).items():
        values = [(means or {}).get(key) for means in columns.values()]
        cells = ["" if value is None else format(value, style) for value in values]
        table.add_row(name, *cells, style="bold" if key == "delivery_prob" else "")
    return table
