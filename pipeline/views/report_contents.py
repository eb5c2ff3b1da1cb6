"""Everything that a report says, worked out. Unlike its neighbours, it is imported only when it is needed."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError, Notice
from ..base.progress import portion, report
from ..base.tables import Table
from ..eeg import quality
from ..eeg.blinks import find_blinks
from ..eeg.recording import Recording
from ..eeg.selection import Selection
from ..eeg.trials import Trials
from ..evaluate.budget import Budget, electrode_budget
from ..evaluate.results import Comparison
from .rhythms import Rhythms, rhythms_of
from .scalp import Maps, fisher_map
from .scores import Band
from .survey import drawable, look_at
from .traces import trial_marks
from .waveforms import SMOOTHED_TO, Contrast, averages_of

HIGHEST = 45.0  # Hz, in the spectra
_LOOKS = 30  # stretches of each recording by which its electrodes are judged
_FAULTY = 0.2  # of those, before an electrode is named
_FAULTS = {quality.FLAT: "Flat", quality.RAILED: "Railed", quality.NOISY: "Noisy", quality.MAINS: "Mains hum"}


@dataclass(frozen=True, eq=False)
class Findings:
    trials: Trials
    comparison: Comparison | None
    recordings: Sequence[Recording]
    selection: Selection
    participant: str
    runs: Table
    quality: Sequence[str]  # sentences on rejections and electrodes
    budget: Budget | str  # or why there is none
    band: Band  # of the scalp map
    scalp: Maps
    signs: Rhythms | Contrast  # how the classes differ: in their rhythms, or for flashes in their waveforms

    @property
    def simulated(self) -> bool:
        return any(recording.simulated for recording in self.recordings)

    @property
    def warnings(self) -> list[Notice]:
        of_files = [notice for recording in self.recordings for notice in recording.notices]
        return list(dict.fromkeys([*(self.comparison.warnings if self.comparison else self.trials.notices), *of_files]))


def findings_of(
    recordings: Sequence[Recording], selection: Selection, of: Comparison | Trials, participant: str = ""
) -> Findings:
    """`of` is the trials that `selection` cuts from `recordings`, or a comparison on them. Only that gives scores."""
    trials, comparison = (of.trials, of) if isinstance(of, Comparison) else (of, None)
    own_band = comparison.plan.band if comparison else None
    selection = replace(selection, classes=trials.events)  # also where they were left to the files
    with portion(0, 3, "Judging the recordings"):
        runs = _runs(recordings, selection, trials)
        notes = [*_rejections(recordings, selection), *_electrodes(recordings, trials.channels)]
    with portion(1, 3, "Finding the fewest electrodes"):
        budget = _budget(comparison) if comparison else ""
    with portion(2, 3, "Drawing"):
        band, scalp, signs = _of_flashes(trials) if trials.are_flashes else _of_rhythms(recordings, trials, own_band)
    participant = participant or ", ".join(sorted(trials.participants))
    return Findings(trials, comparison, recordings, selection, participant, runs, notes, budget, band, scalp, signs)


def _of_rhythms(recordings: Sequence[Recording], trials: Trials, own_band: Band | None) -> tuple[Band, Maps, Rhythms]:
    band = drawable(own_band, trials.sfreq) if own_band else look_at(trials).band
    return band, fisher_map(trials, band), rhythms_of(recordings, trials, (), None, max(HIGHEST, band[1]))


def _of_flashes(trials: Trials) -> tuple[Band, Maps, Contrast]:
    contrast = averages_of(trials).contrast()
    return (0.0, SMOOTHED_TO), contrast.map_at(contrast.peak_time), contrast


def _budget(comparison: Comparison) -> Budget | str:
    try:
        return electrode_budget(comparison.trials, comparison.plan)
    except InputError as error:
        return str(error)


def _runs(recordings: Sequence[Recording], selection: Selection, trials: Trials) -> Table:
    rows = []
    for run, recording in enumerate(recordings):
        report(run / len(recordings))
        fates = Counter(m.unused.partition(":")[0] for m in trial_marks(recording, run, selection, trials))
        minutes, gaps = recording.seconds / 60, None if recording.ready_cut else len(recording.breaks)
        counts = (fates[fate] for fate in ("", "rejected", "excluded", "unusable"))
        rows.append((recording.name, f"{minutes:.1f}", *counts, len(find_blinks(recording)), gaps))
    return Table(("Recording", "Minutes", "Trials used", "Rejected", "Excluded", "Unusable", "Blinks", "Gaps"), rows)


def _rejections(recordings: Sequence[Recording], selection: Selection) -> list[str]:
    rejected = [(r, e) for r in recordings for e in r.events if e.rejected and e.label in selection.classes]
    reasons = Counter(event.rejected for _, event in rejected)
    restored = sum(not selection.leaves_out(*trial) for trial in rejected)
    listed = ", ".join(f"{reason} ({count})" for reason, count in reasons.most_common())
    notes = []
    if reasons:
        notes.append(f"Trials that the recorder rejected: {listed}.")
    if restored:
        notes.append(f"Restored by hand: {restored} of them.")
    if selection.excluded_channels:
        notes.append(f"Channels excluded by hand: {', '.join(sorted(selection.excluded_channels))}.")
    return notes


def _electrodes(recordings: Sequence[Recording], channels: Sequence[str]) -> list[str]:
    """The checks of the Record tab, on stretches spread over each recording."""
    faults: dict[str, dict[str, None]] = {fault: {} for fault in _FAULTS}
    for recording in recordings:
        length = min(round(quality.SECONDS * recording.sfreq), recording.samples)
        starts = np.linspace(0, recording.samples - length, _LOOKS).astype(int).tolist()
        words = np.array([quality.assess(recording.read(at, at + length), recording.sfreq).words for at in starts])
        for fault, names in faults.items():
            shares = zip(recording.channels, np.mean(words == fault, axis=0), strict=True)
            names |= dict.fromkeys(name for name, share in shares if share > _FAULTY and name in channels)
    found = [
        f"{_FAULTS[fault]} for much of a recording: {_some(names, channels)}."
        for fault, names in faults.items()
        if names
    ]
    return found or ["No electrode in use was flat, railed, noisy or humming for much of a recording."]


def _some(names: Collection[str], channels: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 16 else f"{len(names)} of the {len(channels)} electrodes"
