import pytest

from eegsieve.pipeline.base.errors import InputError, Notice
from eegsieve.pipeline.cohorts.cohort import Cohort, ParticipantResult
from eegsieve.pipeline.cohorts.discovery import find_participants


def cohort(**accuracies):
    people = zip(*accuracies.values(), strict=True)
    scores = [{m: {"accuracy": a, "chance": 0.5} for m, a in zip(accuracies, row, strict=True)} for row in people]
    return Cohort(tuple(accuracies), tuple(ParticipantResult(f"P{index}", each) for index, each in enumerate(scores)))


def test_wilcoxon_against_the_exact_distribution():
    better = [0.61, 0.63, 0.66, 0.70, 0.75, 0.81, 0.88, 0.96]
    found = cohort(a=better, b=[0.5] * 8, c=[*better[:7], None])
    tests = {(row["method"], row["against"]): row for row in found.tests().records()}
    assert tests["a", "b"]["p"] == pytest.approx(2 / 2**8)  # all eight signs alike
    assert tests["a", "b"]["p_holm"] == pytest.approx(3 * 2 / 2**8)
    assert (tests["b", "c"]["participants"], tests["b", "c"]["p"]) == (7, pytest.approx(2 / 2**7))
    assert [tests[pair]["differs"] for pair in (("a", "chance"), ("b", "chance"), ("a", "c"))] == [True, False, False]
    assert found.summary().rows[-2][:4] == ["Mean", pytest.approx(0.75), 0.5, pytest.approx(0.72)]


def test_a_confound_is_shown_beside_the_score():
    finding = ParticipantResult("P1", {"a": {"accuracy": 0.9, "chance": 0.5}}, (Notice("eye_confound", "…"),))
    found = Cohort(("a",), (finding,))
    assert found.summary().rows[0] == ["P1", 0.9, "eye_confound"]
    assert [warning.code for warning in found.warnings()] == ["eye_confound", "few_participants"]


def grouped(folder, names, pattern=""):
    for name in names.split():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    return {person.code: [path.name for path in person.files] for person in find_participants(folder, pattern)}


def test_bids(tmp_path):
    names = (
        "sub-1/eeg/sub-1_run-10_eeg.edf sub-1/eeg/sub-1_run-2_eeg.edf sub-1/eeg/sub-1_run-2_events.tsv "
        "sub-2/ses-a/eeg/sub-2_eeg.vhdr sub-2/ses-a/eeg/sub-2_eeg.dat sub-2/ses-a/eeg/sub-2_eeg.json "
        "derivatives/x/sub-1/eeg/sub-1_eeg.edf"
    )
    assert grouped(tmp_path, names) == {"1": ["sub-1_run-2_eeg.edf", "sub-1_run-10_eeg.edf"], "2": ["sub-2_eeg.vhdr"]}


def test_patterns(tmp_path):
    names = "S1/S1R04.edf S1/S1R06.edf S2/S2R04.EDF S2/S1R04.edf S2/._S2R04.edf"
    assert grouped(tmp_path, names, "{participant}/{participant}R{04,08}.edf") == {
        "S1": ["S1R04.edf"],
        "S2": ["S2R04.EDF"],
    }
    assert grouped(tmp_path, names, "**/{participant}R06.*") == {"S1": ["S1R06.edf"]}
    with pytest.raises(InputError, match="no clear end"):
        grouped(tmp_path, names, "{participant}*.edf")


def test_unequal_classes_are_summed_up_and_tested_in_the_balanced_accuracy():
    row = {"accuracy": 0.7, "chance": 0.8, "balanced_accuracy": 0.75, "balanced": {"chance": 0.5}}
    found = Cohort(("a",), (ParticipantResult("P1", {"a": row}),))
    assert found.summary().rows[0][1] == 0.75 and found.tests().records()[0]["difference"] == 0.25
    assert found.tidy().records()[0]["accuracy"] == 0.7 and found.warnings()[0].code == "unequal_classes"


def test_a_method_that_did_not_run_is_named_with_whom_and_why():
    found = Cohort(("a",), (ParticipantResult("P1", {"a": {"error": "It needs two channels."}}),))
    assert found.warnings()[0].message == "a did not run for P1. It needs two channels."
