"""kill -9 at random moments of a real run."""

import json
import os
import subprocess
import sys

import mne
import numpy as np
import pytest
from rigs import brief

from eegsieve.pipeline.acquire.addresses import Address, make_source
from eegsieve.pipeline.files.reading import read

# One process loads the libraries, and forks a child for each run. A child logs what its source has delivered.
KILLER = """
import os, random, signal, sys, time
from pathlib import Path
from eegsieve.app.cli import main, record
from eegsieve.pipeline.acquire.addresses import Address, make_source
from eegsieve.pipeline.acquire.virtual import SimulatorSource

make_source(Address("simulator"))
make = SimulatorSource._make

def logged(source, count):
    chunk = make(source, count)
    os.write(log, b"%d\\n" % source.person.sample)
    return chunk

SimulatorSource._make = logged
random.seed(0)
for folder in map(Path, sys.argv[2:]):
    folder.mkdir()
    log = os.open(folder / "delivered", os.O_WRONLY | os.O_CREAT)
    if not (child := os.fork()):
        options = "record --source simulator --speed 300 --seed 5 --protocol"
        os._exit(main([*options.split(), sys.argv[1], "--out", str(folder)]))
    while not (folder / "run-01.vhdr").exists() and not os.waitpid(child, os.WNOHANG)[0]:
        time.sleep(0.001)
    time.sleep(random.uniform(0, 0.2))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")
def test_a_killed_run_opens_with_all_but_its_last_second(tmp_path):
    folders = [tmp_path / str(number) for number in range(20)]
    brief(1000).save(protocol := tmp_path / "endless.json")
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, "-c", KILLER, protocol, *folders], check=True, env=environment, capture_output=True)
    opening = make_source(Address("simulator"), seed=5).person.emit(250)
    for folder in folders:
        raw = mne.io.read_raw(folder / "run-01.vhdr", verbose="error")
        delivered = int((folder / "delivered").read_text().split()[-1])
        assert 0 <= delivered - raw.n_times <= 250
        np.testing.assert_allclose(raw.get_data()[:, :250] * 1e6, opening[:, : raw.n_times], atol=1e-3)
        # The first trial ends after 5.5 s, and the others follow every 3 s.
        ends = np.arange(1375, raw.n_times, 750)
        events = read(folder / "run-01.vhdr").events
        assert [event.sample + event.length for event in events][: len(ends)] == ends.tolist()
        assert len(ends) <= len(raw.annotations) <= len(events) <= len(ends) + 1
        assert json.loads((folder / "run-01.json").read_text("utf-8"))["state"] == "recording"
        assert (folder / "run-01.unfinished").exists()
