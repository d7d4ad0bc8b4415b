"""The proof alone."""

from numpy.typing import ArrayLike

from . import _native
from ._results import Contact
from ._trajectory import Trajectory
from ._values import array


class Checker:
    """Proves motions of one robot free among a scene's obstacles and known robots. See `Scene.checker`.

    Keep it for many queries: it keeps its index of the world. Any thread may use it.
    """

    def __init__(self, native: _native.Checker, robot: str) -> None:
        self._native = native
        self._robot = robot

    def first_contact(self, trajectory: Trajectory) -> Contact | None:
        """The earliest contact between its first time and its last, or None if it is proven free."""
        found = self._native.first_contact(trajectory._native)
        return None if found is None else Contact(*found)

    def least_distance(self, trajectory: Trajectory) -> Contact | None:
        """Where the robot comes closest to another body, to within 0.01 mm; None if there is no other."""
        found = self._native.least_distance(trajectory._native)
        return None if found is None else Contact(*found)

    def contact(self, q: ArrayLike, time: float = 0.0) -> Contact | None:
        """As `first_contact`, for one configuration at one time."""
        return self.first_contact(standing(q, time))

    def distance(self, q: ArrayLike, time: float = 0.0) -> Contact | None:
        """As `least_distance`, for one configuration at one time."""
        return self.least_distance(standing(q, time))

    def __repr__(self) -> str:
        return f"<Checker for {self._robot}>"


def standing(q: ArrayLike, time: float) -> Trajectory:
    return Trajectory([time], array(q, "q")[None])
