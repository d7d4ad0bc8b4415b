"""Scenes and plans as files, pickles and pages, and the command."""

import html
import multiprocessing
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import strrt

SCENE = "assets/scenes/panda-past-arm.yaml"


def test_python_and_the_command_find_the_same_plan(tmp_path: Path) -> None:
    scene = strrt.Scene.load(Path(SCENE))
    plan = scene.plan(iterations=300, seed=4)
    assert plan and scene.check(plan) is None
    assert plan.arrival_time == plan.robots[0].times[-1] == plan.improvements[-1][1]

    command = [sys.executable, "-m", "strrt"]
    subprocess.run(
        [*command, "plan", SCENE, "--iterations", "300", "--seed", "4", "-o", tmp_path / "p.json"], check=True
    )
    assert np.array_equal(strrt.Plan.load(tmp_path / "p.json").robots[0].positions, plan.robots[0].positions)
    assert subprocess.run([*command, "plan", "missing.yaml"], check=False).returncode == 2


def test_an_error_carries_its_file_line_and_place(tmp_path: Path) -> None:
    (tmp_path / "s.yaml").write_text("version: 1\nrobots:\n  - {name: r, urfd: r.urdf}\n")
    with pytest.raises(strrt.InputError, match="did you mean `urdf`") as raised:
        strrt.Scene.load(tmp_path / "s.yaml")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.path, error.line, error.place) == (tmp_path / "s.yaml", 3, "robots[0].urfd")


def test_a_plan_is_exported_and_sampled(door: strrt.Scene) -> None:
    plan = door.plan(iterations=2000)
    assert plan.export().startswith("time,x\n0.0,0.0\n")
    with pytest.warns(strrt.SceneWarning, match="no velocities"):
        assert "joint_names" in plan.export("ros", rate=10)
    cart = plan.robots[0]
    assert np.array_equal(cart.sample(cart.times), cart.positions)
    assert cart.sample([[-1, 99]]).tolist() == [[[0], [1]]] and cart.sample(0).shape == (1,)


def arrival(scene: strrt.Scene, seed: int) -> strrt.Plan:
    return scene.plan(iterations=200, seed=seed)


def test_scenes_and_plans_cross_to_other_processes(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    scene = strrt.Scene.load(SCENE)
    monkeypatch.chdir(tmp_path)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        plans = pool.starmap(arrival, [(scene, 0), (scene, 1)])
    assert [plan.arrival_time for plan in plans] == [arrival(scene, seed).arrival_time for seed in (0, 1)]


def test_a_failure_is_a_value_that_outlasts_pickling(door: strrt.Scene) -> None:
    plan = pickle.loads(pickle.dumps(door.changing("door", position=[0]).plan()))
    assert not plan and plan.status == "infeasible" and "door" in repr(plan)
    assert plan.failure == strrt.Failure("start_in_collision", "cart", None, True)


def test_a_plan_shows_itself(door: strrt.Scene) -> None:
    plan = door.plan(iterations=2000)
    assert "Valid: arrives" in door.to_html(plan)
    assert html.escape(door.to_html(plan)) in (plan._repr_html_() or "")


def test_a_generated_scene_plans_and_can_be_saved(tmp_path: Path) -> None:
    scene = strrt.scenario("arms-6", agents=2, seed=1)
    assert pickle.loads(pickle.dumps(scene)).plan(iterations=20_000, first=True)
    narrow = strrt.scenario("narrow-1d", path=tmp_path / "narrow.json")
    assert narrow.plan(iterations=20_000, first=True, planner="st-rrt-star-paper")
    assert strrt.Scene.load(tmp_path / "narrow.json").to_json() == narrow.to_json()


def test_a_xacro_file_loads_from_code_and_from_a_scene(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (tmp_path / "package.xml").write_text("<package><name>lift</name></package>")
    shutil.copy("assets/robots/panda/meshes/hand.stl", tmp_path)
    (tmp_path / "lift.urdf.xacro").write_text(
        """<robot name="lift" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="floor"/>
        <link name="cabin"><collision><geometry><mesh filename="package://lift/hand.stl"/></geometry></collision></link>
        <joint name="up" type="prismatic"><parent link="floor"/><child link="cabin"/>
          <limit lower="0" upper="${2 * 3}" velocity="2" effort="1"/></joint></robot>"""
    )
    lift = strrt.Robot("lift", tmp_path / "lift.urdf.xacro")
    assert strrt.Kinematics(lift).upper.tolist() == [6]
    text = "version: 1\nrobots: [{name: r, urdf: lift.urdf.xacro, start: [0], goal: {configurations: [[6]]}}]"
    assert strrt.Scene.parse(text, tmp_path).plan(iterations=10).arrival_time == pytest.approx(3)

    monkeypatch.setitem(sys.modules, "xacrodoc", None)
    with pytest.raises(strrt.InputError, match="needs xacrodoc"):
        strrt.Kinematics(lift)


def test_a_pick_has_its_events() -> None:
    scene = strrt.Scene.load("tests/fixtures/hoist.yaml")
    plan = scene.plan(iterations=5000)
    attach, release = plan.robots[0].events
    assert (attach.action, release.action, release.part) == ("attach", "release", "crate")
    assert attach.end - attach.begin == pytest.approx(0.25) and "release,crate" in plan.export("events")
    copy = strrt.Plan(plan.robots)
    assert copy.robots[0].events == (attach, release) and scene.check(copy) is None
    closest = scene.least_distance(plan)
    assert closest and closest.distance < 0.011
