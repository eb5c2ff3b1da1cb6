import numpy as np

from eegsieve.pipeline.eeg.streaming import Ring


def test_a_ring_gives_the_end_of_the_stream_wherever_it_was_cut():
    rng, ring = np.random.default_rng(0), Ring(2, 7)
    stream = rng.normal(size=(2, 600))
    for piece in np.split(stream, np.sort(rng.integers(0, 600, 120)), axis=1):
        ring.add(piece)
        for count in (0, 1, 4, 7, 20):
            first = max(ring.count - min(count, 7), 0)
            np.testing.assert_array_equal(ring.latest(count), stream[:, first : ring.count])
