from dataclasses import replace

import numpy as np
import pytest
from made_up import CHANNELS, easy
from rigs import brief

from eegsieve.app.cli import source_options
from eegsieve.pipeline.acquire.runs.storage import new_run
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits, simulate
from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.model.trained import load_model
from eegsieve.pipeline.model.training import train_model


@pytest.fixture(scope="module")
def model(tmp_path_factory, simulated):
    path = tmp_path_factory.mktemp("live") / "model.eegsieve"
    train_model(cut([simulated], Selection()), "csp").save(path)
    return path


@pytest.mark.filterwarnings("ignore:Resampled")
@pytest.mark.parametrize("sfreq", [250.0, 500.0])
def test_a_replay_gives_the_models_own_probabilities(cli, tmp_path, model, sfreq):
    run = simulate(per_class=2, traits=Traits(sfreq=sfreq), seed=9)
    recorder = new_run(tmp_path, Device("test", sfreq, run.channels[::-1]), brief())
    recorder.write(run.read()[::-1])
    recorder.close({"state": "complete"})
    ran = cli("live", model, "--source", f"replay:{recorder.header}", "--speed", 1000)
    decisions, recording, length = ran.json_lines, read(recorder.header), round(3.5 * sfreq)
    assert [each["sample"] for each in decisions] == list(range(length, run.samples + 1, round(sfreq / 4)))
    windows = [recording.read(each["sample"] - length, each["sample"]) for each in decisions]
    expected = load_model(model).predict_proba(np.array(windows), recording.channels, sfreq)
    np.testing.assert_allclose([list(each["probabilities"].values()) for each in decisions], expected, atol=1e-6)
    assert ("Resampled from 500 Hz" in ran.err) == (sfreq == 500)


def test_seconds_ends_the_stream(cli, model):
    decisions = cli("live", model, "--source", "simulator", "--speed", 100, "--seconds", 6).json_lines
    assert 5.7 < decisions[-1]["seconds"] <= 6


def test_a_test_run_is_scored_as_predict_scores_it_and_can_be_trained_on(cli, tmp_path, monkeypatch):
    person = SimulatedPerson(Traits(CHANNELS, 100.0, effect=0.85, blinks_per_minute=0), seed=2)
    monkeypatch.setattr(source_options, "make_source", lambda *_, **__: SimulatorSource(person, 10_000))
    train_model(easy(), "csp").save(model := tmp_path / "model.eegsieve")
    score = cli("live", model, "--source", "simulator", "--seed", 2, "--test", 6, "--out", tmp_path).json_lines[-1]
    assert score["trials"] == 12 and score["interval"][0] > 0.5 and score["bits_per_minute"] > 0
    assert cli("predict", model, score["path"], "--json").json["accuracy"] == score["accuracy"]
    assert cut([read(score["path"])], Selection()).counts() == {"left": 6, "right": 6}


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--test", "3"), "go together"),
        (("--test", "3", "--out", "unused", "--markers"), "not meant for another program"),
        (("--confidence", "60"), "0 to 1"),
        (("--seconds", "0"), "--seconds"),
        (("--source", "brainflow:synthetic"), "needs Fp1"),
    ],
)
def test_bad_options(cli, model, options, complaint):
    ran = cli("live", model, "--source", "simulator", *options)
    assert ran.status == 2 and complaint in ran.err


def test_somebody_elses_model_is_warned_of(cli, model, tmp_path):
    replace(load_model(model), origin={"participant": "P01"}).save(theirs := tmp_path / "theirs.eegsieve")
    ran = cli("live", theirs, "--source", "simulator", "--speed", 1000, "--seconds", 4, "--participant", "P02")
    assert ran.status == 0 and "trained on P01, not on P02" in ran.err


def test_a_test_run_without_a_trial_has_no_score(cli, model, tmp_path):
    ran = cli("live", model, "--source", "simulator", "--speed", 10, "--seconds", 1, "--test", 5, "--out", tmp_path)
    assert ran.status == 2 and "no score" in ran.err and not list(tmp_path.glob("*.test.json"))
