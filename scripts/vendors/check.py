#!/usr/bin/env python3
"""Prints what AMD's, Intel's and Microsoft's compilers make of the kernels. It needs no GPU.

Fails if FXC or DXC rejects a kernel, or if a figure is worse than in docs/hardware.md.
WHITTED_TEST_DATA names the folder of outside models; without it, only our own scenes are tried.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compilers import Compilers, Rejected

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "hardware.md"
RECORD = re.compile(r"(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)", re.DOTALL)
SCENES = ROOT / "assets" / "scenes"
MODELS = ("spd/balls.nff", "models/teapot/teapot.obj", "models/flight-helmet/FlightHelmet.gltf")

# A count of instructions may grow by this share. Seconds vary, and are shown but not compared.
SLACK = {"instructions": 0.03, "spills": 0.05, "fills": 0.05}

Table = dict[str, dict[str, float]]


def measure(compilers: Compilers, scene: Path) -> dict[str, float]:
    rdna2, vega, intel = compilers.amd(scene, "navi21"), compilers.amd(scene, "renoir"), compilers.intel(scene)
    figures: dict[str, float] = {f"RDNA2 {name}": value for name, value in rdna2.items()}
    figures["Vega waves"] = vega["waves"]
    return figures | {f"Iris Xe {name}": value for name, value in intel.items()}


def worsened(found: Table, recorded: Table) -> Iterator[str]:
    for scene, figures in found.items():
        for name, value in figures.items():
            before, kind = recorded.get(scene, {}).get(name), name.split()[-1]
            if before is None:
                yield f"{scene}: {name} is not recorded"
            elif kind in ("waves", "lanes"):
                if value < before:
                    yield f"{scene}: {name} fell from {before:g} to {value:g}"
            elif kind != "seconds" and value > before * (1 + SLACK.get(kind, 0)):
                yield f"{scene}: {name} rose from {before:g} to {value:g}"


def to_markdown(table: Table) -> str:
    names = next(iter(table.values()))
    rows = [["", *table], ["---", *("--:" for _ in table)]]
    rows += [[name, *(f"{figures[name]:g}" for figures in table.values())] for name in names]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def from_markdown(text: str) -> Table:
    head, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines())
    return {scene: {row[0]: float(row[column]) for row in rows} for column, scene in enumerate(head) if column > 0}


def compile_for_direct3d(compilers: Compilers, scenes: list[Path], pool: ThreadPoolExecutor) -> tuple[Table, list[str]]:
    """The seconds of each scene's tracing kernel, and the complaints about any kernel."""
    kernels = [(scenes[0], kernel) for kernel in ("sum", "select", "merge", "denoise")]
    kernels += [(scene, kernel) for scene in scenes for kernel in ("trace", "resumable")]
    # Scenes that use the same features share a kernel.
    users: dict[bytes, list[tuple[Path, str]]] = {}
    for scene, kernel in kernels:
        users.setdefault(compilers.hlsl(scene, kernel), []).append((scene, kernel))
    # One alone first, since it may have Wine's folder to make.
    compilers.direct3d("dxc", next(iter(users)))
    jobs = {(hlsl, name): pool.submit(compilers.direct3d, name, hlsl) for hlsl in users for name in ("fxc", "dxc")}
    seconds: Table = {}
    complaints = []
    for (hlsl, name), job in jobs.items():
        for scene, kernel in users[hlsl]:
            try:
                print(f"{name}, {scene.name}, {kernel}: {job.result()} s", flush=True)
            except Rejected as complaint:
                complaints.append(f"{scene.name}, {kernel}: {complaint}")
                continue
            if kernel == "trace":
                seconds.setdefault(scene.name, {})[f"{name.upper()} seconds"] = job.result()
    return seconds, complaints


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a built whitted")
    parser.add_argument("scenes", type=Path, nargs="*", help="print these inputs' figures, and check nothing")
    parser.add_argument("--folder", type=Path, default=ROOT / "target" / "vendors", help="where the compilers are kept")
    parser.add_argument("--quick", action="store_true", help="leave out FXC and DXC, which take most of the time")
    parser.add_argument("--record", action="store_true", help="write the figures into the docs")
    arguments = parser.parse_intermixed_args()
    data = os.environ.get("WHITTED_TEST_DATA")
    if arguments.record and (arguments.quick or arguments.scenes or not data):
        parser.error("--record takes all the figures, and needs WHITTED_TEST_DATA")
    subprocess.run([Path(__file__).with_name("setup.sh"), arguments.folder], check=True)
    compilers = Compilers(arguments.folder.resolve(), arguments.binary.resolve())

    models = [Path(data, model) for model in MODELS] if data else []
    measured = arguments.scenes or [*models, SCENES / "whitted.toml", SCENES / "machined-part.toml"]
    compiled = arguments.scenes or [*sorted(SCENES.glob("*.toml")), ROOT / "benches" / "everything.toml", *models]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        seconds, complaints = ({}, []) if arguments.quick else compile_for_direct3d(compilers, compiled, pool)
        found = dict(zip((scene.name for scene in measured), pool.map(lambda scene: measure(compilers, scene), measured), strict=True))
    if not complaints:
        found = {scene: figures | seconds.get(scene, {}) for scene, figures in found.items()}
    print(to_markdown(found))

    if arguments.record and not complaints:
        PAGE.write_text(RECORD.sub(lambda _: to_markdown(found), PAGE.read_text()))
    elif not arguments.scenes:
        complaints += worsened(found, from_markdown(RECORD.findall(PAGE.read_text())[0]))
    if complaints:
        sys.exit("\n".join(complaints))


if __name__ == "__main__":
    main()
