import numpy as np
import pytest
from eeg_files import write_trials

from eegsieve.pipeline.files.reading import read


@pytest.fixture
def source(tmp_path):
    return write_trials(tmp_path / "in.npz")


@pytest.mark.parametrize("out", [["a.edf"], ["a.fif"], ["a.csv"], ["a.npz"], ["bids", "--bids", "--participant", "7"]])
def test_every_format_opens_again(cli, source, out):
    (path,) = cli("convert", source, "--out", source.parent / out[0], *out[1:], "--json").json["paths"]
    np.testing.assert_allclose(read(path).read(), read(source).read(), atol=0.01)
    assert read(path).event_counts() == {"0": 12, "1": 12}


def test_features_follow_the_settings_and_come_with_a_warning(cli, source):
    out = source.parent / "features.npz"
    found = cli("convert", source, "--out", out, "--method", "csp", "--set", "csp.filters=2", "--json").json
    assert [warning["code"] for warning in found["warnings"]] == ["fitted_features"]
    assert np.load(out)["features"].shape == (24, 2)


@pytest.mark.parametrize(
    ("out", "message"),
    [
        (["in.npz"], "left alone"),
        (["a.xlsx"], "not known"),
        (["a.edf", "--channels", "C3"], "--channels"),
        (["a.npz", "--band", 8, 30], "unfiltered"),
        (["bids", "--bids"], "--participant"),
    ],
)
def test_refusals_write_nothing(cli, source, out, message):
    before = source.read_bytes()
    refused = cli("convert", source, "--out", source.parent / out[0], *out[1:])
    assert refused.status == 2
    assert message in refused.err
    assert [path.read_bytes() for path in source.parent.iterdir()] == [before]
