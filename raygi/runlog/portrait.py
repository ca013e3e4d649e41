"""portraits.json: what each tested scenario's contacts look like, so that a report needs no simulator."""

import dataclasses
import io
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from raygi.errors import InputError
from raygi.files import read_text, write_atomically

PORTRAITS = "portraits.json"

_PERIODS = 240
_MOST_ROWS = 128
_MOST_PLACES = 3000


class Contacts:
    """Those of one case, from a worker's list."""

    def __init__(self, listing: bytes) -> None:
        table = np.loadtxt(io.BytesIO(listing), ndmin=2) if listing.strip() else np.zeros((0, 7))
        self.start, self.end, self.speed = table[:, 0], table[:, 1], table[:, 4]
        self.pairs = np.sort(table[:, 2:4].astype(int), axis=1)
        self.places = table[:, 5:7].astype(int)

    def share_within(self, others: "Contacts") -> float:
        """The share of these that are also among the others, where those may be shifted in time."""
        ours, theirs = self._events(), others._events()
        starts = dict(theirs)
        shifts = Counter(round(starts[kind] - start, 1) for kind, start in ours if kind in starts)
        known, counts = set(theirs), [0]
        for shift, _ in [(0.0, 0), *shifts.most_common(1)]:
            counts.append(sum((kind, round(start + shift, 1)) in known for kind, start in ours))
        return max(counts) / max(1, len(ours))

    def _events(self) -> list[tuple[tuple[float, ...], float]]:
        kinds = np.column_stack([self.pairs, np.round(self.end - self.start, 1)])
        return list(zip(map(tuple, kinds.tolist()), self.start.tolist(), strict=True))


@dataclass
class Portrait:
    contacts: int
    median_seconds: float
    median_bytes: float
    """What a contact can carry."""
    activity: list[float]
    """The mean number of links that are up, in equal periods of the run."""
    together: list[list[int]]
    """Seconds in contact, from host to host. Hosts that meet much are neighbours; very many share a row."""
    places: list[list[int]]
    """Where a sample of the contacts began."""

    @classmethod
    def of(cls, contacts: Contacts, hosts: int, duration: float) -> "Portrait":
        lengths = contacts.end - contacts.start
        if not len(lengths):
            return cls(0, 0.0, 0.0, [0.0] * _PERIODS, [], [])
        edges = np.linspace(0, duration, _PERIODS + 1)
        link_seconds = [np.clip(edge - contacts.start, 0, lengths).sum() for edge in edges]
        return cls(
            contacts=len(lengths),
            median_seconds=float(np.median(lengths)),
            median_bytes=float(np.median(lengths * contacts.speed)),
            activity=np.round(np.diff(link_seconds) / np.diff(edges), 3).tolist(),
            together=_together(contacts, hosts).round().astype(int).tolist(),
            places=contacts.places[:: -(-len(lengths) // _MOST_PLACES)].tolist(),
        )


def _together(contacts: Contacts, hosts: int) -> Any:
    lengths, rows = contacts.end - contacts.start, min(hosts, _MOST_ROWS)
    row_of = np.argsort(_by_community(contacts.pairs, hosts)) * rows // hosts
    seconds = np.zeros((rows, rows))
    np.add.at(seconds, tuple(row_of[contacts.pairs].T), lengths)
    return seconds + seconds.T


def _by_community(pairs: Any, hosts: int) -> Any:
    """The hosts in an order that puts those with the same partners side by side."""
    from scipy.cluster import hierarchy

    if not 2 < hosts <= 2000:
        return np.arange(hosts)
    meetings = np.zeros((hosts, hosts))
    np.add.at(meetings, tuple(pairs.T), 1)
    partners = np.log1p(meetings + meetings.T)
    partners += np.diag(partners.max(axis=1))
    partners /= np.linalg.norm(partners, axis=1, keepdims=True) + 1e-9
    return hierarchy.leaves_list(hierarchy.linkage(partners, "ward"))


def save_portraits(folder: Path, portraits: Mapping[str, Portrait]) -> None:
    content = {name: dataclasses.asdict(portrait) for name, portrait in portraits.items()}
    write_atomically(folder / PORTRAITS, json.dumps(content, separators=(",", ":")))


def load_portraits(folder: Path) -> dict[str, Portrait]:
    """By scenario. Older run folders have none."""
    path = folder / PORTRAITS
    try:
        return {name: Portrait(**each) for name, each in json.loads(read_text(path)).items()} if path.is_file() else {}
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it from a copy, or delete it.") from None
