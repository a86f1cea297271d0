"""Colours and images. Names and bytes are sRGB, and all other numbers are linear light."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _native

_LEVELS = np.arange(256) / 255
_LIGHTS = np.where(_LEVELS <= 0.04045, _LEVELS / 12.92, ((_LEVELS + 0.055) / 1.055) ** 2.4)
_OUT_OF_255 = "must be from 0 to 1; levels out of 255 need the dtype uint8"


def linear(name: str, value: object) -> NDArray[np.float32]:
    """Linear light along the last axis, with any alpha."""
    if _has_names(value):
        return _named(name, np.asarray(value, dtype=object))
    array = _arrays.numeric(name, value)
    if array.ndim == 0:
        array = np.repeat(array, 3)
    if array.shape == (0,):
        array = array.reshape(0, 3)
    if array.shape[-1] not in (3, 4):
        raise ValueError(f"{name} must have 3 or 4 channels, but has the shape {array.shape}")
    if array.dtype != np.uint8:
        return _shares(name, array).astype(np.float32, copy=False)
    light: NDArray[np.float32] = _LIGHTS.astype(np.float32)[array]
    light[..., 3:] = array[..., 3:] / 255
    return light


def each(name: str, value: object, count: int) -> NDArray[np.float32]:
    """`count` colours, from one or from as many."""
    light = linear(name, value)
    if light.shape[:-1] not in ((), (1,), (count,)):
        raise ValueError(f"{name} must be one colour or {count} of them, not {light.shape}")
    return np.broadcast_to(light, (count, light.shape[-1]))


def image(name: str, value: Any, is_color: bool) -> _native.Image:
    """From an array, or an image of Pillow's. Floats of a colour map are linear light."""
    array = _arrays.numeric(name, value.convert("RGBA") if hasattr(value, "convert") else value)
    if array.ndim not in (2, 3) or array.shape[2:] not in ((), (1,), (3,), (4,)) or not array.size:
        raise ValueError(
            f"{name} must have the shape (H, W), (H, W, 3) or (H, W, 4), not {array.shape}"
        )
    if array.dtype != np.uint8:
        shares = np.atleast_3d(_shares(name, array).astype(np.float32))
        if is_color:
            light = shares[..., :3]
            curve = 1.055 * light ** (1 / 2.4) - 0.055
            shares[..., :3] = np.where(light <= 0.0031308, 12.92 * light, curve)
        array = np.rint(shares * 255).astype(np.uint8)
    array = np.atleast_3d(array)
    height, width, channels = array.shape
    texels = np.full((height, width, 4), 255, np.uint8)
    texels[..., : max(channels, 3)] = array
    return _native.Image(width, height, texels)


def _shares(name: str, array: NDArray[Any]) -> NDArray[Any]:
    # Arithmetic leaves values a rounding outside.
    slack = 1e-6
    if array.size and not (array.min() >= 0 and array.max() <= 1):
        _arrays.require(name, array, (array >= -slack) & (array <= 1 + slack), _OUT_OF_255)
        return np.asarray(array.clip(0, 1))
    return array


def _has_names(value: object) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and _has_names(value[0])
    kind = np.asarray(value).dtype.kind
    return isinstance(value, str) or (kind in "UOT" and np.ndim(value) > 0)  # type: ignore[arg-type]


def _named(name: str, words: NDArray[Any]) -> NDArray[np.float32]:
    flat = [str(word) for word in words.flat]
    known = {word: _native.parse_color(word) for word in set(flat)}
    is_known = np.array([known[word] is not None for word in flat], bool).reshape(words.shape)
    _arrays.require(name, words, is_known, "must be a CSS colour name or '#rrggbb'")
    return np.array([known[word] for word in flat], np.float32).reshape(*words.shape, 3)
