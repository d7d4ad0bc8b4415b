#!/usr/bin/env python3
"""Planning time against team size: writes team scenes, plans them, and prints a Markdown table."""

from __future__ import annotations

import argparse
import json
import math
import random
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

PANDA = Path(__file__).resolve().parent.parent / "assets" / "robots" / "panda"
# Poses that lean out over a neighbour's ground, within the Panda's limits.
PANDA_RANGES = [(-2.8, 2.8), (-0.3, 1.0), (-1, 1), (-2.2, -0.8), (-2.5, 2.5), (0.8, 3), (-2.5, 2.5)]
ARM_SPACING = 0.8
DISC_RADIUS = 0.25

Json = dict[str, Any]


def run(strrt: Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Runs the command. No plan is a result, but bad input ends the benchmark."""
    done = subprocess.run([strrt, *arguments], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    return done


def discs(count: int) -> Json:
    """Discs a metre apart on a ring. Each crosses to the far side, so all ways meet in the middle."""
    ring = max(count / math.tau, 1.0)
    bounds = {"lower": [-ring - 1] * 2, "upper": [ring + 1] * 2}
    robots = []
    for i in range(count):
        x, y = ring * math.cos(math.tau * i / count), ring * math.sin(math.tau * i / count)
        robots.append(
            {
                "name": f"disc{i}",
                "ball": {"radius": DISC_RADIUS, **bounds},
                "max_speed": 1,
                "start": [x, y],
                "goal": {"configurations": [[-x, -y]]},
            }
        )
    return {"version": 1, "robots": robots}


def arms(count: int, is_free: Callable[[Json], bool]) -> Json:
    """Pandas on a square grid, each from one random pose to another. Every arm is drawn until it
    clears the table and the others, at the starts and at the goals."""
    dice, columns = random.Random(count), math.ceil(math.sqrt(count))
    side = 2 * (columns + 1) * ARM_SPACING
    table = {"shape": {"type": "box", "size": [side, side, 0.1]}, "position": [0, 0, -0.051]}
    bodies = [
        {
            "name": f"panda{i}",
            "urdf": str(PANDA / "panda.urdf"),
            "srdf": str(PANDA / "panda.srdf"),
            "group": "arm",
            "base": {"position": [i % columns * ARM_SPACING, i // columns * ARM_SPACING, 0]},
        }
        for i in range(count)
    ]

    def scene(starts: list[list[float]], goals: list[list[float]]) -> Json:
        robots = [
            {**body, "start": start, "goal": {"configurations": [goal]}}
            for body, start, goal in zip(bodies, starts, goals, strict=True)
        ]
        return {"version": 1, "robots": robots, "obstacles": [table]}

    def draw() -> list[list[float]]:
        upright = [0, 0, 0, -0.1, 0, 1.5, 0]
        poses = [upright] * count
        for i in range(count):
            while poses[i] is upright or not is_free(scene(poses, poses)):
                poses[i] = [round(dice.uniform(*ends), 3) for ends in PANDA_RANGES]
        return poses

    return scene(draw(), draw())


def measure(strrt: Path, scene: Path, arguments: argparse.Namespace) -> list[str]:
    """The cells of one row. Every plan is checked; medians are over the solved runs."""
    plans, path = [], scene.with_suffix(".plan.json")
    budget = ["--time", str(arguments.time), "--threads", str(arguments.threads)]
    for seed in range(arguments.seeds):
        if run(strrt, "plan", scene, *budget, "--seed", str(seed), "-o", path).returncode == 0:
            verdict = run(strrt, "check", scene, path)
            if verdict.returncode:
                raise SystemExit(f"{scene}, seed {seed}: {verdict.stderr}")
            plans.append(json.loads(path.read_text()))
    solved = f"{len(plans)}/{arguments.seeds}"
    if not plans:
        return [solved, "", "", "", ""]
    seconds, first = (statistics.median(p["stats"]["improvements"][0][i] for p in plans) for i in (0, 1))
    last, bound = (statistics.median(p[key] for p in plans) for key in ("arrival_time", "lower_bound"))
    return [solved, f"{1e3 * seconds:.1f}", f"{first:.2f}", f"{last:.2f}", f"{bound:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--strrt", type=Path, default=Path("target/release/strrt"))
    parser.add_argument("--arms", type=int, nargs="*", default=[2, 5, 10, 20, 30])
    parser.add_argument("--discs", type=int, nargs="*", default=[10, 20, 50, 100, 200])
    parser.add_argument("--time", type=float, default=3.0, help="seconds for each run")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep scenes and plans")
    arguments = parser.parse_args()
    strrt = arguments.strrt.resolve()

    print(
        "| Team | Solved | First plan (ms) | Its last arrival (s) "
        f"| Last arrival after {arguments.time:g} s | Lower bound (s) |"
    )
    print("| --- |" + " ---: |" * 5)
    with tempfile.TemporaryDirectory() as temporary:
        folder, probe = arguments.keep or Path(temporary), Path(temporary) / "probe.json"
        folder.mkdir(parents=True, exist_ok=True)

        def is_free(scene: Json) -> bool:
            probe.write_text(json.dumps(scene))
            return run(strrt, "plan", probe, "--first").returncode == 0

        for kind, counts in (("arms", arguments.arms), ("discs", arguments.discs)):
            for count in counts:
                path = folder / f"{kind}-{count}.json"
                path.write_text(json.dumps(arms(count, is_free) if kind == "arms" else discs(count)))
                cells = [f"{count} {kind}", *measure(strrt, path, arguments)]
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
