"""What the tests share. They test the installed package, and its command."""

import subprocess
import sys
import sysconfig
import textwrap
from collections.abc import Callable
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WHITTED_DEVICE", "cpu")


@pytest.fixture(params=["cpu", "gpu"])
def device(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> str:
    """Runs the test on each tracer. With no adapter it fails."""
    monkeypatch.setenv("WHITTED_DEVICE", request.param)
    return str(request.param)


@pytest.fixture
def command() -> str:
    return str(Path(sysconfig.get_path("scripts"), "whitted"))


@pytest.fixture
def script() -> Callable[[str], str]:
    """Runs code in a new interpreter, which must end well and print no errors."""

    def run(code: str) -> str:
        source = "import numpy as np, whitted\n" + textwrap.dedent(code)
        done = subprocess.run(
            [sys.executable, "-c", source], capture_output=True, text=True, timeout=300, check=False
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run
