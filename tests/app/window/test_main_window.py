"""The whole window, driven by clicks."""

import shlex
import threading
from dataclasses import replace

import numpy as np
from eeg_files import write_trials
from made_up import CHANNELS
from PySide6.QtCore import QMimeData, QPointF, QSettings, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent, QKeySequence, QTextDocumentFragment
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFileDialog,
    QLabel,
    QMenu,
    QMessageBox,
    QPushButton,
    QWidget,
)
from rigs import brief

from eegsieve.app.services.logs import log_path, start_log
from eegsieve.app.tabs.train.experiments import ExperimentPanel
from eegsieve.app.tabs.train.exporting import ExportDialog
from eegsieve.pipeline import load_model
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.progress import checkpoint
from eegsieve.pipeline.eeg.recording import ArraySignal
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.methods.reduce.tangent import TangentSpace
from eegsieve.pipeline.model.training import model_from
from eegsieve.pipeline.participants.workspace import load_workspace
from eegsieve.widgets.tick_dialog import TickDialog


def test_record_visualize_compare_export(user, choose, tmp_path):
    user.window.begin()
    user.wait(lambda: user.workspace.trials)
    assert "Simulated" in user.window.demo_banner.text() and user.window.demo_banner.isVisible()

    record = user.go_to("record")
    record.protocols.use(brief(8))
    user.follow_guide("Connect")
    user.wait(lambda: user.state.is_ready)
    record.headset.set_speed(100.0)
    person = record.headset.acquisition.source.person
    person.traits = replace(person.traits, effect=0.8)  # so that some electrode beats luck in 16 trials
    user.follow_guide("Start recording")
    user.wait(lambda: user.workspace.trials and user.workspace.recordings[0].path)
    record.headset.release()
    (recording,) = user.workspace.recordings  # the demo has made way
    assert recording.path.suffix == ".vhdr" and user.workspace.trials.counts() == {"left": 8, "right": 8}

    visualize = user.go_to("visualize")
    for button in visualize.switcher.buttons[:5]:
        user.click(button)
        user.wait(lambda: visualize.view.ready)
        assert all(table().rows for table in visualize.view.tables().values())

    train = user.compare("acsfc", "all-bands", "csp", "tangent")
    table = train.results.table
    assert [row[0] for row in table.table.rows] == ["tangent", "acsfc", "all-bands", "csp"]
    shown = [row[0] for row in table.as_sorted().rows]
    assert shown[0] == user.workspace.comparison.verdict.method
    user.click_row(table, table.topLevelItem(shown.index("csp")))
    assert train.results.charts.confusion.counts.sum() == 16
    user.click(train.results.export)
    dialog = user.dialog(ExportDialog)
    choose(tmp_path / "mine")
    dialog.onnx.click()
    user.click(dialog.save)
    assert "mine.onnx" in user.answer("Try it live")
    model, X = load_model(tmp_path / "mine.eegsieve"), user.workspace.trials.X
    assert model.method == "csp" and model.score["accuracy"] == table.table.rows[3][1]
    np.testing.assert_array_equal(model.predict_proba(X), user.state.model.predict_proba(X))
    smallest = user.window.minimumSizeHint()
    assert smallest.width() <= 940 and smallest.height() <= 470  # what 1920 × 1080 leaves at 200 %


def test_the_window_gives_the_command_lines_figures(user, data, cli, choose):
    choose(*(data / "eegmmidb" / f"S001R{run}.edf" for run in ("06", "10", "14")))
    user.click(user.window.data_panel.recordings.open)
    user.wait(lambda: user.workspace.problem)
    user.name_class(1, "fists")
    user.name_class(2, "feet")
    train = user.compare("acsfc", "csp", "tangent")
    user.click(train.results.copy_command)
    found = cli(*shlex.split(QApplication.clipboard().text())[1:], "--json").json
    assert (found["classes"], found["window"]) == ({"fists": 21, "feet": 24}, [0.5, 3.5])
    assert [row["accuracy"] for row in found["methods"]] == [row[1] for row in train.results.table.table.rows]


def test_the_eye_warning_offers_its_remedy_and_results_say_when_they_are_old(user, file):
    user.open(file)
    results = user.compare("csp").results
    assert "Eye movement" in results.warnings.text() and "No frontal" in results.table.table.columns
    user.click(results.exclude_frontal)
    user.wait()
    assert user.workspace.trials.channels == CHANNELS
    assert "Out of date" in results.verdict.text() and not results.export.isEnabled()
    user.click(results.again)
    user.wait()
    assert results.verdict.text().startswith("Usable") and not results.exclude_frontal.isVisible()
    assert "left out, as they should be" in results.warnings.text()
    user.workspace.undo()
    user.wait()
    assert len(user.workspace.trials.channels) == 9


def test_cancel_keeps_the_finished_rows_and_closing_stops_the_work(user, file, monkeypatch):
    begun = threading.Semaphore(0)

    def endless(*_):
        begun.release()
        while not threading.Event().wait(0.01):
            checkpoint()

    monkeypatch.setattr(TangentSpace, "fit", endless)
    user.open(file)
    user.workspace.change_plan(methods=("csp", "tangent"))
    train = user.go_to("train")
    user.click(train.compare_button)
    user.qtbot.waitUntil(lambda: bool(user.workspace.comparison) and begun.acquire(blocking=False), timeout=60_000)
    user.click(user.window.status.cancel)
    user.wait()
    assert "Stopped" in train.results.verdict.text() and len(train.results.table.table.rows) == 1
    user.workspace.select(excluded_channels=frozenset({"F7"}))
    user.wait()
    assert "Out of date" in train.results.verdict.text()
    user.click(train.compare_button)  # the fixture closes the window on it


def test_quitting_asks_once_although_another_result_arrives(user, file):
    user.open(file)
    user.workspace.select(excluded_channels=frozenset({"F7"}))
    assert not user.window.close()
    user.dialog(QMessageBox).button(QMessageBox.StandardButton.Discard).click()
    user.workspace.edited.emit()
    user.qtbot.waitUntil(lambda: not user.window.isVisible(), timeout=10_000)


def test_settings_reach_the_methods_and_the_table_sorts_and_saves(user, file, choose, tmp_path):
    user.open(file)
    train = user.go_to("train")
    user.click(train.methods.shortcuts[0])
    user.click(train.fold_out.heading)
    user.click_row(train.methods, train.methods.items["csp"], tick=True)
    settings = train.settings.method
    settings.form.controls["csp.filters"].setValue(2)
    next(action for action in settings.menu.actions() if "(knn)" in action.text()).trigger()
    assert "knn.k" in settings.form.controls
    user.click(train.compare_button)
    user.wait()
    train.results.table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    choose(tmp_path / "table.csv")
    train.results.save.menu().actions()[0].trigger()
    user.wait()
    header, *rows = (line.split(",") for line in (tmp_path / "table.csv").read_text("utf-8-sig").splitlines())
    assert [(row[0], row[header.index("Features")]) for row in rows[:2]] == [("csp:knn", "2"), ("csp", "2")]


def test_a_papers_experiment_runs_from_its_button(user, file):
    user.open(file)
    train = user.go_to("train")
    bar = train.pages.tabBar()
    user.click(bar, bar.tabRect(bar.count() - 1).center())
    user.qtbot.waitUntil(lambda: bool(train.findChild(ExperimentPanel) and train.experiments.isVisible()))
    user.click(train.experiments.buttons["trees"])
    user.wait()
    assert train.experiments.view.table.table.columns[0] == "Observed"


def test_a_workspace_brings_everything_back_and_text_stays_text(user, file, choose, tmp_path):
    user.open(file)
    user.name_class(0, "<b>=左</b>")
    user.click(user.window.data_panel.trials.electrodes)
    dialog = user.dialog(TickDialog)
    dialog.list.item(2).setCheckState(Qt.CheckState.Unchecked)
    dialog.accept()
    user.wait()
    table = user.compare("acsfc").results.table
    before = table.table.rows
    showing = [label for label in user.window.findChildren(QLabel) if "<b>" in label.text()]
    assert showing and all(label.textFormat() == Qt.TextFormat.PlainText for label in showing)
    choose(tmp_path / "mine")
    user.window.documents.file.save()
    user.wait()
    user.window.show_demo()
    user.wait()
    assert user.workspace.comparison is None

    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(tmp_path / "mine.eegstudy")])
    how = (Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    user.window.dropEvent(QDropEvent(QPointF(), *how))
    user.wait()
    assert user.workspace.trials.classes == ("<b>=左</b>", "1") and "F3" not in user.workspace.trials.channels
    assert user.workspace.results_are_current and table.table.rows == before
    assert user.window.documents.recent()[0].name == "mine.eegstudy"


def test_a_ticked_row_is_named_from_the_keyboard_while_its_trials_are_cut(user, file):
    user.open(file)
    user.workspace.select(classes={})
    table = user.window.data_panel.classes.table
    table.setCurrentItem(table.topLevelItem(0))
    user.click_row(table, table.topLevelItem(1), tick=True)
    user.qtbot.keyClick(table, Qt.Key.Key_Enter)
    editor = table.indexWidget(table.model().index(1, 1))
    for letters in ("fe", "et"):
        user.workspace.trials_changed.emit()
        user.qtbot.keyClicks(editor, letters)
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    user.wait(lambda: user.workspace.selection.classes != {"1": "1"})
    assert user.workspace.selection.classes == {"1": "feet"}


def test_enter_saves_a_model_under_a_name_that_says_whose_it_is(user, file, monkeypatch, tmp_path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _parent, _title, name, kind: (name, kind))
    QSettings().setValue("folder", str(tmp_path))
    user.open(file)
    user.compare("csp").exporter.export_chosen()
    user.qtbot.keyClick(user.dialog(ExportDialog).focusWidget(), Qt.Key.Key_Return)
    assert len(user.dialog(QMessageBox).buttons()) == 2
    assert user.dismiss() == f"Saved {tmp_path / 'person_csp.eegsieve'}"


def show_a_small_demo(user):
    user.workspace.add([simulate(per_class=10, traits=Traits(("C3", "Cz", "C4", "Pz"), 100.0))])
    user.wait()


def test_a_report_of_changed_trials_offers_to_compare_them(user, choose, tmp_path):
    show_a_small_demo(user)
    user.compare("csp")
    user.workspace.select(excluded_channels=frozenset(user.workspace.trials.channels[3:]))
    user.wait()
    choose(tmp_path / "report.pdf")
    user.window.report()
    user.click(user.dialog(QMessageBox).focusWidget())
    assert "report.pdf" in user.dismiss() and user.workspace.results_are_current


def test_a_model_is_reported_after_the_trials_have_changed_without_comparing_again(user, choose, tmp_path):
    show_a_small_demo(user)
    results = user.compare("csp").results
    user.window.driver.sitting.try_model(model_from(user.workspace.comparison, "csp"), None)
    user.workspace.select(window=(1, 3))
    user.wait()
    choose(tmp_path / "report.pdf")
    user.click(results.report)
    user.wait(lambda: (tmp_path / "report.pdf").exists())
    assert "report.pdf" in user.dismiss() and not user.workspace.results_are_current


def test_files_with_a_note_but_no_cues_are_offered_as_classes(user, simulated):
    user.workspace.show([replace(simulated, events=simulated.events[:1], classes={})], Selection())
    assert user.window.data_panel.classes.source.currentText() == "one for each file"
    assert "tick the files" in user.workspace.problem


def test_live_says_why_it_cannot_start_during_a_run(user):
    record = user.go_to("record")
    user.follow_guide("Connect")
    user.follow_guide("Start recording")
    user.wait(lambda: user.window.driver.runs.status)
    live = user.go_to("live")
    assert "Recording SIM1_run-01" in user.window.guide.running.text() and not live.lead.step.isVisible()
    record.control.stop.click()
    user.wait(live.lead.step.isVisible)
    assert not user.window.guide.running.text()


def test_each_file_can_be_a_class_and_a_step_is_undone_and_redone(user, simulated):
    halves = dict(zip(("rest", "sums"), np.split(simulated.read(0, 10_000), 2, axis=1), strict=True))
    brief = replace(simulated, events=simulated.events[:4])
    user.workspace.show([replace(brief, name=name, signal=ArraySignal(halves[name])) for name in halves], Selection())
    classes = user.window.data_panel.classes
    user.qtbot.keyClick(classes.source, Qt.Key.Key_Down)
    user.wait()
    assert not user.workspace.problem and user.workspace.trials.classes == ("rest", "sums")
    classes.table.setCurrentItem(classes.table.topLevelItem(0))
    user.qtbot.keyClick(classes.table, Qt.Key.Key_Space)
    for step, left in ((user.workspace.undo, ["rest", "sums"]), (user.workspace.redo, ["sums"])):
        step()
        assert list(user.workspace.selection.whole_files.values()) == left


def test_a_recent_file_opens_from_the_menu(user, file):
    user.open(file)
    user.workspace.close_all()
    (recent,) = (menu for menu in user.window.findChildren(QMenu) if "recent" in menu.title())
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    user.wait()
    assert user.workspace.recordings[0].path == file


def test_the_tab_key_reaches_the_raw_views_controls(user, file):
    user.open(file)
    view, reached = user.go_to("visualize").view, set()
    for _ in range(40):
        user.window.focusNextChild()
        reached.add(user.window.focusWidget())
    assert {view.filter, view.gain, view.browser} <= reached


def test_bad_input_leaves_the_window_usable(user, file, tmp_path):
    (tmp_path / "empty.edf").touch()
    for name in ("missing.edf", "empty.edf", "missing.eegstudy"):
        user.open(tmp_path / name)
        assert name in user.dismiss()
    user.go_to("train").compare()
    assert "no trials" in user.dismiss()
    user.open(file)
    panel = user.window.data_panel
    panel.trials.stop.setValue(50)
    user.wait()
    assert "past the end" in panel.banner.text()
    user.workspace.undo()
    user.workspace.select(excluded_trials=frozenset((user.workspace.recordings[0].key, 200 * i) for i in range(36)))
    user.wait()
    user.compare("csp")
    assert "too few trials" in user.dismiss()
    user.click(panel.trials.restore)
    user.wait()
    assert user.compare("csp").results.export.isEnabled()


def test_an_unexpected_error_shows_a_dialog_and_is_logged(user):
    start_log()
    user.window.jobs.start("Slipping", lambda: {}["a slip in a job"])
    assert str(log_path()) in user.dismiss()
    assert "KeyError: 'a slip in a job'" in log_path().read_text(encoding="utf-8")


def test_a_files_note_names_it_once_while_there_are_no_trials(user, tmp_path):
    X = np.random.default_rng(0).normal(0, 10, (3, 2560))
    X[2] = 0
    np.savez(tmp_path / "flat.npz", X=X, sfreq=128, channels=["C3", "Cz", "C4"])
    user.open(tmp_path / "flat.npz")
    user.window.data_panel.banner.findChild(QPushButton).click()
    notes = user.dismiss()
    assert "C4: flat" in notes
    assert notes.count("flat.npz") == 1


def test_the_notes_of_several_files_are_one_line_a_kind_with_details(user, tmp_path):
    for row, name in enumerate(["a.npz", "b.npz"]):
        X = np.random.default_rng(row).normal(0, 10, (3, 2560))
        X[row] = 0
        np.savez(tmp_path / name, X=X, sfreq=128, channels=["C3", "Cz", "C4"])
        user.open(tmp_path / name)
    user.window.data_panel.banner.findChild(QPushButton).click()
    details = user.window.findChild(QMessageBox).detailedText()
    assert "a.npz: C3: flat" in details and "b.npz: Cz: flat" in details
    assert "a.npz, b.npz: Some channels are flat" in user.dismiss()


def test_ctrl_s_never_writes_to_the_previous_participants_workspace(user, choose, tmp_path):
    def press_save(answer):
        choose(tmp_path / answer)
        keys = QKeySequence(QKeySequence.StandardKey.Save)
        next(action for action in user.window.findChildren(QAction) if keys in action.shortcuts()).trigger()
        user.wait()

    user.open(write_trials(tmp_path / "P01.npz"))
    press_save("first.eegstudy")
    press_save("never asked for.eegstudy")
    before = (tmp_path / "first.eegstudy").read_bytes()
    user.workspace.remove(user.workspace.recordings[0])
    user.open(write_trials(tmp_path / "P02.npz", seed=1))
    press_save("second.eegstudy")
    assert (tmp_path / "first.eegstudy").read_bytes() == before
    held = {path.stem: [r.name for r in load_workspace(path).recordings] for path in tmp_path.glob("*.eegstudy")}
    assert held == {"first": ["P01.npz"], "second": ["P02.npz"]}


def tool_tips(window):
    """Every tool tip of a widget or of a row, as it reads on the screen."""
    tips = [widget.toolTip() for widget in window.findChildren(QWidget)]
    for model in (view.model() for view in window.findChildren(QAbstractItemView)):
        cells = (model.index(row, column) for row in range(model.rowCount()) for column in range(2))
        tips += [cell.data(Qt.ItemDataRole.ToolTipRole) or "" for cell in cells]
    return [QTextDocumentFragment.fromHtml(tip).toPlainText() if GuiQt.mightBeRichText(tip) else tip for tip in tips]


def test_tool_tips_show_a_files_text_as_it_is_written(user, simulated):
    marked = {"left": "<b>left</b> &amp; up", "right": "<i>right</i>"}
    events = tuple(replace(event, label=marked.get(event.label, event.label)) for event in simulated.events)
    recording = replace(simulated, name="<u>run</u>", events=events, classes={})
    user.workspace.show([recording], Selection({marked["left"]: "<s>mine</s>", marked["right"]: "other"}))
    user.wait()
    tips = tool_tips(user.window)
    for text in (*marked.values(), "<u>run</u>", "<s>mine</s>"):
        assert any(text in tip for tip in tips), text
    assert not [tip for tip in tips if "left & up" in tip]


def test_a_spellers_states_are_listed_only_when_asked_for(user, data):
    user.open(data / "flashes" / "bci2000" / "eeg3_1.dat")
    classes = user.window.data_panel.classes
    assert classes.table.topLevelItemCount() == 2
    classes.all_events.click()
    assert classes.table.topLevelItemCount() == 42
