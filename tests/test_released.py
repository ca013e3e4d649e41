"""What earlier releases offered still works, under its old name."""

import importlib
from pathlib import Path

import pytest
from support import DATA

from raygi import SearchConfig
from raygi.routers import Router
from raygi.scenario.properties import parse_properties


def old(name):
    module, _, attribute = name.rpartition(".")
    return getattr(importlib.import_module(f"raygi.{module}"), attribute)


@pytest.mark.parametrize(
    "line",
    [
        pytest.param(line, id=f"{version}-{line.split()[0]}")
        for version in ("v1", "v2")
        for line in (DATA / f"names-{version}.txt").read_text().splitlines()
    ],
)
def test_released_names_are_still_where_they_were(line):
    module, *names = line.split()
    assert [name for name in names if not hasattr(importlib.import_module(module), name)] == []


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
