"""The default picture of a model: its time beside f3d's, its noise, and its light beside Cycles'."""

from __future__ import annotations

import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

from programs import Programs, in_turn, run
from report import table

MODELS = (
    "models/part/featuretype.stl",
    "models/bunny/bun_zipper.ply",
    "khronos/MaterialsVariantsShoe/MaterialsVariantsShoe.gltf",
    "models/damaged-helmet/DamagedHelmet.glb",
    "models/cornell-box/CornellBox-Original.obj",
    "khronos/GlassVaseFlowers/GlassVaseFlowers.glb",
)
STRIPS = ("320,200,640,12", "320,420,640,12", "320,600,640,12")
FLIP = "import sys, flip_evaluator; print(flip_evaluator.evaluate(*sys.argv[1:], 'LDR')[1])"


def has_module(name: str) -> bool:
    return subprocess.run([sys.executable, "-c", f"import {name}"], capture_output=True, check=False).returncode == 0


def error(programs: Programs, model: Path) -> float:
    """The root mean square over the strips, in levels, against 512 samples."""
    reference, squares = programs.scratch / "reference.png", []
    for strip in STRIPS:
        programs.whitted("cpu", model, "--region", strip, "--samples", "512")
        programs.picture.replace(reference)
        programs.whitted("cpu", model, "--region", strip)
        squares.append(run([programs.binary, "compare", reference, programs.picture, "--json"]).stats["rms_difference"] ** 2)
    return float(fmean(squares) ** 0.5)


def default_pictures(programs: Programs, data: Path, rounds: int) -> str:
    has_f3d, rows, ratios = has_module("f3d"), [], []
    for model in (data / name for name in MODELS):
        rivals = {"cpu": partial(programs.whitted, "cpu", model)}
        if has_f3d:
            command: list[str | Path] = [sys.executable, data / "peers/f3d_picture.py", model, programs.scratch / "f3d.png"]
            rivals["f3d"] = partial(run, command, prints_json=False)
            # For the driver's cache.
            rivals["f3d"]()
        runs = in_turn(rivals, rounds)
        programs.whitted("gpu", model, "--region", "0,0,1,1")
        ours, shader = runs["cpu"], programs.whitted("gpu", model)
        figures = [ours.rays()["eye"] / (1280 * 720), error(programs, model), shader.cpu_seconds, ours.cpu_seconds]
        if has_f3d:
            ratios.append(ours.cpu_seconds / runs["f3d"].cpu_seconds)
            figures += [runs["f3d"].cpu_seconds, ratios[-1]]
        rows.append([model.parent.name, *(f"{figure:.2f}" for figure in figures)])
    head = ["Model", "Samples a pixel", "Error, levels", "Shader", "CPU tracer"]
    if has_f3d:
        head += ["f3d", "CPU tracer's time over f3d's"]
        rows.append(["**Geometric mean**", *[""] * 5, f"**{geometric_mean(ratios):.2f}**"])
    note = "The error is the root mean square against 512 samples, over three strips of 640x12 through the model."
    return table("Models at 1280x720 with default options, CPU seconds", head, rows, note)


def daylight(programs: Programs, data: Path) -> str:
    rows = []
    for scene in sorted((data / "light").glob("*-sun.toml")):
        row = [scene.stem]
        for tracer in ("gpu", "cpu"):
            programs.whitted(tracer, scene)
            command: list[str | Path] = [sys.executable, "-c", FLIP, scene.with_suffix(".png"), programs.picture]
            row.append(f"{float(subprocess.run(command, capture_output=True, check=True).stdout):.3f}")
        rows.append(row)
    return table("Mean FLIP against Cycles under a sunny panorama, default samples", ["Scene", "Shader", "CPU tracer"], rows)
