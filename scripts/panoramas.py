#!/usr/bin/env python3
"""Paints the two HDR panoramas of assets/scenes. It needs only the standard library."""

import itertools
import math
import random
from collections.abc import Callable
from pathlib import Path

Triple = tuple[float, float, float]

LATTICE = [random.Random(seed).random() for seed in range(32 * 32)]


def ramp(start: float, end: float, value: float) -> float:
    """Rises smoothly from 0 at `start` to 1 at `end`."""
    t = min(max((value - start) / (end - start), 0.0), 1.0)
    return t * t * (3 - 2 * t)


def mix(a: Triple, b: Triple, t: float) -> Triple:
    return (a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t)


def noise(x: float, y: float) -> float:
    """Smooth values from 0 to 1, with features one unit across."""
    u, v = ramp(0, 1, x % 1), ramp(0, 1, y % 1)
    i, j = math.floor(x), math.floor(y)
    a, b, c, d = (LATTICE[(i + m) % 32 * 32 + (j + n) % 32] for n in (0, 1) for m in (0, 1))
    return (a + (b - a) * u) * (1 - v) + (c + (d - c) * u) * v


def studio(azimuth: float, elevation: float) -> Triple:
    """A grey room with three soft boxes. Angles are in degrees, and azimuth 0 is along -Z."""
    level = 0.25 + 0.4 * ramp(-15, 70, elevation)
    for at, up, wide, tall, light in [
        (-115, 42, 24, 14, 7),
        (105, 22, 9, 22, 4),
        (0, 48, 40, 7, 3),
    ]:
        across = ramp(wide + 2, wide - 2, abs(azimuth - at))
        level += light * across * ramp(tall + 1.5, tall - 1.5, abs(elevation - up))
    return (level, level, level)


def sunset(azimuth: float, elevation: float) -> Triple:
    """A low sun and a layer of clouds, over dark ground."""
    if elevation < -1:
        return (0.06, 0.05, 0.06)
    turn, rise = math.radians(azimuth), math.radians(max(elevation, 0))
    from_sun = math.hypot((azimuth - 58 + 180) % 360 - 180, elevation - 8)
    warmth = math.exp(-from_sun / 70)
    color = mix((0.7, 0.3, 0.2), (1.7, 0.62, 0.08), warmth)
    color = mix(color, (0.04, 0.15, 0.38), 1 - math.exp(-((rise / 0.085) ** 1.2)))
    color = mix(color, (0.05, 0.14, 0.42), ramp(10, 60, elevation))

    reach = 1.5 * math.cos(rise) / (math.sin(rise) + 0.15)
    x, z = reach * math.sin(turn), reach * math.cos(turn)
    cover = sum(noise(x * pitch + 9, z * pitch + 4) / pitch for pitch in (1, 2, 4, 8)) / 1.875
    cloud = mix((0.8, 0.42, 0.36), (2.4, 0.95, 0.22), warmth)
    cloud = mix(cloud, (0.3, 0.2, 0.3), 0.6 * ramp(0.65, 0.85, cover))
    color = mix(color, cloud, ramp(0.52, 0.76, cover) ** 2 * ramp(1, 7, elevation))
    color = mix(color, (5, 3, 1.2), math.exp(-from_sun / 3.5))
    return mix(color, (40, 28, 14), math.exp(-((from_sun / 1.1) ** 2)))


def rgbe(color: Triple) -> bytes:
    """Three mantissas and the exponent that they share."""
    exponent = math.frexp(max(color))[1]
    return bytes([*(int(math.ldexp(channel, 8 - exponent)) for channel in color), exponent + 128])


def packed(values: bytes) -> bytes:
    """One channel of a row, in Radiance's run-length code."""
    out = bytearray()
    runs = [bytes(run) for _, run in itertools.groupby(values)]
    for repeats, group in itertools.groupby(runs, key=lambda run: len(run) > 2):
        for span in group if repeats else [b"".join(group)]:
            for start in range(0, len(span), 127):
                part = span[start : start + 127]
                out += bytes([128 + len(part), part[0]]) if repeats else bytes([len(part)]) + part
    return bytes(out)


def write(path: Path, paint: Callable[[float, float], Triple], height: int) -> None:
    width = 2 * height
    out = bytearray(f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n".encode())
    for y in range(height):
        elevation = 90 - 180 * (y + 0.5) / height
        row = b"".join(rgbe(paint(360 * (x + 0.5) / width - 180, elevation)) for x in range(width))
        out += b"\2\2" + width.to_bytes(2, "big")
        out += b"".join(packed(row[channel::4]) for channel in range(4))
    path.write_bytes(out)


if __name__ == "__main__":
    scenes = Path(__file__).resolve().parent.parent / "assets" / "scenes"
    write(scenes / "studio.hdr", studio, 256)
    write(scenes / "sunset.hdr", sunset, 512)
