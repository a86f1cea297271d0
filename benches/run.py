#!/usr/bin/env python3
"""Times whitted against POV-Ray, Tachyon and Embree, and writes the results into docs/performance.md.

WHITTED_TEST_DATA names the folder of outside scenes and models. Without it, or without a peer,
the parts that need it are left out.
"""

from __future__ import annotations

import argparse
import csv
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from clients import corpus_times, proteins
from meshes import Ring
from pictures import daylight, default_pictures, has_module
from programs import ROOT, Programs, Run, in_turn
from report import chart, table
from surfaces import surfaces

TRACERS = ("gpu", "cpu")
NAMES = {"povray": "POV-Ray", "gpu": "Shader", "cpu": "CPU tracer", "embree": "Embree"}
KINDS = ("eye_hit", "reflection", "refraction", "shadow")
SPD_RULES = ("--samples", "1", "--max-depth", "5", "--min-weight", "0")
ONE_RAY = ("--size", "1024x1024", "--samples", "1")
EXAMPLE = ROOT / "assets" / "scenes" / "whitted.toml"
# Millions of box and primitive tests at 513x513 of a plain binary-tree kernel, which reads 32
# bytes for each box and 48 for each primitive.
PLAIN_KERNEL = {
    "balls": (36.2, 3.2),
    "gears": (87.5, 8.1),
    "mount": (27.4, 4.7),
    "rings": (76.2, 12.1),
    "teapot": (20.3, 1.9),
    "tetra": (4.8, 0.6),
    "tree": (12.8, 0.8),
}


def check_counts(what: str, found: Mapping[str, int], expected: Mapping[str, int]) -> None:
    for kind in KINDS:
        if abs(found[kind] - expected[kind]) > 0.005 * expected[kind]:
            sys.exit(f"{what}: {found[kind]} {kind} rays, where {expected[kind]} are expected")


def both_tracers(programs: Programs, scene: Path, *options: str) -> dict[str, Callable[[], Run]]:
    """Also warms the driver's cache."""
    programs.whitted("gpu", scene, *options, "--region", "0,0,1,1")
    return {tracer: partial(programs.whitted, tracer, scene, *options) for tracer in TRACERS}


def spd_times(programs: Programs, data: Path, rounds: int, chart_path: Path | None) -> str:
    results = {}
    for name in PLAIN_KERNEL:
        scene = data / "spd" / f"{name}.nff"
        rivals = both_tracers(programs, scene, "--size", "1024x1024", *SPD_RULES)
        if programs.povray_binary:
            rivals = {"povray": partial(programs.povray, scene.with_suffix(".pov"), 1024), **rivals}
        if programs.embree_binary:
            rivals["embree"] = partial(programs.embree, scene, 1024)
        results[name] = runs = in_turn(rivals, rounds)
        for tracer in TRACERS:
            check_counts(f"{name} on the {tracer}", runs[tracer].rays(), runs.get("embree", runs["cpu"]).rays())

    present = list(results["balls"])
    columns = {NAMES[p]: [runs[p].seconds for runs in results.values()] for p in present}
    for tracer in TRACERS:
        columns[f"{NAMES[tracer]}, tracing alone"] = [runs[tracer].trace_seconds() for runs in results.values()]
    for ours, peer in (("gpu", "povray"), ("cpu", "povray"), ("cpu", "embree")):
        if peer in present:
            ratios = [runs[peer].seconds / runs[ours].seconds for runs in results.values()]
            columns[f"{NAMES[ours]}'s speed over {NAMES[peer]}'s"] = ratios
    rows = [[name, *(f"{column[i]:.2f}" for column in columns.values())] for i, name in enumerate(results)]
    rows.append(["**Geometric mean**", *(f"**{geometric_mean(column):.2f}**" for column in columns.values())])

    note = ""
    if programs.povray_binary:
        fixed = in_turn({"": partial(programs.povray, data / "spd" / "tetra.pov", 8)}, rounds)[""].seconds
        note = f"POV-Ray takes {fixed:.2f} s for tetra at 8x8. That fixed cost flatters its rivals on the quick scenes."
    title = "SPD scenes at 1024x1024, one ray a pixel, whole process, seconds"
    if chart_path:
        times = {name: {NAMES[p]: runs[p].seconds for p in present} for name, runs in results.items()}
        chart_path.write_text(chart(title, times))
    return table(title, ["Scene", *columns], rows, note)


def spd_work(programs: Programs, data: Path) -> str:
    rows, shares = [], []
    with (data / "spd" / "expected.tsv").open() as file:
        for expected in csv.DictReader(file, delimiter="\t"):
            name = expected["scene"]
            run = programs.whitted("gpu", data / "spd" / f"{name}.nff", "--size", "513x513", "--count-work", *SPD_RULES)
            check_counts(name, run.rays(), {kind: int(expected[f"embree_{kind}"]) for kind in KINDS})
            rays, work = sum(run.rays().values()) - run.rays()["eye_hit"], run.stats["work"]
            boxes, primitives = PLAIN_KERNEL[name]
            plain = (32 * boxes + 48 * primitives) * 1e6
            shares.append(work["bytes_read"] / plain)
            each = [work["box_tests"], work["primitive_tests"], work["bytes_read"], plain]
            rows.append([name, *(f"{total / rays:.1f}" for total in each), f"{shares[-1]:.2f}"])
    rows.append(["**Geometric mean**", "", "", "", "", f"**{geometric_mean(shares):.2f}**"])
    head = ["Scene", "Box tests", "Primitive tests", "Bytes read", "Plain kernel's bytes", "Share"]
    return table("The shader's work for each ray, at 513x513", head, rows)


def other_scenes(programs: Programs, data: Path | None, rounds: int) -> str:
    scenes = [EXAMPLE, EXAMPLE.with_name("machined-part.toml")]
    if data:
        scenes += [data / "models/dragon/chinesedragon.gltf", data / "models/flight-helmet/FlightHelmet.gltf"]
    rows = []
    for scene in scenes:
        runs = in_turn(both_tracers(programs, scene, *ONE_RAY), rounds)
        check_counts(scene.name, runs["gpu"].rays(), runs["cpu"].rays())
        rows.append([scene.name, *(f"{s:.2f}" for t in TRACERS for s in (runs[t].seconds, runs[t].trace_seconds()))])
    head = ["Input", "Shader", "Tracing alone", "CPU tracer", "Tracing alone"]
    return table("Other scenes at 1024x1024, one ray a pixel, seconds", head, rows)


def large_meshes(programs: Programs, rounds: int) -> str:
    scratch, million = programs.scratch, Ring(1_000_000)
    files = [(ring, ring.write_ply(scratch / f"{ring.triangles}.ply")) for ring in (Ring(100_000), million, Ring(10_000_000))]
    files += [(million, million.write_stl(scratch / "ring.stl")), (million, million.write_obj(scratch / "ring.obj"))]
    rows = []
    for ring, path in files:
        runs = in_turn(both_tracers(programs, path, *ONE_RAY, "--quality", "draft", "--up", "y"), rounds)
        cpu = runs["cpu"]
        seconds = (cpu.stage("load"), cpu.stage("build"), cpu.trace_seconds(), runs["gpu"].trace_seconds())
        memory = [f"{cpu.peak_bytes / 1e6:.0f}", f"{cpu.peak_bytes / ring.triangles:.0f}"]
        rows.append([f"{ring.triangles / 1e6:.1f} million, {path.suffix[1:].upper()}", *(f"{s:.2f}" for s in seconds), *memory])
    note = ""
    if programs.embree_binary:
        peer = in_turn({"": partial(programs.embree, million.write_nff(scratch / "ring.nff"), 8)}, rounds)[""]
        note = f"Embree's high-quality build of the same million triangles takes {peer.stage('build'):.2f} s."
    head = ["Triangles", "Read, s", "Build, s", "CPU trace, s", "Shader trace, s", "CPU path's peak, MB", "Bytes a triangle"]
    return table("One shape in ever more triangles, 1024x1024, one ray a pixel, draft quality", head, rows, note)


def single_commands(programs: Programs, data: Path | None, rounds: int) -> str:
    runs: dict[str, Run] = {}
    for samples in ("1", "auto"):
        small = in_turn(both_tracers(programs, EXAMPLE, "--size", "64x64", "--samples", samples), 3 * rounds)
        runs |= {f"The example scene at 64x64, `--samples {samples}`, {NAMES[t]}": small[t] for t in TRACERS}
    cold = {"MESA_SHADER_CACHE_DISABLE": "true", "__GL_SHADER_DISK_CACHE": "0"}
    everything = Path(__file__).with_name("everything.toml")
    runs["Every feature at 64x64, Shader, cold driver cache"] = programs.whitted("gpu", everything, environment=cold)
    if data:
        instances = data / "formats/gltf/gpu_instancing/24_gpu_instancing.gltf"
        defaults = {
            "7.7 million instanced triangles, `--samples 1`, CPU tracer": partial(programs.whitted, "cpu", instances, "--samples", "1"),
        }
        runs |= in_turn(defaults, rounds)
    rows = [[name, f"{run.seconds:.3f}", f"{run.peak_bytes / 1e6:.0f}"] for name, run in runs.items()]
    return table("Start to finish", ["Command", "Seconds", "Peak, MB"], rows)


def host_work(programs: Programs, data: Path | None, rounds: int) -> str:
    """An empty scene takes a GPU next to no time, so all that is left is the host's share."""
    empty = programs.scratch / "empty.toml"
    empty.write_text("[world]\n")
    commands = {f"Empty scene, {n} samples": (empty, "--samples", str(n)) for n in (2, 128)}
    commands |= {"Empty scene, `auto`": (empty, "--samples", "auto"), "The example scene, `auto`": (EXAMPLE, "--samples", "auto")}
    if data:
        commands["teapot.obj, `auto`"] = (data / "models/teapot/teapot.obj", "--samples", "auto")
    rows, hosts = [], []
    for name, (scene, *options) in commands.items():
        run = in_turn({name: partial(programs.whitted, "gpu", scene, "--size", "1280x720", *options)}, rounds)[name]
        hosts.append(run.stage("host_busy"))
        figures = [run.stage("trace"), 1e3 * hosts[-1], 1e3 * hosts[-1] / (1280 * 720 / 1e6), run.stats["bytes_moved"]["read_back"] / 1e6]
        rows.append([name, *(f"{figure:.1f}" for figure in figures)])
    few, many = (programs.whitted("cpu", empty, "--size", "1280x720", "--samples", n).stage("trace") for n in ("2", "128"))
    cpu_seconds = (many - few) * (os.cpu_count() or 1)
    note = f"The 126 more samples take the host {hosts[1] - hosts[0]:.3f} s, and the CPU tracer {cpu_seconds:.1f} s of all its cores."
    head = ["Input", "Tracing, s", "Host busy, ms", "Host busy, ms a megapixel", "Read back, MB"]
    return table("The shader's host at 1280x720", head, rows, note)


def sections(programs: Programs, data: Path | None, rounds: int, chart_path: Path | None) -> dict[str, Callable[[], str]]:
    """Those that can be run here, by name, in the order of the page."""
    found: dict[str, Callable[[], str]] = {}
    if data:
        found["spd"] = partial(spd_times, programs, data, rounds, chart_path)
        found["work"] = partial(spd_work, programs, data)
        found["models"] = partial(default_pictures, programs, data, rounds)
        if has_module("flip_evaluator"):
            found["daylight"] = partial(daylight, programs, data)
    for program, name, section in (("povray", "surfaces", surfaces), ("tachyon", "proteins", proteins)):
        if shutil.which(program):
            if data:
                found[program] = partial(corpus_times, programs, data, program, rounds)
            found[name] = partial(section, programs, rounds)
    found["other"] = partial(other_scenes, programs, data, rounds)
    found["host"] = partial(host_work, programs, data, rounds)
    found["commands"] = partial(single_commands, programs, data, rounds)
    found["meshes"] = partial(large_meshes, programs, rounds)
    return found


def record(name: str, section: str) -> None:
    page = ROOT / "docs" / "performance.md"
    block = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- )", re.DOTALL)
    page.write_text(block.sub(lambda _: section + "\n", page.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="gpu", help="the adapter, as `whitted render --device` takes it")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each program")
    parser.add_argument("--binary", type=Path, help="a built whitted, in place of `cargo build --release`")
    parser.add_argument("--print-only", action="store_true", help="leave docs/ as it is")
    parser.add_argument("--only", nargs="+", metavar="TABLE", help="by the names in the comments of docs/performance.md")
    arguments = parser.parse_args()
    data = Path(folder).resolve() if (folder := os.environ.get("WHITTED_TEST_DATA")) else None
    chart_path = None if arguments.print_only else ROOT / "docs" / "images" / "speed.svg"

    with tempfile.TemporaryDirectory() as scratch:
        programs = Programs(arguments.binary, arguments.device, data, Path(scratch))
        known = sections(programs, data, arguments.rounds, chart_path)
        if unknown := set(arguments.only or ()) - set(known):
            parser.error(f"cannot run {', '.join(sorted(unknown))}: the tables here are {', '.join(known)}")
        device = programs.whitted("gpu", EXAMPLE, "--size", "1x1").stats["device"]
        setting = f"Measured on {os.cpu_count()} cores and {device['name']} through {device['backend']}; medians of {arguments.rounds}.\n"
        for name, measure in {"setting": lambda: setting, **known}.items():
            if not arguments.only or name in arguments.only:
                section = measure()
                print(section, flush=True)
                if not arguments.print_only:
                    record(name, section)


if __name__ == "__main__":
    main()
