"""Exceptions and warnings."""

import errno
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _native


class DeviceError(RuntimeError):
    """There is no such device, or it has failed."""

    __module__ = "whitted"


class RenderWarning(UserWarning):
    """Something in the input was skipped or guessed, or a device was passed over."""

    __module__ = "whitted"


def warn(message: str) -> None:
    """Blames the nearest caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RenderWarning, stacklevel=level)


@contextmanager
def translated(reword: Callable[[str], str] = str) -> Iterator[None]:
    """Turns the library's errors into Python's."""
    try:
        yield
    except _native.Failure as failure:
        kind, text, file = failure.args
        if kind == "device":
            raise DeviceError(text) from None
        if kind == "input":
            raise ValueError(reword(text)) from None
        if file is not None and not os.path.exists(file) and f"error {errno.ENOENT})" in text:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(file)) from None
        raise OSError(text) from None
