"""Drives Live under the X server that DISPLAY names, and prints what happened. test_keys.py runs it."""

import time

from PySide6.QtWidgets import QLineEdit
from Xlib import XK, X, display

from eegsieve.app.services import sound
from eegsieve.app.window.main_window import MainWindow
from eegsieve.app.window.start import application
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits, simulate
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.switch.training import train_switch

TRAITS = Traits(("F3", "F4", "C3", "Cz", "C4", "P3", "P4"), 125.0, effect=0.95)


def wait(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        app.processEvents()
        time.sleep(0.002)


def give_a_command():
    wait(lambda: live.decision.verdict.text() == "Resting" and live.decision.bars.shares[0] < 0.2)
    live.simulated.thought.setCurrentIndex(1)
    wait(lambda: live.decision.verdict.text() == "grasp")
    live.simulated.thought.setCurrentIndex(0)
    wait(lambda: live.decision.verdict.text() != "grasp")


def focus(window):
    window.set_input_focus(X.RevertToParent, X.CurrentTime)
    other.sync()


def typed():
    """The different keys that the other program got since it was last asked."""
    other.sync()
    events = [other.next_event() for _ in range(other.pending_events())]
    return "".join({chr(other.keycode_to_keysym(each.detail, 0)) for each in events if each.type == X.KeyPress})


if __name__ == "__main__":
    from eegsieve.app.sitting import headset

    sound._speaker = lambda: None
    headset.make_source = lambda *_, **__: SimulatorSource(SimulatedPerson(TRAITS, 5))
    app, other = application(), display.Display()
    editor = other.screen().root.create_window(0, 0, 50, 50, 0, X.CopyFromParent, event_mask=X.KeyPressMask)
    editor.map()
    window = MainWindow()
    window.show()
    window.show_tab("live")
    live, driver = window.tabs.live, window.driver
    runs = [simulate(("grasp", "rest"), 12, TRAITS, seed, rest_seconds=4) for seed in (1, 2)]
    driver.sitting.try_model(train_switch(runs, Selection(), "rest", 0.3).model, None)
    live.lead.step.main.click()
    wait(lambda: driver.state.electrodes)
    live.headset.set_speed(12.0)
    driver.sitting.accept_today()
    next(each for each in live.lead.step.others if each.text() == "Run the switch").click()
    print("at the start:", "on" if window.guide.outputs.isVisible() else "off")

    driver.change(keys={"grasp": "y"})
    live.outputs.keys.click()
    wait(lambda: window.jobs.idle)
    (field := QLineEdit(window)).show()
    field.setFocus()
    focus(other.create_resource_object("window", int(window.winId())))
    wait(field.hasFocus)
    give_a_command()
    print(f"with the focus in EEG Sieve, it got: {field.text()!r}")

    focus(editor)
    wait(lambda: not window.isActiveWindow() and window.guide.outputs.isVisible())
    give_a_command()
    print(f"the other program got: {typed()!r}")

    for kind in (X.KeyPress, X.KeyRelease):
        other.xtest_fake_input(kind, other.keysym_to_keycode(XK.XK_F12))
    other.sync()
    wait(lambda: not live.outputs.keys.isChecked())
    typed()
    give_a_command()
    print(f"after F12: {'on' if window.guide.outputs.isVisible() else 'off'}, and the other program got: {typed()!r}")

    window.close()
