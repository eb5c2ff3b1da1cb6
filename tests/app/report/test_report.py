import json
import os
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from pdfs import opened, text_of
from PySide6.QtWidgets import QApplication, QInputDialog, QMessageBox

from eegsieve.app.report.document import pdf_of
from eegsieve.app.report.pages import Pages
from eegsieve.app.report.saving import Reporter
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import ArraySignal
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.methods_section import methods_paragraph
from eegsieve.pipeline.views.report_contents import findings_of
from eegsieve.pipeline.views.rhythms import rhythms_of
from eegsieve.pipeline.views.scalp import fisher_map
from eegsieve.widgets import theme

AWKWARD = ("<b>left</b>&amp;", '=right("правая")')


@pytest.fixture(scope="module")
def person():
    """Gazes at the cue, has a noisy O1, and had two trials rejected."""
    made = simulate(AWKWARD, 16, Traits(("F7", "F8", "C3", "C4", "Cz", "O1"), effect=0.6, gaze=80))
    values = made.read().copy()
    values[5] += np.random.default_rng(0).normal(0, 300, made.samples)
    events = [replace(event, rejected="blink" * (i < 2)) for i, event in enumerate(made.events)]
    return replace(made, signal=ArraySignal(values), events=tuple(events), simulated=False)


def save_report(parent, workspace, jobs):
    Reporter(parent, jobs).report(workspace.work, None, None)


def compared(workspace, settle, recording):
    workspace.show([recording], Selection())
    settle()
    workspace.change_plan(methods=("csp", "acsfc"), settings={"csp.filters": 4})
    workspace.set_results(compare_trials(workspace.trials, workspace.plan))
    return workspace.comparison


def test_the_window_writes_a_light_report_that_says_it_all_off_the_gui_thread(
    parent, workspace, jobs, settle, choose, person, tmp_path, monkeypatch
):
    threads, write = set(), Pages.text
    monkeypatch.setattr(Pages, "text", lambda *a, **k: (threads.add(threading.current_thread()), write(*a, **k)))
    comparison, before = compared(workspace, settle, person), QApplication.palette()
    theme.apply_scheme(dark=True)
    choose(path := tmp_path / "report.pdf")
    save_report(parent, workspace, jobs)
    settle()
    dialog = parent.findChild(QInputDialog)
    dialog.setTextValue("<i>P07")
    dialog.accept()
    assert "never by a name" in dialog.labelText()
    dialog.setTextValue("P07")
    dialog.accept()
    settle()
    assert theme.is_dark()
    assert threads and threading.main_thread() not in threads
    QApplication.setPalette(before)
    text, document = text_of(path), opened(path)
    expected = (
        *(*AWKWARD, "P07", comparison.verdict.headline, f"csp {comparison.results[0].accuracy:.0%}"),
        *("Eye movement gives the class away", "rejected: blink (2)", "Noisy for much of a recording: O1."),
        *("filters=4", "after leaving out 2 trials", f"NumPy {np.__version__}", "not a medical device"),
        *(fisher_map(comparison.trials).headline, rhythms_of([person], comparison.trials, (), None, 45).title),
    )
    assert [words for words in expected if words not in text] == []
    assert len(document) in (2, 3)
    for page in document:
        lightest = page.render(scale=1).to_numpy()[..., :3].max(axis=2)
        assert 0.002 < np.mean(lightest < 120) < 0.06


def test_there_is_no_report_without_a_current_comparison(parent, workspace, jobs, settle, choose, person, tmp_path):
    choose(tmp_path / "report.pdf")
    save_report(parent, workspace, jobs)
    compared(workspace, settle, replace(person, participant="P1"))
    workspace.select(window=(1, 2))
    settle()
    save_report(parent, workspace, jobs)
    settle()
    first, second = (box.text() for box in parent.findChildren(QMessageBox))
    assert "needs the participant's trials" in first
    assert "comparison of the present trials" in second
    assert not list(tmp_path.iterdir())


def test_one_unplaced_electrode_in_sliced_files_is_described_as_it_was(qapp, person, tmp_path):
    halves = np.array_split(person.read()[2:3], 2, axis=1)
    files = [
        replace(person, name=n, signal=ArraySignal(v), channels=("X",), events=())
        for n, v in zip("ab", halves, strict=True)
    ]
    selection = Selection(whole_files={"a": "rest", "b": "sums"}, slice=4)
    comparison = compare_trials(cut(files, selection), Plan(("acsfc", "csp"), band=(4, 200), folds=3))
    findings = findings_of(files, selection, comparison)
    paragraph = methods_paragraph(findings)
    for words in ("1 electrode,", "in 2 runs", "trials of 4 s", "1 method (acsfc)", "3-fold", "not mixed in time"):
        assert words in paragraph
    assert "Šidák" not in paragraph
    (path := tmp_path / "report.pdf").write_bytes(pdf_of(findings)[0])
    assert "csp: A spatial filter needs at least two channels" in text_of(path)


def test_over_several_days_the_table_is_of_the_later_ones(qapp, tmp_path):
    traits, days = Traits(("C3", "C4"), 100.0, effect=0.5), ("2026-03-01", "2026-03-02")
    runs = [replace(simulate(("a", "b"), 12, traits, seed), name=day, day=day) for seed, day in enumerate(days)]
    comparison = compare_trials(cut(runs, Selection()), Plan(("csp",)))
    (path := tmp_path / "report.pdf").write_bytes(pdf_of(findings_of(runs, Selection(), comparison))[0])
    assert "24 held-out trials" in text_of(path) and "days mixed, which says less about tomorrow" in text_of(path)


def test_trials_are_counted_when_the_classes_are_left_to_the_file(person):
    comparison = compare_trials(cut([person], Selection()), Plan(("acsfc",), folds=2))
    (run,) = findings_of([person], Selection(), comparison).runs.records()
    assert (run["Trials used"], run["Rejected"]) == (30, 2)


def test_the_command_needs_no_display(qapp, tmp_path):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    options = ["report", "simulator", "--channels", "C3,C4", "--methods", "csp", "--out", "report.pdf", "--json"]
    command = [sys.executable, "-m", "eegsieve.app", *options]
    ran = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout)["pages"] == len(opened(tmp_path / "report.pdf")) == 2
    assert "This EEG is simulated" in text_of(tmp_path / "report.pdf")


def test_the_command_neither_overwrites_a_recording_nor_reports_nothing(qapp, cli, tmp_path):
    (path := tmp_path / "run.edf").write_text("precious")
    assert cli("report", "simulator", "--out", path).status == 2
    assert path.read_text() == "precious"
    ran = cli("report", "simulator", "--channels", "C3", "--methods", "csp", "--out", tmp_path / "r.pdf")
    assert ran.status == 2
    assert "two channels" in ran.err
