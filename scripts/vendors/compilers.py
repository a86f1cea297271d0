"""Runs the vendors' shader compilers, which `setup.sh` has put into a folder, and reads what they say."""

from __future__ import annotations

import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

# Far longer than any kernel should take FXC, even on a busy machine.
PATIENCE_SECONDS = 600


class Rejected(Exception):
    """A compiler gave no code."""


@dataclass(frozen=True)
class Compilers:
    folder: Path
    whitted: Path

    def hlsl(self, scene: Path, kernel: str) -> bytes:
        command: list[str | Path] = [self.whitted, "shader", scene, "--language", "hlsl", "--kernel", kernel]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout

    def direct3d(self, compiler: str, hlsl: bytes) -> float:
        """The CPU seconds that `fxc` or `dxc` takes."""
        library = self.folder / "d3d" / {"fxc": "fxc/d3dcompiler_47.dll", "dxc": "dxc/dxcompiler.dll"}[compiler]
        wine = {
            "WINEPREFIX": str(self.folder / "wine"),
            "WINEDEBUG": "-all",
            # Wine has a d3dcompiler_47 of its own, and would offer to download Mono and Gecko.
            "WINEDLLOVERRIDES": "d3dcompiler_47=n;mscoree,mshtml=",
        }
        program = self.folder / "d3d" / "compile_hlsl.exe"
        command = ["/usr/lib/wine/wine64", str(program), compiler, "Z:" + str(library).replace("/", "\\")]
        # Into a file: Wine's services would hold a pipe open after the compiler has ended.
        with tempfile.TemporaryFile("w+", errors="replace") as log:
            try:
                status = subprocess.run(
                    command, input=hlsl, stdout=log, stderr=log, env=os.environ | wine, timeout=PATIENCE_SECONDS, check=False
                ).returncode
            except subprocess.TimeoutExpired:
                raise Rejected(f"{compiler} did not finish in {PATIENCE_SECONDS} s") from None
            log.seek(0)
            said = log.read()
        if status != 0:
            raise Rejected(f"{compiler}: {said[-2000:]}")
        return float(said.split()[-1])

    def amd(self, scene: Path, chip: str) -> dict[str, int]:
        shim = self.libraries() / "libamdgpu_noop_drm_shim.so"
        log = self.log(scene, "radeon", "VOPD:", LD_PRELOAD=str(shim), AMDGPU_GPU_ID=chip, RADV_DEBUG="shaderstats,asm,cs")
        stats = {name: int(value) for name, value in re.findall(r"^([A-Z][\w ]*): (\d+)$", log, re.MULTILINE)}
        loop = node_loop(log)
        return {
            "registers": stats["VGPRs"],
            "waves": stats["Subgroups per SIMD"],
            "scratch": stats["Scratch size"],
            "instructions": stats["Instructions"],
            "loop instructions": len(loop),
            "loop reads": sum(line.startswith(("buffer_load", "global_load", "scratch_load")) for line in loop),
        }

    def intel(self, scene: Path) -> dict[str, int]:
        log = self.log(scene, "intel", "spills:fills", LD_PRELOAD=str(self.folder / "idle_i915.so"), INTEL_DEBUG="cs")
        summary = re.findall(r"^SIMD(\d+) shader: (\d+) instructions.* (\d+):(\d+) spills:fills", log, re.MULTILINE)[0]
        return dict(zip(("lanes", "instructions", "spills", "fills"), map(int, summary), strict=True))

    def libraries(self) -> Path:
        return self.folder / "mesa/usr/lib/x86_64-linux-gnu"

    def log(self, scene: Path, driver: str, last_words: str, **variables: str) -> str:
        """What a driver prints as it compiles the tracing kernel, which is the first. No GPU would run it."""
        variables |= {
            "LD_LIBRARY_PATH": str(self.libraries()),
            "VK_ICD_FILENAMES": str(self.folder / f"mesa/usr/share/vulkan/icd.d/{driver}_icd.json"),
            "MESA_SHADER_CACHE_DISABLE": "true",
            "NODEVICE_SELECT": "1",
            "WAYLAND_DISPLAY": os.devnull,
        }
        command = [str(self.whitted), "render", str(scene), "--size", "8x8", "--device", "gpu", "--backend", "vulkan", "-o", "-"]
        lines = []
        with subprocess.Popen(
            command, env=os.environ | variables, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
        ) as render:
            for line in render.stdout or ():
                lines.append(line)
                if last_words in line:
                    render.kill()
                    return "".join(lines)
        raise Rejected(f"the {driver} driver compiled nothing: {''.join(lines[-10:])}")


def node_loop(disassembly: str) -> list[str]:
    """The instructions of the shortest loop that turns a node's 24 sides into floats."""
    instructions: list[str] = []
    labels, loops = {}, []
    for line in disassembly.splitlines():
        if label := re.fullmatch(r"(BB\d+):", line):
            labels[label[1]] = len(instructions)
        elif line.startswith("\t"):
            instructions.append(line.strip())
            jump = re.match(r"\ts_c?branch\w* (BB\d+)", line)
            if jump and jump[1] in labels:
                loops.append(instructions[labels[jump[1]] :])
    return min((loop for loop in loops if sum(line.startswith("v_cvt_f32") for line in loop) >= 24), key=len)
