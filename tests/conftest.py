"""Keeps every test away from the screen, the network and the user's own settings."""

import gc
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

_HOME = tempfile.TemporaryDirectory(prefix="eegsieve-tests-", ignore_cleanup_errors=True)
_LSL = Path(_HOME.name, "lsl.cfg")
_LSL.write_text(
    "[multicast]\nResolveScope = machine\nListenAddress = 127.0.0.1\n"
    f"[lab]\nKnownPeers = {{127.0.0.1}}\nSessionID = tests-{os.getpid()}\n"
    "[ports]\nIPv6 = disable\n[log]\nlevel = -2\n"
)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests themselves are spread over the cores
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of many child processes compiles the program anew
sys.dont_write_bytecode = False
os.environ["WAKEPY_FAKE_SUCCESS"] = "1"
os.environ["LSLAPICFG"] = str(_LSL)
os.environ["QT_QPA_PLATFORM"] = os.environ.get("EEGSIEVE_TEST_PLATFORM", "offscreen")
for _kind in ("CONFIG", "DATA", "STATE"):
    os.environ[f"XDG_{_kind}_HOME"] = str(Path(_HOME.name, _kind.lower()))
# Windows knows nothing of XDG, so its folders are redirected for platformdirs by these.
for _kind in ("APPDATA", "LOCAL_APPDATA"):
    os.environ[f"WIN_PD_OVERRIDE_{_kind}"] = str(Path(_HOME.name, _kind.lower()))
if os.name == "nt":  # without a screen, Qt finds no font there by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """As in the program, garbage is collected on the GUI thread only: freeing a widget elsewhere can deadlock."""
    gc.disable()
    gc.collect()
    gc.freeze()


def pytest_runtest_logfinish():
    gc.collect(2 if gc.get_count()[2] >= 50 else 1)


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    folder = Path(os.environ.get("EEGSIEVE_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("no real recordings: set EEGSIEVE_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def simulated():
    """Thirty trials each of left and right from the default simulated person."""
    from eegsieve.pipeline.acquire.sources.simulator import simulate

    return simulate()


@pytest.fixture
def display():
    """An X server of the test's own."""
    if not (sys.platform.startswith("linux") and shutil.which("Xvfb")):
        pytest.skip("there is no Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def json_lines(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""
    from eegsieve.app.cli import main

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run
