"""A run being recorded: the samples go to disk, the cues go out, and each trial is judged."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError, Notice
from ...base.wording import counted
from ...eeg.blinks import EyeRule, EyeWatcher, blink_rule, gaze_rule
from ...eeg.quality import RailWatcher
from ...files.runs.recorder import Recorder
from ...files.sidecar import CuedTrial
from ..checks.reception import ReceptionMeter
from ..cues import Cue, Phase
from ..listener import Listener
from ..protocol import protocol_from
from ..sources.source import Device, SourceEnded
from .protocol_run import BLINK, GAZE, LOST, OPERATOR, RAILED, ProtocolRun, kept_by
from .storage import rows_of

_AROUND_A_BLINK = (-0.15, 0.2)  # seconds from where it was found
_STALLED = "stalled"
_METERED = 30.0  # seconds from which the units are judged
_TOO_MANY_GAPS = (
    "Trial after trial had a gap, and training cannot use such trials. Bring the receiver close to the headset, "
    "check it with `eegsieve headset`, then continue the run."
)


@dataclass(frozen=True)
class Status:
    """Where a run stands, for other threads."""

    path: Path
    cue: Cue
    trials: tuple[CuedTrial, ...]  # the last may be under way
    accepted: Mapping[str, int]
    wanted: int  # of each class
    seconds_left: float
    paused: bool  # by the operator
    stuck: str  # the reason for too many repeats, until the operator has decided
    ended: bool = False
    cause: Exception | None = None  # what ended it early, if not the operator
    notices: tuple[Notice, ...] = ()

    @property
    def progress(self) -> str:
        doing = "Paused" if self.paused or self.stuck else "Recording"
        return f"{doing} {self.path.stem}: {sum(self.accepted.values())} of {self.wanted * len(self.accepted)} trials"

    @property
    def summary(self) -> str:
        """Of a run that has ended."""
        if not any(self.accepted.values()):
            return "The run ended before its first trial, so it does not count."
        counts = ", ".join(f"{count} {name}" for name, count in self.accepted.items())
        rejected = sum(bool(trial.rejected) for trial in self.trials)
        saved = f"{self.path.stem} is saved. Accepted {counts}; rejected {rejected}."
        return " ".join([saved, *(notice.message for notice in self.notices)])


class Session(Listener):
    """The operator's orders take `now`, as `Acquisition.tell` gives it.

    With nobody to ask (`attended` false), a run that is stuck keeps its marked trials.
    A trial with a gap is never kept, because training would drop it.
    """

    def __init__(
        self,
        recorder: Recorder,
        device: Device,
        on_status: Callable[[Status], object] = lambda status: None,
        *,
        rule: EyeRule | None = None,
        attended: bool = False,
        confirming: bool = False,
    ) -> None:
        self.recorder, self._on_status, self._attended = recorder, on_status, attended
        sidecar, sfreq = recorder.sidecar, device.sfreq
        self._start = start = recorder.samples
        self._rows = rows_of(sidecar.channels, device)
        self.run = ProtocolRun(
            protocol_from(sidecar.protocol),
            sfreq,
            sidecar.seed,
            trials=sidecar.trials,
            start=start,
            patience=5 if attended else 10,
            confirming=confirming,
        )
        # Electrodes that are not recorded can still watch the eyes.
        rules = {BLINK: rule or blink_rule(device.channels), GAZE: gaze_rule(device.channels)}
        self._eyes = {why: EyeWatcher(it, device.channels, sfreq, start) for why, it in rules.items() if it}
        self._rails = RailWatcher(len(self._rows), sfreq, device.limit, start)
        self._breaks = (*sidecar.breaks, start) if start else ()
        self._bridged = list(sidecar.bridged)
        self._meter = ReceptionMeter(device, _METERED)
        self._cause: Exception | None = None
        self._told: object = None
        self.cue = self.run.cue

    def feed(self, values: np.ndarray) -> None:
        self.recorder.write(values[self._rows])
        self._meter.feed(values[self._rows])
        self.run.received = self.recorder.samples
        before, after = (round(seconds * self.recorder.sidecar.sfreq) for seconds in _AROUND_A_BLINK)
        for reason, watcher in self._eyes.items():
            for sample in watcher.feed(values):
                self.run.fault(sample + before, sample + after, reason)
        for start, stop in self._rails.feed(values[self._rows]):
            self.run.fault(start, stop, RAILED)

    def bridged(self, sample: int, count: int) -> None:
        self._bridged.append((self._start + sample, count))

    def gap(self, sample: int, until: int) -> None:
        if sample > 0:
            self._breaks += (self._start + sample,)
        self.run.fault(self._start + sample, self._start + until, LOST)

    def due(self) -> int | None:
        return None if self.run.ends is None else self.run.ends - self._start

    def tick(self, now: int) -> None:
        self.run.advance(self._start + now)
        if self.run.stuck == LOST and not self._attended:
            raise InputError(_TOO_MANY_GAPS)
        if self.run.stuck and not self._attended:
            self.keep_marked(now)
        if self.run.cue.phase == Phase.DONE:
            self._finish("complete")
        else:
            self._publish()

    def stalled(self, stalled: bool) -> None:
        (self.run.hold if stalled else self.run.release)(_STALLED, self.run.received)
        self._publish()

    def end(self, cause: Exception | None) -> None:
        """Anything but the end of a replayed file leaves the run to be found and continued."""
        self._cause = cause
        self._finish("stopped" if isinstance(cause, SourceEnded) else "recording")

    def shown(self, serial: int, now: int) -> None:
        self.run.shown(serial, self._start + now)

    def pause(self, now: int) -> None:
        self.run.hold(OPERATOR, self._start + now)
        self._publish()

    def resume(self, now: int) -> None:
        self.run.release(OPERATOR, self._start + now)
        self.run.end_break(self._start + now)
        self._publish()

    def overrule(self, index: int, rejected: bool) -> None:
        trials = self.run.trials
        if -len(trials) <= index < len(trials) and (rejected or not self._has_gap(trials[index])):
            self.run.overrule(index, rejected)
        self._publish()

    def relax(self, now: int) -> None:
        if watcher := self._eyes.get(self.run.stuck):
            watcher.rule = watcher.rule.relaxed()
        self.carry_on(now)

    def keep_marked(self, now: int) -> None:
        if self.run.stuck != LOST:
            self.run.keep_marked()
        self.carry_on(now)

    def carry_on(self, now: int) -> None:
        self.run.carry_on(self._start + now)
        self._publish()

    def stop(self, now: int = 0) -> None:
        self._finish("stopped")

    def status(self) -> Status:
        run = self.run
        status = Status(
            self.recorder.header,
            run.cue,
            tuple(run.trials),
            run.accepted(),
            run.protocol.trials_per_task,
            run.seconds_left(),
            run.is_held(OPERATOR),
            run.stuck,
        )
        return replace(status, ended=True, cause=self._cause, notices=self._notices()) if self.done else status

    def _has_gap(self, trial: CuedTrial) -> bool:
        sidecar = self.recorder.sidecar
        start, stop = (trial.sample + round(seconds * sidecar.sfreq) for seconds in sidecar.window)
        return any(start < sample < stop for sample in self._breaks)

    def _publish(self) -> None:
        run = self.run
        state = (run.cue, tuple(run.trials), len(run.finished), run.is_held(OPERATOR), run.stuck, self._breaks)
        if state != self._told:
            self._told, self.cue = state, run.cue
            self._on_status(self.status())  # before the disk, which may be slow
            self.recorder.note(self._sidecar_changes())

    def _sidecar_changes(self) -> dict[str, Any]:
        rule = asdict(self._eyes[BLINK].rule) if BLINK in self._eyes else None
        changes = {"trials": self.run.finished, "breaks": self._breaks, "blink_rule": rule}
        # Bridges alone are not worth a write to the disk just as a cue goes out.
        if self.done or changes["trials"] != self.recorder.sidecar.trials:
            return changes | {"bridged": tuple(self._bridged)}
        return changes

    def _finish(self, state: str) -> None:
        if self.done:
            return
        self.done = True
        self.run.hold(_STALLED, self.recorder.samples)
        self.run.received = self.recorder.samples
        try:
            self.recorder.close(self._sidecar_changes() | {"state": state})
        except InputError as error:
            self._cause = self._cause or error
        self._on_status(self.status())

    def _notices(self) -> tuple[Notice, ...]:
        sidecar, notices = self.recorder.sidecar, self._meter.reception().unit_notices()
        if BLINK not in self._eyes:
            notices.append(Notice("blinks", "No electrode is near the eyes, so blinks were not looked for."))
        if self.run.trials and (dead := np.array(sidecar.channels)[self._rails.dead].tolist()):
            notices.append(Notice("bad_channel", f"There was no signal on {', '.join(dead)}."))
        if sidecar.breaks:
            notices.append(Notice("gaps", f"Gaps in the signal: {len(sidecar.breaks)}. Each is marked."))
        if share := sum(count for _, count in sidecar.bridged) / max(self.recorder.samples, 1):
            message = f"{100 * share:.2g} % of the samples were lost, a few at a time, and bridged."
            notices.append(Notice("bridged", message))
        for reason in sorted(self.run.tolerated):
            count = sum(reason in trial.marks and not trial.rejected for trial in self.run.trials)
            if not count or reason in kept_by(self.run.protocol):
                continue
            message = f"To end the repeats, the run kept {counted(count, 'trial')} marked “{reason}”."
            if reason == RAILED:
                message += " Leave that electrode out, or training may drop them."
            notices.append(Notice("kept_marked", message))
        return tuple(notices)
