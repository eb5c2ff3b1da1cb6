"""Models and a workspace as version 3 stored them. These files are never made anew."""

import json
from pathlib import Path

import numpy as np
import pytest

from eegsieve.pipeline import load_model
from eegsieve.pipeline.participants.workspace import load_workspace

STORED = Path(__file__).parent / "workbench"
EXPECTED = json.loads((STORED / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED["models"])
def test_a_version_3_model_needs_the_same_electrodes_and_gives_the_same_probabilities(name):
    model, expected = load_model(STORED / f"{name}.eegsieve"), EXPECTED["models"][name]
    with np.load(STORED / "trials.npz") as trials:
        found = model.predict_proba(trials["X"][:3], trials["channels"].tolist())
    assert list(model.channels) == expected["channels"]
    np.testing.assert_allclose(found, expected["probabilities"], atol=1e-6)


def test_a_version_3_workspace_opens_whole():
    workspace = load_workspace(STORED / "study.eegstudy")
    assert workspace.plan.reference == "average" and not workspace.plan.outside["mine"].is_loaded
    assert {result.name: result.accuracy for result in workspace.comparison.results} == EXPECTED["accuracies"]
    assert workspace.answers["Feature curve"].table().rows == EXPECTED["curve"]
