import subprocess
import sys

import numpy as np
import pytest
from made_up import easy
from switches import PERSON, RATE, run_of, trained

from eegsieve.pipeline import Controller, InputError, train, train_switch
from eegsieve.pipeline.live.replaying import replay_of
from eegsieve.pipeline.live.tuning import Tuning


def test_a_switch_from_python_is_the_one_that_the_window_trains():
    model = train_switch([run_of(1), run_of(2)], rest="rest")
    assert model.identity == trained().model.identity


@pytest.mark.parametrize("adapt", [None, False])
def test_a_program_gets_the_commands_of_a_replay(adapt):
    model, run = trained().model, run_of(3)
    controller = Controller(model, run.channels[::-1], RATE, adapt=adapt)
    decisions = [each for chunk in np.array_split(run.read()[::-1], 37, axis=1) for each in controller.feed(chunk)]
    replayed = replay_of(model, run, [], Tuning(adapt=adapt)).decisions
    assert [(d.sample, d.command) for d in decisions] == [(d.sample, d.command) for d in replayed]
    assert decisions[-1].probabilities == pytest.approx(replayed[-1].probabilities)
    assert any(decision.command for decision in decisions)


def test_no_window_is_judged_across_a_gap():
    model, values = trained().model, run_of(3).read()
    controller = Controller(model, PERSON.channels)
    controller.feed(values[:, :1000])
    controller.gap()
    decisions = controller.feed(values[:, 1500:2500])
    assert [d.reason == "gap" for d in decisions] == [d.sample < 1000 + model.samples for d in decisions]


def test_the_wrong_thing_is_refused():
    model = trained().model
    with pytest.raises(InputError, match="load_model"):
        Controller("switch.eegsieve")
    with pytest.raises(InputError, match="0 Hz"):
        Controller(model, sfreq=0)
    with pytest.raises(InputError, match=r"\(channels, samples\)"):
        Controller(model).feed(np.zeros((100, len(model.channels))))


def test_using_a_model_loads_neither_scikit_learn_nor_mne(tmp_path):
    trained().model.save(tmp_path / "switch.eegsieve")
    train(easy(), "csp").save(tmp_path / "csp.eegsieve")
    program = """
import sys, numpy as np
from eegsieve.pipeline import Controller, load_model
for name in ("switch", "csp"):
    model = load_model(name + ".eegsieve")
    values = np.random.default_rng(0).normal(0, 10, (len(model.channels), 1000))
    model.predict(values[:, : model.samples])
assert "mne" not in sys.modules
assert Controller(model, adapt=True).feed(values)
print([name for name in ("sklearn", "PySide6", "brainflow") if name in sys.modules])
"""
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == "[]"
