"""Sources, keywords and pictures."""

import doctest
import io
import json
import pickle
import subprocess
import tomllib
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pytest
import trimesh
from PIL import Image

import whitted

SMALL: dict[str, Any] = {"size": (40, 30), "samples": 1}
SCENE = """
world.background = "#203040"
light = [{ position = [3, 4, 5] }]
[camera]
position = [0, 0, 5]
[[sphere]]
material = { diffuse = "tomato", specular = 0.5 }
transform = [{ translate = { 1 = [0, 0, 0], 3 = [1, 0, 0] } }]
"""


def pixels(source: Any, **options: Any) -> Any:
    return np.asarray(whitted.render(source, **SMALL | options))


@pytest.fixture(autouse=True)
def inputs(in_an_empty_folder: None) -> None:
    Path("scene.toml").write_text(SCENE)
    trimesh.creation.box([1, 2, 3]).export("box.stl")


@pytest.mark.parametrize(
    ("source", "keywords", "words"),
    [
        ("scene.toml", {}, ""),
        (
            "scene.toml",
            {"frames": 3, "exposure": -1.5, "transparent": True},
            "--frames 3 --exposure -1.5 --transparent",
        ),
        (
            "scene.toml",
            {"set": {"camera.position": np.array([1, 2, 6])}, "seed": np.int8(3)},
            "--set camera.position=[1,2,6] --seed 3",
        ),
        (
            "scene.toml",
            {"region": (8, 4, 16, 9), "pass_": "normal"},
            "--region 8,4,16,9 --pass normal",
        ),
        (
            "box.stl",
            {"material": "gold", "up": "-y", "azimuth": -20.0, "no_ground": True, "edges": False},
            "--material gold --up -y --azimuth -20 --no-ground",
        ),
        (
            "box.stl",
            {
                "color": np.array([255, 128, 0], np.uint8),
                "background": (0.1, 0.2, 0.3),
                "zoom": None,
            },
            "--color #ff8000 --background 0.1,0.2,0.3",
        ),
    ],
)
def test_keywords_give_the_commands_pixels(
    device: str, command: str, source: str, keywords: dict[str, Any], words: str
) -> None:
    line = f"render {source} --size 40x30 --quality draft -q -o command.png {words}"
    subprocess.run([command, *line.split()], check=True)
    picture = whitted.render(Path(source), size=(40, 30), quality="draft", **keywords)
    np.testing.assert_array_equal(
        np.asarray(picture), np.asarray(Image.open("command.png")), strict=True
    )
    assert picture.stats["device"]["kind"] == device


def test_a_dict_and_a_scene_are_the_file() -> None:
    keys = tomllib.loads(SCENE)
    built = whitted.Scene(world=keys["world"])
    built.set_camera(position=np.array([0, 0, 5], np.float32))
    built.add_light(position=(3, 4, 5))
    built.add("sphere", **keys["sphere"][0])
    for source in (keys, whitted.Scene(**keys), built):
        np.testing.assert_array_equal(pixels(source, frames=2), pixels("scene.toml", frames=2))


def test_text_stays_text() -> None:
    name = 'a "b"\n\\ \x7f é 😀 = ]'
    named = {"material": {name: {"diffuse": "red"}}, "sphere": [{"material": name}]}
    np.testing.assert_array_equal(
        pixels(named), pixels({"sphere": [{"material": {"diffuse": "red"}}]})
    )


def test_an_object_with_vertices_and_faces_is_staged_as_its_file_is() -> None:
    ball = trimesh.creation.icosphere(2)
    ball.export("ball.ply")
    vertices = ball.vertices.astype(np.float32)
    bare = SimpleNamespace(vertices=vertices.tolist(), faces=ball.faces)
    for options in ({}, {"material": "chrome", "up": "z", "turntable": 8, "frames": 2}):
        np.testing.assert_array_equal(pixels(bare, **options), pixels("ball.ply", **options))


@pytest.mark.parametrize("kind", ["vertex", "face", "texture", "scene"])
def test_trimesh_keeps_its_colours(kind: str) -> None:
    corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    mesh: Any = trimesh.Trimesh(corners, [[0, 1, 2], [0, 2, 3]])
    red, blue = [255, 0, 0], [0, 0, 255]
    if kind == "vertex":
        mesh.visual.vertex_colors = [blue, blue, red, red]
    elif kind == "face":
        mesh.visual.face_colors = [blue, red]
    else:
        image = Image.fromarray(np.array([[red], [blue]], np.uint8))
        textured: Any = trimesh.visual.TextureVisuals
        mesh.visual = textured(uv=np.array(corners)[:, :2], image=image)
    seen = pixels(trimesh.Scene([mesh]) if kind == "scene" else mesh)
    assert (seen[8, 20].argmax(), seen[21, 20].argmax()) == (0, 2)


def test_a_picture_has_its_light_its_passes_and_its_stats(device: str) -> None:
    glow = {"shading": "unlit", "diffuse": (0.25, 0.5, 1)}
    scene = {
        "camera": {"position": (0, 0, 5)},
        "sphere": [{"center": (9, 9, 0)}, {"material": glow}],
    }
    picture = whitted.render(
        scene,
        size=(9, 7),
        samples=1,
        exposure=1,
        transparent=True,
        passes=["depth", "normal", "id"],
    )
    assert picture.shape == picture.linear.shape == (7, 9, 4)
    np.testing.assert_allclose(picture.linear[3, 4], [0.5, 1, 2, 1], atol=1e-5)
    assert np.asarray(picture)[3, 4].tolist() == [188, 255, 255, 255]
    np.testing.assert_allclose(picture.passes["depth"][3, [0, 4]], [0, 4], atol=1e-4)
    np.testing.assert_allclose(picture.passes["normal"][3, 4], [0, 0, 1], atol=1e-4)
    assert picture.passes["id"][3, [0, 4]].tolist() == [0, 2]
    assert json.loads(json.dumps(picture.stats))["rays"]["eye"] == 63


def test_a_picture_is_saved_and_shown() -> None:
    picture = whitted.render("scene.toml", size=(20, 10), output="given.png")
    picture.save(Path("saved.webp"))
    for file in ("given.png", "saved.webp", io.BytesIO(picture._repr_png_())):
        np.testing.assert_array_equal(np.asarray(Image.open(file)), np.asarray(picture))
    picture.save("deep.png", bit_depth=16)
    assert Path("deep.png").read_bytes()[24] == 16
    np.asarray(picture)[:] = 0
    assert np.asarray(picture, dtype=float).max() > 100


def test_a_picture_survives_pickling() -> None:
    picture = whitted.render(
        "box.stl", size=20, region=(2, 3, 9, 8), exposure=1, transparent=True, passes=["depth"]
    )
    copy = pickle.loads(pickle.dumps(picture))
    assert (copy._repr_png_(), copy.stats) == (picture._repr_png_(), picture.stats)
    np.testing.assert_array_equal(copy.linear, picture.linear)
    np.testing.assert_array_equal(copy.passes["depth"], picture.passes["depth"])


def test_an_animation_is_the_commands(command: str) -> None:
    line = "render box.stl --size 24 --samples 1 --turntable 3 --fps 10 -q -o command.gif"
    subprocess.run([command, *line.split()], check=True)
    options: dict[str, Any] = {"size": 24, "samples": 1, "turntable": 3, "fps": 10}
    first = whitted.render("box.stl", output="ours.gif", **options)
    assert Path("ours.gif").read_bytes() == Path("command.gif").read_bytes()
    frames = [np.asarray(frame) for frame in whitted.Renderer().frames("box.stl", **options)]
    assert len(frames) == 3
    np.testing.assert_array_equal(frames[0], first)
    np.testing.assert_array_equal(frames[2], pixels("box.stl", frames=3, **options))


def test_a_renderer_uploads_a_mesh_once() -> None:
    ball = trimesh.creation.icosphere(5)
    ball.export("ball.stl")
    scene = whitted.Scene()
    scene.add_mesh(ball)
    renderer = whitted.Renderer(device="gpu", size=16, quality="draft")
    assert renderer.device["kind"] == "gpu"
    for scale, source in enumerate((scene, ball, "ball.stl"), 2):
        pictures = [renderer.render(source, azimuth=angle) for angle in (0, 40)]
        first, second = (picture.stats["bytes_moved"]["uploaded"] for picture in pictures)
        assert second < 0.1 * first
        # So that the next source is another mesh.
        ball.vertices = ball.vertices * scale
    alone = whitted.render("ball.stl", size=16, quality="draft", azimuth=40)
    assert np.abs(np.asarray(alone, int) - pictures[1]).max() <= 1


def test_the_docstrings_examples_hold() -> None:
    runner = doctest.DocTestRunner()
    finder = doctest.DocTestFinder()
    for name in [*whitted.__all__, "__doc__"]:
        thing = getattr(whitted, name)
        for test in finder.find(thing, name, module=False, globs={"np": np, "whitted": whitted}):
            runner.run(test)
    assert runner.failures == 0
    assert runner.tries > 20


def test_the_examples_of_the_manual_run() -> None:
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    blocks = [block.split("```")[0] for block in page.split("```python\n")[1:]]
    assert len(blocks) > 3
    Path("box.stl").rename("part.stl")
    names: dict[str, Any] = {}
    for block in blocks:
        exec(block, names)  # noqa: S102
