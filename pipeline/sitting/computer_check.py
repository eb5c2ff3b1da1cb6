"""Whether this computer can do what a sitting needs. No finding names a person, a folder, a host or a stream."""

import os
import platform
import queue
import re
import secrets
import shutil
import sys
import tempfile
import textwrap
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

from ..acquire.checks.headset_report import Finding
from ..acquire.sources.board_errors import missing_libraries
from ..acquire.sources.boards import boards
from ..acquire.sources.streams import lsl_library, resolve
from ..base.brainflow_loader import has_brainflow_log
from ..base.errors import InputError
from ..base.optional import OPTIONAL, require
from ..base.progress import checkpoint
from ..base.version import VERSION
from ..base.wording import counted
from ..live.outputs.keyboard import STOP_KEY_LABEL, KeyOutput, are_keys_on

STOP_KEY_SECONDS = 10
_SEARCH_SECONDS = 2.0
_ENOUGH_BYTES = 1e9
_CLOUD_FOLDERS = re.compile(r"onedrive|dropbox|google ?drive|mobile documents|cloudstorage|nextcloud", re.IGNORECASE)
_PACKAGES = ("PySide6-Essentials", "numpy", "mne", "mne-lsl", "brainflow")
_MARKS = {"good": "ok", "info": "", "warn": "check", "bad": "FAULT"}
_ANOTHER_FOLDER = "Choose another with Folder… on the list of participants."


def check_keys(wait_for_stop_key: bool = False) -> Finding:
    """Nothing is typed. With `wait_for_stop_key`, the user has STOP_KEY_SECONDS to press it."""
    if are_keys_on():
        return Finding("Keys", "good", f"They are on now, and {STOP_KEY_LABEL} stops them.")
    stops: queue.SimpleQueue[InputError | None] = queue.SimpleQueue()
    try:
        with closing(KeyOutput({}, stops.put, lambda: True)):
            deadline = time.monotonic() + STOP_KEY_SECONDS
            while wait_for_stop_key and stops.empty() and time.monotonic() < deadline:
                checkpoint()
                time.sleep(0.05)
    except InputError as error:
        return _refused("Keys", error)
    if not wait_for_stop_key:
        return Finding("Keys", "good", f"They may be pressed in other programs, with {STOP_KEY_LABEL} to stop them.")
    if stops.empty():
        remedy = "Try it with and without Fn. Do not let a switch press keys until it is heard."
        return Finding("Keys", "bad", f"{STOP_KEY_LABEL} was not heard.", remedy)
    if failure := stops.get():
        return _refused("Keys", failure)
    return Finding("Keys", "good", f"{STOP_KEY_LABEL} was heard, so it will stop the keys.")


def check_lsl(use_network: bool = False) -> Finding:
    """With `use_network`, it offers an empty stream for a moment, and searches for that and for others."""
    try:
        library = lsl_library()
    except InputError as error:
        return _refused("LSL", error)
    if not use_network:
        return Finding("LSL", "good", "Its library loads. The network was not searched.")
    source_id = secrets.token_hex(8)
    firewall = "Let EEG Sieve through the firewall, and turn off any VPN. On a Mac, allow it under Local Network."
    try:
        outlet = library.StreamOutlet(library.StreamInfo("EEG Sieve check", "Test", 1, 1.0, "float32", source_id))
    except RuntimeError:
        return Finding("LSL", "warn", "No stream can be sent.", firewall)
    found = [stream.source_id for stream in resolve(_SEARCH_SECONDS)]
    del outlet
    if source_id not in found:
        return Finding("LSL", "warn", "A stream that was sent from this computer could not be found.", firewall)
    return Finding("LSL", "good", f"A test stream was sent and found, and {counted(len(found) - 1, 'other')} too.")


def check_boards() -> Finding:
    try:
        count = len(boards())
    except InputError as error:
        return _refused("Boards", error)
    if missing := missing_libraries():
        text = " ".join(f"{library} is missing, which these need: {users}." for library, (_, users) in missing.items())
        packages = " and ".join(package for package, _ in missing.values())
        return Finding("Boards", "warn", text, f"If you use one of them, install {packages} (on Debian or Ubuntu).")
    if not has_brainflow_log():
        remedy = "If several are near, give the device name of yours when you connect."
        return Finding("Boards", "warn", "BrainFlow can keep no log, so it cannot say which headset it found.", remedy)
    return Finding("Boards", "good", f"BrainFlow loads, and knows {count} boards. None was connected to.")


def check_formats() -> list[Finding]:
    """One finding for each kind of file that this installation cannot handle."""
    found = []
    for module in sorted(OPTIONAL.keys() - {"mne_lsl"}):
        try:
            require(module)
        except InputError as error:
            found.append(_refused("Files", error))
    return found or [Finding("Files", "good", "Every reader is installed, and so is ONNX export.")]


def check_folder(folder: Path) -> Finding:
    """`folder` is where recordings go. If it is still to be made, the one above it is tried."""
    try:
        existing = next(each for each in (folder, *folder.parents) if each.exists())
        with tempfile.TemporaryDirectory(prefix=".eegsieve-check-", dir=existing) as trial:
            with Path(trial, "draft").open("wb") as file:
                file.write(bytes(4096))
                file.flush()
                os.fsync(file.fileno())
            Path(trial, "draft").replace(Path(trial, "run"))
        free = shutil.disk_usage(existing).free
    except (OSError, StopIteration) as error:
        why = getattr(error, "strerror", None) or "its drive is not there"
        return Finding("Data folder", "bad", f"Nothing can be recorded into it: {why}.", _ANOTHER_FOLDER)
    if free < _ENOUGH_BYTES:
        return Finding("Data folder", "warn", f"Only {free / 1e6:.0f} MB are free.", f"Make room. {_ANOTHER_FOLDER}")
    if _CLOUD_FOLDERS.search(str(folder)):
        remedy = f"Recordings are health data, and copying can lock a run while it grows. {_ANOTHER_FOLDER}"
        return Finding("Data folder", "warn", "It seems to be copied to a cloud service.", remedy)
    return Finding("Data folder", "good", f"It can be written to, and has {free / 1e9:.0f} GB free.")


def check_system(folder: Path | None, use_network: bool = False, wait_for_stop_key: bool = False) -> list[Finding]:
    """All that needs no window. It takes a few seconds."""
    found = [check_keys(wait_for_stop_key), check_lsl(use_network), check_boards(), *check_formats()]
    return [*found, check_folder(folder)] if folder else found


def conclusion(findings: Sequence[Finding]) -> Finding:
    for mood, advice in (("bad", "Put this right before a sitting"), ("warn", "You can hold a sitting, but look at")):
        if topics := dict.fromkeys(each.topic for each in findings if each.mood == mood):
            return Finding("Result", mood, f"{advice}: {', '.join(topics)}.")
    return Finding("Result", "good", "Nothing needs putting right.")


def software() -> dict[str, str]:
    versions = {
        "eegsieve": VERSION + (" (bundle)" if getattr(sys, "frozen", False) else ""),
        "system": platform.platform(),
        "python": platform.python_version(),
    }
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def report_fields(findings: Sequence[Finding]) -> dict[str, Any]:
    return {"software": software(), "result": conclusion(findings).mood, "findings": list(map(asdict, findings))}


def report_text(findings: Sequence[Finding]) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in software().items())
    return "\n".join([*map(finding_lines, findings), "", conclusion(findings).text, textwrap.fill(versions, 100)])


def finding_lines(finding: Finding) -> str:
    lead = f"{finding.topic:<12}{_MARKS[finding.mood]:<7}"
    words = f"{finding.text} {finding.remedy}"
    return textwrap.fill(words, 100, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False)


def _refused(topic: str, error: InputError) -> Finding:
    """A library's own words stand in brackets, and are left out because they may hold a path."""
    cause, _, remedy = re.sub(r" \(.*\)", "", str(error), flags=re.DOTALL).partition(". ")
    return Finding(topic, "warn", f"{cause}." if remedy else cause, remedy)
