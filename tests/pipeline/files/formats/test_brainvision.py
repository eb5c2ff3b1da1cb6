import numpy as np
import pytest
from eeg_files import marks, noise, write_brainvision, written

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.reading import read

VALUES = noise()


def changed(header, old, new):
    return written(header, header.read_text(encoding="utf-8").replace(old, new))


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("orientation", ["VECTORIZED", "MULTIPLEXED"])
def test_samples_as_text(tmp_path, orientation, decimal):
    header = write_brainvision(tmp_path / "a.vhdr", VALUES, [("Stimulus", "S  1", 990, 1)])
    changed(header, "BINARY\nDataOrientation=MULTIPLEXED", f"ASCII\nDataOrientation={orientation}")
    layout = f"[ASCII Infos]\nDecimalSymbol={decimal}\nSkipLines=1\nSkipColumns=1"
    changed(changed(header, "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32", layout), ",,1,", ",,0.5,")
    rows = VALUES if orientation == "VECTORIZED" else VALUES.T
    lines = [
        "a title",
        *(f"row{('', ' 1', ' left')[at % 3]}\t" + "\t".join(map(str, row)) for at, row in enumerate(rows)),
    ]
    written(tmp_path / "a.eeg", "\r\n".join(lines).replace(".", decimal))
    recording = read(header)
    np.testing.assert_allclose(recording.read(), VALUES / 2, atol=1e-4)
    assert marks(recording) == [(990, "S1")]
    written(tmp_path / "a.eeg", "\n".join([*lines[:-1], "row 1"]))
    with pytest.raises(InputError, match="not those that its header describes"):
        read(header)
    written(tmp_path / "a.eeg", "\n".join([*lines[:3], lines[3] + "\t#DIV/0!"]))
    with pytest.raises(InputError, match=r"line 4 of a\.eeg.*#DIV/0!"):
        read(header)


def test_segments_are_ready_cut_trials(tmp_path):
    markers = []
    for number, start in enumerate(range(0, 1000, 250)):
        markers += [("New Segment", "", start, 1), ("Stimulus", f"S  {number % 2}", start + 50, 1)]
        markers += [("Time 0", "", start + 50, 1), ("Response", "R  1", start + 100 + number, 1)]
    header = write_brainvision(tmp_path / "a.vhdr", VALUES, markers)
    changed(header, "SamplingInterval", "SegmentationType=MARKERBASED\nSegmentDataPoints=250\nSamplingInterval")
    trials = cut([read(header)], Selection())
    assert (trials.window, trials.counts()) == ((-0.2, 0.8), {"S0": 2, "S1": 2})
    np.testing.assert_allclose(np.hstack(list(trials.X)), VALUES, atol=1e-4)


def test_a_header_that_names_its_parts_by_windows_paths(tmp_path):
    write_brainvision(tmp_path / "a.vhdr", VALUES, [("Stimulus", "S  1", 9, 1)], stem="D:\\EEG\\A")
    assert marks(read((tmp_path / "a.vhdr").rename(tmp_path / "b.vhdr"))) == [(9, "S1")]


@pytest.mark.parametrize(("encoding", "line_end"), [("cp1252", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_markers_that_were_edited_and_saved_otherwise(tmp_path, encoding, line_end):
    header = write_brainvision(tmp_path / "a.vhdr", VALUES, [("Comment", "Füße", 9, 1)])
    markers = header.with_suffix(".vmrk")
    written(markers, markers.read_text("utf-8").replace("\n", line_end), encoding)
    assert marks(read(header)) == [(9, "Füße")]


def test_a_torn_marker_costs_no_other_and_an_empty_file_of_them_is_named(tmp_path):
    header = write_brainvision(tmp_path / "a.vhdr", VALUES, [("Stimulus", "S  1", 9, 1), ("Stimulus", "S  2", 99, 1)])
    markers = header.with_suffix(".vmrk")
    markers.write_bytes(markers.read_bytes().removesuffix(b"0,1,0\n"))
    recording = read(header)
    assert marks(recording) == [(9, "S1")] and "a.vmrk are left out: 9." in recording.notices[0].message
    written(markers, "")
    assert "a.vmrk, which is empty" in read(header).notices[0].message
