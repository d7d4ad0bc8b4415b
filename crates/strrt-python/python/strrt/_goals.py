"""Where and when a robot is to arrive."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from ._document import Spec
from ._obstacles import Placement
from ._values import Array, JointValues


@dataclass(frozen=True, eq=False, repr=False)
class Region(Spec):
    """A box of configurations."""

    lower: ArrayLike
    upper: ArrayLike


@dataclass(frozen=True, eq=False, repr=False)
class Pose(Placement):
    """Where a link must be, given as for a `Placement`. With no rotation it may be turned any way.

    Attributes:
        on: The obstacle in whose frame the pose is given. Default: the world's frame.
        position_tolerance: The distance by which it may miss, or one along each of its own axes. Default 0.0001.
        orientation_tolerance: The angle by which it may miss, or one about each of its own axes. Default 0.001.
        free_axis: One of the pose's own axes, about which the link may turn freely.
    """

    link: str
    _: KW_ONLY
    on: str | None = None
    position_tolerance: ArrayLike | None = None
    orientation_tolerance: ArrayLike | None = None
    free_axis: Literal["x", "y", "z"] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Upright(Spec):
    """An axis, in the frame of a link, that stays within ``tolerance`` radians of the world's z."""

    link: str
    axis: ArrayLike
    tolerance: float


@dataclass(frozen=True, eq=False, repr=False)
class Goal(Spec):
    """A configuration, a region, a pose or a state, and what the robot does there.

    Attributes:
        configuration: A value for each coordinate, in order or by joint name.
        configurations: Instead: several, of which any one will do.
        region: Instead: any point of a box.
        pose: Instead: a pose of a link.
        poses: Instead: several poses of one link, such as the grasps of a part.
        state: Instead: a state of the SRDF. A configuration then gives the coordinates that it leaves out.
        name: By which messages name it, and other goals wait for it.
        window: The earliest and the latest arrival; None or an infinity is open.
        dwell: Seconds that the robot keeps to the goal before that is done.
        after: Goals that must be done before this one is reached: ``robot/name``, or ``robot`` for its last.
        hold: For the last goal: whether the robot stays for ever (the default), or is gone once it is done.
        approach: The link comes to the pose in a straight line from this offset, in the world's axes.
        retreat: After the dwell it leaves in a straight line to this offset.
        attach: An obstacle that rides on the pose's link from the end of the dwell.
        release: A held part that stays where it is from the end of the dwell, or rides with what the pose is on.
        straight: Whether the link's whole way to the pose, or to its approach, is one straight line.
        upright: What must stay upright all the way to this goal.
    """

    configuration: JointValues | None = None
    _: KW_ONLY
    configurations: Sequence[JointValues] | Array | None = None
    region: Region | None = None
    pose: Pose | None = None
    poses: Sequence[Pose] | None = None
    state: str | None = None
    name: str | None = None
    window: Sequence[float | None] | Array | None = None
    dwell: float | None = None
    after: Sequence[str] | None = None
    hold: bool | None = None
    approach: ArrayLike | None = None
    retreat: ArrayLike | None = None
    attach: str | None = None
    release: str | None = None
    straight: bool | None = None
    upright: Upright | None = None
