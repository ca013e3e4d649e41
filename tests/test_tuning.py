"""Sketches, the tuner, and what makes a candidate cheap."""

import json
import math
import pickle
import re
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import report_of, small

from raygi import Input, SearchConfig, TunerSettings
from raygi.engines.jobs import Simulation, Surveying
from raygi.genomes import Options, Simplifier, parse_program
from raygi.genomes.policy import Policy
from raygi.genomes.trees.grammar import MOST_NODES
from raygi.genomes.trees.primitives import INPUTS
from raygi.genomes.trees.starters import STARTERS
from raygi.genomes.trees.variant import BLANK, variants
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.search.objectives import Objectives
from raygi.search.tuner import Tuner

ODD = Input("odd", "s.size % 7", "100% of 0.123456789 (input x")
LEFT_OUT = [
    "squash",
    "size",
    "peerRate",
    "on",
    "sequence",
    "exchangeSmallest",
    "greater",
    "copies",
    "exp",
    "peerHad",
    "memoryA",
]


@pytest.fixture(scope="module")
def survey(simulator, town):
    return simulator.do(Surveying(town.case(), Policy(Options(inputs=[ODD])).survey())).files["survey"].decode()


def test_the_survey_tells_each_input_in_its_unit(survey):
    columns = dict(zip([*(each.name for each in INPUTS), "odd"], np.loadtxt(survey.splitlines()).T, strict=True))
    assert columns["odd"].max() == 6 and 0 < columns["age"].max() < 0.2 and len(columns["size"]) > 50
    assert -1 <= columns["rateLead"].min() < 0 < columns["rateLead"].max() <= 1
    assert columns["speed"].max() > 0.4 and columns["distance"].max() > 0


@settings(max_examples=12)
@given(st.integers(0, 2**32), st.lists(st.sampled_from(LEFT_OUT), max_size=3), st.sampled_from([20, 80, math.inf]))
def test_a_sketch_gives_canonical_programs_of_its_grammar_and_settles_within_its_limit(survey, seed, without, most):
    random, genome = Random(seed), Policy(Options(without=without, inputs=[ODD], survey=survey * (seed % 2)))
    sketch = genome.sketch(most)
    for _ in range(3):
        if random.random() < 0.4:
            sketch.adopt(Simplifier().canonical(genome.random(random)))
        for parameter in sketch.parameters().values():
            parameter.weight = parameter.average = random.choice((0, 1, random.gauss(0, 3)))
        sketch.revise([genome.random(random)], random)
        (probe,) = sketch.programs(np.array([[parameter.weight for parameter in sketch.parameters().values()]]))
        plain = parse_program(probe.text)
        assert genome.allows(plain) and Simplifier().canonical(plain) == probe == pickle.loads(pickle.dumps(probe))
        assert plain.size == probe.size and genome.replay(plain) == genome.replay(probe)
        assert sketch.settled().size <= max(min(most, MOST_NODES), plain.trees[0].size + 5)


def test_a_lead_goes_with_either_of_its_inputs():
    assert "rateLead" not in Policy(Options(without=["peerRate"])).grammar[1].names
    assert Policy(Options(without=["mul"])).sketch(80) is None


@pytest.mark.parametrize("heats", [1, 3])
def test_the_tuner_climbs_with_results_two_batches_late_and_goes_on_from_its_state(survey, heats):
    def tuner():
        return Tuner(Policy(Options(without=["exp"], inputs=[ODD], survey=survey)).sketch(80), heats, Random(1))

    def miss(program):
        return (0, abs(float(program.text.partition("(initialCopies ")[2].partition(")")[0]) - 14))

    first, late = tuner(), []
    for _ in range(45):
        late += first.batch([])
        while len(late) > 40 * heats:
            first.tell(miss(late.pop(0)))
    assert miss(first.sketch.settled())[1] <= 2
    second = tuner()
    second.restore(json.loads(json.dumps(first.state())))
    for each in (first, second):
        for program in late:
            each.tell(miss(program))
    assert first.sketch.settled() == second.sketch.settled()


@pytest.mark.parametrize("late", [1, 4])
def test_no_term_is_dropped_before_it_has_been_tried_from_a_new_start(survey, late):
    tuner, random = Tuner(Policy(Options(inputs=[ODD], survey=survey)).sketch(80), 1, Random(1)), Random(2)

    def step():
        tuner.batch([])
        for _ in range(TunerSettings().heat * (tuner.begun > late)):
            tuner.tell((0, random.random()))

    while tuner.begun < 9:
        step()
    tuner.adopt(STARTERS["spray-and-wait"])
    terms = set(tuner.sketch.parameters())
    while set(tuner.sketch.parameters()) == terms:
        step()
    assert tuner.begun == 20


def test_a_term_that_comes_late_in_a_search_can_still_win_a_place(survey):
    tuner = Tuner(Policy(Options(inputs=[ODD], survey=survey)).sketch(80), 1, Random(1))
    random, wanted, first_seen = Random(2), None, {}
    for batch in range(420):
        probes = tuner.batch([])
        for name in tuner.sketch.parameters():
            first_seen.setdefault(name, batch)
        late = [name for name, seen in first_seen.items() if seen > 200 and name.startswith("drop (mul")]
        wanted = wanted or next((name.removeprefix("drop ") for name in late), None)
        for probe in probes:
            weight = wanted and re.search(rf"\(mul (\S+) {re.escape(wanted)}\)", probe.text.partition("(drop")[2])
            tuner.tell((0, random.gauss(0, 1) - (float(weight[1]) if weight else 0)))
    assert wanted in tuner.sketch.settled().trees[2].text


@given(
    st.lists(st.floats(-1e20, 1e20) | st.sampled_from([0.9995, 1.005, 1.0051, 0.99949, 999.5]), min_size=2, max_size=2)
)
def test_a_variant_writes_its_constants_as_a_tree_does(values):
    model = parse_program(
        STARTERS["direct-delivery"].text.replace("(forward 0)", f"(forward (add {BLANK} (mul {BLANK} size)))")
    )
    (variant,) = variants(model, [values])
    assert Simplifier().canonical(parse_program(variant.text)).text == variant.text
    assert [*map(float, variant.constants()[:2])] == pytest.approx(values, rel=0.0061, abs=1e-9)


def test_constants_are_data(simulator, town):
    texts = [STARTERS["spray-and-wait"].text.replace("copies 1)", f"copies {limit})") for limit in (1, 5, 1)]
    one, five, again = (report_of(simulator, town, Router("policy", parse_program(text))) for text in texts)
    assert one == again != five


def test_a_candidate_that_thrashes_is_cut_off_only_in_a_search(simulator):
    case = small("town", {"near.transmitRange": 100, "near.transmitSpeed": "100M"}).case()
    text = STARTERS["direct-delivery"].text.replace("(forward 0)", "(forward 1)")
    hot_potato, spray = Router("policy", parse_program(text)), Router("policy", STARTERS["spray-and-wait"])
    cut, whole = (simulator.do(Simulation(case, hot_potato, cuts_off)) for cuts_off in (True, False))
    assert (cut.status, cut.metrics, whole.status) == ("invalid", None, "ok") and "thrashes" in cut.reason
    assert simulator.do(Simulation(case, spray, True)).status == "ok"


def test_delivering_less_cannot_improve_the_delay(simulator, town):
    def delay(delivered, latency):
        metrics = Metrics(*[10] * 6, delivered, *[latency] * 8)
        return Objectives(["delay"]).score([Result("ok", metrics, lifetime=600)], 0)[1]

    assert delay(0, math.nan) == 600 > delay(1, 10) > delay(2, 300) == 540
    assert simulator.report(town.case(), Router("epidemic"))[0].lifetime == 9 * 60
    assert (
        small("town", {"Group2.msgTtl": 20}).lifetime == 1200 and small("town", {"Group.msgTtl": -1}).lifetime == 1500
    )


def test_population_cases_and_islands_grow_with_a_cluster_but_not_with_a_given_window():
    def sized(workers, **fields):
        config = SearchConfig("policy", **fields).awaiting_workers().sized_for(workers, workers > 2)
        return config.islands, config.window, config.population, config.train_seeds, config.validation_seeds

    assert sized(2) == (1, 16, 16, 12, 4) and sized(256) == (8, 256, 32, 24, 16) and sized(256, window=16) == sized(2)
    assert sized(256, population=5, train_seeds=3, validation_seeds=0)[2:] == (5, 3, 0)
