"""What the test of a headset found, in words, and as a file for a bug report."""

import json
import math
import platform
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from ...base.version import VERSION
from ...base.wording import counted, listed
from ...base.writing import replacing
from ...eeg import quality
from ..timing import LONG_BURST
from .headset_test import Measurements

FORMAT = "eegsieve-headset-test"
CLEAR_ALPHA = 2.0  # times the power with open eyes
_RATE_TOLERANCE = 0.02
_FEW_LOST = 0.01
_RADIO = "Bring the receiver close to the headset, on an extension lead, away from Wi-Fi and USB 3 sockets."


@dataclass(frozen=True)
class Finding:
    topic: str
    mood: str  # good, info, warn or bad
    text: str
    remedy: str = ""


def findings(found: Measurements) -> list[Finding]:
    judges: list[Callable[[Measurements], Finding]] = [_rate, _losses, _bursts] if found.timed else []
    # With the wrong units, every electrode looks flat or noisy.
    judges += [_units] if found.reception.unit_fault() else [_units, _electrodes, _hum, _blinks, _alpha]
    left_out = [Finding("Left out", "info", f"{found.device.left_out}.")] if found.device.left_out else []
    return [judge(found) for judge in judges] + left_out


def conclusion(found: Measurements) -> Finding:
    """The findings in one line."""
    for mood, advice in (("bad", "Put this right before you record"), ("warn", "You can record, but look at")):
        if topics := [each.topic.lower() for each in findings(found) if each.mood == mood]:
            return Finding("Result", mood, f"{advice}: {', '.join(topics)}.")
    return Finding("Result", "good", "Nothing needs putting right.")


def report(found: Measurements) -> dict[str, Any]:
    """It holds no EEG, no participant, and no address of the device or the computer."""
    device, reception = found.device, found.reception
    figures = {
        "rate": reception.rate if found.timed else math.nan,
        "bridged_share": reception.bridged,
        "burst_seconds": reception.burst if found.timed else math.nan,
        "amplitude": reception.amplitude,
        "hum": found.hum,
        "alpha_rise": found.alpha_rise,
    }
    return {
        "format": FORMAT,
        "version": 1,
        "software": {"eegsieve": VERSION, "system": platform.platform(), **_driver_versions()},
        "device": device.name,
        "sfreq": device.sfreq,
        "electrodes": found.grades,
        "left_out": {channel.name: channel.reason for channel in device.sent if channel.reason},
        **{key: float(f"{value:.5g}") if math.isfinite(value) else None for key, value in figures.items()},
        "gaps": reception.gaps,
        "dropouts": found.dropouts,
        "mains": found.mains,
        "blink_rule": found.rule and asdict(found.rule),
        "result": conclusion(found).mood,
        "findings": list(map(asdict, findings(found))),
    }


def save_report(found: Measurements, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps(report(found), indent=1, ensure_ascii=False), encoding="utf-8")


def _driver_versions() -> dict[str, str]:
    versions = {}
    for name in ("brainflow", "mne-lsl"):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def _rate(found: Measurements) -> Finding:
    rate, stated = found.reception.rate, found.device.sfreq
    text = f"{rate:.1f} samples a second; the source says {stated:g}."
    if abs(rate / stated - 1) <= _RATE_TOLERANCE:
        return Finding("Rate", "good", text)
    remedy = "Set the true rate in the program that sends it, or in the board's settings (--sfreq)."
    if rate < stated:
        remedy = f"Samples may be lost without a trace. {_RADIO} If that changes nothing: {remedy}"
    return Finding("Rate", "bad", text, remedy)


def _losses(found: Measurements) -> Finding:
    reception = found.reception
    if found.dropouts:
        text = f"The signal stopped {counted(found.dropouts, 'time')}. {reception.losses()}"
        return Finding("Losses", "bad", text, f"Charge the headset. {_RADIO}")
    if reception.gaps or reception.bridged > _FEW_LOST:
        return Finding("Losses", "bad" if reception.gaps > 2 else "warn", reception.losses(), _RADIO)
    return Finding("Losses", "good", reception.losses())


def _bursts(found: Measurements) -> Finding:
    text = f"About {1000 * found.reception.burst:.0f} ms of signal arrive at a time."
    if not found.reception.burst > LONG_BURST:
        return Finding("Bursts", "good", text)
    remedy = found.device.burst_advice or "Choose a smaller chunk size in the program that sends it."
    return Finding("Bursts", "warn", f"{text} Cues allow for that, but feedback lags.", remedy)


def _units(found: Measurements) -> Finding:
    if math.isnan(found.reception.amplitude):
        return Finding("Units", "bad", "Every channel is constant.", "Switch the channels on, and check the leads.")
    if fault := found.reception.unit_fault():
        return Finding("Units", "bad", *fault)
    return Finding("Units", "good", f"About {found.reception.amplitude:.0f} µV, as EEG should be.")


def _electrodes(found: Measurements) -> Finding:
    faults = {word: [name for name in found.grades if found.grades[name] == word] for word in quality.REMEDIES}
    remedies = [
        f"{word.capitalize()}: {listed(names, 8)} ({quality.REMEDIES[word]})."
        for word, names in faults.items()
        if names
    ]
    good, count = sum(word == quality.GOOD for word in found.grades.values()), len(found.grades)
    mood = "good" if good == count else "warn" if 2 * good >= count else "bad"
    return Finding("Electrodes", mood, f"{good} of {count} are good.", " ".join(remedies))


def _hum(found: Measurements) -> Finding:
    if found.mains is None:
        return Finding("Hum", "good", "No mains hum was found.")
    text = f"{found.hum:.3g} µV at {found.mains:g} Hz."
    if found.hum <= quality.HUM:
        return Finding("Hum", "good", text)
    remedy = "Check the reference and ground electrodes. Unplug the computer's charger, and move away from mains leads."
    return Finding("Hum", "warn", text, remedy)


def _blinks(found: Measurements) -> Finding:
    if found.rule:
        return Finding("Blinks", "good", f"Clear on {' and '.join(found.rule.channels)}.")
    remedy = "Check the electrodes nearest the eyes. Without them, trials with blinks are not noticed."
    return Finding("Blinks", "warn", "No clear blinks were seen.", remedy)


def _alpha(found: Measurements) -> Finding:
    if math.isnan(found.alpha_rise):
        return Finding("Alpha", "info", "No electrode works, so it was not measured.")
    text = f"{found.alpha_rise:.1f} times as strong with closed eyes, on {listed(found.alpha_channels, 4)}."
    if found.alpha_rise >= CLEAR_ALPHA:
        return Finding("Alpha", "good", text)
    if found.device.simulated:
        return Finding("Alpha", "info", f"{text} Nobody closes their eyes in this source.")
    remedy = (
        "It should at least double. Check the reference, the electrodes at the back, and the channels' names. "
        "Some people have little alpha, and it is weak at the front."
    )
    return Finding("Alpha", "warn", text, remedy)
