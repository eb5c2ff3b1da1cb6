"""What the user is looking at. Whatever is selected in one view is selected in all."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from ....pipeline.eeg.selection import TrialKey
from ....pipeline.evaluate.results import Comparison
from ....pipeline.methods.plan import BEST, RECORDED, Plan
from ....pipeline.methods.reference import USUAL_BAND
from ....pipeline.views import spatial_filters
from ....pipeline.views.survey import Look
from ....widgets.pickers import NARROWEST
from ...services.workspace import Workspace

THRESHOLD = "acsfc.threshold"
_USUAL_THRESHOLD = 0.5
_REFERENCE_OF = {**spatial_filters.REFERENCE_OF, None: BEST}
_SHOWN_AS = {reference: spatial for spatial, reference in _REFERENCE_OF.items()}


class Focus(QObject):
    changed = Signal()
    looked = Signal()  # a view has shown what the data chose
    trial_opened = Signal()  # the user wants to see the selected trial's EEG

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._band: tuple[float, float] | None = None  # None, here and for `spatial`, lets the data choose
        self.spatial: str | None = None
        self.look: Look | None = None
        self.tried: tuple[Plan, Comparison] | None = None  # by a view, for want of a result from Train
        self.threshold = _USUAL_THRESHOLD
        self._open = {recording.key for recording in workspace.recordings}
        self._sent: tuple[object, object, object] = (None, None, None)
        self.electrodes: tuple[str, ...] = ()
        self.trial: TrialKey | None = None
        workspace.plan_changed.connect(self._follow_train)
        workspace.recordings_changed.connect(self._follow_recordings)
        self._follow_train()

    @property
    def band(self) -> tuple[float, float]:
        """The band on show, whoever chose it."""
        return self._possible(*(self._band or (self.look.band if self.look else USUAL_BAND)))

    @property
    def own_band(self) -> tuple[float, float] | None:
        """The band, if the user chose it."""
        return self.band if self._band else None

    @property
    def trains_on_band(self) -> bool:
        return self._workspace.plan.band is not None

    @property
    def reference(self) -> str:
        """The one on show, as Train names it. If the labels chose it, each test round must choose for itself."""
        if self.spatial is None and self.look and not self.look.found:
            return _REFERENCE_OF[self.look.spatial]
        return _REFERENCE_OF[self.spatial]

    @property
    def trains_on_reference(self) -> bool:
        return self._workspace.plan.reference == self.reference

    @property
    def threshold_is_sent(self) -> bool:
        return self.threshold == float(self._workspace.plan.settings.get(THRESHOLD, _USUAL_THRESHOLD))

    def electrodes_among(self, channels: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name in self.electrodes if name in channels)

    def set_electrodes(self, names: Sequence[str]) -> None:
        self.electrodes = tuple(names)
        self.changed.emit()

    def click_electrode(self, name: str, extend: bool) -> None:
        others = [other for other in self.electrodes if other != name] if extend else []
        self.set_electrodes(others if extend and name in self.electrodes else [*others, name])

    def set_band(self, low: float, high: float) -> None:
        self._band = self._possible(round(2 * low) / 2, round(2 * high) / 2)
        self.train_on_band(self.trains_on_band)
        self.changed.emit()

    def release_band(self) -> None:
        self._band = None
        self.train_on_band(False)
        self.changed.emit()

    def set_spatial(self, spatial: str | None) -> None:
        self.spatial = spatial
        if self._workspace.plan.reference != RECORDED:
            self._workspace.change_plan(reference=_REFERENCE_OF[spatial])
        self.changed.emit()

    def set_look(self, look: Look) -> None:
        self.look = look
        self.looked.emit()

    def train_on_band(self, wanted: bool) -> None:
        self._workspace.change_plan(band=self.band if wanted else None)

    def train_on_reference(self, wanted: bool) -> None:
        self._workspace.change_plan(reference=self.reference if wanted else RECORDED)
        self.changed.emit()

    def set_threshold(self, threshold: float) -> None:
        self.threshold = threshold
        self.changed.emit()

    def send_threshold(self) -> None:
        self._workspace.change_plan(settings={**self._workspace.plan.settings, THRESHOLD: self.threshold})

    def set_trial(self, key: TrialKey) -> None:
        self.trial = key
        self.changed.emit()

    def open_trial(self, key: TrialKey) -> None:
        self.set_trial(key)
        self.trial_opened.emit()

    def _possible(self, low: float, high: float) -> tuple[float, float]:
        top = min((recording.sfreq / 2 for recording in self._workspace.recordings), default=high)
        high = min(max(high, low + NARROWEST, NARROWEST), top)
        return max(min(low, high - NARROWEST), 0.0), high

    def _follow_recordings(self) -> None:
        """What suited one person says nothing about the next. What Train uses stays in sight."""
        before, self._open = self._open, {recording.key for recording in self._workspace.recordings}
        self.tried = None
        if not before & self._open:
            self._band = self._band if self.trains_on_band else None
            reference = self._workspace.plan.reference
            self.spatial = None if reference == RECORDED else _SHOWN_AS[reference]
            self.look, self.electrodes = None, ()
            self.looked.emit()

    def _follow_train(self) -> None:
        """Take over a band, a threshold or a reference that has changed there, and leave the others."""
        band, threshold = self._workspace.plan.band, self._workspace.plan.settings.get(THRESHOLD)
        if band and band != self._sent[0]:
            self._band = (float(band[0]), float(band[1]))
        if threshold != self._sent[1]:
            self.threshold = _USUAL_THRESHOLD if threshold is None else float(threshold)
        if (reference := self._workspace.plan.reference) not in (RECORDED, self._sent[2]):
            self.spatial = _SHOWN_AS[reference]
        self._sent = (band, threshold, reference)
        self.changed.emit()
