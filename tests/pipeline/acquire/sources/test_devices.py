"""Every stand-in goes from connecting to live use, and each quirk of a real device has its test."""

import logging
import tempfile
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from rigs import Rig, brief
from stand_ins import DEVICES, Wearer, board, plug_in, source_on

from eegsieve.pipeline import load_model
from eegsieve.pipeline.acquire.acquisition import Listener, State
from eegsieve.pipeline.acquire.cues import Cue, Phase
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources import board_errors
from eegsieve.pipeline.acquire.sources.addresses import make_source
from eegsieve.pipeline.base import brainflow_loader
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.live.live_decoder import LiveDecoder


@pytest.fixture
def wear(monkeypatch):
    def connect(kind, seed=0, rig=(), traits=(), **options):
        wearer = Wearer(kind, seed, **dict(traits))
        session = plug_in(monkeypatch, wearer, **options)
        made = Rig(wearer, source_on(wearer), **dict(rig))
        made.board, made.pace = session, 0.04
        return made

    return connect


class Gaps(Listener):
    def __init__(self):
        self.samples = []

    def gap(self, sample, until):
        self.samples.append(sample)


@pytest.mark.parametrize("name", DEVICES)
def test_connect_record_train_and_use(name, wear, cli, tmp_path):
    rig = wear(kind := DEVICES[name])
    assert (len(rig.device.channels), rig.device.sfreq) == (len(kind.sites), kind.sfreq)
    rig.pace = 0.09
    rig.record(tmp_path, brief(8))
    status = rig.finish()
    recording = read(status.path)
    assert [trial.rejected for trial in status.trials] == [""] * 16
    made_up = [sample for start, count in recording.bridged for sample in range(start, start + count)]
    assert not recording.breaks and recording.channels == rig.device.channels
    assert made_up == [sample for sample in rig.headset.lost if sample < rig.acquisition.received]
    assert bool(made_up) == bool(kind.loss)

    path = tmp_path / "hands.model"
    assert cli("train", status.path, "--method", "csp", "--out", path).status == 0
    model, decisions = load_model(path), []
    rig.acquisition.add(LiveDecoder(model, rig.device, decisions.append))
    rig.run(1)
    for task in ("left", "right"):
        rig.headset.follow(Cue(Phase.TASK, task=task))
        rig.run(3)
        decisions.clear()
        rig.run(3)
        assert np.mean([decision.label == task for decision in decisions]) > 0.7


def test_a_cyton_that_loses_single_samples_needs_no_repeat_and_scores_the_same(wear, cli, tmp_path):
    scores = []
    for loss in (0.003, 0.0):
        rig = wear(replace(DEVICES["Cyton"], loss=loss, burst=50), traits={"effect": 0.3})
        rig.pace = 0.2
        rig.record(tmp_path, load_protocol("left-right"))
        status = rig.finish()
        assert [trial.rejected for trial in status.trials] == [""] * 40
        assert ("bridged" in [notice.code for notice in status.notices]) == bool(loss)
        compared = cli("compare", status.path, "--methods", "csp", "--json").json
        assert compared["trials"] == 40
        scores.append(compared["methods"][0]["accuracy"])
    assert scores[0] == pytest.approx(scores[1], abs=0.02)


@pytest.mark.parametrize("name", ["OpenBCI GUI", "LSL with exact stamps", "muselsl", "Muse", "UnicornLSL"])
def test_a_quarter_of_a_second_that_is_lost_is_a_gap_at_its_place(name, wear):
    rig = wear(replace(DEVICES[name], loss=0.0))
    rig.acquisition.add(gaps := Gaps())
    rig.run(10)
    rig.headset.silent, before = True, rig.acquisition.received
    rig.run(0.27)
    rig.headset.silent = False
    rig.run(5)
    assert gaps.samples == [before]


@pytest.mark.parametrize("late", [0.01, 0.2, 1.0])
@pytest.mark.parametrize("stamps", ["chunk", "each"])
def test_delivery_that_is_only_late_loses_nothing(wear, late, stamps):
    kind = DEVICES["OpenBCI GUI"]
    rig = wear(replace(kind, late=late, stream=kind.stream | {"stamps": stamps}))
    rig.acquisition.add(gaps := Gaps())
    rig.run(60)
    rig.headset.kind = replace(rig.headset.kind, late=0.0)
    rig.run(1)
    assert not gaps.samples and 0 <= rig.headset.person.sample - rig.acquisition.received < 2 * kind.burst


def test_housekeeping_is_left_out_and_named_and_can_be_kept(wear):
    emotiv, unicorn = wear(DEVICES["EmotivPRO"]).device, wear(DEVICES["UnicornLSL"]).device
    assert all(name in emotiv.left_out for name in ("Timestamp", "Counter", "Interpolate", "HardwareMarker"))
    assert unicorn.channels == DEVICES["UnicornLSL"].sites and "Gyroscope X" in unicorn.left_out
    assert wear(DEVICES["OpenBCI GUI"]).device.channels[:2] == ("Ch1", "Ch2")
    muse = DEVICES["muselsl"]
    kept = wear(replace(muse, address=replace(muse.address, settings={"keep": "right aux"}))).device
    assert (kept.channels[-1], kept.left_out) == ("Right AUX", "")


def test_a_board_s_channels_go_by_the_same_rule(wear):
    galea = wear(replace(DEVICES["Cyton"], address=board("galea", keep="X2"))).device
    assert "X2" in galea.channels and galea.left_out.startswith("X1, X3")


def test_volts_without_a_unit_are_warned_of_and_can_be_named(wear, tmp_path):
    volts = replace(DEVICES["OpenBCI GUI"], scale=1e-6)
    for units, warned in (("", ["units"]), ("V", [])):
        rig = wear(replace(volts, address=replace(volts.address, settings={"units": units})))
        rig.record(tmp_path, brief(1))
        status = rig.finish()
        assert [notice.code for notice in status.notices] == warned
        assert all("may be volts" in notice.message for notice in status.notices)
    assert 5e-6 < mne.io.read_raw(status.path, verbose="error").get_data().std() < 50e-6


def test_a_silent_outlet_is_not_streaming_and_is_given_up_after_30_s(wear):
    rig = wear(DEVICES["OpenBCI GUI"], rig={"give_up": 30.0})
    rig.run(2)
    rig.headset.silent = True
    with pytest.raises(InputError, match="sends no samples"):
        rig.run(60)
    assert 32 <= rig.headset.time <= 45
    assert [link.state for link in rig.links].count(State.STREAMING) == 1


@pytest.mark.parametrize(("name", "prefix"), [("Muse", "Muse"), ("Ganglion", "Ganglion"), ("Unicorn", "UN")])
def test_a_board_reconnects_only_to_the_device_that_it_first_found(wear, name, prefix):
    rig = wear(DEVICES[name])
    assert rig.device.identity == f"{prefix}-1A2B"
    rig.run(1)
    rig.headset.silent, rig.board.nearby[:] = True, ["FFFF", "1A2B"]
    rig.run(until=lambda: len(rig.board.opened) > 1)
    assert rig.board.opened[-1].parameters.serial_number == f"{prefix}-1A2B"


def test_under_a_user_name_with_an_accent_the_headset_is_still_pinned_or_that_is_said(wear, monkeypatch, tmp_path):
    """On a drive without short names. BrainFlow's logger opens its file by a narrow name."""
    (own := tmp_path / "José").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(own))
    monkeypatch.setattr(brainflow_loader, "narrow_path", lambda path: None if "é" in str(path) else Path(path))
    monkeypatch.delenv("PROGRAMDATA", raising=False)
    try:
        brainflow_loader._log_file.cache_clear()
        device = wear(DEVICES["Muse"]).device
        assert not device.identity and "not known which headset" in device.caution
        brainflow_loader._log_file.cache_clear()
        monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
        device = wear(DEVICES["Muse"]).device
        assert (device.identity, device.caution) == ("Muse-1A2B", "") and not list(own.iterdir())
    finally:
        brainflow_loader._log_file.cache_clear()


def test_of_two_muses_none_is_picked_blindly(wear):
    with pytest.raises(InputError, match="Muse-1A2B, Muse-FFFF"):
        wear(DEVICES["Muse"], near=("FFFF", "1A2B"))
    chosen = replace(DEVICES["Muse"], address=board("muse-2", serial_number="Muse-1A2B"))
    assert wear(chosen, near=("FFFF", "1A2B")).device.identity == "Muse-1A2B"


def test_every_brainflow_parameter_and_command_reaches_the_board(wear):
    settings = {"timeout": "20", "other_info": "fw:2", "ip_port_aux": "7", "config": "a; b c;", "sfreq": "199"}
    rig = wear(replace(DEVICES["Ganglion"], address=board("ganglion-native", **settings)))
    sent = rig.board.opened[0]
    assert (sent.parameters.timeout, sent.parameters.other_info, sent.parameters.ip_port_aux) == (20, "fw:2", 7)
    assert (sent.commands, rig.device.sfreq) == (["a", "b c"], 199)


def test_the_rate_follows_a_command_and_a_refused_one_is_named(wear):
    def ant(rate):
        return replace(DEVICES["ANT Neuro"], address=board("ant-neuro-ee-221", config=f"sampling_rate:{rate}"))

    assert wear(ant(1000)).device.sfreq == 1000
    with pytest.raises(InputError, match=r"refused the command “sampling_rate:7”.*not supported value"):
        wear(ant(7))


@pytest.mark.parametrize("settings", [{"timeout": "soon"}, {"timeout": "-1"}, {"sfreq": "nan"}, {"ip_port_anc": "0"}])
def test_a_setting_that_is_no_number_is_refused(settings):
    with pytest.raises(InputError, match="number from"):
        make_source(board("synthetic", **settings))


@pytest.mark.parametrize(
    ("key", "code", "missing", "remedy"),
    [
        ("unicorn", "GENERAL_ERROR", True, r"libbluetooth\.so\.3.*pair"),
        ("enophone", "GENERAL_ERROR", True, r"libbluetooth\.so\.3"),
        ("explore-8-chan", "BOARD_NOT_READY_ERROR", False, "Pair it"),
        ("ant-neuro-ee-411", "BOARD_NOT_READY_ERROR", True, r"libusb-1\.0\.so\.0"),
        ("ant-neuro-ee-411", "BOARD_NOT_READY_ERROR", False, "USB cable"),
        ("muse-s", "UNABLE_TO_OPEN_PORT_ERROR", True, "No Bluetooth adapter"),
    ],
)
def test_an_error_names_the_right_remedy_and_brainflow_is_logged(wear, monkeypatch, caplog, key, code, missing, remedy):
    monkeypatch.setattr(board_errors, "is_missing", lambda library: missing)
    with caplog.at_level(logging.WARNING, "eegsieve"), pytest.raises(InputError, match=remedy) as raised:
        wear(replace(DEVICES["Unicorn"], address=board(key)), failure=(code, "its own words"))
    assert "charge" not in str(raised.value) and "dongle" not in str(raised.value)
    assert "[error] its own words" in caplog.text
