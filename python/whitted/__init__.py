"""A GPU ray tracer: pictures of models, scenes and NumPy arrays.

>>> import numpy as np, whitted
>>> scene = whitted.Scene()
>>> scene.add_spheres(np.eye(3), radius=0.6, color=["tomato", "gold", "teal"])
>>> np.asarray(whitted.render(scene, size=(32, 24))).shape
(24, 32, 3)
"""

from typing import TYPE_CHECKING

from ._errors import DeviceError, RenderWarning
from ._native import VERSION as _VERSION

__all__ = ["DeviceError", "Picture", "RenderWarning", "Renderer", "Scene", "render"]
__version__: str = _VERSION

if TYPE_CHECKING:
    from ._picture import Picture
    from ._renderer import Renderer, render
    from ._scene import Scene
else:
    # The command starts through this package, and must not wait for NumPy.
    _HOMES = {
        "Picture": "_picture",
        "Renderer": "_renderer",
        "render": "_renderer",
        "Scene": "_scene",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'whitted' has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__():
        return sorted({*globals(), *__all__})
