"""demo, compare, train, predict and export, as a user runs them."""

import subprocess
import sys

import numpy as np
import pytest
from made_up import CHANNELS, easy
from scipy import signal

from eegsieve.app.cli import COMMANDS, compare, demo
from eegsieve.pipeline import read
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.command_line import compare_arguments


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Three runs whose events are `left`, `right` and `rest`."""
    folder, traits = tmp_path_factory.mktemp("a=b é"), Traits(CHANNELS, 100.0, effect=0.6)
    for seed in range(3):
        save_recording(simulate(("left", "right", "rest"), 6, traits, seed), folder / f"run {seed}.edf")
    return sorted(folder.glob("*.edf"))


def test_the_demo_ends_in_a_model_runs_twice_and_replaces_no_other_recording(cli, tmp_path, monkeypatch):
    found = cli("demo", "--out", tmp_path, "--json").json
    assert found["simulated"] and found["verdict"]["level"] == "usable"
    assert cli("predict", found["model"], found["recording"], "--json").json["accuracy"] > 0.9
    monkeypatch.setattr(demo, "_METHODS", ("csp",))  # from here on only the files matter
    assert cli("demo", "--out", tmp_path).status == 0
    (tmp_path / "simulated.edf").unlink()
    save_recording(simulate(per_class=2, seed=4), tmp_path / "simulated.edf")
    assert "left alone" in cli("demo", "--out", tmp_path).err


def test_compare_gives_the_promised_keys(cli, runs, tmp_path):
    options = ("--classes", "left=L,right=R", "--methods", "csp:knn,embedding", "--csv", tmp_path / "t.csv")
    found = cli("compare", *runs, *options, "--json").json
    assert (found["trials"], found["chance"], found["cv"], found["warnings"]) == (36, 0.5, "runs", [])
    first, second = found["methods"]
    assert (first["name"], first["features"], first["channels"]) == ("csp:knn", 6, list(CHANNELS))
    assert first["interval"][0] < first["accuracy"] <= first["interval"][1] and first["seconds"] > 0
    assert 0.5 < second["sample_accuracy"] < second["accuracy"]
    assert len((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()) == 3


def test_a_model_remembers_its_events_and_window(cli, runs, tmp_path):
    model = tmp_path / "m.eegsieve"
    options = ("--classes", "left=L,right=R", "--window", 1, 3, "--method", "csp", "--out", model)
    assert cli("train", *runs[:2], *options, "--json").json["accuracy"] > 0.7
    found = cli("predict", model, runs[2], "--json").json
    assert len(found["predictions"]) == 12 and found["accuracy"] > 0.7
    assert set(found["predictions"][0]["probabilities"]) == {p["truth"] for p in found["predictions"]} == {"L", "R"}
    assert cli("export", model, "--onnx", "--json").json["samples"] == 200
    assert model.with_suffix(".onnx").stat().st_size > 1000


def test_predict_takes_another_rate_and_a_file_without_events(cli, tmp_path):
    for name, trials, up in (("train", easy(), 1), ("test", easy(seed=1), 2)):
        X = signal.resample_poly(trials.X, up, 1, axis=2)
        np.savez(tmp_path / name, X=X, y=trials.y, sfreq=100 * up, channels=CHANNELS)
    cli("train", tmp_path / "train.npz", "--method", "csp", "--out", model := tmp_path / "m.eegsieve")
    found = cli("predict", model, tmp_path / "test.npz", "--json").json
    assert found["accuracy"] > 0.9 and [warning["code"] for warning in found["warnings"]] == ["resampled"]
    np.savetxt(tmp_path / "plain.csv", np.hstack(easy().X[:3]).T, delimiter=",", header=",".join(CHANNELS), comments="")
    found = cli("predict", model, tmp_path / "plain.csv", "--sfreq", 100, "--json").json
    assert found["accuracy"] is None
    assert [p["label"] for p in found["predictions"]] == [str(label) for label in easy().y[:3]]


def test_a_sliced_model_predicts_every_slice_and_knows_its_training_trials(cli, runs, tmp_path):
    options = ("--classes", "left,right", "--window", 0.5, 3.5, "--slice", 1)
    cli("train", *runs[:2], *options, "--method", "acsfc", "--out", model := tmp_path / "m.eegsieve")
    held_out = cli("compare", *runs[:2], "--test", runs[2], *options, "--methods", "acsfc", "--json").json
    for again in ((), options):
        found = cli("predict", model, runs[2], *again, "--json").json
        assert (len(found["predictions"]), found["warnings"]) == (36, [])
        assert found["accuracy"] == held_out["methods"][0]["accuracy"]
    assert cli("predict", model, runs[0], "--json").json["warnings"][0]["code"] == "training_trials"
    assert "no event lft" in cli("predict", model, runs[2], "--classes", "lft=left").err


def test_a_setting_that_no_method_uses_is_named(cli, runs):
    ran = cli("compare", runs[0], "--classes", "left,right", "--methods", "csp", "--set", "fbcsp.best=2")
    assert ran.status == 0 and "uses fbcsp.best" in ran.err


def test_one_file_a_class_is_warned_of(cli, runs):
    found = cli("compare", f"{runs[0]}=a", f"{runs[1]}==b", "--slice", 5, "--methods", "csp", "--json").json
    assert set(found["classes"]) == {"a", "=b"} and found["warnings"][0]["code"] == "time_confound"


@pytest.mark.parametrize("by_file", [False, True])
def test_the_copied_command_repeats_the_comparison(cli, runs, by_file):
    recordings = [read(path) for path in runs]
    keys, first = [r.key for r in recordings], next(e for e in recordings[1].events if e.label == "left")
    selection = Selection(
        classes={} if by_file else {"right": "-a, =b\\", "left": "左"},
        whole_files={keys[0]: "a", keys[2]: "b"} if by_file else {},
        window=(-0.25, 3.1),
        slice=1.5,
        excluded_channels=frozenset({"F3"}),
        excluded_trials=frozenset({(keys[1], first.sample)}),
        placed={"C3": (-0.1, 0.3)},
    )
    settings = {"csp.filters": 2, "csp.trace": True, "knn.k": 3}
    plan = Plan(("csp:knn", "bandpower"), settings, (7.5, 25.0), "shuffled", 3, () if by_file else (1,), seed=4)
    expected = compare_trials(cut(recordings, selection), plan).summary()
    found = cli(*compare_arguments(recordings, selection, plan), "--json").json
    for row in (*expected["methods"], *found["methods"]):
        del row["seconds"]
    assert found == expected


def test_an_experiment_prints_its_tables(cli, runs):
    found = cli("experiment", "acsfc", *runs, "--classes", "rest,left,right", "--json").json
    assert [row["Tasks"] for row in found["tables"][0]["rows"]] == ["rest & left", "rest & right", "left & right"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("compare {missing}", "missing.edf"),
        ("compare {empty}", "empty"),
        ("compare {junk}", "junk.edf"),
        ("compare {run}", "--classes"),
        ("compare {run} {run} --classes left,right", "twice"),
        ("compare {run} --classes left", "only one class"),
        ("compare {run} --classes left,right --window 900 903", "past the end"),
        ("compare {run} --classes left,right --window 80 83", "too few trials"),
        ("compare {run} --classes left,right --window a b", "--window"),
        ("compare {run} --classes left,right --set csp.filters", "sets nothing"),
        ("compare {run} --classes left,right --slice 0", "at least"),
        ("compare {run} --classes left,right --exclude-channels Oz", "no channel Oz"),
        ("compare {run}=a {other}=b --window 1 3", "each whole file"),
        ("compare {run} --classes left,right --exclude-trials 1:5", "no event at sample 5"),
        ("compare {run} --classes left,right --test {other} --folds 3", "no folds"),
        ("compare {run}=a {other}", "FILE=CLASS"),
        ("compare {run} --classes left=a,left=b", "named twice"),
        ("compare {run} --classes left,right --exclude-trials 2:5", "not a trial"),
        ("compare {run} --classes left,right --place C3=left", "not a place"),
        ("compare {run} --classes left,right --adapt", "needs new signal"),
        ("compare {run} --labels {junk} --labels {empty}", "given 2 times"),
        ("convert {run} {other} --out {missing}", "one at a time"),
        ("record --source simulator", "needs --protocol"),
        ("predict {junk} {run} --channels C3", "its own band and channels"),
        ("train {run} --classes left,right --electrodes few --out {missing}", "whole number"),
        ("train {run} --classes left,right --channels C3 --method csp --out {missing}", "two channels"),
        ("train {run} --classes left,right --out {other}", "left alone"),
        ("predict {junk} {run}", "not an EEG Sieve model"),
        ("compair {run}", "neither a file nor a command"),
    ],
)
def test_bad_input_gets_a_short_message_and_status_2(cli, runs, tmp_path, arguments, words):
    (tmp_path / "empty.edf").touch()
    (tmp_path / "junk.edf").write_bytes(bytes(range(256)) * 20)
    paths = {"run": runs[0], "other": runs[1]} | {
        name: tmp_path / f"{name}.edf" for name in ("missing", "empty", "junk")
    }
    ran = cli(*(word.format(**paths) for word in arguments.split()))
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err and len(ran.err.splitlines()) == 1


def test_an_unexpected_error_is_logged(cli, monkeypatch):
    from eegsieve.app.services.logs import log_path

    monkeypatch.setattr(demo, "simulate", lambda: {}["a slip"])
    ran = cli("demo")
    assert ran.status == 1 and "Traceback" not in ran.err and str(log_path()) in ran.err
    assert "KeyError: 'a slip'" in log_path().read_text(encoding="utf-8")


def test_ctrl_c_ends_a_command_and_its_line_of_progress_quietly(cli, runs, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(compare, "compare_trials", interrupted)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    ran = cli("compare", runs[0], "--classes", "left,right")
    *progress, wiped, last = ran.err.split("\r")
    assert "Opening run 0.edf" in progress[0] and wiped.isspace()
    assert (ran.status, last) == (130, "eegsieve: interrupted.\n")


def test_help_loads_no_heavy_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "eegsieve.app", "--help"], capture_output=True, text=True
    )
    assert all(command in run.stdout for command in COMMANDS)
    assert "numpy" not in run.stderr and "PySide6" not in run.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    assert f"usage: eegsieve {command}" in capsys.readouterr().out


def test_a_model_learns_nothing_from_the_test_files(cli, runs, tmp_path):
    options, found = ("--classes", "left,right", "--method", "csp"), []
    for name, test in (("without", ()), ("tested", ("--test", runs[2]))):
        model = tmp_path / f"{name}.eegsieve"
        trained = cli("train", *runs[:2], *test, *options, "--out", model, "--json").json
        predicted = cli("predict", model, runs[2], "--json").json
        assert predicted["warnings"] == []
        found.append([prediction["probabilities"]["left"] for prediction in predicted["predictions"]])
    np.testing.assert_allclose(*found, atol=1e-6)
    assert trained["accuracy"] == predicted["accuracy"]
