from pathlib import Path

import pytest

import strrt

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def at_the_top(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)


@pytest.fixture
def door() -> strrt.Scene:
    """A cart on a line, before a door that opens at t=3. The best arrival is 3.6."""
    cart = strrt.Robot("cart", ball=strrt.Ball(0, [0], [1]), max_velocity=1, start=[0], goal=strrt.Goal([1]))
    return strrt.Scene([cart], [strrt.Obstacle("door", strrt.Box([0.2]), position=[0.5], active=[(None, 3)])])


@pytest.fixture
def panda() -> strrt.Robot:
    folder = Path("assets/robots/panda")
    return strrt.Robot("panda", folder / "panda.urdf", srdf=folder / "panda.srdf", group="arm")
