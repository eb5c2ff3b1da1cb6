import subprocess
import sys

from keyboards import wait_for
from mne_lsl import lsl

from eegsieve.pipeline.live.decider import Decision
from eegsieve.pipeline.live.outputs import lsl as outlets
from eegsieve.pipeline.live.outputs.outputs import Outputs


def test_a_receiver_goes_on_getting_commands_and_texts_after_the_markers_were_off():
    outputs = Outputs()
    outputs.turn_on_markers()()
    (found,) = lsl.resolve_streams(5, name=outlets.MARKERS_NAME)
    inlet = lsl.StreamInlet(found)
    inlet.open_stream(5)
    outputs.turn_off()
    outputs.turn_on_markers()()
    outputs.turn_on_decisions(["left", "right"])()
    wait_for(lambda: outputs.send_text("there?") or inlet.pull_sample(0.1)[0])
    for _ in range(10):
        outputs.send(Decision(0, "right", command="right"), 0.0)
    outputs.send_text("ça va ")
    heard = []
    wait_for(lambda: heard.extend(inlet.pull_sample(0.1)[0]) or "ça va " in heard)
    outputs.turn_off()
    assert heard[-11:] == [*["right"] * 10, "ça va "]


def test_the_identity_outlasts_the_program_but_two_at_once_differ():
    program = f"import {outlets.__name__} as outlets; print(outlets._source_id('a'))"
    own = outlets._source_id("a")
    beside_it = subprocess.check_output([sys.executable, "-P", "-c", program], text=True).strip()
    outlets._place().release()
    outlets._place.cache_clear()
    after_it = subprocess.check_output([sys.executable, "-P", "-c", program], text=True).strip()
    assert beside_it != own == after_it != outlets._source_id("b")
