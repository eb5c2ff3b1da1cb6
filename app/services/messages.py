"""Telling the user what went wrong, and asking where files are. All text is shown as plain text."""

import logging
import traceback
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from ...pipeline.acquire.runs.storage import checked_code
from ...pipeline.base.errors import InputError
from ...widgets.basics import without_flags
from .logs import log_path


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning, details: str = "") -> None:
    box = _box(parent, text, icon)
    box.setDetailedText(details)
    box.open()


def offer(
    parent: QWidget,
    text: str,
    action: str,
    act: Callable[[], object],
    *,
    decline: str = "Cancel",
    risky: bool = False,
    other: tuple[str, Callable[[], object]] | None = None,
) -> None:
    """A message with a thing to do about it. Enter does that, unless it is `risky`; Escape declines."""
    box = _box(parent, text, QMessageBox.Icon.Question if risky else QMessageBox.Icon.Information)
    accepting = box.addButton(action, QMessageBox.ButtonRole.AcceptRole)
    declining = box.addButton(decline, QMessageBox.ButtonRole.RejectRole)
    accepting.clicked.connect(lambda: act())
    if other:
        box.addButton(other[0], QMessageBox.ButtonRole.ActionRole).clicked.connect(lambda: other[1]())
    box.setDefaultButton(declining if risky else accepting)
    box.open()


def ask_to_keep(parent: QWidget, text: str, save: Callable[[], object], discard: Callable[[], object]) -> None:
    """Save, discard or cancel. Enter saves, and Escape cancels."""
    box, buttons = _box(parent, text, QMessageBox.Icon.Question), QMessageBox.StandardButton
    saving = box.addButton(buttons.Save)
    saving.clicked.connect(lambda: save())
    box.addButton(buttons.Discard).clicked.connect(lambda: discard())
    box.addButton(buttons.Cancel)
    box.setDefaultButton(saving)
    box.open()


def ask_for_code(parent: QWidget, title: str, text: str, then: Callable[[str], object], optional: bool = False) -> None:
    """A participant's code. The dialog stays until it is a proper one."""
    dialog = _CodeDialog(parent, text, optional)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.textValueSelected.connect(lambda code: then(code.strip()))
    dialog.open()


def ask_for_text(
    parent: QWidget, title: str, text: str, then: Callable[[str], object], lines: str | None = None
) -> None:
    """One line, which counts only if it says something. Or several that begin as `lines`, and may all be deleted."""
    dialog = QInputDialog(parent)
    dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput, lines is not None)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setLabelText(text)
    dialog.setTextValue(lines or "")
    dialog.textValueSelected.connect(lambda given: (lines is not None or given.strip()) and then(given))
    dialog.open()


class _CodeDialog(QInputDialog):
    def __init__(self, parent: QWidget, text: str, optional: bool) -> None:
        super().__init__(parent)
        self._optional = optional
        self.setLabelText(text)
        self.setTextValue("")

    def done(self, result: int) -> None:
        try:
            if result and (self.textValue().strip() or not self._optional):
                checked_code(self.textValue())
        except InputError as error:
            self.setLabelText(str(error).replace(". ", ".\n"))
        else:
            super().done(result)


def _box(parent: QWidget, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    """It must not stop the event loop, since a recording may be under way.

    Its buttons must be final when it opens: Qt then notes which one Escape presses, and crashes if that one goes.
    """
    box = QMessageBox(icon, "EEG Sieve", without_flags(text), parent=parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def show_error(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, InputError):
        tell(parent, str(error))
        return
    logging.getLogger("eegsieve").error("Unexpected error", exc_info=error)
    text = f"Something unexpected went wrong: {error}\n\nThe details are in {log_path()}."
    tell(parent, text, QMessageBox.Icon.Critical, "".join(traceback.format_exception(error)))


def ask_to_open(parent: QWidget, title: str, kinds: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), kinds)
    return [_noting_its_folder(name) for name in names]


def ask_to_save(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """`kinds` is a filter such as `CSV (*.csv);;PNG (*.png)`. A bare name gets the kind's ending."""
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(_last_folder() / name), kinds)
    if not chosen:
        return None
    path = _noting_its_folder(chosen)
    if path.suffix and f"*{path.suffix.lower()}" in kinds:
        return path
    path = path.with_name(path.name + (kind or kinds).split("*")[1].split()[0].split(")")[0])
    # The dialog asked about the name as it was typed, not about this one.
    if path.exists() and QMessageBox.question(parent, title, "A file of that name exists. Replace it?") != (
        QMessageBox.StandardButton.Yes
    ):
        return None
    return path


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    return _noting_its_folder(chosen) if chosen else None


def open_outside(parent: QWidget, path: Path) -> None:
    """A file or a folder, in the program that the system has for it."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        tell(parent, f"No program here opens {path}. Install one, or copy it to another computer.")


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", Path.home())))


def _noting_its_folder(name: str) -> Path:
    QSettings().setValue("folder", str(Path(name).parent))
    return Path(name)
