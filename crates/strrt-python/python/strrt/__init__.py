"""Earliest-arrival motion planning among moving obstacles, proven collision-free in continuous time.

Load or build a `Scene`, and plan it::

    scene = strrt.Scene.load("cell.yaml")
    plan = scene.plan(time=1.0)
    assert scene.check(plan) is None
    print(plan.arrival_time, plan.robots[0].positions)

Lengths are in metres, angles in radians and times in seconds. A quaternion is ``[x, y, z, w]``.
"""

from . import _native
from ._checker import Checker
from ._errors import InputError, SceneWarning
from ._goals import Goal, Pose, Region, Upright
from ._kinematics import Kinematics
from ._obstacles import (
    Box,
    Capsule,
    Cylinder,
    Map,
    Mesh,
    Motion,
    MoveItScene,
    Obstacle,
    Placement,
    Points,
    SelfFilter,
    Sphere,
    Uncertainty,
)
from ._plan import Plan, RobotPlan
from ._replanner import Cycle, Replanner
from ._results import Contact, Event, Failure, Violation
from ._robots import Ball, Payload, PlanarBase, Robot
from ._scenario import scenario
from ._scene import Scene
from ._solve import Outcome, solve
from ._trajectory import Trajectory

__version__ = _native.VERSION

__all__ = [
    "Ball",
    "Box",
    "Capsule",
    "Checker",
    "Contact",
    "Cycle",
    "Cylinder",
    "Event",
    "Failure",
    "Goal",
    "InputError",
    "Kinematics",
    "Map",
    "Mesh",
    "Motion",
    "MoveItScene",
    "Obstacle",
    "Outcome",
    "Payload",
    "Placement",
    "Plan",
    "PlanarBase",
    "Points",
    "Pose",
    "Region",
    "Replanner",
    "Robot",
    "RobotPlan",
    "Scene",
    "SceneWarning",
    "SelfFilter",
    "Sphere",
    "Trajectory",
    "Uncertainty",
    "Upright",
    "Violation",
    "scenario",
    "solve",
]
