import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from made_up import with_muscle
from pdfs import text_of
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QMessageBox

from eegsieve.app.cli import main
from eegsieve.app.report.record_sections import random_hits
from eegsieve.app.report.saving import Reporter
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.live.cued_test import RunScore
from eegsieve.pipeline.live.switch.training import train_switch
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.training import train_model
from eegsieve.pipeline.participants.model_tests import save_test
from eegsieve.pipeline.participants.ownership import is_made_from
from eegsieve.pipeline.views.methods_section import methods_paragraph
from eegsieve.pipeline.views.report_contents import findings_of


def made_up(seed, **facts):
    run = simulate(("left", "right"), 12, Traits(("C3", "C4", "Cz"), effect=0.6), seed=seed)
    return replace(run, name=f"run {seed}", **facts)


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    root = tmp_path_factory.mktemp("recorded")
    replace(load_protocol("switch"), trials_per_task=10, practice_trials=0, opening="").save(root / "short.json")
    options = [
        "--source",
        "simulator",
        "--speed",
        "2000",
        "--seed",
        "1",
        "--participant",
        "P01",
        "--channels",
        "F3,C3,Cz,C4",
    ]
    assert main(["record", *options, "--protocol", str(root / "short.json"), "--out", str(root / "P01")]) == 0
    return root / "P01"


@pytest.fixture
def run(recorded, tmp_path):
    shutil.copytree(recorded, tmp_path / "P01")
    (header,) = tmp_path.rglob("*.vhdr")
    (header.parent / "notes.txt").write_text("Tired <b>after</b> lunch.\n" + "On and on. " * 900 + "The end.", "utf-8")
    return read(header)


def test_after_a_test_run_the_window_reports_the_model_and_its_own_test(
    parent, workspace, jobs, settle, run, monkeypatch
):
    workspace.show([run], Selection())
    settle()
    model = train_model(workspace.trials, "csp")
    workspace.set_results(compare_trials(workspace.trials, Plan(("acsfc",))))
    workspace.select(excluded_channels=frozenset(run.channels[:1]))
    settle()
    save_test(run.path, model, RunScore({"accuracy": 0.35}, "Correct in 7 of 20.", "warn"))
    save_test(
        run.path.with_stem("other"), replace(model, method="x"), RunScore({"accuracy": 1}, "Not its own.", "good")
    )
    opened = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda parent, title, name, kinds: (name, kinds))
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url.toLocalFile()))
    for _ in range(2):
        Reporter(parent, jobs).report(workspace.work, model, None)
        settle()
        next(box for box in parent.findChildren(QMessageBox) if box.isVisible()).defaultButton().click()
    first, second = sorted(run.path.parent.glob("P01_report_*.pdf"))
    assert opened == [first.as_posix(), second.as_posix()]
    text = text_of(first)
    expected = (
        *(f"Recorded on {run.day}", "The model's own score", f"csp got {model.score['accuracy']:.0%}"),
        *("Correct in 7 of 20.", "Progress over the days", f"{run.device} {run.protocol['name']}"),
        *("Tired <b>after</b> lunch.", "The end."),
    )
    assert [words for words in expected if words not in text] == []
    assert not re.search("Not its own|acsfc|Comparison of methods", text)


def test_the_command_reports_a_switch_in_hits_and_false_commands(qapp, cli, run, tmp_path):
    model = train_switch([run], Selection(), "rest").model
    model.save(path := run.path.with_name("switch.eegsieve"))
    assert random_hits(model, 2.0) == pytest.approx(1 - np.exp(-2 * (np.ptp(model.window) + 1) / 60))
    ran = cli("report", run.path, "--model", path, "--methods", "csp", "--channels", "C3,C4", "--json")
    assert ran.json["verdict"] == model.score["verdict"]
    (report,) = run.path.parent.glob("*.pdf")
    text = text_of(report)
    order = ("switch's own score", "False commands a minute", "not been tested", "Tired", "(not the model's score)")
    assert sorted(order, key=text.index) == list(order)
    assert model.score["verdict"]["message"].partition(". ")[2] in text and "csp got" not in text
    replace(model, origin={"participant": "P02"}).save(path)
    assert "P02's" in cli("report", run.path, "--model", path).err
    assert "--out" in cli("report", "simulator").err


def test_a_model_is_theirs_by_its_code_or_else_by_its_signal():
    own, other = made_up(1), made_up(2)
    model = train_model(cut([own], Selection()), "csp")

    def theirs(model, run):
        return is_made_from(model, None, [run], cut([run], Selection()))

    assert theirs(model, own) and not theirs(model, other)
    model = replace(model, origin={"participant": "P01"})
    assert theirs(model, replace(other, participant="p01")) and not theirs(model, replace(own, participant="P02"))


def paragraph(runs, **plan):
    comparison = compare_trials(cut(runs, Selection()), Plan(("csp", "acsfc"), **plan))
    return methods_paragraph(findings_of(runs, Selection(), comparison))


def test_the_methods_paragraph_does_not_keep_quiet_about_muscle():
    run = made_up(1)
    trials = cut([run], Selection())
    for given, is_told in ((trials, False), (with_muscle(trials, 15, np.random.default_rng(0)), True)):
        text = methods_paragraph(findings_of([run], Selection(), compare_trials(given, Plan(("csp",)))))
        assert ("Muscle activity rose" in text) == is_told


def test_the_methods_paragraph_tells_of_later_days_adapting_and_screening():
    days = [made_up(1, day="2026-03-01"), made_up(2, day="2026-03-02")]
    assert "the verdict rests on that" in (text := paragraph(days)) and "No method adapted" in text
    assert "later days, csp adapted" in paragraph(days, adapt=True)
    screening = made_up(
        1, protocol={"screening": True}, classes={name: name for name in ("left", "right", "feet", "sums")}
    )
    assert "never tested" in (text := paragraph([screening, made_up(2)])) and "later day" not in text
    assert "among 6 sets" in paragraph([screening])
