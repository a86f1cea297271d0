"""Keeping the drivers' chatter off standard error."""

import os
import sys


class QuietWindowSystem:
    """Mesa looks for a Wayland display as adapters are listed. Without `XDG_RUNTIME_DIR` it then
    prints errors, though nothing is wrong, unless the display is an absolute path.

    `os.environ` is left as it is, and the process's environment is put back afterwards.
    """

    def __enter__(self) -> None:
        values = [os.environ.get(name, "") for name in ("XDG_RUNTIME_DIR", "WAYLAND_DISPLAY")]
        self._is_needed = sys.platform == "linux" and not any(map(os.path.isabs, values))
        if self._is_needed:
            os.putenv("WAYLAND_DISPLAY", "/dev/null")

    def __exit__(self, *_: object) -> None:
        if self._is_needed and "WAYLAND_DISPLAY" in os.environ:
            os.putenv("WAYLAND_DISPLAY", os.environ["WAYLAND_DISPLAY"])
        elif self._is_needed:
            os.unsetenv("WAYLAND_DISPLAY")
