"""Robots and obstacles, ready to plan."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._checker import Checker
from ._document import VERSION, document, keys, outline
from ._errors import refusal, warn
from ._kinematics import Kinematics
from ._obstacles import MoveItScene, Obstacle
from ._plan import Plan, framed
from ._results import Contact, Violation
from ._robots import Robot
from ._values import FilePath, Packages, budget

# What a key that is changed takes the place of, as the methods of Rust's builders do.
REPLACES = {
    "start": ["start_state"],
    "start_state": ["start"],
    "goal": ["goals"],
    "goals": ["goal"],
    "joints": ["group"],
    "group": ["joints"],
    "trajectory": [
        "start",
        "start_state",
        "start_time",
        "start_velocity",
        "start_acceleration",
        "leave_clearance",
        "goal",
        "goals",
    ],
    "position": ["motion"],
    "orientation": ["rpy"],
    "rpy": ["orientation"],
}


class Scene:
    """Robots and obstacles, checked and ready to plan. It never changes; its edits are copies.

    Doubts about it are given as `SceneWarning`. A pickled scene holds the paths of its files, and reads them again.

    Args:
        robots: Those to plan, and any whose motion is known.
        obstacles: Things that stand, move, appear or vanish.
        moveit_scene: A MoveIt ``.scene`` file, whose objects are more obstacles.
        clearance: The least gap to obstacles and other robots. Default 0.
        allowed_contacts: Pairs that may touch. Each name is an obstacle's, a robot's, or ``robot/link``.
        order: The names of all robots to plan, by priority. Default: found while planning.
        description: Free text.
        package_paths: The folder of each package that a ``package://`` URI names.
        search_paths: Folders in which to seek other packages, as on ``ROS_PACKAGE_PATH``.
    """

    def __init__(
        self,
        robots: Iterable[Robot],
        obstacles: Iterable[Obstacle] = (),
        *,
        moveit_scene: MoveItScene | FilePath | None = None,
        clearance: float | None = None,
        allowed_contacts: Sequence[Sequence[str]] | None = None,
        order: Sequence[str] | None = None,
        description: str | None = None,
        package_paths: Mapping[str, FilePath] | None = None,
        search_paths: Iterable[FilePath] = (),
    ) -> None:
        given = {
            "version": VERSION,
            "robots": list(robots),
            "obstacles": list(obstacles),
            "moveit_scene": moveit_scene,
            "clearance": clearance,
            "allowed_contacts": allowed_contacts,
            "order": order,
            "description": description,
            "package_paths": package_paths,
        }
        self._packages = Packages(None, search_paths)
        self._native = self._packages.loader().build(outline(keys(given, "")))
        warn(self.warnings)

    @classmethod
    def _of(cls, native: _native.Scene, packages: Packages) -> Scene:
        scene = cls.__new__(cls)
        scene._native, scene._packages = native, packages
        return scene

    @classmethod
    def load(
        cls,
        path: FilePath,
        *,
        package_paths: Mapping[str, FilePath] | None = None,
        search_paths: Iterable[FilePath] = (),
    ) -> Scene:
        """Reads a JSON or YAML scene, and every file that it names. ``package_paths`` override the file's."""
        packages = Packages(package_paths, search_paths)
        scene = cls._of(packages.loader().load(path), packages)
        warn(scene.warnings)
        return scene

    @classmethod
    def parse(cls, text: str, folder: FilePath = ".") -> Scene:
        """Reads the text of a JSON or YAML scene whose paths count from ``folder``."""
        scene = restored(text, folder, Packages(None, ()))
        warn(scene.warnings)
        return scene

    def to_json(self) -> str:
        """The text of a scene file, with the paths as they were given."""
        return self._native.to_json()

    def save(self, path: FilePath) -> None:
        """Writes the scene as JSON, whole or not at all, with relative paths rewritten to count from there."""
        self._native.save(path)

    @property
    def robots(self) -> list[str]:
        """The names of the robots."""
        return self._native.robot_names()

    @property
    def obstacles(self) -> list[str]:
        """The names of the obstacles."""
        return self._native.obstacle_names()

    @property
    def warnings(self) -> list[str]:
        """What was accepted, but may not be what its author meant."""
        return self._native.warnings()

    def adding(self, *things: Robot | Obstacle) -> Scene:
        """A copy with more robots or obstacles. As with every edit, no file is read again."""
        text, clouds = self._native.outline()
        given = json.loads(text)
        for thing in things:
            kind = "robots" if isinstance(thing, Robot) else "obstacles"
            entries = given.setdefault(kind, [])
            entries.append(document(thing, f"{kind}[{len(entries)}]"))
        return self._edited(self._native.with_outline(outline(given, clouds)))

    def without(self, *names: str) -> Scene:
        """A copy without these robots or obstacles, and their allowed contacts."""
        return self._edited(self._native.without(names))

    def changing(self, name: str | None = None, /, **changes: object) -> Scene:
        """A copy in which a robot or an obstacle, or with no name the scene itself, has other arguments.

        None removes an argument: ``scene.changing("arm", start=q, start_velocity=None)``. A new ``start``
        replaces a ``start_state``, a ``goal`` replaces ``goals``, a ``position`` a ``motion``, and so on.
        """
        text, clouds = self._native.outline()
        given = json.loads(text)
        entry, place = given, ""
        if name is not None:
            kind, names = ("robots", self.robots) if name in self.robots else ("obstacles", self.obstacles)
            if name not in names:
                raise refusal("name", f"there is no robot or obstacle `{name}`")
            entry, place = given[kind][names.index(name)], f"{kind}[{names.index(name)}]"
        new = keys(changes, place)
        for old in [*changes, *(rival for key in new for rival in REPLACES.get(key, []))]:
            entry.pop(old, None)
        entry.update(new)
        return self._edited(self._native.with_outline(outline(given, clouds)))

    def _edited(self, native: _native.Scene) -> Scene:
        known = self.warnings
        warn((doubt for doubt in native.warnings() if doubt not in known), calls_deep=2)
        return self._of(native, self._packages)

    def plan(
        self,
        time: float | None = None,
        *,
        iterations: int | None = None,
        first: bool = False,
        seed: int = 0,
        threads: int = 1,
        planner: str = "st-rrt-star",
        time_bound: float | None = None,
        on_plan: Callable[[float, float], object] | None = None,
    ) -> Plan:
        """Plans the robots that have goals. Finding no plan is a `Plan.status`, not an exception.

        Other Python threads run meanwhile, and Ctrl-C raises `KeyboardInterrupt`.

        Args:
            time: The budget in seconds. Default: 1, or none if ``iterations`` is given.
            iterations: A budget in iterations. With one thread, one seed then gives one plan.
            first: Stops at the first plan.
            seed: Of the random numbers.
            threads: How many threads search.
            planner: Or ``st-rrt-star-paper``, the algorithm as published; or a baseline, such as ``rrt-connect``.
            time_bound: The latest arrival that a baseline seeks.
            on_plan: Called with the planning seconds and the arrival time of each better plan.
        """
        found = self._native.plan(
            budget(time, iterations, first), (planner, seed, threads, time_bound), on_plan
        )
        plan = Plan._of(found)
        plan._page = self._native.page
        return plan

    def check(self, plan: Plan) -> Violation | None:
        """The earliest thing wrong with a plan from any planner, or None if it is valid.

        It warns of what a valid plan relies on, such as an allowed contact that really happens.
        """
        found = self._native.check(plan._native)
        if found is None:
            warn(self._native.warnings_about(plan._native))
            return None
        kind, message, robot, time, pair = found
        return Violation(kind, message, robot, time, None if pair is None else Contact(*pair))

    def least_distance(self, plan: Plan) -> Contact | None:
        """Where a planned robot, with what it holds, comes closest to anything else; None if there is nothing."""
        found = self._native.least_distance(plan._native)
        return None if found is None else Contact(*found)

    def kinematics(self, robot: str | None = None) -> Kinematics:
        """The joints and links of the robot of this name, or of the only one to plan."""
        return Kinematics._of(self._native.kinematics(robot))

    def checker(self, robot: str | None = None) -> Checker:
        """The proof for the robot of this name, or for the only one to plan. Other robots to plan are left out."""
        return Checker(self._native.checker(robot), robot or "the scene's robot")

    def to_html(self, plan: Plan | None = None) -> str:
        """One web page that plays the scene and the plan, and loads nothing."""
        page, doubts = self._native.page(None if plan is None else plan._native)
        warn(doubts)
        return page

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (self.to_json(), self._native.folder(), self._packages)

    def __repr__(self) -> str:
        return f"<Scene of {', '.join(self.robots)} among {len(self.obstacles)} obstacles>"

    def _repr_html_(self) -> str:
        return framed(self._native.page(None)[0])


def restored(text: str, folder: FilePath, packages: Packages) -> Scene:
    return Scene._of(packages.loader().parse(text, folder), packages)
