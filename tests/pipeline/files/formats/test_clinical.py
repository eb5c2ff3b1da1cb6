import os
import struct
import sys
from types import SimpleNamespace

import clinical_files as files
import numpy as np
import pytest
from eeg_files import NAMES, marks, noise, write_brainvision

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.cohorts.discovery import find_participants
from eegsieve.pipeline.files.formats import ant_neuro, clinical
from eegsieve.pipeline.files.reading import read

COUNTS = (5 * noise()).astype(int)
WITHOUT_EVENTS = (files.ant_neuro, files.eximia, files.nicolet)
OTHER_NAMES = {
    files.egi_file: ["E1", "E2", "E3"],
    files.egi_folder: ["E1", "E2", "E3"],
    files.eximia: ["Fp1", "Fpz", "Fp2"],
}


@pytest.mark.parametrize("write", files.WRITERS)
def test_each_format_gives_its_microvolts_and_its_events(tmp_path, write):
    path, scale = write(tmp_path, COUNTS)
    recording = read(path)
    assert list(recording.channels[:3]) == OTHER_NAMES.get(write, NAMES)
    assert recording.sfreq == (1450 if write is files.eximia else 250)
    assert marks(recording) == ([] if write in WITHOUT_EVENTS else [(250, "7")])
    assert "units" not in [notice.code for notice in recording.notices]
    for start, stop in ((0, 1000), (253, 758)):
        np.testing.assert_allclose(recording.read(start, stop)[:3], COUNTS[:, start:stop] * scale, atol=0.02)


@pytest.mark.parametrize(("write", "spare"), [(files.nihon_kohden, "X1"), (files.ant_neuro, "BIP1")])
def test_spare_inputs_are_left_out_and_named(tmp_path, write, spare):
    recording = read(write(tmp_path, COUNTS)[0])
    assert list(recording.channels) == NAMES and f"Left out {spare}" in recording.notices[-1].message


@pytest.mark.parametrize("kind", ["<i2", "<i4"])
def test_a_neuroscan_header_that_miscounts_its_samples(tmp_path, kind):
    path, scale = files.neuroscan(tmp_path, COUNTS, kind, stated=77)
    np.testing.assert_allclose(read(path).read(), COUNTS * scale, atol=0.01)


@pytest.mark.parametrize(
    ("write", "part"),
    [
        (files.persyst, "a.dat"),
        (files.curry, "a.cdt.dpa"),
        (files.egi_folder, "a.mff/signal1.bin"),
        (files.nicolet, "a.head"),
    ],
)
def test_a_part_opens_the_whole_and_a_missing_part_is_named(tmp_path, write, part):
    path, _ = write(tmp_path, COUNTS)
    assert (read(tmp_path / part).path, read(path).day) == (path, "2022-05-17")
    (tmp_path / part).unlink()
    with pytest.raises(InputError, match=part.rpartition("/")[2]):
        read(path)


def test_a_shell_is_refused_by_the_name_of_its_format(tmp_path):
    (tmp_path / "a.EEG").write_bytes(b"EEG-1100A V01.00" + bytes(4000))
    with pytest.raises(InputError, match=r"Nihon Kohden.*samples are missing"):
        read(tmp_path / "a.EEG")


def test_a_bundle_outlives_a_file_that_crashes_ant_neuros_library(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(ant_neuro, "sys", SimpleNamespace(frozen=True))
    path, _ = files.ant_neuro(tmp_path, COUNTS)
    path.write_bytes(path.read_bytes().replace(b"[Basic Channel Data]", b"[Basic Channel Dxta]"))
    with pytest.raises(InputError, match="library cannot read it"):
        read(path)
    assert "Fatal Python error" not in capfd.readouterr().err


def test_a_missing_package_is_named(tmp_path, monkeypatch):
    path, _ = files.ant_neuro(tmp_path, COUNTS)
    monkeypatch.setattr(clinical, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="package antio"):
        read(path)


def test_a_study_counts_an_egi_folder_as_one_recording(tmp_path):
    path, _ = files.egi_folder(tmp_path, COUNTS)
    assert [person.files for person in find_participants(tmp_path, "{participant}.mff")] == [(path,)]


def test_brainvisions_protected_header(tmp_path):
    recording = read(write_brainvision(tmp_path / "a.ahdr", COUNTS, [("Stimulus", "S  7", 250, 1)]))
    assert marks(recording) == [(250, "S7")]
    np.testing.assert_allclose(recording.read(), COUNTS, atol=1e-3)


@pytest.mark.parametrize("after", [struct.pack("<Bll", 2, 19, 0), b"\xff" * 9])
def test_what_follows_the_samples_of_a_clipped_neuroscan_file_is_no_signal(tmp_path, after):
    path, scale = files.neuroscan(tmp_path, COUNTS, "<i4", stated=600)
    content, end = path.read_bytes(), 900 + 3 * (75 + 4 * 600)
    path.write_bytes(content[:end] + after + content[end + 9 :])
    np.testing.assert_allclose(read(path).read(), COUNTS[:, :600] * scale, atol=0.01)


@pytest.mark.parametrize(("named", "actual"), [("D:\\EEG\\b.dat", "b.dat"), ("B.DAT", "b.dat"), ("old.dat", "a.dat")])
def test_a_persyst_header_finds_its_samples(tmp_path, named, actual):
    path, scale = files.persyst(tmp_path, COUNTS)
    path.write_text(path.read_text().replace("a.dat", named))
    (tmp_path / "a.dat").rename(tmp_path / actual)
    np.testing.assert_allclose(read(path).read(), COUNTS * scale, atol=0.01)


def in_capitals(path):
    for part in list(path.parent.iterdir()):
        part.rename(part.with_name(part.name.upper()))
    return path.with_name(path.name.upper())


@pytest.mark.parametrize("write", [files.persyst, files.neuroscan, files.egi_file, files.neuroelectrics, files.eximia])
def test_names_in_capitals(tmp_path, write):
    path, scale = write(tmp_path, COUNTS)
    np.testing.assert_allclose(read(in_capitals(path)).read()[:3], COUNTS * scale, atol=0.02)


def test_capitals_that_mne_refuses_are_not_called_damage(tmp_path):
    with pytest.raises(InputError, match=r"Rename it A\.data"):
        read(in_capitals(files.nicolet(tmp_path, COUNTS)[0]))


def test_ant_neuro_on_a_windows_without_stderr_for_jose_with_pauses(tmp_path, monkeypatch):
    """The worker starts as under pythonw.exe, and the library finds only ASCII names, as in a Windows code page."""
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\nfrom antio.libeep import pyeep\nsys.stderr = None\nread = pyeep.read\n"
        "pyeep.read = lambda name: read(name) if name.isascii() else -1\n"
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), *sys.path]))
    (home := tmp_path / "José").mkdir()
    path = files.ant_neuro(tmp_path, COUNTS)[0].rename(home / "AÑO.CNT")
    (home / "AÑO.SEG").write_text("NumberSegments=      3\n4.5e+004 8.7e-001 300\n4.6e+004 7.2e-003 450\n")
    recording = read(path)
    np.testing.assert_allclose(recording.read(), COUNTS, atol=0.02)
    assert recording.breaks == (250, 550)


def test_real_clinical_files(data):
    assert read(data / "more-cases" / "real" / "ant_paused.cnt").breaks == (3828, 7656)
    assert read(data / "more-cases" / "real" / "neuroscan_clipped.cnt").samples == 90_000
