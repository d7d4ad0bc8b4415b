"""Configurations over time."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._errors import refusal
from ._values import Array, array, unpacked


class Trajectory:
    """Configurations at rising times, joined by straight lines, or by cubic splines if there are velocities.

    Before its first time and after its last it stands still. Its arrays are read-only.
    """

    def __init__(self, times: ArrayLike, positions: ArrayLike, velocities: ArrayLike | None = None) -> None:
        knots, rows = array(times, "times"), array(positions, "positions")
        if knots.ndim != 1:
            raise refusal("times", f"has the shape {knots.shape}, but needs one axis")
        if rows.ndim != 2:
            raise refusal("positions", f"has the shape {rows.shape}, but needs a row for each time")
        rates = None if velocities is None else array(velocities, "velocities")
        if rates is not None and rates.shape != rows.shape:
            raise refusal("velocities", f"has the shape {rates.shape}, but needs {rows.shape}")
        packed = None if rates is None else rates.tobytes()
        self._native = _native.Trajectory(knots.tobytes(), rows.tobytes(), packed, rows.shape[1])

    @classmethod
    def _of(cls, native: _native.Trajectory) -> Trajectory:
        trajectory = cls.__new__(cls)
        trajectory._native = native
        return trajectory

    @cached_property
    def times(self) -> Array:
        """The times of the knots."""
        return read_only(unpacked(self._native.times(), -1))

    @cached_property
    def positions(self) -> Array:
        """A row for each knot."""
        return read_only(unpacked(self._native.positions(), -1, self._native.dimension()))

    @cached_property
    def velocities(self) -> Array | None:
        """A row for each knot of a spline."""
        rates = self._native.velocities()
        return None if rates is None else read_only(unpacked(rates, -1, self._native.dimension()))

    def sample(self, times: ArrayLike, derivative: int = 0) -> Array:
        """The position, velocity (``derivative=1``) or acceleration (2) at a time, or a row for each of many."""
        moments = array(times, "times")
        return unpacked(
            self._native.sample(moments.tobytes(), derivative), *moments.shape, self._native.dimension()
        )

    def cut(self, begin: float, end: float) -> Trajectory:
        """The part between two times, on the same curve and the same clock. Either may be infinite."""
        return self._of(self._native.cut(begin, end))

    def join(self, later: Trajectory) -> Trajectory:
        """This and then ``later``, standing still in any time between them. A jump is an error."""
        return self._of(self._native.join(later._native))

    def __reduce__(self) -> tuple[Any, ...]:
        return Trajectory, (self.times, self.positions, self.velocities)

    def __repr__(self) -> str:
        knots, dimension = self.positions.shape
        return f"<Trajectory of {dimension} coordinates, {knots} knots, t={self.times[0]:.4f} to {self.times[-1]:.4f}>"


def read_only(values: Array) -> Array:
    values.flags.writeable = False
    return values
