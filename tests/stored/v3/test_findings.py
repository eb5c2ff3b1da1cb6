"""An experiment's findings, as workspaces and studies keep them: without balanced accuracies, and with."""

import json
from pathlib import Path

import pytest

from eegsieve.pipeline.evaluate.experiments.findings import from_json
from eegsieve.pipeline.evaluate.experiments.saving import save_findings


@pytest.mark.parametrize("name", ["findings_plain.json", "findings_balanced.json"])
def test_stored_findings_open_and_can_be_saved(name, tmp_path):
    table, chart = map(from_json, json.loads(Path(__file__).with_name(name).read_text(encoding="utf-8")))
    assert table.records()[0]["With ACSFC"] == pytest.approx(chart.series["With ACSFC"][0])
    assert len(save_findings([table, chart], tmp_path, "acsfc")) == 5
