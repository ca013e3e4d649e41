"""How replay time and recording size grow with the scenario."""

import re
from typing import NamedTuple

from raygi.analysis.table import Table
from raygi.bench.setup import Setup, checked_report, peak_megabytes, warm_seconds
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.result import Metrics
from raygi.scenario import Scenario
from raygi.store import Store

_FACTOR = 10


class _Load(NamedTuple):
    contacts: float
    transfers: float
    seconds: float
    recording_bytes: float
    megabytes: float


def measure(setup: Setup) -> Table:
    settings = setup.scenario.settings
    crowded = {
        key: _FACTOR * int(value) for key, value in settings.items() if re.fullmatch(r"Group\d*\.nrofHosts", key)
    }
    for key, value in settings.items():
        if re.fullmatch(r"Events\d+\.(to)?hosts", key):
            crowded[key] = ",".join(str(_FACTOR * int(bound)) for bound in value.split(","))  # type: ignore[assignment]
    longer = {"Scenario.endTime": _FACTOR * float(settings["Scenario.endTime"])}
    base = _load(setup, setup.variant({}))
    rows = [
        [
            "as it is",
            f"{base.contacts:,}",
            f"{base.transfers:,}",
            f"{base.seconds * 1000:.0f} ms",
            f"{base.recording_bytes / 1000:.0f} kB",
            f"{base.megabytes:.0f} MB",
        ]
    ]
    for name, overrides in ((f"{_FACTOR}× the hosts", crowded), (f"{_FACTOR}× the duration", longer)):
        load = _load(setup, setup.variant(overrides))
        rows.append(
            [
                name,
                *(f"{now / max(was, 1e-9):.1f}×" for now, was in zip(load[:4], base, strict=False)),
                f"{load.megabytes:.0f} MB",
            ]
        )
    headers = ["", "contacts", "transfers", "replay", "recording", "JVM peak"]
    return Table("scaling", f"{setup.routers[0].name} on {setup.scenario.name}", headers, rows, labels=1)


def _load(setup: Setup, scenario: Scenario) -> _Load:
    router, case, store = setup.routers[0], scenario.case(), Store()
    spec = prepare_jvm([scenario], [router], setup.resources)
    with Simulator(spec, store) as simulator:
        contacts = simulator.count_contacts(case)
        seconds = warm_seconds(simulator, case, router)
        transfers = Metrics.parse(checked_report(simulator, case, router)).started
        size = store.path(spec.toolkit.recording_of(case)).stat().st_size
        return _Load(contacts, transfers, seconds, size, peak_megabytes(simulator.start()))
