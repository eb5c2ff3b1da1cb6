import threading
import time
import uuid
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from days import first_days_model, run_on
from keyboards import Keys, wait_for
from mne_lsl import lsl
from rigs import brief
from switches import PERSON, RATE, acted, decided, moments, run_of, trained

from eegsieve.app.cli import live
from eegsieve.pipeline.acquire.runs.storage import new_run
from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.live.outputs.lsl import MARKERS_NAME
from eegsieve.pipeline.model.trained import load_model

V1 = Path(__file__).parents[2] / "stored" / "v1"


@pytest.fixture(scope="module")
def switch(tmp_path_factory):
    trained().model.save(path := tmp_path_factory.mktemp("switch") / "switch.eegsieve")
    return path


def recorded(folder, values, channels=PERSON.channels, sfreq=RATE):
    recorder = new_run(folder, Device("test", float(sfreq), tuple(channels)), brief())
    recorder.write(values)
    recorder.close({"state": "complete"})
    return recorder.header


def as_table(path, run):
    labels = dict.fromkeys(range(run.samples), "") | {event.sample: event.label for event in run.events}
    rows = (",".join([*(f"{value:.4f}" for value in row), labels[i]]) for i, row in enumerate(run.read().T))
    path.write_text("\n".join([",".join([*run.channels, "marker"]), *rows]))
    return path


def test_a_switch_is_trained_replayed_and_knows_an_export_of_its_run(cli, tmp_path):
    one, other = (as_table(tmp_path / f"{seed}.csv", run_of(seed, channels=("C3", "Cz", "C4"))) for seed in (1, 2))
    options, model, export = ("--sfreq", RATE, "--window", 0.5, 4), tmp_path / "m.eegsieve", tmp_path / "copy.edf"
    score = cli("train", one, *options, "--control", "--rest", "rest", "--out", model, "--json").json
    assert (score["method"], score["cues"]) == ("switch", 8)
    replayed = cli("replay", model, other, *options, "--json").json
    assert replayed["hit_rate"] >= 0.75 and replayed["available"] == 1 and 1 < replayed["delay"] < 4
    assert {*replayed["commands"][0]} == {"file", "seconds", "label", "outcome"}
    assert cli("convert", one, "--sfreq", RATE, "--out", export).status == 0
    for command in ("replay", "predict"):
        assert "trained on copy.edf" in cli(command, model, export).err
        assert "trained on" not in cli(command, model, other, "--sfreq", RATE).err


def test_an_lsl_stream_gives_the_commands_of_its_replay_and_they_go_out_as_markers(cli, switch):
    values, name, heard = acted(8, *["right", 4, None, 5] * 2), f"Cap {uuid.uuid4().hex}", []
    described = lsl.StreamInfo(name, "EEG", len(values), RATE, "float64", name)
    described.set_channel_names(list(PERSON.channels))
    outlet, expected = lsl.StreamOutlet(described), moments(decided(values))

    def send_and_listen():
        inlet = lsl.StreamInlet(lsl.resolve_streams(30, name=MARKERS_NAME)[0])
        inlet.open_stream(30)
        start = lsl.local_clock()
        for at in range(0, values.shape[1], 64):
            outlet.push_chunk(values[:, at : at + 64].T.copy(), start + (at + 63) / RATE)
            time.sleep(0.01)
            heard.extend(inlet.pull_chunk()[0])
        while len(heard) < len(expected) and (marker := inlet.pull_sample(10)[0]):
            heard.append(marker)

    (thread := threading.Thread(target=send_and_listen)).start()
    decisions = cli("live", switch, "--source", f"lsl:{name}", "--markers", "--seconds", 25).json_lines
    thread.join()
    assert [each["seconds"] for each in decisions if each["command"]] == expected
    assert heard == [["right"], ["right"]]


def test_with_the_terminal_held_keys_are_on_time_and_none_follows_the_stop_key(cli, switch, tmp_path, monkeypatch):
    keys = Keys(monkeypatch)
    pressed = keys.pressed

    def held(*_, **__):  # as by Ctrl+S, until well after the stop key
        if not keys.is_stop_down:
            wait_for(lambda: pressed)
            keys.is_stop_down = True
            wait_for(lambda: not keys.is_open)
            pressed.append("F12")
            time.sleep(1)

    monkeypatch.setattr(live, "print", held, raising=False)
    save_recording(run_of(3), run := tmp_path / "run_raw.fif")
    assert cli("live", switch, "--source", f"replay:{run}", "--speed", 40, "--key", "right=y").status == 0
    assert pressed[0] == "y" and pressed[-1] == "F12"


def test_check_finds_a_dead_electrode_and_live_goes_on_without_it(cli, tmp_path, switch):
    values = acted(18, "right", 4, None, 2)
    values[PERSON.channels.index("P4")] = 0
    source = ("--source", f"replay:{recorded(tmp_path, values)}", "--speed", 1000)
    found = cli("check", switch, *source, "--json").json
    assert (found["electrodes"]["P4"], found["electrodes"]["C3"]) == ("dead", "as before")
    assert found["can_do_without"] == ["P4"]
    decisions = cli("live", switch, *source, "--without", "P4").json_lines
    assert [each["command"] for each in decisions if each["label"]] == ["right"]


def test_check_claims_no_change_for_a_model_that_cannot_tell(cli):
    ran = cli("check", V1 / "models" / "csp.eegsieve", "--source", "simulator", "--speed", 1000)
    assert ran.status == 0 and "cannot be compared" in ran.err and "changed" not in ran.out


def test_compare_with_adapting_scores_what_train_and_predict_would(cli, tmp_path):
    old, new = (as_table(tmp_path / f"{name}.csv", run_on(day)) for name, day in (("old", 0), ("new", 2)))
    options, model = ("--sfreq", RATE, "--window", 0.5, 3, "--json"), tmp_path / "m.eegsieve"
    compared = cli("compare", old, "--test", new, "--methods", "tangent", "--adapt", *options).json
    assert cli("train", old, "--method", "tangent", "--out", model, *options).status == 0
    plain, adapted = (cli("predict", model, new, *options, *more).json["accuracy"] for more in ((), ("--adapt",)))
    assert plain != adapted == pytest.approx(compared["methods"][0]["accuracy"])


def test_a_version_1_model_runs_live_with_its_own_probabilities_and_can_adapt(cli, tmp_path):
    model = load_model(path := V1 / "models" / "tangent.eegsieve")
    values = acted(8, channels=model.channels, sfreq=model.sfreq, blinks_per_minute=0)
    header = recorded(tmp_path, values, model.channels, model.sfreq)
    source = ("--source", f"replay:{header}", "--speed", 1000)
    plain, adapted = (cli("live", path, *source, *more).json_lines for more in ((), ("--adapt",)))
    windows = np.array([read(header).read(each["sample"] - model.samples, each["sample"]) for each in plain])
    found = [list(each["probabilities"].values()) for each in plain]
    np.testing.assert_allclose(found, model.predict_proba(windows), atol=1e-6)
    assert {*plain[0]} >= {"sample", "seconds", "label", "reason", "probabilities", "smoothed"}
    assert len(adapted) == len(plain) and adapted[-1]["probabilities"] != plain[-1]["probabilities"]


def test_a_version_1_model_loses_its_lean_by_adapting():
    model = load_model(V1 / "models" / "tangent.eegsieve")
    with np.load(V1 / "trials.npz") as trials:
        X = trials["X"][:, model.rows_in(trials["channels"].tolist())]
    X = X * np.array([1.5 if name == "C3" else 1 for name in model.channels])[:, None]
    leans = [abs(np.mean(p.argmax(axis=1)) - 0.5) for p in (model.predict_proba(X), model.adapter().in_turn(X))]
    assert leans[1] < leans[0]


def test_a_saved_switch_is_the_same_switch_and_an_impossible_one_is_refused(switch, tmp_path):
    model = trained().model
    assert (load_model(switch).control, load_model(switch).identity) == (model.control, model.identity)
    for name, value in (
        ("control", replace(model.control, threshold=0.0)),
        ("calibration", first_days_model().calibration),
    ):
        replace(model, **{name: value}).save(path := tmp_path / "bad.eegsieve")
        with pytest.raises(InputError, match=f"“{name}” cannot be right"):
            load_model(path)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("train RUN --out OUT --rest rest", "Add --control"),
        ("train RUN --out OUT --control --method csp", "Leave out --method"),
        ("replay SWITCH RUN --band 8 30", "Leave those options out"),
        ("replay SWITCH RUN --sure 0.9", "Add --choices"),
        ("replay SWITCH RUN --choices --lag 0 --check-lag", "Leave out one"),
        ("replay SWITCH RUN --repeat 0.1", "0.5 to 600"),
        ("replay SWITCH RUN --classes T1=feet", "no class feet"),
        ("live SWITCH --source simulator --key rest=space", "COMMAND=KEY"),
        ("live OLD --source simulator --markers", "Only a switch"),
        ("live OLD --source simulator --adapt", "cannot adapt"),
        ("predict OLD RUN --adapt", "cannot adapt"),
    ],
)
def test_bad_options(cli, tmp_path, switch, words, complaint):
    paths = {"RUN": V1 / "recording" / "V1_run-01.vhdr", "OLD": V1 / "models" / "dct.eegsieve"}
    paths |= {"SWITCH": switch, "OUT": tmp_path / "m.eegsieve"}
    ran = cli(*(paths.get(word, word) for word in words.split()))
    assert ran.status == 2 and complaint in ran.err
