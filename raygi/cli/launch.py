"""The `launch` command."""

import contextlib
import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from raygi.cli import options
from raygi.cli.console import err, out, say, warn, watching
from raygi.cli.options import option
from raygi.errors import InputError
from raygi.genomes import Improvable, parse_program, readable
from raygi.genomes.base import SETTINGS_FILE
from raygi.notes import counted, listing
from raygi.resources import Resources
from raygi.scenario.sweep import combinations
from raygi.search.config import SearchConfig

Count = int | None
Names = list[str] | None


def launch(
    scenario: options.Layers = None,
    also: options.Also = None,
    overrides: options.Overrides = None,
    run: options.RunIndex = None,
    defaults: options.Defaults = None,
    router: Annotated[str | None, option("NAME", "The template, a baseline, or the router to improve.")] = None,
    engine: options.Engine = None,
    one_home: options.OneHome = None,
    grammar: Annotated[
        str | None, option("NAME", "What to evolve: paper (default), policy, source or settings.")
    ] = None,
    algorithm: Annotated[
        str | None, option("NAME", "steady-state (default), generational, random or module:name.")
    ] = None,
    seed: Annotated[Count, option("N", "The search's seed. Default: 0.")] = None,
    evaluations: Annotated[
        Count, option("N", "Individuals in each search. Default: 3000; source 600, settings 300.")
    ] = None,
    simulations: Annotated[Count, option("N", "Stop after so many search rows that were not cached.")] = None,
    time_limit: Annotated[float | None, option("SECONDS", "For the search; recording and testing are extra.")] = None,
    window: Annotated[Count, option("N", "Individuals under way at once. Default: grows with the workers.")] = None,
    searches: Annotated[Count, option("N", "Independent searches that share the workers. Default: 1.")] = None,
    islands: Annotated[Count, option("N", "Populations that exchange migrants. Default: 1; more on a cluster.")] = None,
    population: Annotated[Count, option("N", "Default: 150; 16 for a policy, else 10; more on a cluster.")] = None,
    generations: Annotated[Count, option("N", "Generational: the most generations. Default: 100.")] = None,
    stall: Annotated[Count, option("N", "Generational: stop after so many without a gain. Default: 50.")] = None,
    train_seeds: Annotated[Count, option("N", "Seeds that fitness is averaged over. Default: 1, 12 or 6.")] = None,
    validation_seeds: Annotated[Count, option("N", "Seeds that choose the winner. Default: 0, 4 or 6.")] = None,
    test_seeds: Annotated[Count, option("N", "Other seeds, that report it. Default: 10.")] = None,
    objectives: Annotated[
        Names, option("NAME", "delivery, delay, latency, overhead, size or module:name; repeat.", "--objective")
    ] = None,
    constraints: Annotated[Names, option("RULE", "Such as 'overhead<=10'; may be repeated.", "--constraint")] = None,
    parsimony: Annotated[float | None, option("X", "Delivery charged for a node or an edit.")] = None,
    without: Annotated[Names, option("PRIMITIVE", "Leave a primitive or a kind of edit out; may be repeated.")] = None,
    only: Annotated[Names, option("METHOD", "Edit only this method of the source; may be repeated.")] = None,
    inputs: Annotated[Names, option("MODULE:NAME", "Inputs of your own for a policy; repeat.", "--input")] = None,
    start_from: Annotated[Names, option("PROGRAM", "A program to start from; may be repeated.")] = None,
    starters: Annotated[bool | None, typer.Option(help="Whether a policy search starts from known protocols.")] = None,
    confirm: Annotated[bool | None, typer.Option(help="Whether stock ONE runs the exported winner once.")] = None,
    workers: options.Workers = None,
    heap: options.Heap = None,
    timeout: options.Timeout = Resources.timeout,
    address: options.Address = None,
    cluster: options.Cluster = None,
    local: options.Local = False,
    out_folder: options.Out = None,
    resume: Annotated[Path | None, option("DIR", "Continue this run, perhaps with a larger budget.")] = None,
    java_options: options.JavaOptions = None,
    test_scenario: Annotated[
        Names, option("FILE|DIR", "Test the winner here, and choose nothing here; repeat.")
    ] = None,
    vary: options.Vary = None,
    aim: Annotated[
        str | None, option("mean|worst|delivery", "What to raise over several scenarios. For a policy: mean.")
    ] = None,
    tune: Annotated[
        Names, option("'KEY=LOW:HIGH'", "A setting to tune; repeat. Default: the router's numbers.")
    ] = None,
    own_code: Annotated[bool | None, typer.Option("--own-code", help="Edit the source, but add no hooks.")] = None,
) -> None:
    """Evolve a router, test it on unseen seeds, and export it for The ONE."""
    given = {name: value for name, value in locals().items() if name in SearchConfig.__dataclass_fields__}
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    from raygi.runlog.manifest import Manifest
    from raygi.workflows import evolution

    if resume and out_folder and resume.resolve() != out_folder.resolve():
        raise InputError("--resume continues in the run's own folder. Leave out --out.")
    resources = options.resources_from(workers, address, one_home, heap, timeout, cluster, local, java_options)
    earlier = Manifest.load(resume) if resume else None
    scenarios, working_folder = None, None
    if earlier is None or scenario or also or overrides or engine or run or defaults:
        if earlier:
            first = earlier.scenarios[0]
            step, own = len(combinations(earlier.vary)), first.origin["overrides"]
            scenario, overrides = scenario or first.origin["layers"], overrides or own[: len(own) - len(earlier.vary)]
            engine, run = engine or first.origin["engine"], run or first.origin["run"]
            defaults, working_folder = defaults or first.origin.get("defaults"), first.origin.get("folder")
            one_home = one_home or (Path(first.one_home) if first.one_home else None)
            also = also or [each.origin["layers"][0] for each in earlier.scenarios[step::step]]
        scenarios = options.scenarios_from(
            scenario, also, overrides, engine, one_home, run, defaults, working_folder, routers=[router]
        )

    tested = []
    if test_scenario:
        tested = options.scenarios_from(
            test_scenario[:1],
            test_scenario[1:],
            overrides,
            engine,
            one_home,
            run,
            defaults,
            working_folder,
            routers=[router],
        )

    begun: list[Path] = []

    def on_folder(folder: Path) -> None:
        begun.append(folder)
        say(f"Run folder: {folder}")

    try:
        with watching() as observer:
            how: dict[str, Any] = {"resources": resources, "observer": observer, "on_folder": on_folder}
            how |= {"test_scenarios": tested, "vary": vary or ()}
            if resume:
                evolution.resume(resume, scenarios=scenarios, **how, **changes)
            else:
                evolution.evolve(scenarios or [], SearchConfig(**changes), out=out_folder, **how)
    except BaseException as error:
        # Bad input that shows before the first row leaves nothing to continue.
        for folder in (each for each in begun if not isinstance(error, InputError) or any(each.glob("*/*.arrow"))):
            command = f"raygi launch --resume {shlex.quote(str(folder))}"
            with contextlib.suppress(OSError):
                err.print(f"Stopped. Finished rows are kept; continue with: {command}", soft_wrap=True)
        raise
    _show_outcome(begun[0])


def _show_outcome(folder: Path) -> None:
    from raygi.analysis.digest import RunDigest
    from raygi.analysis.outcome import outcome_tables
    from raygi.analysis.verdict import MOST_VERDICTS, leads_table, search_leads, search_verdicts
    from raygi.runlog.manifest import Manifest
    from raygi.workflows.exporting import RELAYING, files_of

    manifest = Manifest.load(folder)
    outcome = manifest.outcome
    assert outcome and manifest.config
    winner, genome = outcome.winner, manifest.config.genome
    program = parse_program(winner.program)
    size = counted(winner.size, genome.traits.unit.removesuffix("s"))
    is_unchanged = isinstance(genome, Improvable) and not winner.size
    if not is_unchanged:
        say(f"\nWinner: individual {winner.individual}, {size}, fitness {outcome.fitness:.4f}", "bold")
        say(readable(program), "cyan")
    if not outcome.feasible:
        warn("No program met the constraints; this one came closest. Loosen them, or search for longer.")
    digest = RunDigest(folder, with_searches=False)
    tables = outcome_tables(manifest)
    if len(leads := search_leads(digest)) > MOST_VERDICTS:
        tables = [*(table for table in tables if table.name == "front"), leads_table(leads, "leads")]
    for table in tables:
        out.print("", table.as_rich(out.width))
    for verdict in search_verdicts(digest):
        say(f"\n{verdict}")
    if outcome.improved is False:
        warn(f"Nothing that the search found beats {listing(set(outcome.baselines.values()))} on the test seeds.")
    if is_unchanged:
        say(f"\nThe search has no {genome.traits.unit} to offer, so keep your router as it is.")
        return
    if outcome.confirmed:
        say("\nStock ONE ran the exported router, and its counts agree with the log.")
    elif outcome.confirmed is not None:
        warn("Stock ONE ran the exported router, and its counts do not agree. See the log's `confirm` row.")
    files = files_of(manifest.config.router_with(program), manifest.scenarios[0].settings)
    what = "Lines for your settings file" if [*files] == [SETTINGS_FILE] else "Router for The ONE"
    say(f"\n{what}: {', '.join(str(folder / path) for path in files)}")
    if outcome.best_that_relays:
        say(f"The best that still relays: {folder / RELAYING}")
