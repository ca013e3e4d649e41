"""Islands, snapshots and the bounded cache: in one process with a stand-in worker, where faults are cheap to make."""

import asyncio
import dataclasses
import zlib
from random import Random

import pytest
from support import rows_of, timeless

from raygi import InputError, SearchConfig
from raygi.analysis import tables
from raygi.analysis.digest import RunDigest
from raygi.engines.jobs import WorkerLostError
from raygi.genomes import GENOMES, Simplifier
from raygi.islands import supervisor
from raygi.islands.actor import IslandActor
from raygi.islands.coordinator import Coordinator
from raygi.islands.messages import Plan
from raygi.islands.remote import Hosting, share_of
from raygi.islands.searching import fields_of
from raygi.progress import Progress
from raygi.result import Metrics, Result
from raygi.runlog import snapshot
from raygi.runlog.folder import create_folder
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.search.driver import Driver, Place
from raygi.search.strategies import make_searches
from raygi.session import evaluator as evaluating
from raygi.session.dispatch import Dispatcher

EPOCH = 32
GRAMMARS = ["paper", "policy"]


@pytest.fixture(autouse=True)
def in_miniature(monkeypatch):
    for genome in GENOMES.values():
        monkeypatch.setattr(genome, "traits", dataclasses.replace(genome.traits, epoch=EPOCH))
    monkeypatch.setattr(evaluating, "CACHE_ENTRIES", 40)
    monkeypatch.setattr(supervisor, "_PULSE_SECONDS", 0.01)
    monkeypatch.setattr(snapshot, "_LEAST_SECONDS_BETWEEN", 0)
    monkeypatch.setattr(snapshot, "_SHARE_OF_TIME", 1)


def config_of(grammar, **fields):
    fields = {
        "window": 4,
        "population": 6,
        "train_seeds": 4,
        "islands": 3,
        "evaluations": 600,
        "starters": False,
    } | fields
    return SearchConfig(grammar, **fields).with_defaults()


class Worker:
    def __init__(self, random):
        self.random, self.count = random, 0

    async def run(self, jobs):
        for _ in range(self.random.randrange(6)):
            await asyncio.sleep(0)
        self.count += len(jobs)
        keys = [f"{Simplifier().key(job.router.program)} {job.case.seed}" for job in jobs]
        return [Result("ok", Metrics(*[99] * 6, zlib.crc32(key.encode()) % 99, *[1] * 8), seconds=1e-3) for key in keys]


class Mortal:
    """An island that may die before or after it has done what it was asked."""

    def __init__(self, random, risk, lifespan):
        self.advances_left = lifespan
        self.island, self.random, self.risk, self.is_dead = IslandActor(), random, risk, False

    async def call(self, method, *arguments):
        answer = None if self.is_dead else await getattr(self.island, method)(*arguments)
        self.advances_left -= method == "advance"
        self.is_dead |= method == "advance" and (self.random.random() < self.risk or self.advances_left == 0)
        if self.is_dead:
            raise WorkerLostError("killed")
        return answer

    def close(self):
        self.is_dead = True


def evaluator_of(folder, config, submit=None):
    log = LogWriter(folder)
    return evaluating.Evaluator(submit, Simplifier(), log, History(folder, config.islands), Progress()), log


def on_islands(folder, config, town, workers=2, risk=0.0):
    """The elite's numbers, how many simulations were made, and how many islands died."""

    async def run():
        random, lifespans = Random(workers), iter([2, 3, 4] if risk else [])
        pool, dispatcher = [Worker(random) for _ in range(workers)], Dispatcher()
        dispatcher.keep_to(pool)
        evaluator, log = evaluator_of(folder, config, dispatcher.submit)
        hosting = Hosting(lambda: Mortal(random, risk, next(lifespans, -1)), lambda: pool, None)
        plan = Plan(fields_of(config), "", [town.case(seed) for seed in range(4)])
        islands = Coordinator(hosting, plan, config, evaluator, log, folder, "")
        await islands.run()
        log.flush()
        elite = [trial.individual.number for trial in islands.elites[0]]
        return elite, sum(worker.count for worker in pool), evaluator.progress.retries

    return asyncio.run(run())


def new(tmp_path, name):
    return create_folder(tmp_path / name, "")


@pytest.mark.parametrize("grammar", GRAMMARS)
def test_neither_workers_nor_deaths_change_the_log(grammar, town, tmp_path):
    calm, rough, config = new(tmp_path, "calm"), new(tmp_path, "rough"), config_of(grammar)
    elite, _, _ = on_islands(calm, config, town, workers=7)
    other, _, deaths = on_islands(rough, config, town, workers=1, risk=0.03)
    assert other == elite and deaths > 1 and timeless(rough) == timeless(calm)
    rows = rows_of(calm, "search")
    by_number = {row["individual"]: row for row in rows}
    assert sorted(by_number) == list(range(600)) and all(row["island"] == row["individual"] % 3 for row in rows)
    migrants = [row for row in rows if row["operator"] == "migrant"]
    origins = [by_number[row["parents"][0]] for row in migrants]
    assert migrants and [(o["canonical"], (o["island"] + 1) % 3) for o in origins] == [
        (row["program"], row["island"]) for row in migrants
    ]


@pytest.mark.parametrize("fate", ["kept", "lost", "damaged", "ahead of the log"])
def test_a_lost_snapshot_costs_only_time(fate, town, tmp_path):
    whole, parts, config = new(tmp_path, "whole"), new(tmp_path, "parts"), config_of("paper", evaluations=18 * EPOCH)
    elite, all_work, _ = on_islands(whole, config, town)
    on_islands(parts, dataclasses.replace(config, evaluations=15 * EPOCH), town)
    saved = parts / snapshot.SNAPSHOT
    assert snapshot.Snapshot.load(parts, "", History(parts, 3)).taken[0] >= EPOCH
    if fate == "lost":
        saved.unlink()
    elif fate == "damaged":
        saved.write_bytes(saved.read_bytes()[:300] + b"?" + saved.read_bytes()[301:])
    elif fate == "ahead of the log":
        for path in sorted(parts.glob("evaluations/*"))[2:]:
            path.unlink()
    again, work, _ = on_islands(parts, config, town)
    assert again == elite and timeless(parts) == timeless(whole) and (work < all_work / 2 or fate == "ahead of the log")


@pytest.mark.parametrize("grammar", GRAMMARS)
def test_simulations_are_a_budget_for_the_whole_run_that_can_be_raised(grammar, town, tmp_path):
    folder = new(tmp_path, "run")
    for budget in (200, 700):
        on_islands(folder, config_of(grammar, evaluations=None, simulations=budget), town, risk=0.03)
        rows = rows_of(folder, "search")
        assert budget <= sum(not row["cached"] for row in rows) <= budget + 3 * 4
        assert len({(row["individual"], row["seed"]) for row in rows}) == len(rows)
    assert [row[0] for row in tables.islands(RunDigest(folder), "").rows] == ["0", "1", "2"]


@pytest.mark.parametrize("grammar", GRAMMARS)
def test_a_driver_goes_on_from_any_state_with_individuals_under_way(grammar, town, tmp_path):
    config = config_of(grammar, islands=1, searches=2, evaluations=90)

    async def run(folder, state, until):
        dispatcher = Dispatcher()
        dispatcher.add_worker(Worker(Random(until)))
        evaluator, log = evaluator_of(folder, config, dispatcher.submit)
        driver = Driver(make_searches(config), config, [town.case(seed) for seed in range(4)], evaluator)
        if state:
            driver.restore(snapshot.unpack(state))
        await driver.take_until(until)
        state = snapshot.pack(driver.state())
        await driver.take_until(until + 9)
        driver.withdraw()
        log.flush()
        assert len(evaluator.state()["cache"]) <= 40
        return state

    whole, parts, state = new(tmp_path, "whole"), new(tmp_path, "parts"), None
    asyncio.run(run(whole, None, 180))
    for until in (1, 30, 77, 131, 180):
        state = asyncio.run(run(parts, state, until))
    assert timeless(parts) == timeless(whole)


def test_every_worker_serves_and_every_island_is_served():
    for count in range(1, 9):
        shares = [share_of(range(count), Place(island, 3)) for island in range(3)]
        assert set().union(*shares) == set(range(count)) and len({len(share) for share in shares}) == 1
    shares = [share_of(range(9999), Place(island, 313)) for island in range(313)]
    assert sorted(worker for share in shares for worker in share) == list(range(9999))


def test_islands_divide_one_steady_state_search():
    with pytest.raises(InputError, match="--islands divides one"):
        SearchConfig(islands=2, searches=2)


@pytest.mark.parametrize("grammar", GRAMMARS)
def test_a_lone_island_goes_on_from_its_snapshot(grammar, town, tmp_path):
    whole, parts = new(tmp_path, "whole"), new(tmp_path, "parts")
    config = config_of(grammar, islands=1, searches=2, evaluations=150)
    elite, all_work, _ = on_islands(whole, config, town)
    on_islands(parts, dataclasses.replace(config, evaluations=110), town)
    assert sum(snapshot.Snapshot.load(parts, "", History(parts)).taken) >= EPOCH
    again, work, _ = on_islands(parts, config, town)
    assert (again, timeless(parts)) == (elite, timeless(whole))
    assert work < all_work / 2
