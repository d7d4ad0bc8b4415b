"""Scenes, kinematics and the proof from keyword arguments."""

import dataclasses
import inspect
import json
import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import strrt


def test_every_key_of_the_scene_file_is_an_argument() -> None:
    schema = json.loads(Path("docs/scene.schema.json").read_text())
    kinds: dict[str, list[Any]] = {
        "Pose": [strrt.Placement],
        "PoseGoal": [strrt.Pose],
        "Shape": [
            strrt.Sphere,
            strrt.Box,
            strrt.Cylinder,
            strrt.Capsule,
            strrt.Mesh,
            strrt.Points,
            strrt.Map,
        ],
    }
    for name, kind in {"Scene": schema, **schema["definitions"]}.items():
        keys = set(kind.get("properties", ())) - {"$schema", "version", "type"}
        if keys:
            types = kinds.get(name) or [getattr(strrt, name)]
            assert keys <= {key for each in types for key in inspect.signature(each).parameters}, name


def test_a_team_in_code_gets_the_plan_of_its_file(panda: strrt.Robot) -> None:
    def arm(name: str, x: float, yaw: float, after: list[str] | None) -> strrt.Robot:
        pose = strrt.Pose("panda_hand_tcp", position=np.array([0, 0, 0.2]), rpy=(math.pi, 0, yaw))
        goals = [strrt.Goal(pose=pose, name="work", dwell=0.5, after=after), strrt.Goal(state="ready")]
        base = strrt.Placement(position=[x, 0, 0], rpy=[0, 0, yaw])
        return dataclasses.replace(panda, name=name, base=base, start_state="ready", goals=goals)

    robots = [arm("left", -0.6, 0, None), arm("right", 0.6, math.pi, ["left/work"])]
    table = strrt.Obstacle("table", strrt.Box([2, 1, 0.1]), position=[0, 0, -0.05])
    fixture = strrt.Obstacle("fixture", strrt.Cylinder(0.1, 0.15), position=[0, 0, 0.075])
    scenes = (
        strrt.Scene(robots, [table, fixture], clearance=0.01),
        strrt.Scene.load("tests/fixtures/two-arms.yaml"),
    )
    built, read = (scene.plan(iterations=3000) for scene in scenes)
    assert [robot.name for robot in built.robots] == ["left", "right"]
    for a, b in zip(built.robots, read.robots, strict=True):
        assert np.array_equal(a.positions, b.positions) and a.goal_times == b.goal_times


def test_a_matrix_is_a_pose_both_ways(panda: strrt.Robot) -> None:
    base = np.array([[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]])
    arm = strrt.Kinematics(dataclasses.replace(panda, base=base))
    assert np.allclose(arm.link_pose("panda_link0", np.zeros((2, 7))), base)
    wanted = arm.link_pose("panda_hand", [0.5, 0.2, 0, -1.8, 0, 2, 0.3])

    goal = strrt.Goal(pose=strrt.Pose("panda_hand", transform=wanted))
    scene = strrt.Scene([dataclasses.replace(panda, base=base, start=arm.state("ready"), goal=goal)])
    reached = scene.plan(iterations=200).robots[0].positions[-1]
    assert np.allclose(scene.kinematics().link_pose("panda_hand", reached), wanted, atol=2e-3)


def test_edits_are_copies(door: strrt.Scene, tmp_path: Path) -> None:
    def arrival(scene: strrt.Scene) -> object:
        return pytest.approx(scene.plan(iterations=3000).arrival_time, abs=0.02)

    assert arrival(door.changing("door", active=np.array([[-np.inf, 5]]))) == 5.6
    assert arrival(door.without("door").changing("cart", start=[0.5], max_velocity=np.float32(2))) == 0.25
    assert (
        arrival(door.adding(strrt.Obstacle("gate", strrt.Sphere(0.1), position=[0.8], active=[(0, 7)])))
        == 7.3
    )
    door.changing(description="A door").save(tmp_path / "door.json")
    assert arrival(strrt.Scene.load(tmp_path / "door.json")) == 3.6 == arrival(door)


def test_a_cloud_from_memory_outlasts_edits_and_pickling(panda: strrt.Robot) -> None:
    ready = strrt.Kinematics(panda).state("ready")
    arm = dataclasses.replace(panda, start=ready, goal=strrt.Goal(state="ready"))
    hand = strrt.Kinematics(panda).link_pose("panda_hand", list(ready.values()))[:3, 3]
    frame = np.array([[hand, [np.nan] * 3], [[2, 0, 0], [0, 3, 0]]], dtype=np.float32)
    scene = strrt.Scene([arm], [strrt.Obstacle("scan", strrt.Points(frame, 0.01))])
    more = scene.adding(strrt.Obstacle("far", strrt.Points([[5, 5, 5]], 0.01))).changing(clearance=0.01)
    for each in (more, pickle.loads(pickle.dumps(more))):
        shapes = [obstacle["shape"]["points"] for obstacle in json.loads(each.to_json())["obstacles"]]
        assert shapes == [frame.reshape(-1, 3)[[0, 2, 3]].tolist(), [[5, 5, 5]]]
        assert each.plan(iterations=10).status == "infeasible"
    assert more.changing("scan", shape=strrt.Points(frame, 0.01, self_filter=strrt.SelfFilter())).plan(
        iterations=10
    )
    with pytest.raises(strrt.InputError, match=r"shape.points: has the shape \(3, 4\)"):
        scene.changing("scan", shape=strrt.Points(np.zeros((3, 4)), 0.01))


def test_a_map_is_read_once_and_its_unknown_cells_can_be_freed(tmp_path: Path) -> None:
    (tmp_path / "hall.pgm").write_text("P2 3 1 255 254 205 254")
    (tmp_path / "hall.yaml").write_text(
        "{image: hall.pgm, resolution: 1, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.6, free_thresh: 0.1}"
    )
    disc = strrt.Robot(
        "disc",
        ball=strrt.Ball(0.2, [0, 0], [3, 1]),
        max_speed=1,
        start=[0.5, 0.5],
        goal=strrt.Goal([2.5, 0.5]),
    )
    scene = strrt.Scene([disc], [strrt.Obstacle("hall", strrt.Map(tmp_path / "hall.yaml"))])
    freed = scene.changing("hall", shape=strrt.Map(tmp_path / "hall.yaml", allow_unknown=True))
    (tmp_path / "hall.pgm").unlink()
    assert not scene.plan(iterations=100)
    assert freed.changing(clearance=0.1).plan(iterations=100).arrival_time == pytest.approx(2)


def test_a_moveit_scene_gives_obstacles(panda: strrt.Robot, tmp_path: Path) -> None:
    file = tmp_path / "cell.scene"
    file.write_text("cell\n* ball\n1\nsphere\n0.1\n2 0 0\n0 0 0 1\n0 0 0 0\n.\n")
    arm = dataclasses.replace(panda, start_state="ready", goal=strrt.Goal(state="ready"))
    scene = strrt.Scene([arm], moveit_scene=file)
    assert scene.obstacles == ["ball"] and scene.plan(iterations=10)
    assert not scene.changing("ball", position=[0, 0, 0.5]).plan(iterations=10)
    assert not strrt.Scene([arm], moveit_scene=strrt.MoveItScene(file, position=[-2, 0, 0.5])).plan(
        iterations=10
    )


def test_the_proof_judges_any_trajectory(door: strrt.Scene) -> None:
    through = strrt.Trajectory([0, 1], [[0], [1]])
    contact = door.checker().first_contact(through)
    assert contact and (contact.other, contact.time) == ("door", pytest.approx(0.4, abs=1e-4))
    violation = door.check(strrt.Plan([strrt.RobotPlan("cart", through)]))
    assert violation and (violation.kind, violation.contact) == ("collision", contact)
    nearest = door.checker().distance([0.1], 2)
    assert nearest and nearest.distance == pytest.approx(0.3, abs=1e-4)
    assert door.checker().contact([0.5], 4) is None
    assert through.cut(0, 0.25).join(through.cut(0.25, math.inf)).times.tolist() == [0, 0.25, 1]


def test_a_doubt_is_a_warning_at_the_callers_line(door: strrt.Scene) -> None:
    with pytest.warns(strrt.SceneWarning, match="never exists") as caught:
        door.changing("door", active=[])
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"start": [0, 0]}, r"robots\[0\].start: has 2 values"),
        ({"start": np.zeros((1, 1))}, r"robots\[0\].start\[0\]: found a list"),
        ({"start": np.array([np.nan])}, r"robots\[0\].start\[0\]: nan is not a finite"),
        ({"start": [1j]}, "a complex is no value"),
        ({"max_velocity": "fast"}, "expected a number"),
        ({"strat": [0]}, "did you mean `start`"),
        ({"goal": strrt.Goal([1], window=(math.inf, None))}, r"window\[0\]: inf"),
        ({"goal": strrt.Goal([1], configurations=[[1]])}, "not both"),
        ({"base": np.eye(3)}, r"needs \(4, 4\)"),
        ({"base": 2 * np.eye(4)}, "is not a rotation"),
        ({"base": np.diag([1, 1, -1, 1])}, "is not a rotation"),
    ],
)
def test_a_bad_value_names_its_place(door: strrt.Scene, changes: dict[str, object], why: str) -> None:
    with pytest.raises(strrt.InputError, match=why):
        door.changing("cart", **changes)


def test_arrays_of_any_shape_are_taken_or_refused(door: strrt.Scene, panda: strrt.Robot) -> None:
    random, arm, checker = np.random.default_rng(0), strrt.Kinematics(panda), door.checker()
    line, taken = strrt.Trajectory([0, 1], [[0], [1]]), 0

    def values() -> Any:
        shape = random.choice([0, 1, 1, 2, 7], size=random.integers(4))
        return random.choice(
            [0, 0.5, 1, -1e300, np.nan, np.inf], size=shape, p=[0.3, 0.3, 0.3, 0.04, 0.03, 0.03]
        )

    calls = [
        lambda: checker.least_distance(strrt.Trajectory(values(), values())),
        lambda: strrt.Trajectory(values(), values(), values()),
        lambda: line.sample(values(), int(random.integers(4))),
        lambda: arm.link_pose("panda_hand", values()),
        lambda: checker.contact(values()),
        lambda: door.changing("door", motion=strrt.Motion(values(), values())),
        lambda: door.changing("door", transform=values()),
    ]
    for call in 300 * calls:
        try:
            call()
            taken += 1
        except strrt.InputError:
            pass
    assert 100 < taken < 1000
