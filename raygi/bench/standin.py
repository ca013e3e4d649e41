"""Workers that answer at once, for measuring everything but the simulation."""

import contextlib
import zlib
from collections.abc import Iterator, Sequence
from unittest import mock

from raygi.cluster.actor import SimulatorActor
from raygi.engines.jobs import Job, Simulation
from raygi.result import Metrics, Result


@contextlib.contextmanager
def standing_in(real: Result, names: int = 1) -> Iterator[None]:
    """Each result is the real one, but with a delivery that the program and the case fix at random.

    Islands know each actor by so many names, and so divide their work as they would among that many more workers.
    """
    from raygi.cluster.pool import Lent, Pool  # Importing ray has to wait for ray_session's settings.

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

    def under_many_names(pool: Pool, jobs: Sequence[Job]) -> list[Lent]:
        lent = lend(pool, jobs)
        return [Lent(each.name + "'" * number, each.handle) for number in range(names) for each in lent]

    lend = Pool.lend
    with mock.patch.multiple(Pool, kind=StandIn, lend=under_many_names):
        yield
