"""A rendered picture."""

import json
import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._errors import translated


class Picture:
    """What `render` gives. It is an array to NumPy, and shows itself in a notebook.

    `np.asarray(picture)` is height x width x 3 uint8, or x 4 if it is transparent: the pixels of
    its PNG.

    >>> picture = whitted.render({"sphere": [{}]}, size=(32, 24), passes=["depth"])
    >>> np.asarray(picture).dtype.name, picture.linear.dtype.name
    ('uint8', 'float32')
    >>> picture.passes["depth"].shape
    (24, 32)
    >>> picture.save("ball.png")
    """

    __module__ = "whitted"

    def __init__(self, film: _native.Film, passes: Mapping[str, _native.Film]) -> None:
        self._film = film
        self._passes = passes

    @property
    def shape(self) -> tuple[int, int, int]:
        """Height, width and channels."""
        return self._film.shape()

    @cached_property
    def linear(self) -> NDArray[np.float32]:
        """The values of its EXR: linear light after the exposure, premultiplied by any alpha."""
        return _linear(self._film)

    @cached_property
    def passes(self) -> dict[str, NDArray[Any]]:
        """Those that `render` was asked for with `passes`, as raw numbers.

        `depth` is H x W float32, `normal` and `cost` are H x W x 3 float32, and `id` is H x W
        uint32. Depth, normal and id are 0 where nothing is hit.
        """
        return {name: _raw(name, film) for name, film in self._passes.items()}

    @cached_property
    def stats(self) -> dict[str, Any]:
        """The device, the ray counts and the seconds, with the keys of the command's `--stats`."""
        return dict(json.loads(self._film.stats))

    def save(
        self, path: str | os.PathLike[str], *, bit_depth: Literal[8, 16, 32] | None = None
    ) -> None:
        """Writes the format that the extension names. The file appears whole or not at all."""
        with translated():
            self._film.save(path, checked_depth(bit_depth))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a picture's array is made anew each time, so copy cannot be False")
        height, width, channels = self.shape
        rgba = np.frombuffer(self._film.rgba8(), np.uint8).reshape(height, width, 4)
        return np.ascontiguousarray(rgba[..., :channels], dtype)

    def __repr__(self) -> str:
        height, width, channels = self.shape
        return f"<whitted.Picture {width}x{height} {'RGBA'[:channels]}>"

    def _repr_png_(self) -> bytes:
        with translated():
            return self._film.png()


def checked_depth(bits: Any) -> Literal[8, 16, 32] | None:
    if bits not in (None, 8, 16, 32):
        raise ValueError(f"bit_depth must be 8, 16 or 32, not {bits!r}")
    return cast("Literal[8, 16, 32] | None", bits)


def _linear(film: _native.Film) -> NDArray[np.float32]:
    height, width, channels = film.shape()
    values = np.frombuffer(film.floats(), np.float32).reshape(height, width, 4)
    values[..., :3] *= film.gain
    return np.ascontiguousarray(values[..., :channels])


def _raw(name: str, film: _native.Film) -> NDArray[Any]:
    values = _linear(film)
    if name in ("depth", "id"):
        return values[..., 0].astype(np.uint32 if name == "id" else np.float32)
    return values if name == "color" else np.ascontiguousarray(values[..., :3])
