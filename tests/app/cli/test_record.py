import json
import queue
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from rigs import brief

from eegsieve.app.cli import source_options
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.runs.session import Session, Status
from eegsieve.pipeline.acquire.sources.addresses import Address, make_source
from eegsieve.pipeline.files.reading import read

FAST = ("record", "--source", "simulator", "--speed", 10_000, "--json")


@pytest.fixture
def protocol(tmp_path):
    brief().save(tmp_path / "brief.json")
    return tmp_path / "brief.json"


def test_a_simulated_run_rejects_exactly_its_blinks_which_can_be_restored_and_is_decoded(cli, tmp_path):
    replace(load_protocol("left-right"), opening="", practice_trials=0).save(tmp_path / "plain.json")
    result = cli(*FAST, "--protocol", tmp_path / "plain.json", "--out", tmp_path, "--seed", 1).json
    recording = read(result["path"])
    person = make_source(Address("simulator"), seed=1).person
    person.emit(recording.samples)
    peaks = np.array(person.blinks) + 30
    for event in recording.events:
        inside = np.min(np.abs(peaks - event.sample - event.length / 2)) - event.length / 2
        assert event.rejected == ("blink" if inside < 0 else "") or 0 <= inside < 60
    assert result["accepted"] == {"left": 20, "right": 20}
    assert result["rejected"] == {"blink": len(recording.events) - 40} != {"blink": 0}
    assert cli("compare", result["path"], "--methods", "csp", "--json").json["methods"][0]["accuracy"] > 0.75
    rejected = [f"1:{event.sample}" for event in recording.events if event.rejected]
    found = cli("compare", result["path"], "--methods", "csp", "--restore-trials", ",".join(rejected), "--json").json
    assert found["trials"] == 40 + len(rejected) and "bad_marks" not in [w["code"] for w in found["warnings"]]
    described = cli("info", result["path"], "--json").json
    assert set(described["classes"]) == {"left", "right"}
    assert described["events"]["left"] + described["events"]["right"] == 40 + len(rejected)


def test_a_seed_repeats_a_run_at_any_speed_in_a_new_file(cli, tmp_path, protocol):
    options = ("--protocol", protocol, "--out", tmp_path, "--seed", 3, "--participant", "P7", "--channels", "c4,FC3")
    first, second = (read(cli(*FAST, *options, "--speed", speed).json["path"]) for speed in (10_000, 70))
    assert second.path == tmp_path / "P7" / "P7_run-02.vhdr"
    assert (first.events, first.channels, first.simulated) == (second.events, ("C4", "FC3"), True)
    np.testing.assert_allclose(first.read(), second.read(), atol=1e-4)


def test_brainflows_synthetic_board_gives_a_complete_run(cli, tmp_path, protocol):
    brief(1, task_seconds=1.0).save(protocol)
    ran = cli(
        "record", "--source", "brainflow:synthetic", "--protocol", protocol, "--out", tmp_path, "--speed", 9, "--json"
    )
    assert ran.json["accepted"] == {"left": 1, "right": 1}
    assert "runs in real time" in ran.err


def test_a_replay_is_recorded_as_it_is_and_its_end_ends_the_run(cli, tmp_path, protocol):
    source = cli(*FAST, "--protocol", protocol, "--out", tmp_path).json["path"]
    result = cli(*FAST, "--protocol", "left-right", "--out", tmp_path, "--source", f"replay:{source}").json
    np.testing.assert_allclose(read(result["path"]).read(), read(source).read(), rtol=1e-6)
    assert [warning["code"] for warning in result["warnings"]] == ["incomplete"]


def test_ctrl_c_keeps_every_trial_that_ended(cli, tmp_path, monkeypatch):
    class Interrupted(queue.SimpleQueue):
        was_pressed = False

        def get(self, timeout):
            event = super().get(timeout=timeout)
            if isinstance(event, Status) and sum(event.accepted.values()) >= 2 and not self.was_pressed:
                self.was_pressed = True
                raise KeyboardInterrupt
            return event

    monkeypatch.setattr(source_options, "queue", SimpleNamespace(SimpleQueue=Interrupted, Empty=queue.Empty))
    brief(500).save(protocol := tmp_path / "long.json")
    ran = cli(*FAST, "--protocol", protocol, "--out", tmp_path, "--speed", 50)
    result = json.loads(ran.out)
    kept = [event for event in read(result["path"]).events if not event.rejected]
    assert ran.status == 130 and 2 <= len(kept) == sum(result["accepted"].values()) < 1000


def test_a_run_that_an_error_ended_is_continued(cli, tmp_path, protocol, monkeypatch):
    with monkeypatch.context() as patch:
        feed = Session.feed
        patch.setattr(Session, "feed", lambda self, values: feed(self, values[: 19 * (self.run.received < 2500)]))
        assert cli(*FAST, "--protocol", protocol, "--out", tmp_path).status == 1
    interrupted_at = read(tmp_path / "run-01.vhdr").samples
    result = cli(*FAST, "--continue", tmp_path / "run-01.vhdr").json
    assert (Path(result["path"]).name, result["accepted"]) == ("run-01.vhdr", {"left": 3, "right": 3})
    assert read(result["path"]).breaks == (interrupted_at,)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--source", "cyton"), "no source"),
        (("--speed", "0"), "--speed"),
        (("--speed", "nan"), "--speed"),
        (("--seed", "-1"), "--seed"),
        (("--participant", "Jane Doe"), "never by a name"),
        (("--channels", "C3,Q9"), "no electrode Q9"),
        (("--names", "C3,C4"), "all 19 channels"),
        (("--sfreq", "100"), "does not apply"),
        (("--device", "serial_port=COM3"), "BrainFlow board"),
        (("--continue", "x.vhdr"), "Leave those options out"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(cli, tmp_path, options, complaint):
    ran = cli(*FAST, "--protocol", "left-right", "--out", tmp_path, *options)
    assert (ran.status, ran.out) == (2, "") and complaint in ran.err
    assert not list(tmp_path.iterdir())
