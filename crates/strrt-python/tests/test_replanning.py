"""The replanner."""

import math
import pickle

import numpy as np
import pytest

import strrt

CART = strrt.Robot(
    "cart", ball=strrt.Ball(0, [0], [4]), max_velocity=1, max_acceleration=2, start=[0], goal=strrt.Goal([4])
)


def door(x: float) -> strrt.Obstacle:
    return strrt.Obstacle("door", strrt.Box([0.2]), position=[x])


def test_obstacles_come_move_and_go_and_the_goal_changes() -> None:
    replanner = strrt.Replanner(strrt.Scene([CART]), commitment=0.1)
    free = replanner.update(0, iterations=500)
    assert (free.status, free.proven_until, free.failure) == ("planned", math.inf, None)

    shut = replanner.update(1, door(3), iterations=500)
    assert shut.status == "safe" and shut.arrival_time is None and shut.failure and shut.reason
    times = np.linspace(1, shut.committed_until, 5)
    assert times[-1] >= 1.1 and np.allclose(shut.robots[0].sample(times), free.robots[0].sample(times))
    assert pickle.loads(pickle.dumps(shut)).robots[0].positions[-1, 0] < 2.9

    nearer = replanner.update(2, door(3.5), goals={"cart": strrt.Goal([3])}, iterations=500)
    assert replanner.scene.obstacles == ["door"] and nearer.robots[0].positions[-1, 0] == 3
    onwards = replanner.update(3, goals={"cart": [strrt.Goal([4])]}, remove=["door"], iterations=500)
    assert onwards.status == "planned" and onwards.robots[0].positions[-1, 0] == 4
    assert replanner.update(60, iterations=10).status == "arrived"


def test_a_refused_cycle_changes_nothing() -> None:
    replanner = strrt.Replanner(strrt.Scene([CART]))
    with pytest.raises(strrt.InputError, match="needs a budget"):
        replanner.update(0, door(2))
    with pytest.raises(strrt.InputError, match=r"things\[0\].position\[0\]: nan"):
        replanner.update(0, door(math.nan), time=1)
    with pytest.raises(strrt.InputError, match="no robot `kart`"):
        replanner.update(0, door(2), goals={"kart": strrt.Goal([1])}, time=1)
    with pytest.raises(strrt.InputError, match="`gate`"):
        replanner.update(0, door(2), remove=["gate"], time=1)
    with pytest.raises(strrt.InputError):
        replanner.update(math.nan, door(2), time=1)
    assert replanner.scene.obstacles == [] and replanner.update(0, iterations=100).status == "planned"
