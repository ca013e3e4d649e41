"""Checks a map, and the routes and points of interest that groups use on it."""

import itertools
import math

from raygi.errors import InputError
from raygi.scenario.datafiles import DataFiles
from raygi.scenario.settings import MAX_INT, Settings
from raygi.scenario.wkt import Point, Shape

_MAX_LAYERS = 31
_IN_DEGREES = (
    "the map seems to be in degrees. The ONE reads metres, so it would be less than 3 m wide. Convert the"
    " original map with `raygi import map`."
)


class RoadMap:
    def __init__(self, settings: Settings, files: DataFiles) -> None:
        self._settings, self._files = settings, files
        maps = settings.within("MapBasedMovement")
        self._layer_count = maps.integer("nrofMapFiles", 1, _MAX_LAYERS)
        self._layers: dict[Point, set[int]] = {}
        self._places: dict[Point, str] = {}
        self._neighbours: dict[Point, list[Point]] = {}
        self.belongs_to_one = False
        for layer in range(1, self._layer_count + 1):
            name = f"mapFile{layer}"
            self.belongs_to_one |= files.belongs_to_one(maps, name)
            path = files.find(maps, name)
            for shape in files.shapes(maps, name, ["LINESTRING", "MULTILINESTRING"]):
                self._add(shape, layer, f"{path}:{shape.line}")
        self._check_connected()
        self._check_world()
        if self._is_in_degrees():
            settings.notes.append(f"{files.find(maps, 'mapFile1')}: {_IN_DEGREES}")

    def _add(self, shape: Shape, layer: int, place: str) -> None:
        for point in shape.points:
            self._layers.setdefault(point, set()).add(layer)
            self._places.setdefault(point, place)
            self._neighbours.setdefault(point, [])
        for here, there in itertools.pairwise(shape.points):
            self._neighbours[here].append(there)
            self._neighbours[there].append(here)

    def _is_in_degrees(self) -> bool:
        """In metres, such a map would be smaller than a room."""
        xs = [x for x, _ in self._layers]
        ys = [y for _, y in self._layers]
        return max(map(abs, xs + ys)) <= 180 and max(max(xs) - min(xs), max(ys) - min(ys)) < 3

    def _check_connected(self) -> None:
        unseen, pieces = dict.fromkeys(self._neighbours), []
        while unseen:
            piece = [unseen.popitem()[0]]
            for point in piece:
                for neighbour in self._neighbours[point]:
                    if neighbour in unseen:
                        del unseen[neighbour]
                        piece.append(neighbour)
            pieces.append(piece)
        smallest = min(pieces, key=len)
        if len(pieces) > 1 or len(smallest) == 1:
            raise InputError(
                f"{self._places[smallest[0]]}: the map is disconnected: no road leads from {_show(smallest[0])} to the"
                " rest. Roads join only at points that they share exactly; join this one or remove it."
                + (f" Also, {_IN_DEGREES}" if self._is_in_degrees() else "")
            )

    def _check_world(self) -> None:
        extent = [max(axis) - min(axis) for axis in zip(*self._layers, strict=True)]
        world = self._settings.numbers("MovementModel.worldSize")
        if extent[0] > world[0] or extent[1] > world[1]:
            needed = ", ".join(str(math.ceil(min(side, 1e18))) for side in extent)
            raise self._settings.error("MovementModel.worldSize", f"the map does not fit. Use at least {needed}.")

    def check_group(self, group: Settings, model: str) -> None:
        open_layers = group.numbers("okMaps", (), 1, self._layer_count, whole=True) if group.has("okMaps") else []
        if model in ("MapRouteMovement", "BusMovement"):
            self._check_routes(group)
        elif model == "ShortestPathMapBasedMovement" and group.has("pois"):
            self._check_points_of_interest(group, set(open_layers))

    def _check_routes(self, group: Settings) -> None:
        group.integer("routeType", 1, 2)
        routes = self._on_map(group, "routeFile", "LINESTRING", set())
        shortest = min(routes, key=lambda route: len(route.points))
        if len(shortest.points) < 2:
            place = f"{self._files.find(group, 'routeFile')}:{shortest.line}"
            raise InputError(f"{place}: this route has one stop. Give it at least two.")
        group.integer("routeFirstStop", -MAX_INT, len(shortest.points) - 1, default=-1)

    def _check_points_of_interest(self, group: Settings, open_layers: set[float]) -> None:
        values = group.numbers("pois")
        indexes, chances = values[::2], values[1::2]
        # Added left to right, as ONE adds them; sum() would compensate for rounding.
        total = max(itertools.accumulate(chances), default=0)
        if len(values) % 2 or len(set(map(int, indexes))) < len(indexes) or total > 1:
            raise group.error("pois", "write pairs of file number and probability: each file once, at most 1 in all.")
        for index in indexes:
            self._on_map(self._settings.within("PointsOfInterest"), f"poiFile{int(index)}", "POINT", open_layers)

    def _on_map(self, settings: Settings, name: str, kind: str, open_layers: set[float]) -> list[Shape]:
        shapes = self._files.shapes(settings, name, [kind])
        allowed = {point for point, layers in self._layers.items() if not open_layers or layers & open_layers}
        for shape in shapes:
            for point in shape.points:
                if point not in allowed:
                    closest = min(allowed, key=lambda other: math.dist(point, other))
                    raise InputError(
                        f"{self._files.find(settings, name)}:{shape.line}: {_show(point)} is not a point of the map"
                        f"{' in okMaps' if open_layers else ''}. The nearest one is {_show(closest)}."
                    )
        return shapes


def _show(point: Point) -> str:
    return f"({point[0]!r} {point[1]!r})"
