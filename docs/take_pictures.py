"""Retakes the manual's pictures: a sitting with the simulated person, and then real EEG.

python docs/take_pictures.py FOLDER    (with eegmmidb/ and flashes/bci2000/ in it)
"""

import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QPushButton, QWidget

from eegsieve.app.tabs.live.conversation import ConversationPanel
from eegsieve.app.tabs.live.simulated import SimulatedPanel
from eegsieve.app.tabs.visualize.scalp import ScalpView
from eegsieve.app.tabs.visualize.waveforms import WaveformView
from eegsieve.app.window.main_window import MainWindow
from eegsieve.app.window.start import application
from eegsieve.pipeline.acquire.cues import Cue, Phase
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.widgets import theme
from eegsieve.widgets.sitting.step_view import StepView

PICTURES = Path(__file__).parent / "pictures"
FAST = 100.0  # times real time


def wait(
    window: MainWindow, condition: Callable[[], object] = lambda: True, seconds: float = 0.3, idle: bool = True
) -> None:
    """For at least this long, and until the condition holds. With `idle`, also until no job runs."""
    start, loop = time.monotonic(), QEventLoop()
    while not (condition() and (window.jobs.idle or not idle) and time.monotonic() > start + seconds):
        if time.monotonic() > start + 120:
            raise TimeoutError(f"The guide is at {[step.text() for step in steps_of(window)]}.")
        QTimer.singleShot(20, loop.quit)
        loop.exec()


def take(widget: QWidget, name: str) -> None:
    """In 256 colours, which makes the file much smaller."""
    path = PICTURES / f"{name}.png"
    widget.grab().save(str(path))
    Image.open(path).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


def steps_of(window: MainWindow) -> list[StepView]:
    return [view for view in window.findChildren(StepView) if view.isVisible()]


def offered(window: MainWindow, label: str) -> QPushButton:
    def find() -> list[QPushButton]:
        buttons = [button for step in steps_of(window) for button in (step.main, *step.others)]
        return [button for button in buttons if button.isVisible() and button.text() == label]

    wait(window, find)
    return find()[0]


def take_a_flash(window: MainWindow, name: str, suits: Callable[[Cue], object]) -> None:
    screen, headset = window.driver.headset.stage.screen, window.driver.headset
    wait(window, lambda: screen.cue and screen.cue.page and suits(screen.cue), seconds=0, idle=False)
    headset.set_speed(1.0)
    wait(window, lambda: screen.cue and screen.cue.phase == Phase.FLASH and screen._is_lit, seconds=0, idle=False)
    take(screen, name)
    headset.set_speed(FAST)


def calibrate(window: MainWindow) -> None:
    for label in ("Yes, they can", "No, never", "Connect"):
        offered(window, label).click()
    start = offered(window, "Start recording")
    wait(window)
    take(window, "connected")
    start.click()
    take_a_flash(window, "flashes", lambda cue: cue.page and cue.page.target is not None)
    use = offered(window, "Use it")
    take(window, "verdict")
    use.click()


def converse(window: MainWindow) -> None:
    offered(window, "Start a conversation").click()
    (panel,), (simulated,) = window.findChildren(ConversationPanel), window.findChildren(SimulatedPanel)
    for question, wish in (("Did you sleep well?", "Yes"), ("Are you in pain?", "No")):
        wait(window, panel.ask.isVisible)
        simulated.wish.setText(wish)
        panel.question.setText(question)
        panel.ask.click()
        wait(window, lambda wish=wish: panel.answer.text() == wish and panel.ask.isVisible())
    window.driver.headset.set_speed(1.0)
    wait(window)
    take(window, "conversation")
    window.driver.headset.set_speed(FAST / 5)
    simulated.wish.setText("I want Max")
    panel.spell.trigger()
    take_a_flash(window, "speller", lambda cue: cue.page and len(cue.page.typed or "") > 2)
    wait(window, lambda: panel.answer.text() == "I want max")
    offered(window, "End the conversation").click()


def look_back(window: MainWindow) -> None:
    wait(window, lambda: not window.driver.runs.is_running)
    window.show_home()
    wait(window, window.home.list.count)
    window.home.list.setCurrentRow(0)
    wait(window, lambda: window.home.record.history)
    take(window, "participants")


def real_flashes(window: MainWindow, data: Path) -> None:
    window.documents.open(sorted((data / "flashes" / "bci2000").glob("*.dat")))
    wait(window, lambda: window.workspace.trials)
    window.show_tab("visualize")
    window.tabs.visualize.show_view(WaveformView)
    wait(window, seconds=1)
    take(window, "waveforms")


def real_imagery(window: MainWindow, data: Path) -> None:
    workspace = window.workspace
    window.documents.open([data / "eegmmidb" / f"S007R{run:02}.edf" for run in (4, 8, 12)])
    wait(window, lambda: workspace.recordings)
    workspace.select(classes={"T1": "left", "T2": "right"}, window=(0.5, 3.5))
    wait(window, lambda: workspace.trials)
    workspace.change_plan(methods=("auto", "tangent", "acsfc", "csp", "fbcsp", "dct"))
    window.show_tab("train")
    window.tabs.train.compare()
    wait(window)
    wait(window)  # until the verdict has been given its room
    take(window, "train")
    window.show_tab("visualize")
    window.tabs.visualize.show_view(ScalpView)
    wait(window, seconds=1)
    take(window, "scalp")


def new_window() -> MainWindow:
    window = MainWindow()
    window.resize(1360, 740)
    window.show()
    return window


if __name__ == "__main__":
    secrets.randbits = lambda _: 1  # the same simulated person each time, and one whose calibration is usable
    app = application()
    theme.apply_scheme(dark=False)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        QSettings().setValue("record/folder", folder)
        main = new_window()
        main.show_home()
        main.home.sit_with(Participant.of(Path(folder), "P01"))
        for part in (calibrate, converse, look_back):
            part(main)
        main.close()
        for show in (real_imagery, real_flashes):
            main = new_window()
            show(main, Path(sys.argv[1]))
            main.hide()
            main.driver.close()
