#!/usr/bin/env python3
"""Prints the polynomials of `microfacet` and `sheen` in src/cpu and shaders, and their errors.

Each is a least-squares fit to an integral over the hemisphere. Needs numpy.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

STEPS = (np.arange(96) + 0.5) / 96
FIRST, SECOND = (axis.ravel() for axis in np.meshgrid(STEPS, STEPS))


def ggx(cosine: float, roughness: float) -> tuple[float, float]:
    """The share of light that leaves after one reflection, and the mean of (1 - v.h)^5 in it."""
    alpha = roughness**2
    view = np.array([np.sqrt(1 - cosine**2), 0, cosine])
    stretch = np.array([alpha, alpha, 1])
    seen = view * stretch / np.linalg.norm(view * stretch)
    # Squared, to look closely at the steep facets.
    height = 1 - (1 - FIRST**2) * (1 + seen[2])
    across, turn = np.sqrt(1 - height**2), np.pi * SECOND
    facet = (np.stack([across * np.cos(turn), across * np.sin(turn), height], 1) + seen) * stretch
    facet /= np.linalg.norm(facet, axis=1, keepdims=True)
    v_h = facet @ view
    n_l = np.maximum(2 * v_h * facet[:, 2] - cosine, 0)
    of_view, of_light = (np.sqrt(c**2 * (1 - alpha**2) + alpha**2) for c in (cosine, n_l))
    weight = 2 * FIRST * n_l * (cosine + of_view) / (n_l * of_view + cosine * of_light)
    return float(weight.mean()), float((weight * (1 - v_h) ** 5).sum() / weight.sum())


def sheen(cosine: float, roughness: float) -> float:
    """The share of light that a white sheen reflects."""
    alpha, n_l = roughness**2, FIRST**2
    v_l = np.sqrt((1 - cosine**2) * (1 - n_l**2)) * np.cos(np.pi * SECOND) + cosine * n_l
    sine_squared = np.maximum(1 - (cosine + n_l) ** 2 / (2 + 2 * v_l), 0)
    density = (2 + 1 / alpha) * sine_squared ** (0.5 / alpha) / (2 * np.pi)
    ends = np.array(
        [[21.5473, 3.82987, 0.19823, -1.9776, -4.32054], [25.3245, 3.32435, 0.16801, -1.27393, -4.85967]]
    )
    a, b, c, d, e = ends[0] + (ends[1] - ends[0]) * (1 - alpha) ** 2

    def curve(x: Array) -> Array:
        return np.asarray(a / (1 + b * x**c) + d * x + e)

    def hidden(x: Array) -> Array:
        return np.exp(np.where(x < 0.5, curve(x), 2 * curve(np.array(0.5)) - curve(1 - x)))

    masking = 1 / (1 + hidden(np.array(cosine)) + hidden(n_l))
    return float((density * masking / (4 * cosine) * 2 * np.pi * 2 * FIRST).mean())


def fit(name: str, x: Array, y: Array, values: Array, factor: Array, weight: Array) -> None:
    """Fits `factor` times a bicubic. A row has the powers of x, and the rows those of y."""
    terms = np.stack([factor * weight * x**i * y**j for j in range(4) for i in range(4)], 1)
    found = np.linalg.lstsq(terms, values * weight, rcond=None)[0].round(4)
    errors = terms @ found - values * weight
    print(f"{name}: error {errors.std():.4f}, at most {abs(errors).max():.4f}")
    print(*found.reshape(4, 4).tolist(), sep=",\n")


def main() -> None:
    grid = np.meshgrid(np.linspace(0.03, 1, 28), np.linspace(0.04, 1, 25))
    cosine, roughness = (axis.ravel() for axis in grid)
    alpha, ones = roughness**2, np.ones_like(cosine)
    left, rise = np.array([ggx(*place) for place in zip(cosine, roughness)]).T
    x = alpha / (alpha + cosine)
    fit("LOSS", x, alpha, 1 - left, x, 1 / left)
    x = roughness / (roughness + cosine)
    fit("RISE", x, roughness, rise - (1 - cosine) ** 5, x, ones)
    roughness = np.maximum(roughness, 0.15)
    albedo = np.minimum([sheen(*place) for place in zip(cosine, roughness)], 1)
    fit("ALBEDO", (1 - cosine) ** (1 / roughness), np.sqrt(roughness), albedo, ones, ones)


if __name__ == "__main__":
    main()
