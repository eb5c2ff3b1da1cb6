"""A model of one day, and runs of the days after it."""

from dataclasses import replace
from functools import cache

from switches import PERSON

from eegsieve.pipeline.acquire.sources.simulator import simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.model.training import train_model

CAP = ("F3", "Fz", "F4", "C3", "Cz", "C4", "P3", "Pz", "P4")


@cache
def run_on(day, classes=("left", "right"), per_class=20, seed=0):
    traits = replace(PERSON, channels=CAP, effect=0.5, blinks_per_minute=0, day=day)
    run = simulate(classes, per_class, traits, 100 * day + seed, task_seconds=3.0, rest_seconds=0.5)
    return replace(run, name=f"day-{day}_run-{seed}")


def windows_on(*arguments, **options):
    trials = cut([run_on(*arguments, **options)], Selection())
    return trials.X, trials.y


@cache
def first_days_model(method="tangent"):
    return train_model(cut([run_on(0)], Selection()), method).made_of([run_on(0)])
