"""The `launch` command."""

import contextlib
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.table import Table

from raygi.cli import options
from raygi.cli.console import err, out, say, warn
from raygi.cli.live import side_by_side, watching
from raygi.cli.options import option
from raygi.errors import InputError
from raygi.gp.formulas import readable
from raygi.gp.parse import parse_program
from raygi.resources import Resources
from raygi.routers.java import DEFAULT_CLASS
from raygi.scenario import distinctly_named
from raygi.search.config import SearchConfig

Count = int | None
Names = list[str] | None


def launch(
    scenario: options.Layers = None,
    also: options.Also = None,
    overrides: options.Overrides = None,
    run: options.RunIndex = None,
    router: Annotated[str | None, option("NAME", "Template and baseline; for a policy, the baseline.")] = None,
    engine: options.Engine = None,
    one_home: options.OneHome = None,
    grammar: Annotated[str | None, option("paper|policy", "What to evolve. Default: paper.")] = None,
    algorithm: Annotated[str | None, option("NAME", "steady-state (default), generational or random.")] = None,
    seed: Annotated[Count, option("N", "The search's seed. Default: 0.")] = None,
    evaluations: Annotated[Count, option("N", "Individuals in each search. Default: 3000 if no other limit.")] = None,
    time_limit: Annotated[float | None, option("SECONDS", "For the search; recording and testing are extra.")] = None,
    window: Annotated[Count, option("N", "Individuals under way at once. Default: grows with the workers.")] = None,
    searches: Annotated[Count, option("N", "Independent searches that share the workers. Default: 1.")] = None,
    population: Annotated[Count, option("N", "Default: 150, or 16 for a policy.")] = None,
    generations: Annotated[Count, option("N", "Generational: the most generations. Default: 100.")] = None,
    stall: Annotated[Count, option("N", "Generational: stop after so many without a gain. Default: 50.")] = None,
    train_seeds: Annotated[Count, option("N", "Seeds that fitness is averaged over. Default: 1, or 6.")] = None,
    validation_seeds: Annotated[Count, option("N", "Seeds that choose the winner. Default: 0, or 4.")] = None,
    test_seeds: Annotated[Count, option("N", "Unseen seeds that report it. Default: 10.")] = None,
    objectives: Annotated[Names, option("NAME", "delivery, latency, overhead or size; repeat.", "--objective")] = None,
    constraints: Annotated[Names, option("RULE", "Such as 'overhead<=10'; may be repeated.", "--constraint")] = None,
    parsimony: Annotated[float | None, option("X", "Delivery charged for a node. Default: 0, or 0.00002.")] = None,
    without: Annotated[Names, option("PRIMITIVE", "Leave a primitive out; may be repeated.")] = None,
    start_from: Annotated[Names, option("PROGRAM", "A program to start from; may be repeated.")] = None,
    starters: Annotated[bool | None, typer.Option(help="Whether a policy search starts from known protocols.")] = None,
    workers: options.Workers = None,
    heap: options.Heap = None,
    timeout: options.Timeout = Resources.timeout,
    address: options.Address = None,
    cluster: Annotated[Path | None, option("FILE", "Run on the head of this `ray up` cluster.")] = None,
    local: Annotated[bool, typer.Option("--local", help="Run here even if a cluster is up.")] = False,
    out_folder: options.Out = None,
    resume: Annotated[Path | None, option("DIR", "Continue this run, perhaps with a larger budget.")] = None,
) -> None:
    """Evolve a router, test it on unseen seeds, and export it for The ONE."""
    given = {name: value for name, value in locals().items() if name in SearchConfig.__dataclass_fields__}
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    from raygi import evolution
    from raygi.cluster import remote
    from raygi.runlog.folder import sole_writer
    from raygi.runlog.manifest import Manifest

    if resume and out_folder and resume.resolve() != out_folder.resolve():
        raise InputError("--resume continues in the run's own folder. Leave out --out.")
    if sum(map(bool, (address, cluster, local))) > 1:
        raise InputError("--address, --cluster and --local each say where to run. Give only one.")
    resources = Resources(workers, address, one_home, heap, timeout)
    earlier = Manifest.load(resume) if resume else None
    scenarios = None
    if earlier is None or scenario or also or overrides or engine or run:
        if earlier:
            origin = earlier.scenarios[0].origin
            scenario, overrides = scenario or origin["layers"], overrides or origin["overrides"]
            engine, run = engine or origin["engine"], run or origin["run"]
            also = also or [each.origin["layers"][0] for each in earlier.scenarios[1:]]
        scenarios = distinctly_named(options.scenarios_from(scenario, also, overrides, engine, one_home, run))
    head = None if local or address else remote.find_head(cluster, earlier)

    folder = resume
    if folder is None:
        assert scenarios
        folder, spec = evolution.begin(scenarios, SearchConfig(**changes), out_folder, resources)
    with sole_writer(folder):
        running = bool(resume and head and head.catch_up(folder))
        if running and changes:
            raise InputError(
                f"{folder} is still running on the cluster. Resume it without other flags, or stop it first."
            )
        if resume:
            spec = evolution.reopen(folder, changes, scenarios, resources)
        say(f"Run folder: {folder}")
        with _resumable(folder), watching() as observer:
            if head:
                head.carry_out(folder, spec, resources, observer, running)
            else:
                evolution.carry_out(folder, spec, resources, observer)
    _show_outcome(folder)


@contextlib.contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    try:
        yield
    except BaseException:
        command = f"raygi launch --resume {shlex.quote(str(folder))}"
        with contextlib.suppress(OSError):
            err.print(f"Stopped. Finished rows are kept; continue with: {command}", soft_wrap=True)
        raise


def _show_outcome(folder: Path) -> None:
    from raygi.runlog.manifest import Manifest

    manifest = Manifest.load(folder)
    outcome, config = manifest.outcome, manifest.config
    assert outcome and config
    program = parse_program(outcome.winner.program)
    if outcome.front:
        table = Table(
            "individual", "delivery", "overhead", "latency s", "size", "", box=box.SIMPLE_HEAD, title="Pareto front"
        )
        for member in outcome.front:
            means = [member.means.get(key) or 0 for key in ("delivery_prob", "overhead_ratio", "latency_avg")]
            name = str(member.individual) + (f" of search {member.search}" if config.searches > 1 else "")
            pick = "← winner" if member is outcome.front[0] else ""
            table.add_row(name, f"{means[0]:.4f}", f"{means[1]:.1f}", f"{means[2]:.0f}", str(member.size), pick)
        out.print(table)
    say(
        f"\nWinner: individual {outcome.winner.individual}, {program.size} nodes, fitness {outcome.fitness:.4f}", "bold"
    )
    say(readable(program) if program.is_policy else program.text, "cyan")
    if not outcome.feasible:
        warn("No program met the constraints; this one came closest. Loosen them, or search for longer.")
    for name, medians in outcome.medians.items():
        unseen = "unseen seeds and traffic" if config.is_policy else "unseen seeds"
        seeds = f"{len(config.test_on)} seeds" if config.test_on else f"{config.test_seeds} {unseen}"
        say(f"\n{name}, medians over {seeds}:", "bold")
        out.print(side_by_side({"winner": medians["winner"], outcome.baselines[name]: medians["baseline"]}))
    say(f"\nRouter for The ONE: {folder / DEFAULT_CLASS}.java")
