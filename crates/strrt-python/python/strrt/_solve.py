"""The planner with your own test of what is free."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import _native
from ._robots import Robot
from ._scene import Scene
from ._trajectory import Trajectory
from ._values import Array, budget


@dataclass(frozen=True)
class Outcome:
    """What `solve` has found.

    Attributes:
        status: ``solved``, or one of the causes of a `Failure`.
        message: The same as a sentence.
        trajectory: The best plan, if there is one.
        lower_bound: A time before which no plan can arrive.
    """

    status: str
    message: str
    trajectory: Trajectory | None
    lower_bound: float


def solve(
    robot: Robot,
    is_free: Callable[[Array, float], bool | np.bool_],
    *,
    step: float,
    settles_at: float = math.inf,
    time: float | None = None,
    iterations: int | None = None,
    first: bool = False,
    seed: int = 0,
    paper: bool = False,
) -> Outcome:
    """Plans one robot to one goal, where ``is_free(q, t)`` alone says what is free.

    Motions are only sampled, so nothing is proven between two samples. An exception in ``is_free`` ends the search,
    and is raised here.

    Args:
        robot: Its ranges, limits, start and goal are used. A `Ball` of radius 0 stands for any box of coordinates.
        is_free: Whether a configuration is free at a time.
        step: The most seconds between two samples of a motion.
        settles_at: The time from which nothing changes. Without one, the goal needs ``hold=False``.
        time: As for `Scene.plan`, and so are ``iterations``, ``first`` and ``seed``.
        paper: Runs ST-RRT* as published.
    """
    status, message, found, bound = _native.solve(
        Scene([robot])._native,
        lambda q, t: is_free(np.array(q), t),
        (step, settles_at),
        budget(time, iterations, first),
        paper,
        seed,
    )
    return Outcome(status, message, None if found is None else Trajectory._of(found), bound)
