"""The time of one live decision on 64 channels × 3 s, and memory over a sped-up hour.

python tests/benchmarks/bench_live.py [MINUTES]
"""

import sys
import time
from collections import deque

import mne
import numpy as np
import psutil
from mne.decoding import CSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from eegsieve.pipeline.acquire.acquisition import Acquisition
from eegsieve.pipeline.acquire.checks.monitor import Monitor
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits, simulate
from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.live_decoder import LiveDecoder
from eegsieve.pipeline.model.training import train_model

TRAITS = Traits(tuple(mne.channels.make_standard_montage("biosemi64").ch_names), blinks_per_minute=0)
IIR = {"sfreq": TRAITS.sfreq, "l_freq": 8, "h_freq": 30, "method": "iir"}


def milliseconds(work, before=lambda: None):
    times = []
    for _ in range(200):
        before()
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1000 * float(np.median(times))


def decision_time(model):
    """From a full window to the decision: the checks, the model and the smoothing."""
    person, decisions = SimulatedPerson(TRAITS, 1), []
    decoder = LiveDecoder(model, Device("test", TRAITS.sfreq, TRAITS.channels), decisions.append)
    taken = milliseconds(
        lambda: decoder.tick(person.sample), lambda: decoder.feed(person.emit(decoder.due() - person.sample))
    )
    assert len(decisions) == 200 and all(decision.probabilities for decision in decisions)
    return taken


def peer_time(trials):
    peer = make_pipeline(CSP(6, log=True), LinearDiscriminantAnalysis())
    peer.fit(mne.filter.filter_data(trials.X, **IIR), trials.y)
    return milliseconds(lambda: peer.predict_proba(mne.filter.filter_data(trials.X[:1], **IIR)))


def memory_over(model, minutes):
    acquisition = Acquisition(SimulatorSource(SimulatedPerson(TRAITS, 2), speed=1e6))
    device = acquisition.open()
    acquisition.add(Monitor(device))
    acquisition.add(decoder := LiveDecoder(model, device, deque(maxlen=1).append))
    memory = []
    for minute in (1, minutes):
        while acquisition.received < minute * 60 * device.sfreq:
            acquisition.step()
        memory.append(psutil.Process().memory_info().rss / 1e6)
    assert not decoder.done
    return memory


if __name__ == "__main__":
    mne.set_log_level("error")
    minutes = float(sys.argv[1]) if sys.argv[1:] else 60
    trials = cut([simulate(per_class=20, traits=TRAITS)], Selection(window=(0.5, 3.5)))
    models, peer = {name: train_model(trials, name) for name in ("csp", "auto")}, peer_time(trials)
    times = {name: decision_time(model) for name, model in models.items()} | {"MNE filter + CSP + LDA": peer}
    print(Table(("One decision", "ms", "of MNE's"), [(name, ms, ms / peer) for name, ms in times.items()]).aligned())
    first, last = memory_over(models["csp"], minutes)
    print(f"\nMemory: {first:.1f} MB after one minute, {last:.1f} MB after {minutes:g}.")
