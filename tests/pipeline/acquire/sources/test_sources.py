"""Only BrainFlow's synthetic and playback boards are ever opened, and LSL stays on loopback."""

import ctypes
import sys
import time
import uuid

import mne
import numpy as np
import pytest
from brainflow import BoardIds, BoardShim, BrainFlowError, BrainFlowExitCodes
from mne_lsl import lsl
from rigs import brief

from eegsieve.pipeline.acquire.acquisition import Acquisition
from eegsieve.pipeline.acquire.runs.session import Session
from eegsieve.pipeline.acquire.runs.storage import new_run
from eegsieve.pipeline.acquire.sources import board_source, streams
from eegsieve.pipeline.acquire.sources.addresses import Address, make_source
from eegsieve.pipeline.acquire.sources.boards import board_named, boards, brainflow
from eegsieve.pipeline.acquire.sources.source import distinct_names
from eegsieve.pipeline.acquire.sources.streams import find_streams, resolve
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.sidecar import read_sidecar

SIX = ("C3", "C4", "P3", "P4", "O1", "O2")
SENT = np.random.default_rng(0).normal(0, 20, (8, 400)).round(3)


def recorded(address, folder, send=lambda: None, samples=400):
    acquisition = Acquisition(make_source(address))
    device = acquisition.open()
    acquisition.add(Session(recorder := new_run(folder, device, brief()), device))
    acquisition.start()
    send()
    deadline = time.monotonic() + 60
    while recorder.samples < samples and time.monotonic() < deadline:
        time.sleep(0.02)
    acquisition.close()
    return mne.io.read_raw(recorder.header, verbose="error")


def test_playback_board_samples_arrive_unchanged_and_a_short_loss_is_bridged(tmp_path):
    table = np.zeros((brainflow().BoardShim.get_num_rows(0), 400))
    table[0] = np.delete(np.arange(403), [300, 301, 302]) % 256
    table[1:9], table[BoardShim.get_timestamp_channel(0)] = SENT, 1.7e9 + np.arange(400) / 1000
    np.savetxt(tmp_path / "cyton.csv", table.T, "%.6f", "\t")
    address = Address("brainflow", "playback-file", {"file": str(tmp_path / "cyton.csv"), "master_board": "cyton"})
    raw = recorded(address, tmp_path, samples=403)
    assert raw.ch_names[:3] == ["Fp1", "Fp2", "C3"]
    np.testing.assert_allclose(np.delete(raw.get_data() * 1e6, [300, 301, 302], axis=1), SENT, rtol=1e-6)
    assert read_sidecar(tmp_path / "run-01.vhdr").bridged == ((300, 3),)


def test_lsl_samples_arrive_unchanged_in_microvolts(tmp_path):
    name = f"Cap {uuid.uuid4().hex}"
    described = lsl.StreamInfo(name, "EEG", 9, 250.0, "float64", name)
    described.set_channel_names(["EEG Fp1-REF", "T3", *SIX, "TRG"])
    described.set_channel_types(["eeg"] * 8 + ["stim"])
    described.set_channel_units(["volts"] * 8 + ["none"])
    outlet = lsl.StreamOutlet(described)
    assert name in [stream.name for stream in find_streams()]
    chunk = np.ascontiguousarray(np.vstack([SENT * 1e-6, np.ones(400)]).T)
    raw = recorded(Address("lsl", name), tmp_path, lambda: outlet.push_chunk(chunk))
    assert raw.ch_names == ["Fp1", "T7", *SIX]
    np.testing.assert_allclose(raw.get_data() * 1e6, SENT, rtol=1e-6)


def test_a_board_is_released_and_can_be_opened_again():
    first, second = (make_source(Address("brainflow", name)) for name in ("synthetic", "SYNTHETIC_BOARD"))
    assert len(first.open().channels) == 16
    with pytest.raises(InputError, match="connected already"):
        second.open()
    assert first.read(1).values.shape[0] == 16
    first.close()
    assert second.open().sfreq == 250
    second.close()


def test_every_eeg_board_is_listed_with_its_own_fields():
    with_eeg = {b.value for b in BoardIds if b >= 0 and brainflow().BoardShim.get_board_descr(b).get("eeg_channels")}
    assert {board.number for board in boards()} == with_eeg | {-1, -2, -3}
    fields = {board.key: [field.key for field in board.fields] for board in boards()}
    assert (fields["cyton-daisy"], fields["unicorn"], fields["synthetic"]) == (["serial_port"], ["serial_number"], [])
    assert fields["cyton-wifi"] == ["ip_port", "ip_address"]
    assert board_named("0") == board_named("CYTON_BOARD") == board_named("cyton")


@pytest.mark.parametrize(
    ("address", "complaint"),
    [
        (Address("brainflow", "cyton"), "needs its serial port"),
        (Address("brainflow", "synthetic", {"port": "1"}), "no setting port"),
        (Address("brainflow", "cytron"), "Choose from"),
        (Address("lsl", "Muse", {"port": "1"}), "no setting port"),
        (Address("brainflow", "synthetic", {"sfreq": "fast"}), "not a number"),
        (Address("brainflow", "playback-file", {"file": "lost.csv", "master_board": "cyton"}), "no file lost.csv"),
        (Address("replay"), "No file is chosen"),
        (Address("lsl", "Muse", {"units": "counts"}), "Give uV, mV, V"),
        (Address("lsl"), "No stream is chosen"),
        (Address("replay", "nowhere.edf"), "no file"),
    ],
)
def test_a_bad_address_says_what_to_try(address, complaint):
    with pytest.raises(InputError, match=complaint):
        make_source(address)


@pytest.fixture
def shim(monkeypatch):
    """Stands in for every call that would reach a device."""

    class Shim:
        get_board_descr = BoardShim.get_board_descr
        set_log_file, enable_dev_board_logger = BoardShim.set_log_file, BoardShim.enable_dev_board_logger
        disable_board_logger = BoardShim.disable_board_logger
        calls, table, failure = [], None, None

        def __init__(self, *_):
            pass

        def __getattr__(self, name):
            def call(*arguments):
                self.calls.append(arguments[0] if name == "config_board" else name)
                if name == "start_stream" and self.failure:
                    raise BrainFlowError("", self.failure)
                return self.table

            return call

    monkeypatch.setattr("brainflow.board_shim.BoardShim", Shim)
    return Shim


def test_a_board_that_fails_to_start_is_released(shim):
    shim.failure = BrainFlowExitCodes.UNABLE_TO_OPEN_PORT_ERROR
    with pytest.raises(InputError, match="Plug in the dongle"):
        make_source(Address("brainflow", "cyton", {"serial_port": "pretend"})).open()
    assert shim.calls[-1] == "release_session"


@pytest.mark.parametrize(
    ("board", "packets", "losses"),
    [
        ("cyton", [254, 255, 0, 2], ((3, 1),)),
        ("cyton-daisy", [252, 254, 0, 4, 6], ((3, 1),)),
        ("cyton-daisy", [250, 252, 254, 254, 2, 4], ()),
        ("ganglion", [199, 199, 200, 200, 0, 101, 101, 103], ((7, 2),)),
        ("muse-2-bled", np.repeat([65534, 65535, 0, 3], 12), ((36, 24),)),
        ("cyton", [7, 93, 12, 200, 41], ()),
    ],
)
@pytest.mark.parametrize("cut", [0, 3])
def test_packet_counters(shim, board, packets, losses, cut):
    source = make_source(Address("brainflow", board, {"serial_port": "pretend"}))
    source.open()
    shim.table = np.tile(packets[:cut], (40, 1)).astype(float)
    assert not source.read(1).losses
    shim.table = np.tile(packets[cut:], (40, 1)).astype(float)
    assert tuple((cut + before, count) for before, count in source.read(1).losses) == losses


def test_impedance_is_given_only_by_a_board_that_measures_it(shim, monkeypatch):
    monkeypatch.setattr(board_source, "_IMPEDANCE_SECONDS", 0)
    assert not make_source(Address("brainflow", "cyton", {"serial_port": "pretend"})).open().has_impedance
    source = make_source(Address("brainflow", "brainbit"))
    assert source.open().has_impedance
    shim.table = np.zeros((12, 3))
    shim.table[5:8, 1] = 5000, 20_000, 900_000
    assert source.impedances() == pytest.approx([5, 20, 900, np.nan], nan_ok=True)
    assert shim.calls[-2:] == ["CommandStopResist", "start_stream"]


def outlet(name, source_id, kind="EEG", width=2):
    return lsl.StreamOutlet(lsl.StreamInfo(name, kind, width, 250.0, "float64", source_id))


def heard_by(source, outlets):
    """The index of the outlet whose samples the source gets."""
    deadline = time.monotonic() + 20
    while time.monotonic() < deadline:
        for index, each in enumerate(outlets):
            each.push_sample(np.full(each.n_channels, float(index)))
        if (values := source.read(100).values).size:
            return values[0, 0]
        time.sleep(0.01)
    return None


@pytest.fixture
def name():
    return f"Cap {uuid.uuid4().hex}"


@pytest.mark.parametrize("ids", [("Muse:01", "Muse:02"), ("openbcigui", "openbcigui")])
def test_a_namesake_is_never_taken_for_the_stream_that_was_chosen(name, ids, monkeypatch):
    outlets = [outlet(name, ids[0])]
    (first,) = [each for each in resolve(1.0) if each.name == name]
    outlets.append(outlet(name, ids[1]))
    with pytest.raises(InputError, match=f"2 streams are called {name}"):
        make_source(Address("lsl", name)).open()
    source = make_source(Address("lsl", name, first.settings_among(resolve(1.0))))
    source.open()
    assert heard_by(source, outlets) == 0
    source.close()
    del outlets[0]
    with monkeypatch.context() as patch, pytest.raises(InputError, match="another person's"):
        patch.setattr(streams, "_SEARCHES", 1)
        source.open()
    outlets.append(outlet(name, ids[0]))
    source.open()
    assert heard_by(source, outlets) == 1
    source.close()


def test_text_in_a_windows_code_page_is_read(name, monkeypatch):
    """liblsl passes on whatever bytes a sender gave it."""
    lib, western = lsl.load_liblsl.lib, f"Électrodes {name}".encode("cp1252")
    handle = lib.lsl_create_streaminfo(western, b"EEG", 1, ctypes.c_double(250), 2, "n°1".encode("cp1252"))
    described = streams._description_type()(handle)
    channel = described.desc.append_child("channels").append_child("channel")
    lib.lsl_append_child_value(channel.e, b"label", "Réf 2".encode("cp1252"))
    lib.lsl_append_child_value(channel.e, b"unit", "µV".encode("cp1252"))
    outlets = [outlet(name, name), lsl.StreamOutlet(described)]
    monkeypatch.setattr(lib, "lsl_get_hostname", lambda _: "PC-José".encode("cp1252"))
    source = make_source(Address("lsl", f"Électrodes {name}", {"keep": "Réf 2"}))
    device = source.open()
    assert (device.identity, device.channels) == ("n°1 on PC-José", ("Réf 2",))
    assert heard_by(source, outlets) == 1
    source.close()


def test_without_lsl_it_says_where_that_can_be_had(monkeypatch):
    monkeypatch.setitem(sys.modules, "mne_lsl", None)
    with pytest.raises(InputError, match="not made for Intel Macs"):
        find_streams()


def test_of_four_streams_of_one_name_the_eeg_is_taken(name):
    outlets = [outlet(name, "Muse:01", kind, 3) for kind in ("PPG", "ACC", "GYRO")] + [outlet(name, "Muse:01")]
    source = make_source(Address("lsl", name))
    assert len(source.open().channels) == 2 and heard_by(source, outlets) == 3
    source.close()


def test_names_are_made_distinct():
    assert distinct_names(["T3", "t7", "", "a\nb"]) == ("T7", "T7-2", "Ch3", "a b")
