"""Turns fixes into legs: stretches of time in which a host is known to move from one fix to the next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raygi.errors import InputError
from raygi.importers.fixes import Fixes
from raygi.importers.summary import Summary

MAX_SPEED = 70
"""In metres per second. A faster move is a fault of the receiver."""

_SHORTEST_GAP_MS = 600_000
_LONGEST_GAP_MS = 3_600_000
_FIXES_AT_ONCE = 500_000
_EQUATOR_RADIUS = 6_378_137
_ECCENTRICITY_SQUARED = 0.00669437999014


class Tracks(NamedTuple):
    fixes: Fixes
    """In order of host and time."""
    legs: NDArray[np.int64]
    """The index of each leg's first fix."""


def places(fixes: Fixes) -> NDArray[np.float64]:
    """Metres from the Earth's centre, by WGS 84. Unlike a flat map, this holds for logs from many countries."""
    lat, lon = np.radians(fixes.lat), np.radians(fixes.lon)
    radius = _EQUATOR_RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    from_axis = radius * np.cos(lat)
    height = radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
    return np.column_stack([from_axis * np.cos(lon), from_axis * np.sin(lon), height])


def in_order(fixes: Fixes, summary: Summary) -> Fixes:
    """Sorted by host and time, with one fix for each time."""
    is_unset = (fixes.lat == 0) & (fixes.lon == 0)
    summary.leave_out(is_unset.sum(), "row", "at latitude and longitude 0")
    order = np.lexsort((fixes.time, fixes.host))
    order = order[~is_unset[order] & (fixes.host[order] >= 0)]
    is_new = np.ones(len(order), bool)
    is_new[1:] = (np.diff(fixes.host[order]) != 0) | (np.diff(fixes.time[order]) != 0)
    summary.leave_out((~is_new).sum(), "row", "with the time of the host's row before")
    return fixes.where(order[is_new])


def without_strays(fixes: Fixes, summary: Summary) -> Fixes:
    """A stray fix is too far from both the fix before it and the fix after it."""
    is_jump = _jumps(fixes)
    is_stray = np.append(False, is_jump) & np.append(is_jump, False)
    summary.leave_out(is_stray.sum(), "row", "with a stray position")
    return fixes.where(~is_stray)


def tracks_of(fixes: Fixes, summary: Summary) -> Tracks:
    is_same_host = np.diff(fixes.host) == 0
    if not is_same_host.any():
        raise InputError("No host has fixes at two times. Check which columns are the id and the time, with --columns.")
    waits = np.diff(fixes.time)
    longest = np.clip(3 * np.median(waits[is_same_host]), _SHORTEST_GAP_MS, _LONGEST_GAP_MS)
    is_gap = is_same_host & (waits > longest)
    is_jump = _jumps(fixes) & ~is_gap
    summary.leave_out(is_gap.sum(), "gap", f"of over {longest / 60_000:.0f} minutes, in which a host meets nobody")
    summary.leave_out(is_jump.sum(), "jump", f"faster than {MAX_SPEED} m/s")
    legs = np.flatnonzero(is_same_host & ~is_gap & ~is_jump)
    if len(legs) == 0:
        raise InputError(f"No movement is left. {summary.lines()[-1]} Check --columns and --unit.")
    return Tracks(fixes, legs)


def _jumps(fixes: Fixes) -> NDArray[np.bool_]:
    """For each fix but the last, whether its host would be too fast on the way to the next one."""
    jumps = []
    for at in range(0, len(fixes.host), _FIXES_AT_ONCE):
        part = fixes.where(slice(at, at + _FIXES_AT_ONCE + 1))
        metres = np.linalg.norm(np.diff(places(part), axis=0), axis=1)
        jumps.append((np.diff(part.host) == 0) & (metres > MAX_SPEED * np.diff(part.time) / 1000))
    return np.concatenate(jumps)
