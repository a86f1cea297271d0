"""Threads, signals, forks and exits, and the command."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from PIL import Image

import whitted

Script = Callable[[str], str]
BALL: dict[str, Any] = {"sphere": [{}]}
# Hours of work.
ENDLESS: dict[str, Any] = {"size": 1500, "samples": 65536}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it forks, or limits memory")


class Enough(Exception):
    pass


def test_progress_rises_to_one() -> None:
    shares: list[float] = []
    whitted.render(BALL, size=300, samples=16, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] > 0 and shares[-1] == 1


def test_other_threads_run_and_what_progress_raises_stops_the_render(device: str) -> None:
    tracing, noticed = threading.Event(), threading.Event()

    def progress(_: float) -> None:
        tracing.set()
        if noticed.is_set():
            raise Enough

    renderer = whitted.Renderer()
    with ThreadPoolExecutor() as pool:
        endless = pool.submit(renderer.render, BALL, progress=progress, **ENDLESS)
        assert tracing.wait(200)
        noticed.set()
        assert isinstance(endless.exception(200), Enough)
    np.testing.assert_array_equal(renderer.render(BALL, size=8), whitted.render(BALL, size=8))


def test_threads_get_their_own_pictures(device: str) -> None:
    def picture(render: Any, side: int) -> Any:
        return np.asarray(render(BALL, size=side))

    expected = [picture(whitted.render, side) for side in range(8, 12)]
    for render in (whitted.render, whitted.Renderer().render):
        with ThreadPoolExecutor(2) as pool:
            for found, wanted in zip(pool.map(picture, [render] * 4, range(8, 12)), expected):
                np.testing.assert_array_equal(found, wanted)


def test_ctrl_c_stops_a_render_and_the_interpreter_exits_well(device: str, script: Script) -> None:
    code = f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        try:
            whitted.render({BALL}, **{ENDLESS})
        except KeyboardInterrupt:
            print("stopped")
    """
    assert script(code) == "stopped"


def test_the_interpreter_exits_under_a_rendering_daemon(device: str, script: Script) -> None:
    code = f"""
        import threading
        tracing = threading.Event()
        options = dict({ENDLESS}, progress=lambda share: tracing.set())
        threading.Thread(target=whitted.render, args=[{BALL}], kwargs=options, daemon=True).start()
        print(tracing.wait(200))
    """
    assert script(code) == "True"


@on_linux
def test_a_fork_gets_a_picture_or_an_error(device: str, script: Script) -> None:
    code = f"""
        import multiprocessing, warnings
        warnings.simplefilter("ignore")
        renderer = whitted.Renderer()
        def work(how):
            render = renderer.render if how == "inherited" else whitted.render
            try:
                picture = render({BALL}, size=64, device=None if how in ("inherited", "same") else how)
                return np.asarray(picture).shape[0]
            except whitted.DeviceError as error:
                return "spawn" in str(error)
        assert work("same") == work("inherited") == 64
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map_async(work, ["cpu", "same", "inherited"] + ["auto"] * {device == "gpu"}).get(200))
    """
    assert script(code) == ("64 True True 64" if device == "gpu" else "64 64 64")


@on_linux
def test_a_picture_that_memory_cannot_hold_is_an_exception(script: Script) -> None:
    code = f"""
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (12 << 30, 12 << 30))
        try:
            whitted.render({BALL}, size=32000)
        except MemoryError as error:
            print(error)
    """
    assert "not enough memory" in script(code)


def test_the_command_has_its_statuses_and_no_noise(command: str) -> None:
    def run(*words: str) -> tuple[int, str, str]:
        bare = {name: value for name, value in os.environ.items() if name != "XDG_RUNTIME_DIR"}
        done = subprocess.run(words, capture_output=True, text=True, env=bare, check=False)
        return done.returncode, done.stdout, done.stderr

    version = (0, f"whitted {whitted.__version__}\n", "")
    assert run(command, "--version") == run(sys.executable, "-m", "whitted", "--version") == version
    assert run(command, "render")[0] == 2
    assert run(command, "render", "absent.stl")[0] == 1
    assert run(command, "devices")[::2] == (0, "")


def test_the_command_starts_without_numpy() -> None:
    code = "import sys, whitted.__main__; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@on_linux
def test_ctrl_c_ends_the_command(command: str) -> None:
    Path("ball.toml").write_text("[[sphere]]\nmaterial.diffuse_map = 'absent.png'")
    words = [command, "render", "ball.toml", "--size=1500", "--samples=65536"]
    code = "import os, signal, sys; signal.signal(2, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])"
    with subprocess.Popen([sys.executable, "-c", code, *words], stderr=subprocess.PIPE) as running:
        try:
            assert running.stderr and b"absent.png" in running.stderr.readline()
            running.send_signal(signal.SIGINT)
            assert running.wait(60) in (-signal.SIGINT, 130)
        finally:
            running.kill()


@on_linux
@pytest.mark.parametrize("as_module", [False, True])
def test_only_link_makes_the_other_renderers_commands(command: str, as_module: bool) -> None:
    assert not [name for name in ("povray", "tachyon") if Path(command).with_name(name).exists()]
    start = [sys.executable, "-m", "whitted"] if as_module else [command]
    subprocess.run([*start, "link", "bin"], check=True, capture_output=True)
    Path("a.pov").write_text("background { rgb <1, 0, 0> } sphere { <0, 0, 9>, 1 }")
    subprocess.run(["bin/povray", "+Ia.pov", "+W4", "+H3", "-D"], check=True, capture_output=True)
    assert np.asarray(Image.open("a.png"))[0, 0].tolist() == [255, 0, 0]
    told = subprocess.run(["bin/tachyon", "-help"], check=False, capture_output=True, text=True)
    assert "-aasamples" in told.stdout + told.stderr
