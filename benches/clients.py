"""The commands that real programs give POV-Ray and Tachyon, timed with those and with whitted in their place."""

from __future__ import annotations

import csv
import math
import random
import shutil
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from programs import Programs, Run, in_turn, run
from report import table

NAMES = {"povray": "POV-Ray", "tachyon": "Tachyon"}


def rivals(programs: Programs, command: Sequence[str], folder: Path, rounds: int) -> dict[str, Run]:
    """The real program's run of a command, and those of whitted's two tracers."""
    whitted: list[str | Path] = [programs.binary.resolve(), *command]
    commands = {"real": partial(run, command, folder=folder, prints_json=False)}
    for tracer, device in (("cpu", "cpu"), ("gpu", programs.device)):
        commands[tracer] = partial(run, whitted, {"WHITTED_DEVICE": device}, folder=folder, prints_json=False)
    commands["gpu"]()  # Warms the driver's cache.
    return in_turn(commands, rounds)


def corpus_rows(programs: Programs, data: Path, program: str, rounds: int) -> Iterator[tuple[str, dict[str, Run]]]:
    """Each command of the corpus whose picture the real program and whitted agree on."""
    babel = next(Path("/usr/share/openbabel").glob("*/babel_povray3.inc"), Path()).parent
    corpus = Path(shutil.copytree(data / "clients" / program, programs.scratch / "clients" / program))
    for folder in [corpus, *corpus.rglob("*/")]:
        folder.chmod(0o755)
    with (data / "clients" / "index.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    seen = set()
    for row in rows:
        command, scene = row["command"].replace("$BABEL_DATADIR", str(babel)).split(), Path(row["file"])
        if command[0] == program and row["match"] == "pixels":
            name = scene.relative_to(program).as_posix() + (", other options" if scene in seen else "")
            seen.add(scene)
            yield name, rivals(programs, command, corpus.parent / scene.parent, rounds)


def corpus_times(programs: Programs, data: Path, program: str, rounds: int) -> str:
    results = dict(corpus_rows(programs, data, program, rounds))
    figures = {
        name: [*(runs[who].seconds for who in ("real", "cpu", "gpu")), runs["real"].seconds / runs["cpu"].seconds]
        for name, runs in results.items()
    }
    rows = [[name, *(f"{figure:.2f}" for figure in own)] for name, own in figures.items()]
    rows.append(["**Geometric mean**", *(f"**{geometric_mean(column):.2f}**" for column in zip(*figures.values()))])
    head = ["Scene", NAMES[program], "CPU tracer", "Shader", f"CPU tracer's speed over {NAMES[program]}'s"]
    return table(f"The commands of {NAMES[program]}'s clients, whole process, seconds", head, rows)


def write_protein(path: Path, atoms: int, size: int) -> Path:
    """A lumpy ball of atoms under ambient occlusion, as VMD writes it: with a whole texture on each."""
    chance = random.Random(1)
    colors = ["0.25 0.75 0.75"] * 3 + ["1 1 1"] * 4 + ["1 0 0", "0 0 1"]
    lobes = [[chance.uniform(-0.65, 0.65) for _ in range(3)] for _ in range(40)]
    radius = 0.75 / atoms ** (1 / 3)
    with path.open("w") as file:
        file.write(
            f"Begin_Scene\nResolution {size} {size}\nShader_Mode Full\n  Trans_VMD\n  Fog_VMD\n  Ambient_Occlusion\n"
            "    Ambient_Color 0.8 0.8 0.8\n    Rescale_Direct 0.3\n    Samples 12\nEnd_Shader_Mode\n"
            "Camera\n  Projection Orthographic\n  Zoom 0.45\n  Aspectratio 1\n  Antialiasing 12\n  Raydepth 50\n"
            "  Center  0 0 -2\n  Viewdir -0 -0 2\n  Updir   0 1 -0\nEnd_Camera\n"
            "Directional_Light Direction 0.1 -0.1 1 Color 1 1 1\nDirectional_Light Direction -1 -2 0.5 Color 1 1 1\n"
            "Background 1 1 1\n"
        )
        for _ in range(atoms):
            way = [chance.gauss(0, 1) for _ in range(3)]
            reach = 0.33 * chance.random() ** (1 / 3) / math.hypot(*way)
            center = " ".join(f"{middle + reach * step:g}" for middle, step in zip(chance.choice(lobes), way))
            file.write(
                f"Sphere \n  Center {center} \n   Rad {radius * chance.uniform(0.7, 1.1):g} \nTexture\n"
                "  Ambient 0 Diffuse 1 Specular 0 Opacity 1\n"
                f"  Phong Plastic 0.2 Phong_size 38.9045 Color {chance.choice(colors)} TexFunc 0\n\n"
            )
        file.write("End_Scene\n")
    return path


def proteins(programs: Programs, rounds: int) -> str:
    rows = []
    for name, atoms, size in (("100,000 atoms at 512x512", 100_000, 512), ("A million atoms at 8x8", 1_000_000, 8)):
        scene = write_protein(programs.scratch / "protein.dat", atoms, size)
        runs = rivals(programs, ["tachyon", "-aasamples", "12", scene.name, "-o", "protein.tga"], scene.parent, rounds)
        times = [f"{runs[who].seconds:.2f}" for who in ("real", "cpu", "gpu")]
        rows.append([name, *times, *(f"{runs[who].peak_bytes / 1e6:.0f}" for who in ("real", "cpu"))])
    head = ["Scene", "Tachyon, s", "CPU tracer, s", "Shader, s", "Tachyon's peak, MB", "CPU path's peak, MB"]
    return table("A protein as VMD writes it, under ambient occlusion, whole process", head, rows)
