"""Simulated people who are asked questions, through the real acquisition and without waiting for a clock."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from eegsieve.pipeline import read, train_choices
from eegsieve.pipeline.acquire.acquisition import Acquisition
from eegsieve.pipeline.acquire.protocol import CONVERSATION
from eegsieve.pipeline.acquire.runs.storage import new_run
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource
from eegsieve.pipeline.choosing import scripts
from eegsieve.pipeline.choosing.questions import YES_NO, Kind, Question
from eegsieve.pipeline.live.choices.scoring import pace_of
from eegsieve.pipeline.live.choices.session import ChoiceSession
from eegsieve.pipeline.participants.setup import Setup
from eegsieve.pipeline.roads import ROADS

WATCHER = Traits(("Fp1", "Fz", "Cz", "Pz", "P3", "P4", "PO7", "Oz", "PO8"), 125.0, p300=16.0)
_folder = tempfile.TemporaryDirectory()  # which goes when the tests end


class Unhurried(SimulatorSource):
    def __init__(self, person):
        super().__init__(person)
        self.spoil = lambda values: None
        self._chunk = 25  # samples at most

    def expect(self, tasks):
        super().expect(tasks)
        if "rest" in tasks:  # a turn of imagery takes seconds
            self._chunk = round(self.person.traits.sfreq)

    def read(self, most):
        chunk = self._make(min(most, self._chunk))
        self.spoil(chunk.values)
        return chunk


class Talk:
    """A conversation with a model, or without one a calibration by flashes."""

    def __init__(self, folder, model=None, traits=WATCHER, seed=7, **options):
        self.source, self.statuses, self.texts = Unhurried(SimulatedPerson(traits, seed)), [], []
        self.acquisition = Acquisition(self.source, lambda link: None)
        device, road = self.acquisition.open(), ROADS["flashes"]
        recorder = new_run(Path(folder), device, CONVERSATION if model else road.protocol(Setup()), seed=seed)
        if model:
            self.source.expect(model.classes)
            self.session = ChoiceSession(
                recorder,
                device,
                pace_of(model),
                self.statuses.append,
                model=model,
                on_text=self.texts.append,
                **options,
            )
        else:
            self.session = road.session(recorder, device, Setup(), self.statuses.append, None, False)
        self.header = recorder.header
        self.acquisition.add(self.session)

    @property
    def answers(self):
        return list({id(status.answer): status.answer for status in self.statuses if status.answer}.values())

    def go_on(self, until, most_seconds=600):
        end = self.session.recorder.samples + most_seconds * self.source.person.traits.sfreq
        while not until() and self.session.recorder.samples < end and not self.session.done:
            self.acquisition.step()

    def begin(self, *scripts):
        self.acquisition.tell(self.session, lambda now: self.session.run(scripts, now))
        self.acquisition.step()

    def run(self, *scripts):
        self.begin(*scripts)
        self.go_on(lambda: self.statuses[-1].is_waiting)

    def ask(self, wish, options=YES_NO, text="Are you warm?"):
        self.source.wish = wish
        self.run(scripts.one(Question(Kind.QUESTION, text, options)))
        return self.answers[-1]

    def end(self):
        self.acquisition.tell(self.session, self.session.stop)
        self.acquisition.step()
        return read(self.header)


@cache
def calibration(seed=1, **traits):
    talk = Talk(tempfile.mkdtemp(dir=_folder.name), None, replace(WATCHER, **traits), seed)
    talk.go_on(lambda: talk.session.done)
    return read(talk.header)


@cache
def flash_model():
    return train_choices(calibration())
