"""A search's state at some point of its log, from which it can go on. Losing it costs only time."""

import contextlib
import gzip
import io
import json
import time
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from raygi.files import write_atomically
from raygi.runlog.history import History

SNAPSHOT = "snapshot.zip"
_LEAST_SECONDS_BETWEEN = 5.0
_SHARE_OF_TIME = 0.05


class Snapshot(NamedTuple):
    identity: str
    """Of the code, the configuration and the cases."""
    taken: list[int]
    """How many individuals each lane had logged."""
    migrants: Any
    """Those on their way."""
    states: list[bytes]
    """One for each driver, packed."""

    def save(self, folder: Path) -> None:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("head.json", json.dumps(self[:3]))
            for number, state in enumerate(self.states):
                archive.writestr(f"{number}.json.gz", state)
        write_atomically(folder / SNAPSHOT, content.getvalue())

    @classmethod
    def load(cls, folder: Path, identity: str, history: History) -> "Snapshot | None":
        """None unless it is whole, is of this run, and the log has all that it stands for."""
        with contextlib.suppress(Exception), zipfile.ZipFile(folder / SNAPSHOT) as archive:
            own, taken, migrants = json.loads(archive.read("head.json"))
            states = [archive.read(f"{number}.json.gz") for number in range(len(archive.namelist()) - 1)]
            is_logged = all(count <= history.individuals.get(lane, 0) for lane, count in enumerate(taken))
            if own == identity and is_logged and len(states) in (1, len(taken)):
                return cls(own, taken, migrants, states)
        return None


def pack(state: Any) -> bytes:
    return gzip.compress(json.dumps(state).encode(), compresslevel=1)


def unpack(packed: bytes) -> Any:
    return json.loads(gzip.decompress(packed))


def next_one_due(seconds_it_took: float = 0.0) -> float:
    """By `time.monotonic`."""
    return time.monotonic() + max(_LEAST_SECONDS_BETWEEN, seconds_it_took / _SHARE_OF_TIME)
