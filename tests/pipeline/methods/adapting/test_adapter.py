from dataclasses import replace

import changes
import numpy as np
import pytest
from days import first_days_model, run_on, windows_on
from switches import PERSON, RATE, acted, decided, moments, trained

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.methods.adapting import steps
from eegsieve.pipeline.model.predicting import predict_recordings


def adapted(X, method="tangent"):
    return first_days_model(method).adapter().in_turn(X)


def accuracy(probabilities, y):
    return np.mean(probabilities.argmax(axis=1) == y)


@pytest.mark.parametrize("method", ["tangent", "csp", "auto"])
def test_it_helps_on_later_days_and_costs_little_on_the_same(method):
    def gain(X, y):
        return accuracy(adapted(X, method), y) - accuracy(first_days_model(method).predict_proba(X), y)

    assert np.mean([gain(*windows_on(day)) for day in range(1, 7)]) > 0.03
    assert gain(*windows_on(0, seed=1)) > -0.06


def test_no_decision_depends_on_a_later_trial_or_on_a_label():
    def probabilities(run):
        predictions, _ = predict_recordings(first_days_model(), [run], Selection(), adapt=True)
        return [each.probabilities["left"] for each in predictions]

    run = run_on(1)
    shorter_and_all_left = replace(run, events=tuple(replace(event, label="left") for event in run.events[:15]))
    assert probabilities(shorter_and_all_left) == pytest.approx(probabilities(run)[:15])


DISTRACTIONS = {
    "an artifact": lambda: windows_on(1, seed=1)[0][:2] * np.array([1, 1, 1, 100, 1, 1, 1, 1, 1])[:, None],
    "ten minutes of rest": lambda: windows_on(1, ("rest",), 240, seed=1)[0],
    "twenty of one class": lambda: windows_on(1, ("left",), 20, seed=1)[0],
}


@pytest.mark.parametrize("name", DISTRACTIONS)
def test_it_is_not_dragged_off(name):
    X, _ = windows_on(1)
    plain, distracted = first_days_model().adapter(), first_days_model().adapter()
    for adapter, windows in ((plain, X[:20]), (distracted, [*X[:20], *DISTRACTIONS[name]()])):
        for window in windows:
            adapter.learn(window)
    X, y = windows_on(1, seed=2)
    assert accuracy(distracted.probabilities(X)[0], y) > max(accuracy(plain.probabilities(X)[0], y) - 0.06, 0.8)


def test_a_switch_is_quiet_through_ten_minutes_of_rest_and_then_fires():
    times = np.array(moments(decided(acted(600, *["right", 4, None, 6] * 3))))
    assert np.sum(times < 600) <= 10 and {0, 1, 2} <= {*((times - 600) // 10)}


def test_other_methods_say_that_they_cannot():
    with pytest.raises(InputError, match="dct cannot adapt"):
        replace(first_days_model(), method="dct").adapter()


def test_a_day_that_shrinks_the_scores_is_not_taken_for_one_long_streak():
    model, (X, y) = first_days_model("auto"), windows_on(3, per_class=40, seed=1)
    plain, adapted = (np.mean(p.argmax(axis=1) == y) for p in (model.probabilities(X), model.adapter().in_turn(X)))
    assert adapted > plain - 0.1


@pytest.mark.parametrize("change", [changes.gains, changes.mixing, changes.amplifier])
def test_after_a_step_it_decides_as_if_the_day_had_begun_there(change):
    before, after = windows_on(1)[0], change(windows_on(1, seed=1)[0], np.random.default_rng(1))
    together = adapted(np.concatenate([before, after]))[len(before) :]
    assert together[2:] == pytest.approx(adapted(after)[2:])


def test_a_bad_stretch_leaves_no_trace():
    (before, _), (after, _) = windows_on(1), windows_on(1, seed=1)
    bad = changes.loose_electrode(windows_on(1, seed=2)[0], np.random.default_rng(0))
    with_it, without = (adapted(np.concatenate(parts)) for parts in ([before, bad, after], [before, after]))
    assert with_it[-len(after) :] == pytest.approx(without[-len(after) :])


def test_a_day_of_many_steps_is_kept_within_bounds():
    X, adapter = windows_on(1)[0], first_days_model().adapter()
    for seed in range(5):
        adapter.in_turn(changes.mixing(X, np.random.default_rng(seed)))
    assert len(adapter._day) == 160 and len(adapter._windows) == len(X)


def test_a_switch_is_back_within_a_minute_of_a_step():
    signal = acted(140, *["right", 4, None, 6] * 3)
    signal[[3, 5, 8], 90 * RATE :] *= 3
    times = np.array(moments(decided(signal)))
    assert np.sum(times < 140) <= 3 and {0, 1, 2} <= {*((times - 140) // 10)}


def test_a_switch_does_not_take_a_long_command_for_a_step(monkeypatch):
    monkeypatch.setattr(steps, "_SMALLEST_STEP", 0.0)  # as if the task moved the signal far more
    monkeypatch.setattr(steps, "_FAR", 2.0)
    model = trained().model
    signal = acted(40, "right", 40, effect=0.95)[model.rows_in(PERSON.channels)]
    adapter = model.adapter()
    for start in range(0, signal.shape[1] - model.samples, model.samples):
        adapter.learn(signal[:, start : start + model.samples])
    assert {window.condition for window in adapter._day} == {0}
