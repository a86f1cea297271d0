"""The scene file's keys from Python's values.

They are written as TOML, so that one reader gives them their meaning. Each key has a line of its
own, and the line of a mistake then tells which key it was.
"""

import json
import os
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _arrays, _colors, _native

Plain: TypeAlias = (
    "bool | int | float | str | list[Plain] | dict[str, Plain] | _native.Shape | _native.Image"
)

# What the library calls the text in its messages.
NAME = "<scene>"
_DEEPEST = 75
_COLOR_MAP = re.compile(r"(diffuse|emission|specular|color)_map")


def plain(value: Any, path: str, keys: tuple[str, ...] = ()) -> Plain:
    """A copy that holds only what TOML does, and images. `keys` are those that lead to it."""
    if len(keys) > _DEEPEST:
        raise ValueError(f"{path[:60]}... holds itself, or nests deeper than {_DEEPEST} levels")
    if isinstance(value, np.generic):
        value = float(value) if isinstance(value, np.floating) else value.item()
    if isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return table(value, path, keys)
    key = next((key for key in reversed(keys[-2:]) if key != "file"), "")
    if key.endswith("_map"):
        return _colors.image(path, value, is_color=bool(_COLOR_MAP.fullmatch(key)))
    if key == "transform" and _is_matrix(value):
        return [{"matrix": [float(entry) for entry in _arrays.matrices(path, value).flat]}]
    if isinstance(value, list | tuple | range):
        return [plain(item, f"{path}[{index}]", (*keys, "")) for index, item in enumerate(value)]
    if hasattr(value, "__array__"):
        return plain(np.asarray(value).tolist(), path, keys)
    raise TypeError(f"{path} must be a number, text, a list or a dict, not {type(value).__name__}")


def table(value: Mapping[Any, Any], path: str, keys: tuple[str, ...] = ()) -> dict[str, Plain]:
    """As `plain`. A key whose value is None is left out."""
    return {
        str(key): plain(item, _joined(path, str(key)), (*keys, str(key)))
        for key, item in value.items()
        if item is not None
    }


def _is_matrix(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return len(value) == 4 and not any(isinstance(row, Mapping) for row in value)
    return getattr(value, "shape", None) == (4, 4)


def _joined(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


class Text:
    """A scene file in the making, with the shapes and images that it names."""

    def __init__(self) -> None:
        self.shapes: dict[str, _native.Shape] = {}
        self.images: dict[str, _native.Image] = {}
        self._parts: list[str] = []
        # Of each line, from the first.
        self._paths = [""]

    def __str__(self) -> str:
        return "".join(self._parts) or "\n"

    def add_keys(self, keys: dict[str, Plain], path: str = "", separator: str = "") -> None:
        for key, value in keys.items():
            self._line(_joined(path, key), f"{_quoted(key)} = ")
            self.add_value(value, _joined(path, key))
            self._parts.append(separator)

    def add_section(self, kind: str, keys: dict[str, Plain], path: str) -> None:
        """One more item of the list `kind`. No keys of the top can follow it."""
        self._line(path, f"[[{kind if kind.isascii() and kind.isalpha() else _quoted(kind)}]]")
        self.add_keys(keys, path)

    def add_value(self, value: Plain, path: str) -> None:
        write = self._parts.append
        if isinstance(value, bool):
            write(str(value).lower())
        elif isinstance(value, int | float):
            write(repr(int(value) if isinstance(value, int) else float(value)))
        elif isinstance(value, str):
            write(_quoted(value))
        elif isinstance(value, dict):
            write("{")
            self.add_keys(value, path, ",")
            write("}")
        elif isinstance(value, list):
            write("[")
            for index, item in enumerate(value):
                if isinstance(item, dict | list):
                    self._line(f"{path}[{index}]", "")
                self.add_value(item, f"{path}[{index}]")
                write(",")
            write("]")
        else:
            name = f"<array {id(value)}>"
            if isinstance(value, _native.Shape):
                self.shapes[name] = value
            else:
                self.images[name] = value
            write(_quoted(name))

    def reword(self, message: str) -> str:
        """A message about this text, with the key in place of the line."""
        place = re.match(rf"{NAME}(?::(\d+):\d+|: line (\d+))?: ", message)
        if not place:
            return message
        rest = re.sub(r"\n +\d* \| .*", "", message[place.end() :])
        path = self._paths[int(place[1] or place[2] or 1) - 1]
        return f"{path}: {rest}" if path else rest

    def _line(self, path: str, start: str) -> None:
        self._parts.append(f"\n{start}")
        self._paths.append(path)
