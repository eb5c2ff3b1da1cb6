"""Damaged input gives data or a clear error, and a file past the limits is refused before it is loaded."""

import io
import os
import struct
import tracemalloc
import zipfile
from contextlib import suppress

import clinical_files
import numpy as np
import pytest
from eeg_files import (
    NAMES,
    cells,
    noise,
    raw_of,
    table,
    write_bci2000,
    write_brainvision,
    write_edf,
    write_gdf,
    write_xdf,
    written,
)
from scipy.io import savemat

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files import limits
from eegsieve.pipeline.files.reading import ENDINGS, read

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::BytesWarning")
VALUES, TICKS = noise(samples=250), np.arange(250)
EEG = dict(zip(NAMES, VALUES, strict=True))
SIGNALS = [(name, row, 250, "uV") for name, row in EEG.items()]
CLOCK = [f"12:00:{tick / 250:06.3f}" for tick in TICKS]
JUNK = [b"\0", b"\n", b",", b";", b'"', b"-", b":", b"nan", b"inf", b"1e308", b"9" * 30, b"\xff" * 4, b"0", b" ", b"\t"]
ROUNDS = int(os.environ.get("EEGSIEVE_DAMAGE_ROUNDS", 40))


def text_file(text):
    """Its first lines, which are enough to tell its layout."""
    return lambda folder: written(folder / "a.csv", "".join(text.splitlines(keepends=True)[:80]))


def arrays(folder):
    np.savez(folder / "a.npz", X=VALUES.reshape(5, 3, 50), y=[1, 2, 1, 2, 1], sfreq=100, channels=NAMES)
    return folder / "a.npz"


def matlab(folder):
    mrk = {"pos": [1, 20], "y": [1, 2], "className": np.array(["a", "b"], object)}
    savemat(folder / "a.mat", {"mrk": mrk, "nfo": {"fs": 100}, "cnt": VALUES.T[:40]})
    return folder / "a.mat"


def fif(folder):
    raw_of(VALUES / 1e6).save(folder / "a_raw.fif")
    return folder / "a_raw.fif"


def events_table(folder):
    write_edf(folder / "a.edf", SIGNALS)
    return written(folder / "a_events.tsv", "onset\tduration\ttrial_type\n0.1\t0.2\ta\n0.5\t0.2\tb\n")


def discontinuous(folder):
    path = write_edf(folder / "a.edf", SIGNALS, [(0.5, 0.1, "a")])
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D"))
    return path


def matlab_of(**variables):
    def save(folder):
        savemat(folder / "a.mat", variables)
        return folder / "a.mat"

    return save


def labels_file(folder):
    np.save(folder / "a.npy", VALUES.reshape(5, 3, 50))
    return written(folder / "labels.txt", "label\n1\n2\n1\n2\n1\n")


def clinical(write, part=""):
    """The file to damage, which may be a part of the one that is opened."""

    def make(folder):
        path, _ = write(folder, (5 * noise(samples=500)).astype(int))
        return folder / part if part else path

    return make


SMALL = VALUES[:, :40]
SOUND = {
    **{write.__name__: clinical(write) for write in clinical_files.WRITERS if write is not clinical_files.egi_folder},
    "Curry's header": clinical(clinical_files.curry, "a.cdt.dpa"),
    "Nicolet's header": clinical(clinical_files.nicolet, "a.head"),
    "EGI's samples": clinical(clinical_files.egi_folder, "a.mff/signal1.bin"),
    "EGI's epochs": clinical(clinical_files.egi_folder, "a.mff/epochs.xml"),
    "BrainVision": lambda folder: write_brainvision(folder / "a.ahdr", VALUES, [("Bad Interval", "", 10, 5)]),
    "g.tec": matlab_of(
        P_C_S={
            "attribute": np.eye(2),
            "attributename": cells("REMOVE", "A"),
            "samplingfrequency": 100,
            "pretrigger": 2,
            "data": SMALL.reshape(2, 20, 3),
        }
    ),
    "OpenViBE's MATLAB": matlab_of(
        stims=[[0.1, 769, 0]], samplingFreq=100, sampleTime=TICKS[:40] / 100, samples=SMALL.T
    ),
    "FieldTrip": matlab_of(
        data={
            "trialinfo": [1, 2],
            "time": cells(TICKS[:20] / 100, TICKS[:15] / 100),
            "label": cells(*NAMES),
            "trial": cells(SMALL[:, :20], SMALL[:, 25:]),
        }
    ),
    "BNCI": matlab_of(data=cells(*[{"trial": [1, 9], "y": [1, 2], "artifacts": [0, 1], "fs": 100, "X": SMALL.T}] * 2)),
    "labels": labels_file,
    "decimal commas": text_file(table({"t": TICKS / 250, **EEG}, delimiter=", ").replace(".", ",")),
    "table": text_file(table({"time": TICKS / 250, **EEG, "label": np.repeat(["a", "b"] * 5, 25)})),
    "short table": text_file(table({"time": TICKS[:4] / 250, "Cz": VALUES[0, :4], "marker": [0, 1, 0, 0]})),
    "OpenBCI": text_file(
        "%OpenBCI Raw EEG Data\n%Sample Rate = 200 Hz\n" + table({0: TICKS, **EEG, 1: VALUES[0], 2: CLOCK}, False)
    ),
    "BrainFlow": text_file(
        table({0: TICKS, **EEG, 1: VALUES[0], 2: 1.7e9 + TICKS // 5 / 51, 3: TICKS * 0}, False, "\t")
    ),
    "OpenViBE": text_file(
        table(
            {
                "Time:250Hz": TICKS / 250,
                "Epoch": TICKS,
                **EEG,
                "Event Id": ["1:2"] * 250,
                "Event Date": ["0.1:0.2"] * 250,
            }
        )
    ),
    "BCI2000": lambda folder: write_bci2000(folder / "a.dat", VALUES, np.repeat([0, 1], 125)),
    "XDF": lambda folder: write_xdf(
        folder / "a.xdf",
        ("m", "Markers", 0, [0.5], [["a"]], ""),
        ("e", "EEG", 250, TICKS[:60] / 250, VALUES.T[:60], ""),
    ),
    "EDF": discontinuous,
    "GDF": lambda folder: write_gdf(folder / "a.gdf", VALUES, b"uV", [(10, 769)]),
    "npz": arrays,
    "MATLAB": matlab,
    "events": events_table,
}


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 5)):
        at = int(len(content) * rng.random() ** 3)  # mostly in the header
        junk = JUNK[rng.integers(len(JUNK))] if rng.random() < 0.7 else rng.bytes(3)
        match rng.integers(6):
            case 0:
                del content[at:]
            case 1:
                del content[at : at + rng.integers(40)]
            case 2:
                content[at:at] = junk
            case _:
                content[at : at + len(junk)] = junk
    return content


@pytest.mark.parametrize("kind", SOUND)
def test_damage_gives_data_or_a_clear_error(tmp_path, kind):
    path = SOUND[kind](tmp_path)
    sound, opened = path.read_bytes(), {"events": tmp_path / "a.edf", "labels": tmp_path / "a.npy"}.get(kind, path)
    answers = {"labels": path, "sfreq": 100} if kind == "labels" else {}
    assert read(opened, **answers).samples
    for seed in range(ROUNDS // 8 if kind == "ant_neuro" else ROUNDS):  # which starts a process each time
        path.write_bytes(damaged(sound, np.random.default_rng(seed)))
        with suppress(InputError):
            recording = read(opened, **{"sfreq": 250 if seed % 2 else None, **answers})
            assert recording.read().shape == (len(recording.channels), recording.samples)
            assert len(set(recording.channels)) == len(recording.channels) > 0
            assert recording.ready_cut or all(0 <= event.sample < recording.samples for event in recording.events)


@pytest.mark.parametrize(
    "content",
    [b"", b"Dear colleague,\nplease find 1 file.\n", np.random.default_rng(0).bytes(5000), bytes(5000)],
    ids=len,
)
def test_what_is_no_recording_is_refused_by_name(tmp_path, content):
    for ending in (*ENDINGS, ".eeg", ".pdf"):
        (tmp_path / f"odd{ending}").write_bytes(content)
        with pytest.raises(InputError, match="odd"):
            read(tmp_path / f"odd{ending}")
        (tmp_path / f"odd{ending}").unlink()


def test_a_folder_and_a_missing_file(tmp_path):
    for path, message in ((tmp_path, "not a file"), (tmp_path / "a.edf", "There is no file")):
        with pytest.raises(InputError, match=message):
            read(path)


def patched(path, at, patch):
    content = path.read_bytes()
    path.write_bytes(content[:at] + patch + content[at + len(patch) :])
    return path


def boastful_npz(folder):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**5, 64, 1000)})
    with zipfile.ZipFile(folder / "a.npz", "w") as archive:
        archive.writestr("X.npy", header.getvalue())
    return folder / "a.npz"


def boastful_xdf(folder):
    path = write_xdf(folder / "a.xdf", ("m", "Markers", 0, [0.5], [["a"]], ""))
    path.write_bytes(path.read_bytes() + b"\x01\x0b" + struct.pack("<HIBI", 3, 1, 4, 10**9))
    return path


TOO_MUCH = {
    "records": (lambda f: patched(write_edf(f / "a.edf", SIGNALS), 236, b"99999999"), "promises"),
    "channels": (lambda f: patched(write_edf(f / "a.edf", SIGNALS), 252, b"9999"), "limit is 1024"),
    "hours": (lambda f: patched(write_edf(f / "a.edf", SIGNALS), 244, b"999999  "), "limit is 48"),
    "GDF events": (
        lambda f: patched(write_gdf(f / "a.gdf", VALUES, b"uV", [(1, 1)]), 7028, b"\xff\xff\xff\x0f"),
        "promises",
    ),
    "FIF loop": (lambda f: patched(fif(f), 68, struct.pack(">i", 36)), "backwards"),
    "MATLAB type": (lambda f: patched(matlab(f), -968, b"\x0e"), "not what it says"),
    "array": (boastful_npz, "promises"),
    "markers": (boastful_xdf, "no stream"),
    "columns": (text_file(("1," * 5000 + "\n") * 3), "one row a sample"),
}


@pytest.mark.parametrize("kind", TOO_MUCH)
def test_a_header_that_claims_too_much_costs_no_memory(tmp_path, kind):
    make, message = TOO_MUCH[kind]
    path = make(tmp_path)
    with pytest.raises(InputError, match=message):
        read(path)
    tracemalloc.start()  # now that the reader is imported
    with suppress(InputError):
        read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_an_edf_whose_writer_never_counted_its_records(tmp_path):
    assert read(patched(write_edf(tmp_path / "a.edf", SIGNALS), 236, b"-1      ")).samples == 250


@pytest.mark.parametrize("kind", ["table", "XDF", "npz"])
def test_what_would_not_fit_in_memory(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="of memory"):
        read(SOUND[kind](tmp_path))
