"""Where a robot's links are."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._document import VERSION, document, outline
from ._errors import refusal, warn
from ._robots import Robot
from ._values import Array, FilePath, Packages, array, unpacked


class Kinematics:
    """The joints and links of a URDF robot, which needs no start and no goal. See also `Scene.kinematics`."""

    def __init__(
        self,
        robot: Robot,
        *,
        package_paths: Mapping[str, FilePath] | None = None,
        search_paths: Iterable[FilePath] = (),
    ) -> None:
        given = outline({"version": VERSION, "robots": [document(robot, "robot")]})
        self._native, doubts = Packages(package_paths, search_paths).loader().kinematics(given)
        warn(doubts)

    @classmethod
    def _of(cls, native: _native.Kinematics) -> Kinematics:
        kinematics = cls.__new__(cls)
        kinematics._native = native
        return kinematics

    @property
    def joints(self) -> list[str]:
        """The names of the coordinates, in order."""
        return self._native.joint_names()

    @property
    def links(self) -> list[str]:
        """The names of the links, parents first."""
        return self._native.link_names()

    @property
    def lower(self) -> Array:
        """The least value of each coordinate; infinite where there is none."""
        return np.array([limits[0] for limits in self._native.limits()])

    @property
    def upper(self) -> Array:
        """The greatest value of each coordinate; infinite where there is none."""
        return np.array([limits[1] for limits in self._native.limits()])

    @property
    def max_velocity(self) -> Array:
        """The URDF's velocity limit for each coordinate; infinite where there is none."""
        return np.array([limits[2] for limits in self._native.limits()])

    def state(self, name: str) -> dict[str, float]:
        """The coordinates that a state of the SRDF sets."""
        values = zip(self.joints, self._native.state(name), strict=True)
        return {joint: value for joint, value in values if value is not None}

    def link_pose(self, link: str, q: ArrayLike) -> Array:
        """The 4×4 pose in the world of a link or a payload: at a configuration, or at each row of many."""
        values, dimension = array(q, "q"), len(self.joints)
        if values.shape[-1:] != (dimension,):
            raise refusal("q", f"has the shape {values.shape}, but its last axis needs {dimension} values")
        return unpacked(self._native.link_pose(link, values.tobytes()), *values.shape[:-1], 4, 4)

    def __repr__(self) -> str:
        return f"<Kinematics of {self._native.name()}: {', '.join(self.joints)}>"
