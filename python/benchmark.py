"""The time and memory until many coloured shapes are ready to trace. Linux only.

Usage: python python/benchmark.py    with the package installed
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# The picture is one ray, so that tracing takes no time.
ARRAYS = """
import numpy as np, whitted
points, colors = np.random.default_rng(0).random((2, {count}, 3))
scene = whitted.Scene()
scene.{call}
whitted.render(scene, size=1, samples=1, device="cpu")
"""
COMMAND = ["-m", "whitted", "render", "--size=1", "--samples=1", "--device=cpu", "--quiet"]
IN_FILE = 200_000


def row(name: str, arguments: list[str]) -> None:
    """Of a whole process."""
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments])
    _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{name} failed")
    wall, cpu = time.perf_counter() - started, used.ru_utime + used.ru_stime
    print(f"| {name} | {wall:.2f} | {cpu:.2f} | {used.ru_maxrss * 1024 / 1e6:.0f} |", flush=True)


def file_row(name: str, start: str, sphere: str, end: str) -> None:
    numbers = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "spheres.toml")
        with path.open("w") as file:
            file.write(start)
            for _ in range(IN_FILE):
                center, color = ([round(numbers.random(), 4) for _ in range(3)] for _ in range(2))
                file.write(sphere % (center, color))
            file.write(end)
        row(f"{IN_FILE:,} {name}", [*COMMAND, str(path), "-o", folder])


def main() -> None:
    print("| Input | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|")
    for count, kind, arguments in [
        (1_000_000, "spheres", "points, 0.004, colors"),
        (200_000, "cylinders", "points, points + 0.005, 0.001, colors"),
    ]:
        code = ARRAYS.format(count=count, call=f"add_{kind}({arguments})")
        row(f"{count:,} {kind} from arrays", ["-c", code])
    table = "[[sphere]]\ncenter = %s\nradius = 0.004\nmaterial = { diffuse = %s }\n"
    file_row("`[[sphere]]` tables", "", table, "")
    item = "{ center = %s, radius = 0.004, material = { diffuse = %s } },\n"
    file_row("spheres in one TOML list", "sphere = [\n", item, "]")


if __name__ == "__main__":
    main()
