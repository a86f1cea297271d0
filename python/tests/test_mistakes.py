"""Mistakes are exceptions that say where, and warnings are Python's."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import whitted

EYE = np.eye(3)
HOLED = np.array([[0, 0, 0], [0, 0, np.nan]])
TINY: dict[str, Any] = {"size": 4}
BALL: dict[str, Any] = {"sphere": [{}]}


@pytest.mark.parametrize(
    ("mistake", "kind", "words"),
    [
        (lambda s: s.add_spheres(HOLED), ValueError, "centers[1, 2] is nan"),
        (lambda s: s.add_spheres(EYE * 1e30), ValueError, "centers[0, 0] is 1e+30"),
        (
            lambda s: s.add_spheres(np.zeros((3, 5))),
            ValueError,
            "centers must have the shape (N, 3), not (3, 5)",
        ),
        (lambda s: s.add_spheres([[0, 0, 0], [0]]), ValueError, "centers is not a rectangular"),
        (lambda s: s.add_spheres(EYE + 1j), TypeError, "centers must be real numbers, not complex"),
        (lambda s: s.add_spheres(None), TypeError, "centers must be real numbers, not NoneType"),
        (
            lambda s: s.add_spheres(np.ma.masked_equal(EYE, 0)),
            ValueError,
            "centers[0, 1] is 0.0, but must not be masked",
        ),
        (lambda s: s.add_spheres(EYE, [1, -2, 1]), ValueError, "radius[1] is -2"),
        (
            lambda s: s.add_spheres(EYE, [1, 2]),
            ValueError,
            "radius must be one number or have the shape (3,)",
        ),
        (
            lambda s: s.add_spheres(EYE, color=[0, 255, 0]),
            ValueError,
            "color[1] is 255, but must be from 0 to 1; levels",
        ),
        (lambda s: s.add_spheres(EYE, color=HOLED), ValueError, "color[1, 2] is nan"),
        (lambda s: s.add_spheres(EYE, color=EYE[:2]), ValueError, "color must be one colour or 3"),
        (lambda s: s.add_spheres(EYE, color=["red", "rde", "red"]), ValueError, "color[1] is rde"),
        (lambda s: s.add_spheres(EYE, colors=EYE), TypeError, "did you mean 'color'?"),
        (lambda s: s.add_lines([EYE, HOLED]), ValueError, "points[1][1, 2] is nan"),
        (lambda s: s.add_cylinders(EYE, EYE[:2]), ValueError, "tops must have the shape (3, 3)"),
        (lambda s: s.add_lines(HOLED[None]), ValueError, "points[0, 1, 2] is nan"),
        (
            lambda s: s.add_mesh(EYE, [[0, 1, 2], [0, 3, 1]]),
            ValueError,
            "faces[1, 1] is 3, but there are 3",
        ),
        (lambda s: s.add_mesh(EYE, [[0, 1, -1]]), ValueError, "faces[0, 2] is -1"),
        (lambda s: s.add_mesh(EYE, [[0, 1, 1.5]]), ValueError, "faces[0, 2] is 1.5"),
        (lambda s: s.add_mesh(EYE), TypeError, "needs faces"),
        (
            lambda s: s.add_mesh(EYE, [0, 1, 2], uvs=EYE),
            ValueError,
            "uvs must have the shape (3, 2)",
        ),
        (lambda s: s.add_mesh(EYE, [0, 1, 2], texture=EYE), ValueError, "needs uvs"),
        (
            lambda s: s.add_mesh(EYE, [0, 1, 2], uvs=EYE[:, :2], texture=EYE * 2),
            ValueError,
            "texture[0, 0] is 2",
        ),
        (lambda s: s.add_instances(s, np.ones((2, 4, 4))), ValueError, "transforms[0] is"),
        (lambda s: s.add("sphere", radius=object()), TypeError, "sphere[0].radius must be"),
    ],
)
def test_a_wrong_array_is_named_with_its_index(
    mistake: Callable[[whitted.Scene], None], kind: type[Exception], words: str
) -> None:
    with pytest.raises(kind, match=re.escape(words)):
        mistake(whitted.Scene())


@pytest.mark.parametrize(
    ("source", "options", "kind", "words"),
    [
        (BALL, {"sise": 3}, TypeError, "no option 'sise'; did you mean 'size'?"),
        (BALL, {"size": (0, 3)}, ValueError, "for size: each side must be from 1"),
        (
            BALL,
            {"tone_curve": "hard"},
            ValueError,
            "for tone_curve\n  [possible values: none, soft]",
        ),
        (BALL, {"transparent": "no"}, TypeError, "transparent must be True or False"),
        (BALL, {"zoom": True}, TypeError, "zoom takes"),
        (BALL, {"watch": True}, TypeError, "command only"),
        (BALL, {"passes": ["dept"]}, ValueError, "depth"),
        (BALL, {"progress": True}, TypeError, "progress must be a function"),
        (BALL, {"set": {"camera.fvo": 3}}, ValueError, "cannot set camera.fvo=3: unknown key"),
        (BALL, {"turntable": 3}, ValueError, "that is 3 frames"),
        (BALL, {"frames": 2}, ValueError, "there is no frame 2"),
        (BALL, {"device": "no such adapter"}, whitted.DeviceError, "no such adapter"),
        (BALL, {"output": "absent/a.png"}, OSError, "a.png"),
        (BALL, {"output": "a.doc"}, ValueError, "cannot write .doc"),
        (
            {"sphere": [{}, {"raduis": 1}]},
            {},
            ValueError,
            "sphere[1].raduis: unknown key `raduis` in `sphere`\n  help: did you mean `radius`?",
        ),
        (
            {"sphere": [{"center": HOLED[1]}]},
            {},
            ValueError,
            "sphere[0].center: `center` must be a finite",
        ),
        (
            {"box": [{"min": (1, 1, 1), "max": (0, 2, 2)}]},
            {},
            ValueError,
            "box[0]: box: min is above max",
        ),
        ("absent.stl", {}, FileNotFoundError, "absent.stl"),
        (EYE, {}, TypeError, "source must be a path, a dict, a Scene or have vertices and faces"),
    ],
)
def test_a_wrong_source_or_option_is_named(
    source: Any, options: dict[str, Any], kind: type[Exception], words: str
) -> None:
    with pytest.raises(kind, match=re.escape(words)):
        whitted.render(source, **TINY | options)


def test_a_wrong_key_names_the_call_that_gave_it() -> None:
    scene = whitted.Scene()
    scene.add_spheres(EYE)
    scene.add_spheres(EYE, material={"roughnes": 1})
    with pytest.raises(
        ValueError, match=re.escape("add_spheres[1].material.roughnes: unknown key")
    ):
        whitted.render(scene)


def test_a_dict_that_holds_itself_is_refused() -> None:
    keys: dict[str, Any] = {}
    keys["world"] = keys
    with pytest.raises(ValueError, match="holds itself"):
        whitted.render(keys)


def test_an_input_is_not_overwritten() -> None:
    whitted.render(BALL, size=4, output="map.png")
    before = Path("map.png").read_bytes()
    with pytest.raises(ValueError, match="will not overwrite"):
        whitted.render({"sphere": [{"material": {"diffuse_map": "map.png"}}]}, output="map.png")
    assert Path("map.png").read_bytes() == before


def test_warnings_of_reading_and_staging_blame_the_caller() -> None:
    with pytest.warns(
        whitted.RenderWarning, match=r"^sphere\[0\].material.diffuse_map: .*absent.png"
    ) as caught:
        whitted.render({"sphere": [{"material": {"diffuse_map": "absent.png"}}]}, size=4)
    assert caught[0].filename == __file__

    scene = whitted.Scene()
    scene.add_mesh(EYE, [0, 1, 2], material={"single_sided": True})
    with pytest.warns(whitted.RenderWarning, match="turned from the camera"):
        whitted.render(scene, size=4, view="back")
    with pytest.warns(whitted.RenderWarning, match="alpha of color"):
        scene.add_spheres(EYE, color=(1, 0, 0, 0.5))

    scene = whitted.Scene()
    scene.add_spheres([], color=[])
    with pytest.warns(whitted.RenderWarning, match="no shapes"):
        whitted.render(scene, size=4)
