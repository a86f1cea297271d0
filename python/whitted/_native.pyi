from collections.abc import Callable
from os import PathLike
from typing import Final, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Document",
    "Failure",
    "Film",
    "Image",
    "Options",
    "Renderer",
    "Shape",
    "finish_jobs",
    "parse_color",
    "run_command",
]

_Path: TypeAlias = str | PathLike[str]
_Progress: TypeAlias = Callable[[float], object] | None

VERSION: Final[str]

def finish_jobs() -> None: ...
def parse_color(text: str) -> list[float] | None: ...
def run_command(words: list[str]) -> int: ...

class Failure(Exception): ...

@final
class Options:
    def __new__(cls, words: list[str]) -> Self: ...
    @staticmethod
    def names() -> list[tuple[str, bool]]: ...
    def device_key(self) -> str: ...

@final
class Shape:
    @staticmethod
    def mesh(
        vertices: NDArray[np.float64],
        triangles: NDArray[np.uint32],
        normals: NDArray[np.float32] | None,
        uvs: NDArray[np.float32] | None,
        colors: NDArray[np.float32] | None,
        smooth: bool,
    ) -> Shape: ...
    @staticmethod
    def bulk(
        points: NDArray[np.float64],
        tops: NDArray[np.float64] | None,
        radii: NDArray[np.float64],
        colors: NDArray[np.float32] | None,
        open: bool,
    ) -> Shape: ...
    @staticmethod
    def instances(
        part: Document,
        matrices: NDArray[np.float64],
        colors: NDArray[np.float32] | None,
        roughness: float,
    ) -> Shape: ...

@final
class Image:
    def __new__(cls, width: int, height: int, rgba: NDArray[np.uint8]) -> Self: ...

@final
class Document:
    @staticmethod
    def open(path: _Path, options: Options) -> Document: ...
    @staticmethod
    def from_text(
        name: str,
        text: str,
        shapes: dict[str, Shape],
        images: dict[str, Image],
        staged: bool,
        options: Options,
    ) -> Document: ...
    def warnings(self) -> list[str]: ...
    def frames(self, options: Options, all: bool) -> list[int]: ...
    def keep_inputs(self, output: _Path) -> None: ...

@final
class Film:
    def __new__(cls, settings: str, stats: str, floats: bytearray) -> Self: ...
    def __getnewargs__(self) -> tuple[str, str, bytearray]: ...
    @property
    def gain(self) -> float: ...
    @property
    def stats(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    def shape(self) -> tuple[int, int, int]: ...
    def rgba8(self) -> bytearray: ...
    def floats(self) -> bytearray: ...
    def png(self) -> bytes: ...
    def save(self, path: _Path, bits: int | None) -> None: ...
    @staticmethod
    def check_output(path: _Path, bits: int | None) -> None: ...

@final
class Renderer:
    def __new__(cls, options: Options, keeps_meshes: bool) -> Self: ...
    @property
    def device(self) -> str: ...
    def is_inherited(self) -> bool: ...
    def render(
        self, document: Document, options: Options, frame: int | None, progress: _Progress
    ) -> Film: ...
    def animate(
        self,
        document: Document,
        options: Options,
        frames: list[int],
        file: tuple[_Path, bool, int | None],
        progress: _Progress,
    ) -> Film: ...
