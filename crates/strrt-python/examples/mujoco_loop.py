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
# Each plan begins a cycle ahead, so that it is ready in time.
CYCLE = 0.1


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


def predicted(ball: strrt.Trajectory, now: float) -> strrt.Trajectory:
    """A tracker's guess: the ball goes straight on."""
    here = ball.sample(now)
    return strrt.Trajectory([now, now + 20], [here, here + 20 * ball.sample(now, 1)])


def main() -> None:
    # The ball hangs above the way, and then drops across it.
    ball = strrt.Trajectory([0, 0.25, 10], [[0.6, 0, 0.9], [0.6, 0, 0.9], [0.6, 0, -7]])
    scene, simulation = cell([predicted(ball, 0)]), Simulation(1)
    course, plan = strrt.Trajectory([0], [START]), None
    for now in np.arange(0, 3, CYCLE):
        ahead = now + CYCLE
        scene = scene.changing("ball0", motion=predicted(ball, now))
        if not plan or scene.checker().first_contact(course.cut(ahead, np.inf)):
            start, velocity = course.sample(ahead), course.sample(ahead, 1)
            plan = scene.changing("panda", start=start, start_velocity=velocity, start_time=ahead).plan(
                iterations=1000
            )
            print(f"t={now:.1f}: {plan}")
            if plan:
                course = course.cut(0, ahead).join(plan.robots[0].trajectory)
        simulation.follow(course, [ball], until=ahead)
    print(f"{simulation.contacts} contacts")
    assert simulation.contacts == 0 and np.allclose(simulation.data.qpos[:7], GOAL, atol=0.01)


if __name__ == "__main__":
    main()
