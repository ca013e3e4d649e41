"""What runs in a Ray actor: one JVM, fed only through the object store."""

import os
import pickle
import socket
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from raygi._moved import lent_by
from raygi.engines.jobs import Job, Recording
from raygi.engines.simulator import Simulator, WorkerFaultError
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.result import Result
from raygi.scenario import Case
from raygi.store import Store

__getattr__ = lent_by(__name__)


class JobByKey(NamedTuple):
    """A job with its case given by key, because a case is large and is sent only once."""

    kind: type[Job]
    case_key: str
    rest: tuple[object, ...]


class Answer(NamedTuple):
    """Failures travel as values, so that the driver need not unwrap Ray's exceptions."""

    results: list[Result]
    made: tuple[tuple[str, bytes], ...] = ()
    """New entries for the driver's store."""
    fault: str | None = None
    """This worker is unfit; another may do."""
    fatal: InputError | RunError | None = None


class SimulatorActor:
    def __init__(self, spec: JvmSpec, cache: Path | None) -> None:
        self._toolkit, self._store = spec.toolkit, Store(cache)
        self._simulator = Simulator(spec, self._store)
        self._cases: dict[str, Case] = {}
        self._name = f"{socket.gethostname()}:{os.getpid()}"

    def do(self, job: Job) -> Result:
        return self._simulator.do(job)

    def run_pickled(self, keyed_jobs: bytes, *supplies: Any) -> bytes:
        """Ray's own pickling would cost the caller several times as much."""
        return pickle.dumps(self.run(pickle.loads(keyed_jobs), *supplies))

    def run(
        self, keyed_jobs: Sequence[JobByKey], cases: Sequence[Case] = (), names: Sequence[str] = (), *contents: bytes
    ) -> Answer:
        """Each case, and each named entry of the store, is sent once: with the first call that needs it."""
        self._cases |= {case.key: case for case in cases}
        jobs = [kind._make((self._cases[key], *rest)) for kind, key, rest in keyed_jobs]
        try:
            for name, content in zip(names, contents, strict=True):
                self._store.install(name, content)
            self._simulator.start()
            results = [self.do(job)._replace(worker=self._name) for job in jobs]
            made = [self._toolkit.recording_of(job.case) for job in jobs if isinstance(job, Recording)]
            return Answer(results, tuple((name, self._store.path(name).read_bytes()) for name in made))
        except (WorkerFaultError, OSError) as error:
            return Answer([], fault=f"{error} (on {self._name})")
        except (InputError, RunError) as error:
            return Answer([], fatal=error)
