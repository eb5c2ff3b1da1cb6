import numpy as np
import pytest
from keyboards import Keys, wait_for
from switches import PERSON, RATE, acted, trained

from eegsieve.pipeline.acquire.sources.source import Device
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.live.decider import Decision
from eegsieve.pipeline.live.live_decoder import LiveDecoder
from eegsieve.pipeline.live.outputs import keyboard
from eegsieve.pipeline.live.outputs.outputs import Outputs

COMMAND = Decision(0, "right", command="right")


@pytest.fixture
def keys(monkeypatch):
    return Keys(monkeypatch)


@pytest.fixture
def outputs(keys):
    made = Outputs()
    made.turn_on_keys({"right": "y"})()
    yield made
    made.turn_off()


def test_the_stop_key_stops_at_once_whoever_else_is_busy(outputs, keys):
    outputs.send(COMMAND, 0.0)
    wait_for(lambda: keys.pressed)
    keys.is_stop_down = True
    wait_for(lambda: not outputs.on)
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
    outputs.send_text(".")
    wait_for(lambda: "." in keys.pressed)
    assert sum(bool(each.command) for each in heard) == 1 and keys.pressed == [*pressed, "."]


def test_no_key_goes_to_the_program_itself(outputs, keys):
    outputs.is_in_front = True
    outputs.send(COMMAND, 0.0)
    outputs.send_text("no")
    outputs.is_in_front = False
    outputs.send_text(".")
    wait_for(lambda: keys.pressed)
    assert keys.pressed == ["."]


def test_a_text_is_typed_in_order_and_each_key_is_held_for_programs_that_poll(keys):
    outputs = Outputs()
    outputs.turn_on_keys({})()
    outputs.send_text("Я é\x1b\b")
    wait_for(lambda: len(keys.seconds_held) == 4)
    outputs.turn_off()
    assert keys.pressed == ["Я", "space", "é", "backspace"] and min(keys.seconds_held) >= 0.05


def test_turning_off_lets_go_of_the_key_and_drops_the_rest(outputs, keys, monkeypatch):
    monkeypatch.setattr(keyboard, "HOLD_SECONDS", 600)
    outputs.send_text("hello")
    wait_for(lambda: keys.down)
    outputs.turn_off()
    assert (keys.pressed, keys.down, keys.is_open) == (["h"], [], False)


def test_keys_go_off_and_say_why_when_the_stop_key_can_no_longer_be_heard(keys):
    failures = []
    outputs = Outputs(on_failure=failures.append)
    outputs.turn_on_keys({})()
    keys.failure = OSError("the display has gone")
    wait_for(lambda: failures)
    assert "the display has gone" in str(failures[0]) and not (outputs.on or keys.is_open)


def test_an_output_that_is_turned_off_while_it_opens_stays_off(keys):
    outputs = Outputs()
    opener = outputs.turn_on_keys({"right": "y"})
    outputs.turn_off()
    opener()
    outputs.send(COMMAND, 0.0)
    assert not (keys.pressed or keys.is_open or outputs.on)


def test_one_that_cannot_open_is_not_called_on(monkeypatch):
    def refuse():
        raise InputError("No display.")

    monkeypatch.setattr(keyboard, "open_keyboard", refuse)
    outputs = Outputs()
    with pytest.raises(InputError):
        outputs.turn_on_keys({})()
    assert not outputs.on


def test_keys_do_not_come_on_if_the_stop_key_cannot_be_heard(keys):
    keys.failure, outputs = OSError("the key is taken"), Outputs()
    with pytest.raises(InputError, match="the key is taken"):
        outputs.turn_on_keys({})()
    assert not outputs.on


@pytest.mark.parametrize("told_by", ["the system", "the window"])
def test_keys_that_wait_are_dropped_when_a_window_of_ours_takes_the_focus(keys, told_by):
    answers = [True]

    def is_ours(asked):
        return asked == told_by and bool(answers) and answers.pop()

    keys.is_focus_ours = lambda: is_ours("the system")
    output = keyboard.KeyOutput({}, lambda failure: None, lambda: is_ours("the window"))
    output.send_text("no")
    wait_for(lambda: not (answers or output._waiting))
    output.send_text(".")
    wait_for(lambda: keys.pressed)
    output.close()
    assert keys.pressed == ["."]
