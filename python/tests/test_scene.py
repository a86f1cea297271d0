"""Shapes from arrays, against pictures that are worked out here."""

from typing import Any

import numpy as np
import pytest

import whitted

SIDE = 40
# Of the pixels' centres, seen from +Z.
X, Y = np.meshgrid((np.arange(SIDE) + 0.5) / 10 - 2, 2 - (np.arange(SIDE) + 0.5) / 10)
SQUARE = np.array([[-2, -2, 0], [2, -2, 0], [2, 2, 0], [-2, 2, 0]])
HALVES = [(-2, -2), (0, -2), (2, -2), (2, 2), (0, 2), (-2, 2)]
UNLIT: dict[str, Any] = {"shading": "unlit"}
# sRGB's 128.
HALF = 0.21586


def flat_scene() -> whitted.Scene:
    scene = whitted.Scene(light=[], image={"size": (SIDE, SIDE), "samples": 1})
    scene.set_camera(position=(0, 0, 9), projection="orthographic", height=4)
    return scene


def assert_shows(scene: whitted.Scene, *patches: tuple[Any, Any]) -> None:
    """Each patch is a mask and its linear colour, over black."""
    expected = np.zeros((SIDE, SIDE, 3))
    for mask, color in patches:
        assert mask.any()
        expected = np.where(mask[..., None], color, expected)
    np.testing.assert_allclose(whitted.render(scene).linear, expected, atol=1e-4)


def test_spheres_cylinders_and_lines(device: str) -> None:
    scene = flat_scene()
    centers = [[-1, 1, 0], [0, 0, 0], [1, 1, 0]]
    scene.add_spheres(centers, [0.3, 0, 0.8], np.eye(3), material=UNLIT)
    bases, tops = np.array([[[-1, -0.5, 0], [1, 1, 1]], [[1, -0.5, 0], [1, 1, 1]]])
    scene.add_cylinders(bases, tops, 0.2, np.array([128, 255, 0], np.uint8), material=UNLIT)
    scene.add_lines([[-1, -1.5, 0], [1, -1.5, 0], [1, -1.5, 0]], 0.3, "white", material=UNLIT)
    assert_shows(
        scene,
        (np.hypot(X + 1, Y - 1) < 0.3, [1, 0, 0]),
        (np.hypot(X - 1, Y - 1) < 0.8, [0, 0, 1]),
        ((abs(X) < 1) & (abs(Y + 0.5) < 0.2), [HALF, 1, 0]),
        (np.hypot(X - X.clip(-1, 1), Y + 1.5) < 0.3, 1),
    )


def test_each_line_or_each_point_has_a_colour() -> None:
    lines = [[[-3, 1, 0], [0, 1, 0], [3, 1, 0]], [[-3, -1, 0], [3, -1, 0]]]
    scene = flat_scene()
    scene.add_lines(lines, 0.1, ["red", "blue"], material=UNLIT)
    scene.add_lines(
        [[-3, 0, 0], [0, 0, 0], [3, 0, 0]], 0.1, ["lime", "white", "red"], material=UNLIT
    )
    middle = abs(Y) < 0.1
    assert_shows(
        scene,
        (abs(Y - 1) < 0.1, [1, 0, 0]),
        (abs(Y + 1) < 0.1, [0, 0, 1]),
        (middle, 1),
        (middle & (X < 0), [0, 1, 0]),
    )


def test_meshes_have_colours_textures_and_opacity(device: str) -> None:
    scene = flat_scene()
    scene.add_mesh(SQUARE, [[0, 1, 2, 3]], color=(SQUARE + 2) / 4, material=UNLIT)
    assert_shows(scene, (X < 9, np.stack([X + 2, Y + 2, 0 * X + 2], axis=-1) / 4))

    uvs = [[0, 1], [1, 1], [1, 0], [0, 0]]
    for texels in (
        np.array([[128, 255], [0, 0]], np.uint8),
        np.array([[HALF, 1], [0, 0]], np.float16),
    ):
        scene = flat_scene()
        texture = {"file": texels, "nearest": True}
        scene.add_mesh(SQUARE, [0, 1, 2], uvs=uvs, texture=texture, material=UNLIT)
        scene.add_mesh(SQUARE, [0, 2, 3], uvs=uvs, material=UNLIT | {"diffuse_map": texture})
        assert_shows(scene, (Y > 0, HALF), ((Y > 0) & (X > 0), 1))

    scene = flat_scene()
    halves = [[x, y, 0] for x, y in HALVES]
    colors = np.array([[1, 0, 0, 1], [0, 1, 0, 0.5]])
    scene.add_mesh(halves, [[0, 1, 4, 5], [1, 2, 3, 4]], face_color=colors, material=UNLIT)
    assert_shows(scene, (X < 0, [1, 0, 0]), (X > 0, [0, 0.5, 0]))


def test_normals_are_given_smoothed_or_flat() -> None:
    def normal(**options: Any) -> Any:
        scene = flat_scene()
        roof = [[x, y, 0.2 * (x == 0)] for x, y in HALVES]
        scene.add_mesh(roof, [[0, 1, 4, 5], [1, 2, 3, 4]], **options)
        return whitted.render(scene, passes=["normal"]).passes["normal"][20, 20]

    np.testing.assert_allclose(normal(smooth=False), np.array([0.1, 0, 1]) / 1.01**0.5, atol=1e-4)
    assert abs(normal()[0]) < 0.01
    np.testing.assert_allclose(normal(normals=[[0, 3, 4]] * 6), [0, 0.6, 0.8], atol=1e-4)


def test_instances_take_offsets_matrices_and_colours(device: str) -> None:
    part = whitted.Scene()
    part.add("box", min=(0, 0, 0), max=(1, 0.5, 1))
    turn = np.array([[0, -1, 0, -1], [1, 0, 0, -2], [0, 0, 1, 0], [0, 0, 0, 1]])
    scene = flat_scene()
    scene.add_instances(part, [[0, 0, 0], [1, 1, 0]], material=UNLIT | {"diffuse": 1})
    scene.add_instances(part, [turn], material=UNLIT | {"diffuse": "red"})
    scene.add(
        "box", min=(0, -2, 0), max=(1, -1.5, 1), transform=turn, material=UNLIT | {"diffuse": 0.5}
    )

    def box(x: float, y: float, width: float, height: float) -> Any:
        return (X > x) & (X < x + width) & (Y > y) & (Y < y + height)

    whites = box(0, 0, 1, 0.5) | box(1, 1, 1, 0.5)
    assert_shows(
        scene, (whites, 1), (box(-1.5, -2, 0.5, 1), [1, 0, 0]), (box(0.5, -2, 0.5, 1), 0.5)
    )

    scene = whitted.Scene()
    scene.add_instances(part, [[0, 0, 0], [1, 0, 0]], color=["red", "blue"])
    seen = np.asarray(whitted.render(scene, size=20, view="front", quality="draft"))
    assert (seen[10, 6].argmax(), seen[10, 14].argmax()) == (0, 2)


@pytest.mark.parametrize("kind", ["<f2", "<f4", ">f8", "<i2", np.longdouble])
def test_any_type_and_any_strides_will_do(kind: Any) -> None:
    def picture(centers: Any, radii: Any, colors: Any) -> Any:
        scene = whitted.Scene()
        scene.add_spheres(centers, radii, colors)
        return np.asarray(whitted.render(scene, size=24, samples=1))

    arrays = (
        np.array([[0.0, 1, 2], [3, 1, 0]]),
        np.array([1.0, 2]),
        np.array([[1.0, 0, 0], [0, 1, 1]]),
    )
    backwards = [np.asfortranarray(array[::-1].repeat(2, 0), kind)[::-2] for array in arrays]
    unaligned = [
        np.frombuffer(b"0" + array.astype(kind).tobytes(), kind, offset=1).reshape(array.shape)
        for array in arrays
    ]
    for given in (backwards, unaligned):
        np.testing.assert_array_equal(picture(*given), picture(*arrays))


def test_arrays_are_copied() -> None:
    centers, material = np.zeros((1, 3)), UNLIT | {"diffuse": np.ones(3)}
    scene = flat_scene()
    scene.add_spheres(centers, material=material)
    centers += 1
    material["diffuse"] = "red"
    assert_shows(scene, (np.hypot(X, Y) < 1, 1))


@pytest.mark.parametrize("frame", [None, 1, 2])
def test_a_bare_scene_is_framed_whole(frame: int | None) -> None:
    scene = whitted.Scene()
    scene.add_spheres([[1000, 0, 0], [1001, 0, 0]], radius=[2, 0.5])
    scene.add("torus", center=(1003, 0, 0), major_radius=1, minor_radius=0.2)
    picture = whitted.render(
        scene, size=48, samples=1, passes=["id"], frames=frame, turntable=frame and 4
    )
    covered = picture.passes["id"] > 0
    assert not covered[[0, -1]].any() and not covered[:, [0, -1]].any()
    assert covered.mean() > 0.12
    assert np.asarray(picture)[0, 0].min() > 180, "the studio's backdrop"


def test_the_material_option_replaces_colours_in_bulk() -> None:
    plain, colored = whitted.Scene(), whitted.Scene()
    plain.add_spheres(np.eye(3))
    colored.add_spheres(np.eye(3), color=np.eye(3))
    pictures = [
        whitted.render(scene, size=16, samples=1, material="clay") for scene in (plain, colored)
    ]
    np.testing.assert_array_equal(pictures[0], pictures[1])
