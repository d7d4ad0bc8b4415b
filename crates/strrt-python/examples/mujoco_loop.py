"""A Panda in MuJoCo follows its plan through position servos, and replans as a ball changes course.

Run it from the top of the repository. It needs ``pip install mujoco``.
"""

from collections.abc import Sequence
from pathlib import Path

import mujoco
import numpy as np

import strrt

PANDA = Path("assets/robots/panda")
START, GOAL = ([turn, 0.3, 0, -2, 0, 2.3, 0.785] for turn in (-1.2, 1.2))
RADIUS = 0.1
# It must cover the servos' tracking error.
CLEARANCE = 0.02
STIFFNESS, DAMPING, ARMATURE = 10_000, 200, 0.2
CYCLE = 0.05
# How fast a ball may stray from its prediction, in m/s, and up to what margin the planner allows for that.
STRAY, CAP = 0.8, 0.08


def cell(balls: Sequence[strrt.Trajectory]) -> strrt.Scene:
    """A Panda that must turn from one side to the other, among balls on these courses."""
    panda = strrt.Robot(
        "panda",
        PANDA / "panda.urdf",
        srdf=PANDA / "panda.srdf",
        joint_limits=PANDA / "joint_limits.yaml",
        group="arm",
        start=START,
        goal=strrt.Goal(GOAL),
    )
    obstacles = [
        strrt.Obstacle(f"ball{i}", strrt.Sphere(RADIUS), motion=ball) for i, ball in enumerate(balls)
    ]
    return strrt.Scene([panda], obstacles, clearance=CLEARANCE)


class Simulation:
    """The same cell in MuJoCo, which counts contacts with the balls by itself."""

    def __init__(self, balls: int) -> None:
        spec = mujoco.MjSpec.from_file(str(PANDA / "panda.urdf"))
        spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
        for body in spec.bodies:
            body.gravcomp = 1
        for joint in spec.joints:
            joint.armature = ARMATURE
            servo = spec.add_actuator(target=joint.name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
            servo.set_to_position(kp=STIFFNESS, kv=DAMPING)
        # Links touch balls, but not each other.
        for geom in spec.geoms:
            geom.contype, geom.conaffinity = 1, 0
        for _ in range(balls):
            spec.worldbody.add_body(mocap=True).add_geom(size=[RADIUS, 0, 0], contype=0, conaffinity=1)
        self.model = spec.compile()
        self.data = mujoco.MjData(self.model)
        self.data.qpos[:7] = START
        self.contacts = 0

    def follow(self, course: strrt.Trajectory, balls: Sequence[strrt.Trajectory], until: float) -> None:
        """Runs the servos on `course`, with its velocity fed forward."""
        data = self.data
        while data.time < until - 1e-9:
            data.ctrl[:7] = course.sample(data.time) + DAMPING / STIFFNESS * course.sample(data.time, 1)
            data.mocap_pos[:] = [ball.sample(data.time) for ball in balls]
            mujoco.mj_step(self.model, data)
            self.contacts += data.ncon


def sighting(ball: strrt.Trajectory, now: float) -> strrt.Obstacle:
    """A tracker's guess: the ball goes straight on, give or take."""
    here = ball.sample(now)
    onwards = strrt.Motion([now, now + 20], [here, here + 20 * ball.sample(now, 1)])
    return strrt.Obstacle(
        "ball0", strrt.Sphere(RADIUS), motion=onwards, uncertainty=strrt.Uncertainty(now, STRAY, CAP)
    )


def main() -> None:
    # The ball hangs above the way, and then drops across it.
    ball = strrt.Trajectory([0, 0.25, 10], [[0.6, 0, 0.9], [0.6, 0, 0.9], [0.6, 0, -6.8]])
    replanner, simulation = strrt.Replanner(cell([]), commitment=CYCLE), Simulation(1)
    for now in np.arange(0, 3, CYCLE):
        # On a real robot the budget is a time, such as time=0.005.
        cycle = replanner.update(now, sighting(ball, now), iterations=200)
        if cycle.is_new:
            print(f"t={now:.2f}: {cycle}")
        simulation.follow(cycle.robots[0].trajectory, [ball], until=now + CYCLE)
    print(f"{simulation.contacts} contacts")
    assert cycle.status == "arrived" and simulation.contacts == 0
    assert np.allclose(simulation.data.qpos[:7], GOAL, atol=0.01)


if __name__ == "__main__":
    main()
