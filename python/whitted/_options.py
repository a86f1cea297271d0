"""Keywords as the words of `whitted render`, which the command's own parser then reads."""

import difflib
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _colors, _keys, _native
from ._errors import translated

_TAKES_VALUE = {
    name.replace("-", "_"): takes_value for name, takes_value in _native.Options.names()
}

# These are about the command's run, not the picture.
_INSTEAD = {
    "watch": "call render again",
    "skip_existing": "test whether the file exists",
    "shard": "choose frames= or a region=",
    "format": "the extension of the output tells it",
    "stats": "they are in Picture.stats",
}


def parse(keywords: Mapping[str, Any]) -> _native.Options:
    """A keyword whose value is None is as if it were not given."""
    words = [word for name, value in keywords.items() for word in _words(name, value)]
    with translated(_as_keywords):
        return _native.Options(words)


def _words(keyword: str, value: Any) -> list[str]:
    name = keyword.removesuffix("_")
    if name not in _TAKES_VALUE:
        near = difflib.get_close_matches(name, [*_TAKES_VALUE, "passes", "progress"], 1)
        hint = f"; did you mean {near[0]!r}?" if near else ""
        raise TypeError(f"there is no option {keyword!r}{hint}")
    if name in _INSTEAD:
        raise TypeError(f"{keyword!r} is an option of the command only; {_INSTEAD[name]}")
    option = "--" + name.replace("_", "-")
    if value is None:
        return []
    if not _TAKES_VALUE[name]:
        if not isinstance(value, int | np.bool_):
            raise TypeError(f"{keyword} must be True or False, not {value!r}")
        return [option] if value else []
    texts = _assignments(value) if name == "set" else [_text(name, value)]
    return [f"{option}={text}" for text in texts]


def _text(name: str, value: Any) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if name in ("color", "background") and getattr(value, "dtype", None) == np.uint8:
        value = _colors.linear(name, value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return ("x" if name == "size" else ",").join(_text(name, item) for item in value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, bool) or not isinstance(value, str | int | float | np.floating):
        raise TypeError(f"{name} takes text, a number or a sequence of them, not {value!r}")
    return str(value)


def _assignments(value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    if not isinstance(value, Mapping):
        if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            return list(value)
        raise TypeError("set must be a dict such as {'camera.fov': 30}, or 'KEY=VALUE' texts")
    assignments = []
    for key, item in _keys.table(value, "set").items():
        text = _keys.Text()
        text.add_value(item, key)
        if text.images:
            raise TypeError(f"set[{key!r}] cannot hold an image; give it to a Scene")
        assignments.append(f"{key}={str(text).replace(chr(10), ' ')}")
    return assignments


def _as_keywords(message: str) -> str:
    return re.sub(r"'--([a-z-]+)(?: <.*?>)?'", lambda found: found[1].replace("-", "_"), message)
