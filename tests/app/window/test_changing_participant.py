"""Nothing of one participant ends up with the next, and nothing of theirs is lost on the way."""

import json
import shutil
import threading
from dataclasses import replace

import pytest
from pdfs import text_of
from PySide6.QtCore import QSettings, Qt

from eegsieve.app.cli import main
from eegsieve.app.dialogs.library import LibraryDialog
from eegsieve.app.sitting import participants
from eegsieve.app.tabs.train import exporting
from eegsieve.app.tabs.train.exporting import ExportDialog
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources.simulator import simulate
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.participants.folder import WORKSPACE, Participant
from eegsieve.pipeline.participants.workspace import load_workspace

OF_P01 = ["P01_run-01.vhdr", "P01_run-02.vhdr"]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("people")
    replace(load_protocol("left-right"), trials_per_task=5, practice_trials=0, opening="").save(root / "brief.json")
    for seed, code in enumerate(["P01", "P01", "P02"]):
        options = f"--source simulator --speed 2000 --seed {seed} --participant {code} --channels C3,Cz,C4,P3".split()
        assert main(["record", *options, "--protocol", str(root / "brief.json"), "--out", str(root)]) == 0
    return root


@pytest.fixture
def user(folders, start, tmp_path):
    """With P01 open."""
    for code in ("P01", "P02"):
        shutil.copytree(folders / code, tmp_path / code)
    user = start()
    take_up(user, tmp_path / "P01")
    user.wait()
    return user


def take_up(user, folder):
    user.window.home.sit_with(Participant(folder))


def open_runs(user):
    return [recording.name for recording in user.workspace.recordings]


def held_up(monkeypatch, module, name):
    """The function does its work, and then waits for the event."""
    go_on, work = threading.Event(), getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: (work(*given), go_on.wait(60))[0])
    return go_on


def saved_work(user, folder):
    user.workspace.select(excluded_channels=frozenset({"P3"}))
    user.window.documents.file.save()
    user.wait()
    return (folder / WORKSPACE).read_bytes()


def test_a_model_that_is_still_in_training_does_not_become_the_next_persons(user, tmp_path, monkeypatch):
    go_on, train = held_up(monkeypatch, exporting, "model_from"), user.show("train")
    train.compare(("csp",))
    user.wait()
    train.exporter.use_chosen()
    take_up(user, tmp_path / "P02")
    user.qtbot.waitUntil(lambda: open_runs(user) == ["P02_run-01.vhdr"], timeout=60_000)
    go_on.set()
    user.wait()
    assert user.state.model is None and not list((tmp_path / "P02").glob("*.eegsieve"))


def test_a_fresh_start_on_one_run_leaves_their_saved_work_alone(user, tmp_path):
    before = saved_work(user, tmp_path / "P01")
    user.workspace.close_all()
    user.open(tmp_path / "P01" / OF_P01[1])
    user.workspace.select(excluded_channels=frozenset({"Cz"}))
    user.workspace.close_all()
    assert "as a workspace?" in user.answer("Discard")
    assert (tmp_path / "P01" / WORKSPACE).read_bytes() == before


def test_runs_of_two_people_are_saved_in_nobodys_folder(user, tmp_path):
    before = saved_work(user, tmp_path / "P01")
    user.open(tmp_path / "P01" / OF_P01[1], tmp_path / "P02" / "P02_run-01.vhdr")
    assert "not from P01's record" in user.answer("Open on its own")
    user.wait(lambda: len(open_runs(user)) == 2)
    assert user.workspace.folder is None and user.state.participant is None
    user.workspace.select(excluded_channels=frozenset({"Cz"}))
    user.workspace.close_all()
    assert "as a workspace?" in user.answer("Discard")
    assert (tmp_path / "P01" / WORKSPACE).read_bytes() == before


def test_a_new_participant_saves_and_closes_the_last_persons_runs(user, tmp_path):
    user.workspace.select(excluded_channels=frozenset({"P3"}))
    take_up(user, tmp_path / "P03")
    user.wait(lambda: user.state.code == "P03")
    assert open_runs(user) == []
    assert load_workspace(tmp_path / "P01" / WORKSPACE).selection.excluded_channels == {"P3"}


def test_a_workspace_that_cannot_be_read_is_never_overwritten(user, tmp_path):
    (saved := tmp_path / "P02" / WORKSPACE).write_bytes(before := saved_work(user, tmp_path / "P01"))
    for run in OF_P01:  # which it needs
        (tmp_path / "P01" / run).unlink()
    take_up(user, tmp_path / "P02")
    assert "needs P01_run-01.vhdr" in user.answer("OK")
    user.workspace.select(excluded_channels=frozenset({"Cz"}))
    assert not user.window.close()
    assert "as a workspace?" in user.answer("Discard") and saved.read_bytes() == before


def test_a_folder_in_small_letters_keeps_its_owner(user, tmp_path):
    (tmp_path / "P02").rename(tmp_path / "p02")
    take_up(user, tmp_path / "p02")
    user.wait(lambda: user.state.code == "p02")
    assert user.workspace.folder == tmp_path / "p02" and saved_work(user, tmp_path / "p02")


def test_settings_stay_with_their_person_and_outlive_a_restart(user, start, tmp_path):
    user.show("live").tuning.repeat.setValue(4)
    take_up(user, tmp_path / "P02")
    user.wait(lambda: user.state.code == "P02")
    assert user.window.tabs.live.tuning.repeat.value() == 0
    user.quit()
    user = start()
    take_up(user, tmp_path / "P01")
    user.wait(lambda: user.state.code == "P01")
    assert user.show("live").tuning.repeat.value() == 4


def test_exporting_a_model_leaves_the_one_in_use_alone(user, start, choose, tmp_path):
    train = user.show("train")
    train.compare(("csp",))
    user.wait()
    user.click(train.results.use)
    user.wait(lambda: user.state.model)
    theirs = user.state.model_path
    user.show("train").compare(("tangent",))
    user.wait()
    choose(tmp_path / "P01" / "newer.eegsieve")
    user.click(train.results.export)
    user.click(user.dialog(ExportDialog).save)
    user.answer("Close")
    assert user.state.model_path == theirs
    user.quit()
    user = start()
    take_up(user, tmp_path / "P01")
    user.wait(lambda: user.state.code)
    assert user.state.model_path == theirs
    user.window.show_home()
    record = user.window.home.record
    user.wait(lambda: record.history)
    record.table.choose([row[2] for row in record.table.table.rows].index("newer"))
    record.table.itemSelectionChanged.emit()
    user.click(record.use)
    user.wait(lambda: user.state.model_path.name == "newer.eegsieve")
    assert Participant(tmp_path / "P01").setup().model == "newer.eegsieve"


def test_the_report_from_a_participants_page_is_theirs(user, choose, tmp_path):
    user.window.show_home()
    home = user.window.home
    user.wait(lambda: home.list.count() == 2)
    home.list.setCurrentItem(home.list.findItems("P02", Qt.MatchFlag.MatchStartsWith)[0])
    choose(tmp_path / "report.pdf")
    user.window.report()
    user.answer("Compare, then report")
    user.answer("Close")
    text = text_of(tmp_path / "report.pdf")
    assert "P02" in text and "P01" not in text and user.state.code == "P01"


def test_files_from_elsewhere_can_join_the_record(user, start, tmp_path):
    save_recording(simulate(per_class=5), outside := tmp_path / "clinic.edf")
    take_up(user, tmp_path / "P03")
    user.wait(lambda: user.state.code == "P03")
    user.open(outside)
    assert "Are these recordings P03's?" in user.answer("Add to P03's record")
    user.wait(lambda: user.workspace.trials)
    assert user.state.code == "P03" and user.workspace.folder == tmp_path / "P03"
    user.quit()
    outside.unlink()
    user = start()
    take_up(user, tmp_path / "P03")
    user.wait(lambda: user.workspace.trials)
    assert user.workspace.trials.counts() == {"left": 5, "right": 5}


def test_a_cancelled_opening_goes_back_to_the_last_person(user, tmp_path, monkeypatch):
    go_on = held_up(monkeypatch, participants, "open_record")
    take_up(user, tmp_path / "P02")
    user.window.status.cancel.click()
    go_on.set()
    user.wait()
    assert (user.state.code, open_runs(user)) == ("P01", OF_P01)


def test_an_interrupted_run_does_not_take_the_place_of_somebody_elses_file(folders, start, tmp_path):
    shutil.copytree(folders / "P01", tmp_path / "P01")
    (tmp_path / "P01" / "P01_run-02.unfinished").touch()
    user = start()
    user.window.begin([folders / "P02" / "P02_run-01.vhdr"])
    user.wait(lambda: user.workspace.trials and user.window._has_driver)
    assert open_runs(user) == ["P02_run-01.vhdr"] and not user.state.code


def test_the_library_follows_the_code(user, tmp_path):
    dialog = LibraryDialog(user.workspace, user.window.jobs, user.window)
    assert dialog.code.text() == "P01"
    take_up(user, tmp_path / "P02")
    user.wait()
    assert dialog.code.text() == "P02"


def test_the_simulator_is_not_recorded_as_a_real_person(user, person, tmp_path):
    sidecar = tmp_path / "P01" / "P01_run-01.json"
    sidecar.write_text(json.dumps(json.loads(sidecar.read_bytes()) | {"simulated": False}), encoding="utf-8")
    record = user.show("record")
    user.follow_guide("Start recording")
    user.wait(lambda: "has real runs" in record.lead.message.text())
    assert len(list((tmp_path / "P01").glob("*.vhdr"))) == 2


def test_notes_that_cannot_be_written_are_kept_until_they_can(user, monkeypatch):
    def full(*_):
        raise InputError("The disk is full.")

    def pick(row):
        home.list.setCurrentRow(row)
        user.wait()

    user.window.show_home()
    home = user.window.home
    user.wait(lambda: home.list.count() == 2)
    pick(0)
    first = home.record.history.participant
    with monkeypatch.context() as patched:
        patched.setattr(Participant, "save_notes", full)
        home.record.notes.setPlainText("Tired")
        pick(1)
        assert "are not saved" in user.answer("OK")
    pick(0)
    pick(1)
    assert first.notes() == "Tired"


def test_neither_escape_nor_quitting_drops_what_is_being_stored(user):
    go_on, stored = threading.Event(), []
    user.window.jobs.start("Scoring", lambda: go_on.wait(60), stored.append, essential=True)
    user.window.status.cancel.click()
    assert not user.window.close()
    go_on.set()
    user.qtbot.waitUntil(lambda: not user.window.isVisible(), timeout=60_000)
    assert stored == [True]


def test_work_is_kept_in_a_folder_that_is_reached_through_a_link(start, folders, tmp_path):
    shutil.copytree(folders / "P01", tmp_path / "real" / "P01")
    try:
        (tmp_path / "link").symlink_to(tmp_path / "real", target_is_directory=True)
    except OSError:
        pytest.skip("This system allows no links.")
    QSettings().setValue("record/folder", str(tmp_path / "link"))
    for _ in range(2):  # a saved workspace names the real place
        user = start()
        take_up(user, tmp_path / "link" / "P01")
        user.wait()
        assert (user.state.code, open_runs(user)) == ("P01", OF_P01)
        saved_work(user, tmp_path / "real" / "P01")
        user.quit()
