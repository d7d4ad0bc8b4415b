"""Planning in a control loop."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._document import VERSION, document, outline
from ._errors import refusal
from ._goals import Goal
from ._obstacles import Obstacle
from ._plan import RobotPlan, robot_plans
from ._results import Failure
from ._robots import Robot
from ._scene import Scene
from ._values import budget


@dataclass(frozen=True, eq=False, repr=False)
class Cycle:
    """What the robots are to do after one `Replanner.update`.

    Attributes:
        status: ``planned``: a proven way through all goals. ``arrived``: they are done. ``safe``: no way was found,
            so the robots stop or step aside, which is proven. ``unproven``: some robot has no safe motion, and
            makes its quickest stop, which is **not proven** free.
        robots: A trajectory for each robot to plan, whatever the status. It covers the cycle's time, and ends at rest.
        arrival_time: When the last robot arrives, or has arrived. None without a way to the goals.
        proven_until: Up to this time the motion is proven free in the world as it was given. It may be infinite.
        committed_until: Up to this time the motion is that of the cycle before.
        is_new: Whether it differs from that motion afterwards.
        seconds: How long the compiled part of the call took.
        iterations: How many iterations its searches ran.
        failure: Why there is no way to the goals, as values.
        reason: The same for a person to read.
    """

    status: Literal["planned", "arrived", "safe", "unproven"]
    robots: tuple[RobotPlan, ...]
    arrival_time: float | None
    proven_until: float
    committed_until: float
    is_new: bool
    seconds: float
    iterations: int
    failure: Failure | None = None
    reason: str | None = None

    def __repr__(self) -> str:
        outlook = self.reason if self.arrival_time is None else f"arriving at {self.arrival_time:.4f}"
        return f"<Cycle: {self.status}, proven until {self.proven_until:.4f}: {outlook}>"


class Replanner:
    """Keeps a scene's plan up to date in a control loop, with one `update` in each cycle.

    The robots are taken to follow what each cycle returns. The old plan is kept while it is free, until a better one
    is found. A new one joins it with no jump that the limits forbid.

    Args:
        scene: Its robots are at their starts.
        commitment: For how many seconds from a cycle's time on the motion stays as it was. It must cover the cycle's
            budget, and the time that a new motion takes to reach the drives. Default 0.05.
        horizon: Without a way to its goal, a robot steps aside from what would hit it within so many seconds. Default 1.
        seed: As for `Scene.plan`, and so are ``threads`` and ``planner``.
    """

    def __init__(
        self,
        scene: Scene,
        *,
        commitment: float | None = None,
        horizon: float | None = None,
        seed: int = 0,
        threads: int = 1,
        planner: str = "st-rrt-star",
    ) -> None:
        self._scene = scene
        self._native = _native.Replanner(scene._native, commitment, horizon, (planner, seed, threads, None))

    @property
    def scene(self) -> Scene:
        """The scene with all changes so far."""
        return self._scene

    def update(
        self,
        now: float,
        *things: Obstacle | Robot,
        goals: Mapping[str, Goal | Sequence[Goal]] | None = None,
        remove: Iterable[str] = (),
        time: float | None = None,
        iterations: int | None = None,
    ) -> Cycle:
        """One cycle at the time ``now``. After an exception, nothing has changed.

        Args:
            things: Each takes the place of the obstacle or robot of its name, or is added. A robot with another start
                is taken to be there, and no longer on its plan.
            goals: A robot's name, and its new goal or goals. Those at the head of its list that it has done stay done.
            remove: The names of obstacles and known robots that are gone.
            time: The budget in seconds. Reading ``things`` comes on top of it.
            iterations: A budget in iterations, instead or as well.
        """
        if time is None and iterations is None:
            raise refusal("time", "a cycle needs a budget: give `time` or `iterations`")
        entries: dict[str, Any] = {"version": VERSION, "robots": [], "obstacles": []}
        for i, thing in enumerate(things):
            entries["robots" if isinstance(thing, Robot) else "obstacles"].append(
                document(thing, f"things[{i}]")
            )
        for name, goal in (goals or {}).items():
            robot = self._entry(name, entries["robots"])
            robot.pop("goal", None)
            robot["goals"] = document([goal] if isinstance(goal, Goal) else goal, f"goals.{name}")
        removed = [remove] if isinstance(remove, str) else list(remove)
        after, (status, parts, figures, why) = self._native.updated(
            now, outline(entries), removed, budget(time, iterations, first=False)
        )
        self._scene, self._native = self._scene._edited(after.scene()), after
        failure, reason = (None, None) if why is None else (Failure(*why[0]), why[1])
        return Cycle(status, robot_plans(parts), *figures, failure, reason)

    def _entry(self, name: str, robots: list[dict[str, Any]]) -> dict[str, Any]:
        """The keys of a robot among ``robots``, to which it is added from the scene if need be."""
        for robot in [*robots, *json.loads(self._scene._native.outline()[0])["robots"]]:
            if robot["name"] == name:
                robots += [] if robot in robots else [robot]
                return robot
        raise refusal("goals", f"there is no robot `{name}`")

    def __repr__(self) -> str:
        return f"<Replanner for {', '.join(self._scene.robots)}>"
