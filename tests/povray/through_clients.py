"""Renders from ASE, PyMOL and vapory through whitted, and holds the pictures against POV-Ray's.

Usage: python through_clients.py WHITTED, with ase, vapory and pillow installed, and Debian's pymol and povray.
"""

from __future__ import annotations

import math
import os
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

PICTURES = {"ase-bonds", "ase-depth", "pymol-cartoon", "pymol-surface", "vapory-file", "vapory-array"}
PYMOL_SCRIPT = """
fab ACDEFGHIKL, peptide, ss=1
orient
as sticks
show cartoon
spectrum
ray 200, 150, renderer=1
png pymol-cartoon.png, prior=1
show surface
set transparency, 0.4
set orthoscopic, on
ray 200, 150, renderer=1
png pymol-surface.png, prior=1
"""


def render_with_ase() -> None:
    build, io, pov = (import_module(f"ase.{name}") for name in ("build", "io", "io.pov"))
    molecule = build.molecule("CH3CH2OH")
    bonds = {"bondatoms": pov.get_bondpairs(molecule), "textures": ["glass", "ase3", "jmol"] * 3, "canvas_width": 200}
    io.write("ase-bonds.pov", molecule, rotation="20x,30y", radii=0.5, povray_settings=bonds).render()
    slab = build.fcc111("Cu", (3, 3, 2), vacuum=3)
    slab.set_constraint(import_module("ase.constraints").FixAtoms([9]))
    depth = {"camera_type": "perspective", "depth_cueing": True, "transparent": False, "exportconstraints": True}
    io.write("ase-depth.pov", slab, rotation="-70x", povray_settings=depth | {"canvas_width": 200}).render()


def render_with_pymol() -> None:
    Path("script.pml").write_text(PYMOL_SCRIPT)
    subprocess.run(["/usr/bin/python3", "-m", "pymol", "-cqk", "script.pml"], check=True, stdout=subprocess.DEVNULL)


def render_with_vapory() -> None:
    v = import_module("vapory")
    gold = v.Texture(v.Pigment("color", "Gold"), v.Finish("Shiny"))
    objects = [
        v.LightSource([3, 6, -4], "color", "White"),
        v.Background("color", [0.2, 0.3, 0.5]),
        v.Box([-3, -2, -3], [3, -1, 3], v.Pigment("checker", "color", "Gray80", "color", "SteelBlue")),
        v.Difference(v.Box([-1, -1, -1], [1, 1, 1]), v.Sphere([0, 0, 0], 1.25), gold, "rotate", [0, 30, 0]),
    ]
    scene = v.Scene(v.Camera("location", [0, 2, -4], "look_at", [0, 0, 0]), objects, included=["colors.inc", "finish.inc"])
    scene.render("vapory-file.png", width=200, height=150, antialiasing=0.1)
    import_module("PIL.Image").fromarray(scene.render(width=200, height=150)).save("vapory-array.png")
    try:
        v.Scene(v.Camera(), [v.Sphere("Undeclared")]).render(width=8, height=8)
    except OSError:
        return
    sys.exit("vapory did not notice a mistake in a scene")


def run_clients(folder: Path, environment: dict[str, str]) -> None:
    folder.mkdir()
    command = [sys.executable, str(Path(__file__).resolve()), "--render"]
    subprocess.run(command, cwd=folder, env=os.environ | environment, stderr=subprocess.DEVNULL, check=True)


def mean_difference(one: Path, other: Path) -> float:
    """In levels of 255, once both are blurred, which forgives another pattern of antialiasing."""
    image, chops, stat, filters = (import_module(f"PIL.Image{name}") for name in ("", "Chops", "Stat", "Filter"))
    a, b = image.open(one), image.open(other)
    if (a.mode, a.size) != (b.mode, b.size):
        return math.inf
    a, b = (picture.convert("RGBA").convert("RGBa").filter(filters.BoxBlur(1)) for picture in (a, b))
    return float(max(stat.Stat(chops.difference(a, b)).mean))


def main(whitted: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        real, ours, links = (Path(scratch) / name for name in ("real", "ours", "links"))
        subprocess.run([whitted, "link", links], check=True)
        run_clients(real, {})
        # With nothing else on the path and no library, only whitted can have made the pictures.
        run_clients(ours, {"PATH": str(links), "WHITTED_POVRAY_INCLUDE": ""})
        differences = {name: mean_difference(real / f"{name}.png", ours / f"{name}.png") for name in sorted(PICTURES)}
    for name, difference in differences.items():
        print(f"{name}: {difference:.2f} levels from POV-Ray's")
    failed = sum(difference > 1.0 for difference in differences.values())
    print(f"{len(differences) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    if sys.argv[1] == "--render":
        render_with_ase()
        render_with_pymol()
        render_with_vapory()
    else:
        main(sys.argv[1])
