"""Commands under a real X server, where another program has the focus."""

import os
import subprocess
import sys
from pathlib import Path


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
