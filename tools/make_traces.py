"""Writes made-up contact traces of people, as scenarios for training a router that has to work anywhere.

    python tools/make_traces.py FOLDER

People belong to groups, differ in how sociable they are, and are away at night and on some days. They meet in
gatherings, whose lengths have a heavy tail.
"""

import itertools
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import raygi

HOUR, DAY = 3600, 86400


class Place(NamedTuple):
    hosts: int
    groups: int
    days: int
    hours: int
    """Of each day, in which people meet."""
    gatherings: float
    """That one person starts in an hour."""
    company: float
    """The mean number of others in a gathering."""
    strangers: float
    """The share of those others who come from any group."""
    seconds: int
    """Of the shortest gathering."""
    presence: float
    """The chance that a person comes on a given day."""


PLACES = {
    "workshop": Place(40, 4, 4, 14, 1.5, 2.5, 0.7, 120, 0.95),
    "school": Place(200, 8, 4, 8, 2.5, 1.3, 0.12, 20, 0.95),
    "ward": Place(70, 3, 4, 20, 2.0, 1.2, 0.5, 20, 0.55),
    "campus": Place(100, 10, 14, 12, 0.06, 2.0, 0.2, 300, 0.7),
    "village": Place(30, 6, 12, 14, 0.15, 1.5, 0.25, 120, 0.8),
    "fair": Place(300, 1, 2, 10, 0.7, 1.1, 1.0, 4, 0.9),
}


def contacts(place: Place, random: Random) -> Iterator[tuple[int, int, int, int]]:
    """Each is two hosts, a start and an end."""
    everyone = range(place.hosts)
    sociability = [random.lognormvariate(-0.32, 0.8) for _ in everyone]
    # Within a group, a few friends get most of a person's time.
    liking = {pair: random.paretovariate(1.2) for pair in itertools.combinations(everyone, 2)}
    for day in range(place.days):
        present = [host for host in everyone if random.random() < place.presence]
        for host in present:
            others = [other for other in present if other != host]
            group = [other for other in others if other % place.groups == host % place.groups] or others
            friends = [sociability[other] * liking[min(host, other), max(host, other)] for other in group]
            anyone = [sociability[other] for other in others]
            for _ in range(int(place.gatherings * sociability[host] * place.hours + random.random())):
                members = {host}
                while len(members) == 1 or random.random() > 1 / place.company:
                    is_stranger = random.random() < place.strangers
                    members.update(random.choices(others, anyone) if is_stranger else random.choices(group, friends))
                start = day * DAY + random.randrange(place.hours * HOUR)
                end = start + min(2 * HOUR, round(place.seconds * random.paretovariate(1.5)))
                yield from ((a, b, start, end) for a, b in itertools.combinations(sorted(members), 2))


def write(name: str, folder: Path) -> None:
    rows = "".join(f"{a},{b},{start},{end}\n" for a, b, start, end in contacts(PLACES[name], Random(name)))
    with tempfile.TemporaryDirectory() as temporary:
        Path(temporary, f"{name}.csv").write_text(rows)
        raygi.import_contacts(Path(temporary, f"{name}.csv"), folder / name, columns="a,b,start,end")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for each in PLACES:
        write(each, Path(sys.argv[1]))
