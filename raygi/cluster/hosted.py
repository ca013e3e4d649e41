"""An object with asynchronous methods, in a Ray actor of its own."""

import gc
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from raygi.engines.jobs import WorkerLostError

UNRECORDED: dict[str, Any] = {"enable_task_events": False}
"""An actor's option. Without it, Ray's server on the head hears of every call, and keeps what it hears."""


class Hosted:
    """It holds no CPU, so that there may be more of them than workers."""

    def __init__(self, kind: type) -> None:
        actor: Any = ray.remote(num_cpus=0, scheduling_strategy="SPREAD", **UNRECORDED)(kind)
        self._handle = actor.remote()
        self._handle.__ray_call__.remote(_collect_seldom)

    async def call(self, method: str, *arguments: Any) -> Any:
        """What the method raises is raised here."""
        try:
            return await getattr(self._handle, method).remote(*arguments)
        except RayTaskError as error:
            raise error.cause from None
        except RayError as error:
            raise WorkerLostError(last_line(error)) from None

    def close(self) -> None:
        ray.kill(self._handle)


def _collect_seldom(_: object) -> None:
    """Garbage here has few cycles, and Python would keep searching all of Ray's modules for them."""
    gc.freeze()
    gc.set_threshold(20_000)


def last_line(error: Exception) -> str:
    return str(error).strip().rpartition("\n")[2]
