"""Sources into pictures."""

import atexit
import json
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _keys, _native, _options, _scene
from ._errors import translated, warn
from ._noise import QuietWindowSystem
from ._picture import Picture, checked_depth
from ._scene import HasFaces, Scene

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Scene | HasFaces
Pass: TypeAlias = Literal["color", "depth", "normal", "id", "cost"]
Progress: TypeAlias = Callable[[float], object]

# The devices that `render` has opened and no thread is using, by their options.
_idle: defaultdict[str, list[_native.Renderer]] = defaultdict(list)


def render(
    source: Source, *, passes: Iterable[Pass] = (), progress: Progress | None = None, **options: Any
) -> Picture:
    """Renders a file, a dict with the scene file's keys, a `Scene`, or a mesh such as trimesh's.

    The `options` are those of `whitted render`, with `_` for `-`, and give the same pixels. Among
    them are `size`, `quality`, `samples`, `transparent`, `edges`, `device`, `output` and `set`; and
    for what is staged, `up`, `view`, `azimuth`, `elevation`, `zoom`, `material`, `color` and
    `background`. `--pass` is `pass_`.

    `passes` are rendered as well, into `Picture.passes`. `progress` is called now and then with
    the share that is done, and last with 1. What it raises stops the render, as Ctrl-C does.

    An `output` that ends in `.gif` or `.apng` gets all frames, and the first is returned.

    >>> ring = {"torus": [{"major_radius": 1, "minor_radius": 0.3, "material": "gold"}]}
    >>> whitted.render(ring, size=(32, 24), transparent=True, set={"camera.fov": 20})
    <whitted.Picture 32x24 RGBA>
    >>> first = whitted.render(ring, size=16, turntable=4, output="spin.gif")
    """
    job = _Job(source, passes, progress, options)
    with translated():
        key = job.options.device_key()
    try:
        device = _idle[key].pop()
    except IndexError:
        device = _open(job.options, keeps_meshes=False)
    if device.is_inherited():
        device = _open(job.options, keeps_meshes=False)
    try:
        return job.run(device)
    finally:
        # The CPU tracer costs nothing to open.
        if key:
            _idle[key].append(device)


class Renderer:
    """Keeps a device, and the meshes of the last picture with their BVHs, for the next.

    Its keywords are defaults for each picture. Threads that share one take turns.

    >>> scene = whitted.Scene()
    >>> scene.add("box", min=(0, 0, 0), max=(1, 1, 1))
    >>> renderer = whitted.Renderer(size=16, quality="draft")
    >>> pictures = [renderer.render(scene, azimuth=angle) for angle in (0, 45, 90)]
    >>> len(list(renderer.frames(scene, turntable=4)))
    4
    """

    __module__ = "whitted"

    def __init__(self, **options: Any) -> None:
        self._defaults = options
        self._device = _open(_options.parse(options), keeps_meshes=True)

    @property
    def device(self) -> dict[str, Any]:
        """The `kind`, `name` and `backend` of what was opened."""
        return dict(json.loads(self._own_device().device))

    def render(
        self,
        source: Source,
        *,
        passes: Iterable[Pass] = (),
        progress: Progress | None = None,
        **options: Any,
    ) -> Picture:
        """As `whitted.render`, on this renderer's device."""
        return _Job(source, passes, progress, self._with_defaults(options)).run(self._own_device())

    def frames(
        self,
        source: Source,
        *,
        passes: Iterable[Pass] = (),
        progress: Progress | None = None,
        **options: Any,
    ) -> Iterator[Picture]:
        """Each frame of an animation or a `turntable`, or those in `frames`, counted from 1.

        The source is read once, and a frame is rendered when it is asked for.
        """
        job = _Job(source, passes, progress, self._with_defaults(options))
        if job.output is not None:
            raise TypeError("frames takes no output; save each picture, or give render a .gif")
        numbers = job.frames(all_of_them=True)
        return (job.picture(self._own_device(), number) for number in numbers)

    def __repr__(self) -> str:
        return f"<whitted.Renderer on {self.device['name']}>"

    def __reduce__(self) -> str:
        raise TypeError("a Renderer cannot be pickled; make one in each process")

    def _with_defaults(self, options: dict[str, Any]) -> dict[str, Any]:
        for name in ("device", "backend"):
            if options.get(name) not in (None, self._defaults.get(name)):
                raise TypeError(f"a Renderer keeps its {name}; give it to Renderer({name}=...)")
        return self._defaults | options

    def _own_device(self) -> _native.Renderer:
        if self._device.is_inherited():
            self._device = _open(_options.parse(self._defaults), keeps_meshes=True)
        return self._device


class _Job:
    """A source that has been read, and all that is asked of it."""

    def __init__(
        self,
        source: Source,
        passes: Iterable[Pass],
        progress: Progress | None,
        options: dict[str, Any],
    ) -> None:
        if progress is not None and not callable(progress):
            raise TypeError(
                f"progress must be a function of the share that is done, not {progress!r}"
            )
        self._progress = progress
        self.options = _options.parse(options)
        names = [passes] if isinstance(passes, str) else passes
        self._passes = {name: _options.parse(options | {"pass_": name}) for name in names}
        self.output = None if options.get("output") is None else Path(options["output"])
        self._bits = checked_depth(options.get("bit_depth"))
        self._document, self._text = _read(source, self.options)
        self._warned: set[str] = set()

    def frames(self, all_of_them: bool) -> list[int]:
        with translated(self._text.reword):
            return self._document.frames(self.options, all_of_them)

    def run(self, device: _native.Renderer) -> Picture:
        """Its one picture, or its animated file."""
        output = self.output
        extension = output.suffix.lower() if output else ""
        numbers = self.frames(all_of_them=extension in (".gif", ".apng"))
        with translated(self._text.reword):
            if output:
                self._document.keep_inputs(output)
            if output and extension in (".gif", ".apng"):
                file = (output, extension == ".gif", self._bits)
                film = device.animate(self._document, self.options, numbers, file, self._progress)
                return self._finished(device, film, numbers[0])
            if len(numbers) > 1:
                raise ValueError(
                    f"that is {len(numbers)} frames; choose one with frames=N, give an output that"
                    " ends in .gif or .apng, or loop over Renderer.frames"
                )
            if output:
                _native.Film.check_output(output, self._bits)
        picture = self.picture(device, numbers[0] if numbers else None)
        if output:
            picture.save(output, bit_depth=self._bits)
        return picture

    def picture(self, device: _native.Renderer, frame: int | None) -> Picture:
        with translated(self._text.reword):
            film = device.render(self._document, self.options, frame, self._progress)
            return self._finished(device, film, frame)

    def _finished(self, device: _native.Renderer, film: _native.Film, frame: int | None) -> Picture:
        passes = {
            name: device.render(self._document, own, frame, None)
            for name, own in self._passes.items()
        }
        for warning in (warning for each in (film, *passes.values()) for warning in each.warnings):
            if warning not in self._warned:
                self._warned.add(warning)
                warn(self._text.reword(warning))
        if self._progress:
            self._progress(1.0)
        return Picture(film, {str(name): own for name, own in passes.items()})


def _read(source: Source, options: _native.Options) -> tuple[_native.Document, _keys.Text]:
    text = _keys.Text()
    if isinstance(source, str | os.PathLike):
        with translated():
            document = _native.Document.open(source, options)
        for warning in document.warnings():
            warn(warning)
        return document, text
    if isinstance(source, Mapping):
        text.add_keys(_keys.table(source, ""))
        return _scene.read(text, False, options), text
    return (source if isinstance(source, Scene) else _scene.scene_of(source, "source"))._read(
        options
    )


def _open(options: _native.Options, keeps_meshes: bool) -> _native.Renderer:
    with translated(), QuietWindowSystem():
        return _native.Renderer(options, keeps_meshes)


@atexit.register
def _close_devices() -> None:
    _native.finish_jobs()
    _idle.clear()
