"""Checks that raygi writes the files that stock ONE writes, for generated routers.

`python tools/check_routers.py --count 200 --first 0` names those that differ, and then exits with 1.
"""

import argparse
import contextlib
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from generate_routers import HOSTS, Router, generate
from router_idioms import FOLDER

import raygi
from raygi.jvm.java import find_java
from raygi.jvm.one import defaults_name, find_one, read_classes

# Contacts are long and links mostly idle, so a host that sleeps too long sends later than in ONE.
SCENARIO = f"""\
Scenario.simulateConnections = true
Scenario.updateInterval = 0.5
Scenario.endTime = 800
Scenario.nrofHostGroups = 1
radio.type = SimpleBroadcastInterface
radio.transmitSpeed = 250k
radio.transmitRange = 35
Group.groupID = n
Group.nrofHosts = {HOSTS}
Group.movementModel = RandomWaypoint
Group.speed = 0.5, 2
Group.waitTime = 0, 60
Group.msgTtl = 7
Group.nrofInterfaces = 1
Group.interface1 = radio
SprayAndWaitRouter.nrofCopies = 12
SprayAndWaitRouter.binaryMode = true
Events.nrof = 1
Events1.class = MessageEventGenerator
Events1.interval = 12, 24
Events1.size = 100k, 300k
Events1.hosts = 0, {HOSTS}
Events1.prefix = M
MovementModel.worldSize = 400, 400
MovementModel.warmup = 0
Report.reportDir = reports/
Report.report1 = MessageStatsReport
Report.report2 = EventLogReport
Report.report3 = TallyReport
"""
SWEEP = "sweep.txt"


def _settings_of(router: Router, on: bool) -> dict[str, object]:
    """They depend on nothing but the router, so a difference can be repeated with that router alone."""
    number = zlib.crc32(router.name.encode())
    return {
        "Scenario.name": f"{router.name}-{'on' if on else 'off'}",
        "Group.router": router.name,
        "Mine.on": str(on).lower(),
        # Few seeds, so that recordings are shared; two for each router, in case none of its idioms is switched.
        "MovementModel.rngSeed": 1 + (number + on) % 3,
        "Group.bufferSize": "1200k" if router.has("tight") or number % 7 == 0 else "20M",
        "Group.sendQueue": 2 if number % 4 == 0 else 1,
        "Report.nrofReports": 3 if router.has("tally") else 2,
    }


def _run(command: Sequence[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{Path(command[0]).name} failed:\n{done.stdout[-300:]}\n{done.stderr[:5000]}")


def make_workplace(routers: Sequence[Router], folder: Path) -> None:
    """A user's folder: a built ONE with the routers compiled into it, and a sweep with two runs for each."""
    home = find_one()
    if home is None:
        raise RuntimeError("No ONE was found. Point RAYGI_ONE_HOME at a built copy of it.")
    classes = read_classes(home)
    runs = [_settings_of(router, on) for router in routers for on in (False, True)]
    sources = {f"src/routing/{router.name}.java": router.source for router in routers}
    sources["src/report/TallyReport.java"] = (FOLDER / "TallyReport.java").read_text()
    texts = sources | {
        defaults_name(classes): SCENARIO,
        SWEEP: "".join(f"{key} = [{'; '.join(str(run[key]) for run in runs)}]\n" for key in runs[0]),
    }
    files = {f"target/{name}": code for name, code in classes.files.items()}
    for name, content in (files | {name: text.encode() for name, text in texts.items()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    if (home / "lib").is_dir():
        shutil.copytree(home / "lib", folder / "lib")
    _run([find_java().tool("javac"), "-nowarn", "-cp", "target:lib/*", "-d", "target", *sources], folder)


def run_stock(folder: Path, runs: int) -> None:
    java = [find_java().tool("java"), "-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=3", "-cp", "target:lib/*"]
    _run([*java, "core.DTNSim", "-b", str(runs), SWEEP], folder)


def _files_in(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def compare(routers: Sequence[Router], folder: Path, workers: int | None = None) -> list[str]:
    """Prints what it finds, and returns the routers that differ or fail, then any other file that differs."""
    stock, ours, runs = folder.absolute() / "stock", folder.absolute() / "raygi", 2 * len(routers)
    make_workplace(routers, stock)
    shutil.copytree(stock, ours)
    run_stock(stock, runs)
    with contextlib.chdir(ours):
        resources = raygi.Resources(workers=workers, one_home=ours)
        result = raygi.batch(runs, SWEEP, out=ours.with_name("log"), resources=resources, verify=0, engine="hybrid")

    wanted, got = _files_in(stock), _files_in(ours)
    faults: dict[str, list[str]] = {router.name: [] for router in routers}
    for run, reason in result.failures.items():
        faults[routers[(run - 1) // 2].name].append(f"run {run} failed: {reason}")
    for path in sorted(wanted | got):
        if wanted.get(path) != got.get(path):
            owner = path.name.partition("-")[0]
            how = "is missing" if path not in got else "is extra" if path not in wanted else "differs"
            faults.setdefault(owner if owner in faults else str(path), []).append(f"{path} {how}")
    titles = {router.name: str(router) for router in routers}
    differing = [name for name, found in faults.items() if found]
    for name in differing:
        print(titles.get(name, name), *faults[name], sep="\n    ")
    engines = Counter(raygi.open_log(result.folder).to_table(columns=["engine"])["engine"].to_pylist())
    print("Runs by engine:", ", ".join(f"{engine} {count}" for engine, count in engines.most_common()))
    print(f"{sum(not faults[name] for name in titles)} of {len(routers)} routers wrote the same files as ONE.")
    return differing


def differing_routers(seeds: Iterable[int], folder: Path | None = None, workers: int | None = None) -> list[str]:
    """The names of the routers, as `Gen7` for seed 7, whose files are not ONE's. A given folder keeps the files."""
    with tempfile.TemporaryDirectory() as temporary:
        return compare([generate(seed) for seed in dict.fromkeys(seeds)], folder or Path(temporary), workers)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="how many routers")
    parser.add_argument("--first", type=int, default=0, help="the first one's seed")
    parser.add_argument("--workers", type=int, help="for raygi; one for each CPU if not given")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder, for the sources, reports and log")
    given = parser.parse_args()
    if given.count < 1 or given.first < 0:
        parser.error("--count must be at least 1, and --first at least 0")
    if given.keep and given.keep.exists():
        parser.error(f"--keep: {given.keep} exists already")
    return int(bool(differing_routers(range(given.first, given.first + given.count), given.keep, given.workers)))


if __name__ == "__main__":
    sys.exit(main())
