"""Callbacks, threads and Ctrl-C during a search."""

import signal
import threading

import numpy as np
import pytest
from numpy.typing import NDArray

import strrt

CART = strrt.Robot("cart", ball=strrt.Ball(0, [0], [1]), max_velocity=1, start=[0], goal=strrt.Goal([1]))
# Longer than any run of the tests may take.
FOR_EVER = 1e6


def test_a_users_function_says_what_is_free() -> None:
    def is_free(q: NDArray[np.float64], t: float) -> bool:
        return t >= 3 or abs(q[0] - 0.5) > 0.1

    outcome = strrt.solve(CART, is_free, step=0.01, settles_at=3, iterations=500)
    assert outcome.trajectory and outcome.trajectory.times[-1] == pytest.approx(3.6, abs=0.05)


def test_an_exception_in_a_callback_ends_the_search(door: strrt.Scene) -> None:
    calls = []

    def fail(*given: object) -> bool:
        calls.append(given)
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        strrt.solve(CART, fail, step=0.01, settles_at=3, time=FOR_EVER)
    with pytest.raises(KeyError, match="mine"):
        door.plan(FOR_EVER, on_plan=fail)
    assert len(calls) == 2
    with pytest.raises(TypeError):
        strrt.solve(CART, lambda q, t: None, step=0.01, settles_at=3)  # type: ignore[arg-type, return-value]


def test_a_callback_may_plan_too(door: strrt.Scene) -> None:
    inner: list[strrt.Plan] = []
    plan = door.plan(iterations=1000, on_plan=lambda *_: inner.append(door.plan(iterations=1000)))
    assert [each.arrival_time for each in inner] == [plan.arrival_time] * len(plan.improvements) != []


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("path", ["assets/scenes/mobile-carry.yaml", "tests/fixtures/two-arms.yaml"])
def test_other_threads_run_and_ctrl_c_ends_a_search(path: str, threads: int) -> None:
    # The timer's thread needs the GIL to send the signal.
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    scene = strrt.Scene.load(path)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        try:
            scene.plan(FOR_EVER, threads=threads)
        finally:
            timer.cancel()


@pytest.mark.parametrize(
    "options", [{"time": -1}, {"time": float("nan")}, {"threads": 0}, {"planner": "rrt"}]
)
def test_bad_options_are_refused(door: strrt.Scene, options: dict[str, float | str]) -> None:
    with pytest.raises(strrt.InputError):
        door.plan(**options)  # type: ignore[arg-type]
