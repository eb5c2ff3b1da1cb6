"""A few of the kills and races that tests/benchmarks/bench_crashes.py runs in full."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")
def test_no_finished_trial_is_lost(tmp_path):
    kills, races = 20, 2
    command = [sys.executable, Path(__file__).parents[3] / "crashes.py", tmp_path, str(kills), str(races)]
    found = json.loads(subprocess.check_output(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}))
    assert found["faults"] == [] and found["trials"] > 0
