"""Checks of arrays, which name the argument and the index, and their conversion."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Number = TypeVar("Number", bound=np.generic)

# The library's limit, within which a square still fits a float32.
LARGEST = 1e18


def numeric(name: str, value: object) -> NDArray[Any]:
    """The value as an array of real numbers, without a copy if it is one."""
    if isinstance(value, np.ma.MaskedArray):
        require(name, value.data, ~np.ma.getmaskarray(value), "must not be masked")
    try:
        array = np.asarray(value)
    except ValueError as cause:
        raise ValueError(f"{name} is not a rectangular array: {cause}") from None
    if array.dtype.kind not in "fiu":
        found = array.dtype if array.ndim else type(value).__name__
        raise TypeError(f"{name} must be real numbers, not {found}")
    return array


def require(name: str, array: NDArray[Any], holds: NDArray[np.bool_] | np.bool_, rule: str) -> None:
    """Names the first element for which the rule does not hold."""
    if not holds.all():
        index = np.unravel_index(np.argmin(holds), holds.shape)
        place = f"[{', '.join(map(str, index))}]" if index else ""
        raise ValueError(f"{name}{place} is {array[index]}, but {rule}")


def finite(name: str, value: object) -> NDArray[Any]:
    array = numeric(name, value)
    # NaN fails both, and neither needs a second array.
    if array.size and not (float(array.min()) >= -LARGEST and float(array.max()) <= LARGEST):
        with np.errstate(over="ignore"):
            sizes = np.abs(array.astype(np.float64))
        require(name, array, sizes <= LARGEST, f"must be finite, and at most {LARGEST:g} in size")
    return array


def packed(array: NDArray[Any], kind: type[Number]) -> NDArray[Number]:
    """As the native code reads it."""
    return np.require(np.atleast_1d(array), kind, ["C_CONTIGUOUS", "ALIGNED"])


def rows(name: str, value: object, width: int, count: int | None = None) -> NDArray[Any]:
    """N x width finite numbers. One row may stand alone."""
    array = finite(name, value)
    if array.shape in ((0,), (width,)):
        array = array.reshape(-1, width)
    if array.ndim != 2 or array.shape[1] != width or count not in (None, len(array)):
        wanted = "N" if count is None else count
        raise ValueError(f"{name} must have the shape ({wanted}, {width}), not {np.shape(array)}")
    return array


def lines(value: object) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The points of one line or of several, and how many each line has."""
    if isinstance(value, list | tuple) and value and numeric("points[0]", value[0]).ndim == 2:
        each = [rows(f"points[{index}]", line, 3) for index, line in enumerate(value)]
        return np.concatenate(each, dtype=np.float64), np.array([len(line) for line in each])
    array = finite("points", value)
    if array.shape != (0,) and (array.ndim not in (2, 3) or array.shape[-1] != 3):
        raise ValueError(f"points must have the shape (N, 3) or (M, N, 3), not {array.shape}")
    lengths = [array.shape[1]] * len(array) if array.ndim == 3 else [len(array)]
    return array.reshape(-1, 3).astype(np.float64), np.array(lengths, np.intp)


def radii(value: object, count: int) -> NDArray[np.float64]:
    """One for all, or one for each."""
    array = finite("radius", value)
    if array.shape not in ((), (1,), (count,), (count, 1)):
        raise ValueError(
            f"radius must be one number or have the shape ({count},), not {array.shape}"
        )
    require("radius", array, array >= 0, "must not be negative")
    return packed(array.reshape(-1), np.float64)


def faces(value: object, vertices: int) -> NDArray[np.uint32]:
    """N x 3 or more indices of vertices."""
    array = numeric("faces", value)
    if array.shape in ((0,), (3,)):
        array = array.reshape(-1, 3)
    if array.ndim != 2 or array.shape[1] < 3:
        raise ValueError(f"faces must have the shape (N, 3), or more corners, not {array.shape}")
    if array.dtype.kind == "f":
        require("faces", array, array == np.floor(array), "must be a whole number")
    within = (array >= 0) & (array < np.int64(vertices))
    require("faces", array, within, f"there are {vertices} vertices, counted from 0")
    return packed(array, np.uint32)


def matrices(name: str, value: object) -> NDArray[np.float64]:
    """N affine matrices for column vectors, from those or from offsets; each column by column."""
    array = finite(name, value)
    if array.shape[-2:] == (4, 4) and array.ndim <= 3:
        is_affine = np.abs(array[..., 3, :] - np.array([0, 0, 0, 1])).max(axis=-1) <= 1e-6
        rule = "its last row must be 0, 0, 0, 1, with the translation in the last column"
        require(name, array[..., 3, :], is_affine, rule)
        return packed(array.reshape(-1, 4, 4).transpose(0, 2, 1), np.float64)
    if array.shape != (0,) and (array.ndim > 2 or array.shape[-1:] != (3,)):
        raise ValueError(f"{name} must have the shape (N, 3) or (N, 4, 4), not {array.shape}")
    columns = np.tile(np.eye(4), (array.size // 3, 1, 1))
    columns[:, 3, :3] = array.reshape(-1, 3)
    return columns
