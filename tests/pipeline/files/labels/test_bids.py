import pytest
from eeg_files import codes, marks, noise, write_edf, written

from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.reading import read

TYPES = "name\ttype\tlow_cutoff\thigh_cutoff\nC3\tEEG\t7\t30\nC4\tEEG\t7\t30\narm\tEMG\t20\t100\n"


def bids_run(root, entities="task-mi_run-01", seed=0, names=("E1", "E2", "E3")):
    folder = root / "sub-01" / "ses-a" / "eeg"
    folder.mkdir(parents=True, exist_ok=True)
    signals = [(name, row, 250, "uV") for name, row in zip(names, noise(seed=seed), strict=True)]
    return write_edf(folder / f"sub-01_ses-a_{entities}_eeg.edf", signals)


def events(path, label):
    return written(path, f"onset\ttrial_type\n1\t{label}\n2\tother\n")


def test_the_nearest_table_that_fits_is_inherited(tmp_path):
    run = bids_run(tmp_path / "set")
    for stranger in ("../task-mi", "task-rest", "task-mi_run-2", "sub-02_task-mi", "notes"):
        events(tmp_path / "set" / f"{stranger}_events.tsv", "wrong")
    assert not read(run).events
    nearer_and_nearer = ("", "task-mi_", "task-mi_run-1_", "sub-01/sub-01_", "sub-01/ses-a/eeg/sub-01_ses-a_task-mi_")
    for number, start in enumerate(nearer_and_nearer):
        events(tmp_path / "set" / f"{start}events.tsv", number)
        assert marks(read(run))[0] == (250, str(number))


def test_an_inherited_table_keeps_the_emg_out(tmp_path):
    written(tmp_path / "task-mi_channels.tsv", "name\ttype\nE3\tEMG\nE1\tEEG\nE2\tEEG\n")
    recording = read(bids_run(tmp_path))
    assert (recording.channels, codes(recording)) == (("E1", "E2"), [])


def test_a_mistyped_type_costs_no_electrode_in_silence(tmp_path):
    written(tmp_path / "channels.tsv", "name\ttype\nE1\teeg\nE2\tEGG\nE3\tn/a\n")
    recording = read(bids_run(tmp_path))
    assert (recording.channels, codes(recording)) == (("E1", "E3"), ["bids_table"])
    assert "does not have to E2 (EGG)." in recording.notices[0].message


def test_a_table_with_other_names_is_taken_in_order_or_said_not_to_fit(tmp_path):
    written(tmp_path / "channels.tsv", TYPES)
    recording = read(bids_run(tmp_path))
    assert (recording.channels, recording.passband, codes(recording)) == (("C3", "C4"), (7, 30), ["bids_table"])
    assert "does not fit" in read(bids_run(tmp_path, names=("C4", "E2", "E3"))).notices[0].message
    written(tmp_path / "channels.tsv", TYPES + "leg\tEMG\n")
    assert "no row for E1, E2, E3" in read(bids_run(tmp_path)).notices[0].message


@pytest.mark.parametrize(
    ("onsets", "samples", "warned"),
    [
        ((1, 3), (251, 751), False),
        ((1, 3), (500, 1500), True),  # the samples are from before resampling
        ((1000, 3000), (250, 750), True),
        ((0.004, 0.012), (250, 750), True),
    ],
)
def test_onsets_that_contradict_their_samples(tmp_path, onsets, samples, warned):
    rows = "".join(f"{onset}\t{sample}\tx\n" for onset, sample in zip(onsets, samples, strict=True))
    written(tmp_path / "task-mi_events.tsv", f"onset\tsample\ttrial_type\n{rows}")
    recording = read(bids_run(tmp_path))
    assert (marks(recording), codes(recording)) == ([(250, "x"), (750, "x")], ["bids_table"] * warned)


def test_pooled_tasks_are_named_unless_one_gives_no_trials(tmp_path):
    for task in ("imagery", "execution"):
        events(tmp_path / f"task-{task}_events.tsv", "left")
    tasks = ("imagery", "execution", "rest")
    imagery, execution, rest = (read(bids_run(tmp_path, f"task-{task}", seed)) for seed, task in enumerate(tasks))
    selection = Selection({"left": "left", "other": "other"}, window=(0, 1))
    assert "tasks execution, imagery are pooled" in cut([imagery, execution], selection).notices[0].message
    assert "pooled_tasks" not in codes(cut([imagery, rest], selection))
