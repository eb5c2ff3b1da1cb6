import numpy as np
import pytest
from scipy import signal

from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.eeg.montage import TEN_TWENTY


def test_the_simulated_person_is_the_same_in_any_chunks():
    whole, pieces = (SimulatedPerson(Traits(blinks_per_minute=30, muscle=5)) for _ in range(2))
    np.testing.assert_allclose(np.hstack([pieces.emit(n) for n in (1, 0, 700, 299, 4000)]), whole.emit(5000))


def test_the_simulated_person_is_believable():
    person, row = SimulatedPerson(Traits(blinks_per_minute=0)), TEN_TWENTY.index
    resting = person.emit(30_000)
    person.think("left")
    freqs, (rest, task) = signal.welch(np.array([resting, person.emit(30_000)]), 250, nperseg=250)
    slope = np.polyfit(np.log(freqs[2:30]), np.log(rest[row("F7"), 2:30]), 1)[0]
    assert slope == pytest.approx(-1, abs=0.25)
    assert rest[row("O1"), 9] > 4 * rest[row("Fz"), 9] and rest[0, 50] > 4 * rest[0, 45]
    assert task[row("C4"), 11] / rest[row("C4"), 11] < 0.75 < task[row("C3"), 11] / rest[row("C3"), 11]
    near = np.corrcoef(resting)[row("F7")]
    assert near[row("F3")] > 0.5 > near[row("P8")]
