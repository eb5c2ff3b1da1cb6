"""Raw EEG: look through the recordings, and exclude what should not be trained on."""

import math
from collections.abc import Callable
from weakref import WeakKeyDictionary

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QAbstractSpinBox, QScrollBar

from ....pipeline.base.tables import Table
from ....pipeline.eeg.blinks import find_blinks
from ....pipeline.eeg.recording import Recording
from ....pipeline.eeg.selection import TrialKey
from ....pipeline.views.event_labels import short_label
from ....pipeline.views.traces import Display, Stretch, TrialMark, toggled, trial_marks
from ....widgets.basics import column, row
from ....widgets.pickers import Choice, labelled, number_box, set_quietly
from ....widgets.traces.overview_strip import OverviewStrip
from ....widgets.traces.trace_browser import LONGEST, SHORTEST, TraceBrowser
from ....widgets.traces.trace_page import Sheet
from ...services.jobs import Jobs
from ...services.messages import tell
from ...services.workspace import Workspace
from .focus import Focus
from .stretches import Stretches
from .view import View

_SELECTED, _AVERAGE = object(), object()
_FILTERS = (
    ("1–40 Hz", (1.0, 40.0)),
    ("0.1–40 Hz", (0.1, 40.0)),
    ("1–100 Hz", (1.0, 100.0)),
    ("Selected band", _SELECTED),
    ("None", None),
)
_HINT = "Untick what should not be trained on. Drag or scroll to move, Ctrl+scroll to zoom, + and − for gain."


class RawView(View):
    title = "Raw EEG"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self._blinks: WeakKeyDictionary[Recording, list[float]] = WeakKeyDictionary()
        self._recording: Recording | None = None
        self._marked: tuple[object, ...] = ()  # what the sheet was made from
        self._revealed_electrodes: tuple[str, ...] = ()  # once, so that the user can scroll away from them
        self._revealed_trial: TrialKey | None = None
        self._scaled = False
        self.browser, self.strip = TraceBrowser(), OverviewStrip()
        self._stretches = Stretches(jobs, self)
        self._rows = QScrollBar(Qt.Orientation.Vertical)
        self.recording, self.filter, self.reference = Choice(letters=13), Choice(_FILTERS), Choice(letters=9)
        self.seconds = number_box(SHORTEST, LONGEST, " s")
        self.gain, self.count = number_box(0.01, 99999, " µV", 1), number_box(1, 512, "", 0)
        self.recording.setAccessibleName("Recording")
        self.gain.setStepType(QAbstractSpinBox.StepType.AdaptiveDecimalStepType)
        for choice in (self.filter, self.reference):
            choice.setToolTip("Changes this picture only, not the training")
        self.gain.setToolTip("From one trace to the next")
        self.arrange(
            column(row(self.browser, self._rows), self.strip),
            self.recording,
            labelled("Filter", self.filter),
            labelled("Reference", self.reference),
            None,
            labelled("Page", self.seconds),
            labelled("Scale", self.gain),
            labelled("Rows", self.count),
        )
        self._connect()

    def tables(self) -> dict[str, Callable[[], Table]]:
        sheet, view, stretch = self.browser.sheet, self.browser.view, self.browser.stretch
        if not stretch:
            return {}
        page = stretch.part(math.ceil(view.start * sheet.sfreq), math.ceil(view.stop * sheet.sfreq))
        return {self.title: lambda: page.table(sheet.names, sheet.sfreq)}

    def refresh(self) -> None:
        if self._recording and self._recording not in self.workspace.recordings:
            self._recording, self._marked = None, ()
            self._stretches.stop()
        if not (self.isVisible() and self.workspace.recordings):
            return
        self._offer_recordings()
        if self.focus.trial and self.focus.trial != self._revealed_trial:
            self.recording.set_value(self.focus.trial[0])
        recording = self.workspace.recordings[self.recording.currentIndex()]
        if recording is not self._recording:
            self._open(recording)
        self._mark(recording)
        self._follow_focus()
        self._stretches.read_from(recording, display := self._display(recording))
        self.figure.describe("", display.description, _HINT)
        self._moved()
        self.show_figure()

    def reveal_trial(self) -> None:
        self._revealed_trial = None
        self.refresh()

    def show_recording(self, recording: Recording) -> None:
        self._revealed_trial = self.focus.trial  # or a trial that is selected would bring its own recording
        self._offer_recordings()
        self.recording.set_value(recording.key)
        self.refresh()

    def _offer_recordings(self) -> None:
        self.recording.offer((recording.name, recording.key) for recording in self.workspace.recordings)

    def _connect(self) -> None:
        browser, look = self.browser, self.browser.look
        for choice in (self.recording, self.filter, self.reference):
            choice.chosen.connect(self.refresh)
        self.seconds.valueChanged.connect(lambda seconds: look(seconds=seconds))
        self.gain.valueChanged.connect(lambda microvolts: look(microvolts=microvolts))
        self.count.valueChanged.connect(lambda rows: look(rows=int(rows)))
        self._rows.valueChanged.connect(lambda first: look(first_row=first))
        self.strip.jumped.connect(lambda middle: look(start=middle - browser.view.seconds / 2))
        self._stretches.arrived.connect(self._arrived)
        self._stretches.refused.connect(self.say)
        browser.moved.connect(self._moved)
        browser.channel_clicked.connect(self.focus.click_electrode)
        browser.channel_toggled.connect(self._toggle_channel)
        browser.trial_clicked.connect(lambda mark: self.focus.set_trial(mark.key))
        browser.trial_toggled.connect(self._toggle_trial)

    def _open(self, recording: Recording) -> None:
        self._recording, self._scaled = recording, False
        self.browser.set_stretch(None)
        self.reference.offer([("As recorded", None), ("Average", _AVERAGE), *((n, n) for n in recording.channels)])
        self._mark(recording)
        self.browser.look(start=0)
        if recording not in self._blinks:
            self.jobs.start(
                "Finding blinks",
                lambda: _blinks_in(recording),
                lambda blinks: (self._blinks.update({recording: blinks}), self.refresh()),
                refused=lambda error: self.say(str(error)),
                key=(self, "blinks"),
            )

    def _mark(self, recording: Recording) -> None:
        selection, trials, sfreq = self.workspace.selection, self.workspace.trials, recording.sfreq
        if (marked := (recording, selection, trials, recording in self._blinks)) == self._marked:
            return
        self._marked = marked
        used = trials.channels if trials else selection.channels or recording.channels
        sheet = Sheet(
            names=(*recording.channels, *recording.eog),
            eeg=len(recording.channels),
            sfreq=sfreq,
            seconds=max(recording.seconds, 0.1),
            trials=trial_marks(recording, self.workspace.recordings.index(recording), selection, trials),
            events=[(event.sample / sfreq, short_label(event.label)) for event in recording.events],
            blinks=self._blinks.get(recording, ()),
            gaps=[] if recording.ready_cut else [at / sfreq for at in recording.breaks],
            excluded=selection.excluded_channels | set(recording.channels).difference(used),
        )
        self.browser.set_sheet(sheet)
        self.strip.set_sheet(sheet)

    def _follow_focus(self) -> None:
        sheet, electrodes, trial = self.browser.sheet, self._revealed_electrodes, self._revealed_trial
        self._revealed_electrodes, self._revealed_trial = self.focus.electrodes, self.focus.trial
        self.browser.set_selected(self.focus.electrodes, self.focus.trial)
        if self.focus.electrodes != electrodes and (names := self.focus.electrodes_among(sheet.names)):
            self.browser.reveal_row(sheet.names.index(names[-1]))
        for mark in sheet.trials if self.focus.trial != trial else ():
            if mark.key == self.focus.trial:
                self.browser.reveal_trial(mark)

    def _display(self, recording: Recording) -> Display:
        band, reference = self.filter.value, self.reference.value
        good = tuple(name for name in recording.channels if name not in self.browser.sheet.excluded)
        return Display(
            self.focus.band if band is _SELECTED else band,
            good if reference is _AVERAGE else (reference,) if reference else (),
        )

    def _moved(self) -> None:
        view, names = self.browser.view, len(self.browser.sheet.names)
        self._stretches.cover(view.start, view.stop)
        self.strip.set_viewport(view)
        for box, value in ((self.seconds, view.seconds), (self.gain, view.microvolts)):
            set_quietly(box, value)
        set_quietly(self.count, min(view.rows, names))
        with QSignalBlocker(self._rows):
            self._rows.setRange(0, max(names - view.rows, 0))
            self._rows.setPageStep(view.rows)
            self._rows.setValue(view.first_row)
        self._rows.setVisible(names > view.rows)

    def _arrived(self, stretch: Stretch) -> None:
        self.browser.set_stretch(stretch)
        if not self._scaled:
            self._scaled = True
            self.browser.fit_gain(stretch.spread())

    def _toggle_channel(self, name: str) -> None:
        selection = self.workspace.selection
        if selection.channels and name not in selection.channels:
            excluded = selection.excluded_channels - {name}
            self.workspace.select(channels=(*selection.channels, name), excluded_channels=excluded)
        elif name in self.browser.sheet.excluded and name not in selection.excluded_channels:
            tell(self, f"{name} cannot be used: it is flat, railed or missing in too many of the trials.")
        else:
            self.workspace.select(excluded_channels=selection.excluded_channels ^ {name})

    def _toggle_trial(self, mark: TrialMark) -> None:
        self.workspace.select(**toggled(self.workspace.selection, mark))


def _blinks_in(recording: Recording) -> list[float]:
    return find_blinks(recording).tolist()
