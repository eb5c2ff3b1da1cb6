import numpy as np
import pytest
from switches import PERSON, RATE, acted, trained

from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.live.decider import Decision
from eegsieve.pipeline.live.live_decoder import LiveDecoder
from eegsieve.pipeline.live.outputs import keyboard
from eegsieve.pipeline.live.outputs.outputs import Outputs

COMMAND = Decision(0, "right", command="right")


class Keys:
    def __init__(self, monkeypatch):
        self.pressed, self.is_open = [], False
        monkeypatch.setattr(keyboard, "open_keyboard", self._open)

    def _open(self, on_stop):
        self.stop, self.is_open = on_stop, True
        return self

    def press(self, key):
        self.pressed.append(key)

    def close(self):
        self.is_open = False


@pytest.fixture
def keys(monkeypatch):
    return Keys(monkeypatch)


@pytest.fixture
def outputs(keys):
    made = Outputs()
    made.turn_on_keys({"right": "y"})()
    return made


def test_the_stop_key_stops_at_once_whoever_else_is_busy(outputs, keys):
    outputs.send(COMMAND, 0.0)
    keys.stop()
    outputs.send(COMMAND, 0.0)
    assert (keys.pressed, keys.is_open, outputs.on) == (["y"], False, frozenset())


@pytest.mark.parametrize(("seconds", "pressed"), [(0.25, ["y"]), (16, [])])
def test_a_command_that_arrives_late_in_a_burst_presses_no_key(outputs, keys, seconds, pressed):
    values, heard = acted(12, "right", 4, None, 16), []
    decoder = LiveDecoder(trained().model, Device("", RATE, PERSON.channels), heard.append, act=outputs.send)
    size = round(seconds * RATE)
    for index, chunk in enumerate(np.split(values, values.shape[1] // size, axis=1) if seconds < 1 else [values], 1):
        decoder.feed(chunk)
        decoder.tick(index * chunk.shape[1])
    assert sum(bool(each.command) for each in heard) == 1 and keys.pressed == pressed


def test_no_key_goes_to_the_program_itself(outputs, keys):
    outputs.is_in_front = True
    outputs.send(COMMAND, 0.0)
    assert not keys.pressed


def test_an_output_that_is_turned_off_while_it_opens_stays_off(keys):
    outputs = Outputs()
    opener = outputs.turn_on_keys({"right": "y"})
    outputs.turn_off()
    opener()
    outputs.send(COMMAND, 0.0)
    assert not (keys.pressed or keys.is_open or outputs.on)


def test_one_that_cannot_open_is_not_called_on(monkeypatch):
    def refuse(on_stop):
        raise InputError("No display.")

    monkeypatch.setattr(keyboard, "open_keyboard", refuse)
    outputs = Outputs()
    with pytest.raises(InputError):
        outputs.turn_on_keys({})()
    assert not outputs.on
