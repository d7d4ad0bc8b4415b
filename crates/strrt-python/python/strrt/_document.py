"""From keyword arguments to the keys of a scene file. The compiled module checks what they say."""

import dataclasses
import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._errors import refusal
from ._trajectory import Trajectory
from ._values import FilePath, array

VERSION = 1
# The keys whose values are spans of time, in which a file writes an open end as null.
SPANS = ("window", "active")


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Spec:
    """A part of a scene. Its fields are the keys of the scene file, and one that is None is left out."""

    def _keys(self) -> dict[str, Any]:
        values = ((field.name, getattr(self, field.name)) for field in dataclasses.fields(self))
        return {key: value for key, value in values if value is not None}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in Spec._keys(self).items())})"


def document(value: object, place: str) -> Any:
    """``value`` as JSON can hold it."""
    if isinstance(value, Spec):
        return keys(value._keys(), place)
    if isinstance(value, Trajectory):
        return keys(
            {"times": value.times, "positions": value.positions, "velocities": value.velocities}, place
        )
    if isinstance(value, Mapping):
        return {name: document(each, f"{place}.{name}") for name, each in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return document(value.tolist(), place)
    if isinstance(value, float) and not math.isfinite(value):
        raise refusal(place, f"{value} is not a finite number")
    if value is None or isinstance(value, str | int | float | _native.Points):
        return value
    if isinstance(value, Sequence):
        return [document(each, f"{place}[{i}]") for i, each in enumerate(value)]
    if hasattr(value, "__array__"):
        return document(np.asarray(value), place)
    raise refusal(place, f"a {type(value).__name__} is no value of a scene")


def keys(given: Mapping[str, Any], place: str) -> dict[str, Any]:
    """The keys of one part of a scene, with the forms that only Python has turned into a file's."""
    given = {key: value for key, value in given.items() if value is not None}
    at = f"{place}." if place else ""
    if "transform" in given:
        require_alone("transform", ("position", "orientation", "rpy"), given, at)
        given["position"], given["orientation"] = split(given.pop("transform"), f"{at}transform")
    if "transforms" in given:
        require_alone("transforms", ("positions", "orientations"), given, at)
        matrices = np.atleast_1d(array(given.pop("transforms"), f"{at}transforms"))
        poses = [split(each, f"{at}transforms[{i}]") for i, each in enumerate(matrices)]
        given["positions"], given["orientations"] = [pose[0] for pose in poses], [pose[1] for pose in poses]
    if "configuration" in given:
        require_alone("configuration", ("configurations",), given, at)
        given["configurations"] = [given.pop("configuration")]
    if "base" in given and not isinstance(given["base"], Spec | Mapping):
        base = array(given["base"], f"{at}base")
        given["base"] = keys({"position" if base.ndim == 1 else "transform": base}, f"{at}base")
    if "points" in given:
        given["file"] = cloud(given.pop("points"), f"{at}points")
    if isinstance(given.get("moveit_scene"), str | os.PathLike):
        given["moveit_scene"] = {"file": given["moveit_scene"]}
    for key in given.keys() & SPANS:
        given[key] = with_open_ends(given[key])
    return {key: document(value, at + key) for key, value in given.items()}


def cloud(points: Any, place: str) -> FilePath | _native.Points:
    if isinstance(points, str | os.PathLike):
        return points
    rows = array(points, place)
    if rows.size and rows.shape[-1:] != (3,):
        raise refusal(place, f"has the shape {rows.shape}, but its last axis needs 3 values")
    return _native.Points(rows.tobytes())


def outline(
    given: Mapping[str, Any], clouds: Sequence[_native.Points] = ()
) -> tuple[str, list[_native.Points]]:
    """A scene's keys as text. A cloud from memory goes beside it, and its ``file`` is a zero byte and its index."""
    beside = list(clouds)

    def mark(points: _native.Points) -> str:
        beside.append(points)
        return f"\0{len(beside) - 1}"

    return json.dumps(given, default=mark), beside


def require_alone(key: str, rivals: Sequence[str], given: Mapping[str, Any], at: str) -> None:
    for rival in given.keys() & rivals:
        raise refusal(at + key, f"give `{key}` or `{rival}`, not both")


def split(transform: Any, place: str) -> tuple[list[float], list[float]]:
    matrix = array(transform, place)
    if matrix.shape != (4, 4):
        raise refusal(place, f"has the shape {matrix.shape}, but needs (4, 4)")
    return _native.split_transform(place, matrix.tolist())


def with_open_ends(spans: Any) -> Any:
    spans = spans.tolist() if isinstance(spans, np.ndarray) else spans
    if not isinstance(spans, list | tuple):
        return spans
    ends = [with_open_ends(each) for each in spans]
    return [None if (i, end) in ((0, -math.inf), (1, math.inf)) else end for i, end in enumerate(ends)]
