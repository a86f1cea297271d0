"""A surface as PyMOL writes it for POV-Ray: a mesh2, with three textures, for every triangle."""

from __future__ import annotations

import math
from pathlib import Path

from clients import rivals
from programs import Programs
from report import table

BYTES_A_TRIANGLE = 535
COLUMNS = 400


def write_surface(path: Path, megabytes: int) -> Path:
    rows = megabytes * 1_000_000 // (2 * COLUMNS * BYTES_A_TRIANGLE)

    def corner(column: int, row: int) -> tuple[str, str, str]:
        """The position, the normal and the texture of a point on a lumpy ball."""
        around, down = math.tau * column / COLUMNS, math.pi * (row + 1) / (rows + 2)
        x, y, z = math.sin(down) * math.cos(around), math.cos(down), math.sin(down) * math.sin(around)
        radius = 20 + math.sin(9 * x) * math.sin(9 * y)
        return (
            f"<{radius * x:.10f},{radius * y:.10f},{radius * z - 150:.10f}>",
            f"<{x:.10f},{y:.10f},{z:.10f}>",
            f"texture {{ pigment{{color rgb<{abs(x):.5f},{abs(y):.4f},{abs(z):.4f}> }}}}",
        )

    with path.open("w") as file:
        file.write(
            "camera {direction<0.0,0.0,-2.835> location <0.0,0.0,0.0> right 1.3333333731*x up y}\n"
            "#default { finish{phong -1.000 ambient 0.500 diffuse 0.450 phong_size 13.750000}}\n"
            "light_source{<4000.0,4000.0,9873.0> rgb<1.0,1.0,1.0>}\n"
        )
        for row in range(rows):
            for column in range(COLUMNS):
                a, b, c, d = (corner(column + right, row + down) for right, down in ((0, 0), (1, 0), (1, 1), (0, 1)))
                for triangle in ((a, b, c), (a, c, d)):
                    positions, normals, textures = (",\n".join(three) for three in zip(*triangle))
                    file.write(
                        f"mesh2 {{ vertex_vectors {{ 3, {positions}}}\n normal_vectors {{ 3,\n{normals}}}\n"
                        f"texture_list {{ 3, {textures} }}\nface_indices {{ 1, <0,1,2>, 0, 1, 2 }} }}\n"
                    )
    return path


def surfaces(programs: Programs, rounds: int) -> str:
    rows = []
    for megabytes in (25, 100):
        scene = write_surface(programs.scratch / "surface.pov", megabytes)
        runs = rivals(programs, ["povray", scene.name, "-D", "+W8", "+H8"], scene.parent, rounds)
        times = [f"{runs[who].seconds:.2f}" for who in ("real", "cpu")]
        rows.append([f"{megabytes} MB", *times, *(f"{runs[who].peak_bytes / 1e6:.0f}" for who in ("real", "cpu"))])
    head = ["Scene", "POV-Ray, s", "CPU tracer, s", "POV-Ray's peak, MB", "CPU path's peak, MB"]
    return table("A surface as PyMOL writes it, at 8x8, whole process", head, rows)
