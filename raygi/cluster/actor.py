"""What runs in a Ray actor: one JVM, fed only through the object store."""

import os
import socket
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.errors import RunError
from raygi.gp.parse import parse_program
from raygi.jvm.simulator import JvmSpec, Simulator, WorkerFaultError
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case
from raygi.store import Store


class Order(NamedTuple):
    case_key: str
    router: str | None
    """None asks for a recording."""
    program: str | None


class Answer(NamedTuple):
    """Failures travel as values, so that the driver need not unwrap Ray's exceptions."""

    results: list[Result]
    recording: bytes | None = None
    fault: str | None = None
    """This worker is unfit; another may do."""
    fatal: str | None = None


class SimulatorActor:
    def __init__(self, spec: JvmSpec, cache: Path | None) -> None:
        self._toolkit, self._store = spec.toolkit, Store(cache)
        self._simulator = Simulator(spec, self._store)
        self._cases: dict[str, Case] = {}
        self._name = f"{socket.gethostname()}:{os.getpid()}"

    def run(self, orders: Sequence[Order], cases: Sequence[Case], names: Sequence[str], *contents: bytes) -> Answer:
        """Each case, and each named entry of the store, is sent once: with the first call that needs it."""
        self._cases |= {case.key: case for case in cases}
        try:
            for name, content in zip(names, contents, strict=True):
                self._store.install(name, content)
            self._simulator.start()
            if orders and orders[0].router is None:
                case = self._cases[orders[0].case_key]
                self._simulator.record(case)
                return Answer([Result("ok")], self._store.read(self._toolkit.recording_of(case)))
            return Answer([self._simulate(order) for order in orders])
        except (WorkerFaultError, OSError) as error:
            return Answer([], fault=f"{error} (on {self._name})")
        except RunError as error:
            return Answer([], fatal=str(error))

    def _simulate(self, order: Order) -> Result:
        router = Router(order.router or "", parse_program(order.program) if order.program else None)
        return self._simulator.report(self._cases[order.case_key], router)[0]._replace(worker=self._name)
