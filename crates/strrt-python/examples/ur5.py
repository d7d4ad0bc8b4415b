"""A UR5 from example-robot-data puts its tool down behind a swinging load. Run it anywhere."""

import sysconfig
from pathlib import Path

import numpy as np

import strrt

share = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share"
files = share / "example-robot-data/robots/ur_description"

down = np.diag([1.0, -1.0, -1.0, 1.0])
down[:3, 3] = [0.1, 0.5, 0.2]
ur5 = strrt.Robot(
    "ur5",
    files / "urdf/ur5_robot.urdf",
    srdf=files / "srdf/ur5.srdf",
    max_acceleration=8,
    start=[-0.5, -1.2, 1.5, -1.9, -1.57, 0],
    goal=strrt.Goal(pose=strrt.Pose("tool0", transform=down)),
)
times = np.linspace(0, 3, 61)
swing = np.column_stack([0.45 + 0 * times, 0.3 + 0.2 * np.sin(3 * times), 0.35 + 0.4 * times])
obstacles = [
    strrt.Obstacle("table", strrt.Box([2, 2, 0.1]), position=[0, 0, -0.05]),
    strrt.Obstacle("load", strrt.Sphere(0.15), motion=strrt.Motion(times, swing)),
]
scene = strrt.Scene([ur5], obstacles, clearance=0.01, search_paths=[share])

plan = scene.plan(iterations=2000)
assert scene.check(plan) is None
path = scene.kinematics().link_pose("tool0", plan.robots[0].sample(np.arange(0, 3, 0.01)))[:, :3, 3]
print(plan, f"moves the tool by {np.linalg.norm(np.diff(path, axis=0), axis=1).sum():.2f} m")
print(scene.checker().least_distance(plan.robots[0].trajectory))
