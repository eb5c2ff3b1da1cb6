"""`eegsieve doctor`: check that this computer can do what a sitting needs."""

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path

from ...pipeline.acquire.checks.headset_report import Finding
from ...pipeline.live.outputs.keyboard import STOP_KEY_LABEL
from ...pipeline.sitting.computer_check import STOP_KEY_SECONDS, check_system, report_fields, report_text
from ..window.start import application, has_display
from .output import Outcome, say

_NO_QT = Finding("Window", "bad", "Qt cannot start.", "Start with packaging/launch.py, which installs what it needs.")
_NO_DISPLAY = Finding("Screens", "warn", "There is no display.", "Log in at the computer itself to open the window.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--network", action="store_true", help="also send an empty LSL stream, and search the network for streams")
    add("--stop-key", action="store_true", help=f"also wait for you to press {STOP_KEY_LABEL}")
    add("--out", type=Path, metavar="DIR", help="try this folder for recordings, not the window's")


def run(args: argparse.Namespace) -> Outcome:
    found, folder = _in_a_child()
    if args.stop_key:
        say(f"Press {STOP_KEY_LABEL} within {STOP_KEY_SECONDS} seconds.")
    found += check_system(args.out.absolute() if args.out else folder, args.network, args.stop_key)
    return Outcome(report_text(found), report_fields(found))


def _in_a_child() -> tuple[list[Finding], Path | None]:
    """Qt ends the whole process if it lacks a library or cannot reach the display."""
    spawning = multiprocessing.get_context("spawn")
    with suppress(BrokenProcessPool, ImportError), ProcessPoolExecutor(1, spawning) as child:
        return child.submit(_check_with_qt).result()
    return [_NO_QT], None


def _check_with_qt() -> tuple[list[Finding], Path]:
    """Qt is imported here, so that the command can report that it is broken."""
    from PySide6.QtCore import QTimer

    from ..services.computer_check import SECONDS_TO_PLAY, SoundCheck, check_screens
    from ..services.settings import recordings_folder

    if is_headless := not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = application()
    sound = SoundCheck(app)
    heard = sound.play()
    if any(finding.mood == "good" for finding in heard):
        QTimer.singleShot(round(1000 * SECONDS_TO_PLAY), app.quit)
        app.exec()
    sound.close()
    return [*heard, _NO_DISPLAY if is_headless else check_screens()], recordings_folder()
