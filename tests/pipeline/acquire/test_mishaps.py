"""Whatever goes wrong with a source or a folder, whoever waits is told why, and nothing is recorded wrongly."""

from dataclasses import replace

import pytest
from rigs import PretendHeadset, Rig, brief
from stand_ins import DEVICES, Inlet, Wearer, plug_in, source_on

from eegsieve.pipeline.acquire.checks.blink_check import BlinkCalibration
from eegsieve.pipeline.acquire.checks.headset_test import HeadsetTest
from eegsieve.pipeline.acquire.checks.reception import Reception
from eegsieve.pipeline.acquire.cues import Page, Phase
from eegsieve.pipeline.acquire.runs.storage import continued_run, new_run
from eegsieve.pipeline.acquire.sources.source import SourceEnded
from eegsieve.pipeline.acquire.sources.wishes import wanted_place
from eegsieve.pipeline.base.errors import InputError


@pytest.fixture
def rig():
    made = Rig()
    made.run(0.2)
    return made


def test_a_device_that_comes_back_with_other_channels_is_not_joined(rig):
    rig.headset.trouble = "throws"
    rig.run(0.1)
    rig.headset.open = lambda: replace(rig.device, channels=rig.device.channels[::-1])
    with pytest.raises(InputError, match="came back with other channels"):
        rig.run(3)


def test_a_source_that_cannot_start_again_ends_when_it_falls_silent(rig):
    rig.headset.reconnects, rig.headset.trouble = False, "silent"
    with pytest.raises(SourceEnded, match="stopped sending"):
        rig.run(4)


def test_a_run_that_is_started_during_a_dropout_waits(rig, tmp_path):
    rig.headset.trouble = "throws"
    rig.run(0.1)
    session = rig.record(tmp_path)
    rig.run(5)
    assert (session.cue.phase, session.run.trials) == (Phase.PAUSED, [])
    session.stop()


def test_a_check_whose_signal_stops_or_has_gone_says_so(rig):
    results = []
    rig.acquisition.add(BlinkCalibration(rig.device, lambda cue: None, results.append))
    rig.headset.trouble = "throws"
    rig.run(0.1)
    rig.acquisition.close()
    rig.acquisition.add(HeadsetTest(rig.device, lambda cue: None, results.append))
    blinks, headset = map(str, results)
    assert "stopped during the blink check" in blinks and "disconnected during the test" in headset


def test_the_time_that_impedances_take_is_no_dropout_and_a_failure_is_reported(rig):
    results = []
    rig.acquisition.measure_impedances(results.append)
    rig.run(0.1)

    def slowly():
        rig.headset.time, rig.headset.trouble = rig.headset.time + 4, "silent"
        return [5.0]

    rig.headset.impedances = slowly
    rig.acquisition.measure_impedances(results.append)
    rig.run(5)
    assert "does not measure impedance" in str(results[0]) and (results[1], len(rig.links)) == ([5.0], 1)


def test_a_stream_that_has_no_eeg_or_does_not_answer(monkeypatch):
    kind = DEVICES["LSL with exact stamps"]
    wearer = Wearer(replace(kind, stream=kind.stream | {"labels": [f"Gyro {number}" for number in range(8)]}))
    plug_in(monkeypatch, wearer)
    with pytest.raises(InputError, match="no EEG channel: it sends Gyro 0"):
        source_on(wearer).open()

    def time_out(inlet, timeout):
        raise TimeoutError

    monkeypatch.setattr(Inlet, "open_stream", time_out)
    with pytest.raises(InputError, match="does not answer"):
        source_on(wearer).open()


def test_a_place_that_is_no_folder_and_a_file_that_is_no_run_are_left_alone(tmp_path):
    device, path = PretendHeadset().open(), tmp_path / "other.vhdr"
    path.write_text("someone's")
    with pytest.raises(InputError, match="Cannot record into"):
        new_run(path, device, brief())
    with pytest.raises(InputError, match="not a run that EEG Sieve recorded"):
        continued_run(path, device)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "someone's"


@pytest.mark.parametrize(("microvolts", "said"), [(9000.0, "touch the skin"), (0.02, "millivolts"), (2e-5, "be volts")])
def test_a_signal_of_the_wrong_size_gets_its_own_remedy(microvolts, said):
    assert said in Reception(amplitude=microvolts).unit_fault()[1]


def test_the_simulated_person_deletes_a_wrong_letter():
    assert wanted_place(Page("", ("H", "I", "Delete"), typed="X"), "hi") == 2
