"""Runs the tests of `on_a_real_screen.py`, in processes that have an X server of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).with_name("on_a_real_screen.py")


@pytest.mark.parametrize("name", ["heard", "not heard"])
def test_under_a_real_x_server(display, name):
    """The one that is heard needs a process in which Qt has not yet looked for a speaker."""
    command = [sys.executable, "-P", "-m", "pytest", "-q", "-rs", "-p", "no:cacheprovider", str(TESTS), "-k", name]
    env = os.environ | {"DISPLAY": display, "EEGSIEVE_TEST_PLATFORM": "xcb"}
    ran = subprocess.run(command, env=env, capture_output=True, text=True, timeout=280, check=False)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    if " passed" not in ran.stdout:
        pytest.skip(ran.stdout.strip().splitlines()[-2])
