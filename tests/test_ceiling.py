"""The ceiling and the fates of messages, on real JVMs."""

import random

import pytest
from support import TOWN, command, printed_fields, small

from raygi import InputError, load_scenario, simulate
from raygi.genomes import GENOMES, Options
from raygi.routers import Router, router_from
from raygi.routers.protocols import TUNED_RIVALS


def trace(folder, contacts, messages, hosts, **changes):
    """Contacts are (start, end, a, b), and messages (time, from, to, size). A link carries 1,000 bytes a second."""
    events = [
        (time, f"CONN {a} {b} {state}")
        for *ends, a, b in contacts
        for time, state in zip(ends, ("up", "down"), strict=True)
    ]
    events += [(time, f"C M{number} {a} {b} {size}") for number, (time, a, b, size) in enumerate(messages)]
    folder.mkdir(exist_ok=True)
    (folder / "events.txt").write_text(
        "".join(f"{time} {event}\n" for time, event in sorted(events, key=lambda e: e[0]))
    )
    settings = {
        "Scenario.name": "trace", "Scenario.simulateConnections": "false", "Scenario.updateInterval": 1,
        "Scenario.endTime": 2000, "Scenario.nrofHostGroups": 1, "radio.type": "SimpleBroadcastInterface",
        "radio.transmitSpeed": 1000, "radio.transmitRange": 10, "Group.groupID": "n", "Group.nrofHosts": hosts,
        "Group.movementModel": "StationaryMovement", "Group.nodeLocation": "0,0", "Group.speed": "0,0",
        "Group.router": "EpidemicRouter", "Group.bufferSize": "1M", "Group.msgTtl": 10, "Group.nrofInterfaces": 1,
        "Group.interface1": "radio", "MovementModel.worldSize": "10,10", "Events.nrof": 1,
        "Events1.filePath": "events.txt", "Report.nrofReports": 1, "Report.report1": "MessageStatsReport",
        "Report.reportDir": "reports/",
    } | changes  # fmt: skip
    (folder / "trace.txt").write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
    return load_scenario(folder / "trace.txt", defaults="none")


def random_trace(folder, seed):
    draw = random.Random(seed)
    hosts, contacts = draw.randint(3, 9), []
    for a in range(hosts):
        for b in range(a):
            time = draw.uniform(0, 900)
            while time < 2000:
                length = draw.choice([0.4, 1, 3, 10, 60]) * draw.uniform(0.5, 1.5)
                contacts.append((round(time, 1), round(time + length + 0.1, 1), a, b))
                time += length + 2 + draw.expovariate(1 / draw.choice([200, 1500]))
    messages = [
        (round(draw.uniform(0, 1900), 1), *draw.sample(range(hosts), 2), draw.choice([1, 900, 3000, 12000]))
        for _ in range(120)
    ]
    changes = {
        "Scenario.updateInterval": draw.choice([0.1, 1, 5]),
        "Group.msgTtl": draw.choice([1, 2, 5, 20]),
        "Group.bufferSize": draw.choice(["20k", "100k", "10M"]),
        "Report.warmup": draw.choice([0, 300]),
    }
    return trace(folder, contacts, messages, hosts, **changes)


def explained(simulator, scenario, router):
    result, _ = simulator.report(scenario.case(), router, explains=True)
    assert result.status == "ok", result.reason
    return result


@pytest.mark.parametrize("seed", range(12))
def test_no_router_exceeds_the_ceiling_and_the_fates_add_up(simulator, tmp_path, seed):
    scenario = random_trace(tmp_path, seed) if seed > 1 else small(["town", "grid"][seed])
    draw = random.Random(seed)
    routers = [router_from(name) for name in ["epidemic", *draw.sample(TUNED_RIVALS["known"], 8)]]
    routers += [
        Router(genome.template, genome.random(draw))
        for genome in [GENOMES["policy"](Options()), GENOMES["paper"](Options())] * 3
    ]
    results = [simulator.report(scenario.case(), router, explains=True)[0] for router in routers]
    results = [result for result in results if result.metrics]
    assert len(results) > 8
    assert len({result.fates.reachable for result in results}) == 1
    for result in results:
        counts, fates = result.metrics, result.fates
        assert counts.delivered + fates.unreachable + fates.evicted + fates.expired + fates.in_transit == counts.created
        assert fates.reachable + fates.unreachable == counts.created
        assert all(ours <= best for ours, best in zip(fates.delivered_by, fates.reachable_by, strict=True))
        assert (fates.delivered_by[-1], fates.reachable_by[-1]) == (counts.delivered, fates.reachable)


def test_flooding_with_room_and_speed_comes_within_a_hundredth_of_it(simulator):
    roomy = {
        "Group.bufferSize": "2000M",
        "Group4.bufferSize": "2000M",
        "Group5.bufferSize": "2000M",
        "Group6.bufferSize": "2000M",
    }
    light = {"Events1.size": "100,200", "Events1.interval": "100,200", "Scenario.endTime": 20000, "Group.msgTtl": 60}
    result = explained(simulator, load_scenario("city-40", roomy | light), Router("epidemic"))
    assert 0.3 < result.ceiling < 0.99
    assert 0.99 * result.ceiling <= result.delivery <= result.ceiling


def test_each_fate(simulator, tmp_path):
    contacts = [(100, 120, 0, 1), (200, 220, 1, 2), (300, 302, 0, 3), (1990, 1999, 4, 5), (1950, 1960, 3, 4)]
    messages = {
        "delivered": (10, 0, 1, 1000),
        "expired": (10, 0, 2, 1000),
        "its contacts come in the wrong order": (10, 2, 0, 1000),
        "its contact is too short": (10, 0, 3, 9000),
        "its contact comes after the TTL": (10, 4, 5, 1000),
        "evicted": (1800, 5, 4, 6000),
        "delivered too": (1810, 5, 4, 6000),
        "in transit": (1900, 3, 5, 1000),
    }
    scenario = trace(tmp_path, contacts, messages.values(), 6, **{"Group.bufferSize": 11500})
    result = explained(simulator, scenario, Router("direct-delivery"))
    assert (result.metrics.delivered, *result.fates[:5]) == (2, 5, 3, 1, 1, 1)


@pytest.mark.parametrize("router", ["epidemic", "spray-and-wait:4", "first-contact"])
def test_hybrid_tells_the_same_fates(simulator, one_home, router):
    fast, hybrid = (explained(simulator, small("town", engine=engine), Router(router)) for engine in ("fast", "hybrid"))
    assert (fast.engine, hybrid.engine) == ("fast", "hybrid")
    assert hybrid.fates == fast.fates and hybrid.metrics == fast.metrics


def test_explain_adds_five_lines_to_the_same_report(capsys):
    arguments = ["simulate", TOWN, "--set", "Scenario.endTime=900"]
    plain, (code, text, _) = command(capsys, *arguments)[1], command(capsys, *arguments, "--explain")
    assert code == 0 and text.startswith(plain)
    assert list(printed_fields(text))[-5:] == ["reachable", "unreachable", "evicted", "expired", "in_transit"]


def test_an_engine_that_cannot_explain_says_so(one_home):
    with pytest.raises(InputError, match="needs the engine fast or hybrid"):
        simulate(small("town", {"Scenario.endTime": 100}, engine="one"), explain=True)


@pytest.mark.parametrize("name", ["spray-and-focus", "ebr:8:60s+acks", "prophet:300s+acks"])
def test_the_rivals_are_exact_in_one(simulator, one_home, name):
    fast, one = (simulator.report(small("town", engine=engine).case(), router_from(name)) for engine in ("fast", "one"))
    assert fast[1] == one[1] and fast[0].metrics.relayed > fast[0].metrics.delivered


def test_ebr_gives_a_peer_its_share_and_spray_and_focus_moves_the_last_copy(simulator, tmp_path):
    # Host 1 meets host 2 before host 0 has met anyone, and again after it has met host 0.
    scenario = trace(tmp_path, [(10, 20, 1, 2), (400, 420, 0, 1), (500, 520, 1, 2)], [(300, 0, 2, 1000)], 3)
    delivered = {
        name: explained(simulator, scenario, router_from(name)).metrics.delivered
        for name in ("ebr:1:300s", "spray-and-wait:1")
    }
    assert delivered == {"ebr:1:300s": 1, "spray-and-wait:1": 0}
    scenario = trace(tmp_path / "later", [(300, 320, 1, 2), (400, 420, 0, 1), (500, 520, 1, 2)], [(350, 0, 2, 1000)], 3)
    assert explained(simulator, scenario, router_from("spray-and-focus:1")).metrics.delivered == 1
