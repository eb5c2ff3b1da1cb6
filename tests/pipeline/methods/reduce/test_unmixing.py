import numpy as np
import pytest

from eegsieve.pipeline.methods.reduce.unmixing import _tanh_moments


@pytest.mark.filterwarnings("error")
def test_the_moments_in_single_precision_are_the_textbooks_even_with_a_spike():
    rng = np.random.default_rng(0)
    white, unmixing = rng.laplace(size=(4, 9000)), rng.normal(size=(4, 4))
    white[0, 5] = 500
    sources = unmixing @ white
    products, slopes = _tanh_moments(unmixing, white.astype(np.float32))
    np.testing.assert_allclose(products, np.tanh(sources) @ sources.T / 9000, atol=1e-4)
    np.testing.assert_allclose(slopes, np.mean(1 - np.tanh(sources) ** 2, axis=1), atol=1e-4)
