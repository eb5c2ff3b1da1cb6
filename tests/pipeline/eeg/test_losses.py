from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eegsieve.pipeline.acquire.bridging import Bridger
from eegsieve.pipeline.acquire.sources.source import Chunk
from eegsieve.pipeline.eeg.blinks import find_blinks
from eegsieve.pipeline.eeg.losses import Loss, LossRule, Mending, mending_of
from eegsieve.pipeline.eeg.recording import ArraySignal
from eegsieve.pipeline.files.reading import read


def lost_after(ticks):
    return np.diff(ticks) - 1.0


@given(st.integers(0, 999))
def test_bridging_gives_back_true_time_and_matches_numpy(seed):
    rng = np.random.default_rng(seed)
    ticks = np.flatnonzero(np.r_[True, rng.random(998) > 0.05, True])
    values = rng.normal(size=(2, len(ticks)))
    mending = mending_of(lost_after(ticks), 250)
    assert not mending.breaks
    assert mending.moved(np.arange(len(ticks))).tolist() == ticks.tolist()
    assert np.array_equal(mending.filled(values)[:, ticks], values)
    lines = replace(mending, sfreq=0).filled(values)
    assert np.allclose(lines, [np.interp(np.arange(1000), ticks, row) for row in values])
    made_up = [sample for start, count in mending.spans for sample in range(start, start + count)]
    assert made_up == sorted(set(range(1000)) - set(ticks))
    assert mending.added == len(made_up)


@pytest.mark.parametrize(
    ("count", "sfreq", "bridged"),
    [(1, 125, True), (24, 256, True), (24, 250, True), (25, 250, False), (np.inf, 250, False), (np.nan, 250, False)],
)
def test_only_a_short_loss_is_bridged(count, sfreq, bridged):
    assert LossRule(sfreq).bridges(Loss(500, count)) == bridged


def test_short_losses_become_breaks_while_they_are_too_many():
    crowded = [Loss(1000 + 20 * i, 20) for i in range(10)]
    mending = Mending.of([*crowded, Loss(3000, 20)], LossRule(250))
    assert mending.bridged == (*crowded[:5], Loss(3000, 20))
    assert mending.breaks == tuple(loss.before for loss in crowded[5:])


def test_a_loss_ahead_of_a_chunk_is_bridged_from_the_chunk_before():
    mending = Mending.of([Loss(0, 3)], LossRule(250))
    assert mending.filled(np.array([[4.0, 5.0]]), earlier=np.zeros((1, 1))).tolist() == [[1, 2, 3, 4, 5]]


def packets_that_arrive(count, seed=0):
    """The samples of a Muse that loses 3 % of its packets, and none at either end."""
    kept = np.random.default_rng(seed).random(count) > 0.03
    kept[:10] = kept[-1] = True
    return np.flatnonzero(kept.repeat(12))


@pytest.mark.parametrize(("mains", "sfreq"), [(50, 256), (60, 256), (60, 250), (50, 500)])
def test_hum_and_drift_run_on_through_a_bridge(mains, sfreq):
    time, ticks = np.arange(6000) / sfreq, packets_that_arrive(500)
    truth = 4000 + 30 * time + 300 * np.sin(2 * np.pi * mains * time + 1) + 40 * np.cos(4 * np.pi * mains * time)
    assert np.abs(mending_of(lost_after(ticks), sfreq).filled(truth[None, ticks]) - truth).max() < 0.01


@pytest.mark.parametrize("size", [1, 12, 500])
def test_a_stream_is_bridged_as_its_file_is_however_it_is_cut(size):
    ticks = packets_that_arrive(500)
    values, lost = np.random.default_rng(0).normal(size=(2, len(ticks))), np.r_[0, lost_after(ticks)]
    bridge, pieces = Bridger(256), []
    for start in range(0, len(ticks), size):
        losses = tuple(Loss(place, count) for place, count in enumerate(lost[start : start + size]) if count)
        pieces.append(bridge(Chunk(values[:, start : start + size], losses=losses)).values)
    np.testing.assert_allclose(np.hstack(pieces), mending_of(lost[1:], 256).filled(values), atol=1e-9)


def test_bridges_in_a_real_muse_full_of_hum_do_not_pass_for_blinks(data):
    recording = replace(read(data / "blinks" / "long_1.csv"), sfreq=256.0)  # the Muse's own rate; the file says 255
    ticks = packets_that_arrive(recording.samples // 12)
    mending = mending_of(lost_after(ticks), recording.sfreq)
    with_hum, bare = (
        len(find_blinks(replace(recording, signal=ArraySignal(each.filled(recording.read()[:, ticks])))))
        for each in (mending, replace(mending, sfreq=0))
    )
    assert abs(with_hum - 50) <= 2 and bare > 55
