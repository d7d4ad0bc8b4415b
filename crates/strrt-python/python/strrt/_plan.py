"""The result of planning."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _native
from ._document import VERSION, document, keys
from ._errors import warn
from ._results import Event, Failure
from ._trajectory import Trajectory
from ._values import Array, FilePath


@dataclass(frozen=True, eq=False)
class RobotPlan:
    """The part of a plan for one robot.

    Attributes:
        name: The robot's name in the scene.
        trajectory: Where it is when.
        joints: The names of its coordinates; may be empty, for the scene's own order.
        goal_times: When it reaches each goal of a sequence; may be empty for a single goal.
        events: The cues for its gripper, in the order of time.
    """

    name: str
    trajectory: Trajectory
    joints: tuple[str, ...] = ()
    goal_times: tuple[float, ...] = ()
    events: tuple[Event, ...] = ()

    @property
    def times(self) -> Array:
        """The times of the knots."""
        return self.trajectory.times

    @property
    def positions(self) -> Array:
        """A row for each knot."""
        return self.trajectory.positions

    @property
    def velocities(self) -> Array | None:
        """Under acceleration limits: a row for each knot."""
        return self.trajectory.velocities

    def sample(self, times: ArrayLike, derivative: int = 0) -> Array:
        """As `Trajectory.sample`."""
        return self.trajectory.sample(times, derivative)


class Plan:
    """Trajectories for the planned robots of a scene, or the reason why there are none.

    It is true if it is solved. Make one yourself to check or show what another planner has found.
    """

    _page: Callable[[_native.Plan], tuple[str, list[str]]] | None = None

    def __init__(self, robots: Iterable[RobotPlan]) -> None:
        parts = [part_keys(robot, f"robots[{i}]") for i, robot in enumerate(robots)]
        status = "solved" if parts else "timeout"
        self._native = _native.Plan.parse(json.dumps({"version": VERSION, "status": status, "robots": parts}))

    @classmethod
    def _of(cls, native: _native.Plan) -> Plan:
        plan = cls.__new__(cls)
        plan._native = native
        return plan

    @classmethod
    def load(cls, path: FilePath) -> Plan:
        """Reads a plan file."""
        return cls._of(_native.Plan.load(path))

    @classmethod
    def parse(cls, text: str) -> Plan:
        """Reads the text of a plan file."""
        return cls._of(_native.Plan.parse(text))

    def to_json(self) -> str:
        """The text of the plan file. Every number reads back exactly."""
        return self._native.to_json()

    def save(self, path: FilePath) -> None:
        """Writes the plan file, whole or not at all."""
        self._native.save(path)

    @property
    def status(self) -> Literal["solved", "timeout", "infeasible"]:
        """How planning ended. ``infeasible`` is proven; after a ``timeout``, more time may find a plan."""
        return self._native.status()

    @property
    def reason(self) -> str | None:
        """Why there is no plan, for a person to read."""
        return self._native.reason()

    @cached_property
    def failure(self) -> Failure | None:
        """Why there is no plan, as values. A plan file keeps only the reason."""
        found = self._native.failure()
        return None if found is None else Failure(*found)

    @property
    def arrival_time(self) -> float | None:
        """When the last robot arrives, on the scene's clock."""
        return self._native.arrival_time()

    @property
    def lower_bound(self) -> float | None:
        """A time before which no plan can arrive."""
        return self._native.lower_bound()

    @property
    def planning_seconds(self) -> float | None:
        """How long the search took."""
        return self._native.planning_seconds()

    @property
    def iterations(self) -> int | None:
        """How many iterations the search ran."""
        return self._native.iterations()

    @property
    def improvements(self) -> list[tuple[float, float]]:
        """The planning seconds and the arrival time of each better plan; the last is this one."""
        return self._native.improvements()

    @cached_property
    def robots(self) -> tuple[RobotPlan, ...]:
        """The planned robots; none where there is no plan."""
        return robot_plans(self._native.robots())

    def export(
        self,
        format: Literal["csv", "ros", "events"] = "csv",
        *,
        robot: str | None = None,
        rate: float | None = None,
        stamp: bool = False,
    ) -> str:
        """One robot's trajectory as a table, or as YAML in the shape of ROS 2's ``JointTrajectory``.

        Args:
            format: Which of the two; or ``events``, a table of the gripper's cues.
            robot: Which robot, if the plan moves several.
            rate: Samples a second, in place of the knots. What joins the samples is not proven free.
            stamp: For ``ros``: puts the plan's start time in the header.
        """
        text, doubts = self._native.export(format, robot, rate, stamp)
        warn(doubts)
        return text

    def __bool__(self) -> bool:
        return self.status == "solved"

    def __reduce__(self) -> tuple[Any, ...]:
        # The scene stays behind, or each result of a pool would load its models again.
        return Plan.parse, (self.to_json(),), {"failure": self.failure}

    def __repr__(self) -> str:
        if not self:
            return f"<Plan: {self.status}: {self.reason}>" if self.reason else f"<Plan: {self.status}>"
        return f"<Plan for {', '.join(robot.name for robot in self.robots)}, arriving at {self.arrival_time or 0:.4f}>"

    def _repr_html_(self) -> str | None:
        return None if self._page is None else framed(self._page(self._native)[0])


def robot_plans(parts: Iterable[_native._Part]) -> tuple[RobotPlan, ...]:
    return tuple(
        RobotPlan(
            name,
            Trajectory._of(trajectory),
            tuple(joints),
            tuple(goal_times),
            tuple(Event(*event) for event in events),
        )
        for name, joints, trajectory, goal_times, events in parts
    )


def part_keys(robot: RobotPlan, place: str) -> dict[str, Any]:
    names = {
        "name": robot.name,
        "joints": robot.joints,
        "goal_times": robot.goal_times,
        "events": [asdict(event) for event in robot.events],
    }
    return {**keys(names, place), **document(robot.trajectory, place)}


def framed(page: str) -> str:
    """The page within a notebook's, whose styles and scripts it cannot reach."""
    style = "width: 100%; height: 640px; border: 0; background: white"
    return f'<iframe sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
