"""Asks what a file does not say about itself, and shows what the answers make of its signal."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from ..pipeline.base.notice_groups import grouped
from ..pipeline.base.wording import listed
from ..pipeline.eeg.montage import match_channels
from ..pipeline.files.import_preview import Attempt
from . import theme
from .basics import Banner, Dialog, answer_buttons, button, column, label, panel, row
from .pickers import TickList, narrow_combo
from .plots.plot import Plot
from .variable_tree import TOPICS, VariableTree

_CHOICES = {"part": "Rea&d", "axes": "Order of the &axes", "label_column": "&Labels are in"}
_UNITS = {None: "as the file says, or else µV", "uV": "microvolts (µV)", "mV": "millivolts (mV)", "V": "volts (V)"}
_ENCODINGS = {
    None: "this computer's, or else Western",
    **{"cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic"},
    **{"cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic"},
    **{"cp874": "Thai", "cp1258": "Vietnamese", "cp932": "Japanese", "cp949": "Korean"},
    **{"gbk": "Simplified Chinese", "cp950": "Traditional Chinese", "mac-roman": "Western, from an old Mac"},
}
_REMEDIES = {
    "labels": "Choose another file of labels.",
    "sfreq": "Type the rate that the device was set to.",
    "names": "Type the names in order, with commas between them.",
}
_MOST_NOTICES = 3


class _Traces(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(170)
        self._traces: Mapping[str, np.ndarray] = {}
        self._sfreq: float | None = None
        self.restyled.connect(self._draw)

    def set_traces(self, traces: Mapping[str, np.ndarray], sfreq: float | None) -> None:
        self._traces, self._sfreq = traces, sfreq
        self._draw()

    def _draw(self) -> None:
        self.clear()
        rows = [_centred(values) for values in self._traces.values()]
        sizes = [size for values in rows if (size := np.percentile(np.abs(values), 98)) > 0]
        apart = float(f"{3 * np.median(sizes):.1g}") if sizes else 1.0
        for index, values in enumerate(rows):
            times = np.arange(len(values)) / (self._sfreq or 1)
            self.plot(times, np.clip(values / apart, -1, 1) - index, pen=theme.accent())
        self.getAxis("left").setTicks([[(-index, name[:14]) for index, name in enumerate(self._traces)]])
        widest = max((self.fontMetrics().horizontalAdvance(name[:14]) for name in self._traces), default=0)
        self.getAxis("left").setWidth(widest + 3 * self.fontMetrics().height())
        self.setYRange(0.3 - max(len(rows), 1), 0.7, padding=0)
        self.getAxis("bottom").setStyle(showValues=bool(rows))
        labels = ("Time (s)" if self._sfreq else "Sample", f"{apart:g} µV between rows")
        self.set_labels(*(labels if rows else ("", "")))


def _centred(values: np.ndarray) -> np.ndarray:
    known = np.isfinite(values)
    return np.where(known, values - np.median(values[known]), 0) if known.any() else np.zeros(len(values))


class ImportDialog(Dialog):
    """After `edited`, it cannot be accepted until it has been shown what the new answers lead to."""

    edited = Signal()
    labels_wanted = Signal()  # answered by `set_labels`

    def __init__(self, attempt: Attempt, parent: QWidget | None = None) -> None:
        super().__init__(parent, f"Import {attempt.path.name}")
        self.attempt = attempt
        self.answers: dict[str, Any] = dict(attempt.answers)  # only what the user has said
        self.banner, self.summary, self.traces = Banner(), label(muted=True, wrap=True), _Traces()
        self.remember = QCheckBox("Re&member for files of the same layout")
        self._form = QFormLayout()
        self.choices = {topic: self._choice(topic, text) for topic, text in _CHOICES.items()}
        self.rate = self._entry("sfreq", "Samples a &second (Hz)")
        self.units = self._choice("units", "The numbers are &in")
        self.names = self._entry("names", "Channel &names")
        self.names.setToolTip("In order, with commas between them. A dash leaves a channel out.")
        _offer(self.units, _UNITS, self.answers.get("units"))
        self._add_meanings()
        self.tree = VariableTree()
        self.tree.setMinimumHeight(130)
        self.tree.pointed.connect(self._answer)
        buttons = answer_buttons(self, "Open")
        self.open_button = buttons.button(QDialogButtonBox.StandardButton.Open)
        layout = column(
            self.banner,
            self.tree,
            self._form,
            self.traces,
            self.summary,
            row(self.remember, None, buttons),
            shares={self.traces: 1, self.tree: 1},
        )
        self.setLayout(layout)
        self.resize(820, 680 if attempt.variables else 600)
        self.show_attempt(attempt)
        pointing = dict.fromkeys(TOPICS if attempt.variables else (), self.tree)
        {**self.choices, **pointing, "names": self.names}.get(attempt.topic, self.rate).setFocus()

    def _add_meanings(self) -> None:
        """The rows for channels that are left out, a file of labels, the code page and the file's bad marks."""
        self.left_out = TickList(2 * self.fontMetrics().height() + 26)  # a tick takes a channel back
        self.left_out.itemChanged.connect(lambda: self._answer("keep", self.left_out.ticked or None))
        self._form.addRow("Also &use as EEG", self.left_out)
        self.labels = label()
        self.choose_labels = button("Choose…", self.labels_wanted.emit, "If the classes are in a file of their own")
        self.drop_labels = button("Remove", lambda: self.set_labels(None))
        for each in (self.choose_labels, self.drop_labels):
            each.setAutoDefault(False)
        self._form.addRow("File of labels", panel(row(self.labels, self.choose_labels, self.drop_labels, None)))
        self.encoding = self._choice("encoding", "Its t&ext is")
        said = self.answers.get("encoding")
        _offer(self.encoding, _ENCODINGS if said in _ENCODINGS else {**_ENCODINGS, said: str(said)}, said)
        self.heed = QCheckBox("Leave out what the file marks as &bad")
        self.heed.setChecked(self.answers.get("bad_marks") != "ignore")
        self.heed.toggled.connect(lambda on: self._answer("bad_marks", None if on else "ignore"))
        self._form.addRow("", self.heed)

    def set_labels(self, path: Path | None) -> None:
        self._answer("labels", str(path) if path else None)
        self._show_meanings(self.attempt)

    def _show_meanings(self, attempt: Attempt) -> None:
        kept = [name for name in attempt.left_out if match_channels([name], self.answers.get("keep", []))[0]]
        self.left_out.offer({name: f"Left out: {reason}" for name, reason in attempt.left_out.items()}, kept)
        self.labels.setText(Path(self.answers.get("labels", "none")).name)
        self.drop_labels.setVisible("labels" in self.answers)
        codes = {notice.code for notice in attempt.recording.notices} if attempt.recording else set()
        is_foreign = (
            any(not name.isascii() for name in attempt.recording.event_counts()) if attempt.recording else False
        )
        self._form.setRowVisible(self.left_out, bool(attempt.left_out))
        self._form.setRowVisible(self.heed, "bad_marks" in attempt.offered)
        self._form.setRowVisible(
            self.encoding, "encoding" in (*codes, *self.answers) or (is_foreign and "encoding" in attempt.taken)
        )

    def show_attempt(self, attempt: Attempt) -> None:
        self.attempt = attempt
        for topic, choice in self.choices.items():
            if options := attempt.offered.get(topic):
                _offer(choice, {option: option for option in options}, attempt.taken.get(topic))
            self._form.setRowVisible(choice, choice.count() > 1 and not (attempt.variables and topic in TOPICS))
        self.tree.setVisible(bool(attempt.variables))
        self.tree.show_variables(attempt.variables, attempt.offered, attempt.taken)
        self._show_meanings(attempt)
        self._fill(self.rate, "sfreq", f"{attempt.taken['sfreq']:g}" if "sfreq" in attempt.taken else "")
        self._fill(self.names, "names", ", ".join(self.answers.get("names") or attempt.taken.get("names", ())))
        self.traces.set_traces(attempt.traces, attempt.recording and attempt.recording.sfreq)
        self.open_button.setEnabled(attempt.recording is not None)
        self._describe(attempt)

    def _describe(self, attempt: Attempt) -> None:
        if not (recording := attempt.recording):
            remedy = _REMEDIES.get(attempt.topic, "Choose below.") if attempt.topic else ""
            if attempt.variables and attempt.topic in TOPICS:
                remedy = "Tick the signal, the labels and, if the signal is continuous, the positions of the trials."
            self.banner.say(f"{attempt.problem} {remedy}".strip(), "info" if attempt.topic else "bad")
            self.summary.clear()
            return
        notices = [n.message.removeprefix(f"{recording.name}: ") for n in grouped(recording.notices)]
        self.banner.say("\n".join(notices[:_MOST_NOTICES]) or "The file can be opened.", "warn" if notices else "good")
        counts = list(recording.event_counts().items())
        events = listed([f"{name[:20]} ({count})" for name, count in counts], 6)
        extent = f"{len(recording.events)} trials" if recording.ready_cut else f"{recording.seconds:.1f} s"
        self.summary.setText(f"{len(recording.channels)} channels, {extent}. Events: {events or 'none'}")

    def _choice(self, topic: str, text: str) -> QComboBox:
        made = narrow_combo(text.replace("&", ""))
        made.setPlaceholderText("Choose…")
        made.currentIndexChanged.connect(lambda: self._answer(topic, made.currentData()))
        self._form.addRow(text, made)
        return made

    def _entry(self, topic: str, text: str) -> QLineEdit:
        made = QLineEdit()
        made.textEdited.connect(lambda typed: self._answer(topic, _parsed(topic, typed)))
        self._form.addRow(text, made)
        return made

    def _fill(self, entry: QLineEdit, topic: str, text: str) -> None:
        """What the user has typed stays as it is."""
        entry.setPlaceholderText(text if topic not in self.answers else "")
        if not entry.isModified():
            entry.setText(text)
            entry.setCursorPosition(0)

    def _answer(self, topic: str, answer: Any) -> None:
        if topic == "part":  # another array has axes of its own, and may have other labels
            for stale in ("axes", "label_column", "positions") if self.attempt.variables else ():
                self.answers.pop(stale, None)
        self.answers = {key: said for key, said in {**self.answers, topic: answer}.items() if said is not None}
        self.open_button.setEnabled(False)
        self.edited.emit()


def _offer(choice: QComboBox, options: Mapping[Any, str], chosen: Any) -> None:
    with QSignalBlocker(choice):
        choice.clear()
        for value, text in options.items():
            choice.addItem(text, value)
        choice.setCurrentIndex(list(options).index(chosen) if chosen in options else -1)


def _parsed(topic: str, typed: str) -> Any:
    if not typed.strip():
        return None
    if topic == "names":
        return [name.strip() for name in typed.split(",")]
    try:
        return float(typed.lower().removesuffix("hz").replace(",", "."))
    except ValueError:
        return typed  # for the reader to refuse
