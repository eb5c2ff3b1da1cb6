"""Stand-ins for the keyboard."""

import time

from eegsieve.pipeline.live.outputs import keyboard


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


class Keys:
    """Takes the place of the system's keyboard, and notes what is pressed."""

    def __init__(self, monkeypatch):
        self.pressed, self.down, self.seconds_held = [], [], []
        self.is_open = self.is_stop_down = False
        self.failure = None
        monkeypatch.setattr(keyboard, "open_keyboard", self._open)

    def _open(self):
        self.is_open = True
        return self

    def press(self, key):
        self.down.append(time.monotonic())
        self.pressed.append(key)

    def release(self):
        self.seconds_held.append(time.monotonic() - self.down.pop())

    def was_stop_pressed(self):
        if self.failure:
            raise self.failure
        return self.is_stop_down

    def is_focus_ours(self):
        return False

    def close(self):
        self.is_open = False
