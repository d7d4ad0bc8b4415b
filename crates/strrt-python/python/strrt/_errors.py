"""Exceptions and warnings."""

import warnings
from collections.abc import Iterable
from pathlib import Path


class InputError(ValueError):
    """Bad input, or a file that cannot be read or written. Finding no plan is not an error.

    Attributes:
        path: The file, if the input came from one.
        line: The line in it, counted from 1.
        place: The keys that lead to the fault, such as ``robots[0].start[2]``.
    """

    def __init__(
        self, message: str, path: str | None = None, line: int | None = None, place: str = ""
    ) -> None:
        super().__init__(message)
        self.path = None if path is None else Path(path)
        self.line = line
        self.place = place


class SceneWarning(UserWarning):
    """Something was accepted, but may not be what its author meant."""


def refusal(place: str, why: str) -> InputError:
    return InputError(f"{place}: {why}", place=place)


def warn(doubts: Iterable[str], calls_deep: int = 1) -> None:
    """Blames the line that called strrt, which is so many calls above the caller."""
    for doubt in doubts:
        warnings.warn(doubt, SceneWarning, stacklevel=2 + calls_deep)
