"""Finds when hosts are within range of each other. It solves for the times, so no short contact is missed."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from raygi.importers.joining import Contacts, joined, together
from raygi.importers.tracks import Tracks, places

Floats = NDArray[np.float64]

_LEGS_AT_ONCE = 20_000
_QUERIES_AT_ONCE = 4_000


class _Pieces(NamedTuple):
    """Legs, cut so that each lies in one window of time. Times are in milliseconds."""

    host: NDArray[np.int32]
    window: NDArray[np.int64]
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    place: Floats
    """At the start."""
    velocity: Floats


def contacts_within(tracks: Tracks, reach: float) -> Contacts:
    """Their times are rounded to whole seconds, so some have no length."""
    time = tracks.fixes.time
    legs = tracks.legs[np.argsort(time[tracks.legs], kind="stable")]
    starts = time[legs]
    lengths = time[legs + 1] - starts
    longest, window = int(lengths.max()), int(lengths.mean())
    edges = np.unique(np.append(starts[::_LEGS_AT_ONCE], starts[-1] + longest))
    found = []
    for since, until in itertools.pairwise(edges):
        batch = legs[np.searchsorted(starts, since - longest) : np.searchsorted(starts, until)]
        pieces = _cut(tracks, batch[time[batch + 1] > since], since, until, window)
        meetings = [_meetings(pieces, first, second, reach) for first, second in _near_pairs(pieces, reach)]
        found.append(joined(together(meetings)))
    return joined(together(found))


def _cut(tracks: Tracks, legs: NDArray[np.int64], since: int, until: int, window: int) -> _Pieces:
    here, there = tracks.fixes.where(legs), tracks.fixes.where(legs + 1)
    origin = places(here)
    velocity = (places(there) - origin) / (there.time - here.time)[:, None]
    start, end = np.maximum(here.time, since), np.minimum(there.time, until)
    counts = (end - 1) // window - start // window + 1
    leg = np.repeat(np.arange(len(legs)), counts)
    nth = np.arange(len(leg)) - (np.cumsum(counts) - counts)[leg]
    windows = start[leg] // window + nth
    start, end = np.maximum(start[leg], windows * window), np.minimum(end[leg], (windows + 1) * window)
    place = origin[leg] + velocity[leg] * (start - here.time[leg])[:, None]
    return _Pieces(here.host[leg], windows, start, end, place, velocity[leg])


def _near_pairs(pieces: _Pieces, reach: float) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """Pieces of two hosts at one time whose boxes meet. Dropping an axis shortens distances, so none is lost."""
    axes = np.argsort(np.abs(pieces.place[0]))[:2]
    start = pieces.place[:, axes]
    end = start + pieces.velocity[:, axes] * (pieces.end - pieces.start)[:, None]
    low, high = np.minimum(start, end) - reach / 2, np.maximum(start, end) + reach / 2
    # The windows are laid side by side, so that one tree serves them all.
    shift = (pieces.window - pieces.window.min()) * (high[:, 0].max() - low[:, 0].min() + 1)
    boxes = shapely.box(low[:, 0] + shift, low[:, 1], high[:, 0] + shift, high[:, 1])
    tree = shapely.STRtree(boxes)
    for at in range(0, len(boxes), _QUERIES_AT_ONCE):
        first, second = tree.query(boxes[at : at + _QUERIES_AT_ONCE])
        first += at
        is_pair = pieces.host[first] < pieces.host[second]
        is_pair &= (pieces.start[first] < pieces.end[second]) & (pieces.start[second] < pieces.end[first])
        yield first[is_pair], second[is_pair]


def _meetings(pieces: _Pieces, first: NDArray[np.int64], second: NDArray[np.int64], reach: float) -> Contacts:
    start = np.maximum(pieces.start[first], pieces.start[second])
    length = np.minimum(pieces.end[first], pieces.end[second]) - start

    def place_at_start(piece: NDArray[np.int64]) -> Floats:
        return pieces.place[piece] + pieces.velocity[piece] * (start - pieces.start[piece])[:, None]

    offset = place_at_start(first) - place_at_start(second)
    drift = pieces.velocity[first] - pieces.velocity[second]
    # Hosts that move alike get a tiny drift, so that they are in range for all of the time or for none.
    speed_squared = np.maximum(_dot(drift, drift), 1e-30)
    closest_time = -_dot(offset, drift) / speed_squared
    closest = offset + drift * closest_time[:, None]
    room = reach**2 - _dot(closest, closest)
    half = np.sqrt(np.maximum(room, 0) / speed_squared)
    enter, leave = np.clip(closest_time - half, 0, length), np.clip(closest_time + half, 0, length)
    contacts = Contacts(pieces.host[first], pieces.host[second], _rounded(start + enter), _rounded(start + leave))
    return contacts.where(leave > enter)


def _dot(left: Floats, right: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", left, right)
    return products


def _rounded(milliseconds: Floats) -> NDArray[np.int64]:
    return np.rint(milliseconds / 1000).astype(np.int64) * 1000
