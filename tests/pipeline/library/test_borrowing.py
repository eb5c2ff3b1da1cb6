import json
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from eegsieve.pipeline import library
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import ArraySignal
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.budget import electrode_budget
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.library.recognition import lookalikes
from eegsieve.pipeline.methods import auto
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.training import model_from, model_within

STORED = Path(__file__).parents[2] / "stored" / "v1"
CAP = ("F3", "F4", "C3", "Cz", "C4", "P3", "P4", "O1")


@cache
def recording(seed, classes=("left", "right"), channels=CAP, per_class=20):
    return simulate(classes, per_class, Traits(channels, 100, effect=0.25), seed)


def trials_of(recorded, **selection):
    return cut([recorded], Selection(**selection))


def add(folder, code, recorded, **options):
    return library.add(folder, code, trials_of(recorded), [recorded], **options)


def codes(notices):
    return [notice.code for notice in notices]


def accuracy_after(count, trials, prior):
    """Trained on the first `count` trials of each class."""
    train = np.concatenate([np.flatnonzero(trials.y == label)[:count] for label in (0, 1)])
    test, decoder = np.setdiff1d(np.arange(len(trials)), train), auto.decoder(trials.layout, prior=prior)
    F = decoder.features(trials.X)
    return np.mean(decoder.fitted(F[train], trials.y[train]).probabilities(F[test]).argmax(1) == trials.y[test])


def rewrite(path, **changes):
    with np.load(path) as arrays:
        content = dict(arrays)
    header = json.loads(content["header"].tobytes()) | changes.pop("header", {})
    np.savez(path, **content | changes | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)})


@pytest.fixture
def folder(tmp_path):
    for seed in (1, 2, 3):
        add(tmp_path / "lab", f"P{seed}", recording(seed))
    return tmp_path / "lab"


def test_it_helps_someone_with_very_few_trials(folder):
    people = [trials_of(recording(seed)) for seed in range(10, 18)]
    gains = [accuracy_after(2, t, library.borrow(folder, t)) - accuracy_after(2, t, None) for t in people]
    assert np.mean(gains) > 0.03


def test_the_prior_owes_nothing_to_the_trials_that_ask_for_it(folder):
    first, second = (library.borrow(folder, trials_of(recording(seed))) for seed in (10, 11))
    assert first.participants == ("P1", "P2", "P3")
    np.testing.assert_array_equal(first.weights, second.weights)


def test_classes_are_matched_by_name(folder):
    trials = trials_of(recording(10))
    swapped = replace(trials.of_classes(["right", "left"]), classes=("Right", "LEFT"))
    np.testing.assert_allclose(
        library.borrow(folder, swapped).weights, library.borrow(folder, trials).weights[..., ::-1], atol=1e-12
    )


def test_each_participant_is_centred_on_their_own_mean(folder):
    trials, louder = trials_of(recording(10)), recording(1)
    before = library.borrow(folder, trials).weights
    add(folder, "P1", replace(louder, signal=ArraySignal(1000 * louder.read())), replace=True)
    np.testing.assert_allclose(library.borrow(folder, trials).weights, before, atol=1e-6)


def test_it_uses_the_electrodes_in_common_and_says_whom_it_skips(tmp_path):
    add(tmp_path, "few", recording(1, channels=("C4", "Oz", "C3")))
    add(tmp_path, "more", recording(2, ("feet", "right", "left"), ("C3", "C4")))
    add(tmp_path, "far", recording(3, channels=("T7", "T8")))
    add(tmp_path, "sums", recording(4, ("sums", "words")))
    prior = library.borrow(tmp_path, trials_of(recording(10)))
    assert prior.participants == ("few", "more")
    left = dict(zip(prior.channels, prior.weights[..., 0].sum(axis=(0, 1)), strict=True))
    assert left["C4"] < 0 < left["C3"]
    assert left["Cz"] == left["O1"] == 0
    assert [notice.message for notice in prior.notices] == [
        "Skipped the library's far, with no usable electrode in common.",
        "Skipped the library's sums, whose classes are sums, words and not left, right.",
    ]


def test_the_prior_follows_the_electrodes_and_the_band_of_the_decoder(folder):
    trials = trials_of(recording(10))
    prior = library.borrow(folder, trials)
    borrowed = auto.decoder(trials.pick(["C4", "C3"]).layout, band=(2, 14), prior=prior).classifier.borrowed
    expected = prior.weights[:, :2][:, :, [CAP.index("C4"), CAP.index("C3")]]
    np.testing.assert_array_equal(borrowed.reshape(2, 3, 2, 2), np.pad(expected, [(0, 0), (1, 0), (0, 0), (0, 0)]))


@pytest.mark.parametrize("selection", [{}, {"window": (-1.5, -0.5)}, {"channels": ("C3",)}, {"slice": 1.0}], ids=str)
def test_the_same_recording_is_recognised_however_it_is_cut(folder, selection):
    rescaled = ArraySignal((recording(2).read() * 1e-3 + 5).astype(np.float32))
    trials = trials_of(replace(recording(2), signal=rescaled), **selection)
    prior = library.borrow(folder, trials.take(np.arange(10)))
    assert prior.participants == ("P1", "P3")
    assert codes(prior.notices) == ["library_same_person"]


def test_one_shared_run_is_enough_and_covers_their_other_entries(folder):
    add(folder, "P2", recording(5, ("left", "right", "feet")))
    trials = cut([recording(10), recording(11), recording(2)], Selection())
    assert library.borrow(folder, trials).participants == ("P1", "P3")


def test_the_person_is_recognised_by_their_code(folder):
    add(folder, "other", replace(recording(4), participant="p3"))
    prior = library.borrow(folder, trials_of(replace(recording(10), participant="P3")))
    assert prior.participants == ("P1", "P2")


def test_mains_hum_does_not_make_strangers_alike(tmp_path):
    first, second = (simulate(per_class=5, traits=Traits(CAP[:2], 250, hum=5000), seed=seed) for seed in (1, 2))
    add(tmp_path, "P1", first)
    assert library.borrow(tmp_path, trials_of(second)).participants == ("P1",)


def test_other_runs_of_a_real_person_are_recognised(data, tmp_path):
    hands = Selection({"T1": "left", "T2": "right"})
    for code in ("S001", "S003", "S005"):
        recordings = [read(data / f"eegmmidb/{code}R04.edf")]
        library.add(tmp_path, code, cut(recordings, hands), recordings)
    for name, lenders in (("S003R12", ("S001", "S005")), ("S007R12", ("S001", "S003", "S005"))):
        assert library.borrow(tmp_path, cut([read(data / f"eegmmidb/{name}.edf")], hands)).participants == lenders


def test_likeness_means_nothing_where_everyone_is_alike():
    assert lookalikes([("a", 0.4), ("b", 1.3), ("c", 1.5)]) == {"a"}
    assert lookalikes([("a", 0.2), ("b", 0.21), ("c", 0.19)]) == set()
    assert lookalikes([("a", 1.1)]) == set()


def test_a_library_with_nobody_to_lend_changes_nothing(tmp_path):
    trials = trials_of(recording(10))
    prior = library.borrow(tmp_path, trials)
    assert codes(prior.notices) == ["library_unused"]
    assert auto.decoder(trials.layout, prior=prior).classifier.borrowed is None


def test_an_entry_holds_no_signal(folder):
    with np.load(library.entries(folder)[0][0].path) as arrays:
        shapes = {name: arrays[name].shape for name in arrays if name not in ("header", "marks")}
    assert shapes == {"covariances": (40, 2, 4, 36), "labels": (40,), "centre": (4, 36)}


def test_nothing_is_replaced_unasked_and_a_double_is_pointed_out(folder):
    with pytest.raises(InputError, match="already"):
        add(folder, "p1", recording(4))
    assert codes(add(folder, "again", recording(1))[1]) == ["library_duplicate"]


def test_removing_takes_all_of_one_participant_and_no_one_else(folder):
    add(folder, "P1", recording(4, ("sums", "words")))
    add(folder, "P1-b", recording(5))
    assert library.remove(folder, "p1") == 2
    assert [entry.participant for entry in library.entries(folder)[0]] == ["P1-b", "P2", "P3"]
    with pytest.raises(InputError, match="no participant P1"):
        library.remove(folder, "P1")


@pytest.mark.parametrize("code", ["", "../P1", "Jane Doe", "=1", "P" * 41])
def test_a_code_is_a_plain_word(tmp_path, code):
    with pytest.raises(InputError, match="code"):
        add(tmp_path, code, recording(1))
    assert not list(tmp_path.iterdir())


def test_what_cannot_be_lent_is_refused(tmp_path):
    two = [replace(recording(seed), participant=f"P{seed}") for seed in (1, 2)]
    with pytest.raises(InputError, match="one participant at a time"):
        library.add(tmp_path, "P1", cut(two, Selection()), two)
    with pytest.raises(InputError, match="3 trials each"):
        add(tmp_path, "P1", recording(1, per_class=2))


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        lambda path: path.write_bytes(b""),
        lambda path: rewrite(path, labels=np.arange(40)),
        lambda path: rewrite(path, covariances=np.full((40, 2, 4, 36), np.nan)),
        lambda path: rewrite(path, header={"channels": ["C3"]}),
        lambda path: rewrite(path, header={"classes": None}),
        lambda path: rewrite(path, marks=np.array(["x"])),  # so nobody can tell whether it is the person under test
    ],
)
def test_a_damaged_entry_is_skipped_and_can_be_removed(folder, damage):
    damage(library.entries(folder)[0][0].path)
    prior = library.borrow(folder, trials_of(recording(10)))
    assert prior.participants == ("P2", "P3")
    (notice,) = prior.notices
    assert "cannot be read" in notice.message
    assert library.remove(folder, "P1") == 1


def test_a_newer_library_is_refused(folder):
    rewrite(library.entries(folder)[0][0].path, header={"version": 2})
    with pytest.raises(InputError, match="newer EEG Sieve"):
        library.borrow(folder, trials_of(recording(10)))


def test_a_version_1_library_still_gives_the_same_results(tmp_path):
    """It holds seeds 1 and 2 of `recording`, as P1 and P2."""
    folder = shutil.copytree(STORED / "library", tmp_path / "library")
    expected = json.loads((STORED / "library.json").read_text())
    stranger, known = (trials_of(recording(seed, channels=("C3", "Cz", "C4"), per_class=6)) for seed in (3, 2))
    assert json.loads(json.dumps([entry.record() for entry in library.entries(folder)[0]])) == expected["entries"]
    np.testing.assert_allclose(library.borrow(folder, stranger).weights, expected["weights"], atol=1e-6)
    assert library.borrow(folder, known).participants == ("P1",)


def test_no_model_gets_a_score_that_was_made_with_another_library(folder):
    trials, plan = trials_of(recording(4)), Plan(("auto",), folds=2, library=str(folder))
    comparison, budget = compare_trials(trials, plan), electrode_budget(trials, plan, [4])
    add(folder, "P5", recording(5))
    for export in (lambda: model_from(comparison, "auto"), lambda: model_within(budget, budget.curve[0])):
        with pytest.raises(InputError, match="library has changed"):
            export()
