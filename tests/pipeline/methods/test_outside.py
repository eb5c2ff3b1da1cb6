"""Somebody's own estimator is compared like ours, and its faults stay its own."""

import sys
import threading
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from eeg_files import write_trials
from made_up import easy, noise
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_predict
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import LinearSVC

from eegsieve.pipeline import InputError, compare, cut_trials, read, train
from eegsieve.pipeline.base.errors import Cancelled
from eegsieve.pipeline.base.progress import Watcher, watched_by
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.learning import learning_curve
from eegsieve.pipeline.methods.asking import with_methods
from eegsieve.pipeline.methods.outside.loading import installed
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.participants.workspace import SavedWorkspace, load_workspace, save_workspace

CODE = """
from pathlib import Path
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import LinearSVC

Path(__file__).with_suffix(".ran").touch()
print("loading")

def variances(X):
    print("working")
    return X.std(axis=2)

powers = make_pipeline(FunctionTransformer(variances), LogisticRegression())
number = 3
"""


def riemann():
    return make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (path := tmp_path / "mine.py").write_text(CODE + f"# {tmp_path.name}", encoding="utf-8")
    return path


class Odd:
    """Answers with whatever `answer` makes of the trials."""

    def __init__(self, answer):
        self.answer = answer

    def fit(self, X, y):
        X[:] = 0
        return self

    def predict_proba(self, X):
        return self.answer(X)


@pytest.mark.parametrize("cv", ["blocks", "shuffled"])
def test_it_equals_cross_val_predict_on_the_same_folds(cv):
    trials = easy(effect=0.3)
    found = compare(trials, ["csp", ("mine", riemann())], cv=cv, probabilities=True)
    expected = cross_val_predict(riemann(), trials.X, trials.y, cv=found["splits"], method="predict_proba")
    ours, row = found["methods"]
    np.testing.assert_allclose(row["probabilities"], expected, atol=1e-6)
    assert (row["name"], row["accuracy"]) == ("mine", np.mean(expected.argmax(axis=1) == trials.y))
    assert (row["features_in"], row["features"]) == (trials.X[0].size, 28) and ours.keys() <= row.keys()


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda X: 1 / 0, "ZeroDivisionError"),
        (lambda X: sys.exit(3), "SystemExit"),
        (lambda X: np.full((len(X), 2), np.nan), "NaN"),
        (lambda X: np.ones((len(X), 3)) / 3, "shape"),
        (lambda X: np.tile([2.0, -1.0], (len(X), 1)), "no probabilities"),
        (lambda X: "yes", "ValueError"),
    ],
)
def test_a_fault_spoils_only_its_own_row(answer, words):
    bad, good = compare(easy(), [Odd(answer), "csp"])["methods"]
    assert words in bad["error"] and bad["accuracy"] is None
    assert good["accuracy"] == compare(easy(), "csp")["methods"][0]["accuracy"]


def test_one_that_hangs_is_stopped_by_its_time_limit_or_by_cancel():
    released, watcher = threading.Event(), Watcher()
    try:
        hanging = Odd(lambda X: released.wait())
        bad, good = compare(easy(), [hanging, "csp"], settings={"outside.time_limit": 0.2})["methods"]
        assert "time limit" in bad["error"] and good["accuracy"] > 0.7
        with watched_by(watcher), pytest.raises(Cancelled):
            compare(easy(), Odd(lambda X: (watcher.cancel.set(), released.wait())))
    finally:
        released.set()


def test_it_gets_the_eye_check_the_permutation_test_and_a_learning_curve():
    trials = noise(channels=("Fp1", "Fp2", "C3", "C4"))
    trials.X[trials.y == 1, 0] += np.linspace(0, 80, 100)

    def knowing(sfreq, channels):
        told.append((sfreq, tuple(channels)))
        return make_pipeline(FunctionTransformer(lambda X: X.std(axis=2)), GaussianNB())

    told = []
    found = compare(trials, knowing, permutations=20, folds=2)
    (row,) = found["methods"]
    assert row["accuracy"] > 0.9 > 0.7 > row["accuracy_without_frontal"] and row["p_chance"] == pytest.approx(1 / 21)
    assert set(told) == {(100, trials.channels), (100, ("C3", "C4"))} and found["verdict"]["level"] != "usable"
    assert learning_curve(trials, with_methods(Plan(folds=2), [knowing]), "knowing").points[-1].accuracy > 0.9


def test_names_are_kept_apart_and_it_cannot_be_saved():
    assert with_methods(Plan(), [riemann(), riemann()]).methods == ("Pipeline", "Pipeline-2")
    assert compare(easy(), ("mine", riemann()))["methods"][0]["name"] == "mine"
    with pytest.raises(InputError, match="already"):
        compare(easy(), [("csp", riemann())])
    with pytest.raises(InputError, match="not saved"):
        train(easy(), riemann())


def test_the_command_line_takes_a_file_and_keeps_its_output_out_of_the_json(cli, mine, tmp_path):
    write_trials(trials := tmp_path / "a.npz", 0)
    found = cli("compare", trials, "--methods", f"csp:knn,{mine}:powers", "--json").json
    assert [(row["name"], row["accuracy"] is None) for row in found["methods"]] == [
        ("csp:knn", False),
        ("powers", False),
    ]
    assert "not saved" in cli("train", trials, "--method", f"{mine}:powers", "--out", tmp_path / "m.eegsieve").err
    (tmp_path / "broken.py").write_text("import no_such_package")
    wrong = {
        f"{mine}:power": "Choose from powers",
        f"{mine}:number": "is of type int",
        f"{mine}": "Add its name",
        f"{tmp_path / 'none.py'}:x": "Cannot read",
        f"{tmp_path / 'broken.py'}:x": "no_such_package",
        "cps:knn": "There is no method",
    }
    for address, words in wrong.items():
        ran = cli("compare", trials, "--methods", address)
        assert ran.status == 2 and words in ran.err, ran.err


def test_a_study_runs_it_again_only_when_its_code_has_changed(cli, mine, tmp_path):
    for seed in range(2):
        write_trials(tmp_path / "in" / f"P{seed}.npz", seed)
    command = ("batch", tmp_path / "in", "--pattern", "{participant}.npz", "--out", tmp_path / "out", "--json")
    command += ("--methods", f"{mine}:powers")
    first = cli(*command, "--jobs", 2).json
    assert all(row["accuracy"] for row in first["results"]) and cli(*command).json["resumed"] == 2
    mine.write_text(CODE.replace("Regression())", "Regression(C=0.1))"), encoding="utf-8")
    assert cli(*command, "--jobs", 1).json["resumed"] == 0


def test_an_installed_method_is_listed_without_being_loaded(mine, tmp_path, monkeypatch):
    mine.rename(tmp_path / "offered_method.py")
    (info := tmp_path / "offered-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: offered\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[eegsieve.methods]\ntheirs = offered_method:powers\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert installed()["theirs"] == "offered_method:powers"
    compare(easy(), "csp")
    assert not list(tmp_path.glob("*.ran"))
    rows = compare(easy(), "theirs,offered_method:powers")["methods"]
    assert [row["name"] for row in rows] == ["theirs", "powers"] and rows[0]["accuracy"] == rows[1]["accuracy"] > 0.5


def test_a_workspace_keeps_its_results_and_loads_no_code(mine, tmp_path):
    write_trials(tmp_path / "a.npz", 0)
    recording, plan = read(tmp_path / "a.npz"), with_methods(Plan(), ["csp", f"{mine}:powers"])
    comparison = compare_trials(cut_trials(recording), plan)
    save_workspace(SavedWorkspace([recording], Selection(), plan, comparison), path := tmp_path / "a.eegstudy")
    assert b"mine.py" not in zipfile.ZipFile(path).read("workspace.json")
    mine.with_suffix(".ran").unlink()
    loaded = load_workspace(path)
    assert loaded.comparison.summary() == comparison.summary() and loaded.as_work().finished_comparison
    assert "not loaded" in compare_trials(loaded.trials, loaded.plan).results[1].problem
    assert not mine.with_suffix(".ran").exists()
    again = with_methods(loaded.plan, ["csp", f"{mine}:powers"])
    assert again != loaded.plan and replace(loaded.as_work(), plan=again).finished_comparison
    mine.write_text(CODE, encoding="utf-8")
    edited = with_methods(loaded.plan, [f"{mine}:powers"])
    assert edited.methods == ("powers",) and not replace(loaded.as_work(), plan=edited).finished_comparison


def test_one_that_only_predicts_classes_is_scored_by_those():
    svm = make_pipeline(FunctionTransformer(lambda X: np.log(X.std(axis=2))), LinearSVC(C=100))
    (row,) = compare(easy(), {"svm": svm}, probabilities=True)["methods"]
    assert row["name"] == "svm" and row["accuracy"] > 0.7 and set(np.unique(row["probabilities"])) == {0, 1}
