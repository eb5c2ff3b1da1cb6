from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import ArraySignal, Event, Recording
from eegsieve.pipeline.eeg.selection import Selection

WINDOW = Selection(window=(0.5, 2.5))


def run(name, sfreq, values):
    """Ten trials, 3 s apart."""
    events = tuple(Event(round(3 * i * sfreq), "ab"[i % 2]) for i in range(10))
    return Recording(name, ArraySignal(values), sfreq, ("C3", "C4"), events)


def noise(sfreq, seed):
    return np.random.default_rng(seed).normal(0, 10, (2, round(30 * sfreq)))


def rhythm(times):
    return 50_000 + 10 * np.sin(2 * np.pi * np.array([[10.3], [21.1]]) * times)


def test_a_faster_run_keeps_its_rhythms_and_loses_what_would_alias():
    times = np.arange(30 * 256) / 256
    fast = run("fast", 256.0, rhythm(times) + 10 * np.sin(2 * np.pi * 90 * times))
    trials = cut([fast, run("slow", 100.0, noise(100, 0))], WINDOW)
    assert (trials.sfreq, trials.X.shape) == (100, (20, 2, 200))
    centres = 3.5 + (np.arange(200) + 0.5) / 100 - 0.5 / 256
    np.testing.assert_allclose(trials.X[1, :, 10:-10], rhythm(centres)[:, 10:-10], atol=0.2)
    assert (trials.onset[1], trials.resampled_onset[1]) == (768, 300)
    assert [notice.code for notice in trials.notices] == ["resampled"]
    assert "fast (256 Hz)" in trials.notices[0].message


def test_a_clocks_near_miss_gives_way_to_the_whole_rate():
    guessed = replace(run("a", 255.3, noise(255.3, 0)), rate_from_clock=True)
    trials = cut([guessed, run("b", 256.0, noise(256, 1))], WINDOW)
    assert trials.sfreq == 256 and "--sfreq" in trials.notices[0].message


def test_a_railed_stretch_is_still_seen():
    values = noise(250, 0)
    values[0, 1000:1150] = 500
    assert len(cut([run("fast", 250.0, values), run("slow", 100.0, noise(100, 1))], WINDOW)) == 19


def test_a_copy_at_another_rate_is_refused_and_shared_hum_is_no_copy():
    values = noise(250, 0)
    with pytest.raises(InputError, match="same trials come twice"):
        cut([run("a", 250.0, values), run("b", 128.0, resample_poly(values, 64, 125, axis=1))], WINDOW)
    runs = [run(f"{hz}", hz, noise(hz, hz) + 10 * rhythm(np.arange(30 * hz) / hz)) for hz in (250, 128)]
    assert len(cut(runs, WINDOW)) == 20
