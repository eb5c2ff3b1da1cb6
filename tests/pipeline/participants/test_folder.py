import json
import shutil
from pathlib import Path

import pytest
from talks import Talk, calibration, flash_model

from eegsieve.pipeline import InputError, load_model
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.participants.folder import ADDED, Participant, free_name, participants_in
from eegsieve.pipeline.participants.history import history_of
from eegsieve.pipeline.participants.record import replay_conversation
from eegsieve.pipeline.participants.setup import Setup, phrases_from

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


def test_a_conversation_is_not_counted_as_a_run_and_is_replayed_by_the_model_that_answered(tmp_path):
    (folder := tmp_path / "P01").mkdir()
    for source in calibration().path.parent.iterdir():
        shutil.copy(source, folder)
    (talk := Talk(folder, flash_model())).ask("Yes")
    talk.end()
    assert participants_in(tmp_path)[0].runs == 1
    save_recording(calibration(), folder / f"P01{ADDED}")
    (listed,) = participants_in(tmp_path)
    history = history_of(listed.participant)
    assert listed.runs == 2 and "2 runs, 0 models, 1 conversation" in history.summary()
    assert {row[3] for row in history.table().rows} >= {"1 answer: Yes", "Flash calibration: 12 choices"}
    with pytest.raises(InputError, match="not in its folder"):
        replay_conversation(talk.header, None)
    flash_model().save(folder / "theirs.eegsieve")
    (choice,) = replay_conversation(talk.header, load_model(STORED / "v1" / "models" / "csp.eegsieve")).choices
    assert choice.pick.picked == "yes"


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


def test_phrases_are_typed_in_sets_and_a_set_needs_two():
    typed = phrases_from("\n Water,  please\nMusic\nMusic\n\n \nHot\r\nCold\n")
    assert Setup(phrases=typed).phrase_sets == [("Water, please", "Music"), ("Hot", "Cold")]
    with pytest.raises(InputError, match="“Nurse” has 1"):
        phrases_from("Hot\nCold\n\nNurse\nNurse")
