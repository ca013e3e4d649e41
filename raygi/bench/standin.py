"""Workers that answer at once, for measuring everything but the simulation."""

import contextlib
import zlib
from collections.abc import Iterator
from unittest import mock

from raygi.cluster.actor import SimulatorActor
from raygi.engines.jobs import Job, Simulation
from raygi.result import Metrics, Result


@contextlib.contextmanager
def standing_in(real: Result) -> Iterator[None]:
    """Each result is the real one, with its time, but with a delivery that the program and the case fix at random."""
    from raygi.cluster.pool import Pool  # Importing ray has to wait for ray_session's settings.

    assert real.metrics
    metrics: Metrics = real.metrics

    class StandIn(SimulatorActor):
        def do(self, job: Job) -> Result:
            if not isinstance(job, Simulation):
                return super().do(job)
            delivered = zlib.crc32((job.router.label + job.case.key).encode()) % (metrics.created + 1)
            return real._replace(
                metrics=metrics._replace(delivered=delivered, delivery_prob=delivered / metrics.created)
            )

    with mock.patch.object(Pool, "kind", StandIn):
        yield
