"""The meshes of other libraries. Nothing is imported: they are known by their attributes."""

from typing import Any

import numpy as np

from ._errors import warn


def is_mesh(model: object) -> bool:
    return hasattr(model, "vertices") and hasattr(model, "faces")


def meshes(model: Any) -> list[Any] | None:
    """The mesh itself, or those of trimesh's scene, each in its place."""
    if is_mesh(model):
        return [model]
    if not (hasattr(model, "geometry") and hasattr(model, "dump")):
        return None
    parts = list(model.dump())
    if others := {type(part).__name__ for part in parts if not is_mesh(part)}:
        warn(f"only meshes are drawn, so {' and '.join(sorted(others))} is left out")
    return [part for part in parts if is_mesh(part)]


def arguments(mesh: Any, is_dressed: bool) -> dict[str, Any]:
    """For `Scene.add_mesh`. Unless the caller has dressed it, it keeps trimesh's colours."""
    arguments = {"vertices": mesh.vertices, "faces": mesh.faces}
    visual: Any = getattr(mesh, "visual", None)
    kind = getattr(visual, "kind", None)
    if kind == "texture" and visual.uv is not None and len(visual.uv):
        # Its v grows up the image.
        arguments["uvs"] = np.asarray(visual.uv)[:, :2] * [1, -1] + [0, 1]
    if is_dressed:
        return arguments
    if kind == "vertex":
        arguments["color"] = visual.vertex_colors
    elif kind == "face":
        arguments["face_color"] = visual.face_colors
    elif kind == "texture":
        arguments |= _look(visual.material, "uvs" in arguments)
    return arguments


def _look(material: Any, has_uvs: bool) -> dict[str, Any]:
    """The base colour and its image, of an OBJ file's material or a glTF file's."""
    image = getattr(material, "baseColorTexture", getattr(material, "image", None))
    look = {"texture": image} if has_uvs and image is not None else {}
    # trimesh keeps both factors as bytes, but they are still linear.
    factor = getattr(
        material, "baseColorFactor", None if look else getattr(material, "diffuse", None)
    )
    if factor is not None:
        channels = 4 if getattr(material, "alphaMode", None) == "BLEND" else 3
        look["color"] = np.asarray(factor)[:channels] / 255
    return look
