"""What planning and checking report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Event:
    """A cue for a gripper. It may act from ``begin``, and must be done by ``end``, when the part changes hands."""

    action: Literal["attach", "release"]
    part: str
    begin: float
    end: float


@dataclass(frozen=True)
class Contact:
    """Two bodies that touch or come close.

    Attributes:
        body: The robot's link, as ``robot/link``, or the ball.
        other: What it comes close to.
        time: When.
        distance: The gap between them then; 0 if they touch or overlap.
    """

    body: str
    other: str
    time: float
    distance: float


@dataclass(frozen=True)
class Violation:
    """Why a plan is invalid. It prints as a sentence.

    Attributes:
        kind: ``collision``, ``limit``, ``start``, ``goal``, ``window``, ``wait``, ``tool_move``, ``tilt``,
            ``link_speed`` or ``mismatch``. More may come.
        message: The sentence.
        robot: The robot at fault, unless it is the plan as a whole.
        time: When, unless it is a mismatch.
        contact: The two bodies of a collision.
    """

    kind: str
    message: str
    robot: str | None
    time: float | None
    contact: Contact | None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Failure:
    """Why there is no plan, for a program to act on.

    Attributes:
        cause: ``timeout``, ``start_in_collision``, ``goal_never_free``, ``window_too_early``, ``cannot_brake``,
            ``out_of_reach``, ``pose_blocked``, ``teammates``, ``goals_collide``, ``tool_move``, ``tilt``,
            ``time_bound_too_early`` or ``unproven``. More may come.
        robot: The robot that found no way, if one is known.
        goal: Which of its goals it did not reach, counted from 0.
        is_proven: Whether no plan can exist. Otherwise more time may find one.
    """

    cause: str
    robot: str | None
    goal: int | None
    is_proven: bool
