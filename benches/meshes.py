"""One knobbly ring, in any number of triangles."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterator
from pathlib import Path

Point = tuple[float, float, float]


class Ring:
    def __init__(self, triangles: int) -> None:
        self.across = round(math.sqrt(triangles / 5))
        self.around = round(triangles / 2 / self.across)
        self.triangles = 2 * self.across * self.around

    def points(self) -> Iterator[Point]:
        for i in range(self.around):
            u = math.tau * i / self.around
            for j in range(self.across):
                v = math.tau * j / self.across
                tube = 0.4 + 0.05 * math.sin(13 * u) * math.sin(7 * v)
                reach = 1 + tube * math.cos(v)
                yield reach * math.cos(u), tube * math.sin(v), reach * math.sin(u)

    def faces(self) -> Iterator[tuple[int, int, int]]:
        for i in range(self.around):
            here, there = i * self.across, (i + 1) % self.around * self.across
            for j in range(self.across):
                k = (j + 1) % self.across
                yield here + j, here + k, there + k
                yield here + j, there + k, there + j

    def write_ply(self, path: Path) -> Path:
        header = (
            f"ply\nformat binary_little_endian 1.0\nelement vertex {self.triangles // 2}\n"
            "property float x\nproperty float y\nproperty float z\n"
            f"element face {self.triangles}\nproperty list uchar int vertex_indices\nend_header\n"
        )
        with path.open("wb") as file:
            file.write(header.encode())
            file.writelines(struct.pack("<3f", *point) for point in self.points())
            file.writelines(struct.pack("<B3i", 3, *face) for face in self.faces())
        return path

    def write_stl(self, path: Path) -> Path:
        points = [struct.pack("<3f", *point) for point in self.points()]
        with path.open("wb") as file:
            file.write(bytes(80) + struct.pack("<I", self.triangles))
            file.writelines(bytes(12) + points[a] + points[b] + points[c] + bytes(2) for a, b, c in self.faces())
        return path

    def write_obj(self, path: Path) -> Path:
        with path.open("w") as file:
            file.writelines(f"v {x:.6f} {y:.6f} {z:.6f}\n" for x, y, z in self.points())
            file.writelines(f"f {a + 1} {b + 1} {c + 1}\n" for a, b, c in self.faces())
        return path

    def write_nff(self, path: Path) -> Path:
        """For Embree's program, which reads nothing else."""
        points = [f"{x:.6f} {y:.6f} {z:.6f}\n" for x, y, z in self.points()]
        with path.open("w") as file:
            file.write("v from 0 2 3 at 0 0 0 up 0 1 0 angle 45 hither 0 resolution 8 8\nl 3 5 4\nf 1 1 1 1 0 1 0 1\n")
            file.writelines("p 3\n" + points[a] + points[b] + points[c] for a, b, c in self.faces())
        return path
