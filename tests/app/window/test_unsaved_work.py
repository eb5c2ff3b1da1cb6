"""Nothing that a user made is lost, and no result outlives what made it."""

import threading
from dataclasses import replace

import numpy as np
from made_up import easy
from PySide6.QtWidgets import QMessageBox
from rigs import brief

from eegsieve.app.dialogs.data_export import export_trials
from eegsieve.pipeline import library
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources.simulator import simulate
from eegsieve.pipeline.participants import workspace as stored


def other_file(tmp_path):
    trials = easy(seed=5)
    np.savez(tmp_path / "other.npz", X=trials.X, y=trials.y, sfreq=100, channels=trials.channels)
    return tmp_path / "other.npz"


def exclude(user):
    user.workspace.select(excluded_channels=frozenset({"F7"}))
    user.wait()


def test_quitting_asks_and_cancel_keeps_everything(user, file, choose, tmp_path):
    user.open(file)
    assert not user.window.isWindowModified()
    exclude(user)
    assert user.window.isWindowModified() and not user.window.close()
    assert "person.npz" in user.answer("Cancel") and user.window.isVisible()
    choose(tmp_path / "kept.eegstudy")
    user.window.close()
    user.answer("Save")
    user.qtbot.waitUntil(lambda: not user.window.isVisible(), timeout=60_000)
    assert stored.load_workspace(tmp_path / "kept.eegstudy").selection.excluded_channels == {"F7"}


def test_closing_all_and_another_persons_run_ask_too(user, file):
    user.open(file)
    user.compare("csp")
    for close in (user.workspace.close_all, lambda: user.workspace.add([simulate(per_class=4)])):
        close()
        user.answer("Cancel")
        assert user.workspace.comparison and user.workspace.recordings[0].path == file
    user.workspace.close_all()
    user.click(user.dialog(QMessageBox).button(QMessageBox.StandardButton.Discard))
    assert not user.workspace.recordings and not user.window.isWindowModified()


def test_unsaved_work_comes_back_after_a_crash_but_not_from_a_running_window(start, file):
    first = start()
    first.open(file)
    exclude(first)
    first.compare("csp")
    keeper = first.window.documents.file
    first.wait(lambda: keeper._recovery.path.exists() and not keeper._timer.isActive())
    second = start()
    second.window.documents.file.offer_recovery()
    assert not second.window.findChildren(QMessageBox)
    keeper._recovery.release()  # as the system does when a process dies
    second.window.documents.file.offer_recovery()
    second.answer("Restore")
    second.wait(lambda: second.workspace.comparison)
    assert second.workspace.selection.excluded_channels == {"F7"} and second.window.isWindowModified()


def test_a_slow_save_does_not_claim_the_next_files(user, file, choose, tmp_path, monkeypatch):
    user.open(file)
    held, save = threading.Event(), stored.save_workspace
    monkeypatch.setattr(stored, "save_workspace", lambda *given: held.wait(60) and save(*given))
    choose(tmp_path / "first.eegstudy")
    user.window.documents.file.save()
    user.workspace.close_all()
    user.window.documents.open([other_file(tmp_path)])
    user.qtbot.waitUntil(lambda: user.workspace.trials is not None, timeout=60_000)
    held.set()
    user.wait()
    choose(tmp_path / "second.eegstudy")
    user.window.documents.file.save()
    user.wait()
    assert stored.load_workspace(tmp_path / "first.eegstudy").recordings[0].name == "person.npz"
    assert stored.load_workspace(tmp_path / "second.eegstudy").recordings[0].name == "other.npz"


def test_the_budget_and_the_learning_curve_are_saved(start, file, choose, tmp_path):
    first = start()
    first.open(file)
    train = first.go_to("train")
    for panel in (train.budget, train.learning):
        panel.ask()
    first.wait()
    choose(tmp_path / "kept.eegstudy")
    first.window.documents.file.save()
    first.wait()
    second = start()
    second.open(tmp_path / "kept.eegstudy")
    again = second.go_to("train")
    for before, after in ((train.budget, again.budget), (train.learning, again.learning)):
        assert after.is_current and after.answer.table() == before.answer.table()
        assert after.answer.advice == before.answer.advice


def test_export_refuses_results_of_other_settings(user, file):
    user.open(file)
    train = user.compare("csp")
    user.workspace.change_plan(band=(10.0, 14.0))
    assert not train.results.export.isEnabled()
    train.exporter.export_chosen()
    assert "settings have changed" in user.dismiss()


def test_a_changed_library_outdates_the_results(user, file, tmp_path):
    lender = simulate(("0", "1"), per_class=4, seed=9)
    (folder := tmp_path / "library").mkdir()
    user.open(file)
    user.workspace.change_plan(library=str(folder))
    train = user.compare("auto")
    assert user.workspace.results_are_current
    library.add(folder, "P9", easy(seed=3), [lender])
    user.wait(lambda: "Out of date" in train.results.verdict.text())


def test_a_new_run_of_other_tasks_becomes_the_one_that_is_compared(user, tmp_path):
    def run(number, tasks):
        made = simulate(tasks, per_class=5, seed=number)
        return replace(made, name=f"run-{number}", path=tmp_path / f"{number}", protocol=brief(names=tasks).as_json())

    user.workspace.add([run(1, ("left", "right"))])
    user.workspace.add([run(2, ("hands", "feet"))])
    user.wait()
    assert user.workspace.trials.classes == ("hands", "feet")
    assert "no trial of hands or feet in run-1" in user.window.data_panel.banner.text()


def test_edited_protocols_outlive_another_choice_and_a_restart(start):
    first = start()
    protocols = first.go_to("record").protocols
    built_in = load_protocol("arrows")
    for protocol in (brief(3), brief(4), built_in):
        protocols.use(protocol)
    first.quit()
    second = start()
    again = second.go_to("record").protocols
    assert second.state.protocol == built_in and again._protocols[-2:] == [brief(3), brief(4)]


def test_an_export_never_replaces_a_recording(user, file, choose):
    user.open(file)
    before = file.read_bytes()
    choose(file)
    export_trials(user.window, user.workspace, user.window.jobs)
    assert "left alone" in user.dismiss() and file.read_bytes() == before
