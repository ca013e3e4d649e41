"""Writes the presets and generated maps in the_one/. Run it after changing it; a test checks that they agree."""

import itertools
import random
from pathlib import Path

Point = tuple[int, int]

COMMON = """\
Scenario.simulateConnections = true
Scenario.updateInterval = 0.1
Scenario.endTime = 43200
Scenario.nrofHostGroups = 6
Optimization.cellSizeMult = 5
Optimization.randomizeUpdateOrder = true
MovementModel.rngSeed = 1
MovementModel.warmup = 1000
Report.nrofReports = 1
Report.report1 = MessageStatsReport
Report.reportDir = reports/
Report.warmup = 0
ProphetRouter.secondsInTimeUnit = 30
ProphetV2Router.secondsInTimeUnit = 30
SprayAndWaitRouter.nrofCopies = 6
SprayAndWaitRouter.binaryMode = true

btInterface.type = SimpleBroadcastInterface
btInterface.transmitSpeed = 250k
btInterface.transmitRange = 10
highspeedInterface.type = SimpleBroadcastInterface
highspeedInterface.transmitSpeed = 10M
highspeedInterface.transmitRange = 1000

Events.nrof = 1
Events1.class = MessageEventGenerator
Events1.prefix = M
Events1.interval = 25, 35
Events1.size = 500k, 1M
Events1.hosts = 0, {hosts}

# Two groups on foot, and cars that keep to the first map
Group.nrofHosts = {each}
Group.router = EpidemicRouter
Group.bufferSize = 5M
Group.msgTtl = 300
Group.nrofInterfaces = 1
Group.interface1 = btInterface
Group.movementModel = ShortestPathMapBasedMovement
Group.speed = 0.5, 1.5
Group.waitTime = 0, 120
Group1.groupID = p
Group2.groupID = c
Group2.speed = 2.7, 13.9
Group2.okMaps = 1
Group3.groupID = w

# Three lines of two vehicles; those of the first also have the long-range radio
Group4.nrofInterfaces = 2
Group4.interface2 = highspeedInterface
"""
LINE = """\
{group}.groupID = t
{group}.nrofHosts = 2
{group}.bufferSize = 50M
{group}.movementModel = MapRouteMovement
{group}.routeFile = {route}.wkt
{group}.routeType = {kind}
{group}.speed = 7, 10
{group}.waitTime = 10, 30
"""
HUGE = "100000, 100000"
OWN_LINES = ["line1", "line2", "line3"]
# world, folder, maps, routes, hosts in each large group
PLACES = {
    "default": (
        "4500, 3400",
        "data",
        ["roads", "main_roads", "pedestrian_paths", "shops"],
        ["tram3", "tram4", "tram10"],
        (40, 100),
    ),
    "helsinki": (HUGE, "data/HelsinkiMedium", ["roads"], ["A_bus", "B_bus", "C_bus"], (40, 100)),
    "manhattan": (HUGE, "data/Manhattan", ["roads"], ["bus"] * 3, (40, 100)),
    "city": ("4500, 3400", "city", ["roads", "paths"], OWN_LINES, (40, 100)),
    "grid": ("7000, 7000", "grid", ["roads"], OWN_LINES, (40,)),
}


def preset(place: str, each: int) -> str:
    world, folder, maps, routes, _ = PLACES[place]
    text = f"Scenario.name = {place}-{each}\n" + COMMON.format(each=each, hosts=3 * each + 6)
    for number, route in enumerate(routes):
        text += LINE.format(group=f"Group{number + 4}", route=f"{folder}/{route}", kind=2 if number else 1)
    text += f"\nMovementModel.worldSize = {world}\nMapBasedMovement.nrofMapFiles = {len(maps)}\n"
    text += "".join(f"MapBasedMovement.mapFile{n} = {folder}/{name}.wkt\n" for n, name in enumerate(maps, 1))
    return text + ("raygi.moveWith = fast\n" if place == "manhattan" else "")


def wkt(lines: list[list[Point]]) -> str:
    return "".join(f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})\n" for line in lines)


def streets(corner: dict[Point, Point], columns: int, rows: int) -> list[list[Point]]:
    across = [[corner[column, row] for column in range(columns)] for row in range(rows)]
    return across + [[corner[column, row] for row in range(rows)] for column in range(columns)]


def city() -> dict[str, str]:
    """Crooked blocks that shrink toward the centre, with footpaths across some of them."""
    chance = random.Random(7)

    def spread(place: int, count: int, length: int) -> int:
        offset = 2 * place / (count - 1) - 1
        return round(length / 2 * (1 + offset * (0.3 + 0.7 * offset * offset)) + 60 * chance.random())

    columns, rows = 15, 11
    places = itertools.product(range(columns), range(rows))
    corner = {(column, row): (spread(column, columns, 3900), spread(row, rows, 2900)) for column, row in places}
    paths = []
    for column, row in itertools.product(range(2, columns - 3), range(2, rows - 3)):
        if chance.random() < 0.35:
            start, end = corner[column, row], corner[column + 1, row + 1]
            paths.append([start, ((start[0] + end[0]) // 2 + 15, (start[1] + end[1]) // 2 - 15), end])
    lines = [
        [(3, 2), (7, 2), (11, 2), (11, 5), (11, 8), (7, 8), (3, 8), (3, 5)],
        [(column, 5) for column in range(0, columns, 2)],
        [(7, row) for row in range(0, rows, 2)],
    ]
    return {"roads": wkt(streets(corner, columns, rows)), "paths": wkt(paths)} | routes_through(corner, lines)


def grid() -> dict[str, str]:
    """Long regular blocks, on which hosts seldom meet."""
    side = 12
    corner = {(column, row): (600 * column, 550 * row) for column, row in itertools.product(range(side), repeat=2)}
    lines = [
        [(2, 2), (6, 2), (9, 2), (9, 6), (9, 9), (5, 9), (2, 9), (2, 5)],
        [(column, 6) for column in range(0, side, 2)],
        [(5, row) for row in range(1, side, 2)],
    ]
    return {"roads": wkt(streets(corner, side, side))} | routes_through(corner, lines)


def routes_through(corner: dict[Point, Point], lines: list[list[Point]]) -> dict[str, str]:
    return {name: wkt([[corner[stop] for stop in stops]]) for name, stops in zip(OWN_LINES, lines, strict=True)}


def files() -> dict[str, str]:
    presets = {f"{place}-{each}.txt": preset(place, each) for place in PLACES for each in PLACES[place][4]}
    maps = {"city": city(), "grid": grid()}
    return presets | {f"{place}/{name}.wkt": text for place in maps for name, text in maps[place].items()}


if __name__ == "__main__":
    for name, text in files().items():
        path = Path(__file__).parent.parent / "the_one" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
