"""`eegsieve info`: what a file holds."""

import argparse
import math
from collections.abc import Sequence

from ...pipeline.base.wording import counted, listed
from ...pipeline.eeg.blinks import find_blinks
from ...pipeline.eeg.choices import choices_in, is_of_a_choice
from ...pipeline.eeg.montage import positions_of
from ...pipeline.eeg.recording import Recording
from ...pipeline.files.channel_roles import Channel, Role, left_out_text
from .file_options import add_reading_options, read_files
from .output import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording, or a file or folder of ready-cut trials")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    (recording,) = read_files([args.file], args)
    counts = recording.event_counts()
    blinks = [round(float(seconds), 3) for seconds in find_blinks(recording)]
    fields = {
        "sfreq": recording.sfreq,
        "sfreq_from_clock": recording.rate_from_clock,
        "highpass": recording.passband.highpass or None,
        "lowpass": recording.passband.lowpass,
        "channels": recording.channels,
        "eog": recording.eog,
        "samples": recording.samples - _bridged(recording),
        "bridged": _bridged(recording),
        "gaps": _gaps(recording),
        "left_out": dict(recording.left_out),
        "bad_channels": recording.bad_channels,
        "day": recording.day,
        "events": counts,
        "classes": {label: name for label, name in recording.classes.items() if label in counts},
        "blinks": blinks,
    }
    return Outcome(_description(recording, blinks), fields, recording.notices)


def _description(recording: Recording, blinks: Sequence[float]) -> str:
    placed = positions_of(recording.channels, recording.placed)
    unplaced = [name for name in recording.channels if name not in placed]
    rejected = sum(bool(event.rejected) for event in recording.events)
    bridged = _bridged(recording)
    lines = {
        "File": f"{recording.name} (simulated)" if recording.simulated else recording.name,
        "Length": f"{recording.seconds:.1f} s, {recording.samples - bridged} samples at {recording.sfreq:g} Hz",
        "Rate": "guessed from its clock" if recording.rate_from_clock else "",
        "Filtered": _filters(recording),
        "Gaps": listed([f"{sample / recording.sfreq:.1f} s" for sample in _gaps(recording)], 8),
        "Bridged": counted(bridged, "lost sample") if bridged else "",
        "Day": recording.day,
        "Runs": str(len(recording.run_starts) + 1) if recording.run_starts else "",
        "Trials": _trials(recording),
        "EEG": f"{len(recording.channels)}: {', '.join(recording.channels)}",
        "No position": ", ".join(unplaced) if placed else "all",
        "EOG": ", ".join(recording.eog),
        "Left out": left_out_text([Channel(name, Role.OTHER, why) for name, why in recording.left_out.items()]),
        "Marked bad": ", ".join(recording.bad_channels),
        "Events": _events(recording) or "none",
        "Rejected": str(rejected or ""),
        "Blinks": str(len(blinks)),
    }
    return "\n".join(f"{heading:<13}{text}" for heading, text in lines.items() if text)


def _filters(recording: Recording) -> str:
    cutoffs = zip(("high-pass", "low-pass"), recording.passband, strict=True)
    return ", ".join(f"{kind} {hz:.3g} Hz" for kind, hz in cutoffs if 0 < hz < math.inf)


def _gaps(recording: Recording) -> tuple[int, ...]:
    """The first sample after each. The ends of ready-cut trials are none."""
    return () if recording.ready_cut else recording.breaks


def _bridged(recording: Recording) -> int:
    return sum(count for _, count in recording.bridged)


def _trials(recording: Recording) -> str:
    if not (recording.ready_cut and recording.window):
        return ""
    return f"{len(recording.events)}, ready cut, from {recording.window[0]:g} to {recording.window[1]:g} s"


def _events(recording: Recording) -> str:
    named = {label: f"{label} = {name}" for label, name in recording.classes.items() if name != label}
    counts = {label: count for label, count in recording.event_counts().items() if not is_of_a_choice(label)}
    ordered = sorted(counts.items(), key=lambda each: each[0] not in recording.classes)
    parts = [f"{named.get(label, label)} ({count})" for label, count in ordered]
    if choices := choices_in(recording):
        turns = sum(len(choice.turns) for choice in choices)
        parts.append(f"{counted(len(choices), 'choice')} of {counted(turns, 'turn')} in all")
    return ", ".join(parts)
