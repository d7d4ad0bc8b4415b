"""The examples and the manual's Python run, and MuJoCo agrees with the proof."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import strrt

EXAMPLES = Path(__file__).parents[1] / "examples"
RUNS, BALLS, SECONDS = 50, 6, 4


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_runs(path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(path), run_name="__main__")
    assert "arriving at" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_runs(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    blocks = [rest.split("```")[0] for rest in Path(page).read_text().split("```python")[1:]]
    shutil.copytree("assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    assert blocks
    Path("page.py").write_text("".join(blocks))
    runpy.run_path("page.py")


def test_mujoco_finds_contacts_on_the_straight_line_and_none_on_a_proven_plan() -> None:
    loop = runpy.run_path(str(EXAMPLES / "mujoco_loop.py"))
    random, line = np.random.default_rng(0), strrt.Trajectory([0, 2], [loop["START"], loop["GOAL"]])
    runs, lines_in_contact, worst_error = 0, 0, 0.0
    while runs < RUNS:
        # Each ball rises through the arm's way.
        feet = random.uniform([0.35, -0.3, -0.3], [0.7, 0.3, 0.3], (BALLS, 3))
        balls = [
            strrt.Trajectory([0, 10], [foot, foot + random.uniform([0, -0.3, 2], [1, 0.3, 6])])
            for foot in feet
        ]
        scene = loop["cell"](balls)
        plan = scene.plan(iterations=1000)
        if plan.status == "infeasible":
            continue
        runs += 1
        course, arm, simulation = plan.robots[0].trajectory, scene.kinematics(), loop["Simulation"](BALLS)
        for until in np.arange(0.05, max(SECONDS, course.times[-1]), 0.05):
            simulation.follow(course, balls, until)
            real, planned = arm.link_pose("panda_hand_tcp", [simulation.data.qpos[:7], course.sample(until)])
            worst_error = max(worst_error, float(np.linalg.norm(real[:3, 3] - planned[:3, 3])))
        assert simulation.contacts == 0

        simulation = loop["Simulation"](BALLS)
        simulation.follow(line, balls, SECONDS)
        lines_in_contact += simulation.contacts > 0
    print(f"tracking error {worst_error:.4f} m; {lines_in_contact} of {RUNS} straight lines have contacts")
    assert worst_error < loop["CLEARANCE"] / 2 and lines_in_contact > RUNS / 2
