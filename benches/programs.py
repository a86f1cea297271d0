"""Runs whitted and its peers, and measures each run."""

from __future__ import annotations

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    """One process, from start to exit."""

    seconds: float
    cpu_seconds: float
    peak_bytes: int
    stats: dict[str, Any] = field(default_factory=dict)

    def stage(self, name: str) -> float:
        return float(self.stats["seconds"][name])

    def trace_seconds(self) -> float:
        """By the GPU's own clock where it has one."""
        return float(self.stats["seconds"].get("gpu_busy") or self.stage("trace"))

    def rays(self) -> dict[str, int]:
        return dict(self.stats["rays"])


def run(
    command: Sequence[str | Path],
    environment: Mapping[str, str] | None = None,
    *,
    folder: Path | None = None,
    prints_json: bool = True,
) -> Run:
    """Standard output, if there is any, is read as JSON."""
    variables = {**os.environ, **(environment or {})}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, env=variables, cwd=folder)
        peak, cpu_seconds = 0, 0.0
        if sys.platform == "win32":
            process.wait()
        else:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            cpu_seconds = usage.ru_utime + usage.ru_stime
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode(errors='replace')}")
        return Run(seconds, cpu_seconds, peak, json.loads(output.read() or "{}") if prints_json else {})


def in_turn(programs: Mapping[str, Callable[[], Run]], rounds: int) -> dict[str, Run]:
    """Each program's median run. They take turns, so that a slow spell hits them alike."""
    runs: dict[str, list[Run]] = {name: [] for name in programs}
    for _ in range(rounds):
        for name, program in programs.items():
            runs[name].append(program())
    middle = {name: statistics.median_low(r.seconds for r in own) for name, own in runs.items()}
    return {name: next(r for r in own if r.seconds == middle[name]) for name, own in runs.items()}


class Programs:
    """whitted, and whichever peers this machine has."""

    def __init__(self, whitted: Path | None, device: str, data: Path | None, scratch: Path) -> None:
        if whitted is None:
            subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
            whitted = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "whitted"
        self.binary = whitted
        self.device = device
        self.scratch = scratch
        self.picture = scratch / "whitted.png"
        self.povray_binary = shutil.which("povray")
        self.embree_binary = self._build_embree(data) if data else None

    def _build_embree(self, data: Path) -> Path | None:
        source, binary = data / "peers" / "embree_whitted.cpp", self.scratch / "embree"
        command: list[str | Path] = ["g++", "-O3", "-march=native", "-fopenmp", source, "-lembree3", "-o", binary]
        built = shutil.which("g++") and subprocess.run(command, capture_output=True, check=False).returncode == 0
        return binary if built else None

    def whitted(self, tracer: str, scene: Path, *options: str, environment: Mapping[str, str] | None = None) -> Run:
        """`tracer` is "gpu" or "cpu"."""
        device = self.device if tracer == "gpu" else "cpu"
        command: list[str | Path] = [self.binary, "render", scene, "-o", self.picture, "--device", device, "--stats", "-"]
        result = run([*command, *options], environment)
        if result.stats["pixels_finished_on_cpu"]:
            sys.exit(f"{scene}: the shader left pixels to the CPU")
        return result

    def povray(self, scene: Path, size: int) -> Run:
        assert self.povray_binary
        options = [f"+W{size}", f"+H{size}", "-A", "-D", f"+WT{os.cpu_count()}", "-GA"]
        return run([self.povray_binary, f"+I{scene}", f"+O{self.scratch / 'povray.png'}", *options])

    def embree(self, scene: Path, size: int) -> Run:
        assert self.embree_binary
        return run([self.embree_binary, scene, str(size), "5", self.scratch / "embree.ppm"])
