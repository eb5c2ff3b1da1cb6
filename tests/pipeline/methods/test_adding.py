"""A new built-in method is its steps and one row of the catalogue."""

from dataclasses import dataclass

import numpy as np
import onnxruntime
import pytest
from made_up import easy

from eegsieve.pipeline import InputError, load_model, train
from eegsieve.pipeline.methods.catalogue import CATALOGUE, Method
from eegsieve.pipeline.methods.reduce.base import Reduction
from eegsieve.pipeline.methods.storing import stored_as
from eegsieve.pipeline.model.onnx_export import save_onnx

onnxruntime.disable_telemetry_events()


@stored_as("test-variances")
@dataclass(frozen=True)
class Variances:
    sfreq: float

    def __call__(self, X):
        return X.astype(float).var(axis=2)


@stored_as("test-logarithm")
class Logarithm(Reduction):
    def transform(self, F):
        return np.log(F)


@stored_as("test-exportable")
class Exportable(Logarithm):
    def as_onnx(self, graph, window, features):
        return graph.Log(graph.ReduceMean(graph.square(window.values), axes=[2], keepdims=0))


def model_of(reduction, monkeypatch, tmp_path):
    row = Method("new", "New", "A test.", "Nobody", lambda inputs: (Variances(inputs.sfreq), reduction()))
    monkeypatch.setitem(CATALOGUE, "new", row)
    train(easy(), "new").save(tmp_path / "m.eegsieve")
    return load_model(tmp_path / "m.eegsieve")


def test_one_row_gives_a_model_file_and_onnx(monkeypatch, tmp_path):
    model, X = model_of(Exportable, monkeypatch, tmp_path), easy(seed=1).X
    save_onnx(model, tmp_path / "m.onnx")
    (found,) = onnxruntime.InferenceSession(tmp_path / "m.onnx").run(None, {"window": X.astype(np.float32)})
    np.testing.assert_allclose(found, model.predict_proba(X), atol=1e-3)


def test_without_an_onnx_form_the_export_says_so(monkeypatch, tmp_path):
    with pytest.raises(InputError, match="no ONNX form"):
        save_onnx(model_of(Logarithm, monkeypatch, tmp_path), tmp_path / "m.onnx")


def test_a_stored_name_is_given_once():
    with pytest.raises(ValueError, match="already stored"):
        stored_as("csp")(Logarithm)
