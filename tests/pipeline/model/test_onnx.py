import json

import numpy as np
import onnxruntime
import pytest
from made_up import easy, eegmmidb

from eegsieve.pipeline import InputError, train
from eegsieve.pipeline.model.onnx_export import save_onnx

onnxruntime.disable_telemetry_events()
FOUR = ["acsfc", "csp", "fbcsp", "bandpower"]


def check(model, trials, path):
    save_onnx(model, path)
    session = onnxruntime.InferenceSession(path, providers=["CPUExecutionProvider"])
    facts = {key: json.loads(value) for key, value in session.get_modelmeta().custom_metadata_map.items()}
    assert facts["classes"] == list(model.classes)
    X = trials.pick(facts["channels"]).X
    (found,) = session.run(["probabilities"], {"window": X.astype(np.float32)})
    np.testing.assert_allclose(found, model.predict_proba(X), atol=1e-4)


@pytest.mark.parametrize("method", [*FOUR, "all-bands:ard", "sparse-csp", "csp:knn"])
def test_onnxruntime_agrees(method, tmp_path):
    classes = ("left", "right", "feet")
    check(train(easy(classes, effect=0.4), method), easy(classes, effect=0.4, seed=1), tmp_path / "m.onnx")


@pytest.mark.parametrize("method", FOUR)
def test_onnxruntime_agrees_on_real_eeg(method, data, tmp_path):
    check(train(eegmmidb(data, 1, (6, 10)), method), eegmmidb(data, 1, (14,)), tmp_path / "m.onnx")


@pytest.mark.parametrize(("method", "words"), [("tangent", "matrix logarithm"), ("csp:svm", "Choose lda")])
def test_the_others_say_why_not(method, words, tmp_path):
    with pytest.raises(InputError, match=words):
        save_onnx(train(easy(), method), tmp_path / "m.onnx")
