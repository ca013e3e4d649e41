"""A search of five million rows with stand-in workers: each process's memory as it grows, and the time to resume."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import raygi
from raygi.bench.search import small_scenario
from raygi.bench.standin import standing_in
from raygi.cluster.startup import ray_session
from raygi.progress import Progress
from raygi.result import Metrics, Result

MILLIONS = (1, 5)
CONFIG = raygi.SearchConfig("policy", islands=2, window=256, evaluations=10**9, confirm=False)


def megabytes() -> dict[str, float]:
    """Resident, less what is shared with other processes."""
    found = {}
    for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
        with contextlib.suppress(psutil.Error, IndexError):
            name, memory = Path(process.cmdline()[0].split()[0]).name.partition(".")[0], process.memory_info()
            found[f"{name} {process.pid}"] = (memory.rss - memory.shared) / 1e6
    return found


def grow(folder: str) -> None:
    """Memory comes and goes with the snapshots, so each process's highest reading so far is what counts."""
    peaks: dict[str, float] = {}
    readings: list[dict[str, float]] = []

    def read(progress: Progress) -> None:
        for name, now in megabytes().items():
            peaks[name] = max(now, peaks.get(name, 0))
        if progress.evaluations >= MILLIONS[len(readings)] * 10**6:
            readings.append({name: peaks[name] for name in megabytes().keys() & peaks.keys()})
            print(f"{progress.evaluations:,} rows after {progress.seconds:.0f} s", flush=True)
            if len(readings) == len(MILLIONS):
                raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        raygi.evolve(small_scenario("circles"), CONFIG, out=folder, observer=read)
    for name in sorted(readings[0].keys() & readings[-1].keys()):
        first, last = readings[0][name], readings[-1][name]
        print(f"{name:32}{first:6.0f} MB{last:6.0f} MB{last / max(first, 1e-6) - 1:+8.1%}")


def resume(folder: str, started: float, logged: int) -> None:
    def read(progress: Progress) -> None:
        if progress.evaluations > logged:
            print(f"It had new rows {time.time() - started:.1f} s after its process was started.")
            raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        raygi.resume(folder, observer=read)


def main() -> None:
    real = Result("ok", Metrics(*[1000] * 7, *[1.0] * 5, 1, 1.0, 1.0), engine="fast")
    if len(sys.argv) > 1:
        with ray_session("local", 2), standing_in(real):
            return resume(sys.argv[1], psutil.Process().create_time(), int(sys.argv[2]))
    with tempfile.TemporaryDirectory(prefix="raygi-soak-") as folder:
        with ray_session("local", 2), standing_in(real):
            grow(folder)
        subprocess.run([sys.executable, __file__, folder, str(raygi.open_log(folder).count_rows())], check=True)


if __name__ == "__main__":
    main()
