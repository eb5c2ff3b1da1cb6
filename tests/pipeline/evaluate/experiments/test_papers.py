import json
from dataclasses import replace

import numpy as np
import pytest
from made_up import easy, noise
from scipy.stats import binomtest
from sklearn.metrics import accuracy_score, balanced_accuracy_score
from sklearn.svm import SVC

from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.base.errors import NotApplicable, Notice
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.experiments import EXPERIMENTS, Chart, csp_family
from eegsieve.pipeline.evaluate.experiments.findings import as_json, from_json, latest
from eegsieve.pipeline.evaluate.experiments.saving import file_name
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.methods.reduce import embedding
from eegsieve.resources import FOLDER

SMALL = {"bottleneck.lags": 4, "bottleneck.iterations": 5, "bottleneck.rows": 100, "mlp.iterations": 2}
ONE_POINT = SMALL | {"bottleneck.size": 2, "bottleneck.trainer": "scg"}


def run(name, trials, settings=None, **plan):
    """The tables, charts and notices. Every run also shows that they can be stored, and saved side by side."""
    findings = latest(EXPERIMENTS[name].run(trials, Plan(settings=settings or {}, **plan)))
    assert [from_json(json.loads(json.dumps(as_json(found), allow_nan=False))) for found in findings] == findings
    tables, charts, notices = ([f for f in findings if isinstance(f, kind)] for kind in (Table, Chart, Notice))
    assert len({file_name(found, name) for found in tables + charts}) == len(tables + charts)
    return tables, charts, {notice.code: notice.message for notice in notices}


def in_files(trials, count):
    return replace(trials, run=np.arange(len(trials)) * count // len(trials))


def by_method(table):
    return {row["Method"]: row for row in table.records()}


def test_acsfc_has_a_row_for_each_pair():
    (table,), (chart,), _ = run("acsfc", easy(("rest", "right", "down")))
    assert [row[0] for row in table.rows] == chart.x == ["rest & right", "rest & down", "right & down"]
    assert table.rows[0][2].startswith("C3 (") and table.rows[1][2].startswith("Cz (")
    assert chart.series["With ACSFC"] == [row[3] for row in table.rows]


def unequal(trials):
    """With a third of the first class."""
    return trials.take(np.flatnonzero((trials.y > 0) | (np.cumsum(trials.y == 0) % 3 == 0)))


def test_unequal_pairs_share_one_chance_level_and_programs_keep_the_plain_accuracy():
    trials = unequal(easy(("rest", "right", "down"), effect=0.3))
    (table,), (chart,), _ = run("acsfc", trials)
    two = trials.of_classes(("rest", "right"))
    result = compare_trials(two, EXPERIMENTS["acsfc"].plan(two, Plan())).results[0]
    decisions, record = result.probabilities.argmax(axis=1), table.records()[0]
    assert chart.chance == 0.5 and chart.counts["Trials"] == [26, 26, 40]
    assert chart.series["With ACSFC"][0] == table.rows[0][3] == pytest.approx(balanced_accuracy_score(two.y, decisions))
    assert record["With ACSFC"] == pytest.approx(accuracy_score(two.y, decisions)) != table.rows[0][3]


def test_the_interval_of_a_test_file_is_wilsons():
    trials = easy(effect=0.3)
    half = np.array([np.sum(trials.y[:index] == label) >= 10 for index, label in enumerate(trials.y)])
    (table,), (chart,), _ = run("acsfc", replace(trials, run=half.astype(int)), test_runs=(1,))
    hits = round(20 * table.records()[0]["With ACSFC"])
    assert chart.intervals["With ACSFC"][0] == pytest.approx(binomtest(hits, 20).proportion_ci(method="wilson"))


def test_with_unequal_classes_the_bottlenecks_noise_lies_on_its_chance_line():
    trials = unequal(noise(48, samples=100))
    (table,), (lags, *_), _ = run("bottleneck", trials, ONE_POINT, folds=2)
    assert lags.chance == 0.5 and table.rows[0][3:7] == [values[0] for values in lags.series.values()]
    assert table.rows[0][3:7] == pytest.approx([0.5] * 4, abs=0.04)


def test_a_tree_says_what_its_nodes_are_or_why_it_has_none():
    assert all("DCT coefficient" in chart.caption for chart in run("trees", easy())[1])
    trials = noise()
    copies = trials.X[:10].repeat(4, axis=0)  # each comes in both classes alike, so no split helps
    (held_out, *_), charts, _ = run("trees", replace(trials, X=copies, y=np.tile([0, 0, 0, 1], 10)))
    assert all("single leaf" in chart.caption and "get 50% right" in chart.caption for chart in charts)
    assert held_out.rows[-2][-1] == 0.5 < held_out.rows[-1][-1]


def test_the_csp_family_tunes_its_features_in_ten_folds_even_on_three_files():
    trials = in_files(easy(per_class=12).pick(["C3", "Cz", "C4"]), 3)
    (table, counts, removed), (chart,), notices = run("csp-family", trials, {"ica-csp.algorithm": "sobi"}, folds=10)
    assert "10 folds" in table.title and len(removed.rows) == 10 and "folds" not in notices
    rows = by_method(table)
    assert all(0 <= row["p against the best"] <= 1 for row in rows.values()) and chart.x == list(rows)
    assert rows["csp"]["Accuracy (features)"].endswith("(2)") and rows["bandpower"]["Accuracy (features)"].endswith(
        "(2)"
    )
    assert all("* (" in rows[f"bandpower:{sparse}"]["Accuracy (features)"] for sparse in ("logistic", "ard"))
    saved = dict(zip(table.columns, table.rows[0], strict=True))
    assert saved["Low"] < saved["Accuracy (balanced)"] <= saved["High"] and saved["Features"] == 2
    assert chart.counts["Features"][0] == 2 and "(2)" not in table.delimited() and "Holm" in table.title
    assert max(list(by_method(counts)["sparse-csp"].values())[1:]) <= 3


@pytest.fixture
def ica_against_csp(monkeypatch):
    monkeypatch.setattr(csp_family, "_FAMILY", ("csp", "ica-csp"))
    return lambda trials, settings: run("csp-family", trials, {"ica-csp.algorithm": "sobi", **settings}, folds=3)


@pytest.mark.parametrize("settings", [{}, {"csp.trace": False}, {"ica-csp.filters": 4}])
def test_ica_that_removes_nothing_gains_nothing(settings, ica_against_csp):
    trials = easy(effect=0.4)
    trials = replace(trials, X=trials.X * np.random.default_rng(0).lognormal(0, 1, (len(trials), 1, 1)))
    given = EXPERIMENTS["csp-family"].plan(trials, Plan(settings=settings)).settings
    assert all(given[f"csp.{name}"] == given[f"ica-csp.{name}"] for name in ("trace", "filters"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("eegsieve.pipeline.methods.reduce.ica_csp.IcaCsp._kind", lambda *_: "")
        (table, *_), _, _ = ica_against_csp(trials, settings)
    plain, cleaned = table.records()
    assert plain["Accuracy (features)"] == cleaned["Accuracy (features)"] and "removed nothing" in cleaned["Note"]


def test_what_ica_removed_is_shown(ica_against_csp):
    trials = easy(channels=("Fp1", "Fp2", "F3", "C3", "Cz", "C4"), blinks_per_minute=40)
    (_, _, removed), _, _ = ica_against_csp(trials, {})
    assert ["eye (Fp" in row[2] for row in removed.rows] == [True] * 3


def test_ranking_shows_lda_improving_the_clusters():
    (table,), (times, cs, pi), notices = run("ranking", easy())
    before, alone, ranked = table.records()[:3]
    fixed = table.records()[3]
    assert fixed["Method"] == "coordinate-lda, size 16" and fixed["Kept"] >= 16
    assert all(
        low <= time <= high
        for time, (low, high) in zip(*(each["LDA alone"] for each in (times.series, times.intervals)), strict=True)
    )
    assert alone["CS"] < before["CS"] > ranked["CS"] and alone["PI"] > before["PI"] < ranked["PI"]
    assert ranked["Kept"] < alone["Kept"] == before["Coordinates"] == times.x[0]
    assert cs.series["LDA alone, held out"][0] == pytest.approx(alone["Held-out CS"] / before["Held-out CS"])
    assert "function of CS" in notices["two_classes"] and "function of CS" in pi.caption


def test_on_noise_only_the_training_clusters_look_good():
    (table,), _, _ = run("ranking", noise(80, samples=128), {"coordinate-lda.segment": 1.28})
    assert [row["Segment"] for row in table.records()] == [128] * 4
    alone = by_method(table)["spectra-lda"]
    assert alone["PI"] > 0.5 > -0.5 > alone["Held-out PI"] and alone["Held-out CS"] > 20 * alone["CS"]


@pytest.mark.parametrize("classes", [("left", "right"), ("left", "right", "feet")])
def test_held_out_clusters_do_not_depend_on_how_few_trials_a_fold_has(classes):
    few, many = (
        by_method(run("ranking", easy(classes), {"spectra-lda.segment": 0.32}, folds=folds)[0][0]) for folds in (20, 5)
    )
    assert few["before LDA"]["Held-out CS"] == pytest.approx(many["before LDA"]["Held-out CS"])
    assert few["spectra-lda"]["Held-out PI"] == pytest.approx(many["spectra-lda"]["Held-out PI"], abs=0.15)
    assert few["spectra-lda"]["Held-out PI"] > few["before LDA"]["Held-out PI"] + 0.5


@pytest.mark.parametrize("name", ["ranking", "acsfc", "trees"])
def test_what_is_said_of_the_fit_owes_nothing_to_the_test_files(name):
    def of_the_fit(trials):
        tables = run(name, trials, test_runs=(1,))[0]
        unseen = ("Kept", "CS", "PI", "k", "Channels (features)", "Rule")
        cells = [row[key] for table in tables for row in table.records() for key in unseen if key in row]
        return cells, [table.rows for table in tables if "training trials, which" in table.title]

    trials = in_files(easy(), 2)
    spoilt = replace(trials, X=np.where(trials.run[:, None, None], trials.X[:, ::-1] * 3, trials.X))
    assert of_the_fit(trials)[0] and of_the_fit(spoilt) == of_the_fit(trials)


def test_the_bottleneck_has_all_the_papers_sizes_and_figures():
    (table,), charts, _ = run(
        "bottleneck", easy(per_class=4).pick(["C3", "C4"]), SMALL | {"embedding.classifier_rows": 300}
    )
    rows, sizes = table.records(), [1, 2, 3, 4, 5, 6, 10, 20]
    assert [(row["Input"], row["Bottleneck"]) for row in rows] == [("unreduced", None)] + [
        (f"reduced by {trainer}", size) for trainer in ("SCG", "LM") for size in sizes
    ]
    assert rows[1]["Substitutions"] == "network on 100, QDA/LDA/SVM/MLP on 300 of 1182 samples"
    figures = {chart.title.partition("(Figure ")[2][:-1]: chart for chart in charts}
    assert figures["3"].x == sizes and figures["3"].series["SVM"] == [row["SVM (balanced)"] for row in rows[1:9]]
    assert figures["2a"].series["R-QDA"] == [row["QDA (balanced)"] for row in rows[9:]]
    assert figures["4"].series["QDA"] == figures["2b"].series["QDA"] == [rows[0]["QDA (balanced)"]]
    assert "capped: of up to 1182 samples, network 100, QDA/LDA/SVM/MLP 300" in figures["3"].caption
    assert all("eye rule dropped nothing" in " ".join(chart.warnings) for chart in charts)
    assert list(figures["5"].series) == ["True", "Reconstructed"]


def test_the_bottlenecks_error_is_that_of_the_test_trials():
    trials = easy(per_class=4).pick(["C3", "C4"])
    X, settings = trials.X.copy(), ONE_POINT | {"bottleneck.size": 8, "bottleneck.iterations": 100}
    X[make_folds(trials, Plan()).folds[-1].test] *= 10
    ((usual,), charts, _), ((loud,), _, _) = (
        run("bottleneck", each, settings) for each in (trials, replace(trials, X=X))
    )
    assert usual.records()[1]["Reconstruction error"] < 0.3 and loud.records()[1]["Reconstruction error"] > 10
    assert np.corrcoef(*charts[-1].series.values())[0, 1] > 0.8


def test_the_bottlenecks_svm_is_a_real_one_in_every_fold():
    trials, plan = easy(per_class=4).pick(["C3", "C4"]), Plan(settings={"embedding.lags": 4}, band=(0.1, 100), folds=2)
    decoder, hits = decoder_for("embedding", trials, plan), []
    F = decoder.features(trials.X)
    for fold in make_folds(trials, plan).folds:
        rows = decoder.reduction.fit(F[fold.train], trials.y[fold.train]).transform(F)
        train, test = (rows[part].reshape(-1, 8) for part in (fold.train, fold.test))
        y_train, y_test = (np.repeat(trials.y[part], rows.shape[1]) for part in (fold.train, fold.test))
        train, test = ((part - train.mean(axis=0)) / train.std(axis=0) for part in (train, test))
        hits.append(SVC(C=10, gamma=1 / 8).fit(train, y_train).score(test, y_test))
    (table,), _, _ = run("bottleneck", trials, ONE_POINT, folds=2)
    assert table.records()[0]["SVM"] == pytest.approx(np.mean(hits), abs=0.003)
    assert table.records()[0]["Substitutions"] == "none" and "2 folds" in table.title


def test_principal_components_are_not_called_unreduced(monkeypatch):
    monkeypatch.setattr(embedding.Embedding.__init__, "__defaults__", (10, 12))
    (table,), _, _ = run("bottleneck", easy(per_class=4), ONE_POINT)
    assert table.rows[0][0] == "3 principal components" and "3 principal components" in table.rows[0][-1]


@pytest.mark.parametrize("name", ["EOG", "Fp1"])
def test_the_eye_rule_uses_a_channel_that_is_no_feature(name):
    trials = easy(per_class=4).pick(["C3", "C4"])
    blinks = np.zeros_like(trials.X[:, :1])
    blinks[:, :, 90:110] = 400 * np.hanning(20)
    (plain,), _, without = run("bottleneck", trials, ONE_POINT)
    (table,), _, notices = run("bottleneck", replace(trials, eog=blinks, eog_names=(name,)), ONE_POINT)
    assert "dropped nothing" in without["eye_rule"] and f"where {name} passed 100 µV" in notices["eye_rule"]
    before, after = (int(each.rows[1][-1].split()[-2]) for each in (plain, table))
    assert 6 * 10 < before - after < 6 * 25  # a blink in each of six training trials


def test_too_many_lags_for_the_window_are_refused():
    with pytest.raises(NotApplicable, match="half as many lags"):
        run("bottleneck", noise(samples=100), {"embedding.lags": 60})


def test_the_trees_name_electrodes():
    (quest, quest_tree, cart, cart_tree, *_), charts, _ = run("trees", easy())
    assert sum(quest.rows[0][1:3]) == sum(cart.rows[1][1:3]) == 20
    assert {quest_tree.rows[0][0][:2], cart_tree.rows[0][0][:2]} <= {"C3", "C4"}
    assert [chart.tree["text"][:2] for chart in charts] == [quest_tree.rows[0][0][:2], cart_tree.rows[0][0][:2]]


def test_a_tree_flatters_itself_on_its_training_trials():
    (_, _, held_out, _, _, training), _, _ = run("trees", noise(), {"cart.prune": False})
    assert training.rows[-1][-1] > 0.9 and held_out.rows[-1][-1] < 0.7 and "flatters" in training.title


@pytest.mark.parametrize(
    ("name", "authors"), [("hand-foot", "Bhalla and Agrawal"), ("finger-tongue", "Aparna and others")]
)
def test_a_papers_protocol_gives_trials_of_its_length(name, authors):
    protocol = load_protocol(FOLDER / "protocols" / f"{name}.json")
    assert authors in protocol.name and len(protocol.classes) == 2 and protocol.window == (0.5, 3.5)


def test_the_csp_family_shows_what_is_left_without_the_eyes(monkeypatch):
    trials = noise(channels=("Fp1", "Fp2", "C3", "Cz", "C4"))
    X = trials.X.copy()
    X[trials.y == 1, 0] = 3 * X[trials.y == 1, 0] + 40
    monkeypatch.setattr(csp_family, "_FAMILY", ("csp",))
    (table,) = (each for each in run("csp-family", replace(trials, X=X))[0] if "near the eyes" in each.title)
    ((_, with_them, without),) = table.rows
    assert with_them > 0.9 and without < 0.7
