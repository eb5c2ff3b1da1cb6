"""The menu bar."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from ...pipeline.base.version import VERSION
from ..services.jobs import Jobs
from ..services.logs import log_path
from ..services.messages import tell
from ..services.workspace import Workspace
from ..services.workspace_file import Then
from .documents import Documents
from .tabs import TABS, Tabs

_Key = QKeySequence.StandardKey
_EXPORTS = ("recording", "trials", "features")


@dataclass(frozen=True)
class Commands:
    """What the window itself does for its menus."""

    show_demo: Callable[[], None]
    show_home: Callable[[], None]
    show_tab: Callable[[str], None]
    show_manual: Callable[[], None]
    report: Callable[[], None]
    add_note: Callable[[], None]


def add_menus(
    window: QMainWindow, commands: Commands, documents: Documents, tabs: Tabs, workspace: Workspace, jobs: Jobs
) -> None:
    def with_work(module: str, name: str) -> Callable[[], Any]:
        """The module is loaded at the click, so that it does not slow the start."""
        return lambda: getattr(import_module(f"..dialogs.{module}", __package__), name)(window, workspace, jobs)

    def in_train(act: Callable[[], object]) -> Callable[[], object]:
        return lambda: (commands.show_tab("train"), act())

    bar = window.menuBar()
    _opening(commands, documents, file := bar.addMenu("&File"))
    exports = {f"&{what.capitalize()}…": with_work("data_export", f"export_{what}") for what in _EXPORTS}
    _saving(documents, workspace, file, in_train(lambda: tabs.train.exporter.export_chosen()), exports)
    _add(file, "Re&port…", commands.report, _Key.Print)
    file.addSeparator()
    _add(file, "&Close all", workspace.close_all, _Key.Close)
    _add(file, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)
    _edit(commands, workspace, bar.addMenu("&Edit"))
    _add(view := bar.addMenu("&View"), "&Participants", commands.show_home, "Ctrl+0")
    for number, name in enumerate(TABS, 1):
        _add(view, f"&{name.capitalize()}", partial(commands.show_tab, name), f"Ctrl+{number}")
    compare = _add(tools := bar.addMenu("&Tools"), "&Compare methods", in_train(lambda: tabs.train.compare()))
    compare.setShortcuts([QKeySequence("Ctrl+Return"), QKeySequence("Ctrl+Enter")])  # the keypad's too
    _add(tools, "&Library of earlier participants…", with_work("library", "show_library"))
    _add(tools, "Whole &study…", with_work("batch", "show_batch"))
    _help(window, commands, with_work("computer_check", "check_computer"), bar.addMenu("&Help"))


def _add(menu: QMenu, text: str, act: Callable[[], object], key: _Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcuts(QKeySequence.keyBindings(key) if isinstance(key, _Key) else [QKeySequence(key)])
    action.triggered.connect(lambda: act())
    return action


def _opening(commands: Commands, documents: Documents, menu: QMenu) -> None:
    _add(menu, "&Open recordings…", documents.ask, _Key.Open)
    _add(menu, "Open a &folder of trials…", documents.opener.ask_for_folder)
    _add(menu, "Open &workspace…", documents.ask_for_workspace, "Ctrl+Shift+O")
    recent = menu.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: _fill_recent(documents, recent))
    _add(menu, "Open the &demo", commands.show_demo)
    menu.addSeparator()


def _saving(
    documents: Documents, workspace: Workspace, menu: QMenu, export_model: Then, exports: dict[str, Then]
) -> None:
    with_data = [
        _add(menu, "&Save workspace", documents.file.save, _Key.Save),
        _add(menu, "Save workspace &as…", documents.file.save_as, "Ctrl+Shift+S"),
        (export := menu.addMenu("&Export")).menuAction(),
    ]
    _add(export, "&Model…", export_model, "Ctrl+E")
    for text, act in exports.items():
        _add(export, text, act)

    def enable() -> None:
        for action in with_data:
            action.setEnabled(bool(workspace.recordings))

    workspace.recordings_changed.connect(enable)
    enable()


def _fill_recent(documents: Documents, menu: QMenu) -> None:
    menu.clear()
    for path in documents.recent():
        _add(menu, str(path).replace("&", "&&"), partial(documents.open, [path]))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _edit(commands: Commands, workspace: Workspace, menu: QMenu) -> None:
    undo, redo = _add(menu, "&Undo", workspace.undo, _Key.Undo), _add(menu, "&Redo", workspace.redo, _Key.Redo)
    menu.addSeparator()
    _add(menu, "Add a &note…", commands.add_note, "Ctrl+N")

    def enable() -> None:
        undo.setEnabled(workspace.can_undo)
        redo.setEnabled(workspace.can_redo)

    workspace.selection_changed.connect(enable)
    enable()


def _help(window: QMainWindow, commands: Commands, check_computer: Callable[[], object], menu: QMenu) -> None:
    about = (
        f"EEG Sieve {VERSION}\n\nResearch software for calibrating a brain-computer interface. "
        f"It is not a medical device.\n\nUnexpected errors are logged in {log_path()}."
    )
    _add(menu, "&Manual", commands.show_manual, "F1")
    _add(menu, "&Check this computer…", check_computer)
    _add(menu, "&About", lambda: tell(window, about, QMessageBox.Icon.NoIcon)).setMenuRole(QAction.MenuRole.AboutRole)
