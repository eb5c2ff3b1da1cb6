"""Real runs in real processes, which are killed or raced. One process loads the libraries, and forks the rest.

python tests/crashes.py FOLDER KILLS RACES prints the trials that were checked and what went wrong, as JSON.
"""

import json
import os
import random
import signal
import sys
import time
from pathlib import Path

import mne
import numpy as np
from rigs import brief

from eegsieve.app.cli import main, record  # noqa: F401  (loaded once, for every child)
from eegsieve.pipeline.acquire.runs.session import Session
from eegsieve.pipeline.acquire.runs.storage import leave_run, unfinished_runs
from eegsieve.pipeline.acquire.sources.addresses import Address, make_source
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.files.sidecar import read_sidecar


def start(folder, *options, speed=300):
    """A child that records. It logs each trial that it begins and each sample that it is given, before the disk."""
    if child := os.fork():
        return child
    log, feed = os.open(folder / "log", os.O_WRONLY | os.O_CREAT | os.O_APPEND), Session.feed

    def logged(session, values):
        trials = [[trial.task, trial.sample, trial.length] for trial in session.run.trials[-1:]]
        given = session.recorder.samples + values.shape[1]
        os.write(log, json.dumps([os.getpid(), given, trials]).encode() + b"\n")
        feed(session, values)

    Session.feed = logged
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    os._exit(main(["record", "--source", "simulator", "--speed", str(speed), "--seed", "5", *map(str, options)]))


def begin(folder, trials, **options):
    folder.mkdir()
    brief(trials).save(folder / "protocol")
    child = start(folder, "--protocol", folder / "protocol", "--out", folder, **options)
    wait_for((folder / "run-01.vhdr").exists)
    return child, folder / "run-01.vhdr"


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the child made no progress"
        time.sleep(0.001)


def kill(child):
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)


def status_of(child):
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def check(header, writer, before=b""):
    """The run opens, with the earlier samples, all but the writer's last second, and each trial that it finished."""
    lines = [json.loads(line) for line in (header.parent / "log").read_text().splitlines()]
    lines = [line for line in lines if line[0] == writer]
    raw, recording = mne.io.read_raw(header, verbose="error"), read(header)
    assert header.with_suffix(".eeg").read_bytes().startswith(before), "earlier samples changed"
    assert not lines or 0 <= lines[-1][1] - raw.n_times <= 250, "samples are missing"
    finished = {tuple(trial) for _, _, trials in lines for trial in trials if sum(trial[1:]) < raw.n_times}
    assert finished <= {(event.label, event.sample, event.length) for event in recording.events}, "a trial is missing"
    assert len(raw.annotations) >= len(finished), "a marker is missing"
    return raw, set(recording.events)


def kills(folder):
    """Two: one in a new run, and one at any moment of continuing it, from before its files are opened."""
    child, header = begin(folder, 1000)
    time.sleep(random.uniform(0, 0.2))
    kill(child)
    raw, events = check(header, child)
    opening = make_source(Address("simulator"), seed=5).person.emit(250)
    np.testing.assert_allclose(raw.get_data()[:, :250] * 1e6, opening[:, : raw.n_times], atol=1e-3)
    before = header.with_suffix(".eeg").read_bytes()[: 4 * len(raw.ch_names) * raw.n_times]
    child = start(folder, "--continue", header)
    time.sleep(random.uniform(0, 0.3))
    kill(child)
    assert events <= check(header, child, before)[1], "continuing lost a trial"
    assert unfinished_runs(folder) == [header] and read_sidecar(header).state == "recording"
    return len(read_sidecar(header).trials)


def race_with_a_stalled_writer(folder):
    first, header = begin(folder, 20, speed=100)
    time.sleep(random.uniform(0, 0.3))
    os.kill(first, signal.SIGSTOP)
    try:
        assert not unfinished_runs(folder), "a live run was offered as interrupted"
        assert status_of(start(folder, "--continue", header)) == 2, "a second writer was let in"
        try:
            leave_run(header)
            raise AssertionError("a live run was closed from outside")
        except InputError:
            pass
    finally:
        os.kill(first, signal.SIGCONT)
    assert status_of(first) == 0
    return complete(header, first)


def race_to_continue(folder):
    first, header = begin(folder, 20, speed=100)
    time.sleep(random.uniform(0, 0.3))
    kill(first)
    events = check(header, first)[1]
    rivals = [start(folder, "--continue", header) for _ in range(2)]
    statuses = list(map(status_of, rivals))
    assert sorted(statuses) == [0, 2], f"the two writers ended with {statuses}"
    assert events <= set(read(header).events), "continuing lost a trial"
    return complete(header, rivals[statuses.index(0)])


def complete(header, writer):
    check(header, writer)
    sidecar = read_sidecar(header)
    assert (sidecar.state, sidecar.accepted) == ("complete", {"left": 20, "right": 20})
    assert not list(header.parent.glob("*.lock")) and not unfinished_runs(header.parent)
    return len(sidecar.trials)


def try_all(folder, kill_count, race_count):
    random.seed(0)
    make_source(Address("simulator"))
    races = [(race_with_a_stalled_writer, race_to_continue)[number % 2] for number in range(race_count)]
    faults, trials = [], 0
    for number, attempt in enumerate([kills] * (kill_count // 2) + races):
        try:
            trials += attempt(folder / str(number))
        except (AssertionError, InputError) as error:
            faults.append(f"{attempt.__name__} {number}: {error}")
    return {"trials": trials, "faults": faults}


if __name__ == "__main__":
    print(json.dumps(try_all(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))))
