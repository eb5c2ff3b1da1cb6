import numpy as np
import pytest

from eegsieve.pipeline.methods.tanh import tanh


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_it_is_numpys_up_to_rounding_however_large_the_input(precision):
    sizes = np.r_[0, np.geomspace(1e-20, 1e6, 500)]
    values = np.r_[sizes, -sizes].astype(precision)
    found = tanh(values)
    assert found.dtype == precision
    np.testing.assert_allclose(found, np.tanh(values), rtol=0, atol=4 * np.finfo(precision).eps)
