"""A Panda picks a part from a moving belt, and puts it on the table. Run it from the top of the repository."""

from math import pi

from strrt import Box, Goal, Motion, Obstacle, Pose, Robot, Scene

tool, down, above = "panda_hand_tcp", [pi, 0, 0], [0, 0, 0.1]
grasp = Pose(tool, on="part", position=[0, 0, 0.01], rpy=down)
spot = Pose(tool, position=[0.1, 0.45, 0.04], rpy=down)
pick = Goal(pose=grasp, approach=above, dwell=0.3, attach="part", retreat=above)
place = Goal(pose=spot, approach=above, dwell=0.3, release="part", retreat=above)
panda = Robot(
    "panda",
    "assets/robots/panda/panda.urdf",
    srdf="assets/robots/panda/panda.srdf",
    locked={"panda_finger_joint1": 0.04},
    max_acceleration=10,
    start_state="ready",
    goals=[pick, place],
)
table = Obstacle("table", Box([2, 4, 0.1]), position=[0, 0, -0.05])
belt = Obstacle("belt", Box([0.24, 4, 0.1]), position=[0.5, 0, 0.05])
part = Obstacle("part", Box([0.04, 0.04, 0.06]), motion=Motion([0, 10], [[0.5, -0.5, 0.13], [0.5, 1, 0.13]]))

scene = Scene([panda], [table, belt, part], clearance=0.02)
plan = scene.plan(iterations=5000)
assert scene.check(plan) is None
print(plan, *plan.robots[0].events, sep="\n")
