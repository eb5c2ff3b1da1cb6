import clinical_files
import pytest
from eeg_files import noise, table, written

from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.views.command_line import flags_for


def test_info_describes_a_recording(cli, simulated, tmp_path):
    save_recording(simulated, tmp_path / "a.fif")
    found = cli("info", tmp_path / "a.fif", "--json").json
    assert (found["sfreq"], found["samples"]) == (simulated.sfreq, simulated.samples)
    assert (found["channels"], found["events"]) == (list(simulated.channels), {"left": 30, "right": 30})
    assert found["warnings"] == []
    assert found["blinks"] == sorted(found["blinks"]) != []
    assert "left (30), right (30)" in cli("info", tmp_path / "a.fif").out


def test_what_is_missing_is_asked_for_by_its_flag(cli, tmp_path):
    path = written(tmp_path / "a.csv", table(dict(enumerate(noise() / 1000)), header=False))
    refused = cli("info", path)
    assert (refused.status, refused.out, refused.err.count("\n")) == (2, "", 1)
    assert "--sfreq" in refused.err
    assert [warning["code"] for warning in cli("info", path, "--sfreq", 200, "--json").json["warnings"]] == ["units"]
    flags = flags_for({"sfreq": 200.0, "units": "mV", "names": ["-", "t3", "Cz"]})
    found = cli("info", path, *flags, "--json").json
    assert (found["sfreq"], found["channels"], found["warnings"]) == (200, ["T7", "Cz"], [])


@pytest.mark.parametrize("write", [clinical_files.persyst, clinical_files.egi_folder, clinical_files.nicolet])
def test_what_a_library_prints_stays_out_of_the_json(cli, tmp_path, write):
    path, _ = write(tmp_path, (5 * noise()).astype(int))
    assert cli("info", path, "--json").json["sfreq"] == 250
