import json
import pickle
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import CHANNELS, QUICK, easy
from scipy import signal

from eegsieve.pipeline import InputError, load_model, train
from eegsieve.pipeline.model import archive
from eegsieve.pipeline.model.trained import ResampledWarning

X = easy(seed=1).X


@pytest.fixture(scope="module")
def model():
    return train(easy(), "csp")


@pytest.fixture(scope="module")
def saved(model, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "csp.eegsieve"
    model.save(path)
    return path


def rewritten(saved, path, change):
    """A copy with a valid checksum, as someone who knows the format could make."""
    with archive.FORMAT.read(saved) as (document, arrays):
        change(document, arrays)
    archive.FORMAT.write(path, document, arrays)
    return path


def test_a_new_process_gets_the_same_without_qt_mne_or_brainflow(model, saved, tmp_path):
    np.save(tmp_path / "X.npy", X)
    program = (
        "import json, sys, numpy\n"
        "from eegsieve.pipeline import load_model\n"
        "found = load_model(sys.argv[1]).predict_proba(numpy.load(sys.argv[2]))\n"
        "print(json.dumps([found.tolist(), [name for name in sys.modules if '.' not in name]]))"
    )
    out = subprocess.check_output([sys.executable, "-c", program, saved, tmp_path / "X.npy"], cwd=tmp_path)
    probabilities, modules = json.loads(out)
    np.testing.assert_allclose(probabilities, model.predict_proba(X), atol=1e-12)
    assert not {"PySide6", "mne", "brainflow", "mne_lsl", "pyqtgraph", "sklearn"} & set(modules)


def test_channels_are_matched_by_name(model):
    names = [name.upper() + "." for name in CHANNELS[::-1]] + ["ECG"]
    shuffled = np.concatenate([X[:, ::-1], np.full_like(X[:, :1], np.nan)], axis=1)
    np.testing.assert_allclose(model.predict_proba(shuffled, names), model.predict_proba(X))
    old = replace(model, trained_on=("T7", *CHANNELS[1:]))
    np.testing.assert_allclose(old.predict_proba(X[0], ["T3", *CHANNELS[1:]]), model.predict_proba(X)[0])
    with pytest.raises(InputError, match="needs F3, F4, which"):
        model.predict_proba(X[:, 2:], CHANNELS[2:])


def test_another_rate_is_resampled_with_a_notice(model):
    with pytest.warns(ResampledWarning, match="250 Hz"):
        found = model.predict_proba(signal.resample_poly(X, 5, 2, axis=2), sfreq=250)
    np.testing.assert_allclose(found, model.predict_proba(X), atol=0.03)
    with pytest.raises(InputError, match="7 channels × 200 samples"):
        model.predict_proba(X[..., :150])


@pytest.mark.parametrize("method", ["embedding:svm", "bottleneck", "ica-csp", "acsfc"])
def test_a_model_holds_no_stretch_of_eeg(method, tmp_path):
    trials = easy(per_class=6)
    model = train(trials, method, settings=QUICK)
    model.save(tmp_path / "model.eegsieve")
    with archive.FORMAT.read(tmp_path / "model.eegsieve") as (_, arrays):
        rows = [row for array in arrays.values() if array.ndim == 2 for row in array]
    F = model.decoder.features(trials.X)
    embedded = np.vstack(model.decoder.reduced(F)) if method.startswith("embedding") else np.vstack(trials.X)
    embedded = (embedded - embedded.mean(axis=0)) / embedded.std(axis=0)
    alike = [row for row in rows if len(row) == embedded.shape[1]]
    assert alike and np.abs(np.corrcoef(alike, embedded)[: len(alike), len(alike) :]).max() < 0.99


@given(st.data())
def test_damage_is_refused_or_harmless(model, saved, data):
    content = bytearray(saved.read_bytes())
    place = data.draw(st.integers(0, len(content) - 1))
    content[place] ^= data.draw(st.integers(1, 255))
    damaged = saved.with_name("damaged.eegsieve")
    damaged.write_bytes(content[:place] if data.draw(st.booleans()) else content)
    try:
        loaded = load_model(damaged)
    except InputError as error:
        assert "damaged.eegsieve" in str(error)
    else:
        np.testing.assert_array_equal(loaded.predict_proba(X), model.predict_proba(X))


def test_an_edited_model_is_refused(saved, tmp_path):
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(tmp_path / "m.eegsieve", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b'"left"', b'"down"'))
    with pytest.raises(InputError, match="altered"):
        load_model(tmp_path / "m.eegsieve")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda document, arrays: document.update(version=4), "newer EEG Sieve"),
        (lambda document, arrays: document.update(sfreq=-1), "sfreq"),
        (lambda document, arrays: document.update(classes=["left"]), "classes"),
        (lambda document, arrays: document.update(classes=["left", "left"]), "classes"),
        (lambda document, arrays: document.update(classes=["left", "right", "feet"]), "calibration"),
        (lambda document, arrays: document.update(window=[2, 1]), "window"),
        (lambda document, arrays: document.update(slices=0), "slices"),
        (lambda document, arrays: document.update(channels=["C3"]), "channels"),
        (lambda document, arrays: document.update(events={"1": "feet"}), "events"),
        (lambda document, arrays: document["score"].update(accuracy=7), "score"),
        (lambda document, arrays: document.update(control={"threshold": -1, "false_per_minute": 1}), "control"),
        (lambda document, arrays: arrays.update(test_output=arrays["test_output"][::-1]), "its own test"),
        (lambda document, arrays: document.update(samples=10**12), "damaged"),
        (lambda document, arrays: document["decoder"].update(part="os.system"), "damaged"),
        (lambda document, arrays: document["decoder"]["fitted"].update(__class__=1), "damaged"),
    ],
)
def test_a_file_that_does_not_add_up_is_refused(saved, tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        load_model(rewritten(saved, tmp_path / "m.eegsieve", change))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_in_a_file_is_run(saved, tmp_path, monkeypatch):
    trap = Trap(tmp_path / "ran")
    (tmp_path / "pickle.eegsieve").write_bytes(pickle.dumps(trap))
    monkeypatch.setattr(np, "save", lambda file, array, allow_pickle, save=np.save: save(file, array))
    rewritten(saved, tmp_path / "inside.eegsieve", lambda _, arrays: arrays.update(test_window=np.array([trap])))
    for name in ("pickle", "inside"):
        with pytest.raises(InputError, match="damaged"):
            load_model(tmp_path / f"{name}.eegsieve")
    assert not trap.path.exists()


def test_a_file_that_unpacks_to_too_much_is_refused(saved, tmp_path, monkeypatch):
    path = rewritten(saved, tmp_path / "m.eegsieve", lambda _, arrays: arrays.update(filler=np.zeros(10**6)))
    monkeypatch.setattr(archive, "FORMAT", replace(archive.FORMAT, max_bytes=10**6))
    assert path.stat().st_size < 10**6
    with pytest.raises(InputError, match="too large"):
        load_model(path)


def test_a_model_too_large_to_open_again_does_not_replace_the_last_one(model, saved, tmp_path, monkeypatch):
    (path := tmp_path / "m.eegsieve").write_bytes(saved.read_bytes())
    monkeypatch.setattr(archive, "FORMAT", replace(archive.FORMAT, max_bytes=1000))
    with pytest.raises(InputError, match="too large to store"):
        model.save(path)
    assert path.read_bytes() == saved.read_bytes()


def test_answers_that_differ_by_one_percent_are_refused_and_rounding_is_not(saved, tmp_path):
    def off_by(share):
        def change(_, arrays):
            arrays["test_output"] = arrays["test_output"] * (1 + share) + share

        return rewritten(saved, tmp_path / "m.eegsieve", change)

    assert load_model(off_by(1e-9)).method == "csp"
    with pytest.raises(InputError, match="its own test"):
        load_model(off_by(0.01))
