"""What every genome, engine and strategy has to do. A new one is tested by being listed."""

import pickle
from random import Random

import pytest
from support import DATA, report_of, small

from raygi import InputError, SearchConfig, Trial
from raygi.engines import ENGINES, choose_engine
from raygi.engines.dissecting import anatomy_of
from raygi.genomes import GENOMES, Simplifier, genome_of, parse_program, readable, reductions_of
from raygi.routers import Router, java_source
from raygi.search.strategies import STRATEGIES, make_searches

SHORT = {"Scenario.endTime": 500}


@pytest.fixture(params=GENOMES)
def options(request):
    """The fields of a configuration that pick a genome."""
    if GENOMES[request.param].traits.needs_ranges:
        tune = ["SprayAndWaitRouter.nrofCopies=2:40", "SprayAndWaitRouter.binaryMode=false:true"]
        return {"grammar": request.param, "router": "spray-and-wait", "tune": tune}
    if not GENOMES[request.param].traits.needs_anatomy:
        return {"grammar": request.param}
    home = request.getfixturevalue("one_home")
    return {"grammar": request.param, "anatomy": anatomy_of(str(DATA / "routers/Gossip.java"), home)}


def bred(genome, count):
    random = Random(1)
    programs = [genome.random(random)]
    while len(programs) < count:
        programs.append(genome.offspring(programs[-1], genome.random(random), random).program)
    return programs


def test_a_genome(options):
    genome, simplifier = SearchConfig(**options).genome, Simplifier()
    assert bred(genome, 30) == bred(genome, 30)
    for program in [*bred(genome, 30), *genome.starters().values()]:
        assert genome_of(program) is type(genome) and genome.allows(program)
        assert parse_program(program.text) == program == pickle.loads(pickle.dumps(program))
        canonical = simplifier.canonical(program)
        assert simplifier.canonical(canonical) == canonical and canonical.size <= program.size
        assert simplifier.key(canonical) == simplifier.key(parse_program(canonical.text))
        exported = java_source(Router(genome.template, program), "Mine")
        assert readable(program) and ("class Mine" in exported or exported.count(" = ") == program.size)
        assert all(genome.allows(part.apply(program)) for part in reductions_of(program))


@pytest.mark.parametrize("way", ENGINES, ids=lambda way: way.name)
def test_an_engine(way, options, request, spec, simulator):
    if way.needs_one:
        request.getfixturevalue("one_home")
    genome, scenario = SearchConfig(**options).genome, small("field", SHORT, way.name)
    for router in [
        Router("epidemic"),
        *(Router(genome.template, program) for program in bred(genome, 1 if way.has_own_jvm else 3)),
    ]:
        chosen = choose_engine(spec.toolkit, scenario, router).engine
        assert (chosen is way) == (way.obstacle(spec.toolkit, scenario, router) is None)
        result, text = simulator.report(scenario.case(), router)
        assert result.engine == chosen.name
        simulator.report(scenario.case(2), Router("first-contact"))
        assert (
            text == simulator.report(scenario.case(), router)[1] == report_of(simulator, small("field", SHORT), router)
        )


@pytest.mark.parametrize("algorithm", STRATEGIES)
def test_a_strategy(algorithm, options, simulator):
    try:
        config = SearchConfig(algorithm=algorithm, population=6, train_seeds=1, **options).with_defaults()
    except InputError as error:
        pytest.skip(str(error))
    case, objectives = small("field", SHORT).case(), config.make_objectives()

    def history():
        (search,), told = make_searches(config), []
        for number in range(20):
            individual = search.ask()
            assert individual.number == number and all(parent < number for parent in individual.parents)
            program, result = individual.program, None
            if individual.valid:
                result, _ = simulator.report(case, Router(config.template, program))
            results = [result] if result else []
            score = objectives.score(results, program.size) if result else (1e12,)
            is_complete = bool(result and result.metrics) and individual.case is None
            told.append(Trial(individual, program, results, score, complete=is_complete))
            search.tell(told[-1])
        elite = search.elite()
        assert elite and all(trial.complete for trial in elite)
        assert elite[0].score == min(trial.score for trial in told if trial.complete)
        return [trial.individual.program for trial in told]

    assert history() == history()
