"""Shows whether a worker's memory levels off: `python tools/soak.py SCENARIO`, with a small scenario."""

import sys
import tempfile
from pathlib import Path

import psutil

import raygi
from raygi.jvm.one import find_one
from raygi.progress import Progress


def soak(engine: str, simulations: int, overrides: dict[str, int]) -> None:
    marks = [simulations * step // 5 for step in range(5, 0, -1)]

    def watch(progress: Progress) -> None:
        if not marks:
            raise raygi.RunError("enough")
        if progress.evaluations - progress.cache_hits >= marks[-1]:
            jvm = next(child for child in psutil.Process().children(recursive=True) if child.name() == "java")
            jvm_mb, actor_mb = (process.memory_info().rss / 1e6 for process in (jvm, jvm.parent()))
            print(f"{engine}, {marks.pop():,} simulations: JVM {jvm_mb:.0f} MB, actor {actor_mb:.0f} MB", flush=True)

    scenario = raygi.load_scenario(sys.argv[1], overrides, engine=engine)
    config = raygi.SearchConfig(
        grammar="policy", router="epidemic", train_seeds=1 if engine == "one" else 6, time_limit=1e6
    )
    with tempfile.TemporaryDirectory() as folder:
        try:
            raygi.evolve(scenario, config, out=folder, resources=raygi.Resources(workers=1), observer=watch)
        except raygi.RunError:
            print(f"{raygi.open_log(folder).count_rows():,} rows in {len(list(Path(folder).glob('*/*.arrow')))} files")


if __name__ == "__main__":
    soak("fast", 100_000, {"Scenario.endTime": 600})
    if find_one():
        soak("one", 1000, {"Scenario.endTime": 300})
