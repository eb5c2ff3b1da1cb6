import json
from dataclasses import replace

import numpy as np
import pytest
from rigs import Rig
from stand_ins import DEVICES, Wearer, plug_in, source_on

from eegsieve.pipeline.acquire.checks.headset_report import CLEAR_ALPHA, conclusion, findings, report, save_report
from eegsieve.pipeline.acquire.checks.headset_test import EYES_CLOSED, HeadsetTest, alpha_rise
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.reading import read

CYTON = DEVICES["Cyton"]


@pytest.fixture
def tested(monkeypatch):
    def run(kind=CYTON, alpha=25.0, spoil=lambda eeg: eeg, meanwhile=lambda rig: None, **traits):
        wearer, results = Wearer(kind, **traits), []

        def alter(eeg, ticks):
            if wearer.cue == EYES_CLOSED:
                eeg[4:] += alpha * np.sin(2 * np.pi * 10 * ticks / kind.sfreq)
            return spoil(eeg)

        wearer.alter = alter
        plug_in(monkeypatch, wearer)
        rig = Rig(wearer, source_on(wearer))
        rig.pace = 0.1
        rig.acquisition.add(HeadsetTest(rig.device, lambda cue: None, results.append, clock=lambda: wearer.time))
        meanwhile(rig)
        rig.run(until=lambda: results)
        return results[0], rig

    return run


def faults(found):
    return {each.topic: f"{each.text} {each.remedy}" for each in findings(found) if each.mood in ("warn", "bad")}


def test_a_sound_headset_passes_in_about_a_minute_with_true_figures(tested):
    found, rig = tested(mains=60.0, hum=14.1)
    assert (faults(found), conclusion(found).mood) == ({}, "good")
    assert 50 < rig.headset.time < 70
    assert found.reception.rate == pytest.approx(250, rel=0.002)
    assert found.reception.bridged == pytest.approx(len(rig.headset.lost) / rig.acquisition.received, rel=0.05)
    assert (found.mains, found.hum) == (60, pytest.approx(10, rel=0.15))
    assert set(found.alpha_channels) == {"O1", "O2", "P7", "P8"} and found.rule.channels[0].startswith("Fp")


def test_each_fault_is_named_with_its_remedy(tested):
    def spoil(eeg):
        eeg[2] = 187_500
        return eeg

    found, _ = tested(replace(CYTON, burst=120, loss=0.04), alpha=0, spoil=spoil, hum=90.0)
    said = faults(found)
    assert set(said) == {"Losses", "Bursts", "Electrodes", "Hum", "Alpha"}
    assert "latency timer" in said["Bursts"] and "Railed: C3" in said["Electrodes"] and "50 Hz" in said["Hum"]
    assert found.reception.burst == pytest.approx(0.48, abs=0.02)


def test_a_wrong_rate_is_measured(tested):
    found, _ = tested(replace(CYTON, sfreq=200))
    assert found.reception.rate == pytest.approx(200, rel=0.005) and "Rate" in faults(found)


def test_wrong_units_are_the_only_complaint(tested):
    found, _ = tested(replace(DEVICES["OpenBCI GUI"], scale=1e-3))
    assert list(faults(found)) == ["Units"] and "millivolts" in faults(found)["Units"]


def test_a_dropout_and_missing_blinks_are_reported(tested):
    def meanwhile(rig):
        rig.headset.person.blink = lambda: None
        rig.run(10)
        rig.headset.silent = True
        rig.run(6)
        rig.headset.silent = False

    found, _ = tested(meanwhile=meanwhile)
    assert set(faults(found)) == {"Losses", "Blinks"} and "stopped 1 time" in faults(found)["Losses"]


def test_the_saved_file_has_no_eeg_and_no_address_and_replaces_only_its_own_kind(tested, tmp_path):
    found, _ = tested(DEVICES["muselsl"])
    for _ in range(2):
        save_report(found, path := tmp_path / "test.json")
    text = path.read_text("utf-8")
    assert json.loads(text)["findings"] == report(found)["findings"]
    assert len(text) < 4000 and "00:55:DA" not in text and "Right AUX" in text
    path.write_text('{"format": "eegsieve-recording"}')
    with pytest.raises(InputError, match="left alone"):
        save_report(found, path)


def test_real_eeg_with_open_eyes_throughout_seldom_passes_for_closed(data):
    rises = []
    for path in sorted(data.glob("eegmmidb/**/*R04.edf")):
        recording = read(path)
        values = recording.read(0, 320 * 56)[[recording.channels.index(name) for name in ("O1", "Oz", "O2", "Iz")]]
        pieces = values.reshape(4, 7, 8, 320).transpose(1, 2, 0, 3)  # stretches of 16 s
        rises += [alpha_rise(pieces[first], pieces[first + 2], 160) for first in range(5)]
    assert np.mean(np.array(rises) >= CLEAR_ALPHA) <= 0.1
