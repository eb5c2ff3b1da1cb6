"""What is remembered for this computer. What belongs to a participant is in their folder."""

import json
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QStandardPaths

_FOLDER = "record/folder"


def recordings_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(str(QSettings().value(_FOLDER, str(Path(documents, "EEG Sieve"))))).resolve()


def set_recordings_folder(folder: Path) -> None:
    QSettings().setValue(_FOLDER, str(folder))


def remember(key: str, value: object) -> None:
    QSettings().setValue(key, json.dumps(value))


def remembered(key: str, kind: type) -> Any:
    """An empty one of that kind, if there is none or it was edited by hand."""
    try:
        return kind(json.loads(str(QSettings().value(key))))
    except (ValueError, TypeError):
        return kind()
