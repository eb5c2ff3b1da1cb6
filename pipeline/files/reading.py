"""Opening a file of any kind."""

from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..montage import standard_name
from ..recording import ArraySignal, Event, Recording


def read(path: str | Path, **answers: Any) -> Recording:
    """Open a recording. `answers` give what the file does not say, such as `sfreq` and `units`."""
    path = Path(path).absolute()
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    return _trials(path) if path.suffix == ".npz" else _continuous(path)


def _trials(path: Path) -> Recording:
    arrays = np.load(path)
    X, sfreq, names = arrays["X"], float(arrays["sfreq"]), arrays["channels"].tolist()
    eeg, eog = ([i for i, name in enumerate(names) if ("EOG" in name) == eye] for eye in (False, True))
    starts = range(0, X.shape[0] * X.shape[2], X.shape[2])
    return Recording(
        path.name,
        ArraySignal(np.hstack(list(X[:, eeg + eog].astype(float)))),
        sfreq,
        tuple(standard_name(names[i]) for i in eeg),
        tuple(Event(start, str(label)) for start, label in zip(starts, arrays["y"], strict=True)),
        eog=tuple(names[i] for i in eog),
        breaks=tuple(starts[1:]),
        path=path,
        window=(0.0, X.shape[2] / sfreq),
        ready_cut=True,
    )


def _continuous(path: Path) -> Recording:
    import mne

    raw = mne.io.read_raw(path, verbose="error")
    raw.pick([name for name in raw.ch_names if not name.startswith(("ECG", "EEG A2-A1"))]).pick("eeg")
    sfreq = raw.info["sfreq"]
    events = [
        Event(round(note["onset"] * sfreq), str(note["description"]), round(note["duration"] * sfreq))
        for note in raw.annotations
    ]
    signal = ArraySignal(raw.get_data() * (1 if path.suffix == ".gdf" else 1e6))
    names = tuple(map(standard_name, raw.ch_names))
    recording = Recording(path.name, signal, sfreq, names, tuple(events), path=path)
    if path.suffix != ".vhdr":
        return recording
    from .sidecar import with_sidecar

    return with_sidecar(recording)
