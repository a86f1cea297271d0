"""Scenes built from arrays."""

import difflib
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _colors, _keys, _models, _native
from ._errors import translated, warn

# Of what has colours and no material: enough gloss to show a shape's curve.
_ROUGHNESS = 0.4
# Of lines, for a diagonal of 1.
_LINE_RADIUS = 0.004
# Those that every shape of a scene file takes.
_SHAPE_KEYS = {"material", "transform", "motion", "clip", "visible"}


class HasFaces(Protocol):
    """A mesh of another library, such as trimesh."""

    @property
    def vertices(self) -> Any: ...
    @property
    def faces(self) -> Any: ...


class Scene:
    """Shapes from arrays, and any other shape, light or setting by the scene file's keys.

    With neither a camera nor a light it is staged like a model: framed, lit and on a ground.
    Y is up, unless `render` is given `up="z"`.

    Arrays may have any real type and any strides, and are copied. In a colour, **uint8 and text
    are sRGB, and other numbers are linear light from 0 to 1**. A `color` is one for all or one for
    each, and replaces the diffuse colour of the material.

    Each `add_` method also takes the keys that every shape has: `material`, a preset's name or a
    dict; `transform`, a 4 x 4 matrix or a list of steps; `motion`, `clip` and `visible`.

    >>> scene = whitted.Scene(image={"size": (32, 24)})
    >>> scene.add_spheres([[0, 1, 0], [2, 1, 0]], radius=[1, 0.5], color=["teal", "#ffd700"])
    >>> scene.add("box", min=(-2, -0.2, -2), max=(3, 0, 2), material="chrome")
    >>> whitted.render(scene)
    <whitted.Picture 32x24 RGB>
    """

    __module__ = "whitted"

    def __init__(self, **tables: Any) -> None:
        """The keywords are the scene file's tables, such as `world`, `render` and `material`."""
        self._tables: dict[str, _keys.Plain] = {}
        # The kind, the keys, and what messages call it.
        self._items: list[tuple[str, dict[str, _keys.Plain], str]] = []
        self._counts: Counter[str] = Counter()
        self._is_lit = tables.get("light") is not None
        for key, value in _keys.table(tables, "").items():
            if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
                self._tables[key] = value
                continue
            self._items += [
                (key, item, self._next(key)) for item in value if isinstance(item, dict)
            ]

    def add(self, kind: str, /, **keys: Any) -> None:
        """Adds one shape of the scene file. Its keys are checked when the scene is rendered.

        >>> whitted.Scene().add("torus", major_radius=1, minor_radius=0.25, material="gold")
        >>> whitted.Scene().add("mesh", file="part.stl", transform=np.diag([2, 2, 2, 1]))
        """
        if kind == "camera":
            raise ValueError("a scene has one camera; use set_camera")
        path = self._next(kind)
        self._items.append((kind, _keys.table(keys, path), path))
        self._is_lit |= kind == "light"

    def add_light(self, **keys: Any) -> None:
        """Adds a light by the scene file's keys. The scene is then no longer staged.

        >>> whitted.Scene().add_light(direction=(-1, -2, -1), angle=5, intensity=0.8)
        """
        self.add("light", **keys)

    def set_camera(self, **keys: Any) -> None:
        """Replaces the camera, by the scene file's keys. The scene is then no longer staged.

        >>> whitted.Scene().set_camera(position=(3, 2, 5), look_at=(0, 1, 0), fov=30)
        """
        self._tables["camera"] = _keys.table(keys, "camera")

    def add_spheres(
        self,
        centers: ArrayLike,
        radius: ArrayLike = 1.0,
        color: ArrayLike | None = None,
        **keys: Any,
    ) -> None:
        """Adds N spheres. `centers` is N x 3. One whose radius is 0 is left out.

        >>> points = np.random.default_rng(0).random((1000, 3))
        >>> whitted.Scene().add_spheres(points, radius=0.02, color=points)
        """
        points = _arrays.rows("centers", centers, 3)
        radii, colors = _arrays.radii(radius, len(points)), _opaque(color, len(points))
        self._add_bulk(self._next("add_spheres"), points, None, radii, colors, keys)

    def add_cylinders(
        self,
        bases: ArrayLike,
        tops: ArrayLike,
        radius: ArrayLike = 1.0,
        color: ArrayLike | None = None,
        *,
        open: bool = False,
        **keys: Any,
    ) -> None:
        """Adds N cylinders between two N x 3 arrays of ends, without caps if `open`.

        One with no length or no radius is left out.

        >>> whitted.Scene().add_cylinders(np.zeros((3, 3)), np.eye(3), 0.05, color=np.eye(3))
        """
        starts = _arrays.rows("bases", bases, 3)
        ends = _arrays.rows("tops", tops, 3, len(starts))
        radii, colors = _arrays.radii(radius, len(starts)), _opaque(color, len(starts))
        self._add_bulk(self._next("add_cylinders"), starts, ends, radii, colors, keys, open)

    def add_lines(
        self,
        points: ArrayLike | Sequence[ArrayLike],
        radius: float | None = None,
        color: ArrayLike | None = None,
        **keys: Any,
    ) -> None:
        """Adds a round tube through N x 3 points, or one for each of a list of such arrays.

        `radius` is by default 0.4% of their diagonal. `color` is one for all, one for each line, or
        one for each point; a stretch has that of the point where it starts.

        >>> t = np.linspace(0, 20, 200)
        >>> whitted.Scene().add_lines(np.stack([np.cos(t), t / 10, np.sin(t)], axis=1), color="red")
        """
        joints, lengths = _arrays.lines(points)
        if not len(joints):
            return
        diagonal = float(np.linalg.norm(np.ptp(joints, axis=0)))
        radii = _arrays.radii(_LINE_RADIUS * diagonal if radius is None else radius, 1)
        colors = None
        if color is not None:
            light = _without_alpha(_colors.linear("color", color)).reshape(-1, 3)
            if len(light) not in (1, len(lengths), len(joints)):
                wanted = f"one colour, {len(lengths)} for the lines or {len(joints)} for the points"
                raise ValueError(f"color must be {wanted}, not {len(light)}")
            by_line = len(light) == len(lengths)
            colors = np.broadcast_to(light.repeat(lengths, 0) if by_line else light, joints.shape)
        line_of = np.arange(len(lengths)).repeat(lengths)
        starts = np.flatnonzero(line_of[:-1] == line_of[1:])
        path = self._next("add_lines")
        self._add_bulk(path, joints, None, radii, colors, keys)
        colors = None if colors is None else colors[starts]
        self._add_bulk(path, joints[starts], joints[starts + 1], radii, colors, keys)

    def add_mesh(
        self,
        vertices: ArrayLike | HasFaces,
        faces: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        color: ArrayLike | None = None,
        face_color: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        texture: Any = None,
        smooth: bool = True,
        **keys: Any,
    ) -> None:
        """Adds N x 3 vertices and M x 3 faces, or an object that has both, with its colours.

        Faces with more corners must be convex. `normals`, `color` and `uvs` are by vertex, and
        `face_color` by face; a fourth channel is opacity. Without normals it is smooth but for
        sharp creases, unless `smooth` is False. `texture` is an image or a file's name, and (0, 0)
        is its top left.

        >>> corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
        >>> uvs = [[0, 1], [1, 1], [1, 0], [0, 0]]
        >>> whitted.Scene().add_mesh(corners, [[0, 1, 2, 3]], uvs=uvs, texture=np.eye(8))
        """
        if faces is None:
            if not _models.is_mesh(vertices):
                raise TypeError("add_mesh needs faces, or an object that has vertices and faces")
            given: dict[str, Any] = {"normals": normals, "color": color, "face_color": face_color}
            given |= {"uvs": uvs, "texture": texture}
            given = {key: value for key, value in given.items() if value is not None}
            is_dressed = "material" in keys or bool(
                given.keys() & {"color", "face_color", "texture"}
            )
            return self.add_mesh(
                **_models.arguments(vertices, is_dressed) | given | keys, smooth=smooth
            )

        points = _arrays.rows("vertices", vertices, 3)
        corners = _arrays.faces(faces, len(points))
        if color is not None and face_color is not None:
            raise ValueError("give color or face_color, not both")
        if texture is not None and uvs is None:
            raise ValueError("a texture needs uvs")
        by_vertex = [
            None if normals is None else _arrays.rows("normals", normals, 3, len(points)),
            None if uvs is None else _arrays.rows("uvs", uvs, 2, len(points)),
            None if color is None else _colors.each("color", color, len(points)),
        ]
        if face_color is not None:
            # Each face gets vertices of its own.
            used = corners.ravel()
            points, by_vertex = (
                points[used],
                [own if own is None else own[used] for own in by_vertex],
            )
            by_face = _colors.each("face_color", face_color, len(corners))
            by_vertex[2] = np.repeat(by_face, corners.shape[1], axis=0)
            corners = np.arange(corners.size, dtype=np.uint32).reshape(corners.shape)
        path = self._next("add_mesh")
        if not len(corners):
            return
        needs: dict[str, _keys.Plain] = {}
        if texture is not None:
            needs["diffuse_map"] = _keys.plain(texture, "texture", ("diffuse_map",))
        if (light := by_vertex[2]) is not None and light.shape[1] == 3:
            by_vertex[2] = np.pad(light, [(0, 0), (0, 1)], constant_values=1)
        elif light is not None and light[:, 3].min() < 1:
            needs["alpha"] = "blend"
        fan = [[0, corner, corner + 1] for corner in range(1, corners.shape[1] - 1)]
        normal_rows, uv_rows, colors = map(_packed_floats, by_vertex)
        with translated():
            shape = _native.Shape.mesh(
                _arrays.packed(points, np.float64),
                _arrays.packed(corners[:, fan], np.uint32),
                normal_rows,
                uv_rows,
                colors,
                bool(smooth) and normals is None,
            )
        self._add_shape(path, shape, keys, colors is not None or bool(needs), needs)

    def add_instances(
        self,
        part: "Scene | HasFaces",
        transforms: ArrayLike,
        color: ArrayLike | None = None,
        **keys: Any,
    ) -> None:
        """Places the shapes of another scene, or a mesh, many times. They are stored once.

        `transforms` is N x 3 offsets or N x 4 x 4 matrices. `color` or `material` goes to the
        shapes that have neither of their own.

        >>> arrow = whitted.Scene()
        >>> arrow.add("cone", base=(0, 0, 0), top=(0, 1, 0), base_radius=0.2)
        >>> whitted.Scene().add_instances(arrow, np.eye(3), color=np.eye(3))
        """
        if color is not None and keys.get("material") is not None:
            raise ValueError("give instances a color or a material, not both")
        matrices = _arrays.matrices("transforms", transforms)
        colors = _packed_floats(_opaque(color, len(matrices)))
        text = (part if isinstance(part, Scene) else scene_of(part, "part"))._text()
        document = read(text, False, _native.Options([]))
        with translated(text.reword):
            shape = _native.Shape.instances(document, matrices, colors, _ROUGHNESS)
        self._add_shape(self._next("add_instances"), shape, keys, False, {})

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {kind}" for kind, count in self._counts.items())
        return f"<whitted.Scene: {counts or 'empty'}>"

    def __reduce__(self) -> str:
        raise TypeError("a Scene cannot be pickled or copied; build it again from its arrays")

    def _next(self, kind: str) -> str:
        self._counts[kind] += 1
        return f"{kind}[{self._counts[kind] - 1}]"

    def _add_bulk(
        self,
        path: str,
        points: NDArray[Any],
        tops: NDArray[Any] | None,
        radii: NDArray[np.float64],
        colors: NDArray[np.float32] | None,
        keys: Mapping[str, Any],
        is_open: bool = False,
    ) -> None:
        shows = np.broadcast_to(radii > 0, len(points))
        if tops is not None:
            shows = shows & (points != tops).any(axis=1)
        if not shows.any():
            return
        if not shows.all():
            points, radii = points[shows], radii[shows] if len(radii) > 1 else radii
            tops, colors = (own if own is None else own[shows] for own in (tops, colors))
        ends = None if tops is None else _arrays.packed(tops, np.float64)
        starts = _arrays.packed(points, np.float64)
        shape = _native.Shape.bulk(starts, ends, radii, _packed_floats(colors), bool(is_open))
        self._add_shape(path, shape, keys, colors is not None, {})

    def _add_shape(
        self,
        path: str,
        shape: _native.Shape,
        given: Mapping[str, Any],
        is_colored: bool,
        needs: dict[str, _keys.Plain],
    ) -> None:
        """`needs` are keys that its material must have."""
        keys = _keys.table(given, path)
        for key in keys.keys() - _SHAPE_KEYS:
            near = difflib.get_close_matches(
                key, [*_SHAPE_KEYS, "color", "radius", "normals", "uvs"], 1
            )
            hint = f"; did you mean {near[0]!r}?" if near and near[0] != key else ""
            raise TypeError(f"{path.partition('[')[0]} has no argument {key!r}{hint}")
        if is_colored:
            keys.setdefault("material", {"metallic": 0, "roughness": _ROUGHNESS})
        if needs:
            material = keys["material"]
            if not isinstance(material, dict):
                raise ValueError(
                    "with a texture or opacity, material must be a dict and not a name"
                )
            keys["material"] = needs | material
        self._items.append(("mesh", keys | {"file": shape}, path))

    def _text(self) -> _keys.Text:
        text = _keys.Text()
        is_dark = self._is_lit and not self._counts["light"]
        text.add_keys({"light": []} | self._tables if is_dark else self._tables)
        for kind, keys, path in self._items:
            text.add_section(kind, keys, path)
        return text

    def _read(self, options: _native.Options) -> tuple[_native.Document, _keys.Text]:
        if all(kind == "light" for kind, _, _ in self._items):
            warn("the scene has no shapes")
        text = self._text()
        return read(text, not self._is_lit and "camera" not in self._tables, options), text


def scene_of(model: object, name: str) -> Scene:
    """Of another library's mesh, or of trimesh's scene."""
    meshes = _models.meshes(model)
    if meshes is None:
        kinds = "a path, a dict, a Scene" if name == "source" else "a Scene"
        raise TypeError(
            f"{name} must be {kinds} or have vertices and faces, not {type(model).__name__}"
        )
    scene = Scene()
    for mesh in meshes:
        scene.add_mesh(mesh)
    return scene


def read(text: _keys.Text, staged: bool, options: _native.Options) -> _native.Document:
    """Gives its warnings too."""
    with translated(text.reword):
        document = _native.Document.from_text(
            _keys.NAME, str(text), text.shapes, text.images, staged, options
        )
    for warning in document.warnings():
        warn(text.reword(warning))
    return document


def _packed_floats(array: NDArray[Any] | None) -> NDArray[np.float32] | None:
    return None if array is None else _arrays.packed(array, np.float32)


def _opaque(color: object, count: int) -> NDArray[np.float32] | None:
    return None if color is None else _without_alpha(_colors.each("color", color, count))


def _without_alpha(light: NDArray[np.float32]) -> NDArray[np.float32]:
    if (light[..., 3:] < 1).any():
        warn("the alpha of color is used only by meshes; give material={'opacity': ...}")
    return light[..., :3]
