"""`train --choices` and `replay --choices`."""

import pytest
from switches import questions_in_slow_turns
from talks import calibration

from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.model.trained import load_model


@pytest.fixture(scope="module")
def slow_turns(tmp_path_factory):
    save_recording(questions_in_slow_turns(), path := tmp_path_factory.mktemp("turns") / "turns_raw.fif")
    return path


def test_the_task_of_slow_turns_can_be_named(cli, slow_turns, tmp_path):
    train = ("train", slow_turns, "--choices", "--method", "csp", "--out", path := tmp_path / "m.eegsieve")
    assert "--task" in cli(*train).err and "4 choices of 16 turns" in cli("info", slow_turns).out
    assert "--task" not in cli(*train, "--task", "grasp").err and load_model(path).act == "grasp"
    choices = cli("replay", path, slow_turns, "--choices", "--sure", 0.9, "--json").json["choices"]
    assert {choice["picked"] for choice in choices} - {None} == {"yes"}


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("train TURNS --out OUT --task grasp", "Add --choices"),
        ("train TURNS --out OUT --choices --method csp --task Relax", "such as grasp"),
        ("train FLASHES --out OUT --choices --task grasp", "Flashes have none"),
        ("train TURNS --out OUT --choices --control", "Leave out --control"),
    ],
)
def test_bad_options(cli, slow_turns, tmp_path, words, complaint):
    paths = {"TURNS": slow_turns, "FLASHES": calibration().path, "OUT": tmp_path / "m.eegsieve"}
    ran = cli(*(paths.get(word, word) for word in words.split()))
    assert ran.status == 2 and complaint in ran.err and not paths["OUT"].exists()
