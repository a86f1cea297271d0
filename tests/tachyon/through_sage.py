"""Saves plots from SageMath through whitted, and holds them against those of Sage's own Tachyon.

Usage: python through_sage.py WHITTED, with passagemath-plot[tachyon] installed.
"""

from __future__ import annotations

import math
import os
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path


def save_plots(folder: Path) -> None:
    import_module("sage.all__sagemath_plot")
    plots, interface = import_module("sage.plot.plot3d.all"), import_module("sage.interfaces.tachyon")
    print(import_module("sage.features.tachyon").Tachyon().absolute_filename(), interface.tachyon_rt.version())

    colors = import_module("sage.plot.colors").colormaps.viridis
    waves = plots.plot3d(lambda x, y: math.sin(x * y), (-2, 2), (-2, 2), color=(lambda x, _: (x + 2) / 4, colors))
    waves.save(str(folder / "waves.png"), viewer="tachyon", figsize=3)
    solids = plots.sphere(color="red", opacity=0.5) + plots.icosahedron((2, 0, 0), color="gold")
    solids += plots.arrow3d((0, 0, 0), (1, 2, 1), 4) + plots.point3d((0, 2, 0), size=20)
    solids.save(str(folder / "solids.png"), viewer="tachyon", figsize=3, shade="medium")

    cameras: dict[str, dict[str, object]] = {
        "lens.png": {"projection": "perspective_dof", "focallength": 5, "aperture": 20, "antialiasing": 32},
        "fisheye.bmp": {"projection": "fisheye", "frustum": (-1, 1, -0.7, 0.7)},
        "plain.rgb": {},
    }
    for name, camera in cameras.items():
        scene = import_module("sage.plot.plot3d.tachyon").Tachyon(xres=200, yres=150, camera_position=(4, 2, 2), **camera)
        scene.light((4, -3, 6), 0.2, (1, 1, 1))
        scene.texture("grey", color=(0.7, 0.7, 0.7))
        scene.texture("shiny", specular=0.3, phong=0.5, phongsize=30, color=(0.1, 0.4, 1))
        scene.plane((0, 0, -1), (0, 0, 1), "grey")
        scene.parametric_plot(lambda t: (math.cos(t), math.sin(t), t / 8 - 0.5), 0, 12, "shiny", r=0.15)
        scene.save(str(folder / name))

    try:
        interface.tachyon_rt("begin_scene nonsense end_scene", str(folder / "mistake.png"), verbose=0)
    except (RuntimeError, subprocess.CalledProcessError):
        return
    sys.exit("Sage did not notice a mistake in a scene")


def run_sage(folder: Path, environment: dict[str, str]) -> str:
    """Gives the path of the `tachyon` that Sage ran, and the version that it found."""
    folder.mkdir()
    command = [sys.executable, __file__, "--save", str(folder)]
    return subprocess.run(command, env=os.environ | environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def mean_difference(one: Path, other: Path) -> float:
    """In levels of 255."""
    image, chops, stat = (import_module(f"PIL.{name}") for name in ("Image", "ImageChops", "ImageStat"))
    a, b = image.open(one), image.open(other)
    if (a.format, a.size) != (b.format, b.size):
        return math.inf
    return float(max(stat.Stat(chops.difference(a.convert("RGB"), b.convert("RGB"))).mean))


def main(whitted: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        real, ours, links = (Path(scratch) / name for name in ("real", "ours", "links"))
        # As docs/tachyon.md tells users to.
        subprocess.run([whitted, "link", links / "sage_wheels" / "bin"], check=True)
        if str(links) in run_sage(real, {}):
            sys.exit("Sage did not run its own Tachyon")
        if f"{links}/sage_wheels/bin/tachyon 0.99.5" not in run_sage(ours, {"PYTHONPATH": str(links)}):
            sys.exit("Sage did not run whitted")
        differences = {path.name: mean_difference(path, ours / path.name) for path in real.iterdir() if path.stem != "mistake"}
    for name, difference in sorted(differences.items()):
        print(f"{name}: {difference:.2f} levels from Tachyon's")
    failed = sum(difference > 1.5 for difference in differences.values())
    print(f"{len(differences) - failed} passed, {failed} failed")
    sys.exit(failed > 0 or len(differences) != 5)


if __name__ == "__main__":
    if sys.argv[1] == "--save":
        save_plots(Path(sys.argv[2]))
    else:
        main(sys.argv[1])
