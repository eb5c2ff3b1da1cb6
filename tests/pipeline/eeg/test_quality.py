import numpy as np
import pytest

from eegsieve.pipeline.acquire.checks.monitor import Monitor
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.eeg.quality import RailWatcher, assess
from eegsieve.pipeline.files.reading import read

TIME = np.arange(500) / 250


@pytest.mark.parametrize("mains", [50.0, 60.0])
def test_each_fault_gets_its_word(mains):
    person = SimulatedPerson(Traits(mains=mains, hum=8))
    person.blink()
    values = person.emit(500) + 20_000 + 300 * TIME
    values[2] = 0
    values[3] = 187_500
    values[4] += 200 * np.sin(2 * np.pi * mains * TIME)
    values[5] += np.random.default_rng(0).normal(0, 200, 500)
    values[6] = np.clip(3000 * np.sin(TIME * 5), -1000, 1000)
    values[7, 10] = np.nan
    quality = assess(values, 250.0)
    assert quality.words == ("good", "good", "flat", "railed", "mains", "noisy", "railed", "flat", *["good"] * 11)
    assert quality.mains == mains


@pytest.mark.parametrize("sign", [1, -1])
def test_one_touch_of_either_rail_spoils_its_block_and_no_other(sign):
    values = np.random.default_rng(0).normal(0, 10, (2, 256))
    values[1, 150] = sign * 1000
    assert RailWatcher(2, 128.0, limit=1000).feed(values) == [(144, 160)]
    assert RailWatcher(2, 128.0, limit=1001).feed(values) == []


def test_no_mains_is_found_where_there_is_none():
    assert all(assess(SimulatedPerson(Traits(hum=0), seed).emit(500), 250.0).mains is None for seed in range(5))
    assert assess(np.zeros((2, 128)), 64.0).words == ("flat", "flat")


def test_real_railed_electrodes(data):
    words = assess(read(data / "formats" / "openbci_gui_railed.txt").read(2000, 2500), 250.0).words
    assert words.count("railed") == 5


@pytest.mark.parametrize(("notch", "least", "most"), [(True, 0, 20), (False, 100, 200)])
def test_the_notch_hides_the_detected_hum(notch, least, most):
    person = SimulatedPerson(Traits(("C3", "C4"), hum=200, mains=60))
    monitor = Monitor(Device("test", 250.0, ("C3", "C4")))
    monitor.notch = notch
    for _ in range(10):
        monitor.feed(person.emit(250))
    values, count = monitor.traces()
    assert (monitor.mains, count) == (60, 2500)
    assert least < values.std() < most
