"""Expands xacro files for the compiled module."""

import threading
from pathlib import Path

# xacro keeps its state in globals.
LOCK = threading.Lock()


def expand(path: Path) -> str:
    try:
        from xacrodoc import XacroDoc
    except ImportError as error:
        raise ImportError("a xacro file needs xacrodoc: pip install 'strrt[xacro]'") from error
    with LOCK:
        # Meshes are left to strrt's own search, which knows the scene's packages.
        return str(XacroDoc.from_file(path.absolute(), resolve_packages=False).to_urdf_string())
