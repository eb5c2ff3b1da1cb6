import json

import pytest
from eeg_files import write_trials
from matplotlib.image import imread

from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.cohorts import experiments as over_a_study
from eegsieve.pipeline.evaluate.experiments import Experiment

SMALL = "bottleneck.lags=2,bottleneck.size=2,bottleneck.iterations=2,mlp.iterations=2,embedding.classifier_rows=100"


@pytest.fixture
def study(tmp_path):
    for person in (1, 2):
        write_trials(tmp_path / "in" / f"P{person}.npz", seed=person)
    return tmp_path / "in"


def test_out_gets_every_table_and_figure(cli, study, tmp_path):
    found = cli("experiment", "trees", study / "P1.npz", "--out", tmp_path / "out", "--json").json
    assert sorted(found["files"]) == sorted(map(str, (tmp_path / "out").iterdir()))
    assert (len(found["tables"]), len(found["figures"])) == (6, 2)
    assert [len(list((tmp_path / "out").glob(f"trees-*.{ending}"))) for ending in ("png", "svg", "csv")] == [2, 2, 9]


def test_a_file_in_place_of_the_folder_is_refused_at_once(cli, study):
    ran = cli("experiment", "bottleneck", study / "P1.npz", "--out", study / "P2.npz")
    assert ran.status == 2 and "a file is in the way" in ran.err


@pytest.mark.parametrize(
    ("name", "early"), [("trees", ["", "", "row-1 row-2"]), ("bottleneck", ["row-1", "row-2", "row-3"])]
)
def test_tables_are_printed_once_and_as_they_finish(name, early, cli, study, capsys, monkeypatch):
    printed = []

    def run(*_):
        for table in ([["row-1"]], "A"), ([["row-1"], ["row-2"]], "A"), ([["row-3"]], "B"):
            yield Table(["Column"], *table)
            printed.append(capsys.readouterr().out)

    monkeypatch.setattr(Experiment, "run", run)
    rest = cli("experiment", name, study / "P1.npz").out
    assert [" ".join(word for word in text.split() if "row-" in word) for text in printed] == early
    assert "".join([*printed, rest]).startswith("A\nColumn\nrow-1\nrow-2\n\nB\nColumn\nrow-3\n")


@pytest.mark.parametrize("name", ["acsfc", "csp-family", "ranking", "bottleneck", "trees"])
def test_batch_gives_a_table_over_the_people(name, cli, study, tmp_path, monkeypatch):
    monkeypatch.setattr("eegsieve.pipeline.evaluate.experiments.saving.picture", lambda *_: b"")  # drawing is slow
    options = ["--folds", 2, "--set", f"{SMALL},ica-csp.algorithm=sobi", "--json"]
    whole = ["batch", study, "--pattern", "{participant}.npz", "--out", tmp_path / "out", "--jobs", 1]
    rows = cli(*whole, "--experiment", name, *options).json["tables"][0]["rows"]
    assert list(dict.fromkeys(row["Participant"] for row in rows))[:2] == ["P1", "P2"]
    alone = cli("experiment", name, study / "P2.npz", *options).json["tables"][0]["rows"]
    own = next(row for row in rows if row["Participant"] == "P2")
    here, there = {
        "acsfc": lambda: (own["With ACSFC"], alone[0]["With ACSFC"]),
        "csp-family": lambda: (own["csp"].removesuffix(" †"), alone[0]["Accuracy (features)"]),
        "ranking": lambda: (own["Held-out CS"], alone[0]["Held-out CS"]),
        "bottleneck": lambda: (own["QDA"], alone[0]["QDA"]),
        "trees": lambda: (own["QUEST, held out"], alone[-1]["Correct"]),
    }[name]()
    assert here == there and list((tmp_path / "out" / "participants").glob(f"P2-*/{name}-*.csv"))


def test_batch_resumes_an_experiment_and_goes_on_without_who_fails(cli, study, tmp_path, monkeypatch):
    monkeypatch.setattr(over_a_study, "save_findings", lambda *_: None)
    (study / "P3.npz").write_bytes(b"junk")
    command = ["batch", study, "--pattern", "{participant}.npz", "--out", tmp_path / "out", "--jobs", 1, "--json"]
    first, second = (cli(*command, "--experiment", "acsfc").json for _ in range(2))
    assert (first["resumed"], second["resumed"]) == (0, 2) and first["tables"] == second["tables"]
    assert "For P3: None of the files" in json.dumps(second["warnings"])
    assert cli(*command, "--experiment", "acsfc", "--set", "knn.k=1").json["resumed"] == 0
    assert cli(*command, "--experiment", "acsfc", "--methods", "csp").status == 2


def test_figures_are_saved_at_the_size_that_is_asked_for(cli, study, tmp_path):
    look = ("--size", "127", "101.6", "--dpi", "100", "--no-caption")
    assert cli("experiment", "ranking", study / "P1.npz", "--out", tmp_path / "out", *look).status == 0
    assert {imread(path).shape[:2] for path in (tmp_path / "out").glob("*.png")} == {(400, 500)}


@pytest.mark.parametrize(
    ("look", "remedy"), [(("--size", "7", "5"), "--size"), (("--dpi", "nan"), "--dpi"), (("--no-caption",), "--out")]
)
def test_a_figure_that_cannot_be_made_is_refused_at_once(look, remedy, cli, study):
    ran = cli("experiment", "ranking", study / "P1.npz", *look)
    assert ran.status == 2 and remedy in ran.err
