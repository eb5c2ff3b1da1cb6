"""A small switch, and signal to try it on. Each is made once for all the tests."""

from dataclasses import replace
from functools import cache

import numpy as np

from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits, simulate
from eegsieve.pipeline.eeg.recording import ArraySignal, Event
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.decider import Decider
from eegsieve.pipeline.live.switch.training import train_switch
from eegsieve.pipeline.live.tuning import Tuning

RATE = 128
PERSON = Traits(("Fp1", "Fp2", "F3", "F4", "C3", "Cz", "C4", "P3", "P4"), float(RATE), effect=0.8)


@cache
def run_of(seed, classes=("right", "rest"), per_class=8, **traits):
    run = simulate(classes, per_class, replace(PERSON, **traits), seed, rest_seconds=4.0, rest_varies=2.0)
    return replace(run, name=f"run-{seed}")


@cache
def trained():
    return train_switch([run_of(1), run_of(2)], Selection(), "rest")


def acted(*script, seed=5, **traits):
    """The signal of a person who takes each step in turn: seconds to let pass, an artifact, a task, or None."""
    person, chunks = SimulatedPerson(replace(PERSON, **traits), seed), []
    for step in script:
        if isinstance(step, int | float):
            chunks.append(person.emit(round(step * person.traits.sfreq)))
        elif step in ("blink", "look", "clench", "pop"):
            person.make(step)
        else:
            person.think(step)
    return np.hstack(chunks)


def decided(values, **tuning):
    return Decider(trained().model, PERSON.channels, RATE, Tuning(**tuning)).feed(values)


def moments(decisions):
    """The seconds of each command."""
    return [decision.sample / RATE for decision in decisions if decision.command]


def with_signal(recording, values):
    return replace(recording, signal=ArraySignal(values))


def questions_in_slow_turns():
    """Four questions of four turns each, from someone who wants Yes."""
    run = run_of(1)
    asks = [Event(cue.sample - 1, "ask/yes") for cue in run.events[::4]]
    turns = [Event(cue.sample, "lit/yes" if cue.label == "right" else "lit/no") for cue in run.events]
    return replace(run, events=(*asks, *turns), classes={})
