"""Python's values in the forms that the compiled module takes."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import refusal

Array: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
JointValues: TypeAlias = ArrayLike | Mapping[str, float]

DEFAULT_SECONDS = 1.0


def array(values: ArrayLike, place: str) -> Array:
    """Real numbers in any shape. Text and complex numbers are refused, where NumPy would convert them."""
    try:
        given = np.asarray(values)
    except ValueError as error:
        raise refusal(place, "has rows of different lengths") from error
    if given.dtype.kind not in "iuf":
        raise refusal(place, f"is not made of real numbers, but of {given.dtype}")
    return given.astype(np.float64, copy=False)


def unpacked(data: bytearray, *shape: int) -> Array:
    return np.frombuffer(data, dtype=np.float64).reshape(shape)


def budget(time: float | None, iterations: int | None, first: bool) -> _native.Budget:
    return _native.Budget(DEFAULT_SECONDS if time is None and iterations is None else time, iterations, first)


class Packages:
    """Where ``package://`` URIs lead, from any current folder."""

    def __init__(self, placed: Mapping[str, FilePath] | None, search_paths: Iterable[FilePath]) -> None:
        if isinstance(search_paths, str):
            search_paths = [search_paths]
        self.placed = {name: os.path.abspath(folder) for name, folder in (placed or {}).items()}
        self.search_paths = [os.path.abspath(folder) for folder in search_paths]

    def loader(self) -> _native.Loader:
        return _native.Loader(self.placed, self.search_paths)
