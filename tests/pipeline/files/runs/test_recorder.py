import json
import os
import shutil
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import mne
import numpy as np
import pytest
from disk import watch_syncs
from eeg_files import marks
from filelock import FileLock
from rigs import brief, brisk_rig

from eegsieve.pipeline.acquire.runs.storage import checked_code, continued_run, leave_run, new_run, unfinished_runs
from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.recording import Event
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.files.sidecar import CuedTrial, read_sidecar

DEVICE = Device("test", 300.0, ("C3", "C4", "odd, =[name]"))
VALUES = np.random.default_rng(0).normal(0, 20, (3, 900)).astype("f4")
NAMES = ("=1+1, <b>x</b>", '左手 "q"; [Comment]')


@pytest.fixture
def recorder(tmp_path):
    made = new_run(tmp_path, DEVICE, brief(names=NAMES), participant="P01")
    made.write(VALUES)
    made.note({"trials": (CuedTrial(NAMES[0], 10, 300), CuedTrial(NAMES[1], 400, 300, "blink"))})
    yield made
    if not made._data.closed:
        made.close({})


def test_mne_reads_a_run_while_it_is_open_and_names_stay_as_they_are(recorder):
    raw = mne.io.read_raw(recorder.header, verbose="error")
    assert (raw.ch_names, raw.info["sfreq"]) == (list(DEVICE.channels), pytest.approx(300))
    np.testing.assert_allclose(raw.get_data() * 1e6, VALUES, rtol=1e-6)
    assert list(raw.annotations.description) == [f"Stimulus/{name}" for name in NAMES]
    assert raw.annotations.onset * 300 == pytest.approx([10, 400], abs=0.01)
    recording = read(recorder.header)
    assert [(e.sample, e.label, e.rejected) for e in recording.events] == [(10, NAMES[0], ""), (400, NAMES[1], "blink")]
    assert (recording.participant, recording.window) == ("P01", (0.5, 2.0))
    assert "interrupted" in [notice.code for notice in recording.notices]


def test_a_new_run_never_overwrites_and_an_empty_one_leaves_nothing(recorder, tmp_path):
    (tmp_path / "P01" / "P01_run-07.vmrk").write_text("someone's")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    second = new_run(tmp_path, DEVICE, brief(), participant="P01")
    second.close({"state": "stopped"})
    assert second.header.name == "P01_run-08.vhdr"
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_a_number_that_another_program_has_just_taken_is_passed_over(recorder, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "iterdir", lambda _: iter(()))  # as the folder was a moment ago
    second = new_run(tmp_path, DEVICE, brief(), participant="P01")
    second.close({"state": "stopped"})
    assert second.header.name == "P01_run-02.vhdr"


@pytest.mark.parametrize("code", ["", "Jane", "Jane Doe 1", "../P01", "P1.", "COM1", "=P1", "P1/x"])
def test_a_code_is_neither_a_name_nor_a_path(code):
    with pytest.raises(InputError, match="code such as P01"):
        checked_code(code)


def test_free_space_is_checked_first(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=3_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(InputError, match="3 MB free"):
        new_run(tmp_path, DEVICE, brief())
    assert not list(tmp_path.iterdir())


def test_a_disk_that_fills_up_loses_nothing_already_recorded(tmp_path):
    resource = pytest.importorskip("resource", reason="no file size limit to stand in for a full disk")
    rig = brisk_rig()
    rig.record(tmp_path, brief(20))
    was = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_001, was[1]))
    try:
        status = rig.finish()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, was)
    assert "What was recorded so far is safe" in str(status.cause)
    raw = mne.io.read_raw(status.path, verbose="error")
    assert np.array_equal(np.round(raw.get_data("Cz")[0] * 1e6), np.arange(100_001 // 28))
    assert [event.rejected for event in read(status.path).events] == ["", "", "", "interrupted"]
    assert unfinished_runs(tmp_path) == [status.path]


def test_torn_ends_are_mended_on_continuing(recorder, tmp_path):
    recorder.close({})
    for ending, scrap in ((".eeg", b"\1\2\3\4\5"), (".vmrk", b"Mk4=Stimul")):
        with recorder.header.with_suffix(ending).open("ab") as file:
            file.write(scrap)
    with pytest.raises(InputError, match="at 300 Hz"):
        continued_run(recorder.header, replace(DEVICE, sfreq=250.0))
    with pytest.raises(InputError, match="Connect that source"):  # or made-up signal would join a person's
        continued_run(recorder.header, replace(DEVICE, simulated=True))
    again = continued_run(recorder.header, DEVICE)
    again.write(VALUES)
    again.close({})
    leave_run(recorder.header)
    assert "StimulMk" not in recorder.header.with_suffix(".vmrk").read_text(encoding="utf-8")
    raw = mne.io.read_raw(recorder.header, verbose="error")
    np.testing.assert_allclose(raw.get_data() * 1e6, np.tile(VALUES, 2), rtol=1e-6)
    assert len(raw.annotations) == 3 and not unfinished_runs(tmp_path)


def test_a_live_run_is_neither_offered_nor_continued_nor_closed_however_long_it_stalls(recorder, tmp_path):
    os.utime(recorder.header.with_suffix(".eeg"), (0, 0))
    assert not unfinished_runs(tmp_path)
    for intrude in (lambda: continued_run(recorder.header, DEVICE), lambda: leave_run(recorder.header)):
        with pytest.raises(InputError, match="still being recorded"):
            intrude()
    recorder.close({})
    assert unfinished_runs(tmp_path) == [recorder.header]


def test_what_a_writer_without_the_lock_added_is_never_cut_off_or_written_over(recorder):
    with recorder.header.with_suffix(".eeg").open("ab") as file:
        file.write(VALUES.tobytes())
    before = {path: path.read_bytes() for path in recorder.header.parent.glob("P01*")}
    for act in (lambda: recorder.write(VALUES), lambda: recorder.note({"trials": ()}), lambda: recorder.close({})):
        with pytest.raises(InputError, match="Another program has continued"):
            act()
    assert {path: path.read_bytes() for path in recorder.header.parent.glob("P01*")} == before


def test_leaving_a_run_that_was_completed_meanwhile_keeps_it_complete(recorder):
    recorder.close({"state": "complete"})
    leave_run(recorder.header)
    assert read_sidecar(recorder.header).state == "complete"


@pytest.fixture
def hold(monkeypatch):
    """Makes a rig's sidecar irreplaceable between two of its times, as on Windows while another program has it open."""

    def between(rig, start, stop):
        replace_file = Path.replace

        def refusing(draft, path):
            if Path(path).suffix == ".json" and start <= rig.headset.time < stop:
                raise PermissionError(13, "Access is denied")
            return replace_file(draft, path)

        monkeypatch.setattr(Path, "replace", refusing)
        monkeypatch.setattr("time.monotonic", lambda: rig.headset.time)
        monkeypatch.setattr("time.sleep", lambda seconds: setattr(rig.headset, "time", rig.headset.time + seconds))

    return between


@pytest.mark.parametrize(("start", "stop"), [(0, 1.5), (5, 15), (19, 27)])
def test_a_sync_program_that_holds_the_sidecar_does_not_end_the_run(tmp_path, hold, start, stop):
    hold(rig := brisk_rig(), start, stop)
    rig.record(tmp_path)
    status = rig.finish()
    sidecar = read_sidecar(status.path)
    assert (status.cause, sidecar.state, sidecar.accepted) == (None, "complete", {"left": 3, "right": 3})


def test_a_sidecar_that_is_held_for_good_gets_the_right_remedy(tmp_path, hold):
    hold(rig := brisk_rig(), 7, 1e6)
    rig.record(tmp_path, brief(20))
    cause = str(rig.finish().cause)
    assert "sync program" in cause and "make room" not in cause


def test_a_sidecar_that_is_newer_damaged_or_foreign(recorder):
    path = recorder.header.with_suffix(".json")
    content = json.loads(path.read_text("utf-8"))
    path.write_text(json.dumps(content | {"version": 2}))
    with pytest.raises(InputError, match="newer EEG Sieve"):
        read(recorder.header)
    for damaged in (json.dumps(content)[:200], json.dumps(content | {"trials": [{}]})):
        path.write_text(damaged)
        assert "sidecar" in [notice.code for notice in read(recorder.header).notices]
    path.write_text('{"TaskName": "rest"}')
    assert (read(recorder.header).samples, read(recorder.header).participant) == (900, "")


def test_a_power_cut_costs_at_most_two_seconds_and_no_finished_trial(tmp_path, monkeypatch):
    safe_bytes, now, second = watch_syncs(monkeypatch), [0.0], VALUES[:, :300]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    run = new_run(tmp_path, DEVICE, brief(names=NAMES))
    samples = run.header.with_suffix(".eeg")
    for _ in range(10):
        now[0] += 1
        run.write(second)
        assert samples.stat().st_size - safe_bytes(samples) <= 2 * second.nbytes
    run.write(second)
    run.note({"trials": (CuedTrial(NAMES[0], 3000, 300),)})
    assert safe_bytes(samples) == 11 * second.nbytes
    run.write(second)
    run.close({"state": "complete"})
    assert safe_bytes(samples) == 12 * second.nbytes


def test_a_trial_whose_samples_a_power_cut_took_is_not_kept_on_continuing(recorder):
    recorder.note({"trials": (CuedTrial(NAMES[0], 10, 300), CuedTrial(NAMES[1], 400, 300))})
    recorder.close({})
    os.truncate(recorder.header.with_suffix(".eeg"), VALUES[:, :500].nbytes)
    again = continued_run(recorder.header, DEVICE)
    again.close({})
    assert read_sidecar(recorder.header).accepted == {NAMES[0]: 1, NAMES[1]: 0}


@pytest.mark.parametrize("simulated", [False, True])
def test_a_run_remembers_whether_it_was_simulated(tmp_path, simulated):
    run = new_run(tmp_path, replace(DEVICE, simulated=simulated), brief())
    run.write(VALUES)
    run.close({"state": "complete"})
    assert read(run.header).simulated == simulated


def test_a_choice_that_begins_at_the_start_or_right_after_a_gap_is_kept(recorder):
    recorder.mark([Event(0, "ask/yes"), Event(800, "ask/no")])
    recorder.close({"state": "complete", "breaks": (800,)})
    recording = read(recorder.header)
    assert marks(recording) == [(0, "ask/yes"), (10, NAMES[0]), (400, NAMES[1]), (800, "ask/no")]
    assert recording.breaks == (800,)


def test_a_drive_without_locks_can_still_be_recorded_on(tmp_path, monkeypatch):
    monkeypatch.setattr(FileLock, "acquire", Mock(side_effect=OSError(37, "No locks available")))
    run = new_run(tmp_path, DEVICE, brief())
    run.write(VALUES)
    run.close({})
    assert unfinished_runs(tmp_path) == [run.header] and read(run.header).samples == 900


def test_half_a_marker_is_taken_back_when_the_disk_is_full(recorder):
    resource = pytest.importorskip("resource", reason="no file size limit to stand in for a full disk")
    before, was = (
        (markers := recorder.header.with_suffix(".vmrk")).read_bytes(),
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 5, was[1]))
    try:
        with pytest.raises(InputError, match="make room"):
            recorder.mark([Event(800, "ask")])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, was)
    assert markers.read_bytes() == before
    recorder.close({})
    assert marks(read(recorder.header))[-1] == (800, "ask")
