"""The JSON file beside a recorded run, which holds what BrainVision has no place for."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ..base.errors import InputError, Notice
from ..base.writing import replacing
from ..eeg.recording import Event, Recording

FORMAT = "eegsieve-recording"
VERSION = 1


@dataclass(frozen=True)
class CuedTrial:
    task: str
    sample: int
    length: int
    rejected: str = ""  # the reason; empty for an accepted trial
    marks: tuple[str, ...] = ()  # all that went wrong in it, whether or not that rejected it


@dataclass(frozen=True)
class Sidecar:
    sfreq: float
    channels: tuple[str, ...]
    classes: tuple[str, ...]
    window: tuple[float, float]
    protocol: Mapping[str, Any] = field(default_factory=dict)
    device: str = ""
    simulated: bool = False
    participant: str = ""
    started: str = ""
    seed: int = 0
    state: str = "recording"  # then `complete` or `stopped`
    blink_rule: Mapping[str, Any] | None = None
    trials: tuple[CuedTrial, ...] = ()
    breaks: tuple[int, ...] = ()
    bridged: tuple[tuple[int, int], ...] = ()  # the first sample and the length of each short loss

    @property
    def accepted(self) -> dict[str, int]:
        counts = Counter(trial.task for trial in self.trials if not trial.rejected)
        return {name: counts[name] for name in self.classes}

    @property
    def rejected(self) -> dict[str, int]:
        return dict(Counter(trial.rejected for trial in self.trials if trial.rejected))

    def save(self, header: Path) -> None:
        content = {"format": FORMAT, "version": VERSION, **vars(self), "trials": list(map(asdict, self.trials))}
        with replacing(header.with_suffix(".json"), any_kind=True) as draft:
            draft.write_text(json.dumps(content, indent=1, ensure_ascii=False), encoding="utf-8")


class DamagedSidecar(InputError):
    pass


def read_sidecar(header: Path) -> Sidecar | None:
    """The sidecar of this `.vhdr`; None if there is none, or if the JSON file there is another program's."""
    path = header.with_suffix(".json")
    try:
        raw = path.read_bytes() if path.is_file() else b"{}"
        content = json.loads(raw)
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            return None
        if content["version"] <= VERSION:
            return _parsed(content)
    except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise DamagedSidecar(
            f"{path.name} is damaged, so it is not known which trials were rejected. Restore it from a copy."
        ) from error
    raise InputError(f"{header.name} was recorded by a newer EEG Sieve. Update to open it.")


def _parsed(content: dict[str, Any]) -> Sidecar:
    content = {"bridged": (), **content}  # the first release bridged nothing
    start, stop = map(float, content["window"])
    trials = [
        CuedTrial(str(t["task"]), int(t["sample"]), int(t["length"]), str(t["rejected"]), tuple(t["marks"]))
        for t in content["trials"]
    ]
    return replace(
        Sidecar(**{each.name: content[each.name] for each in fields(Sidecar)}),
        channels=tuple(map(str, content["channels"])),
        classes=tuple(map(str, content["classes"])),
        participant=str(content["participant"]),
        window=(start, stop),
        trials=tuple(trials),
        breaks=tuple(map(int, content["breaks"])),
        bridged=tuple((int(first), int(count)) for first, count in content["bridged"]),
    )


def with_sidecar(recording: Recording) -> Recording:
    """The recording with what its sidecar knows; unchanged if it has none."""
    try:
        sidecar = read_sidecar(recording.path) if recording.path else None
    except DamagedSidecar as error:
        return replace(recording, notices=(*recording.notices, Notice("sidecar", str(error))))
    if sidecar is None:
        return recording
    cues = [Event(t.sample, t.task, t.length, t.rejected) for t in sidecar.trials]
    cued = {cue.sample for cue in cues}
    events = [event for event in recording.events if event.sample not in cued]
    events += [cue for cue in cues if cue.sample < recording.samples]
    breaks = {sample for sample in (*recording.breaks, *sidecar.breaks) if 0 < sample < recording.samples}
    unfinished = Notice("interrupted", f"{recording.name} is unfinished. Every trial that ended is there.")
    return replace(
        recording,
        events=tuple(sorted(events, key=lambda event: event.sample)),
        breaks=tuple(sorted(breaks)),
        bridged=tuple(span for span in sidecar.bridged if sum(span) <= recording.samples),
        classes={name: name for name in sidecar.classes},
        window=sidecar.window,
        participant=sidecar.participant,
        simulated=bool(sidecar.simulated),
        day=str(sidecar.started)[:10],
        protocol=sidecar.protocol,
        device=str(sidecar.device),
        notices=(*recording.notices, unfinished) if sidecar.state == "recording" else recording.notices,
    )
