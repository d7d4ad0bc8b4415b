"""Seeded scenes like those of the ST-RRT* paper's experiments."""

import functools
import tempfile
from pathlib import Path

from . import _native
from ._scene import Scene
from ._values import FilePath


def scenario(
    family: str,
    *,
    seed: int = 0,
    dimension: int | None = None,
    obstacles: int | None = None,
    agents: int | None = None,
    path: FilePath | None = None,
) -> Scene:
    """Draws a scene that has a plan. In the paper's families the straight line is blocked.

    Args:
        family: ``narrow-1d``, ``narrow-8d``, ``cluttered-2d``, ``cluttered-8d``, ``mobile-6``, ``mobile-11``,
            ``arms-6``, ``arms-11`` or ``warehouse-20``.
        seed: One seed gives one scene.
        dimension: For narrow and cluttered scenes.
        obstacles: The number of walls, spheres, crates or shelves.
        agents: The number of robots. In a warehouse all are to be planned, in mobile and arm scenes the last.
        path: Where to write the scene, with its robot files beside it. Without one, those files last only as long
            as this process.
    """
    if path is None:
        path = Path(tempfile.mkdtemp(dir=scratch().name)) / f"{Path(family).name}.json"
    _native.generate(family, seed, dimension, obstacles, agents, path)
    return Scene.load(path)


@functools.cache
def scratch() -> tempfile.TemporaryDirectory[str]:
    """A folder that is removed when the process ends."""
    return tempfile.TemporaryDirectory(prefix="strrt-")
