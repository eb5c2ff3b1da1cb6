import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from switches import run_of, trained

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.results import Verdict
from eegsieve.pipeline.live.tuning import Tuning
from eegsieve.pipeline.model.trained import load_model
from eegsieve.pipeline.participants import practice
from eegsieve.pipeline.participants.folder import SETUP, Participant
from eegsieve.pipeline.participants.ownership import belongs_to, owner_of, owners_of
from eegsieve.pipeline.participants.record import add_to_record, open_record
from eegsieve.pipeline.participants.setup import Setup

V2 = Path(__file__).parents[2] / "stored" / "v2" / "V2"


def judged(level):
    model = trained().model
    return replace(model, score={**model.score, "verdict": Verdict.of(level, "").as_json()})


def test_in_a_folder_of_version_1_a_newer_model_at_chance_is_not_the_one_in_use(tmp_path):
    (folder := tmp_path / "P01").mkdir()
    (folder / SETUP).write_text(json.dumps({"format": "eegsieve-participant", "version": 1}))
    for age, level in enumerate(("usable", "chance")):
        judged(level).save(path := folder / f"{level}.eegsieve")
        os.utime(path, (1e9 + age, 1e9 + age))
    assert open_record(Participant(folder)).model_path.name == "usable.eegsieve"


@pytest.mark.parametrize(("level", "saved"), [("chance", 0), ("uncertain", 1)])
def test_a_top_up_at_chance_is_not_kept(tmp_path, monkeypatch, level, saved):
    folder = Path(shutil.copytree(V2, tmp_path / "V2", ignore=shutil.ignore_patterns("*.eegsieve")))
    monkeypatch.setattr(practice, "read", lambda header: run_of(3))
    monkeypatch.setattr(practice, "topped_up", lambda *_: judged(level))
    *_, new = practice.after_practice(trained().model, folder / "V2_run-01.vhdr", Tuning(), [run_of(1)], Selection())
    assert len(list(folder.glob("*.eegsieve"))) == saved == (new.path is not None)


def test_two_windows_keep_each_others_changes(tmp_path):
    participant, shown = Participant(tmp_path / "P01"), Setup(model="")
    participant.change_setup(shown, {"phrases": ("Tea",)})
    participant.change_setup(shown, {"tuning": Tuning(repeat=2)})
    assert participant.setup() == Setup(phrases=("Tea",), model="", tuning=Tuning(repeat=2))


@pytest.mark.parametrize(
    "content",
    [
        [],
        {"version": 99},
        {"version": 2, "model": "../P02/switch.eegsieve"},
        {"version": 2, "photosensitive": "no"},
        {"version": 2, "keys": {"grasp": "power"}},
    ],
)
def test_a_setup_that_cannot_be_used_is_left_alone(tmp_path, content):
    (tmp_path / SETUP).write_text(text := json.dumps(content))
    with pytest.raises(InputError):
        Participant(tmp_path).change_setup(Setup(), {"phrases": ("Tea",)})
    assert (tmp_path / SETUP).read_text() == text


def test_a_code_is_the_same_in_any_case_and_another_persons_run_is_not_added(tmp_path):
    run = replace(run_of(1), participant="P01", path=tmp_path / "p01" / "run.vhdr", simulated=False)
    assert owner_of([run]) == Participant(tmp_path / "p01")
    assert owner_of([run, replace(run, participant="P02")]) is None
    assert owners_of(trained().model.made_of([run, replace(run, participant="P02")]), None) == ("P01", "P02")
    with pytest.raises(InputError, match="not P02's"):
        add_to_record([run], Participant(tmp_path / "P02"))


def test_a_run_that_strayed_into_anothers_folder_is_not_theirs(simulated, tmp_path):
    participant = Participant(tmp_path / "P01")
    for code, is_theirs in (("p01", True), ("P02", False)):
        run = replace(simulated, path=participant.folder / "run.vhdr", participant=code)
        assert belongs_to(run, participant) == is_theirs == (owner_of([run]) is not None)
    assert owner_of([replace(simulated, path=tmp_path / "Downloads" / "run.vhdr", participant="P01")]) is None


def test_a_model_that_names_nobody_is_of_the_participant_in_whose_folder_it_lies(tmp_path):
    model, participant = load_model(V2.parents[1] / "v1" / "models" / "csp.eegsieve"), Participant(tmp_path / "P01")
    participant.save_setup(Setup())
    assert owners_of(model, participant.folder / "m.eegsieve") == ("P01",)
    assert owners_of(model, tmp_path / "m.eegsieve") == ()
