"""The data panel: the one selection that every tab works on."""

import textwrap
from collections import Counter

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QListWidget, QListWidgetItem, QWidget

from ...pipeline.base.errors import Notice
from ...pipeline.base.notice_groups import NoticeGroup, grouped
from ...pipeline.base.wording import counted, listed
from ...pipeline.eeg.choices import is_of_a_choice
from ...pipeline.eeg.montage import is_frontal
from ...pipeline.eeg.recording import Recording, told_apart
from ...pipeline.eeg.selection import suggested_classes, suggested_slice, suggested_window
from ...pipeline.views.event_labels import short_label
from ...widgets.basics import Banner, Part, RoomyRows, button, column, label, plain_tip, row
from ...widgets.class_table import Candidate, ClassTable
from ...widgets.pickers import number_box, set_quietly
from ...widgets.tick_dialog import TickDialog
from ..services.messages import tell
from ..services.workspace import Workspace
from .documents import Documents

_MOST_EVENTS = 200
_LONGEST = 600  # seconds of a window or a slice
_LONGEST_NOTE = 170  # letters; the rest is behind a button


class DataPanel(QWidget):
    def __init__(self, workspace: Workspace, documents: Documents) -> None:
        super().__init__()
        self.recordings = _Recordings(workspace, documents)
        self.classes = _Classes(workspace)
        self.trials = _Trials(workspace)
        self._workspace, self._more = workspace, button("More…", self._tell_all)
        self.banner = Banner(self._more, stacked=True)
        parts = (self.recordings, self.classes, self.trials, self.banner)
        # The classes take the spare room, so that a note below does not move the rows that the user is ticking.
        self.setLayout(column(*parts, shares={self.classes: 1}, spacing=10, margins=(10, 8, 6, 4)))
        workspace.trials_changed.connect(self._show_notes)

    def _notes(self) -> list[NoticeGroup]:
        workspace = self._workspace
        if workspace.trials:
            return grouped(workspace.trials.notices)
        found = [notice for r in workspace.recordings for notice in r.notices]
        return grouped([Notice("problem", workspace.problem), *found]) if workspace.problem else []

    def _tell_all(self) -> None:
        notes = self._notes()
        details = [detail for note in notes if note.abridged for detail in note.details]
        tell(self, "\n\n".join(note.message for note in notes), details="\n\n".join(details))

    def _show_notes(self) -> None:
        notes = self._notes()
        first = notes[0].message if notes else ""
        brief = first if len(first) < _LONGEST_NOTE else textwrap.shorten(first, _LONGEST_NOTE, placeholder=" …")
        self._more.setVisible(len(notes) > 1 or brief != first or any(note.abridged for note in notes))
        self._more.setText(f"All {len(notes)} notes…" if len(notes) > 1 else "More…")
        self.banner.say(brief, "warn")


class _Recordings(QWidget):
    def __init__(self, workspace: Workspace, documents: Documents) -> None:
        super().__init__()
        self._workspace, self.list = workspace, QListWidget()
        self.list.setAccessibleName("Recordings")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setItemDelegate(RoomyRows(self))
        self.list.setFixedHeight(7 * self.fontMetrics().height() + 24)
        self.open = button("Open…", documents.ask, "Add recordings, or drop them on the window")
        self.close_one = button("Close", lambda: workspace.remove(self._current()), "Close the selected recording")
        self.reopen = button(
            "Import…", lambda: documents.opener.reopen(self._current()), "Correct its labels, channels, units or rate"
        )
        remove = self.list.addAction("Close", QKeySequence(QKeySequence.StandardKey.Delete), self.close_one.click)
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        for small in (self.open, self.close_one, self.reopen):
            small.setMinimumWidth(60)
        _section(self, label("Recordings", bold=True), self.list, row(self.open, self.close_one, self.reopen))
        self.list.currentRowChanged.connect(self._enable)
        self.list.currentRowChanged.connect(self._pick)
        self.list.itemClicked.connect(self._pick)
        workspace.recordings_changed.connect(self._fill)
        workspace.begun_anew.connect(self._highlight_first)
        self._enable()

    def _current(self) -> Recording:
        return self._workspace.recordings[self.list.currentRow()]

    def _pick(self) -> None:
        if self.list.currentRow() >= 0:
            self._workspace.recording_picked.emit(self._current())

    def _fill(self) -> None:
        with QSignalBlocker(self.list):
            self.list.clear()
            recordings = self._workspace.recordings
            for r, name in zip(recordings, told_apart(recordings), strict=True):
                minutes, seconds = divmod(round(r.seconds), 60)
                facts = f"{len(r.channels)} ch, {r.sfreq:g} Hz, {minutes}:{seconds:02} min"
                item = QListWidgetItem(f"{name}\n{facts}", self.list)
                item.setToolTip(plain_tip("\n".join([str(r.path or r.name), *(n.message for n in r.notices)])))
            self.list.setCurrentRow(self.list.count() - 1)
        self._enable()

    def _highlight_first(self) -> None:
        """It is the one that Visualize shows."""
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(0)

    def _enable(self) -> None:
        chosen = self.list.currentRow() >= 0
        self.close_one.setEnabled(chosen)
        self.reopen.setEnabled(chosen and self._current().path is not None)


class _Classes(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self.table, self.source = workspace, ClassTable(), QComboBox()
        self.source.addItems(["from events", "one for each file"])
        self.source.setAccessibleName("Where the classes come from")
        self.table.setMinimumHeight(90)
        self.all_events = QCheckBox("List the other events too")
        self.all_events.toggled.connect(self._fill)
        _section(self, row(label("Classes", bold=True), None, self.source), self.table, self.all_events)
        self.source.activated.connect(self._switch)
        self.table.edited.connect(self._edited)
        workspace.recordings_changed.connect(self._suggest_source)
        workspace.trials_changed.connect(self._fill)
        self._fill()

    @property
    def _by_file(self) -> bool:
        return self.source.currentIndex() == 1

    def _suggest_source(self) -> None:
        self.source.setCurrentIndex(int(bool(self._workspace.recordings) and not self._workspace.has_cues))

    def _switch(self) -> None:
        recordings = self._workspace.recordings
        self._edited({r.key: _stem(r) for r in recordings} if self._by_file else suggested_classes(recordings))
        self._fill()

    def _edited(self, chosen: dict[str, str]) -> None:
        selection = self._workspace.selection
        if self._by_file:
            seconds = selection.slice or suggested_slice(self._workspace.recordings)
            self._workspace.select(whole_files=chosen, classes={}, slice=seconds)
        else:
            self._workspace.select(
                classes=chosen, whole_files={}, slice=None if selection.whole_files else selection.slice
            )

    def _fill(self) -> None:
        selection = self._workspace.selection
        if selection.classes or selection.whole_files:
            self.source.setCurrentIndex(int(bool(selection.whole_files)))
        self.setEnabled(bool(self._workspace.recordings))
        if self._by_file:
            self.all_events.hide()
            self.table.set_rows("File", self._files(), selection.whole_files)
            return
        # Beside the flashes of choices, a program's own events, such as BCI2000's states, are seldom wanted.
        rows, recordings = self._events(), self._workspace.recordings
        of_choices = all(r.classes and any(is_of_a_choice(e.label) for e in r.events) for r in recordings)
        usual = {*selection.classes, *(name for r in recordings for name in r.classes)}
        few = [each for each in rows if each.key in usual or not of_choices]
        self.all_events.setVisible(len(few) < len(rows))
        self.table.set_rows("Event", rows if self.all_events.isChecked() else few, selection.classes)

    def _files(self) -> list[Candidate]:
        trials = self._workspace.trials
        used = Counter(trials.run.tolist() if trials else [])
        names = told_apart(self._workspace.recordings)
        return [
            Candidate(r.key, names[i], _stem(r), str(used[i] or "")) for i, r in enumerate(self._workspace.recordings)
        ]

    def _events(self) -> list[Candidate]:
        """Ticked events count their usable trials; the others count how often they occur."""
        recordings, trials = self._workspace.recordings, self._workspace.trials
        chosen = self._workspace.selection.classes
        counts = Counter(event.label for recording in recordings for event in recording.events)
        commonest = [label for label, _ in counts.most_common() if not is_of_a_choice(label)]
        shown = {*commonest[:_MOST_EVENTS], *chosen}
        names = {label: name for recording in recordings for label, name in recording.classes.items()}
        if trials and chosen:
            at = {(i, e.sample): e.label for i, r in enumerate(recordings) for e in r.events if e.label in chosen}
            used = Counter(at[place] for place in zip(trials.run.tolist(), trials.onset.tolist(), strict=True))
            counts = {**counts, **{label: used[label] for label in chosen}}
        order = sorted(shown, key=lambda label: (label not in names, label.zfill(12) if label.isdigit() else label))
        return [
            Candidate(label, short_label(label), names.get(label, short_label(label)), str(counts.get(label, 0)))
            for label in order
        ]


class _Trials(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.start, self.stop = _seconds("Window start", -60), _seconds("Window end", -60)
        self.slice = _seconds("Cut into pieces of", 0)
        self.slice.setSpecialValueText("no")
        self.slice.setToolTip(plain_tip("Cut each window, or each whole file, into pieces (slices) of this length."))
        self.blinks = QCheckBox("Leave out trials with a blink")
        self.electrodes = button("", self._choose_electrodes, "Choose which electrodes are used")
        self.excluded = label(muted=True, wrap=True)
        self.restore = button("", lambda: workspace.select(excluded_trials=frozenset()))
        form = QFormLayout()
        form.addRow("From", row(self.start, label("to"), self.stop))
        form.addRow("Slices", self.slice)
        heading = label("Trial, from its event", bold=True)
        _section(self, heading, form, self.blinks, self.electrodes, self.excluded, self.restore)
        for edge in (self.start, self.stop):
            edge.valueChanged.connect(lambda: workspace.select(window=(self.start.value(), self.stop.value())))
        self.slice.valueChanged.connect(lambda seconds: workspace.select(slice=seconds or None))
        self.blinks.toggled.connect(lambda on: workspace.select(reject_blinks=on))
        workspace.selection_changed.connect(self._fill)
        self._fill()

    def _names(self) -> list[str]:
        return list(dict.fromkeys(name for recording in self._workspace.recordings for name in recording.channels))

    def _fill(self) -> None:
        recordings, selection, names = self._workspace.recordings, self._workspace.selection, self._names()
        start, stop = selection.window or suggested_window(recordings, selection.classes, bool(selection.slice))
        for box, value in ((self.start, start), (self.stop, stop), (self.slice, selection.slice or 0)):
            set_quietly(box, value)
            box.setEnabled(box is self.slice or not selection.whole_files)
        with QSignalBlocker(self.blinks):
            self.blinks.setChecked(selection.reject_blinks)
        out = [name for name in names if name in selection.excluded_channels]
        self.electrodes.setText(f"{len(names) - len(out)} of {len(names)} electrodes…" if names else "Electrodes…")
        self.excluded.setText(f"Without {listed(out, 8)}")
        self.excluded.setVisible(bool(out))
        count = len(selection.excluded_trials)
        self.restore.setText(f"Restore {counted(count, 'excluded trial')}")
        self.restore.setVisible(bool(count))
        self.setEnabled(bool(recordings))

    def _choose_electrodes(self) -> None:
        names, out = self._names(), self._workspace.selection.excluded_channels
        used = [i for i, name in enumerate(names) if name not in out]
        behind = [i for i, name in enumerate(names) if not is_frontal(name)]
        dialog = TickDialog(self, "Which electrodes are used?", names, used, {"All but near the eyes": behind})
        dialog.chosen.connect(
            lambda ticked: self._workspace.select(excluded_channels=frozenset(names) - {names[i] for i in ticked})
        )
        dialog.open()


def _stem(recording: Recording) -> str:
    return recording.path.stem if recording.path else recording.name


def _seconds(name: str, lowest: float) -> QDoubleSpinBox:
    box = number_box(lowest, _LONGEST, " s", decimals=2)
    box.setSingleStep(0.25)
    box.setAccessibleName(name)
    box.setMinimumWidth(70)
    return box


def _section(widget: QWidget, *parts: Part) -> None:
    widget.setLayout(column(*parts, spacing=4, margins=0))
