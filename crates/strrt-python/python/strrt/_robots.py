"""Robots."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from ._document import Spec
from ._goals import Goal
from ._obstacles import Motion, Placement, Shape, Uncertainty
from ._trajectory import Trajectory
from ._values import FilePath, JointValues


@dataclass(frozen=True, eq=False, repr=False)
class Ball(Spec):
    """A ball in any number of dimensions, whose centre stays between two corners. Radius 0 is a point."""

    radius: float
    lower: ArrayLike
    upper: ArrayLike


@dataclass(frozen=True, eq=False, repr=False)
class PlanarBase(Spec):
    """A base that drives in x and y, between two corners, and turns.

    A limit is one number, or one each for x, y and theta. For a differential drive it may be two: forwards and turning.

    Attributes:
        drive: A differential drive moves only along its own x axis. Default: as the SRDF says, or holonomic.
        reverse: Whether a differential drive may go backwards, as it may by default.
    """

    lower: ArrayLike
    upper: ArrayLike
    _: KW_ONLY
    drive: Literal["holonomic", "differential"] | None = None
    reverse: bool | None = None
    max_velocity: ArrayLike | None = None
    max_acceleration: ArrayLike | None = None
    max_jerk: ArrayLike | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Payload(Placement):
    """A shape that a link carries, placed in that link's frame as for a `Placement`.

    Attributes:
        touches: The robot's links and payloads that it may touch.
    """

    name: str
    link: str
    shape: Shape
    _: KW_ONLY
    touches: Sequence[str] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Robot(Spec):
    """A robot to plan, with a start and goals; or one with a known trajectory.

    Attributes:
        name: Unique among robots and obstacles.
        urdf: A URDF file or its text; or a xacro file, if xacrodoc is installed.
        ball: Instead: a ball.
        srdf: An SRDF in the same forms, for its skipped pairs, groups and states.
        base: Where the URDF's root stands: a position, a 4×4 matrix or a `Placement`.
        planar_base: Puts the URDF on a base that drives. Its three coordinates come first.
        joints: The coordinates, in order. Default: each movable joint that is neither a mimic nor locked.
        group: Instead: a group of the SRDF.
        locked: Values of the other joints. Default 0, or the nearest limit.
        payloads: Shapes that its links carry.
        joint_limits: MoveIt's joint_limits.yaml, or a ROS 2 parameter file that holds the same.
        position_limits: The least and greatest value of joints, within the URDF's.
        max_velocity: One limit, or one for each coordinate. Default: the URDF's.
        max_speed: For a ball: a limit on its Euclidean speed.
        max_acceleration: One limit, or one for each coordinate. Default: the URDF's, if it has any.
        max_jerk: The same; needs acceleration limits.
        max_link_speed: Limits on the speed of links' origins, in metres a second.
        body: A name that the arms of one machine share. They have the same model and base, and no joint in common.
        start: The configuration to plan from, in order or by joint name.
        start_state: A state of the SRDF to plan from. ``start`` then gives the coordinates that it leaves out.
        start_time: When the robot may first move. Default 0.
        start_velocity: Needs acceleration limits. Default: at rest.
        start_acceleration: Needs jerk limits. Default: none.
        leave_clearance: Whether a start inside the clearance may be left, with a gap that never shrinks.
        goal: Where and when to arrive.
        goals: Instead: goals to reach in turn.
        trajectory: Instead of a start and goals: its known motion.
        uncertainty: How far it may stray from that.
    """

    name: str
    urdf: FilePath | None = None
    _: KW_ONLY
    ball: Ball | None = None
    srdf: FilePath | None = None
    base: Placement | ArrayLike | None = None
    planar_base: PlanarBase | None = None
    joints: Sequence[str] | None = None
    group: str | None = None
    locked: Mapping[str, float] | None = None
    payloads: Sequence[Payload] | None = None
    joint_limits: FilePath | None = None
    position_limits: Mapping[str, ArrayLike] | None = None
    max_velocity: ArrayLike | None = None
    max_speed: float | None = None
    max_acceleration: ArrayLike | None = None
    max_jerk: ArrayLike | None = None
    max_link_speed: Mapping[str, float] | None = None
    body: str | None = None
    start: JointValues | None = None
    start_state: str | None = None
    start_time: float | None = None
    start_velocity: JointValues | None = None
    start_acceleration: JointValues | None = None
    leave_clearance: bool | None = None
    goal: Goal | None = None
    goals: Sequence[Goal] | None = None
    trajectory: Motion | Trajectory | None = None
    uncertainty: Uncertainty | None = None
