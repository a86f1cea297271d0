"""The `whitted` command, as a console script and as `python -m whitted`."""

import signal
import sys

from . import _native
from ._noise import QuietWindowSystem


def main(script: str | None = None) -> int:
    """Runs the command. The script's name says whether it is `povray` or `tachyon`."""
    # Python's handler would only note a Ctrl-C until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    with QuietWindowSystem():
        return _native.run_command([script or sys.argv[0], *sys.argv[1:]])


def _installed_script() -> str:
    """What `link` and `submit` are to call."""
    from importlib.metadata import distributions

    files = (file for package in distributions(name="whitted") for file in package.files or ())
    scripts = (file for file in files if file.name in ("whitted", "whitted.exe"))
    return next((str(file.locate()) for file in scripts), "whitted")


if __name__ == "__main__":
    sys.exit(main(_installed_script()))
