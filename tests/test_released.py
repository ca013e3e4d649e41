"""What earlier releases offered still works under its old name, and says where it has gone."""

import asyncio
import importlib
import inspect
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA

from raygi import SearchConfig, evolve
from raygi.bench.search import unlogged
from raygi.engines.toolkit import JvmSpec
from raygi.routers import Router
from raygi.scenario.properties import parse_properties
from raygi.search.strategies import make_searches
from raygi.store import Store

pytestmark = pytest.mark.filterwarnings("ignore:raygi:DeprecationWarning")


def old(name):
    module, _, attribute = name.rpartition(".")
    return getattr(importlib.import_module(f"raygi.{module}"), attribute)


def takes(function, parameters):
    """`parameters` is like `a,b=,*,c=`: b may be left out, and c must be named."""
    positional, _, named = (part.strip(",") for part in parameters.partition("*"))
    names = [name for name in f"{positional},{named}".split(",") if name]
    signature, count = inspect.signature(function), len(positional.split(",")) if positional else 0
    was, now = getattr(getattr(function, "__init__", None), "old_argument", ("", ""))
    names = [now + name.removeprefix(was) if name.rstrip("=") == was else name for name in names]
    try:
        signature.bind(**{name: None for name in names if not name.endswith("=")})
        signature.bind(**{name.rstrip("="): None for name in names})
        signature.bind(*[None] * count, **{name.rstrip("="): None for name in names[count:]})
    except TypeError:
        return False
    return True


@pytest.mark.parametrize(
    "line",
    [
        pytest.param(line, id=f"{version}-{line.split()[0]}")
        for version in ("v1", "v2")
        for line in (DATA / f"names-{version}.txt").read_text().splitlines()
    ],
)
def test_released_names_take_their_released_arguments(line):
    module, *entries = line.split()
    found = [(entry, getattr(importlib.import_module(module), entry.partition("(")[0])) for entry in entries]
    assert [entry for entry, value in found if "(" in entry and not takes(value, entry.partition("(")[2][:-1])] == []


def test_an_old_path_warns_and_names_the_new_place():
    with pytest.warns(DeprecationWarning, match=r"raygi\.workflows\.evolution\.evolve"):
        assert old("session.evolution.evolve") is evolve
    script = "from raygi.session import exporting"
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr
    assert "DeprecationWarning: raygi.session.exporting has moved to raygi.workflows.exporting" in said


def test_released_helpers_answer(town, simulator):
    epidemic, prophet = Router("epidemic"), Router("prophet")
    result, _ = simulator.report(town.case(), epidemic)
    assert old("progress.means")([result])["delivered"] == result.metrics.delivered
    assert old("search.objectives.measure")("delivery", [result], 0) == result.delivery
    assert old("finals.baseline_options")(SearchConfig("policy", router="prophet")) == [prophet]
    (warning,) = old("scenario.keys.unknown_key_warnings")(parse_properties("Group.bufferSiz = 1", "mine", Path()))
    assert "bufferSiz" in warning
    logics = map(old("routers.fast.update_logic"), (epidemic, prophet, epidemic))
    first, second, again = map(old("gp.behaviour.Behaviours")().number, logics)
    assert first == again != second
    assert "EpidemicRouter" in old("jvm.requests.stock_settings")(town.case(), epidemic)
    assert simulator.ask(old("jvm.requests.simulation")(simulator.toolkit, town.case(), epidemic)).status == "ok"
    assert old("cluster.dispatch.Job")(town.case(), None, None).losses == 0
    assert old("genomes.base.Dial")(touchiness=2).curvature == 2
    assert old("session.simulation.simulate")(town, "epidemic").metrics == result.metrics
    assert old("jvm.simulator.Simulator")(JvmSpec(simulator.toolkit, 64, 1), Store(), in_a_hurry=True).is_single_run


def test_a_search_runs_through_released_names(town, simulator):
    async def search():
        evaluator = unlogged(lambda job, _: old("cluster.evaluator.settled")(simulator.do(job)))
        config = SearchConfig(evaluations=9, window=3).with_defaults()
        rivals = [Router("direct-delivery"), Router("spray-and-wait")]
        best = await old("search.finals.best_baselines")(rivals, [town.case()], evaluator)
        await old("cluster.driver.Driver")(make_searches(config), config, [town.case()], evaluator).run()
        return best, evaluator.progress.done

    assert asyncio.run(search()) == ({"town": Router("spray-and-wait")}, 9)
