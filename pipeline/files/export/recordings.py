"""A recording as EDF+, FIF or BIDS. Each is built from the samples, so nothing of the old header comes along."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import edfio
import mne
import numpy as np

from ...base.errors import InputError, Notice
from ...base.writing import replacing
from ...eeg.recording import Event, Passband, Recording
from ..choosing_channels import unique
from ..contents import pieces
from ..export_marks import ELECTRODE_MARK
from ..formats.mne_readers import QUIET, state_passband
from ..limits import MAX_BYTES
from ..markers import BOUNDARY, JOIN, PADDING, REJECTED

_COARSE = 0.5  # µV between two of EDF's 65,536 levels
_EDF_RANGE = 9_999_999  # what its header has room for


def save_recording(recording: Recording, path: Path) -> list[Notice]:
    """As EDF+ or FIF, by the ending of `path`."""
    if path.suffix.lower() == ".edf":
        return _save_edf(recording, path)
    if path.suffix != ".fif":
        raise InputError(f"A recording cannot be written as {path.name}. End the name in .edf or .fif.")
    raw = _as_mne(recording)
    with replacing(path) as draft:
        raw.save(draft, **QUIET)
    return []


def save_bids(recording: Recording, root: Path, participant: str, task: str) -> Path:
    """Add the recording to the data set in `root` as the participant's next run, and give its path."""
    import mne_bids

    for kind, label in (("participant", participant), ("task", task)):
        if not re.fullmatch(r"[A-Za-z0-9]{1,64}", label):
            raise InputError(f"BIDS needs a {kind} code of letters and digits only (--{kind}), and “{label}” is none.")
    runs = (mne_bids.BIDSPath(participant, task=task, run=run, datatype="eeg", root=root) for run in count(1))
    raw = _as_mne(recording)
    try:
        place = next(run for run in runs if not any(Path(run.directory).glob(f"{run.basename}_*")))
        written = mne_bids.write_raw_bids(raw, place, format="BrainVision", allow_preload=True, **QUIET)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"Cannot write BIDS in {root}: {error}. Choose another folder.") from error
    return Path(written.fpath)


def _samples(recording: Recording) -> np.ndarray:
    shape = (len(recording.channels) + len(recording.eog), recording.samples)
    if 8 * shape[0] * shape[1] > MAX_BYTES:
        raise InputError(
            f"{recording.name} is too long to convert in {MAX_BYTES >> 30} GB of memory. Export its trials instead."
        )
    values = np.empty(shape)
    for start, stop in pieces(recording.samples, shape[0], f"Reading {recording.name}"):
        values[:, start:stop] = recording.read(start, stop, eog=True)
    return values


def _annotations(recording: Recording) -> list[Event]:
    """Rejected trials and breaks are marked as bad, so that no other program takes them for good."""
    inside = [event for event in recording.events if 0 <= event.sample < recording.samples]
    if len(inside) < len(recording.events):
        raise InputError(f"The cues of {recording.name} lie outside its trials. Export its trials instead.")
    events = [Event(e.sample, (REJECTED if e.rejected else "") + " ".join(e.label.split()), e.length) for e in inside]
    marked = {(event.sample, event.label) for event in inside if event.label.startswith("BAD")}
    spans = [span for span in recording.bad_spans if (span.start, span.label) not in marked]
    events += [Event(span.start, f"BAD_{span.label}", span.stop - span.start) for span in spans]
    events += [Event(sample, JOIN) for sample in recording.run_starts if sample in recording.breaks]
    return events + [Event(sample, BOUNDARY) for sample in recording.breaks]


def _as_mne(recording: Recording) -> Any:
    kinds = ["eeg"] * len(recording.channels) + ["eog"] * len(recording.eog)
    info = mne.create_info([*recording.channels, *recording.eog], recording.sfreq, kinds, **QUIET)
    info["bads"], info["description"] = list(recording.bad_channels), ELECTRODE_MARK
    state_passband(info, recording.passband)
    volts = _samples(recording)
    volts *= 1e-6
    notes, sfreq = _annotations(recording), recording.sfreq
    annotations = mne.Annotations(
        [n.sample / sfreq for n in notes], [n.length / sfreq for n in notes], [n.label for n in notes]
    )
    return mne.io.RawArray(volts, info, **QUIET).set_annotations(annotations, **QUIET)


def _save_edf(recording: Recording, path: Path) -> list[Notice]:
    # A record holds whole samples, so a rate such as 250.5 Hz needs one of several seconds.
    seconds = min(range(1, 11), key=lambda n: round(abs(round(recording.sfreq * n) / n - recording.sfreq), 9))
    per_record = round(recording.sfreq * seconds)
    sfreq, padding = per_record / seconds, -recording.samples % per_record
    values = _samples(recording)
    eog = [name if "eog" in name.lower() else f"EOG {name}" for name in recording.eog]
    names = _edf_labels([*recording.channels, *eog])
    signals = [
        _edf_signal(row, name, sfreq, padding, recording.passband) for row, name in zip(values, names, strict=True)
    ]
    notes = _annotations(recording)
    if padding:
        notes.append(Event(recording.samples, PADDING, padding))
    annotations = [
        edfio.EdfAnnotation(n.sample / sfreq, n.length / sfreq or None, re.sub("[\0-\x1f]", " ", n.label))
        for n in notes
    ]
    with replacing(path) as draft:
        edfio.Edf(signals, data_record_duration=seconds, annotations=annotations).write(draft)
    step = max((signal.physical_max - signal.physical_min) / 65535 for signal in signals)
    losses = {
        f"EDF has 16 bits, so this signal is rounded to steps of up to {step:.2g} µV.": step > _COARSE,
        "EDF has no missing values, so they are written as flat stretches.": not np.isfinite(values).all(),
        f"EDF cannot hold a rate of {recording.sfreq:g} Hz, so it says {sfreq:g} Hz.": sfreq != recording.sfreq,
        "EDF cannot mark a channel as bad.": bool(recording.bad_channels),
        "EDF's channel names are short and plain, so some were changed.": names != [*recording.channels, *eog],
    }
    return [Notice("export", f"{loss} FIF keeps more.") for loss, happened in losses.items() if happened]


def _edf_labels(names: Sequence[str]) -> list[str]:
    plain = [re.sub(r"[^ -~]", "", unicodedata.normalize("NFKD", name)).strip() or "Channel" for name in names]
    return unique([name if len(name) <= 16 and plain.count(name) == 1 else name[:11].strip() for name in plain])


def _edf_signal(row: np.ndarray, name: str, sfreq: float, padding: int, passband: Passband) -> Any:
    held = row[np.maximum.accumulate(np.where(np.isfinite(row), np.arange(len(row)), np.isfinite(row).argmax()))]
    held = np.pad(np.clip(np.nan_to_num(held), -_EDF_RANGE + 1, _EDF_RANGE - 1), (0, padding), mode="edge")
    low, high = np.floor(held.min()), np.floor(held.max()) + 1
    filters = [f"{kind}:{hz:g}Hz" for kind, hz in zip(("HP", "LP"), passband, strict=True) if 0 < hz < np.inf]
    return edfio.EdfSignal(
        held,
        sfreq,
        label=name,
        transducer_type=ELECTRODE_MARK,
        physical_dimension="uV",
        physical_range=(low, high),
        prefiltering=" ".join(filters),
    )
