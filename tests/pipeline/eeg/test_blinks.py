from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.blinks import EyeWatcher, blink_rule, calibrated_rule, find_blinks, gaze_rule
from eegsieve.pipeline.eeg.recording import ArraySignal, Recording
from eegsieve.pipeline.files.reading import read

CHANNELS = ("Fp1", "Fp2", "F7", "F8", "C3", "C4")


@pytest.fixture(scope="module")
def blinking():
    person = SimulatedPerson(Traits(CHANNELS, blinks_per_minute=15), seed=1)
    values = person.emit(250 * 60)
    return values, np.array([start for start in person.blinks if start < 250 * 59.5]) / 250


def blinks_in(values, channels=CHANNELS, **more):
    return find_blinks(Recording("test", ArraySignal(values), 250.0, channels, **more))


@pytest.mark.parametrize(
    "change",
    [
        lambda x, t: x,
        lambda x, t: -x,
        lambda x, t: x + 50_000 + 30 * t,
        lambda x, t: x + 400 * np.sin(2 * np.pi * 60 * t),
        lambda x, t: x * np.array([0, 1, 1, 1, 1, 1])[:, None],
        lambda x, t: np.where(np.arange(x.shape[1]) % 97 == 0, np.nan, x),
    ],
    ids=["plain", "upside down", "offset and drift", "hum", "one dead electrode", "missing values"],
)
def test_every_simulated_blink_is_found_once(blinking, change):
    values, truth = blinking
    found = blinks_in(change(values, np.arange(values.shape[1]) / 250))
    assert found == pytest.approx(truth + 0.13, abs=0.1)


@settings(max_examples=15)
@given(st.lists(st.integers(0, 250 * 60), max_size=60))
def test_the_chunks_make_no_difference(blinking, cuts):
    values, _ = blinking
    watcher = EyeWatcher(blink_rule(CHANNELS), CHANNELS, 250.0)
    edges = sorted([0, *cuts, values.shape[1]])
    live = [sample for start, stop in pairwise(edges) for sample in watcher.feed(values[:, start:stop])]
    assert np.array_equal(np.array(live) / 250, blinks_in(values))


def test_neither_one_electrodes_pop_nor_a_join_is_a_blink():
    values = SimulatedPerson(Traits(CHANNELS, blinks_per_minute=0)).emit(5000)
    values[0, 2000:2100] += 500
    assert not len(blinks_in(values))
    values[:, 3000:] += 800
    assert not len(blinks_in(values, breaks=(3000,)))


def test_a_look_aside_is_found_and_a_blink_is_not_one(blinking):
    values = blinking[0].copy()
    values[2:4, 5000:5200] += [[90], [-90]]
    found = EyeWatcher(gaze_rule(CHANNELS), CHANNELS, 250.0).feed(values)
    assert found and all(5000 <= sample < 5260 for sample in found)


@pytest.mark.parametrize(
    ("channels", "watched"),
    [
        (("C3", "Fp2", "Fp1"), ("Fp1", "Fp2")),
        (("C3", "HEOG", "VEOG"), ("VEOG",)),
        (("TP9", "AF7", "AF8", "TP10"), ("TP9", "TP10")),
        (("Ch1", "Ch2", "Ch3"), ("Ch1", "Ch2")),
        (("C3", "Cz", "C4"), None),
    ],
)
def test_which_electrodes_watch_the_eyes(channels, watched):
    rule = blink_rule(channels)
    assert (rule and rule.channels) == watched


def test_calibration_finds_channels_polarity_and_threshold_without_names():
    person, prompts = SimulatedPerson(Traits(CHANNELS, blinks_per_minute=0)), range(1000, 4000, 600)
    calm = SimulatedPerson(person.traits).emit(4200)
    person.blinks += [prompt + 80 for prompt in prompts]
    names = tuple("abcdef")
    rule = calibrated_rule(-0.5 * person.emit(4200)[::-1], names, 250.0, prompts, 450)
    assert (set(rule.channels), rule.signs) == ({"e", "f"}, (-1, -1))
    assert 20 < rule.threshold < 60
    with pytest.raises(InputError, match="No clear blinks"):
        calibrated_rule(calm, names, 250.0, prompts, 450)


@pytest.mark.parametrize("name", [f"{kind}_{number}" for kind in ("long", "short") for number in (1, 2, 3)])
def test_real_cued_blinks(data, name):
    found = find_blinks(read(data / "blinks" / f"{name}.csv"))
    assert len(set(found // 2)) >= 0.97 * 50
    assert len(found) <= 55


def test_no_false_blinks_in_real_eeg(data):
    for path in data.glob("eegmat/*_1.edf"):
        recording = read(path)
        assert len(find_blinks(recording)) <= recording.seconds / 60
    found = find_blinks(read(data / "formats" / "openbci_gui_v4.txt"))
    assert not np.any((found > 20) & (found < 75))
    assert all(np.abs(found - second).min() < 0.5 for second in (5, 16))
