"""Commands under a real X server, where another program has the focus."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def display():
    if not (sys.platform.startswith("linux") and shutil.which("Xvfb")):
        pytest.skip("there is no Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


def test_a_command_types_into_another_program(display, tmp_path):
    env = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "XDG_CONFIG_HOME": str(tmp_path)}
    env.pop("XDG_SESSION_TYPE", None)
    script = Path(__file__).with_name("under_x.py")
    ran = subprocess.run([sys.executable, script], env=env, capture_output=True, text=True, timeout=200)
    assert ran.stdout.splitlines() == [
        "at the start: off",
        "with the focus in EEG Sieve, it got: ''",
        "the other program got: 'y'",
        "after F12: off, and the other program got: ''",
    ], ran.stderr
