"""Opening recordings in the background."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ..pipeline.files.reading import read
from ..pipeline.recording import Recording
from .jobs import Jobs
from .messages import ask_to_open
from .study import Study

KINDS = (
    "Recordings (*.edf *.bdf *.gdf *.vhdr *.set *.fif *.fif.gz *.xdf *.dat *.csv *.tsv *.txt *.npz *.mat);;"
    "All files (*)"
)


class Opener(QObject):
    opened = Signal(list)  # the paths that are now open

    def __init__(self, study: Study, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self._study, self._jobs, self._window = study, jobs, parent

    def ask(self) -> None:
        self.open(ask_to_open(self._window, "Open recordings", KINDS))

    def open(self, paths: Sequence[str | Path]) -> None:
        if paths:
            self._jobs.start("Opening", lambda: [read(path) for path in paths], self._add)

    def reopen(self, recording: Recording) -> None:
        self.open([recording.path] if recording.path else [])

    def _add(self, recordings: list[Recording]) -> None:
        self._study.add(recordings)
        self.opened.emit([recording.path for recording in recordings])
