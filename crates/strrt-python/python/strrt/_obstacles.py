"""Shapes, their places and their known motions."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import ArrayLike

from ._document import Spec
from ._trajectory import Trajectory
from ._values import Array, FilePath, JointValues


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Placement(Spec):
    """Where a thing is.

    Attributes:
        position: x, y and z; or, among balls, a value for each dimension.
        orientation: A quaternion ``[x, y, z, w]``.
        rpy: Instead: roll, pitch and yaw about the fixed axes.
        transform: Instead of all three: a 4×4 matrix.
    """

    position: ArrayLike | None = None
    orientation: ArrayLike | None = None
    rpy: ArrayLike | None = None
    transform: ArrayLike | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Shape(Spec):
    """What an obstacle or a payload looks like."""

    def _keys(self) -> dict[str, Any]:
        kind = next(kind for kind in type(self).__mro__ if Shape in kind.__bases__)
        return {"type": kind.__name__.lower(), **super()._keys()}


@dataclass(frozen=True, eq=False, repr=False)
class Sphere(Shape):
    """A sphere; a point if the radius is 0."""

    radius: float


@dataclass(frozen=True, eq=False, repr=False)
class Box(Shape):
    """A box with these full extents: three, or one for each dimension among balls."""

    size: ArrayLike


@dataclass(frozen=True, eq=False, repr=False)
class Cylinder(Shape):
    """A cylinder along z."""

    radius: float
    length: float


@dataclass(frozen=True, eq=False, repr=False)
class Capsule(Shape):
    """A capsule along z, whose length leaves out the caps."""

    radius: float
    length: float


@dataclass(frozen=True, eq=False, repr=False)
class Mesh(Shape):
    """The triangles of an STL, OBJ or COLLADA file.

    Attributes:
        scale: One factor, or one for each axis.
        solid: For a closed mesh: whether what is wholly inside touches it.
        object: Which mesh, if the file is a MoveIt ``.scene``.
    """

    file: FilePath
    _: KW_ONLY
    scale: ArrayLike | None = None
    solid: bool | None = None
    object: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class SelfFilter(Spec):
    """Which points of a cloud are on the robots. Later changes of a start do not change which they are.

    Attributes:
        padding: How far a point's sphere may be from a robot. Default: the clearance.
        configurations: Where each robot was when the cloud was taken, by name. Default: at the start.
    """

    padding: float | None = None
    configurations: Mapping[str, JointValues] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Points(Shape):
    """A point cloud, each point a sphere. Points that are not finite are left out.

    Attributes:
        points: An array whose last axis is x, y and z; or a PLY or PCD file.
        scale: One factor, or one for each axis. It leaves the radius as it is.
        self_filter: Removes the points that are on the robots themselves.
    """

    points: ArrayLike | FilePath
    radius: float
    _: KW_ONLY
    scale: ArrayLike | None = None
    self_filter: SelfFilter | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Map(Shape):
    """An occupancy map as ROS's map server saves it.

    Attributes:
        file: Its YAML file.
        height: How far its walls reach up from z = 0. Balls need none.
        allow_unknown: Whether its unknown cells are free. Default: they are blocked.
    """

    file: FilePath
    height: float | None = None
    _: KW_ONLY
    allow_unknown: bool | None = None


@dataclass(frozen=True, eq=False, repr=False)
class MoveItScene(Placement):
    """A MoveIt ``.scene`` file, with its planning frame given as for a `Placement`."""

    file: FilePath


@dataclass(frozen=True, eq=False, repr=False)
class Motion(Spec):
    """A known motion. Outside its times a body rests at its first or last pose.

    Attributes:
        times: Rising.
        positions: One for each time, joined by straight lines.
        velocities: One for each time; the positions are then joined by cubic Hermite splines.
        orientations: For an obstacle: a quaternion for each time.
        transforms: Instead of positions and orientations: a 4×4 matrix for each time.
        file: Instead of all these: a CSV file with a time column and a column for each coordinate.
        plan: Instead, for a robot: a plan file that moves a robot of the same name.
        unwrap: For a robot: whether its angles were wrapped into one turn.
    """

    times: ArrayLike | None = None
    positions: ArrayLike | None = None
    _: KW_ONLY
    velocities: ArrayLike | None = None
    orientations: ArrayLike | None = None
    transforms: ArrayLike | None = None
    file: FilePath | None = None
    plan: FilePath | None = None
    unwrap: bool | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Uncertainty(Spec):
    """A margin that adds to the clearance: 0 until ``seen_at``, then growing by ``rate`` m/s up to ``cap``."""

    seen_at: float
    rate: float
    cap: float


@dataclass(frozen=True, eq=False, repr=False)
class Obstacle(Placement):
    """A shape with a fixed pose, given as for a `Placement`, or a known motion.

    Attributes:
        name: Unique among robots and obstacles.
        motion: It replaces the position, and the rotation too if it has orientations.
        active: The spans ``(from, to)`` in which it exists; None or an infinity is open. Default: always.
        clearance: The least gap to it, in place of the scene's.
        uncertainty: How far it may stray from its predicted place.
    """

    name: str
    shape: Shape
    _: KW_ONLY
    motion: Motion | Trajectory | None = None
    active: Sequence[Sequence[float | None]] | Array | None = None
    clearance: float | None = None
    uncertainty: Uncertainty | None = None
