#!/usr/bin/env python3
"""One robot across a map of rooms and doors: writes maps and scenes, plans them, and prints a Markdown table.

It needs NumPy and SciPy.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from teams import PANDA, Json, run

RESOLUTION = 0.05
# In cells: a room's least and greatest side, half a wall's thickness, a door, and the least wall beside one.
ROOM, HALF_WALL, DOOR, JAMB = (80, 160), 2, 24, 16
# The share of the walls that have a door which no room needs to be reached.
SPARE_DOORS = 0.4
# The share of a wall's outermost cells that the scan missed, and that it left unknown.
MISSED, DOUBTED = 0.2, 0.2
OCCUPIED, UNKNOWN, FREE = 0, 205, 254
RADII = {"disc": 0.3, "mobile": 0.25}
PERSON_RADIUS, PERSON_HEIGHT, WALKING_SPEEDS = 0.25, 1.8, (0.7, 1.3)
PANDA_READY = [0, -0.785, 0, -2.356, 0, 1.571, 0.785]
# The visibility graph's points around a corner, and across a door.
ARC_POINTS, DOOR_POINTS = 6, 13
# A child counts its parent's memory as its own, so a small parent starts it. Linux gives kilobytes.
LAUNCHER = (
    "import os, sys; _, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0);"
    "print(usage.ru_maxrss); sys.exit(os.waitstatus_to_exitcode(status))"
)

Room = tuple[int, int]
Points = NDArray[np.float64]


@dataclass(frozen=True)
class Door:
    """The way from a room to the next along `axis`. Its centre is in cells."""

    rooms: tuple[Room, Room]
    axis: int
    centre: tuple[int, int]

    def at(self, through: float, across: float = 0) -> list[float]:
        """The point so many metres from its centre."""
        offsets = (across, through) if self.axis else (through, across)
        return [cell * RESOLUTION + offset for cell, offset in zip(self.centre, offsets, strict=True)]


class Floor:
    """A square of rooms of random sizes, all of which can be reached."""

    def __init__(self, cells: int, seed: int) -> None:
        self.cells, self.seed, dice = cells, seed, random.Random(seed)
        self.lines = [self.wall_lines(dice) for _ in range(2)]
        rooms = list(itertools.product(range(len(self.lines[0]) - 1), range(len(self.lines[1]) - 1)))
        self.ends = rooms[0], rooms[-1]
        self.doors: dict[Room, list[Door]] = {room: [] for room in rooms}
        walls, reached = list(itertools.product(rooms, range(2))), DisjointSet(rooms)
        dice.shuffle(walls)
        for room, axis in walls:
            beyond = (room[0] + 1 - axis, room[1] + axis)
            if beyond in self.doors and (reached.merge(room, beyond) or dice.random() < SPARE_DOORS):
                low, high = self.lines[1 - axis][room[1 - axis] :][:2]
                across = dice.randint(low + JAMB + DOOR // 2, high - JAMB - DOOR // 2)
                through = self.lines[axis][beyond[axis]]
                door = Door((room, beyond), axis, (across, through) if axis else (through, across))
                self.doors[room].append(door)
                self.doors[beyond].append(door)

    def wall_lines(self, dice: random.Random) -> list[int]:
        lines, last = [HALF_WALL], self.cells - HALF_WALL
        while last - lines[-1] > ROOM[1]:
            lines.append(min(lines[-1] + dice.randint(*ROOM), last - ROOM[0]))
        return [*lines, last]

    def point(self, room: Room, shares: tuple[float, float] = (0.5, 0.5)) -> list[float]:
        sides = zip(self.lines, room, shares, strict=True)
        return [RESOLUTION * (lines[k] + share * (lines[k + 1] - lines[k])) for lines, k, share in sides]

    def save(self, path: Path) -> None:
        """Writes the YAML file and its image. The walls are ragged, but sharp at the doors."""
        image, noise = np.full((self.cells, self.cells), FREE, np.uint8), np.random.default_rng(self.seed)
        views, greys = (image.T, image), [FREE, UNKNOWN, OCCUPIED]
        for view, lines in zip(views, self.lines, strict=True):
            for line in lines:
                faces = noise.choice(greys, (2, self.cells), p=[MISSED, DOUBTED, 1 - MISSED - DOUBTED])
                view[[line - HALF_WALL, line + HALF_WALL - 1]] = faces
        for view, lines in zip(views, self.lines, strict=True):
            for line in lines:
                view[line - HALF_WALL + 1 : line + HALF_WALL - 1] = OCCUPIED
        for door in itertools.chain(*self.doors.values()):
            line, middle = door.centre[door.axis], door.centre[1 - door.axis]
            wall = views[door.axis][line - HALF_WALL : line + HALF_WALL]
            wall[:, middle - DOOR // 2 - 2 : middle + DOOR // 2 + 2] = OCCUPIED
            wall[:, middle - DOOR // 2 : middle + DOOR // 2] = FREE
        header = f"P5\n{self.cells} {self.cells}\n255\n"
        path.with_suffix(".pgm").write_bytes(header.encode() + image[::-1].tobytes())
        path.write_text(
            f"image: {path.stem}.pgm\nresolution: {RESOLUTION}\norigin: [0, 0, 0]\n"
            "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
        )

    def walk(self, dice: random.Random) -> Json:
        """A walk from room to room that outlasts the robot's, and keeps out of its first and last room."""
        room = dice.choice([room for room in self.doors if room not in self.ends])
        speed, times, places = dice.uniform(*WALKING_SPEEDS), [0.0], [self.point(room)]
        while times[-1] < 3 * self.cells * RESOLUTION:
            doors, steps = [door for door in self.doors[room] if not set(door.rooms) & set(self.ends)], []
            if doors:
                door = dice.choice(doors)
                is_onward = door.rooms[0] == room
                room = door.rooms[is_onward]
                steps = [door.at(side if is_onward else -side) for side in (-0.6, 0.6)]
            for place in [*steps, self.point(room, (dice.uniform(0.2, 0.8), dice.uniform(0.2, 0.8)))]:
                times.append(times[-1] + math.dist(places[-1], place) / speed)
                places.append(place)
        return {"times": times, "positions": places}

    def shortest_way(self, radius: float, norm: float) -> float:
        """Between the first and the last room, for a disc, on a visibility graph of the doors and their corners."""
        numbers: dict[tuple[float, ...], int] = {}
        edges: dict[tuple[int, int], float] = {}
        for room, doors in self.doors.items():
            points, corners = [self.point(room)], []
            for door in doors:
                inward = -1 if door.rooms[0] == room else 1
                depth, width = HALF_WALL * RESOLUTION, DOOR / 2 * RESOLUTION
                points += [door.at(0, x) for x in np.linspace(radius - width, width - radius, DOOR_POINTS)]
                # The corners of a polygon whose sides touch the arc.
                step = math.pi / 2 / ARC_POINTS
                reach = radius / math.cos(step / 2)
                for side in (-1, 1):
                    corners.append(door.at(inward * depth, side * width))
                    for angle in (np.arange(ARC_POINTS) + 0.5) * step:
                        through, across = depth + reach * math.sin(angle), width - reach * math.cos(angle)
                        points.append(door.at(inward * through, side * across))
            nodes = [numbers.setdefault(tuple(point), len(numbers)) for point in points]
            first, second = np.triu_indices(len(points), 1)
            starts, ends = np.array(points)[first], np.array(points)[second]
            lengths = np.linalg.norm(ends - starts, ord=norm, axis=1)
            for k in np.flatnonzero(self.are_clear(room, starts, ends, np.array(corners), radius)):
                edges[nodes[first[k]], nodes[second[k]]] = lengths[k]
        graph = coo_array((list(edges.values()), tuple(zip(*edges, strict=True))), shape=(len(numbers),) * 2)
        start, goal = (numbers[tuple(self.point(room))] for room in self.ends)
        return float(dijkstra(graph.tocsr(), directed=False, indices=start)[goal])

    def are_clear(
        self, room: Room, starts: Points, ends: Points, corners: Points, radius: float
    ) -> NDArray[np.bool_]:
        """Which lines keep `radius` from the corners of a room's doors, and pass through no wall."""
        steps, offsets = (ends - starts)[:, None], corners - starts[:, None]
        shares = np.clip((offsets * steps).sum(2) / (steps * steps).sum(2), 0, 1)
        is_clear = np.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(1) > radius - 1e-9
        for door in self.doors[room]:
            # Where a line crosses the plane of the wall's face, it must be in the door.
            depth = HALF_WALL * RESOLUTION * (-1 if door.rooms[0] == room else 1)
            before, after = (starts - door.at(depth)).T, (ends - door.at(depth)).T
            a, b, axis = before[door.axis], after[door.axis], 1 - door.axis
            is_in_door = abs(before[axis] * b - after[axis] * a) < DOOR / 2 * RESOLUTION * abs(b - a)
            is_clear &= (a * b >= 0) | is_in_door
        return is_clear


def scene(floor: Floor, file: str, kind: str, people: int) -> Json:
    """The disc goes 1 m/s in any direction, and the mobile Panda's base as fast along each axis."""
    (start, goal), side = (floor.point(room) for room in floor.ends), floor.cells * RESOLUTION
    bounds, dice = {"lower": [0, 0], "upper": [side, side]}, random.Random(floor.seed)
    walks = [floor.walk(dice) for _ in range(people)]
    robot: Json = {"ball": {"radius": RADII[kind], **bounds}, "max_speed": 1}
    person: Json = {"type": "sphere", "radius": PERSON_RADIUS}
    if kind == "mobile":
        chassis = {"type": "cylinder", "radius": RADII[kind], "length": 0.28}
        robot = {
            "urdf": str(PANDA / "panda.urdf"),
            "srdf": str(PANDA / "panda.srdf"),
            "group": "arm",
            "base": {"position": [0, 0, 0.3]},
            "planar_base": {**bounds, "max_velocity": [1, 1, 1.5]},
            "payloads": [
                {"name": "chassis", "link": "panda_link0", "shape": chassis, "position": [0, 0, -0.15]}
            ],
        }
        start, goal = ([*place, 0, *PANDA_READY] for place in (start, goal))
        person = {"type": "cylinder", "radius": PERSON_RADIUS, "length": PERSON_HEIGHT}
        for walk in walks:
            walk["positions"] = [[*place, PERSON_HEIGHT / 2] for place in walk["positions"]]
    return {
        "version": 1,
        "robots": [{"name": kind, **robot, "start": start, "goal": {"configurations": [goal]}}],
        "obstacles": [
            {"name": "walls", "shape": {"type": "map", "file": file, "height": 2.5}},
            *({"name": f"person{i}", "shape": person, "motion": walk} for i, walk in enumerate(walks)),
        ],
    }


def plans(path: Path, arguments: argparse.Namespace, *options: str) -> list[Json]:
    """The runs that were solved, each checked, and with its peak memory in `megabytes`."""
    solved, strrt, output = [], arguments.strrt.resolve(), path.with_suffix(".plan.json")
    for seed in range(arguments.seeds):
        command = [strrt, "plan", path, "--threads", "1", "--seed", str(seed), "-o", output, *options]
        launcher = [sys.executable, "-S", "-c", LAUNCHER]
        done = subprocess.run([*launcher, *command], capture_output=True, text=True, check=False)
        if done.returncode == 1 and done.stdout:
            continue
        verdict = done if done.returncode else run(strrt, "check", path, output)
        if verdict.returncode:
            raise SystemExit(f"{path}, seed {seed}: {verdict.stderr}")
        solved.append({**json.loads(output.read_text()), "megabytes": int(done.stdout) / 1024})
    return solved


def spread(values: list[float], digits: int) -> str:
    return f"{statistics.median(values):.{digits}f} ({max(values):.{digits}f})" if values else ""


def measure(floor: Floor, file: Path, kind: str, arguments: argparse.Namespace) -> list[str]:
    """The cells of one row."""
    crowded, empty = (
        file.with_name(f"{file.stem}-{kind}-{count}.json") for count in (arguments.people, "alone")
    )
    crowded.write_text(json.dumps(scene(floor, file.name, kind, arguments.people)))
    empty.write_text(json.dumps(scene(floor, file.name, kind, 0)))
    first = plans(crowded, arguments, "--first", "--time", str(arguments.patience))
    alone = plans(empty, arguments, "--time", str(arguments.time))
    shortest = floor.shortest_way(RADII[kind], 2 if kind == "disc" else math.inf)
    return [
        f"{len(first)}/{arguments.seeds}",
        spread([1e3 * plan["stats"]["load_seconds"] for plan in first], 0),
        spread([1e3 * plan["stats"]["improvements"][0][0] for plan in first], 0),
        spread([plan["megabytes"] for plan in first], 0),
        f"{len(alone)}/{arguments.seeds}",
        f"{shortest:.2f}",
        spread([100 * (plan["arrival_time"] / shortest - 1) for plan in alone], 2),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--strrt", type=Path, default=Path("target/release/strrt"))
    parser.add_argument(
        "--cells", type=int, nargs="+", default=[2000, 6325], help="along a side, from 400 up"
    )
    parser.add_argument("--robots", choices=RADII, nargs="+", default=list(RADII))
    parser.add_argument("--people", type=int, default=50)
    parser.add_argument("--patience", type=float, default=15.0, help="seconds for a first plan among people")
    parser.add_argument("--time", type=float, default=1.0, help="seconds for each run with nobody there")
    parser.add_argument("--seeds", type=int, default=9)
    parser.add_argument("--floor", type=int, default=0, help="the seed of the map and the people")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep maps, scenes and plans")
    arguments = parser.parse_args()

    print(
        "Medians over the solved runs, with the worst in brackets.\n\n"
        f"| Robot | Cells | Solved among {arguments.people} | Loading (ms) | First plan (ms) | Peak memory (MiB) "
        f"| Solved alone | Shortest way (s) | Later than that after {arguments.time:g} s (%) |"
    )
    print("| --- |" + " ---: |" * 8)
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        for cells in arguments.cells:
            floor, file = Floor(cells, arguments.floor), folder / f"rooms-{cells}.yaml"
            floor.save(file)
            for kind in arguments.robots:
                row = [kind, f"{cells} × {cells}", *measure(floor, file, kind, arguments)]
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
