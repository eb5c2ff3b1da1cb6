import json
import shutil
from pathlib import Path

import pytest

from eegsieve.pipeline import InputError
from eegsieve.pipeline.participants.folder import Participant, free_name, participants_in
from eegsieve.pipeline.participants.history import history_of
from eegsieve.pipeline.participants.setup import Setup

STORED = Path(__file__).parents[2] / "stored"


@pytest.fixture
def v1(tmp_path):
    shutil.copytree(STORED / "v1" / "recording", tmp_path / "V1")
    shutil.copy(STORED / "v1" / "models" / "csp.eegsieve", tmp_path / "V1")
    return Participant(tmp_path / "V1")


def test_only_folders_under_a_code_with_something_in_them_are_listed(v1, tmp_path):
    for name in ("Maria", "empty1"):
        (tmp_path / name).mkdir()
    (tmp_path / "Maria" / "run.vhdr").touch()
    Participant.of(tmp_path, "P02").save_setup(Setup())
    assert {each.participant.code: each.runs for each in participants_in(tmp_path)} == {"V1": 1, "P02": 0}
    assert Participant.of(tmp_path, "v1") == v1 and participants_in(tmp_path / "nowhere") == []


def test_a_folder_of_the_first_release_is_a_whole_record(v1):
    history = history_of(v1)
    assert [row[1] for row in history.table().rows] == ["Model in use", "Run"] and not history.problems
    assert history.last_setup().only == history.runs[0].sidecar.channels and history.last_setup().protocol
    assert history.working_runs() == [v1.folder / "V1_run-01.vhdr"] and len(history.progress().rows) == 1


def test_a_damaged_file_is_named_and_hides_nothing_else(v1):
    for name in ("bad.eegsieve", "V1_run-01.test.json", "participant.json"):
        (v1.folder / name).write_text("{")
    history = history_of(v1)
    assert len(history.problems) == 3 and len(history.runs) == len(history.models) == 1


def test_a_setup_comes_back_and_a_newer_one_is_refused(v1):
    v1.save_setup(setup := Setup({"kind": "lsl", "target": "Müse"}, ("C3", "C4"), ("C3",), phrases=("=Water", "水")))
    assert v1.setup() == setup
    path = v1.folder / "participant.json"
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | {"version": 3}))
    with pytest.raises(InputError, match="newer"):
        v1.setup()


def test_notes_from_two_windows_are_both_kept(v1):
    v1.save_notes("Tired.", "")
    v1.save_notes("Tired. Better with gel.", "Tired.")
    assert v1.save_notes("Tired. Try feet.", "Tired.") == v1.notes() == "Tired. Better with gel.\nTry feet."


def test_a_new_model_never_takes_an_old_ones_name(tmp_path):
    (first := free_name(tmp_path, "P1_auto", ".eegsieve")).touch()
    assert free_name(tmp_path, "P1_auto", ".eegsieve") != first
